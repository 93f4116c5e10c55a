(** The rule "mass-tree" is sound. If the optimum is below the floor, then the root is live, a live
    frame has a live child, and so the replay cannot end. *)

From Coq Require Import Bool List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Trees.Weights Trees.Lists Trees.Bits.
From Mec Require Import Trees.Refinement Trees.Least.
From Mec Require Import Masses.Memos Masses.Gauges Masses.MassReplay Masses.MassBoxes.
From Mec Require Import Masses.StateBound Masses.ActualPackings Masses.Solutions.
Import ListNotations.
Open Scope R_scope.

Lemma index_below i count k : index i count = Some k -> (k < count)%nat.
Proof. unfold index. destruct (_ && _) eqn:Hrange; [|easy]. intros [= <-]. lia. Qed.

Section BelowTheFloor.
  Variables (floor : target) (rows : list (list share)) (solution : list Z).
  Variables (ms : list R) (rate : R).
  Let value (w : Z) : R := rate * IZR w.
  Hypothesis ms_listed : descending_masses ms.
  Hypothesis ms_least : least U (map (map (fun s => value (weight s))) rows) ms.
  Hypothesis ms_below : is_below floor (bits U ms).
  Hypothesis rows_rounded : forall k i, is_rounded value (share_at (row_at rows k) i).
  Hypotheses (rate_nonneg : 0 <= rate) (solution_nonneg : Forall (Z.le 0) solution).
  Hypothesis solution_above : solution <> [] -> bits U ms < bits U (map value solution).

  Notation is_marginal k := (k < length rows)%nat.
  Notation has_actual k := (has_actual ms value (row_at rows k)).

  Definition live (f : frame) : Prop :=
    holds ms (box f) /\ forall k, is_marginal k -> has_actual k (pools f k).

  Lemma refines_row k : is_marginal k ->
    refines ms (map (fun s => value (weight s)) (row_at rows k)).
  Proof.
    apply (Forall_nth (fun row => refines ms (map _ row))), (Forall_map _ (refines ms)), ms_least.
  Qed.

  Lemma root_live : live (root rows).
  Proof.
    split; [intros [|[|j]]; now apply widest_encloses|].
    intros k Hk. now apply first_pool_has_actual, refines_row.
  Qed.

  Lemma sifted_live f k most found : live f -> is_marginal k ->
    sifted floor (box f) (row_at rows k) most (pools f k) = Some found -> has_actual k found.
  Proof. intros [Hbox Hpools] Hk. apply sifted_has_actual; auto using refines_row. Qed.

  Lemma consult_live f must_close k next : live f -> is_marginal k ->
    consult floor rows f must_close k = Some next -> Exists live next.
  Proof.
    intros Hf Hk. unfold consult. destruct packings as [found|] eqn:Hfound; [|easy].
    apply sifted_live in Hfound; try assumption. destruct Hf as [Hbox Hpools], must_close.
    - destruct found as [count []]; [|easy]. now destruct Hfound as (p & [] & _).
    - intros [= <-]. left. split; cbn [box pools].
      + apply (narrowed_holds ms value); auto using refines_row.
      + intros l Hl. destruct (Nat.eqb_spec l k) as [->|]; auto.
  Qed.

  Lemma halves_live f j point : live f -> Exists live (halves floor rows f j point).
  Proof.
    intros Hf.
    assert (Hshared : forall k, is_marginal k -> has_actual k (shared_pools floor rows f k)).
    { intros k Hk. unfold shared_pools. destruct (_ =? _)%nat; [|now apply Hf].
      rewrite memo_nat_eq. destruct sifted eqn:E; [eapply sifted_live; eauto|now apply Hf]. }
    destruct Hf as [Hbox _], (Hbox j) as (Hleast & Hj). unfold halves.
    destruct interval as [least most]. cbn [fst snd] in *.
    destruct (Rle_dec (IZR point) (size_of ms j)); [left|right; left]; (split; [|exact Hshared]);
      apply with_interval_holds; try assumption; repeat split; cbn [fst snd]; try (lia || lra).
    - apply Z.max_case; lra.
    - apply Z.min_case; lra.
  Qed.

  Lemma extended_live f : live f -> live (extended f).
  Proof. intros [Hbox Hpools]. split; [now apply node_of_holds|exact Hpools]. Qed.

  Lemma not_solved f : live f -> is_solved floor rows solution f <> true.
  Proof.
    intros Hf [[Hsome Hlast%Z.ltb_lt%IZR_lt]%andb_prop Hall]%andb_prop.
    rewrite forallb_forall in Hall. eapply Rlt_not_le; [apply solution_above; now intros ->|].
    apply solution_is_no_better; try assumption.
    - destruct (proj1 Hf (pred (length solution))). unfold low in Hlast. lra.
    - intros t Hsigns. apply ms_least; [assumption|]. apply Forall_map, Forall_nth.
      intros k other Hk. rewrite (nth_indep _ _ []) by assumption.
      specialize (Hall k ltac:(apply in_seq; lia)).
      destruct packings as [found|] eqn:Hfound; [|easy].
      apply (away_refines ms rate solution _ found); [|assumption]. eapply sifted_live; eauto.
  Qed.

  Lemma children_live f hints next later : live f ->
    children floor rows solution f hints = Some (next, later) -> Exists live next.
  Proof.
    intros Hf. unfold children. destruct hints as [|hint hints]; [easy|].
    destruct ((hint =? 0) || (hint =? 1))%Z; [|destruct (hint =? 2)%Z; [|destruct (hint =? 3)%Z]].
    - destruct hints as [|i hints]; [easy|]. destruct index as [k|] eqn:Hk; [|easy].
      destruct consult eqn:E; [|easy]. intros [= <- _]. eauto using consult_live, index_below.
    - destruct hints as [|i [|point hints]]; try easy. destruct index; [|easy].
      intros [= <- _]. now apply halves_live.
    - destruct (_ <? _)%nat; [|easy]. intros [= <- _]. left. now apply extended_live.
    - rewrite (not_true_is_false _ (not_solved f Hf)). now destruct (hint =? 4)%Z.
  Qed.

  Lemma run_never_ends fuel : forall stack hints,
    Exists live stack -> run floor rows solution fuel stack hints = false.
  Proof.
    induction fuel as [|fuel IH]; intros [|f waiting] hints Hstack; try easy.
    cbn [run]. destruct children as [[next later]|] eqn:Hchildren; [|easy]. apply IH, Exists_app.
    apply Exists_cons in Hstack as [Hf|]; [left|now right]. eauto using children_live.
  Qed.
