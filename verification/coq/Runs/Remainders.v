(** Bounds on the entropy of the cells that an algorithm has yet to fill. *)

From Coq Require Import List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings Proofs.Steps.
From Mec Require Import Proofs.Majorization Proofs.Profiles Proofs.Sorting Trees.Lists Trees.Bits.
From Mec Require Import Checker.Forms Checker.Instances Runs.Lowering.
Import ListNotations.
Open Scope R_scope.

(** * From below: scaled up to mass 1, they are majorized by the pieces of the major profile *)

Lemma H_scaled s l : 0 < s -> nonneg l -> H (map (Rmult s) l) = s * H l + h s * total l.
Proof.
  intros Hs Hl. unfold H, total. rewrite sum_map, <- !sum_scale, <- sum_plus. apply sum_ext.
  intros a [Ha| <-]%Hl; unfold h; [rewrite log2_mult by assumption|]; lra.
Qed.

Theorem pieces_below_run r ps l rows s pieces : of_mass r ps -> run ps l -> Forall2 alike ps rows ->
  0 < s -> s * r = 1 -> distributions (map (map (Rmult s)) rows) ->
  major_profile_pieces (map (map (Rmult s)) rows) 1 (map (Rmult s) pieces) ->
  H pieces <= H (map snd l).
Proof.
  intros Hps Hrun Halike Hs Escale Hscaled Hpieces. set (z := map (Rmult s) (map snd l)).
  assert (Hl : nonneg (map snd l)).
  { refine (proj1 (Forall_forall _ _) _). now apply positive_nonnegative, (run_positive ps). }
  assert (Hz : nonneg z) by (intros b (a & <- & ?%Hl)%in_map_iff; apply Rmult_le_pos; lra).
  assert (Etotal : forall m, total (map (Rmult s) m) = s * total m).
  { intros m. unfold total. now rewrite sum_map, <- sum_scale. }
  destruct (pieces_add_up _ _ _ Hpieces) as [Hsigns Esum].
  assert (Ez : total (sorted z) = 1).
  { unfold total. rewrite sum_sorted. fold (total z).
    unfold z. now rewrite Etotal, (run_total r ps). }
  assert (Hless : H (map (Rmult s) pieces) <= H (sorted z)).
  { apply majorant_entropy; auto using sorted_descends, nonneg_sorted; [lra|].
    apply (pieces_have_lighter_tails _ Hscaled 1);
      auto using sorted_descends, nonneg_sorted; [lra|].
    intros t _.
    destruct (held_below_attained 1 _ t Hscaled) as (? & (row & <- & Hrow)%in_map_iff & ->).
    destruct (Forall2_in_right Halike Hrow) as (p & (k & Hk & <-)%(In_nth _ _ []) & E).
    unfold mass_below, z. rewrite sum_sorted, !(sum_map (Rmult s)).
    set (F a := if Rlt_dec (s * a) t then s * a else 0).
    assert (HF : F 0 = 0) by (unfold F; destruct Rlt_dec; lra).
    rewrite <- (E F HF), <- (run_sum r ps l F) by assumption.
    apply subadditive_on_states; auto using atoms_coupling, run_couples.
    intros a b ?%(Rmult_le_pos s) ?%(Rmult_le_pos s); try lra.
    unfold F. repeat destruct Rlt_dec; lra. }
  unfold H at 2 in Hless. rewrite sum_sorted in Hless. fold (H z) in Hless. rewrite Etotal in Esum.
  unfold z in Hless. rewrite !H_scaled, (run_total r ps l) in Hless; try assumption.
  - replace (total pieces) with r in Hless by (apply (Rmult_eq_reg_l s); lra).
    apply (Rmult_le_reg_l s); lra.
  - intros a ?%(in_map (Rmult s))%Hsigns. apply (Rmult_le_reg_l s); lra.
Qed.

(** * From above: they are few, and their weights are whole *)

