(** The rule "pair-tree", as a program. PairTree.v proves it sound. *)

From Coq Require Import Bool FMapPositive List ZArith.
From Mec Require Import Trees.Lists Trees.Capped.
Import ListNotations.
Local Open Scope Z_scope.
Local Open Scope lazy_bool_scope.

(** A row or a column: what is left of it, its cells from the latest back, and the largest cell
    that it may still take. *)
Record line := Line { weight : Z; past : list Z; limit : Z }.

(** The lines that are not exhausted, from large to small. *)
Definition side := list line.

(** The largest cells, from the latest back, and what they leave. *)
Record node := Node { placed : list Z; rows : side; columns : side }.

Definition flip (n : node) : node := Node (placed n) (columns n) (rows n).

Definition fresh (row : list Z) : side := map (fun w => Line w [] w) (downward row).

(** * Children *)

Definition has (w : Z) (s : side) : bool := existsb (fun l => weight l =? w) s.

(** Of equal lines, the first stands for all. *)
Fixpoint pick (w : Z) (s : side) : option (line * side) :=
  match s with
  | [] => None
  | l :: rest =>
      if weight l =? w then Some (l, rest)
      else option_map (fun '(found, others) => (found, l :: others)) (pick w rest)
  end.

Fixpoint add_size (w : Z) (ws : list Z) : list Z :=
  match ws with
  | v :: smaller => match w ?= v with Gt => w :: ws | Eq => ws | Lt => v :: add_size w smaller end
  | [] => [w]
  end.

(** Each once, from large to small. *)
Definition sizes : list Z -> list Z := fold_right add_size [].

Definition allows (mass : Z) (s : side) : bool :=
  match pick mass s with Some (l, _) => mass <=? limit l | None => true end.

(** The next cell exhausts a line. *)
Definition choices (n : node) : list Z := sizes (map weight (rows n ++ columns n)).

(** It is no smaller than a row that equals a column. *)
Definition is_possible (n : node) (mass : Z) : bool :=
  (mass <=? hd mass (placed n)) &&&
  allows mass (if has mass (rows n) then rows n else columns n) &&&
  forallb (fun l => (weight l <=? mass) ||| negb (has (weight l) (columns n))) (rows n).

Definition partners (mass : Z) (s : side) : list Z :=
  if has mass s then [mass] else rev (sizes (filter (Z.ltb mass) (map weight s))).

Definition keeps_path_rule (mass : Z) (own partner : line) : bool :=
  (mass <=? limit partner) &&
  match past own, past partner with a :: _, b :: _ => mass <=? Z.abs (a - b) | _, _ => true end.

(** The new cell is the middle of a path from [own]'s latest cell to any later one of [partner]. *)
Definition shrunk (mass : Z) (own partner : line) : line :=
  Line (weight partner - mass) (mass :: past partner)
    match past own with a :: _ => Z.min (limit partner) (a - mass) | [] => limit partner end.

Definition put_back (l : line) (others : side) : side :=
  if 0 <? weight l then put (fun a b => weight b <=? weight a) l others else others.

(** The children whose new cell exhausts a row. *)
Definition row_children (n : node) (mass : Z) : list node :=
  flat_map (fun w =>
    match pick mass (rows n), pick w (columns n) with
    | Some (own, other_rows), Some (partner, others) =>
        if keeps_path_rule mass own partner
        then [Node (mass :: placed n) other_rows (put_back (shrunk mass own partner) others)]
        else []
    | _, _ => []
    end) (partners mass (columns n)).

Definition children (n : node) (mass : Z) : list node :=
  if has mass (rows n) then row_children n mass else map flip (row_children (flip n) mass).

(** * Closing a node *)

Definition side_loads (cap : Z) (s : side) : list load :=
  flat_map (fun l => state_loads (weight l) (weight l) (Z.min (limit l) cap)) s.

(** A line needs far more cells than a vertex has. This keeps the list of pieces short, and the
    margin leaves the usual nodes to the capped bound. *)
Definition crowded (n : node) (cap : Z) : bool :=
  let lines := rows n ++ columns n in
  let cells := Zlength_of lines + 100 in
  existsb (fun l => cells * Z.min (limit l) cap <? weight l) lines.

Definition same (a b : list Z) : bool := if list_eq_dec Z.eq_dec a b then true else false.

(** The hints that remain, the position of the first counted from 1, and the closed nodes by the
    position of their first hint. *)
Record walk := Walk { unread : list Z; position : positive; closed : PositiveMap.t node }.

Definition remember (start : positive) (n : node) (w : walk) : walk :=
  if (start <? position w)%positive
  then Walk (unread w) (position w) (PositiveMap.add start n (closed w))
  else w.

Fixpoint visit_all (visit : node -> walk -> option walk) (ns : list node) (w : walk) :=
  match ns with
  | [] => Some w
  | n :: later => match visit n w with Some w => visit_all visit later w | None => None end
  end.

Section Replay.
  Variables (meets : Z -> list Z -> bool) (cheaper : Z -> list Z -> list Z -> bool).

  (** Whether subadditive tables close a node, given its cells and what is left of each side. *)
  Variables (tabled : list Z -> list (list Z) -> bool) (total : Z).

  Definition bounded (n : node) (cap : Z) : bool :=
    if crowded n cap then true else
    let loads := [side_loads cap (rows n); side_loads cap (columns n)] in
    enough meets total (placed n ++ largest_pieces (Zsum (rows n) weight) loads).

  Definition covers (other n : node) : bool :=
    same (map weight (rows other)) (map weight (rows n)) &&
    same (map weight (columns other)) (map weight (columns n)) &&
    if same (placed other) (placed n) then true else cheaper total (placed other) (placed n).

  (** One hint for each possible mass, until one closes the node. *)
  Fixpoint close (visit : node -> walk -> option walk) (n : node) (masses : list Z) (w : walk) :=
    match masses with
    | [] => Some w
    | mass :: smaller =>
        let next := Walk (tl (unread w)) (Pos.succ (position w)) (closed w) in
        let closed_if (test : bool) := if test then Some next else None in
        if negb (is_possible n mass) then close visit n smaller w else
        match unread w with
        | 0 :: _ => closed_if (bounded n mass)
        | 1 :: _ =>
            match visit_all visit (children n mass) next with
            | Some after => close visit n smaller after
            | None => None
            end
        | 2 :: _ => closed_if (tabled (placed n) (map (map weight) [rows n; columns n]))
        | Zneg start :: _ =>
            match PositiveMap.find start (closed w) with
            | Some other => closed_if (covers other n)
            | None => None
            end
        | _ => None
        end
    end.

  Fixpoint visit (depth : nat) (n : node) (w : walk) : option walk :=
    match depth, rows n with
    | O, _ => None
    | _, [] => if enough meets total (placed n) then Some w else None
    | S less, _ => option_map (remember (position w) n) (close (visit less) n (choices n) w)
    end.

  Definition check_pair_tree (marginals : list (list Z)) (hints : list Z) : bool :=
    match marginals with
    | [p; q] =>
        let start := Walk hints 1 (PositiveMap.empty node) in
        match visit (S (length p + length q)) (Node [] (fresh p) (fresh q)) start with
        | Some (Walk [] _ _) => true
        | _ => false
        end
    | _ => false
    end.
End Replay.
