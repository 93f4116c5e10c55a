(** Shannon's curve: the entropy of masses that are counted in units of 1 / T, and what concavity
    says of it. Where this file is imported, a lemma about any curve speaks of Shannon's. *)

From Coq Require Import List Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Trees.Weights Trees.Lists.
From Mec Require Proofs.Optimum.
From Mec Require Export Trees.Curves.
Import ListNotations.
Open Scope R_scope.

#[export] Instance shannon : curve := Build_curve h Optimum.slope h_0 Optimum.h_lt_linear.

Definition cost (T a : R) : R := h (a / T).
Definition bits (T : R) (ms : list R) : R := sum ms (cost T).
Definition slope (T q : R) : R := (- log2 (q / T) - / ln 2) / T.

Lemma cost_0 T : cost T 0 = 0.
Proof. exact (charge_0 T). Qed.

Section Concavity.
  Variable T : R.
  Hypothesis T_pos : 0 < T.

  Lemma cost_le_tangent a q : 0 <= a -> 0 < q -> cost T a <= cost T q + slope T q * (a - q).
  Proof.
    rewrite Rmult_comm. exact (Concavity.below_tangent _ _ (charge_is_concave T T_pos) a q).
  Qed.

  Lemma slope_falls a b : 0 < a <= b -> slope T b <= slope T a.
  Proof. exact (Concavity.tangents_fall (charge_is_concave T T_pos) a b). Qed.

  Lemma spreading_costs_nothing a b c d : 0 <= a -> a <= b -> a <= c -> a + d = b + c ->
    cost T a + cost T d <= cost T b + cost T c.
  Proof. exact (spreading_loses_nothing T T_pos a b c d). Qed.
End Concavity.
