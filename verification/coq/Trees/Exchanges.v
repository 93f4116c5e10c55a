(** What exchanges of mass show about an optimum of two marginals. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Trees.Curves Trees.Refinement.
From Mec Require Import Trees.Least.
Import ListNotations.
Open Scope R_scope.

Lemma Forall_two {A} (P : A -> Prop) a b : Forall P [a; b] <-> P a /\ P b.
Proof. rewrite !Forall_cons_iff. intuition. Qed.

Section Exchanges.
  Context {measure : curve}.
  Variable T : R.
  Hypothesis T_pos : 0 < T.

  Lemma cheapest_flip p q ms : cheapest T [p; q] ms -> cheapest T [q; p] ms.
  Proof. apply cheapest_transfer. intros l. rewrite !Forall_two. tauto. Qed.

  Lemma cheapest_reordered p p' q q' ms : Permutation p p' -> Permutation q q' ->
    cheapest T [p; q] ms -> cheapest T [p'; q'] ms.
  Proof. intros P Q. apply cheapest_transfer. intros l. now rewrite !Forall_two, P, Q. Qed.

  Lemma cheapest_pair_charge p q ms ms' : cheapest T [p; q] ms ->
    nonnegative ms' -> refines ms' p -> refines ms' q -> charges T ms <= charges T ms'.
  Proof. intros Hms ? ? ?. apply Hms; auto. Qed.

  (** * The path rule *)

  Lemma ordered_path_rule p q ms a b c : cheapest T [p; q] ms ->
    joined p ms a c -> joined q ms b c -> b <= a -> c <= a - b.
  Proof.
    intros Hms (rest & P & Hp) (rest' & Q & Hq) Hab. apply Rnot_lt_le. intros Hc.
    pose proof (cheapest_positive _ _ _ Hms) as Hpos. rewrite P, !Forall_cons_iff in Hpos.
    destruct Hpos as (Ha & Hc0 & Hrest). pose proof (charge_0 T).
    assert (Hb : In b (a :: rest)) by (apply (permutes_in b _ rest'); permutation).
    destruct Hb as [<-|[others E]%in_permutes].
    - assert (E : Permutation rest' rest) by permutation. rewrite E in Hq.
      assert (charges T ms <= charges T (a + c :: rest)).
      { apply (cheapest_pair_charge p q); auto. constructor; [lra|now apply positive_nonnegative]. }
      assert (charge T 0 + charge T (a + c) < charge T a + charge T c)
        by (apply spreading_gains; lra).
      by_charges T.
    - rewrite E, Forall_cons_iff in Hrest. destruct Hrest as [Hb Hothers%positive_nonnegative].
      assert (charge T (a - b) + charge T (b + c) < charge T a + charge T c)
        by (apply spreading_gains; lra).
      enough (charges T ms <= charges T ([a - b; b + c] ++ b :: others)) by by_charges T.
      apply (cheapest_pair_charge p q); [assumption|repeat (constructor; [lra|]); assumption| |].
      + apply (refines_split _ (a + c)); [now rewrite <- E|by_totals].
      + apply (refines_permuted ([a - b; b] ++ b + c :: others)); [|permutation].
        apply (refines_split _ a); [|by_totals]. apply (refines_permuted _ _ _ Hq). permutation.
  Qed.

  (** Cells a, c, b on a path have |a - b| >= c. *)
  Theorem path_rule p q ms a b c : cheapest T [p; q] ms ->
    joined p ms a c -> joined q ms b c -> c <= Rabs (a - b).
  Proof.
    intros Hms Ha Hb. unfold Rabs. destruct Rcase_abs.
    - rewrite Ropp_minus_distr. apply (ordered_path_rule q p ms); auto using cheapest_flip. lra.
    - apply (ordered_path_rule p q ms); auto. lra.
  Qed.

  (** * The largest cell exhausts a state *)

  Lemma fills_or_has_neighbour p m ms : positive_masses (m :: ms) -> refines (m :: ms) p ->
    In m p \/ exists a, In a ms /\ joined p (m :: ms) a m.
  Proof.
    intros Hpos Hp. destruct (mass_has_state m ms p Hpos Hp) as (w & others & P & _ & Hms).
    destruct (Req_dec w m) as [->|Hne]; [eauto using permutes_in|right].
    apply state_has_mass in Hms as (a & rest & Q & Hrest); [|lra].
    exists a. split; [eauto using permutes_in|]. exists rest. split; [permutation|].
    rewrite P. apply refines_add. now replace (w - (a + m)) with (w - m - a) by lra.
  Qed.

  Theorem largest_exhausts p q m ms : cheapest T [p; q] (m :: ms) -> Forall (Rge m) ms ->
    In m p \/ In m q.
  Proof.
    intros Hms Hlargest. pose proof Hms as [Hpos [Hp Hq]%Forall_two _].
    destruct (fills_or_has_neighbour p m ms Hpos Hp) as [|(a & Ha & Hap)]; [auto|].
    destruct (fills_or_has_neighbour q m ms Hpos Hq) as [|(b & Hb & Hbq)]; [auto|].
    pose proof (path_rule _ _ _ _ _ _ Hms Hap Hbq) as Hpath.
    apply Forall_inv_tail in Hpos. rewrite Forall_forall in Hpos, Hlargest.
    pose proof (Hpos a Ha). pose proof (Hpos b Hb). apply Hlargest in Ha, Hb.
    unfold Rabs in Hpath. destruct Rcase_abs; lra.
  Qed.

  Lemma cheapest_without_exhausting p q m ms : cheapest T [p; q] (m :: ms) -> In m p ->
    exists p' q', cheapest T [p'; q'] ms /\ length p = S (length p') /\ length q = length q'.
  Proof.
    intros Hms [p' P]%in_permutes. pose proof Hms as [Hpos [Hp Hq]%Forall_two _].
    destruct (mass_has_state m ms q Hpos Hq) as (w & q' & Q & _ & Hq').
    apply Forall_cons_iff in Hpos as [Hm Hpos]. rewrite P in Hp. apply refines_cancel in Hp.
    exists p', (w - m :: q'). rewrite P, Q. repeat split; auto.
    intros ms' Hms' [Hp1 Hq1]%Forall_two.
    enough (charges T (m :: ms) <= charges T (m :: ms')) by by_charges T.
    apply (cheapest_pair_charge p q); rewrite ?P, ?Q; auto using refines_cons, refines_add, Rlt_le.
  Qed.

  Theorem few_cells ms : StronglySorted Rge ms ->
    forall p q, cheapest T [p; q] ms -> (length ms <= length p + length q)%nat.
  Proof.
    induction 1 as [|m ms _ IH Hm]; intros p q Hms; simpl; [lia|].
    destruct (largest_exhausts p q m ms Hms Hm) as [Hin|Hin]; [|apply cheapest_flip in Hms];
      destruct (cheapest_without_exhausting _ _ _ _ Hms Hin) as (p' & q' & ?%IH & ? & ?); lia.
  Qed.

  (** * A row and a column of equal mass *)

  (** A row and a column of mass b have n masses between them; p and q are the other states. *)
  Inductive twins (p q : list R) (b : R) (ms : list R) : nat -> Prop :=
    Twins row column outside_row outside_column :
      Permutation ms (row ++ outside_row) -> total row = b -> refines outside_row p ->
      Permutation ms (column ++ outside_column) -> total column = b -> refines outside_column q ->
      twins p q b ms (length row + length column).

  Lemma twins_flip p q b ms n : twins p q b ms n -> twins q p b ms n.
  Proof. intros []. rewrite Nat.add_comm. econstructor; eassumption. Qed.

  (** Mass x, cut from the mass y, leaves for the cell that the row and the column share. *)
  Definition exchange (p q : list R) (b : R) (ms : list R) (n : nat) : Prop :=
    exists x y ms' n', In x ms /\ In y ms /\ 0 <= x <= y /\ y <= b /\ (n' < n)%nat /\
      nonnegative ms' /\ twins p q (b - x) ms' n' /\
      charges T ms' = charges T ms - charge T y + charge T (y - x).

  Lemma exchange_flip p q b ms n : exchange p q b ms n -> exchange q p b ms n.
  Proof.
    intros (x & y & ms' & n' & Hall). exists x, y, ms', n'. intuition auto using twins_flip.
  Qed.

  Lemma exchange_lesser p q b ms x row outside_row y column outside_column :
    nonnegative ms -> x <= y ->
    Permutation ms ((x :: row) ++ outside_row) -> total (x :: row) = b -> refines outside_row p ->
    Permutation ms ((y :: column) ++ outside_column) -> total (y :: column) = b ->
    refines outside_column q -> exchange p q b ms (length (x :: row) + length (y :: column)).
  Proof.
    intros Hms Hxy P Erow Hp Q Ecolumn Hq.
    pose proof (permutes_in _ _ _ P) as Hx. pose proof (permutes_in _ _ _ Q) as Hy.
    assert (0 <= x) by (rewrite Forall_forall in Hms; auto).
    rewrite Q in Hms. apply Forall_inv_tail in Hms.
    assert (0 <= total column) by (apply total_nonneg; now apply Forall_app in Hms).
    assert (y <= b) by by_totals.
    destruct (which_part y _ _ _ (Permutation_trans (Permutation_sym Q) P)) as [[rest E]|[rest E]].
    - exists y, y, (column ++ outside_column), (length rest + length column)%nat.
      rewrite E, (Rminus_diag_eq y y eq_refl), charge_0.
      repeat (split; [simpl; auto; lra || lia|]). split; [|by_charges T].
      apply Twins with outside_row outside_column; auto; [permutation|by_totals..].
    - exists x, y, (y - x :: column ++ outside_column), (length row + S (length column))%nat.
      repeat (split; [simpl; auto; lra || lia|]). split; [constructor; [lra|assumption]|].
      split; [|by_charges T]. rewrite E in Hp.
      apply (Twins _ _ _ _ row (y - x :: column) ([x; y - x] ++ rest) outside_column);
        auto; [permutation|by_totals| |by_totals].
      apply (refines_split _ y); [assumption|by_totals].
  Qed.

  Lemma twins_exchange p q b ms n : nonnegative ms -> twins p q b ms n -> b <> 0 ->
    exchange p q b ms n.
  Proof.
    intros Hms [[|x row] [|y column] ? ? P Erow Hp Q Ecolumn Hq] Hb; try (exfalso; by_totals).
    destruct (Rle_dec x y); [|rewrite Nat.add_comm; apply exchange_flip];
      eapply exchange_lesser; try eassumption. lra.
  Qed.

  Lemma twins_join p q n : forall b ms, nonnegative ms -> twins p q b ms n -> exists ms',
    nonnegative ms' /\ refines ms' p /\ refines ms' q /\ charge T b + charges T ms' <= charges T ms.
  Proof.
    induction n as [n IH] using lt_wf_ind. intros b ms Hms Htwins.
    destruct (Req_dec b 0) as [->|Hb].
    - exists ms. rewrite charge_0. destruct Htwins as [row column ? ? P ? ? Q ? ?].
      repeat split; [assumption| | |lra]; apply refines_empty_state; simpl; eauto.
    - destruct (twins_exchange p q b ms n)
        as (x & y & ms1 & n1 & _ & _ & ? & ? & Hn & Hms1 & H1 & E);
        try assumption.
      destruct (IH n1 Hn _ _ Hms1 H1) as (ms' & ? & ? & ? & ?). exists ms'.
      assert (charge T (y - x) + charge T b <= charge T y + charge T (b - x))
        by (apply spreading_loses_nothing; lra).
      repeat split; auto. lra.
  Qed.

  (** If all cells were smaller, joining the two in one cell would save entropy. *)
  Theorem equal_states_need_large_cell p q ms b :
    cheapest T [p; q] ms -> 0 < b -> In b p -> In b q -> ~ Forall (fun m => m < b) ms.
  Proof.
    intros Hms Hb [p' P]%in_permutes [q' Q]%in_permutes Hsmall.
    apply (cheapest_reordered _ _ _ _ _ P Q) in Hms. clear P Q.
    pose proof Hms as [Hpos [Hp Hq]%Forall_two _].
    destruct Hp as (row & outside_row & ? & ? & ?), Hq as (column & outside_column & ? & ? & ?).
    destruct (twins_exchange p' q' b ms (length row + length column))
      as (x & y & ms1 & n1 & Hx & Hy & ? & _ & _ & Hms1 & Htwins & E);
      [now apply positive_nonnegative|econstructor; eassumption|lra|].
    destruct (twins_join _ _ _ _ _ Hms1 Htwins) as (ms' & ? & ? & ? & ?).
    rewrite Forall_forall in Hpos, Hsmall. apply Hpos in Hx. apply Hsmall in Hy.
    assert (charge T (y - x) + charge T b < charge T y + charge T (b - x))
      by (apply spreading_gains; lra).
    assert (charges T ms <= charge T b + charges T ms'); [|lra].
    apply (cheapest_pair_charge _ _ _ (b :: ms') Hms); auto using refines_cons, Rlt_le.
  Qed.
End Exchanges.
