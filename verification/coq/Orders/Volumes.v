(** The squared volume of a family of vectors, as Gram and Schmidt compute it. It is the same in
    any order, and after adding a multiple of one vector to another. *)

From Coq Require Import FunctionalExtensionality List Lra Reals.
Import ListNotations.
Open Scope R_scope.

Definition vector := nat -> R.
Definition shear (v : vector) (t : R) (u : vector) : vector := fun j => v j + t * u j.

(** Vectors other than 0 may have length 0. *)
Record inner_product (B : vector -> vector -> R) : Prop := {
  symmetric : forall u v, B u v = B v u;
  linear : forall u v t w, B u (shear v t w) = B u v + t * B u w;
  square_nonneg : forall v, 0 <= B v v
}.

(** The product of the parts orthogonal to v. *)
Definition across (B : vector -> vector -> R) (v x y : vector) : R := B x y - B v x * B v y / B v v.

Fixpoint volume (B : vector -> vector -> R) (family : list vector) : R :=
  match family with
  | [] => 1
  | v :: others => B v v * volume (across B v) others
  end.

Section OneProduct.
  Context {B : vector -> vector -> R}.
  Hypothesis HB : inner_product B.

  Lemma square_of_shear x t v :
    B (shear x t v) (shear x t v) = B x x + 2 * t * B v x + t * t * B v v.
  Proof.
    rewrite (linear B HB), !(symmetric B HB (shear x t v)), !(linear B HB), (symmetric B HB x v).
    lra.
  Qed.

  Lemma null_is_orthogonal v x : B v v = 0 -> B v x = 0.
  Proof.
    intros Hv. destruct (Req_dec (B v x) 0) as [|Hne]; [assumption|].
    pose proof (square_nonneg B HB (shear x (- (B x x + 1) / (2 * B v x)) v)) as Hsquare.
    rewrite square_of_shear, Hv in Hsquare.
    replace (_ + _ + _) with (-1) in Hsquare by now field. lra.
  Qed.

  Lemma across_is_a_square v x :
    let part := shear x (- B v x / B v v) v in across B v x x = B part part.
  Proof.
    cbv zeta. rewrite square_of_shear. unfold across. destruct (Req_dec (B v v) 0) as [Hv|Hv].
    - rewrite (null_is_orthogonal v x Hv). lra.
    - now field.
  Qed.

  Lemma across_inner_product v : inner_product (across B v).
  Proof.
    split.
    - intros x y. unfold across. rewrite (symmetric B HB x y). lra.
    - intros x y t w. unfold across. rewrite !(linear B HB). lra.
    - intros x. rewrite across_is_a_square. apply HB.
  Qed.

  Lemma area u v : B u u * across B u v v = B u u * B v v - B u v * B u v.
  Proof.
    unfold across. destruct (Req_dec (B u u) 0) as [Hu|Hu]; [|now field].
    rewrite (null_is_orthogonal u v Hu), Hu. lra.
  Qed.

  Lemma cauchy_schwarz u v : B u v * B u v <= B u u * B v v.
  Proof.
    pose proof (area u v). pose proof (square_nonneg B HB u).
    pose proof (square_nonneg _ (across_inner_product u) v). nra.
  Qed.

  Lemma volume_swap u v rest : volume B (u :: v :: rest) = volume B (v :: u :: rest).
  Proof.
    cbn [volume]. rewrite <- !Rmult_assoc, !area, (symmetric B HB v u), (Rmult_comm (B v v)).
    destruct (Req_dec (B u u * B v v - B u v * B u v) 0) as [->|Harea]; [lra|].
    assert (B u u <> 0) by (intros E; rewrite E, (null_is_orthogonal u v E) in Harea; lra).
    assert (B v v <> 0).
    { intros E. rewrite E, (symmetric B HB u v), (null_is_orthogonal v u E) in Harea. lra. }
    do 2 f_equal. extensionality x. extensionality y. unfold across. rewrite (symmetric B HB v u).
    field. repeat split; lra.
  Qed.

  Lemma volume_shear u v t rest : volume B (u :: shear v t u :: rest) = volume B (u :: v :: rest).
  Proof.
    cbn [volume]. destruct (Req_dec (B u u) 0) as [->|Hu]; [lra|].
    assert (E : forall y, across B u (shear v t u) y = across B u v y).
    { intros y. unfold across. rewrite (symmetric B HB _ y), !(linear B HB), !(symmetric B HB y).
      now field. }
    assert (Hsquare : across B u (shear v t u) (shear v t u) = across B u v v)
      by now rewrite E, (symmetric _ (across_inner_product u)), E.
    rewrite Hsquare. do 3 f_equal. extensionality x. extensionality y.
    unfold across at 1. now rewrite Hsquare, !E.
  Qed.
