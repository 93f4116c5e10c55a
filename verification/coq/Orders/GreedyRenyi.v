(** Algorithm 1 at any order. The threshold step of Theorem A does not mention entropy, so it is
    integrated here against the weight that gives sums of powers. *)

From Coq Require Import List Lra Reals.
From Coquelicot Require Import AutoDerive Derive Hierarchy RInt RInt_analysis.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Proofs.GreedyRuns Proofs.Integrals Proofs.Thresholds.
From Mec Require Import Orders.Renyi.
Import ListNotations.
Open Scope R_scope.

Lemma below_all_positive (l : list R) :
  exists low, 0 < low <= 1 /\ forall a, In a l -> 0 < a -> low <= a / 2.
Proof.
  induction l as [|b l (low & Hlow & Hl)]; [exists 1; split; [lra|easy]|].
  destruct (Rlt_dec 0 b), (Rlt_dec (b / 2) low); [exists (b / 2)|exists low..];
    (split; [lra|]); intros a [<-|Ha] Hpos; try specialize (Hl a Ha Hpos); lra.
Qed.

Section Order.
  Variable order : R.
  Hypothesis Horder : 0 < order.

  Definition greedy_factor : R :=
    (1 + order + Rpower 2 (2 - order) - 2 * Rpower (3 / 2) (1 - order)) / (2 * order).

  Lemma greedy_factor_pos : 0 < greedy_factor.
  Proof.
    apply Rdiv_lt_0_compat; [|lra]. destruct (Rle_lt_dec order 1).
    - pose proof (Rle_Rpower 2 1 (2 - order)). pose proof (Rle_Rpower (3 / 2) (1 - order) 1).
      rewrite Rpower_1 in *; lra.
    - pose proof (Rpower_pos 2 (2 - order)). pose proof (Rle_Rpower (3 / 2) (1 - order) 0).
      rewrite Rpower_O in *; lra.
  Qed.

  (** * The integrals. They start above 0, where the weight has a pole. *)

  Let weight (y : R) : R := (1 - order) ^ 2 * Rpower y order / (y * y).
  Let weighted (f : R -> R) (l r v : R) : Prop := is_RInt (fun y => f y * weight y) l r v.
  Let primitive (b s y : R) : R := (1 - order) * (s * (1 - order) / order - b / y) * Rpower y order.

  Lemma weighted_affine b s f l r : 0 < l <= r -> (forall y, l < y < r -> f y = b + s * y) ->
    weighted f l r (primitive b s r - primitive b s l).
  Proof.
    intros Hl Hf. apply (is_RInt_ext (fun y => (b + s * y) * weight y)).
    { rewrite Rmin_left, Rmax_right by lra. now intros y ->%Hf. }
    apply (is_RInt_derive (primitive b s)); rewrite Rmin_left, Rmax_right by lra; intros y Hy.
    - unfold primitive, weight, Rpower. auto_derive; [repeat split; lra|field; lra].
    - apply (ex_derive_continuous (fun y => (b + s * y) * weight y)).
      unfold weight, Rpower. auto_derive. repeat split; nra.
  Qed.

  Lemma weighted_join f l m r u v : weighted f l m u -> weighted f m r v -> weighted f l r (u + v).
  Proof. apply (is_RInt_Chasles (fun y => f y * weight y)). Qed.

  Lemma Rpower_of_1 : Rpower 1 order = 1.
  Proof. unfold Rpower. now rewrite ln_1, Rmult_0_r, exp_0. Qed.

  Lemma Rpower_div a b : 0 < a -> 0 < b -> Rpower (a / b) order = Rpower a order / Rpower b order.
  Proof.
    intros Ha Hb. unfold Rpower, Rdiv. rewrite <- exp_Ropp, <- exp_plus.
    rewrite ln_mult, ln_Rinv by auto using Rinv_0_lt_compat. f_equal. lra.
  Qed.

  Variable low : R.
  Hypothesis Hlow : 0 < low <= 1.

  Lemma weighted_zero f : (forall y, 0 < y -> f y = 0) -> weighted f low 1 0.
  Proof.
    intros Hf. replace 0 with (primitive 0 0 1 - primitive 0 0 low) by (unfold primitive; lra).
    apply weighted_affine; [assumption|]. intros y Hy. rewrite Hf; lra.
  Qed.

  Lemma weighted_sum {A} (l : list A) (f : A -> R -> R) v :
    (forall a, In a l -> weighted (f a) low 1 (v a)) ->
    weighted (fun y => sum l (fun a => f a y)) low 1 (sum l v).
  Proof.
    induction l as [|a l IH]; intros Hf; [now apply weighted_zero|].
    apply (is_RInt_ext (fun y => f a y * weight y + sum l (fun a => f a y) * weight y)).
    - intros y _. symmetry. apply Rmult_plus_distr_r.
    - specialize (IH (fun b Hb => Hf b (in_cons _ _ _ Hb))).
      exact (is_RInt_plus _ _ _ _ _ _ (Hf a (in_eq _ _)) IH).
  Qed.

  Lemma weighted_le f g u v : weighted f low 1 u -> weighted g low 1 v ->
    (forall y, 0 < y -> f y <= g y) -> u <= v.
  Proof.
    intros Hf Hg Hle. apply (is_RInt_le _ _ low 1 u v (proj2 Hlow) Hf Hg). intros y Hy.
    apply Rmult_le_compat_r; [|apply Hle; lra].
    apply Rmult_le_pos; [|left; apply Rinv_0_lt_compat; nra].
    apply Rmult_le_pos; [apply pow2_ge_0|left; apply Rpower_pos].
  Qed.

  Lemma small_weighted a : low <= a <= 1 ->
    weighted (fun y => small y a) low 1 (power_cost order a - (1 - order) * a).
  Proof.
    intros Ha. evar (v : R). replace (_ - _) with v; subst v.
    - apply (weighted_join _ _ a); [apply (weighted_affine 0 0)|apply (weighted_affine a 0)];
        by_cases.
    - unfold primitive, power_cost. rewrite raised_positive, Rpower_of_1 by lra. field. lra.
  Qed.

  (** What the range below [low] would add to each positive cell. *)
  Let missed (a : R) : R := if Rlt_dec 0 a then primitive 0 1 low else 0.

  Lemma ceiling_weighted a : low <= a / 2 -> a <= 1 -> weighted (fun y => ceiling y y a) low 1
    (greedy_factor * power_cost order a - (1 - order) * a - missed a).
  Proof.
    intros Hhalf Ha. evar (v : R). replace (_ - missed a) with v; subst v.
    - apply (weighted_join _ _ (a / 2)); [apply (weighted_affine 0 1); by_cases|].
      apply (weighted_join _ _ (a / (3 / 2))); [apply (weighted_affine a (-1)); by_cases|].
      apply (weighted_join _ _ a); [apply (weighted_affine 0 (1 / 2))|apply (weighted_affine a 0)];
        by_cases.
    - unfold missed. destruct Rlt_dec; [|lra]. unfold primitive, power_cost, greedy_factor.
      rewrite raised_positive, Rpower_of_1, !(Rpower_div a) by lra.
      replace (2 - order) with (1 + 1 + - order) by lra.
      change (Rpower (3 / 2) (1 - order)) with (Rpower (3 / 2) (1 + - order)).
      rewrite !Rpower_plus, !Rpower_Ropp, !Rpower_1 by lra.
      pose proof (Rpower_pos 2 order). pose proof (Rpower_pos (3 / 2) order). field. lra.
  Qed.

  Lemma integrated_powers (ms xs : list R) :
    (forall a, In a ms -> low <= a <= 1) ->
    (forall a, In a xs -> a = 0 \/ low <= a / 2 /\ a <= 1) ->
    total ms = total xs -> (forall y, 0 < y -> sum ms (small y) <= sum xs (ceiling y y)) ->
    sum ms (power_cost order) <= greedy_factor * sum xs (power_cost order).
  Proof.
    intros Hms Hxs Htotal Hstep.
    assert (Hmissed : 0 <= sum xs missed).
    { apply sum_nonneg. intros a _. unfold missed. destruct Rlt_dec; [|lra].
      replace (primitive 0 1 low) with ((1 - order) ^ 2 * (Rpower low order / order))
        by (unfold primitive; field; lra).
      apply Rmult_le_pos; [apply pow2_ge_0|left; auto using Rdiv_lt_0_compat, Rpower_pos]. }
    enough (sum ms (fun a => power_cost order a - (1 - order) * a) <=
      sum xs (fun a => greedy_factor * power_cost order a - (1 - order) * a - missed a)) as Hle.
    { rewrite !sum_minus, !(sum_scale _ (1 - order) (fun a => a)) in Hle.
      unfold total in Htotal. rewrite (sum_scale _ greedy_factor), Htotal in Hle. lra. }
    revert Hstep. apply weighted_le.
    - apply (weighted_sum ms (fun a y => small y a)). auto using small_weighted.
    - apply (weighted_sum xs (fun a y => ceiling y y a)).
      intros a [->|[]]%Hxs; [|now apply ceiling_weighted].
      replace (_ - missed 0) with 0; [apply weighted_zero; by_cases|].
      unfold missed, power_cost. rewrite raised_empty by lra. destruct Rlt_dec; lra.
  Qed.
