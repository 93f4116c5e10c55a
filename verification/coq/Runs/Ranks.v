(** Runs, rank by rank: the first phase of Algorithm 2, and the meet. *)

From Coq Require Import Bool List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Sorting Proofs.Majorization Proofs.Bounds.
From Mec Require Import Trees.Lists Checker.Forms Checker.Instances Checker.LowerBounds.
From Mec Require Import Runs.RunLists Runs.Lowering.
Import ListNotations.
Open Scope Z_scope.

(** * The weight of a rank, which is 0 past the end *)

Fixpoint at_rank (l : runs) (j : Z) : Z :=
  match l with
  | [] => 0
  | (w, n) :: later => if j <? n then w else at_rank later (j - n)
  end.

Lemma nth_spread T l : counted l ->
  forall j, nth j (spread T l) 0%R = share T (at_rank l (Z.of_nat j)).
Proof.
  induction 1 as [|[w n] l Hn _ IH]; intros j; [destruct j; symmetry; apply share_zero|].
  rewrite spread_cons. cbn [at_rank snd] in *. destruct (Z.ltb_spec (Z.of_nat j) n).
  - rewrite app_nth1 by (rewrite repeat_length; lia).
    apply (repeat_spec (Z.to_nat n)), nth_In. rewrite repeat_length. lia.
  - rewrite app_nth2, IH; rewrite repeat_length; [do 2 f_equal|]; lia.
Qed.

Local Ltac by_ranges := cbn [at_rank]; repeat match goal with
  | |- context [?a <? ?b] => destruct (Z.ltb_spec a b); try lia
  end; try reflexivity; try (f_equal; lia).

(** A run joins the next one if they have one weight, and an empty run is dropped. *)
Definition before (w n : Z) (l : runs) : runs :=
  if n =? 0 then l else
  match l with
  | (v, k) :: later => if w =? v then (w, n + k) :: later else (w, n) :: l
  | [] => [(w, n)]
  end.

Lemma before_counted w n l : 0 <= n -> counted l -> counted (before w n l).
Proof.
  intros Hn Hl. unfold before. destruct (n =? 0); [assumption|].
  destruct Hl as [|[v k] l Hk Hl]; [|destruct (w =? v)]; repeat constructor; cbn in *; easy || lia.
Qed.

Lemma at_rank_before w n l j : counted l -> 0 <= j ->
  at_rank (before w n l) j = if j <? n then w else at_rank l (j - n).
Proof.
  intros Hl Hj. unfold before. destruct (Z.eqb_spec n 0); [by_ranges|].
  destruct Hl as [|[v k] l Hk _]; [reflexivity|]. cbn in Hk.
  destruct (Z.eqb_spec w v) as [<-|]; by_ranges.
Qed.

(** * A function of two weights of equal rank *)

