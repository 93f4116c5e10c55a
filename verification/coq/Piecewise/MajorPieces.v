(** The pieces of the major profile of sorted marginals, as linear forms. *)

From Coq Require Import List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Majorization.
From Mec Require Import Proofs.Profiles.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Nearby Shapes.Combinations.
From Mec Require Import Shapes.General Shapes.Pieces Piecewise.ProfileSteps.
Import ListNotations.
Open Scope R_scope.

Section Program.
  Variable at_least : form -> form -> option bool.

  (** The rest of the state that has been reached, or the next state if that is more. *)
  Fixpoint room (left : form) (row : list form) : option form :=
    match row with
    | [] => Some left
    | _ :: later =>
        let beyond := sum_of later (fun f => f) in
        let? is_reached := at_least left beyond in
        if is_reached then
          let? is_more := at_least (minus left beyond) (hd [] later) in
          Some (if is_more then minus left beyond else hd [] later)
        else room left later
    end.

  Fixpoint cut_pieces (fuel : nat) (left : form) (rows : list (list form)) : option (list form) :=
    match fuel with
    | O => None
    | S less =>
        let? is_done := at_least [] left in
        if is_done then Some [] else
        let? rooms := traverse (room left) rows in
        let? a := least_of at_least rooms in
        let? later := cut_pieces less (minus left a) rows in
        Some (a :: later)
    end.

  (** Each piece passes the end of some state. *)
  Definition major_pieces (one : form) (rows : list (list form)) : option (list form) :=
    cut_pieces (S (length (concat rows))) one rows.
End Program.

(** Just the pieces up to [most] leave room for the states below them. *)
Definition is_room (r : R) (below : R -> R) (most : R) : Prop :=
  forall b, b + below b <= r <-> b <= most.

Lemma below_the_first b p : descending p -> hd 0 p < b -> mass_below b p = total p.
Proof.
  intros Hp Hb. apply mass_below_all. destruct Hp as [|a p _ Ha]; [easy|].
  rewrite Forall_forall in Ha. simpl in Hb. intros c [<-|?%Ha]; lra.
Qed.

Lemma room_in_first r a later : descending (a :: later) -> nonneg (a :: later) ->
  total later <= r <= total (a :: later) ->
  is_room r (fun b => mass_below b (a :: later)) (Rmax (r - total later) (hd 0 later)).
Proof.
  intros [Hlater Ha]%StronglySorted_inv [Hsign Hsigns]%nonneg_cons Hr b.
  rewrite total_cons in Hr. rewrite mass_below_cons.
  assert (Hnext : hd 0 later <= a) by (destruct Ha; simpl; lra).
  destruct (Rlt_dec (hd 0 later) b) as [Habove|Hbelow].
  - rewrite below_the_first by assumption. destruct Rlt_dec; apply Rmax_case_strong; lra.
  - assert (b + mass_below b later <= total later).
    { destruct later as [|c others]; [cbn in *; lra|]. simpl in Hbelow.
      pose proof (mass_below_range b _ (proj2 (nonneg_cons _ _ Hsigns))).
      rewrite mass_below_cons, total_cons. destruct Rlt_dec; lra. }
    destruct Rlt_dec; apply Rmax_case_strong; lra.
Qed.

Lemma room_in_later r a later most : descending (a :: later) -> nonneg (a :: later) ->
  r <= total later -> is_room r (fun b => mass_below b later) most ->
  is_room r (fun b => mass_below b (a :: later)) most.
Proof.
  intros [Hlater Ha]%StronglySorted_inv [Hsign _]%nonneg_cons Hr Hroom b.
  rewrite <- (Hroom b), mass_below_cons. destruct Rlt_dec; [|lra].
  rewrite below_the_first; [lra|assumption|destruct Ha; simpl; lra].
Qed.

Lemma room_of_all r ps rooms : ps <> [] ->
  Forall2 (fun p => is_room r (fun b => mass_below b p)) ps rooms ->
  is_room r (held_below ps) (minimum rooms).
Proof.
  intros Hsome Hrooms b. transitivity (held_below ps b <= r - b); [lra|].
  rewrite held_below_le by assumption. transitivity (Forall (Rle b) rooms).
  - clear Hsome. induction Hrooms as [|p most ps rooms Hp _ IH]; [now split|].
    rewrite !Forall_cons_iff, IH, <- (Hp b). intuition lra.
  - rewrite Forall_forall. split; [|intros Hb a ?%minimum_le; lra].
    intros Hall. apply Hall, minimum_in. now destruct Hrooms.
