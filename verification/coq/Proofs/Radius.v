(** The radius of a strict local minimum, from a right inverse W of G. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Optimum Proofs.Vertices.
Import ListNotations.
Open Scope R_scope.

(** Only a cell of positive states can hold mass. *)
Definition usable (ps : marginals) (c : cell) : Prop :=
  forall k, (k < length ps)%nat -> 0 < mass ps k (state c k).

Lemma filled_is_usable ps y c : coupling ps y -> In c (cells ps) -> 0 < y c -> usable ps c.
Proof. intros Hy Hc Hpos k Hk. pose proof (cell_le_state ps y c k Hy Hc Hk). lra. Qed.

Lemma h_above_parabola a q : 0 <= a -> 0 < q ->
  q - a - (a - q) * (a - q) / q <= ln 2 * (h a + log2 q * a).
Proof.
  intros Ha Hq. pose proof ln2_pos.
  replace (q - a - _) with (- a * (a / q - 1)) by (field; lra).
  destruct Ha as [Ha| <-]; [|rewrite h_0; lra].
  replace (ln 2 * _) with (- a * (ln 2 * (log2 a - log2 q))) by (unfold h; ring).
  rewrite <- log2_div by assumption.
  replace (ln 2 * _) with (ln (a / q)) by (unfold log2; field; lra).
  pose proof (ln_le_tangent (a / q) (Rdiv_lt_0_compat _ _ Ha Hq)). nra.
Qed.

(** The positive cells of x are [place t], for t below n. Column t of W is [W t], and [C t] bounds
    its sum along any usable cell. *)
Section Radius.
  Variables (ps : marginals) (x : tensor) (n : nat) (place : nat -> cell).
  Variables (W : nat -> nat -> nat -> R) (C : nat -> R) (r : R).

  Let positions := seq 0 n.
  Let u (k i : nat) : R := sum positions (fun t => W t k i * (log2 (x (place t)) + 1)).
  Let log_q (c : cell) : R := total (along ps u c) - 1.
  Let cost (t : nat) : R := C t * C t / x (place t).

  Hypotheses (Hps : distributions ps) (Hx : coupling ps x) (Hrows : independent_rows ps x).
  Hypothesis Hplace : forall t, In t positions -> In (place t) (cells ps) /\ 0 < x (place t).
  Hypothesis Hcover : forall c, x c <> 0 -> exists t, In t positions /\ c = place t.
  Hypothesis Hinverse : forall s t, In s positions -> In t positions ->
    total (along ps (W t) (place s)) = if s =? t then 1 else 0.
  Hypothesis Hcolumn : forall t c, usable ps c -> Rabs (total (along ps (W t) c)) <= C t.
  Hypothesis Hbelow_q : forall c, usable ps c -> log2 r < log_q c.
  Hypothesis Hbelow_limit : r * sum positions cost < 1.

  Lemma q_on_support c : x c <> 0 -> log_q c = log2 (x c).
  Proof.
    intros (s & Hs & ->)%Hcover. unfold log_q. rewrite total_along. unfold u. rewrite sum_swap.
    rewrite (sum_ext _ _ (fun t => (log2 (x (place t)) + 1) * if s =? t then 1 else 0)).
    - rewrite (sum_single _ _ s), Nat.eqb_refl; [lra|apply seq_NoDup|assumption|].
      intros t _ Hother. destruct (Nat.eqb_spec s t); [congruence|lra].
    - intros t Ht. rewrite <- Hinverse, total_along, <- sum_scale by assumption.
      apply sum_ext. intros. lra.
  Qed.

  Variable y : tensor.
  Hypothesis Hy : coupling ps y.

  Let opened (c : cell) : R := if Req_EM_T (x c) 0 then y c else 0.
  Let moved : R := sum (cells ps) opened.
  Let spread (c : cell) : R := if Req_EM_T (x c) 0 then 0 else (y c - x c) * (y c - x c) / x c.
  Let gain (c : cell) : R := h (y c) + log_q c * y c.

  Lemma opened_is_mass c : In c (cells ps) -> 0 <= opened c.
  Proof. intros Hc. unfold opened. destruct Req_EM_T; [now apply Hy|lra]. Qed.

  Lemma totals_agree : sum (cells ps) y = sum (cells ps) x.
  Proof. now rewrite !(coupling_total 1 ps). Qed.

  Lemma moved_le_distance : moved <= distance ps x y.
  Proof.
    assert (Hle : sum (cells ps) (fun c => 2 * opened c + (x c - y c)) <=
      sum (cells ps) (fun c => Rabs (x c - y c))).
    { apply sum_le. intros c _. unfold opened. destruct Req_EM_T; split_Rabs; lra. }
    rewrite sum_plus, sum_scale, sum_minus, totals_agree in Hle. unfold distance, moved. lra.
  Qed.

  Lemma total_gain : sum (cells ps) gain = entropy ps y - entropy ps x.
  Proof.
    assert (Hmean : forall z, sum (cells ps) (fun c => log_q c * z c) =
      sum (cells ps) (fun c => total (along ps u c) * z c) - sum (cells ps) z).
    { intros z. rewrite <- sum_minus. apply sum_ext. intros. unfold log_q. lra. }
    assert (Hown : sum (cells ps) (fun c => h (x c) + log_q c * x c) = 0).
    { apply sum_zero. intros c _. unfold h.
      destruct (Req_dec (x c) 0) as [->| ->%q_on_support]; lra. }
    unfold gain, entropy. rewrite sum_plus, Hmean in *.
    rewrite totals_agree, (mean_along ps y x u Hy Hx). lra.
  Qed.

  Lemma change_le_moved t : In t positions -> Rabs (x (place t) - y (place t)) <= C t * moved.
  Proof.
    intros Ht. destruct (Hplace t Ht) as [Hcell Hpos]. set (w c := total (along ps (W t) c)).
    assert (E : x (place t) - y (place t) = sum (cells ps) (fun c => w c * opened c)).
    { rewrite <- (sum_at_cell ps _ (fun c => x c - y c) Hcell).
      apply (Rplus_eq_reg_l (sum (cells ps) (fun c => total (along ps (W t) c) * y c))).
      rewrite (mean_along ps y x (W t) Hy Hx) at 2. rewrite <- !sum_plus.
      apply sum_ext. intros c _. unfold opened, w. destruct list_eq_dec as [<-|Hother].
      - rewrite Hinverse, Nat.eqb_refl by assumption. destruct Req_EM_T; lra.
      - destruct Req_EM_T as [->|(s & Hs & ->)%Hcover]; [lra|]. rewrite Hinverse by assumption.
        destruct (Nat.eqb_spec s t); [congruence|lra]. }
    unfold moved. rewrite E, <- sum_scale. eapply Rle_trans; [apply Rabs_sum|]. apply sum_le.
    intros c Hc. rewrite Rabs_mult, (Rabs_pos_eq (opened c)) by now apply opened_is_mass.
    destruct (opened_is_mass c Hc) as [Hopen| <-]; [|lra].
    apply Rmult_le_compat_r; [lra|]. apply Hcolumn, (filled_is_usable ps y c Hy Hc).
    unfold opened in Hopen. destruct Req_EM_T; lra.
  Qed.

  Lemma total_spread : sum (cells ps) spread <= moved * moved * sum positions cost.
  Proof.
    set (part c t := if list_eq_dec Nat.eq_dec (place t) c then moved * moved * cost t else 0).
    assert (Hpart : forall c t, In t positions -> 0 <= part c t).
    { intros c t [_ Hpos%Rinv_0_lt_compat]%Hplace. unfold part. destruct list_eq_dec; [|lra].
      apply Rmult_le_pos; [|apply Rmult_le_pos; [|lra]]; apply Rle_0_sqr. }
    apply Rle_trans with (sum (cells ps) (fun c => sum positions (part c))).
    - apply sum_le. intros c _. unfold spread.
      destruct Req_EM_T as [|(t & Ht & ->)%Hcover]; [apply sum_nonneg, Hpart|].
      eapply Rle_trans; [|apply (term_le_sum _ _ t (Hpart _) Ht)].
      unfold part, cost, Rdiv. destruct list_eq_dec; [|easy]. rewrite <- Rmult_assoc.
      apply Rmult_le_compat_r; [now apply Rlt_le, Rinv_0_lt_compat, Hplace|].
      generalize (change_le_moved t Ht). generalize (x (place t)) (y (place t)) (C t) moved.
      clear. intros a b c m Hle.
      replace (m * m * (c * c)) with (c * m * (c * m)) by ring.
      revert Hle. generalize (c * m). intros. split_Rabs; nra.
    - right. rewrite sum_swap, <- sum_scale. apply sum_ext. intros t [Hcell _]%Hplace.
      exact (sum_at_cell ps _ (fun _ => moved * moved * cost t) Hcell).
  Qed.

  Lemma opened_cell_gains c : moved <= r -> In c (cells ps) -> x c = 0 -> 0 < y c -> 0 < gain c.
  Proof.
    intros Hnear Hc Hempty Hpos. pose proof (term_le_sum _ opened c opened_is_mass Hc) as Hle.
    fold moved in Hle. unfold opened in Hle. destruct Req_EM_T; [|easy].
    pose proof (Hbelow_q c (filled_is_usable ps y c Hy Hc Hpos)).
    assert (log2 (y c) <= log2 r) by (apply log2_le; lra).
    replace (gain c) with (y c * (log_q c - log2 (y c))) by (unfold gain, h; ring).
    apply Rmult_lt_0_compat; lra.
  Qed.

  Theorem entropy_rises_within_radius : 0 < distance ps x y <= r -> entropy ps x < entropy ps y.
  Proof.
    intros [Hfar Hnear]. pose proof ln2_pos as Hln.
    assert (Hmoved : 0 <= moved <= r).
    { pose proof moved_le_distance. split; [apply sum_nonneg, opened_is_mass|lra]. }
    assert (Hcells : sum (cells ps) (fun c => opened c + (x c - y c) - spread c) <
      sum (cells ps) (fun c => ln 2 * gain c)).
    { assert (Hopen : forall c, In c (cells ps) -> x c = 0 -> 0 < y c -> 0 < ln 2 * gain c).
      { intros. now apply Rmult_lt_0_compat, opened_cell_gains. }
      destruct (other_coupling_opens_a_cell ps x Hx Hrows y Hy Hfar) as (d & Hd & Hfilled).
      apply sum_lt with d; [|assumption|].
      - intros c Hc. unfold opened, spread. destruct (Req_EM_T (x c) 0) as [Hempty|Hin].
        + destruct (proj1 Hy c Hc) as [Hpos|Hzero]; [specialize (Hopen c Hc Hempty Hpos); lra|].
          unfold gain. rewrite <- Hzero, h_0. lra.
        + pose proof (proj1 Hx c Hc). unfold gain. rewrite q_on_support, Rplus_0_l by assumption.
          apply h_above_parabola; [now apply Hy|lra].
      - unfold opened, spread. destruct Req_EM_T as [Hempty|]; [|easy].
        destruct (proj1 Hy d Hd) as [Hpos|]; [specialize (Hopen d Hd Hempty Hpos)|]; lra. }
    rewrite sum_minus, sum_plus, sum_minus, totals_agree, sum_scale, total_gain in Hcells.
    fold moved in Hcells. pose proof total_spread as Hspread.
    assert (Hsmall : moved * sum positions cost <= 1).
    { revert Hmoved Hbelow_limit. generalize moved (sum positions cost). clear.
      intros m K. destruct (Rle_dec 0 K); nra. }
    apply (Rmult_le_compat_l moved) in Hsmall; [|easy]. apply (Rmult_lt_reg_l (ln 2)); lra.
  Qed.
End Radius.
