(** Ranking the states of a marginal from large to small. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums.
Import ListNotations.
Open Scope R_scope.

Lemma Rleb_spec a b : BoolSpec (a <= b) (b < a) (Rleb a b).
Proof. unfold Rleb. destruct Rle_dec; constructor; lra. Qed.

Lemma insert_permutes s l : Permutation (s :: l) (insert Rleb s l).
Proof.
  induction l as [|t l IH]; simpl; [reflexivity|]. destruct Rleb; [reflexivity|].
  now rewrite perm_swap, IH.
Qed.

Lemma ranking_permutes p : Permutation (combine (seq 0 (length p)) p) (ranking Rleb p).
Proof.
  unfold ranking. induction (combine _ p) as [|s l IH]; simpl; [reflexivity|].
  rewrite <- insert_permutes. now constructor.
Qed.

Lemma numbered (p : list R) :
  combine (seq 0 (length p)) p = map (fun i => (i, nth i p 0)) (seq 0 (length p)).
Proof.
  enough (E : forall g : nat -> nat, combine (map g (seq 0 (length p))) p =
    map (fun i => (g i, nth i p 0)) (seq 0 (length p))) by now rewrite <- E, map_id.
  induction p as [|a p IH]; intros g; simpl; [reflexivity|].
  now rewrite <- seq_shift, !map_map, IH.
Qed.

(** The states, from large to small. *)
Definition order (p : list R) : list nat := map fst (ranking Rleb p).

Lemma order_permutes p : Permutation (seq 0 (length p)) (order p).
Proof. unfold order. now rewrite <- ranking_permutes, numbered, map_map, map_id. Qed.

Lemma order_length p : length (order p) = length p.
Proof. now rewrite <- order_permutes, seq_length. Qed.

Lemma sorted_by_order p : sorted p = map (fun i => nth i p 0) (order p).
Proof.
  unfold order. rewrite map_map. apply map_ext_in. intros s Hs.
  rewrite <- ranking_permutes, numbered in Hs. now apply in_map_iff in Hs as (i & <- & _).
Qed.

Lemma sorted_permutes p : Permutation p (sorted p).
Proof.
  unfold sorted. rewrite <- ranking_permutes. generalize 0%nat.
  induction p as [|a p IH]; intros n; simpl; auto.
Qed.

Lemma sorted_length p : length (sorted p) = length p.
Proof. now rewrite <- sorted_permutes. Qed.

Lemma sorted_descends p : StronglySorted Rge (sorted p).
Proof.
  apply Sorted_StronglySorted; [exact Rge_trans|]. unfold sorted, ranking.
  induction (combine _ p) as [|s l IH]; simpl; [constructor|].
  induction (fold_right _ _ l) as [|t ranked IHranked]; simpl; [repeat constructor|].
  destruct (Rleb_spec (snd t) (snd s)); simpl; [auto using Rle_ge|].
  apply Sorted_inv in IH as [Hranked Ht]. constructor; [auto|].
  destruct ranked as [|u ranked]; simpl; [|destruct Rleb]; constructor; try lra.
  now apply HdRel_inv in Ht.
Qed.

Lemma nth_nonneg p i : (forall a, In a p -> 0 <= a) -> 0 <= nth i p 0.
Proof. intros Hp. destruct (nth_in_or_default i p 0) as [Hin| ->]; [auto|lra]. Qed.

Lemma sorted_nonneg p j : (forall a, In a p -> 0 <= a) -> 0 <= nth j (sorted p) 0.
Proof. intros Hp. apply nth_nonneg. intros a. rewrite <- sorted_permutes. apply Hp. Qed.

Lemma sum_seq_extend m n f : (m <= n)%nat -> (forall j, (m <= j)%nat -> f j = 0) ->
  sum (seq 0 n) f = sum (seq 0 m) f.
Proof.
  intros Hmn Hf. replace n with (m + (n - m))%nat by lia.
  rewrite seq_app, sum_app, (sum_zero (seq _ (n - m))); [lra|].
  intros j Hj%in_seq. apply Hf. lia.
Qed.

Lemma length_le_ranks (ps : marginals) p :
  In p ps -> (length p <= list_max (map (@length R) ps))%nat.
Proof.
  intros Hp. apply (in_map (@length R)) in Hp. revert Hp.
  now apply (Forall_forall (fun n => n <= _)%nat), list_max_le.
Qed.

(** Neither sorting nor padding with zeros changes a sum. *)
Lemma sum_ranks ps p F : In p ps -> F 0 = 0 ->
  sum (ranks ps) (fun j => F (nth j (sorted p) 0)) = sum p F.
Proof.
  intros Hp H0. unfold ranks. rewrite (sum_seq_extend (length (sorted p))).
  - rewrite sum_nth. symmetry. apply sum_permutation, sorted_permutes.
  - rewrite sorted_length. now apply length_le_ranks.
  - intros j Hj. now rewrite nth_overflow.
Qed.
