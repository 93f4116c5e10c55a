(** What holds near one end of a segment of marginals. This stands in for continuity: a tree is
    walked near P, where no form vanishes that it relies on, and its leaf is evaluated at P. *)

From Coq Require Import List Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms.
From Mec Require Import Trees.Lists Trees.Refinement Trees.Least Shapes.Linear.
Import ListNotations.
Open Scope R_scope.

(** It holds for every small enough positive t. *)
Definition nearby (property : R -> Prop) : Prop :=
  exists r, 0 < r /\ forall t, 0 < t < r -> property t.

Lemma nearby_both {A B : R -> Prop} : nearby A -> nearby B -> nearby (fun t => A t /\ B t).
Proof.
  intros (r & Hr & HA) (s & Hs & HB). exists (Rmin r s). split; [now apply Rmin_pos|].
  pose proof (Rmin_l r s). pose proof (Rmin_r r s). intros t Ht. split; [apply HA|apply HB]; lra.
Qed.

Lemma nearby_weaken {A B : R -> Prop} : nearby A -> (forall t, 0 < t < 1 -> A t -> B t) -> nearby B.
Proof.
  intros HA HB. assert (Hsmall : nearby (fun t => 0 < t < 1)) by (exists 1; split; [lra|easy]).
  destruct (nearby_both Hsmall HA) as (r & Hr & Hboth).
  exists r. split; [assumption|]. intros t []%Hboth. auto.
Qed.

Lemma nearby_always (A : R -> Prop) : (forall t, 0 < t < 1 -> A t) -> nearby A.
Proof. intros HA. exists 1. split; [lra|assumption]. Qed.

Lemma nearby_somewhere {A} : nearby A -> exists t, A t.
Proof. intros (r & Hr & HA). exists (r / 2). apply HA. lra. Qed.

Lemma nearby_all {X} (l : list X) (A : X -> R -> Prop) :
  (forall x, In x l -> nearby (A x)) -> nearby (fun t => forall x, In x l -> A x t).
Proof.
  induction l as [|x l IH]; intros Hl; [now apply nearby_always|].
  apply (nearby_weaken (nearby_both (Hl x (in_eq _ _)) (IH (fun y Hy => Hl y (in_cons _ _ _ Hy))))).
  intros t _ [Hx Hothers] y [<-|Hy]; auto.
Qed.

(** * Signs of forms *)

Lemma nearby_small a bound : 0 < bound -> nearby (fun t => - bound < t * a < bound).
Proof.
  intros Hbound. pose proof (Rabs_pos a). set (r := bound / (Rabs a + 1)).
  assert (r * (Rabs a + 1) = bound) by (unfold r; field; lra).
  exists r. split; [nra|]. intros t Ht. unfold Rabs in *. destruct Rcase_abs; nra.
Qed.

Lemma nearby_closed P Q f : nearby (fun t => 0 <= between P Q t f -> 0 <= P f).
Proof.
  destruct (Rle_dec 0 (P f)); [now apply nearby_always|].
  apply (nearby_weaken (nearby_small (Q f - P f) (- P f) ltac:(lra))). unfold between. intros. lra.
Qed.

Lemma nearby_nonzero P Q f : Q f <> 0 -> nearby (fun t => between P Q t f <> 0).
Proof.
  intros HQ. unfold between. destruct (Req_dec (P f) 0) as [->|HP].
  - apply nearby_always. intros t Ht. nra.
  - apply (nearby_weaken (nearby_small (Q f - P f) _ (Rabs_pos_lt _ HP))).
    unfold Rabs. destruct Rcase_abs; intros; lra.
Qed.

(** * Entropy is continuous *)

Definition tends (f : R -> R) (limit : R) : Prop :=
  forall e, 0 < e -> nearby (fun t => limit - e < f t < limit + e).

Lemma tends_sum {X} (l : list X) f limit : (forall x, In x l -> tends (f x) (limit x)) ->
  tends (fun t => sum l (fun x => f x t)) (sum l limit).
Proof.
  induction l as [|x l IH]; intros Hl e He; [apply nearby_always; simpl; intros; lra|].
  assert (Hhalf : 0 < e / 2) by lra.
  pose proof (IH (fun y Hy => Hl y (in_cons _ _ _ Hy)) _ Hhalf) as Hothers.
  apply (nearby_weaken (nearby_both (Hl x (in_eq _ _) _ Hhalf) Hothers)). simpl. intros. lra.
Qed.

Lemma h_of_negative a : a <= 0 -> h a = 0.
Proof. intros Ha. unfold h, log2, ln at 1. destruct Rlt_dec; [exfalso|]; lra. Qed.

(** At 0, h is squeezed below a tangent whose height there is small. *)
Lemma h_tends_to_0 b : tends (fun t => h (t * b)) 0.
Proof.
  intros e He. pose proof ln2_pos. set (q := e * ln 2 / 2).
  assert (Hq : 0 < q) by (unfold q; nra).
  pose proof (nearby_small (b * (- log2 q - / ln 2)) (e / 2) ltac:(lra)) as Hslope.
  apply (nearby_weaken (nearby_both Hslope (nearby_small b 1 Rlt_0_1))). intros t _ [Hsmall Hmass].
  destruct (Rle_dec (t * b) 0); [rewrite h_of_negative; lra|].
  pose proof (h_nonneg (t * b) ltac:(lra)). pose proof (h_le_tangent (t * b) q ltac:(lra) Hq).
  assert (q / ln 2 = e / 2) by (unfold q; field; lra). lra.
