(** What the trees ask of the cost of a mass: it is 0 at 0, and strictly concave. Each order of
    entropy has such a curve. Masses are counted in units of 1 / T. *)

From Coq Require Import List Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Weights Trees.Lists.
From Mec Require Proofs.Majorization Orders.Concavity.
Import ListNotations.
Open Scope R_scope.

Class curve := {
  height : R -> R;
  steepness : R -> R;
  height_0 : height 0 = 0;
  strictly_concave :
    forall a q, 0 <= a -> 0 < q -> a <> q -> height a < height q + (a - q) * steepness q
}.

Definition charge {measure : curve} (T a : R) : R := height (a / T).
Definition charges {measure : curve} (T : R) (ms : list R) : R := sum ms (charge T).

Ltac by_charges T := unfold charges in *; by_sums (charge T).

(** For each j, no more is left after j pieces than after j masses. *)
Fixpoint ahead (pieces ms : list R) : Prop :=
  total pieces <= total ms /\ match ms with [] => True | _ :: rest => ahead (tl pieces) rest end.

Lemma ahead_after_each ms : forall pieces, nonnegative pieces -> ahead pieces ms ->
  forall j, total (skipn j pieces) <= total (skipn j ms).
Proof.
  assert (Hskip : forall j l, nonnegative l -> total (skipn j l) <= total l).
  { induction j as [|j IH]; [intros; apply Rle_refl|].
    intros l [|a rest ? ?%IH]; cbn [skipn]; rewrite ?total_cons; lra. }
  induction ms as [|m ms IH]; intros pieces Hpieces [Htotal Hrest] [|j]; try assumption.
  - exact (Rle_trans _ _ _ (Hskip _ _ Hpieces) Htotal).
  - replace (skipn (S j) pieces) with (skipn j (tl pieces)) by now destruct pieces, j.
    apply IH; [destruct Hpieces; simpl; auto|assumption].
Qed.

Section Curve.
  Context {measure : curve}.

  Lemma curve_is_concave : Concavity.concave height steepness.
  Proof.
    split; [exact height_0|]. intros a q Ha Hq. destruct (Req_dec a q) as [->|Hne]; [lra|].
    now apply Rlt_le, strictly_concave.
  Qed.

  Lemma charges_over T ws : sum (over T ws) height = charges (IZR T) (map IZR ws).
  Proof. unfold over, charges. now rewrite !sum_map. Qed.

  Lemma charge_0 T : charge T 0 = 0.
  Proof. unfold charge, Rdiv. now rewrite Rmult_0_l, height_0. Qed.

  Variable T : R.
  Hypothesis T_pos : 0 < T.
  Let slope (q : R) : R := steepness (q / T) / T.

  Lemma charge_below_tangent a q : 0 <= a -> 0 < q -> a <> q ->
    charge T a < charge T q + (a - q) * slope q.
  Proof.
    intros Ha Hq Hne. pose proof (Rinv_0_lt_compat T T_pos).
    eapply Rlt_le_trans; [apply (strictly_concave (a / T) (q / T)); unfold Rdiv; nra|].
    unfold charge, slope. lra.
  Qed.

  Lemma charge_is_concave : Concavity.concave (charge T) slope.
  Proof.
    split; [apply charge_0|]. intros a q Ha Hq. destruct (Req_dec a q) as [->|Hne]; [lra|].
    now apply Rlt_le, charge_below_tangent.
  Qed.

  (** Moving two masses apart, from b and c to a and d, lowers their charge. *)
  Lemma spreading_gains a b c d : 0 <= a -> a < b -> a < c -> a + d = b + c ->
    charge T a + charge T d < charge T b + charge T c.
  Proof.
    assert (Hordered : forall b c, 0 <= a -> a < b <= c -> a + d = b + c ->
      charge T a + charge T d < charge T b + charge T c).
    { clear b c. intros b c Ha Hb E.
      assert (charge T a < charge T b + (a - b) * slope b) by (apply charge_below_tangent; lra).
      assert (charge T d <= charge T c + (d - c) * slope c) by (apply charge_is_concave; lra).
      assert (slope c <= slope b) by (apply (Concavity.tangents_fall charge_is_concave); lra).
      replace (d - c) with (b - a) in * by lra. nra. }
    intros. destruct (Rle_dec b c); [|rewrite (Rplus_comm (charge T b))]; apply Hordered; lra.
  Qed.

  Lemma spreading_loses_nothing a b c d : 0 <= a -> a <= b -> a <= c -> a + d = b + c ->
    charge T a + charge T d <= charge T b + charge T c.
  Proof.
    intros Ha [Hb| <-] Hc E; [destruct Hc as [Hc| <-]|].
    - now apply Rlt_le, spreading_gains.
    - replace d with b; lra.
    - replace d with c; lra.
  Qed.

  (** Pieces that majorize the masses are charged no more. *)
  Lemma ahead_is_charged_less pieces ms : positive_masses ms -> StronglySorted Rge ms ->
    nonnegative pieces -> ahead pieces ms -> total pieces = total ms ->
    charges T pieces <= charges T ms.
  Proof.
    intros Hms%positive_nonnegative Hsorted Hpieces Hahead E.
    apply (Concavity.majorant_sum charge_is_concave); auto using ahead_after_each;
      red; now apply Forall_forall.
  Qed.
End Curve.
