(** The rule "box-tree" is sound. If the optimum does not exceed the floor, then the root is live,
    a live box has a live child, and so the replay cannot end. *)

From Coq Require Import Bool List Lia Lra Reals Sorted ZArith.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Weights Trees.Lists.
From Mec Require Import Trees.Curves Trees.Refinement Trees.Least Trees.CappedBound Trees.Equations.
From Mec Require Import Trees.BoxReplay Trees.Boxes Trees.BoxBound Trees.BoxEquations.
From Mec Require Import Trees.BoxExtension.
Import ListNotations.
Open Scope R_scope.

Section BelowTheFloor.
  Context {measure : curve}.
  Variables (floor : R) (meets : Z -> list Z -> bool) (g : grid) (ms : list R).
  Hypotheses (meets_sound : sound_for floor meets) (ms_below : charges (IZR UNIT) ms <= floor).

  Notation some_live := (Exists (fun b => live g ms (slots b))).

  Lemma not_bounded head : live g ms head -> bounded meets g head UNIT <> true.
  Proof.
    intros (front & tail & Harranged & Hfits).
    apply (bounded_sound floor meets g ms head front tail); try easy.
    intros e He. apply (atom_bounds _ _ _ _ Harranged). auto with datatypes.
  Qed.

  Lemma not_settled b : live g ms (slots b) -> settled meets g b <> true.
  Proof.
    intros (front & tail & Harranged & Hfits). unfold settled. destruct reduced.
    - intros ?%(solved_sound _ _ _ _ _ Harranged Hfits floor); [lra|assumption].
    - apply (not_dependent _ _ _ _ _ Harranged Hfits).
  Qed.

  Lemma needed_cell_exists head front tail equations least :
    arranges g ms front tail -> Forall2 fits head front -> (0 <= least)%Z ->
    is_needed meets g head equations least = true ->
    exists e rest, tail = e :: rest /\ IZR least < snd e.
  Proof.
    intros Harranged Hfits Hleast. unfold is_needed. destruct (Z.eqb_spec least 0) as [->|].
    - intros (row & _ & [Hvalue Hrow]%andb_prop)%existsb_exists. destruct tail as [|e rest].
      + apply (tail_gives_value _ _ _ _ _ Harranged Hfits) in Hrow. rewrite value_exact in Hrow.
        pose proof (unit_pos g ms (good_setting _ _ _ _ Harranged)). simpl in Hrow.
        assert (exact_value g row = 0%Z) by (apply eq_IZR; nra). lia.
      + exists e, rest. split; [easy|]. apply (atom_bounds _ _ _ _ Harranged), in_elt.
    - intros Hbounded.
      assert (Hlarge : ~ forall e, In e tail -> snd e <= IZR least).
      { intros Hsmall. revert Hbounded. eapply bounded_sound; eauto. lia. }
      destruct tail as [|e rest]; [now destruct Hlarge|]. exists e, rest. split; [easy|].
      destruct (sorted_app _ _ _ (atoms_sorted _ _ _ _ Harranged)) as [[_ He]%StronglySorted_inv _].
      change (Forall (Rge (snd e)) (map snd rest)) in He. rewrite Forall_map, Forall_forall in He.
      apply Rnot_le_lt. contradict Hlarge. intros d [<-|?%He]; lra.
  Qed.

  Lemma children_live b hint later boxes rest :
    live g ms (slots b) -> children meets g b hint later = Some (boxes, rest) -> some_live boxes.
  Proof.
    intros Hlive. pose proof Hlive as (front & tail & Harranged & Hfits). unfold children.
    rewrite (not_empty _ _ _ _ Harranged _ Hfits).
    rewrite (not_true_is_false _ (not_bounded _ Hlive)).
    rewrite (not_true_is_false _ (not_settled _ Hlive)).
    rewrite (not_true_is_false _ (fun breaks => path_rule_sound g ms _ breaks Hlive)).
    destruct (hint =? 0)%Z; [easy|].
    destruct (hint =? 1)%Z; [|destruct (hint =? 2)%Z; [|destruct (hint =? 3)%Z]].
    - destruct reduced; [|easy]. intros [= <- _]. now apply (narrowed_live g ms _ front tail).
    - destruct later as [|i [|point ?]]; try easy. destruct (_ && _); [|easy].
      intros [= <- _]. now apply halves_live.
    - destruct later as [|least ?], reduced as [equations|]; try easy.
      destruct (Z.leb_spec 0 least); [|easy]. destruct (least <=? UNIT)%Z; [|easy].
      destruct is_needed eqn:Hneeded; [|easy]. intros [= <- _].
      apply (needed_cell_exists _ front tail) in Hneeded as (e & others & -> & He); try assumption.
      now apply (extended_live g ms _ front Hfits e others).
    - now destruct (hint =? 4)%Z, (hint =? 5)%Z.
  Qed.

  Lemma run_never_ends fuel : forall stack hints,
    some_live stack -> run meets g fuel stack hints = false.
  Proof.
    induction fuel as [|fuel IH]; intros [|b waiting] [|hint later] Hstack; try easy.
    cbn [run]. destruct children as [[boxes rest]|] eqn:Hchildren; [|easy]. apply IH, Exists_app.
    apply Exists_cons in Hstack as [Hb|]; [left|now right].
    apply children_live in Hchildren; [assumption|]. now apply tighten_live.
  Qed.
End BelowTheFloor.

Lemma setting_exists {measure : curve} T rows :
  (0 < T)%Z -> distributions (map (over T) rows) -> exists ms,
  setting (grid_of T (map downward rows)) ms /\
  is_least_charge (map (over T) rows) (charges (IZR UNIT) ms).
Proof.
  intros HT Hrows. set (g := grid_of T (map downward rows)).
  destruct (cheapest_of_rows (IZR UNIT) (in_units g) T rows UNIT_pos (fun _ => eq_refl) Hrows)
    as (ms & Hleast & Hsorted & E).
  exists ms. split; [|assumption]. split; try assumption; [now apply grid_is_rounded|].
  destruct Hrows as [Hsome Hrows], rows as [|row rows]; [easy|].
  destruct Hleast as [_ Hrow%Forall_inv _], (Hrows _ (in_eq _ _)) as [_ Htotal].
  rewrite refines_downward in Hrow by (unfold in_units; lra).
  rewrite (refines_total _ _ Hrow), <- Rmult_1_r, <- Htotal. unfold total, over.
  now rewrite !sum_map, <- sum_scale.
Qed.

Theorem box_tree_sound {measure : curve} floor meets : sound_for floor meets ->
  forall total rows hints, (0 < total)%Z -> distributions (map (over total) rows) ->
  check_box_tree meets total rows hints = true -> all_exceed floor (map (over total) rows).
Proof.
  intros Hmeets T rows hints HT Hrows Hcheck.
  destruct (setting_exists T rows HT Hrows) as (ms & Hsetting & Hleast).
  apply Hleast, Rnot_le_lt. intros Hbelow. unfold check_box_tree in Hcheck.
  rewrite (run_never_ends floor meets _ ms) in Hcheck; try easy.
  destruct (refines_fills _ ms (cheapest_refines _ _ _ (ms_least _ _ Hsetting))) as (l & ? & ?).
  left. exists [], l. now repeat (split; [|constructor]).
Qed.
