(** From what is proved of the conditionals to causal models, and to a verdict between two. *)

From Coq Require Import List Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Optimum Proofs.Models Orders.Concavity Orders.Renyi.
From Mec Require Import Checker.Measures.
Import ListNotations.
Open Scope R_scope.

(** * Merging masses raises no entropy, of any order *)

Lemma H_at_le n p q : total p = 1 -> total q = 1 ->
  (forall F slope, concave F slope -> sum p F <= sum q F) -> H_at n p <= H_at n q.
Proof.
  intros Hp Hq Hle. unfold H_at. destruct is_shannon; [exact (Hle _ _ h_concave)|].
  apply renyi_le; [lra..|]. apply (Hle _ _ (power_cost_concave _ (real_order_nonneg n))).
Qed.

Lemma concave_merged {A F slope} (l : list A) f : concave F slope ->
  (forall a, In a l -> 0 <= f a) -> F (sum l f) <= sum l (fun a => F (f a)).
Proof. intros HF. apply subadditive_sum; [apply HF|apply (concave_subadditive HF)]. Qed.

Lemma cells_total ps x : distributions ps -> coupling ps x -> total (map x (cells ps)) = 1.
Proof. intros Hps Hx. unfold total. rewrite sum_map. now apply coupling_total. Qed.

(** Lemma 1. The values of the noise that give the same cell are merged. *)
Theorem OPT_at_le_noise n ps noise g :
  distributions ps -> causal_model ps noise g -> OPT_at n ps <= H_at n noise.
Proof.
  intros Hps Hmodel. destruct (noise_as_atoms _ _ _ Hmodel) as (l & Hl & E).
  pose proof (atoms_coupling _ _ Hl) as Hx. apply (Rle_trans _ _ _ (OPT_at_le_entropy n Hps Hx)).
  rewrite entropy_at_cells. apply H_at_le; [now apply cells_total|apply Hmodel, in_eq|].
  intros F slope HF. pose proof (nothing_is_free _ _ HF) as F_0.
  rewrite <- (E F F_0), (sum_atoms_by_cell ps), sum_map by apply Hl.
  apply sum_le. intros c _. rewrite tensor_of_sum.
  eapply Rle_trans; [apply (concave_merged _ _ HF)|].
  - intros e He. destruct list_eq_dec; [now apply Hl|lra].
  - apply sum_le. intros e _. destruct list_eq_dec; lra.
Qed.

Lemma H_at_certainty n : H_at n [1] = 0.
Proof.
  unfold H_at, H, h, renyi. destruct is_shannon; cbn [sum fold_right]; [rewrite log2_1; lra|].
  rewrite raised_positive by lra. unfold Rpower.
  rewrite ln_1, Rmult_0_r, exp_0, Rplus_0_r, log2_1. lra.
Qed.

Theorem zero_is_a_floor n {ps} : distributions ps -> 0 <= OPT_at n ps.
Proof.
  intros Hps. apply (le_OPT_at n Hps). intros x Hx _.
  rewrite <- (H_at_certainty n), entropy_at_cells.
  apply H_at_le; [apply Rplus_0_r|now apply cells_total|]. intros F slope HF.
  rewrite sum_map, <- (coupling_total 1 ps x Hps Hx), sum_cons, Rplus_0_r.
  apply (concave_merged _ _ HF), Hx.
Qed.

(** * One direction *)

Section Side.
  Variable n : N.
  Context {ps given : marginals}.
  Hypotheses (same : ps = given) (valid : distributions ps).

  Theorem model_at {x} : coupling ps x -> coupling given x /\
    exists noise g, causal_model given noise g /\ H_at n noise = entropy_at n ps x.
  Proof.
    rewrite <- same, entropy_at_cells. intros Hx. split; [assumption|].
    do 2 eexists. split; [now apply (coupling_gives_model ps x)|reflexivity].
  Qed.

  Theorem ceiling_at {x} : coupling ps x -> OPT_at n given <= entropy_at n ps x.
  Proof. rewrite <- same. now apply OPT_at_le_entropy. Qed.

  Theorem floor_at {low} : low <= OPT_at n ps ->
    low <= OPT_at n given /\ forall noise g, causal_model given noise g -> low <= H_at n noise.
  Proof.
    rewrite <- same. intros Hlow. split; [assumption|].
    intros noise g Hmodel. pose proof (OPT_at_le_noise n ps noise g valid Hmodel). lra.
  Qed.
End Side.

(** For Shannon's entropy. *)
Definition model_sound {ps given} same valid {x} := @model_at 1 ps given same valid x.
Definition floor_sound {ps given} same valid {low} := @floor_at 1 ps given same valid low.

(** * The winner's optimum is at most [high], and the loser's at least [low] *)

Theorem exogenous_margin {winner loser high low} :
  winner <= high -> low <= loser -> low - high <= loser - winner.
Proof. lra. Qed.

Theorem total_margin {winner loser high low} winning_cause losing_cause :
  winner <= high -> low <= loser ->
  losing_cause + low - winning_cause - high <= losing_cause + loser - (winning_cause + winner).
Proof. lra. Qed.

Theorem verdict_sound {margin winner loser} :
  0 < margin -> margin <= loser - winner -> winner < loser.
Proof. lra. Qed.
