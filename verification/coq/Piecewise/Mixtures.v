(** The bound on a patch. Each subtracted D gives way to a tangent plane. What results is convex,
    and so is a mixture of such sums, which is therefore worked out at the corners alone. *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Checker.Estimates Trees.Lists.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.General Shapes.Lines.
From Mec Require Import Piecewise.Marks Piecewise.Cones Piecewise.Clipping Piecewise.Divergences.
Import ListNotations.
Open Scope R_scope.

(** * Whole numbers above BIT times a logarithm *)

Definition log_ratio_above (e : estimator) (a b : Z) : Z :=
  Z.shiftl (upper e a - lower e b) (56 - bits e).

Lemma log_ratio_sound e a b : encloses e -> (bits e <= 56)%Z -> (0 < a)%Z -> (0 < b)%Z ->
  IZR BIT * (lg a - lg b) <= IZR (log_ratio_above e a b).
Proof.
  intros [Hbits He] Hmost Ha%He Hb%He. unfold log_ratio_above. rewrite IZR_shiftl, minus_IZR by lia.
  replace BIT with (2 ^ bits e * 2 ^ (56 - bits e))%Z
    by (rewrite <- Z.pow_add_r by lia; unfold BIT; f_equal; lia).
  pose proof (real_power_pos (56 - bits e) ltac:(lia)). rewrite mult_IZR. nra.
Qed.

(** At least - BIT * D, and nearly equal to it at the point. *)
Definition plane (point : list Z) (t : term) : form :=
  let w := Z.max 1 (whole_dot (width t) point) in
  let p := Z.max 1 (whole_dot (level t) point) in
  plus (times (log_ratio_above fine p w - NAT) (width t))
    (times (Z.succ (w * (NAT + 1) / p)) (level t)).

Lemma plane_above {P} point t : linear P -> 0 <= P (width t) <= P (level t) ->
  - IZR BIT * D (P (width t)) (P (level t)) <= P (plane point t).
Proof.
  intros HP Ht. unfold plane.
  set (w := Z.max 1 (whole_dot (width t) _)). set (p := Z.max 1 (whole_dot (level t) _)).
  assert (Hw : (0 < w)%Z) by lia. assert (Hp : (0 < p)%Z) by lia. clearbody w p.
  pose proof (log_ratio_sound fine p w fine_encloses (Z.le_refl _) Hp Hw) as Hlog.
  pose proof (Z.mul_succ_div_gt (w * (NAT + 1)) p Hp) as Hround%IZR_lt.
  apply IZR_lt in Hw, Hp. pose proof (Rdiv_lt_0_compat _ _ Hw Hp) as Hratio.
  pose proof (D_above_tangent _ _ _ Ht Hratio) as Htangent. rewrite log2_div in Htangent by easy.
  rewrite (value_plus HP), !(value_times HP), minus_IZR. rewrite !mult_IZR, plus_IZR in Hround.
  pose proof NAT_encloses as Hnat. set (slope := IZR (Z.succ _)) in *.
  assert (Hslope : IZR w / IZR p * (IZR BIT / ln 2) <= slope).
  { apply Rle_trans with (IZR w / IZR p * (IZR NAT + 1)); [apply Rmult_le_compat_l; lra|].
    apply (Rmult_le_reg_l _ _ _ Hp), Rlt_le. eapply Rle_lt_trans; [right|exact Hround].
    field. lra. }
  apply (Rmult_le_compat_r (P (level t))) in Hslope; [|lra].
  apply (Rmult_le_compat_r _ _ _ (proj1 Ht)) in Hlog.
  pose proof (Rmult_le_compat_r _ _ _ (proj1 Ht) (proj1 Hnat)).
  unfold lg in Hlog. rewrite BIT_value in *. lra.
Qed.

Definition bits_above (e : estimator) (v : list Z) (ts : list term) : Z :=
  Zsum ts (fun t =>
    let w := whole_dot (width t) v in
    if w =? 0 then 0 else w * weight t * log_ratio_above e w (whole_dot (level t) v))%Z.

Lemma bits_above_sound e v ts : encloses e -> (bits e <= 56)%Z ->
  (forall t, In t ts -> (0 <= weight t)%Z /\ 0 <= at_ray v (width t) <= at_ray v (level t)) ->
  IZR BIT * bits_at (at_ray v) ts <= IZR (bits_above e v ts).
Proof.
  intros He Hbits Hts. unfold bits_at, bits_above. rewrite IZR_Zsum, <- sum_scale. apply sum_le.
  intros t (Hweight%IZR_le & Hlow & Hhigh%le_IZR)%Hts. unfold D, at_ray in *. cbv zeta.
  destruct (Z.eqb_spec (whole_dot (width t) v) 0) as [->|Hoff]; [lra|].
  pose proof (le_IZR _ _ Hlow).
  pose proof (log_ratio_sound e (whole_dot (width t) v) (whole_dot (level t) v) He Hbits
    ltac:(lia) ltac:(lia)) as Hlog%(Rmult_le_compat_l _ _ _ (Rmult_le_pos _ _ Hlow Hweight)).
  rewrite !mult_IZR. unfold lg in Hlog. lra.
Qed.

(** * The hints of a patch *)

(** A share of GRID, the basis and the marginal that it chooses, and its point, times GRID. *)
Record tangent := Tangent { share : N; basis_number : N; marginal_number : N; touching : list Z }.

Inductive cuts := Bound (mixture : list tangent) | Cut (wall : form) (above below : cuts).

Definition mixture : Type := list (tangent * list term).

Definition shared (m : tangent * list term) : list term :=
  map (fun t => Term (weight t * Z.of_N (share (fst m))) (width t) (level t)) (snd m).

Definition added (ts : list term) : list term := filter (fun t => 0 <? weight t)%Z ts.
Definition subtracted (ts : list term) : list term := filter (fun t => weight t <? 0)%Z ts.

Definition planes (m : tangent * list term) : form :=
  sum_of (subtracted (shared m)) (fun t => times (- weight t) (plane (GRID :: touching (fst m)) t)).

Section Patch.
  (** [most] is the form of the ceiling, times BIT. *)
  Variables (most : form) (terms_for : cone -> tangent -> option (list term)).

  (** The coarse logarithms settle most corners. *)
  Definition check_mixture (r : cone) (ms : mixture) : bool :=
    let line := minus (sum_of ms planes) (times GRID most) in
    let convex := collect r (flat_map (fun m => added (shared m)) ms) [] in
    let is_low c :=
      let room := (- whole_dot line (ray c))%Z in
      any (fun e => bits_above e (ray c) convex <=? room)%Z [coarse; fine] in
    (Zsum ms (fun m => Z.of_N (share (fst m))) =? GRID)%Z &&
    every (fun m => every (is_proper r) (subtracted (shared m))) ms &&
    every (fun t => (0 <=? weight t)%Z && is_proper r t) convex &&
    every is_low (corners r).

  Fixpoint check_cuts (r : cone) (hints : cuts) : bool :=
    match hints with
    | Cut wall above below =>
        if check_cuts (clip wall r) above then check_cuts (clip (opposite wall) r) below else false
    | Bound tangents =>
        match traverse (fun t => let? ts := terms_for r t in Some (t, ts)) tangents with
        | Some ms => check_mixture r ms
        | None => false
        end
    end.

  Variables (n : nat) (P : form -> R) (target : R).

  Lemma planes_above r m : described n r -> inside n r P ->
    every (is_proper r) (subtracted (shared m)) = true ->
    IZR BIT * (IZR (Z.of_N (share (fst m))) * bits_at P (snd m)) <=
    P (planes m) + IZR BIT * bits_at P (added (shared m)).
  Proof.
    intros Hr HP Hproper. pose proof (spanned_linear (proj1 HP)) as Hlinear.
    rewrite every_spec in Hproper. replace (_ * bits_at P (snd m)) with (bits_at P (shared m)).
    2: { unfold bits_at, shared. rewrite sum_map, <- sum_scale. apply sum_ext. intros t _. simpl.
         rewrite mult_IZR. lra. }
    unfold planes, bits_at, added, subtracted in *.
    rewrite (value_sum Hlinear), !sum_filter, <- !sum_scale, <- sum_plus. apply sum_le. intros t Ht.
    specialize (Hproper t). rewrite filter_In in Hproper.
    destruct (Z.ltb_spec (weight t) 0) as [Hsign%IZR_lt|], (Z.ltb_spec 0 (weight t)) as [?%IZR_lt|];
      try lra; [|replace (weight t) with 0%Z by lia; lra].
    pose proof (plane_above (GRID :: touching (fst m)) t Hlinear
      (proper_sound r Hr HP t (Hproper (conj Ht eq_refl)))).
    rewrite (value_times Hlinear), opp_IZR. rewrite BIT_value in *. nra.
  Qed.

  Lemma mixture_sound r ms : described n r -> inside n r P ->
    (forall m, In m ms -> target <= bits_at P (snd m)) ->
    check_mixture r ms = true -> IZR BIT * target <= P most.
  Proof.
    intros Hr HP Hms [[[Etotal%Z.eqb_eq Hproper]%andb_prop Hconvex]%andb_prop Hlow]%andb_prop.
    pose proof (spanned_linear (proj1 HP)) as Hlinear.
    rewrite @every_spec in Hproper, Hconvex, Hlow.
    set (line := minus _ _) in Hlow. set (convex := collect _ _ _) in *.
    setoid_rewrite andb_true_iff in Hconvex. setoid_rewrite Z.leb_le in Hconvex.
    assert (Hbound : P line + IZR BIT * bits_at P convex <= 0).
    { apply (greatest_at_a_corner _ _ _ Hr); [now apply IZR_le|assumption| |assumption].
      intros c Hc. destruct (proj1 (any_spec _ _) (Hlow c Hc)) as (e & He & Hroom%Z.leb_le%IZR_le).
      assert (encloses e /\ (bits e <= 56)%Z) as [Hencloses Hbits]
        by (destruct He as [<-|[<-|[]]]; split; auto using coarse_encloses, fine_encloses; easy).
      pose proof (bits_above_sound e (ray c) convex Hencloses Hbits (fun t Ht =>
        conj (proj1 (Hconvex t Ht))
          (proper_sound r Hr (corner_inside Hr c Hc) t (proj2 (Hconvex t Ht))))).
      rewrite opp_IZR in Hroom. unfold at_ray at 1. lra. }
    assert (Hmixed : IZR BIT * target * IZR GRID <=
      sum ms (fun m => P (planes m) + IZR BIT * bits_at P (added (shared m)))).
    { rewrite <- Etotal, IZR_Zsum, <- sum_scale. apply sum_le. intros m Hm.
      apply Rle_trans with (2 := planes_above r m Hr HP (Hproper m Hm)).
      pose proof (Rmult_le_compat_l _ _ _ (IZR_le _ _ (N2Z.is_nonneg (share (fst m)))) (Hms m Hm)).
      rewrite BIT_value. lra. }
    unfold line, convex in Hbound. rewrite sum_plus, sum_scale in Hmixed.
    rewrite (value_minus Hlinear), (value_sum Hlinear), (value_times Hlinear) in Hbound.
    rewrite (collect_adds r Hr HP) in Hbound. unfold bits_at in Hbound, Hmixed.
    rewrite sum_flat_map, sum_nil in Hbound. rewrite GRID_value in *. lra.
  Qed.

  Hypothesis terms_are_above : forall r t, described n r -> inside n r P ->
    yields (terms_for r t) (fun ts => target <= bits_at P ts).

  Theorem cuts_sound hints : forall r, described n r -> inside n r P ->
    check_cuts r hints = true -> IZR BIT * target <= P most.
  Proof.
    induction hints as [tangents|wall above IHabove below IHbelow]; intros r Hr HP;
      cbn [check_cuts].
    - set (found := traverse _ _).
      assert (Hms : yields found (Forall2 (fun _ m => target <= bits_at P (snd m)) tangents)).
      { apply yields_traverse. intros t _. now apply (yields_bind (terms_are_above r t Hr HP)). }
      destruct found as [ms|]; [|easy]. apply mixture_sound; [assumption..|].
      apply Forall_forall. simpl in Hms. induction Hms; now constructor.
    - intros [Habove Hbelow]%andb_prop. pose proof (value_opposite HP wall).
      destruct (Rle_dec 0 (P wall)); [revert Habove; apply IHabove|revert Hbelow; apply IHbelow];
        try (now apply clip_described); apply (inside_clip _ Hr); split; assumption || lra.
  Qed.
End Patch.
