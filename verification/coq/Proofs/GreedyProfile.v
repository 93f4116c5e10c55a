(** On m marginals, Algorithm 1 is within c(m) nats of the profile (Compton, Katz, Qi, Greenewald
    and Kocaoglu, arXiv 2302.11838). A step of mass c leaves at most m - 1 remainders, and only
    they can raise the mass held below a level. Over the levels up to c they cost c(m) c. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Coquelicot Require Import Rcomplements.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Proofs.GreedyRuns Proofs.Integrals.
From Mec Require Import Proofs.Majorization Proofs.Profiles.
Import ListNotations.
Open Scope R_scope.

Lemma in_nats w a : ln 2 * (w * log2 a) = w * ln a.
Proof. pose proof ln2_pos. unfold log2. field. lra. Qed.

(** Some function that is at least 0 and meets P has an integral of at most v. *)
Definition affordable (v : R) (P : (R -> R) -> Prop) : Prop :=
  exists e u, integral e 0 1 u /\ u <= v /\ (forall y, 0 <= e y) /\ P e.

Lemma affordable_zero v (P : (R -> R) -> Prop) : 0 <= v -> P (fun _ => 0) -> affordable v P.
Proof.
  intros Hv HP. exists (fun _ => 0), (1 * 0). repeat split; try (assumption || intros; lra).
  apply integral_linear; intros; lra.
Qed.

Lemma rise_integral w a : 0 <= a <= 1 -> (a = 0 -> w = 0) ->
  integral (fun y => if Rlt_dec a y then w else 0) 0 1 (- w * ln a).
Proof.
  intros Ha Hw. destruct (Req_dec a 0) as [->%Hw|Hpos].
  { replace (- 0 * _) with (1 * 0) by lra.
    apply integral_linear; intros; try destruct Rlt_dec; lra. }
  eapply (integral_join _ 0 a 1).
  - apply (integral_linear 0); intros; try destruct Rlt_dec; lra.
  - apply (integral_affine w 0); intros; try destruct Rlt_dec; lra.
  - rewrite ln_1. lra.
Qed.

(** The tangent of ln at c exp(K - 1) / d. *)
Lemma stair_cost K c d : 0 <= d <= c -> d * (ln c - ln d) + d * K <= c * exp (K - 1).
Proof.
  intros [[Hd| <-] Hc]; pose proof (exp_pos (K - 1)) as Hexp; [|nra].
  assert (Hq : 0 < c * exp (K - 1)) by nra.
  pose proof (ln_le_tangent _ (Rdiv_lt_0_compat _ d Hq Hd)) as Htangent.
  rewrite ln_div, ln_mult, ln_exp in Htangent by lra.
  apply (Rmult_le_compat_l d) in Htangent; [|lra].
  replace (d * (_ / d - 1)) with (c * exp (K - 1) - d) in Htangent by (field; lra). lra.
Qed.

(** The largest remainder serves every level above it, and the others the levels below. *)
Lemma staircase ds : StronglySorted Rge ds -> nonneg ds -> forall c, 0 <= c <= 1 ->
  affordable (c * gap_constant (S (length ds)))
             (fun e => forall d y, In d ds -> d < y <= c -> d <= e y).
Proof.
  induction 1 as [|d ds _ IH Hlargest]; intros Hds c Hc.
  { apply affordable_zero; [simpl; lra|easy]. }
  apply nonneg_cons in Hds as [Hd Hds]. rewrite Forall_forall in Hlargest.
  assert (exists b, 0 <= b <= c /\ (c <= b <= d \/ b = d)) as (b & Hb & Hcases)
    by (destruct (Rle_lt_dec c d); [exists c|exists d]; lra).
  destruct (IH Hds b) as (e & u & Hintegral & Hu & Hpos & Hcover); [lra|].
  exists (fun y => (if Rlt_dec b y then b else 0) + (if Rlt_dec c y then - b else 0) + e y).
  eexists. repeat split.
  - apply integral_plus; [apply integral_plus; apply rise_integral; lra|exact Hintegral].
  - pose proof (stair_cost (gap_constant (S (length ds))) c b Hb).
    change (gap_constant (S (length (d :: ds)))) with (exp (gap_constant (S (length ds)) - 1)). lra.
  - intros y. specialize (Hpos y). repeat destruct Rlt_dec; lra.
  - intros a y Ha Hy. specialize (Hpos y). destruct Ha as [<-|Ha].
    + repeat destruct Rlt_dec; lra.
    + specialize (Hlargest a Ha). specialize (Hcover a y Ha). repeat destruct Rlt_dec; lra.
Qed.

(** What a step leaves in the states of its cell. The emptied state is left out. *)
Lemma remainders ps c k : In c (cells ps) -> (k < length ps)%nat ->
  mass ps k (state c k) = room ps c ->
  exists ds, StronglySorted Rge ds /\ nonneg ds /\ S (length ds) = length ps /\
    forall j, (j < length ps)%nat -> In (mass ps j (state c j) - room ps c) (0 :: ds).
Proof.
  intros Hc Hk Hfull. set (left j := mass ps j (state c j) - room ps c).
  assert (Hin : forall j, (j < length ps)%nat -> In (left j) (map left (seq 0 (length ps))))
    by (intros j Hj; apply in_map, in_seq; lia).
  destruct (in_split _ _ (Hin k Hk)) as (front & back & E).
  assert (Hall : Permutation (map left (seq 0 (length ps))) (0 :: sorted (front ++ back))).
  { rewrite E, <- sorted_permutes, <- Permutation_middle. replace (left k) with 0; [easy|].
    unfold left. lra. }
  exists (sorted (front ++ back)). repeat split.
  - apply sorted_descends.
  - intros d Hd%(in_cons 0). rewrite <- Hall in Hd.
    apply in_map_iff in Hd as (j & <- & [_ Hj]%in_seq).
    pose proof (room_le ps c j (cell_length _ _ Hc) Hj). unfold left. lra.
  - apply Permutation_length in Hall. now rewrite map_length, seq_length in Hall.
  - intros j Hj. rewrite <- Hall. now apply Hin.
Qed.

Lemma step_against_profile T ps c k : of_mass T ps -> In c (cells ps) -> 0 < room ps c <= 1 ->
  (k < length ps)%nat -> mass ps k (state c k) = room ps c ->
  (forall i, mass ps k i <= room ps c) ->
  affordable (room ps c * gap_constant (length ps)) (fun e => forall y,
    (if Rlt_dec (room ps c) y then room ps c else 0) + held_below (after (room ps c) ps c) y <=
    held_below ps y + e y).
Proof.
  intros Hps Hc Hroom Hk Hfull Hlargest. pose proof (after_of_mass T ps c Hps Hc) as Hafter.
  destruct (remainders ps c k Hc Hk Hfull) as (ds & Hsorted & Hds & Hlen & Hin).
  destruct (staircase ds Hsorted Hds (room ps c))
    as (e & u & Hintegral & Hu & Hpos & Hcover); [lra|].
  rewrite Hlen in Hu. exists e, u. repeat split; try assumption. intros y. specialize (Hpos y).
  destruct Rlt_dec as [Habove|Hbelow].
  - pose proof (held_below_range _ _ y Hafter).
    pose proof (held_below_ge ps _ y (nth_In ps [] Hk)) as Hwhole.
    rewrite mass_below_all, (proj2 (proj2 Hps _ (nth_In ps [] Hk))) in Hwhole; [lra|].
    intros a (i & _ & <-)%(In_nth _ _ 0). exact (Rle_lt_trans _ _ _ (Hlargest i) Habove).
  - destruct (held_below_attained _ _ y Hafter) as (p & (j & Hj & <-)%(In_nth _ _ []) & ->).
    rewrite after_length in Hj by assumption.
    pose proof (held_below_ge ps _ y (nth_In ps [] Hj)) as Hheld.
    pose proof (mass_nonneg T ps j (state c j) Hps).
    unfold mass_below in *. rewrite sum_after by assumption. revert Hheld.
    generalize (sum (nth j ps []) (fun b => if Rlt_dec b y then b else 0)). intros held Hheld.
    destruct (Hin j Hj) as [|Hd]; [|specialize (Hcover _ y Hd)]; repeat destruct Rlt_dec; lra.
Qed.

Lemma run_against_profile T ps l : greedy_run T ps l -> T <= 1 ->
  affordable (T * gap_constant (length ps))
             (fun e => forall y, mass_below y (map snd l) <= held_below ps y + e y).
Proof.
  intros Hrun. generalize (greedy_run_masses _ _ _ Hrun).
  induction Hrun as [T ps Hps _|T ps c k l Hps Hc Hroom Hk Hfull Hlargest Hlater IH];
    intros [_ Htotal] HT.
  { apply affordable_zero; [rewrite <- Htotal; cbn; lra|].
    intros y. pose proof (held_below_range T ps y Hps). cbn [map mass_below sum fold_right]. lra. }
  pose proof (greedy_run_masses _ _ _ Hlater) as Hmasses.
  pose proof (total_nonneg _ (proj1 Hmasses)).
  destruct (IH Hmasses) as (e & u & He & Hu & Hepos & Hlater_cells); [lra|].
  destruct (step_against_profile T ps c k) as (f & v & Hf & Hv & Hfpos & Hstep);
    try (assumption || lra).
  rewrite after_length in Hu by assumption.
  exists (fun y => e y + f y), (u + v). repeat split; [now apply integral_plus|lra|..].
  - intros y. now apply Rplus_le_le_0_compat.
  - intros y. specialize (Hstep y). specialize (Hlater_cells y). simpl map.
    rewrite mass_below_cons. lra.
Qed.

Lemma profile_integral ps : distributions ps -> integral (held_below ps) 0 1 (ln 2 * profile ps).
Proof.
  intros Hps. apply (integral_ext _ _ _ (jumps_add_up ps Hps)).
  unfold profile. rewrite <- sum_scale.
  apply (integral_sum _ (fun a y => if Rlt_dec a y then _ else 0)). intros a Ha%nodup_In.
  rewrite in_nats. apply rise_integral; [now apply (state_range ps)|].
  intros ->. now apply no_jump_at_zero; [|right].
Qed.

Theorem greedy_profile_by_m : forall ps, distributions ps ->
  entropy ps (output_1 ps) <= profile ps + gap_constant (length ps) * log2 (exp 1).
Proof.
  intros ps Hps. pose proof (algorithm_1_is_greedy 1 ps Hps) as Hrun. pose proof ln2_pos.
  unfold output_1. rewrite (run_entropy 1 ps _ Hps (algorithm_1_runs 1 ps Hps)).
  destruct (run_against_profile 1 ps _ Hrun (Rle_refl 1)) as (e & u & He & Hu & _ & Hbelow).
  destruct (greedy_run_masses _ _ _ Hrun) as [Hpos Htotal]. set (z := map snd _) in *.
  enough (ln 2 * Definitions.H z <= ln 2 * profile ps + u).
  { unfold log2. rewrite ln_exp. apply (Rmult_le_reg_l (ln 2)); [assumption|].
    field_simplify; lra. }
  apply (integral_le (fun y => mass_below y z) (fun y => held_below ps y + e y));
    auto using integral_plus, profile_integral.
  unfold Definitions.H. rewrite <- sum_scale.
  apply (integral_sum z (fun a y => if Rlt_dec a y then a else 0)). intros a Ha.
  unfold h. rewrite in_nats. apply rise_integral; [|easy].
  rewrite <- Htotal. split; [auto|now apply (term_le_sum z (fun a => a))].
Qed.

Theorem greedy_by_m : forall ps, distributions ps ->
  entropy ps (output_1 ps) <= profile ps + gap_constant (length ps) * log2 (exp 1) /\
  entropy ps (output_1 ps) <= OPT ps + gap_constant (length ps) * log2 (exp 1).
Proof.
  intros ps Hps. pose proof (greedy_profile_by_m ps Hps). pose proof (profile_le_OPT ps Hps). lra.
Qed.

(** * The constants in decimals *)

(** exp(K - 1) is at most r^4 if 4 ln(1/r) is at most 1 - K. The root keeps the series short. *)
Lemma next_constant t m K bound : gap_constant (S m) <= K -> 0 < t <= 1 / 2 ->
  4 * (series t + 3 * t^12 * t) <= 1 - K -> ((1 - t) / (1 + t))^4 <= bound ->
  gap_constant (S (S m)) <= bound.
Proof.
  intros HK Ht Hseries Hbound. apply Rle_trans with (2 := Hbound).
  assert (Hr : 0 < (1 - t) / (1 + t)) by (apply Rdiv_lt_0_compat; lra).
  change (exp (gap_constant (S m) - 1) <= ((1 - t) / (1 + t))^4).
  apply Rnot_lt_le. intros Hlt%ln_increasing; [|now apply pow_lt].
  pose proof (ln_series t Ht) as Hln. rewrite ln_exp, ln_pow in Hlt by assumption.
  rewrite ln_div in Hlt, Hln by lra. simpl INR in Hlt. lra.
Qed.

Theorem gap_constant_decimals :
  gap_constant 2 * log2 (exp 1) <= 0.530738 /\ gap_constant 3 * log2 (exp 1) <= 0.766740 /\
  gap_constant 4 * log2 (exp 1) <= 0.903009.
Proof.
  assert (Htwo : gap_constant 2 <= 0.367879444)
    by (apply (next_constant 0.124353001 0 0); unfold series; simpl gap_constant; lra).
  assert (Hthree : gap_constant 3 <= 0.531463611)
    by (apply (next_constant 0.078851038 1 _ _ Htwo); unfold series; lra).
  assert (Hfour : gap_constant 4 <= 0.625917703)
    by (apply (next_constant 0.058500176 2 _ _ Hthree); unfold series; lra).
  pose proof ln2_above. assert (Hbits : forall K, K * log2 (exp 1) = K / ln 2)
    by (intros; unfold log2; rewrite ln_exp; lra).
  rewrite !Hbits. repeat split; apply Rle_div_l; lra.
Qed.

Theorem greedy_profile_pair : forall p q, distributions [p; q] ->
  entropy [p; q] (output_1 [p; q]) <= profile [p; q] + log2 (exp 1) / exp 1 /\
  entropy [p; q] (output_1 [p; q]) <= profile [p; q] + 0.530738.
Proof.
  intros p q Hps. pose proof (greedy_profile_by_m _ Hps) as Hgap. simpl length in Hgap.
  pose proof (proj1 gap_constant_decimals). split; [|lra].
  replace (gap_constant 2) with (/ exp 1) in Hgap; [lra|].
  rewrite <- exp_Ropp. simpl. f_equal. lra.
Qed.
