(** The rule "pair-tree" is sound. If the optimum does not exceed the floor, then the root is
    live, and yet no node that the replay closes can be. *)

From Coq Require Import Bool FMapPositive List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Weights Trees.Lists Trees.Curves.
From Mec Require Import Trees.Refinement Trees.Least Trees.Capped Trees.CappedBound Trees.Exchanges.
From Mec Require Import Trees.PairReplay Trees.PairSides Trees.PairNodes.
Import ListNotations.
Open Scope R_scope.

(** Otherwise the kernel may unfold its fuel. *)
Local Opaque largest_pieces.

Definition compares_charges {measure : curve} (cheaper : Z -> list Z -> list Z -> bool) : Prop :=
  forall total a b, (0 < total)%Z -> Forall (fun w => 0 <= w)%Z a -> Forall (fun w => 0 <= w)%Z b ->
    cheaper total a b = true -> sum (over total a) height < sum (over total b) height.

Definition bounds_the_rest {measure : curve} (floor : R) (T : Z)
  (tabled : list Z -> list (list Z) -> bool) : Prop :=
  forall placed remainder tail, tabled placed remainder = true -> Forall (Z.le 0) placed ->
    positive_masses tail -> Forall (refines tail) (map (map IZR) remainder) ->
    floor < charges (IZR T) (map IZR placed ++ tail).

Lemma same_eq a b : same a b = true -> a = b.
Proof. unfold same. now destruct list_eq_dec. Qed.

