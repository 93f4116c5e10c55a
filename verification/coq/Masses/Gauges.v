(** Whole numbers below h, for masses in units of 2^-40: a rough gauge and a sharp one. *)

From Coq Require Import Lia Lra Reals.
From Mec Require Import Definitions Proofs.Logarithms Trees.Bits Checker.Estimates Masses.Memos.
Open Scope Z_scope.

Notation UNIT := 1099511627776%Z (only parsing).

(** A price is in units of 1 / (scale * UNIT) bits. *)
Record gauge := Gauge { scale : Z; price : Z -> Z }.

Definition underprices (g : gauge) : Prop :=
  0 < scale g /\
  forall x, 0 <= x -> (IZR (price g x) <= IZR (scale g) * IZR UNIT * cost (IZR UNIT) (IZR x))%R.

Lemma cost_in_units x : 0 < x -> (IZR UNIT * cost (IZR UNIT) (IZR x) = IZR x * (40 - lg x))%R.
Proof.
  intros Hx%IZR_lt. unfold cost, h. rewrite log2_div by lra.
  rewrite <- (lg_power 40) by easy. change (2 ^ 40) with UNIT. unfold lg. field.
Qed.

(** * Sharp: a logarithm for each mass *)

Definition sharp : gauge := Gauge (2 ^ 56) (fun x => x * (40 * 2 ^ 56 - upper fine x)).

Lemma fine_above x : 0 < x -> (IZR (2 ^ 56) * lg x <= IZR (upper fine x))%R.
Proof. apply fine_encloses. Qed.

Lemma sharp_underprices : underprices sharp.
Proof.
  split; [easy|]. cbn [sharp scale price]. intros x [Hx| <-]%Z.lt_eq_cases.
  - rewrite Rmult_assoc, cost_in_units, mult_IZR, minus_IZR, mult_IZR by assumption.
    pose proof (fine_above x Hx). apply IZR_lt in Hx. nra.
  - rewrite cost_0, Z.mul_0_l. lra.
Qed.

(** * Rough: the chord of h between the mass's first nine bits and the next such number *)

(** In units of 2^-12 bits. *)
Definition knot (k : Z) : Z := - k * upper fine k / 2 ^ 44.

Lemma knot_below k : 0 < k -> (IZR (knot k) <= 4096 * h (IZR k))%R.
Proof.
  intros Hk. pose proof (fine_above k Hk) as Habove.
  pose proof (Z.mul_div_le (- k * upper fine k) (2 ^ 44) eq_refl) as Hround.
  fold (knot k) in Hround. apply IZR_le in Hround. rewrite !mult_IZR, opp_IZR in Hround.
  change (2 ^ 44) with 17592186044416 in Hround. change (2 ^ 56) with 72057594037927936 in Habove.
  apply IZR_lt in Hk. unfold h. fold (lg k). nra.
Qed.

(** Its value at 0, and its slope. *)
Definition chord (k : positive) : Z * Z :=
  let first := knot (Zpos k) in
  let rise := knot (Zpos k + 1) - first in
  (first - rise * Zpos k, rise).

Lemma h_above_chord a y : (0 < a -> a <= y <= a + 1 ->
  h a + (h (a + 1) - h a) * (y - a) <= h y)%R.
Proof.
  intros Ha Hy. pose proof (h_le_tangent a y) as Hleft.
  pose proof (h_le_tangent (a + 1) y) as Hright.
  assert (0 <= (a + 1 - y) * (- a * log2 y + (y - a) / ln 2 - h a))%R by (apply Rmult_le_pos; lra).
  assert (0 <= (y - a) * (- (a + 1) * log2 y + (y - (a + 1)) / ln 2 - h (a + 1)))%R
    by (apply Rmult_le_pos; lra).
  change (h y) with (- y * log2 y)%R. lra.
Qed.

Lemma chord_below k y : (IZR (Zpos k) <= y <= IZR (Zpos k) + 1 ->
  IZR (fst (chord k)) + IZR (snd (chord k)) * y <= 4096 * h y)%R.
Proof.
  intros Hy. pose proof (h_above_chord _ y (IZR_lt 0 (Zpos k) eq_refl) Hy).
  pose proof (knot_below (Zpos k) eq_refl). pose proof (knot_below (Zpos k + 1) eq_refl) as Hnext.
  rewrite plus_IZR in Hnext. cbn [chord fst snd]. rewrite minus_IZR, mult_IZR, minus_IZR. nra.
Qed.

Definition chords : positive -> Z * Z := memo_positive 9 chord.

(** The errors of all the pieces of 1 add up to less than 2^-18 bits. *)
Definition rough : gauge :=
  Gauge 4096 (fun x =>
    if x =? 0 then 0 else
    let s := excess 8 x in
    let (base, rise) := chords (Z.to_pos (Z.shiftr x s)) in
    Z.shiftl base s + (rise + 4096 * (40 - s)) * x).

Lemma rough_underprices : underprices rough.
Proof.
  split; [easy|]. cbn [rough scale price]. intros x Hx.
  destruct (Z.eqb_spec x 0) as [->|Hnonzero]; [rewrite cost_0; lra|].
  destruct (rounded_down 8 x) as [Hk _]; [lia|]. pose proof (excess_nonneg 8 x) as Hs.
  set (s := excess 8 x) in *. rewrite Z.shiftr_div_pow2 in * by assumption.
  pose proof (Z.mul_div_le x _ (power_pos s Hs)) as Hlow%IZR_le.
  pose proof (Z.mul_succ_div_gt x _ (power_pos s Hs)) as Hhigh%IZR_lt.
  rewrite mult_IZR in Hlow, Hhigh. rewrite succ_IZR in Hhigh.
  pose proof (real_power_pos s Hs) as Hstep.
  set (y := (IZR x / IZR (2 ^ s))%R).
  assert (Ex : IZR x = (IZR (2 ^ s) * y)%R) by (unfold y; field; lra).
  pose proof (chord_below (Z.to_pos (x / 2 ^ s)) y) as Hchord.
  rewrite Z2Pos.id in Hchord by assumption. apply IZR_lt in Hk.
  assert (Hy : (IZR (x / 2 ^ s) <= y <= IZR (x / 2 ^ s) + 1)%R)
    by (split; apply (Rmult_le_reg_l (IZR (2 ^ s))); lra).
  unfold chords. rewrite memo_positive_eq. destruct chord as [base rise].
  apply Hchord in Hy as Hline. apply (Rmult_le_compat_l (IZR (2 ^ s))) in Hline; [|lra].
  rewrite Rmult_assoc, cost_in_units, plus_IZR, IZR_shiftl by lia.
  rewrite mult_IZR, plus_IZR, mult_IZR, minus_IZR. unfold lg. rewrite Ex, log2_mult by lra.
  fold (lg (2 ^ s)). rewrite lg_power by assumption. unfold h, fst, snd in Hline. lra.
Qed.
