(** The walk through a tree. A leaf has a patch for each basis that may be optimal, if the optimum
    is subtracted, and for each marginal, if the largest entropy of a marginal is added. With the
    other signs, any feasible basis and any marginal will do, and each tangent chooses its own. *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Sorting Proofs.Optimum.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Nearby Shapes.Combinations.
From Mec Require Import Shapes.Lines Shapes.Leaves.
From Mec Require Import Piecewise.Marks Piecewise.Cones Piecewise.Clipping Piecewise.Mostly.
From Mec Require Import Piecewise.SortedCone Piecewise.OptimalParts Piecewise.Divergences.
From Mec Require Import Piecewise.Mixtures Piecewise.Placements Piecewise.Quantities.
Import ListNotations.
Open Scope R_scope.

(** Every form of a leaf is [common] times the mass that it stands for. *)
Inductive plan :=
  | Leaf (common : positive) (patches : list cuts)
  | Question (question : form) (yes no : plan).

Fixpoint each_pair {A B} (test : A -> B -> bool) (l : list A) (l' : list B) : bool :=
  match l, l' with
  | [], [] => true
  | a :: later, b :: later' => if test a b then each_pair test later later' else false
  | _, _ => false
  end.

Lemma each_pair_sound {A B} (test : A -> B -> bool) l a : In a l ->
  forall l', each_pair test l l' = true -> exists b, test a b = true.
Proof.
  induction l as [|c l IH]; [easy|]. intros Ha [|b l']; [easy|]. intros [Hfirst Hlater]%andb_prop.
  destruct Ha as [->|]; eauto.
Qed.

Section Walk.
  Variables (rows : list (list form)) (bases : list basis) (all : list optimum).
  (** The weights of [OPT] and [max_marginal], and the ceiling times BIT. *)
  Variables (on_optimum on_largest most : Z).

  Section AtLeaf.
    Variable common : positive.

    Definition entropy_terms (k : Z) (masses : list form) : list term :=
      terms_of [Zpos common] k (squares masses).

    Definition optimum_patch (o : optimum) : option (cone * list term) :=
      let? masses := rescale common (scale (fst o)) (basis_masses (fst o)) in
      Some (snd o, entropy_terms on_optimum masses).

    Definition optimum_patches (leaf : cone) : option (list (cone * list term)) :=
      if (on_optimum <? 0)%Z then traverse optimum_patch (optima_on all leaf)
      else Some [(leaf, [])].

    Definition marginal_patches : list (list term) :=
      if (0 <? on_largest)%Z then map (entropy_terms on_largest) (scaled_rows rows common)
      else [[]].

    Definition chosen_basis (r : cone) (t : tangent) : option (list term) :=
      if (on_optimum <=? 0)%Z then Some [] else
      let? b := nth_error bases (N.to_nat (basis_number t)) in
      let placed := combine (basis_cells b) (basis_masses b) in
      let? masses := masses_placed rows r (scale b) placed common in
      Some (entropy_terms on_optimum masses).

    Definition chosen_marginal (t : tangent) : option (list term) :=
      if (0 <=? on_largest)%Z then Some [] else
      let? row := nth_error (scaled_rows rows common) (N.to_nat (marginal_number t)) in
      Some (entropy_terms on_largest row).

    Definition check_patch (settled : list term) (patch : cone * list term * list term) :=
      let '(r, of_basis, of_marginal) := patch in
      let fixed := collect r (settled ++ of_basis ++ of_marginal) [] in
      let terms_for part t :=
        let? basis := chosen_basis part t in
        let? marginal := chosen_marginal t in
        Some (collect r (basis ++ marginal) fixed) in
      check_cuts (times most [Zpos common]) terms_for r.

    Definition check_leaf (leaf : cone) (qs : weighted) (hints : list cuts) : bool :=
      match settled_terms rows leaf common qs, optimum_patches leaf with
      | Some settled, Some parts =>
          each_pair (check_patch settled) (list_prod parts marginal_patches) hints
      | _, _ => false
      end.
  End AtLeaf.

  (** A region is kept with its boundary, so the part where the answer is no keeps the ties too. *)
  Fixpoint check_plan (r : cone) (qs : weighted) (hints : plan) : bool :=
    match hints with
    | Leaf common patches => check_leaf common r qs patches
    | Question q yes no =>
        if check_plan (clip q r) (answered q true qs) yes
        then check_plan (clip (opposite q) r) (answered q false qs) no else false
    end.

  Variables (n : nat) (whole : cone) (ps : marginals) (pieces : list R).
  Let P : form -> R := point_of ps.
  Hypothesis Hmarginals : forall Q, within n whole Q -> gives_marginals rows Q.
  Hypothesis Hcovered : (on_optimum < 0)%Z -> forall Q, within n whole Q -> is_covered rows all Q.
  Hypotheses (HP : point P) (Erows : values P rows = ps).
  Hypotheses (Hps : distributions ps) (Hsorted : Forall descending ps).
  Hypothesis Hpieces : major_profile_pieces ps 1 pieces.

  Section Terms.
    Variable common : positive.
    Let amount : form -> R := scaled_down common P.

    Lemma entropy_bits k masses :
      bits_at amount (entropy_terms common k masses) = IZR k * H (map amount masses).
    Proof.
      unfold entropy_terms.
      now rewrite (bits_of_steps amount _ _ _ (scaled_down_one common HP)), area_of_squares.
    Qed.

    Lemma some_optimum_patch leaf : is_part n whole leaf -> inside n leaf P ->
      yields (optimum_patches common leaf) (Exists (fun '(r, ts) =>
        described n r /\ inside n r P /\ IZR (Z.min 0 on_optimum) * OPT ps <= bits_at amount ts)).
    Proof.
      intros [Hleaf Hwhole] Hinside. unfold optimum_patches.
      destruct (Z.ltb_spec on_optimum 0) as [Hsign|Hsign].
      2: { left. rewrite Z.min_l by assumption. cbn. intuition lra. }
      assert (Hwithin : forall Q, within n leaf Q -> within n whole Q)
        by (intros Q []; split; auto).
      destruct (optima_on_cover rows n leaf Hleaf (fun Q HQ => Hmarginals Q (Hwithin Q HQ)) all
        (fun Q HQ => Hcovered Hsign Q (Hwithin Q HQ)) P (conj Hinside (value_number HP 1)))
        as (o & Ho & [_ Hbest] & Hwalls).
      pose proof (optima_on_described n leaf Hleaf all o Ho) as Hpart. rewrite Erows in Hbest.
      induction (optima_on all leaf) as [|first later IH]; [easy|]. cbn [traverse].
      destruct Ho as [->|Hlater%IH].
      - unfold optimum_patch at 1. pose proof (rescale_sound common (scale (fst o))
          (basis_masses (fst o)) HP) as E. destruct rescale; [cbn [bind]|exact I].
        apply yields_after. intros others. left. split; [assumption|].
        split; [now destruct Hinside|].
        rewrite entropy_bits, Z.min_r by lia. unfold amount. rewrite E. apply IZR_lt in Hsign. nra.
      - apply yields_after. intros patch. apply (yields_bind Hlater). now right.
    Qed.

    Lemma some_marginal_patch : exists ts, In ts (marginal_patches common) /\
      IZR (Z.max 0 on_largest) * max_marginal ps <= bits_at amount ts.
    Proof.
      unfold marginal_patches. destruct (Z.ltb_spec 0 on_largest) as [Hsign|Hsign].
      2: { exists []. rewrite Z.max_l by assumption. cbn. intuition lra. }
      assert (In (max_marginal ps) (map H ps)) as (p & <- & Hp)%in_map_iff.
      { apply maximum_in. intros E%map_eq_nil. now apply Hps. }
      rewrite <- (scaled_rows_value rows common ps HP Erows) in Hp.
      apply in_map_iff in Hp as (row & <- & Hrow). exists (entropy_terms common on_largest row).
      split; [now apply in_map|]. rewrite entropy_bits, Z.max_r by lia. apply Rle_refl.
    Qed.

    Lemma chosen_basis_sound r t : described n r -> inside n r P -> yields (chosen_basis common r t)
      (fun ts => IZR (Z.max 0 on_optimum) * OPT ps <= bits_at amount ts).
    Proof.
      intros Hr Hinside. unfold chosen_basis. destruct (Z.leb_spec on_optimum 0) as [Hsign|Hsign].
      { rewrite Z.max_l by assumption. cbn. lra. }
      apply yields_after. intros b.
      apply (yields_bind (masses_placed_sound _ _ _ _ Hr HP Hinside _)).
      rewrite Erows. intros masses [Hleast%(OPT_le_entropy _ _ Hps) E]. cbn [yields].
      rewrite entropy_bits, Z.max_r by lia. unfold amount. rewrite E. apply IZR_lt in Hsign. nra.
    Qed.

    Lemma chosen_marginal_sound t : yields (chosen_marginal common t)
      (fun ts => IZR (Z.min 0 on_largest) * max_marginal ps <= bits_at amount ts).
    Proof.
      unfold chosen_marginal. destruct (Z.leb_spec 0 on_largest) as [Hsign|Hsign].
      { rewrite Z.min_l by assumption. cbn. lra. }
      destruct nth_error as [row|] eqn:Hrow; [|exact I]. apply nth_error_In in Hrow.
      assert (Hmost : H (map amount row) <= max_marginal ps).
      { apply maximum_ge, in_map. rewrite <- (scaled_rows_value rows common ps HP Erows).
        now apply in_map. }
      cbn [yields bind]. rewrite entropy_bits, Z.min_r by lia. apply IZR_lt in Hsign. nra.
    Qed.
  End Terms.

  Definition is_bounded (qs : weighted) : Prop :=
    all_couple ps qs /\
    IZR BIT * (weighted_sum ps pieces qs + IZR on_optimum * OPT ps +
               IZR on_largest * max_marginal ps) <= IZR most.

  Lemma leaf_sound common leaf qs hints : is_part n whole leaf -> inside n leaf P ->
    check_leaf common leaf qs hints = true -> is_bounded qs.
  Proof.
    intros Hleaf Hinside. unfold check_leaf. set (amount := scaled_down common P).
    pose proof (settled_terms_sound rows leaf common (proj1 Hleaf) ps pieces HP Hinside Erows Hps
      Hsorted Hpieces qs) as Hsettled.
    pose proof (some_optimum_patch common leaf Hleaf Hinside) as Hparts.
    destruct settled_terms as [settled|], optimum_patches as [parts|]; try easy.
    destruct Hsettled as [Hcouple Esettled].
    apply Exists_exists in Hparts as ([r of_basis] & Hpart & Hr & Hin & Hbasis).
    destruct (some_marginal_patch common) as (of_marginal & Hrow & Hmarginal).
    intros [cs Hcuts]%(each_pair_sound _ _ _ (in_prod _ _ _ _ Hpart Hrow)). split; [assumption|].
    pose proof (scaled_inside r common ps Hin) as Hscaled.
    replace (IZR most) with (amount (times most [Zpos common])).
    2: { unfold amount.
         rewrite (value_times (scaled_down_linear _ HP)), (scaled_down_one _ HP). lra. }
    revert Hcuts. apply (cuts_sound _ _ n); [|assumption..]. intros part t Hdescribed Hthere.
    pose proof (inside_scaled _ P Hthere (Rlt_le _ _ (scale_positive _)) (scaled_back _ _))
      as Hback.
    apply (yields_bind (chosen_basis_sound common part t Hdescribed Hback)). intros basis Hchosen.
    apply (yields_bind (chosen_marginal_sound common t)). intros marginal Hlargest. cbn [yields].
    rewrite !(collect_adds r Hr Hscaled), !bits_app.
    assert (Hsplit : forall k, IZR k = IZR (Z.min 0 k) + IZR (Z.max 0 k))
      by (intros k; rewrite <- plus_IZR; f_equal; lia).
    rewrite (Hsplit on_optimum), (Hsplit on_largest). change (bits_at _ []) with 0.
    unfold P in *. lra.
  Qed.

  Theorem plan_sound hints : forall r qs, is_part n whole r -> inside n r P ->
    check_plan r qs hints = true -> is_bounded qs.
  Proof.
    induction hints as [common patches|q yes IHyes no IHno]; intros r qs Hr Hinside;
      [now apply leaf_sound|].
    intros [Hyes Hno]%andb_prop. destruct (answered_sound ps pieces q qs) as [E Hcouple].
    enough (is_bounded (answered q (Rleb 0 (point_of ps q)) qs)) as [? Hbound]
      by (rewrite E in Hbound; split; auto).
    pose proof (value_opposite Hinside q). fold P.
    destruct (Rleb_spec 0 (P q)); [revert Hyes; apply IHyes|revert Hno; apply IHno];
      try (now apply clip_is_part); apply (inside_clip _ (proj1 Hr)); split; assumption || lra.
  Qed.
End Walk.
