(** The rule "box-tree", as a program. BoxTree.v proves it sound. *)

From Coq Require Import Bool List ZArith.
From Mec Require Import Trees.Lists Trees.Capped Trees.Equations.
Import ListNotations.
Local Open Scope Z_scope.
Local Open Scope lazy_bool_scope.

(** A named cell, and an interval for its mass. *)
Record slot := Slot { place : cell; low : Z; high : Z }.

(** The largest cells in order. The equations are reduced by all of them, or all but the last. *)
Record box := Box { slots : list slot; reduction : equations }.

(** Each element, and the others. *)
Fixpoint picks {A} (l : list A) : list (A * list A) :=
  match l with
  | [] => []
  | a :: rest => (a, rest) :: map (fun '(b, others) => (b, a :: others)) (picks rest)
  end.

(** One from each list, in lexicographic order. *)
Fixpoint tuples (options : list (list nat)) : list cell :=
  match options with
  | [] => [[]]
  | first :: later => let rests := tuples later in flat_map (fun i => map (cons i) rests) first
  end.

Fixpoint change_slot (i : nat) (f : slot -> slot) (head : list slot) : list slot :=
  match head, i with
  | [], _ => []
  | s :: rest, O => f s :: rest
  | s :: rest, S j => s :: change_slot j f rest
  end.

Section Replay.
  Variables (meets : Z -> list Z -> bool) (g : grid).

  Definition uses (k i : nat) (s : slot) : bool := (state (place s) k =? i)%nat.
  Definition lows (head : list slot) (k i : nat) : Z :=
    Zsum head (fun s => if uses k i s then low s else 0).

  (** The most that a state has left for the tail, the most that a cell of the tail can hold, and
      the number of cells that the tail of a vertex can have. *)
  Definition most_left (head : list slot) (k i : nat) : Z := entry (above g) k i - lows head k i.
  Definition ceiling (head : list slot) : Z := Zmin_of head high UNIT.
  Definition spare_cells (head : list slot) : Z := rank g - Zlength_of head.

  (** * Tightening by the order of the cells and the masses of the states *)

  Fixpoint raise_lows (head : list slot) : list slot :=
    match head with
    | [] => []
    | s :: rest =>
        let raised := raise_lows rest in
        Slot (place s) (Z.max (low s) (hd 0 (map low raised))) (high s) :: raised
    end.

  Fixpoint lower_highs (most : nat -> nat -> Z) (previous : Z) (head : list slot) : list slot :=
    match head with
    | [] => []
    | s :: rest =>
        let room k := low s + most k (state (place s) k) in
        let top := Zmin_of (sides g) room (Z.min (high s) previous) in
        Slot (place s) (low s) top :: lower_highs most top rest
    end.

  Definition tighten (head : list slot) : list slot :=
    let raised := raise_lows head in lower_highs (most_left raised) UNIT raised.

  Definition is_empty (head : list slot) : bool :=
    existsb (fun s => (high s <? low s) || (high s <=? 0)) head.

  (** * The capped bound *)

  (** [least] is the least that each state has left. *)
  Definition spend (least : nat -> nat -> Z) (s : slot) (k i : nat) : Z :=
    if uses k i s then Z.max 0 (least k i - high s) else least k i.

  Fixpoint box_pieces (loads : list (list load)) (head : list slot) least (left : Z) : list Z :=
    match head with
    | [] => largest_pieces left loads
    | s :: rest =>
        let after := Zmax_of (sides g) (fun k => Zsum (states g k) (spend least s k)) 0 in
        left - after :: box_pieces loads rest (spend least s) after
    end.

  (** No optimum below the floor has a tail with all its cells within the cap. *)
  Definition bounded (head : list slot) (cap : Z) : bool :=
    let cap := Z.min cap (ceiling head) in
    let least := fold_left spend head (entry (below g)) in
    let needed k := Zsum (states g k) (fun i => - (- least k i / cap)) in
    let loads k :=
      flat_map (fun i => state_loads (least k i) (most_left head k i) cap) (states g k) in
    existsb (fun k => spare_cells head <? needed k) (sides g) |||
    enough meets UNIT (box_pieces (map loads (sides g)) head (entry (below g)) UNIT).

  (** * The path rule *)

  Definition breaks (a b c : slot) : bool :=
    (high a - low b <? low c) &&& (high b - low a <? low c) &&&
    forallb (fun k => let i := state (place c) k in uses k i a || uses k i b) (sides g).

  Definition breaks_path_rule (head : list slot) : bool :=
    match rev head with
    | [] => false
    | newest :: older =>
        existsb (fun '(a, others) =>
          existsb (fun b => breaks a newest b || breaks a b newest) others) (picks older)
    end.

  (** * The equations *)

  Definition newest_cell (b : box) : cell := last (map place (slots b)) [].

  Definition reduced (b : box) : option equations :=
    if (length (named (reduction b)) =? length (slots b))%nat then Some (reduction b)
    else with_cell g (newest_cell b) (reduction b).

  Definition dependent (head : list slot) (amounts : list Z) : bool :=
    solves g (map place head) amounts 0 && existsb (fun y => negb (y =? 0)) amounts.

  Definition solved (head : list slot) (amounts : list Z) (times : Z) : bool :=
    (0 <? times) &&& solves g (map place head) amounts times &&&
    (existsb (fun y => y <=? 0) amounts ||| enough meets (denominator g * times) amounts).

  Definition settled (b : box) : bool :=
    match reduced b with
    | Some e => solved (slots b) (map (exact_value g) (named e)) (scale e)
    | None =>
        let e := reduction b in
        dependent (slots b) (map (fun row => worth g row (newest_cell b)) (named e) ++ [- scale e])
    end.

  (** Bounds on the part of a row's value that the named cells give. *)
  Definition least_share (tail : Z) (row : table) : Z :=
    least_value g row - tail * most_worth g row.
  Definition most_share (tail : Z) (row : table) : Z :=
    most_value g row - tail * least_worth g row.

  Definition narrow_slot (tail : Z) (row : table) (others : list cell) (s : slot) : slot :=
    let times := worth g row (place s) in
    if (0 <? times) && vanishes g row others
    then Slot (place s) (Z.max (low s) (least_share tail row / times))
                        (Z.min (high s) (- (- most_share tail row / times)))
    else s.

  Fixpoint narrow (tail : Z) (earlier : list cell) (head : list slot) (rows : list table) :=
    match head, rows with
    | s :: later, row :: rest =>
        narrow_slot tail row (earlier ++ map place later) s ::
        narrow tail (place s :: earlier) later rest
    | _, _ => head
    end.

  Definition most_tail (head : list slot) : Z :=
    Z.min (UNIT - Zsum head low) (spare_cells head * ceiling head).

  Definition narrowed (head : list slot) (e : equations) : list box :=
    let tail := most_tail head in
    let fails row :=
      ((0 <? least_share tail row) || (most_share tail row <? 0)) &&&
      vanishes g row (map place head) in
    if existsb fails (free e) then [] else [Box (narrow tail [] head (named e)) e].

  (** * Naming the next cell *)

  (** There is a next cell, with a mass above [least]. *)
  Definition is_needed (head : list slot) (e : equations) (least : Z) : bool :=
    if least =? 0
    then existsb (fun row => negb (exact_value g row =? 0) && vanishes g row (map place head))
      (free e)
    else bounded head least.

  (** Of equal states that no named cell uses, the first stands for all. *)
  Definition mirrored (head : list slot) (k i : nat) : bool :=
    match i with
    | O => false
    | S j =>
        (entry (weights g) k j =? entry (weights g) k i) &&
        negb (existsb (uses k j) head) && negb (existsb (uses k i) head)
    end.

  (** If this cell is the last, it must give the free row its whole value. *)
  Definition can_finish (head : list slot) (e : equations) : slot -> bool :=
    let row := hd [] (free e) in
    if (spare_cells head =? 1) &&& vanishes g row (map place head) then
      let (least, most) := (least_value g row, most_value g row) in
      fun s =>
        let (a, b) := (worth g row (place s) * low s, worth g row (place s) * high s) in
        (Z.min a b <=? most) && (least <=? Z.max a b)
    else fun _ => true.

  Definition extended (head : list slot) (e : equations) (least : Z) : list box :=
    let usable k i := (least <? most_left head k i) && negb (mirrored head k i) in
    let next c :=
      Slot c least (Zmin_of (sides g) (fun k => most_left head k (state c k)) (ceiling head)) in
    let finishes := can_finish head e in
    if spare_cells head <=? 0 then [] else
    map (fun s => Box (head ++ [s]) e)
      (filter (fun s => (least <? high s) && finishes s)
        (map next (tuples (map (fun k => filter (usable k) (states g k)) (sides g))))).

  (** * The walk *)

  Definition halves (b : box) (i : nat) (point : Z) : list box :=
    [Box (change_slot i (fun s => Slot (place s) point (high s)) (slots b)) (reduction b);
     Box (change_slot i (fun s => Slot (place s) (low s) point) (slots b)) (reduction b)].

  (** Boxes of which one is live if this one is, and the hints that remain. *)
  Definition children (b : box) (hint : Z) (later : list Z) : option (list box * list Z) :=
    let head := slots b in
    let closed_if (test : bool) := if test then Some ([], later) else None in
    if is_empty head then closed_if (hint =? 0)
    else if hint =? 0 then closed_if (bounded head UNIT)
    else if hint =? 1 then option_map (fun e => (narrowed head e, later)) (reduced b)
    else if hint =? 2 then
      match later with
      | i :: point :: rest =>
          if (0 <=? i) && (i <? Zlength_of head) then Some (halves b (Z.to_nat i) point, rest)
          else None
      | _ => None
      end
    else if hint =? 3 then
      match later, reduced b with
      | least :: rest, Some e =>
          if (0 <=? least) &&& (least <=? UNIT) &&& is_needed head e least
          then Some (extended head e least, rest) else None
      | _, _ => None
      end
    else if hint =? 4 then closed_if (settled b)
    else if hint =? 5 then closed_if (breaks_path_rule head)
    else None.

  Fixpoint run (fuel : nat) (stack : list box) (hints : list Z) : bool :=
    match stack, hints, fuel with
    | [], [], _ => true
    | b :: waiting, hint :: later, S less =>
        match children (Box (tighten (slots b)) (reduction b)) hint later with
        | Some (boxes, rest) => run less (boxes ++ waiting) rest
        | None => false
        end
    | _, _, _ => false
    end.
End Replay.

Definition check_box_tree (meets : Z -> list Z -> bool) (total : Z) (rows : table)
  (hints : list Z) :=
  let g := grid_of total (map downward rows) in
  run meets g (length hints) [Box [] (marginal_equations g)] hints.
