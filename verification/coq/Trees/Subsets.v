(** Leaving marginals out cannot raise the optimum. *)

From Coq Require Import List Reals.
From Mec Require Import Definitions Trees.Lists Trees.Least.
Import ListNotations.
Open Scope R_scope.

Definition selection (ps : marginals) (ks : list nat) : marginals := map (fun k => nth k ps []) ks.

Lemma selection_incl ps ks : Forall (fun k => k < length ps)%nat ks -> incl (selection ps ks) ps.
Proof. rewrite Forall_forall. intros Hks ? (k & <- & Hk%Hks)%in_map_iff. now apply nth_In. Qed.

Lemma selection_distributions ps ks : distributions ps -> ks <> [] ->
  Forall (fun k => k < length ps)%nat ks -> distributions (selection ps ks).
Proof. intros [_ Hps] Hsome Hks%selection_incl. split; [now destruct ks|auto]. Qed.

Theorem OPT_of_selection ps ks : distributions ps -> ks <> [] ->
  Forall (fun k => k < length ps)%nat ks -> OPT (map (fun k => nth k ps []) ks) <= OPT ps.
Proof.
  intros Hps Hsome Hks. destruct (optimal_refinement ps Hps) as (ms & Hpos & _ & Hms & <-).
  apply OPT_le_refinement; [now apply selection_distributions|now apply positive_nonnegative|].
  now apply (incl_Forall (selection_incl ps ks Hks)).
Qed.
