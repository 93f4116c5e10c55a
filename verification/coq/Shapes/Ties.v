(** The entropy of either algorithm's output depends only on the positive masses of each marginal.
    So ties may be broken in any way, and empty states may be dropped. *)

From Coq Require Import List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Proofs.Phases.
Import ListNotations.
Open Scope R_scope.

(** * Lists that differ only in their order and their zeros *)

Definition alike (p q : list R) : Prop := forall F, F 0 = 0 -> sum p F = sum q F.

Lemma alike_sym p q : alike p q -> alike q p.
Proof. intros E F HF. symmetry. auto. Qed.

Lemma alike_in p q a : alike p q -> In a p -> a = 0 \/ In a q.
Proof.
  intros E Ha. destruct (Req_dec a 0) as [|Hne]; [now left|].
  destruct (in_dec Req_EM_T a q) as [|Hout]; [now right|exfalso].
  set (F b := if Req_EM_T b a then 1 else 0).
  assert (Hp : F a <= sum p F).
  { apply term_le_sum; [|assumption]. intros b _. unfold F. destruct Req_EM_T; lra. }
  rewrite E, sum_zero in Hp; unfold F in *.
  - destruct Req_EM_T; lra.
  - intros b Hb. now destruct (Req_EM_T b a) as [->|].
  - destruct (Req_EM_T 0 a); congruence.
Qed.

Lemma Forall2_maps {X A B} (related : A -> B -> Prop) (f : X -> A) g l :
  (forall x, In x l -> related (f x) (g x)) -> Forall2 related (map f l) (map g l).
Proof. induction l; constructor; auto with datatypes. Qed.

