(** The bound on the entropy within one state. Its pieces majorize whatever the state can hold. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Trees.Lists Trees.Bits.
From Mec Require Import Masses.Gauges Masses.MassReplay.
From Mec Require Proofs.Sorting.
Import ListNotations.
Open Scope R_scope.

Notation U := (IZR UNIT).

Lemma U_pos : 0 < U.
Proof. lra. Qed.

Lemma mass_above_tangent m q : 0 <= m <= q -> slope U q * m <= cost U m.
Proof.
  intros [[Hm| <-] Hq]; [|rewrite cost_0; lra].
  pose proof (cost_le_tangent U U_pos 0 m (Rle_refl 0) Hm) as Htangent. rewrite cost_0 in Htangent.
  pose proof (slope_falls U U_pos m q (conj Hm Hq)). nra.
Qed.

Lemma slope_at_whole : -2 <= U * slope U U.
Proof.
  unfold slope. replace (U / U) with 1 by lra. rewrite log2_1.
  pose proof ln_lt_2. assert (/ ln 2 < / / 2) by (apply Rinv_lt_contravar; lra). lra.
Qed.

Section Gauge.
  Variable g : gauge.
  Hypothesis g_underprices : underprices g.
  Let factor := IZR (scale g) * U.

  Lemma factor_pos : 0 < factor.
  Proof. pose proof (IZR_lt _ _ (proj1 g_underprices)). unfold factor. lra. Qed.

  (** Pieces of this size in all have been paid for. What the masses hold beyond that is still to
      pay, at the slope of any q that is above them. *)
  Definition covered (paid size : Z) (ms : list R) : Prop :=
    forall q, 0 < q -> Forall (Rge q) ms ->
    IZR paid <= factor * (bits U ms - slope U q * (total ms - IZR size)).

  Lemma nothing_covered ms : nonnegative ms -> covered 0 0 ms.
  Proof.
    intros Hms q _ Hq. apply Rmult_le_pos; [apply Rlt_le, factor_pos|].
    enough (slope U q * total ms <= bits U ms) by lra. unfold total. rewrite <- sum_scale.
    rewrite Forall_forall in *. apply sum_le. intros m Hm. apply mass_above_tangent.
    split; [|apply Rge_le]; auto.
  Qed.

  Lemma largest_and_rest ms : nonnegative ms -> StronglySorted Rge ms ->
    total ms = hd 0 ms + total (tl ms) /\ nonnegative (tl ms) /\ StronglySorted Rge (tl ms).
  Proof.
    destruct 1; simpl; intros Hsorted; repeat split; try (easy || lra).
    now apply StronglySorted_inv in Hsorted.
  Qed.

  (** One more piece, against the largest mass. *)
  Lemma piece_covered piece paid size ms : nonnegative ms -> StronglySorted Rge ms ->
    (0 <= piece)%Z -> (0 <= size)%Z -> IZR (piece + size) <= total ms ->
    covered paid size (tl ms) -> covered (price g piece + paid) (piece + size) ms.
  Proof.
    intros Hms Hsorted Hpiece Hsize%IZR_le Htotal Hrest q Hq Habove.
    pose proof (proj2 g_underprices piece Hpiece) as Hprice. fold factor in Hprice.
    apply IZR_le in Hpiece. pose proof factor_pos as Hfactor. rewrite !plus_IZR in *.
    destruct Hsorted as [|m ms _ Hlargest]; cbn [tl] in Hrest.
    - change (total []) with 0 in Htotal. replace (IZR piece) with 0 in * by lra.
      specialize (Hrest q Hq Habove). rewrite cost_0 in Hprice. lra.
    - rewrite total_cons in *. change (bits U (m :: ms)) with (cost U m + bits U ms).
      apply Forall_cons_iff in Hms as [[Hm| <-] _], Habove as [Hqm Habove].
      + specialize (Hrest m Hm Hlargest). pose proof (cost_le_tangent U U_pos _ m Hpiece Hm).
        assert (slope U q <= slope U m) by (apply slope_falls; lra).
        eapply Rle_trans; [exact (Rplus_le_compat _ _ _ _ Hprice Hrest)|].
        rewrite <- Rmult_plus_distr_l. apply Rmult_le_compat_l; [lra|].
        assert (0 <= (slope U m - slope U q) * (m + total ms - (IZR piece + IZR size)))
          by (apply Rmult_le_pos; lra).
        lra.
      + assert (total ms <= INR (length ms) * 0)
          by (apply total_le_length; revert Hlargest; apply Forall_impl; intros; lra).
        replace (IZR piece) with 0 in * by lra. specialize (Hrest q Hq Habove).
        rewrite cost_0 in *. lra.
  Qed.

  (** * The unnamed masses *)

  Lemma cut_spec fuel free : (0 <= free)%Z -> forall size each, exists count rest,
    cut fuel free size each = (rest, count * each)%Z /\
    (0 <= count /\ 0 <= rest /\ free = count * size + rest)%Z.
  Proof.
    intros Hfree. induction fuel as [|fuel IH]; intros size each; cbn [cut];
      [|destruct (free <? size)%Z]; try now exists 0%Z, free.
    destruct (IH (Z.double size) (Z.double each)) as (count & rest & -> & Hcount).
    rewrite !Z.double_spec in *. destruct (Z.ltb_spec rest size).
    - exists (2 * count)%Z, rest. split; [f_equal|]; lia.
    - exists (2 * count + 1)%Z, (rest - size)%Z. split; [f_equal|]; lia.
  Qed.

  Variable cap : Z.
  Hypothesis cap_nonneg : (0 <= cap)%Z.
  Notation capped := (Forall (Rge (IZR cap))).

  Lemma caps_covered rest count : (0 <= rest)%Z -> (0 <= count)%Z ->
    forall ms, nonnegative ms -> StronglySorted Rge ms -> capped ms ->
    IZR (count * cap + rest) <= total ms ->
    covered (count * price g cap + price g rest) (count * cap + rest) ms.
  Proof.
    intros Hrest Hcount. pattern count. revert count Hcount.
    apply natlike_ind; [|intros count Hcount IH]; intros ms Hms Hsorted Hcap;
      destruct (largest_and_rest ms Hms Hsorted) as (E & Htail & Hsorted_tail).
    - rewrite !Z.mul_0_l, !(Z.add_comm 0). intros Htotal.
      apply piece_covered; auto using nothing_covered with zarith.
    - rewrite <- Z.add_1_l, !Z.mul_add_distr_r, !Z.mul_1_l, <- !Z.add_assoc. intros Htotal.
      assert (Hfirst : hd 0 ms <= IZR cap /\ capped (tl ms)).
      { destruct Hcap; simpl; auto using IZR_le, Rge_le. }
      apply piece_covered; auto with zarith. apply IH; try easy. rewrite plus_IZR in Htotal. lra.
  Qed.

  (** * The named masses *)

  Definition lies_in (s : slot) (m : R) : Prop :=
    (0 <= start s)%Z /\ IZR (start s) <= m <= IZR (start s + width s) /\
    at_low s = price g (start s) /\ at_high s = price g (start s + width s).

  Lemma starts_below slots front : Forall2 lies_in slots front ->
    nonnegative front /\ 0 <= IZR (Zsum slots start) <= total front.
  Proof.
    induction 1 as [|s m slots front (Hs%IZR_le & Hm & _) _ [Hfront IH]]; simpl.
    - split; [constructor|lra].
    - rewrite plus_IZR. split; [constructor; [lra|easy]|lra].
  Qed.

  Variable tail : list R.
  Hypotheses (tail_nonneg : nonnegative tail) (tail_capped : capped tail).

  Lemma total_with_tail front : total (front ++ tail) = total front + total tail.
  Proof. apply sum_app. Qed.

  Lemma filled_covered slots front : Forall2 lies_in slots front ->
    StronglySorted Rge (front ++ tail) -> forall free, (0 <= free)%Z ->
    IZR (Zsum slots start + free) <= total (front ++ tail) ->
    covered (filled g cap (price g cap) slots free) (Zsum slots start + free) (front ++ tail).
  Proof.
    induction 1 as [|s m slots front (Hs & Hm & Elow & Ehigh) Hlater IH];
      intros Hsorted free Hfree Htotal; cbn [filled].
    - destruct (cut_spec 41 free Hfree cap (price g cap)) as (count & rest & -> & ? & ? & ->).
      now apply caps_covered.
    - destruct (starts_below _ _ Hlater) as (Hfront & Hstarts%le_IZR & Hbelow).
      pose proof (total_nonneg _ tail_nonneg) as Htail. pose proof (IZR_le _ _ Hs) as Hstart.
      change (Zsum (s :: slots) start) with (start s + Zsum slots start)%Z in *. cbn [app] in *.
      (* The mass rises by so much, and either is then at its high end or has used all. *)
      assert (Hrise : forall rise, (0 <= rise <= free)%Z -> rise = width s \/ rise = free ->
        covered (price g (start s + rise) + filled g cap (price g cap) slots (free - rise))
          (start s + Zsum slots start + free) (m :: front ++ tail)).
      { intros rise Hrange Hcase. revert Htotal.
        replace (start s + Zsum slots start + free)%Z
          with (start s + rise + (Zsum slots start + (free - rise)))%Z by lia.
        intros Htotal. apply piece_covered; try (assumption || lia).
        - constructor; [lra|now apply Forall_app].
        - apply IH; [now apply StronglySorted_inv in Hsorted|lia|].
          rewrite total_cons, total_with_tail, !plus_IZR, minus_IZR in *.
          destruct Hcase as [-> | ->]; lra. }
      assert (start s <= start s + width s)%Z by (apply le_IZR; lra).
      pose proof (Hrise free ltac:(lia) (or_intror eq_refl)) as Hall. rewrite Z.sub_diag in Hall.
      destruct (Z.eqb_spec free 0) as [->|_]; [|destruct (Z.leb_spec (width s) free)].
      + now rewrite Elow, <- (Z.add_0_r (start s)) at 1.
      + rewrite Ehigh. apply Hrise; lia.
      + assumption.
  Qed.

  Theorem state_bound_below slots front weight : Forall2 lies_in slots front ->
    StronglySorted Rge (front ++ tail) -> Forall (Rge U) (front ++ tail) ->
    IZR weight <= total (front ++ tail) < IZR weight + 1 ->
    exists bound, state_bound g cap (price g cap) weight slots = Some bound /\
      IZR bound <= 4096 * IZR (scale g) * bits U (front ++ tail).
  Proof.
    intros Hslots Hsorted Hsmall Hweight. unfold state_bound.
    destruct (starts_below _ _ Hslots) as (Hfront & _ & Hbelow).
    assert (Hfits : (Zsum slots start < weight + 1)%Z).
    { apply lt_IZR. rewrite plus_IZR, total_with_tail in *.
      pose proof (total_nonneg tail tail_nonneg). lra. }
    destruct (Z.ltb_spec (weight - Zsum slots start) 0) as [|Hfree]; [lia|].
    eexists. split; [reflexivity|].
    pose proof (filled_covered _ _ Hslots Hsorted _ Hfree) as Hcovered.
    rewrite Zplus_minus in Hcovered. set (paid := filled _ _ _ _ _) in *.
    specialize (Hcovered (proj1 Hweight) U U_pos Hsmall).
    rewrite Z.shiftr_div_pow2 by easy.
    pose proof (Z.mul_div_le (paid - 2 * scale g) (2 ^ 28) eq_refl) as Hround%IZR_le.
    rewrite mult_IZR, minus_IZR, mult_IZR in Hround. change (2 ^ 28)%Z with 268435456%Z in *.
    assert (Hgain : -2 <= U * slope U U * (total (front ++ tail) - IZR weight))
      by (pose proof slope_at_whole; clear Hcovered Hround; nra).
    apply (Rmult_le_compat_l (IZR (scale g))) in Hgain; [|apply Rlt_le, IZR_lt, g_underprices].
    unfold factor in Hcovered. lra.
  Qed.
End Gauge.
