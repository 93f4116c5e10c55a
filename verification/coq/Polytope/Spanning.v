(** Lists of couplings that span the polytope: every linear cost is least at one of them.
    Such a list holds every vertex. *)

From Coq Require Import Classical List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Optimum Proofs.Vertices.
Import ListNotations.
Open Scope R_scope.

Definition mean (ps : marginals) (cost x : tensor) : R := dot (cells ps) cost x.

Definition spans (ps : marginals) (vs : list tensor) : Prop :=
  (forall v, In v vs -> coupling ps v) /\
  forall cost y, coupling ps y -> exists v, In v vs /\ mean ps cost v <= mean ps cost y.

(** x is empty wherever y is. *)
Definition on_face (ps : marginals) (y x : tensor) : Prop :=
  forall c, In c (cells ps) -> y c = 0 -> x c = 0.

Lemma mean_move ps cost t other x :
  mean ps (move cost t other) x = mean ps cost x + t * mean ps other x.
Proof. apply dot_move. Qed.

Lemma least_among {A} (l : list A) (P : A -> Prop) (f : A -> R) :
  (exists a, In a l /\ P a) -> exists a, In a l /\ P a /\ forall b, In b l -> P b -> f a <= f b.
Proof.
  induction l as [|first l IH]; intros (a & Ha & HP); [easy|].
  destruct (classic (exists b, In b l /\ P b)) as [(b & Hb & HPb & Hleast)%IH|Hnone].
  - destruct (classic (P first /\ f first <= f b)) as [[HPfirst Hle]|Hnot].
    + exists first. repeat split; auto with datatypes.
      intros d [<-|Hd] HPd; [lra|]. specialize (Hleast d Hd HPd). lra.
    + exists b. repeat split; auto with datatypes.
      intros d [<-|Hd] HPd; [|auto]. apply Rnot_lt_le. contradict Hnot. auto with real.
  - destruct Ha as [<-|Ha]; [|destruct Hnone; eauto]. exists first.
    repeat split; auto with datatypes. intros d [<-|Hd] HPd; [lra|destruct Hnone; eauto].
Qed.

Lemma large_penalty {A} (l : list A) (gain fine : A -> R) :
  exists M, forall a, In a l -> 0 < fine a -> gain a < M * fine a.
Proof.
  exists (maximum (map (fun a => gain a / fine a) l) + 1). intros a Ha Hfine.
  apply (in_map (fun a => gain a / fine a)), maximum_ge in Ha.
  replace (gain a) with (gain a / fine a * fine a) by (field; lra).
  apply Rmult_lt_compat_r; lra.
Qed.

Section Spanned.
  Context {ps : marginals} {vs : list tensor} (Hspans : spans ps vs).

  (** A high enough price on the empty cells of y keeps the cheapest out of them. *)
  Lemma spans_each_face cost y : coupling ps y ->
    exists v, In v vs /\ on_face ps y v /\ mean ps cost v <= mean ps cost y.
  Proof.
    intros Hy. set (empty c := if Req_EM_T (y c) 0 then 1 else 0).
    destruct (large_penalty vs (fun v => mean ps cost y - mean ps cost v) (mean ps empty))
      as [M HM].
    destruct (proj2 Hspans (move cost M empty) y Hy) as (v & Hv & Hcheaper).
    assert (Hfree : mean ps empty y = 0).
    { apply sum_zero. intros c _. unfold empty. destruct Req_EM_T; lra. }
    assert (Hsigns : forall c, In c (cells ps) -> 0 <= empty c * v c).
    { intros c Hc%(proj1 Hspans v Hv). unfold empty. destruct Req_EM_T; lra. }
    rewrite !mean_move, Hfree in Hcheaper.
    destruct (sum_nonneg _ _ Hsigns) as [Hpaid%(HM v Hv)|E]; [lra|].
    exists v. change (0 = mean ps empty v) in E. rewrite <- E in Hcheaper.
    repeat split; [assumption| |lra]. intros c Hc Hempty.
    pose proof (term_le_sum _ _ c Hsigns Hc) as Hle. specialize (Hsigns c Hc).
    change (empty c * v c <= mean ps empty v) in Hle. rewrite <- E in Hle.
    unfold empty in Hle, Hsigns. destruct Req_EM_T; lra.
  Qed.

  Lemma vertex_is_listed y : coupling ps y -> independent_rows ps y ->
    exists v, In v vs /\ forall c, In c (cells ps) -> v c = y c.
  Proof.
    intros Hy Hrows. destruct (spans_each_face y y Hy) as (v & Hv & Hface & _).
    exists v. split; [assumption|]. apply vertex_is_alone_on_support; try assumption.
    now apply Hspans.
  Qed.
