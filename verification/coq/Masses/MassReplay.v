(** The replay of the rule "mass-tree", as a program. MassTree.v proves it sound.
    Masses are numbered from the largest, and measured in units of 1 / UNIT. *)

From Coq Require Import Bool List ZArith.
From Mec Require Import Trees.Lists Masses.Memos Masses.Gauges.
Import ListNotations.
Local Open Scope Z_scope.

(** * Nodes *)

(** An interval for each named mass, and a last one for the next mass, which caps the others. *)
Definition node := list (Z * Z).
Definition named (n : node) : nat := pred (length n).
Definition interval (n : node) (j : nat) : Z * Z := nth j n (0, UNIT).
Definition low (n : node) (j : nat) : Z := fst (interval n j).
Definition high (n : node) (j : nat) : Z := snd (interval n j).

Definition most_masses : nat := 30.

(** The masses are in order, and so are their ends. No high end is 0, so that it can be a cap. *)
Fixpoint in_order (top : Z) (n : node) : node :=
  match n with
  | [] => []
  | (least, most) :: later =>
      let top := Z.min top most in
      let later := in_order top later in
      let least := Z.max least (low later 0) in
      (least, Z.max (Z.max least 1) top) :: later
  end.

Definition node_of (count : nat) (ends : nat -> Z * Z) : node :=
  in_order UNIT (map ends (seq 0 (S count))).

Definition with_interval (n : node) (j : nat) (ends : Z * Z) : node :=
  node_of (named n) (fun i => if (i =? j)%nat then ends else interval n i).

(** * The entropy within one state *)

(** An interval, with the prices of its ends. *)
Record slot := Slot { start : Z; width : Z; at_low : Z; at_high : Z }.

Definition slot_of (g : gauge) (n : node) (j : nat) : slot :=
  Slot (low n j) (high n j - low n j) (price g (low n j)) (price g (high n j)).

(** What is left of [free] after whole pieces of this size, and the price of those pieces.
    They are few, so doubling is quicker than a division. *)
Fixpoint cut (fuel : nat) (free size each : Z) : Z * Z :=
  match fuel with
  | S less =>
      if free <? size then (free, 0) else
      let (rest, paid) := cut less free (Z.double size) (Z.double each) in
      if rest <? size then (rest, paid) else (rest - size, each + paid)
  | O => (free, 0)
  end.

(** Raise the masses from their low ends, largest first, and cut the rest at the cap. *)
Fixpoint filled (g : gauge) (cap each : Z) (members : list slot) (free : Z) : Z :=
  match members with
  | [] => let (rest, paid) := cut 41 free cap each in paid + price g rest
  | s :: smaller =>
      if free =? 0 then at_low s + filled g cap each smaller 0
      else if width s <=? free then at_high s + filled g cap each smaller (free - width s)
      else price g (start s + free) + filled g cap each smaller 0
  end.

(** In units of 1 / (4096 * scale) bits. None if the masses cannot fit. The state is rounded down,
    which gains less than 2 / UNIT bits. *)
Definition state_bound (g : gauge) (cap each weight : Z) (members : list slot) : option Z :=
  let free := weight - Zsum members start in
  if free <? 0 then None
  else Some (Z.shiftr (filled g cap each members free - 2 * scale g) 28).

(** * Packings *)