Section Whole.
  Variable T : positive.
  Let whole (a : R) : Prop := exists w, a = share T w.
  Let gain (w : Z) : R := h (share T (w + 1)) - h (share T w).

  Lemma run_is_whole ps l : run ps l -> forall r, of_mass r ps ->
    (forall k i, (k < length ps)%nat -> whole (mass ps k i)) -> Forall whole (map snd l).
  Proof.
    induction 1 as [|ps c l Hc _ _ IH]; intros r Hps Hwhole; [constructor|].
    assert (whole (room ps c)) as [a Ea].
    { destruct (room_attained r ps c Hps (cell_length _ _ Hc)) as (k & Hk & ->). auto. }
    constructor; [now exists a|]. apply (IH _ (after_of_mass r ps c Hps Hc)). intros k i.
    rewrite after_length by assumption. intros Hk. rewrite mass_after by assumption.
    destruct (Hwhole k i Hk) as [w ->], (_ =? _);
      [exists (w - a)%Z; rewrite share_minus|exists w]; lra.
  Qed.

  Lemma gain_falls v w : (0 <= v <= w)%Z -> gain w <= gain v.
  Proof.
    intros [Hv%IZR_le Hvw%IZR_le]. unfold gain, share. rewrite !plus_IZR.
    pose proof (spreading_costs_nothing _ (positive_real T)
      (IZR v) (IZR v + 1) (IZR w) (IZR w + 1)).
    unfold cost in *. lra.
  Qed.

  (** No whole number lies between the two ends of this chord of h. *)
  Lemma below_chord size w : (0 <= size)%Z -> (0 <= w)%Z ->
    h (share T w) <= h (share T size) + (IZR w - IZR size) * gain size.
  Proof.
    intros Hsize Hw. destruct (Z.le_ge_cases size w) as [Hle|Hle].
    - clear Hw. pattern w. revert w Hle. apply Z.le_ind; [now intros ? ? ->|lra|]. intros w Hle IH.
      pose proof (gain_falls size w ltac:(lia)) as Hgain. unfold Z.succ. rewrite plus_IZR.
      unfold gain at 1 in Hgain. lra.
    - revert Hw. pattern w. revert w Hle. apply Z.left_induction; [now intros ? ? ->|lra|].
      intros w Hlt IH Hw. specialize (IH ltac:(lia)). unfold Z.succ in IH. rewrite plus_IZR in IH.
      pose proof (gain_falls w size ltac:(lia)) as Hgain. unfold gain at 2 in Hgain. lra.
  Qed.

  Theorem below_even_split ms size larger smaller : (0 <= size)%Z ->
    positive_masses ms -> Forall whole ms -> INR (length ms) <= larger + smaller ->
    total ms = larger * share T (size + 1) + smaller * share T size ->
    H ms <= larger * h (share T (size + 1)) + smaller * h (share T size).
  Proof.
    intros Hsize Hpositive Hwhole Hfew Etotal. rewrite Forall_forall in Hpositive, Hwhole.
    set (base := h (share T size) - IZR size * gain size).
    assert (Eweight : forall w, IZR (Zpos T) * share T w = IZR w).
    { intros w. unfold share. field. apply Rgt_not_eq, positive_real. }
    assert (Hbase : 0 <= base).
    { pose proof (below_chord size 0 Hsize ltac:(lia)) as Hzero. rewrite share_zero, h_0 in Hzero.
      unfold base. lra. }
    apply (Rle_trans _ (sum ms (fun a => base + gain size * (IZR (Zpos T) * a)))).
    - apply sum_le. intros a Ha. specialize (Hpositive a Ha). destruct (Hwhole a Ha) as [w ->].
      destruct (Z.le_gt_cases w 0) as [Hw%(share_le T)|Hw]; [rewrite share_zero in Hw; lra|].
      pose proof (below_chord size w Hsize ltac:(lia)). rewrite Eweight. unfold base. lra.
    - rewrite sum_plus, sum_const, !sum_scale. change (sum ms _) with (total ms).
      replace (IZR (Zpos T) * total ms) with (larger * IZR (size + 1) + smaller * IZR size)
        by (rewrite Etotal, <- (Eweight size), <- (Eweight (size + 1)%Z); lra).
      apply (Rmult_le_compat_r _ _ _ Hbase) in Hfew. rewrite plus_IZR. unfold base, gain in *. lra.
  Qed.
End Whole.
