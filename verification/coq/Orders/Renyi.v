(** Rényi's entropy rises with the sum of a concave function. So its optimum is attained, and at
    a vertex. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Optimum Orders.Concavity.
Import ListNotations.
Open Scope R_scope.

(** * Powers *)

Lemma raised_positive a order : 0 < a -> raised a order = Rpower a order.
Proof. unfold raised. now destruct Rlt_dec. Qed.

Lemma raised_empty a order : a <= 0 -> raised a order = 0.
Proof. unfold raised. destruct Rlt_dec; lra. Qed.

Lemma Rpower_pos a order : 0 < Rpower a order.
Proof. apply exp_pos. Qed.

Lemma raised_nonneg a order : 0 <= raised a order.
Proof. unfold raised. destruct Rlt_dec; [left; apply Rpower_pos|lra]. Qed.

Lemma raised_once_more a order : raised a order = a * raised a (order - 1).
Proof.
  unfold raised. destruct Rlt_dec as [Ha|]; [|lra].
  rewrite <- (Rpower_1 a Ha) at 2. rewrite <- Rpower_plus. f_equal. lra.
Qed.

Lemma raised_whole a n : 0 < a -> raised a (INR n) = a ^ n.
Proof. intros Ha. now rewrite raised_positive, Rpower_pow. Qed.

Lemma exp_above_tangent u v : exp v * (1 + (u - v)) <= exp u.
Proof.
  replace u with (v + (u - v)) at 2 by lra. rewrite exp_plus.
  apply Rmult_le_compat_l; [left; apply exp_pos|apply exp_ineq1_le].
Qed.

(** Bernoulli's inequality, at the point [exp u]. It turns round at order 1. *)
Lemma bernoulli order u : 0 <= order ->
  (1 - order) * (exp (order * u) - 1 - order * (exp u - 1)) <= 0.
Proof.
  intros Horder. destruct (Rle_lt_dec order 1).
  - pose proof (exp_above_tangent u (order * u)). pose proof (exp_above_tangent 0 (order * u)).
    rewrite exp_0 in *. enough (exp (order * u) <= order * exp u + (1 - order) * 1); nra.
  - pose proof (exp_above_tangent (order * u) u). pose proof (exp_above_tangent 0 u).
    rewrite exp_0 in *. enough (1 + order * (exp u - 1) <= exp (order * u)); nra.
Qed.

(** * The concave function *)

Definition power_sum (order : R) (p : list R) : R := sum p (fun a => raised a order).

(** The factor gives the sign that makes it concave. *)
Definition power_cost (order a : R) : R := (1 - order) * raised a order.
Definition power_slope (order q : R) : R := (1 - order) * order * raised q (order - 1).

Lemma power_cost_concave order : 0 <= order -> concave (power_cost order) (power_slope order).
Proof.
  intros Horder. unfold power_cost, power_slope. split; [rewrite raised_empty; lra|].
  intros a q Ha Hq. pose proof (raised_nonneg q order) as Hpower.
  replace (raised q (order - 1)) with (raised q order / q)
    by (rewrite (raised_once_more q order); field; lra).
  enough ((1 - order) * (raised a order - raised q order * (1 + order * (a / q - 1))) <= 0).
  { replace a with (a / q * q) at 2 by (field; lra).
    replace (_ + _) with ((1 - order) * (raised q order * (1 + order * (a / q - 1))))
      by (field; lra). lra. }
  destruct Ha as [Ha| <-].
  - assert (Hratio : 0 < a / q) by now apply Rdiv_lt_0_compat.
    pose proof (bernoulli order (ln (a / q)) Horder) as Hle. rewrite exp_ln in Hle by assumption.
    replace (raised a order) with (raised q order * Rpower (a / q) order); [unfold Rpower; nra|].
    rewrite !raised_positive, Rpower_mult_distr by assumption. f_equal. field. lra.
  - rewrite (raised_empty 0) by lra. pose proof (Rle_0_sqr (1 - order)).
    unfold Rsqr, Rdiv in *. nra.
Qed.

Lemma sum_power_cost order p : sum p (power_cost order) = (1 - order) * power_sum order p.
Proof. apply sum_scale. Qed.

Lemma power_sum_pos order p : 0 < total p -> 0 < power_sum order p.
Proof.
  unfold total, power_sum. induction p as [|a p IH]; [easy|]. rewrite !sum_cons. intros Htotal.
  destruct (Rlt_le_dec 0 a) as [Ha|Ha]; [|rewrite raised_empty; lra].
  apply Rplus_lt_le_0_compat; [rewrite raised_positive by assumption; apply Rpower_pos|].
  apply sum_nonneg. intros. apply raised_nonneg.
Qed.

Lemma log_of_sum_le order S S' : 0 < S -> 0 < S' -> (1 - order) * S <= (1 - order) * S' ->
  log2 S / (1 - order) <= log2 S' / (1 - order).
Proof.
  intros HS HS' Hle. unfold Rdiv. destruct (Rtotal_order order 1) as [Hlow|[->|Hhigh]].
  - apply Rmult_le_compat_r; [left; apply Rinv_0_lt_compat; lra|apply log2_le; nra].
  - replace (1 - 1) with 0 by lra. rewrite Rinv_0. lra.
  - assert (/ (1 - order) < 0) by (apply Rinv_lt_0_compat; lra).
    assert (log2 S' <= log2 S) by (apply log2_le; nra). nra.
Qed.

Lemma renyi_le order p q : 0 < total p -> 0 < total q ->
  sum p (power_cost order) <= sum q (power_cost order) -> renyi order p <= renyi order q.
Proof. rewrite !sum_power_cost. intros. apply log_of_sum_le; try apply power_sum_pos; easy. Qed.

(** * The optimum *)

Section Optimum.
  Variables (order : R) (ps : marginals).
  Hypotheses (Horder : 0 <= order) (Hps : distributions ps).

  Lemma cells_have_mass x : coupling ps x -> 0 < total (map x (cells ps)).
  Proof.
    intros Hx%(coupling_total 1 ps x Hps). unfold total. rewrite sum_map.
    exact (Rlt_le_trans _ _ _ Rlt_0_1 (Req_le_sym _ _ Hx)).
  Qed.

  Lemma renyi_le_entropy p x : 0 < total p -> coupling ps x ->
    sum p (power_cost order) <= sum (cells ps) (fun c => power_cost order (x c)) ->
    renyi order p <= renyi_entropy order ps x.
  Proof. intros Hp Hx Hle. now apply renyi_le; [|apply cells_have_mass|rewrite sum_map]. Qed.

  Theorem renyi_optimum_is_attained : exists x, coupling ps x /\ independent_rows ps x /\
    renyi_entropy order ps x = renyi_OPT order ps /\
    forall y, coupling ps y -> renyi_entropy order ps x <= renyi_entropy order ps y.
  Proof.
    destruct (least_at_a_vertex (power_cost_concave order Horder) ps Hps)
      as (x & Hx & Hrows & Hcheapest).
    assert (Hleast : forall y, coupling ps y ->
      renyi_entropy order ps x <= renyi_entropy order ps y).
    { intros y Hy. apply renyi_le_entropy; rewrite ?sum_map; auto using cells_have_mass. }
    exists x. do 2 (split; [assumption|]). split; [|assumption]. unfold renyi_OPT.
    rewrite (Lub.is_glb_Rbar_unique _ (Rbar.Finite (renyi_entropy order ps x))); [reflexivity|].
    split; [intros e (y & Hy & ->); now apply Hleast|]. intros b Hb. apply Hb. now exists x.
  Qed.

  Theorem renyi_OPT_le_entropy x : coupling ps x -> renyi_OPT order ps <= renyi_entropy order ps x.
  Proof. destruct renyi_optimum_is_attained as (z & _ & _ & <- & Hleast). apply Hleast. Qed.

  Theorem le_renyi_OPT floor :
    (forall x, coupling ps x -> independent_rows ps x -> floor <= renyi_entropy order ps x) ->
    floor <= renyi_OPT order ps.
  Proof. destruct renyi_optimum_is_attained as (z & Hz & Hrows & <- & _). auto. Qed.

  (** Masses whose sum of powers no vertex beats give a floor. *)
  Theorem renyi_le_OPT p : 0 < total p ->
    (forall x, coupling ps x -> independent_rows ps x ->
       sum p (power_cost order) <= sum (cells ps) (fun c => power_cost order (x c))) ->
    renyi order p <= renyi_OPT order ps.
  Proof. intros Hp Hle. apply le_renyi_OPT. auto using renyi_le_entropy. Qed.
End Optimum.
