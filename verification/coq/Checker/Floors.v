(** The rules "pair-tree" and "box-tree": the replays of Trees/, with exact comparisons. *)

From Coq Require Import List Lia Lra NArith Reals.
From Mec Require Import Definitions Trees.Weights Trees.CappedBound Trees.Subsets.
From Mec Require Import Checker.Estimates Checker.Signs Checker.Forms Checker.Instances.
From Mec Require Proofs.Sums Trees.Bits Checker.Subadditive.
From Mec Require Trees.PairReplay Trees.PairTree Trees.BoxReplay Trees.BoxTree.
Import ListNotations.
Open Scope R_scope.

(** In units of 2^-16 bits. *)
Definition ceiling (f : form) : Z :=
  Z.succ (- least coarse (times (-1) (numerator f)) / Zpos (denominator f)).

Lemma ceiling_above f : 65536 * meaning f <= IZR (ceiling f).
Proof.
  pose proof (least_below coarse (times (-1) (numerator f)) coarse_encloses) as Hleast.
  rewrite value_times in Hleast. change (2 ^ bits coarse)%Z with 65536%Z in Hleast.
  pose proof (Z.mul_succ_div_gt (- least coarse (times (-1) (numerator f))) (Zpos (denominator f))
    eq_refl) as Hround.
  fold (ceiling f) in Hround. apply IZR_lt in Hround. rewrite opp_IZR, mult_IZR in Hround.
  pose proof (positive_real (denominator f)).
  replace (value _) with (meaning f * IZR (Zpos (denominator f))) in Hleast
    by (unfold meaning; field; lra).
  nra.
Qed.

(** The ceiling is worked out once for a tree, and settles nearly every node. *)
Definition reaches (floor : form) : form -> bool :=
  let enough := ceiling floor in
  fun f =>
    if (enough * Zpos (denominator f) <=? least coarse (numerator f))%Z then true
    else at_most floor f.

Definition meets (floor : form) : Z -> list Z -> bool :=
  let test := reaches floor in fun total pieces => test (entropy_of (Z.to_pos total) pieces).

Definition tabled (T : positive) (tables : option Subadditive.tables) (floor : form) :=
  let test := reaches floor in
  fun placed remainder =>
    match tables with
    | Some t =>
        (Subadditive.fit t remainder &&
         test (plus (entropy_of T placed) (Subadditive.bound t remainder)))%bool
    | None => false
    end.

Definition cheaper (total : Z) (a b : list Z) : bool :=
  less (entropy_of (Z.to_pos total) a) (entropy_of (Z.to_pos total) b).

Lemma reaches_sound floor {f a} : denotes f a -> reaches floor f = true -> meaning floor <= a.
Proof.
  intros <-. unfold reaches. destruct Z.leb eqn:Hquick; [intros _|now apply at_most_sound].
  apply Z.leb_le, IZR_le in Hquick. rewrite mult_IZR in Hquick.
  pose proof (least_below coarse (numerator f) coarse_encloses) as Hleast.
  change (2 ^ bits coarse)%Z with 65536%Z in Hleast.
  pose proof (ceiling_above floor). pose proof (positive_real (denominator f)).
  replace (value _) with (meaning f * IZR (Zpos (denominator f))) in Hleast
    by (unfold meaning; field; lra).
  nra.
Qed.

Lemma meets_sound floor : sound_for (meaning floor) (meets floor).
Proof. intros [|T|] pieces HT _; try easy. apply reaches_sound, denotes_entropy. Qed.

Definition check_any_tables (T : positive) (tables : option Subadditive.tables) : bool :=
  match tables with Some t => Subadditive.check_tables T t | None => true end.

Lemma tabled_sound T tables floor : check_any_tables T tables = true ->
  PairTree.bounds_the_rest (meaning floor) (Zpos T) (tabled T tables floor).