Section Pointwise.
  Variable f : Z -> Z -> Z.

  Fixpoint pointwise (xs : runs) : runs -> runs :=
    match xs with
    | [] => fold_right (fun '(w, k) => before (f 0 w) k) []
    | (v, count) :: xs' =>
        (fix against n ys :=
           match ys with
           | [] => before (f v 0) n (pointwise xs' [])
           | (w, k) :: ys' =>
               if k <? n then before (f v w) k (against (n - k) ys')
               else before (f v w) n (pointwise xs' ((w, k - n) :: ys'))
           end) count
    end.

  Lemma pointwise_sound xs : f 0 0 = 0 -> counted xs -> forall ys, counted ys ->
    counted (pointwise xs ys) /\
    forall j, 0 <= j -> at_rank (pointwise xs ys) j = f (at_rank xs j) (at_rank ys j).
  Proof.
    intros Hf. induction 1 as [|[v n] xs Hn _ IH]; intros ys Hys.
    { induction Hys as [|[w k] ys Hk _ [Hcounted IH]]; [cbn; auto|].
      split; [now apply before_counted|]. intros j Hj. cbn [pointwise fold_right] in *.
      rewrite at_rank_before by assumption. by_ranges. apply IH. lia. }
    cbn [snd] in Hn. revert n Hn. induction Hys as [|[w k] ys Hk Hys IHys]; intros n Hn.
    - destruct (IH [] (Forall_nil _)) as [Hcounted E]. split; [now apply before_counted|].
      intros j Hj. cbn [pointwise]. rewrite at_rank_before by assumption. by_ranges. apply E. lia.
    - cbn [pointwise snd] in *. destruct (Z.ltb_spec k n).
      + destruct (IHys (n - k)) as [Hcounted E]; [lia|]. split; [now apply before_counted|].
        intros j Hj. rewrite at_rank_before by assumption.
        destruct (Z.ltb_spec j k); [|rewrite E by lia]; by_ranges. do 2 f_equal. lia.
      + destruct (IH ((w, k - n) :: ys)) as [Hcounted E]; [constructor; [cbn; lia|assumption]|].
        split; [now apply before_counted|]. intros j Hj. rewrite at_rank_before by assumption.
        destruct (Z.ltb_spec j n); [|rewrite E by lia]; by_ranges. do 2 f_equal. lia.
  Qed.
End Pointwise.

(** * The least of a measure of runs, over all marginals *)

Definition over_all (pick : runs -> runs -> runs) (rows : list runs) : runs :=
  fold_right pick (hd [] rows) rows.

Lemma over_all_sound (valid : runs -> Prop) pick (measure : runs -> Z) choose rows :
  (forall xs ys, valid xs -> valid ys ->
     valid (pick xs ys) /\ measure (pick xs ys) = choose (measure xs) (measure ys)) ->
  valid [] -> measure [] = 0 -> Forall valid rows ->
  valid (over_all pick rows) /\ measure (over_all pick rows) = extreme choose (map measure rows).
Proof.
  intros Hpick Hnil Enil Hrows. unfold over_all, extreme.
  replace (hd 0 (map measure rows)) with (measure (hd [] rows)) by now destruct rows.
  assert (Hstart : valid (hd [] rows)) by now destruct Hrows. revert Hstart.
  generalize (hd [] rows). intros start Hstart.
  induction Hrows as [|row rows Hrow _ [Hvalid E]]; [easy|]. cbn. rewrite <- E. now apply Hpick.
Qed.

Lemma share_over_all T pick choose (f : runs -> Z) (g : runs -> R) rows :
  (forall a b, share T (pick a b) = choose (share T a) (share T b)) ->
  Forall (fun row => share T (f row) = g row) rows ->
  share T (extreme pick (map f rows)) = fold_right choose (hd 0%R (map g rows)) (map g rows).
Proof.
  intros Hpick <-%map_ext_Forall. rewrite <- (map_map f (share T)). generalize (map f rows).
  intros l. unfold extreme.
  replace (hd 0%R _) with (share T (hd 0 l)) by (destruct l; [apply share_zero|reflexivity]).
  generalize (hd 0 l). intros start. induction l as [|a l IH]; cbn; congruence.
Qed.

(** * Sorted marginals *)

Lemma sorted_already p : StronglySorted Rge p -> sorted p = p.
Proof.
  unfold sorted, ranking. generalize 0%nat. intros i Hp. revert i.
  induction Hp as [|a p _ IH Ha]; intros i; [reflexivity|]. cbn [length seq combine fold_right].
  specialize (IH (S i)). destruct fold_right as [|[k b] ranked]; subst p; [reflexivity|].
  apply Forall_inv in Ha. cbn in *. destruct (Rleb_spec b a); [reflexivity|lra].
Qed.

Lemma alike_by_rank ps l (g : nat -> R) : (forall j, nth j l 0%R = g j) ->
  (forall j, (forall p, In p ps -> nth j (sorted p) 0%R = 0%R) -> g j = 0%R) ->
  alike l (map g (ranks ps)).
Proof.
  intros E Hpast F HF. unfold ranks. set (width := list_max _).
  rewrite sum_map, <- (sum_nth l 0%R).
  rewrite <- (sum_seq_extend (length l) (length l + width)),
    <- (sum_seq_extend width (length l + width)); try lia.
  - apply sum_ext. intros j _. now rewrite E.
  - intros j Hj. rewrite Hpast; [assumption|]. intros p Hp%length_le_ranks.
    apply nth_overflow. rewrite sorted_length. lia.
  - intros j Hj. now rewrite nth_overflow.
Qed.

Definition least_by_rank : list runs -> runs := over_all (pointwise Z.min).

Lemma least_by_rank_sound T rows j : Forall tidy rows ->
  counted (least_by_rank rows) /\
  nth j (spread T (least_by_rank rows)) 0%R = p_min (map (spread T) rows) j.
Proof.
  intros Hrows.
  destruct (over_all_sound counted (pointwise Z.min) (fun l => at_rank l (Z.of_nat j)) Z.min rows)
    as [Hcounted E]; try easy.
  - intros xs ys Hxs Hys. destruct (pointwise_sound Z.min xs eq_refl Hxs ys Hys). auto with zarith.
  - revert Hrows. apply Forall_impl. now intros row [].
  - split; [assumption|]. unfold least_by_rank, p_min. rewrite nth_spread, E, map_map by assumption.
    apply (share_over_all _ _ _ _ _ _ (share_min T)). revert Hrows. apply Forall_impl.
    intros row []. rewrite sorted_already, nth_spread; auto using spread_descends.
Qed.

(** * The meet. The lesser of two partial sums is the second, plus their difference if negative. *)

Fixpoint partial_sum (l : runs) (j : Z) : Z :=
  match l with
  | [] => 0
  | (w, n) :: later => if j <? n then j * w else n * w + partial_sum later (j - n)
  end.

Lemma partial_sum_0 l : counted l -> partial_sum l 0 = 0.
Proof.
  induction 1 as [|[w n] l Hn _ IH]; [reflexivity|]. cbn [partial_sum snd] in *.
  destruct (Z.ltb_spec 0 n); [reflexivity|]. now replace n with 0 by lia.
Qed.

Lemma partial_sum_succ l : counted l ->
  forall j, partial_sum l (Z.succ j) = partial_sum l j + at_rank l j.
Proof.
  induction 1 as [|[w n] l _ Hl IH]; intros j; [reflexivity|]. cbn [partial_sum]. by_ranges.
  - replace n with (Z.succ j) by lia. rewrite Z.sub_diag, partial_sum_0 by assumption. lia.
  - rewrite Z.sub_succ_l, IH. lia.
Qed.

Definition fall (lead d : Z) : Z := Z.min 0 (lead + d) - Z.min 0 lead.

(** The steps of the negative part of the partial sums. Within a run they cross 0 at most once. *)
Fixpoint falls (lead : Z) (l : runs) : runs :=
  match l with
  | [] => []
  | (d, n) :: later =>
      let k := Z.min n (Z.max 0 (- lead / d)) in
      let one := Z.min 1 (n - k) in
      (Z.max d 0, k) :: (fall (lead + k * d) d, one) :: (Z.min d 0, n - k - one) ::
      falls (lead + n * d) later
  end.

Lemma fall_off_crossing lead d j :
  (j < - lead / d -> fall (lead + j * d) d = Z.max d 0) /\
  (- lead / d < j -> fall (lead + j * d) d = Z.min d 0).
Proof.
  unfold fall. destruct (Z.eq_dec d 0) as [->|Hd]; [lia|].
  pose proof (Z.div_mod (- lead) d Hd) as E. set (q := - lead / d) in *.
  pose proof (Z.mod_pos_bound (- lead) d). pose proof (Z.mod_neg_bound (- lead) d).
  split; intros Hj; destruct (Z.lt_ge_cases 0 d).
  - assert (0 <= (q - j - 1) * d) by (apply Z.mul_nonneg_nonneg; lia). lia.
  - assert ((q - j - 1) * d <= 0) by (apply Z.mul_nonneg_nonpos; lia). lia.
  - assert (0 <= (j - q - 1) * d) by (apply Z.mul_nonneg_nonneg; lia). lia.
  - assert ((j - q - 1) * d <= 0) by (apply Z.mul_nonneg_nonpos; lia). lia.
Qed.

Lemma falls_counted l : counted l -> forall lead, counted (falls lead l).
Proof.
  induction 1 as [|[d n] l Hn _ IH]; intros lead; [constructor|]. cbn [falls].
  generalize (- lead / d). intros q. do 3 (constructor; [cbn [snd] in *; lia|]). apply IH.
Qed.

Lemma at_rank_falls l : counted l -> forall lead j, 0 <= j ->
  at_rank (falls lead l) j = fall (lead + partial_sum l j) (at_rank l j).
Proof.
  induction 1 as [|[d n] l Hn _ IH]; intros lead j Hj; [cbn; unfold fall; lia|].
  cbn [falls partial_sum snd] in *. destruct (fall_off_crossing lead d j) as [Hearly Hlate].
  revert Hearly Hlate. generalize (- lead / d). intros q Hearly Hlate. by_ranges.
  - do 3 f_equal. lia.
  - rewrite Z.add_assoc, <- IH by lia. f_equal. lia.
Qed.

Definition meet_of_two (xs ys : runs) : runs :=
  pointwise Z.add ys (falls 0 (pointwise Z.sub xs ys)).

Lemma meet_of_two_sound xs ys : counted xs -> counted ys -> counted (meet_of_two xs ys) /\
  forall j, 0 <= j ->
    partial_sum (meet_of_two xs ys) j = Z.min (partial_sum xs j) (partial_sum ys j).
Proof.
  intros Hxs Hys. destruct (pointwise_sound Z.sub xs eq_refl Hxs ys Hys) as [Hlead Elead].
  destruct (pointwise_sound Z.add ys eq_refl Hys _ (falls_counted _ Hlead 0)) as [Hmeet Emeet].
  split; [assumption|]. unfold meet_of_two. set (lead := pointwise Z.sub xs ys) in *.
  assert (E : forall j, 0 <= j -> partial_sum lead j = partial_sum xs j - partial_sum ys j).
  { apply natlike_ind; [now rewrite !partial_sum_0|]. intros j Hj IH.
    rewrite !partial_sum_succ, Elead by assumption. lia. }
  apply natlike_ind; [now rewrite !partial_sum_0|]. intros j Hj IH.
  rewrite !partial_sum_succ, Emeet, at_rank_falls, Elead, E by assumption. unfold fall. lia.
Qed.

Lemma total_firstn_spread T l j : counted l ->
  total (firstn j (spread T l)) = share T (partial_sum l (Z.of_nat j)).
Proof.
  intros Hl. induction j as [|j IH]; [cbn [Z.of_nat]; now rewrite partial_sum_0, share_zero|].
  now rewrite total_firstn_S, IH, nth_spread, Nat2Z.inj_succ, partial_sum_succ, share_plus.
Qed.

Definition meet_of : list runs -> runs := over_all meet_of_two.

Lemma meet_of_prefix T rows j : Forall tidy rows -> counted (meet_of rows) /\
  total (firstn j (spread T (meet_of rows))) = meet_prefix (map (spread T) rows) j.
Proof.
  intros Hrows.
  destruct (over_all_sound counted meet_of_two (fun l => partial_sum l (Z.of_nat j)) Z.min rows)
    as [Hcounted E]; try easy.
  - intros xs ys Hxs Hys. destruct (meet_of_two_sound xs ys Hxs Hys). auto with zarith.
  - revert Hrows. apply Forall_impl. now intros row [].
  - split; [assumption|]. unfold meet_of, meet_prefix.
    rewrite total_firstn_spread, E, map_map by assumption.
    apply (share_over_all _ _ _ _ _ _ (share_min T)). revert Hrows. apply Forall_impl.
    intros row []. rewrite sorted_already, total_firstn_spread; auto using spread_descends.
Qed.

Theorem meet_of_sound T rows : Forall tidy rows ->
  alike (spread T (meet_of rows)) (meet_masses (map (spread T) rows)).
Proof.
  intros Hrows. apply alike_by_rank; intros j.
  - rewrite <- !(fun j => proj2 (meet_of_prefix T rows j Hrows)), total_firstn_S. lra.
  - intros Hpast. apply Rminus_diag_eq. unfold meet_prefix. f_equal. apply map_ext_in.
    intros p Hp. rewrite total_firstn_S, Hpast by assumption. lra.
Qed.
