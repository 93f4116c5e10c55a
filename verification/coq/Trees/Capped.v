(** The capped bound, as a program: pieces that majorize the cells of any coupling.
    CappedBound.v proves it. *)

From Coq Require Import List ZArith.
From Mec Require Import Trees.Lists.
Import ListNotations.
Local Open Scope Z_scope.

(** (size, mass): so much of a marginal lies in cells of at most this size. *)
Definition load : Type := Z * Z.

(** For a state that holds from [least] to [most], in cells of at most [cap]. *)
Definition state_loads (least most cap : Z) : list load :=
  if least <=? 0 then []
  else if least <=? cap then [(Z.min most cap, least)]
  else
    let whole := (least - 1) / cap in
    [(cap, whole * cap); (Z.min cap ((most - 1) / (whole + 1) + 1), least - whole * cap)].

(** The loads up to one size, which add up to [borne]. The stair matters only while more is left
    than its [threshold]. *)
Record stair := Stair { threshold : Z; stair_size : Z; borne : Z }.

(** The loads go downward, and so do their stairs. *)
Fixpoint stairs_of (loads : list load) : list stair :=
  match loads with
  | [] => []
  | (size, mass) :: smaller =>
      let lower := stairs_of smaller in
      let below := match lower with [] => 0 | s :: _ => borne s end in
      Stair (size + below) size (mass + below) :: lower
  end.

Fixpoint descend (left : Z) (stairs : list stair) : list stair :=
  match stairs with
  | s :: lower => if left <=? threshold s then descend left lower else stairs
  | [] => []
  end.

(** The least piece that leaves no more than the loads up to its size. *)
Definition cut (left : Z) (stairs : list stair) : Z :=
  match stairs with s :: _ => Z.max (stair_size s) (left - borne s) | [] => left end.

Fixpoint cuts (fuel : nat) (left : Z) (flights : list (list stair)) : list Z :=
  if left =? 0 then [] else
  match fuel with
  | O => [left]
  | S less =>
      let lower := map (descend left) flights in
      let piece := Zmin_of lower (cut left) left in
      piece :: cuts less (left - piece) lower
  end.

(** The callers close a node by counting cells long before it has this many pieces. *)
Definition most_pieces : nat := 300 * 300.

(** One list of loads for each marginal. *)
Definition largest_pieces (left : Z) (loads : list (list load)) : list Z :=
  cuts most_pieces left (map (fun l => stairs_of (sort (fun a b => fst b <=? fst a) l)) loads).

Definition enough (meets : Z -> list Z -> bool) (total : Z) (pieces : list Z) : bool :=
  forallb (Z.leb 0) pieces && meets total pieces.
