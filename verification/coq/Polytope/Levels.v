(** The range of a linear function over the couplings at or below a level of entropy.
    It is enough to look at the segments between listed couplings. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings Proofs.Optimum.
From Mec Require Import Proofs.Vertices Polytope.Spanning.
Open Scope R_scope.

(** * Entropy lies below its tangent at y, on the face of y *)

Definition tangent (y : tensor) : tensor := fun c => - log2 (y c).

Lemma tangent_touches ps y : mean ps (tangent y) y = entropy ps y.
Proof. apply sum_ext. intros c _. unfold tangent, h. lra. Qed.

Lemma below_tangent ps y x : distributions ps -> coupling ps y -> coupling ps x ->
  on_face ps y x -> entropy ps x <= mean ps (tangent y) x.
Proof.
  intros Hps Hy Hx Hface.
  apply Rle_trans with (sum (cells ps) (fun c => tangent y c * x c + / ln 2 * (y c - x c))).
  - apply sum_le. intros c Hc. unfold tangent. destruct (proj1 Hy c Hc) as [Hpos|E].
    + pose proof (h_le_tangent _ _ (proj1 Hx c Hc) Hpos). lra.
    + rewrite Hface, <- E, h_0 by auto. lra.
  - rewrite sum_plus, sum_scale, sum_minus.
    rewrite (coupling_total 1 ps y), (coupling_total 1 ps x) by assumption.
    unfold mean, dot. lra.
Qed.

(** * The segment between two couplings *)

Definition blend (a : R) (x : tensor) (b : R) (y : tensor) : tensor :=
  fun c => (a * x c + b * y c) / (a + b).

Lemma mean_blend ps cost a x b y :
  mean ps cost (blend a x b y) = (a * mean ps cost x + b * mean ps cost y) / (a + b).
Proof.
  unfold mean, dot, blend, Rdiv. rewrite Rmult_comm, <- !sum_scale, <- sum_plus.
  rewrite <- sum_scale. apply sum_ext. intros c _. ring.
Qed.

Lemma blend_couples ps a x b y :
  0 < a -> 0 <= b -> coupling ps x -> coupling ps y -> coupling ps (blend a x b y).
Proof.
  intros Ha Hb [Hxpos Hx] [Hypos Hy]. split.
  - intros c Hc. apply Rmult_le_pos; [|left; apply Rinv_0_lt_compat; lra].
    apply Rplus_le_le_0_compat; apply Rmult_le_pos; auto with real.
  - intros k i Hk. transitivity (a / (a + b) * marginal ps x k i + b / (a + b) * marginal ps y k i).
    + unfold marginal, blend. rewrite <- !sum_scale, <- sum_plus. apply sum_ext. intros c _.
      destruct Nat.eqb; lra.
    + rewrite Hx, Hy by assumption. field. lra.
Qed.

(** The mass that y has in the empty cells of x. *)
Definition opened (ps : marginals) (x y : tensor) : R :=
  sum (cells ps) (fun c => if Req_EM_T (x c) 0 then y c else 0).

Lemma h_above_chord a u b v : 0 < a -> 0 <= b -> 0 <= u -> 0 <= v ->
  a * h u + b * h v + b * (log2 (a + b) - log2 b) * (if Req_EM_T u 0 then v else 0) <=
  (a + b) * h ((a * u + b * v) / (a + b)).
Proof.
  intros Ha Hb Hu Hv. destruct Req_EM_T as [->|Hfilled].
  - rewrite h_0, Rmult_0_r, !Rplus_0_l. right.
    destruct Hb as [Hb| <-]; [destruct Hv as [Hv| <-]|]; unfold h; [|field; lra..].
    rewrite log2_div, log2_mult by auto using Rmult_lt_0_compat, Rplus_lt_0_compat. field. lra.
  - set (m := _ / _). assert (Hm : 0 < m) by (apply Rdiv_lt_0_compat; nra).
    pose proof (Rmult_le_compat_l a _ _ (Rlt_le _ _ Ha) (h_le_linear u m Hu Hm)).
    pose proof (Rmult_le_compat_l b _ _ Hb (h_le_linear v m Hv Hm)).
    assert ((a * (u - m) + b * (v - m)) * slope m = 0) by (unfold m at 1 2; field; lra). lra.
Qed.

(** Entropy lies above the chord, and well above it if y opens many cells. *)
Lemma entropy_above_chord ps a x b y : 0 < a -> 0 <= b -> coupling ps x -> coupling ps y ->
  a * entropy ps x + b * entropy ps y + b * (log2 (a + b) - log2 b) * opened ps x y <=
  (a + b) * entropy ps (blend a x b y).
Proof.
  intros Ha Hb [Hx _] [Hy _]. unfold entropy, opened. rewrite <- !sum_scale, <- !sum_plus.
  apply sum_le. intros c Hc. apply h_above_chord; auto.
Qed.

Lemma gain_is_no_loss ps a x b y : 0 < a -> 0 <= b -> coupling ps y ->
  0 <= b * (log2 (a + b) - log2 b) * opened ps x y.
Proof.
  intros Ha [Hb| <-] [Hy _]; [|lra]. pose proof (log2_le b (a + b) Hb ltac:(lra)).
  apply Rmult_le_pos; [apply Rmult_le_pos; lra|].
  apply sum_nonneg. intros c Hc%Hy. destruct Req_EM_T; lra.
Qed.

(** * No coupling at or below the level has a positive excess *)

Section Level.
  Variables (ps : marginals) (vs : list tensor) (excess : tensor) (level : R).
  Hypotheses (Hps : distributions ps) (Hspans : spans ps vs).

  (** Where the excess passes 0 between the two, the entropy has reached the level. *)
  Definition crosses_high (inner outer : tensor) : Prop :=
    level <= entropy ps (blend (mean ps excess outer) inner (- mean ps excess inner) outer).

  Hypothesis outer_is_high : forall outer, In outer vs -> 0 < mean ps excess outer ->
    level < entropy ps outer /\
    forall inner, In inner vs -> mean ps excess inner <= 0 -> crosses_high inner outer.

  Section Face.
    Variable y : tensor.
    Hypothesis Hy : coupling ps y.

    (** How far the tangent at y lies above the level. *)
    Let height (x : tensor) : R := mean ps (tangent y) x - level.

    Lemma height_above x : coupling ps x -> on_face ps y x -> entropy ps x - level <= height x.
    Proof. intros Hx Hface%(below_tangent ps y x Hps Hy Hx). unfold height. lra. Qed.

    Lemma height_at_crossing inner outer :
      In inner vs -> on_face ps y inner -> mean ps excess inner <= 0 ->
      In outer vs -> on_face ps y outer -> 0 < mean ps excess outer ->
      mean ps excess inner * height outer <= mean ps excess outer * height inner.
    Proof.
      intros Hinner Finner Hin Houter Fouter Hout.
      pose proof (proj1 Hspans _ Hinner) as Cinner. pose proof (proj1 Hspans _ Houter) as Couter.
      pose proof (proj2 (outer_is_high outer Houter Hout) inner Hinner Hin) as Hpoint.
      unfold crosses_high in Hpoint.
      set (a := mean ps excess outer) in *. set (b := - mean ps excess inner) in *.
      assert (Hb : 0 <= b) by (unfold b; lra).
      assert (Hheight : 0 <= height (blend a inner b outer)).
      { eapply Rle_trans; [|apply height_above; [now apply blend_couples|]]; [lra|].
        intros c Hc E. unfold blend. rewrite Finner, Fouter by assumption. lra. }
      enough (a * height inner + b * height outer = (a + b) * height (blend a inner b outer)).
      { pose proof (Rmult_le_pos (a + b) _ ltac:(lra) Hheight). unfold b in *. lra. }
      unfold height. rewrite mean_blend. field. lra.
    Qed.

    (** Take the least ratio of height to excess among the outer couplings on the face of y.
        It bounds the height at each listed coupling there, and so at y. *)
    Lemma excess_is_high : 0 < mean ps excess y -> level < entropy ps y.
    Proof.
      intros Hexcess.
      destruct (least_among vs (fun x => on_face ps y x /\ 0 < mean ps excess x)
        (fun x => height x / mean ps excess x)) as (outer & Houter & [Fouter Hout] & Hleast).
      { destruct (spans_each_face Hspans (move excess (-2) excess) y Hy) as (x & Hx & Hface & Hle).
        rewrite !mean_move in Hle. exists x. repeat split; [assumption..|lra]. }
      set (rate := height outer / mean ps excess outer) in *.
      assert (Erate : height outer = rate * mean ps excess outer) by (unfold rate; field; lra).
      assert (Hrate : 0 < rate).
      { pose proof (height_above _ (proj1 Hspans _ Houter) Fouter).
        destruct (outer_is_high outer Houter Hout) as [Hhigh _]. apply Rdiv_lt_0_compat; lra. }
      destruct (spans_each_face Hspans (move (tangent y) (- rate) excess) y Hy)
        as (x & Hx & Hface & Hle).
      rewrite !mean_move, tangent_touches in Hle.
      enough (Hbound : rate * mean ps excess x <= height x).
      { pose proof (Rmult_lt_0_compat _ _ Hrate Hexcess). unfold height in Hbound. lra. }
      destruct (Rlt_le_dec 0 (mean ps excess x)) as [Hpos|Hin].
      - replace (height x) with (height x / mean ps excess x * mean ps excess x) by (field; lra).
        apply Rmult_le_compat_r; auto with real.
      - pose proof (height_at_crossing x outer Hx Hface Hin Houter Fouter Hout) as Hcross.
        rewrite Erate in Hcross. apply (Rmult_le_reg_l _ _ _ Hout). lra.
    Qed.
  End Face.

  Theorem no_excess_up_to_level y : coupling ps y -> entropy ps y <= level -> mean ps excess y <= 0.
  Proof. intros Hy Hlow. apply Rnot_lt_le. intros Hhigh%(excess_is_high y Hy). lra. Qed.
End Level.
