(** The theorems, in the terms of Definitions.v. No proof file is imported, so none can change
    what a name means here. Examples.v meets the hypotheses of each. *)

From Coq Require Import List Permutation QArith Qreals Reals Sorted.
From Mec Require Import Definitions.
From Mec.Proofs Require Algorithms Optimum Local Models Guarantees Thresholds Prices Bounds.
From Mec.Proofs Require BoundOrder GreedyMeet GreedyProfile PairBounds.
From Mec.Orders Require Renyi RenyiBounds GreedyRenyi GapDecimals.
Import ListNotations.
Open Scope R_scope.

(** * The definitions mean what they should *)

Theorem optimum_is_attained : forall ps, distributions ps ->
  exists x, optimal ps x /\ entropy ps x = OPT ps.
Proof. exact Optimum.optimum_is_attained. Qed.

Theorem sorted_sorts : forall p, Permutation p (sorted p) /\ StronglySorted Rge (sorted p).
Proof. exact Algorithms.sorted_sorts. Qed.

Theorem rationals_agree : forall qs,
  let as_reals := map (fun '(c, q) => (c, Q2R q)) in
  as_reals (rational_algorithm_1 qs) = algorithm_1 (map (map Q2R) qs) /\
  as_reals (rational_algorithm_2 qs) = algorithm_2 (map (map Q2R) qs).
Proof. exact Algorithms.rationals_agree. Qed.

(** * Both algorithms return couplings. Each step fills a new cell. *)

Theorem algorithm_1_couples : forall ps, distributions ps ->
  coupling ps (output_1 ps) /\ NoDup (map fst (algorithm_1 ps)) /\
  forall c a, In (c, a) (algorithm_1 ps) -> In c (cells ps) /\ 0 < a.
Proof. exact Algorithms.algorithm_1_couples. Qed.

Theorem algorithm_2_couples : forall ps, distributions ps ->
  coupling ps (output_2 ps) /\ NoDup (map fst (algorithm_2 ps)) /\
  forall c a, In (c, a) (algorithm_2 ps) -> In c (cells ps) /\ 0 < a.
Proof. exact Algorithms.algorithm_2_couples. Qed.

Theorem step_count : forall ps, distributions ps ->
  (length (algorithm_1 ps) <= length (concat ps) - length ps + 1)%nat.
Proof. exact Algorithms.step_count. Qed.

(** * Local optimality *)

(** G is any real matrix, with [r] rows. *)
Theorem lemma_3 : forall (r n : nat) (G : nat -> nat -> R),
  (forall j, (j < r)%nat ->
     exists k, (k < n)%nat /\ G j k = 1 /\ forall l, (j < l < r)%nat -> G l k = 0) ->
  forall y : nat -> R,
    (forall k, (k < n)%nat -> sum (seq 0 r) (fun j => y j * G j k) = 0) ->
    forall j, (j < r)%nat -> y j = 0.
Proof. exact Local.lemma_3. Qed.

Theorem outputs_have_independent_rows : forall ps, distributions ps ->
  independent_rows ps (output_1 ps) /\ independent_rows ps (output_2 ps).
Proof. exact Local.outputs_have_independent_rows. Qed.

Theorem outputs_have_u_vectors : forall ps, distributions ps ->
  has_u_vectors ps (output_1 ps) /\ has_u_vectors ps (output_2 ps).
Proof. exact Local.outputs_have_u_vectors. Qed.

Theorem local_minima_are_vertices : forall ps x, distributions ps -> coupling ps x ->
  (independent_rows ps x -> strict_local_minimum ps x) /\
  (strict_local_minimum ps x -> local_minimum ps x) /\
  (local_minimum ps x -> independent_rows ps x).
Proof. exact Local.local_minima_are_vertices. Qed.

Theorem theorem_1 : forall ps, distributions ps ->
  local_minimum ps (output_1 ps) /\ strict_local_minimum ps (output_1 ps).
Proof. exact Local.theorem_1. Qed.

(** * Lemma 2, and what it does not give *)

Theorem lemma_2 : forall ps x, ps <> [] ->
  meets_KKT ps x -> has_u_vectors ps x /\ quasi_independent ps x.
Proof. exact Local.lemma_2. Qed.

Theorem local_minima_meet_KKT : forall ps x, distributions ps ->
  local_minimum ps x -> meets_KKT ps x.
Proof. exact Local.local_minima_meet_KKT. Qed.

(** So no finite multiplier can make the gradient vanish at an empty cell. *)
Theorem slope_at_zero_is_infinite : forall slope,
  exists r, 0 < r /\ forall a, 0 < a < r -> slope * a < h a.
Proof. exact Local.slope_at_zero_is_infinite. Qed.

Theorem product_is_no_local_minimum :
  let ps := [[1/2; 1/2]; [1/2; 1/2]] in
  let x := outer_product 1 ps in
  distributions ps /\ meets_KKT ps x /\ quasi_independent ps x /\ ~ local_minimum ps x.
Proof. exact Local.product_is_no_local_minimum. Qed.

(** * Lemma 1 *)

Theorem lemma_1 : forall ps, distributions ps ->
  (forall noise g, causal_model ps noise g -> OPT ps <= H noise) /\
  (exists noise g, causal_model ps noise g /\ H noise = OPT ps).
Proof. exact Models.lemma_1. Qed.

(** * The paper's guarantees for Algorithm 2 *)

Theorem lemma_5 : forall T ps, 0 < T -> of_mass T ps ->
  let bound := sum ps H + (INR (length ps) - 1) * T * log2 T in
  (forall x, coupling ps x -> entropy ps x <= bound) /\
  coupling ps (outer_product T ps) /\ entropy ps (outer_product T ps) = bound.
Proof. exact Guarantees.lemma_5. Qed.

Theorem lemma_4 : forall T p q, 0 < T -> of_mass T [p; q] ->
  let ps := [p; q] in
  let bound := T * log2 T + H p + H q in
  (forall x, coupling ps x -> entropy ps x <= bound) /\
  coupling ps (outer_product T ps) /\ entropy ps (outer_product T ps) = bound.
Proof. exact Guarantees.lemma_4. Qed.

(** [h T] is T log(1/T). *)
Theorem theorem_3_sharp : forall ps, distributions ps ->
  let T := rest_mass ps in
  let hs := map (fun p => H (rest ps p)) ps in
  entropy ps (output_2 ps) <=
    OPT ps + H [T; 1 - T] - (INR (length ps) - 1) * h T + total hs - maximum hs.
Proof. exact Guarantees.theorem_3_sharp. Qed.

Theorem theorem_3 : forall ps, distributions ps ->
  let T := rest_mass ps in
  let hs := map (fun p => H (rest ps p)) ps in
  entropy ps (output_2 ps) <= OPT ps + 1 - (INR (length ps) - 1) * h T + total hs - maximum hs.
Proof. exact Guarantees.theorem_3. Qed.

Theorem theorem_2_sharp : forall p q, distributions [p; q] ->
  let ps := [p; q] in
  let T := sum (ranks ps) (fun j => Rabs (nth j (sorted p) 0 - nth j (sorted q) 0)) / 2 in
  entropy ps (output_2 ps) <= OPT ps + H [T; 1 - T] - h T + Rmin (H (rest ps p)) (H (rest ps q)).
Proof. exact Guarantees.theorem_2_sharp. Qed.

Theorem theorem_2 : forall p q, distributions [p; q] ->
  let ps := [p; q] in
  let T := sum (ranks ps) (fun j => Rabs (nth j (sorted p) 0 - nth j (sorted q) 0)) / 2 in
  entropy ps (output_2 ps) <= OPT ps + 1 - h T + Rmin (H (rest ps p)) (H (rest ps q)).
Proof. exact Guarantees.theorem_2. Qed.

(** * Both algorithms are within a constant of the optimum *)

Theorem greedy_constant : forall ps, distributions ps ->
  entropy ps (output_1 ps) <= OPT ps + log2 (exp 1) / 2 + log2 (4 / 3) /\
  entropy ps (output_1 ps) <= OPT ps + 1.136386.
Proof. exact Thresholds.greedy_constant. Qed.

Theorem greedy_constant_priced : forall ps, distributions ps ->
  entropy ps (output_1 ps) <= OPT ps + 2 / 3 * log2 (exp 1) + log2 (39 / 35) /\
  entropy ps (output_1 ps) <= OPT ps + 1.117916.
Proof. exact Prices.greedy_constant_priced. Qed.

Theorem two_phase_constant : forall ps, distributions ps ->
  entropy ps (output_2 ps) <= OPT ps + log2 3 + log2 (exp 1) / 2 /\
  entropy ps (output_2 ps) <= OPT ps + 2.306311.
Proof. exact Thresholds.two_phase_constant. Qed.

(** * Lower bounds *)

Theorem lower_bounds : forall ps, distributions ps ->
  max_marginal ps <= OPT ps /\ meet ps <= OPT ps /\ profile ps <= OPT ps /\
  (exists pieces, major_profile_pieces ps 1 pieces) /\
  (forall pieces, major_profile_pieces ps 1 pieces -> H pieces <= OPT ps).
Proof. exact Bounds.lower_bounds. Qed.

(** Compton, Katz, Qi, Greenewald and Kocaoglu, arXiv 2302.11838. *)
Theorem bound_order : forall ps pieces, distributions ps -> major_profile_pieces ps 1 pieces ->
  max_marginal ps <= meet ps <= H pieces /\ max_marginal ps <= profile ps <= H pieces /\
  H pieces <= OPT ps.
Proof. exact BoundOrder.bound_order. Qed.

(** * Published guarantees for Algorithm 1 *)

(** Rossi, ISIT 2019. *)
Theorem greedy_meet_pair : forall p q, distributions [p; q] ->
  entropy [p; q] (output_1 [p; q]) <= meet [p; q] + 1.
Proof. exact GreedyMeet.greedy_meet_pair. Qed.

(** The rest are of Compton, Katz, Qi, Greenewald and Kocaoglu. *)
Theorem greedy_profile_pair : forall p q, distributions [p; q] ->
  entropy [p; q] (output_1 [p; q]) <= profile [p; q] + log2 (exp 1) / exp 1 /\
  entropy [p; q] (output_1 [p; q]) <= profile [p; q] + 0.530738.
Proof. exact GreedyProfile.greedy_profile_pair. Qed.

Theorem greedy_by_m : forall ps, distributions ps ->
  entropy ps (output_1 ps) <= profile ps + gap_constant (length ps) * log2 (exp 1) /\
  entropy ps (output_1 ps) <= OPT ps + gap_constant (length ps) * log2 (exp 1).
Proof. exact GreedyProfile.greedy_by_m. Qed.

Theorem gap_constant_decimals :
  gap_constant 2 * log2 (exp 1) <= 0.530738 /\ gap_constant 3 * log2 (exp 1) <= 0.766740 /\
  gap_constant 4 * log2 (exp 1) <= 0.903009.
Proof. exact GreedyProfile.gap_constant_decimals. Qed.

(** So for two marginals, the optimum is as near to these bounds. *)
Theorem pair_bounds_are_close : forall p q pieces, distributions [p; q] ->
  major_profile_pieces [p; q] 1 pieces ->
  OPT [p; q] <= meet [p; q] + 1 /\ OPT [p; q] <= profile [p; q] + 0.530738 /\
  OPT [p; q] <= H pieces + 0.530738.
Proof. exact PairBounds.pair_bounds_are_close. Qed.

(** * Other orders *)

Theorem renyi_optimum_is_attained : forall order ps, 0 <= order -> order <> 1 -> distributions ps ->
  exists x, coupling ps x /\ independent_rows ps x /\
    renyi_entropy order ps x = renyi_OPT order ps /\
    forall y, coupling ps y -> renyi_entropy order ps x <= renyi_entropy order ps y.
Proof. intros order ps Horder _. exact (Renyi.renyi_optimum_is_attained order ps Horder). Qed.

Theorem renyi_lower_bounds : forall order ps, 0 <= order -> order <> 1 -> distributions ps ->
  renyi_max_marginal order ps <= renyi_OPT order ps /\
  renyi_meet order ps <= renyi_OPT order ps /\ renyi_profile order ps <= renyi_OPT order ps /\
  forall pieces, major_profile_pieces ps 1 pieces -> renyi order pieces <= renyi_OPT order ps.
Proof. intros order ps Horder _. exact (RenyiBounds.renyi_lower_bounds order ps Horder). Qed.

(** The last two parts are the limits at order 1, and at infinity, where only the largest cell
    counts. *)
Theorem greedy_renyi : forall ps, distributions ps ->
  (forall a, 0 < a -> a <> 1 ->
     let K := (1 + a + Rpower 2 (2 - a) - 2 * Rpower (3 / 2) (1 - a)) / (2 * a) in
     0 < K /\ renyi_entropy a ps (output_1 ps) <= renyi_OPT a ps + log2 K / (1 - a)) /\
  entropy ps (output_1 ps) <= OPT ps + log2 (exp 1) / 2 + log2 (4 / 3) /\
  (forall x c, coupling ps x -> In c (cells ps) -> x c <= maximum (map (output_1 ps) (cells ps))).
Proof. exact GreedyRenyi.greedy_renyi. Qed.

Theorem greedy_renyi_decimals : forall ps, distributions ps ->
  renyi_entropy (1 / 2) ps (output_1 ps) <= renyi_OPT (1 / 2) ps + 1.819834 /\
  renyi_entropy 2 ps (output_1 ps) <= renyi_OPT 2 ps + 0.584963.
Proof. split; [now apply GapDecimals.gap_at_half | now apply GapDecimals.gap_at_two]. Qed.
