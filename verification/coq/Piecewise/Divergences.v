(** Sums of multiples of D(w, p) = w log (w / p), where w and p are linear forms. D is convex, and
    it scales with its arguments. A term w log (1 / p) is D(w, p) - D(w, 1). *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Shapes.Linear Piecewise.Cones.
Import ListNotations.
Open Scope R_scope.

Definition D (w p : R) : R := w * (log2 w - log2 p).

Lemma D_above_tangent w p ratio : 0 <= w <= p -> 0 < ratio ->
  w * log2 ratio + (w - ratio * p) / ln 2 <= D w p.
Proof.
  intros Hw Hratio. unfold D. destruct (Req_dec p 0) as [->|]; [replace w with 0; lra|].
  pose proof (h_le_tangent w (ratio * p) (proj1 Hw) ltac:(nra)) as Htangent.
  rewrite log2_mult in Htangent by lra. unfold h in Htangent. lra.
Qed.

Lemma D_subadditive w p w' p' :
  0 <= w <= p -> 0 <= w' <= p' -> D (w + w') (p + p') <= D w p + D w' p'.
Proof.
  intros Hw Hw'. destruct (Req_dec (w + w') 0).
  { replace w with 0 by lra. replace w' with 0 by lra. unfold D. lra. }
  set (ratio := (w + w') / (p + p')). assert (Hratio : 0 < ratio) by (apply Rdiv_lt_0_compat; lra).
  pose proof (D_above_tangent _ _ _ Hw Hratio). pose proof (D_above_tangent _ _ _ Hw' Hratio).
  assert (E : (w + w' - ratio * (p + p')) / ln 2 = 0)
    by (pose proof ln2_pos; unfold ratio; field; lra).
  unfold D at 1. rewrite <- log2_div by lra. fold ratio. lra.
Qed.

Lemma D_scales t w p : 0 < t -> 0 <= w <= p -> D (t * w) (t * p) = t * D w p.
Proof. intros Ht [[Hw| <-] Hp]; unfold D; [rewrite !log2_mult|]; lra. Qed.

(** * Terms *)

Record term := Term { weight : Z; width : form; level : form }.

Definition bits_at (P : form -> R) (ts : list term) : R :=
  sum ts (fun t => IZR (weight t) * D (P (width t)) (P (level t))).

Lemma bits_app P ts us : bits_at P (ts ++ us) = bits_at P ts + bits_at P us.
Proof. apply sum_app. Qed.

(** A step has a width and a height. In an entropy the two are the same. *)
Definition steps : Type := list (form * form).
Definition squares (masses : list form) : steps := map (fun m => (m, m)) masses.
Definition area (P : form -> R) (l : steps) : R := sum l (fun s => - P (fst s) * log2 (P (snd s))).

Definition terms_of (one : form) (k : Z) (l : steps) : list term :=
  flat_map (fun s => [Term k (fst s) (snd s); Term (- k) (fst s) one]) l.

Lemma area_of_squares P masses : area P (squares masses) = H (map P masses).
Proof. unfold area, squares, H. now rewrite !sum_map. Qed.

Lemma bits_of_steps P one k l : P one = 1 -> bits_at P (terms_of one k l) = IZR k * area P l.
Proof.
  intros Eone. unfold bits_at, terms_of, area. rewrite sum_flat_map, <- sum_scale. apply sum_ext.
  intros s _. simpl. unfold D. rewrite Eone, log2_1, opp_IZR. lra.
Qed.

(** * Terms that agree throughout a cone cancel *)

Section Collecting.
  Variable r : cone.

  Definition is_alike (t u : term) : bool :=
    if vanishes r (minus (width t) (width u)) then vanishes r (minus (level t) (level u))
    else false.

  Definition is_idle (t : term) : bool :=
    if vanishes r (minus (width t) (level t)) then true else vanishes r (width t).

  (** The first of equal terms lends its forms, as in the Python checker. *)
  Fixpoint merge (t : term) (ts : list term) : list term :=
    match ts with
    | [] => [t]
    | u :: later =>
        if is_alike t u then Term (weight t + weight u) (width u) (level u) :: later
        else u :: merge t later
    end.

  Fixpoint collect (ts kept : list term) : list term :=
    match ts with
    | [] => kept
    | t :: later => collect later (if is_idle t then kept else merge t kept)
    end.

  Definition is_proper (t : term) : bool :=
    nowhere_negative r (width t) && nowhere_negative r (minus (level t) (width t)).

  Context {n : nat} (Hr : described n r) {P : form -> R} (HP : inside n r P).

  Lemma merge_adds t ts : bits_at P (merge t ts) = bits_at P (t :: ts).
  Proof.
    unfold bits_at. induction ts as [|u ts IH]; [reflexivity|]. cbn [merge].
    destruct is_alike eqn:Halike; rewrite !sum_cons in *; [|lra].
    apply andb_prop in Halike as [->%(agree Hr HP) ->%(agree Hr HP)]. simpl. rewrite plus_IZR. lra.
  Qed.

  Lemma collect_adds ts : forall kept, bits_at P (collect ts kept) = bits_at P ts + bits_at P kept.
  Proof.
    induction ts as [|t ts IH]; intros kept; cbn [collect]; [cbn; lra|]. rewrite IH.
    destruct is_idle eqn:Hidle; rewrite ?merge_adds; unfold bits_at; rewrite !sum_cons; [|lra].
    apply orb_prop in Hidle as [->%(agree Hr HP)| ->%(vanishes_sound Hr HP)]; unfold D; lra.
  Qed.

  Lemma proper_sound t : is_proper t = true -> 0 <= P (width t) <= P (level t).
  Proof.
    intros [Hlow%(nowhere_negative_sound Hr HP) Hhigh%(nowhere_negative_sound Hr HP)]%andb_prop.
    rewrite (value_minus (spanned_linear (proj1 HP))) in Hhigh. lra.
  Qed.
End Collecting.

(** * A convex sum is greatest at a corner *)

Theorem greatest_at_a_corner {n r} (unit : R) line ts : described n r -> 0 <= unit ->
  (forall t, In t ts -> (0 <= weight t)%Z /\ is_proper r t = true) ->
  (forall c, In c (corners r) -> at_ray (ray c) line + unit * bits_at (at_ray (ray c)) ts <= 0) ->
  forall P, inside n r P -> P line + unit * bits_at P ts <= 0.
Proof.
  intros Hr Hunit Hts Hcorners. refine (by_corners Hr _ _ _).
  - intros P E. unfold bits_at. rewrite E, sum_zero; [lra|]. intros t _. rewrite E. unfold D. lra.
  - intros P k c Hk Hc _ Hrest IH. specialize (Hcorners c Hc).
    assert (Hsplit : bits_at P ts <= bits_at (less_ray P k c) ts + k * bits_at (at_ray (ray c)) ts).
    { unfold bits_at. rewrite <- sum_scale, <- sum_plus. apply sum_le.
      intros t [Hweight%IZR_le Hproper]%Hts.
      pose proof (proper_sound r Hr (corner_inside Hr c Hc) t Hproper) as Hthere.
      pose proof (D_subadditive _ _ (k * at_ray (ray c) (width t)) (k * at_ray (ray c) (level t))
        (proper_sound r Hr Hrest t Hproper) ltac:(nra)) as Hsum.
      rewrite D_scales in Hsum by assumption.
      assert (E : forall f, less_ray P k c f + k * at_ray (ray c) f = P f)
        by (intros; unfold less_ray; lra).
      rewrite !E in Hsum. nra. }
    unfold less_ray in IH at 1. apply (Rmult_le_compat_l _ _ _ Hunit) in Hsplit. nra.
Qed.
