(** The kind "counterfactual": the chances in the models at or below a level of entropy. *)

From Coq Require Import Bool List Lia Lra NArith QArith Reals.
From Mec Require Import Definitions Proofs.Sums.
From Mec Require Import Polytope.Spanning Polytope.Levels Polytope.Overlaps Polytope.Crossings.
From Mec Require Import Checker.Estimates Checker.Signs Checker.Forms Checker.Instances.
From Mec Require Import Checker.VertexLists Checker.Chances.
Import ListNotations.
Open Scope R_scope.

Theorem denotes_optimum {f bits optimum} : denotes f bits -> bits = optimum -> denotes f optimum.
Proof. congruence. Qed.

(** * A quick estimate settles most comparisons with the level *)

Definition units_below (f : form) : Z := least coarse (numerator f) / Zpos (denominator f).

Lemma units_are_below {f r} : denotes f r -> IZR (units_below f) <= 65536 * r.
Proof.
  intros <-. pose proof (least_below coarse (numerator f) coarse_encloses) as Hleast.
  change (2 ^ bits coarse)%Z with 65536%Z in Hleast.
  pose proof (IZR_le _ _ (Z.mul_div_le (least coarse (numerator f)) (Zpos (denominator f)) eq_refl))
    as Hfloor.
  rewrite mult_IZR in Hfloor. pose proof (positive_real (denominator f)) as Hpos.
  apply (Rmult_le_reg_l _ _ _ Hpos). unfold units_below, meaning.
  replace (_ * (65536 * _)) with (65536 * value (numerator f)) by (field; lra). lra.
Qed.

(** * The test *)

Section Test.
  Variables (T : positive) (level : form) (level_units : Z).

  (** At most 65536 times the bits by which f is above the level. *)
  Definition slack (f : form) : Z := units_below f - level_units.

  Definition with_slack (v : listing) : listing * Z := (v, slack (entropy_form T v)).

  Definition reaches (f : form) (units : Z) : bool :=
    if (0 <=? units)%Z then true else at_most level f.
  Definition passes (f : form) (units : Z) : bool :=
    if (0 <? units)%Z then true else less level f.

  (** The excess is a at the outer vertex, and -b at the inner one. *)
  Definition check_crossing (a : Z) (inner : listing * Z) (b : Z) (outer : listing * Z) : bool :=
    let chord := (snd inner * a + snd outer * b)%Z in
    if (0 <=? chord)%Z then true
    else if (0 <=? Zpos T * chord + gain a (fst inner) b (fst outer))%Z then true
    else let f := blend_form T a (fst inner) b (fst outer) in reaches f (slack f).

  (** Between two vertices that both reach the level, the chord is high enough. *)
  Definition below_level : list (listing * Z) -> list (listing * Z) :=
    filter (fun e => negb (reaches (entropy_form T (fst e)) (snd e))).

  Definition check_end (all low : list (listing * Z)) (excess : listing -> Z) : bool :=
    let inners := map (fun e => (e, - excess (fst e))%Z) low in
    forallb (fun outer =>
      let a := excess (fst outer) in
      if (a <=? 0)%Z then true
      else if passes (entropy_form T (fst outer)) (snd outer)
      then forallb (fun e => check_crossing a (fst e) (snd e) outer) inners
      else false) all.
End Test.

(** It is positive if the chance is above q for the sign 1, or below q for the sign -1. *)
Definition excess_over (k i l j : nat) (sign : Z) (q : Q) : listing -> Z :=
  let '(i, j) := (N.of_nat i, N.of_nat j) in
  fun v => (sign * (Zpos (Qden q) * together v k i l j - Qnum q * held v k i))%Z.

(** The two ends of the range of each outcome. *)
Definition ranges := list (Q * Q).

Definition check_ranges (level : form) T (vs : list listing) (k i l : nat) (ends : ranges) : bool :=
  let level_units := (- units_below (opposite level))%Z in
  let all := map (with_slack T level_units) vs in
  let holds := check_end T level level_units all (below_level T level all) in
  forallb (fun j =>
    let '(low, high) := nth j ends (0, 1)%Q in
    holds (excess_over k i l j (-1) low) && holds (excess_over k i l j 1 high)) (numbers ends).

