(** The profile of sorted marginals, as steps whose widths and heights are linear forms. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Profiles.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Nearby Shapes.Combinations.
From Mec Require Import Shapes.Pieces Piecewise.Marks Piecewise.Divergences.
Import ListNotations.
Open Scope R_scope.

(** A marginal laid out from small to large: how far it has come, and the states still to come. *)
Definition lane : Type := form * list form.
Definition next_state (l : lane) : form := hd [] (snd l).

Fixpoint around_first {A} (test : A -> bool) (l : list A) : option (list A * A * list A) :=
  match l with
  | [] => None
  | a :: later =>
      if test a then Some ([], a, later)
      else let? (front, b, back) := around_first test later in Some (a :: front, b, back)
  end.

Lemma around_first_sound {A} (test : A -> bool) l :
  yields (around_first test l) (fun '(front, a, back) => l = front ++ a :: back /\ test a = true).
Proof.
  induction l as [|a l IH]; [exact I|]. cbn [around_first]. destruct (test a) eqn:E; [now split|].
  apply (yields_bind IH). now intros [[front b] back] [-> Hb].
Qed.

Section Program.
  Variable at_least : form -> form -> option bool.

  Definition comes_first (lanes : list lane) (l : lane) : bool :=
    let is_later other :=
      match at_least (next_state other) (next_state l) with Some yes => yes | None => false end in
    every is_later lanes.

  (** A marginal's last state reaches 1, and no other can go further. *)
  Fixpoint steps_from (fuel : nat) (reach : form) (lanes : list lane) : option steps :=
    match fuel with
    | O => None
    | S less =>
        if any (fun l => length (snd l) =? 0) lanes then Some [] else
        let? (front, l, back) := around_first (comes_first lanes) lanes in
        let further := plus (fst l) (next_state l) in
        let moved := front ++ (further, tl (snd l)) :: back in
        let? is_hidden := at_least reach further in
        if is_hidden then steps_from less reach moved else
        let? later := steps_from less further moved in
        Some ((minus further reach, next_state l) :: later)
    end.

  Definition profile_steps (rows : list (list form)) : option steps :=
    steps_from (S (length (concat rows))) [] (map (fun row => ([], rev row)) rows).
End Program.

Lemma held_below_le ps t b : ps <> [] ->
  held_below ps t <= b <-> Forall (fun p => mass_below t p <= b) ps.
Proof.
  intros Hsome. rewrite Forall_forall. split.
  - intros Hb p Hp%(held_below_ge ps p t). lra.
  - intros Hall. assert (In (held_below ps t) (map (mass_below t) ps)) as (p & <- & Hp)%in_map_iff;
      [|auto]. apply maximum_in. now intros E%map_eq_nil.
Qed.

Lemma reversed_ascends p : descending p -> StronglySorted Rle (rev p).
Proof.
  induction 1 as [|a p _ IH Ha%Forall_rev]; [constructor|]. simpl.
  induction IH as [|b l _ IHl Hb]; [repeat constructor|]. inversion_clear Ha.
  constructor; [auto|]. apply Forall_app. split; [assumption|]. constructor; [lra|constructor].
Qed.

Section Soundness.
  Context {P : form -> R} {at_least : form -> form -> option bool}.
  Hypotheses (HP : linear P) (Hcompares : compares P at_least).

  Definition width_below (t : R) (l : steps) : R :=
    sum l (fun s => if Rlt_dec (P (snd s)) t then P (fst s) else 0).

  Definition is_step (s : form * form) : Prop := 0 <= P (fst s) <= P (snd s) /\ P (snd s) <= 1.

  (** Two sets of weights that agree below every level have one mean logarithm. *)
  Lemma area_is_profile ps l : distributions ps -> Forall is_step l ->
    (forall t, width_below t l = held_below ps t) -> area P l = profile ps.
  Proof.
    intros Hps Hl E. rewrite Forall_forall in Hl.
    enough (Hboth : forall k, 0 <= k * (area P l - profile ps))
      by (pose proof (Hboth 1); pose proof (Hboth (-1)); lra).
    intros k. set (jump a := held_up_to ps a - held_below ps a).
    set (all := map (fun s => (P (snd s), k * P (fst s))) l ++
                map (fun a => (a, - k * jump a)) (nodup Req_EM_T (concat ps))).
    replace (k * _) with (sum all (fun e => - snd e * log2 (fst e))); [apply weights_low_first|].
    - intros e [(s & <- & [Hs Hone]%Hl)%in_map_iff|(a & <- & Ha%nodup_In)%in_map_iff]%in_app_or;
        simpl.
      + split; [assumption|]. intros Hflat. replace (P (fst s)) with 0; lra.
      + split; [now apply (state_range ps Hps)|]. intros Hflat. unfold jump.
        rewrite (no_jump_at_zero ps Hps a Hflat). lra.
    - intros t. specialize (E t). rewrite <- (jumps_add_up ps Hps) in E.
      apply (f_equal (Rmult k)), Rminus_diag_eq in E. rewrite <- E at 1. right.
      unfold all, width_below, Rminus at 1.
      rewrite Ropp_mult_distr_l, sum_app, !sum_map, <- !sum_scale.
      f_equal; apply sum_ext; intros e _; simpl; unfold jump; destruct Rlt_dec; lra.
    - unfold all, area, profile. rewrite Rmult_minus_distr_l. unfold Rminus at 1.
      rewrite Ropp_mult_distr_l, sum_app, !sum_map, <- !sum_scale.
      f_equal; apply sum_ext; intros e _; simpl; unfold jump; lra.
  Qed.

  Record is_lane (reach : R) (l : lane) : Prop := {
    lane_behind : 0 <= P (fst l) <= reach;
    lane_ascends : StronglySorted Rle (map P (snd l));
    lane_signs : Majorization.nonneg (map P (snd l));
    lane_total : P (fst l) + total (map P (snd l)) = 1
  }.

  Definition laid (t : R) (l : lane) : R := P (fst l) + mass_below t (map P (snd l)).

  (** Below each level, the steps reach as far as the furthest lane. *)
  Definition follows (reach : R) (lanes : list lane) (l : steps) : Prop :=
    Forall is_step l /\ forall t b,
      reach + width_below t l <= b <-> reach <= b /\ Forall (fun l => laid t l <= b) lanes.

  Lemma nothing_laid reach t l : is_lane reach l -> t <= P (next_state l) -> laid t l = P (fst l).
  Proof.
    intros [_ Hsorted _ _] Ht. unfold laid, mass_below, next_state in *. rewrite sum_zero; [lra|].
    destruct (snd l) as [|a later]; [easy|]. apply StronglySorted_inv in Hsorted as [_ Ha].
    rewrite Forall_forall in Ha. simpl in Ht. intros b [<-|?%Ha]; destruct Rlt_dec; lra.
  Qed.

  Lemma lanes_advance reach further front start a later back :
    let lanes := front ++ (start, a :: later) :: back in
    let moved := front ++ (plus start a, later) :: back in
    Forall (is_lane reach) lanes -> Forall (fun l => P a <= P (next_state l)) lanes ->
    further = Rmax reach (P (plus start a)) ->
    Forall (is_lane further) moved /\ 0 <= further - reach <= P a /\ P a <= 1 /\
    forall t b, if Rlt_dec (P a) t
      then further <= b /\ Forall (fun l => laid t l <= b) moved <->
           reach <= b /\ Forall (fun l => laid t l <= b) lanes
      else (reach <= b -> Forall (fun l => laid t l <= b) lanes) /\
           (further <= b -> Forall (fun l => laid t l <= b) moved).
  Proof.
    intros lanes moved Hlanes Hfirst E. rewrite (value_plus HP) in E.
    assert (Hfurther : forall b, further <= b <-> reach <= b /\ P start + P a <= b)
      by (intros b; subst further; apply Rmax_case_strong; lra).
    destruct (proj1 (Hfurther _) (Rle_refl _)) as [Hreach Hend].
    pose proof Hlanes as [Hfront [[Hstart Hsorted Hsigns Etotal] Hback]%Forall_cons_iff]%Forall_app.
    cbn [fst snd map] in *. apply StronglySorted_inv in Hsorted as [Hsorted Hlater].
    apply Majorization.nonneg_cons in Hsigns as [Ha Hsigns].
    rewrite Majorization.total_cons in Etotal.
    pose proof (Majorization.total_nonneg _ Hsigns).
    assert (Hothers : forall l, is_lane reach l -> is_lane further l)
      by (intros l []; split; assumption || lra).
    assert (Hmoved : Forall (is_lane further) moved).
    { apply Forall_app. split; [|constructor]; try now apply (Forall_impl _ Hothers).
      split; cbn [fst snd]; rewrite ?(value_plus HP); assumption || lra. }
    split; [assumption|]. split; [subst further; apply Rmax_case_strong; lra|]. split; [lra|].
    intros t b. destruct Rlt_dec as [Hbelow|Habove].
    - pose proof (mass_below_range t _ Hsigns). unfold lanes, moved.
      rewrite !Forall_app, !Forall_cons_iff, Hfurther. unfold laid at 2 5. cbn [fst snd map].
      rewrite mass_below_cons, (value_plus HP). destruct Rlt_dec; [|easy]. intuition lra.
    - assert (Hflat : forall r ls, Forall (is_lane r) ls ->
        Forall (fun l => P a <= P (next_state l)) ls -> r <= b ->
        Forall (fun l => laid t l <= b) ls).
      { intros r ls. rewrite !Forall_forall. intros Hls Hnext Hb l Hl. specialize (Hnext l Hl).
        rewrite (nothing_laid r) by (auto; lra). destruct (Hls l Hl). lra. }
      split; [now apply Hflat|]. intros Hb.
      specialize (Hflat reach lanes Hlanes Hfirst ltac:(lra)). revert Hflat. unfold lanes, moved.
      rewrite !Forall_app, !Forall_cons_iff. intros (? & _ & ?). repeat split; try assumption.
      unfold laid, mass_below. cbn [fst snd]. rewrite (value_plus HP), sum_zero; [lra|].
      rewrite Forall_forall in Hlater. intros c ?%Hlater. destruct Rlt_dec; lra.
  Qed.

  Lemma steps_from_sound fuel : forall reach lanes, Forall (is_lane (P reach)) lanes ->
    yields (steps_from at_least fuel reach lanes) (follows (P reach) lanes).
  Proof.
    induction fuel as [|fuel IH]; intros reach lanes Hlanes; [exact I|]. cbn [steps_from].
    destruct any eqn:Hdone.
    { rewrite Forall_forall in Hlanes.
      apply any_spec in Hdone as ([start [|]] & [Hstart _ _ Efull]%Hlanes & [=]).
      cbn in Hstart, Efull.
      split; [constructor|]. intros t b. cbn. split; [|lra]. split; [lra|]. apply Forall_forall.
      intros l [_ _ Hsigns%(mass_below_range t) Etotal]%Hlanes. unfold laid. lra. }
    apply (yields_bind (around_first_sound _ _)). intros [[front [start states]] back] [-> Hfirst].
    destruct states as [|a later].
    { apply Bool.not_true_iff_false in Hdone. case Hdone. apply any_spec. eauto using in_elt. }
    cbn [next_state fst snd hd tl].
    assert (Hleast :
      Forall (fun l => P a <= P (next_state l)) (front ++ (start, a :: later) :: back)).
    { apply Forall_forall. intros l Hl%(proj1 (every_spec _ _) Hfirst).
      pose proof (Hcompares (next_state l) a) as Hle. cbn [next_state snd hd] in Hl.
      now destruct at_least as [[]|]. }
    pose proof (fun further => lanes_advance _ further _ _ _ _ _ Hlanes Hleast) as Hadvance.
    apply (yields_bind (Hcompares _ _)). intros [|] Horder.
    - destruct (Hadvance (P reach)) as (Hmoved & _ & _ & Hsame); [now rewrite Rmax_left|].
      apply (yields_weaken (IH _ _ Hmoved)). intros l [Hl E]. split; [assumption|]. intros t b.
      specialize (Hsame t b). rewrite E. destruct Rlt_dec; tauto.
    - destruct (Hadvance (P (plus start a))) as (Hmoved & Hwidth & Hone & Hsame);
        [now rewrite Rmax_right|].
      apply (yields_bind (IH _ _ Hmoved)). intros l [Hl E]. split.
      { constructor; [|assumption]. split; cbn [fst snd]; now rewrite ?(value_minus HP). }
      intros t b. unfold width_below. rewrite sum_cons. fold (width_below t l). cbn [fst snd].
      pose proof (Hsame t b) as Hhere. specialize (Hsame t (P (plus start a))).
      rewrite (value_minus HP). destruct Rlt_dec; [rewrite <- Hhere, <- E; lra|].
      pose proof (proj1 (proj1 (E t _) (Rle_refl _))).
      pose proof (proj2 (E t _) (conj (Rle_refl _) (proj2 Hsame (Rle_refl _)))).
      split; [split; [|apply Hhere]|intros []]; lra.
  Qed.

  Theorem profile_steps_sound rows : let ps := values P rows in
    distributions ps -> Forall descending ps ->
    yields (profile_steps at_least rows) (fun l => area P l = profile ps).
  Proof.
    intros ps Hps Hsorted. pose proof (value_nil HP) as Ezero.
    assert (Esum : forall row F, sum (map P (rev row)) F = sum (map P row) F)
      by (intros; symmetry; apply sum_permutation, Permutation_map, Permutation_rev).
    eapply yields_weaken; [apply steps_from_sound|].
    - apply Forall_map. rewrite Forall_forall in *. intros row Hrow%(in_map (map P)).
      destruct (proj2 Hps _ Hrow) as [Hsigns Etotal]. split; cbn [fst snd].
      + lra.
      + rewrite map_rev. auto using reversed_ascends.
      + rewrite map_rev. intros a Ha%in_rev. auto.
      + unfold total in *. rewrite Esum. lra.
    - intros l [Hl E]. apply area_is_profile; [assumption..|]. intros t.
      assert (Hsame : forall b, width_below t l <= b <-> held_below ps t <= b).
      { intros b. pose proof (held_below_nonneg ps Hps t). specialize (E t b).
        rewrite Ezero, Rplus_0_l, Forall_map in E. rewrite E.
        enough (Hlaid : Forall (fun row => laid t ([], rev row) <= b) rows <-> held_below ps t <= b)
          by (rewrite Hlaid; lra).
        rewrite (held_below_le ps t b (proj1 Hps)). unfold ps, values. rewrite Forall_map.
        split; apply Forall_impl; intros row; unfold laid, mass_below; cbn [fst snd];
          rewrite Esum; lra. }
      apply Rle_antisym; apply Hsame, Rle_refl.
  Qed.
End Soundness.
