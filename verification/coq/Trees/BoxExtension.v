(** If the tail of a live box has a cell above [least], then one of the box's extensions is live. *)

From Coq Require Import Bool List Lia Lra Reals Sorted ZArith.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Lists Trees.Curves.
From Mec Require Import Trees.Least Trees.OptimalAtoms Trees.Equations Trees.BoxReplay Trees.Boxes.
From Mec Require Import Trees.BoxEquations.
Import ListNotations.
Open Scope R_scope.

(** * Equal states that no named cell uses are interchangeable *)

Definition transpose (a b i : nat) : nat := if i =? a then b else if i =? b then a else i.

Lemma transpose_eqb a b i j : (transpose a b i =? j) = (i =? transpose a b j).
Proof.
  apply eq_true_iff_eq. rewrite !Nat.eqb_eq. unfold transpose.
  destruct (Nat.eqb_spec i a), (Nat.eqb_spec i b), (Nat.eqb_spec j a), (Nat.eqb_spec j b); lia.
Qed.

Lemma unused_state head front k i :
  Forall2 fits head front -> existsb (uses k i) head = false -> atoms_marginal front k i = 0.
Proof.
  unfold atoms_marginal, uses. induction 1 as [|s e head front [E _] _ IH]; [easy|]. simpl.
  rewrite E. intros [-> ->%IH]%orb_false_elim. lra.
Qed.

Fixpoint first_alike (g : grid) (head : list slot) (k i : nat) : nat :=
  match i with O => O | S j => if mirrored g head k i then first_alike g head k j else i end.

Lemma first_alike_leads g head k i : mirrored g head k (first_alike g head k i) = false.
Proof.
  induction i as [|i IH]; [easy|]. cbn [first_alike]. now destruct (mirrored g head k (S i)) eqn:E.
Qed.

Section Extension.
  Context {measure : curve}.
  Variables (g : grid) (ms : list R) (head : list slot) (front : atoms).
  Hypothesis fitting : Forall2 fits head front.

  Lemma first_alike_holds_as_much tail k i : arranges g ms front tail -> In k (sides g) ->
    atoms_marginal tail k (first_alike g head k i) = atoms_marginal tail k i.
  Proof.
    intros Harranged Hk. induction i as [|i IH]; [easy|]. cbn [first_alike].
    destruct (mirrored g head k (S i)) eqn:Hmirrored; [|easy].
    apply andb_prop in Hmirrored as [[E%Z.eqb_eq Hi%negb_true_iff]%andb_prop Hnext%negb_true_iff].
    apply (unused_state _ _ _ _ fitting) in Hi, Hnext.
    pose proof (state_shared _ _ _ _ Harranged k i Hk) as Ei.
    pose proof (state_shared _ _ _ _ Harranged k (S i) Hk) as Enext.
    rewrite target_mass in Ei, Enext. rewrite E in Ei. lra.
  Qed.

  Lemma next_cell_leads e tail : arranges g ms front (e :: tail) -> exists f tail',
    arranges g ms front ((map f (sides g), snd e) :: tail') /\
    forall k, mirrored g head k (f k) = false.
  Proof.
    intros Harranged. set (f k := first_alike g head k (state (fst e) k)).
    set (swap k := transpose (state (fst e) k) (f k)).
    set (relabel (d : cell * R) := (map (fun k => swap k (state (fst d) k)) (sides g), snd d)).
    exists f, (map relabel tail). split; [|intros k; apply first_alike_leads].
    replace (_ :: _) with (map relabel (e :: tail)).
    2: { simpl. unfold relabel at 1, swap, transpose. do 2 f_equal. apply map_ext.
         intros k. now rewrite Nat.eqb_refl. }
    pose proof Harranged as [Hsetting Hmasses Hfills]. split; [assumption| |].
    - now rewrite map_app, map_map in *.
    - intros k i Hk. rewrite <- Hfills, !atoms_marginal_app by assumption. f_equal.
      transitivity (atoms_marginal (e :: tail) k (swap k i)).
      + unfold atoms_marginal. rewrite sum_map. apply sum_ext. intros d _. cbn [relabel fst snd].
        rewrite <- target_sides, state_tabulated by assumption. unfold swap.
        now rewrite transpose_eqb.
      + apply in_sides, (first_alike_holds_as_much _ k (state (fst e) k) Harranged) in Hk.
        unfold swap, transpose. destruct (Nat.eqb_spec i (state (fst e) k)) as [->|]; [easy|].
        now destruct (Nat.eqb_spec i (f k)) as [->|].
  Qed.

  (** * The next cell passes the tests *)

  Lemma last_cell_finishes e tail s equations : arranges g ms front (e :: tail) -> fits s e ->
    can_finish g head equations s = true.
  Proof.
    intros Harranged [E Hs]. unfold can_finish. set (row := hd [] (free equations)).
    destruct (Z.eqb_spec (spare_cells g head) 1) as [Hlast|]; [|easy].
    destruct vanishes eqn:Hrow; [|easy].
    apply (tail_gives_value _ _ _ _ _ Harranged fitting) in Hrow.
    pose proof (tail_within_spare_cells _ _ _ _ Harranged _ fitting) as Hfew.
    destruct tail; [|unfold Zlength_of in Hfew; simpl length in Hfew; lia].
    destruct (value_bounds g row); [apply Harranged|].
    unfold share in Hrow. simpl in Hrow. rewrite <- E in Hrow.
    rewrite andb_true_iff, !Z.leb_le, Z.min_le_iff, Z.max_le_iff.
    destruct (Rle_dec 0 (IZR (worth g row (place s)))); split; [left|right|right|left];
      apply le_IZR; rewrite mult_IZR; nra.
  Qed.

  Lemma in_tuples {A} (f : A -> nat) options ks :
    (forall k, In k ks -> In (f k) (options k)) -> In (map f ks) (tuples (map options ks)).
  Proof.
    induction ks as [|k ks IH]; simpl; intros Hf; [now left|].
    apply in_flat_map. exists (f k). auto 6 using in_map.
  Qed.

  Theorem extended_live e tail equations least :
    arranges g ms front (e :: tail) -> IZR least < snd e ->
    Exists (fun b => live g ms (slots b)) (extended g head equations least).
  Proof.
    intros (f & tail' & Harranged & Hleads)%next_cell_leads Hleast. clear tail.
    set (c := map f (sides g)) in *. unfold extended.
    pose proof (tail_within_spare_cells _ _ _ _ Harranged _ fitting) as Hfew.
    destruct (Z.leb_spec (spare_cells g head) 0); [unfold Zlength_of in Hfew; simpl in Hfew; lia|].
    assert (Hroom : forall k, In k (sides g) -> snd e <= IZR (most_left g head k (state c k))).
    { intros k Hk. eapply Rle_trans; [|now apply (tail_within_most_left _ _ _ _ Harranged)].
      apply (atom_le_state _ (c, snd e)); [apply (tail_nonneg _ _ _ _ Harranged)|now left]. }
    set (s := Slot c least
      (Zmin_of (sides g) (fun k => most_left g head k (state c k)) (ceiling head))).
    assert (Hs : fits s (c, snd e)).
    { repeat split; [now apply Rlt_le|]. apply le_Zmin_of; [|assumption].
      apply (tail_within_ceiling _ _ _ _ Harranged _ fitting). now left. }
    apply Exists_map, Exists_exists. exists s. split.
    - apply filter_In. split.
      + apply in_map_iff. exists c. split; [reflexivity|]. apply in_tuples. intros k Hk.
        assert (E : state c k = f k).
        { unfold c. rewrite <- target_sides. now apply state_tabulated, in_sides. }
        apply filter_In. rewrite Hleads, andb_true_r, Z.ltb_lt, <- E. split.
        * apply (atom_in_states _ _ _ _ Harranged (c, snd e)); auto using in_elt.
        * apply lt_IZR, (Rlt_le_trans _ _ _ Hleast), Hroom, Hk.
      + rewrite (last_cell_finishes _ _ _ _ Harranged Hs), andb_true_r.
        apply Z.ltb_lt, lt_IZR, (Rlt_le_trans _ _ _ Hleast), Hs.
    - exists (front ++ [(c, snd e)]), tail'. split; [|apply Forall2_app; auto].
      destruct Harranged. split; now rewrite <- ?app_assoc.
  Qed.
End Extension.
