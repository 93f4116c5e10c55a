(** The kind "piecewise-bound": a combination, which may have algorithms that are given as decision
    trees, is bounded on all sorted marginals of a shape.

    Coq works out the corners of each region for itself (Cones.v, Clipping.v). On a leaf, each
    quantity is made of linear forms (Quantities.v), and so is the optimum on each of some parts
    that cover the leaf (OptimalParts.v). A convex function lies above the combination there, and
    is within the bound at the corners (Mixtures.v). *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Profiles.
From Mec Require Import Shapes.Linear Shapes.Combinations Shapes.General Shapes.Lines.
From Mec Require Import Shapes.Supports.
From Mec Require Import Piecewise.Mostly Piecewise.SortedCone Piecewise.OptimalParts.
From Mec Require Import Piecewise.Quantities Piecewise.Patches Piecewise.Unsorted.
Import ListNotations.
Open Scope R_scope.

(** The combination with these weights is at most [top] / [bottom]. *)
Record claim := Claim {
  settled : weighted;
  on_optimum : Z;
  on_largest : Z;
  top : Z;
  bottom : positive
}.

Definition is_met (w : claim) (ps : marginals) (pieces : list R) : Prop :=
  weighted_sum ps pieces (settled w) + IZR (on_optimum w) * OPT ps +
  IZR (on_largest w) * max_marginal ps <= IZR (top w) / IZR (Zpos (bottom w)).

(** Only a subtracted optimum needs all the bases. *)
Definition check_tree shape (w : claim) (s : sample) (tree : supports) (hints : plan) : bool :=
  let rows := general_marginals shape in
  let whole := sorted_cone shape in
  let bases := bases_in tree [] (cells_of rows) in
  let is_subtracted := (on_optimum w <? 0)%Z in
  let all := if is_subtracted then optima rows bases whole else [] in
  let most := (top w * BIT / Zpos (bottom w))%Z in
  check_marginals (dimension shape) rows whole &&
  (if is_subtracted then check_bases rows s tree else true) &&
  check_plan rows bases all (on_optimum w) (on_largest w) most whole (settled w) hints.

Lemma rounded_ceiling a b x : IZR BIT * x <= IZR (a * BIT / Zpos b) -> x <= IZR a / IZR (Zpos b).
Proof.
  pose proof (Z.mul_div_le (a * BIT) (Zpos b) eq_refl) as Hround%IZR_le.
  pose proof (scale_positive b) as Hb. rewrite !mult_IZR, BIT_value in *. intros Hx.
  apply (Rmult_le_reg_l _ _ _ Hb). replace (_ * (_ / _)) with (IZR a) by (field; lra). nra.
Qed.

Section Checked.
  Context {shape w s tree hints} (Hcheck : check_tree shape w s tree hints = true).

  Theorem on_sorted_marginals ps pieces :
    sorted_of_shape shape ps -> major_profile_pieces ps 1 pieces ->
    all_couple ps (settled w) /\ is_met w ps pieces.
  Proof.
    intros Hshape Hpieces. destruct (andb_prop _ _ Hcheck) as [[Hrows Hbases]%andb_prop Hplan].
    pose proof (sorted_cone_described shape) as Hwhole.
    pose proof (marginals_sound Hwhole Hrows) as Hmarginals.
    pose proof (point_within shape ps Hshape) as Hwithin.
    apply (plan_sound _ _ _ _ _ _ (dimension shape) (sorted_cone shape) ps pieces) in Hplan;
      try easy.
    - now destruct Hplan as [Hcouple Hbound%rounded_ceiling].
    - intros Hsign%Z.ltb_lt. rewrite Hsign in *. now apply (optima_cover _ _ _ Hwhole Hmarginals s).
    - now apply Hmarginals.
    - destruct Hshape as (Hps & <- & _). now apply values_at_point.
    - apply Hshape.
    - exact (all_descend Hshape).
    - apply Hwithin.
  Qed.

  (** The traced algorithm with this place among the terms. *)
  Theorem gives_a_coupling place ps : sorted_of_shape shape ps ->
    couples ps (snd (nth place (settled w) (0%Z, Meet))).
  Proof.
    intros Hshape. destruct (major_profile_exists ps (proj1 Hshape) 1 Rle_0_1) as [pieces Hpieces].
    destruct (on_sorted_marginals ps pieces Hshape Hpieces) as [Hcouple _].
    destruct (nth_in_or_default place (settled w) (0%Z, Meet)) as [Hin| ->]; [|exact I].
    exact (proj1 (Forall_forall _ _) Hcouple _ Hin).
  Qed.

  Theorem on_all_marginals ps pieces : forallb (fun q => is_built_in (snd q)) (settled w) = true ->
    distributions ps -> map (@length R) ps = shape -> major_profile_pieces ps 1 pieces ->
    is_met w ps pieces.
  Proof.
    intros Hall Hps Eshape Hpieces%same_pieces. rewrite forallb_forall in Hall.
    pose proof (sorted_has_shape ps Hps) as Hshape. rewrite Eshape in Hshape.
    destruct (on_sorted_marginals _ _ Hshape Hpieces) as [_ Hbound]. unfold is_met in *.
    rewrite (same_optimum ps (map sorted ps)), (same_max_marginal ps (map sorted ps)) by easy.
    unfold weighted_sum in *. erewrite sum_ext; [exact Hbound|]. intros q Hq. cbv beta.
    now rewrite (same_amount ps Hps) by auto.
  Qed.
End Checked.

(** * The same inequalities, as a reader would write them *)

(** Where the statement names no pieces, any will do. *)
Ltac with_pieces ps Hps :=
  lazymatch goal with
  | _ : major_profile_pieces ps 1 _ |- _ => idtac
  | _ => destruct (major_profile_exists ps Hps 1 Rle_0_1)
  end.

Ltac spell_out :=
  cbv [is_met settled on_optimum on_largest top bottom];
  cbv [weighted_sum sum fold_right fst snd amount_of]; lra.

Ltac restate_sorted check :=
  intros; lazymatch goal with Hshape : sorted_of_shape _ ?ps |- _ =>
    with_pieces ps (proj1 Hshape);
    lazymatch goal with Hpieces : major_profile_pieces _ _ _ |- _ =>
      generalize (proj2 (on_sorted_marginals check _ _ Hshape Hpieces)); spell_out
    end
  end.

Ltac restate_all check :=
  intros; lazymatch goal with Hps : distributions ?ps, Eshape : map _ _ = _ |- _ =>
    with_pieces ps Hps;
    lazymatch goal with Hpieces : major_profile_pieces _ _ _ |- _ =>
      generalize (on_all_marginals check _ _ eq_refl Hps Eshape Hpieces); spell_out
    end
  end.
