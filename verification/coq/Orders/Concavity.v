(** Sums of a concave function that is 0 at 0. Merging masses, or making them less even, lowers
    such a sum, and over the couplings it is least at a vertex. *)

From Coq Require Import Classical List Lra Reals Sorted Wf_nat.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Optimum Proofs.Majorization.
Import ListNotations.
Open Scope R_scope.

Record concave (f slope : R -> R) : Prop := {
  nothing_is_free : f 0 = 0;
  below_tangent : forall a q, 0 <= a -> 0 < q -> f a <= f q + (a - q) * slope q
}.

Lemma h_concave : concave h slope.
Proof. split; [exact h_0|exact h_le_linear]. Qed.

(** A value that depends only on which cells are empty takes finitely many values. *)
Lemma least_by_pattern (value : tensor -> R) (l : list cell) : forall P : tensor -> Prop,
  (forall x y, P x -> P y -> (forall c, In c l -> x c = 0 -> y c = 0) -> value x = value y) ->
  (exists x, P x) -> exists x, P x /\ forall y, P y -> value x <= value y.
Proof.
  induction l as [|c l IH]; intros P Hsame [z Hz].
  { exists z. split; [assumption|]. intros y Hy. right. now apply Hsame. }
  set (empty x := P x /\ x c = 0). set (filled x := P x /\ x c <> 0).
  assert (Hcases : forall y, P y -> empty y \/ filled y)
    by (intros y Hy; destruct (Req_dec (y c) 0); [left|right]; now split).
  assert (Hbest : forall Q, Q = empty \/ Q = filled ->
    exists x, P x /\ forall y, Q y -> value x <= value y).
  { intros Q HQ. destruct (classic (exists x, Q x)) as [Hsome|Hnone].
    - destruct (IH Q) as (x & Hx & Hleast); [|assumption|].
      + intros x y Hx Hy Hl. destruct HQ; subst Q; apply Hsame; try apply Hx; try apply Hy;
          intros d [<-|Hd] E; auto; [apply Hy|now destruct Hx].
      + exists x. split; [destruct HQ; subst Q; apply Hx|assumption].
    - exists z. split; [assumption|]. intros y Hy. destruct Hnone. now exists y. }
  destruct (Hbest empty) as (x & Hx & Hempty); [now left|].
  destruct (Hbest filled) as (x' & Hx' & Hfilled); [now right|].
  destruct (Rle_lt_dec (value x) (value x')); [exists x|exists x']; (split; [assumption|]);
    intros y [?%Hempty|?%Hfilled]%Hcases; lra.
Qed.

Section Concave.
  Context {f s : R -> R}.
  Hypothesis Hf : concave f s.
  Let f_0 := nothing_is_free f s Hf.
  Let tangent := below_tangent f s Hf.

  Lemma tangents_fall a b : 0 < a <= b -> s b <= s a.
  Proof.
    intros [Ha [Hab| ->]]; [|apply Rle_refl].
    pose proof (tangent a b ltac:(lra) ltac:(lra)). pose proof (tangent b a ltac:(lra) Ha). nra.
  Qed.

  Lemma above_chord a b : 0 <= a <= b -> a * f b <= b * f a.
  Proof.
    intros [[Ha| <-] Hab]; [|rewrite f_0; lra].
    pose proof (tangent 0 a (Rle_refl 0) Ha) as Hleft. rewrite f_0 in Hleft.
    pose proof (tangent b a ltac:(lra) Ha). nra.
  Qed.

  Lemma concave_subadditive a b : 0 <= a -> 0 <= b -> f (a + b) <= f a + f b.
  Proof.
    intros [Ha| <-] Hb; [|rewrite f_0, !Rplus_0_l; apply Rle_refl].
    pose proof (above_chord a (a + b) ltac:(lra)). pose proof (above_chord b (a + b) ltac:(lra)).
    apply (Rmult_le_reg_l (a + b)); lra.
  Qed.

  (** * Majorization *)

  Lemma massless_sum l : nonneg l -> total l <= 0 -> sum l f = 0 /\ total l = 0.
  Proof.
    intros Hl Htotal. split; [|now apply Rle_antisym, total_nonneg].
    apply sum_zero. intros a Ha. rewrite <- f_0. f_equal. apply Rle_antisym; [|now apply Hl].
    exact (Rle_trans _ _ _ (term_le_sum l (fun a => a) a Hl Ha) Htotal).
  Qed.

  (** Each entry of m lies below the tangent at that entry of z, and the slopes rise along z. *)
  Lemma lighter_tails_sum z : StronglySorted Rge z -> nonneg z ->
    forall m q, nonneg m -> (forall j, total (skipn j m) <= total (skipn j z)) ->
      Forall (Rge q) z -> sum m f + (total z - total m) * s q <= sum z f.
  Proof.
    induction 1 as [|b z _ IH Hlargest]; intros Hz m q Hm Htails Hq;
      pose proof (Htails 0%nat) as Hwhole; cbn [skipn] in Hwhole.
    { destruct (massless_sum m Hm Hwhole) as [-> ->]. cbn. lra. }
    destruct (nonneg_cons _ _ Hz) as [[Hb| <-] Hrest].
    - apply Forall_inv, Rge_le in Hq. pose proof (tangents_fall b q (conj Hb Hq)).
      enough (sum m f + (total (b :: z) - total m) * s b <= sum (b :: z) f) by nra.
      assert (Hnext : forall j, total (skipn j (tl m)) <= total (skipn j z)).
      { intros j. specialize (Htails (S j)). now destruct m; [destruct j|]. }
      destruct m as [|a m]; [|apply nonneg_cons in Hm as [Ha Hm]];
        specialize (IH Hrest _ b Hm Hnext Hlargest); rewrite !total_cons, !sum_cons.
      + pose proof (tangent 0 b (Rle_refl 0) Hb). pose proof f_0. lra.
      + pose proof (tangent a b Ha Hb). lra.
    - assert (Hnone : total (0 :: z) <= 0).
      { rewrite total_cons, Rplus_0_l, <- (sum_zero z (fun _ => 0)) by easy.
        apply sum_le. rewrite Forall_forall in Hlargest. auto using Rge_le. }
      destruct (massless_sum m Hm (Rle_trans _ _ _ Hwhole Hnone)) as [-> ->].
      destruct (massless_sum _ Hz Hnone) as [-> ->]. lra.
  Qed.

  Theorem majorant_sum m z : StronglySorted Rge z -> nonneg z -> nonneg m -> total m = total z ->
    (forall j, total (skipn j m) <= total (skipn j z)) -> sum m f <= sum z f.
  Proof.
    intros Hsorted Hz Hm Htotal Htails.
    assert (Htop : Forall (Rge (maximum z)) z)
      by (apply Forall_forall; auto using Rle_ge, maximum_ge).
    pose proof (lighter_tails_sum z Hsorted Hz m _ Hm Htails Htop) as Hle.
    rewrite Htotal in Hle. lra.
  Qed.

  (** * Vertices *)

  Variable ps : marginals.
  Hypothesis Hps : distributions ps.
  Let cost (x : tensor) : R := sum (cells ps) (fun c => f (x c)).

  Lemma level_or_downhill x : ~ independent_rows ps x ->
    exists y, dependence ps x y /\ sum (cells ps) (fun c => y c * s (x c)) <= 0.
  Proof.
    intros (y & Hy & _)%downhill_dependence. set (rate := sum (cells ps) (fun c => y c * s (x c))).
    destruct (Rle_lt_dec rate 0); [now exists y|]. exists (move y (-2) y). split.
    - destruct Hy as (Hinside & Hnull & c & Hc & Hmoves). repeat split.
      + intros d Hd E. unfold move. rewrite (Hinside d Hd E). lra.
      + intros k i Hk. rewrite marginal_move, (Hnull k i Hk). lra.
      + exists c. unfold move. split; [assumption|lra].
    - rewrite (sum_ext _ _ (fun c => -1 * (y c * s (x c)))) by (intros; unfold move; lra).
      rewrite sum_scale. fold rate. lra.
  Qed.

  (** Off a vertex, a cell can be emptied at no cost, and with none filled. *)
  Lemma cell_empties x : coupling ps x -> ~ independent_rows ps x ->
    exists z, coupling ps z /\ cost z <= cost x /\
      (forall c, In c (cells ps) -> x c = 0 -> z c = 0) /\
      exists c, In c (cells ps) /\ x c <> 0 /\ z c = 0.
  Proof.
    intros [Hx Hmass] (y & Hy & Hrate)%level_or_downhill.
    destruct (first_to_empty _ x y Hx (dependence_has_negative ps x y (proj1 Hps) Hy))
      as (t & c & Hc & Hfalls & Hempty & Hpos).
    destruct Hy as (Hinside & Hnull & _).
    assert (Ht : 0 <= t) by (specialize (Hx c Hc); unfold move in Hempty; nra).
    specialize (fun d => Hpos t d (conj Ht (Rle_refl t))).
    assert (Hstays : forall d, In d (cells ps) -> x d = 0 -> move x t y d = 0).
    { intros d Hd E. unfold move. rewrite E, (Hinside d Hd E). lra. }
    exists (move x t y). repeat split; try assumption.
    - intros k i Hk. rewrite marginal_move, Hmass, Hnull by assumption. lra.
    - apply Rle_trans with (cost x + t * sum (cells ps) (fun c => y c * s (x c))); [|nra].
      unfold cost. rewrite <- sum_scale, <- sum_plus. apply sum_le. intros d Hd.
      destruct (Hx d Hd) as [Hfilled|E%eq_sym].
      + pose proof (tangent _ _ (Hpos d Hd) Hfilled). unfold move in *. lra.
      + rewrite Hstays, Hinside, E by assumption. lra.
    - exists c. repeat split; try assumption. intros E. rewrite (Hinside c Hc E) in Hfalls. lra.
  Qed.

  Theorem vertex_is_no_worse x : coupling ps x ->
    exists z, coupling ps z /\ independent_rows ps z /\ cost z <= cost x /\
      forall c, In c (cells ps) -> x c = 0 -> z c = 0.
  Proof.
    assert (Hused : forall c, In c (cells ps) -> x c <> 0 -> In c (cells ps)) by easy.
    revert x Hused. generalize (cells ps) at 2. intros used.
    induction used as [used IH] using (induction_ltof1 _ (@length cell)). intros x Hused Hx.
    destruct (classic (independent_rows ps x)) as [Hrows|Hrows].
    { exists x. auto using Rle_refl. }
    destruct (cell_empties x Hx Hrows) as (y & Hy & Hcheaper & Hinside & c & Hc & Hwas & Hempty).
    destruct (IH (remove (list_eq_dec Nat.eq_dec) c used)) with (x := y)
      as (z & Hz & Hvertex & Hle & Hwithin); [apply remove_length_lt; auto| |assumption|].
    - intros d Hd Hfilled. apply in_in_remove; [congruence|auto].
    - exists z. do 2 (split; [assumption|]). split; [lra|auto].
  Qed.

  Theorem least_at_a_vertex : exists x, coupling ps x /\ independent_rows ps x /\
    forall y, coupling ps y -> cost x <= cost y.
  Proof.
    destruct (least_by_pattern cost (cells ps) (fun x => coupling ps x /\ independent_rows ps x))
      as (x & [Hx Hrows] & Hleast).
    - intros x y [Hx Hrows] [Hy _] Hinside. apply sum_ext. intros c Hc.
      now rewrite (vertex_is_alone_on_support ps x y).
    - destruct (coupling_exists ps Hps) as (x & (z & Hz & Hrows & _)%vertex_is_no_worse). eauto.
    - exists x. do 2 (split; [assumption|]).
      intros y (z & Hz & Hvertex & Hle & _)%vertex_is_no_worse.
      exact (Rle_trans _ _ _ (Hleast z (conj Hz Hvertex)) Hle).
  Qed.
End Concave.
