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

(** The least piece that leaves no more than the loads up to its size. The loads go upward. *)
Fixpoint cut (left : Z) (loads : list load) : Z :=
  match loads with
  | (size, mass) :: larger => if left <=? size then left else Z.max size (cut (left - mass) larger)
  | [] => left
  end.

Fixpoint cuts (fuel : nat) (left : Z) (loads : list (list load)) : list Z :=
  if left =? 0 then [] else
  match fuel with
  | O => [left]
  | S less => let piece := Zmin_of loads (cut left) left in piece :: cuts less (left - piece) loads
  end.

(** The callers close a node by counting cells long before it has this many pieces. *)
Definition most_pieces : nat := 300 * 300.

(** One list of loads for each marginal. *)
Definition largest_pieces (left : Z) (loads : list (list load)) : list Z :=
  cuts most_pieces left (map (sort (fun a b => fst a <=? fst b)) loads).

Definition enough (meets : Z -> list Z -> bool) (total : Z) (pieces : list Z) : bool :=
  forallb (Z.leb 0) pieces && meets total pieces.
