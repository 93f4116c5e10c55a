(** An instance of each theorem of Statements.v, so that none is true for want of instances. *)

From Coq Require Import List Lia Lra Permutation QArith Reals Sorted.
From Mec Require Import Definitions Statements.
Import ListNotations.
Open Scope R_scope.

(** * The instances *)

Definition p := [4/5; 1/5].
Definition q := [2/5; 3/10; 3/10].
Definition two := [p; q].

(** No cell of the optimum of these three exhausts a state. *)
Definition three := [[1/2; 1/2]; [2/3; 1/3]; [3/4; 1/4]].

Ltac check_masses :=
  split; [discriminate|]; apply Forall_forall;
  repeat (apply Forall_cons; [split; [simpl; intros; lra|cbn; lra]|]); apply Forall_nil.

Lemma two_distributions : distributions two.
Proof. check_masses. Qed.

Lemma three_distributions : distributions three.
Proof. check_masses. Qed.

(** * Runs of both algorithms *)

Definition two_rational := [[4#5; 1#5]; [2#5; 3#10; 3#10]]%Q.

Example run_1 : rational_algorithm_1 two_rational =
  [([0; 0], 2#5); ([0; 1], 3#10); ([1; 2], 1#5); ([0; 2], 1#10)]%nat.
Proof. vm_compute. reflexivity. Qed.

Example run_2 : rational_algorithm_2 two_rational =
  [([0; 0], 2#5); ([1; 1], 1#5); ([0; 2], 3#10); ([0; 1], 1#10)]%nat.
Proof. vm_compute. reflexivity. Qed.

Example rationals_agree_example :
  algorithm_1 two =
    [([0; 0]%nat, 2/5); ([0; 1]%nat, 3/10); ([1; 2]%nat, 1/5); ([0; 2]%nat, 1/10)] /\
  algorithm_2 two =
    [([0; 0]%nat, 2/5); ([1; 1]%nat, 1/5); ([0; 2]%nat, 3/10); ([0; 1]%nat, 1/10)].
Proof.
  destruct (rationals_agree two_rational) as [E1 E2]. rewrite run_1 in E1. rewrite run_2 in E2.
  split; symmetry; [exact E1|exact E2].
Qed.

Example sorted_sorts_example :
  Permutation [1/5; 1/2; 3/10] (sorted [1/5; 1/2; 3/10]) /\
  StronglySorted Rge (sorted [1/5; 1/2; 3/10]) := sorted_sorts _.

Example optimum_is_attained_example := optimum_is_attained three three_distributions.
Example algorithm_1_couples_example := algorithm_1_couples three three_distributions.
Example algorithm_2_couples_example := algorithm_2_couples three three_distributions.

(** [run_1] takes exactly this many steps. *)
Example step_count_example : (length (algorithm_1 two) <= 4)%nat :=
  step_count two two_distributions.

(** * Local optimality *)

(** The matrix of [run_1], with the states of p and then those of q as columns. *)
Definition G (j k : nat) : R :=
  nth k (nth j [[1; 0; 1; 0; 0];
                [1; 0; 0; 1; 0];
                [0; 1; 0; 0; 1];
                [1; 0; 0; 0; 1]] []) 0.

Example lemma_3_example : forall y : nat -> R,
  (forall k, (k < 5)%nat -> sum (seq 0 4) (fun j => y j * G j k) = 0) ->
  forall j, (j < 4)%nat -> y j = 0.
Proof.
  apply lemma_3. intros j Hj. exists (nth j [2; 3; 1; 0] 0)%nat.
  destruct j as [|[|[|[|j]]]]; [..|lia]; (split; [simpl; lia|split; [reflexivity|]]);
    intros [|[|[|[|l]]]] Hl; reflexivity || lia.
Qed.

Example outputs_have_independent_rows_example :=
  outputs_have_independent_rows three three_distributions.
Example outputs_have_u_vectors_example := outputs_have_u_vectors three three_distributions.
Example theorem_1_example := theorem_1 three three_distributions.

Example local_minima_are_vertices_example : local_minimum three (output_2 three).
Proof.
  destruct (local_minima_are_vertices three (output_2 three) three_distributions)
    as (Hstrict & Hlocal & _); [apply algorithm_2_couples_example|].
  apply Hlocal, Hstrict, outputs_have_independent_rows_example.
Qed.

Example local_minima_meet_KKT_example : meets_KKT three (output_2 three) :=
  local_minima_meet_KKT _ _ three_distributions local_minima_are_vertices_example.

Example lemma_2_example :
  has_u_vectors three (output_2 three) /\ quasi_independent three (output_2 three).
Proof. apply lemma_2; [discriminate|exact local_minima_meet_KKT_example]. Qed.

Example slope_at_zero_is_infinite_example := slope_at_zero_is_infinite 1000.

Example product_is_no_local_minimum_example :
  exists ps x, distributions ps /\ meets_KKT ps x /\ ~ local_minimum ps x.
Proof. destruct product_is_no_local_minimum as (Hps & HKKT & _ & Hnot). eauto. Qed.

(** * A causal model, whose noise takes one value for each step of [run_1] *)

Definition noise := [2/5; 3/10; 1/5; 1/10].
Definition g (y e : nat) : nat := (nth e (nth y [[0; 0; 1; 0]; [0; 1; 2; 2]] []) 0)%nat.

Lemma model : causal_model two noise g.
Proof.
  split; [check_masses|]. intros [|[|y]] i Hy; [| |simpl in Hy; lia];
    destruct i as [|[|[|[|i]]]]; cbn; lra.
Qed.

Example lemma_1_example : OPT two <= H noise :=
  proj1 (lemma_1 two two_distributions) noise g model.

(** * Guarantees *)

Lemma two_halves : of_mass (1/2) [[1/4; 1/4]; [1/3; 1/6]].
Proof. check_masses. Qed.

Lemma three_halves : of_mass (1/2) [[1/4; 1/4]; [1/3; 1/6]; [1/4; 1/8; 1/8]].
Proof. check_masses. Qed.

Lemma half_positive : 0 < 1/2.
Proof. lra. Qed.

Example lemma_4_example := lemma_4 _ _ _ half_positive two_halves.
Example lemma_5_example := lemma_5 _ _ half_positive three_halves.
Example theorem_2_example := theorem_2 p q two_distributions.
Example theorem_2_sharp_example := theorem_2_sharp p q two_distributions.
Example theorem_3_example := theorem_3 three three_distributions.
Example theorem_3_sharp_example := theorem_3_sharp three three_distributions.
Example greedy_constant_example := greedy_constant three three_distributions.
Example greedy_constant_priced_example := greedy_constant_priced three three_distributions.
Example two_phase_constant_example := two_phase_constant three three_distributions.

(** * Lower bounds *)

Lemma held_below_two a : held_below two a =
  if Rle_dec a (1/5) then 0 else if Rle_dec a (3/10) then 1/5 else
  if Rle_dec a (2/5) then 3/5 else 1.
Proof.
  cbn. repeat (destruct Rlt_dec; try lra); unfold Rmax; repeat (destruct Rle_dec; try lra).
Qed.

Lemma pieces_of_two : major_profile_pieces two 1 noise.
Proof.
  repeat (apply cut_off; [lra| |intros b|];
    [rewrite held_below_two; repeat destruct Rle_dec; lra..|]).
  replace (_ - _) with 0 by lra. constructor.
Qed.

(** The major profile meets the causal model, so this is the optimum. *)
Example lower_bounds_example : OPT two = H [2/5; 3/10; 1/5; 1/10].
Proof.
  apply Rle_antisym; [exact lemma_1_example|].
  apply (lower_bounds two two_distributions), pieces_of_two.
Qed.

Example bound_order_example := bound_order two noise two_distributions pieces_of_two.

(** * Published guarantees *)

Example greedy_meet_pair_example := greedy_meet_pair p q two_distributions.
Example greedy_profile_pair_example := greedy_profile_pair p q two_distributions.
Example greedy_by_m_example := greedy_by_m three three_distributions.
Example pair_bounds_are_close_example :=
  pair_bounds_are_close p q noise two_distributions pieces_of_two.

Example gap_constant_example : gap_constant 3 = exp (exp (0 - 1) - 1) := eq_refl.

Example gap_constant_decimals_example : entropy three (output_1 three) <= OPT three + 0.766740.
Proof.
  apply (Rle_trans _ _ _ (proj2 greedy_by_m_example)), Rplus_le_compat_l, gap_constant_decimals.
Qed.

(** * Other orders *)

Example renyi_optimum_is_attained_example :=
  renyi_optimum_is_attained 0 three (Rle_refl 0) (not_eq_sym R1_neq_R0) three_distributions.

Example renyi_lower_bounds_example : renyi (1/2) noise <= renyi_OPT (1/2) two.
Proof. apply (renyi_lower_bounds (1/2) two); auto using two_distributions, pieces_of_two; lra. Qed.

Example greedy_renyi_example :
  renyi_entropy 2 three (output_1 three) <= renyi_OPT 2 three - log2 (2/3).
Proof.
  destruct (proj1 (greedy_renyi three three_distributions) 2) as [_ Hgap]; [lra..|].
  replace (2 - 2) with 0 in Hgap by lra. replace (1 - 2) with (- (1)) in Hgap by lra.
  rewrite Rpower_O, Rpower_Ropp, Rpower_1 in Hgap by lra.
  replace (_ / (2 * 2)) with (2/3) in Hgap by field.
  apply (Rle_trans _ _ _ Hgap). right. field.
Qed.

Example greedy_renyi_decimals_example :
  renyi_entropy 2 three (output_1 three) <= renyi_OPT 2 three + 0.584963.
Proof. apply greedy_renyi_decimals, three_distributions. Qed.
