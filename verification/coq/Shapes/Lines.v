(** Lines with whole coefficients, above h everywhere or below it on a range. *)

From Coq Require Import Lia Lra Reals.
From Mec Require Import Definitions Proofs.Logarithms Checker.Estimates.
Open Scope R_scope.

(** Masses are in units of 1 / GRID, and logarithms in units of 1 / BIT. *)
Definition GRID : Z := 2 ^ 30.
Definition BIT : Z := 2 ^ 56.

(** BIT / ln 2, rounded down. *)
Definition NAT : Z := 103957133576908769.

Lemma GRID_value : IZR GRID = 1073741824.
Proof. reflexivity. Qed.

Lemma BIT_value : IZR BIT = 72057594037927936.
Proof. reflexivity. Qed.

Lemma log2_of_successor n : 0 < n ->
  n * (log2 (n + 1) - log2 n) <= / ln 2 <= (n + 1) * (log2 (n + 1) - log2 n).
Proof.
  intros Hn. pose proof (h_le_tangent n (n + 1)). pose proof (h_le_tangent (n + 1) n).
  unfold h, Rdiv in *. lra.
Qed.

Lemma NAT_encloses : IZR NAT <= IZR BIT / ln 2 <= IZR NAT + 1.
Proof.
  pose proof (squaring_encloses 130 128 (2 ^ 64 + 1) eq_refl) as Hlog.
  pose proof (log2_of_successor (IZR (2 ^ 64)) (real_power_pos 64 ltac:(easy))) as Hstep.
  rewrite <- plus_IZR in Hstep. fold (lg (2 ^ 64)) (lg (2 ^ 64 + 1)) in Hstep.
  rewrite lg_power in Hstep by easy. revert Hlog Hstep. generalize (lg (2 ^ 64 + 1)). intros x.
  set (low := below _ _ _). set (high := above _ _ _). set (unit := (2 ^ Z.of_nat 128)%Z).
  set (next := (2 ^ 64 + 1)%Z). set (n := (2 ^ 64)%Z). vm_compute in low, high, unit, next, n.
  subst low high unit next n. rewrite BIT_value. unfold NAT. lra.
Qed.

(** * Logarithms *)

(** The Python checker's estimate, which may be 1e-11 too high. The multipliers were tested on
    lines with its slopes, so it is followed here. Nothing is assumed of it. *)
Definition log_as_in_python (n : Z) : Z :=
  let shift := (Z.log2 n - 11)%Z in
  if (shift <=? 0)%Z then 0%Z else
  let a := Z.shiftl (Z.shiftr n shift + 1) shift in
  (upper fine a - 2 * (a - n) * NAT / (a + n))%Z.

(** At least BIT * log2 (n / GRID). *)
Definition log_above (n : Z) : Z := (Z.max (upper fine n) (log_as_in_python n) - 30 * BIT)%Z.

Lemma log_above_sound n : (0 < n)%Z -> IZR BIT * log2 (IZR n / IZR GRID) <= IZR (log_above n).
Proof.
  intros Hn. destruct (proj2 fine_encloses n Hn) as [_ Hupper].
  pose proof (IZR_le _ _ (Z.le_max_l (upper fine n) (log_as_in_python n))).
  rewrite log2_div by now apply IZR_lt. rewrite (lg_power 30 ltac:(easy) : log2 (IZR GRID) = 30).
  unfold log_above. rewrite minus_IZR, mult_IZR. change (2 ^ bits fine)%Z with BIT in Hupper.
  unfold lg in Hupper. lra.
Qed.

(** * Lines, in units of 1 / (BIT * GRID) bits *)

Record line := Line { height : Z; slope : Z }.

Definition along_line (l : line) (a : R) : R := IZR (height l) + IZR GRID * IZR (slope l) * a.
Definition fine_h (a : R) : R := IZR BIT * IZR GRID * h a.

(** It touches at GRID / inverse. *)
Definition tangent (inverse : positive) : line :=
  Line (Z.succ (GRID * GRID * (NAT + 1) / Zpos inverse)) (log_above (Zpos inverse) - NAT).

