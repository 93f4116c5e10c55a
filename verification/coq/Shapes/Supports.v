(** Every set of cells that can carry an optimum near P is a basis, and has a case.
    A tree of witnesses decides the cells one by one. *)

From Coq Require Import Bool List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings Proofs.Sorting.
From Mec Require Import Trees.Lists Trees.Bits Trees.Least Trees.OptimalAtoms.
From Mec Require Import Shapes.Linear Shapes.Nearby Shapes.General Shapes.Pieces.
From Mec Require Import Shapes.Leaves Shapes.Cases.
From Mec Require Proofs.Optimum.
Import ListNotations.
Open Scope R_scope.

Inductive supports :=
  (** The next cell is positive, or it is empty. *)
  | Next (positive empty : supports)
  (** These amounts in the positive cells add up to 0 in each state. *)
  | Dependent (amounts : list Z)
  (** These multipliers of the states add up to 0 on each cell that may still be positive. *)
  | Deficient (multipliers : list (list Z))
  (** These masses in the positive cells add up to [scale] times the marginals. *)
  | Solved (scale : positive) (masses : list form) (trees : list packed_tree).

Fixpoint cells_of {A} (rows : list (list A)) : list cell :=
  match rows with
  | [] => [[]]
  | row :: others => flat_map (fun i => map (cons i) (cells_of others)) (seq 0 (length row))
  end.

Section Checks.
  Variables (rows : list (list form)) (s : sample) (check_case : basis -> list packed_tree -> bool).

  Definition sides : list nat := seq 0 (length rows).
  Definition states (k : nat) : list nat := seq 0 (length (nth k rows [])).
  Definition state_form (k i : nat) : form := nth i (nth k rows []) [].

  Definition solves (multiple : Z) (chosen : list cell) (masses : list form) : bool :=
    let load k i :=
      sum_of (combine chosen masses) (fun e => if state (fst e) k =? i then snd e else []) in
    let is_filled k i := equal (load k i) (times multiple (state_form k i)) in
    (length chosen =? length masses) &&
    forallb (fun k => forallb (is_filled k) (states k)) sides.

  Definition multiplier (table : list (list Z)) (k i : nat) : Z := nth i (nth k table []) 0%Z.
  Definition worth table (c : cell) : Z := Zsum sides (fun k => multiplier table k (state c k)).
  Definition table_form table : form :=
    sum_of sides (fun k =>
      sum_of (states k) (fun i => times (multiplier table k i) (state_form k i))).

  Fixpoint check_supports (tree : supports) (chosen open : list cell) : bool :=
    match tree with
    | Next positive empty =>
        match open with
        | [] => false
        | c :: later =>
            if check_supports positive (chosen ++ [c]) later then check_supports empty chosen later
            else false
        end
    | Dependent amounts =>
        solves 0 chosen (map (fun a => [a]) amounts) && existsb (fun a => negb (a =? 0)%Z) amounts
    | Deficient table =>
        forallb (fun c => worth table c =? 0)%Z (chosen ++ open) && misses s (table_form table)
    | Solved scale masses trees =>
        solves (Zpos scale) chosen masses && check_case (Basis scale chosen masses) trees
    end.
End Checks.

(** * An optimum as the list of its positive cells *)

Record optimal_atoms (ps : marginals) (l : atoms) : Prop := {
  atoms_least : least 1 ps (map snd l);
  atoms_fill : fills ps l;
  atoms_entropy : H (map snd l) = OPT ps
}.

Definition positive_atoms (x : tensor) (among : list cell) : atoms :=
  filter (fun e => negb (Rleb (snd e) 0)) (map (fun c => (c, x c)) among).

Lemma bits_of_one ms : bits 1 ms = H ms.
Proof. apply sum_ext. intros a _. unfold cost. f_equal. lra. Qed.

Lemma optimal_atoms_exist ps : distributions ps ->
  exists x, optimal_atoms ps (positive_atoms x (cells ps)).
Proof.
  intros Hps. destruct (Optimum.optimum_is_attained ps Hps) as (x & [[Hsigns Hx] _] & E). exists x.
  assert (Hsum : forall G, (forall c, G (c, 0) = 0) ->
    sum (positive_atoms x (cells ps)) G = sum (cells ps) (fun c => G (c, x c))).
  { intros G HG. unfold positive_atoms. rewrite sum_filter, sum_map. apply sum_ext.
    intros c Hc%Hsigns.
    cbn [snd]. destruct (Rleb_spec (x c) 0); [|reflexivity]. replace (x c) with 0 by lra.
    now rewrite HG. }
  assert (Hfills : fills ps (positive_atoms x (cells ps))).
  { intros k i Hk. unfold atoms_marginal. rewrite Hsum; [now apply Hx|].
    intros c. now destruct (_ =? _). }
  assert (Hbits : H (map snd (positive_atoms x (cells ps))) = OPT ps).
  { unfold H. rewrite sum_map, Hsum; [exact E|]. intros c. apply h_0. }
  repeat split; try assumption.
  - apply Forall_map, Forall_forall. intros e [_ He]%filter_In. now destruct (Rleb_spec (snd e) 0).
  - now apply fills_refines.
  - intros ms. rewrite !bits_of_one, Hbits. now apply OPT_le_refinement.