End BelowTheFloor.

Section Rows.
  Variable T : Z.
  Hypothesis T_pos : (0 < T)%Z.
  Let value (w : Z) : R := U / IZR T * IZR w.

  Lemma quotient_floor a : IZR (a / T) <= IZR a / IZR T < IZR (a / T) + 1.
  Proof.
    pose proof (IZR_le _ _ (Z.mul_div_le a T T_pos)) as Hlow.
    pose proof (IZR_lt _ _ (Z.mul_succ_div_gt a T T_pos)) as Hhigh.
    rewrite mult_IZR in Hlow, Hhigh. rewrite succ_IZR in Hhigh. pose proof (IZR_lt _ _ T_pos).
    assert (IZR T * (IZR a / IZR T) = IZR a) by (field; lra).
    split; [apply (Rmult_le_reg_l (IZR T))|apply (Rmult_lt_reg_l (IZR T))]; lra.
  Qed.

  Lemma share_is_rounded w : is_rounded value (share_of T w).
  Proof.
    pose proof (quotient_floor (w * UNIT)) as Hdown.
    pose proof (quotient_floor (- w * UNIT)) as Hup.
    rewrite mult_IZR in Hdown, Hup. rewrite opp_IZR in Hup.
    unfold is_rounded, value. cbn [share_of weight down up]. rewrite opp_IZR. lra.
  Qed.

  Lemma rows_are_rounded rows k i :
    is_rounded value (share_at (row_at (map (map (share_of T)) rows) k) i).
  Proof.
    unfold share_at, row_at. change (@nil share) with (map (share_of T) []).
    change (Share 0 0 0) with (share_of T 0). rewrite !map_nth. apply share_is_rounded.
  Qed.

  Lemma optimum_is_listed rows : distributions (map (over T) rows) -> exists ms,
    least U (map (map value) (map downward rows)) ms /\ descending_masses ms /\
    bits U ms = OPT (map (over T) rows).
  Proof.
    intros Hrows. destruct (least_of_rows U value T rows U_pos) as (ms & Hleast & Hsorted & E);
      [intros; unfold value; lra|assumption|].
    exists ms. split; [assumption|]. repeat split; try apply Hleast; try assumption.
    destruct Hrows as [Hsome Hrows], rows as [|row rows]; [easy|].
    destruct Hleast as [_ Hrow%Forall_inv _], (Hrows _ (in_eq _ _)) as [_ Htotal].
    rewrite refines_downward in Hrow by (unfold value; lra).
    rewrite (refines_total _ _ Hrow), <- Rmult_1_r, <- Htotal. unfold total, over, value.
    rewrite !sum_map, <- sum_scale. apply sum_ext. intros. lra.
  Qed.

  Theorem replay_sound floor ceiling solution hints rows :
    distributions (map (over T) rows) -> 2 ^ 56 * floor <= IZR ceiling ->
    Forall (Z.le 0) solution -> (solution <> [] -> floor <= H (over T solution)) ->
    replay ceiling T solution hints rows = true -> floor <= OPT (map (over T) rows).
  Proof.
    intros (ms & Hleast & Hms & <-)%optimum_is_listed Hceiling Hsigns Hsolution Hreplay.
    apply Rnot_lt_le. intros Hbelow. revert Hreplay. apply not_true_iff_false.
    set (shares := map (map (share_of T)) (map downward rows)).
    assert (Hshares : least U (map (map (fun s => value (weight s))) shares) ms).
    { unfold shares. rewrite map_map. erewrite map_ext; [exact Hleast|]. intros. apply map_map. }
    pose proof (IZR_lt _ _ T_pos) as HT. pose proof (sort_permutes Z.geb solution) as P.
    apply (run_never_ends _ shares _ ms (U / IZR T)); try assumption.
    - pose proof (IZR_lt _ _ (Z.mul_succ_div_gt ceiling (2 ^ 32) eq_refl)) as Hround.
      rewrite mult_IZR, succ_IZR in Hround. change (2 ^ 32)%Z with 4294967296%Z in *.
      split; cbn [roughly sharply]; rewrite ?plus_IZR, ?mult_IZR; lra.
    - apply rows_are_rounded.
    - apply Rlt_le, Rdiv_lt_0_compat; lra.
    - now rewrite P.
    - intros Hsome. eapply Rlt_le_trans; [exact Hbelow|].
      eapply Rle_trans; [apply Hsolution; now intros ->|]. unfold H, over, bits, cost.
      rewrite !sum_map, (sum_permutation _ _ _ P). right. apply sum_ext. intros. f_equal. lra.
    - left. now apply root_live.
  Qed.
End Rows.