(** A state's weight, and its mass in units, rounded down and up. *)
Record share := Share { weight : Z; down : Z; up : Z }.

Definition share_of (total w : Z) : share := Share w (w * UNIT / total) (- (- w * UNIT / total)).
Definition share_at (row : list share) (i : nat) : share := nth i row (Share 0 0 0).

(** Each state's number, with those of its masses in order. *)
Definition bin : Type := nat * list nat.
Definition packing := list bin.

(** Packings of so many masses. *)
Definition pool : Type := nat * list packing.

Definition first_pool (row : list share) : pool :=
  (O, [map (fun i => (i, [])) (seq 0 (length row))]).

Definition has_twin (row : list share) (p : packing) : bool :=
  match p with
  | (i, []) :: (i', []) :: _ => weight (share_at row i) =? weight (share_at row i')
  | _ => false
  end.

(** The ways to add mass j. Of equal and empty states, only the last takes it. *)
Fixpoint extensions (row : list share) (j : nat) (p : packing) : list packing :=
  match p with
  | [] => []
  | b :: others =>
      let elsewhere := map (cons b) (extensions row j others) in
      if has_twin row p then elsewhere else ((fst b, snd b ++ [j]) :: others) :: elsewhere
  end.

Definition memo_bins {A} (row : list share) (f : nat -> list nat -> A) : nat -> list nat -> A :=
  memo_nat (length row) (fun i => memo_list most_masses most_masses (f i)).

Fixpoint added (bound : nat -> list nat -> option Z) (p : packing) : option Z :=
  match p with
  | [] => Some 0
  | (i, members) :: others =>
      match bound i members with
      | Some here => option_map (Z.add here) (added bound others)
      | None => None
      end
  end.

(** For packings of [count] masses. They share the bounds of their states. *)
Definition packing_bound g (slots : nat -> slot) row (count : nat) : packing -> option Z :=
  added (memo_bins row (fun i members =>
    let next := slots count in
    state_bound g (start next + width next) (at_high next) (down (share_at row i))
      (map slots members))).

(** The floor, rounded up to 2^-24 bits for the rough gauge, and to 2^-68 for the sharp. *)
Record target := Target { roughly : Z; sharply : Z }.

(** To keep a packing is always sound. The sharp gauge is asked only if the rough one is within its
    error of the floor: 2^-18 bits, which is 64 units, and one more for each state. *)
Definition is_hopeful (floor : target) (n : node) (row : list share) : nat -> packing -> bool :=
  let rough_slots := memo_nat (length n) (slot_of rough n) in
  let sharp_slots := memo_nat (length n) (slot_of sharp n) in
  let doubtful := roughly floor - 64 - Zlength_of row in
  fun count =>
    let rough_bound := packing_bound rough rough_slots row count in
    let sharp_bound := packing_bound sharp sharp_slots row count in
    fun p =>
      match rough_bound p with
      | Some bound =>
          if bound <? doubtful then true
          else if roughly floor <=? bound then false
          else match sharp_bound p with Some bound => bound <? sharply floor | None => false end
      | None => false
      end.

(** With so many more masses. None if there come to be more than [most] packings. *)
Fixpoint grown (keep : nat -> packing -> bool) row (most : Z) (more : nat) (old : pool)
    : option pool :=
  match more with
  | O => Some old
  | S fewer =>
      let (count, packings) := old in
      let test := keep (S count) in
      let kept := flat_map (fun p => filter test (extensions row count p)) packings in
      if most <? Zlength kept then None else grown keep row most fewer (S count, kept)
  end.

Definition sifted (floor : target) (n : node) row (most : Z) (old : pool) : option pool :=
  let keep := is_hopeful floor n row in
  if (fst old <? named n)%nat then grown keep row most (named n - fst old) old
  else Some (fst old, filter (keep (fst old)) (snd old)).

(** * What the packings of a marginal prove *)

(** No mass can rise further than some packing lets it. *)
Definition narrowed (n : node) (row : list share) (found : pool) : node :=
  let free := memo_bins row (fun i members => up (share_at row i) - Zsum members (low n)) in
  let bins := concat (snd found) in
  let room j :=
    let may_hold b := if (fst found <=? j)%nat then true else existsb (Nat.eqb j) (snd b) in
    Zmax_of (filter may_hold bins) (fun b => free (fst b) (snd b)) 0 in
  node_of (named n) (fun j => (low n j, Z.min (high n j) (low n j + room j))).

Definition fills_all (solution : list Z) (row : list share) (found : pool) : bool :=
  let is_full b := Zsum (snd b) (fun j => nth j solution 0) =? weight (share_at row (fst b)) in
  (fst found =? length solution)%nat && forallb (forallb is_full) (snd found).

(** * The walk *)

(** A node, with a pool for each marginal that was sifted there or at an ancestor. *)
Record frame := Frame { box : node; pools : nat -> pool; splits : nat }.

Section Walk.
  Variables (floor : target) (rows : list (list share)) (solution : list Z).

  Definition row_at (k : nat) : list share := nth k rows [].

  Definition packings (f : frame) (k : nat) : option pool :=
    sifted floor (box f) (row_at k) (2 ^ 18) (pools f k).

  (** Every fourth split on a path keeps pools for both halves. Each is sifted when it is first
      needed, unless it would be too large. *)
  Definition shared_pools (f : frame) : nat -> pool :=
    if (splits f mod 4 =? 3)%nat then
      memo_nat (length rows) (fun k =>
        let old := pools f k in
        match sifted floor (box f) (row_at k) 2000 old with Some new => new | None => old end)
    else pools f.

  Definition halves (f : frame) (j : nat) (point : Z) : list frame :=
    let (least, most) := interval (box f) j in
    let shared := shared_pools f in
    map (fun ends => Frame (with_interval (box f) j ends) shared (S (splits f)))
      [(Z.max least point, most); (least, Z.min most point)].

  Definition extended (f : frame) : frame :=
    Frame (node_of (S (named (box f))) (interval (box f))) (pools f) (splits f).

  (** Hint 4: the named masses are positive, and the solution fills every packing exactly. *)
  Definition is_solved (f : frame) : bool :=
    (0 <? length solution)%nat && (0 <? low (box f) (pred (length solution))) &&
    forallb (fun k => match packings f k with
                      | Some found => fills_all solution (row_at k) found
                      | None => false
                      end) (seq 0 (length rows)).

  Definition index (i : Z) (count : nat) : option nat :=
    if (0 <=? i) && (i <? Z.of_nat count) then Some (Z.to_nat i) else None.

  (** Hint 0 or 1, on marginal k. *)
  Definition consult (f : frame) (must_close : bool) (k : nat) : option (list frame) :=
    match packings f k with
    | Some found =>
        if must_close then if snd found then Some [] else None else
        let updated l := if (l =? k)%nat then found else pools f l in
        Some [Frame (narrowed (box f) (row_at k) found) updated (splits f)]
    | None => None
    end.

  (** Frames of which one holds the optimum if this one does, and the hints that are left. *)
  Definition children (f : frame) (hints : list Z) : option (list frame * list Z) :=
    match hints with
    | [] => None
    | hint :: later =>
        if (hint =? 0) || (hint =? 1) then
          match later, index (hd 0 later) (length rows) with
          | _ :: rest, Some k => option_map (fun next => (next, rest)) (consult f (hint =? 0) k)
          | _, _ => None
          end
        else if hint =? 2 then
          match later with
          | j :: point :: rest =>
              option_map (fun j => (halves f j point, rest)) (index j (named (box f)))
          | _ => None
          end
        else if hint =? 3 then
          if (named (box f) <? most_masses)%nat then Some ([extended f], later) else None
        else if hint =? 4 then if is_solved f then Some ([], later) else None
        else None
    end.

  Fixpoint run (fuel : nat) (stack : list frame) (hints : list Z) : bool :=
    match fuel, stack with
    | _, [] => if hints then true else false
    | S less, f :: waiting =>
        match children f hints with
        | Some (next, later) => run less (next ++ waiting) later
        | None => false
        end
    | O, _ => false
    end.

  Definition root : frame := Frame [(0, UNIT)] (fun k => first_pool (row_at k)) 0.
End Walk.

(** [ceiling] is at least 2^56 times the floor. [solution] is empty, or has the weights of a
    coupling whose entropy is the floor. *)
Definition replay (ceiling total : Z) (solution hints : list Z) (rows : list (list Z)) : bool :=
  let floor := Target (ceiling / 2 ^ 32 + 1) (4096 * ceiling) in
  let shares := map (map (share_of total)) (map downward rows) in
  run floor shares (sort Z.geb solution) (length hints) [root shares] hints.
