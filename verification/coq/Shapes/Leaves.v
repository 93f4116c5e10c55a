(** The bound on one region of a case. There the combination is a sum of multiples of h(form).
    Each h gives way to a line on the safe side of it, and multipliers bound what is then linear. *)

From Coq Require Import Bool List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Trees.Lists.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Nearby Shapes.Combinations.
From Mec Require Import Shapes.General Shapes.Pieces Shapes.Lines Shapes.Regions.
Import ListNotations.
Open Scope R_scope.

(** The combination with these weights is at most [numerator] / [denominator]. *)
Record claim := Claim { weighting :> weights; numerator : Z; denominator : positive }.
Definition ceiling (w : claim) : R := IZR (numerator w) / IZR (Zpos (denominator w)).

(** Cells, and their masses times [scale]. *)
Record basis := Basis { scale : positive; basis_cells : list cell; basis_masses : list form }.

(** The weight of h(form / scale), for each form. *)
Definition terms := list (form * Z).

Fixpoint add_term (f : form) (w : Z) (ts : terms) : terms :=
  match ts with
  | [] => [(f, w)]
  | (g, v) :: others => if equal f g then (g, w + v)%Z :: others else (g, v) :: add_term f w others
  end.

Definition merged : terms -> terms := fold_right (fun '(f, w) => add_term f w) [].

(** Equal forms cancel, and the masses 0 and 1 have no entropy. *)
Definition collected (one : form) (ts : terms) : terms :=
  let is_idle '(f, w) := (w =? 0)%Z || is_zero f || equal f one in
  filter (fun t => negb (is_idle t)) (merged ts).

Definition weighted (w : Z) (forms : list form) : terms := map (fun f => (f, w)) forms.

Definition part {A} (w : Z) (pieces : A -> option (list form)) (rows : A) : option terms :=
  if (w =? 0)%Z then Some [] else let? forms := pieces rows in Some (weighted w forms).

(** The hints give the tangents in the lexicographic order of their forms. *)
Definition precedes (f g : form) : bool :=
  match find (fun c => negb (c =? 0)%Z) (minus f g) with Some c => (c <? 0)%Z | None => true end.

Definition concave_forms (sums : list terms) : list form :=
  let added := filter (fun t => 0 <? snd t)%Z (concat sums) in
  sort precedes (map fst (merged added)).

Definition tangent_for (tangents : list (form * Z)) (f : form) : line :=
  match find (fun t => equal (fst t) f) tangents with
  | Some (_, inverse) => tangent (Z.to_pos inverse)
  | None => tangent 1
  end.

Section Leaf.
  (** [winner] is the marginal of the most entropy, where that has a positive weight. *)
  Variables (w : claim) (rows : list (list form)) (b : basis) (winner : nat) (r : region).

  Let one : form := [Zpos (scale b)].

  (** The combination is at most each of these. *)
  Definition sums : option (list terms) :=
    let scaled := map (map (times (Zpos (scale b)))) rows in
    let? greedy := part (of_greedy w) (greedy_pieces (at_least r)) scaled in
    let? two_phase := part (of_two_phase w) (two_phase_pieces (at_least r)) scaled in
    let? meet := part (of_meet w) (meet_pieces (at_least r) one) scaled in
    let shared := greedy ++ two_phase ++ meet ++ weighted (of_optimum w) (basis_masses b) in
    let chosen := if (of_max_marginal w <? 0)%Z then scaled else [nth winner scaled []] in
    Some (map (fun row => collected one (shared ++ weighted (of_max_marginal w) row)) chosen).

  Definition line_at (l : line) (f : form) : form :=
    plus (times (height l) one) (times (GRID * slope l) f).

  Definition linear_bound (tangents : list (form * Z)) (ts : terms) : form :=
    sum_of ts (fun '(f, v) =>
      times v (line_at (if (0 <? v)%Z then tangent_for tangents f else chord_in r f) f)).

  (** The multipliers are in nats, and the shares add up to GRID. *)
  Definition mixed_bound tangents (mixture : list (Z * terms)) (ms : multipliers) : form :=
    plus (times NAT (combined (scale b) ms))
      (sum_of mixture (fun '(share, ts) =>
         if (share =? 0)%Z then [] else times share (linear_bound tangents ts))).

  Definition check_leaf (hints : list Z) : option (list Z) :=
    let? all := sums in
    let? (shares, hints) := next_hints (length all) hints in
    let concave := concave_forms all in
    let? (inverses, hints) := next_hints (length concave) hints in
    let? (ms, hints) := read_multipliers r hints in
    let mixture := combine shares all in
    let most := largest_value (mixed_bound (combine concave inverses) mixture ms) in
    if (forallb (fun m => 0 <=? fst m) mixture && (Zsum mixture fst =? GRID) &&
        (most * Zpos (denominator w) <=? numerator w * (Zpos (scale b) * (BIT * GRID) * GRID)))%Z
    then Some hints else None.

  Context {P : form -> R} (HP : point P).
  Let amount : form -> R := scaled_down (scale b) P.
  Let amount_linear : linear amount := scaled_down_linear (scale b) HP.
  Let ps : marginals := values P rows.

  (** The combination, with the basis in the place of an optimum. *)
  Definition estimate : R :=
    combination w ps + IZR (of_optimum w) * (H (map amount (basis_masses b)) - OPT ps).

  Definition bits_of (ts : terms) : R := sum ts (fun t => IZR (snd t) * h (amount (fst t))).
  Definition all_masses (ts : terms) : Prop := Forall (fun t => is_mass (amount (fst t))) ts.
  Definition adds_up_to (a : R) (ts : terms) : Prop := all_masses ts /\ bits_of ts = a.

  Lemma adds_up_app {a a' ts ts'} :
    adds_up_to a ts -> adds_up_to a' ts' -> adds_up_to (a + a') (ts ++ ts').
  Proof. intros [? <-] [? <-]. split; [now apply Forall_app|apply sum_app]. Qed.

  Lemma weighted_adds_up v {a forms} :
    pieces_of amount a forms -> adds_up_to (IZR v * a) (weighted v forms).
  Proof.
    intros [Hforms <-]. split; [apply Forall_map; now rewrite Forall_map in Hforms|].
    unfold bits_of, weighted, H. now rewrite !sum_map, <- sum_scale.
  Qed.

  Lemma part_adds_up {A} v pieces (given : A) a :
    yields (pieces given) (pieces_of amount a) ->
    yields (part v pieces given) (adds_up_to (IZR v * a)).
  Proof.
    intros Hpieces. unfold part. destruct (Z.eqb_spec v 0) as [->|_].
    - split; [constructor|cbn; lra].
    - apply (yields_bind Hpieces). intros forms. apply weighted_adds_up.
  Qed.

  Lemma add_term_adds_up f v ts : is_mass (amount f) -> all_masses ts ->
    adds_up_to (IZR v * h (amount f) + bits_of ts) (add_term f v ts).
  Proof.
    intros Hf. induction 1 as [|[g u] ts Hg Hts [IHmasses IHbits]]; cbn [add_term].
    - split; [now constructor|reflexivity].
    - destruct equal eqn:E; (split; [now constructor|]); unfold bits_of in *; rewrite !sum_cons.
      + cbn [fst snd]. rewrite plus_IZR, (value_equal amount_linear _ _ E). lra.
      + lra.
  Qed.

  Lemma collected_adds_up {a ts} : adds_up_to a ts -> adds_up_to a (collected one ts).
  Proof.
    intros [Hts <-]. unfold collected.
    assert (adds_up_to (bits_of ts) (merged ts)) as [Hmerged <-].
    { induction Hts as [|[f v] ts Hf _ [IHmasses IHbits]]; [now repeat constructor|].
      unfold bits_of. rewrite sum_cons. fold (bits_of ts). rewrite <- IHbits.
      now apply add_term_adds_up. }
    split; [exact (incl_Forall (incl_filter _ _) Hmerged)|].
    unfold bits_of. rewrite sum_filter. apply sum_ext. intros [f v] _. cbn [fst snd].
    destruct orb eqn:Hidle; [|reflexivity]. cbn [negb].
    apply orb_prop in Hidle as [[->%Z.eqb_eq|E]%orb_prop|E]; [lra| |].
    - rewrite (value_zero amount_linear f E), h_0. lra.
    - rewrite (value_equal amount_linear _ _ E), (scaled_down_one _ HP : amount one = 1).
      unfold h. rewrite log2_1. lra.
  Qed.

  Hypotheses (Hps : distributions ps) (Hsorted : Forall descending ps).
  Hypothesis Hwinner : (0 < of_max_marginal w)%Z -> H (nth winner ps []) = max_marginal ps.
  Hypothesis Hbasis : Forall is_mass (map amount (basis_masses b)).
  Hypothesis Hr : inside (scale b) P r.

  Lemma scaled_values : values amount (map (map (times (Zpos (scale b)))) rows) = ps.
  Proof.
    unfold ps, values. rewrite map_map. apply map_ext. intros row. rewrite map_map.
    apply map_ext. intros f. apply scaled_down_times, HP.
  Qed.

  Lemma chosen_marginal scaled row : values amount scaled = ps ->
    In row (if (of_max_marginal w <? 0)%Z then scaled else [nth winner scaled []]) ->
    Forall is_mass (map amount row) /\
    IZR (of_max_marginal w) * max_marginal ps <= IZR (of_max_marginal w) * H (map amount row).
  Proof.
    intros E. destruct (Z.ltb_spec (of_max_marginal w) 0) as [Hsign%IZR_lt|Hsign].
    - intros Hrow%(in_map (map amount)). fold (values amount scaled) in Hrow. rewrite E in Hrow.
      split; [apply Forall_forall; eauto using state_is_mass|].
      pose proof (maximum_ge _ _ (in_map H _ _ Hrow)). unfold max_marginal. nra.
    - intros [<-|[]]. rewrite <- (map_nth (map amount)). fold (values amount scaled). rewrite E.
      cbn [map]. split.
      + destruct (nth_in_or_default winner ps []) as [Hin| ->]; [|constructor].
        apply Forall_forall. eauto using state_is_mass.
      + apply Z.le_lteq in Hsign as [->%Hwinner| <-]; lra.
  Qed.

  Lemma sums_sound : yields sums (Forall (fun ts => all_masses ts /\ estimate <= bits_of ts)).
  Proof.
    unfold sums. generalize scaled_values. generalize (map (map (times (Zpos (scale b)))) rows).
    intros scaled E. pose proof (at_least_sound _ HP r Hr) as Hcompares.
    pose proof (greedy_pieces_sound amount_linear Hcompares scaled) as Hgreedy.
    pose proof (two_phase_pieces_sound amount_linear Hcompares scaled) as Htwo.
    pose proof (meet_pieces_sound amount_linear Hcompares scaled) as Hmeet. rewrite E in *.
    specialize (Hmeet Hps Hsorted one (scaled_down_one _ HP)).
    apply (yields_bind (part_adds_up _ _ _ _ (Hgreedy Hps Hsorted))). intros greedy Egreedy.
    apply (yields_bind (part_adds_up _ _ _ _ (Htwo Hps Hsorted))). intros two_phase Etwo.
    apply (yields_bind (part_adds_up _ _ _ _ Hmeet)). intros meet Emeet.
    apply Forall_map, Forall_forall. intros row [Hrow Hmost]%(chosen_marginal _ _ E).
    pose proof (weighted_adds_up (of_optimum w) (conj Hbasis eq_refl)) as Ebasis.
    pose proof (weighted_adds_up (of_max_marginal w) (conj Hrow eq_refl)) as Erow.
    pose proof (adds_up_app Egreedy (adds_up_app Etwo (adds_up_app Emeet Ebasis))) as Eshared.
    destruct (collected_adds_up (adds_up_app Eshared Erow)) as [Hmasses ->].
    split; [assumption|]. unfold estimate, combination. lra.
  Qed.

  Lemma line_at_value l f : amount (line_at l f) = along_line l (amount f).
  Proof.
    unfold line_at, along_line. rewrite (value_plus amount_linear), !(value_times amount_linear).
    rewrite (scaled_down_one _ HP : amount one = 1), mult_IZR. lra.
  Qed.

  Lemma linear_bound_sound tangents ts : all_masses ts ->
    IZR BIT * IZR GRID * bits_of ts <= amount (linear_bound tangents ts).
  Proof.
    intros Hts. unfold bits_of, linear_bound. rewrite (value_sum amount_linear), <- sum_scale.
    apply sum_le. intros [f v] Hf%(proj1 (Forall_forall _ _) Hts). cbn [fst snd] in *.
    rewrite (value_times amount_linear), line_at_value.
    replace (_ * (IZR v * _)) with (IZR v * fine_h (amount f)) by (unfold fine_h; ring).
    destruct (Z.ltb_spec 0 v) as [Hv%IZR_lt|Hv%IZR_le].
    - apply Rmult_le_compat_l; [lra|]. unfold tangent_for.
      destruct find as [[]|]; apply tangent_above, Hf.
    - apply Rmult_le_compat_neg_l; [assumption|]. now apply chord_in_below.
  Qed.

  Lemma mixed_bound_sound tangents mixture ms : incl (map fst ms) r ->
    (forall share ts, In (share, ts) mixture ->
       (0 <= share)%Z /\ all_masses ts /\ estimate <= bits_of ts) ->
    IZR BIT * IZR GRID * estimate * IZR (Zsum mixture fst) <=
    amount (mixed_bound tangents mixture ms).
  Proof.
    intros [Hms _]%(combined_terms _ HP r Hr) Hmixture. unfold mixed_bound.
    rewrite (value_plus amount_linear), (value_times amount_linear), (value_sum amount_linear).
    rewrite IZR_Zsum, <- sum_scale, <- Rplus_0_l at 1. apply Rplus_le_compat.
    - rewrite (scaled_back (scale b) P) in Hms. fold amount in Hms.
      pose proof (scale_positive (scale b)). unfold NAT. nra.
    - apply sum_le. intros [share ts] (Hshare%IZR_le & Hts & Hbits)%Hmixture. cbn [fst].
      destruct (Z.eqb_spec share 0) as [->|_]; [rewrite (value_nil amount_linear); lra|].
      rewrite (value_times amount_linear), Rmult_comm. apply Rmult_le_compat_l; [assumption|].
      apply Rle_trans with (2 := linear_bound_sound tangents ts Hts).
      rewrite BIT_value, GRID_value. lra.
  Qed.

  Theorem leaf_sound hints : yields (check_leaf hints) (fun _ => estimate <= ceiling w).
  Proof.
    apply (yields_bind sums_sound). intros all Hall. rewrite Forall_forall in Hall.
    apply yields_after. intros [shares ?]. apply yields_after. intros [inverses ?].
    apply (yields_bind (read_multipliers_sound r _)). intros [ms ?] Hms. cbv zeta.
    destruct andb eqn:Htests; [|exact I].
    apply andb_prop in Htests as [[Hsigns Etotal%Z.eqb_eq]%andb_prop Hmost%Z.leb_le%IZR_le].
    set (bound := mixed_bound _ _ _) in Hmost. rewrite !mult_IZR in Hmost.
    assert (Hbound : IZR BIT * IZR GRID * estimate * IZR GRID <= amount bound).
    { rewrite <- Etotal at 2. apply mixed_bound_sound; [assumption|]. intros share ts Hin.
      rewrite forallb_forall in Hsigns.
      split; [apply Z.leb_le, (Hsigns _ Hin)|eauto using in_combine_r]. }
    pose proof (value_at_most HP bound) as Hlargest.
    rewrite (scaled_back (scale b) P) in Hlargest. fold amount in Hlargest.
    pose proof (scale_positive (scale b)) as Hscale.
    pose proof (scale_positive (denominator w)) as Hd.
    replace (IZR (numerator w)) with (ceiling w * IZR (Zpos (denominator w))) in Hmost
      by (unfold ceiling; field; lra).
    rewrite BIT_value, GRID_value in *.
    apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hscale)) in Hbound.
    apply (Rmult_le_reg_l _ _ _ Hscale), (Rmult_le_reg_l _ _ _ Hd). nra.
  Qed.
End Leaf.
