(** Finite sums, and the largest and least of a list. *)

From Coq Require Import List Lia Lra Permutation Reals.
From Mec Require Import Definitions.
Import ListNotations.
Open Scope R_scope.

Lemma sum_cons {A} (a : A) l f : sum (a :: l) f = f a + sum l f.
Proof. reflexivity. Qed.

Lemma sum_le {A} (l : list A) f g : (forall a, In a l -> f a <= g a) -> sum l f <= sum l g.
Proof.
  induction l as [|a l IH]; simpl; intros Hle; [lra|].
  apply Rplus_le_compat; auto.
Qed.

Lemma sum_ext {A} (l : list A) f g : (forall a, In a l -> f a = g a) -> sum l f = sum l g.
Proof. intros E. apply Rle_antisym; apply sum_le; intros a Ha; rewrite (E a Ha); lra. Qed.

Lemma sum_const {A} (l : list A) c : sum l (fun _ => c) = INR (length l) * c.
Proof.
  induction l as [|a l IH]; [simpl; lra|].
  rewrite sum_cons, IH. change (length (a :: l)) with (S (length l)). rewrite S_INR. lra.
Qed.

Lemma sum_zero {A} (l : list A) f : (forall a, In a l -> f a = 0) -> sum l f = 0.
Proof. intros E. rewrite (sum_ext _ _ _ E), sum_const. lra. Qed.

Lemma sum_nonneg {A} (l : list A) f : (forall a, In a l -> 0 <= f a) -> 0 <= sum l f.
Proof. intros Hf. rewrite <- (sum_zero l (fun _ => 0)) by auto. now apply sum_le. Qed.

Lemma sum_plus {A} (l : list A) f g : sum l (fun a => f a + g a) = sum l f + sum l g.
Proof. induction l; simpl; lra. Qed.

Lemma sum_minus {A} (l : list A) f g : sum l (fun a => f a - g a) = sum l f - sum l g.
Proof. induction l; simpl; lra. Qed.

Lemma sum_scale {A} (l : list A) c f : sum l (fun a => c * f a) = c * sum l f.
Proof. induction l; simpl; lra. Qed.

Lemma sum_app {A} (l l' : list A) f : sum (l ++ l') f = sum l f + sum l' f.
Proof. induction l; simpl; lra. Qed.

Lemma sum_map {A B} (g : A -> B) l f : sum (map g l) f = sum l (fun a => f (g a)).
Proof. induction l; simpl; lra. Qed.

Lemma sum_flat_map {A B} (g : A -> list B) l f :
  sum (flat_map g l) f = sum l (fun a => sum (g a) f).
Proof. induction l; simpl; rewrite ?sum_app; lra. Qed.

Lemma sum_filter {A} (keep : A -> bool) l f :
  sum (filter keep l) f = sum l (fun a => if keep a then f a else 0).
Proof. induction l as [|a l IH]; simpl; [lra|]. destruct (keep a); simpl; lra. Qed.

Lemma sum_swap {A B} (l : list A) (l' : list B) f :
  sum l (fun a => sum l' (f a)) = sum l' (fun b => sum l (fun a => f a b)).
Proof.
  induction l as [|a l IH]; simpl.
  - symmetry. now apply sum_zero.
  - now rewrite sum_plus, IH.
Qed.

Lemma sum_permutation {A} (l l' : list A) f : Permutation l l' -> sum l f = sum l' f.
Proof. induction 1; simpl; lra. Qed.

Lemma term_le_sum {A} (l : list A) f a :
  (forall b, In b l -> 0 <= f b) -> In a l -> f a <= sum l f.
Proof.
  intros Hf Ha. destruct (in_split _ _ Ha) as (front & back & ->).
  rewrite sum_app, sum_cons.
  assert (0 <= sum front f) by (apply sum_nonneg; auto with datatypes).
  assert (0 <= sum back f) by (apply sum_nonneg; auto with datatypes).
  lra.
Qed.

Lemma sum_single {A} (l : list A) f a :
  NoDup l -> In a l -> (forall b, In b l -> b <> a -> f b = 0) -> sum l f = f a.
Proof.
  intros Hl Ha Hf. destruct (in_split _ _ Ha) as (front & back & ->).
  apply NoDup_remove_2 in Hl.
  rewrite sum_app, sum_cons, !sum_zero; [lra| |];
    intros b Hb; apply Hf; auto with datatypes; intros ->; auto with datatypes.
Qed.

Lemma sum_nth {A} (l : list A) d f : sum (seq 0 (length l)) (fun i => f (nth i l d)) = sum l f.
Proof.
  induction l as [|a l IH]; simpl; [reflexivity|].
  now rewrite <- seq_shift, sum_map, IH.
Qed.

Lemma maximum_ge l a : In a l -> a <= maximum l.
Proof.
  unfold maximum. generalize (hd 0 l). induction l as [|b l IH]; simpl; intros d Ha; [easy|].
  destruct Ha as [->|Ha]; [apply Rmax_l|]. eapply Rle_trans; [now apply IH|apply Rmax_r].
Qed.

Lemma minimum_le l a : In a l -> minimum l <= a.
Proof.
  unfold minimum. generalize (hd 0 l). induction l as [|b l IH]; simpl; intros d Ha; [easy|].
  destruct Ha as [->|Ha]; [apply Rmin_l|]. eapply Rle_trans; [apply Rmin_r|now apply IH].
Qed.

Lemma fold_choice_in {A} (pick : A -> A -> A) d l :
  (forall a b, pick a b = a \/ pick a b = b) -> l <> [] -> In (fold_right pick (hd d l) l) l.
Proof.
  intros Hpick Hl. assert (Hd : In (hd d l) l) by (destruct l; simpl; tauto).
  enough (forall part, incl part l -> In (fold_right pick (hd d l) part) l) by auto with datatypes.
  induction part as [|a part IH]; simpl; intros Hin; [exact Hd|].
  apply incl_cons_inv in Hin as [Ha Hin].
  destruct (Hpick a (fold_right pick (hd d l) part)) as [-> | ->]; auto.
Qed.

Lemma maximum_in l : l <> [] -> In (maximum l) l.
Proof. apply fold_choice_in. intros a b. apply Rmax_case; auto. Qed.

Lemma minimum_in l : l <> [] -> In (minimum l) l.
Proof. apply fold_choice_in. intros a b. apply Rmin_case; auto. Qed.
