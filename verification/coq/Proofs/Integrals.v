(** The integrals behind Theorems A and B, in nats, and the decimal values of their constants. *)

From Coq Require Import List Lra Reals.
From Coquelicot Require Import AutoDerive Derive Hierarchy Rcomplements RInt RInt_analysis.
From Mec Require Import Definitions.
Open Scope R_scope.

(** The integral of f(y) dy / y from l to r is v. *)
Definition integral (f : R -> R) (l r v : R) : Prop := is_RInt (fun y => f y / y) l r v.

Lemma integral_le f g u v : integral f 0 1 u -> integral g 0 1 v ->
  (forall y, 0 < y -> f y <= g y) -> u <= v.
Proof.
  intros Hf Hg Hle. apply (is_RInt_le _ _ 0 1 u v Rle_0_1 Hf Hg). intros y [Hy _].
  apply Rmult_le_compat_r; auto using Rlt_le, Rinv_0_lt_compat.
Qed.

Lemma integral_join f l m r u v w : integral f l m u -> integral f m r v -> w = u + v ->
  integral f l r w.
Proof. intros Hu Hv ->. exact (is_RInt_Chasles _ _ _ _ _ _ Hu Hv). Qed.

Lemma integral_linear s f r : 0 <= r -> (forall y, 0 < y < r -> f y = s * y) ->
  integral f 0 r (r * s).
Proof.
  intros Hr Hf. apply (is_RInt_ext (fun _ => s)).
  - rewrite Rmin_left, Rmax_right by assumption. intros y Hy. rewrite Hf by assumption.
    simpl. field. lra.
  - rewrite <- (Rminus_0_r r) at 2. exact (is_RInt_const 0 r s).
Qed.

Lemma integral_affine b s f l r : 0 < l <= r -> (forall y, l < y < r -> f y = b + s * y) ->
  integral f l r (b * (ln r - ln l) + s * (r - l)).
Proof.
  intros Hl Hf. apply (is_RInt_ext (fun y => b / y + s)).
  { rewrite Rmin_left, Rmax_right by lra. intros y Hy. rewrite Hf by assumption.
    simpl. field. lra. }
  replace (_ + _) with ((b * ln r + s * r) - (b * ln l + s * l)) by ring.
  apply (is_RInt_derive (fun y => b * ln y + s * y)); rewrite Rmin_left, Rmax_right by lra;
    intros y Hy.
  - auto_derive; [lra|field; lra].
  - apply (ex_derive_continuous (fun y => b / y + s)). auto_derive. lra.
Qed.

Lemma integral_ext f g v : (forall y, f y = g y) -> integral f 0 1 v -> integral g 0 1 v.
Proof.
  unfold integral. intros E Hf. apply (is_RInt_ext (fun y => f y / y)); [|exact Hf].
  intros y _. now rewrite E.
Qed.

Lemma integral_plus f g u v : integral f 0 1 u -> integral g 0 1 v ->
  integral (fun y => f y + g y) 0 1 (u + v).
Proof.
  unfold integral. intros Hf Hg. apply (is_RInt_ext (fun y => f y / y + g y / y)).
  - intros y _. symmetry. apply Rdiv_plus_distr.
  - exact (is_RInt_plus _ _ _ _ _ _ Hf Hg).
Qed.

Lemma integral_sum {A} (l : list A) (f : A -> R -> R) v :
  (forall a, In a l -> integral (f a) 0 1 (v a)) ->
  integral (fun y => sum l (fun a => f a y)) 0 1 (sum l v).
Proof.
  induction l as [|a l IH]; simpl; intros Hf.
  - pose proof (integral_linear 0 (fun _ => 0) 1) as Hzero. rewrite Rmult_0_r in Hzero.
    apply Hzero; intros; lra.
  - apply integral_plus; auto.
Qed.

(** What a cell of mass a has in cells of at most y. *)
Definition small (y a : R) : R := if Rle_dec a y then a else 0.

(** F_y, the most that a state of mass a has in cells of at most y, if no state has above z. *)
Definition ceiling (z y a : R) : R := if Rle_dec a z then a else Rmin z (Rmax (z / 2) (a - y)).

Ltac by_cases := unfold small, ceiling, Rmin, Rmax; intros; repeat destruct Rle_dec; lra.

Lemma small_integral a : 0 < a <= 1 -> integral (fun y => small y a) 0 1 (- a * ln a).
Proof.
  intros Ha. eapply (integral_join _ 0 a 1).
  - apply (integral_linear 0); by_cases.
  - apply (integral_affine a 0); by_cases.
  - rewrite ln_1. lra.
