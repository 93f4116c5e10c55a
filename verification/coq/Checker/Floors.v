(** The rules "pair-tree" and "box-tree", at any whole order n: the replays of Trees/, with exact
    comparisons. *)

From Coq Require Import Bool List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Weights Trees.Lists.
From Mec Require Import Trees.Curves Trees.CappedBound Trees.Subsets.
From Mec Require Import Checker.Estimates Checker.Signs Checker.Forms Checker.Instances.
From Mec Require Import Checker.Measures Checker.OrderCurves.
From Mec Require Trees.Least Checker.Subadditive.
From Mec Require Trees.PairReplay Trees.PairTree Trees.BoxReplay Trees.BoxTree.
Import ListNotations.
Open Scope R_scope.
Local Open Scope lazy_bool_scope.

(** * Comparing with the floor *)

(** In the estimator's units. *)
Definition ceiling (e : estimator) (f : form) : Z :=
  Z.succ (- least e (times (-1) (numerator f)) / Zpos (denominator f)).

Lemma numerator_meaning f : value (numerator f) = meaning f * IZR (Zpos (denominator f)).
Proof. unfold meaning. field. apply Rgt_not_eq, positive_real. Qed.

Lemma ceiling_above e f : encloses e -> IZR (2 ^ bits e) * meaning f <= IZR (ceiling e f).
Proof.
  intros Hleast%(least_below e (times (-1) (numerator f))).
  rewrite value_times, numerator_meaning in Hleast.
  pose proof (Z.mul_succ_div_gt (- least e (times (-1) (numerator f))) (Zpos (denominator f))
    eq_refl) as Hround.
  fold (ceiling e f) in Hround. apply IZR_lt in Hround. rewrite opp_IZR, mult_IZR in Hround.
  apply (Rmult_le_reg_r _ _ _ (positive_real (denominator f))). lra.
Qed.

(** The ceiling is worked out once for a tree. *)
Definition clears (e : estimator) (floor : form) : form -> bool :=
  let enough := ceiling e floor in
  fun f => (enough * Zpos (denominator f) <=? least e (numerator f))%Z.

Lemma clears_sound e floor f : encloses e -> clears e floor f = true -> meaning floor <= meaning f.
Proof.
  intros He Hclears%Z.leb_le%IZR_le. rewrite mult_IZR in Hclears.
  pose proof (least_below e (numerator f) He) as Hleast. rewrite numerator_meaning in Hleast.
  apply (Rmult_le_reg_l _ _ _ (real_power_pos _ (proj1 He))).
  apply (Rle_trans _ _ _ (ceiling_above e floor He)).
  apply (Rmult_le_reg_r _ _ _ (positive_real (denominator f))). lra.
Qed.

(** The coarse test settles most nodes, and the exact one is left with the ties. *)
Definition reaches (floor : form) : form -> bool :=
  let (roughly, finely) := (clears coarse floor, clears fine floor) in
  fun f => if roughly f then true else if finely f then true else at_most floor f.

Lemma reaches_sound floor {f a} : denotes f a -> reaches floor f = true -> meaning floor <= a.
Proof.
  intros <-. unfold reaches.
  destruct (clears coarse floor f) eqn:Hcoarse; [eauto using clears_sound, coarse_encloses|].
  destruct (clears fine floor f) eqn:Hfine; [eauto using clears_sound, fine_encloses|].
  now apply at_most_sound.
Qed.

(** At order 0, a floor is the logarithm of a number of cells. *)
Definition log_of (cells : positive) : form := Form [(1%Z, cells)] 1.

Lemma denotes_log cells : denotes (log_of cells) (log2 (IZR (Zpos cells))).
Proof. unfold denotes, meaning. cbn -[IZR]. unfold lg. lra. Qed.

(** * The tests that close a node *)

(** Whether the floor is the Rényi entropy of the weights [best], over T. If so, a node needs no
    logarithm. *)
Definition has_power_sum (n : N) (T : positive) (best : list Z) (floor : form) : bool :=
  negb (is_shannon n) &&& (0 <? Zsum best (fun w => w))%Z &&& equal floor (form_at n T best).

Definition meets (n : N) (T : positive) (best : list Z) (floor : form) : Z -> list Z -> bool :=
  if has_power_sum n T best floor
  then let test := rivals n T best in fun total pieces => test (Z.to_pos total) pieces
  else let test := reaches floor in fun total pieces => test (form_at n (Z.to_pos total) pieces).

Definition cheaper (n : N) (total : Z) (a b : list Z) : bool :=
  let mass := Zsum a (fun w => w) in
  if (2 <=? n)%N then (Zsum b (power n) <? Zsum a (power n))%Z else
  (0 <? mass)%Z && (mass <=? total)%Z &&
  less (form_at n (Z.to_pos total) a) (form_at n (Z.to_pos total) b).

Definition tabled (n : N) (T : positive) (tables : option Subadditive.tables) (floor : form) :=
  let test := reaches floor in
  fun placed remainder =>
    match tables with
    | Some t =>
        is_shannon n && Subadditive.fit t remainder &&
        test (plus (entropy_of T placed) (Subadditive.bound t remainder))
    | None => false
    end.

Definition check_any_tables (T : positive) (tables : option Subadditive.tables) : bool :=
  match tables with Some t => Subadditive.check_tables T t | None => true end.

Lemma shares_nonneg T ws : Forall (Z.le 0) ws -> nonnegative (over (Zpos T) ws).
Proof.
  intros Hws. apply Forall_map. revert Hws. apply Forall_impl. intros w Hw%(share_le T).
  now rewrite share_zero in Hw.
Qed.

Lemma cheaper_sound n : @PairTree.compares_charges (curve_at n) (cheaper n).
Proof.
  intros [|T|] a b HT Ha Hb; try easy. unfold cheaper. destruct (N.leb_spec 2 n).
  { intros ?%Z.ltb_lt. apply fewer_powers_are_dearer; auto using shares_nonneg. }
  intros [[Hsome%Z.ltb_lt%(share_lt T) Hall%Z.leb_le%(share_le T)]%andb_prop Hless]%andb_prop.
  rewrite share_zero in Hsome. rewrite share_whole in Hall.
  apply curve_ranks; [now apply shares_nonneg..|now rewrite total_over|].
  revert Hless. apply less_sound; apply denotes_at.
Qed.

(** Masses whose entropy meets the floor are charged more than the level. *)
Definition lies_below (n : N) (floor level : R) : Prop :=
  forall ms, nonnegative ms -> floor <= H_at n ms -> level < sum ms (@height (curve_at n)).

Lemma meets_sound n T best floor level :
  lies_below n (meaning floor) level -> @sound_for (curve_at n) level (meets n T best floor).
Proof.
  intros Hlevel [|U|] pieces HU Hsigns Hmeets; try easy. apply Hlevel; [now apply shares_nonneg|].
  revert Hmeets. unfold meets. destruct has_power_sum eqn:Hbest; [|apply reaches_sound, denotes_at].
  apply andb_prop in Hbest as [[Hn%negb_true_iff _]%andb_prop Hbest].
  rewrite (equal_sound eq_refl (denotes_at n T best) Hbest). unfold H_at. rewrite Hn.
  apply rivals_sound.
Qed.

Lemma tabled_sound n T tables floor level :
  check_any_tables T tables = true -> lies_below n (meaning floor) level ->
  @PairTree.bounds_the_rest (curve_at n) level (Zpos T) (tabled n T tables floor).
Proof.
  destruct tables as [t|]; [|easy]. intros Ht Hlevel placed remainder tail.
  destruct n as [|[| |]]; try discriminate.
  intros [Hfit Hfloor]%andb_prop Hplaced Htail Hrefines.
  unfold charges, charge. rewrite <- (sum_map (fun a => a / IZR (Zpos T))), map_app, map_map.
  apply Hlevel.
  - apply Forall_app. split; [now apply shares_nonneg|]. apply Forall_map. revert Htail.
    apply Forall_impl. auto using Rlt_le, Rdiv_lt_0_compat, positive_real.
  - apply (reaches_sound _ (denotes_plus (denotes_entropy _ _) eq_refl)) in Hfloor.
    apply (Rle_trans _ _ _ Hfloor). change (H_at 1) with H. unfold H at 2.
    rewrite sum_app, (sum_map _ tail). now apply Rplus_le_compat_l, Subadditive.bound_is_below.
Qed.

(** If a coupling were below the floor, its own charge would be such a level. *)
Lemma floor_by_levels n floor ps : distributions ps ->
  (forall level, lies_below n floor level -> @Least.all_exceed (curve_at n) level ps) ->
  floor <= OPT_at n ps.
Proof.
  intros Hps Hlevels. apply le_OPT_at; [assumption|]. intros x Hx _. rewrite entropy_at_cells.
  destruct (Least.coupling_refines ps x Hx) as [Hsigns Hrefines].
  assert (total (map x (cells ps)) = 1)
    by (unfold total; rewrite sum_map; now apply coupling_total).
  apply Rnot_lt_le. intros Hbelow. eapply Rlt_irrefl, Hlevels; [|exact Hsigns|exact Hrefines].
  intros ms Hms Hfloor. apply curve_ranks; [assumption..|lra|lra].
Qed.

(** * The rules *)

Definition chosen_rows (rows : list (list Z)) (ks : list N) : list (list Z) :=
  map (fun k => nth (N.to_nat k) rows []) ks.

(** Run a replay on the marginals with these numbers. *)
Definition on_chosen (replay : list (list Z) -> bool) (rows : list (list Z)) (ks : list N) : bool :=
  if ks then false
  else if forallb (fun k => k <? N.of_nat (length rows))%N ks
  then if distinct (map (fun k => [k]) ks) then replay (chosen_rows rows ks) else false
  else false.

Definition check_pair_tree n T rows ks tables best floor hints : bool :=
  let replay :=
    PairReplay.check_pair_tree (meets n T best floor) (cheaper n) (tabled n T tables floor) in
  on_chosen (fun chosen => replay (Zpos T) chosen hints) rows ks.

Definition check_box_tree n T rows ks best floor hints : bool :=
  let replay := BoxReplay.check_box_tree (meets n T best floor) in
  on_chosen (fun chosen => replay (Zpos T) chosen hints) rows ks.

Section Trees.
  Context {T : positive} {rows : list (list Z)} {ks : list N} {f : form} {floor : R}.
  Hypotheses (checked : check_marginals T rows = true) (f_is_floor : denotes f floor).

  Lemma on_chosen_selects replay : on_chosen replay rows ks = true ->
    exists chosen, replay chosen = true /\ distributions (marginals_of T chosen) /\
      incl (marginals_of T chosen) (marginals_of T rows).
  Proof.
    unfold on_chosen. destruct forallb eqn:Hrange; [|now destruct ks].
    destruct distinct; [intros Hcheck|now destruct ks].
    assert (Hincl : incl (marginals_of T (chosen_rows rows ks)) (marginals_of T rows)).
    { rewrite forallb_forall in Hrange. apply incl_map.
      intros ? (k & <- & ?%Hrange%N.ltb_lt)%in_map_iff. apply nth_In. lia. }
    exists (chosen_rows rows ks). split; [now destruct ks|]. split; [|assumption].
    split; [now destruct ks|]. intros p Hp%Hincl. now apply (marginals_sound checked).
  Qed.

  Lemma on_chosen_sound replay :
    (forall chosen, distributions (marginals_of T chosen) -> replay chosen = true ->
       meaning f <= OPT (marginals_of T chosen)) ->
    on_chosen replay rows ks = true -> floor <= OPT (marginals_of T rows).
  Proof.
    intros Hreplay (chosen & Hcheck & Hchosen & Hincl)%on_chosen_selects. rewrite <- f_is_floor.
    eapply Rle_trans; [now apply (Hreplay chosen)|]. auto using OPT_of_subset, marginals_sound.
  Qed.

  (** Masses that refine all the marginals refine the chosen ones. *)
  Lemma on_chosen_by_levels n replay :
    (forall level chosen, lies_below n (meaning f) level -> distributions (marginals_of T chosen) ->
       replay chosen = true -> @Least.all_exceed (curve_at n) level (marginals_of T chosen)) ->
    on_chosen replay rows ks = true -> floor <= OPT_at n (marginals_of T rows).
  Proof.
    intros Hreplay (chosen & Hcheck & Hchosen & Hincl)%on_chosen_selects. rewrite <- f_is_floor.
    apply floor_by_levels; [exact (marginals_sound checked)|].
    intros level Hlevel ms Hsigns Hms%(incl_Forall Hincl). now apply (Hreplay level chosen).
  Qed.

  Theorem pair_tree_sound {n tables best hints} :
    check_pair_tree n T rows ks tables best f hints = true ->
    check_any_tables T tables = true -> floor <= OPT_at n (marginals_of T rows).
  Proof.
    intros Hcheck Htables. revert Hcheck. apply on_chosen_by_levels. intros level chosen Hlevel.
    apply (PairTree.pair_tree_sound _ _ _ (meets_sound _ T best _ _ Hlevel) (cheaper_sound n));
      [now apply tabled_sound|easy].
  Qed.

  Theorem box_tree_sound {n best hints} :
    check_box_tree n T rows ks best f hints = true -> floor <= OPT_at n (marginals_of T rows).
  Proof.
    apply on_chosen_by_levels. intros level chosen Hlevel.
    now apply (BoxTree.box_tree_sound _ _ (meets_sound _ T best _ _ Hlevel)).
  Qed.
End Trees.
