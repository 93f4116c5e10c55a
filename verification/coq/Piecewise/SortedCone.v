(** The cone of all sorted marginals of a shape. *)

From Coq Require Import Bool FunctionalExtensionality List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Sorting.
From Mec Require Import Shapes.Linear Shapes.Nearby Shapes.Combinations Shapes.General.
From Mec Require Import Piecewise.Cones Piecewise.Clipping Piecewise.Mostly.
Import ListNotations.
Open Scope R_scope.

Definition dimension (shape : list nat) : nat := S (list_sum (map pred shape)).

Definition sorted_cone (shape : list nat) : cone :=
  fold_right clip (orthant (dimension shape)) (flat_map descents (general_marginals shape)).

Lemma clips_described {n r} ws : described n r -> described n (fold_right clip r ws).
Proof. intros Hr. induction ws; [assumption|now apply clip_described]. Qed.

Lemma sorted_cone_described shape : described (dimension shape) (sorted_cone shape).
Proof. apply clips_described, orthant_described. Qed.

(** * Sorted marginals are points of it *)

Lemma values_at_point ps : distributions ps ->
  values (point_of ps) (general_marginals (map (@length R) ps)) = ps.
Proof. intros Hps. apply (marginals_from_values ps (fun p Hp => proj2 (proj2 Hps p Hp)) []). Qed.

Lemma all_descend {shape ps} : sorted_of_shape shape ps -> Forall descending ps.
Proof.
  intros (_ & _ & Hsorted). apply Forall_forall. intros p <-%Hsorted. apply sorted_descends.
Qed.

Lemma point_in_orthant ps : distributions ps ->
  let n := dimension (map (@length R) ps) in inside n (orthant n) (point_of ps).
Proof.
  intros Hps n. unfold point_of, at_values. set (l := 1 :: _). split.
  - replace n with (length l).
    + exists (fun i => nth i l 0). intros f. f_equal. generalize l. clear.
      induction l as [|a l IH]; [reflexivity|]. simpl. now rewrite <- seq_shift, map_map, <- IH.
    + subst l n. unfold dimension. cbn [length]. f_equal. clear.
      induction ps as [|p ps IH]; [reflexivity|]. simpl.
      rewrite app_length, removelast_firstn_len, firstn_length, <- IH. f_equal. lia.
  - intros w (i & <- & _)%in_map_iff. rewrite dot_variable. apply nth_nonneg.
    intros a [<-|(p & Hp & Ha)%in_flat_map]; [lra|]. apply (proj2 Hps p Hp).
    rewrite removelast_firstn_len in Ha. rewrite <- (firstn_skipn (pred (length p))).
    auto with datatypes.
Qed.

Theorem point_within shape ps : sorted_of_shape shape ps ->
  within (dimension shape) (sorted_cone shape) (point_of ps).
Proof.
  intros Hshape. pose proof (all_descend Hshape) as Hsorted. destruct Hshape as (Hps & <- & _).
  split; [|cbn; lra]. pose proof (point_in_orthant ps Hps) as Hfirst. unfold sorted_cone.
  assert (Hwalls : Forall (fun f => 0 <= point_of ps f)
    (flat_map descents (general_marginals (map (@length R) ps)))).
  { apply Forall_flat_map. rewrite Forall_forall in *. intros row Hrow%(in_map (map (point_of ps))).
    fold (values (point_of ps)) in Hrow. rewrite (values_at_point ps Hps : map _ _ = ps) in Hrow.
    apply (descents_hold (spanned_linear (proj1 Hfirst))); [auto|now apply Hps]. }
  induction Hwalls; [assumption|]. apply inside_clip; [|easy].
  apply clips_described, orthant_described.
Qed.

(** * Its points are marginals *)

Definition gives_marginals (rows : list (list form)) : property :=
  fun P => point P /\ distributions (values P rows).

Definition check_marginals (n : nat) (rows : list (list form)) (r : cone) : bool :=
  let is_share f := nowhere_negative r f && nowhere_negative r (minus [1%Z] f) in
  negb (length rows =? 0) && forallb (fun row => equal (sum_of row (fun f => f)) [1%Z]) rows &&
  forallb (nowhere_negative r) (concat rows) &&
  forallb (fun i => is_share (variable i)) (seq 1 (pred n)).

Theorem marginals_sound {n rows r} : described n r -> check_marginals n rows r = true ->
  forall P, within n r P -> gives_marginals rows P.
Proof.
  intros Hr [[[Hsome Htotals]%andb_prop Hstates]%andb_prop Hrange]%andb_prop P [HP Eone].
  rewrite forallb_forall in *. pose proof (spanned_linear (proj1 HP)) as Hlinear.
  pose proof (nowhere_negative_sound Hr HP) as Hsign. split; [|split].
  - destruct HP as [[x E] _]. pose proof (E [1%Z]) as Efirst.
    destruct n as [|n]; simpl in Efirst; [lra|].
    replace P with (at_values (map x (seq 1 n))).
    2: { extensionality f. rewrite E. simpl. now replace (x 0%nat) with 1 by lra. }
    apply at_values_point, Forall_map, Forall_forall. intros i Hi.
    destruct (andb_prop _ _ (Hrange i Hi)) as [Hlow%Hsign Hhigh%Hsign]. apply in_seq in Hi.
    rewrite (value_minus Hlinear), Eone in Hhigh. rewrite E, coordinate in Hlow, Hhigh by lia.
    split; lra.
  - now intros ->%map_eq_nil.
  - intros ? (row & <- & Hrow)%in_map_iff. split.
    + intros ? (f & <- & Hf)%in_map_iff. apply Hsign, Hstates, in_concat. eauto.
    + rewrite <- Eone, <- (value_equal Hlinear _ _ (Htotals row Hrow)), (value_sum Hlinear).
      exact (sum_map P row _).
Qed.
