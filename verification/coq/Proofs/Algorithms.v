(** Both algorithms are runs in the sense of Steps.v, so both return couplings. *)

From Coq Require Import List Lia Lra Permutation QArith Qreals Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings.
From Mec Require Export Proofs.Sorting Proofs.Steps Proofs.Transfer.
Import ListNotations.
Open Scope R_scope.

Theorem sorted_sorts : forall p, Permutation p (sorted p) /\ StronglySorted Rge (sorted p).
Proof. split; [apply sorted_permutes|apply sorted_descends]. Qed.

Theorem rationals_agree : forall qs,
  let as_reals := map (fun '(c, q) => (c, Q2R q)) in
  as_reals (rational_algorithm_1 qs) = algorithm_1 (map (map Q2R) qs) /\
  as_reals (rational_algorithm_2 qs) = algorithm_2 (map (map Q2R) qs).
Proof.
  assert (Hzero : Q2R 0 = 0) by (unfold Q2R; simpl; lra).
  assert (Hminus : forall a b, Q2R (Qminus' a b) = Q2R a - Q2R b).
  { intros a b. rewrite <- Q2R_minus. apply Qeq_eqR, Qminus'_correct. }
  assert (Hleb : forall a b, Rleb (Q2R a) (Q2R b) = Qle_bool a b).
  { intros a b. apply Bool.eq_true_iff_eq. rewrite Qle_bool_iff.
    destruct (Rleb_spec (Q2R a) (Q2R b)); split; auto using Rle_Qle; [easy|].
    intros Hle%Qle_Rle. lra. }
  split; [now apply greedy_transfer|now apply two_phase_transfer].
Qed.

(** * Algorithm 1 *)

Lemma largest_is_largest p i : (forall a, In a p -> 0 <= a) ->
  nth i p 0 <= nth (fst (largest 0 Rleb p)) p 0.
Proof.
  intros Hp. enough (let (j, b) := largest 0 Rleb p in nth j p 0 = b /\ forall i, nth i p 0 <= b)
    as Hlargest by (destruct largest; simpl; now destruct Hlargest as [-> ?]).
  clear i. induction p as [|a p IH]; simpl in *; [split; [|intros [|i]]; lra|].
  destruct largest as [j b], IH as [Hj Hb]; [auto|].
  destruct (Rleb_spec b a); (split; [easy|]); intros [|i]; try specialize (Hb i); lra.
Qed.

(** The cell that Algorithm 1 fills next. *)
Definition top (ps : marginals) : cell := map (fun p => fst (largest 0 Rleb p)) ps.

Lemma top_bounds_a_marginal T ps : of_mass T ps ->
  exists k, (k < length ps)%nat /\ forall i, mass ps k i <= room ps (top ps).
Proof.
  intros Hps. destruct (room_attained T ps (top ps) Hps (map_length _ _)) as (k & Hk & ->).
  exists k. split; [assumption|]. intros i. unfold top. rewrite state_map by assumption.
  now apply largest_is_largest, Hps, nth_In.
Qed.

(** All marginals have the same mass, so when one is empty all are. *)
Lemma no_room_at_top T ps : of_mass T ps -> room ps (top ps) <= 0 -> run ps [].
Proof.
  intros Hps Hroom. destruct (top_bounds_a_marginal T ps Hps) as (j & Hj & Hempty).
  assert (Htotal : forall k, (k < length ps)%nat -> sum (nth k ps []) (fun a => a) = T)
    by (intros; now apply Hps, nth_In).
  assert (HT : T <= 0).
  { rewrite <- (Htotal j Hj), <- (sum_zero (nth j ps []) (fun _ => 0)) by easy.
    apply sum_le. intros a (i & _ & <-)%(In_nth _ _ 0). exact (Rle_trans _ _ _ (Hempty i) Hroom). }
  constructor. intros k i Hk. apply Rle_antisym; [|now apply (mass_nonneg T)].
  unfold mass. destruct (nth_in_or_default i (nth k ps []) 0) as [Hin| ->]; [|lra].
  apply Rle_trans with (2 := HT). rewrite <- (Htotal k Hk).
  apply (term_le_sum _ (fun a => a)); [now apply Hps, nth_In|assumption].
Qed.

Lemma update_runs n : forall T ps, of_mass T ps -> live ps <= INR n ->
  run ps (update 0 Rminus Rleb n ps).
Proof.
  induction n as [|n IH]; intros T ps Hps Hlive; simpl update; fold (top ps).
  - apply (no_room_at_top T ps Hps), Rnot_lt_le. intros Hroom.
    pose proof (live_ge_marginals ps _ (roomy_cell ps (top ps) (map_length _ _) Hroom) Hroom).
    pose proof (lt_INR _ _ (of_mass_length T ps Hps)). lra.
  - destruct (Rleb_spec (room ps (top ps)) 0) as [|Hroom]; [now apply (no_room_at_top T)|].
    pose proof (roomy_cell ps (top ps) (map_length _ _) Hroom) as Hc.
    constructor; try assumption. apply (IH _ _ (after_of_mass T ps _ Hps Hc)).
    pose proof (live_falls T ps _ Hps Hc Hroom). rewrite S_INR in Hlive. lra.
Qed.

Lemma algorithm_1_runs T ps : of_mass T ps -> run ps (algorithm_1 ps).
Proof. intros Hps. apply (update_runs _ T ps Hps), live_le_states. Qed.

(** * Algorithm 2 *)

Lemma phases_run first : forall T ps, of_mass T ps ->
  (forall c, In c first -> length c = length ps) -> run ps (phases 0 Rminus Rleb first ps).
Proof.
  induction first as [|c later IH]; intros T ps Hps Hfirst; simpl in *.
  - now apply (algorithm_1_runs T).
  - destruct (Rleb_spec (room ps c) 0) as [|Hroom]; [eauto|].
    assert (Hc : In c (cells ps)) by auto using roomy_cell.
    constructor; try assumption. apply (IH _ _ (after_of_mass T ps c Hps Hc)).
    rewrite after_length; auto.
Qed.

Lemma algorithm_2_runs T ps : of_mass T ps -> run ps (algorithm_2 ps).
Proof.
  intros Hps. apply (phases_run _ T ps Hps). intros c (t & <- & _)%in_map_iff.
  now rewrite !map_length.
Qed.

(** * What follows for both *)

Theorem algorithm_1_eliminates ps : distributions ps -> elimination_order ps (algorithm_1 ps).
Proof. intros Hps. now apply (run_eliminates 1), (algorithm_1_runs 1). Qed.

Theorem algorithm_2_eliminates ps : distributions ps -> elimination_order ps (algorithm_2 ps).
Proof. intros Hps. now apply (run_eliminates 1), (algorithm_2_runs 1). Qed.

Theorem algorithm_1_couples : forall ps, distributions ps ->
  coupling ps (output_1 ps) /\ NoDup (map fst (algorithm_1 ps)) /\
  forall c a, In (c, a) (algorithm_1 ps) -> In c (cells ps) /\ 0 < a.
Proof.
  intros ps Hps. pose proof (algorithm_1_runs 1 ps Hps).
  split; [now apply atoms_coupling, run_couples|].
  split; [now apply (eliminated_distinct ps), algorithm_1_eliminates|now apply run_atoms].
Qed.

Theorem algorithm_2_couples : forall ps, distributions ps ->
  coupling ps (output_2 ps) /\ NoDup (map fst (algorithm_2 ps)) /\
  forall c a, In (c, a) (algorithm_2 ps) -> In c (cells ps) /\ 0 < a.
Proof.
  intros ps Hps. pose proof (algorithm_2_runs 1 ps Hps).
  split; [now apply atoms_coupling, run_couples|].
  split; [now apply (eliminated_distinct ps), algorithm_2_eliminates|now apply run_atoms].
Qed.

Theorem step_count : forall ps, distributions ps ->
  (length (algorithm_1 ps) <= length (concat ps) - length ps + 1)%nat.
Proof.
  intros ps Hps.
  destruct (run_length 1 ps _ Hps (algorithm_1_runs 1 ps Hps)) as [->|Hle]; [simpl; lia|].
  enough (length (algorithm_1 ps) + length ps <= S (length (concat ps)))%nat by lia.
  apply INR_le. rewrite plus_INR, S_INR. pose proof (live_le_states ps).
  eapply Rle_trans; [exact Hle|lra].
Qed.
