(** What the guarantees against the lower bounds need of Algorithm 1: each step empties a largest
    state of some marginal. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Algorithms.
Import ListNotations.
Open Scope R_scope.

Inductive greedy_run (T : R) (ps : marginals) : atoms -> Prop :=
  | greedy_done : of_mass T ps -> (forall k i, (k < length ps)%nat -> mass ps k i = 0) ->
      greedy_run T ps []
  | greedy_step c k l : of_mass T ps -> In c (cells ps) -> 0 < room ps c -> (k < length ps)%nat ->
      mass ps k (state c k) = room ps c -> (forall i, mass ps k i <= room ps c) ->
      greedy_run (T - room ps c) (after (room ps c) ps c) l ->
      greedy_run T ps ((c, room ps c) :: l).

Lemma algorithm_1_is_greedy T ps : of_mass T ps -> greedy_run T ps (algorithm_1 ps).
Proof.
  intros Hps. generalize (algorithm_1_runs T ps Hps). unfold algorithm_1, greedy.
  generalize (length (concat ps)). intros n. revert T ps Hps.
  induction n as [|n IH]; intros T ps Hps; simpl; [|fold (top ps); destruct Rleb];
    inversion_clear 1 as [|? ? Hc Hroom Hlater]; try now constructor.
  destruct (top_bounds_a_marginal T ps Hps) as (k & Hk & Htop).
  apply greedy_step with (k := k); auto using after_of_mass, Rle_antisym, room_le, cell_length.
Qed.

Lemma greedy_run_masses T ps l : greedy_run T ps l ->
  (forall a, In a (map snd l) -> 0 <= a) /\ total (map snd l) = T.
Proof.
  induction 1 as [T ps Hps Hempty|T ps c k l _ _ Hroom _ _ _ _ [Hpos Htotal]].
  - split; [easy|]. pose proof (of_mass_length T ps Hps) as Hk.
    destruct (proj2 Hps _ (nth_In ps [] Hk)) as [_ <-]. symmetry. apply sum_zero.
    intros a (i & _ & <-)%(In_nth _ _ 0). now apply Hempty.
  - split; [intros a [<-|Ha]; [now left|auto]|]. unfold total in *. simpl. lra.
Qed.