Qed.

Lemma cells_of_values P rows : cells (values P rows) = cells_of rows.
Proof. induction rows as [|row rows IH]; simpl; [reflexivity|]. now rewrite map_length, <- IH. Qed.

Lemma pairs_exist {A B} (l : list A) : forall l' : list B, length l = length l' ->
  exists pairs, map fst pairs = l /\ map snd pairs = l'.
Proof.
  induction l as [|a l IH]; intros [|b l'] [=]; [now exists []|].
  destruct (IH l') as (pairs & <- & <-); [assumption|]. now exists ((a, b) :: pairs).
Qed.

Lemma combine_maps {X A B} (f : X -> A) (g : X -> B) l :
  combine (map f l) (map g l) = map (fun x => (f x, g x)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma three_places {A} (d : A) l i j k :
  NoDup [i; j; k] -> Forall (fun n => n < length l)%nat [i; j; k] ->
  exists others, Permutation l (nth i l d :: nth j l d :: nth k l d :: others).
Proof.
  intros Hdistinct Hrange. set (other n := if in_dec Nat.eq_dec n [i; j; k] then false else true).
  exists (map (fun n => nth n l d) (filter other (seq 0 (length l)))).
  replace l with (map (fun n => nth n l d) (seq 0 (length l))) at 1.
  - apply (Permutation_map (fun n => nth n l d) (l' := [i; j; k] ++ filter other _)).
    assert (Hother : forall n, other n = true <-> ~ In n [i; j; k])
      by (intros n; unfold other; now destruct in_dec).
    apply NoDup_Permutation; [apply seq_NoDup| |].
    + apply NoDup_append; auto using NoDup_filter, seq_NoDup.
      now intros n Hn [_ ?%Hother]%filter_In.
    + intros n. rewrite Forall_forall in Hrange. specialize (Hrange n).
      rewrite in_app_iff, filter_In, Hother, in_seq.
      destruct (in_dec Nat.eq_dec n [i; j; k]); intuition lia.
  - clear. induction l as [|a l IH]; [reflexivity|]. simpl. now rewrite <- seq_shift, map_map, IH.
Qed.

(** * What each witness says of an optimum at one point *)

Section AtPoint.
  Context {P : form -> R} {rows : list (list form)} (HP : point P).
  Let ps : marginals := values P rows.

  Lemma sides_of_values : length ps = length rows.
  Proof. apply map_length. Qed.

  Lemma nth_values k : nth k ps [] = map P (nth k rows []).
  Proof. apply (map_nth (map P) rows []). Qed.

  Lemma state_form_value k i : P (state_form rows k i) = mass ps k i.
  Proof. unfold mass. rewrite nth_values. apply (value_nth HP). Qed.

  Lemma solves_sound multiple front back masses : optimal_atoms ps (front ++ back) ->
    solves rows multiple (map fst front) masses = true ->
    map P masses = map (fun e => IZR multiple * snd e) front /\ (IZR multiple <> 0 -> back = []).
  Proof.
    intros [Hleast Hfills _] [Elength%Nat.eqb_eq Hloads]%andb_prop. rewrite map_length in Elength.
    destruct (pairs_exist _ _ Elength) as (pairs & <- & <-).
    set (y := map (fun e => (fst e, P (snd e))) pairs).
    destruct (only_solution 1 ps _ Rlt_0_1 Hleast Hfills y back (IZR multiple)) as [Hy Hback].
    - unfold y. now rewrite map_map.
    - intros k i. rewrite sides_of_values, nth_values, map_length. intros Hk Hi.
      rewrite forallb_forall in Hloads. specialize (Hloads k ltac:(apply in_seq; lia)).
      rewrite forallb_forall in Hloads. specialize (Hloads i ltac:(apply in_seq; lia)).
      apply (value_equal HP) in Hloads.
      rewrite (value_times HP), state_form_value, (value_sum HP), map_map, combine_maps in Hloads.
      rewrite <- Hloads. unfold load_of, y. rewrite !sum_map. apply sum_ext. intros e _.
      cbn [fst snd]. destruct (_ =? _); [reflexivity|now rewrite (value_nil HP)].
    - split; [|assumption]. rewrite !map_map. apply map_ext_in. intros e He.
      apply (Hy (fst e, P (snd e))), (in_map (fun e => (fst e, P (snd e))) _ _ He).
  Qed.

  Lemma dependent_sound front back amounts a : optimal_atoms ps (front ++ back) ->
    solves rows 0 (map fst front) (map (fun a => [a]) amounts) = true -> In a amounts -> a = 0%Z.
  Proof.
    intros Hl [E _]%(solves_sound _ _ _ _ Hl) Ha%(in_map (fun a => [a]))%(in_map P).
    unfold form in *. rewrite E, (value_number HP) in Ha. apply in_map_iff in Ha as (e & He & _).
    apply eq_IZR. lra.
  Qed.

  Lemma deficient_sound table l : optimal_atoms ps l ->
    (forall e, In e l -> worth rows table (fst e) = 0%Z) -> P (table_form rows table) = 0.
  Proof.
    intros [Hleast Hfills _] Hworth. unfold table_form. rewrite (value_sum HP).
    set (term k i (e : cell * R) := snd e * IZR (multiplier table k i)).
    rewrite (sum_ext _ _ (fun k => sum l (fun e => term k (state (fst e) k) e))).
    - rewrite sum_swap. apply sum_zero. intros e He%Hworth. unfold term.
      rewrite sum_scale, <- IZR_Zsum. fold (worth rows table (fst e)). rewrite He. lra.
    - intros k [_ Hk]%in_seq. rewrite <- sides_of_values in Hk.
      rewrite (value_sum HP), <- (sum_by_label (fun e => state (fst e) k) (length (nth k rows []))).
      + apply sum_ext. intros i _.
        rewrite (value_times HP), state_form_value, <- Hfills by assumption.
        unfold atoms_marginal, term. rewrite <- sum_scale. apply sum_ext. intros e _.
        destruct (_ =? _); lra.
      + intros e He. rewrite <- (map_length P), <- nth_values. now apply (in_range 1 ps l Hleast).
  Qed.

  Lemma optimum_obeys_path_rule scale l masses : optimal_atoms ps l ->
    map (scaled_down scale P) masses = map snd l ->
    obeys_path_rule rows (Basis scale (map fst l) masses) P.
  Proof.
    intros [Hleast Hfills _] E i j k [[Hrange Hdistinct]%andb_prop Hbetween]%andb_prop.
    cbn [basis_cells] in *. rewrite forallb_forall in Hrange, Hbetween.
    rewrite map_length in Hrange.
    set (atom n := nth n l ([], 0) : cell * R).
    destruct (three_places ([], 0) l i j k) as [others Q].
    { destruct (Nat.eqb_spec i j), (Nat.eqb_spec i k), (Nat.eqb_spec j k); try easy.
      repeat constructor; simpl; lia. }
    { apply Forall_forall. intros n Hn. now apply Nat.ltb_lt, Hrange. }
    fold (atom i) (atom j) (atom k) in Q.
    assert (Hpath : forall side, (side < length ps)%nat ->
      state (fst (atom i)) side = state (fst (atom k)) side \/
      state (fst (atom j)) side = state (fst (atom k)) side).
    { intros side Hside. unfold atom. rewrite <- !(map_nth fst), <- !Nat.eqb_eq.
      apply orb_prop, Hbetween, in_seq. rewrite <- sides_of_values. lia. }
    assert (Emass : forall n, P (nth n masses []) = IZR (Zpos scale) * snd (atom n)).
    { intros n. rewrite (scaled_back scale), (value_nth (scaled_down_linear scale HP)), E.
      f_equal. apply (map_nth snd l ([], 0)). }
    unfold path_form. cbn [basis_masses]. rewrite !(value_minus HP), !Emass.
    pose proof (scale_positive scale).
    destruct (Rle_lt_dec (snd (atom j)) (snd (atom i))) as [Hle|Hlt].
    - left. pose proof (path_rule 1 ps l Rlt_0_1 Hleast Hfills _ _ _ _ Q Hpath Hle).
      unfold atom, cell in *. nra.
    - right. rewrite perm_swap in Q.
      pose proof (path_rule 1 ps l Rlt_0_1 Hleast Hfills _ _ _ _ Q
        (fun side Hside => proj1 (or_comm _ _) (Hpath side Hside)) (Rlt_le _ _ Hlt)).
      unfold atom, cell in *. nra.
  Qed.

  Lemma solved_sound scale front back masses :
    distributions ps -> optimal_atoms ps (front ++ back) ->
    solves rows (Zpos scale) (map fst front) masses = true ->
    is_optimal_basis rows (Basis scale (map fst front) masses) P.
  Proof.
    intros Hps Hl [Evalues Hback]%(solves_sound _ _ _ _ Hl). pose proof (scale_positive scale).
    rewrite Hback, app_nil_r in Hl by lra.
    assert (E : map (scaled_down scale P) masses = map snd front).
    { unfold scaled_down. rewrite <- (map_map P (fun a => a / _)), Evalues, map_map.
      apply map_ext. intros e. field. lra. }
    split; [|split; [now apply optimum_obeys_path_rule|]]; unfold feasible;
      cbn [Leaves.scale basis_masses]; rewrite E; [|apply Hl].
    destruct Hl as [[Hpositive%positive_nonnegative Hrefines _] _ _], Hps as [Hsome Hps].
    destruct Hrefines as [|p others Etotal%Refinement.refines_total _]; [easy|].
    rewrite (proj2 (Hps p (in_eq _ _))) in Etotal. apply Forall_forall. intros a Ha.
    split; [now apply (proj1 (Forall_forall _ _) Hpositive)|]. rewrite <- Etotal.
    now apply le_total.
  Qed.
End AtPoint.

(** * No optimum is left for the points near P *)

Section Near.
  Variables (rows : list (list form)) (s : sample) (check_case : basis -> list packed_tree -> bool).
  Context {P : form -> R} (HP : point P).
  Let near : R -> form -> R := between P (at_sample s).
  Hypotheses (Hps : distributions (values P rows)) (Hsample : check_sample rows s = true).
  Hypothesis case_excluded : forall b trees,
    check_case b trees = true -> nearby (fun t => ~ is_optimal_basis rows b (near t)).

  Lemma near_distributions t : 0 < t < 1 -> distributions (values (near t) rows).
  Proof.
    apply (between_distributions _ _ _ Hps), (sample_sound rows s (rows_exist rows Hps) Hsample).
  Qed.

  Lemma supports_sound tree : forall chosen open,
    check_supports rows s check_case tree chosen open = true ->
    nearby (fun t => forall x front, map fst front = chosen ->
      ~ optimal_atoms (values (near t) rows) (front ++ positive_atoms x open)).
  Proof.
    pose proof (near_point rows s HP Hps Hsample) as Hnear.
    induction tree as [positive IHpositive empty IHempty|amounts|table|scale masses trees];
      intros chosen open; cbn [check_supports].
    - destruct open as [|c later]; [easy|]. intros [Hpositive%IHpositive Hempty%IHempty]%andb_prop.
      apply (nearby_weaken (nearby_both Hpositive Hempty)). intros t _ [Hwith Hwithout] x front <-.
      unfold positive_atoms. cbn [map filter]. destruct negb; [|now apply Hwithout].
      specialize (Hwith x (front ++ [(c, x c)]) (map_app _ _ _)). now rewrite <- app_assoc in Hwith.
    - intros [Hsolves (a & Ha & Hnonzero)%existsb_exists]%andb_prop.
      apply nearby_always. intros t Ht x front <- Hl.
      now rewrite (dependent_sound (Hnear t Ht) _ _ _ a Hl Hsolves Ha) in Hnonzero.
    - intros [Hworth Hmisses%misses_sound]%andb_prop. rewrite forallb_forall in Hworth.
      apply (nearby_weaken (nearby_nonzero P _ _ Hmisses)). intros t Ht Hnonzero x front <- Hl.
      apply Hnonzero, (deficient_sound (Hnear t Ht) _ _ Hl). intros e He.
      apply Z.eqb_eq, Hworth, in_or_app.
      apply in_app_or in He as [He|[(c & <- & Hc)%in_map_iff _]%filter_In]; auto using in_map.
    - intros [Hsolves Hcase%case_excluded]%andb_prop.
      apply (nearby_weaken Hcase). intros t Ht Hnot x front <- Hl.
      exact (Hnot (solved_sound (Hnear t Ht) _ _ _ _ (near_distributions t Ht) Hl Hsolves)).
  Qed.

  Theorem some_case_is_not_excluded tree :
    check_supports rows s check_case tree [] (cells_of rows) <> true.
  Proof.
    intros Hnone%supports_sound.
    destruct (nearby_somewhere (nearby_both (nearby_always _ near_distributions) Hnone))
      as (t & [x Hx]%optimal_atoms_exist & Hnot).
    rewrite cells_of_values in Hx. exact (Hnot x [] eq_refl Hx).
  Qed.
End Near.
