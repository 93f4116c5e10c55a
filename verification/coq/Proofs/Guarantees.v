(** The paper's guarantees for Algorithm 2: Lemmas 4 and 5, and Theorems 2 and 3. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Proofs.Phases Proofs.OuterProduct.
Import ListNotations.
Open Scope R_scope.

(** * Phase II *)

Theorem lemma_5 : forall T ps, 0 < T -> of_mass T ps ->
  let bound := sum ps H + (INR (length ps) - 1) * T * log2 T in
  (forall x, coupling ps x -> entropy ps x <= bound) /\
  coupling ps (outer_product T ps) /\ entropy ps (outer_product T ps) = bound.
Proof.
  intros T ps HT Hps. pose proof (outer_product_couples T ps HT Hps) as Houter.
  split; [|split; [assumption|now apply cross_entropy]].
  intros x Hx. rewrite <- (cross_entropy T ps x) by assumption. now apply entropy_le_cross_entropy.
Qed.

Theorem lemma_4 : forall T p q, 0 < T -> of_mass T [p; q] ->
  let ps := [p; q] in
  let bound := T * log2 T + H p + H q in
  (forall x, coupling ps x -> entropy ps x <= bound) /\
  coupling ps (outer_product T ps) /\ entropy ps (outer_product T ps) = bound.
Proof.
  intros T p q HT Hps ps bound.
  replace bound with (sum ps H + (INR (length ps) - 1) * T * log2 T) by (unfold bound; simpl; lra).
  now apply lemma_5.
Qed.

(** Phase I may leave nothing, so T = 0 is allowed here. *)
Lemma entropy_le_marginals T ps x : of_mass T ps -> coupling ps x ->
  entropy ps x <= sum ps H - (INR (length ps) - 1) * h T.
Proof.
  intros Hps Hx. destruct (Rlt_le_dec 0 T) as [HT|HT].
  { destruct (lemma_5 T ps HT Hps) as [Hbound _]. specialize (Hbound x Hx). unfold h. lra. }
  assert (Hempty : forall a, 0 <= a -> a <= T -> h a = 0)
    by (intros a ? ?; replace a with 0 by lra; apply h_0).
  unfold entropy. rewrite !sum_zero, Hempty; try lra.
  - rewrite <- (coupling_total T ps x) by assumption. apply sum_nonneg, Hx.
  - intros p [Hp <-]%Hps. apply sum_zero. intros a Ha.
    apply Hempty; [auto|now apply (term_le_sum p (fun a => a))].
  - intros c Hc. apply Hempty; [now apply Hx|now apply (cell_le_total T ps)].
Qed.

(** * Phase I *)

(** The tangent of h at s w. *)
Lemma h_of_share a s w : 0 <= a -> a <= s -> a <= w ->
  h a <= - a * log2 s - a * log2 w + (s * w - a) / ln 2.
Proof.
  intros [Ha| <-] Hs Hw.
  - pose proof (h_le_tangent a (s * w)) as Htangent. rewrite log2_mult in Htangent by lra.
    assert (0 < s * w) by (apply Rmult_lt_0_compat; lra). lra.
  - pose proof (Rinv_0_lt_compat _ ln2_pos). pose proof (Rmult_le_pos s w Hs Hw).
    assert (0 <= s * w * / ln 2) by (apply Rmult_le_pos; lra). rewrite h_0. lra.
Qed.

(** Splitting each mass in two adds at most the entropy of which part is drawn. *)
Lemma splitting_entropy {A} (l : list A) f g :
  (forall j, In j l -> 0 <= f j) -> (forall j, In j l -> 0 <= g j) -> sum l f + sum l g = 1 ->
  sum l (fun j => h (f j)) + sum l (fun j => h (g j)) <=
  sum l (fun j => h (f j + g j)) + h (sum l f) + h (sum l g).
Proof.
  intros Hf Hg Htotal. rewrite <- sum_plus.
  apply Rle_trans with
    (sum l (fun j => h (f j + g j) + - log2 (sum l f) * f j + - log2 (sum l g) * g j)).
  - apply sum_le. intros j Hj.
    pose proof (term_le_sum l f j Hf Hj). pose proof (term_le_sum l g j Hg Hj).
    specialize (Hf j Hj). specialize (Hg j Hj).
    pose proof (h_of_share (f j) (f j + g j) (sum l f)) as Hfirst.
    pose proof (h_of_share (g j) (f j + g j) (sum l g)) as Hsecond.
    replace ((f j + g j) * sum l g) with ((f j + g j) * (1 - sum l f)) in Hsecond by (f_equal; lra).
    unfold h at 3. lra.
  - rewrite !sum_plus, !sum_scale. unfold h at 3 4. lra.
Qed.

Lemma phase_one_entropy ps p : distributions ps -> In p ps ->
  sum (ranks ps) (fun j => h (p_min ps j)) + H (rest ps p) <=
  H p + H [rest_mass ps; 1 - rest_mass ps].
Proof.
  intros Hps Hp. rewrite <- (rest_mass_total ps Hps p Hp).
  pose proof (total_rest ps Hps p Hp) as Hrest.
  replace (1 - _) with (sum (ranks ps) (p_min ps)) by lra.
  unfold H, total, rest in *. rewrite !sum_map in *.
  eapply Rle_trans; [apply splitting_entropy|];
    try (intros j _; destruct (p_min_range ps Hps p j Hp)); try lra.
  rewrite (sum_ext _ _ (fun j => h (nth j (sorted p) 0))) by (intros; f_equal; lra).
  rewrite (sum_ranks ps p h Hp h_0). simpl. lra.
Qed.

(** * The guarantees *)

Lemma marginal_entropy_le_OPT ps p : distributions ps -> In p ps -> H p <= OPT ps.
Proof.
  intros Hps (k & Hk & <-)%(In_nth _ _ []).
  apply (OPT_is_glb ps _ Hps (outer_product_couples 1 ps Rlt_0_1 Hps)).
  intros x Hx. apply subadditive_on_states; auto using h_0, h_subadditive.
Qed.

Theorem theorem_3_sharp : forall ps, distributions ps ->
  let T := rest_mass ps in
  let hs := map (fun p => H (rest ps p)) ps in
  entropy ps (output_2 ps) <=
    OPT ps + H [T; 1 - T] - (INR (length ps) - 1) * h T + total hs - maximum hs.
Proof.
  intros ps Hps T hs.
  assert (Hmax : In (maximum hs) hs) by (apply maximum_in; now intros E%map_eq_nil; apply Hps).
  apply in_map_iff in Hmax as (p & <- & Hp).
  destruct (algorithm_2_split ps Hps) as (qs & Hqs & Hlen & Hrest & Hsplit).
  pose proof (algorithm_1_runs _ qs Hqs) as Hrun.
  pose proof (entropy_le_marginals _ qs _ Hqs (atoms_coupling _ _ (run_couples _ _ Hrun))) as Htwo.
  rewrite (run_entropy _ _ _ Hqs Hrun), Hrest, Hlen in Htwo. unfold H at 1 in Htwo.
  pose proof (phase_one_entropy ps p Hps Hp) as Hone.
  pose proof (marginal_entropy_le_OPT ps p Hps Hp) as Hopt.
  unfold output_2. rewrite (run_entropy 1 ps _ Hps (algorithm_2_runs 1 ps Hps)).
  unfold H at 1, total, hs, T. rewrite !sum_map in *.
  rewrite Hsplit by (intros; apply h_0). cbn [snd]. rewrite (sum_rooms ps Hps h h_0). lra.
Qed.

Lemma binary_entropy_le_1 T : 0 <= T <= 1 -> H [T; 1 - T] <= 1.
Proof.
  intros HT. pose proof (h_le_tangent T (1 / 2)) as Hfirst.
  pose proof (h_le_tangent (1 - T) (1 / 2)) as Hsecond.
  rewrite log2_div, log2_1, log2_2 in Hfirst, Hsecond by lra. unfold H. simpl. lra.
Qed.

Lemma rest_mass_range ps : distributions ps -> 0 <= rest_mass ps <= 1.
Proof.
  intros Hps. pose proof (nth_In ps [] (of_mass_length 1 ps Hps)) as Hp.
  pose proof (fun j => p_min_range ps Hps _ j Hp) as Hrange.
  rewrite <- (rest_mass_total ps Hps _ Hp). split.
  - apply sum_nonneg. intros a (j & <- & _)%in_map_iff. specialize (Hrange j). lra.
  - rewrite total_rest by assumption.
    enough (0 <= sum (ranks ps) (p_min ps)) by lra. apply sum_nonneg. intros j _. apply Hrange.
Qed.

Theorem theorem_3 : forall ps, distributions ps ->
  let T := rest_mass ps in
  let hs := map (fun p => H (rest ps p)) ps in
  entropy ps (output_2 ps) <= OPT ps + 1 - (INR (length ps) - 1) * h T + total hs - maximum hs.
Proof.
  intros ps Hps. pose proof (theorem_3_sharp ps Hps).
  pose proof (binary_entropy_le_1 _ (rest_mass_range ps Hps)). cbv zeta in *. lra.
Qed.

Lemma rest_mass_is_distance p q : distributions [p; q] ->
  sum (ranks [p; q]) (fun j => Rabs (nth j (sorted p) 0 - nth j (sorted q) 0)) / 2 =
  rest_mass [p; q].
Proof.
  intros Hps. enough (total (rest [p; q] p) + total (rest [p; q] q) =
    sum (ranks [p; q]) (fun j => Rabs (nth j (sorted p) 0 - nth j (sorted q) 0))) as <-.
  { rewrite !rest_mass_total by auto with datatypes. lra. }
  unfold total, rest. rewrite !sum_map, <- sum_plus. apply sum_ext. intros j _.
  unfold p_min, minimum, Rabs. simpl. destruct Rcase_abs; repeat apply Rmin_case_strong; lra.
Qed.

Theorem theorem_2_sharp : forall p q, distributions [p; q] ->
  let ps := [p; q] in
  let T := sum (ranks ps) (fun j => Rabs (nth j (sorted p) 0 - nth j (sorted q) 0)) / 2 in
  entropy ps (output_2 ps) <= OPT ps + H [T; 1 - T] - h T + Rmin (H (rest ps p)) (H (rest ps q)).
Proof.
  intros p q Hps. cbv zeta. rewrite rest_mass_is_distance by assumption.
  eapply Rle_trans; [now apply theorem_3_sharp|].
  unfold total, maximum. cbn [map sum fold_right hd length INR].
  apply Rmin_case_strong; repeat apply Rmax_case_strong; lra.
Qed.

Theorem theorem_2 : forall p q, distributions [p; q] ->
  let ps := [p; q] in
  let T := sum (ranks ps) (fun j => Rabs (nth j (sorted p) 0 - nth j (sorted q) 0)) / 2 in
  entropy ps (output_2 ps) <= OPT ps + 1 - h T + Rmin (H (rest ps p)) (H (rest ps q)).
Proof.
  intros p q Hps. pose proof (theorem_2_sharp p q Hps).
  pose proof (binary_entropy_le_1 _ (rest_mass_range _ Hps)).
  cbv zeta in *. rewrite rest_mass_is_distance in * by assumption. lra.
Qed.
