(** The most that a marginal in runs holds in small states, and the two bounds that follow from it.
    An envelope is a list of weights, each with the mass that is added there. *)

From Coq Require Import Bool List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Profiles Trees.Lists.
From Mec Require Import Checker.Forms Checker.Instances Checker.LowerBounds.
From Mec Require Import Runs.RunLists Runs.Ranks.
Import ListNotations.
Open Scope Z_scope.

Definition within_reach (small : Z -> bool) (l : runs) : Z :=
  Zsum l (fun r => if small (fst r) then snd r else 0).

Definition is_threshold (small : Z -> bool) : Prop :=
  forall v w, v <= w -> small w = true -> small v = true.

Lemma reach_cons small w j l :
  within_reach small ((w, j) :: l) = (if small w then j else 0) + within_reach small l.
Proof. reflexivity. Qed.

Lemma reach_is_tally small l :
  IZR (within_reach small l) = tally l (fun w => if small w then 1 else 0)%R.
Proof. unfold within_reach. rewrite IZR_Zsum. apply sum_ext. intros r _. destruct small; lra. Qed.

Lemma reach_all small cap l : is_threshold small -> small cap = true -> capped cap l ->
  within_reach small l = count_of l.
Proof.
  intros Hsmall Hcap. induction 1 as [|[w j] l Hw _ IH]; [reflexivity|].
  now rewrite reach_cons, IH, (Hsmall w cap).
Qed.

(** * The larger of two envelopes is the second, plus their difference where it is positive *)

Fixpoint rises (l : runs) : Z * runs :=
  match l with
  | [] => (0, [])
  | (w, j) :: smaller =>
      let (lead, steps) := rises smaller in
      let next := j + lead in (next, (w, Z.max 0 next - Z.max 0 lead) :: steps)
  end.

Lemma rises_sound l : descends l -> let steps := snd (rises l) in
  fst (rises l) = count_of l /\ count_of steps = Z.max 0 (count_of l) /\ descends steps /\
  (forall cap, capped cap l -> capped cap steps) /\
  forall small, is_threshold small -> within_reach small steps = Z.max 0 (within_reach small l).
Proof.
  induction 1 as [|[w j] l _ IH Hw]; [repeat split; constructor|]. cbn [rises].
  destruct (rises l) as [lead steps]. cbn [fst snd] in *.
  destruct IH as (-> & Ecount & Hdescends & Hcap & Ereach). split; [reflexivity|].
  split; [change (count_of (?r :: ?l)) with (snd r + count_of l); cbn [snd]; lia|].
  split; [constructor; auto|]. split; [intros cap []%Forall_cons_iff; auto|].
  intros small Hsmall. rewrite !reach_cons, Ereach by assumption.
  destruct (small w) eqn:Esmall; [rewrite (reach_all small w) by assumption|]; lia.
Qed.

Definition higher (xs ys : runs) : runs :=
  occupied (merge ys (snd (rises (merge xs (multiplied (-1) ys))))).

Lemma higher_sound small xs ys : is_threshold small -> descends xs -> descends ys ->
  descends (higher xs ys) /\
  within_reach small (higher xs ys) = Z.max (within_reach small xs) (within_reach small ys).
Proof.
  intros Hsmall Hxs Hys. unfold higher. set (lead := merge xs _).
  destruct (rises_sound lead) as (_ & _ & Hdescends & _ & Ereach).
  { apply merge_descends, map_descends; try assumption. now intros [] []. }
  split; [now apply filter_descends, merge_descends|].
  assert (Elead : within_reach small lead = within_reach small xs - within_reach small ys).
  { apply eq_IZR. unfold lead.
    rewrite minus_IZR, !reach_is_tally, tally_merge, tally_multiplied. lra. }
  transitivity (within_reach small ys + within_reach small (snd (rises lead))).
  - apply eq_IZR. now rewrite plus_IZR, !reach_is_tally, tally_occupied, tally_merge.
  - rewrite Ereach by assumption. lia.