Qed.

Section Soundness.
  Context {P : form -> R} {at_least : form -> form -> option bool}.
  Hypotheses (HP : linear P) (Hcompares : compares P at_least).

  Lemma room_sound left row : let p := map P row in descending p -> nonneg p -> P left <= total p ->
    yields (room at_least left row)
      (fun most => is_room (P left) (fun b => mass_below b p) (P most)).
  Proof.
    induction row as [|a later IH]; intros p Hsorted Hsigns Hleft; [intros b; cbn; lra|].
    assert (E : P (sum_of later (fun f => f)) = total (map P later))
      by (unfold total; now rewrite (value_sum HP), sum_map).
    cbn [room]. apply (yields_bind (Hcompares _ _)). rewrite E. intros [|] Hreached.
    - apply (yields_bind (Hcompares _ _)). intros is_more Hmore. cbn [yields].
      replace (P (if is_more then _ else _))
        with (Rmax (P left - total (map P later)) (hd 0 (map P later))); [now apply room_in_first|].
      destruct is_more; rewrite ?(value_minus HP), ?(value_hd HP), ?E in *;
        [now apply Rmax_left|now apply Rmax_right].
    - apply (yields_weaken
        (IH (proj1 (StronglySorted_inv Hsorted)) (proj2 (nonneg_cons _ _ Hsigns)) Hreached)).
      intros most. now apply room_in_later.
  Qed.

  Variable rows : list (list form).
  Let ps : marginals := values P rows.
  Hypotheses (Hps : distributions ps) (Hsorted : Forall descending ps).

  (** Once nothing is left, every further form is 0. *)
  Lemma cut_pieces_sound fuel : forall left pieces, P left <= 1 ->
    major_profile_pieces ps (P left) pieces ->
    yields (cut_pieces at_least fuel left rows) (fun forms => H (map P forms) = H pieces).
  Proof.
    induction fuel as [|fuel IH]; intros left pieces Hleft Hpieces; [exact I|]. cbn [cut_pieces].
    pose proof (held_below_nonneg ps Hps) as Hheld.
    apply (yields_bind (Hcompares _ _)). rewrite (value_nil HP). intros [|] Hdone.
    { destruct Hpieces as [|r a]; [reflexivity|]. specialize (Hheld a). exfalso. lra. }
    eapply yields_bind; [apply yields_traverse; intros row Hrow%(in_map (map P))|].
    { destruct (proj2 Hps _ Hrow) as [Hsigns Etotal]. rewrite Forall_forall in Hsorted.
      apply room_sound; [auto|assumption|lra]. }
    intros rooms Hrooms. apply (yields_bind (least_of_sound Hcompares rooms)). intros a Ea.
    assert (Hroom : is_room (P left) (held_below ps) (P a)).
    { rewrite Ea. apply room_of_all; [apply Hps|]. clear - Hrooms. subst ps.
      induction Hrooms; now constructor. }
    pose proof (proj2 (Hroom _) (Rle_refl _)) as Hfits. specialize (IH (minus left a)).
    rewrite (value_minus HP) in IH. destruct Hpieces as [|r b pieces Hb Hbfits Hlargest Hpieces].
    - assert (E : P a = 0).
      { apply Rle_antisym; [specialize (Hheld (P a)); lra|]. apply Hroom.
        rewrite (held_below_zero ps Hps); [lra|]. intros c ?%(state_range ps Hps). lra. }
      rewrite E, Rminus_0_r in IH. apply (yields_bind (IH [] Hleft (nothing_left _))).
      intros later <-. cbn. rewrite E, h_0. apply Rplus_0_l.
    - assert (E : P a = b) by (apply Rle_antisym; [now apply Hlargest|now apply Hroom]).
      rewrite E in IH. apply (yields_bind (IH pieces ltac:(lra) Hpieces)).
      intros later Elater. exact (f_equal2 Rplus (f_equal h E) Elater).
  Qed.

  Theorem major_pieces_sound one pieces : P one = 1 -> major_profile_pieces ps 1 pieces ->
    yields (major_pieces at_least one rows) (fun forms => H (map P forms) = H pieces).
  Proof. intros Eone Hpieces. apply cut_pieces_sound; now rewrite Eone; try apply Rle_refl. Qed.
End Soundness.