Qed.

Lemma greedy_integral a : 0 < a <= 1 ->
  integral (fun y => ceiling (1 * y) y a) 0 1 (- a * ln a + (1 / 2 + ln (4 / 3)) * a).
Proof.
  intros Ha. eapply (integral_join _ 0 (a / 2) 1); [apply (integral_linear 1); by_cases|..].
  - eapply (integral_join _ _ (4 / 3 * (a / 2))); [apply (integral_affine a (-1)); by_cases| |easy].
    eapply (integral_join _ _ a); [apply (integral_affine 0 (1 / 2)); by_cases| |easy].
    apply (integral_affine a 0); by_cases.
  - rewrite ln_1, (ln_mult (4 / 3)) by lra. lra.
Qed.

Lemma two_phase_integral a : 0 < a <= 1 ->
  integral (fun y => ceiling (2 * y) y a) 0 1 (- a * ln a + (1 / 2 + ln 3) * a).
Proof.
  intros Ha. eapply (integral_join _ 0 (a / 3) 1); [apply (integral_linear 2); by_cases|..].
  - eapply (integral_join _ _ (a / 2)); [apply (integral_affine a (-1)); by_cases| |easy].
    apply (integral_affine a 0); by_cases.
  - rewrite ln_1, (ln_div a 3) by lra. lra.
Qed.

(** * The constants in decimals *)

Definition series (t : R) : R := 2 * (t + t^3 / 3 + t^5 / 5 + t^7 / 7 + t^9 / 9 + t^11 / 11).

(** The error has the derivative 2 t^12 / (1 - t^2). *)
Lemma ln_series t : 0 < t <= 1 / 2 -> series t <= ln ((1 + t) / (1 - t)) <= series t + 3 * t^12 * t.
Proof.
  intros Ht. rewrite ln_div by lra.
  destruct (MVT_cor2 (fun s => ln (1 + s) - ln (1 - s) - series s)
                     (fun s => 2 / (1 - s * s) * s^12) 0 t) as (s & Hmean & Hs); [lra| |].
  { intros s Hs. apply is_derive_Reals. unfold series. auto_derive; [lra|]. field. nra. }
  rewrite Rplus_0_r, !Rminus_0_r, ln_1 in Hmean. unfold series at 2 in Hmean.
  assert (Hfactor : 0 <= 2 / (1 - s * s) <= 3).
  { split; [apply Rdiv_le_0_compat|apply Rle_div_l]; nra. }
  enough (0 <= 2 / (1 - s * s) * s^12 * t <= 3 * t^12 * t) by lra.
  assert (0 <= s^12 <= t^12) by (split; [apply pow_le|apply pow_incr]; lra). split.
  - apply Rmult_le_pos; [apply Rmult_le_pos|]; lra.
  - apply Rmult_le_compat_r; [|apply Rmult_le_compat]; lra.
Qed.

(** The series at 1/3 is too coarse for eight decimals, so 2 is written as (4/3)^2 (9/8). *)
Lemma ln2_above : 0.69314718 <= ln 2.
Proof.
  pose proof (ln_series (1 / 7)) as Hthirds. pose proof (ln_series (1 / 17)) as Heighths.
  replace 2 with (4 / 3 * (4 / 3) * (9 / 8)) by lra.
  replace ((1 + 1 / 7) / (1 - 1 / 7)) with (4 / 3) in Hthirds by field.
  replace ((1 + 1 / 17) / (1 - 1 / 17)) with (9 / 8) in Heighths by field.
  rewrite (ln_mult _ (9 / 8)), (ln_mult (4 / 3)) by lra. unfold series in *. lra.
Qed.

Lemma decimal_constants :
  (1 / 2 + ln (4 / 3)) / ln 2 <= 1.136386 /\ (1 / 2 + ln 3) / ln 2 <= 2.306311.
Proof.
  pose proof (ln_series (1 / 3)) as Htwo. pose proof (ln_series (1 / 7)) as Hthirds.
  replace ((1 + 1 / 3) / (1 - 1 / 3)) with 2 in Htwo by field.
  replace ((1 + 1 / 7) / (1 - 1 / 7)) with (4 / 3) in Hthirds by field.
  assert (ln (4 / 3) = ln 2 + ln 2 - ln 3) by (rewrite <- ln_mult, <- ln_div; try f_equal; lra).
  unfold series in *. split; apply Rle_div_l; lra.
Qed.
