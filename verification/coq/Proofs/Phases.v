(** Phase I of Algorithm 2 places the masses p_min, and leaves the l vectors to Phase II. *)

From Coq Require Import List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Algorithms.
Import ListNotations.
Open Scope R_scope.

(** * Cells that share no state do not change each other's capacity *)

Definition apart (ps : marginals) (first : list cell) : Prop :=
  forall k, (k < length ps)%nat -> NoDup (map (fun c => state c k) first).

Lemma after_nothing ps c : In c (cells ps) -> after 0 ps c = ps.
Proof.
  intros Hc. apply (nth_ext _ _ [] []); rewrite after_length by assumption; [reflexivity|].
  intros k Hk. rewrite nth_after by assumption. generalize (state c k).
  induction (nth k ps []) as [|b p IH]; intros [|i]; simpl; now rewrite ?Rminus_0_r, ?IH.
Qed.

Lemma mass_apart a ps c later d k : In c (cells ps) -> apart ps (c :: later) -> In d later ->
  (k < length ps)%nat -> mass (after a ps c) k (state d k) = mass ps k (state d k).
Proof.
  intros Hc Hapart Hd Hk. rewrite mass_after by assumption.
  destruct (Nat.eqb_spec (state c k) (state d k)) as [E|]; [|lra].
  apply Hapart, NoDup_cons_iff in Hk as [[] _]. rewrite E. now apply (in_map (fun c => state c k)).
Qed.

Lemma room_apart a ps c later d :
  incl (c :: later) (cells ps) -> apart ps (c :: later) -> In d later ->
  room (after a ps c) d = room ps d.
Proof.
  intros [Hc Hlater]%incl_cons_inv Hapart Hd.
  rewrite !room_is_minimum; rewrite ?after_length; auto using cell_length.
  f_equal. apply map_ext_in. intros k [_ Hk]%in_seq. now apply (mass_apart a ps c later).
Qed.

(** [qs] is what Phase II starts from. G ignores the cells that Phase I skips. *)
Lemma phases_split first : forall T ps, of_mass T ps -> incl first (cells ps) -> apart ps first ->
  exists qs, of_mass (T - sum first (room ps)) qs /\ length qs = length ps /\
    (forall k F, (k < length ps)%nat ->
       sum (nth k qs []) F = sum (nth k ps []) F +
       sum first (fun c => F (mass ps k (state c k) - room ps c) - F (mass ps k (state c k)))) /\
    (forall G, (forall c, G (c, 0) = 0) ->
       sum (phases 0 Rminus Rleb first ps) G =
       sum first (fun c => G (c, room ps c)) + sum (algorithm_1 qs) G).
Proof.
  induction first as [|c later IH]; intros T ps Hps Hfirst Hapart.
  { exists ps. simpl. rewrite Rminus_0_r. unfold algorithm_1. repeat apply conj; intros;
      try apply Hps; auto; lra. }
  destruct (incl_cons_inv Hfirst) as [Hc Hlater].
  pose proof (fun d => room_apart (room ps c) ps c later d Hfirst Hapart) as Hroom.
  destruct (IH _ _ (after_of_mass T ps c Hps Hc)) as (qs & Hqs & Hlen & Hleft & Hplaced).
  { now rewrite after_cells. }
  { intros k Hk. rewrite after_length in Hk by easy. now apply Hapart, NoDup_cons_iff in Hk. }
  rewrite after_length in Hlen, Hleft by assumption. exists qs. split; [|split; [easy|split]].
  - rewrite (sum_ext _ _ _ Hroom) in Hqs. rewrite sum_cons.
    now replace (T - _) with (T - room ps c - sum later (room ps)) by (unfold cell; lra).
  - intros k F Hk. rewrite Hleft, sum_after, sum_cons, Rplus_assoc by assumption. do 2 f_equal.
    apply sum_ext. intros d Hd. now rewrite Hroom, (mass_apart _ ps c later).
  - intros G HG. specialize (Hplaced G HG).
    rewrite (sum_ext later _ (fun d => G (d, room ps d))) in Hplaced by (intros; now rewrite Hroom).
    rewrite sum_cons, Rplus_assoc, <- Hplaced. simpl.
    destruct (Rleb_spec (room ps c) 0) as [Hfull|]; [|reflexivity].
    pose proof (room_nonneg T ps c Hps (cell_length ps c Hc)).
    replace (room ps c) with 0 by lra. now rewrite HG, after_nothing, Rplus_0_l.
Qed.

(** * The cells of Phase I *)

Definition shortest (ps : marginals) : nat :=
  fold_right Nat.min (length (hd [] ps)) (map (@length R) ps).
Definition diagonal (ps : marginals) (t : nat) : cell := map (fun p => nth t (order p) 0%nat) ps.
Definition phase_one (ps : marginals) : list cell := map (diagonal ps) (seq 0 (shortest ps)).

Lemma algorithm_2_phases ps : algorithm_2 ps = phases 0 Rminus Rleb (phase_one ps) ps.
Proof. unfold algorithm_2, two_phase. f_equal. apply map_ext. intros t. apply map_map. Qed.

Lemma shortest_le ps p : In p ps -> (shortest ps <= length p)%nat.
Proof.
  unfold shortest. generalize (length (hd [] ps)). intros n.
  induction ps as [|q ps IH]; simpl; [easy|]. intros [->|Hp%IH]; lia.
Qed.

Lemma shortest_attained ps : ps <> [] -> exists p, length p = shortest ps /\ In p ps.
Proof.
  intros Hps. apply in_map_iff. destruct ps as [|p ps]; [easy|].
  apply (fold_choice_in Nat.min 0%nat (map (@length R) (p :: ps))); [lia|easy].
Qed.

Lemma within_order ps t k : (t < shortest ps)%nat -> (k < length ps)%nat ->
  (t < length (order (nth k ps [])))%nat.
Proof.
  intros Ht Hk. rewrite order_length. pose proof (shortest_le ps _ (nth_In ps [] Hk)). lia.
Qed.

Lemma phase_one_cells ps : incl (phase_one ps) (cells ps).
Proof.
  intros c (t & <- & [_ Ht]%in_seq)%in_map_iff. apply in_cells. split; [apply map_length|].
  intros k Hk. unfold diagonal. rewrite state_map by assumption.
  apply (in_seq _ 0). rewrite order_permutes. now apply nth_In, within_order.
Qed.

Lemma phase_one_apart ps : apart ps (phase_one ps).
Proof.
  intros k Hk. unfold phase_one. rewrite map_map. apply (NoDup_nth _ 0%nat).
  rewrite map_length, seq_length. intros s t Hs Ht.
  rewrite !(nth_map_in _ _ _ 0%nat), !seq_nth by now rewrite ?seq_length.
  unfold diagonal. rewrite !state_map by assumption.
  apply NoDup_nth; auto using within_order. rewrite <- order_permutes. apply seq_NoDup.
Qed.

Lemma mass_diagonal ps t k : (t < shortest ps)%nat -> (k < length ps)%nat ->
  mass ps k (state (diagonal ps t) k) = nth t (sorted (nth k ps [])) 0.
Proof.
  intros Ht Hk. unfold diagonal.
  rewrite state_map, sorted_by_order, (nth_map_in _ _ _ 0%nat); auto using within_order.
Qed.

Lemma room_diagonal ps t : (t < shortest ps)%nat -> room ps (diagonal ps t) = p_min ps t.
Proof.
  intros Ht. rewrite room_is_minimum by apply map_length. unfold p_min. f_equal.
  apply (nth_ext _ _ 0 0); rewrite !map_length, seq_length; [reflexivity|]. intros k Hk.
  rewrite (nth_map_in _ _ _ 0%nat), seq_nth, (nth_map_in _ ps _ []) by now rewrite ?seq_length.
  now apply mass_diagonal.
Qed.

(** * The masses of the two phases *)

Section Masses.
  Variable ps : marginals.
  Hypothesis Hps : distributions ps.

  Lemma p_min_range p j : In p ps -> 0 <= p_min ps j <= nth j (sorted p) 0.
  Proof.
    intros Hp. unfold p_min. set (column := map _ ps). split.
    - assert (Hin : In (minimum column) column) by (apply minimum_in; now destruct ps).
      apply in_map_iff in Hin as (q & <- & Hq). now apply sorted_nonneg, Hps.
    - now apply minimum_le, (in_map (fun p => nth j (sorted p) 0)).
  Qed.

  Lemma sum_phase_one (f : cell -> R) (g : nat -> R -> R) : (forall j, g j 0 = 0) ->
    (forall t, (t < shortest ps)%nat -> f (diagonal ps t) = g t (p_min ps t)) ->
    sum (phase_one ps) f = sum (ranks ps) (fun j => g j (p_min ps j)).
  Proof.
    intros H0 Hf. destruct (shortest_attained ps (proj1 Hps)) as (p & Hshort & Hp).
    unfold phase_one, ranks. rewrite sum_map, (sum_seq_extend (shortest ps) (list_max _)).
    - apply sum_ext. intros t [_ Ht]%in_seq. now apply Hf.
    - rewrite <- Hshort. now apply length_le_ranks.
    - intros j Hj. pose proof (p_min_range p j Hp) as Hrange.
      rewrite nth_overflow in Hrange by (rewrite sorted_length; lia).
      now replace (p_min ps j) with 0 by lra.
  Qed.

  Lemma sum_rooms F : F 0 = 0 ->
    sum (phase_one ps) (fun c => F (room ps c)) = sum (ranks ps) (fun j => F (p_min ps j)).
  Proof.
    intros H0. apply (sum_phase_one _ (fun _ => F)); [easy|]. intros. now rewrite room_diagonal.
  Qed.

  Lemma total_rest p : In p ps -> total (rest ps p) = 1 - sum (ranks ps) (p_min ps).
  Proof.
    intros Hp. unfold total, rest.
    rewrite sum_map, sum_minus, (sum_ranks ps p (fun a => a)) by easy. f_equal. now apply Hps.
  Qed.

  Lemma rest_mass_total p : In p ps -> total (rest ps p) = rest_mass ps.
  Proof. intros Hp. unfold rest_mass. rewrite !total_rest; auto. destruct ps; now simpl; auto. Qed.

  Theorem algorithm_2_split : exists qs,
    of_mass (rest_mass ps) qs /\ length qs = length ps /\
    sum qs H = sum ps (fun p => H (rest ps p)) /\
    forall G, (forall c, G (c, 0) = 0) ->
      sum (algorithm_2 ps) G =
      sum (phase_one ps) (fun c => G (c, room ps c)) + sum (algorithm_1 qs) G.
  Proof.
    destruct (phases_split _ 1 ps Hps (phase_one_cells ps) (phase_one_apart ps))
      as (qs & Hqs & Hlen & Hleft & Hplaced).
    exists qs. rewrite algorithm_2_phases. split; [|split; [easy|split; [|easy]]].
    - pose proof (nth_In ps [] (of_mass_length 1 ps Hps)) as Hp.
      rewrite <- (rest_mass_total _ Hp), total_rest by assumption.
      now rewrite <- (sum_rooms (fun a => a) eq_refl : _ = sum _ (p_min ps)).
    - rewrite <- (sum_nth qs []), <- (sum_nth ps []), Hlen. apply sum_ext. intros k [_ Hk]%in_seq.
      unfold H, rest. rewrite Hleft, sum_map by assumption. set (p := nth k ps []).
      rewrite (sum_phase_one _ (fun j a => h (nth j (sorted p) 0 - a) - h (nth j (sorted p) 0))).
      + rewrite sum_minus, (sum_ranks ps p h); [lra|now apply nth_In|unfold h; lra].
      + intros j. rewrite Rminus_0_r. lra.
      + intros t Ht. now rewrite room_diagonal, mass_diagonal.
  Qed.
End Masses.
