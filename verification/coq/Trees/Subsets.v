(** Leaving marginals out cannot raise the optimum. *)

From Coq Require Import List Reals.
From Mec Require Import Definitions Trees.Lists Trees.Least.
Open Scope R_scope.

Theorem OPT_of_subset qs ps :
  distributions qs -> distributions ps -> incl qs ps -> OPT qs <= OPT ps.
Proof.
  intros Hqs (ms & Hpos & _ & Hms & <-)%optimal_refinement Hincl.
  apply OPT_le_refinement; [assumption|now apply positive_nonnegative|].
  exact (incl_Forall Hincl Hms).
Qed.