Section Soundness.
  Context {ps : marginals} {T : positive} {vs : list listing} {level : form} {L : R}.
  Hypotheses (Hps : distributions ps) (Hvs : spanned_by ps T vs) (Hlevel : denotes level L).
  Let level_units := (- units_below (opposite level))%Z.
  Let all := map (with_slack T level_units) vs.
  Let holds := check_end T level level_units all (below_level T level all).

  Lemma slack_is_below {f r} : denotes f r -> IZR (slack level_units f) <= 65536 * (r - L).
  Proof.
    intros Hf%units_are_below. pose proof (units_are_below (denotes_opposite Hlevel)).
    unfold slack, level_units. rewrite minus_IZR, opp_IZR. lra.
  Qed.

  Lemma reaches_sound {f r} : denotes f r -> reaches level f (slack level_units f) = true -> L <= r.
  Proof.
    intros Hf. pose proof (slack_is_below Hf). unfold reaches.
    destruct (Z.leb_spec 0 (slack level_units f)) as [?%IZR_le|_]; [lra|now apply at_most_sound].
  Qed.

  Lemma passes_sound {f r} : denotes f r -> passes level f (slack level_units f) = true -> L < r.
  Proof.
    intros Hf. pose proof (slack_is_below Hf). unfold passes.
    destruct (Z.ltb_spec 0 (slack level_units f)) as [?%IZR_lt|_]; [lra|now apply less_sound].
  Qed.

  Lemma vertex_entropy {v} : In v vs -> denotes (entropy_form T v) (entropy ps (tensor_in T v)).
  Proof. exact (spanned_entropy 1 v Hvs). Qed.

  (** [extra] is what the entropy is known to gain over the chord, in units of the slack. *)
  Lemma chord_reaches a x b y extra : In x vs -> In y vs -> (0 < a)%Z -> (0 <= b)%Z ->
    extra = 0 \/ extra = share T (gain a x b y) ->
    0 <= IZR a * (65536 * (entropy ps (tensor_in T x) - L)) +
         IZR b * (65536 * (entropy ps (tensor_in T y) - L)) + extra ->
    L <= entropy ps (blend (IZR a) (tensor_in T x) (IZR b) (tensor_in T y)).
  Proof.
    destruct Hvs as (_ & rows & <- & Hall). intros Hx%Hall Hy%Hall Ha Hb Hextra Hhigh.
    pose proof (gain_is_below a x b Hy Ha Hb). apply IZR_lt in Ha. apply IZR_le in Hb.
    pose proof (entropy_above_chord _ _ _ _ _ Ha Hb (coupling_sound Hx) (coupling_sound Hy)).
    pose proof (gain_is_no_loss _ _ (tensor_in T x) _ _ Ha Hb (coupling_sound Hy)).
    apply (Rmult_le_reg_l (IZR a + IZR b)); lra.
  Qed.

  Lemma crossing_sound a x b y : In x vs -> In y vs -> (0 < a)%Z -> (0 <= b)%Z ->
    check_crossing T level level_units a (with_slack T level_units x) b (with_slack T level_units y)
      = true ->
    L <= entropy ps (blend (IZR a) (tensor_in T x) (IZR b) (tensor_in T y)).
  Proof.
    intros Hx Hy Ha Hb. unfold check_crossing. cbn [with_slack fst snd].
    pose proof (Rmult_le_compat_l _ _ _ (Rlt_le _ _ (IZR_lt _ _ Ha))
      (slack_is_below (vertex_entropy Hx))).
    pose proof (Rmult_le_compat_l _ _ _ (IZR_le _ _ Hb) (slack_is_below (vertex_entropy Hy))).
    set (chord := (_ * a + _ * b)%Z). destruct (Z.leb_spec 0 chord) as [Hchord%IZR_le|_].
    { intros _. apply (chord_reaches a x b y 0); auto.
      unfold chord in Hchord. rewrite plus_IZR, !mult_IZR in Hchord. lra. }
    destruct (Z.leb_spec 0 (Zpos T * chord + gain a x b y)) as [Hchord%(share_le T)|_].
    { intros _. apply (chord_reaches a x b y (share T (gain a x b y))); auto.
      rewrite share_zero, share_plus in Hchord.
      replace (share T (Zpos T * chord)) with (IZR chord) in Hchord
        by (unfold share; rewrite mult_IZR; field; apply Rgt_not_eq, positive_real).
      unfold chord in Hchord. rewrite plus_IZR, !mult_IZR in Hchord. lra. }
    apply reaches_sound. destruct Hvs as (_ & rows & <- & Hall).
    apply denotes_blend; auto with zarith.
  Qed.

  Lemma end_sound (excess : listing -> Z) cost :
    (forall v, In v vs -> mean ps cost (tensor_in T v) = IZR (excess v)) ->
    holds excess = true ->
    forall y, coupling ps y -> entropy ps y <= L -> mean ps cost y <= 0.
  Proof.
    unfold holds, check_end. rewrite forallb_forall. intros Hmean Hall.
    apply (no_excess_up_to_level ps _ cost L Hps (proj1 Hvs)).
    intros ? (outer & <- & Houter)%in_map_iff. rewrite Hmean by assumption. intros Hout.
    specialize (Hall _ (in_map _ _ _ Houter)). cbn [with_slack fst snd] in Hall.
    rewrite (proj2 (Z.leb_gt _ _) (lt_IZR _ _ Hout)) in Hall.
    apply andb_prop in Hall as [Hhigh%(passes_sound (vertex_entropy Houter)) Hinners].
    split; [assumption|]. intros ? (inner & <- & Hinner)%in_map_iff. unfold crosses_high.
    rewrite !Hmean by assumption. intros Hin. pose proof (vertex_entropy Hinner) as Hf.
    rewrite <- opp_IZR. assert (Ha := lt_IZR _ _ Hout). assert (Hb := le_IZR _ _ Hin).
    set (f := entropy_form T inner) in Hf.
    destruct (reaches level f (slack level_units f)) eqn:Hreach.
    - apply (reaches_sound Hf) in Hreach. apply chord_reaches with (extra := 0); auto with zarith.
      rewrite Rplus_0_r, opp_IZR. apply Rplus_le_le_0_compat; apply Rmult_le_pos; lra.
    - apply crossing_sound; [assumption..|lia|]. rewrite forallb_forall in Hinners.
      apply (Hinners (with_slack T level_units inner, (- excess inner)%Z)).
      apply in_map_iff. eexists (with_slack _ _ inner). split; [reflexivity|].
      apply filter_In. split; [now apply in_map|]. now apply negb_true_iff.
  Qed.

  Context {k i l : nat}.
  Hypothesis Hask : can_ask ps k i l.

  Lemma chance_is_bounded j sign q :
    holds (excess_over k i l j sign q) = true ->
    forall y, coupling ps y -> entropy ps y <= L ->
    IZR sign * (counterfactual ps y k i l j - number q) <= 0.
  Proof.
    destruct Hask as (Hk & _ & Hseen). pose proof (positive_real T) as HT.
    pose proof (positive_real (Qden q)) as Hq. set (above := IZR (Qnum q)).
    set (below := IZR (Zpos (Qden q))) in *. set (factor := IZR (Zpos T) * IZR sign).
    set (cost c := if (state c k =? i)%nat
      then factor * ((if (state c l =? j)%nat then below else 0) - above) else 0).
    assert (Hmean : forall x, coupling ps x ->
      mean ps cost x = factor * (below * overlap ps x k i l j - above * mass ps k i)).
    { intros x [_ <-]; [|assumption]. unfold overlap, marginal.
      rewrite <- !sum_scale, <- sum_minus, <- sum_scale. apply sum_ext. intros c _. unfold cost.
      destruct (state c k =? i)%nat, (state c l =? j)%nat; simpl; lra. }
    intros Htest y Hy Hlow. apply (end_sound _ cost) with (y := y) in Htest; [|clear Htest|easy..].
    - rewrite Hmean in Htest by assumption.
      apply (Rmult_le_reg_l (IZR (Zpos T) * below * mass ps k i)); [auto using Rmult_lt_0_compat|].
      rewrite Rmult_0_r. eapply Rle_trans; [right|exact Htest].
      rewrite number_is_share. unfold counterfactual, overlap, share, factor. fold above below.
      field. lra.
    - intros v Hv. destruct Hvs as (_ & rows & <- & Hall). specialize (Hall v Hv).
      rewrite Hmean, (listed_overlap Hall), (listed_state Hall) by auto using coupling_sound.
      unfold excess_over, share, factor. rewrite mult_IZR, minus_IZR, !mult_IZR. fold above below.
      field. lra.
  Qed.

  Theorem range_sound {ends} : check_ranges level T vs k i l ends = true ->
    forall j low high, nth_error ends j = Some (low, high) ->
    forall y, coupling ps y -> entropy ps y <= L ->
    number low <= counterfactual ps y k i l j <= number high.
  Proof.
    intros Hall j low high E y Hy Hnear.
    apply all_numbers with (k := j) in Hall; [|apply nth_error_Some; congruence].
    rewrite (nth_error_nth _ _ _ E) in Hall. apply andb_prop in Hall as [Hlow Hhigh].
    pose proof (chance_is_bounded _ _ _ Hlow y Hy Hnear).
    pose proof (chance_is_bounded _ _ _ Hhigh y Hy Hnear). lra.
  Qed.