End Order.

Lemma sum_over_output ps F : distributions ps -> F 0 = 0 ->
  sum (map (output_1 ps) (cells ps)) F = sum (map snd (algorithm_1 ps)) F.
Proof.
  intros (_ & Hdistinct & Hatoms)%algorithm_1_couples HF. rewrite sum_map.
  apply sum_tensor_of; [assumption..|]. now intros [c a] [Hc _]%Hatoms.
Qed.

Lemma greedy_powers order ps x : 0 < order -> distributions ps -> coupling ps x ->
  sum (map snd (algorithm_1 ps)) (power_cost order) <=
  greedy_factor order * sum (map x (cells ps)) (power_cost order).
Proof.
  intros Horder Hps Hx. destruct (algorithm_1_couples ps Hps) as (_ & _ & Hatoms).
  destruct (greedy_run_masses _ _ _ (algorithm_1_is_greedy 1 ps Hps)) as [Hpos Htotal].
  destruct (below_all_positive (map snd (algorithm_1 ps) ++ map x (cells ps)))
    as (low & Hlow & Hall).
  apply (integrated_powers order Horder low Hlow).
  - intros a Ha. pose proof (term_le_sum _ (fun a => a) a Hpos Ha). unfold total in Htotal.
    specialize (Hall a (in_or_app _ _ _ (or_introl Ha))).
    apply in_map_iff in Ha as ([c b] & <- & [_ Hb]%Hatoms). cbn [snd] in *. lra.
  - intros a Ha. specialize (Hall a (in_or_app _ _ _ (or_intror Ha))).
    apply in_map_iff in Ha as (c & <- & Hc).
    pose proof (proj1 Hx c Hc). pose proof (cell_le_total 1 ps x c Hps Hx Hc). lra.
  - rewrite Htotal. unfold total. rewrite sum_map. symmetry. now apply coupling_total.
  - intros y Hy. destruct (greedy_small_mass 1 ps y Hps Hy) as (k & Hk & Hsmall). rewrite !sum_map.
    apply (threshold_step ps _ x y y k); try (assumption || lra).
    now apply run_couples, (algorithm_1_runs 1).
