(** Theorem A with a lower constant. A cell of Algorithm 1 that is just above the threshold y pays
    a price, so that every large cell takes 7y/6 from its state, in mass and price together. *)

From Coq Require Import List Lra Reals.
From Coquelicot Require Import Rcomplements.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Proofs.Integrals Proofs.Thresholds.
Open Scope R_scope.

(** The mass of a small cell, or minus the price of a large one. *)
Definition net (y c : R) : R := if Rle_dec c y then c else Rmin 0 (c - 7 / 6 * y).

Definition net_mass (y : R) (l : atoms) (k i : nat) : R :=
  sum l (fun e => if state (fst e) k =? i then net y (snd e) else 0).

Lemma net_le_small y l k i : net_mass y l k i <= small_mass y l k i.
Proof. apply sum_le. intros e _. unfold net. destruct (_ =? _); by_cases. Qed.

(** Either all atoms of a state are small, or one takes 7y/6. *)
Lemma all_small_or_one_priced y l k i : 0 < y ->
  net_mass y l k i <= atoms_marginal l k i /\
  (small_mass y l k i = atoms_marginal l k i \/
   net_mass y l k i <= atoms_marginal l k i - 7 / 6 * y).
Proof.
  unfold net_mass, small_mass, atoms_marginal. intros Hy.
  induction l as [|e l IH]; simpl; [lra|]. unfold net at 1 3, small at 1, Rmin.
  destruct (_ =? _); repeat destruct Rle_dec; lra.
Qed.

Lemma priced_step ps l x y k : atoms_couple ps l -> coupling ps x -> 0 < y ->
  (k < length ps)%nat -> (forall i, small_mass y l k i <= y) ->
  sum l (fun e => net y (snd e)) <= sum (cells ps) (fun c => ceiling y (7 / 6 * y) (x c)).
Proof.
  intros Hl Hx Hy Hk Hsmall. apply Rle_trans with (sum (nth k ps nil) (ceiling y (7 / 6 * y))).
  - rewrite (sum_atoms_by_state ps l (net y) k), <- (sum_nth _ 0 (ceiling _ _)) by assumption.
    apply sum_le. intros i _. fold (mass ps k i) (net_mass y l k i). specialize (Hsmall i).
    pose proof (net_le_small y l k i). pose proof (all_small_or_one_priced y l k i Hy).
    rewrite <- (proj2 Hl) by assumption. by_cases.
  - apply subadditive_on_states; auto; [by_cases|]. intros. apply ceiling_subadditive; lra.
Qed.

Lemma net_integral c : 0 < c <= 1 ->
  integral (fun y => net y c) 0 1 (- c * ln c - (1 / 6 - ln (7 / 6)) * c).
Proof.
  intros Hc. unfold net.
  eapply (integral_join _ 0 (c / (7 / 6)) 1); [apply (integral_linear 0); by_cases|..].
  - eapply (integral_join _ _ c); [apply (integral_affine c (- 7 / 6)); by_cases| |easy].
    apply (integral_affine c 0); by_cases.
  - rewrite ln_1, (ln_div c) by lra. lra.
Qed.

Lemma priced_integral a : 0 < a <= 1 ->
  integral (fun y => ceiling y (7 / 6 * y) a) 0 1 (- a * ln a + (1 / 2 + ln (13 / 10)) * a).
Proof.
  intros Ha. eapply (integral_join _ 0 (6 / 13 * a) 1); [apply (integral_linear 1); by_cases|..].
  - eapply (integral_join _ _ (13 / 10 * (6 / 13 * a)));
      [apply (integral_affine a (- 7 / 6)); by_cases| |easy].
    eapply (integral_join _ _ a); [apply (integral_affine 0 (1 / 2)); by_cases| |easy].
    apply (integral_affine a 0); by_cases.
  - rewrite ln_1, (ln_mult (13 / 10)) by lra. lra.
Qed.

Lemma priced_decimals : (2 / 3 + ln (39 / 35)) / ln 2 <= 1.117916.
Proof.
  pose proof ln2_above. pose proof (ln_series (2 / 37)) as Hratio.
  replace ((1 + 2 / 37) / (1 - 2 / 37)) with (39 / 35) in Hratio by field.
  unfold series in Hratio. apply Rle_div_l; lra.
Qed.

Theorem greedy_constant_priced : forall ps, distributions ps ->
  entropy ps (output_1 ps) <= OPT ps + 2 / 3 * log2 (exp 1) + log2 (39 / 35) /\
  entropy ps (output_1 ps) <= OPT ps + 1.117916.
Proof.
  intros ps Hps. unfold log2. rewrite ln_exp. pose proof priced_decimals.
  enough (entropy ps (output_1 ps) <= OPT ps + (2 / 3 + ln (39 / 35)) / ln 2) by lra.
  replace (2 / 3 + ln (39 / 35)) with (1 / 2 + ln (13 / 10) + (1 / 6 - ln (7 / 6))).
  2: { replace (39 / 35) with (13 / 10 / (7 / 6)) by field. rewrite (ln_div (13 / 10)); lra. }
  pose proof (algorithm_1_runs 1 ps Hps) as Hrun.
  apply (integrated_step net (fun y => ceiling y (7 / 6 * y)));
    auto using net_integral, priced_integral; [by_cases|].
  intros x y Hx Hy. destruct (greedy_small_mass 1 ps y Hps Hy) as (k & Hk & Hsmall).
  apply (priced_step ps _ x y k); auto using run_couples.
Qed.
