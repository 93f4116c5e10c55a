(** The logarithm to base 2, and the function h. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Proofs.Sums.
Open Scope R_scope.

Lemma ln2_pos : 0 < ln 2.
Proof. pose proof ln_lt_2. lra. Qed.

Lemma ln_below_tangent a : 0 < a -> a <> 1 -> ln a < a - 1.
Proof.
  intros Ha Hne. enough (1 + ln a < exp (ln a)) by (rewrite exp_ln in *; lra).
  now apply exp_ineq1, ln_neq_0.
Qed.

Lemma ln_le_tangent a : 0 < a -> ln a <= a - 1.
Proof.
  intros Ha. destruct (Req_dec a 1) as [->|Hne]; [rewrite ln_1; lra|].
  now apply Rlt_le, ln_below_tangent.
Qed.

Lemma log2_mult a b : 0 < a -> 0 < b -> log2 (a * b) = log2 a + log2 b.
Proof. intros. unfold log2. rewrite ln_mult by assumption. lra. Qed.

Lemma log2_div a b : 0 < a -> 0 < b -> log2 (a / b) = log2 a - log2 b.
Proof.
  intros. unfold log2, Rdiv. rewrite ln_mult, ln_Rinv by auto using Rinv_0_lt_compat. lra.
Qed.

Lemma log2_1 : log2 1 = 0.
Proof. unfold log2. rewrite ln_1. lra. Qed.

Lemma log2_2 : log2 2 = 1.
Proof. unfold log2. pose proof ln2_pos. field. lra. Qed.

Lemma log2_lt a b : 0 < a -> a < b -> log2 a < log2 b.
Proof.
  intros. apply Rmult_lt_compat_r; [apply Rinv_0_lt_compat, ln2_pos|now apply ln_increasing].
Qed.

Lemma log2_le a b : 0 < a -> a <= b -> log2 a <= log2 b.
Proof. intros Ha [Hlt| ->]; [now apply Rlt_le, log2_lt|lra]. Qed.

Lemma h_0 : h 0 = 0.
Proof. unfold h. lra. Qed.

(** h is strictly concave: it lies below its tangent at q. *)
Lemma h_below_tangent a q : 0 <= a -> 0 < q -> a <> q -> h a < - a * log2 q + (q - a) / ln 2.
Proof.
  intros Ha Hq Hne. pose proof (Rinv_0_lt_compat _ ln2_pos) as Hln.
  destruct Ha as [Ha| <-]; [|rewrite h_0; unfold Rdiv; nra].
  assert (Hratio : a * (q / a) = q) by (field; lra).
  assert (Hlt : ln (q / a) < q / a - 1).
  { apply ln_below_tangent; [now apply Rdiv_lt_0_compat|]. intros E. rewrite E in Hratio. lra. }
  assert (a * ln (q / a) < q - a) by nra.
  pose proof (log2_div q a Hq Ha) as E. unfold h. unfold log2 at 1 in E.
  replace (log2 q) with (ln (q / a) / ln 2 + log2 a) by lra. unfold Rdiv in *. nra.
Qed.

Lemma h_le_tangent a q : 0 <= a -> 0 < q -> h a <= - a * log2 q + (q - a) / ln 2.
Proof.
  intros Ha Hq. destruct (Req_dec a q) as [->|Hne]; [unfold h, Rdiv; lra|].
  now apply Rlt_le, h_below_tangent.
Qed.

Lemma h_ge_chord a b : 0 <= a <= b -> - a * log2 b <= h a.
Proof.
  intros [[Ha| <-] Hb]; unfold h; [|lra]. pose proof (log2_le a b Ha Hb). nra.
Qed.

Lemma h_nonneg a : 0 <= a <= 1 -> 0 <= h a.
Proof. intros Ha. pose proof (h_ge_chord a 1 Ha) as Hle. rewrite log2_1 in Hle. lra. Qed.

Lemma h_subadditive a b : 0 <= a -> 0 <= b -> h (a + b) <= h a + h b.
Proof.
  intros Ha Hb. pose proof (h_ge_chord a (a + b)). pose proof (h_ge_chord b (a + b)).
  unfold h at 1. lra.
Qed.

Lemma subadditive_sum {A} (F : R -> R) (l : list A) f :
  F 0 = 0 -> (forall a b, 0 <= a -> 0 <= b -> F (a + b) <= F a + F b) ->
  (forall a, In a l -> 0 <= f a) -> F (sum l f) <= sum l (fun a => F (f a)).
Proof.
  intros H0 Hsub. induction l as [|a l IH]; simpl; intros Hf; [lra|].
  eapply Rle_trans; [apply Hsub; auto using sum_nonneg|]. apply Rplus_le_compat_l. auto.
Qed.