Proof.
  destruct tables as [t|]; [|easy]. intros Ht placed remainder tail [Hfit Hfloor]%andb_prop ? ?.
  apply (reaches_sound _ (denotes_plus (denotes_entropy _ _) eq_refl)) in Hfloor.
  apply (Rle_trans _ _ _ Hfloor). unfold Bits.bits. rewrite Sums.sum_app, Bits.H_over.
  now apply Rplus_le_compat_l, Subadditive.bound_is_below.
Qed.

Lemma cheaper_sound : PairTree.compares_entropies cheaper.
Proof. intros [|T|] a b HT _ _; try easy. apply less_sound; apply denotes_entropy. Qed.

Definition chosen_rows (rows : list (list Z)) (ks : list N) : list (list Z) :=
  map (fun k => nth (N.to_nat k) rows []) ks.

(** Run a replay on the marginals with these numbers. *)
Definition on_chosen (replay : list (list Z) -> bool) (rows : list (list Z)) (ks : list N) : bool :=
  if ks then false
  else if forallb (fun k => k <? N.of_nat (length rows))%N ks
  then if distinct (map (fun k => [k]) ks) then replay (chosen_rows rows ks) else false
  else false.

Definition check_pair_tree T rows ks tables floor hints : bool :=
  let replay := PairReplay.check_pair_tree (meets floor) cheaper (tabled T tables floor) (Zpos T) in
  on_chosen (fun chosen => replay chosen hints) rows ks.

Definition check_box_tree T rows ks floor hints : bool :=
  on_chosen (fun chosen => BoxReplay.check_box_tree (meets floor) (Zpos T) chosen hints) rows ks.

Section Trees.
  Context {T : positive} {rows : list (list Z)} {ks : list N} {f : form} {floor : R}.
  Hypotheses (checked : check_marginals T rows = true) (f_is_floor : denotes f floor).

  Lemma on_chosen_sound replay :
    (forall chosen, distributions (marginals_of T chosen) -> replay chosen = true ->
       meaning f <= OPT (marginals_of T chosen)) ->
    on_chosen replay rows ks = true -> floor <= OPT (marginals_of T rows).
  Proof.
    intros Hreplay. unfold on_chosen. pose proof (marginals_sound checked) as Hps.
    destruct forallb eqn:Hrange; [|now destruct ks].
    destruct distinct; [intros Hcheck|now destruct ks].
    assert (Hsome : map N.to_nat ks <> []) by now destruct ks.
    assert (Hks : Forall (fun k => k < length (marginals_of T rows))%nat (map N.to_nat ks)).
    { rewrite forallb_forall in Hrange. rewrite marginals_length. apply Forall_forall.
      intros ? (k & <- & ?%Hrange%N.ltb_lt)%in_map_iff. lia. }
    eapply Rle_trans; [|exact (OPT_of_selection _ _ Hps Hsome Hks)].
    pose proof (selection_distributions _ _ Hps Hsome Hks) as Hchosen.
    fold (selection (marginals_of T rows) (map N.to_nat ks)).
    assert (E : selection (marginals_of T rows) (map N.to_nat ks) =
      marginals_of T (chosen_rows rows ks)).
    { unfold selection, chosen_rows, marginals_of. rewrite !map_map.
      apply map_ext. intros k. apply nth_marginals. }
    rewrite E in *. rewrite <- f_is_floor. apply Hreplay; [assumption|now destruct ks].
  Qed.

  Theorem pair_tree_sound {tables hints} : check_pair_tree T rows ks tables f hints = true ->
    check_any_tables T tables = true -> floor <= OPT (marginals_of T rows).
  Proof.
    intros Hcheck Htables%(tabled_sound _ _ f). revert Hcheck. apply on_chosen_sound. intros chosen.
    now apply (PairTree.pair_tree_sound _ _ _ (meets_sound f) cheaper_sound).
  Qed.

  Theorem box_tree_sound {hints} :
    check_box_tree T rows ks f hints = true -> floor <= OPT (marginals_of T rows).
  Proof.
    apply on_chosen_sound. intros chosen. now apply (BoxTree.box_tree_sound _ _ (meets_sound f)).
  Qed.
End Trees.
