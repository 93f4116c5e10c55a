(** Both algorithms on linear forms, as programs that ask for signs. They ask no question that the
    algorithms of a certificate of the kind "shape" do not. *)

From Coq Require Import List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Algorithms Proofs.Phases Shapes.Linear.
Import ListNotations.
Open Scope R_scope.

(** The question is whether the form is at least 0. *)
Inductive program (A : Type) := Return (a : A) | Ask (f : form) (next : bool -> program A).
Arguments Return {A}.
Arguments Ask {A}.

Fixpoint bind {A B} (first : program A) (rest : A -> program B) : program B :=
  match first with
  | Return a => rest a
  | Ask f next => Ask f (fun answer => bind (next answer) rest)
  end.

Local Notation "a <- first ;; rest" := (bind first (fun a => rest))
  (at level 61, first at next level, right associativity).

Definition output := list (cell * form).

Definition held {A} (zero : A) (rows : list (list A)) (c : cell) : list A :=
  map (fun '(row, i) => nth i row zero) (combine rows c).

Fixpoint least (found : form) (fs : list form) : program form :=
  match fs with
  | [] => Return found
  | f :: later => Ask (minus f found) (fun keep => least (if keep then found else f) later)
  end.

(** Fill the cell and go on, unless it has no room. *)
Definition fill rows c (go_on : list (list form) -> program output) (if_full : program output) :=
  a <- least (hd [] (held [] rows c)) (tl (held [] rows c)) ;;
  Ask (minus [] a) (fun is_full =>
    if is_full then if_full
    else later <- go_on (subtract minus a rows c) ;; Return ((c, a) :: later)).

(** From left to right, past the states that are known to be empty. State [j] comes next. *)
Fixpoint scan (i : nat) (best : form) (j : nat) (row : list form) : program nat :=
  match row with
  | [] => Return i
  | f :: later =>
      if is_zero f then scan i best (S j) later
      else if is_zero best then scan j f (S j) later
      else Ask (minus best f) (fun keep =>
        if keep then scan i best (S j) later else scan j f (S j) later)
  end.

Fixpoint scan_all (rows : list (list form)) : program cell :=
  match rows with
  | [] => Return []
  | row :: later => i <- scan 0 [] 0 row ;; c <- scan_all later ;; Return (i :: c)
  end.

Fixpoint updates (steps : nat) (rows : list (list form)) : program output :=
  match steps with
  | O => Return []
  | S fewer =>
      if existsb (forallb is_zero) rows then Return []
      else c <- scan_all rows ;; fill rows c (updates fewer) (Return [])
  end.

Definition greedy_program rows : program output := updates (length (concat rows)) rows.

(** On sorted marginals, Phase I goes down the diagonal. It can stop at the first full cell. *)
Fixpoint down_the_diagonal (steps t : nat) (rows : list (list form)) : program output :=
  match steps with
  | O => greedy_program rows
  | S fewer =>
      fill rows (repeat t (length rows)) (down_the_diagonal fewer (S t)) (greedy_program rows)
  end.

Definition two_phase_program (rows : list (list form)) : program output :=
  down_the_diagonal (fold_right Nat.min (length (hd [] rows)) (map (@length form) rows)) 0 rows.

(** * Facts about real marginals *)

Lemma room_is_least ps c : room ps c = minimum (held 0 ps c).
Proof.
  unfold capacity, minimum. fold (held 0 ps c). generalize (hd 0 (held 0 ps c)). intros d.
  induction (held 0 ps c) as [|a l IH]; simpl; [reflexivity|]. rewrite IH.
  apply Rmin_case_strong; intros; destruct (Rleb_spec a (fold_right Rmin d l)); lra.
Qed.

Definition is_full (ps : marginals) (c : cell) : Prop := Exists (fun a => a <= 0) (held 0 ps c).

Lemma no_room ps c : is_full ps c -> Rleb (room ps c) 0 = true.
Proof.
  intros (a & Hin%minimum_le & Ha)%Exists_exists. rewrite room_is_least.
  destruct (Rleb_spec (minimum (held 0 ps c)) 0); [reflexivity|lra].
Qed.

Lemma largest_bounds p : let (_, b) := largest 0 Rleb p in 0 <= b /\ forall i, nth i p 0 <= b.
Proof.
  induction p as [|a p IH]; simpl; [split; [|intros [|i]]; lra|].
  destruct largest as [j b], IH as [Hsign Hb].
  destruct (Rleb_spec b a); (split; [lra|]); intros [|i]; try specialize (Hb i); lra.
Qed.

Lemma order_of_sorted p : sorted p = p -> order p = seq 0 (length p).
Proof.
  intros E. pose proof (sorted_descends p) as Hp. rewrite E in Hp. clear E.
  enough (Hranking : forall n, fold_right (insert Rleb) [] (combine (seq n (length p)) p) =
    combine (seq n (length p)) p).
  { unfold order, ranking. rewrite Hranking, numbered, map_map. apply map_id. }
  induction Hp as [|a p _ IH Ha]; intros n; [reflexivity|]. simpl. rewrite IH.
  destruct Ha as [|b p Hb _]; [reflexivity|]. simpl. destruct (Rleb_spec b a); [reflexivity|lra].
Qed.

Definition diagonal_cells (ps : marginals) (t steps : nat) : list cell :=
  map (fun s => repeat s (length ps)) (seq t steps).

Lemma phase_one_of_sorted ps : (forall p, In p ps -> sorted p = p) ->
  phase_one ps = diagonal_cells ps 0 (shortest ps).
Proof.
  intros Hsorted. apply map_ext_in. intros t [_ Ht]%in_seq.
  transitivity (map (fun _ => t) ps); [|clear; induction ps; simpl; congruence].
  apply map_ext_in. intros p Hp. pose proof (shortest_le ps p Hp).
  rewrite order_of_sorted, seq_nth by (auto; lia). reflexivity.
Qed.

Definition falls_from (t : nat) (ps : marginals) : Prop :=
  forall k i j, (k < length ps)%nat -> (t <= i <= j)%nat -> mass ps k j <= mass ps k i.

Lemma sorted_falls ps : distributions ps -> (forall p, In p ps -> sorted p = p) -> falls_from 0 ps.
Proof.
  intros [_ Hps] Hsorted k i j Hk%(nth_In ps []) [_ Hij]. unfold mass.
  pose proof (sorted_descends (nth k ps [])) as Hp. rewrite Hsorted in Hp by assumption.
  apply Hps in Hk as [Hsigns _]. revert i j Hij.
  induction Hp as [|a p _ IH Ha]; intros [|i] [|j] Hij; simpl; try lra; try lia.
  - rewrite Forall_forall in Ha.
    destruct (nth_in_or_default j p 0) as [?%Ha| ->]; [lra|auto with datatypes].
  - apply IH; [auto with datatypes|lia].
Qed.

Lemma state_on_diagonal t m k : (k < m)%nat -> state (repeat t m) k = t.
Proof. intros Hk. apply (repeat_spec m), nth_In. now rewrite repeat_length. Qed.

Lemma later_cells_are_full T ps t : of_mass T ps -> falls_from t ps ->
  room ps (repeat t (length ps)) <= 0 -> forall steps s, (t <= s)%nat ->
  phases 0 Rminus Rleb (diagonal_cells ps s steps) ps = algorithm_1 ps.
Proof.
  intros Hps Hfalls Hfull. destruct (room_attained T ps _ Hps (repeat_length t _)) as (k & Hk & E).
  induction steps as [|steps IH]; intros s Hs; [reflexivity|]. simpl.
  pose proof (room_le ps _ k (repeat_length s _) Hk). pose proof (Hfalls k t s Hk ltac:(lia)).
  rewrite state_on_diagonal in * by assumption.
  destruct (Rleb_spec (room ps (repeat s (length ps))) 0); [apply IH; lia|lra].
Qed.

(** * At any point, the programs give what the algorithms do *)

Section AtPoint.
  Context {P : form -> R} (HP : linear P).
  Local Notation real := (map (map P)).

  Fixpoint result {A} (run : program A) : A :=
    match run with Return a => a | Ask f next => result (next (Rleb 0 (P f))) end.

  Definition masses : output -> list (cell * R) := map (fun '(c, f) => (c, P f)).

  Lemma result_bind {A B} first (rest : A -> program B) :
    result (bind first rest) = result (rest (result first)).
  Proof. induction first; simpl; auto. Qed.

  Lemma nth_value row i : nth i (map P row) 0 = P (nth i row []).
  Proof. rewrite <- (value_nil HP). apply map_nth. Qed.

  Lemma held_values rows : forall c, held 0 (real rows) c = map P (held [] rows c).
  Proof.
    unfold held. induction rows as [|row rows IH]; intros [|i c]; simpl; try reflexivity.
    now rewrite IH, nth_value.
  Qed.

  Lemma least_is_least fs : forall found, let a := result (least found fs) in
    In a (found :: fs) /\ forall f, In f (found :: fs) -> P a <= P f.
  Proof.
    induction fs as [|g fs IH]; intros found; cbn [least result].
    - split; [now left|intros f [<-|[]]; lra].
    - rewrite (value_minus HP).
      destruct (Rleb_spec 0 (P g - P found)); [destruct (IH found) as [Hin Hle]|
        destruct (IH g) as [Hin Hle]]; pose proof (Hle _ (in_eq _ _));
        (split; [simpl in *; tauto|intros f [<-|[<-|Hf]]; auto with datatypes; lra]).
  Qed.

  Lemma least_is_minimum fs : P (result (least (hd [] fs) (tl fs))) = minimum (map P fs).
  Proof.
    destruct fs as [|f fs]; [apply (value_nil HP)|]. destruct (least_is_least fs f) as [Hin Hle].
    apply Rle_antisym; [|now apply minimum_le, in_map].
    destruct (proj1 (in_map_iff _ _ _) (minimum_in (map P (f :: fs)) ltac:(easy))) as (g & <- & Hg).
    now apply Hle.
  Qed.

  Lemma fill_result rows c go_on if_full : let a := room (real rows) c in
    exists left, real left = after a (real rows) c /\
      masses (result (fill rows c go_on if_full)) =
      if Rleb a 0 then masses (result if_full) else (c, a) :: masses (result (go_on left)).
  Proof.
    cbv zeta. unfold fill. rewrite result_bind, room_is_least, held_values, <- least_is_minimum.
    set (a := result (least _ _)). exists (subtract minus a rows c). split.
    - symmetry. apply subtract_transfer, (value_minus HP).
    - cbn [result]. rewrite (value_minus HP), (value_nil HP).
      destruct (Rleb_spec 0 (0 - P a)), (Rleb_spec (P a) 0); try lra; now rewrite ?result_bind.
  Qed.

  (** If no state is positive, the scan may end anywhere. *)
  Lemma scan_result row : forall i best j, let (k, b) := largest 0 Rleb (map P row) in
    0 < b \/ 0 < P best -> result (scan i best j row) = if Rleb b (P best) then i else (j + k)%nat.
  Proof.
    induction row as [|f row IH]; intros i best j; cbn [map largest scan].
    { intros Hbest. destruct (Rleb_spec 0 (P best)); [reflexivity|lra]. }
    pose proof (largest_bounds (map P row)) as Hb.
    pose proof (IH i best (S j)) as Hkept. pose proof (IH j f (S j)) as Hnew. clear IH.
    destruct largest as [k b], Hb as [Hb _].
    destruct (is_zero f) eqn:Hf; [apply (value_zero HP) in Hf|destruct (is_zero best) eqn:Hbest];
      [|apply (value_zero HP) in Hbest|
        cbn [result]; rewrite (value_minus HP); destruct (Rleb_spec 0 (P best - P f))];
      destruct (Rleb_spec b (P f)); intros Hpos; rewrite ?Hkept, ?Hnew by lra;
      destruct (Rleb_spec b (P best)), (Rleb_spec (P f) (P best)); lia || lra.
  Qed.

  Lemma scan_all_result rows : let c := result (scan_all rows) in
    c = top (real rows) \/ is_full (real rows) c /\ is_full (real rows) (top (real rows)).
  Proof.
    induction rows as [|row rows IH]; [now left|]. cbn [scan_all]. rewrite !result_bind.
    cbn [result map top]. fold (top (real rows)).
    pose proof (scan_result row 0%nat [] 0%nat) as Hscan.
    pose proof (largest_bounds (map P row)) as Hb. destruct largest as [k b], Hb as [_ Hb].
    destruct (Rlt_le_dec 0 b).
    - rewrite Hscan, (value_nil HP) by now left. destruct (Rleb_spec b 0); [lra|].
      destruct IH as [->|[]]; [now left|right]. split; now apply Exists_cons_tl.
    - right. split; apply Exists_cons_hd; eapply Rle_trans; eauto.
  Qed.

  Lemma empty_row_is_full rows :
    existsb (forallb is_zero) rows = true -> is_full (real rows) (top (real rows)).
  Proof.
    induction rows as [|row rows IH]; [easy|].
    intros [Hrow|Hlater%IH]%Bool.orb_prop; [apply Exists_cons_hd|now apply Exists_cons_tl].
    rewrite forallb_forall in Hrow. rewrite nth_value. right. apply (value_zero HP).
    edestruct nth_in_or_default as [Hin| ->]; [exact (Hrow _ Hin)|reflexivity].
  Qed.

  Lemma updates_result steps : forall rows,
    masses (result (updates steps rows)) = update 0 Rminus Rleb steps (real rows).
  Proof.
    induction steps as [|steps IH]; intros rows; [reflexivity|].
    cbn [updates update]. fold (top (real rows)).
    destruct existsb eqn:Hempty; [now rewrite no_room by now apply empty_row_is_full|].
    rewrite result_bind.
    destruct (fill_result rows (result (scan_all rows)) (updates steps) (Return []))
      as (left & Hleft & ->).
    rewrite IH, Hleft. destruct (scan_all_result rows) as [->|[]]; [|rewrite !no_room]; easy.
  Qed.

  Theorem greedy_result rows : masses (result (greedy_program rows)) = algorithm_1 (real rows).
  Proof. unfold algorithm_1, greedy. rewrite <- concat_map, map_length. apply updates_result. Qed.

  Lemma diagonal_result steps : forall t T rows,
    of_mass T (real rows) -> falls_from t (real rows) ->
    masses (result (down_the_diagonal steps t rows)) =
    phases 0 Rminus Rleb (diagonal_cells (real rows) t steps) (real rows).
  Proof.
    induction steps as [|steps IH]; intros t T rows Hps Hfalls; [apply greedy_result|].
    cbn [down_the_diagonal]. edestruct fill_result as (left & Hleft & ->).
    rewrite <- (map_length (map P) rows) in *. rewrite greedy_result. set (ps := real rows) in *.
    cbn [diagonal_cells seq map phases]. fold (diagonal_cells ps (S t) steps).
    set (c := repeat t (length ps)) in *. destruct (Rleb_spec (room ps c) 0) as [Hfull|Hroom].
    { symmetry. apply (later_cells_are_full T ps t); auto. }
    pose proof (roomy_cell ps c (repeat_length _ _) Hroom) as Hc.
    rewrite (IH (S t) (T - room ps c)); rewrite Hleft.
    - unfold diagonal_cells. now rewrite after_length.
    - now apply after_of_mass.
    - intros k i j Hk Hij. rewrite after_length in Hk by assumption.
      rewrite !mass_after by assumption. unfold c. rewrite state_on_diagonal by assumption.
      pose proof (Hfalls k i j Hk ltac:(lia)).
      destruct (Nat.eqb_spec t i), (Nat.eqb_spec t j); lia || lra.
  Qed.

  Theorem two_phase_result rows :
    distributions (real rows) -> (forall p, In p (real rows) -> sorted p = p) ->
    masses (result (two_phase_program rows)) = algorithm_2 (real rows).
  Proof.
    intros Hps Hsorted. rewrite algorithm_2_phases, phase_one_of_sorted by assumption.
    rewrite <- (diagonal_result _ _ 1) by auto using sorted_falls.
    unfold two_phase_program, shortest. rewrite map_map, (map_ext _ _ (map_length P)).
    destruct rows; simpl hd; now rewrite ?map_length.
  Qed.
End AtPoint.

Arguments result P {A}.
Arguments masses : clear implicits.
