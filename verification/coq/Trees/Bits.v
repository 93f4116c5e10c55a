(** The entropy of masses that are counted in units of 1 / T, and what concavity says of it. *)

From Coq Require Import List Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Trees.Weights Trees.Lists.
Import ListNotations.
Open Scope R_scope.

Definition cost (T a : R) : R := h (a / T).
Definition bits (T : R) (ms : list R) : R := sum ms (cost T).
Definition slope (T q : R) : R := (- log2 (q / T) - / ln 2) / T.

Ltac by_bits T := unfold bits in *; by_sums (cost T).

Lemma H_over T ws : H (over T ws) = bits (IZR T) (map IZR ws).
Proof. unfold H, over, bits. now rewrite !sum_map. Qed.

Lemma cost_0 T : cost T 0 = 0.
Proof. unfold cost, Rdiv. now rewrite Rmult_0_l, h_0. Qed.

(** For each j, no more is left after j pieces than after j masses. *)
Fixpoint ahead (pieces ms : list R) : Prop :=
  total pieces <= total ms /\ match ms with [] => True | _ :: rest => ahead (tl pieces) rest end.

Section Concavity.
  Variable T : R.
  Hypothesis T_pos : 0 < T.

  Lemma cost_below_tangent a q : 0 <= a -> 0 < q -> a <> q ->
    cost T a < cost T q + slope T q * (a - q).
  Proof.
    intros Ha Hq Hne. pose proof (Rinv_0_lt_compat T T_pos). pose proof ln2_pos.
    eapply Rlt_le_trans; [apply (h_below_tangent (a / T) (q / T)); unfold Rdiv; nra|].
    right. unfold cost, slope, h. field. lra.
  Qed.

  Lemma cost_le_tangent a q : 0 <= a -> 0 < q -> cost T a <= cost T q + slope T q * (a - q).
  Proof.
    intros Ha Hq. destruct (Req_dec a q) as [->|Hne]; [lra|]. now apply Rlt_le, cost_below_tangent.
  Qed.

  Lemma slope_falls a b : 0 < a <= b -> slope T b <= slope T a.
  Proof.
    intros Hab. pose proof (Rinv_0_lt_compat T T_pos).
    assert (log2 (a / T) <= log2 (b / T)) by (apply log2_le; unfold Rdiv; nra).
    apply Rmult_le_compat_r; lra.
  Qed.

  (** Moving two masses apart, from b and c to a and d, lowers the entropy. *)
  Lemma spreading_saves a b c d : 0 <= a -> a < b -> a < c -> a + d = b + c ->
    cost T a + cost T d < cost T b + cost T c.
  Proof.
    assert (Hordered : forall b c, 0 <= a -> a < b <= c -> a + d = b + c ->
      cost T a + cost T d < cost T b + cost T c).
    { clear b c. intros b c Ha Hb E.
      assert (cost T a < cost T b + slope T b * (a - b)) by (apply cost_below_tangent; lra).
      assert (cost T d <= cost T c + slope T c * (d - c)) by (apply cost_le_tangent; lra).
      assert (slope T c <= slope T b) by (apply slope_falls; lra).
      replace (d - c) with (b - a) in * by lra. nra. }
    intros. destruct (Rle_dec b c); [|rewrite (Rplus_comm (cost T b))]; apply Hordered; lra.
  Qed.

  Lemma spreading_costs_nothing a b c d : 0 <= a -> a <= b -> a <= c -> a + d = b + c ->
    cost T a + cost T d <= cost T b + cost T c.
  Proof.
    intros Ha [Hb| <-] Hc E; [destruct Hc as [Hc| <-]|].
    - now apply Rlt_le, spreading_saves.
    - replace d with b; lra.
    - replace d with c; lra.
  Qed.

  Lemma ahead_with_deficit ms : positive_masses ms -> StronglySorted Rge ms ->
    forall pieces q, nonnegative pieces -> ahead pieces ms -> Forall (Rge q) ms ->
    bits T pieces + slope T q * (total ms - total pieces) <= bits T ms.
  Proof.
    induction 1 as [|m ms Hm _ IH]; intros Hsorted pieces q Hpieces [Hleft Hahead] Hq.
    - change (total []) with 0 in *. pose proof (total_nonneg _ Hpieces).
      replace (total pieces) with 0 by lra. unfold bits. rewrite sum_zero; [simpl; lra|].
      intros z Hz. pose proof (le_total z _ Hpieces Hz). rewrite Forall_forall in Hpieces.
      apply Hpieces in Hz. replace z with 0 by lra. apply cost_0.
    - apply StronglySorted_inv in Hsorted as [Hsorted Hlargest]. apply Forall_inv in Hq.
      assert (Hsplit : 0 <= hd 0 pieces /\ nonnegative (tl pieces) /\
        total pieces = hd 0 pieces + total (tl pieces) /\
        bits T pieces = cost T (hd 0 pieces) + bits T (tl pieces)).
      { destruct Hpieces; simpl; rewrite ?cost_0; repeat split; auto; lra. }
      destruct Hsplit as (Hz & Hrest & Etotal & ->).
      specialize (IH Hsorted _ m Hrest Hahead Hlargest).
      pose proof (cost_le_tangent _ m Hz Hm).
      assert (slope T q <= slope T m) by (apply slope_falls; lra).
      rewrite Etotal, total_cons in *. change (bits T (m :: ms)) with (cost T m + bits T ms). nra.
  Qed.

  (** Pieces that majorize the masses have no more entropy. *)
  Lemma ahead_costs_less pieces ms : positive_masses ms -> StronglySorted Rge ms ->
    nonnegative pieces -> ahead pieces ms -> total pieces = total ms -> bits T pieces <= bits T ms.
  Proof.
    intros Hms Hsorted Hpieces Hahead E.
    eapply Rle_trans; [|apply (ahead_with_deficit ms Hms Hsorted pieces (total ms)); auto].
    - rewrite E. lra.
    - apply Forall_forall. intros m Hm. apply Rle_ge, le_total; auto using positive_nonnegative.
  Qed.
End Concavity.
