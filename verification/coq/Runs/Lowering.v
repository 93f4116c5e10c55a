(** Algorithm 1, one marginal at a time. A step lowers the largest state of each marginal, so the
    masses that it places depend neither on the order of the states nor on the empty ones. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Algorithms Trees.Lists.
From Mec Require Export Shapes.Ties.
Import ListNotations.
Open Scope R_scope.

(** * Lists that are equal but for their order and their zeros *)

Lemma alike_trans p q r : alike p q -> alike q r -> alike p r.
Proof. intros E E' F HF. now rewrite E, E'. Qed.

Lemma all_alike ps : Forall2 alike ps ps.
Proof. induction ps; now constructor. Qed.

Lemma permuted_alike p q : Permutation p q -> alike p q.
Proof. intros E F _. now apply sum_permutation. Qed.

Lemma alike_permutes p q : positive_masses p -> positive_masses q -> alike p q -> Permutation p q.
Proof.
  intros Hp Hq E. apply permutation_by_sums. intros F. set (G a := if Rlt_dec 0 a then F a else 0).
  assert (Hsame : forall l, positive_masses l -> sum l F = sum l G).
  { intros l Hl. apply sum_ext. intros a ?%(proj1 (Forall_forall _ _) Hl). unfold G.
    now destruct Rlt_dec. }
  rewrite !Hsame by assumption. apply E. unfold G. destruct Rlt_dec; lra.
Qed.

(** * The largest state *)

Lemma peak_cons a p : peak (a :: p) = Rmax a (peak p).
Proof.
  assert (E : forall p, peak p = snd (largest 0 Rleb p)).
  { clear. unfold peak. induction p as [|a p IH]; [reflexivity|]. cbn [largest].
    destruct largest. now destruct Rleb. }
  rewrite !E. cbn [largest]. destruct largest as [i b]. cbn [snd].
  destruct (Rleb_spec b a); [rewrite Rmax_left|rewrite Rmax_right]; cbn; lra.
Qed.

Lemma peak_le p t : peak p <= t <-> 0 <= t /\ Forall (Rge t) p.
Proof.
  induction p as [|a p IH]; [cbn; intuition|]. rewrite peak_cons, Forall_cons_iff.
  unfold Rmax. destruct Rle_dec; split; intros Ht; [| |assert (peak p <= t) by lra|];
    intuition lra.
Qed.

Lemma peak_alike p q : alike p q -> peak p = peak q.
Proof.
  assert (Hle : forall p q, alike p q -> peak p <= peak q).
  { clear. intros p q E. destruct (proj1 (peak_le q _) (Rle_refl _)) as [Hq Hall].
    apply peak_le. split; [assumption|]. rewrite Forall_forall in *. intros a Ha.
    destruct (alike_in p q a E Ha); [lra|auto]. }
  intros E. apply Rle_antisym; auto using alike_sym.
Qed.

Lemma peak_lowered a p : 0 < a <= peak p -> peak (lowered a p) <= peak p.
Proof.
  intros [Ha _]. generalize (Rle_refl (peak p)). generalize (peak p) at 2 3. intros t.
  rewrite !peak_le. intros [Ht Hall]. split; [assumption|].
  unfold lowered. generalize (fst (largest 0 Rleb p)).
  induction Hall as [|b q Hb Hq IH]; intros [|i]; constructor; auto. lra.
Qed.

(** * Taking masses, each from the largest state *)

Fixpoint yields (ms p q : list R) : Prop :=
  match ms with
  | [] => alike p q
  | a :: later => 0 < a <= peak p /\ yields later (lowered a p) q
  end.

Lemma yields_alike ms q : forall p p', alike p' p -> yields ms p q -> yields ms p' q.
Proof.
  induction ms as [|a ms IH]; intros p p' E; [now apply alike_trans|].
  pose proof (peak_alike _ _ E) as Epeak. intros [Ha Hms]. split; [lra|].
  apply (IH (lowered a p)); [|assumption]. intros F HF. rewrite !sum_lowered, E, Epeak; easy || lra.
Qed.

Lemma yields_app ms later q r : forall p,
  yields ms p q -> yields later q r -> yields (ms ++ later) p r.
Proof.
  induction ms as [|a ms IH]; intros p; [apply yields_alike|]. intros [Ha Hms] Hlater.
  split; auto.
Qed.

Lemma yields_up_to ms p q r : yields ms p q -> alike q r -> yields ms p r.
Proof. intros Hms E. rewrite <- (app_nil_r ms). now apply (yields_app _ _ q). Qed.

(** The states of a band lie within a of each other, and above all others. Each is lowered once
    before any is lowered twice. *)
Lemma one_round a t band : 0 < a <= t -> StronglySorted Rge band ->
  Forall (fun b => t <= b <= t + a) band -> forall others, Forall (Rge t) others ->
  yields (repeat a (length band)) (band ++ others) (map (fun b => b - a) band ++ others).
Proof.
  intros Ha. induction 1 as [|b band _ IH Hb]; [easy|].
  intros [Hrange Hband]%Forall_cons_iff others Hothers.
  assert (Epeak : peak ((b :: band) ++ others) = b).
  { cbn [app]. rewrite peak_cons. apply Rmax_left, peak_le. split; [lra|].
    apply Forall_app. split; [assumption|]. revert Hothers. apply Forall_impl. intros. lra. }
  split; [lra|]. apply (yields_alike _ _ (band ++ b - a :: others)).
  - intros F _. rewrite sum_lowered, Epeak by lra. by_sums F.
  - eapply yields_up_to; [apply IH; [assumption|constructor; [lra|assumption]]|].
    intros F _. cbn [map]. by_sums F.
Qed.

Lemma many_rounds a t others j : 0 < a <= t -> Forall (Rge t) others ->
  forall band, StronglySorted Rge band ->
  Forall (fun b => t + INR j * a - a <= b <= t + INR j * a) band ->
  yields (repeat a (j * length band)) (band ++ others)
    (map (fun b => b - INR j * a) band ++ others).
Proof.
  intros Ha Hothers. induction j as [|j IH]; intros band Hsorted Hband.
  { rewrite (map_ext _ (fun b => b)), map_id; [easy|]. intros b. cbn. lra. }
  rewrite S_INR in *. cbn [Nat.mul]. rewrite repeat_app.
  assert (0 <= INR j * a) by (apply Rmult_le_pos; [apply pos_INR|lra]).
  eapply yields_app; [apply (one_round a (t + INR j * a)); [lra|assumption|..]|].
  - revert Hband. apply Forall_impl. intros. lra.
  - revert Hothers. apply Forall_impl. intros. lra.
  - rewrite <- (map_length (fun b => b - a) band). eapply yields_up_to; [apply IH|].
    + clear -Hsorted. induction Hsorted as [|b band _ IH Hb]; constructor; [assumption|].
      apply Forall_map. revert Hb. apply Forall_impl. intros. lra.
    + apply Forall_map. revert Hband. apply Forall_impl. intros. lra.
    + rewrite map_map, (map_ext _ (fun b => b - (INR j + 1) * a)); [easy|]. intros. lra.
Qed.

(** * The masses of a whole output *)

Lemma run_positive ps l : run ps l -> positive_masses (map snd l).
Proof. induction 1; now constructor. Qed.

Lemma run_sum T ps l F : of_mass T ps -> run ps l -> F 0 = 0 ->
  sum (cells ps) (fun c => F (tensor_of l c)) = sum (map snd l) F.
Proof.
  intros Hps Hrun HF. apply sum_tensor_of; [assumption| |apply (run_couples _ _ Hrun)].
  exact (eliminated_distinct _ _ (run_eliminates _ _ _ Hps Hrun)).
Qed.

Lemma run_total T ps l : of_mass T ps -> run ps l -> total (map snd l) = T.
Proof.
  intros Hps Hrun.
  rewrite <- (coupling_total _ _ _ Hps (atoms_coupling _ _ (run_couples _ _ Hrun))).
  symmetry. now apply (run_sum T ps l (fun a => a)).
Qed.

(** * One step of Algorithm 1 *)

Definition greedy_masses (ps : marginals) : list R := map snd (algorithm_1 ps).

Lemma level_is ps a : Forall (fun p => a <= peak p) ps -> Exists (fun p => peak p <= a) ps ->
  level ps = a.
Proof.
  intros Hall (p & Hp & Hle)%Exists_exists. pose proof (level_le ps p Hp).
  assert (In (level ps) (map peak ps)) as (q & E & Hq)%in_map_iff.
  { apply minimum_in. now destruct ps. }
  rewrite Forall_forall in Hall. specialize (Hall q Hq). lra.
Qed.

Lemma greedy_step T ps a : of_mass T ps -> 0 < a -> level ps = a ->
  let qs := map (lowered a) ps in of_mass (T - a) qs /\ greedy_masses ps = a :: greedy_masses qs.
Proof.
  intros Hps Ha <- qs. destruct (lowering T ps Hps Ha) as (Hqs & Hfalls & _). fold qs in Hfalls.
  split; [assumption|]. pose proof (live_le_states qs).
  transitivity (placed (S (length (concat ps))) ps).
  - apply (placed_alike _ _ T); auto using live_le_states, all_alike.
    pose proof (live_le_states ps). rewrite S_INR. lra.
  - rewrite placed_next. destruct (Rleb_spec (level ps) 0); [lra|]. f_equal. fold qs.
    apply (placed_alike _ _ _ _ _ Hqs); auto using all_alike.
    pose proof (live_le_states ps). fold qs. lra.
Qed.

(** * Many steps *)

(** Algorithm 1 places the masses [ms], and goes on with marginals like [qs]. *)
Definition leaves (placed ms : list R) (qs : marginals) : Prop :=
  exists T ps, of_mass T ps /\ Forall2 alike ps qs /\ alike placed (ms ++ greedy_masses ps).

Lemma leaves_alike {A} placed ms (f g : A -> list R) l : leaves placed ms (map f l) ->
  Forall (fun a => alike (f a) (g a)) l -> leaves placed ms (map g l).
Proof.
  intros (T & ps & Hps & Halike & E) Hl. exists T, ps. split; [assumption|]. split; [|assumption].
  clear Hps E. revert ps Halike. induction Hl; inversion 1; constructor; eauto using alike_trans.
Qed.

(** A marginal with no state above a keeps every cell at a, for as long as all have room. *)
Lemma equal_steps a qs n : forall T ps, of_mass T ps ->
  Forall2 (yields (repeat a n)) ps qs -> Exists (fun p => peak p <= a) ps ->
  leaves (greedy_masses ps) (repeat a n) qs.
Proof.
  induction n as [|n IH]; intros T ps Hps Hyields Htight; [now exists T, ps|].
  assert (Hall : Forall (fun p => 0 < a <= peak p) ps /\
    Forall2 (yields (repeat a n)) (map (lowered a) ps) qs).
  { clear -Hyields. induction Hyields as [|p q ps qs [] _ []]; split; now constructor. }
  destruct Hall as [Hall Hlater]. pose proof Htight as (p & Hp & Hle)%Exists_exists.
  pose proof (proj1 (Forall_forall _ _) Hall p Hp) as Ha.
  destruct (greedy_step T ps a Hps (proj1 Ha)) as [Hlowered ->].
  { apply level_is; [|assumption]. revert Hall. now apply Forall_impl. }
  destruct (IH _ _ Hlowered Hlater) as (T' & ps' & Hps' & Hqs & E).
  - apply Exists_map, Exists_exists. exists p. apply peak_lowered in Ha. split; [assumption|lra].
  - exists T', ps'. do 2 (split; [assumption|]). intros F HF. cbn [repeat app].
    now rewrite !sum_cons, E.
Qed.

Lemma leaves_less placed ms ps a n qs : leaves placed ms ps ->
  Forall2 (yields (repeat a n)) ps qs -> Exists (fun p => peak p <= a) ps ->
  leaves placed (ms ++ repeat a n) qs.
Proof.
  intros (T & ps' & Hps' & Halike & E) Hyields Htight.
  destruct (equal_steps a qs n T ps' Hps') as (T' & qs' & Hqs' & Hqs & E').
  - clear -Halike Hyields. revert qs Hyields.
    induction Halike; inversion 1; constructor; eauto using yields_alike.
  - clear -Halike Htight. induction Halike as [|p' p ps' ps Hp%peak_alike _ IH]; [easy|].
    apply Exists_cons in Htight as [|]; [left; lra|right; auto].
  - exists T', qs'. do 2 (split; [assumption|]). intros F HF.
    now rewrite E, <- app_assoc, !(sum_app ms), E'.
Qed.