Lemma Forall2_in_right {A B} {related : A -> B -> Prop} {l l' b} :
  Forall2 related l l' -> In b l' -> exists a, In a l /\ related a b.
Proof.
  induction 1 as [|a c l l' Hac _ IH]; [easy|].
  intros [<-|(d & Hd & Hdb)%IH]; eauto with datatypes.
Qed.

Lemma alike_of_mass T ps qs : Forall2 alike ps qs -> of_mass T ps -> of_mass T qs.
Proof.
  intros E [Hsome Hps]. split; [now destruct E|].
  intros q (p & [Hp <-]%Hps & Epq)%(Forall2_in_right E). split; [|symmetry; now apply Epq].
  intros a [->|Ha]%(alike_in q p a (alike_sym _ _ Epq)); [lra|auto].
Qed.

Lemma minimum_permutation l l' : Permutation l l' -> minimum l = minimum l'.
Proof.
  enough (Hle : forall l l', Permutation l l' -> minimum l <= minimum l')
    by auto using Rle_antisym, Permutation_sym.
  clear. intros l [|a l'] P; [apply Permutation_sym, Permutation_nil in P as ->; lra|].
  apply minimum_le. rewrite P. now apply minimum_in.
Qed.

(** * A step of Algorithm 1, marginal by marginal *)

Definition peak (p : list R) : R := nth (fst (largest 0 Rleb p)) p 0.
Definition lowered (a : R) (p : list R) : list R := take Rminus a p (fst (largest 0 Rleb p)).
Definition level (ps : marginals) : R := minimum (map peak ps).

Lemma combine_map {A B} (f : A -> B) l : combine l (map f l) = map (fun a => (a, f a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma room_at_top ps : room ps (top ps) = level ps.
Proof.
  unfold capacity, top, level, minimum. rewrite combine_map, map_map. fold peak.
  generalize (hd 0 (map peak ps)). intros d. induction (map peak ps) as [|a l IH]; [reflexivity|].
  simpl. rewrite IH. apply Rmin_case_strong; destruct (Rleb_spec a (fold_right Rmin d l)); lra.
Qed.

Lemma after_top a ps : after a ps (top ps) = map (lowered a) ps.
Proof. unfold subtract, top. now rewrite combine_map, map_map. Qed.

Lemma peak_is p b : (forall a, In a p -> 0 <= a <= b) -> b = 0 \/ In b p -> peak p = b.
Proof.
  intros Hp Hb. assert (Hsigns : forall a, In a p -> 0 <= a) by apply Hp. apply Rle_antisym.
  - unfold peak. destruct (nth_in_or_default (fst (largest 0 Rleb p)) p 0) as [Hin| ->].
    + now apply Hp.
    + destruct Hb as [->|]; [lra|auto].
  - destruct Hb as [->|(i & _ & <-)%(In_nth _ _ 0)]; [now apply nth_nonneg|].
    now apply largest_is_largest.
Qed.

Lemma peak_alike p q : (forall a, In a p -> 0 <= a) -> alike p q -> peak q = peak p.
Proof.
  intros Hp E. assert (0 <= peak p) by now apply nth_nonneg. apply peak_is.
  - intros a [->|Ha]%(alike_in q p a (alike_sym _ _ E)); [lra|]. split; [auto|].
    apply (In_nth _ _ 0) in Ha as (i & _ & <-). now apply largest_is_largest.
  - unfold peak. destruct (nth_in_or_default (fst (largest 0 Rleb p)) p 0) as [Hin|]; [|now left].
    now apply (alike_in p).
Qed.

Lemma sum_lowered a p F : 0 < peak p ->
  sum (lowered a p) F = sum p F + (F (peak p - a) - F (peak p)).
Proof.
  intros Hp. apply sum_take, Nat.nle_gt. intros Hout. unfold peak in Hp.
  rewrite nth_overflow in Hp by assumption. lra.
Qed.

Lemma level_le ps p : In p ps -> level ps <= peak p.
Proof. intros Hp. now apply minimum_le, in_map. Qed.

Lemma lowering T ps : of_mass T ps -> 0 < level ps ->
  let left := map (lowered (level ps)) ps in
  of_mass (T - level ps) left /\ 1 <= live ps - live left /\ 0 < live ps.
Proof.
  cbv zeta. rewrite <- after_top, <- room_at_top. intros Hps Hroom.
  pose proof (roomy_cell ps (top ps) (map_length _ _) Hroom) as Hc.
  split; [now apply after_of_mass|]. split; [now apply (live_falls T)|].
  pose proof (live_ge_marginals ps _ Hc Hroom). pose proof (lt_0_INR _ (of_mass_length T ps Hps)).
  lra.
Qed.

(** * The masses that Algorithm 1 places *)

Definition placed (steps : nat) (ps : marginals) : list R :=
  map snd (update 0 Rminus Rleb steps ps).

Lemma placed_next n ps : placed (S n) ps =
  if Rleb (level ps) 0 then [] else level ps :: placed n (map (lowered (level ps)) ps).
Proof.
  unfold placed. cbn [update]. fold (top ps). rewrite after_top, room_at_top. now destruct Rleb.
Qed.

Lemma placed_nothing n ps : level ps <= 0 -> placed n ps = [].
Proof.
  destruct n; [easy|]. rewrite placed_next. destruct (Rleb_spec (level ps) 0); easy || lra.
Qed.

Lemma placed_permutation n : forall ps qs, Permutation ps qs -> placed n ps = placed n qs.
Proof.
  induction n as [|n IH]; intros ps qs P; [reflexivity|]. rewrite !placed_next.
  replace (level qs) with (level ps) by now apply minimum_permutation, Permutation_map.
  now rewrite (IH _ _ (Permutation_map _ P)).
Qed.

Lemma peaks_alike ps qs : (forall p, In p ps -> forall a, In a p -> 0 <= a) ->
  Forall2 alike ps qs -> map peak qs = map peak ps.
Proof. induction 2; simpl; f_equal; eauto using peak_alike with datatypes. Qed.

Lemma lowered_alike a ps qs : Forall2 alike ps qs -> map peak qs = map peak ps ->
  (forall p, In p ps -> 0 < peak p) -> Forall2 alike (map (lowered a) ps) (map (lowered a) qs).
Proof.
  induction 1 as [|p q ps qs E _ IH]; [constructor|]. intros [= Epeak Eothers] Hpos.
  constructor; [|auto with datatypes]. intros F HF.
  rewrite !sum_lowered, Epeak, E; rewrite ?Epeak; auto with datatypes.
Qed.

Lemma placed_alike n : forall m T ps qs, of_mass T ps -> Forall2 alike ps qs ->
  live ps <= INR n -> live qs <= INR m -> placed n ps = placed m qs.
Proof.
  induction n as [n IH] using lt_wf_ind. intros m T ps qs Hps E Hn Hm.
  assert (Epeaks : map peak qs = map peak ps) by (apply peaks_alike; [apply Hps|assumption]).
  assert (Elevel : level qs = level ps) by (unfold level; now rewrite Epeaks).
  destruct (Rle_lt_dec (level ps) 0) as [|Hlevel]; [rewrite !placed_nothing; easy || lra|].
  destruct (lowering T ps Hps Hlevel) as (Hleft & Hfalls & Hlive).
  destruct (lowering T qs (alike_of_mass T ps qs E Hps)) as (_ & Hfalls' & Hlive'); [lra|].
  destruct n as [|n], m as [|m]; try (simpl in Hn, Hm; lra). rewrite S_INR in Hn, Hm.
  rewrite !placed_next, Elevel in *. destruct Rleb; [reflexivity|]. f_equal.
  apply (IH n (le_n _) m _ _ _ Hleft); [|lra..]. apply lowered_alike; [assumption..|].
  intros p Hp%level_le. lra.
Qed.

(** * The entropy of Algorithm 1 *)

Definition greedy_bits (ps : marginals) : R := H (map snd (algorithm_1 ps)).

Lemma greedy_entropy T ps : of_mass T ps -> entropy ps (output_1 ps) = greedy_bits ps.
Proof. intros Hps. now apply (run_entropy T), (algorithm_1_runs T). Qed.

Lemma greedy_bits_placed n T ps qs : of_mass T ps -> Forall2 alike ps qs -> live ps <= INR n ->
  H (placed n ps) = greedy_bits qs.
Proof. intros Hps E Hn. apply (f_equal H), (placed_alike _ _ T); auto using live_le_states. Qed.

Theorem greedy_bits_alike T ps qs :
  of_mass T ps -> Forall2 alike ps qs -> greedy_bits ps = greedy_bits qs.
Proof. intros Hps E. apply (greedy_bits_placed _ T); auto using live_le_states. Qed.

Theorem greedy_bits_permutation ps qs : Permutation ps qs -> greedy_bits ps = greedy_bits qs.
Proof.
  intros P. apply (f_equal H). unfold algorithm_1, greedy.
  replace (length (concat qs)) with (length (concat ps)); [now apply placed_permutation|].
  induction P; simpl; rewrite ?app_length; lia.
Qed.

Lemma greedy_bits_done ps : In [] ps -> greedy_bits ps = 0.
Proof. intros Hin%level_le. exact (f_equal H (placed_nothing _ ps Hin)). Qed.

(** A step may take from the first state of each marginal, if none is larger. *)
Theorem greedy_bits_step T ps : of_mass T ps ->
  (forall p, In p ps -> forall b, In b p -> b <= hd 0 p) ->
  let a := minimum (map (hd 0) ps) in
  let left := map (fun p => hd 0 p - a :: tl p) ps in
  0 <= a /\ of_mass (T - a) left /\ greedy_bits ps = h a + greedy_bits left.
Proof.
  intros Hps Hheads. assert (Epeak : forall p, In p ps -> peak p = hd 0 p).
  { intros p Hp. apply peak_is; [split; [now apply (proj2 Hps p)|auto]|destruct p; simpl; auto]. }
  rewrite <- (map_ext_in _ _ _ Epeak). fold (level ps). intros a left.
  assert (Ha : 0 <= a).
  { unfold a. rewrite <- room_at_top. apply (room_nonneg T _ _ Hps), map_length. }
  split; [assumption|]. destruct Ha as [Ha|Ha].
  - destruct (lowering T ps Hps Ha) as (Hleft & Hfalls & Hlive).
    assert (E : Forall2 alike (map (lowered a) ps) left).
    { apply Forall2_maps. intros p Hp F HF. pose proof (level_le ps p Hp).
      rewrite sum_lowered, Epeak by (assumption || unfold a in Ha; lra).
      destruct p; simpl; rewrite ?HF; lra. }
    split; [exact (alike_of_mass _ _ _ E Hleft)|]. pose proof (live_le_states ps) as Hsteps.
    change (greedy_bits ps) with (H (placed (length (concat ps)) ps)).
    destruct (length (concat ps)) as [|n]; [simpl in Hsteps; lra|]. rewrite S_INR in Hsteps.
    rewrite placed_next, <- (greedy_bits_placed n _ _ _ Hleft E) by lra. fold a.
    destruct (Rleb_spec a 0); [lra|reflexivity].
  - assert (E : Forall2 alike ps left).
    { rewrite <- (map_id ps) at 1. apply Forall2_maps. intros p _ F HF.
      rewrite <- Ha, Rminus_0_r. destruct p; simpl; lra. }
    rewrite <- Ha, h_0, Rminus_0_r, Rplus_0_l. eauto using alike_of_mass, greedy_bits_alike.
Qed.

(** * The entropy of Algorithm 2 *)

Lemma Forall2_by_index {A} (related : A -> A -> Prop) d l : forall l', length l = length l' ->
  (forall k, (k < length l')%nat -> related (nth k l d) (nth k l' d)) -> Forall2 related l l'.
Proof.
  induction l as [|a l IH]; intros [|b l'] [=] Hl; constructor.
  - apply (Hl 0%nat). simpl. lia.
  - apply IH; [assumption|]. intros k Hk. apply (Hl (S k)). simpl. lia.
Qed.

Theorem two_phase_entropy ps : distributions ps ->
  (exists T, T <= 1 /\ of_mass T (map (rest ps) ps)) /\
  entropy ps (output_2 ps) =
  sum (ranks ps) (fun j => h (p_min ps j)) + greedy_bits (map (rest ps) ps).
Proof.
  intros Hps. destruct (phases_split _ 1 ps Hps (phase_one_cells ps) (phase_one_apart ps))
    as (qs & Hqs & Hlen & Hleft & Hplaced).
  assert (E : Forall2 alike qs (map (rest ps) ps)).
  { apply (Forall2_by_index _ []); rewrite map_length; [assumption|]. intros k Hk F HF.
    rewrite Hleft, (nth_map_in (rest ps) _ _ []) by assumption.
    unfold rest. rewrite sum_map. set (p := nth k ps []).
    rewrite (sum_phase_one ps Hps _
      (fun j a => F (nth j (sorted p) 0 - a) - F (nth j (sorted p) 0))).
    - rewrite sum_minus, (sum_ranks ps p F); [lra|now apply nth_In|assumption].
    - intros j. rewrite Rminus_0_r. lra.
    - intros t Ht. now rewrite room_diagonal, mass_diagonal. }
  split.
  - eexists. split; [|exact (alike_of_mass _ _ _ E Hqs)].
    enough (0 <= sum (phase_one ps) (room ps)) by lra. apply sum_nonneg.
    intros c Hc%phase_one_cells%cell_length. now apply (room_nonneg 1).
  - unfold output_2. rewrite (run_entropy 1 ps _ Hps (algorithm_2_runs 1 ps Hps)).
    rewrite <- (greedy_bits_alike _ _ _ Hqs E), <- (sum_rooms ps Hps h h_0), algorithm_2_phases.
    unfold greedy_bits, H. rewrite !sum_map. apply Hplaced. intros c. apply h_0.
Qed.