Qed.

Theorem greedy_at_order order ps : 0 < order -> distributions ps ->
  renyi_entropy order ps (output_1 ps) <=
  renyi_OPT order ps + log2 (greedy_factor order) / (1 - order).
Proof.
  intros Horder Hps. pose proof (greedy_factor_pos order Horder) as Hfactor.
  destruct (renyi_optimum_is_attained order ps (Rlt_le _ _ Horder) Hps) as (x & Hx & _ & <- & _).
  pose proof (greedy_powers order ps x Horder Hps Hx) as Hle.
  rewrite <- sum_over_output, !sum_power_cost in Hle
    by (assumption || unfold power_cost; rewrite raised_empty; lra).
  pose proof (power_sum_pos order _ (cells_have_mass ps Hps x Hx)) as Hsum.
  unfold renyi_entropy, renyi. rewrite <- Rdiv_plus_distr, <- log2_mult by assumption.
  apply log_of_sum_le; [|now apply Rmult_lt_0_compat|unfold power_sum in Hle; lra].
  now apply power_sum_pos, cells_have_mass, algorithm_1_couples.
Qed.

(** The first cell empties the largest state of some marginal, and no cell can exceed that. *)
Theorem greedy_has_the_largest_cell ps x c : distributions ps -> coupling ps x -> In c (cells ps) ->
  x c <= maximum (map (output_1 ps) (cells ps)).
Proof.
  intros Hps Hx Hc. destruct (algorithm_1_couples ps Hps) as (_ & Hdistinct & _).
  pose proof (algorithm_1_is_greedy 1 ps Hps) as Hrun. unfold output_1.
  destruct (greedy_run_masses _ _ _ Hrun) as [_ Htotal].
  destruct Hrun as [|first k later _ Hfirst _ Hk _ Hlargest _]; [cbn in Htotal; lra|].
  apply (Rle_trans _ _ _ (cell_le_state ps x c k Hx Hc Hk)), (Rle_trans _ _ _ (Hlargest _)).
  apply maximum_ge, in_map_iff. exists first. auto using tensor_of_present, in_eq.
Qed.

Theorem greedy_renyi ps : distributions ps ->
  (forall a, 0 < a -> a <> 1 -> 0 < greedy_factor a /\
     renyi_entropy a ps (output_1 ps) <= renyi_OPT a ps + log2 (greedy_factor a) / (1 - a)) /\
  entropy ps (output_1 ps) <= OPT ps + log2 (exp 1) / 2 + log2 (4 / 3) /\
  (forall x c, coupling ps x -> In c (cells ps) -> x c <= maximum (map (output_1 ps) (cells ps))).
Proof.
  intros Hps. repeat split; auto using greedy_factor_pos, greedy_at_order.
  - now apply greedy_constant.
  - auto using greedy_has_the_largest_cell.
Qed.
