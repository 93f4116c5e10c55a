(** The corners of a cone after one more wall. Each segment between two corners that crosses the
    wall offers a new one, and those on the most walls are enough to give each face a corner. *)

From Coq Require Import Bool Classical List Lia Lra Reals.
From Mec Require Import Definitions Shapes.Linear Shapes.General Piecewise.Marks Piecewise.Cones.
Import ListNotations.
Open Scope R_scope.

(** * Rays between two others *)

Definition in_lowest_terms (v : list Z) : list Z :=
  let divisor := fold_right Z.gcd 0%Z v in
  if (divisor <=? 1)%Z then v else
  let smaller := map (fun a => a / divisor)%Z v in
  if equal (times divisor smaller) v then smaller else v.

Definition blend (a : Z) (u : list Z) (b : Z) (v : list Z) : list Z :=
  in_lowest_terms (plus (times a u) (times b v)).

Lemma at_ray_linear f : linear (fun v => at_ray v f).
Proof.
  assert (E : forall v, at_ray v f = dot v (map IZR f)).
  { intros v. rewrite at_ray_dot. revert v.
    induction f as [|c f IH]; intros [|a v]; simpl; rewrite ?IH; lra. }
  split; intros; rewrite !E; apply (dot_linear _).
Qed.

Lemma lowest_terms_parallel v :
  exists k, 0 < k /\ forall f, at_ray (in_lowest_terms v) f = k * at_ray v f.
Proof.
  assert (Hsame : exists k, 0 < k /\ forall f, at_ray v f = k * at_ray v f)
    by (exists 1; split; intros; lra).
  unfold in_lowest_terms. generalize (fold_right Z.gcd 0%Z v). intros divisor.
  destruct (Z.leb_spec divisor 1) as [|Hlarge%IZR_lt]; [assumption|].
  destruct equal eqn:E; [|assumption]. exists (/ IZR divisor).
  split; [apply Rinv_0_lt_compat; lra|]. intros f.
  rewrite <- (value_equal (at_ray_linear f) _ _ E), (value_times (at_ray_linear f)). field. lra.
Qed.

(** * One more wall *)

(** The marks of a corner on the new wall. Its ray is worked out only if it is kept. *)
Definition offer : Type := list bool * (unit -> list Z).

