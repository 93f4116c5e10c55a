(** The nodes of the pair tree. Fix an optimum, as a list of masses from large to small. A node is
    live if it has placed the first masses, and the others refine what is left. *)

From Coq Require Import Bool List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Trees.Curves Trees.Refinement.
From Mec Require Import Trees.Least Trees.Exchanges Trees.PairReplay Trees.PairSides.
Import ListNotations.
Open Scope R_scope.

Section Nodes.
  Context {measure : curve}.
  Variables (T : R) (ms : list R).
  Hypotheses (T_pos : 0 < T) (ms_sorted : StronglySorted Rge ms).

  Definition leaves (n : node) (tail : list R) : Prop :=
    ms = rev (map IZR (placed n)) ++ tail /\
    refines tail (weights (rows n)) /\ refines tail (weights (columns n)).
  Definition live (n : node) : Prop := exists tail, leaves n tail.

  (** The limit holds for any mass that can come after the line's past cells. *)
  Definition limited (p : list R) (l : line) : Prop :=
    forall b, b <= IZR (weight l) ->
      (forall c, In c (past l) -> b <= IZR c /\ joined p ms b (IZR c)) -> b <= IZR (limit l).

  Record describes (p : list R) (n : node) (s : side) : Prop := {
    unexhausted : Forall (fun l => 0 < weight l)%Z s;
    accounted : accounts p (placed n) s;
    limits_hold : live n -> Forall (limited p) s
  }.

  (** What holds of every node that the replay reaches from the marginals p and q. *)
  Record reached (p q : list R) (n : node) : Prop := {
    ms_least : cheapest T [p; q] ms;
    placed_nonneg : Forall (fun w => 0 <= w)%Z (placed n);
    rows_described : describes p n (rows n);
    columns_described : describes q n (columns n)
  }.

  Lemma leaves_flip n tail : leaves (flip n) tail <-> leaves n tail.
  Proof. unfold leaves. simpl. tauto. Qed.

  Lemma live_flip n : live (flip n) <-> live n.
  Proof. unfold live. now setoid_rewrite leaves_flip. Qed.

  Lemma reached_flip p q n : reached p q n -> reached q p (flip n).
  Proof.
    intros [? ? [] []]. split; [now apply cheapest_flip|easy|split; rewrite ?live_flip; auto..].
  Qed.

  Lemma fresh_described n row : placed n = [] -> Forall (fun w => 0 <= w)%Z row ->
    describes (map IZR (downward row)) n (fresh row).
  Proof.
    intros E Hrow. split; [|rewrite E; apply accounts_fresh|intros _];
      apply Forall_map, Forall_forall; intros w; [|now intros _ b].
    unfold downward. rewrite sort_permutes, filter_In. rewrite Forall_forall in Hrow.
    intros [?%Hrow ?]. simpl. lia.
  Qed.

  (** * The tail of a live node *)

  Lemma leaves_permutes n tail : leaves n tail -> Permutation ms (map IZR (placed n) ++ tail).
  Proof. intros [E _]. now rewrite E, <- Permutation_rev. Qed.

  Lemma tail_sorted n tail : leaves n tail ->
    StronglySorted Rge tail /\ forall a b, In a (map IZR (placed n)) -> In b tail -> b <= a.
  Proof.
    intros [E _]. rewrite E in ms_sorted. apply sorted_app in ms_sorted as [? Horder].
    split; [assumption|]. intros a b Ha%in_rev Hb. now apply Rge_le, Horder.
  Qed.

  Lemma completion_cost p q n tail : reached p q n -> nonnegative tail ->
    refines tail (weights (rows n)) -> refines tail (weights (columns n)) ->
    charges T ms <= charges T (map IZR (placed n) ++ tail).
  Proof.
    intros [Hms Hplaced [_ Hp _] [_ Hq _]] Htail Hrows Hcolumns.
    apply (cheapest_pair_charge T p q); eauto using accounts_complete.
    apply Forall_app. split; [|assumption]. apply Forall_map. revert Hplaced.
    apply Forall_impl, IZR_le.
  Qed.

  Lemma tail_least p q n tail : reached p q n -> leaves n tail ->
    cheapest T [weights (rows n); weights (columns n)] tail.
  Proof.
    intros Hn Htail. pose proof (leaves_permutes _ _ Htail) as P. split.
    - pose proof (cheapest_positive _ _ _ (ms_least _ _ _ Hn)) as Hpos.
      now rewrite P, Forall_app in Hpos.
    - apply Forall_two, Htail.
    - intros other Hother [Hrows Hcolumns]%Forall_two.
      pose proof (completion_cost p q n other Hn Hother Hrows Hcolumns). by_charges T.
  Qed.

  Lemma after_past p n s tail l b c : describes p n s -> leaves n tail -> lies_in s tail l b ->
    In c (past l) -> b <= IZR c /\ joined p ms b (IZR c).
  Proof.
    intros [_ Hs _] Htail Hb Hc.
    destruct (joined_with_past _ _ _ _ _ _ _ Hs Hb Hc) as (Hin & rest & P & Hrest). split.
    - apply (tail_sorted n tail); auto. destruct Hb as (_ & ? & _ & ? & _). eauto using permutes_in.
    - exists rest. now rewrite (leaves_permutes _ _ Htail).
  Qed.

  Lemma within_limit p n s tail l b : describes p n s -> leaves n tail -> nonnegative tail ->
    lies_in s tail l b -> b <= IZR (limit l).
  Proof.
    intros Hs Htail Hnonneg Hb. pose proof Hb as (others & _ & P & _).
    pose proof (limits_hold _ _ _ Hs (ex_intro _ _ Htail)) as Hlimits. rewrite P in Hlimits.
    apply (Forall_inv Hlimits); eauto using lies_in_le_weight, after_past.
  Qed.

  Lemma exhausts_line s tail l others :
    Permutation s (l :: others) -> refines tail (weights others) ->
    lies_in s (IZR (weight l) :: tail) l (IZR (weight l)).
  Proof. intros P Htail. exists others, tail. now rewrite Rminus_diag_eq, refines_empty_state. Qed.

  (** * A child whose new cell exhausts the row [own] *)

  Section Child.
    Variables (p q : list R) (n : node) (own partner : line) (other_rows others : side).
    Hypothesis n_reached : reached p q n.
    Hypothesis own_picked : Permutation (rows n) (own :: other_rows).
    Hypothesis partner_picked : Permutation (columns n) (partner :: others).
    Hypothesis partner_larger : (weight own <= weight partner)%Z.

    Let mass := weight own.
    Let child := Node (mass :: placed n) other_rows (put_back (shrunk mass own partner) others).

    Lemma child_leaves tail : leaves child tail <->
      ms = rev (map IZR (placed n)) ++ IZR mass :: tail /\ refines tail (weights other_rows) /\
      refines tail (IZR (weight partner) - IZR mass :: weights others).
    Proof.
      unfold leaves. cbn [child placed rows columns map rev].
      rewrite refines_put_back, <- app_assoc, <- minus_IZR by (simpl; lia). reflexivity.
    Qed.

    Lemma parent_leaves tail : leaves child tail -> leaves n (IZR mass :: tail).
    Proof.
      intros (E & Hrows & Hcolumns)%child_leaves. unfold leaves. rewrite own_picked, partner_picked.
      split; [assumption|]. split; [now apply refines_cons|now apply refines_add].
    Qed.

    Lemma after_own_past tail a : leaves child tail -> In a (past own) ->
      IZR mass <= IZR a /\ joined p ms (IZR mass) (IZR a).
    Proof.
      intros Htail. apply (after_past p n (rows n) (IZR mass :: tail));
        [apply n_reached|now apply parent_leaves|].
      apply (exhausts_line _ _ _ _ own_picked), Htail.
    Qed.

    Lemma shrunk_limited : live child -> (0 < mass)%Z ->
      limited q partner -> limited q (shrunk mass own partner).
    Proof.
      intros [tail Htail] Hmass%IZR_lt Hpartner b. cbn [shrunk weight past limit].
      rewrite minus_IZR. intros Hb Hpast.
      assert (b <= IZR (limit partner)) by (apply Hpartner; [lra|auto with datatypes]).
      pose proof (fun a => after_own_past tail a Htail) as Hown.
      destruct (past own) as [|a earlier]; [assumption|]. apply Z.min_case; [assumption|].
      destruct (Hown a) as [? Ha%joined_sym], (Hpast mass) as [? Hjoined]; auto with datatypes.
      enough (IZR mass <= IZR a - b) by (rewrite minus_IZR; lra).
      apply (ordered_path_rule T T_pos p q ms); [apply n_reached|assumption..|lra].
    Qed.

    Lemma child_reached : reached p q child.
    Proof.
      assert (Hparent : live child -> live n) by (intros [? ?%parent_leaves]; red; eauto).
      destruct n_reached as [Hms Hplaced [Hrows Hp Hrow_limits] [Hcolumns Hq Hcolumn_limits]].
      rewrite own_picked in Hrows, Hp. rewrite partner_picked in Hcolumns, Hq.
      apply Forall_cons_iff in Hrows as [Hown Hrows]. apply Forall_inv_tail in Hcolumns.
      split; [assumption|constructor; [lia|assumption]|split..]; cbn [child placed rows columns].
      - assumption.
      - apply (accounts_exhausted _ _ (shrunk mass own own));
          [simpl; lia|now apply accounts_shrunk].
      - intros Hlimits%Hparent%Hrow_limits. rewrite own_picked in Hlimits. now inversion Hlimits.
      - now apply Forall_put_back.
      - apply accounts_put_back; [simpl; lia|now apply accounts_shrunk].
      - intros Hlive. specialize (Hcolumn_limits (Hparent Hlive)).
        rewrite partner_picked, Forall_cons_iff in Hcolumn_limits.
        apply Forall_put_back; [intros _; apply shrunk_limited|]; tauto.
    Qed.

    Lemma live_child_keeps_path_rule : live child -> keeps_path_rule mass own partner = true.
    Proof.
      intros [tail Htail]. pose proof (parent_leaves _ Htail) as Hparent.
      pose proof n_reached as [Hms _ _ Hcolumns].
      assert (Hin : lies_in (columns n) (IZR mass :: tail) partner (IZR mass)).
      { exists others, tail. now apply child_leaves in Htail. }
      apply andb_true_intro. split.
      - apply Z.leb_le, le_IZR, (within_limit _ _ _ _ _ _ Hcolumns Hparent); [|assumption].
        apply positive_nonnegative, (tail_least _ _ _ _ n_reached Hparent).
      - pose proof (fun a => after_own_past tail a Htail) as Hown.
        pose proof (fun b => after_past _ _ _ _ _ _ b Hcolumns Hparent Hin) as Hpartner.
        destruct (past own) as [|a ?], (past partner) as [|b ?]; try reflexivity.
        apply Z.leb_le, le_IZR. rewrite abs_IZR, minus_IZR.
        apply (path_rule T T_pos p q ms); [assumption|..]; apply joined_sym;
          [apply Hown|apply Hpartner]; now left.
    Qed.
  End Child.

  (** * All children *)

  Lemma row_children_reached p q n mass child :
    reached p q n -> In child (row_children n mass) -> reached p q child.
  Proof.
    intros Hn (w & Hw%partner_is_larger & Hchild)%in_flat_map.
    destruct (pick mass (rows n)) as [[own other_rows]|] eqn:Hown; [|easy].
    destruct (pick w (columns n)) as [[partner others]|] eqn:Hpartner; [|easy].
    apply pick_permutes in Hown as [<- P], Hpartner as [<- Q].
    destruct keeps_path_rule; [|easy]. destruct Hchild as [<-|[]]. now apply child_reached.
  Qed.

  Theorem children_reached p q n mass child :
    reached p q n -> In child (children n mass) -> reached p q child.
  Proof.
    intros Hn. unfold children. destruct has; [now apply row_children_reached|].
    intros (flipped & <- & Hin)%in_map_iff. eauto using reached_flip, row_children_reached.
  Qed.

  Lemma live_row_child p q n mass tail : reached p q n -> leaves n (IZR mass :: tail) ->
    has mass (rows n) = true -> allows mass (rows n) = true /\ Exists live (row_children n mass).
  Proof.
    intros Hn Htail (own & other_rows & Hown)%pick_finds. unfold allows, row_children. rewrite Hown.
    apply pick_permutes in Hown as [<- P]. pose proof Htail as (E & Hrows & Hcolumns).
    rewrite P in Hrows. apply refines_cancel in Hrows.
    pose proof (cheapest_positive _ _ _ (tail_least _ _ _ _ Hn Htail)) as Hpos. split.
    - apply Z.leb_le, le_IZR, (within_limit _ _ _ _ _ _ (rows_described _ _ _ Hn) Htail);
        eauto using positive_nonnegative, exhausts_line.
    - destruct (partner_exists _ _ _ Hpos Hcolumns)
        as (w & partner & others & Hw & Hpick & Hothers).
      apply Exists_flat_map, Exists_exists. exists w. split; [assumption|]. rewrite Hpick.
      apply pick_permutes in Hpick as [<- Q]. apply partner_is_larger in Hw.
      pose proof (proj2 (child_leaves n own partner other_rows others Hw tail)) as Hchild.
      rewrite (live_child_keeps_path_rule p q n own partner other_rows others); auto;
        [left|]; exists tail; auto.
  Qed.

  Lemma shared_le_next p q n m tail l : reached p q n -> leaves n (m :: tail) ->
    In l (rows n) -> has (weight l) (columns n) = true -> IZR (weight l) <= m.
  Proof.
    intros Hn Htail Hl Hshared%has_iff. apply Rnot_lt_le. intros Hsmall.
    pose proof (tail_least _ _ _ _ Hn Htail) as Hleast.
    pose proof (Forall_inv (cheapest_positive _ _ _ Hleast)).
    destruct (tail_sorted _ _ Htail) as [[_ Hlargest]%StronglySorted_inv _].
    apply (equal_states_need_large_cell T T_pos _ _ _ (IZR (weight l)) Hleast);
      [lra|now apply (in_map (fun l => IZR (weight l)))|assumption|].
    constructor; [assumption|]. revert Hlargest. apply Forall_impl. intros. lra.
  Qed.

  Theorem live_child p q n m tail : reached p q n -> leaves n (m :: tail) ->
    exists mass, m = IZR mass /\ In mass (choices n) /\ is_possible n mass = true /\
      Exists live (children n mass).
  Proof.
    intros Hn Htail. pose proof (tail_least _ _ _ _ Hn Htail) as Hleast.
    destruct (tail_sorted _ _ Htail) as [[_ Hlargest]%StronglySorted_inv Hplaced].
    pose proof (largest_exhausts T T_pos _ _ _ _ Hleast Hlargest) as Hexhausts.
    pose proof (in_or_app _ _ _ Hexhausts) as Hin. unfold weights in Hin. rewrite <- map_app in Hin.
    apply in_map_iff in Hin as (l & <- & Hl%(in_map weight)). set (mass := weight l) in *.
    assert (Hchild : allows mass (if has mass (rows n) then rows n else columns n) = true /\
      Exists live (children n mass)).
    { rewrite <- !has_iff in Hexhausts. unfold children.
      destruct (has mass (rows n)) eqn:Hrow; [now apply (live_row_child p q n mass tail)|].
      destruct (live_row_child q p (flip n) mass tail) as [? Hlive];
        [now apply reached_flip|now apply leaves_flip|now destruct Hexhausts|].
      split; [assumption|]. apply Exists_map. revert Hlive. apply Exists_impl, live_flip. }
    exists mass. repeat split; [now apply in_sizes| |easy].
    repeat (apply andb_true_intro; split); [|easy|].
    - apply Z.leb_le. destruct (placed n); [reflexivity|]. apply le_IZR, Hplaced; now left.
    - apply forallb_forall. intros row Hrow. destruct (Z.leb_spec (weight row) mass); [easy|].
      destruct (has (weight row) (columns n)) eqn:Hshared; [|easy].
      apply (shared_le_next p q n _ tail row Hn Htail Hrow), le_IZR in Hshared. lia.
  Qed.
End Nodes.