Qed.

Definition by_mass (row : runs) : runs := map (fun '(w, n) => (w, w * n)) row.
Definition envelope (rows : list runs) : runs := over_all higher (map by_mass rows).

Lemma envelope_sound T rows small (F : R -> R) : Forall tidy rows -> is_threshold small ->
  (forall w, F (share T w) = if small w then share T w else 0%R) ->
  descends (envelope rows) /\
  share T (within_reach small (envelope rows)) =
  maximum (map (fun p => sum p F) (map (spread T) rows)).
Proof.
  intros Hrows Hsmall HF. unfold envelope.
  destruct (over_all_sound descends higher (within_reach small) Z.max (map by_mass rows))
    as [Hdescends ->]; auto using higher_sound, SSorted_nil.
  { apply Forall_map. revert Hrows. apply Forall_impl. intros row [_ Hrow].
    apply map_descends, Hrow. now intros [] []. }
  split; [assumption|]. rewrite !map_map. apply (share_over_all _ _ _ _ _ _ (share_max T)).
  revert Hrows. apply Forall_impl. intros row [Hrow _]. unfold within_reach, by_mass.
  rewrite sum_spread, share_sum, sum_map by assumption. apply sum_ext. intros [w n] _.
  cbn [fst snd]. rewrite HF. unfold share. destruct small; rewrite ?mult_IZR; lra.
Qed.

(** * Walking down an envelope, with the mass of what is left of it *)

Definition up_to_weight (a : Z) : runs -> Z := within_reach (fun w => w <=? a).

Lemma weights_threshold a : is_threshold (fun w => w <=? a).
Proof. intros v w. lia. Qed.

Fixpoint down_to (a held : Z) (l : runs) : Z * runs :=
  match l with
  | (w, j) :: smaller => if a <? w then down_to a (held - j) smaller else (held, l)
  | [] => (held, l)
  end.

Definition is_part (whole : runs) (cap held : Z) (l : runs) : Prop :=
  descends l /\ held = count_of l /\ forall a, a <= cap -> up_to_weight a l = up_to_weight a whole.

Lemma down_to_sound whole cap a l : a <= cap -> forall held, is_part whole cap held l ->
  let (less, smaller) := down_to a held l in
  less = up_to_weight a whole /\ is_part whole a less smaller.
Proof.
  intros Ha held (Hl & -> & E).
  assert (Hpart : forall b, b <= a -> up_to_weight b l = up_to_weight b whole) by auto with zarith.
  clear E. induction Hl as [|[w j] l Hl IH Hw]; cbn [down_to].
  { rewrite <- Hpart by lia. repeat split; auto using SSorted_nil. }
  destruct (Z.ltb_spec a w).
  - change (count_of (_ :: l)) with (j + count_of l). rewrite Z.add_simpl_l.
    apply IH. intros b Hb. rewrite <- Hpart by assumption. unfold up_to_weight. rewrite reach_cons.
    destruct (Z.leb_spec w b); lia.
  - split; [|repeat split; auto using SSorted_cons]. rewrite <- Hpart by lia. symmetry.
    apply (reach_all _ w _ (weights_threshold a)); [lia|].
    constructor; [apply Z.le_refl|assumption].
Qed.

(** The first piece of a run is the hardest to show largest, and the last the hardest to fit. *)
Fixpoint are_cut (left cap held : Z) (l pieces : runs) : bool :=
  match pieces with
  | [] => left =? 0
  | (a, n) :: later =>
      let (up_to, rest) := down_to a held l in
      let (under, smaller) := down_to (a - 1) up_to rest in
      let after := left - a * n in
      (0 <? a) && (a <=? cap) && (0 <=? n) && (under <=? after) && (left <=? a + up_to) &&
      are_cut after (a - 1) under smaller later
  end.

Definition check_pieces (T : positive) (rows : list runs) (pieces : runs) : bool :=
  let l := envelope rows in are_cut (Zpos T) (Zpos T) (count_of l) l pieces.

Definition check_profile (T : positive) (rows : list runs) : bool :=
  forallb (fun r => (0 <? fst r) && (fst r <=? Zpos T)) (envelope rows).

Definition profile_form (T : positive) (rows : list runs) : form :=
  surprise T (map (fun r => (snd r, fst r)) (envelope rows)).

Open Scope R_scope.

Section Profiles.
  Variables (T : positive) (rows : list runs).
  Let ps := map (spread T) rows.
  Hypotheses (Hrows : Forall tidy rows) (Hps : distributions ps).

  Lemma envelope_up_to a : descends (envelope rows) /\
    share T (up_to_weight a (envelope rows)) = held_up_to ps (share T a).
  Proof.
    apply (envelope_sound _ _ _ _ Hrows (weights_threshold a)). intros w.
    rewrite <- (share_leb T). unfold Rleb. now destruct Rle_dec.
  Qed.

  Lemma envelope_under a :
    share T (up_to_weight (a - 1) (envelope rows)) = held_below ps (share T a).
  Proof.
    apply (envelope_sound _ _ _ _ Hrows (weights_threshold (a - 1))). intros w.
    destruct (Z.leb_spec w (a - 1)), Rlt_dec; try easy.
    - pose proof (share_lt T w a ltac:(lia)). lra.
    - pose proof (share_le T a w ltac:(lia)). lra.
  Qed.

  Lemma equal_cuts a later n : 0 < a -> forall r, held_below ps a <= r ->
    r + INR n * a <= a + held_up_to ps a ->
    (forall b, a < b -> held_up_to ps a <= held_below ps b) ->
    major_profile_pieces ps r later ->
    major_profile_pieces ps (r + INR n * a) (repeat a n ++ later).
  Proof.
    intros Ha r Hfits. induction n as [|n IH]; intros Hfull Hgrows Hlater.
    { cbn. now rewrite Rmult_0_l, Rplus_0_r. }
    rewrite S_INR in *. assert (0 <= INR n * a) by (apply Rmult_le_pos; [apply pos_INR|lra]).
    cbn [repeat app]. constructor; [assumption|lra| |].
    - intros b Hb. apply Rnot_lt_le. intros Hlarger. specialize (Hgrows b Hlarger). lra.
    - replace (_ - a) with (r + INR n * a) by lra. apply IH; easy || lra.
  Qed.

  Lemma more_held a b : a < b -> held_up_to ps a <= held_below ps b.
  Proof.
    intros Hab. unfold held_up_to. edestruct (maximum_of_marginals ps Hps) as (p & Hp & ->).
    apply (Rle_trans _ (mass_below b p)), held_below_ge, Hp. apply sum_le.
    intros w ?%(proj2 Hps p Hp). destruct Rle_dec, Rlt_dec; lra.
  Qed.

  Lemma are_cut_sound pieces : forall left cap held l, is_part (envelope rows) cap held l ->
    are_cut left cap held l pieces = true ->
    major_profile_pieces ps (share T left) (spread T pieces).
  Proof.
    induction pieces as [|[a n] later IH]; intros left cap held l Hpart; cbn [are_cut].
    { intros ->%Z.eqb_eq. rewrite share_zero. constructor. }
    pose proof (fun Ha => down_to_sound _ _ a _ Ha _ Hpart) as Hup.
    destruct (down_to a held l) as [up_to rest].
    pose proof (down_to_sound (envelope rows) a (a - 1) rest ltac:(lia) up_to) as Hunder.
    destruct (down_to (a - 1) up_to rest) as [under smaller].
    rewrite !andb_true_iff, Z.ltb_lt, !Z.leb_le. intros [[[[[Ha Hcap] Hn] Hfits] Hfull] Hlater].
    destruct (Hup Hcap) as [-> [-> Hsmaller]%Hunder]. apply (IH _ _ _ _ Hsmaller) in Hlater.
    apply (share_lt T) in Ha. apply (share_le T) in Hfits, Hfull. rewrite share_zero in Ha.
    rewrite envelope_under in Hfits. rewrite share_plus, (proj2 (envelope_up_to a)) in Hfull.
    assert (E : share T left = share T (left - a * n) + INR (Z.to_nat n) * share T a).
    { rewrite INR_IZR_INZ, Z2Nat.id by assumption. unfold share. rewrite minus_IZR, mult_IZR. lra. }
    rewrite spread_cons. rewrite E in Hfull |- *. apply equal_cuts; auto using more_held.
  Qed.

  Theorem pieces_sound pieces : check_pieces T rows pieces = true ->
    major_profile_pieces ps 1 (spread T pieces).
  Proof.
    rewrite <- (share_whole T). apply are_cut_sound. repeat split. apply (envelope_up_to 0).
  Qed.

  Lemma envelope_below t :
    sum (envelope rows) (fun r => if Rlt_dec (share T (fst r)) t then share T (snd r) else 0) =
    held_below ps t.
  Proof.
    set (small w := if Rlt_dec (share T w) t then true else false).
    unfold held_below, ps. rewrite <- (fun a b => proj2 (envelope_sound T rows small _ Hrows a b)).
    - unfold within_reach. rewrite share_sum. apply sum_ext. intros r _. unfold small.
      destruct Rlt_dec; now rewrite ?share_zero.
    - intros v w ?%(share_le T). unfold small. do 2 destruct Rlt_dec; easy || lra.
    - intros w. unfold small. now destruct Rlt_dec.
  Qed.

  (** The envelope and the states of [profile] have the same mass below every level. *)
  Theorem profile_sound : check_profile T rows = true -> denotes (profile_form T rows) (profile ps).
  Proof.
    intros Hrange. unfold check_profile in Hrange. rewrite forallb_forall in Hrange.
    unfold denotes, profile_form. rewrite denotes_surprise, sum_map. set (value := sum _ _).
    enough (Hside : forall s, 0 <= s * value + - s * profile ps)
      by (pose proof (Hside 1); pose proof (Hside (-1)); lra).
    intros s. set (jump a := held_up_to ps a - held_below ps a).
    set (signed := map (fun r => (share T (fst r), s * share T (snd r))) (envelope rows) ++
                   map (fun a => (a, - s * jump a)) (nodup Req_EM_T (concat ps))).
    replace (_ + _) with (sum signed (fun e => - snd e * log2 (fst e))).
    2: { unfold signed, value, profile. rewrite sum_app, !sum_map, <- !sum_scale.
         f_equal; apply sum_ext; intros; unfold jump; cbn [fst snd]; lra. }
    apply weights_low_first.
    - intros e [(r & <- & Hr%Hrange)%in_map_iff|(a & <- & Ha%nodup_In)%in_map_iff]%in_app_or;
        cbn [fst snd].
      + apply andb_prop in Hr as [Hlow%Z.ltb_lt%(share_lt T) Hhigh%Z.leb_le%(share_le T)].
        rewrite share_zero in Hlow. rewrite share_whole in Hhigh. lra.
      + split; [now apply (state_range ps Hps)|]. intros E%(no_jump_at_zero ps Hps).
        unfold jump. rewrite E. lra.
    - intros t. replace (sum _ _) with (s * held_below ps t + - s * held_below ps t); [lra|].
      rewrite <- envelope_below at 1. rewrite <- (jumps_add_up ps Hps t), <- !sum_scale.
      unfold signed. rewrite sum_app, !sum_map.
      f_equal; apply sum_ext; intros; unfold jump; cbn [fst snd]; destruct Rlt_dec; lra.
  Qed.
End Profiles.
