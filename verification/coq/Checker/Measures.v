(** Entropy at any whole order n: Shannon's at 1, and Rényi's at the others. It is then the
    logarithm of a fraction, and so has an exact form. For a given n, each name that ends in [_at]
    computes to one of Definitions.v, so a theorem here serves a written file at every order. *)

From Coq Require Import List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings Proofs.Optimum.
From Mec Require Import Trees.Weights Trees.Lists Orders.Renyi.
From Mec Require Import Checker.Estimates Checker.Signs Checker.Forms Checker.Instances.
Import ListNotations.
Open Scope R_scope.

Definition real_order (n : N) : R := IZR (Z.of_N n).
Definition is_shannon (n : N) : bool := match n with 1%N => true | _ => false end.

Definition H_at (n : N) : list R -> R := if is_shannon n then H else renyi (real_order n).
Definition entropy_at (n : N) : marginals -> tensor -> R :=
  if is_shannon n then entropy else renyi_entropy (real_order n).
Definition OPT_at (n : N) : marginals -> R :=
  if is_shannon n then OPT else renyi_OPT (real_order n).

(** Coq must unfold these first. If it began with the other side, it would compute with reals. *)
Strategy expand [real_order is_shannon H_at entropy_at OPT_at].

Lemma is_shannon_spec n : BoolSpec (n = 1%N) (n <> 1%N) (is_shannon n).
Proof. destruct n as [|[]]; now constructor. Qed.

Lemma real_order_nonneg n : 0 <= real_order n.
Proof. apply IZR_le, N2Z.is_nonneg. Qed.

Lemma entropy_at_cells n ps x : entropy_at n ps x = H_at n (map x (cells ps)).
Proof. unfold entropy_at, H_at. destruct is_shannon; [symmetry; apply sum_map|reflexivity]. Qed.

(** Neither the order of the masses matters, nor the empty ones. *)
Lemma H_at_ext n p q : (forall f, f 0 = 0 -> sum p f = sum q f) -> H_at n p = H_at n q.
Proof.
  intros E. unfold H_at. destruct is_shannon; [exact (E h h_0)|].
  unfold renyi. rewrite E; [reflexivity|apply raised_empty, Rle_refl].
Qed.

(** * The optimum *)

Theorem OPT_at_le_entropy n {ps x} : distributions ps -> coupling ps x ->
  OPT_at n ps <= entropy_at n ps x.
Proof.
  unfold OPT_at, entropy_at. destruct is_shannon; [apply OPT_le_entropy|].
  intros Hps. now apply renyi_OPT_le_entropy; [apply real_order_nonneg|].
Qed.

Theorem OPT_at_a_vertex n {ps} : distributions ps ->
  exists x, coupling ps x /\ independent_rows ps x /\ entropy_at n ps x = OPT_at n ps.
Proof.
  intros Hps. unfold OPT_at, entropy_at. destruct is_shannon.
  - destruct (optimum_is_attained ps Hps) as (x & Hx & E). exists x.
    split; [apply Hx|auto using optimal_has_independent_rows].
  - destruct (renyi_optimum_is_attained _ ps (real_order_nonneg n) Hps) as (x & ? & ? & ? & _).
    eauto.
Qed.

Theorem le_OPT_at n {ps floor} : distributions ps ->
  (forall x, coupling ps x -> independent_rows ps x -> floor <= entropy_at n ps x) ->
  floor <= OPT_at n ps.
Proof. intros (x & Hx & Hrows & <-)%(OPT_at_a_vertex n). auto. Qed.

Theorem optimal_at n {ps x} : distributions ps -> coupling ps x ->
  entropy_at n ps x <= OPT_at n ps ->
  (forall y, coupling ps y -> entropy_at n ps x <= entropy_at n ps y) /\
  entropy_at n ps x = OPT_at n ps.
Proof.
  intros Hps Hx Hle. split; [intros y Hy|now apply Rle_antisym, OPT_at_le_entropy].
  exact (Rle_trans _ _ _ Hle (OPT_at_le_entropy n Hps Hy)).
Qed.

(** * Exact forms *)

Definition power (n : N) (w : Z) : Z := if (0 <? w)%Z then (w ^ Z.of_N n)%Z else 0%Z.

Lemma raised_share n T w :
  raised (share T w) (real_order n) = IZR (power n w) / IZR (Zpos T ^ Z.of_N n).
Proof.
  unfold power, real_order. rewrite <- N_nat_Z, <- INR_IZR_INZ.
  destruct (Z.ltb_spec 0 w) as [Hw%(share_lt T)|Hw%(share_le T)]; rewrite share_zero in Hw.
  - rewrite raised_whole, <- !pow_IZR by assumption. unfold share, Rdiv.
    now rewrite Rpow_mult_distr, pow_inv.
  - rewrite raised_empty; lra.
Qed.

