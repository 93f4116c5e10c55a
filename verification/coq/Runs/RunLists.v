(** Runs of whole weights: the lists that they stand for, and how to merge and sort them. *)

From Coq Require Import Bool List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Checker.Forms Checker.Instances.
Import ListNotations.
Open Scope R_scope.

(** Each is a weight and a count. A count may be negative in a difference of two lists. *)
Definition runs := list (Z * Z).

Definition spread (T : positive) (l : runs) : list R :=
  expanded (map (fun '(w, n) => (share T w, Z.to_N n)) l).

Definition tally (l : runs) (F : Z -> R) : R := sum l (fun r => IZR (snd r) * F (fst r)).
Definition count_of (l : runs) : Z := Zsum l snd.
Definition weight_of (l : runs) : Z := Zsum l (fun r => fst r * snd r)%Z.
Definition first_weight (l : runs) : Z := fst (hd (0, 0)%Z l).

Notation counted := (Forall (fun r : Z * Z => 0 <= snd r)%Z).
Notation weighty := (Forall (fun r : Z * Z => 0 < fst r)%Z).
Notation capped cap := (Forall (fun r : Z * Z => fst r <= cap)%Z).
Notation descends := (StronglySorted (fun r s : Z * Z => fst s <= fst r)%Z).

Definition tidy (row : runs) : Prop := counted row /\ descends row.

Lemma tally_cons w n l F : tally ((w, n) :: l) F = IZR n * F w + tally l F.
Proof. reflexivity. Qed.

Lemma tally_app l l' F : tally (l ++ l') F = tally l F + tally l' F.
Proof. apply sum_app. Qed.

Lemma first_weight_caps l : descends l -> capped (first_weight l) l.
Proof. intros [|r later _ Hlater]; constructor; [apply Z.le_refl|assumption]. Qed.

Lemma sum_repeat {A} (a : A) n F : sum (repeat a n) F = INR n * F a.
Proof. induction n as [|n IH]; [cbn; lra|]. cbn [repeat]. rewrite sum_cons, IH, S_INR. lra. Qed.

(** * The list that runs stand for *)

Section Spread.
  Variable T : positive.

  Lemma spread_cons w n l : spread T ((w, n) :: l) = repeat (share T w) (Z.to_nat n) ++ spread T l.
  Proof. now rewrite <- Z_N_nat. Qed.

  Lemma spread_app l l' : spread T (l ++ l') = spread T l ++ spread T l'.
  Proof. unfold spread, expanded. now rewrite map_app, flat_map_app. Qed.

  Lemma sum_spread l F : counted l -> sum (spread T l) F = tally l (fun w => F (share T w)).
  Proof.
    induction 1 as [|[w n] l Hn _ IH]; [reflexivity|].
    now rewrite spread_cons, sum_app, sum_repeat, INR_IZR_INZ, Z2Nat.id, IH.
  Qed.

  Lemma total_spread l : counted l -> total (spread T l) = share T (weight_of l).
  Proof.
    intros Hl. unfold total, weight_of. rewrite sum_spread, share_sum by assumption.
    apply sum_ext. intros r _. unfold share. rewrite mult_IZR. lra.
  Qed.

  Lemma spread_length l : counted l -> Z.of_nat (length (spread T l)) = count_of l.
  Proof.
    induction 1 as [|[w n] l Hn _ IH]; [reflexivity|].
    now rewrite spread_cons, app_length, repeat_length, Nat2Z.inj_add, IH, Z2Nat.id.
  Qed.

  Lemma spread_Forall (P : R -> Prop) l :
    Forall (fun r => P (share T (fst r))) l -> Forall P (spread T l).
  Proof.
    induction 1 as [|[w n] l Hw _ IH]; [constructor|]. rewrite spread_cons. apply Forall_app.
    split; [|assumption]. apply Forall_forall. now intros a ->%repeat_spec.
  Qed.

  Lemma spread_positive l : weighty l -> positive_masses (spread T l).
  Proof.
    intros Hl. apply spread_Forall. revert Hl. apply Forall_impl. intros r Hr.
    rewrite <- (share_zero T). now apply share_lt.
  Qed.

  Lemma spread_capped cap l : capped cap l -> Forall (Rge (share T cap)) (spread T l).
  Proof.
    intros Hl. apply spread_Forall. revert Hl. apply Forall_impl. intros r Hr.
    now apply Rle_ge, share_le.
  Qed.

  Lemma spread_descends l : descends l -> StronglySorted Rge (spread T l).
  Proof.
    induction 1 as [|[w n] l _ IH Hw%spread_capped]; [constructor|]. rewrite spread_cons.
    induction (Z.to_nat n) as [|k IHk]; [assumption|]. constructor; [assumption|].
    apply Forall_app. split; [|assumption]. apply Forall_forall. intros a ->%repeat_spec. now right.
  Qed.

  Lemma spread_permutes l l' : counted l -> counted l' -> (forall F, tally l F = tally l' F) ->
    Permutation (spread T l) (spread T l').
  Proof. intros Hl Hl' E. apply permutation_by_sums. intros F. now rewrite !sum_spread. Qed.
End Spread.

(** * Merging. Runs of one weight become one run. *)

Fixpoint merge (xs : runs) : runs -> runs :=
  match xs with
  | [] => fun ys => ys
  | (v, n) as x :: xs' =>
      fix into ys :=
        match ys with
        | [] => xs
        | (w, k) as y :: ys' =>
            match (v ?= w)%Z with
            | Gt => x :: merge xs' ys
            | Eq => (v, n + k)%Z :: merge xs' ys'
            | Lt => y :: into ys'
            end
        end
  end.

Lemma merge_cases (P : runs -> runs -> runs -> Prop) :
  (forall ys, P [] ys ys) -> (forall xs, P xs [] xs) ->
  (forall v n xs w k ys l, (w < v)%Z ->
     P xs ((w, k) :: ys) l -> P ((v, n) :: xs) ((w, k) :: ys) ((v, n) :: l)) ->
  (forall v n xs w k ys l, (v < w)%Z ->
     P ((v, n) :: xs) ys l -> P ((v, n) :: xs) ((w, k) :: ys) ((w, k) :: l)) ->
  (forall v n xs k ys l, P xs ys l -> P ((v, n) :: xs) ((v, k) :: ys) ((v, n + k)%Z :: l)) ->
  forall xs ys, P xs ys (merge xs ys).
Proof.
  intros Hleft Hright Hgt Hlt Heq. induction xs as [|[v n] xs IH]; [exact Hleft|].
  induction ys as [|[w k] ys IHys]; [apply Hright|]. cbn [merge].
  destruct (Z.compare_spec v w) as [<-| |]; auto.
Qed.

Lemma tally_merge xs ys F : tally (merge xs ys) F = tally xs F + tally ys F.
Proof.
  pattern xs, ys, (merge xs ys). apply merge_cases; intros;
    rewrite ?tally_cons, ?plus_IZR in *; change (tally [] F) with 0; lra.
Qed.

Lemma merge_Forall (P : Z * Z -> Prop) xs ys :
  (forall w n k, P (w, n) -> P (w, k) -> P (w, n + k)%Z) ->
  Forall P xs -> Forall P ys -> Forall P (merge xs ys).
Proof.
  intros Hadds. pattern xs, ys, (merge xs ys).
  apply merge_cases; intros; rewrite ?Forall_cons_iff in *; intuition.
Qed.

Lemma merge_counted xs ys : counted xs -> counted ys -> counted (merge xs ys).
Proof. apply merge_Forall. cbn. lia. Qed.

Lemma capped_higher v w l : (v <= w)%Z -> capped v l -> capped w l.
Proof. intros Hvw. apply Forall_impl. lia. Qed.

Lemma merge_descends xs ys : descends xs -> descends ys -> descends (merge xs ys).
Proof.
  enough (E : (forall cap, capped cap xs -> capped cap ys -> capped cap (merge xs ys)) /\
    (descends xs -> descends ys -> descends (merge xs ys))) by apply E.
  pattern xs, ys, (merge xs ys). apply merge_cases; clear xs ys; [easy|easy|..].
  1, 2: intros v n xs w k ys l Hvw%Z.lt_le_incl [Hcap IH].
  3: intros v n xs k ys l [Hcap IH].
  all: split; [intros cap; specialize (Hcap cap); rewrite !Forall_cons_iff in *; tauto|].
  all: intros Hxs Hys; destruct (StronglySorted_inv Hxs), (StronglySorted_inv Hys).
  all: constructor; [auto|apply Hcap; eauto using capped_higher].
Qed.

(** * Sorting *)

Fixpoint merge_pairs (ls : list runs) : list runs :=
  match ls with
  | xs :: ys :: later => merge xs ys :: merge_pairs later
  | _ => ls
  end.

Fixpoint merge_all (rounds : nat) (ls : list runs) : runs :=
  match rounds with
  | O => fold_right merge [] ls
  | S fewer => merge_all fewer (merge_pairs ls)
  end.

Definition merged (l : runs) : runs := merge_all 30 (map (fun r => [r]) l).

(** What holds of concatenations holds of [merged]. *)
Lemma merged_ind (P : runs -> runs -> Prop) : P [] [] -> (forall r, P [r] [r]) ->
  (forall l l' xs ys, P l xs -> P l' ys -> P (l ++ l') (merge xs ys)) -> forall l, P l (merged l).
Proof.
  intros Hnil Hone Hmerge l. unfold merged.
  set (parts := fix parts l ls := match ls with
    | [] => l = [] | xs :: later => exists a b, l = a ++ b /\ P a xs /\ parts b later end).
  assert (Hpairs : forall ls l, parts l ls -> parts l (merge_pairs ls)).
  { fix IH 1. intros [|xs [|ys later]] m; try easy.
    intros (a & ? & -> & Ha & b & c & -> & Hb & Hc). exists (a ++ b), c. auto using app_assoc. }
  assert (Hparts : parts l (map (fun r => [r]) l)).
  { induction l as [|r l IH]; [reflexivity|]. exists [r], l. auto. }
  revert Hparts. generalize (map (fun r => [r]) l), 30%nat. intros ls rounds. revert ls.
  induction rounds as [|rounds IH]; intros ls; [|intros ?%Hpairs; now apply IH].
  revert l. induction ls as [|xs ls IH]; [now intros l ->|].
  intros l (a & b & -> & Ha & Hb). apply Hmerge; [assumption|now apply IH].
Qed.

Lemma tally_merged l F : tally (merged l) F = tally l F.
Proof.
  pattern l, (merged l). apply merged_ind; try easy. intros. rewrite tally_merge, tally_app. lra.
Qed.

Lemma merged_counted l : counted l -> counted (merged l).
Proof.
  pattern l, (merged l). apply merged_ind; try easy.
  intros a b xs ys Ha Hb []%Forall_app. auto using merge_counted.
Qed.

Lemma merged_descends l : descends (merged l).
Proof.
  apply (merged_ind (fun _ l => descends l)); auto using merge_descends; repeat constructor.
Qed.

Lemma merged_permutes T l : counted l -> Permutation (spread T (merged l)) (spread T l).
Proof. intros Hl. apply spread_permutes; auto using merged_counted, tally_merged. Qed.

(** * Differences *)

Definition multiplied (k : Z) (l : runs) : runs := map (fun '(w, n) => (w, n * k)%Z) l.
Definition occupied (l : runs) : runs := filter (fun r => negb (snd r =? 0)%Z) l.
Definition nonzero (l : runs) : runs := filter (fun r => negb (fst r =? 0)%Z) l.

Lemma tally_multiplied k l F : tally (multiplied k l) F = IZR k * tally l F.
Proof.
  unfold tally, multiplied. rewrite sum_map, <- sum_scale. apply sum_ext. intros [w n] _.
  cbn [fst snd]. rewrite mult_IZR. lra.
Qed.

Lemma tally_occupied l F : tally (occupied l) F = tally l F.
Proof.
  unfold tally, occupied. rewrite sum_filter. apply sum_ext. intros r _.
  destruct (Z.eqb_spec (snd r) 0) as [->|]; cbn; lra.
Qed.

Lemma tally_nonzero l F : F 0%Z = 0 -> tally (nonzero l) F = tally l F.
Proof.
  intros HF. unfold tally, nonzero. rewrite sum_filter. apply sum_ext. intros r _.
  destruct (Z.eqb_spec (fst r) 0) as [->|]; cbn; rewrite ?HF; lra.
Qed.

Lemma filter_descends keep l : descends l -> descends (filter keep l).
Proof.
  induction 1 as [|r l _ IH Hr]; [constructor|]. cbn. destruct (keep r); [|assumption].
  constructor; [assumption|]. revert Hr. apply incl_Forall, incl_filter.
Qed.

Lemma map_descends f l : (forall r s, fst s <= fst r -> fst (f s) <= fst (f r))%Z ->
  descends l -> descends (map f l).
Proof.
  intros Hf. induction 1 as [|r l _ IH Hr]; constructor; [assumption|].
  apply Forall_map. revert Hr. apply Forall_impl, Hf.
Qed.

(** * Tests *)

Definition are_counted (l : runs) : bool := forallb (fun r => 0 <=? snd r)%Z l.
Definition are_weighty (l : runs) : bool := forallb (fun r => 0 <? fst r)%Z l.

Fixpoint do_descend (l : runs) : bool :=
  match l with
  | [] => true
  | r :: later => (first_weight later <=? fst r)%Z && do_descend later
  end.

Fixpoint same_runs (xs ys : runs) : bool :=
  match xs, ys with
  | [], [] => true
  | (v, n) :: xs', (w, k) :: ys' => (v =? w)%Z && (n =? k)%Z && same_runs xs' ys'
  | _, _ => false
  end.

Lemma are_counted_sound l : are_counted l = true -> counted l.
Proof. intros Hl. apply Forall_forall. intros r ?%(proj1 (forallb_forall _ _) Hl). lia. Qed.

Lemma are_weighty_sound l : are_weighty l = true -> weighty l.
Proof. intros Hl. apply Forall_forall. intros r ?%(proj1 (forallb_forall _ _) Hl). lia. Qed.

Lemma do_descend_sound l : do_descend l = true -> descends l.
Proof.
  induction l as [|r l IH]; [constructor|]. intros [Hr%Z.leb_le Hl%IH]%andb_prop.
  constructor; [assumption|]. now apply (capped_higher _ _ _ Hr), first_weight_caps.
Qed.

Lemma same_runs_sound xs : forall ys, same_runs xs ys = true -> xs = ys.
Proof.
  induction xs as [|[v n] xs IH]; intros [|[w k] ys]; try easy.
  now intros [[->%Z.eqb_eq ->%Z.eqb_eq]%andb_prop ->%IH]%andb_prop.
Qed.
