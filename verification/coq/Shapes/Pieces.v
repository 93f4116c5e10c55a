(** Quantities of sorted marginals, as the entropies of linear forms. Only [at_least] looks at a
    number, and it is asked the same questions as in verification/worst/pieces.py. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Algorithms Proofs.Phases.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Nearby Shapes.Ties.
From Mec Require Import Shapes.Combinations Shapes.General.
From Mec Require Proofs.Bounds.
Import ListNotations.
Open Scope R_scope.

Section Programs.
  (** It fails where the order is not known. Equal values may get either answer. *)
  Variable at_least : form -> form -> option bool.

  Fixpoint least_from (forms : list form) (so_far : form) : option form :=
    match forms with
    | [] => Some so_far
    | f :: later =>
        let? stays := at_least f so_far in
        least_from later (if stays then so_far else f)
    end.

  Definition least_of (forms : list form) : option form :=
    match forms with [] => None | f :: later => least_from later f end.

  Fixpoint insert_form (f : form) (row : list form) : option (list form) :=
    match row with
    | [] => Some [f]
    | other :: later =>
        let? is_first := at_least f other in
        if is_first then Some (f :: row) else let? l := insert_form f later in Some (other :: l)
    end.

  Fixpoint put_back (remainders row : list form) : option (list form) :=
    match remainders with
    | [] => Some row
    | f :: later =>
        let? longer := if is_zero f then Some row else insert_form f row in
        put_back later longer
    end.

  Fixpoint greedy_steps (fuel : nat) (rows : list (list form)) : option (list form) :=
    match fuel with
    | O => None
    | S less =>
        if existsb (fun row => length row =? 0) rows then Some [] else
        let? a := least_of (map (hd []) rows) in
        let? remaining := traverse (fun row => put_back [minus (hd [] row) a] (tl row)) rows in
        let? later := greedy_steps less remaining in
        Some (a :: later)
    end.

  Definition greedy_pieces (rows : list (list form)) : option (list form) :=
    greedy_steps (S (length (concat rows))) rows.

  Definition two_phase_pieces (rows : list (list form)) : option (list form) :=
    let n := fold_right Nat.min (length (hd [] rows)) (map (@length form) rows) in
    let? first := traverse (fun t => least_of (map (fun row => nth t row []) rows)) (seq 0 n) in
    let remainders row := map (fun t => minus (nth t row []) (nth t first [])) (seq 0 n) in
    let? remaining := traverse (fun row => put_back (remainders row) (skipn n row)) rows in
    let? second := greedy_pieces remaining in
    Some (first ++ second).

  (** A marginal with at most j states has the prefix 1, which no other exceeds. *)
  Definition least_prefix (one : form) (rows : list (list form)) (j : nat) : option form :=
    match filter (fun row => j <? length row) rows with
    | [] => Some one
    | longer => least_of (map (fun row => sum_of (firstn j row) (fun f => f)) longer)
    end.

  Definition meet_pieces (one : form) (rows : list (list form)) : option (list form) :=
    let step j :=
      let? shorter := least_prefix one rows j in
      let? longer := least_prefix one rows (S j) in
      Some (minus longer shorter) in
    traverse step (seq 0 (list_max (map (@length form) rows))).
End Programs.

Definition compares (P : form -> R) (at_least : form -> form -> option bool) : Prop :=
  forall f g, yields (at_least f g) (fun yes => if yes then P g <= P f else P f <= P g).

Definition pieces_of (P : form -> R) (quantity : R) (forms : list form) : Prop :=
  Forall is_mass (map P forms) /\ H (map P forms) = quantity.

Lemma minimum_is l a : In a l -> (forall b, In b l -> a <= b) -> minimum l = a.
Proof.
  intros Ha Hleast. apply Rle_antisym; [now apply minimum_le|].
  apply Hleast, minimum_in. now intros ->.
Qed.

Lemma sum_by_prefix F n : F 0 = 0 -> forall p : list R,
  sum p F = sum (seq 0 n) (fun t => F (nth t p 0)) + sum (skipn n p) F.
Proof.
  intros HF. induction n as [|n IH]; intros [|a p]; try (simpl; lra).
  - rewrite (sum_zero (seq _ _)) by now intros [|]. simpl. lra.
  - cbn [seq]. rewrite <- seq_shift, !sum_cons, sum_map, (IH p). simpl. lra.
Qed.

Lemma skipn_descends n : forall p, descending p -> descending (skipn n p).
Proof. induction n; [easy|]. destruct 1; simpl; auto using SSorted_nil. Qed.

Lemma sum_over_phase_one ps (g : nat -> R -> R) : distributions ps -> (forall j, g j 0 = 0) ->
  sum (ranks ps) (fun j => g j (p_min ps j)) =
  sum (seq 0 (shortest ps)) (fun j => g j (p_min ps j)).
Proof.
  intros Hps Hg. destruct (shortest_attained ps (proj1 Hps)) as (p & <- & Hp).
  apply sum_seq_extend; [now apply length_le_ranks|]. intros j Hj.
  pose proof (p_min_range ps Hps p j Hp) as Hrange.
  rewrite nth_overflow in Hrange by now rewrite sorted_length.
  now replace (p_min ps j) with 0 by lra.
Qed.

Section Soundness.
  Context {P : form -> R} {at_least : form -> form -> option bool}.
  Hypotheses (HP : linear P) (Hcompares : compares P at_least).

  Lemma least_from_sound forms : forall so_far, yields (least_from at_least forms so_far)
    (fun a => In a (so_far :: forms) /\ forall f, In f (so_far :: forms) -> P a <= P f).
  Proof.
    induction forms as [|f forms IH]; intros so_far; cbn [least_from].
    - split; [now left|]. intros f [<-|[]]. lra.
    - apply (yields_bind (Hcompares f so_far)). intros stays Hstays.
      apply (yields_weaken (IH _)). intros a [Ha Hleast]. pose proof (Hleast _ (in_eq _ _)).
      split; [destruct stays; simpl in *; tauto|].
      intros g [<-|[<-|Hg]]; [destruct stays; lra..|auto with datatypes].
  Qed.

  Lemma least_of_sound forms :
    yields (least_of at_least forms) (fun a => P a = minimum (map P forms)).
  Proof.
    destruct forms as [|f forms]; [exact I|]. apply (yields_weaken (least_from_sound forms f)).
    intros a [Ha Hleast]. symmetry. apply minimum_is; [now apply in_map|].
    intros ? (g & <- & Hg)%in_map_iff. auto.
  Qed.

  Lemma insert_sound f row : descending (map P row) -> yields (insert_form at_least f row)
    (fun l => descending (map P l) /\ Permutation (map P (f :: row)) (map P l)).
  Proof.
    induction row as [|other row IH]; intros Hrow; cbn [insert_form]; [repeat constructor|].
    destruct (StronglySorted_inv Hrow) as [Hlater Hother].
    apply (yields_bind (Hcompares f other)). intros [|] Horder.
    - split; [|easy]. constructor; [assumption|]. constructor; [lra|].
      eapply Forall_impl; [|exact Hother]. intros. lra.
    - apply (yields_bind (IH Hlater)). intros l [Hl E]. cbn [yields map] in *. split.
      + constructor; [assumption|]. rewrite <- E. constructor; [lra|assumption].
      + rewrite <- E. constructor.
  Qed.

  (** The row is sorted, and stands for the masses p. *)
  Definition stands_for (p : list R) (row : list form) : Prop :=
    descending (map P row) /\ alike p (map P row).

  Lemma put_back_sound p remainders : forall row,
    descending (map P row) -> alike p (map P remainders ++ map P row) ->
    yields (put_back at_least remainders row) (stands_for p).
  Proof.
    induction remainders as [|f later IH]; intros row Hrow E; [now split|]. cbn [put_back].
    destruct is_zero eqn:Hzero.
    - apply IH; [assumption|]. intros F HF. rewrite (E F HF). simpl.
      rewrite (value_zero HP f Hzero). lra.
    - apply (yields_bind (insert_sound f row Hrow)). intros l [Hl Q]. apply IH; [assumption|].
      intros F HF. rewrite (E F HF), !sum_app, <- (sum_permutation _ _ F Q). simpl. lra.
  Qed.

  Lemma all_stand_for (f : list R -> list R) rows remaining :
    Forall2 (fun row => stands_for (f (map P row))) rows remaining ->
    Forall descending (values P remaining) /\
    Forall2 alike (map f (values P rows)) (values P remaining).
  Proof. induction 1 as [|? ? ? ? [] _ []]; split; now constructor. Qed.

  Lemma greedy_steps_sound fuel : forall T rows, T <= 1 ->
    of_mass T (values P rows) -> Forall descending (values P rows) ->
    yields (greedy_steps at_least fuel rows) (pieces_of P (greedy_bits (values P rows))).
  Proof.
    induction fuel as [|fuel IH]; intros T rows HT Hps Hsorted; [exact I|]. cbn [greedy_steps].
    destruct existsb eqn:Hdone.
    { apply existsb_exists in Hdone as ([|] & Hin%(in_map (map P)) & [=]).
      split; [constructor|]. symmetry. now apply greedy_bits_done. }
    rewrite Forall_forall in Hsorted.
    apply (yields_bind (least_of_sound _)). intros a Ea.
    rewrite map_map, (map_ext _ _ (value_hd HP)), <- (map_map (map P)) in Ea.
    destruct (greedy_bits_step T _ Hps) as (Ha & Hleft & ->).
    { intros p [|c q _ Hc]%Hsorted b; [easy|]. rewrite Forall_forall in Hc.
      intros [<-|?%Hc]; simpl; lra. }
    fold (values P rows) in Ea. rewrite <- Ea in *. set (step p := hd 0 p - P a :: tl p) in *.
    eapply yields_bind;
      [apply yields_traverse with (related := fun r => stands_for (step (map P r)))|].
    { intros row Hrow%(in_map (map P))%Hsorted. apply put_back_sound.
      - destruct row; [constructor|now apply StronglySorted_inv in Hrow].
      - intros F _. unfold step. cbn [map]. rewrite (value_minus HP), (value_hd HP).
        now destruct row. }
    intros remaining [Hremaining E]%all_stand_for. rewrite (greedy_bits_alike _ _ _ Hleft E).
    assert (0 <= T - P a).
    { destruct Hleft as [Hsome Hleft], (map step _) as [|p ?]; [easy|].
      destruct (Hleft p (in_eq _ _)) as [Hp <-]. now apply sum_nonneg. }
    apply (yields_bind (IH (T - P a) _ ltac:(lra) (alike_of_mass _ _ _ E Hleft) Hremaining)).
    intros later [Hlater <-]. split; [|reflexivity]. constructor; [split; lra|assumption].
  Qed.

  Variable rows : list (list form).
  Let ps : marginals := values P rows.
  Hypotheses (Hps : distributions ps) (Hsorted : Forall descending ps).

  Theorem greedy_pieces_sound :
    yields (greedy_pieces at_least rows) (pieces_of P (entropy ps (output_1 ps))).
  Proof. rewrite (greedy_entropy 1 ps Hps). apply (greedy_steps_sound _ 1); easy || lra. Qed.

  Lemma row_sorted row : In row rows -> sorted (map P row) = map P row.
  Proof. intros Hrow. now apply sorted_already, (proj1 (Forall_forall _ _) Hsorted), in_map. Qed.

  Lemma value_nth t row : P (nth t row []) = nth t (map P row) 0.
  Proof. now rewrite <- (value_nil HP), map_nth. Qed.

  Lemma lengths_of_values : map (@length R) ps = map (@length form) rows.
  Proof. unfold ps, values. rewrite map_map. apply map_ext, map_length. Qed.

  Lemma traverse_values (f : nat -> option form) (g : nat -> R) l :
    (forall t, yields (f t) (fun a => P a = g t)) ->
    yields (traverse f l) (fun forms => map P forms = map g l).
  Proof.
    intros Hf. apply (yields_weaken (yields_traverse f _ l (fun t _ => Hf t))).
    induction 1; simpl; congruence.
  Qed.

  Lemma p_min_is_mass t : is_mass (p_min ps t).
  Proof.
    destruct (shortest_attained ps (proj1 Hps)) as (p & _ & Hp).
    pose proof (p_min_range ps Hps p t Hp). split; [easy|].
    destruct (nth_in_or_default t (sorted p) 0) as [Hin|]; [|lra].
    rewrite <- sorted_permutes in Hin at 2. destruct (state_is_mass ps p _ Hps Hp Hin). lra.
  Qed.

  Lemma rest_alike row : In row rows -> let p := map P row in
    alike (rest ps p)
      (map (fun t => nth t p 0 - p_min ps t) (seq 0 (shortest ps)) ++ skipn (shortest ps) p).
  Proof.
    intros Hrow p F HF.
    pose proof (sum_over_phase_one ps (fun j a => F (nth j p 0 - a) - F (nth j p 0)) Hps) as E.
    pose proof (sum_ranks ps p F (in_map _ _ _ Hrow) HF) as Eranks.
    pose proof (sum_by_prefix F (shortest ps) HF p).
    unfold rest. rewrite (row_sorted row Hrow : sorted p = p) in *. rewrite sum_app, !sum_map.
    cbv beta in E. rewrite !sum_minus in E. lapply E; [lra|]. intros j. rewrite Rminus_0_r. lra.
  Qed.

  Theorem two_phase_pieces_sound :
    yields (two_phase_pieces at_least rows) (pieces_of P (entropy ps (output_2 ps))).
  Proof.
    unfold two_phase_pieces. replace (fold_right Nat.min _ _) with (shortest ps).
    2: { unfold shortest. rewrite lengths_of_values. f_equal.
         unfold ps. destruct rows; [reflexivity|apply map_length]. }
    destruct (two_phase_entropy ps Hps) as [(T & HT & Hrest) ->].
    eapply yields_bind; [apply (traverse_values _ (p_min ps))|].
    { intros t. apply (yields_weaken (least_of_sound _)). intros a ->.
      unfold p_min, ps, values. rewrite !map_map. f_equal. apply map_ext_in. intros row Hrow.
      now rewrite row_sorted, value_nth. }
    intros first Efirst.
    eapply yields_bind;
      [apply yields_traverse with (related := fun r => stands_for (rest ps (map P r)))|].
    { intros row Hrow. apply put_back_sound; rewrite <- skipn_map.
      - apply skipn_descends. rewrite <- row_sorted by assumption. apply sorted_descends.
      - erewrite map_map, (map_ext_in _ _ (seq _ _)); [exact (rest_alike row Hrow)|].
        intros t [_ Ht]%in_seq.
        rewrite (value_minus HP), !value_nth, Efirst, (nth_map_in (p_min ps) _ _ 0%nat), seq_nth;
          now rewrite ?seq_length. }
    intros remaining [Hremaining E]%all_stand_for. rewrite (greedy_bits_alike _ _ _ Hrest E).
    apply (yields_bind (greedy_steps_sound _ T _ HT (alike_of_mass _ _ _ E Hrest) Hremaining)).
    intros second [Hsecond <-]. split; rewrite map_app, Efirst.
    - apply Forall_app. split; [|assumption]. apply Forall_map, Forall_forall.
      intros t _. apply p_min_is_mass.
    - unfold H.
      now rewrite sum_app, sum_map, (sum_over_phase_one ps (fun _ => h) Hps (fun _ => h_0)).
  Qed.

  Let prefix (j : nat) : R := minimum (map (fun p => total (firstn j (sorted p))) ps).

  Lemma prefix_of_row j row : In row rows -> let a := total (firstn j (map P row)) in
    is_mass a /\ prefix j <= a /\ ((length row <= j)%nat -> a = 1).
  Proof.
    intros Hrow a. destruct (proj2 Hps _ (in_map _ _ _ Hrow)) as [Hsigns Etotal]. split; [|split].
    - now apply prefix_is_mass.
    - apply minimum_le, in_map_iff. exists (map P row). rewrite row_sorted by assumption.
      split; [reflexivity|now apply in_map].
    - intros Hj. unfold a. now rewrite firstn_all2 by now rewrite map_length.
  Qed.

  Lemma prefix_attained j : exists row, In row rows /\ prefix j = total (firstn j (map P row)).
  Proof.
    destruct (Bounds.prefix_attained ps Hps j) as (? & (row & <- & Hrow)%in_map_iff & E).
    unfold Bounds.meet_prefix in E.
    exists row. now rewrite row_sorted in E.
  Qed.

  Lemma least_prefix_sound one j : P one = 1 ->
    yields (least_prefix at_least one rows j) (fun a => P a = prefix j).
  Proof.
    intros Eone. destruct (prefix_attained j) as (best & Hbest & Ebest).
    destruct (prefix_of_row j best Hbest) as (_ & _ & Hfull).
    assert (Evalue : forall row,
      P (sum_of (firstn j row) (fun f => f)) = total (firstn j (map P row))).
    { intros row. unfold total. now rewrite (value_sum HP), firstn_map, sum_map. }
    unfold least_prefix.
    pose proof (fun row => filter_In (fun r => j <? length r) row rows) as Hlonger.
    setoid_rewrite Nat.ltb_lt in Hlonger. destruct (filter _ rows) as [|first others].
    - cbn [yields]. rewrite Ebest, Hfull; [assumption|].
      apply Nat.nlt_ge. intros Hj. now apply (Hlonger best).
    - apply (yields_weaken (least_from_sound _ _)). intros a [Ha Hleast].
      change (?f first :: map ?f others) with (map f (first :: others)) in *.
      assert (Hbelow : forall row, In row (first :: others) -> P a <= total (firstn j (map P row))).
      { intros row Hrow. rewrite <- Evalue.
        apply Hleast, (in_map (fun row => sum_of (firstn j row) (fun f => f)) _ _ Hrow). }
      apply (in_map_iff (fun row => sum_of (firstn j row) (fun f => f)) (first :: others)) in Ha
        as (row & <- & [Hrow _]%Hlonger).
      rewrite Evalue in *. destruct (prefix_of_row j row Hrow) as ([_ Hone] & Habove & _).
      apply Rle_antisym; [rewrite Ebest|assumption].
      destruct (le_lt_dec (length best) j); [now rewrite Hfull|now apply Hbelow, Hlonger].
  Qed.

  Theorem meet_pieces_sound one : P one = 1 ->
    yields (meet_pieces at_least one rows) (pieces_of P (meet ps)).
  Proof.
    intros Eone. unfold meet_pieces. rewrite <- lengths_of_values.
    eapply yields_weaken; [apply (traverse_values _ (fun j => prefix (S j) - prefix j))|].
    - intros j. apply (yields_bind (least_prefix_sound one j Eone)). intros shorter <-.
      apply (yields_bind (least_prefix_sound one (S j) Eone)). intros longer <-.
      apply (value_minus HP).
    - intros forms E. split; rewrite E; [|apply sum_map].
      assert (Hmass : forall j, is_mass (prefix j)).
      { intros j. destruct (prefix_attained j) as (row & Hrow & ->). now apply prefix_of_row. }
      apply Forall_map, Forall_forall. intros j _. split; [apply (Bounds.step_nonneg ps Hps)|].
      destruct (Hmass j), (Hmass (S j)). lra.
  Qed.
End Soundness.