Section Wall.
  Variable wall : form.

  Definition rise (c : corner) : Z := whole_dot wall (ray c).

  Definition crossing (u v : corner) : offer :=
    (common (marks u) (marks v), fun _ => blend (- rise v) (ray u) (rise u) (ray v)).

  Definition offers (cs : list corner) : list offer :=
    let above := filter (fun c => 0 <? rise c)%Z cs in
    let below := filter (fun c => rise c <? 0)%Z cs in
    flat_map (fun u => map (crossing u) below) above ++
    map (fun c => (marks c, fun _ => ray c)) (filter (fun c => rise c =? 0)%Z cs).

  Definition on_wall (o : offer) : corner := Corner (snd o tt) (true :: fst o).
  Definition off_wall (c : corner) : corner := Corner (ray c) (false :: marks c).

  Definition with_wall (r : cone) : cone :=
    Cone (wall :: walls r)
      (map off_wall (filter (fun c => 0 <? rise c)%Z (corners r)) ++
       map on_wall (maximal (offers (corners r)))).

  Definition clip (r : cone) : cone := if nowhere_negative r wall then r else with_wall r.

  Lemma crossing_between u v : (0 < rise u)%Z -> (rise v < 0)%Z ->
    let Q := at_ray (snd (crossing u v) tt) in
    Q wall = 0 /\ exists a b, 0 < a /\ 0 < b /\
      forall f, Q f = a * at_ray (ray u) f + b * at_ray (ray v) f.
  Proof.
    intros Hu%IZR_lt Hv%IZR_lt. cbn [crossing snd]. unfold blend.
    destruct (lowest_terms_parallel (plus (times (- rise v) (ray u)) (times (rise u) (ray v))))
      as (k & Hk & E).
    split; [|exists (k * - IZR (rise v)), (k * IZR (rise u)); repeat split; [nra..|intros f]];
      rewrite E, (value_plus (at_ray_linear _)), !(value_times (at_ray_linear _)), opp_IZR;
      unfold rise, at_ray; ring.
  Qed.

  Lemma stays_a_corner n ws v m : is_corner n ws (Corner v m) -> 0 <= at_ray v wall ->
    is_corner n (wall :: ws) (Corner v ((whole_dot wall v =? 0)%Z :: m)).
  Proof.
    intros [Hspanned Hholds Emarks (w & Hw & Hoff)] Hside. cbn [ray marks] in *.
    split; cbn [ray marks]; [assumption| |now rewrite Emarks|exists w; auto with datatypes].
    intros f [<-|]; auto.
  Qed.

  Lemma crossing_is_corner n ws u v : is_corner n ws u -> is_corner n ws v ->
    (0 < rise u)%Z -> (rise v < 0)%Z ->
    is_corner n ws (Corner (snd (crossing u v) tt) (fst (crossing u v))).
  Proof.
    intros [Hu Huwalls Eu (w & Hw & Hoff)] [Hv Hvwalls Ev _] Habove Hbelow.
    destruct (crossing_between u v Habove Hbelow) as (_ & a & b & Ha & Hb & E).
    revert E. generalize (snd (crossing u v) tt). intros x E. split; cbn [ray marks crossing fst].
    - exact (spanned_mix a b _ Hu Hv E).
    - intros f Hf. specialize (Huwalls f Hf). specialize (Hvwalls f Hf). rewrite E. nra.
    - rewrite Eu, Ev. unfold marks_of. rewrite common_maps. apply map_ext_in. intros f Hf.
      specialize (Huwalls f Hf). specialize (Hvwalls f Hf). specialize (E f). unfold at_ray in *.
      apply eq_true_iff_eq. rewrite andb_true_iff, !Z.eqb_eq. split.
      + intros [Euf Evf]. rewrite Euf, Evf in E. apply eq_IZR. lra.
      + intros Exf. rewrite Exf in E. split; apply eq_IZR; nra.
    - exists w. split; [assumption|]. specialize (Hvwalls w Hw). rewrite E. nra.
  Qed.

  Context {n : nat} {r : cone} (Hr : described n r).

  Lemma offer_is_corner o : In o (offers (corners r)) ->
    is_corner n (walls r) (Corner (snd o tt) (fst o)) /\ at_ray (snd o tt) wall = 0.
  Proof.
    pose proof (corners_are_right n r Hr) as Hright. intros [Ho|Ho]%in_app_or.
    - apply in_flat_map in Ho as (u & [Hu Habove%Z.ltb_lt]%filter_In & Ho).
      apply in_map_iff in Ho as (v & <- & [Hv Hbelow%Z.ltb_lt]%filter_In).
      split; [apply crossing_is_corner; auto|now apply crossing_between].
    - apply in_map_iff in Ho as ([v m] & <- & [Hc E%Z.eqb_eq]%filter_In).
      split; [now apply Hright|exact (f_equal IZR E)].
  Qed.

  (** A point on the wall is made of a corner on it, or of corners on both sides. *)
  Lemma face_has_offer : forall P, inside n r P -> P wall = 0 -> is_origin P \/
    exists o, In o (offers (corners r)) /\ on_face (walls r) P (at_ray (snd o tt)).
  Proof.
    refine (by_corners Hr _ _ _); [auto|]. intros P t c Ht Hc Hface Hrest _ Hon. right.
    assert (Hpair : forall u v, In u (corners r) -> In v (corners r) ->
      0 < at_ray (ray u) wall -> at_ray (ray v) wall < 0 ->
      on_face (walls r) P (at_ray (ray u)) -> on_face (walls r) P (at_ray (ray v)) ->
      exists o, In o (offers (corners r)) /\ on_face (walls r) P (at_ray (snd o tt))).
    { intros u v Hu Hv Habove%lt_IZR Hbelow%lt_IZR Huface Hvface. exists (crossing u v). split.
      - apply in_or_app. left. apply in_flat_map. exists u.
        split; [|apply in_map]; apply filter_In; now rewrite Z.ltb_lt.
      - destruct (crossing_between u v Habove Hbelow) as (_ & a & b & _ & _ & E).
        intros w Hw Ew. rewrite E, Huface, Hvface by assumption. lra. }
    destruct (Z.eq_dec (rise c) 0) as [E|Hoff%not_0_IZR].
    - exists (marks c, fun _ => ray c). split; [|assumption]. apply in_or_app. right.
      apply (in_map (fun c => (marks c, fun _ => ray c))), filter_In. now rewrite Z.eqb_eq.
    - change (at_ray (ray c) wall <> 0) in Hoff.
      destruct (corner_with_sign Hr (- at_ray (ray c) wall) wall _ Hrest)
        as (d & Hd & Hlater & Hsign).
      { unfold less_ray. rewrite Hon. assert (0 < at_ray (ray c) wall ^ 2) by nra. nra. }
      assert (on_face (walls r) P (at_ray (ray d))).
      { intros w Hw E. apply (Hlater w Hw). unfold less_ray. rewrite (Hface w Hw E). lra. }
      destruct (Rlt_dec 0 (at_ray (ray c) wall)); [apply (Hpair c d)|apply (Hpair d c)];
        assumption || nra.
  Qed.

  Lemma inside_with_wall P : inside n (with_wall r) P <-> inside n r P /\ 0 <= P wall.
  Proof. unfold inside, holds. simpl. intuition (subst; auto). Qed.

  Lemma with_wall_described : described n (with_wall r).
  Proof.
    split; cbn [with_wall walls corners].
    - intros c [Hc|Hc]%in_app_or; apply in_map_iff in Hc.
      + destruct Hc as ([v m] & <- & [Hc%(corners_are_right n r Hr) Habove%Z.ltb_lt]%filter_In).
        unfold rise in Habove. cbn [ray] in Habove.
        apply stays_a_corner in Hc; [|apply IZR_le; lia].
        now rewrite (proj2 (Z.eqb_neq _ _)) in Hc by lia.
      + destruct Hc as (o & <- & [Ho Hon]%maximal_incl%offer_is_corner).
        apply stays_a_corner in Ho; [|lra]. now rewrite (eq_IZR _ _ Hon) in Ho.
    - intros P [HP [Habove|Hon]]%inside_with_wall.
      + destruct (corner_with_sign Hr 1 wall P HP) as (c & Hc & Hface & Hsign); [lra|].
        right. exists (off_wall c). split; [|intros w [<-|]; [lra|now apply Hface]].
        apply in_or_app. left. apply in_map, filter_In. split; [assumption|].
        apply Z.ltb_lt, lt_IZR. now rewrite Rmult_1_l in Hsign.
      + destruct (face_has_offer P HP (eq_sym Hon)) as [|(o & Ho & Hface)]; [now left|right].
        destruct (maximal_covers _ o Ho) as (best & Hbest & Hsubset).
        exists (on_wall best). split; [apply in_or_app; right; now apply in_map|].
        apply offer_is_corner in Ho as [Eo%corner_marks _].
        apply maximal_incl, offer_is_corner in Hbest as [Ebest%corner_marks Hbest].
        cbn [ray marks] in Eo, Ebest. rewrite Eo, Ebest in Hsubset.
        intros w [<-|Hw] E; [assumption|]. apply (f_equal IZR), Z.eqb_eq.
        now apply (is_subset_maps _ _ _ w Hsubset Hw), Z.eqb_eq, eq_IZR, Hface.
  Qed.

  Theorem clip_described : described n (clip r).
  Proof. unfold clip. destruct nowhere_negative; [assumption|apply with_wall_described]. Qed.

  Theorem inside_clip P : inside n (clip r) P <-> inside n r P /\ 0 <= P wall.
  Proof.
    unfold clip. destruct nowhere_negative eqn:Hidle; [|apply inside_with_wall].
    split; [|easy]. intros HP. split; [assumption|now apply (nowhere_negative_sound Hr HP)].
  Qed.
