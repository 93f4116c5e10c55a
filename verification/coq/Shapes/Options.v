(** Computations that may fail, and what is true of their results. *)

From Coq Require Import List.
Import ListNotations.

Definition bind {A B} (first : option A) (next : A -> option B) : option B :=
  match first with Some a => next a | None => None end.

Notation "'let?' x := first 'in' next" := (bind first (fun x => next))
  (at level 200, x pattern, right associativity).

Fixpoint traverse {A B} (f : A -> option B) (l : list A) : option (list B) :=
  match l with
  | [] => Some []
  | a :: later =>
      let? b := f a in
      let? others := traverse f later in
      Some (b :: others)
  end.

(** If it does not fail, its result has the property. *)
Definition yields {A} (result : option A) (property : A -> Prop) : Prop :=
  match result with Some a => property a | None => True end.

Lemma yields_bind {A B} {first : option A} {next : A -> option B} {known wanted} :
  yields first known -> (forall a, known a -> yields (next a) wanted) ->
  yields (bind first next) wanted.
Proof. destruct first; simpl; auto. Qed.

Lemma yields_after {A B} (first : option A) (next : A -> option B) wanted :
  (forall a, yields (next a) wanted) -> yields (bind first next) wanted.
Proof. destruct first; simpl; auto. Qed.

Lemma yields_weaken {A} {result : option A} {known wanted : A -> Prop} :
  yields result known -> (forall a, known a -> wanted a) -> yields result wanted.
Proof. destruct result; simpl; auto. Qed.

Lemma yields_traverse {A B} (f : A -> option B) (related : A -> B -> Prop) l :
  (forall a, In a l -> yields (f a) (related a)) -> yields (traverse f l) (Forall2 related l).
Proof.
  induction l as [|a l IH]; intros Hf; [constructor|]. cbn [traverse].
  apply (yields_bind (Hf a (in_eq _ _))). intros b Hb.
  apply (yields_bind (IH (fun c Hc => Hf c (in_cons _ _ _ Hc)))). now constructor.
Qed.
