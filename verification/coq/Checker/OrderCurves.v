(** For each whole order, a strictly concave curve that ranks masses as their entropy does. *)

From Coq Require Import List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Trees.Lists Trees.Bits.
From Mec Require Import Trees.Weights Orders.Renyi Checker.Forms Checker.Instances Checker.Measures.
Import ListNotations.
Open Scope R_scope.

(** * Orders 2 and above: the negated power *)

Lemma power_above_tangent k a q : 0 <= a -> 0 < q -> a <> q ->
  q ^ S (S k) + (a - q) * (INR (S (S k)) * q ^ S k) < a ^ S (S k).
Proof.
  intros Ha Hq Hne. assert (Hsquare : 0 < (a - q) * (a - q)) by (apply Rsqr_pos_lt; lra).
  induction k as [|k IH]; [simpl; lra|]. apply Rlt_le, (Rmult_le_compat_l a _ _ Ha) in IH.
  assert (0 < INR (S (S k)) * q ^ S k * ((a - q) * (a - q)))
    by auto using Rmult_lt_0_compat, pow_lt, lt_0_INR with arith.
  rewrite (S_INR (S (S k))). cbn [pow] in *. lra.
Qed.

Definition falling_power (k : nat) : curve.
Proof.
  apply (Build_curve (fun a => - a ^ S (S k)) (fun q => - (INR (S (S k)) * q ^ S k))).
  - simpl. lra.
  - intros a q Ha Hq Hne. pose proof (power_above_tangent k a q Ha Hq Hne). lra.
Defined.

Lemma sum_falling_power k ms : nonnegative ms ->
  sum ms (@height (falling_power k)) = -1 * power_sum (INR (S (S k))) ms.
Proof.
  rewrite Forall_forall. intros Hms. unfold power_sum. rewrite <- sum_scale. apply sum_ext.
  intros a [Ha| <-]%Hms; [rewrite raised_whole|rewrite raised_empty]; simpl; lra.
Qed.

Lemma falling_power_ranks k a b : nonnegative a -> nonnegative b -> 0 < total a ->
  renyi (INR (S (S k))) a < renyi (INR (S (S k))) b ->
  sum a (@height (falling_power k)) < sum b (@height (falling_power k)).
Proof.
  intros Ha Hb Hsome%(power_sum_pos (INR (S (S k)))) Hlt. rewrite !sum_falling_power by assumption.
  assert (1 < INR (S (S k))) by (apply lt_1_INR; lia).
  apply Rnot_le_lt. intros Hle. apply (Rlt_not_le _ _ Hlt), log_of_sum_le;
    fold (power_sum (INR (S (S k))) a) (power_sum (INR (S (S k))) b); nra.
Qed.

(** * Order 0: the number of cells, and a bend that adds less than one cell in all *)

Definition bend (a : R) : R := a / (2 + a).

Lemma bend_below_tangent a q : 0 <= a -> 0 < q -> a <> q ->
  bend a < bend q + (a - q) * (2 / ((2 + q) * (2 + q))).
Proof.
  intros Ha Hq Hne. apply Rminus_gt_0_lt.
  replace (_ - _) with (2 * ((a - q) * (a - q)) / ((2 + q) * (2 + q) * (2 + a)))
    by (unfold bend; field; lra).
  assert (0 < (a - q) * (a - q)) by (apply Rsqr_pos_lt; lra).
  apply Rdiv_lt_0_compat; [|repeat apply Rmult_lt_0_compat]; lra.
Qed.

Lemma bends_are_small ms : nonnegative ms -> 0 <= sum ms bend <= total ms / 2.
Proof.
  induction 1 as [|a ms Ha _ IH]; [simpl; lra|]. rewrite sum_cons, total_cons.
  assert (bend a * (2 + a) = a) by (unfold bend; field; lra). assert (0 <= bend a) by nra. nra.
Qed.

Lemma raised_to_0 a : raised a 0 = if Rlt_dec 0 a then 1 else 0.
Proof. unfold raised. destruct Rlt_dec; [now apply Rpower_O|reflexivity]. Qed.

Definition bent_count : curve.
Proof.
  apply (Build_curve (fun a => raised a 0 + bend a) (fun q => 2 / ((2 + q) * (2 + q)))).
  - rewrite raised_empty; unfold bend; lra.
  - intros a q Ha Hq Hne. pose proof (bend_below_tangent a q Ha Hq Hne).
    rewrite !raised_to_0. repeat destruct Rlt_dec; lra.
Defined.

Lemma count_is_whole ms : exists n, power_sum 0 ms = INR n.
Proof.
  unfold power_sum. induction ms as [|a ms [n IH]]; [now exists 0%nat|].
  rewrite sum_cons, IH, raised_to_0. destruct Rlt_dec; [exists (S n); rewrite S_INR|exists n]; lra.
