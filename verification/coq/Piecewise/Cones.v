(** Polytopes of marginals, as cones with walls and corners. If each face holds one of the corners,
    then every point is a sum of multiples of corners. *)

From Coq Require Import List Lia Lra Reals Wf_nat.
From Mec Require Import Definitions Proofs.Sums Shapes.Options Shapes.Linear Shapes.General.
From Mec Require Import Shapes.Pieces Piecewise.Marks.
Import ListNotations.
Open Scope R_scope.

(** A ray is a denominator, and then the numerator of each variable. It marks the walls it is on. *)
Record corner := Corner { ray : list Z; marks : list bool }.
Record cone := Cone { walls : list form; corners : list corner }.

Definition at_ray (v : list Z) (f : form) : R := IZR (whole_dot f v).
Definition marks_of (ws : list form) (v : list Z) : list bool :=
  map (fun w => whole_dot w v =? 0)%Z ws.

Lemma at_ray_dot f : forall v, at_ray v f = dot f (map IZR v).
Proof.
  unfold at_ray. induction f as [|c f IH]; intros [|a v]; try reflexivity.
  simpl. now rewrite plus_IZR, mult_IZR, IH.
Qed.

(** * Points with n coordinates *)

Definition spanned (n : nat) (P : form -> R) : Prop :=
  exists x, forall f, P f = dot f (map x (seq 0 n)).

Lemma spanned_linear {n P} : spanned n P -> linear P.
Proof. intros [x E]. split; intros; rewrite !E; apply (dot_linear _). Qed.

Lemma spanned_mix {n P Q} a b (S : form -> R) : spanned n P -> spanned n Q ->
  (forall f, S f = a * P f + b * Q f) -> spanned n S.
Proof.
  intros [x Ex] [y Ey] E. exists (fun i => a * x i + b * y i). intros f. rewrite E, Ex, Ey.
  generalize (seq 0 n). induction f as [|c f IH]; intros [|i l]; simpl; rewrite <- ?IH; lra.
Qed.

