(** The kind "shape-bound": a combination of entropies is bounded on all marginals of a shape.

    Suppose that the claim fails at a point P, which may be taken to be arranged. Move a little
    towards a sample, off every hyperplane that the certificate drops. An optimum there is a basis
    (Supports.v), and the point lies in a region of that basis's tree (Cases.v). Regions are closed,
    so P lies in it too, and the region's bound holds at P (Leaves.v). *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Shapes.Linear Shapes.Combinations Shapes.General.
From Mec Require Import Shapes.Leaves Shapes.Cases Shapes.Supports Shapes.CaseLists Shapes.Counting.
From Mec Require Proofs.Thresholds.
Import ListNotations.
Open Scope R_scope.

Definition holds_on (shape : list nat) (w : claim) : Prop :=
  forall ps, distributions ps -> map (@length R) ps = shape -> combination w ps <= ceiling w.

Lemma enough_if_arranged shape (w : claim) :
  (forall P, point P -> let ps := Nearby.values P (general_marginals shape) in
     distributions ps -> Forall descending ps -> in_order ps -> combination w ps <= ceiling w) ->
  holds_on shape w.
Proof.
  intros Harranged ps (qs & Hqs & Eshape & Hsorted & Horder & ->)%(arrangement_exists w) <-.
  destruct (point_exists qs Hqs) as (P & HP & E). specialize (Harranged P HP).
  rewrite <- Eshape, E in Harranged. auto.
Qed.

(** Packed hints have their sign in the last bit. *)
Definition signed : list Z -> list Z :=
  map (fun n => if Z.odd n then Z.pred (- Z.div2 n) else Z.div2 n)%Z.

(** * A case for each basis, if the optimum is subtracted *)

Section WithOptimum.
  Variables (shape : list nat) (w : claim) (s : sample) (tree : supports).
  Let rows := general_marginals shape.
  Let cases := cases_in tree [] (cells_of rows).
  Let passes (case : basis * list packed_tree) := check_basis w rows s (fst case) (snd case).

  Definition check_cases (from until : N) : bool :=
    forallb passes (skipn (N.to_nat from) (firstn (N.to_nat until) cases)).

  Definition check_with_optimum (count : N) : bool :=
    (of_optimum w <? 0)%Z && check_sample rows s && (length cases <=? N.to_nat count) &&
    check_supports rows s (fun _ _ => true) tree [] (cells_of rows).
End WithOptimum.

Lemma more_cases {shape w s tree from until} :
  check_cases shape w s tree 0 from = true -> check_cases shape w s tree from until = true ->
  check_cases shape w s tree 0 until = true.
Proof. apply forallb_by_parts. Qed.

Theorem with_optimum_sound {shape w s tree count} :
  check_with_optimum shape w s tree count = true -> check_cases shape w s tree 0 count = true ->
  holds_on shape w.
Proof.
  intros [[[Hweight%Z.ltb_lt Hsample]%andb_prop Hcount%Nat.leb_le]%andb_prop Htree]%andb_prop Hall.
  unfold check_cases in Hall. rewrite firstn_all2, forallb_forall in Hall by assumption.
  apply (listed_cases_suffice _ _ (check_basis w (general_marginals shape) s)) in Htree;
    [|intros b trees; exact (Hall (b, trees))].
  apply enough_if_arranged. intros P HP ps Hps Hsorted Horder. apply Rnot_lt_le. intros Hfails.
  revert Htree. apply (some_case_is_not_excluded _ _ _ HP Hps Hsample). intros b trees.
  now apply basis_is_not_optimal.
Qed.

(** * One case, if it does not occur *)

Definition check_without_optimum shape (w : claim) (s : sample) (trees : list packed_tree) :=
  let rows := general_marginals shape in
  (of_optimum w =? 0)%Z && check_sample rows s && check_basis w rows s (Basis 1 [] []) trees.

Theorem without_optimum_sound {shape w s trees} :
  check_without_optimum shape w s trees = true -> holds_on shape w.
Proof.
  intros [[Hweight%Z.eqb_eq Hsample]%andb_prop Htrees]%andb_prop.
  apply enough_if_arranged. intros P HP ps Hps Hsorted Horder.
  now apply (empty_basis_sound w _ s (Basis 1 [] []) HP Hps Hsorted Horder Hsample trees).
Qed.

(** * No cases: by counting cells, or by Theorem A or B *)

Definition allows (w : claim) (a : Z) (b : positive) : bool :=
  (a * Zpos (denominator w) <=? numerator w * Zpos b)%Z.

Lemma allows_sound w a b : allows w a b = true -> IZR a / IZR (Zpos b) <= ceiling w.
Proof.
  intros Hle%Z.leb_le%IZR_le. rewrite !mult_IZR in Hle. unfold ceiling.
  pose proof (scale_positive b). pose proof (scale_positive (denominator w)).
  apply (Rmult_le_reg_r (IZR (Zpos b) * IZR (Zpos (denominator w)))); [nra|].
  field_simplify; lra.
Qed.

Definition check_crudely (shape : list nat) (w : claim) : bool :=
  allows w (added_weight w * most_bits shape) 1 ||
  match weighting w with
  | Weights (Zpos k) 0 0 0 (Zneg l) => (k =? l)%positive && allows w (Zpos k * 1136386) 1000000
  | Weights 0 (Zpos k) 0 0 (Zneg l) => (k =? l)%positive && allows w (Zpos k * 2306311) 1000000
  | _ => false
  end.

Theorem crudely_sound {shape w} : check_crudely shape w = true -> holds_on shape w.
Proof.
  intros [Hcounted%allows_sound|Hconstant]%orb_prop ps Hps <-.
  - rewrite mult_IZR in Hcounted. pose proof (counting_bound ps Hps w). lra.
  - destruct (Thresholds.greedy_constant ps Hps) as [_ Hgreedy].
    destruct (Thresholds.two_phase_constant ps Hps) as [_ Htwo_phase]. unfold combination.
    destruct (weighting w) as [[|k|] [|k'|] [] [] [| |l]]; try discriminate;
      apply andb_prop in Hconstant as [->%Pos.eqb_eq Hallowed%allows_sound];
      rewrite mult_IZR in Hallowed; pose proof (scale_positive l);
      cbn [of_greedy of_two_phase of_meet of_max_marginal of_optimum];
      rewrite IZR_NEG; nra.
Qed.

(** Turns one of these theorems into the same inequality, as a reader would write it. *)
Ltac restate bound :=
  let ps := fresh in let Hps := fresh in let Hshape := fresh in
  intros ps Hps Hshape; generalize (bound ps Hps Hshape); unfold combination, ceiling;
  cbn [weighting numerator denominator of_greedy of_two_phase of_meet of_max_marginal of_optimum];
  lra.