End Wall.

(** * The first cone, in which no coordinate is negative *)

Definition orthant (n : nat) : cone :=
  let ws := map variable (seq 0 n) in
  let axis i := map (fun j => Z.b2z (i =? j)) (seq 0 n) in
  Cone ws (map (fun i => Corner (axis i) (marks_of ws (axis i))) (seq 0 n)).

Theorem orthant_described n : described n (orthant n).
Proof.
  assert (Eaxis : forall i j, In j (seq 0 n) ->
    at_ray (map (fun j => Z.b2z (i =? j)) (seq 0 n)) (variable j) = IZR (Z.b2z (i =? j))).
  { intros i j [_ Hj]%in_seq. now rewrite at_ray_dot, map_map, coordinate. }
  split; cbn [orthant walls corners].
  - intros c (i & <- & Hi)%in_map_iff. split; cbn [ray marks]; [| |reflexivity|].
    + eexists. intros f. now rewrite at_ray_dot, map_map.
    + intros w (j & <- & Hj)%in_map_iff. rewrite Eaxis by assumption.
      now apply IZR_le; case Nat.eqb.
    + exists (variable i). split; [now apply in_map|]. rewrite Eaxis, Nat.eqb_refl by assumption.
      apply Rlt_0_1.
  - intros P [[x E] _].
    destruct (classic (exists i, In i (seq 0 n) /\ x i <> 0)) as [(i & Hi & Hoff)|Hnone].
    + right. eexists. split; [apply in_map_iff; now exists i|]. intros w (j & <- & Hj)%in_map_iff.
      cbn [ray]. rewrite Eaxis, E, coordinate by (assumption || now apply in_seq in Hj).
      now destruct (Nat.eqb_spec i j) as [->|].
    + left. intros f. rewrite E, (map_ext_in x (fun _ => 0)) by (intros i Hi; apply NNPP; eauto).
      generalize (seq 0 n). induction f as [|c f IH]; intros [|i l]; simpl; rewrite ?IH; lra.
Qed.
