(** The algorithms commute with any map into the reals that respects 0, subtraction and order. *)

From Coq Require Import List Reals.
From Mec Require Import Definitions.
Import ListNotations.
Open Scope R_scope.

Section Transfer.
  Context {A : Type} (zero : A) (minus : A -> A -> A) (leb : A -> A -> bool) (f : A -> R).
  Hypothesis f_zero : f zero = 0.
  Hypothesis f_minus : forall a b, f (minus a b) = f a - f b.
  Hypothesis f_leb : forall a b, Rleb (f a) (f b) = leb a b.

  Lemma largest_transfer p :
    largest 0 Rleb (map f p) = (fst (largest zero leb p), f (snd (largest zero leb p))).
  Proof.
    induction p as [|a p IH]; simpl; [now rewrite f_zero|].
    rewrite IH, f_leb. destruct (largest zero leb p) as [i b]. simpl. now destruct leb.
  Qed.

  Lemma capacity_transfer ps c : capacity 0 Rleb (map (map f) ps) c = f (capacity zero leb ps c).
  Proof.
    unfold capacity. set (held := map _ (combine ps c)).
    replace (map _ (combine (map (map f) ps) c)) with (map f held).
    - replace (hd 0 (map f held)) with (f (hd zero held)) by now destruct held.
      generalize (hd zero held). intros d. induction held as [|a l IH]; simpl; [reflexivity|].
      rewrite IH, f_leb. now destruct leb.
    - subst held. revert c. induction ps as [|p ps IH]; intros [|i c]; simpl; try reflexivity.
      now rewrite IH, <- map_nth, f_zero.
  Qed.

  Lemma take_transfer a p i : take Rminus (f a) (map f p) i = map f (take minus a p i).
  Proof. revert i. induction p as [|b p IH]; intros [|i]; simpl; now rewrite ?f_minus, ?IH. Qed.

  Lemma subtract_transfer a ps c :
    subtract Rminus (f a) (map (map f) ps) c = map (map f) (subtract minus a ps c).
  Proof.
    unfold subtract. revert c.
    induction ps as [|p ps IH]; intros [|i c]; simpl; now rewrite ?take_transfer, ?IH.
  Qed.

  Lemma sign_transfer a : Rleb (f a) 0 = leb a zero.
  Proof. now rewrite <- f_zero. Qed.

  Lemma greedy_transfer ps :
    map (fun '(c, a) => (c, f a)) (greedy zero minus leb ps) = algorithm_1 (map (map f) ps).
  Proof.
    unfold algorithm_1, greedy. rewrite <- concat_map, map_length.
    generalize (length (concat ps)). intros n. revert ps.
    induction n as [|n IH]; intros ps; simpl; [reflexivity|].
    rewrite map_map, (map_ext (fun p => fst (largest 0 Rleb (map f p)))
      (fun p => fst (largest zero leb p))) by (intros p; now rewrite largest_transfer).
    rewrite capacity_transfer, sign_transfer, subtract_transfer, <- IH. now destruct leb.
  Qed.

  Lemma ranking_transfer p :
    map (fun '(i, a) => (i, f a)) (ranking leb p) = ranking Rleb (map f p).
  Proof.
    unfold ranking. rewrite map_length. generalize 0%nat.
    induction p as [|a p IH]; intros n; simpl; [reflexivity|]. rewrite <- IH.
    induction (fold_right (insert leb) _ _) as [|[j b] l IHl]; simpl; [reflexivity|].
    rewrite f_leb, <- IHl. now destruct leb.
  Qed.

  Lemma phases_transfer first ps :
    map (fun '(c, a) => (c, f a)) (phases zero minus leb first ps) =
    phases 0 Rminus Rleb first (map (map f) ps).
  Proof.
    revert ps. induction first as [|c later IH]; intros ps; simpl; [apply greedy_transfer|].
    rewrite capacity_transfer, sign_transfer, subtract_transfer, <- !IH. now destruct leb.
  Qed.

  Lemma two_phase_transfer ps :
    map (fun '(c, a) => (c, f a)) (two_phase zero minus leb ps) = algorithm_2 (map (map f) ps).
  Proof.
    unfold algorithm_2, two_phase. rewrite phases_transfer. f_equal.
    replace (length (hd [] (map (map f) ps))) with (length (hd [] ps))
      by (destruct ps; simpl; now rewrite ?map_length).
    rewrite (map_map (map f) (@length R)), (map_ext _ _ (map_length f)).
    apply map_ext. intros t. rewrite !map_map. apply map_ext. intros p.
    rewrite <- ranking_transfer, map_map. f_equal. apply map_ext. now intros [i a].
  Qed.
End Transfer.
