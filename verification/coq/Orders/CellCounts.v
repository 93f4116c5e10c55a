(** At order 0, the entropy of a coupling is the logarithm of its number of positive cells. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Orders.Renyi.
Import ListNotations.
Open Scope R_scope.

Definition filled (ps : marginals) (x : tensor) : list cell :=
  filter (fun c => if Rlt_dec 0 (x c) then true else false) (cells ps).

Lemma in_filled ps x c : In c (filled ps x) <-> In c (cells ps) /\ 0 < x c.
Proof. unfold filled. rewrite filter_In. now destruct Rlt_dec. Qed.

Lemma mass_in_filled ps x k i : coupling ps x -> (k < length ps)%nat ->
  mass ps k i = sum (filled ps x) (fun c => if state c k =? i then x c else 0).
Proof.
  intros [Hx Hmass] Hk. unfold filled. rewrite <- (Hmass k i Hk), sum_filter.
  apply sum_ext. intros c Hc%Hx. destruct Rlt_dec, (_ =? _); lra.
Qed.

Lemma entropy_counts ps x : renyi_entropy 0 ps x = log2 (INR (length (filled ps x))).
Proof.
  unfold renyi_entropy, renyi, filled. rewrite <- (Rmult_1_r (INR _)), <- sum_const.
  rewrite sum_filter, sum_map, Rminus_0_r. unfold Rdiv. rewrite Rinv_1, Rmult_1_r. f_equal.
  apply sum_ext. intros c _. unfold raised. destruct Rlt_dec; [now apply Rpower_O|reflexivity].
Qed.

Theorem count_is_a_floor ps count : distributions ps ->
  (forall x, coupling ps x -> ~ length (filled ps x) < Pos.to_nat count)%nat ->
  log2 (IZR (Zpos count)) <= renyi_OPT 0 ps.
Proof.
  intros Hps Hcount. apply (le_renyi_OPT 0 ps (Rle_refl 0) Hps). intros x Hx%Hcount _.
  rewrite entropy_counts, INR_IZR_INZ. apply log2_le; [now apply IZR_lt|apply IZR_le; lia].
Qed.
