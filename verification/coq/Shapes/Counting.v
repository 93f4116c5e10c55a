(** Each quantity lies between 0 and the logarithm of the most cells that an algorithm fills. *)

From Coq Require Import List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Checker.Estimates Shapes.Combinations Shapes.General.
From Mec Require Proofs.Bounds Proofs.BoundOrder.
Import ListNotations.
Open Scope R_scope.

Definition most_cells (shape : list nat) : Z := Z.of_nat (S (list_sum shape - length shape)).
Definition most_bits (shape : list nat) : Z := Z.log2_up (most_cells shape).

Lemma H_le_log_length ms n : (forall a, In a ms -> 0 <= a) -> total ms = 1 -> 0 < n ->
  INR (length ms) <= n -> H ms <= log2 n.
Proof.
  intros Hsigns Etotal Hn Hlength. pose proof (Rinv_0_lt_compat _ ln2_pos).
  assert (Hq : 0 < 1 / n) by (apply Rdiv_lt_0_compat; lra).
  assert (n * (1 / n) = 1) by (field; lra).
  apply Rle_trans with (sum ms (fun a => (log2 n - / ln 2) * a + 1 / n / ln 2)).
  - apply sum_le. intros a Ha%Hsigns. generalize (h_le_tangent a _ Ha Hq).
    rewrite log2_div, log2_1 by lra. lra.
  - rewrite sum_plus, sum_scale, sum_const. fold (total ms). rewrite Etotal.
    assert (INR (length ms) * (1 / n) <= 1) by nra. unfold Rdiv in *. nra.
Qed.

Section Range.
  Variable ps : marginals.
  Hypothesis Hps : distributions ps.
  Let most : R := IZR (most_bits (map (@length R) ps)).

  Lemma run_is_short l : run ps l -> (Z.of_nat (length l) <= most_cells (map (@length R) ps))%Z.
  Proof.
    intros [->|Hle]%(run_length 1 ps l Hps); [easy|]. unfold most_cells. rewrite map_length.
    replace (list_sum _) with (length (concat ps))
      by (clear; induction ps; simpl; rewrite ?app_length; congruence).
    enough (length l + length ps <= S (length (concat ps)))%nat by lia.
    apply INR_le. rewrite plus_INR, S_INR. pose proof (live_le_states ps).
    eapply Rle_trans; [exact Hle|lra].
  Qed.

  Lemma run_range l : run ps l -> OPT ps <= entropy ps (tensor_of l) <= most.
  Proof.
    intros Hrun. pose proof (run_couples ps l Hrun) as Hl.
    pose proof (atoms_coupling ps l Hl) as Hx.
    split; [apply (OPT_is_glb ps _ Hps Hx)|]. rewrite (run_entropy 1 ps l Hps Hrun).
    unfold most, most_bits. rewrite <- lg_power by apply Z.log2_up_nonneg. apply H_le_log_length.
    - intros ? (e & <- & He)%in_map_iff. now apply Hl.
    - rewrite <- (coupling_total 1 ps _ Hps Hx). symmetry.
      apply (sum_tensor_of ps l (fun a => a)); [reflexivity| |apply Hl].
      now apply (eliminated_distinct ps), (run_eliminates 1).
    - apply real_power_pos, Z.log2_up_nonneg.
    - rewrite map_length, INR_IZR_INZ. apply IZR_le, (Z.le_trans _ _ _ (run_is_short l Hrun)).
      now apply Z.log2_log2_up_spec.
  Qed.

  Lemma max_marginal_nonneg : 0 <= max_marginal ps.
  Proof.
    pose proof (nth_In ps [] (of_mass_length 1 ps Hps)) as Hp.
    apply Rle_trans with (2 := maximum_ge _ _ (in_map H _ _ Hp)), sum_nonneg.
    intros a Ha. exact (h_nonneg a (state_is_mass ps _ a Hps Hp Ha)).
  Qed.

  Definition added_weight (w : weights) : Z :=
    Z.max 0 (of_greedy w) + Z.max 0 (of_two_phase w) + Z.max 0 (of_meet w) +
    Z.max 0 (of_max_marginal w) + Z.max 0 (of_optimum w).

  Theorem counting_bound w : combination w ps <= IZR (added_weight w) * most.
  Proof.
    assert (Hterm : forall v a, 0 <= a <= most -> IZR v * a <= IZR (Z.max 0 v) * most).
    { intros v a Ha. destruct (Z.max_spec 0 v) as [[?%IZR_lt ->]|[?%IZR_le ->]]; nra. }
    pose proof (run_range _ (algorithm_1_runs 1 ps Hps)).
    pose proof (run_range _ (algorithm_2_runs 1 ps Hps)).
    pose proof (Bounds.max_marginal_le_OPT ps Hps). pose proof (Bounds.meet_le_OPT ps Hps).
    pose proof max_marginal_nonneg. pose proof (BoundOrder.max_marginal_le_meet ps Hps).
    unfold combination, added_weight, output_1, output_2. rewrite !plus_IZR, !Rmult_plus_distr_r.
    repeat apply Rplus_le_compat; apply Hterm; lra.
  Qed.
End Range.
