(** The marginal equations of the box tree, and their elimination. Nothing is proved of the
    elimination: the replay tests each row for the facts that it needs. *)

From Coq Require Import Bool List ZArith.
From Mec Require Import Trees.Lists.
From Mec Require Definitions.
Import ListNotations.
Local Open Scope Z_scope.

Notation cell := Definitions.cell.
Notation state := Definitions.state.

(** A number for each state i of each marginal k. *)
Definition table := list (list Z).
Definition entry (t : table) (k i : nat) : Z := nth i (nth k t []) 0.

(** Intervals are whole multiples of 1 / UNIT. *)
Definition UNIT : Z := 2 ^ 32.

(** The marginals as weights over [denominator], and in units of the grid, rounded down and up. *)
Record grid := Grid { denominator : Z; weights : table; below : table; above : table }.

Definition grid_of (total : Z) (rows : table) : grid :=
  Grid total rows
    (map (map (fun w => w * UNIT / total)) rows) (map (map (fun w => - (- w * UNIT / total))) rows).

(** Row i of [named] is worth [scale] on named cell i and 0 on the others. A free row is worth 0
    on all. A row has a multiplier for each state. *)
Record equations := Equations { named : list table; free : list table; scale : Z }.

Section Rows.
  Variable g : grid.

  Definition sides : list nat := seq 0 (length (weights g)).
  Definition states (k : nat) : list nat := seq 0 (length (nth k (weights g) [])).
  Definition rank : Z := Z.of_nat (S (length (flat_map (fun k => tl (states k)) sides))).

  Definition worth (row : table) (c : cell) : Z := Zsum sides (fun k => entry row k (state c k)).

  (** A row's value is the sum of mass times worth, over all cells. Here a state counts as its
      entry in [plus] or in [minus], by the sign of its multiplier. *)
  Definition value_by (plus minus row : table) : Z :=
    Zsum sides (fun k => Zsum (states k) (fun i =>
      let e := entry row k i in e * entry (if 0 <? e then plus else minus) k i)).
  Definition least_value : table -> Z := value_by (below g) (above g).
  Definition most_value : table -> Z := value_by (above g) (below g).
  Definition exact_value : table -> Z := value_by (weights g) (weights g).

  Definition least_worth (row : table) : Z :=
    Z.min 0 (Zsum sides (fun k => Zmin_of (states k) (entry row k) (entry row k 0))).
  Definition most_worth (row : table) : Z :=
    Z.max 0 (Zsum sides (fun k => Zmax_of (states k) (entry row k) (entry row k 0))).

  Definition vanishes (row : table) (cs : list cell) : bool :=
    forallb (fun c => worth row c =? 0) cs.

  (** These amounts in these cells add up to [times] the weights. *)
  Definition solves (cs : list cell) (amounts : list Z) (times : Z) : bool :=
    (length cs =? length amounts)%nat &&
    forallb (fun k => forallb (fun i =>
      Zsum (combine cs amounts) (fun e => if (state (fst e) k =? i)%nat then snd e else 0)
      =? times * entry (weights g) k i) (states k)) sides.

  (** * Elimination *)

  Definition unit_row (k i : nat) : table :=
    map (fun l => map (fun j => Z.b2z ((l =? k) && (j =? i))%nat) (states l)) sides.

  (** One for each state, but the first of each marginal after the first. *)
  Definition marginal_equations : equations :=
    let needed k := match k with O => states k | _ => tl (states k) end in
    Equations [] (flat_map (fun k => map (unit_row k) (needed k)) sides) 1.

  (** The first of the rows that is worth something on c, and the others with [spare] for it. *)
  Fixpoint swap_out (c : cell) (spare : table) (rows : list table) : option (table * list table) :=
    match rows with
    | [] => None
    | row :: rest =>
        if worth row c =? 0
        then option_map (fun '(lead, others) => (lead, row :: others)) (swap_out c spare rest)
        else Some (row, spare :: rest)
    end.

  Definition leading_row (c : cell) (rows : list table) : option (table * list table) :=
    match rows with
    | [] => None
    | row :: rest => if worth row c =? 0 then swap_out c row rest else Some (row, rest)
    end.

  Definition zip {A} (f : A -> A -> A) (a b : list A) : list A :=
    map (fun '(x, y) => f x y) (combine a b).

  (** One step of fraction-free elimination. None if the cell depends on the named ones. *)
  Definition with_cell (c : cell) (e : equations) : option equations :=
    option_map (fun '(row, others) =>
      let lead := if worth row c <? 0 then map (map Z.opp) row else row in
      let pivot := worth lead c in
      let reduce row :=
        let factor := worth row c in
        if (factor =? 0) && (pivot =? scale e) then row
        else zip (zip (fun a b => (a * pivot - factor * b) / scale e)) row lead in
      Equations (map reduce (named e) ++ [lead]) (map reduce others) pivot)
    (leading_row c (free e)).
End Rows.