Section BelowTheFloor.
  Context {measure : curve}.
  Variables (floor : R) (meets : Z -> list Z -> bool) (cheaper : Z -> list Z -> list Z -> bool).
  Hypotheses (meets_sound : sound_for floor meets) (cheaper_sound : compares_charges cheaper).
  Variables (T : Z) (p q ms : list R).
  Hypotheses (T_pos : (0 < T)%Z) (ms_sorted : StronglySorted Rge ms).
  Variable tabled : list Z -> list (list Z) -> bool.
  Hypothesis tabled_sound : bounds_the_rest floor T tabled.
  Hypothesis ms_below : charges (IZR T) ms <= floor.

  Let T_real : 0 < IZR T := IZR_lt _ _ T_pos.
  Notation reached := (reached (IZR T) ms p q).
  Notation leaves := (leaves ms).
  Notation live := (live ms).

  (** * The four ways to close a node *)

  Lemma empty_tail_is_too_cheap n : leaves n [] -> enough meets T (placed n) <> true.
  Proof.
    intros P%leaves_permutes [_ Hfloor]%(enough_sound floor); try assumption. by_charges (IZR T).
  Qed.

  Lemma side_within_caps r n s tail cap : describes ms r n s -> leaves n tail -> nonnegative tail ->
    refines tail (weights s) -> Forall (fun b => b <= IZR cap) tail ->
    grouped (fun l => Z.min (limit l) cap) s tail.
  Proof.
    intros Hs Htail Hnonneg Hrefines Hcap. apply refines_grouped; [assumption|]. intros l b Hb.
    apply Z.min_case; [now apply (within_limit ms ms_sorted r n s tail)|].
    destruct Hb as (_ & rest & _ & P & _). rewrite P in Hcap. apply (Forall_inv Hcap).
  Qed.

  Lemma bounded_sound n tail cap : reached n -> leaves n tail ->
    Forall (fun b => b <= IZR cap) tail -> bounded meets T n cap <> true.
  Proof.
    intros Hn Htail Hcap. pose proof (tail_least _ _ _ _ _ _ Hn Htail) as Hleast.
    destruct (tail_sorted ms ms_sorted _ _ Htail) as [Hsorted _].
    pose proof (few_cells _ T_real _ Hsorted _ _ Hleast) as Hfew.
    unfold weights in Hfew. rewrite !map_length, <- app_length in Hfew.
    destruct Hleast as [Hpos [Hrows Hcolumns]%Forall_two _], Hn as [_ _ Hp Hq].
    pose proof (positive_nonnegative _ Hpos) as Hnonneg.
    pose proof (side_within_caps _ _ _ _ _ Hp Htail Hnonneg Hrows Hcap) as Hrow_groups.
    pose proof (side_within_caps _ _ _ _ _ Hq Htail Hnonneg Hcolumns Hcap) as Hcolumn_groups.
    set (cells := (Zlength_of (rows n ++ columns n) + 100)%Z).
    assert (Hroom : forall l, In l (rows n ++ columns n) ->
      (0 < Z.min (limit l) cap /\ weight l <= cells * Z.min (limit l) cap)%Z).
    { apply unexhausted in Hp, Hq. rewrite Forall_forall in Hp, Hq.
      intros l [Hl|Hl]%in_app_or;
        [apply (grouped_has_room _ _ _ _ _ Hrow_groups)|
         apply (grouped_has_room _ _ _ _ _ Hcolumn_groups)]; auto; unfold cells, Zlength_of; lia. }
    unfold bounded. destruct (crowded n cap) eqn:Hcrowded.
    - apply existsb_exists in Hcrowded as (l & Hl%Hroom & Hcrowded%Z.ltb_lt).
      fold cells in Hcrowded.
      lia.
    - intros [Hsigns Hfloor]%(enough_sound floor); try assumption.
      rewrite map_app in Hsigns, Hfloor. apply Forall_app in Hsigns as [_ Hsigns].
      set (pieces := largest_pieces _ _) in *.
      assert (Eleft : IZR (Zsum (rows n) weight) = total tail).
      { rewrite (refines_total _ _ Hrows). unfold total, weights. now rewrite sum_map, IZR_Zsum. }
      apply leaves_permutes in Htail.
      enough (charges (IZR T) (map IZR pieces) <= charges (IZR T) tail) by by_charges (IZR T).
      apply ahead_is_charged_less; try assumption;
        [|now rewrite <- Eleft; apply largest_pieces_total].
      apply largest_pieces_ahead; try assumption; [|now right].
      apply Forall_two. split; apply grouped_bears; try assumption; apply Forall_forall;
        intros l Hl; apply Hroom; auto with datatypes.
  Qed.

  Lemma tabled_is_not_live n tail : reached n -> leaves n tail ->
    tabled (placed n) (map (map weight) [rows n; columns n]) <> true.
  Proof.
    intros Hn Htail Htabled. destruct (tail_least _ _ _ _ _ _ Hn Htail) as [Hpos Hrefines _].
    apply (tabled_sound _ _ tail) in Htabled;
      [|apply Hn|assumption|cbn [map]; now rewrite !map_map].
    apply leaves_permutes in Htail. by_charges (IZR T).
  Qed.

  Lemma covers_sound other n :
    reached other -> reached n -> covers cheaper T other n = true -> live n -> live other.
  Proof.
    intros Hother Hn [[Erows%same_eq Ecolumns%same_eq]%andb_prop Hcost]%andb_prop [tail Htail].
    pose proof Htail as (E & Hrows & Hcolumns). unfold weights in Hrows, Hcolumns.
    rewrite <- map_map, <- Erows, map_map in Hrows.
    rewrite <- map_map, <- Ecolumns, map_map in Hcolumns.
    destruct (same (placed other) (placed n)) eqn:Esame.
    - exists tail. apply same_eq in Esame. now rewrite <- Esame in E.
    - apply cheaper_sound in Hcost; [|assumption|apply Hother|apply Hn].
      rewrite !charges_over in Hcost.
      pose proof (tail_least _ _ _ _ _ _ Hn Htail) as [Hpos%positive_nonnegative _ _].
      pose proof (completion_cost _ _ _ _ _ _ Hother Hpos Hrows Hcolumns).
      apply leaves_permutes in Htail. clear E. exfalso. by_charges (IZR T).
  Qed.

  (** * The walk *)

  Definition honest (w : walk) : Prop :=
    forall start n, PositiveMap.find start (closed w) = Some n -> reached n /\ ~ live n.

  Definition refutes (visit : node -> walk -> option walk) : Prop :=
    forall n w w', visit n w = Some w' -> reached n -> honest w -> honest w' /\ ~ live n.

  Lemma remember_honest start n w :
    reached n -> ~ live n -> honest w -> honest (remember start n w).
  Proof.
    intros Hn Hdead Hw. unfold remember. destruct Pos.ltb; [|assumption]. intros key other. simpl.
    destruct (Pos.eq_dec key start) as [->|].
    - rewrite PositiveMap.gss. now intros [= <-].
    - rewrite PositiveMap.gso by assumption. apply Hw.
  Qed.

  Lemma visit_all_refutes visit ns : refutes visit -> Forall reached ns ->
    forall w w', visit_all visit ns w = Some w' -> honest w -> honest w' /\ ~ Exists live ns.
  Proof.
    intros Hvisit. induction 1 as [|n ns Hn _ IH]; simpl; intros w w'.
    - intros [= <-]. now rewrite Exists_nil.
    - destruct (visit n w) as [next|] eqn:E; [|easy]. intros Hrest Hw.
      destruct (Hvisit _ _ _ E Hn Hw) as [Hnext Hdead]. rewrite Exists_cons.
      specialize (IH _ _ Hrest Hnext). tauto.
  Qed.

  Lemma close_refutes visit n masses : refutes visit -> reached n -> StronglySorted Z.ge masses ->
    forall w w', close meets cheaper tabled T visit n masses w = Some w' -> honest w ->
    honest w' /\ forall mass tail,
      In mass masses /\ is_possible n mass = true ->
      leaves n (IZR mass :: tail) -> ~ Exists live (children n mass).
  Proof.
    intros Hvisit Hn. induction 1 as [|top smaller _ IH Htop]; simpl; intros w w' Hclose Hw.
    { now injection Hclose as <-. }
    destruct (is_possible n top) eqn:Hpossible; simpl in Hclose.
    2: { destruct (IH _ _ Hclose Hw) as [Hw' Hsmaller]. split; [assumption|].
         intros mass tail [[<-|Hmass] ?]; [congruence|now apply Hsmaller]. }
    destruct (unread w) as [|[|[|[| |]|]|start] later]; try discriminate.
    - destruct (bounded meets T n top) eqn:Hbounded; [|easy]. injection Hclose as <-.
      split; [assumption|]. intros mass tail [Hmass _] Htail _.
      apply (bounded_sound n _ top Hn Htail); [|assumption].
      assert (IZR mass <= IZR top).
      { rewrite Forall_forall in Htop. apply IZR_le. destruct Hmass as [|?%Htop]; lia. }
      destruct (tail_sorted ms ms_sorted _ _ Htail) as [[_ Hlargest]%StronglySorted_inv _].
      constructor; [assumption|]. revert Hlargest. apply Forall_impl. intros. lra.
    - destruct tabled eqn:Htabled; [|easy]. injection Hclose as <-. split; [assumption|].
      intros mass tail _ Htail _. now apply (tabled_is_not_live n _ Hn Htail).
    - destruct visit_all as [after|] eqn:Hall; [|easy].
      apply visit_all_refutes in Hall as [Hafter Hdead]; try assumption.
      + destruct (IH _ _ Hclose Hafter) as [Hw' Hsmaller]. split; [assumption|].
        intros mass tail [[<-|Hmass] ?]; eauto.
      + apply Forall_forall. intros child. now apply children_reached.
    - destruct PositiveMap.find as [other|] eqn:Hfound; [|easy]. apply Hw in Hfound as [? Hdead].
      destruct covers eqn:Hcovers; [|easy]. injection Hclose as <-. split; [assumption|].
      intros mass tail _ Htail _. apply Hdead, (covers_sound other n); try red; eauto.
  Qed.

  Lemma tail_ends_with_rows n tail : reached n -> leaves n tail -> tail = [] <-> rows n = [].
  Proof.
    intros Hn Htail. destruct (tail_least _ _ _ _ _ _ Hn Htail) as [Hpos [E _]%Forall_two _].
    apply refines_total in E. destruct Hn as [_ _ [Hrows _ _] _].
    assert (Hempty : forall l, positive_masses l -> l = [] <-> total l = 0).
    { intros l [|a rest ? ?%positive_nonnegative%total_nonneg]; [easy|].
      rewrite total_cons. split; [easy|lra]. }
    rewrite Hempty, E, <- Hempty; [now destruct (rows n)| |assumption].
    apply Forall_map. revert Hrows. apply Forall_impl. intros l. apply IZR_lt.
  Qed.

  Lemma visit_refutes depth : refutes (visit meets cheaper tabled T depth).
  Proof.
    induction depth as [|depth IH]; intros n w w'; [easy|]. cbn [visit]. intros Hvisit Hn Hw.
    pose proof (fun tail => tail_ends_with_rows n tail Hn) as Hends. destruct (rows n).
    - destruct enough eqn:Henough; [|easy]. injection Hvisit as <-. split; [assumption|].
      intros [tail Htail]. apply (empty_tail_is_too_cheap n); [|assumption].
      now rewrite <- (proj2 (Hends _ Htail) eq_refl).
    - destruct close as [after|] eqn:Hclose; [|easy]. injection Hvisit as <-.
      apply close_refutes in Hclose as [Hafter Hchoices]; try assumption; [|apply sizes_sorted].
      enough (~ live n) by auto using remember_honest.
      intros [[|m tail] Htail]; [now apply Hends, proj1 in Htail; discriminate Htail|].
      destruct (live_child _ _ T_real ms_sorted _ _ _ _ _ Hn Htail) as (mass & -> & ? & ? & ?).
      now apply (Hchoices mass tail).
  Qed.
End BelowTheFloor.

Lemma weights_nonneg T rows : (0 < T)%Z -> distributions (map (over T) rows) ->
  forall row, In row rows -> Forall (fun w => 0 <= w)%Z row.
Proof.
  intros HT%IZR_lt [_ Hrows] row [Hrow _]%(in_map (over T))%Hrows. apply Forall_forall.
  intros w Hw%(in_map (fun w => IZR w / IZR T))%Hrow. apply le_IZR.
  pose proof (Rinv_0_lt_compat _ HT). unfold Rdiv in Hw. nra.
Qed.

Theorem pair_tree_sound {measure : curve} floor meets cheaper :
  sound_for floor meets -> compares_charges cheaper ->
  forall tabled total rows hints, bounds_the_rest floor total tabled ->
  (0 < total)%Z -> distributions (map (over total) rows) ->
  check_pair_tree meets cheaper tabled total rows hints = true ->
  all_exceed floor (map (over total) rows).
Proof.
  intros Hmeets Hcheaper tabled T rows hints Htabled HT Hrows Hcheck.
  pose proof (IZR_lt _ _ HT) as HT'. pose proof (weights_nonneg T rows HT Hrows) as Hsigns.
  destruct (cheapest_of_rows (IZR T) IZR T rows) as (ms & Hleast & Hsorted & E); try assumption.
  { intros w. field. lra. }
  apply E, Rnot_le_lt. intros Hbelow. destruct rows as [|p [|q [|]]]; try discriminate.
  unfold check_pair_tree in Hcheck. destruct visit as [w|] eqn:Hvisit; [|easy].
  apply (visit_refutes floor _ _ Hmeets Hcheaper T (map IZR (downward p)) (map IZR (downward q)) ms
    HT Hsorted _ Htabled Hbelow _ _ _ _ Hvisit).
  - split; [assumption|constructor|apply fresh_described; auto with datatypes..].
  - intros start n. simpl. now rewrite PositiveMap.gempty.
  - exists ms. unfold leaves, weights, fresh. simpl. rewrite !map_map.
    split; [reflexivity|]. apply Forall_two, Hleast.
Qed.