(** The entropy whose sum of powers is [above / below / T ^ n]. *)
Definition of_power_sum (n : N) (T : positive) (above : Z) (below : positive) : form :=
  match above with
  | Zpos a =>
      let log := Form [(1, a); (-1, below); (- Z.of_N n, T)]%Z 1 in
      if (n =? 0)%N then log else scaled (-1) (Z.to_pos (Z.of_N n - 1)) log
  | _ => ratio 0 1
  end.

Lemma denotes_power_sum n T above below : n <> 1%N ->
  denotes (of_power_sum n T above below)
    (log2 (IZR above / IZR (Zpos below) / IZR (Zpos T ^ Z.of_N n)) / (1 - real_order n)).
Proof.
  intros Hn. unfold denotes, of_power_sum.
  assert (Hnone : (above <= 0)%Z -> log2 (share below above / IZR (Zpos T ^ Z.of_N n)) = 0).
  { intros Hle%(share_le below). rewrite share_zero in Hle.
    assert (0 < / IZR (Zpos T ^ Z.of_N n))
      by (apply Rinv_0_lt_compat, IZR_lt, Z.pow_pos_nonneg; lia).
    unfold log2, ln at 1. destruct Rlt_dec; [exfalso; nra|lra]. }
  destruct above as [|a|];
    try (unfold share in Hnone; rewrite denotes_whole, Hnone by easy; lra).
  set (log := Form _ _). set (S := _ / IZR (_ ^ _)).
  assert (Hlog : denotes log (log2 S)).
  { unfold denotes, meaning, log, S. cbn [numerator denominator].
    rewrite !value_cons, value_nil, opp_IZR, <- N_nat_Z, <- pow_IZR, <- INR_IZR_INZ.
    rewrite !log2_div by auto using Rdiv_lt_0_compat, pow_lt, positive_real.
    unfold lg, log2. rewrite ln_pow by apply positive_real. lra. }
  unfold real_order. destruct (N.eqb_spec n 0) as [->|Hpos]; [rewrite Hlog; simpl; field|].
  rewrite (denotes_scaled _ _ Hlog), Z2Pos.id, minus_IZR by lia.
  assert (1 < IZR (Z.of_N n)) by (apply IZR_lt; lia). field. lra.
Qed.

Definition form_at (n : N) (T : positive) (ws : list Z) : form :=
  if is_shannon n then entropy_of T ws else of_power_sum n T (Zsum ws (power n)) 1.

Lemma power_sum_over n T ws : power_sum (real_order n) (over (Zpos T) ws) =
  IZR (Zsum ws (power n)) / IZR (Zpos T ^ Z.of_N n).
Proof.
  unfold power_sum, over, Rdiv at 2. rewrite sum_map, IZR_Zsum, Rmult_comm, <- sum_scale.
  apply sum_ext. intros w _. rewrite Rmult_comm. apply raised_share.
Qed.

Theorem denotes_at n T ws : denotes (form_at n T ws) (H_at n (over (Zpos T) ws)).
Proof.
  unfold form_at, H_at. destruct (is_shannon_spec n) as [|Hn]; [apply denotes_entropy|].
  unfold denotes, renyi. fold (power_sum (real_order n) (over (Zpos T) ws)).
  rewrite power_sum_over, denotes_power_sum by assumption. do 3 f_equal. lra.
Qed.

(** * Couplings *)

Definition entropy_form_at (n : N) (T : positive) (x : listing) : form := form_at n T (map snd x).

Theorem entropy_at_sound n {T rows x} : check_coupling T rows x = true ->
  denotes (entropy_form_at n T x) (entropy_at n (marginals_of T rows) (tensor_in T x)).
Proof.
  intros Hx. unfold denotes, entropy_form_at, tensor_in. rewrite denotes_at, entropy_at_cells.
  apply H_at_ext. intros f Hf. rewrite (sum_map (tensor_of _)).
  rewrite (sum_tensor_of _ _ f Hf (atoms_distinct Hx)) by apply (atoms_inside Hx).
  unfold over, atoms_in. rewrite !sum_map. apply sum_ext. now intros [c w].
Qed.

(** A coupling that meets a bound is optimal. *)
Theorem meets_bound_at n {T rows x f bound} :
  check_coupling T rows x = true -> denotes f bound -> bound <= OPT_at n (marginals_of T rows) ->
  at_most (entropy_form_at n T x) f = true ->
  let ps := marginals_of T rows in
  (forall y, coupling ps y -> entropy_at n ps (tensor_in T x) <= entropy_at n ps y) /\
  entropy_at n ps (tensor_in T x) = OPT_at n ps.
Proof.
  intros Hx Hf Hbound Hmeets%(at_most_sound (entropy_at_sound n Hx) Hf).
  apply (optimal_at n (coupled_distributions Hx) (coupling_sound Hx)).
  exact (Rle_trans _ _ _ Hmeets Hbound).
Qed.
