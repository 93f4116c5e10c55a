(** Functions that remember their values. The virtual machine runs a cofixpoint when it is first
    matched, and keeps the result. To the logic, each memo is just the function that it was given.
    Keys past the size of a memo are worked out every time. *)

From Coq Require Import FunctionalExtensionality List PArith.
Import ListNotations.

CoInductive promise (A : Type) := Kept (value : A).
Definition delay {A} (work : unit -> A) : promise A := cofix once := Kept A (work tt).
Definition force {A} (p : promise A) : A := let (value) := p in value.

Fixpoint memo_nat {A} (size : nat) (f : nat -> A) : nat -> A :=
  match size with
  | O => f
  | S less =>
      let first := delay (fun _ => f 0) in
      let later := delay (fun _ => memo_nat less (fun n => f (S n))) in
      fun key => match key with O => force first | S n => force later n end
  end.

Fixpoint memo_positive {A} (digits : nat) (f : positive -> A) : positive -> A :=
  match digits with
  | O => f
  | S less =>
      let one := delay (fun _ => f xH) in
      let even := delay (fun _ => memo_positive less (fun n => f (xO n))) in
      let odd := delay (fun _ => memo_positive less (fun n => f (xI n))) in
      fun key => match key with xH => force one | xO n => force even n | xI n => force odd n end
  end.

Fixpoint memo_list {A} (size longest : nat) (f : list nat -> A) : list nat -> A :=
  match longest with
  | O => f
  | S less =>
      let empty := delay (fun _ => f []) in
      let by_head := memo_nat size (fun n => memo_list size less (fun l => f (n :: l))) in
      fun key => match key with [] => force empty | n :: l => by_head n l end
  end.

Lemma memo_nat_eq {A} size : forall f : nat -> A, memo_nat size f = f.
Proof.
  induction size as [|size IH]; intros f; [easy|]. extensionality key.
  destruct key; simpl; now rewrite ?IH.
Qed.

Lemma memo_positive_eq {A} digits : forall f : positive -> A, memo_positive digits f = f.
Proof.
  induction digits as [|digits IH]; intros f; [easy|]. extensionality key.
  destruct key; simpl; now rewrite ?IH.
Qed.

Lemma memo_list_eq {A} size longest : forall f : list nat -> A, memo_list size longest f = f.
Proof.
  induction longest as [|longest IH]; intros f; [easy|]. extensionality key.
  destruct key; simpl; now rewrite ?memo_nat_eq, ?IH.
Qed.
