(** The definitions that a reader must audit. Statements.v holds the theorems about them.
    "The paper" is Kocaoglu, Dimakis, Vishwanath and Hassibi, arXiv 1701.08254.
    Marginals and states are numbered from 0. *)

From Coq Require Import List QArith Reals.
From Coquelicot Require Rbar Lub.
Import ListNotations.
Open Scope R_scope.

(** * Entropy, in bits *)

Definition sum {A} (l : list A) (f : A -> R) : R := fold_right (fun a s => f a + s) 0 l.
Definition total (p : list R) : R := sum p (fun a => a).
Definition maximum (l : list R) : R := fold_right Rmax (hd 0 l) l.
Definition minimum (l : list R) : R := fold_right Rmin (hd 0 l) l.

Definition log2 (a : R) : R := ln a / ln 2.
Definition h (a : R) : R := - a * log2 a.
Definition H (p : list R) : R := sum p h.

(** * Marginals, couplings and the optimum *)

Definition marginals := list (list R).
Definition mass (ps : marginals) (k i : nat) : R := nth i (nth k ps []) 0.

(** One or more lists of non-negative numbers, of any lengths, that each add up to [T]. *)
Definition of_mass (T : R) (ps : marginals) : Prop :=
  ps <> [] /\ forall p, In p ps -> (forall a, In a p -> 0 <= a) /\ total p = T.
Definition distributions : marginals -> Prop := of_mass 1.

(** A cell has one state of each marginal. A tensor matters only on [cells ps]. *)
Definition cell := list nat.
Definition tensor := cell -> R.
Definition state (c : cell) (k : nat) : nat := nth k c 0%nat.

Fixpoint cells (ps : marginals) : list cell :=
  match ps with
  | [] => [[]]
  | p :: others => flat_map (fun i => map (cons i) (cells others)) (seq 0 (length p))
  end.

Definition marginal (ps : marginals) (x : tensor) (k i : nat) : R :=
  sum (cells ps) (fun c => if state c k =? i then x c else 0).

Definition coupling (ps : marginals) (x : tensor) : Prop :=
  (forall c, In c (cells ps) -> 0 <= x c) /\
  (forall k i, (k < length ps)%nat -> marginal ps x k i = mass ps k i).

Definition entropy (ps : marginals) (x : tensor) : R := sum (cells ps) (fun c => h (x c)).

Definition optimal (ps : marginals) (x : tensor) : Prop :=
  coupling ps x /\ forall y, coupling ps y -> entropy ps x <= entropy ps y.

(** The greatest lower bound. The theorem [optimum_is_attained] shows that it is a minimum. *)
Definition OPT (ps : marginals) : R :=
  Rbar.real (Lub.Glb_Rbar (fun e => exists x, coupling ps x /\ e = entropy ps x)).

