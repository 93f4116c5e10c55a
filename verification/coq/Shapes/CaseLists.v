(** The cases of a tree of supports as a list, so that they can be tested some at a time. *)

From Coq Require Import List NArith.
From Mec Require Import Definitions Shapes.Leaves Shapes.Cases Shapes.Supports.
Import ListNotations.

(** In the order of the certificate. *)
Fixpoint cases_in (tree : supports) (chosen open : list cell) : list (basis * list packed_tree) :=
  match tree, open with
  | Next positive empty, c :: later =>
      cases_in positive (chosen ++ [c]) later ++ cases_in empty chosen later
  | Solved scale masses trees, _ => [(Basis scale chosen masses, trees)]
  | _, _ => []
  end.

Lemma listed_cases_suffice rows s check_case tree : forall chosen open,
  check_supports rows s (fun _ _ => true) tree chosen open = true ->
  (forall b trees, In (b, trees) (cases_in tree chosen open) -> check_case b trees = true) ->
  check_supports rows s check_case tree chosen open = true.
Proof.
  induction tree as [positive IHpositive empty IHempty| | |]; intros chosen open;
    cbn [check_supports cases_in]; trivial.
  - destruct open; [easy|]. intros [Hpositive Hempty]%andb_prop Hall.
    rewrite IHpositive, IHempty; auto with datatypes.
  - intros Hsolves Hall. now rewrite Hall by now left.
Qed.

Lemma forallb_by_parts {A} (test : A -> bool) l from until :
  forallb test (firstn from l) = true -> forallb test (skipn from (firstn until l)) = true ->
  forallb test (firstn until l) = true.
Proof.
  intros Hfirst Hlater. rewrite <- (firstn_skipn from (firstn until l)), forallb_app, Hlater.
  rewrite firstn_firstn, PeanoNat.Nat.min_comm, <- firstn_firstn.
  rewrite <- (firstn_skipn until (firstn from l)), forallb_app in Hfirst.
  now apply andb_prop in Hfirst as [-> _].
Qed.
