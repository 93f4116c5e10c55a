(** Polytopes of marginals: what their cuts say of a form, and what multipliers prove. *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Pieces Shapes.Lines.
Import ListNotations.
Open Scope R_scope.

(** The form, over the scale, is at least [cut_at] / GRID, or at most that. *)
Record cut := Cut { is_above : bool; cut_form : form; cut_at : Z }.
Definition region := list cut.

(** * Reading hints *)

Definition next_hint (hints : list Z) : option (Z * list Z) :=
  match hints with [] => None | hint :: later => Some (hint, later) end.

Definition next_hints (count : nat) (hints : list Z) : option (list Z * list Z) :=
  let taken := firstn count hints in
  if length taken =? count then Some (taken, skipn count hints) else None.

Definition next_index (limit : nat) (hints : list Z) : option (nat * list Z) :=
  let? (hint, later) := next_hint hints in
  if ((0 <=? hint) && (hint <? Z.of_nat limit))%Z then Some (Z.to_nat hint, later) else None.

Section Scaled.
  Variable scale : positive.

  (** It is not negative on the cut's side. *)
  Definition excess (c : cut) : form :=
    let sign := if is_above c then 1%Z else (-1)%Z in
    plus (times (sign * GRID) (cut_form c)) [(- sign * (Zpos scale * cut_at c))%Z].

  Definition inside (P : form -> R) (r : region) : Prop := forall c, In c r -> 0 <= P (excess c).

  Definition cuts_of (side : bool) (r : region) (f : form) : list Z :=
    map cut_at (filter (fun c => if eqb (is_above c) side then equal (cut_form c) f else false) r).

  Definition at_least (r : region) (f g : form) : option bool :=
    let difference := minus f g in
    if is_constant difference then Some (0 <=? hd 0 difference)%Z
    else if existsb (fun t => 0 <=? t)%Z (cuts_of true r difference) then Some true
    else if existsb (fun t => t <=? 0)%Z (cuts_of false r difference) then Some false
    else None.

  Definition chord_in (r : region) (f : form) : line :=
    let low := Z.min (fold_right Z.max 0%Z (cuts_of true r f)) (GRID - 1) in
    let high := Z.max (fold_right Z.min GRID (cuts_of false r f)) (low + 1) in
    kept_chord low high.

  (** Inequalities of the region, each with a positive weight. *)
  Definition multipliers := list (cut * positive).

  Fixpoint read_pairs (count : nat) (r : region) (hints : list Z) : option (multipliers * list Z) :=
    match count with
    | O => Some ([], hints)
    | S fewer =>
        let? (number, hints) := next_index (length r) hints in
        let? (weight, hints) := next_hint hints in
        let? (others, hints) := read_pairs fewer r hints in
        let? c := nth_error r number in
        match weight with Zpos w => Some ((c, w) :: others, hints) | _ => None end
    end.

  Definition read_multipliers (r : region) (hints : list Z) : option (multipliers * list Z) :=
    let? (count, hints) := next_index (S (length r)) hints in
    read_pairs count r hints.

  Definition combined (ms : multipliers) : form :=
    sum_of ms (fun m => times (Zpos (snd m)) (excess (fst m))).

  Lemma read_multipliers_sound r hints :
    yields (read_multipliers r hints) (fun '(ms, _) => incl (map fst ms) r).
  Proof.
    apply yields_after. intros [count later]. clear hints. revert later.
    induction count as [|count IH]; intros hints; [easy|]. cbn [read_pairs].
    apply yields_after. intros [number ?]. apply yields_after. intros [weight ?].
    apply (yields_bind (IH _)). intros [others ?] Hothers.
    destruct (nth_error r number) eqn:Hfound, weight; try exact I.
    apply incl_cons; eauto using nth_error_In.
  Qed.

  Context {P : form -> R} (HP : point P).
  Let amount : form -> R := scaled_down scale P.
  Let amount_linear : linear amount := scaled_down_linear scale HP.

  Lemma excess_sign side f t : 0 <= P (excess (Cut side f t)) <->
    if side then IZR t <= IZR GRID * amount f else IZR GRID * amount f <= IZR t.
  Proof.
    pose proof (scale_positive scale). unfold excess. cbn [is_above cut_form cut_at].
    rewrite (value_plus HP), (value_times HP), (value_number HP), !mult_IZR, opp_IZR.
    rewrite (scaled_back scale P f), GRID_value. fold amount. destruct side; split; nra.
  Qed.

  Lemma inside_more r c : inside P r -> 0 <= P (excess c) -> inside P (r ++ [c]).
  Proof. intros Hr Hc d [Hd|[<-|[]]]%in_app_or; auto. Qed.

  Variable r : region.
  Hypothesis Hr : inside P r.

  Lemma cuts_of_sound side f t : In t (cuts_of side r f) ->
    if side then IZR t <= IZR GRID * amount f else IZR GRID * amount f <= IZR t.
  Proof.
    intros ([side' g t'] & <- & [Hc%Hr%excess_sign Hsame]%filter_In)%in_map_iff.
    cbn -[IZR GRID] in *.
    destruct (eqb_spec side' side) as [->|]; [|easy].
    now rewrite <- (value_equal amount_linear _ _ Hsame).
  Qed.

  Theorem at_least_sound : compares amount (at_least r).
  Proof.
    intros f g. unfold at_least. pose proof (value_minus amount_linear f g) as E.
    destruct is_constant eqn:Hconstant.
    { apply (value_constant HP) in Hconstant. rewrite (scaled_back scale P) in Hconstant.
      fold amount in Hconstant. pose proof (scale_positive scale). cbn [yields].
      destruct (Z.leb_spec 0 (hd 0%Z (minus f g))) as [?%IZR_le|?%IZR_lt]; nra. }
    destruct existsb eqn:Habove.
    { apply existsb_exists in Habove as (t & Ht%cuts_of_sound & ?%Z.leb_le%IZR_le).
      rewrite GRID_value in Ht. cbn [yields]. lra. }
    destruct (existsb _ (cuts_of false _ _)) eqn:Hbelow; [|exact I].
    apply existsb_exists in Hbelow as (t & Ht%cuts_of_sound & ?%Z.leb_le%IZR_le).
    rewrite GRID_value in Ht. cbn [yields]. lra.
  Qed.

  Theorem chord_in_below f : is_mass (amount f) ->
    along_line (chord_in r f) (amount f) <= fine_h (amount f).
  Proof.
    intros [Hzero Hone]. unfold chord_in. rewrite kept_chord_is. apply chord_below; [|split].
    - apply Z.min_glb; [|easy]. induction (cuts_of true r f); simpl; lia.
    - apply (Rle_trans _ _ _ (IZR_le _ _ (Z.le_min_l _ _))). generalize (cuts_of_sound true f).
      induction (cuts_of true r f); intros Hcuts; cbn [fold_right];
        [rewrite GRID_value; lra|apply Z.max_case; auto with datatypes].
    - apply Rle_trans with (2 := IZR_le _ _ (Z.le_max_l _ _)). generalize (cuts_of_sound false f).
      induction (cuts_of false r f); intros Hcuts; cbn [fold_right];
        [rewrite GRID_value; lra|apply Z.min_case; auto with datatypes].
  Qed.

  Lemma combined_terms ms : incl (map fst ms) r ->
    0 <= P (combined ms) /\
    forall m, In m ms -> 0 <= P (excess (fst m)) <= P (combined ms).
  Proof.
    intros Hms. unfold combined. rewrite (value_sum HP).
    set (term (m : cut * positive) := P (times (Zpos (snd m)) (excess (fst m)))).
    assert (Hterm : forall m, In m ms -> 0 <= P (excess (fst m)) <= term m).
    { intros m Hm%(in_map fst)%Hms%Hr. unfold term. rewrite (value_times HP).
      assert (1 <= IZR (Zpos (snd m))) by (apply IZR_le; lia). nra. }
    assert (Hsigns : forall m, In m ms -> 0 <= term m) by (intros m ?%Hterm; lra).
    split; [now apply sum_nonneg|]. intros m Hm.
    pose proof (Hterm m Hm). pose proof (term_le_sum ms term m Hsigns Hm). lra.
  Qed.

  (** If the sum is nowhere positive, the region lies in the boundary of each of these cuts. *)
  Theorem flat_vanishes ms m : incl (map fst ms) r -> (largest_value (combined ms) <= 0)%Z ->
    In m ms -> P (excess (fst m)) = 0.
  Proof.
    intros [_ Hms]%combined_terms Hflat%IZR_le Hm%Hms.
    pose proof (value_at_most HP (combined ms)). lra.
  Qed.
End Scaled.
