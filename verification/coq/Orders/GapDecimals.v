(** Algorithm 1's guarantee at the orders 1/2 and 2, in decimals. *)

From Coq Require Import Lra Reals.
From Coquelicot Require Import Rcomplements.
From Mec Require Import Definitions Proofs.Integrals Orders.GreedyRenyi.
Open Scope R_scope.

Lemma ln_three_halves : ln (3 / 2) <= 0.405465111.
Proof.
  pose proof (ln_series (1 / 5)) as Hln. unfold series in Hln.
  replace ((1 + 1 / 5) / (1 - 1 / 5)) with (3 / 2) in Hln by field. lra.
Qed.

Lemma gap_at_two ps : distributions ps ->
  renyi_entropy 2 ps (output_1 ps) <= renyi_OPT 2 ps + 0.584963.
Proof.
  intros Hps. destruct (proj1 (greedy_renyi ps Hps) 2) as [_ Hgap]; [lra..|].
  unfold greedy_factor in Hgap.
  replace (2 - 2) with 0 in Hgap by lra. replace (1 - 2) with (- (1)) in Hgap by lra.
  rewrite Rpower_O, Rpower_Ropp, Rpower_1 in Hgap by lra.
  replace ((1 + 2 + 1 - 2 * / (3 / 2)) / (2 * 2)) with (/ (3 / 2)) in Hgap by lra.
  unfold log2 in Hgap. rewrite ln_Rinv in Hgap by lra.
  pose proof ln_three_halves. pose proof ln2_above.
  replace (- ln (3 / 2) / ln 2 / - (1)) with (ln (3 / 2) / ln 2) in Hgap by (field; lra).
  assert (ln (3 / 2) / ln 2 <= 0.584963) by (apply Rle_div_l; lra). lra.
Qed.

Lemma gap_at_half ps : distributions ps ->
  renyi_entropy (1 / 2) ps (output_1 ps) <= renyi_OPT (1 / 2) ps + 1.819834.
Proof.
  intros Hps. destruct (proj1 (greedy_renyi ps Hps) (1 / 2)) as [Hpositive Hgap]; [lra..|].
  revert Hpositive Hgap. unfold greedy_factor. replace (2 - 1 / 2) with (1 + / 2) by lra.
  replace (1 - 1 / 2) with (/ 2) by lra. rewrite Rpower_plus, Rpower_1, !Rpower_sqrt by lra.
  set (K := (1 + 1 / 2 + 2 * sqrt 2 - 2 * sqrt (3 / 2)) / (2 * (1 / 2))). intros Hpositive Hgap.
  assert (Htwo : sqrt 2 <= 1.414213563)
    by (rewrite <- (sqrt_square 1.414213563) by lra; apply sqrt_le_1_alt; lra).
  assert (Hhalves : 1.224744871 <= sqrt (3 / 2))
    by (rewrite <- (sqrt_square 1.224744871) by lra; apply sqrt_le_1_alt; lra).
  set (t := 0.11214691).
  assert (Hfactors : ln K <= ln (3 / 2) + ln ((1 + t) / (1 - t)))
    by (unfold K, t in *; rewrite <- ln_mult by lra; apply ln_le; lra).
  pose proof (ln_series t) as Hln. unfold series, t in *.
  pose proof ln_three_halves. pose proof ln2_above.
  assert (log2 K <= 0.909917) by (apply Rle_div_l; lra). lra.
Qed.
