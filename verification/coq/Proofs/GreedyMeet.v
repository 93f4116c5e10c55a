(** For two marginals, Algorithm 1 is within one bit of the meet (Rossi, ISIT 2019).
    Its first 2j cells hold as much as the meet's first j masses. So its cells, joined in pairs,
    majorize the meet, and parting the pairs again costs at most one bit. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Proofs.GreedyRuns Proofs.Majorization Proofs.Bounds.
Import ListNotations.
Open Scope R_scope.

(** The n largest states of p hold at least s, in a form that needs no sorting. *)
Definition covers (p : list R) (n : nat) (s : R) : Prop :=
  forall t, 0 <= t -> s <= INR n * t + excess t p.

Lemma covers_le_level p n s c : covers p n s -> 0 <= c -> (forall i, nth i p 0 <= c) ->
  s <= INR n * c.
Proof.
  intros Hcovers Hc Hp. specialize (Hcovers c Hc). unfold excess in Hcovers.
  rewrite sum_zero in Hcovers; [lra|]. intros a (i & _ & <-)%(In_nth _ _ 0).
  specialize (Hp i). apply Rmax_left. lra.
Qed.

Lemma covers_after p n s c i : covers p n s -> 0 <= c -> (i < length p)%nat ->
  covers (take Rminus c p i) n (s - c).
Proof.
  intros Hcovers Hc Hi t Ht. specialize (Hcovers t Ht). unfold excess in *.
  rewrite sum_take by assumption. unfold Rmax at 2 3. repeat destruct Rle_dec; lra.
Qed.

(** Where the step empties the largest state, one state fewer is enough. *)
Lemma covers_emptied p n s c i : covers p (S n) s -> 0 <= c -> (i < length p)%nat ->
  nth i p 0 = c -> (forall j, nth j p 0 <= c) -> covers (take Rminus c p i) n (s - c).
Proof.
  intros Hcovers Hc Hi Hfull Hp t Ht. destruct (Rle_lt_dec t c).
  - specialize (Hcovers t Ht). rewrite S_INR in Hcovers. unfold excess in *.
    rewrite sum_take, Hfull by assumption. unfold Rmax at 2 3. repeat destruct Rle_dec; lra.
  - pose proof (covers_le_level p _ s c Hcovers Hc Hp) as Hs. rewrite S_INR in Hs.
    assert (0 <= excess t (take Rminus c p i)) by (apply sum_nonneg; intros; apply Rmax_l).
    pose proof (pos_INR n). nra.
Qed.

(** Each step uses up one state of the n k that marginal k needs. *)
Lemma greedy_covers T ps l : greedy_run T ps l -> length ps = 2%nat ->
  forall (n : nat -> nat) s, (forall k, (k < 2)%nat -> covers (nth k ps []) (n k) s) ->
  s <= total (firstn (n 0 + n 1)%nat (map snd l)).
Proof.
  induction 1 as [T ps Hps Hempty|T ps c k l Hps Hc Hroom Hk Hfull Hlargest Hlater IH];
    intros Htwo n s Hcovers.
  { rewrite firstn_nil. change (s <= 0). rewrite <- (Rmult_0_r (INR (n 0%nat))).
    apply (covers_le_level (nth 0 ps [])); [auto|lra|]. intros i. right. apply Hempty. lia. }
  rewrite Htwo in Hk. pose proof (Hcovers k Hk) as Hown. destruct (n k) as [|fewer] eqn:E.
  { apply covers_le_level with (c := room ps c) in Hown; [|lra|assumption].
    apply Rle_trans with 0; [simpl in Hown; lra|]. apply total_nonneg. intros a Ha.
    assert (Hin : In a (map snd ((c, room ps c) :: l)))
      by (rewrite <- (firstn_skipn (n 0 + n 1)%nat); auto with datatypes).
    destruct Hin as [<-|Hin]; [simpl; lra|]. now apply (greedy_run_masses _ _ _ Hlater). }
  set (n' j := if j =? k then fewer else n j).
  replace (n 0 + n 1)%nat with (S (n' 0 + n' 1)%nat) by (destruct k as [|[|k]]; cbn; lia).
  simpl map. rewrite firstn_cons, total_cons.
  enough (s - room ps c <= total (firstn (n' 0 + n' 1)%nat (map snd l))) by lra.
  apply IH; [now rewrite after_length|]. intros j Hj. rewrite nth_after by (assumption || lia).
  assert (state c j < length (nth j ps []))%nat by (apply in_cells; [assumption|lia]).
  unfold n'. destruct (Nat.eqb_spec j k) as [->|].
  - apply covers_emptied; auto using Rlt_le.
  - apply covers_after; auto using Rlt_le.
Qed.

(** * Joining the cells in pairs *)

Fixpoint paired (l : list R) : list R :=
  match l with
  | a :: b :: later => a + b :: paired later
  | _ => l
  end.

Lemma h_of_pair a b : 0 <= a -> 0 <= b -> h a + h b <= h (a + b) + (a + b).
Proof.
  intros Ha Hb. destruct (Rle_lt_dec (a + b) 0).
  { replace a with 0 by lra. rewrite Rplus_0_l, h_0. lra. }
  pose proof (h_le_tangent a ((a + b) / 2)) as Hfirst.
  pose proof (h_le_tangent b ((a + b) / 2)) as Hsecond.
  rewrite log2_div, log2_2 in Hfirst, Hsecond by lra. unfold h at 3. lra.
Qed.

Lemma paired_facts : forall l, nonneg l ->
  nonneg (paired l) /\ total (paired l) = total l /\ H l <= H (paired l) + total l /\
  forall j, total (firstn j (paired l)) = total (firstn (j + j) l).
Proof.
  fix IH 1. intros [|a [|b l]] Hl.
  - repeat split; [assumption|cbn; lra|]. intros j. simpl. now rewrite !firstn_nil.
  - pose proof (total_nonneg _ Hl). repeat split; [assumption|simpl paired; lra|].
    intros [|j]; simpl; now rewrite ?firstn_nil.
  - apply nonneg_cons in Hl as [Ha [Hb Hl]%nonneg_cons].
    destruct (IH l Hl) as (Hpos & Htotal & Hentropy & Hprefix). simpl paired. repeat split.
    + intros c [<-|Hc]; [lra|auto].
    + rewrite !total_cons. lra.
    + pose proof (h_of_pair a b Ha Hb) as Hpair. unfold H in *. rewrite !total_cons, !sum_cons. lra.
    + intros [|j]; [reflexivity|]. replace (S j + S j)%nat with (S (S (j + j))) by lia.
      rewrite !firstn_cons, !total_cons, Hprefix. lra.
Qed.

Theorem greedy_meet_pair : forall p q, distributions [p; q] ->
  entropy [p; q] (output_1 [p; q]) <= meet [p; q] + 1.
Proof.
  intros p q Hps. set (ps := [p; q]) in *. pose proof (algorithm_1_is_greedy 1 ps Hps) as Hrun.
  unfold output_1. rewrite (run_entropy 1 ps _ Hps (algorithm_1_runs 1 ps Hps)), meet_is_entropy.
  destruct (greedy_run_masses _ _ _ Hrun) as [Hcells Hone].
  destruct (paired_facts _ Hcells) as (Hpos & Htotal & Hentropy & Hprefix).
  set (pairs := paired _) in *. enough (H pairs <= H (meet_masses ps)) by lra.
  apply majorant_entropy; auto using meet_descends, meet_nonneg.
  { rewrite meet_total by assumption. lra. }
  intros j. rewrite steps_after by assumption. pose proof (total_split j pairs).
  enough (meet_prefix ps j <= total (firstn j pairs)) by lra. rewrite Hprefix.
  apply (greedy_covers 1 ps _ Hrun eq_refl (fun _ => j)). intros k Hk t Ht.
  apply Rle_trans with (1 := prefix_le ps _ j (nth_In ps [] Hk)).
  unfold excess. rewrite <- sum_sorted. now apply prefix_le_excess.
Qed.
