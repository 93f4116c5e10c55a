(** What the marginal equations say of a live box. Any row of multipliers gives a true equation. *)

From Coq Require Import Bool List Lia Lra Reals ZArith.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Lists Trees.Curves.
From Mec Require Import Trees.Least Trees.Capped Trees.CappedBound Trees.OptimalAtoms.
From Mec Require Import Trees.Equations.
From Mec Require Import Trees.BoxReplay Trees.Boxes.
Import ListNotations.
Open Scope R_scope.

(** * The value of a row *)

Definition share (g : grid) (row : table) (l : atoms) : R :=
  sum l (fun e => IZR (worth g row (fst e)) * snd e).

Definition value (g : grid) (row : table) : R :=
  sum (sides g) (fun k => sum (states g k) (fun i => IZR (entry row k i) * mass (targets g) k i)).

Lemma IZR_value_by g plus minus row : IZR (value_by g plus minus row) =
  sum (sides g) (fun k => sum (states g k) (fun i =>
    IZR (entry row k i) * IZR (entry (if (0 <? entry row k i)%Z then plus else minus) k i))).
Proof.
  unfold value_by. rewrite IZR_Zsum. apply sum_ext. intros k _. rewrite IZR_Zsum.
  apply sum_ext. intros i _. apply mult_IZR.
Qed.

Lemma value_bounds g row :
  rounded g -> IZR (least_value g row) <= value g row <= IZR (most_value g row).
Proof.
  intros Hg. unfold least_value, most_value. rewrite !IZR_value_by.
  split; apply sum_le; intros k _; apply sum_le; intros i _; specialize (Hg k i);
    destruct (Z.ltb_spec 0 (entry row k i)) as [?%IZR_lt|?%IZR_le]; nra.
Qed.

Lemma value_exact g row : value g row = in_units g 1 * IZR (exact_value g row).
Proof.
  unfold exact_value. rewrite IZR_value_by, <- sum_scale. apply sum_ext. intros k _.
  rewrite <- sum_scale. apply sum_ext. intros i _. rewrite target_mass. unfold in_units.
  destruct Z.ltb; lra.
Qed.

Lemma unit_pos {measure : curve} g ms : setting g ms -> 0 < in_units g 1.
Proof.
  intros [?%IZR_lt]. apply Rmult_lt_0_compat; [apply UNIT_pos|apply Rdiv_lt_0_compat; lra].
Qed.

Lemma vanishing_share g row l : vanishes g row (map fst l) = true -> share g row l = 0.
Proof.
  unfold vanishes. rewrite forallb_forall. intros Hl. apply sum_zero.
  intros e ->%(in_map fst)%Hl%Z.eqb_eq. lra.
Qed.

(** * Narrowing *)

Lemma narrow_slot_fits g tail row others s e : fits s e ->
  IZR (least_share g tail row) <= share g row (e :: others) <= IZR (most_share g tail row) ->
  fits (narrow_slot g tail row (map fst others) s) e.
Proof.
  intros Hs Hshare. unfold narrow_slot. destruct (_ && _) eqn:Hrow; [|assumption].
  apply andb_prop in Hrow as [Htimes%Z.ltb_lt Hothers%vanishing_share]. destruct Hs as [E Hs].
  unfold share in *. rewrite sum_cons, Hothers, <- E in Hshare. repeat split; cbn [low high].
  - assumption.
  - apply Z.max_case; [easy|]. apply quotient_le; [assumption|lra].
  - apply Z.min_case; [easy|]. apply le_ceiling; [assumption|lra].
Qed.

Lemma narrow_fits g tail head front : Forall2 fits head front -> forall earlier rows,
  (forall row, IZR (least_share g tail row) <= share g row earlier + share g row front
               <= IZR (most_share g tail row)) ->
  Forall2 fits (narrow g tail (map fst earlier) head rows) front.
Proof.
  induction 1 as [|s e head front Hs Hfits IH]; intros earlier [|row rows] Hshare; simpl; auto.
  constructor.
  - rewrite (fits_places _ _ Hfits), <- map_app. apply narrow_slot_fits; [assumption|].
    specialize (Hshare row). unfold share in *. rewrite sum_cons, ?sum_app in *. lra.
  - destruct Hs as [-> _]. apply (IH (e :: earlier)). intros other. specialize (Hshare other).
    unfold share in *. rewrite sum_cons in *. lra.