End Soundness.

(** * Witnesses, each over its own multiple of the denominator *)

Definition witnesses := list (positive * listing).

Definition check_witnesses (level : form) T (rows : list (list Z)) (xs : witnesses) : bool :=
  forallb (fun '(D, x) =>
    if check_coupling (D * T) (finer D rows) x then at_most (entropy_form (D * T) x) level
    else false) xs.

Definition check_reach (xs : witnesses) (k i l j : nat) (low high : Q) : bool :=
  let is_reached q := existsb (fun e => check_chance (snd e) k i l j q) xs in
  is_reached low && is_reached high.

Theorem reach_sound {level L T rows xs k i l j low high} : let ps := marginals_of T rows in
  let reached q := exists x,
    coupling ps x /\ entropy ps x <= L /\ counterfactual ps x k i l j = number q in
  denotes level L -> can_ask ps k i l -> check_witnesses level T rows xs = true ->
  check_reach xs k i l j low high = true -> reached low /\ reached high.
Proof.
  intros ps reached Hlevel Hask Hall. unfold check_witnesses in Hall.
  rewrite forallb_forall in Hall.
  enough (forall q, existsb (fun e => check_chance (snd e) k i l j q) xs = true -> reached q)
    by (intros [? ?]%andb_prop; auto).
  intros q ([D x] & [Hx Hlow]%Hall%andb_prop & Hchance)%existsb_exists.
  exists (tensor_in (D * T) x). unfold ps in *. rewrite <- (finer_marginals D T) in *.
  split; [exact (coupling_sound Hx)|].
  exact (conj (at_most_sound (entropy_sound Hx) Hlevel Hlow) (chance_sound Hx Hask Hchance)).
Qed.
