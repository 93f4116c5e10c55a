(** Of two lists with one total, the one with the larger prefix sums has the lower entropy. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Optimum Proofs.Sorting.
Import ListNotations.
Open Scope R_scope.

Definition nonneg (l : list R) : Prop := forall a, In a l -> 0 <= a.

Lemma nonneg_cons a l : nonneg (a :: l) -> 0 <= a /\ nonneg l.
Proof. unfold nonneg. auto with datatypes. Qed.

Lemma total_cons a l : total (a :: l) = a + total l.
Proof. reflexivity. Qed.

Lemma total_nonneg l : nonneg l -> 0 <= total l.
Proof. apply sum_nonneg. Qed.

Lemma total_split j l : total l = total (firstn j l) + total (skipn j l).
Proof. unfold total. now rewrite <- sum_app, firstn_skipn. Qed.

Lemma total_firstn_S j l : total (firstn (S j) l) = total (firstn j l) + nth j l 0.
Proof.
  revert l. induction j as [|j IH]; intros [|a l]; try (cbn; lra).
  rewrite !firstn_cons, !total_cons, IH. simpl. lra.
Qed.

Lemma massless_entropy l : nonneg l -> total l <= 0 -> H l = 0.
Proof.
  intros Hl Htotal. apply sum_zero. intros a Ha. replace a with 0; [apply h_0|].
  pose proof (term_le_sum l (fun a => a) a Hl Ha). specialize (Hl a Ha). unfold total in *. lra.
Qed.

(** Bound h at each entry of m by the tangent at that entry of z. The slopes rise along z. *)
Lemma lighter_tails_entropy z : StronglySorted Rge z -> nonneg z ->
  forall m q, nonneg m -> (forall j, total (skipn j m) <= total (skipn j z)) ->
    Forall (Rge q) z -> H m + (total z - total m) * slope q <= H z.
Proof.
  assert (Hempty : forall z m q, nonneg z -> nonneg m -> total m <= total z <= 0 ->
    H m + (total z - total m) * slope q <= H z).
  { intros l m q Hl Hm Htotal. pose proof (total_nonneg m Hm).
    rewrite !massless_entropy by (assumption || lra). replace (total l - total m) with 0; lra. }
  induction 1 as [|b z Hsorted IH Hb]; intros Hz m q Hm Htails Hq;
    pose proof (Htails 0%nat) as Htotal; simpl skipn in Htotal.
  { apply Hempty; try assumption. split; [assumption|apply Rle_refl]. }
  destruct (nonneg_cons _ _ Hz) as [[Hpos| <-] Hrest].
  - assert (Hhead : 0 <= hd 0 m /\ nonneg (tl m) /\
      total m = hd 0 m + total (tl m) /\ H m = h (hd 0 m) + H (tl m)).
    { destruct m; [cbn; rewrite h_0; repeat split; easy || lra|now apply nonneg_cons in Hm]. }
    destruct Hhead as (Ha & Htl & Etotal & ->).
    assert (Htail : H (tl m) + (total z - total (tl m)) * slope b <= H z).
    { apply IH; try assumption. intros j. specialize (Htails (S j)).
      destruct m; [now destruct j|assumption]. }
    assert (Hslope : (total (b :: z) - total m) * slope q <= (total (b :: z) - total m) * slope b).
    { apply Forall_inv, Rge_le, (log2_le b q Hpos) in Hq.
      apply Rmult_le_compat_l; unfold slope; lra. }
    change (H (b :: z)) with (h b + H z). pose proof (h_le_linear (hd 0 m) b Ha Hpos).
    rewrite total_cons, Etotal in *. lra.
  - apply Hempty; try assumption. split; [assumption|]. right. apply sum_zero.
    intros a [<-|Ha]; [reflexivity|]. rewrite Forall_forall in Hb. auto using Rle_antisym, Rge_le.
Qed.

Lemma majorant_entropy m z : StronglySorted Rge z -> nonneg z -> nonneg m -> total m = total z ->
  (forall j, total (skipn j m) <= total (skipn j z)) -> H m <= H z.
Proof.
  intros Hsorted Hz Hm Htotal Htails.
  eapply Rle_trans; [|apply lighter_tails_entropy with (m := m) (q := maximum z)]; auto.
  - rewrite Htotal. lra.
  - apply Forall_forall. intros a Ha. now apply Rle_ge, maximum_ge.
Qed.

(** * The masses of a coupling, from large to small *)

Definition masses (ps : marginals) (x : tensor) : list R := sorted (map x (cells ps)).

Lemma sum_sorted p F : sum (sorted p) F = sum p F.
Proof. symmetry. apply sum_permutation, sorted_permutes. Qed.

Lemma nonneg_sorted p : nonneg p -> nonneg (sorted p).
Proof. intros Hp a. rewrite <- sorted_permutes. apply Hp. Qed.

Lemma sum_masses ps x F : sum (masses ps x) F = sum (cells ps) (fun c => F (x c)).
Proof. unfold masses. now rewrite sum_sorted, sum_map. Qed.

Lemma masses_nonneg ps x : coupling ps x -> nonneg (masses ps x).
Proof. intros [Hx _]. apply nonneg_sorted. intros a (c & <- & Hc)%in_map_iff. auto. Qed.

Lemma masses_total ps x : distributions ps -> coupling ps x -> total (masses ps x) = 1.
Proof. intros Hps Hx. unfold total. rewrite sum_masses. now apply coupling_total. Qed.

Lemma subadditive_on_masses (F : R -> R) ps x p :
  F 0 = 0 -> (forall a b, 0 <= a -> 0 <= b -> F (a + b) <= F a + F b) ->
  coupling ps x -> In p ps -> sum p F <= sum (masses ps x) F.
Proof.
  intros H0 Hsub Hx (k & Hk & <-)%(In_nth _ _ []). rewrite sum_masses.
  now apply subadditive_on_states.
Qed.

(** A distribution that majorizes every coupling gives a lower bound. *)
Lemma majorant_le_OPT ps m : distributions ps -> nonneg m -> total m = 1 ->
  (forall x j, coupling ps x -> total (skipn j m) <= total (skipn j (masses ps x))) ->
  H m <= OPT ps.
Proof.
  intros Hps Hm Htotal Htails. apply le_OPT; [assumption|]. intros x Hx.
  unfold entropy. rewrite <- sum_masses. apply majorant_entropy; auto using masses_nonneg.
  - apply sorted_descends.
  - now rewrite masses_total.
Qed.

(** * A marginal majorizes a coupling *)

(** The mass above the level t. Merging entries can only raise it. *)
Definition excess (t : R) (l : list R) : R := sum l (fun a => Rmax 0 (a - t)).

Lemma prefix_le_excess t j l : 0 <= t -> total (firstn j l) <= INR j * t + excess t l.
Proof.
  intros Ht. assert (Hempty : forall j l, 0 <= INR j * t + excess t l).
  { intros. apply Rplus_le_le_0_compat; [auto using Rmult_le_pos, pos_INR|].
    apply sum_nonneg. intros. apply Rmax_l. }
  revert l. induction j as [|j IH]; intros [|a l]; try apply Hempty.
  specialize (IH l). pose proof (Rmax_r 0 (a - t)). unfold excess in *.
  rewrite firstn_cons, total_cons, sum_cons, S_INR. lra.
Qed.

Lemma prefix_is_excess l : StronglySorted Rge l -> nonneg l ->
  forall j, total (firstn j l) = INR j * nth j l 0 + excess (nth j l 0) l.
Proof.
  induction 1 as [|a l _ IH Ha]; [intros _ [|j]; cbn [nth firstn]; unfold excess; simpl; lra|].
  rewrite Forall_forall in Ha. intros [Hpos Hl]%nonneg_cons [|j]; unfold excess in *; simpl nth.
  - rewrite sum_zero; [simpl; lra|]. intros b [<-|Hb%Ha]; apply Rmax_left; lra.
  - rewrite firstn_cons, total_cons, sum_cons, S_INR, IH, Rmax_right; [lra| |assumption].
    destruct (nth_in_or_default j l 0) as [Hin%Ha| ->]; lra.
Qed.

Lemma marginal_majorizes ps x p j : distributions ps -> coupling ps x -> In p ps ->
  total (firstn j (masses ps x)) <= total (firstn j (sorted p)).
Proof.
  intros [_ Hps] Hx Hp. destruct (Hps p Hp) as [Hpos _].
  rewrite (prefix_is_excess (sorted p)) by auto using sorted_descends, nonneg_sorted.
  pose proof (sorted_nonneg p j Hpos) as Ht. set (t := nth j (sorted p) 0) in *.
  apply Rle_trans with (1 := prefix_le_excess t j _ Ht), Rplus_le_compat_l.
  enough (sum p (fun a => -1 * Rmax 0 (a - t)) <= sum (masses ps x) (fun a => -1 * Rmax 0 (a - t)))
    by (unfold excess; rewrite sum_sorted, !sum_scale in *; lra).
  apply subadditive_on_masses; try assumption; intros; unfold Rmax; repeat destruct Rle_dec; lra.
Qed.