Lemma coordinate x n i : (i < n)%nat -> dot (variable i) (map x (seq 0 n)) = x i.
Proof.
  intros Hi. rewrite dot_variable, (nth_indep _ 0 (x 0%nat)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

(** * What it means that the corners are right *)

Definition holds (ws : list form) (P : form -> R) : Prop := forall w, In w ws -> 0 <= P w.
Definition inside (n : nat) (r : cone) (P : form -> R) : Prop := spanned n P /\ holds (walls r) P.
Definition is_origin (P : form -> R) : Prop := forall f, P f = 0.

(** Q is on every wall that P is on. *)
Definition on_face (ws : list form) (P Q : form -> R) : Prop :=
  forall w, In w ws -> P w = 0 -> Q w = 0.

Record is_corner (n : nat) (ws : list form) (c : corner) : Prop := {
  corner_spanned : spanned n (at_ray (ray c));
  corner_holds : holds ws (at_ray (ray c));
  corner_marks : marks c = marks_of ws (ray c);
  corner_is_no_origin : exists w, In w ws /\ 0 < at_ray (ray c) w
}.

Record described (n : nat) (r : cone) : Prop := {
  corners_are_right : forall c, In c (corners r) -> is_corner n (walls r) c;
  faces_have_corners : forall P, inside n r P ->
    is_origin P \/ exists c, In c (corners r) /\ on_face (walls r) P (at_ray (ray c))
}.

Definition less_ray (P : form -> R) (t : R) (c : corner) (f : form) : R :=
  P f - t * at_ray (ray c) f.

Lemma inside_scaled {n r P} a (S : form -> R) :
  inside n r P -> 0 <= a -> (forall f, S f = a * P f) -> inside n r S.
Proof.
  intros [HP Hwalls] Ha E. split.
  - apply (spanned_mix a 0 _ HP HP). intros f. rewrite E. lra.
  - intros w Hw%Hwalls. rewrite E. now apply Rmult_le_pos.
Qed.

Lemma scaled_down_nonneg scale (P : form -> R) f : 0 <= P f -> 0 <= scaled_down scale P f.
Proof. rewrite (scaled_back scale P f). pose proof (scale_positive scale). nra. Qed.

(** The ratio test: take away as much of Q as the walls allow. *)
Lemma first_wall_met ws (P Q : form -> R) : holds ws P -> on_face ws P Q ->
  (exists w, In w ws /\ 0 < Q w) ->
  exists t w, 0 < t /\ In w ws /\ P w <> 0 /\ P w - t * Q w = 0 /\
    holds ws (fun f => P f - t * Q f).
Proof.
  intros HP Hface [some Hsome].
  set (facing := filter (fun w => if Rlt_dec 0 (Q w) then true else false) ws).
  assert (Hfacing : forall w, In w facing <-> In w ws /\ 0 < Q w).
  { intros w. unfold facing. rewrite filter_In. now destruct Rlt_dec. }
  set (ratio w := P w / Q w).
  assert (Hratio : forall w, 0 < Q w -> P w = ratio w * Q w) by (intros; unfold ratio; field; lra).
  assert (In (minimum (map ratio facing)) (map ratio facing))
    as (w & E & [Hw HQ]%Hfacing)%in_map_iff.
  { apply minimum_in. intros E%map_eq_nil. apply Hfacing in Hsome. now rewrite E in Hsome. }
  assert (Hoff : P w <> 0) by (intros Hon%(Hface w Hw); lra).
  assert (Ht : 0 < ratio w) by (apply Rdiv_lt_0_compat; [specialize (HP w Hw); lra|assumption]).
  exists (ratio w), w. repeat split; [assumption..|rewrite (Hratio w HQ); lra|].
  intros v Hv. specialize (HP v Hv). destruct (Rlt_dec 0 (Q v)) as [HQv|]; [|nra].
  assert (ratio w <= ratio v) by (rewrite E; now apply minimum_le, in_map, Hfacing).
  rewrite (Hratio v HQv). nra.
Qed.

(** * Signs of forms, from the corners *)

Definition nowhere_negative (r : cone) (f : form) : bool :=
  every (fun c => 0 <=? whole_dot f (ray c))%Z (corners r).

Definition vanishes (r : cone) (f : form) : bool :=
  if is_zero f then true else every (fun c => whole_dot f (ray c) =? 0)%Z (corners r).

Definition opposite : form -> form := times (-1).

Definition order_on (r : cone) (f g : form) : option bool :=
  let difference := minus f g in
  if nowhere_negative r difference then Some true
  else if nowhere_negative r (opposite difference) then Some false else None.

Section Described.
  Context {n : nat} {r : cone} (Hr : described n r).

  Lemma corner_inside c : In c (corners r) -> inside n r (at_ray (ray c)).
  Proof. intros []%(corners_are_right n r Hr). now split. Qed.

  (** Each step puts the point on one more wall. *)
  Theorem by_corners (A : (form -> R) -> Prop) :
    (forall P, is_origin P -> A P) ->
    (forall P t c, 0 < t -> In c (corners r) -> on_face (walls r) P (at_ray (ray c)) ->
       inside n r (less_ray P t c) -> A (less_ray P t c) -> A P) ->
    forall P, inside n r P -> A P.
  Proof.
    intros Horigin Hstep.
    enough (Hloose : forall loose P, inside n r P ->
      (forall w, In w (walls r) -> P w <> 0 -> In w loose) -> A P) by eauto.
    induction loose as [loose IH] using (induction_ltof1 _ (@length form)). intros P HP Hloose.
    destruct (faces_have_corners n r Hr P HP) as [|(c & Hc & Hface)]; [auto|].
    destruct (corners_are_right n r Hr c Hc) as [Hspanned _ _ Hsome], HP as [HP Hwalls].
    destruct (first_wall_met _ _ _ Hwalls Hface Hsome) as (t & w & Ht & Hw & Hoff & Hon & Hrest).
    assert (Hinside : inside n r (less_ray P t c)).
    { split; [|exact Hrest]. apply (spanned_mix 1 (- t) _ HP Hspanned). unfold less_ray.
      intros. lra. }
    apply (Hstep P t c); try assumption.
    apply (IH (remove (list_eq_dec Z.eq_dec) w loose)); [apply remove_length_lt; auto|assumption|].
    unfold less_ray. intros v Hv Hvoff. apply in_in_remove; [congruence|].
    apply (Hloose v Hv). intros E. rewrite (Hface v Hv E) in Hvoff. lra.
  Qed.

  Lemma corner_with_sign s f : forall P, inside n r P -> 0 < s * P f -> exists c,
    In c (corners r) /\ on_face (walls r) P (at_ray (ray c)) /\ 0 < s * at_ray (ray c) f.
  Proof.
    refine (by_corners _ _ _); [intros P ->; lra|]. unfold less_ray.
    intros P t c Ht Hc Hface _ IH Hsign.
    destruct (Rlt_dec 0 (s * at_ray (ray c) f)); [now exists c|].
    destruct IH as (d & Hd & Hlater & Hdsign); [nra|]. exists d. repeat split; try assumption.
    intros w Hw E. apply (Hlater w Hw). rewrite (Hface w Hw E). lra.
  Qed.

  Context {P : form -> R} (HP : inside n r P).
  Let P_linear : linear P := spanned_linear (proj1 HP).

  Lemma nowhere_negative_sound f : nowhere_negative r f = true -> 0 <= P f.
  Proof.
    unfold nowhere_negative. rewrite every_spec. intros Hall. apply Rnot_lt_le. intros Hsign.
    destruct (corner_with_sign (-1) f P HP) as (c & Hc%Hall%Z.leb_le%IZR_le & _ & Hbelow);
      unfold at_ray in *; lra.
  Qed.

  Lemma vanishes_sound f : vanishes r f = true -> P f = 0.
  Proof.
    unfold vanishes. destruct is_zero eqn:Hzero; [intros _; now apply (value_zero P_linear)|].
    rewrite every_spec. intros Hall. destruct (Req_dec (P f) 0); [assumption|].
    destruct (corner_with_sign (P f) f P HP) as (c & Hc%Hall%Z.eqb_eq & _ & Hsign); [nra|].
    unfold at_ray in Hsign. rewrite Hc in Hsign. lra.
  Qed.

  Lemma agree f g : vanishes r (minus f g) = true -> P f = P g.
  Proof. intros E%vanishes_sound. rewrite (value_minus P_linear) in E. lra. Qed.

  Lemma value_opposite f : P (opposite f) = - P f.
  Proof. unfold opposite. rewrite (value_times P_linear). lra. Qed.

  Lemma order_on_compares : compares P (order_on r).
  Proof.
    intros f g. unfold order_on. pose proof (value_minus P_linear f g).
    destruct nowhere_negative eqn:Habove; [apply nowhere_negative_sound in Habove; simpl; lra|].
    destruct (nowhere_negative r (opposite _)) eqn:Hbelow; [|exact I].
    apply nowhere_negative_sound in Hbelow. rewrite value_opposite in Hbelow. simpl. lra.
  Qed.
End Described.
