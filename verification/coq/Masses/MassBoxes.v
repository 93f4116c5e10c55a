(** The masses of a coupling from large to small, and the nodes that hold them. *)

From Coq Require Import List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Masses.Gauges Masses.MassReplay.
Import ListNotations.
Open Scope R_scope.

Record descending_masses (ms : list R) : Prop := {
  all_positive : positive_masses ms;
  in_descent : StronglySorted Rge ms;
  whole : total ms = IZR UNIT
}.

(** A node may name more masses than there are. Those are 0. *)
Definition size_of (ms : list R) (j : nat) : R := nth j ms 0.

Lemma next_or_none ms : forall j, skipn j ms = size_of ms j :: skipn (S j) ms \/
  skipn j ms = [] /\ skipn (S j) ms = [] /\ size_of ms j = 0.
Proof. induction ms as [|m ms IH]; intros [|j]; auto. apply IH. Qed.

Lemma sum_by_sizes ms count f : f 0 = 0 ->
  sum ms f = sum (seq 0 count) (fun j => f (size_of ms j)) + sum (skipn count ms) f.
Proof.
  intros Hzero. induction count as [|count ->]; [simpl; lra|]. rewrite seq_S, sum_app, sum_cons.
  cbn [plus]. destruct (next_or_none ms count) as [->|(-> & -> & ->)]; simpl; lra.
Qed.

Section Masses.
  Variable ms : list R.
  Hypothesis ms_listed : descending_masses ms.
  Notation x := (size_of ms).

  Lemma rest_positive j : positive_masses (skipn j ms).
  Proof. apply (Forall_app _ (firstn j ms)). rewrite firstn_skipn. apply ms_listed. Qed.

  Lemma rest_capped j : Forall (Rge (x j)) (skipn j ms).
  Proof.
    pose proof (in_descent _ ms_listed) as Hsorted. rewrite <- (firstn_skipn j) in Hsorted.
    apply sorted_app in Hsorted as [Hsorted _].
    destruct (next_or_none ms j) as [E|[-> _]]; [rewrite E in *|constructor].
    apply StronglySorted_inv in Hsorted as [_ Hlargest]. constructor; [lra|assumption].
  Qed.

  Lemma size_in_range j : 0 <= x j <= IZR UNIT.
  Proof.
    destruct ms_listed as [Hms%positive_nonnegative _ E]. unfold size_of.
    destruct (nth_in_or_default j ms 0) as [Hin| ->]; [|lra]. rewrite <- E.
    split; [|now apply le_total]. rewrite Forall_forall in Hms. auto.
  Qed.

  Lemma sizes_fall i j : (i <= j)%nat -> x j <= x i.
  Proof.
    induction 1 as [|j _ IH]; [lra|]. enough (x (S j) <= x j) by lra.
    destruct (next_or_none ms (S j)) as [Enext|(_ & _ & ->)]; [|apply size_in_range].
    pose proof (rest_capped j) as Hcapped.
    destruct (next_or_none ms j) as [E|(_ & E & _)]; [|congruence].
    rewrite E, Enext in Hcapped. now apply Forall_inv_tail, Forall_inv, Rge_le in Hcapped.
  Qed.

  Definition encloses_mass (j : nat) (ends : Z * Z) : Prop :=
    (0 <= fst ends)%Z /\ IZR (fst ends) <= x j <= IZR (snd ends).

  Definition holds (n : node) : Prop := forall j, encloses_mass j (interval n j).

  Lemma widest_encloses j : encloses_mass j (0, UNIT)%Z.
  Proof. split; [easy|apply size_in_range]. Qed.

  Lemma in_order_encloses ends count : (forall j, encloses_mass j (ends j)) ->
    forall first top j, x first <= IZR top ->
    encloses_mass (j + first) (interval (in_order top (map ends (seq first count))) j).
  Proof.
    intros Hends. induction count as [|count IH]; intros first top j Htop.
    { destruct j; apply widest_encloses. }
    cbn [seq map in_order]. destruct (Hends first) as (Hleast & Hfirst).
    destruct (ends first) as [least most]. cbn [fst snd] in *.
    assert (Hnew : x first <= IZR (Z.min top most)) by now apply Z.min_case.
    pose proof (sizes_fall first (S first) (Nat.le_succ_diag_r _)) as Hfall.
    specialize (fun j => IH (S first) _ j (Rle_trans _ _ _ Hfall Hnew)).
    destruct j as [|j]; [|rewrite Nat.add_succ_comm; apply IH].
    destruct (IH 0%nat) as [_ [Hnext _]]. repeat split; cbn [interval nth fst snd plus] in *.
    - lia.
    - unfold low. apply Z.max_case; lra.
    - eapply Rle_trans; [exact Hnew|apply IZR_le, Z.le_max_r].
  Qed.

  Lemma node_of_holds count ends : (forall j, encloses_mass j (ends j)) ->
    holds (node_of count ends).
  Proof.
    intros Hends j. rewrite <- (Nat.add_0_r j) at 1.
    apply in_order_encloses; [assumption|apply size_in_range].
  Qed.

  Lemma with_interval_holds n j ends :
    holds n -> encloses_mass j ends -> holds (with_interval n j ends).
  Proof.
    intros Hn Hends. apply node_of_holds. intros i. now destruct (Nat.eqb_spec i j) as [->|].
  Qed.
End Masses.