Qed.

Lemma h_continuous a : 0 < a -> continuity_pt h a.
Proof.
  intros Ha.
  apply continuity_pt_mult; [apply continuity_pt_opp, derivable_continuous, derivable_id|].
  apply continuity_pt_mult; [|now apply continuity_pt_const].
  apply derivable_continuous_pt. exists (/ a). now apply derivable_pt_lim_ln.
Qed.

Lemma h_tends a b : 0 <= a -> tends (fun t => h ((1 - t) * a + t * b)) (h a).
Proof.
  intros [Ha| <-] e He.
  - destruct (h_continuous a Ha e He) as (r & Hr & Hclose).
    apply (nearby_weaken (nearby_small (b - a) r Hr)). intros t _ Ht.
    destruct (Req_dec a ((1 - t) * a + t * b)) as [<-|Hne]; [lra|].
    assert (Rabs (h ((1 - t) * a + t * b) - h a) < e) as ?%Rabs_def2; [|lra].
    apply Hclose. split; [easy|]. apply Rabs_def1; lra.
  - apply (nearby_weaken (h_tends_to_0 b e He)). intros t _. now rewrite h_0, Rmult_0_r, !Rplus_0_l.
Qed.

Lemma H_tends P Q forms : (forall f, In f forms -> 0 <= P f) ->
  tends (fun t => H (map (between P Q t) forms)) (H (map P forms)).
Proof.
  intros HP e He.
  apply (nearby_weaken (tends_sum forms _ _ (fun f Hf => h_tends (P f) (Q f) (HP f Hf)) e He)).
  intros t _. unfold H. now rewrite !sum_map.
Qed.

(** * The optimum cannot jump up: mix an optimum at P with any coupling at Q *)

Definition values (P : form -> R) (rows : list (list form)) : marginals := map (map P) rows.

Lemma refines_side_by_side {X} (f g : X -> R) row : forall ms ns,
  refines ms (map f row) -> refines ns (map g row) ->
  refines (ms ++ ns) (map (fun x => f x + g x) row).
Proof.
  induction row as [|x row IH]; intros ms ns; cbn [map refines]; [intros; by_totals|].
  intros (group & rest & P & E & Hrest) (group' & rest' & P' & E' & Hrest').
  exists (group ++ group'), (rest ++ rest'). repeat split; [permutation|by_totals|auto].
Qed.

Section Segment.
  Variables (P Q : form -> R) (rows : list (list form)).
  Hypotheses (at_P : distributions (values P rows)) (at_Q : distributions (values Q rows)).

  Lemma between_distributions t : 0 < t < 1 -> distributions (values (between P Q t) rows).
  Proof.
    intros Ht. split; [intros ->%map_eq_nil; now apply at_P|].
    intros ? (row & <- & Hrow)%in_map_iff.
    destruct (proj2 at_P _ (in_map _ _ _ Hrow)) as [HP EP].
    destruct (proj2 at_Q _ (in_map _ _ _ Hrow)) as [HQ EQ]. unfold between, total in *. split.
    - intros ? (f & <- & Hf)%in_map_iff.
      specialize (HP _ (in_map _ _ _ Hf)). specialize (HQ _ (in_map _ _ _ Hf)). nra.
    - rewrite sum_map in *. rewrite sum_plus, !sum_scale.
      change (sum row P = 1) in EP. change (sum row Q = 1) in EQ. nra.
  Qed.

  Lemma OPT_nearby e : 0 < e ->
    nearby (fun t => OPT (values (between P Q t) rows) < OPT (values P rows) + e).
  Proof.
    intros He. assert (Hhalf : 0 < e / 2) by lra.
    destruct (optimal_refinement _ at_P) as (ms & Hms & _ & Rms & <-).
    destruct (optimal_refinement _ at_Q) as (ns & Hns & _ & Rns & _). rewrite Forall_forall in *.
    pose proof (tends_sum ms _ _ (fun m Hm => h_tends m 0 (Rlt_le _ _ (Hms m Hm))) _ Hhalf)
      as Hnear.
    pose proof (tends_sum ns _ _ (fun n _ => h_tends_to_0 n) _ Hhalf) as Hfar.
    apply (nearby_weaken (nearby_both Hnear Hfar)). clear Hnear Hfar. intros t Ht [Hnear Hfar].
    apply Rle_lt_trans with (H (map (Rmult (1 - t)) ms ++ map (Rmult t) ns)).
    - apply OPT_le_refinement; [now apply between_distributions| |].
      + apply Forall_app. rewrite !Forall_map, !Forall_forall.
        split; [intros m ?%Hms|intros n ?%Hns]; nra.
      + apply Forall_map, Forall_forall. intros row Hrow.
        apply refines_side_by_side; rewrite <- (map_map _ (Rmult _) row); apply refines_scaled;
          [apply Rms|apply Rns]; now apply in_map.
    - unfold H. rewrite sum_app, !sum_map. rewrite sum_const in Hfar.
      rewrite (sum_ext ms (fun m => h (_ + _)) (fun m => h ((1 - t) * m))) in Hnear
        by (intros; f_equal; lra).
      change (fun m => h m) with h in Hnear. lra.
  Qed.
End Segment.
