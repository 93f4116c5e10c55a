(** Gauss's elimination, as a test that the cells of a listing are independent. *)

From Coq Require Import Bool List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings.
From Mec Require Import Shapes.Linear Checker.Instances.
Import ListNotations.
Open Scope R_scope.

Definition vector := list Z.

Fixpoint first_nonzero (v : vector) : nat :=
  match v with
  | 0%Z :: rest => S (first_nonzero rest)
  | _ => O
  end.

(** Makes entry k of w zero, by a multiple of v. *)
Definition cleared (k : nat) (v w : vector) : vector :=
  match nth k w 0%Z with
  | 0%Z => w
  | factor => plus (times (nth k v 0%Z) w) (times (- factor) v)
  end.

(** Whether the vectors of the items are independent. Each that passes is cleared from the rest. *)
Fixpoint eliminates {A} (vector_of : A -> vector) (items : list A) : bool :=
  match items with
  | [] => true
  | first :: others =>
      let v := vector_of first in
      let k := first_nonzero v in
      if (nth k v 0 =? 0)%Z then false else eliminates (fun a => cleared k v (vector_of a)) others
  end.

Definition entry (k : nat) (v : vector) : R := IZR (nth k v 0%Z).

Lemma entry_linear k : linear (entry k).
Proof.
  unfold entry. split.
  - induction k as [|k IH]; intros [|a v] [|b w]; simpl; rewrite ?plus_IZR, ?IH; lra.
  - intros factor. induction k as [|k IH]; intros [|a v]; simpl; rewrite ?mult_IZR, ?IH; lra.
Qed.

(** What clearing multiplies w by. *)
Definition stretch (k : nat) (v w : vector) : R := if (nth k w 0 =? 0)%Z then 1 else entry k v.

Lemma entry_cleared k v w l : entry k v <> 0 ->
  entry l (cleared k v w) = stretch k v w * (entry l w - entry k w * entry l v / entry k v).
Proof.
  intros Hlead. unfold cleared, stretch. unfold entry at 4.
  destruct (nth k w 0%Z); cbn [Z.eqb]; [now field| |];
    rewrite (value_plus (entry_linear l)), !(value_times (entry_linear l)), opp_IZR;
    fold (entry k v); now field.
Qed.

Lemma eliminates_sound {A} (items : list A) : forall vector_of amount,
  eliminates vector_of items = true ->
  (forall l, sum items (fun a => amount a * entry l (vector_of a)) = 0) ->
  forall a, In a items -> amount a = 0.
Proof.
  induction items as [|first others IH]; [easy|]. intros vector_of amount. cbn [eliminates].
  set (v := vector_of first). set (k := first_nonzero v).
  destruct (Z.eqb_spec (nth k v 0%Z) 0) as [|Hlead%not_0_IZR]; [easy|]. fold (entry k v) in Hlead.
  intros Hrest Hnull.
  assert (Hstretch : forall w, stretch k v w <> 0).
  { intros w. unfold stretch. destruct Z.eqb; lra. }
  assert (Hsum : forall l,
    sum others (fun a => amount a * entry l (vector_of a)) = - amount first * entry l v).
  { intros l. specialize (Hnull l). rewrite sum_cons in Hnull. fold v in Hnull. lra. }
  assert (Hothers : forall a, In a others -> amount a = 0).
  { intros a Ha. apply (Rmult_eq_reg_r (/ stretch k v (vector_of a))); auto with real.
    rewrite Rmult_0_l. revert a Ha. apply (IH _ _ Hrest). intros l.
    rewrite (sum_ext _ _ (fun a => amount a * entry l (vector_of a) -
      entry l v / entry k v * (amount a * entry k (vector_of a)))).
    - rewrite sum_minus, sum_scale, !Hsum. now field.
    - intros a _. rewrite entry_cleared by assumption. now field. }
  intros a [<-|Ha]; [|auto]. specialize (Hsum k).
  rewrite sum_zero in Hsum by (intros a ->%Hothers; lra).
  apply (Rmult_eq_reg_r (entry k v)); lra.
Qed.

(** * The row of a cell in the matrix G *)

Definition positive_states (row : list Z) : list N :=
  map N.of_nat (filter (fun i => negb (nth i row 0 =? 0)%Z) (numbers row)).

Definition equations (rows : list (list Z)) : list (nat * N) :=
  flat_map (fun k => map (pair k) (positive_states (nth k rows []))) (numbers rows).

Definition incidence (states : list (nat * N)) (c : address) : vector :=
  map (fun '(k, i) => if (coordinate c k =? i)%N then 1%Z else 0%Z) states.

Definition independent (states : list (nat * N)) (x : listing) : bool :=
  eliminates (incidence states) (map fst x).

(** A sum over all cells needs only those of a list, if the others give 0. *)
Lemma sum_on_addresses ps (cs : list address) f : NoDup cs ->
  (forall c, In c cs -> In (cell_at c) (cells ps)) ->
  (forall d, In d (cells ps) -> ~ In d (map cell_at cs) -> f d = 0) ->
  sum (cells ps) f = sum cs (fun c => f (cell_at c)).
Proof.
  intros Hdistinct Hinside Hothers.
  rewrite (sum_ext cs _ _ (fun c Hc => eq_sym (sum_at_cell ps _ f (Hinside c Hc)))), sum_swap.
  apply sum_ext. intros d Hd.
  destruct (in_dec (list_eq_dec Nat.eq_dec) d (map cell_at cs)) as [(c & <- & Hc)%in_map_iff|Hout].
  - rewrite (sum_single _ _ c Hdistinct Hc); [now destruct list_eq_dec|].
    intros b _ Hne. destruct list_eq_dec as [E|]; [now apply cell_at_injective in E|reflexivity].
  - rewrite Hothers by assumption. symmetry. apply sum_zero. intros c _. now destruct list_eq_dec.
Qed.

Theorem independent_sound T rows ps x :
  NoDup (map fst x) -> (forall c, In c (map fst x) -> In (cell_at c) (cells ps)) ->
  length ps = length rows -> independent (equations rows) x = true ->
  independent_rows ps (tensor_in T x).
Proof.
  intros Hdistinct Hinside Hlength Htest y Hsupport Hnull.
  assert (Hothers : forall d, In d (cells ps) -> ~ In d (map cell_at (map fst x)) -> y d = 0).
  { intros d Hd Hout. apply Hsupport, tensor_of_absent; [|rewrite cells_of_atoms]; assumption. }
  intros d Hd. destruct (in_dec (list_eq_dec Nat.eq_dec) d (map cell_at (map fst x)))
    as [(c & <- & Hc)%in_map_iff|]; [|auto].
  apply (eliminates_sound _ _ (fun c => y (cell_at c)) Htest); [|assumption].
  intros l. unfold entry, incidence. destruct (nth_error (equations rows) l) as [[k i]|] eqn:E.
  - rewrite <- (Hnull k (N.to_nat i)).
    + unfold marginal. rewrite (sum_on_addresses ps (map fst x)); try assumption.
      * apply sum_ext. intros b _. rewrite (nth_error_nth _ _ _ (map_nth_error _ _ _ E)).
        rewrite state_cell_at. destruct (N.eqb_spec (coordinate b k) i),
          (Nat.eqb_spec (N.to_nat (coordinate b k)) (N.to_nat i)); lra || lia.
      * intros e He Hout. rewrite Hothers by assumption. now destruct Nat.eqb.
    + apply nth_error_In, in_flat_map in E as (k' & Hk%in_seq & (? & [= <- _] & _)%in_map_iff). lia.
  - apply sum_zero. intros b _. rewrite nth_overflow; [lra|].
    rewrite map_length. now apply nth_error_None.
Qed.
