(** One step fills a cell to its capacity. Steps that leave nothing behind make a coupling. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Sorting.
Import ListNotations.
Open Scope R_scope.

Notation room := (capacity 0 Rleb).
Notation after := (subtract Rminus).

Lemma mass_nonneg T ps k i : of_mass T ps -> 0 <= mass ps k i.
Proof.
  intros [_ Hps]. apply nth_nonneg.
  destruct (nth_in_or_default k ps []) as [Hin| ->]; [now apply Hps|easy].
Qed.

Lemma nth_map_in {A B} (g : A -> B) l k d e : (k < length l)%nat ->
  nth k (map g l) e = g (nth k l d).
Proof. intros Hk. rewrite (nth_indep _ e (g d)), map_nth; now rewrite ?map_length. Qed.

Lemma state_map (g : list R -> nat) ps k : (k < length ps)%nat ->
  state (map g ps) k = g (nth k ps []).
Proof. apply nth_map_in. Qed.

Lemma cell_length ps c : In c (cells ps) -> length c = length ps.
Proof. now intros [Hlen _]%in_cells. Qed.

(** * The capacity of a cell *)

Lemma room_is_minimum ps c : length c = length ps ->
  room ps c = minimum (map (fun k => mass ps k (state c k)) (seq 0 (length ps))).
Proof.
  intros Hc. unfold capacity, minimum. set (held := map _ (seq _ _)).
  replace (map _ (combine ps c)) with held.
  - generalize (hd 0 held). intros d. induction held as [|a l IH]; simpl; [reflexivity|].
    rewrite IH. apply Rmin_case_strong; intros; destruct (Rleb_spec a (fold_right Rmin d l)); lra.
  - subst held. revert c Hc. induction ps as [|p ps IH]; intros [|i c] [=]; simpl; [easy|].
    now rewrite <- seq_shift, map_map, <- IH.
Qed.

Lemma room_le ps c k : length c = length ps -> (k < length ps)%nat ->
  room ps c <= mass ps k (state c k).
Proof.
  intros Hc Hk. rewrite room_is_minimum by assumption.
  apply minimum_le, (in_map (fun k => mass ps k (state c k))), in_seq. lia.
Qed.

Lemma room_attained T ps c : of_mass T ps -> length c = length ps ->
  exists k, (k < length ps)%nat /\ room ps c = mass ps k (state c k).
Proof.
  intros [Hps _] Hc. rewrite room_is_minimum by assumption. set (held := map _ _).
  assert (Hin : In (minimum held) held) by (apply minimum_in; now destruct ps).
  apply in_map_iff in Hin as (k & E & Hk%in_seq). exists k. split; [lia|easy].
Qed.

Lemma room_nonneg T ps c : of_mass T ps -> length c = length ps -> 0 <= room ps c.
Proof.
  intros Hps Hc. destruct (room_attained T ps c Hps Hc) as (k & _ & ->). now apply (mass_nonneg T).
Qed.

Lemma roomy_cell ps c : length c = length ps -> 0 < room ps c -> In c (cells ps).
Proof.
  intros Hc Hroom. apply in_cells. split; [assumption|]. intros k Hk.
  apply Nat.nle_gt. intros Hout. pose proof (room_le ps c k Hc Hk) as Hle.
  unfold mass in Hle. rewrite nth_overflow in Hle by assumption. lra.
Qed.

(** * What a step leaves *)

Lemma take_length a p i : length (take Rminus a p i) = length p.
Proof. revert i. induction p; intros [|i]; simpl; auto. Qed.

Lemma nth_take a p i j : (i < length p)%nat ->
  nth j (take Rminus a p i) 0 = nth j p 0 - if i =? j then a else 0.
Proof.
  revert i j. induction p as [|b p IH]; intros [|i] [|j] Hi; simpl in *; try lia; try lra.
  apply IH. lia.
Qed.

Lemma sum_take a p i F : (i < length p)%nat ->
  sum (take Rminus a p i) F = sum p F + (F (nth i p 0 - a) - F (nth i p 0)).
Proof.
  revert i. induction p as [|b p IH]; intros [|i] Hi; simpl in *; try lia; [lra|].
  rewrite IH by lia. lra.
Qed.

Section After.
  Variables (a : R) (ps : marginals) (c : cell).
  Hypothesis Hc : In c (cells ps).

  Lemma after_length : length (after a ps c) = length ps.
  Proof. unfold subtract. rewrite map_length, combine_length, (cell_length ps c Hc). lia. Qed.

  Lemma after_cells : cells (after a ps c) = cells ps.
  Proof.
    generalize c, (cell_length ps c Hc). clear Hc. unfold subtract.
    induction ps as [|p others IH]; intros [|i d] [=]; simpl; [reflexivity|].
    now rewrite take_length, IH.
  Qed.

  Lemma nth_after k : (k < length ps)%nat ->
    nth k (after a ps c) [] = take Rminus a (nth k ps []) (state c k).
  Proof.
    intros Hk. pose proof (cell_length ps c Hc). unfold subtract.
    rewrite (nth_map_in _ _ _ ([], 0%nat)), combine_nth; rewrite ?combine_length; auto; lia.
  Qed.

  Lemma mass_after k i : (k < length ps)%nat ->
    mass (after a ps c) k i = mass ps k i - if state c k =? i then a else 0.
  Proof. intros Hk. unfold mass. rewrite nth_after by easy. now apply nth_take, in_cells. Qed.

  Lemma sum_after k F : (k < length ps)%nat ->
    sum (nth k (after a ps c) []) F =
    sum (nth k ps []) F + (F (mass ps k (state c k) - a) - F (mass ps k (state c k))).
  Proof. intros Hk. rewrite nth_after by easy. now apply sum_take, in_cells. Qed.
End After.

Lemma after_of_mass T ps c : of_mass T ps -> In c (cells ps) ->
  of_mass (T - room ps c) (after (room ps c) ps c).
Proof.
  intros Hps Hc. pose proof (after_length (room ps c) ps c Hc) as Hlen. split.
  - intros E. rewrite E in Hlen. apply of_mass_length in Hps. simpl in Hlen. lia.
  - intros p (k & Hk & <-)%(In_nth _ _ []). rewrite Hlen in Hk. split.
    + intros a (i & _ & <-)%(In_nth _ _ 0). fold (mass (after (room ps c) ps c) k i).
      rewrite mass_after by assumption.
      pose proof (mass_nonneg T ps k i Hps). pose proof (room_le ps c k (cell_length _ _ Hc) Hk).
      destruct (Nat.eqb_spec (state c k) i) as [<-|]; lra.
    + unfold total. rewrite sum_after by assumption.
      destruct Hps as [_ Hps]. destruct (Hps _ (nth_In ps [] Hk)) as [_ <-]. unfold total. lra.
Qed.

(** * The number of positive states falls with each step *)

Definition sign (a : R) : R := if Rlt_dec 0 a then 1 else 0.
Definition live (ps : marginals) : R :=
  sum (seq 0 (length ps)) (fun k => sum (nth k ps []) sign).

Lemma sign_range a : 0 <= sign a <= 1.
Proof. unfold sign. destruct Rlt_dec; lra. Qed.

Lemma live_le_states ps : live ps <= INR (length (concat ps)).
Proof.
  unfold live. rewrite (sum_nth ps [] (fun p => sum p sign)).
  rewrite <- (sum_flat_map (fun p => p)), flat_map_concat_map, map_id, <- Rmult_1_r, <- sum_const.
  apply sum_le. intros a _. apply sign_range.
Qed.

Lemma live_ge_marginals ps c : In c (cells ps) -> 0 < room ps c -> INR (length ps) <= live ps.
Proof.
  intros [Hlen Hc]%in_cells Hroom.
  rewrite <- (seq_length (length ps) 0), <- (Rmult_1_r (INR _)), <- sum_const.
  apply sum_le. intros k [_ Hk]%in_seq. pose proof (room_le ps c k Hlen Hk).
  replace 1 with (sign (mass ps k (state c k))) by (unfold sign; destruct Rlt_dec; lra).
  apply term_le_sum; [intros; apply sign_range|now apply nth_In, Hc].
Qed.

Lemma live_falls T ps c : of_mass T ps -> In c (cells ps) -> 0 < room ps c ->
  1 <= live ps - live (after (room ps c) ps c).
Proof.
  intros Hps Hc Hroom. destruct (room_attained T ps c Hps (cell_length _ _ Hc)) as (k & Hk & E).
  unfold live. rewrite after_length, <- sum_minus by assumption.
  eapply Rle_trans; [|apply term_le_sum with (a := k); [intros j [_ Hj]%in_seq|apply in_seq; lia]];
    cbv beta; rewrite sum_after by assumption; generalize (sum (nth k ps []) sign); intros s.
  - unfold sign. do 2 destruct Rlt_dec; lra.
  - unfold sign at 3 4. do 2 destruct Rlt_dec; lra.
Qed.

(** * Runs: each step fills a cell that has room, until nothing is left *)

Inductive run (ps : marginals) : atoms -> Prop :=
  | run_done : (forall k i, (k < length ps)%nat -> mass ps k i = 0) -> run ps []
  | run_step c l : In c (cells ps) -> 0 < room ps c ->
      run (after (room ps c) ps c) l -> run ps ((c, room ps c) :: l).

Lemma run_atoms ps l : run ps l -> forall c a, In (c, a) l -> In c (cells ps) /\ 0 < a.
Proof.
  induction 1 as [|ps c l Hc Hroom _ IH]; [easy|]. rewrite after_cells in IH by assumption.
  intros d a [[= <- <-]|Hin]; auto.
Qed.

Lemma run_couples ps l : run ps l -> atoms_couple ps l.
Proof.
  intros Hrun. split.
  - intros [c a] [Hc Ha]%(run_atoms ps l Hrun). simpl. split; [assumption|lra].
  - induction Hrun as [ps Hempty|ps c l Hc _ _ IH]; intros k i Hk; [now rewrite Hempty|].
    specialize (IH k i). rewrite after_length, mass_after in IH by assumption.
    unfold atoms_marginal in *. rewrite sum_cons, IH by assumption. simpl. lra.
Qed.

Lemma atom_le_state ps l c a k : atoms_couple ps l -> In (c, a) l -> (k < length ps)%nat ->
  a <= mass ps k (state c k).
Proof.
  intros [Hl Hmass] Hin Hk. rewrite <- Hmass by assumption.
  eapply Rle_trans; [|apply term_le_sum with (a := (c, a)); [|assumption]]; simpl.
  - rewrite Nat.eqb_refl. lra.
  - intros e He. destruct (_ =? _); [now apply Hl|lra].
Qed.

(** Each cell has a state that no later cell has. *)
Definition elimination_order (ps : marginals) (l : atoms) : Prop :=
  forall front c a back, l = front ++ (c, a) :: back ->
    exists k, (k < length ps)%nat /\ forall d b, In (d, b) back -> state d k <> state c k.

Lemma run_eliminates T ps l : of_mass T ps -> run ps l -> elimination_order ps l.
Proof.
  intros Hps Hrun. revert T Hps.
  induction Hrun as [|ps c l Hc _ Hrun IH]; intros T Hps [|e front] c' a back [=]; subst.
  - destruct (room_attained T ps c' Hps (cell_length _ _ Hc)) as (k & Hk & Hfull).
    exists k. split; [assumption|]. intros d b Hin Hsame.
    destruct (run_atoms _ _ Hrun d b Hin) as [_ Hb].
    pose proof (atom_le_state _ _ d b k (run_couples _ _ Hrun) Hin) as Hle.
    rewrite after_length, mass_after, Hsame, Nat.eqb_refl in Hle by assumption.
    specialize (Hle Hk). lra.
  - rewrite <- (after_length (room ps c) ps c Hc).
    now apply (IH _ (after_of_mass T ps c Hps Hc) front c' a).
Qed.

Lemma eliminated_distinct ps l : elimination_order ps l -> NoDup (map fst l).
Proof.
  induction l as [|[c a] l IH]; intros Hl; simpl; constructor.
  - intros ([d b] & E & Hin)%in_map_iff. simpl in E. subst d.
    destruct (Hl [] c a l eq_refl) as (k & _ & Hk). now apply (Hk c b).
  - apply IH. intros front d b back ->. now apply (Hl ((c, a) :: front) d b).
Qed.

Lemma run_entropy T ps l : of_mass T ps -> run ps l -> entropy ps (tensor_of l) = H (map snd l).
Proof.
  intros Hps Hrun. apply sum_tensor_of; [unfold h; lra| |apply (run_couples _ _ Hrun)].
  now apply (eliminated_distinct ps), (run_eliminates T).
Qed.

(** Before the last step, each marginal still has a positive state. *)
Lemma run_length T ps l : of_mass T ps -> run ps l ->
  l = [] \/ INR (length l) + INR (length ps) <= live ps + 1.
Proof.
  intros Hps Hrun. revert T Hps.
  induction Hrun as [|ps c l Hc Hroom _ IH]; intros T Hps; [now left|right].
  pose proof (live_falls T ps c Hps Hc Hroom). pose proof (live_ge_marginals ps c Hc Hroom).
  cbn [length]. rewrite S_INR.
  destruct (IH _ (after_of_mass T ps c Hps Hc)) as [->|Hle]; [simpl; lra|].
  rewrite after_length in Hle by assumption. lra.
Qed.