End OneProduct.

Lemma volume_nonneg family : forall B, inner_product B -> 0 <= volume B family.
Proof.
  induction family as [|v rest IH]; intros B HB; [apply Rle_0_1|].
  apply Rmult_le_pos; [apply HB|now apply IH, across_inner_product].
Qed.

(** Hadamard's inequality, one vector at a time. *)
Lemma height_at_most a rest : forall B, inner_product B ->
  volume B (a :: rest) <= B a a * volume B rest.
Proof.
  induction rest as [|v rest IH]; intros B HB; [apply Rle_refl|]. rewrite (volume_swap HB).
  change (B v v * volume (across B v) (a :: rest) <= B a a * (B v v * volume (across B v) rest)).
  pose proof (across_inner_product HB v) as Hacross. pose proof (volume_nonneg rest _ Hacross).
  apply (Rle_trans _ _ _ (Rmult_le_compat_l _ _ _ (square_nonneg B HB v) (IH _ Hacross))).
  rewrite <- Rmult_assoc, (area HB). pose proof (Rle_0_sqr (B v a)). unfold Rsqr in *. nra.
Qed.

Lemma hadamard B family longest : inner_product B -> Forall (fun a => B a a <= longest) family ->
  volume B family <= longest ^ length family.
Proof.
  intros HB. induction 1 as [|a rest Ha _ IH]; [apply Rle_refl|].
  apply (Rle_trans _ _ _ (height_at_most a rest B HB)), Rmult_le_compat; auto using volume_nonneg.
  apply HB.
Qed.

(** The height of a over the others is at least its part along any u orthogonal to them. *)
Lemma height_at_least u a rest : forall B, inner_product B -> Forall (fun v => B u v = 0) rest ->
  B u a * B u a * volume B rest <= B u u * volume B (a :: rest).
Proof.
  induction rest as [|v rest IH]; intros B HB.
  { intros _. pose proof (cauchy_schwarz HB u a). cbn. lra. }
  intros [Hv Hrest]%Forall_cons_iff. rewrite (volume_swap HB).
  assert (E : forall y, across B v u y = B u y)
    by (intros y; unfold across; rewrite (symmetric B HB v u), Hv; lra).
  specialize (IH _ (across_inner_product HB v)). rewrite !E in IH.
  apply (Rmult_le_compat_l _ _ _ (square_nonneg B HB v)) in IH; [cbn [volume] in *; lra|].
  revert Hrest. apply Forall_impl. intros y. now rewrite E.
Qed.

Lemma independent_part family : forall B, inner_product B -> exists part,
  incl part family /\ (length part <= length family)%nat /\ 0 < volume B part /\
  forall u, Forall (fun v => B u v = 0) part -> Forall (fun v => B u v = 0) family.
Proof.
  induction family as [|v rest IH]; intros B HB; [exists []; repeat split; easy || apply Rlt_0_1|].
  destruct (square_nonneg B HB v) as [Hv|Hv%eq_sym].
  - destruct (IH _ (across_inner_product HB v)) as (part & Hin & Hcount & Hvolume & Hspan).
    exists (v :: part). repeat split; auto with datatypes.
    + now apply le_n_S.
    + now apply Rmult_lt_0_compat.
    + intros u [Hu Hpart]%Forall_cons_iff. constructor; [assumption|]. specialize (Hspan u).
      replace (across B v u) with (B u) in Hspan; [auto|].
      extensionality y. unfold across. rewrite (symmetric B HB v u), Hu. lra.
  - destruct (IH B HB) as (part & Hin & Hcount & Hvolume & Hspan).
    exists part. repeat split; cbn; auto with datatypes.
    intros u Hpart. constructor; [|auto]. rewrite (symmetric B HB). now apply null_is_orthogonal.
Qed.