End Spanned.

(** * The simplex method ends in a list that is closed under pivots

    The marginals qs are perturbed ones, of the same shape. A corner is a vertex of their polytope,
    together with a coupling of ps on the same cells. *)

Lemma cells_of_shape ps : forall qs,
  map (@length R) qs = map (@length R) ps -> cells qs = cells ps.
Proof.
  induction ps as [|p ps IH]; intros [|q qs] [=]; [reflexivity|]. simpl.
  rewrite (IH qs) by assumption. congruence.
Qed.

Section Pivots.
  Variables (ps qs : marginals) (corners : list (tensor * tensor)).
  Hypothesis same_shape : map (@length R) qs = map (@length R) ps.
  Hypothesis some_corner : corners <> [].
  Hypothesis are_corners : forall p v, In (p, v) corners ->
    coupling qs p /\ independent_rows ps p /\ coupling ps v /\ on_face ps p v.

  (** Each empty cell that a coupling can use is the only one that some other corner opens. *)
  Hypothesis closed : forall p v y c,
    In (p, v) corners -> coupling ps y -> In c (cells ps) -> p c = 0 -> 0 < y c ->
    exists p' v', In (p', v') corners /\ 0 < p' c /\
      forall d, In d (cells ps) -> d <> c -> p d = 0 -> p' d = 0.

  Lemma perturbed_mean_along u p p' : coupling qs p -> coupling qs p' ->
    mean ps (fun c => total (along ps u c)) p = mean ps (fun c => total (along ps u c)) p'.
  Proof.
    unfold mean, along. rewrite <- (cells_of_shape ps qs same_shape).
    rewrite <- (map_length (@length R) ps), <- same_shape, map_length. apply mean_along.
  Qed.

  (** At the cheapest corner no reduced cost is negative, whatever the marginals are. *)
  Theorem corners_span : spans ps (map snd corners).
  Proof.
    split; [intros v ([p v'] & <- & Hin%are_corners)%in_map_iff; apply Hin|]. intros cost y Hy.
    destruct (least_among corners (fun _ => True) (fun e => mean ps cost (fst e)))
      as ([p v] & Hin & _ & Hcheapest).
    { destruct corners as [|e others]; [easy|]. exists e. auto with datatypes. }
    exists v. split; [apply (in_map snd _ _ Hin)|].
    destruct (are_corners p v Hin) as (Hp & Hrows & Hv & Hface).
    destruct (independent_rows_solve ps p cost Hrows) as [u Hu].
    set (prices c := total (along ps u c)). set (reduced := move cost (-1) prices).
    assert (Hbasic : forall c, In c (cells ps) -> p c = 0 \/ reduced c = 0).
    { intros c Hc. destruct (Req_dec (p c) 0); [now left|right].
      unfold reduced, move, prices. rewrite Hu by assumption. lra. }
    assert (Hfree : forall x, on_face ps p x -> mean ps reduced x = 0).
    { intros x Hx. apply sum_zero. intros c Hc. destruct (Hbasic c Hc) as [->%Hx| ->]; auto; lra. }
    assert (Hdearer : 0 <= mean ps reduced y).
    { apply sum_nonneg. intros c Hc. destruct (Hbasic c Hc) as [Hempty| ->]; [|lra].
      destruct (proj1 Hy c Hc) as [Hused| <-]; [|lra].
      destruct (closed p v y c Hin Hy Hc Hempty Hused) as (p' & v' & Hin' & Hopens & Hothers).
      assert (E : mean ps reduced p' = reduced c * p' c).
      { apply (sum_single _ (fun d => reduced d * p' d)); auto using cells_distinct.
        intros d Hd Hne. destruct (Hbasic d Hd) as [->%Hothers| ->]; auto; lra. }
      pose proof (Hfree p (fun _ _ E => E)) as Hhere. unfold reduced at 1 in E.
      unfold reduced in Hhere. rewrite mean_move in E, Hhere.
      pose proof (perturbed_mean_along u p p' Hp (proj1 (are_corners _ _ Hin'))) as Hsame.
      specialize (Hcheapest _ Hin' I). cbn [fst] in Hcheapest. fold prices in Hsame.
      apply Rmult_le_pos; [|lra]. apply (Rmult_le_reg_r (p' c)); lra. }
    specialize (Hfree v Hface). unfold reduced in Hfree, Hdearer.
    rewrite mean_move in Hfree, Hdearer.
    assert (mean ps prices v = mean ps prices y) by now apply mean_along. lra.
  Qed.
End Pivots.
