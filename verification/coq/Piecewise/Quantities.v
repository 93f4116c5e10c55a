(** The quantities that are made of linear forms on each leaf of a tree. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Nearby Shapes.Combinations.
From Mec Require Import Shapes.Pieces Piecewise.Cones Piecewise.SortedCone Piecewise.Divergences.
From Mec Require Import Piecewise.Placements Piecewise.ProfileSteps Piecewise.MajorPieces.
Import ListNotations.
Open Scope R_scope.

Inductive quantity :=
  Traced (tree : decision_tree) | Greedy | TwoPhase | Meet | Profile | MajorProfile.

Definition amount_of (ps : marginals) (pieces : list R) (q : quantity) : R :=
  match q with
  | Traced tree => entropy ps (tensor_of (placed_by tree ps))
  | Greedy => entropy ps (output_1 ps)
  | TwoPhase => entropy ps (output_2 ps)
  | Meet => meet ps
  | Profile => profile ps
  | MajorProfile => H pieces
  end.

Definition couples (ps : marginals) (q : quantity) : Prop :=
  match q with Traced tree => coupling ps (tensor_of (placed_by tree ps)) | _ => True end.

Definition weighted : Type := list (Z * quantity).

Definition weighted_sum (ps : marginals) (pieces : list R) (qs : weighted) : R :=
  sum qs (fun q => IZR (fst q) * amount_of ps pieces (snd q)).

Definition all_couple (ps : marginals) (qs : weighted) : Prop :=
  Forall (fun q => couples ps (snd q)) qs.

(** * The answer to a question *)

Definition answer (question : form) (is_yes : bool) (q : quantity) : quantity :=
  match q with
  | Traced (Asks asked yes no) =>
      if equal asked question then Traced (if is_yes then yes else no) else q
  | _ => q
  end.

Definition answered (question : form) (is_yes : bool) : weighted -> weighted :=
  map (fun q => (fst q, answer question is_yes (snd q))).

Lemma answered_sound ps pieces question qs :
  let later := answered question (Rleb 0 (point_of ps question)) qs in
  weighted_sum ps pieces later = weighted_sum ps pieces qs /\
  (all_couple ps later -> all_couple ps qs).
Proof.
  assert (Hsame : forall q, let later := answer question (Rleb 0 (point_of ps question)) q in
    amount_of ps pieces later = amount_of ps pieces q /\ (couples ps later -> couples ps q)).
  { intros [[|asked yes no]| | | | |]; try easy. cbn [answer]. destruct equal eqn:E; [|easy].
    cbn [amount_of couples placed_by]. rewrite linear_value_at.
    rewrite (value_equal (dot_linear _) _ _ E : point_of ps _ = point_of ps _). now destruct Rleb. }
  unfold weighted_sum, all_couple, answered. split.
  - rewrite sum_map. apply sum_ext. intros q _. f_equal. apply Hsame.
  - rewrite Forall_map. apply Forall_impl. intros q. apply Hsame.
Qed.

(** * On a leaf. Each form is [common] times the mass that it stands for. *)

Section Leaf.
  Variables (rows : list (list form)) (r : cone) (common : positive).

  Definition scaled_rows : list (list form) := map (map (times (Zpos common))) rows.

  Definition steps_of (q : quantity) : option steps :=
    let entropy_of masses := let? forms := masses in Some (squares forms) in
    match q with
    | Traced (Places own placed) => entropy_of (masses_placed rows r own placed common)
    | Traced (Asks _ _ _) => None
    | Greedy => entropy_of (greedy_pieces (order_on r) scaled_rows)
    | TwoPhase => entropy_of (two_phase_pieces (order_on r) scaled_rows)
    | Meet => entropy_of (meet_pieces (order_on r) [Zpos common] scaled_rows)
    | Profile => profile_steps (order_on r) scaled_rows
    | MajorProfile => entropy_of (major_pieces (order_on r) [Zpos common] scaled_rows)
    end.

  Fixpoint settled_terms (qs : weighted) : option (list term) :=
    match qs with
    | [] => Some []
    | (k, q) :: later =>
        let? l := steps_of q in
        let? others := settled_terms later in
        Some (terms_of [Zpos common] k l ++ others)
    end.

  Context {n : nat} (Hr : described n r) (ps : marginals) (pieces : list R).
  Let P : form -> R := point_of ps.
  Let amount : form -> R := scaled_down common P.
  Hypotheses (HP : point P) (Hinside : inside n r P) (Erows : values P rows = ps).
  Hypotheses (Hps : distributions ps) (Hsorted : Forall descending ps).
  Hypothesis Hpieces : major_profile_pieces ps 1 pieces.

  Lemma scaled_inside : inside n r amount.
  Proof.
    apply (inside_scaled (/ IZR (Zpos common)) _ Hinside); [|intros f; apply Rmult_comm].
    apply Rlt_le, Rinv_0_lt_compat, scale_positive.
  Qed.

  Lemma scaled_rows_value : values amount scaled_rows = ps.
  Proof.
    rewrite <- Erows. unfold values, scaled_rows. rewrite map_map. apply map_ext. intros row.
    rewrite map_map. apply map_ext. intros f. apply scaled_down_times, HP.
  Qed.

  Lemma steps_of_sound q :
    yields (steps_of q) (fun l => couples ps q /\ area amount l = amount_of ps pieces q).
  Proof.
    pose proof (scaled_down_linear common HP) as Hlinear.
    pose proof (scaled_down_one common HP) as Eone.
    pose proof (order_on_compares Hr scaled_inside) as Hcompares.
    pose proof (greedy_pieces_sound Hlinear Hcompares scaled_rows) as Hgreedy.
    pose proof (two_phase_pieces_sound Hlinear Hcompares scaled_rows) as Htwo.
    pose proof (meet_pieces_sound Hlinear Hcompares scaled_rows) as Hmeet.
    pose proof (profile_steps_sound Hlinear Hcompares scaled_rows) as Hprofile.
    pose proof (major_pieces_sound Hlinear Hcompares scaled_rows) as Hmajor.
    fold amount in Hgreedy, Htwo, Hmeet, Hprofile, Hmajor. rewrite scaled_rows_value in *.
    destruct q as [[own placed|]| | | | |]; cbn [steps_of]; [|exact I|..].
    - apply (yields_bind (masses_placed_sound rows r own placed Hr HP Hinside common)).
      intros masses. cbn [yields couples amount_of placed_by]. rewrite area_of_squares, Erows.
      rewrite (map_ext (fun '(c, a) => _) (fun e => (fst e, scaled_down own P (snd e)))); [easy|].
      intros [c a]. now rewrite linear_value_at.
    - apply (yields_bind (Hgreedy Hps Hsorted)). intros forms [_ E]. simpl.
      now rewrite area_of_squares.
    - apply (yields_bind (Htwo Hps Hsorted)). intros forms [_ E]. simpl.
      now rewrite area_of_squares.
    - apply (yields_bind (Hmeet Hps Hsorted _ Eone)). intros forms [_ E]. simpl.
      now rewrite area_of_squares.
    - now apply (yields_weaken (Hprofile Hps Hsorted)).
    - apply (yields_bind (Hmajor Hps Hsorted _ _ Eone Hpieces)). intros forms E. simpl.
      now rewrite area_of_squares.
  Qed.

  Theorem settled_terms_sound qs : yields (settled_terms qs)
    (fun ts => all_couple ps qs /\ bits_at amount ts = weighted_sum ps pieces qs).
  Proof.
    induction qs as [|[k q] qs IH]; [repeat constructor|]. cbn [settled_terms].
    apply (yields_bind (steps_of_sound q)). intros l [Hq El].
    apply (yields_bind IH). intros others [Hqs Eothers]. split; [now constructor|].
    now rewrite bits_app, (bits_of_steps amount _ _ _ (scaled_down_one common HP)), El, Eothers.
  Qed.
End Leaf.
