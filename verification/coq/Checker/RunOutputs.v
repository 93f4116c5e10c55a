(** The rule "run-output": the masses that an algorithm places on marginals in runs. *)

From Coq Require Import Bool List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Algorithms Proofs.Phases.
From Mec Require Import Proofs.Vertices Trees.Lists Checker.Forms Checker.Instances.
From Mec Require Import Runs.RunLists Runs.Lowering Runs.Courses Runs.Ranks Checker.RunInstances.
Import ListNotations.
Open Scope R_scope.

(** * Both algorithms are an opening, and then Algorithm 1 *)

(** It gives the masses that it places, and what it leaves of the marginals. *)
Definition opening := list runs -> runs * list runs.

Record opens (algorithm : marginals -> atoms) (output : marginals -> tensor) (start : opening) := {
  output_is : forall ps, output ps = tensor_of (algorithm ps);
  fills_cells : forall ps, distributions ps -> run ps (algorithm ps);
  then_greedy : forall T rows, let ps := map (spread T) rows in
    Forall tidy rows -> distributions ps ->
    Forall tidy (snd (start rows)) /\
    leaves (map snd (algorithm ps)) (spread T (fst (start rows)))
      (map (spread T) (snd (start rows)))
}.

Definition greedy_opening : opening := fun rows => ([], rows).

Definition two_phase_opening : opening := fun rows =>
  let least := least_by_rank rows in
  (nonzero least, map (fun row => merged (pointwise Z.sub row least)) rows).

Theorem greedy_opens : opens algorithm_1 output_1 greedy_opening.
Proof.
  split; [reflexivity|apply algorithm_1_runs|]. intros T rows ps Hrows Hps. split; [assumption|].
  exists 1, ps. split; [assumption|]. split; [apply all_alike|easy].
Qed.

Lemma nonzero_alike T l : counted l -> alike (spread T (nonzero l)) (spread T l).
Proof.
  intros Hl F HF. rewrite !sum_spread, tally_nonzero; rewrite ?share_zero; try easy.
  revert Hl. apply incl_Forall, incl_filter.
Qed.

Lemma phase_one_leaves ps : distributions ps ->
  leaves (map snd (algorithm_2 ps)) (map (p_min ps) (ranks ps)) (map (rest ps) ps).
Proof.
  intros Hps. destruct (phases_split _ 1 ps Hps (phase_one_cells ps) (phase_one_apart ps))
    as (qs & Hqs & Elength & Eleft & Eplaced).
  eexists _, qs. split; [exact Hqs|]. split.
  - apply (Forall2_by_index _ []); rewrite map_length; [assumption|]. intros k Hk F HF.
    rewrite (nth_map_in _ _ _ []), Eleft by assumption. set (p := nth k ps []). unfold rest.
    rewrite (sum_phase_one ps Hps _
      (fun j a => F (nth j (sorted p) 0 - a) - F (nth j (sorted p) 0))).
    + rewrite sum_map, sum_minus, (sum_ranks ps p F); [lra|now apply nth_In|assumption].
    + intros j. rewrite Rminus_0_r. lra.
    + intros t Ht. now rewrite mass_diagonal, room_diagonal.
  - intros F HF. unfold greedy_masses.
    rewrite sum_app, !sum_map, algorithm_2_phases, Eplaced by easy. now rewrite <- sum_rooms.
Qed.

Theorem two_phase_opens : opens algorithm_2 output_2 two_phase_opening.
Proof.
  split; [reflexivity|apply algorithm_2_runs|]. intros T rows ps Hrows Hps.
  cbn [two_phase_opening fst snd]. set (least := least_by_rank rows).
  pose proof (proj1 (least_by_rank_sound T rows 0 Hrows)) as Hleast.
  pose proof (fun j => proj2 (least_by_rank_sound T rows j Hrows)) as Eleast.
  fold least ps in Hleast, Eleast. rewrite Forall_forall in Hrows.
  assert (Hpast : forall j, (forall p, In p ps -> nth j (sorted p) 0 = 0) -> p_min ps j = 0).
  { intros j Hj. pose proof (nth_In ps [] (of_mass_length 1 ps Hps)) as Hp.
    pose proof (p_min_range ps Hps _ j Hp). specialize (Hj _ Hp). lra. }
  assert (Hrest : forall row, In row rows -> let left := merged (pointwise Z.sub row least) in
    tidy left /\ alike (spread T left) (rest ps (spread T row))).
  { intros row Hrow. destruct (Hrows row Hrow) as [Hcounted Hdescends].
    destruct (pointwise_sound Z.sub row eq_refl Hcounted least Hleast) as [Hleft Eleft].
    split; [split; auto using merged_counted, merged_descends|].
    apply (alike_trans _ _ _ (permuted_alike _ _ (merged_permutes T _ Hleft))), alike_by_rank.
    - intros j. rewrite <- Eleast, sorted_already by now apply spread_descends.
      rewrite !nth_spread, Eleft by (assumption || lia). apply share_minus.
    - intros j Hj. rewrite Hpast, Hj; [lra|now apply in_map|assumption]. }
  split; [apply Forall_map, Forall_forall, Hrest|].
  pose proof (phase_one_leaves ps Hps) as Hleaves. unfold ps at 5 in Hleaves. rewrite map_map in *.
  apply (leaves_alike _ _ (fun row => rest ps (spread T row))).
  - destruct Hleaves as (r & qs & Hqs & Halike & E). exists r, qs. do 2 (split; [assumption|]).
    intros F HF. rewrite E, !sum_app, nonzero_alike by assumption. f_equal. symmetry.
    now apply alike_by_rank.
  - apply Forall_forall. intros row Hrow. now apply alike_sym, Hrest.
