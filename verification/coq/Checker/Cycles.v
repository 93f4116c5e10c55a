(** The rules "unbalanced-cycle" and "descent". *)

From Coq Require Import Bool List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Optimum Proofs.Local.
From Mec Require Import Trees.Lists Checker.Signs Checker.Forms Checker.Instances Checker.Witnesses.
Import ListNotations.
Open Scope R_scope.

(** A move gives each cell of x its entry of y, in whole numbers. *)
Definition moves := list (address * Z * Z).

Definition moves_of (x : listing) (y : sparse) : moves :=
  map (fun '(e, t) => (e, entry (N.of_nat t) y)) (combine x (numbers x)).

(** y G = 0. *)
Definition is_cycle (rows : list (list Z)) (x : listing) (y : sparse) : bool :=
  let z := map (fun '(c, _, v) => (c, v)) (moves_of x y) in
  forallb (fun '(t, _) => t <? N.of_nat (length x))%N y &&
  forallb (fun k => forallb (fun i => held z k (N.of_nat i) =? 0)%Z (numbers (nth k rows [])))
    (numbers rows).

Definition check_unbalanced T (rows : list (list Z)) (x : listing) (y : sparse) : bool :=
  let imbalance := surprise T (map (fun '(_, w, v) => (v, w)) (moves_of x y)) in
  is_cycle rows x y &&
  if less imbalance (ratio 0 1) then true else less (ratio 0 1) imbalance.

Definition weight_in (x : listing) (c : address) : Z :=
  Zsum x (fun '(d, w) => if same_address c d then w else 0%Z).

(** The better coupling is x + y, where the entries of y are over the denominator D. *)
Definition check_descent T (rows : list (list Z)) (x better : listing) D (y : sparse) : bool :=
  is_cycle rows x y &&
  forallb (fun '(c, w, v) => (weight_in better c - w) * Zpos D =? v * Zpos T)%Z (moves_of x y) &&
  forallb (fun '(c, _) => existsb (fun '(d, _) => same_address c d) x) better &&
  less (entropy_form T better) (entropy_form T x).

Lemma log2_of_product l :
  product l <> 0 -> log2 (Rabs (product l)) = sum l (fun a => log2 (Rabs a)).
Proof.
  induction l as [|a l IH]; simpl; [now rewrite Rabs_R1, log2_1|].
  intros [Ha Hl]%Rmult_neq_0_reg. rewrite Rabs_mult, log2_mult, IH; auto using Rabs_pos_lt.
Qed.

Section Soundness.
  Context {T : positive} {rows : list (list Z)} {x : listing}.
  Hypothesis coupled : check_coupling T rows x = true.
  Let ps := marginals_of T rows.

  Lemma moved_is_listed y c w v : In (c, w, v) (moves_of x y) -> In (c, w) x.
  Proof. now intros ([e t] & [= -> _] & Hin%in_combine_l)%in_map_iff. Qed.

  Lemma listed_is_filled c w : In (c, w) x -> 0 < tensor_in T x (cell_at c).
  Proof.
    intros Hin. rewrite (listed_mass coupled c w Hin), <- (share_zero T).
    apply share_lt, (listed_cells coupled c w Hin).
  Qed.

  Lemma cycle_cancels y k (u : nat -> R) : is_cycle rows x y = true -> In k (numbers rows) ->
    sum (moves_of x y) (fun '(c, _, v) => u (state (cell_at c) k) * share T v) = 0.
  Proof.
    intros [_ Hcycle]%andb_prop Hk. rewrite forallb_forall in Hcycle. specialize (Hcycle k Hk).
    rewrite forallb_forall in Hcycle.
    set (label (e : address * Z * Z) := state (cell_at (fst (fst e))) k).
    rewrite (sum_ext _ _ (fun e => u (label e) * share T (snd e))) by now intros [[c w] v].
    rewrite <- (sum_by_label label (length (nth k rows [])) _ (fun i e => u i * share T (snd e))).
    - apply sum_zero. intros i Hheld%Hcycle%Z.eqb_eq%(f_equal (share T)).
      rewrite <- held_is_marginal, share_zero in Hheld.
      unfold Couplings.atoms_marginal, atoms_in in Hheld. do 2 rewrite sum_map in Hheld.
      rewrite <- (Rmult_0_r (u i)) at 1. rewrite <- Hheld at 1. rewrite <- sum_scale.
      apply sum_ext. intros [[c w] v] _. unfold label. cbn [fst snd]. destruct Nat.eqb; lra.
    - intros [[c w] v] [[_ Hstates]%Couplings.in_cells _]%moved_is_listed%(listed_cells coupled).
      specialize (Hstates k). rewrite marginals_length, nth_marginals in Hstates.
      unfold Weights.over in Hstates. rewrite map_length in Hstates. apply in_seq in Hk.
      now apply Hstates.
  Qed.

  Theorem unbalanced_sound {y} :
    check_unbalanced T rows x y = true -> ~ quasi_independent ps (tensor_in T x).
  Proof.
    intros [Hcycle Hsign]%andb_prop [factor Hfactor].
    set (u k i := - log2 (Rabs (factor k i))).
    assert (Hzero : denotes (surprise T (map (fun '(_, w, v) => (v, w)) (moves_of x y))) 0).
    { unfold denotes. rewrite denotes_surprise, sum_map.
      rewrite (sum_ext _ _ (fun e => sum (numbers rows) (fun k =>
        let '(c, _, v) := e in u k (state (cell_at c) k) * share T v))).
      { rewrite sum_swap. apply sum_zero. intros k. now apply cycle_cancels. }
      intros [[c w] v] Hin%moved_is_listed. pose proof (listed_is_filled c w Hin) as Hpos.
      destruct (Hfactor _ (proj1 (listed_cells coupled c w Hin))) as [|E]; [lra|].
      rewrite <- (listed_mass coupled c w Hin), <- (Rabs_pos_eq (tensor_in _ _ _)), E by lra.
      rewrite log2_of_product by lra. unfold along, ps.
      rewrite sum_map, marginals_length, <- sum_scale. apply sum_ext. intros. unfold u. lra. }
    destruct less eqn:Hbelow in Hsign.
    - apply (less_sound Hzero (denotes_whole 0)) in Hbelow. lra.
    - apply (less_sound (denotes_whole 0) Hzero) in Hsign. lra.
  Qed.

  (** A local minimum is a vertex, and no other coupling fits within a vertex's support. *)
  Theorem descent_sound {better D y} :
    check_coupling T rows better = true -> check_descent T rows x better D y = true ->
    ~ local_minimum ps (tensor_in T x) /\
    entropy ps (tensor_in T better) < entropy ps (tensor_in T x).
  Proof.
    intros Hbetter [[_ Hinside]%andb_prop Hlower]%andb_prop. rewrite forallb_forall in Hinside.
    apply (less_sound (entropy_sound Hbetter) (entropy_sound coupled)) in Hlower.
    split; [|assumption].
    intros Hrows%(local_minimum_is_vertex _ _ (coupled_distributions coupled)).
    apply (Rlt_not_eq _ _ Hlower), sum_ext. intros cell Hcell. f_equal. revert cell Hcell.
    apply vertex_is_alone_on_support; auto using coupling_sound.
    intros cell _ Hempty. destruct (zero_or_listed T better cell) as [|(c & w & Hin & ->)]; [easy|].
    apply Hinside, existsb_exists in Hin as ([d v] & Hpos%listed_is_filled & Hsame).
    destruct (same_address_spec c d) as [->|]; [lra|easy].
  Qed.
End Soundness.

(** Two bits that agree with probability 2/3, and the move that makes them equal. *)
Example cycle_example :
  let rows := [[3; 3]; [3; 3]]%Z in
  let x := [([0; 0]%N, 2); ([0; 1]%N, 1); ([1; 0]%N, 1); ([1; 1]%N, 2)]%Z in
  let better := [([0; 0]%N, 3); ([1; 1]%N, 3)]%Z in
  let y := [(0%N, 1); (1%N, -1); (2%N, -1); (3%N, 1)]%Z in
  check_coupling 6 rows x = true /\ check_coupling 6 rows better = true /\
  check_unbalanced 6 rows x y = true /\ check_descent 6 rows x better 6 y = true.
Proof. now vm_compute. Qed.