Qed.

Lemma paired {A B} (l : list A) : forall l' : list B, length l = length l' ->
  exists pairs, l = map fst pairs /\ l' = map snd pairs.
Proof.
  induction l as [|a l IH]; intros [|b l'] Hlength; try easy; [now exists []|].
  destruct (IH l' (eq_add_S _ _ Hlength)) as (pairs & -> & ->). now exists ((a, b) :: pairs).
Qed.

Lemma combine_maps {A B C} (f : A -> B) (f' : A -> C) l :
  combine (map f l) (map f' l) = map (fun a => (f a, f' a)) l.
Proof. induction l; simpl; congruence. Qed.

Section Live.
  Context {measure : curve}.
  Variables (g : grid) (ms : list R) (head : list slot) (front tail : atoms).
  Hypotheses (arranged : arranges g ms front tail) (fitting : Forall2 fits head front).

  Lemma shares_make_value row : share g row front + share g row tail = value g row.
  Proof.
    unfold share. rewrite <- sum_app.
    rewrite (sum_ext _ _
      (fun e => sum (sides g) (fun k => snd e * IZR (entry row k (state (fst e) k)))))
      by (intros; unfold worth; rewrite IZR_Zsum, sum_scale; lra).
    rewrite sum_swap. apply sum_ext. intros k Hk.
    rewrite <- (sum_by_label (fun e => state (fst e) k) (length (nth k (targets g) [])) _
      (fun i e => snd e * IZR (entry row k i))).
    - rewrite target_states. apply sum_ext. intros i _.
      rewrite <- (all_filled _ _ _ _ arranged) by now apply in_sides.
      unfold atoms_marginal. rewrite <- sum_scale. apply sum_ext. intros e _.
      destruct (_ =? _); lra.
    - intros e He. now apply in_states, (atom_in_states g ms front tail).
  Qed.

  Lemma worth_bounds row e : In e tail ->
    IZR (least_worth g row) <= IZR (worth g row (fst e)) <= IZR (most_worth g row).
  Proof.
    intros He. unfold least_worth, most_worth, worth.
    split; [eapply Rle_trans; [apply IZR_le, Z.le_min_r|]|
            eapply Rle_trans; [|apply IZR_le, Z.le_max_r]];
      rewrite !IZR_Zsum; apply sum_le; intros k Hk; apply IZR_le, between_extremes;
      apply (atom_in_states g ms front tail); auto with datatypes.
  Qed.

  Lemma front_share_bounds row :
    IZR (least_share g (most_tail g head) row) <= share g row front
    <= IZR (most_share g (most_tail g head) row).
  Proof.
    assert (Htail : IZR (least_worth g row) * total (map snd tail) <= share g row tail
                    <= IZR (most_worth g row) * total (map snd tail)).
    { unfold total. rewrite sum_map, <- !sum_scale.
      split; apply sum_le; intros e He; pose proof (worth_bounds row e He);
        destruct (atom_bounds _ _ _ _ arranged e); auto with datatypes; nra. }
    assert (IZR (least_worth g row) <= 0) by apply IZR_le, Z.le_min_l.
    assert (0 <= IZR (most_worth g row)) by apply IZR_le, Z.le_max_l.
    pose proof (tail_within_most_tail _ _ _ _ arranged _ fitting).
    pose proof (shares_make_value row). destruct (value_bounds g row); [apply arranged|].
    unfold least_share, most_share. rewrite !minus_IZR, !mult_IZR. nra.
  Qed.

  Theorem narrowed_live e : Exists (fun b => live g ms (slots b)) (narrowed g head e).
  Proof.
    unfold narrowed. destruct existsb eqn:Hfails.
    - exfalso. apply existsb_exists in Hfails as (row & _ & [Hsign Hrow]%andb_prop).
      rewrite (fits_places _ _ fitting) in Hrow. apply vanishing_share in Hrow.
      pose proof (front_share_bounds row).
      apply orb_prop in Hsign as [?%Z.ltb_lt%IZR_lt|?%Z.ltb_lt%IZR_lt]; lra.
    - left. exists front, tail. split; [assumption|]. apply (narrow_fits _ _ _ _ fitting []).
      intros row. simpl. rewrite Rplus_0_l. apply front_share_bounds.
  Qed.

  Lemma tail_gives_value row :
    vanishes g row (map place head) = true -> share g row tail = value g row.
  Proof.
    rewrite (fits_places _ _ fitting), <- shares_make_value. intros ->%vanishing_share. lra.
  Qed.

  (** * Heads that are dependent, or solve the equations *)

  Lemma solves_sound amounts times : solves g (map place head) amounts times = true ->
    map (in_units g) amounts = map (Rmult (IZR times)) (map snd front) /\
    (times <> 0%Z -> tail = []).
  Proof.
    rewrite (fits_places _ _ fitting). intros [Hlength%Nat.eqb_eq Hsolves]%andb_prop.
    rewrite map_length in Hlength. destruct (paired _ _ Hlength) as (pairs & E & ->).
    destruct (only_solution _ _ _ UNIT_pos (atoms_least _ _ _ _ arranged)
      (all_filled _ _ _ _ arranged)
      (map (fun e => (fst e, in_units g (snd e))) pairs) tail (IZR times)) as [Hamounts Htail].
    - now rewrite map_map, E.
    - intros k i Hk%in_sides Hi%in_states. rewrite forallb_forall in Hsolves. apply Hsolves in Hk.
      rewrite forallb_forall in Hk. apply Hk, Z.eqb_eq, (f_equal IZR) in Hi.
      rewrite E, map_map, combine_maps, IZR_Zsum, sum_map, mult_IZR in Hi.
      transitivity (in_units g 1 * (IZR times * IZR (entry (weights g) k i))).
      + unfold load_of. rewrite <- Hi, sum_map, <- sum_scale. apply sum_ext. intros e _.
        unfold in_units. cbn [fst snd]. destruct (_ =? _); lra.
      + rewrite target_mass. unfold in_units. lra.
    - split; [|auto using not_0_IZR]. rewrite E, !map_map. apply map_ext_in. intros e He.
      apply (Hamounts _ (in_map _ _ _ He)).
  Qed.

  Lemma amount_sign amounts times y : solves g (map place head) amounts times = true ->
    In y amounts -> Z.sgn y = Z.sgn times.
  Proof.
    intros [E _]%solves_sound Hy%(in_map (in_units g)). rewrite E in Hy.
    apply in_map_iff in Hy as (m & Ey & Hm). destruct (both_positive _ _ _ _ arranged) as [Hpos _].
    rewrite Forall_forall in Hpos. apply Hpos in Hm.
    pose proof (unit_pos g ms (good_setting _ _ _ _ arranged)).
    replace (in_units g y) with (in_units g 1 * IZR y) in Ey by (unfold in_units; lra).
    destruct (Z.sgn_spec y) as [[?%IZR_lt ->]|[[?%(f_equal IZR) ->]|[?%IZR_lt ->]]],
      (Z.sgn_spec times) as [[?%IZR_lt ->]|[[?%(f_equal IZR) ->]|[?%IZR_lt ->]]];
        easy || (exfalso; nra).
  Qed.

  Lemma not_dependent amounts : dependent g head amounts <> true.
  Proof.
    intros [Hsolves (y & Hy & Hnonzero)%existsb_exists]%andb_prop.
    apply (amount_sign _ _ _ Hsolves) in Hy. lia.
  Qed.

  Lemma solved_sound floor meets amounts times : sound_for floor meets ->
    solved meets g head amounts times = true -> floor < charges (IZR UNIT) ms.
  Proof.
    intros Hmeets [[Htimes%Z.ltb_lt Hsolves]%andb_prop [Hsign|Henough]%orb_prop]%andb_prop.
    { apply existsb_exists in Hsign as (y & Hy%(amount_sign _ _ _ Hsolves) & ?). lia. }
    apply solves_sound in Hsolves as [E Htail]. destruct arranged as [[HT] <- _].
    apply (enough_sound floor) in Henough as [_ Hfloor]; [|assumption|nia].
    rewrite Htail, app_nil_r by lia. apply (Rlt_le_trans _ _ _ Hfloor). right.
    apply IZR_lt in HT, Htimes. pose proof UNIT_pos.
    transitivity (charges (IZR UNIT * IZR times) (map (in_units g) amounts)); [|rewrite E];
      unfold charges, charge, in_units; rewrite !sum_map, ?mult_IZR; apply sum_ext; intros; f_equal;
      field; lra.
  Qed.
End Live.
