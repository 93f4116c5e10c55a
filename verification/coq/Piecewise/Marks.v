(** Sets of walls, as lists of marks, and the members of a list whose sets are maximal. *)

From Coq Require Import Bool List.
Import ListNotations.

(** * Tests that stop at the first answer. Coq's machine runs [forallb] to the end. *)

Section Tests.
  Context {A : Type} (test : A -> bool).

  Fixpoint every (l : list A) : bool :=
    match l with [] => true | a :: later => if test a then every later else false end.

  Fixpoint any (l : list A) : bool :=
    match l with [] => false | a :: later => if test a then true else any later end.

  Lemma every_spec l : every l = true <-> forall a, In a l -> test a = true.
  Proof. exact (forallb_forall test l). Qed.

  Lemma any_spec l : any l = true <-> exists a, In a l /\ test a = true.
  Proof. exact (existsb_exists test l). Qed.
End Tests.

(** * Sets *)

Fixpoint common (m n : list bool) : list bool :=
  match m, n with
  | a :: m', b :: n' => (if a then b else false) :: common m' n'
  | _, _ => []
  end.

Fixpoint is_subset (m n : list bool) : bool :=
  match m, n with
  | [], _ => true
  | _, [] | true :: _, false :: _ => false
  | _ :: m', _ :: n' => is_subset m' n'
  end.

Lemma common_maps {A} (f g : A -> bool) l :
  common (map f l) (map g l) = map (fun a => f a && g a) l.
Proof. induction l as [|a l IH]; simpl; now rewrite ?IH. Qed.

Lemma is_subset_maps {A} (f g : A -> bool) l a :
  is_subset (map f l) (map g l) = true -> In a l -> f a = true -> g a = true.
Proof.
  induction l as [|b l IH]; [easy|]. simpl.
  intros Hsubset [->|Ha]; [now destruct (f a), (g a)|]. destruct (f b), (g b); easy || auto.
Qed.

Lemma is_subset_refl m : is_subset m m = true.
Proof. now induction m as [|[]]. Qed.

Lemma is_subset_trans l : forall m n,
  is_subset l m = true -> is_subset m n = true -> is_subset l n = true.
Proof. induction l as [|[] l IH]; intros [|[] m] [|[] n]; simpl; easy || apply IH. Qed.

Section Maximal.
  Context {A : Type}.

  Definition keep (new : list bool * A) (kept : list (list bool * A)) : list (list bool * A) :=
    if any (fun old => is_subset (fst new) (fst old)) kept then kept
    else new :: filter (fun old => negb (is_subset (fst old) (fst new))) kept.

  Definition maximal : list (list bool * A) -> list (list bool * A) := fold_right keep [].

  Lemma maximal_incl l : incl (maximal l) l.
  Proof.
    induction l as [|new l IH]; [easy|]. simpl. unfold keep. destruct any; [now apply incl_tl|].
    intros a [<-|[Ha _]%filter_In]; [now left|right; auto].
  Qed.

  Lemma maximal_covers l a : In a l ->
    exists b, In b (maximal l) /\ is_subset (fst a) (fst b) = true.
  Proof.
    induction l as [|new l IH]; [easy|]. simpl. unfold keep.
    destruct any eqn:Hold; intros [->|(b & Hb & Hab)%IH].
    - now apply any_spec in Hold.
    - now exists b.
    - exists a. split; [now left|apply is_subset_refl].
    - destruct (is_subset (fst b) (fst new)) eqn:Hnew.
      + exists new. split; [now left|eauto using is_subset_trans].
      + exists b. split; [right|assumption]. apply filter_In. now rewrite Hnew.
  Qed.
End Maximal.
