(** The rules "elimination-order", "right-inverse" and "u-vectors". *)

From Coq Require Import Bool List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings Proofs.Vertices.
From Mec Require Import Trees.Lists Checker.Signs Checker.Forms Checker.Instances.
Import ListNotations.
Open Scope R_scope.

(** Each cell has a state that no later one uses. *)
Fixpoint triangular (ks : list nat) (cs : list address) : bool :=
  match cs with
  | [] => true
  | c :: later =>
      let is_last k := forallb (fun d => negb (coordinate d k =? coordinate c k)%N) later in
      existsb is_last ks && triangular ks later
  end.

Definition at_position (cs : list address) (position : N) : address :=
  nth (N.to_nat (N.min position (N.of_nat (length cs)))) cs [].

Definition check_order (rows : list (list Z)) (x : listing) (order : list N) : bool :=
  let cs := map fst x in
  let ordered := map (at_position cs) order in
  (length order =? length x)%nat &&
  forallb (fun c => existsb (same_address c) ordered) cs &&
  triangular (numbers rows) ordered.

(** A witness has something for each marginal and state. *)
Definition for_state {A} (blocks : list (list A)) (default : A) (k i : nat) : A :=
  nth i (nth k blocks []) default.

Definition sparse := list (N * Z).
Definition entry (t : N) (row : sparse) : Z :=
  Zsum row (fun '(s, w) => if (s =? t)%N then w else 0%Z).

(** G W = I, where the entries of W are over the denominator D. *)
Definition check_inverse (rows : list (list Z)) (x : listing) D (W : list (list sparse)) : bool :=
  let cs := map fst x in
  let targets := map (fun t => (N.of_nat t, nth t cs [])) (numbers cs) in
  forallb (fun c =>
    let selected := map (fun k => for_state W [] k (state (cell_at c) k)) (numbers rows) in
    forallb (fun '(t, d) => Zsum selected (entry t) =? if same_address c d then Zpos D else 0)%Z
      targets) cs.

Definition check_u T (rows : list (list Z)) (x : listing) (u : list (list form)) : bool :=
  forallb (fun '(c, w) =>
    equal (plus (opposite (Form (log_terms T [(1%Z, w)] 0) 1)) (ratio 1 1))
      (sum_of (numbers rows) (fun k => for_state u (ratio 0 1) k (state (cell_at c) k)))) x.

Definition is_vertex (ps : marginals) (x : tensor) : Prop :=
  independent_rows ps x /\ quasi_independent ps x /\ strict_local_minimum ps x.

Section Dependence.
  Variables (ps : marginals) (y : tensor).
  Hypothesis balanced : forall k i, (k < length ps)%nat -> marginal ps y k i = 0.

  Definition confined (cs : list address) : Prop :=
    forall d, In d (cells ps) -> y d = 0 \/ In d (map cell_at cs).

  Lemma triangular_vanishes cs : triangular (numbers ps) cs = true -> confined cs ->
    forall d, In d (cells ps) -> y d = 0.
  Proof.
    induction cs as [|c later IH]; [now intros _ Hy d [|[]]%Hy|].
    intros [(k & Hk%in_seq & Hlast)%existsb_exists Hlater]%andb_prop Hy. apply IH; [assumption|].
    intros d Hd. destruct (Hy d Hd) as [|[<-|]]; auto. left.
    rewrite <- (balanced k (state (cell_at c) k)) by lia. unfold marginal.
    rewrite (sum_single _ _ _ (cells_distinct ps) Hd); [now rewrite Nat.eqb_refl|].
    intros e [->|[<-|(b & <- & Hb)%in_map_iff]]%Hy Hother; [now destruct Nat.eqb|easy|].
    rewrite forallb_forall in Hlast. apply Hlast, negb_true_iff, N.eqb_neq in Hb.
    rewrite !state_cell_at, (proj2 (Nat.eqb_neq _ _)); [reflexivity|lia].
  Qed.

  Lemma balanced_along u : sum (cells ps) (fun c => total (along ps u c) * y c) = 0.
  Proof.
    erewrite sum_ext by (intros c _; rewrite total_along, Rmult_comm, <- sum_scale; reflexivity).
    rewrite sum_swap. apply sum_zero. intros k Hk%in_seq.
    erewrite sum_ext by (intros c _; apply Rmult_comm).
    rewrite (sum_weighted_by_state ps k y (u k)) by lia.
    apply sum_zero. intros i _. rewrite balanced by lia. lra.
  Qed.
End Dependence.

Section Witnesses.
  Context {T : positive} {rows : list (list Z)} {x : listing}.
  Hypothesis coupled : check_coupling T rows x = true.
  Let ps := marginals_of T rows.

  Lemma numbers_of_marginals : numbers ps = numbers rows.
  Proof. unfold numbers, ps. now rewrite marginals_length. Qed.

  Lemma vertex_from_rows : independent_rows ps (tensor_in T x) -> is_vertex ps (tensor_in T x).
  Proof.
    pose proof (coupled_distributions coupled). pose proof (coupling_sound coupled).
    unfold is_vertex. auto using vertex_is_quasi_independent, vertex_is_strict_local_minimum.
  Qed.

  Lemma confined_to_listing y : (forall c, In c (cells ps) -> tensor_in T x c = 0 -> y c = 0) ->
    confined ps y (map fst x).
  Proof.
    intros Hy d Hd. destruct (zero_or_listed T x d) as [|(c & w & Hin & ->)]; [auto|right].
    apply in_map, (in_map fst _ _ Hin).
  Qed.

  Theorem order_sound {order} : check_order rows x order = true -> is_vertex ps (tensor_in T x).
  Proof.
    intros [[_ Hall]%andb_prop Htriangular]%andb_prop. rewrite forallb_forall in Hall.
    apply vertex_from_rows. intros y Hy%confined_to_listing Hbalanced.
    rewrite <- numbers_of_marginals in Htriangular.
    apply (triangular_vanishes ps y Hbalanced _ Htriangular).
    intros d [|(c & <- & (b & Hb & Hsame)%Hall%existsb_exists)%in_map_iff]%Hy; [now left|right].
    destruct (same_address_spec c b) as [->|]; [now apply in_map|easy].
  Qed.

  Theorem inverse_sound {D W} : check_inverse rows x D W = true -> is_vertex ps (tensor_in T x).
  Proof.
    intros Hcheck. apply vertex_from_rows. intros y Hy%confined_to_listing Hbalanced cell Hcell.
    destruct (Hy _ Hcell) as [|(d & <- & Hd)%in_map_iff]; [assumption|].
    destruct (In_nth _ _ [] Hd) as (t & Ht & Hposition).
    set (u k i := IZR (entry (N.of_nat t) (for_state W [] k i))).
    assert (Hcolumn : forall c, In c (map fst x) ->
      total (along ps u (cell_at c)) = IZR (if same_address c d then Zpos D else 0)).
    { intros c Hc. unfold check_inverse in Hcheck. rewrite forallb_forall in Hcheck.
      specialize (Hcheck c Hc). rewrite forallb_forall in Hcheck.
      rewrite <- (proj1 (Z.eqb_eq _ _) (Hcheck (N.of_nat t, d) ltac:(
        apply in_map_iff; exists t; split; [now f_equal|now apply in_seq; auto with arith]))).
      now rewrite total_along, IZR_Zsum, sum_map, <- numbers_of_marginals. }
    pose proof (balanced_along ps y Hbalanced u) as Hzero.
    rewrite (sum_single _ _ _ (cells_distinct ps) Hcell) in Hzero.
    - rewrite (Hcolumn d Hd) in Hzero. pose proof (positive_real D).
      destruct (same_address_spec d d); [nra|easy].
    - intros e [->|(c & <- & Hc)%in_map_iff]%Hy Hother; [lra|]. rewrite (Hcolumn c Hc).
      destruct (same_address_spec c d) as [->|]; [easy|lra].
  Qed.

  Theorem u_sound {u} : check_u T rows x u = true ->
    has_u_vectors ps (tensor_in T x) /\ quasi_independent ps (tensor_in T x).
  Proof.
    intros Hcheck. enough (has_u_vectors ps (tensor_in T x)).
    { split; [assumption|]. apply u_vectors_quasi_independent; [|now apply coupling_sound|easy].
      apply (coupled_distributions coupled). }
    exists (fun k i => meaning (for_state u (ratio 0 1) k i)). intros d _.
    destruct (zero_or_listed T x d) as [|(c & w & Hin & ->)]; [now left|right].
    unfold check_u in Hcheck. rewrite forallb_forall in Hcheck. specialize (Hcheck _ Hin).
    rewrite (listed_mass coupled c w Hin), total_along. fold (numbers ps).
    rewrite numbers_of_marginals. revert Hcheck. apply equal_sound; [|apply denotes_sum].
    apply denotes_plus; [|apply denotes_whole].
    rewrite <- (Ropp_involutive (log2 _)). apply denotes_opposite.
    unfold denotes, meaning. cbn [numerator denominator]. rewrite value_log_terms. simpl. lra.
  Qed.
End Witnesses.
