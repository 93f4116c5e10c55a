(** The four lower bounds on the optimum. Profiles.v has the two profiles. *)

From Coq Require Import List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Majorization Proofs.Optimum Proofs.Sorting.
From Mec Require Export Proofs.Profiles.
Import ListNotations.
Open Scope R_scope.

Lemma marginal_le_OPT ps p : distributions ps -> In p ps -> H p <= OPT ps.
Proof.
  intros Hps (k & Hk & <-)%(In_nth _ _ []). apply le_OPT; [assumption|]. intros x Hx.
  apply subadditive_on_states; auto using h_0, h_subadditive.
Qed.

Theorem max_marginal_le_OPT ps : distributions ps -> max_marginal ps <= OPT ps.
Proof.
  intros Hps. unfold max_marginal. destruct (maximum_of_marginals ps Hps H) as (p & Hp & ->).
  now apply marginal_le_OPT.
Qed.

Definition meet_prefix (ps : marginals) (j : nat) : R :=
  minimum (map (fun p => total (firstn j (sorted p))) ps).

(** The distribution whose entropy is the bound. *)
Definition meet_masses (ps : marginals) : list R :=
  map (fun j => meet_prefix ps (S j) - meet_prefix ps j) (ranks ps).

Lemma meet_is_entropy ps : meet ps = H (meet_masses ps).
Proof. symmetry. apply sum_map. Qed.

Lemma prefix_le ps p j : In p ps -> meet_prefix ps j <= total (firstn j (sorted p)).
Proof. intros Hp. apply minimum_le, in_map_iff. eauto. Qed.

Lemma nth_descends l : StronglySorted Rge l -> nonneg l -> forall j, nth (S j) l 0 <= nth j l 0.
Proof.
  induction 1 as [|a l _ IH Ha]; [intros _ [|j]; apply Rle_refl|].
  intros [Hpos Hl]%nonneg_cons [|j]; [|now apply IH]. destruct Ha; simpl; lra.
Qed.

Section Meet.
  Variable ps : marginals.
  Hypothesis Hps : distributions ps.

  Notation prefix := (meet_prefix ps).
  Let step (j : nat) : R := prefix (S j) - prefix j.
  Let width : nat := list_max (map (@length R) ps).

  Lemma prefix_attained j : exists p, In p ps /\ prefix j = total (firstn j (sorted p)).
  Proof.
    assert (In (prefix j) (map (fun p => total (firstn j (sorted p))) ps))
      as (p & E & Hp)%in_map_iff; [|eauto].
    apply minimum_in. intros E%map_eq_nil. now apply Hps.
  Qed.

  Lemma step_nonneg j : 0 <= step j.
  Proof.
    unfold step. destruct (prefix_attained (S j)) as (p & Hp & ->). rewrite total_firstn_S.
    pose proof (prefix_le ps p j Hp).
    pose proof (sorted_nonneg p j (proj1 (proj2 Hps p Hp))). lra.
  Qed.

  Lemma prefix_full j : (width <= j)%nat -> prefix j = 1.
  Proof.
    intros Hj. destruct (prefix_attained j) as (p & Hp & ->). pose proof (length_le_ranks ps p Hp).
    rewrite firstn_all2 by (rewrite sorted_length; lia).
    unfold total. rewrite sum_sorted. now apply Hps.
  Qed.

  Lemma steps_after j : total (skipn j (meet_masses ps)) = 1 - prefix j.
  Proof.
    enough (Hfrom : forall n i j, (i + n = width)%nat ->
      total (skipn j (map step (seq i n))) = 1 - prefix (i + j)) by now apply (Hfrom _ 0%nat).
    clear j. induction n as [|n IH]; intros i j Hn.
    - simpl map. rewrite skipn_nil, prefix_full by lia. simpl. lra.
    - destruct j as [|j]; simpl skipn; [|rewrite IH by lia; do 2 f_equal; lia].
      pose proof (IH (S i) 0%nat ltac:(lia)) as Hrest. simpl skipn in Hrest.
      rewrite total_cons, Hrest, !Nat.add_0_r. unfold step. lra.
  Qed.

  Lemma meet_nonneg : nonneg (meet_masses ps).
  Proof. intros a (j & <- & _)%in_map_iff. apply step_nonneg. Qed.

  Lemma meet_total : total (meet_masses ps) = 1.
  Proof.
    transitivity (1 - prefix 0); [apply (steps_after 0)|].
    destruct (prefix_attained 0) as (p & _ & ->). simpl. lra.
  Qed.

  (** The least of concave functions is concave. *)
  Lemma meet_descends : StronglySorted Rge (meet_masses ps).
  Proof.
    apply Sorted_StronglySorted; [exact Rge_trans|]. unfold meet_masses, ranks. fold width.
    generalize 0%nat. induction width as [|n IH]; intros j; simpl; constructor; [apply IH|].
    destruct n; constructor. destruct (prefix_attained (S j)) as (p & Hp & ->).
    pose proof (prefix_le ps p j Hp). pose proof (prefix_le ps p (S (S j)) Hp).
    pose proof (nth_descends _ (sorted_descends p) (nonneg_sorted p (proj1 (proj2 Hps p Hp))) j).
    rewrite !total_firstn_S in *. lra.
  Qed.

  Theorem meet_le_OPT : meet ps <= OPT ps.
  Proof.
    rewrite meet_is_entropy. apply majorant_le_OPT; auto using meet_nonneg, meet_total.
    intros x j Hx. rewrite steps_after. destruct (prefix_attained j) as (p & Hp & ->).
    pose proof (marginal_majorizes ps x p j Hps Hx Hp).
    pose proof (total_split j (masses ps x)). pose proof (masses_total ps x Hps Hx). lra.
  Qed.
End Meet.

Theorem lower_bounds ps : distributions ps ->
  max_marginal ps <= OPT ps /\ meet ps <= OPT ps /\ profile ps <= OPT ps /\
  (exists pieces, major_profile_pieces ps 1 pieces) /\
  (forall pieces, major_profile_pieces ps 1 pieces -> H pieces <= OPT ps).
Proof.
  intros Hps. repeat split; auto using max_marginal_le_OPT, meet_le_OPT, profile_le_OPT,
    major_profile_exists, Rle_0_1, major_profile_le_OPT.
Qed.