Theorem tangent_above inverse a : 0 <= a -> fine_h a <= along_line (tangent inverse) a.
Proof.
  intros Ha. set (n := IZR (Zpos inverse)). assert (Hn : 0 < n) by now apply IZR_lt.
  assert (Hgrid : 0 < IZR GRID) by now apply IZR_lt. set (q := IZR GRID / n).
  assert (Hq : 0 < q) by now apply Rdiv_lt_0_compat. pose proof NAT_encloses as Hnat.
  pose proof (h_le_tangent a q Ha Hq) as Htangent.
  assert (Hslope : - IZR BIT * log2 q <= IZR (log_above (Zpos inverse))).
  { generalize (log_above_sound (Zpos inverse) eq_refl). unfold q. rewrite !log2_div by easy.
    fold n. lra. }
  assert (Hheight : IZR GRID * (IZR NAT + 1) * q <= IZR (height (tangent inverse))).
  { pose proof (Z.mul_succ_div_gt (GRID * GRID * (NAT + 1)) (Zpos inverse) eq_refl)
      as Hround%IZR_lt.
    rewrite !mult_IZR, plus_IZR in Hround. apply (Rmult_le_reg_l n _ _ Hn), Rlt_le.
    eapply Rle_lt_trans; [right|exact Hround]. unfold q. field. lra. }
  unfold fine_h, along_line. change (slope _) with (log_above (Zpos inverse) - NAT)%Z.
  rewrite minus_IZR. rewrite GRID_value, BIT_value in *. unfold Rdiv in Hnat, Htangent.
  assert (0 <= q * (IZR NAT + 1 - 72057594037927936 * / ln 2)) by (apply Rmult_le_pos; lra).
  assert (0 <= a * (72057594037927936 * / ln 2 - IZR NAT)) by (apply Rmult_le_pos; lra).
  apply (Rmult_le_compat_l a _ _ Ha) in Hslope. lra.
Qed.

Definition h_below (n : Z) : Z := (- n * log_above n)%Z.

Lemma h_below_sound n : (0 <= n)%Z -> IZR (h_below n) <= fine_h (IZR n / IZR GRID).
Proof.
  intros [Hn| <-]%Z.le_lteq; unfold h_below, fine_h, h; rewrite mult_IZR, opp_IZR; [|lra].
  pose proof (log_above_sound n Hn). apply IZR_lt in Hn. rewrite GRID_value, BIT_value in *. nra.
Qed.

Definition chord (low high : Z) : line :=
  let at_low := h_below low in
  let at_high := h_below high in
  let s := ((at_high - at_low) / (high - low))%Z in
  Line (Z.min (at_low - low * s) (at_high - high * s)) s.

(** A line that is below h at both ends is below the tangent at a there, and so at a too. *)
Lemma below_between c s low high a : 0 <= low <= a -> a <= high ->
  c + s * low <= h low -> c + s * high <= h high -> c + s * a <= h a.
Proof.
  intros [Hlow [Ha| <-]] Hhigh Hleft Hright; [|assumption].
  pose proof (h_le_tangent low a Hlow ltac:(lra)).
  pose proof (h_le_tangent high a ltac:(lra) ltac:(lra)). unfold h at 1. unfold Rdiv in *.
  set (gap := - log2 a - / ln 2 - s). destruct (Rle_dec 0 gap).
  - assert (0 <= gap * (a - low)) by nra. unfold gap in *. lra.
  - assert (0 <= gap * (a - high)) by nra. unfold gap in *. lra.
Qed.

Theorem chord_below low high a : (0 <= low)%Z -> IZR low <= IZR GRID * a <= IZR high ->
  along_line (chord low high) a <= fine_h a.
Proof.
  intros Hlow Ha. pose proof (h_below_sound low Hlow) as Hleft. apply IZR_le in Hlow.
  pose proof (h_below_sound high ltac:(apply le_IZR; lra)) as Hright.
  set (l := chord low high).
  assert (Hends : (height l <= h_below low - low * slope l /\
                   height l <= h_below high - high * slope l)%Z)
    by (split; [apply Z.le_min_l|apply Z.le_min_r]).
  clearbody l. destruct Hends as [Hfirst%IZR_le Hlast%IZR_le]. rewrite minus_IZR, mult_IZR in *.
  pose proof (below_between (IZR (height l) / IZR BIT / IZR GRID) (IZR (slope l) / IZR BIT)
    (IZR low / IZR GRID) (IZR high / IZR GRID) a) as Hbetween.
  unfold along_line, fine_h in *. rewrite GRID_value, BIT_value in *. lra.
Qed.
