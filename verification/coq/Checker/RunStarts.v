(** The rule "run-start": a bracket on the entropy of an output, from its first masses. *)

From Coq Require Import Bool List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Algorithms Trees.Lists.
From Mec Require Import Checker.Forms Checker.Instances Runs.RunLists Runs.Lowering Runs.Envelopes.
From Mec Require Import Runs.Remainders Checker.RunInstances Checker.RunOutputs.
Import ListNotations.
Open Scope R_scope.

(** Each cell exhausts a state, and the last exhausts one of each marginal. *)
Definition most_cells (rows : list runs) : Z := (Zsum rows (fun row => count_of row - 1) + 1)%Z.

Definition is_even_split (weight cells : Z) (finest : runs) : bool :=
  let (size, larger) := Z.div_eucl weight cells in
  let split := [(size + 1, larger); (size, cells - larger)]%Z in
  (0 <=? size)%Z && are_counted split && (weight_of split =? weight)%Z &&
  same_runs (nonzero (occupied split)) finest.

Definition check_start start (rows : list runs) (first later coarsest finest : runs) : bool :=
  match follow start rows first later with
  | Some rests =>
      let live := map nonzero rests in
      let weight := Z.to_pos (weight_of (hd [] live)) in
      check_marginals weight live && check_pieces weight live coarsest &&
      is_even_split (Zpos weight) (most_cells live) finest
  | None => false
  end.

Lemma spread_rescaled T weight l :
  spread weight l = map (Rmult (IZR (Zpos T) / IZR (Zpos weight))) (spread T l).
Proof.
  induction l as [|[w n] l IH]; [reflexivity|]. rewrite !spread_cons, map_app, IH. f_equal.
  induction (Z.to_nat n) as [|k IHk]; [reflexivity|]. cbn [repeat map]. rewrite IHk. f_equal.
  unfold share. field. split; apply Rgt_not_eq, positive_real.
Qed.

