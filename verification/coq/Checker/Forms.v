(** Exact forms of entropies and of their rational combinations, and comparisons between them. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Trees.Weights.
From Mec Require Import Checker.Estimates Checker.Signs.
Import ListNotations.
Open Scope R_scope.

Record form := Form { numerator : terms; denominator : positive }.

Definition meaning (f : form) : R := value (numerator f) / IZR (Zpos (denominator f)).
Definition denotes (f : form) (a : R) : Prop := meaning f = a.

Lemma positive_real n : 0 < IZR (Zpos n).
Proof. now apply IZR_lt. Qed.

Local Ltac fractions := field; repeat split; apply Rgt_not_eq, positive_real.

(** * Arithmetic *)

Definition ratio (a : Z) (b : positive) : form := Form [(a, 2%positive)] b.

Definition scaled (a : Z) (b : positive) (f : form) : form :=
  Form (times a (numerator f)) (b * denominator f).

Definition plus (f g : form) : form :=
  Form (times (Zpos (denominator g)) (numerator f) ++ times (Zpos (denominator f)) (numerator g))
    (denominator f * denominator g).

Definition opposite : form -> form := scaled (-1) 1.
Definition minus (f g : form) : form := plus f (opposite g).

Lemma denotes_ratio a b : denotes (ratio a b) (IZR a / IZR (Zpos b)).
Proof. unfold denotes, meaning. cbn -[IZR]. unfold lg. rewrite log2_2. fractions. Qed.

Lemma denotes_whole a : denotes (ratio a 1) (IZR a).
Proof. unfold denotes. rewrite denotes_ratio. lra. Qed.

Lemma denotes_scaled a b {f r} : denotes f r -> denotes (scaled a b f) (IZR a / IZR (Zpos b) * r).
Proof.
  intros <-. unfold denotes, meaning. cbn [scaled numerator denominator].
  rewrite value_times, Pos2Z.inj_mul, mult_IZR. fractions.
Qed.

Lemma denotes_plus {f g r s} : denotes f r -> denotes g s -> denotes (plus f g) (r + s).
Proof.
  intros <- <-. unfold denotes, meaning. cbn [plus numerator denominator].
  rewrite value_app, !value_times, Pos2Z.inj_mul, mult_IZR. fractions.
Qed.

Lemma denotes_opposite {f r} : denotes f r -> denotes (opposite f) (- r).
Proof. intros Hf. unfold denotes, opposite. rewrite (denotes_scaled _ _ Hf). lra. Qed.

Lemma denotes_minus {f g r s} : denotes f r -> denotes g s -> denotes (minus f g) (r - s).
Proof. intros Hf Hg. apply (denotes_plus Hf), denotes_opposite, Hg. Qed.

Definition sum_of {A} (l : list A) (f : A -> form) : form :=
  fold_right (fun a => plus (f a)) (ratio 0 1) l.

Lemma denotes_sum {A} (l : list A) f : denotes (sum_of l f) (sum l (fun a => meaning (f a))).
Proof. induction l; [apply denotes_whole|now apply denotes_plus]. Qed.

(** * Logarithms of masses. In Coq, the logarithm of 0 is 0. *)

Definition share (T : positive) (w : Z) : R := IZR w / IZR (Zpos T).

Fixpoint log_terms (T : positive) (l : list (Z * Z)) (so_far : Z) : terms :=
  match l with
  | [] => [(so_far, T)]
  | (c, Zpos w) :: others => (- c, w)%Z :: log_terms T others (so_far + c)
  | _ :: others => log_terms T others so_far
  end.

Lemma value_log_terms T l : forall so_far, value (log_terms T l so_far) =
  IZR so_far * lg (Zpos T) + sum l (fun '(c, w) => - IZR c * log2 (share T w)).
Proof.
  assert (Hnone : forall w, (w <= 0)%Z -> log2 (share T w) = 0).
  { intros w Hw%IZR_le. pose proof (Rinv_0_lt_compat _ (positive_real T)).
    unfold log2, ln at 1. destruct Rlt_dec as [Hpos|]; [exfalso; unfold share in Hpos; nra|lra]. }
  induction l as [|[c [|w|w]] l IH]; intros so_far; cbn [log_terms]; [reflexivity| | |];
    rewrite sum_cons, ?value_cons, IH; try (rewrite Hnone by easy; lra).
  unfold share at 2. rewrite log2_div, opp_IZR, plus_IZR by apply positive_real. unfold lg. lra.
Qed.

(** The sum of c / T * log2 (T / w), over pairs (c, w). *)
Definition surprise (T : positive) (l : list (Z * Z)) : form := Form (log_terms T l 0) T.

Lemma denotes_surprise T l :
  denotes (surprise T l) (sum l (fun '(c, w) => - share T c * log2 (share T w))).
Proof.
  unfold denotes, meaning. cbn [surprise numerator denominator].
  rewrite value_log_terms, Rmult_0_l, Rplus_0_l. unfold Rdiv. rewrite Rmult_comm, <- sum_scale.
  apply sum_ext. intros [c w] _. unfold share. lra.
Qed.

Definition entropy_of (T : positive) (ws : list Z) : form := surprise T (map (fun w => (w, w)) ws).

Lemma denotes_entropy T ws : denotes (entropy_of T ws) (H (over (Zpos T) ws)).
Proof. unfold denotes, entropy_of, H, over. now rewrite denotes_surprise, !sum_map. Qed.

(** * Comparisons *)

Definition compare (f g : form) : option comparison := sign (numerator (minus f g)).

Lemma compare_sound {f g r s} : denotes f r -> denotes g s -> has_sign (r - s) (compare f g).
Proof.
  intros Hf Hg. rewrite <- (denotes_minus Hf Hg). unfold compare, meaning.
  pose proof (Rinv_0_lt_compat _ (positive_real (denominator (minus f g)))).
  pose proof (sign_sound (numerator (minus f g))) as Hsign.
  destruct sign as [[]|]; cbn [has_sign] in *; [nra..|exact I].
Qed.

Definition less f g : bool := match compare f g with Some Lt => true | _ => false end.
Definition at_most f g : bool := match compare f g with Some (Lt | Eq) => true | _ => false end.
Definition comparable f g : bool := if compare f g then true else false.
Definition larger f g : form := if at_most f g then g else f.

Theorem less_sound {f g r s} : denotes f r -> denotes g s -> less f g = true -> r < s.
Proof.
  intros Hf Hg. generalize (compare_sound Hf Hg). unfold less.
  destruct compare as [[]|]; simpl; easy || lra.
Qed.

Theorem at_most_sound {f g r s} : denotes f r -> denotes g s -> at_most f g = true -> r <= s.
Proof.
  intros Hf Hg. generalize (compare_sound Hf Hg). unfold at_most.
  destruct compare as [[]|]; simpl; easy || lra.
Qed.

Theorem larger_sound {f g r s} :
  denotes f r -> denotes g s -> comparable f g = true -> denotes (larger f g) (Rmax r s).
Proof.
  intros Hf Hg. generalize (compare_sound Hf Hg). unfold comparable, larger, at_most.
  destruct compare as [[]|]; simpl; intros Hsign Hdecided; [| | |easy].
  - now rewrite Rmax_right by lra.
  - now rewrite Rmax_right by lra.
  - now rewrite Rmax_left by lra.
Qed.

(** Where a tie is expected, no estimate is tried. *)
Definition equal f g : bool := if over_coprimes (numerator (minus f g)) then true else false.

Lemma equal_sound {f g r s} : denotes f r -> denotes g s -> equal f g = true -> r = s.
Proof.
  intros Hf Hg. generalize (denotes_minus Hf Hg). unfold equal, denotes, meaning.
  rewrite <- value_over_coprimes. destruct over_coprimes; [rewrite value_nil; lra|easy].
Qed.

Definition between (low high : Z) (unit : positive) (f : form) : bool :=
  if at_most (ratio low unit) f then at_most f (ratio high unit) else false.

Theorem between_sound {low high unit f r} : denotes f r -> between low high unit f = true ->
  IZR low / IZR (Zpos unit) <= r <= IZR high / IZR (Zpos unit).
Proof.
  intros Hf [Hlow Hhigh]%andb_prop. split.
  - exact (at_most_sound (denotes_ratio _ _) Hf Hlow).
  - exact (at_most_sound Hf (denotes_ratio _ _) Hhigh).
Qed.
