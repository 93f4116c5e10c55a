(** The rules "vertex-list" and "least-vertex". *)

From Coq Require Import Bool List Lia Lra MSetPositive NArith Reals.
From Mec Require Import Definitions Proofs.Couplings Proofs.Optimum Proofs.Local.
From Mec Require Import Trees.Weights Checker.Forms Checker.Instances Checker.Measures.
From Mec Require Import Polytope.Spanning Polytope.Elimination Polytope.Masks Polytope.Bases.
Import ListNotations.
Open Scope R_scope.

(** * The masses of a vertex may need a denominator D times that of the marginals *)

Definition finer (D : positive) : list (list Z) -> list (list Z) := map (map (Z.mul (Zpos D))).

Lemma finer_marginals D T rows : marginals_of (D * T) (finer D rows) = marginals_of T rows.
Proof.
  unfold marginals_of, finer, over. rewrite map_map. apply map_ext. intros row.
  rewrite map_map. apply map_ext. intros w. rewrite Pos2Z.inj_mul, !mult_IZR.
  field. split; apply Rgt_not_eq, positive_real.
Qed.

(** * Couplings on different cells are different *)

Fixpoint position (cs : list address) (c : address) : N :=
  match cs with
  | [] => 0
  | d :: later => if same_address c d then 0 else N.succ (position later c)
  end.

Definition support_mask (cs : list address) (x : listing) : N :=
  mask (map (position cs) (map fst x)).

Lemma same_masses_same_mask {T rows x y} cs :
  check_coupling T rows x = true -> check_coupling T rows y = true ->
  map (tensor_in T x) (cells (marginals_of T rows)) =
  map (tensor_in T y) (cells (marginals_of T rows)) -> support_mask cs x = support_mask cs y.
Proof.
  assert (Hincl : forall x y, check_coupling T rows x = true ->
    map (tensor_in T x) (cells (marginals_of T rows)) =
    map (tensor_in T y) (cells (marginals_of T rows)) -> incl (map fst x) (map fst y)).
  { clear. intros x y Hx E c Hc. pose proof (listed_positive Hx c Hc) as Hpos.
    rewrite (ext_in_map E _ (listed_inside Hx c Hc)) in Hpos.
    now apply Rgt_not_eq, filled_is_listed in Hpos as (d & Hd & ->%cell_at_injective). }
  intros Hx Hy E. apply mask_ext. split; apply incl_map; auto.
Qed.

Lemma NoDup_by_key {A B K} (f : A -> B) (key : A -> K) l :
  (forall a b, In a l -> In b l -> f a = f b -> key a = key b) ->
  NoDup (map key l) -> NoDup (map f l).
Proof.
  induction l as [|a l IH]; intros Hkey; [constructor|].
  intros [Hnew Hrest]%NoDup_cons_iff. constructor; [|auto with datatypes].
  intros (b & E & Hb)%in_map_iff. apply Hnew, in_map_iff. exists b. auto with datatypes.
Qed.

(** * The list of vertices *)