Qed.

Lemma bent_count_ranks a b : nonnegative a -> nonnegative b -> 0 < total a <= 1 ->
  renyi 0 a < renyi 0 b -> sum a (@height bent_count) < sum b (@height bent_count).
Proof.
  intros Ha%bends_are_small Hb%bends_are_small [Hsome%(power_sum_pos 0) Htotal].
  unfold renyi. cbn [height bent_count]. rewrite !sum_plus. fold (power_sum 0 a) (power_sum 0 b).
  destruct (count_is_whole a) as [m Ea], (count_is_whole b) as [n Eb]. rewrite Ea, Eb in *.
  rewrite Rminus_0_r. intros Hlt.
  enough (Hmore : (S m <= n)%nat) by (apply le_INR in Hmore; rewrite S_INR in Hmore; lra).
  apply Nat.nle_gt. intros Hfewer. enough (log2 (INR n) <= log2 (INR m)) by lra.
  destruct n as [|n]; [|apply log2_le; auto using lt_0_INR, le_INR with arith].
  replace (log2 (INR 0)) with (log2 1).
  - apply log2_le; [lra|]. apply (le_INR 1), (INR_lt 0), Hsome.
  - rewrite log2_1. unfold log2, ln at 1. simpl. destruct Rlt_dec; [exfalso|]; lra.
Qed.

(** * Every whole order *)

Definition curve_at (n : N) : curve :=
  match N.to_nat n with O => bent_count | S O => shannon | S (S k) => falling_power k end.

Theorem curve_ranks n a b : nonnegative a -> nonnegative b -> 0 < total a <= 1 ->
  H_at n a < H_at n b -> sum a (@height (curve_at n)) < sum b (@height (curve_at n)).
Proof.
  intros Ha Hb Htotal. unfold H_at, curve_at, real_order. rewrite <- N_nat_Z, <- INR_IZR_INZ.
  destruct (is_shannon_spec n) as [->|Hn]; [easy|]. destruct (N.to_nat n) as [|[|k]] eqn:E.
  - now apply bent_count_ranks.
  - lia.
  - now apply falling_power_ranks.
Qed.

(** * Comparing sums of powers, in whole numbers

    At a high order, small masses change an entropy by less than any estimate of it can see. *)

Lemma total_power_pos n T : 0 < IZR (Zpos T ^ Z.of_N n).
Proof. apply IZR_lt, Z.pow_pos_nonneg; lia. Qed.

Lemma fewer_powers_are_dearer n T a b : (2 <= n)%N ->
  nonnegative (over (Zpos T) a) -> nonnegative (over (Zpos T) b) ->
  (Zsum b (power n) < Zsum a (power n))%Z ->
  sum (over (Zpos T) a) (@height (curve_at n)) < sum (over (Zpos T) b) (@height (curve_at n)).
Proof.
  intros Hn Ha Hb Hlt%IZR_lt. unfold curve_at. destruct (N.to_nat n) as [|[|k]] eqn:E; try lia.
  rewrite !sum_falling_power, <- E, INR_IZR_INZ, N_nat_Z by assumption. fold (real_order n).
  rewrite !power_sum_over. pose proof (Rinv_0_lt_compat _ (total_power_pos n T)). nra.
Qed.

(** Whether the weights b, over U, have at least the entropy of the weights a, over T. *)
Definition rivals (n : N) (T : positive) (a : list Z) : positive -> list Z -> bool :=
  let sign := (1 - Z.of_N n)%Z in
  let (sum_a, power_T) := (Zsum a (power n), Zpos T ^ Z.of_N n)%Z in
  fun U b =>
    ((0 <? Zsum a (fun w => w)) && (0 <? Zsum b (fun w => w)) &&
     (sign * sum_a * Zpos U ^ Z.of_N n <=? sign * Zsum b (power n) * power_T))%Z%bool.

Lemma rivals_sound n T a U b : rivals n T a U b = true ->
  renyi (real_order n) (over (Zpos T) a) <= renyi (real_order n) (over (Zpos U) b).
Proof.
  intros [[Ha%Z.ltb_lt%(share_lt T) Hb%Z.ltb_lt%(share_lt U)]%andb_prop Hle%Z.leb_le]%andb_prop.
  rewrite share_zero, <- total_over in Ha, Hb. apply renyi_le; [assumption..|].
  apply IZR_le in Hle. rewrite !mult_IZR, minus_IZR in Hle.
  rewrite !sum_power_cost, !power_sum_over.
  pose proof (total_power_pos n T) as HT. pose proof (total_power_pos n U) as HU.
  apply (Rmult_le_reg_r _ _ _ (Rmult_lt_0_compat _ _ HT HU)). unfold real_order.
  eapply Rle_trans; [|eapply Rle_trans; [exact Hle|]]; right; field; lra.
Qed.