Qed.

(** * Following an algorithm *)

(** What is left of the marginals, if the opening places [first], and Algorithm 1 then [later]. *)
Definition follow (start : opening) (rows : list runs) (first later : runs) : option (list runs) :=
  let (placed, left) := start rows in
  if same_runs placed first then left_by later left else None.

Definition check_output start T rows (first later : runs) : bool :=
  if follow start rows first later then is_whole T (first ++ later) else false.

Section Output.
  Context {algorithm output start} (Hopens : opens algorithm output start).
  Context {masses ps T rows} (Hdescribes : describes masses ps T rows).

  Lemma follow_sound first later left : follow start rows first later = Some left ->
    Forall tidy left /\
    leaves (map snd (algorithm ps)) (spread T (first ++ later)) (map (spread T) left).
  Proof.
    destruct (described Hdescribes) as (_ & -> & Hrows & Hps). unfold follow.
    destruct (then_greedy _ _ _ Hopens T rows Hrows Hps) as [Htidy Hleaves].
    destruct (start rows) as [placed rest]. destruct same_runs eqn:E; [|easy].
    apply same_runs_sound in E as <-. rewrite spread_app. now apply left_by_sound.
  Qed.

  Lemma output_entropy : entropy ps (output ps) = H (map snd (algorithm ps)).
  Proof.
    pose proof (marginals_sound Hdescribes) as Hps. rewrite (output_is _ _ _ Hopens).
    now apply (run_entropy 1), (fills_cells _ _ _ Hopens).
  Qed.

  Theorem output_is_vertex : coupling ps (output ps) /\ independent_rows ps (output ps) /\
    quasi_independent ps (output ps) /\ strict_local_minimum ps (output ps).
  Proof.
    pose proof (marginals_sound Hdescribes) as Hps. rewrite (output_is _ _ _ Hopens).
    pose proof (fills_cells _ _ _ Hopens ps Hps) as Hrun.
    pose proof (atoms_coupling _ _ (run_couples _ _ Hrun)).
    pose proof (elimination_order_independent _ _ (run_eliminates _ _ _ Hps Hrun)).
    auto using vertex_is_quasi_independent, vertex_is_strict_local_minimum.
  Qed.

  Theorem output_above_OPT : OPT ps <= entropy ps (output ps).
  Proof.
    apply Optimum.OPT_le_entropy; [exact (marginals_sound Hdescribes)|apply output_is_vertex].
  Qed.

  Context {first later : runs}.
  Notation placed := (first ++ later).
  Hypothesis checked : check_output start T rows first later = true.

  Theorem output_sound : Permutation (map snd (algorithm ps)) (masses placed).
  Proof.
    pose proof (marginals_sound Hdescribes) as Hps.
    pose proof (fills_cells _ _ _ Hopens ps Hps) as Hrun.
    unfold check_output in checked. destruct follow as [left|] eqn:Hfollow; [|easy].
    apply follow_sound in Hfollow as (_ & T' & qs & Hqs & _ & E).
    apply is_whole_sound in checked as (_ & Hpositive & Etotal).
    rewrite (masses_are _ _ _ _ Hdescribes).
    apply alike_permutes; [now apply (run_positive ps)|assumption|].
    (* The masses add up to 1, so no more can follow. *)
    pose proof (E (fun a => a) eq_refl) as Esum. rewrite sum_app in Esum.
    pose proof (run_total _ _ _ Hps Hrun) as Eall. unfold greedy_masses in *.
    destruct (run_positive _ _ (algorithm_1_runs _ _ Hqs)) as [|a more Ha Hmore];
      [now rewrite app_nil_r in E|].
    apply positive_nonnegative, total_nonneg in Hmore. rewrite sum_cons in Esum.
    unfold total in *. lra.
  Qed.

  Theorem output_entropy_is : entropy ps (output ps) = H (masses placed).
  Proof. rewrite output_entropy. apply sum_permutation, output_sound. Qed.

  Theorem output_denoted : denotes (entropy_form T placed) (entropy ps (output ps)).
  Proof. rewrite output_entropy_is. exact (entropy_sound _ Hdescribes). Qed.
End Output.