(** Each vertex has its own list of bases. A degenerate one may have several. *)
Definition corners_of (vs : list listing) (bases : list (list basis)) : list (basis * listing) :=
  flat_map (fun '(v, own) => map (fun b => (b, v)) own) (combine vs bases).

Definition check_vertices T coarse D (count : N) vs perturbed bases : bool :=
  let rows := finer D coarse in
  let states := equations rows in
  (N.of_nat (length vs) =? count)%N &&
  all_new (map (support_mask (usable rows)) vs) PositiveSet.empty &&
  forallb (fun v => check_coupling (D * T) rows v && independent states v) vs &&
  check_corners rows perturbed (corners_of vs bases).

(** What later tests need of the list. *)
Definition spanned_by (ps : marginals) (T : positive) (vs : list listing) : Prop :=
  spans ps (map (tensor_in T) vs) /\
  exists rows, marginals_of T rows = ps /\ forall v, In v vs -> check_coupling T rows v = true.

Section Vertices.
  Context {T : positive} {coarse : list (list Z)} {D : positive} {count : N} {vs : list listing}.
  Context {perturbed : list (list Z)} {bases : list (list basis)}.
  Hypothesis checked : check_vertices T coarse D count vs perturbed bases = true.
  Let ps := marginals_of T coarse.
  Let rows := finer D coarse.
  Let vertices := map (tensor_in (D * T)) vs.

  Lemma vertex_passes v : In v vs ->
    check_coupling (D * T) rows v = true /\ independent (equations rows) v = true.
  Proof.
    apply andb_prop in checked as [[_ Hall]%andb_prop _]. rewrite forallb_forall in Hall.
    intros Hv%Hall. now apply andb_prop.
  Qed.

  Lemma listed_is_vertex x : In x vertices -> coupling ps x /\ independent_rows ps x.
  Proof.
    intros (v & <- & [Hv Hrows]%vertex_passes)%in_map_iff.
    unfold ps. rewrite <- (finer_marginals D). split; [exact (coupling_sound Hv)|].
    apply (independent_sound _ rows _ _ (listed_once Hv) (listed_inside Hv)); [|assumption].
    apply marginals_length.
  Qed.

  Theorem vertices_span : spanned_by ps (D * T) vs.
  Proof.
    split; [|exists rows; split; [apply finer_marginals|apply vertex_passes]].
    assert (Hown : forall b v,
      In (b, v) (corners_of vs bases) -> In (tensor_in (D * T) v) vertices).
    { intros b v ([v' own] & Hv%in_combine_l & (b' & [= _ ->] & _)%in_map_iff)%in_flat_map.
      now apply in_map. }
    destruct (andb_prop _ _ checked) as [_ Hcorners]. apply (corners_sound (D * T)) in Hcorners;
      rewrite finer_marginals in *; [|now intros b v ?%Hown%listed_is_vertex].
    split; [apply listed_is_vertex|]. intros cost y Hy.
    destruct (proj2 Hcorners cost y Hy) as (x & ([b v] & <- & Hin%Hown)%in_map_iff & Hle). eauto.
  Qed.

  Lemma vertices_differ : NoDup (map (fun x => map x (cells ps)) vertices).
  Proof.
    destruct (andb_prop _ _ checked) as [[[_ [Hnew _]%all_new_sound]%andb_prop _]%andb_prop _].
    unfold vertices, ps. rewrite map_map, <- (finer_marginals D). revert Hnew. apply NoDup_by_key.
    intros v w [Hv _]%vertex_passes [Hw _]%vertex_passes. now apply same_masses_same_mask.
  Qed.

  Theorem vertex_list_sound : distributions ps ->
    N.of_nat (length vertices) = count /\
    NoDup (map (fun x => map x (cells ps)) vertices) /\
    (forall x, In x vertices -> independent_rows ps x /\ strict_local_minimum ps x) /\
    forall y, local_minimum ps y ->
      exists x, In x vertices /\ forall c, In c (cells ps) -> x c = y c.
  Proof.
    intros Hps. split; [|split; [exact vertices_differ|split]].
    - apply andb_prop in checked as [[[Hcount _]%andb_prop _]%andb_prop _].
      unfold vertices. rewrite map_length. now apply N.eqb_eq.
    - intros x [Hx Hrows]%listed_is_vertex. auto using vertex_is_strict_local_minimum.
    - intros y Hy. apply (vertex_is_listed (proj1 vertices_span) y (proj1 Hy)).
      now apply local_minimum_is_vertex.
  Qed.
End Vertices.

(** * The least vertex, at any whole order n *)

Lemma spanned_entropy n {ps T vs} v : spanned_by ps T vs -> In v vs ->
  denotes (entropy_form_at n T v) (entropy_at n ps (tensor_in T v)).
Proof. intros (_ & rows & <- & Hall) Hv%Hall. exact (entropy_at_sound n Hv). Qed.

Definition check_least (n : N) (f : form) (T : positive) (vs : list listing) : bool :=
  forallb (fun v => at_most f (entropy_form_at n T v)) vs.

Theorem least_vertex_sound n {ps T vs x f} :
  distributions ps -> spanned_by ps T vs -> coupling ps x -> denotes f (entropy_at n ps x) ->
  check_least n f T vs = true ->
  (forall y, coupling ps y -> entropy_at n ps x <= entropy_at n ps y) /\
  entropy_at n ps x = OPT_at n ps.
Proof.
  unfold check_least. rewrite forallb_forall. intros Hps Hvs Hx Hf Hall.
  apply (optimal_at n Hps Hx), (le_OPT_at n Hps). intros y Hy Hrows.
  destruct (vertex_is_listed (proj1 Hvs) y Hy Hrows) as (z & (v & <- & Hv)%in_map_iff & E).
  rewrite (entropy_at_cells n ps y), <- (map_ext_in _ _ _ E), <- entropy_at_cells.
  exact (at_most_sound Hf (spanned_entropy n v Hvs Hv) (Hall v Hv)).
Qed.