(** The tensor with these masses in these cells, and 0 elsewhere. *)
Definition tensor_of (placed : list (cell * R)) : tensor :=
  fun c => sum placed (fun '(d, a) => if list_eq_dec Nat.eq_dec d c then a else 0).

(** * Algorithms 1 and 2, over any kind of number. Ties go to the lowest state. *)

Section Algorithms.
  Context {A : Type} (zero : A) (minus : A -> A -> A) (leb : A -> A -> bool).

  Fixpoint largest (p : list A) : nat * A :=
    match p with
    | [] => (0%nat, zero)
    | a :: rest => let (i, b) := largest rest in if leb b a then (0%nat, a) else (S i, b)
    end.

  (** The least that a state of the cell has left. *)
  Definition capacity (ps : list (list A)) (c : cell) : A :=
    let held := map (fun '(p, i) => nth i p zero) (combine ps c) in
    fold_right (fun a b => if leb a b then a else b) (hd zero held) held.

  Fixpoint take (a : A) (p : list A) (i : nat) : list A :=
    match p, i with
    | [], _ => []
    | b :: rest, O => minus b a :: rest
    | b :: rest, S j => b :: take a rest j
    end.

  Definition subtract (a : A) (ps : list (list A)) (c : cell) : list (list A) :=
    map (fun '(p, i) => take a p i) (combine ps c).

  (** The paper's UpdateRoutine, until nothing is left. *)
  Fixpoint update (steps : nat) (ps : list (list A)) : list (cell * A) :=
    match steps with
    | O => []
    | S fewer =>
        let c := map (fun p => fst (largest p)) ps in
        let a := capacity ps c in
        if leb a zero then [] else (c, a) :: update fewer (subtract a ps c)
    end.

  (** Coq needs a limit on the steps. It cuts nothing off: the output is a whole coupling,
      by the theorem [algorithm_1_couples]. *)
  Definition greedy (ps : list (list A)) : list (cell * A) := update (length (concat ps)) ps.

  Fixpoint insert (s : nat * A) (sorted : list (nat * A)) : list (nat * A) :=
    match sorted with
    | t :: rest => if leb (snd t) (snd s) then s :: sorted else t :: insert s rest
    | [] => [s]
    end.

  (** The states and their masses, from large to small. *)
  Definition ranking (p : list A) : list (nat * A) :=
    fold_right insert [] (combine (seq 0 (length p)) p).

  (** Phase I fills each of these cells in turn. Phase II is Algorithm 1. *)
  Fixpoint phases (first : list cell) (ps : list (list A)) : list (cell * A) :=
    match first with
    | [] => greedy ps
    | c :: later =>
        let a := capacity ps c in
        if leb a zero then phases later ps else (c, a) :: phases later (subtract a ps c)
    end.

  (** The t-th cell of Phase I joins the t-th largest states. *)
  Definition two_phase (ps : list (list A)) : list (cell * A) :=
    let orders := map (fun p => map fst (ranking p)) ps in
    let shortest := fold_right Nat.min (length (hd [] ps)) (map (@length A) ps) in
    phases (map (fun t => map (fun order => nth t order 0%nat) orders) (seq 0 shortest)) ps.
End Algorithms.

Definition Rleb (a b : R) : bool := if Rle_dec a b then true else false.
Definition algorithm_1 : marginals -> list (cell * R) := greedy 0 Rminus Rleb.
Definition algorithm_2 : marginals -> list (cell * R) := two_phase 0 Rminus Rleb.
Definition output_1 (ps : marginals) : tensor := tensor_of (algorithm_1 ps).
Definition output_2 (ps : marginals) : tensor := tensor_of (algorithm_2 ps).

(** The same text, in a form that Coq can run. *)
Definition rational_algorithm_1 := greedy 0%Q Qminus' Qle_bool.
Definition rational_algorithm_2 := two_phase 0%Q Qminus' Qle_bool.

(** * Local optimality *)

Definition distance (ps : marginals) (x y : tensor) : R :=
  sum (cells ps) (fun c => Rabs (x c - y c)) / 2.

Definition local_minimum (ps : marginals) (x : tensor) : Prop :=
  coupling ps x /\ exists r, 0 < r /\
    forall y, coupling ps y -> distance ps x y < r -> entropy ps x <= entropy ps y.

Definition strict_local_minimum (ps : marginals) (x : tensor) : Prop :=
  coupling ps x /\ exists r, 0 < r /\
    forall y, coupling ps y -> 0 < distance ps x y < r -> entropy ps x < entropy ps y.

(** G has a row for each positive cell and a column for each state, and y G = 0 only for y = 0. *)
Definition independent_rows (ps : marginals) (x : tensor) : Prop :=
  forall y : tensor,
    (forall c, In c (cells ps) -> x c = 0 -> y c = 0) ->
    (forall k i, (k < length ps)%nat -> marginal ps y k i = 0) ->
    forall c, In c (cells ps) -> y c = 0.

Definition along (ps : marginals) (u : nat -> nat -> R) (c : cell) : list R :=
  map (fun k => u k (state c k)) (seq 0 (length ps)).
Definition product (l : list R) : R := fold_right Rmult 1 l.

Definition has_u_vectors (ps : marginals) (x : tensor) : Prop :=
  exists u, forall c, In c (cells ps) -> x c = 0 \/ log2 (x c) + 1 = total (along ps u c).

Definition quasi_independent (ps : marginals) (x : tensor) : Prop :=
  exists v, forall c, In c (cells ps) -> x c = 0 \/ x c = product (along ps v c).

(** The gradient of the Lagrangian vanishes where it exists, which is on the positive cells. *)
Definition meets_KKT (ps : marginals) (x : tensor) : Prop :=
  coupling ps x /\ exists (lambda : tensor) (nu : nat -> nat -> R), forall c, In c (cells ps) ->
    0 <= lambda c /\ lambda c * x c = 0 /\
    (0 < x c -> derivable_pt_lim h (x c) (lambda c - total (along ps nu c))).

(** For marginals of mass 1, the coupling of independent variables. *)
Definition outer_product (T : R) (ps : marginals) : tensor :=
  fun c => product (along ps (mass ps) c) / T ^ (length ps - 1).

(** * Causal models *)

(** X = g(Y, E), where E is independent of Y and has the distribution [noise].
    Marginal y of [ps] is the distribution of X given Y = y. *)
Definition causal_model (ps : marginals) (noise : list R) (g : nat -> nat -> nat) : Prop :=
  distributions [noise] /\ forall y i, (y < length ps)%nat ->
    sum (seq 0 (length noise)) (fun e => if g y e =? i then nth e noise 0 else 0) = mass ps y i.

(** * The terms of Theorems 2 and 3. A short marginal counts as padded with zeros. *)

Definition sorted (p : list R) : list R := map snd (ranking Rleb p).
Definition ranks (ps : marginals) : list nat := seq 0 (list_max (map (@length R) ps)).
Definition p_min (ps : marginals) (j : nat) : R := minimum (map (fun p => nth j (sorted p) 0) ps).

(** The paper's l vector of the marginal p, and its T. *)
Definition rest (ps : marginals) (p : list R) : list R :=
  map (fun j => nth j (sorted p) 0 - p_min ps j) (ranks ps).
Definition rest_mass (ps : marginals) : R := total (rest ps (hd [] ps)).

(** * Lower bounds *)

Definition max_marginal (ps : marginals) : R := maximum (map H ps).

Definition meet (ps : marginals) : R :=
  let prefix j := minimum (map (fun p => total (firstn j (sorted p))) ps) in
  sum (ranks ps) (fun j => h (prefix (S j) - prefix j)).

(** The most that a marginal holds in states of at most a, and in states below a. *)
Definition held_up_to (ps : marginals) (a : R) : R :=
  maximum (map (fun p => sum p (fun b => if Rle_dec b a then b else 0)) ps).
Definition held_below (ps : marginals) (a : R) : R :=
  maximum (map (fun p => sum p (fun b => if Rlt_dec b a then b else 0)) ps).

Definition profile (ps : marginals) : R :=
  sum (nodup Req_EM_T (concat ps)) (fun a => - (held_up_to ps a - held_below ps a) * log2 a).

(** While mass r is left, cut off the largest a that leaves room for the states below a.
    The bound "major-profile" is the entropy of the pieces of 1. *)
Inductive major_profile_pieces (ps : marginals) : R -> list R -> Prop :=
  | nothing_left : major_profile_pieces ps 0 []
  | cut_off r a pieces :
      0 < a -> a + held_below ps a <= r -> (forall b, b + held_below ps b <= r -> b <= a) ->
      major_profile_pieces ps (r - a) pieces -> major_profile_pieces ps r (a :: pieces).

(** * The gap of Algorithm 1 on m marginals, in nats: c(1) = 0 and c(m) = exp(c(m - 1) - 1) *)

Fixpoint gap_constant (m : nat) : R :=
  match m with
  | S (S _ as fewer) => exp (gap_constant fewer - 1)
  | _ => 0
  end.

(** * Rényi's entropy, of any order but 1. At order 0 it counts the positive masses. *)

Definition raised (a order : R) : R := if Rlt_dec 0 a then Rpower a order else 0.
Definition renyi (order : R) (p : list R) : R :=
  log2 (sum p (fun a => raised a order)) / (1 - order).

Definition renyi_entropy (order : R) (ps : marginals) (x : tensor) : R :=
  renyi order (map x (cells ps)).

Definition renyi_OPT (order : R) (ps : marginals) : R :=
  Rbar.real (Lub.Glb_Rbar (fun e => exists x, coupling ps x /\ e = renyi_entropy order ps x)).

Definition renyi_max_marginal (order : R) (ps : marginals) : R := maximum (map (renyi order) ps).

Definition renyi_meet (order : R) (ps : marginals) : R :=
  let prefix j := minimum (map (fun p => total (firstn j (sorted p))) ps) in
  renyi order (map (fun j => prefix (S j) - prefix j) (ranks ps)).

Definition renyi_profile (order : R) (ps : marginals) : R :=
  let term a := (held_up_to ps a - held_below ps a) * raised a (order - 1) in
  log2 (sum (nodup Req_EM_T (concat ps)) term) / (1 - order).

(** * Runs: each mass, so many times *)

Definition expanded (runs : list (R * N)) : list R :=
  flat_map (fun '(a, count) => repeat a (N.to_nat count)) runs.

(** * Joint tables. Row i holds the chance of X = i together with each value of Y. *)

Definition joint_table (t : list (list R)) : Prop :=
  distributions [concat t] /\ forall row, In row t -> length row = length (hd [] t).

Definition transposed (t : list (list R)) : list (list R) :=
  map (fun j => map (fun row => nth j row 0) t) (seq 0 (length (hd [] t))).

Definition cause (t : list (list R)) : list R := map total t.

(** The distribution of Y given each value of X that has a positive chance. By [lemma_1], their
    optimum is the least entropy of the noise E in any model Y = f(X, E). *)
Definition conditionals (t : list (list R)) : marginals :=
  map (fun row => map (fun a => a / total row) row)
      (filter (fun row => negb (Rleb (total row) 0)) t).

(** In the model x, the chance of state j in marginal l, given state i in marginal k. *)
Definition counterfactual (ps : marginals) (x : tensor) (k i l j : nat) : R :=
  sum (cells ps) (fun c => if andb (state c k =? i) (state c l =? j) then x c else 0) / mass ps k i.

(** * Algorithms as decision trees, on all sorted marginals of one shape *)

Definition sorted_of_shape (shape : list nat) (ps : marginals) : Prop :=
  distributions ps /\ map (@length R) ps = shape /\ forall p, In p ps -> sorted p = p.

(** A constant, and then a coefficient for each state but the last of each marginal. *)
Definition linear_value (coefficients : list Z) (ps : marginals) : R :=
  sum (combine coefficients (1 :: flat_map (@removelast R) ps)) (fun '(c, a) => IZR c * a).

Inductive decision_tree :=
  | Places (scale : positive) (masses : list (cell * list Z))
  | Asks (question : list Z) (if_at_least_0 if_negative : decision_tree).

Fixpoint placed_by (tree : decision_tree) (ps : marginals) : list (cell * R) :=
  match tree with
  | Places scale masses => map (fun '(c, a) => (c, linear_value a ps / IZR (Zpos scale))) masses
  | Asks question yes no =>
      if Rleb 0 (linear_value question ps) then placed_by yes ps else placed_by no ps
  end.
