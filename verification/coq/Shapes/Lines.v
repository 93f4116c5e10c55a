(** Lines with whole coefficients, above h everywhere or below it on a range. *)

From Coq Require Import Lia Lra Reals.
From Mec Require Import Definitions Proofs.Logarithms Checker.Estimates Masses.Memos.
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

Lemma ln_above_ratio x : 1 < x -> 2 * (x - 1) <= (x + 1) * ln x.
Proof.
  intros Hx. set (gap := ((id + fct_cte 1) * ln - mult_real_fct 2 id)%F).
  destruct (MVT_cor2 gap (fun s => (1 + 0) * ln s + (s + 1) * / s - 2 * 1) 1 x Hx)
    as (s & Hmean & Hs).
  { intros s Hs. apply derivable_pt_lim_minus; [|apply derivable_pt_lim_scal, derivable_pt_lim_id].
    apply (derivable_pt_lim_mult (id + fct_cte 1)%F); [|apply derivable_pt_lim_ln; lra].
    apply derivable_pt_lim_plus; [apply derivable_pt_lim_id|apply derivable_pt_lim_const]. }
  pose proof (ln_le_tangent (/ s) ltac:(apply Rinv_0_lt_compat; lra)) as Htangent.
  rewrite ln_Rinv in Htangent by lra.
  replace ((s + 1) * / s) with (1 + / s) in Hmean by (field; lra).
  unfold gap, minus_fct, mult_fct, plus_fct, mult_real_fct, fct_cte, id in Hmean.
  rewrite ln_1 in Hmean. nra.
Qed.

Definition log_gain (n a : Z) : Z := (2 * (a - n) * NAT / (a + n))%Z.

Lemma log_gain_sound n a : (0 < n < a)%Z -> IZR (log_gain n a) <= IZR BIT * (lg a - lg n).
Proof.
  intros Hna. pose proof (Z.mul_div_le (2 * (a - n) * NAT) (a + n) ltac:(lia)) as Hround%IZR_le.
  fold (log_gain n a) in Hround. rewrite !mult_IZR, plus_IZR, minus_IZR in Hround.
  destruct Hna as [Hn%IZR_lt Ha%IZR_lt]. unfold lg. rewrite <- log2_div by lra.
  set (x := IZR a / IZR n).
  replace (IZR a) with (x * IZR n) in Ha, Hround by (unfold x; field; lra).
  assert (Hx : 1 < x) by nra. pose proof (ln_above_ratio x Hx) as Hln.
  destruct NAT_encloses as [Hnat _]. assert (0 <= IZR NAT) by now apply IZR_le.
  apply (Rmult_le_reg_l (x + 1)); [lra|].
  apply Rle_trans with (2 * (x - 1) * IZR NAT); [apply (Rmult_le_reg_l _ _ _ Hn); lra|].
  apply Rle_trans with ((x + 1) * ln x * (IZR BIT / ln 2)); [|unfold log2; lra].
  apply Rmult_le_compat; lra.
Qed.

Definition short_log : positive -> Z := memo_positive 13 (fun n => upper fine (Zpos n)).

Lemma short_log_sound n : (0 < n)%Z -> IZR BIT * lg n <= IZR (short_log (Z.to_pos n)).
Proof.
  intros Hn. unfold short_log. rewrite memo_positive_eq, Z2Pos.id by assumption.
  exact (proj2 (proj2 fine_encloses n Hn)).
Qed.

(** From the next number that has only 12 leading bits. It is the Python checker's estimate, which
    may be 1e-11 too high: the multipliers were tested on lines with its slopes. *)
Definition whole_log (n : Z) : Z :=
  let shift := (Z.log2 n - 11)%Z in
  if (shift <=? 0)%Z then short_log (Z.to_pos n) else
  let leading := Z.succ (Z.shiftr n shift) in
  (short_log (Z.to_pos leading) + BIT * shift - log_gain n (Z.shiftl leading shift))%Z.

Lemma whole_log_sound n : (0 < n)%Z -> IZR BIT * lg n <= IZR (whole_log n).
Proof.
  intros Hn. unfold whole_log. generalize (Z.log2 n - 11)%Z. intros shift.
  destruct (Z.leb_spec shift 0) as [_|Hshift%Z.lt_le_incl]; [now apply short_log_sound|].
  set (leading := Z.succ _). pose proof (power_pos shift Hshift) as Hpower.
  assert (Hnext : (n < 2 ^ shift * leading)%Z).
  { unfold leading. rewrite Z.shiftr_div_pow2 by assumption. now apply Z.mul_succ_div_gt. }
  assert (Hleading : (0 < leading)%Z) by nia.
  rewrite Z.mul_comm, <- Z.shiftl_mul_pow2 in Hnext by assumption.
  generalize (log_gain_sound _ _ (conj Hn Hnext)) (short_log_sound _ Hleading).
  rewrite (proj2 (lg_shiftl _ _ Hleading Hshift)), minus_IZR, plus_IZR, mult_IZR. lra.
Qed.

(** At least BIT * log2 (n / GRID). *)
Definition log_above (n : Z) : Z := (whole_log n - 30 * BIT)%Z.

Lemma log_above_sound n : (0 < n)%Z -> IZR BIT * log2 (IZR n / IZR GRID) <= IZR (log_above n).
Proof.
  intros Hn. pose proof (whole_log_sound n Hn) as Hlog. rewrite log2_div by now apply IZR_lt.
  rewrite (lg_power 30 ltac:(easy) : log2 (IZR GRID) = 30).
  unfold log_above. rewrite minus_IZR, mult_IZR. unfold lg in Hlog. lra.
Qed.

(** * Lines, in units of 1 / (BIT * GRID) bits *)

Record line := Line { height : Z; slope : Z }.

Definition along_line (l : line) (a : R) : R := IZR (height l) + IZR GRID * IZR (slope l) * a.
Definition fine_h (a : R) : R := IZR BIT * IZR GRID * h a.

(** It touches at GRID / inverse. *)
Definition tangent (inverse : positive) : line :=
  Line (GRID * Z.succ (GRID * (NAT + 1) / Zpos inverse)) (log_above (Zpos inverse) - NAT).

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
  { pose proof (Z.mul_succ_div_gt (GRID * (NAT + 1)) (Zpos inverse) eq_refl) as Hround%IZR_lt.
    rewrite !mult_IZR, plus_IZR in Hround. unfold tangent, height. rewrite mult_IZR, Rmult_assoc.
    apply Rmult_le_compat_l; [lra|]. apply (Rmult_le_reg_l n _ _ Hn), Rlt_le.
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

(** Many regions share a range. The keys are one more than its ends. *)
Definition chords : positive -> positive -> line :=
  memo_positive 31 (fun low => memo_positive 31 (fun high => chord (Zpos low - 1) (Zpos high - 1))).

Definition kept_chord (low high : Z) : line :=
  match Z.succ low, Z.succ high with
  | Zpos first, Zpos second => chords first second
  | _, _ => chord low high
  end.

Lemma kept_chord_is low high : kept_chord low high = chord low high.
Proof.
  unfold kept_chord, chords. destruct (Z.succ low) eqn:Elow, (Z.succ high) eqn:Ehigh; trivial.
  rewrite !memo_positive_eq. f_equal; lia.
Qed.
