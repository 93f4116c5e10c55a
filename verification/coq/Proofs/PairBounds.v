(** The optimum is at most Algorithm 1, whose guarantees thus bound the gaps of the lower bounds. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Proofs.Couplings Proofs.Algorithms.
From Mec Require Import Proofs.BoundOrder Proofs.GreedyMeet Proofs.GreedyProfile.
Import ListNotations.
Open Scope R_scope.

Theorem pair_bounds_are_close : forall p q pieces, distributions [p; q] ->
  major_profile_pieces [p; q] 1 pieces ->
  OPT [p; q] <= meet [p; q] + 1 /\ OPT [p; q] <= profile [p; q] + 0.530738 /\
  OPT [p; q] <= H pieces + 0.530738.
Proof.
  intros p q pieces Hps Hpieces.
  destruct (OPT_is_glb _ _ Hps (proj1 (algorithm_1_couples _ Hps))) as [Hgreedy _].
  pose proof (greedy_meet_pair p q Hps). pose proof (greedy_profile_pair p q Hps).
  pose proof (profile_le_major_profile _ Hps pieces Hpieces). lra.
Qed.
