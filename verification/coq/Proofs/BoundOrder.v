(** The order of the four lower bounds among themselves (Compton, Katz, Qi, Greenewald and
    Kocaoglu, arXiv 2302.11838). *)

From Coq Require Import List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Majorization Proofs.Sorting Proofs.Bounds.
Import ListNotations.
Open Scope R_scope.

(** A list with more mass below every level has heavier tails. *)
Lemma more_below_heavier_tails p : StronglySorted Rge p -> nonneg p ->
  forall z, StronglySorted Rge z -> nonneg z -> (forall t, mass_below t p <= mass_below t z) ->
  forall j, total (skipn j p) <= total (skipn j z).
Proof.
  induction 1 as [|a p Hsorted IH Ha]; intros Hp z Hzsorted Hz Hbelow j.
  { rewrite skipn_nil. apply total_nonneg. intros b Hb. apply Hz.
    rewrite <- (firstn_skipn j z). auto with datatypes. }
  assert (Htotal : total (a :: p) <= total z).
  { rewrite <- (mass_below_all (a + 1));
      [apply (Rle_trans _ _ _ (Hbelow _)), mass_below_range, Hz|].
    rewrite Forall_forall in Ha. intros b [<-|Hb%Ha]; lra. }
  destruct j as [|j]; [exact Htotal|]. apply nonneg_cons in Hp as [Hpos Hp].
  rewrite total_cons in Htotal. destruct Hzsorted as [|b z Hzsorted Hb].
  { rewrite skipn_nil, <- (skipn_nil _ j). apply IH; try easy; [constructor|].
    intros t. pose proof (mass_below_range t p Hp). cbn in Htotal |- *. lra. }
  apply nonneg_cons in Hz as [_ Hz]. rewrite total_cons in Htotal. rewrite Forall_forall in Ha, Hb.
  simpl skipn. apply IH; try assumption. intros t.
  pose proof (Hbelow t) as Ht. specialize (Hbelow b). rewrite !mass_below_cons in Ht, Hbelow.
  destruct (Rlt_dec b t); [|destruct (Rlt_dec a t); lra].
  rewrite (mass_below_all t z) by (intros c Hc%Hb; lra).
  pose proof (mass_below_range t p Hp). pose proof (mass_below_range b z Hz).
  destruct (Rlt_dec a b), (Rlt_dec b b); try lra.
  rewrite (mass_below_all b p) in Hbelow by (intros c Hc%Ha; lra). lra.
Qed.

Lemma pieces_descend ps r pieces : major_profile_pieces ps r pieces -> StronglySorted Rge pieces.
Proof.
  intros Hpieces. apply Sorted_StronglySorted; [exact Rge_trans|].
  induction Hpieces as [|r a pieces Ha _ Hlargest Hlater IH]; constructor; [assumption|].
  inversion_clear Hlater; constructor. apply Rle_ge, Hlargest. lra.
Qed.

Section Order.
  Variable ps : marginals.
  Hypothesis Hps : distributions ps.

  Lemma max_marginal_le_meet : max_marginal ps <= meet ps.
  Proof.
    unfold max_marginal. destruct (maximum_of_marginals ps Hps H) as (p & Hp & ->).
    destruct (proj2 Hps p Hp) as [Hpos Htotal].
    assert (Hsorted : total (sorted p) = 1) by (unfold total; now rewrite sum_sorted).
    rewrite meet_is_entropy. unfold H at 1. rewrite <- sum_sorted.
    apply majorant_entropy; auto using meet_descends, meet_nonneg, nonneg_sorted.
    - now rewrite meet_total.
    - intros j. rewrite steps_after by assumption.
      pose proof (total_split j (sorted p)). pose proof (prefix_le ps p j Hp). lra.
  Qed.

  Lemma max_marginal_le_profile : max_marginal ps <= profile ps.
  Proof.
    unfold max_marginal. destruct (maximum_of_marginals ps Hps H) as (p & Hp & ->).
    enough (0 <= -1 * (H p - profile ps)) by lra. apply entropy_against_profile; [assumption| |].
    - intros a Ha. apply (state_range ps Hps), in_concat. eauto.
    - intros t. pose proof (held_below_ge ps p t Hp). lra.
  Qed.

  Lemma pieces_hold_enough r pieces t : major_profile_pieces ps r pieces ->
    Rmin r (held_below ps t) <= mass_below t pieces.
  Proof.
    induction 1 as [|r a pieces Ha Hfits _ _ IH]; [apply Rmin_l|].
    pose proof (held_below_monotone ps Hps t a). rewrite mass_below_cons. revert IH.
    unfold Rmin. destruct Rlt_dec; repeat destruct Rle_dec; lra.
  Qed.

  Variable pieces : list R.
  Hypothesis Hpieces : major_profile_pieces ps 1 pieces.

  Lemma held_below_le_pieces t : held_below ps t <= mass_below t pieces.
  Proof.
    rewrite <- (Rmin_right 1 (held_below ps t)); [now apply pieces_hold_enough|].
    now apply held_below_range.
  Qed.

  Lemma profile_le_major_profile : profile ps <= H pieces.
  Proof.
    destruct (pieces_add_up ps _ _ Hpieces) as [Hpos Htotal].
    apply profile_le_entropy; auto using held_below_le_pieces.
  Qed.

  Lemma meet_le_major_profile : meet ps <= H pieces.
  Proof.
    destruct (pieces_add_up ps _ _ Hpieces) as [Hpos Htotal].
    pose proof (pieces_descend _ _ _ Hpieces) as Hsorted.
    rewrite meet_is_entropy. apply majorant_entropy; auto using meet_nonneg.
    - now rewrite meet_total.
    - intros j. rewrite steps_after by assumption.
      destruct (prefix_attained ps Hps j) as (p & Hp & ->).
      destruct (proj2 Hps p Hp) as [Hppos Hone].
      assert (total (sorted p) = 1) by (unfold total; now rewrite sum_sorted).
      pose proof (total_split j (sorted p)).
      enough (total (skipn j (sorted p)) <= total (skipn j pieces)) by lra.
      apply more_below_heavier_tails; auto using sorted_descends, nonneg_sorted.
      intros t. unfold mass_below at 1. rewrite sum_sorted.
      exact (Rle_trans _ _ _ (held_below_ge ps p t Hp) (held_below_le_pieces t)).
  Qed.
End Order.

Theorem bound_order : forall ps pieces, distributions ps -> major_profile_pieces ps 1 pieces ->
  max_marginal ps <= meet ps <= H pieces /\ max_marginal ps <= profile ps <= H pieces /\
  H pieces <= OPT ps.
Proof.
  intros ps pieces Hps Hpieces. repeat split; auto using max_marginal_le_meet,
    meet_le_major_profile, max_marginal_le_profile, profile_le_major_profile, major_profile_le_OPT.
Qed.