Section Remainder.
  Variables (T weight : positive) (rows : list runs) (r : R) (ps : marginals).
  Hypotheses (Hps : of_mass r ps) (Halike : Forall2 alike ps (map (spread T) rows)).
  Hypothesis checked : check_marginals weight rows = true.

  Lemma rows_are_whole : Forall (fun row => is_whole weight row = true) rows.
  Proof.
    apply andb_prop in checked as [_ Hrows]. rewrite forallb_forall in Hrows.
    apply Forall_forall. now intros row []%Hrows%andb_prop.
  Qed.

  Lemma remainder_mass : r = share T (Zpos weight).
  Proof.
    destruct rows_are_whole as [|row others Hrow _]; [easy|].
    apply andb_prop in Hrow as [[Hrow%are_counted_sound _]%andb_prop <-%Z.eqb_eq].
    destruct (Forall2_in_right Halike (or_introl eq_refl)) as (p & [_ <-]%Hps & E).
    rewrite <- total_spread by assumption. now apply E.
  Qed.

  Lemma coarsest_is_below coarsest : check_pieces weight rows coarsest = true ->
    H (spread T coarsest) <= H (greedy_masses ps).
  Proof.
    destruct (checked_rows _ _ checked) as [Hrows Hscaled]. intros Hpieces.
    apply (pieces_sound _ _ Hrows Hscaled) in Hpieces. rewrite (spread_rescaled T) in Hpieces.
    rewrite (map_ext _ _ (spread_rescaled T weight)), <- map_map in Hpieces, Hscaled.
    refine (pieces_below_run r ps _ _ _ _ Hps (algorithm_1_runs r ps Hps)
      Halike _ _ Hscaled Hpieces).
    - apply Rdiv_lt_0_compat; apply positive_real.
    - rewrite remainder_mass. unfold share. field. split; apply Rgt_not_eq, positive_real.
  Qed.

  Lemma live_states : live ps - INR (length ps) + 1 = IZR (most_cells rows).
  Proof.
    unfold live, most_cells. rewrite (sum_nth ps [] (fun p => sum p sign)), plus_IZR, IZR_Zsum.
    f_equal. rewrite <- (Rmult_1_r (INR _)), <- sum_const, <- sum_minus.
    generalize ps Halike. generalize rows_are_whole. generalize rows. clear.
    induction 1 as [|row rows Hrow _ IH]; inversion 1 as [|p ? others ? E Hothers]; [reflexivity|].
    rewrite !sum_cons, (IH _ Hothers), minus_IZR, E by (unfold sign; destruct Rlt_dec; lra).
    apply andb_prop in Hrow as [[Hrow%are_counted_sound Hweighty%are_weighty_sound]%andb_prop _].
    rewrite <- (spread_length T), <- INR_IZR_INZ, <- (Rmult_1_r (INR _)), <- sum_const
      by assumption.
    do 2 f_equal. apply (spread_positive T) in Hweighty. rewrite Forall_forall in Hweighty.
    apply sum_ext. intros a ?%Hweighty. unfold sign. now destruct Rlt_dec.
  Qed.

  Lemma states_are_whole k i : (k < length ps)%nat -> exists w, mass ps k i = share T w.
  Proof.
    intros _. unfold mass. revert k. generalize ps Halike. clear.
    induction rows as [|row later IH]; inversion 1 as [|p ? others ? E Hothers]; intros [|k].
    1, 2: exists 0%Z; rewrite share_zero; now destruct i.
    2: exact (IH _ Hothers k).
    cbn [nth]. destruct (nth_in_or_default i p 0) as [[Ezero|Hin]%(alike_in _ _ _ E)|Ezero];
      try (exists 0%Z; now rewrite share_zero).
    revert Hin. generalize (nth i p 0). apply Forall_forall, spread_Forall, Forall_forall. eauto.
  Qed.

  Lemma finest_is_above finest : is_even_split (Zpos weight) (most_cells rows) finest = true ->
    H (greedy_masses ps) <= H (spread T finest).
  Proof.
    unfold is_even_split. destruct Z.div_eucl as [size larger]. set (split := [_; _]).
    rewrite !andb_true_iff, Z.leb_le, Z.eqb_eq.
    intros [[[Hsize Hsplit%are_counted_sound] Eweight] <-%same_runs_sound].
    pose proof (incl_Forall (incl_filter _ _) Hsplit : counted (occupied split)) as Hoccupied.
    unfold H at 2. rewrite (nonzero_alike _ _ Hoccupied h h_0), sum_spread, tally_occupied by easy.
    pose proof (algorithm_1_runs r ps Hps) as Hrun. unfold split. rewrite !tally_cons, Rplus_0_r.
    apply below_even_split; [assumption|now apply (run_positive ps)|..]; unfold greedy_masses.
    - exact (run_is_whole T _ _ Hrun r Hps states_are_whole).
    - rewrite map_length. destruct (run_length r ps _ Hps Hrun) as [->|Hfew].
      + apply Forall_cons_iff in Hsplit as [?%IZR_le ?%Forall_inv%IZR_le].
        cbn [length INR snd] in *. lra.
      + rewrite minus_IZR, <- live_states. lra.
    - rewrite (run_total r ps), remainder_mass, <- Eweight, <- total_spread by assumption.
      unfold total. rewrite sum_spread by assumption.
      unfold split. now rewrite !tally_cons, Rplus_0_r.
  Qed.
End Remainder.

Theorem start_sound {algorithm output start masses ps T rows first later coarsest finest} :
  opens algorithm output start -> describes masses ps T rows ->
  check_start start rows first later coarsest finest = true ->
  H (masses (first ++ later ++ coarsest)) <= entropy ps (output ps) <=
  H (masses (first ++ later ++ finest)).
Proof.
  intros Hopens Hdescribes. unfold check_start.
  destruct follow as [left|] eqn:Hfollow; [|easy].
  apply (follow_sound Hopens Hdescribes) in Hfollow as (Hleft & r & qs & Hqs & Halike & E).
  intros [[Hlive Hcoarsest]%andb_prop Hfinest]%andb_prop.
  assert (Hqs_live : Forall2 alike qs (map (spread T) (map nonzero left))).
  { clear -Hleft Halike. revert qs Halike. induction Hleft as [|row left [] _ IH]; inversion 1;
      constructor; eauto using alike_trans, alike_sym, nonzero_alike. }
  apply (coarsest_is_below T _ _ r qs) in Hcoarsest; try assumption.
  apply (finest_is_above T _ _ r qs) in Hfinest; try assumption.
  rewrite (output_entropy Hopens Hdescribes), (masses_are _ _ _ _ Hdescribes). unfold H in *.
  rewrite (E h h_0), !spread_app, !sum_app. lra.
Qed.
