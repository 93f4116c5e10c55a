(** From what is proved of the conditionals to causal models, and to a verdict between two. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Optimum Proofs.Models.
Open Scope R_scope.

Section Side.
  Context {ps given : marginals}.
  Hypotheses (same : ps = given) (valid : distributions ps).

  Theorem model_sound {x} : coupling ps x ->
    coupling given x /\ exists noise g, causal_model given noise g /\ H noise = entropy ps x.
  Proof.
    rewrite <- same. intros Hx. split; [assumption|].
    do 2 eexists. split; [now apply (coupling_gives_model ps x)|apply sum_map].
  Qed.

  Theorem ceiling_sound {x} : coupling ps x -> OPT given <= entropy ps x.
  Proof. rewrite <- same. now apply OPT_le_entropy. Qed.

  Theorem floor_sound {low} : low <= OPT ps ->
    low <= OPT given /\ forall noise g, causal_model given noise g -> low <= H noise.
  Proof.
    rewrite <- same. intros Hlow. split; [assumption|].
    intros noise g Hmodel. pose proof (OPT_le_noise ps noise g Hmodel valid). lra.
  Qed.

  Theorem zero_is_a_floor : 0 <= OPT ps.
  Proof.
    apply le_OPT; [assumption|]. intros x Hx. apply sum_nonneg. intros c Hc.
    apply h_nonneg. split; [now apply Hx|now apply (cell_le_total 1 ps)].
  Qed.
End Side.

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
