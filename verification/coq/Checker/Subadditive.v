(** The rule "subadditive": tables that bound the entropy of any masses that refine the rows. *)

From Coq Require Import Bool List Lia Lra Reals ZArith.
From Mec Require Import Definitions Proofs.Sums Trees.Weights Trees.Lists Trees.Bits.
From Mec Require Import Trees.Refinement Trees.Least Trees.Interpolation.
From Mec Require Import Checker.Forms Checker.Instances.
Import ListNotations.
Open Scope R_scope.

(** A function for each marginal, in units of 1 / scale bits, on an even grid from 0 to the weight
    [top]. No cell lies past the point [last]. *)
Record tables := Tables {
  functions : list (list Z); scale : positive; steps : positive; top : positive; last : N
}.

(** * Testing the tables *)

Fixpoint rises_by_at_most (rise : Z) (before after : list Z) : bool :=
  match after with
  | [] => true
  | y :: later => (y <=? rise + hd 0 before)%Z && rises_by_at_most rise (tl before) later
  end.

(** From the points a and 2a on. Each turn tests F (a + b) <= F a + F b for every b >= a. *)
Fixpoint subadditive_from (once twice : list Z) : bool :=
  match once with
  | [] => true
  | rise :: later => rises_by_at_most rise once twice && subadditive_from later (tl (tl twice))
  end.

Definition is_subadditive (t : tables) (f : list Z) : bool :=
  (Zlength_of f =? Zpos (steps t) + 1)%Z && (nth 0 f 0 =? 0)%Z && subadditive_from f f.

Definition is_below_h (T : positive) (t : tables) (j : nat) : bool :=
  at_most (ratio (Zsum (functions t) (fun f => nth j f 0%Z)) (scale t))
    (entropy_of (steps t * T) [Z.of_nat j * Zpos (top t)]%Z).

Definition check_tables (T : positive) (t : tables) : bool :=
  forallb (is_subadditive t) (functions t) &&
  forallb (is_below_h T t) (seq 0 (S (N.to_nat (last t)))).

Lemma nth_tl (l : list Z) i : nth i (tl l) 0%Z = nth (S i) l 0%Z.
Proof. now destruct l, i. Qed.

Lemma rises_sound rise after : forall before, rises_by_at_most rise before after = true ->
  forall b, (b < length after)%nat -> (nth b after 0 <= rise + nth b before 0)%Z.
Proof.
  induction after as [|y later IH]; [easy|]. intros before [Hy%Z.leb_le Hlater]%andb_prop [|b] Hb.
  - now destruct before.
  - rewrite <- (nth_tl before). apply IH; [assumption|simpl in Hb; lia].
Qed.

Lemma subadditive_from_sound once : forall twice, subadditive_from once twice = true ->
  forall a b, (a < length once)%nat -> (a + a + b < length twice)%nat ->
  (nth (a + a + b) twice 0 <= nth a once 0 + nth (a + b) once 0)%Z.
Proof.
  induction once as [|rise later IH]; [easy|]. intros twice [Hfirst Hlater]%andb_prop [|a] b Ha Hb.
  - now apply rises_sound.
  - replace (S a + S a + b)%nat with (S (S (a + a + b))) in * by lia.
    rewrite <- 2 nth_tl.
    apply IH; [assumption|simpl in Ha; lia|]. destruct twice as [|? [|]]; simpl in *; lia.
Qed.

Definition at_point (t : tables) (f : list Z) (j : nat) : R := share (scale t) (nth j f 0%Z).

Lemma is_subadditive_sound t f :
  is_subadditive t f = true -> subadditive_grid (Pos.to_nat (steps t)) (at_point t f).
Proof.
  intros [[Hlength%Z.eqb_eq Hzero%Z.eqb_eq]%andb_prop Hf]%andb_prop.
  unfold at_point, Zlength_of in *.
  split; [now rewrite Hzero, share_zero|]. intros i j Hij. rewrite <- share_plus. apply share_le.
  assert (Hordered : forall a b, (a <= b)%nat -> (a + b < length f)%nat ->
    (nth (a + b) f 0 <= nth a f 0 + nth b f 0)%Z).
  { intros a b Hab Hb. replace b with (a + (b - a))%nat by lia. rewrite Nat.add_assoc.
    apply (subadditive_from_sound _ _ Hf); lia. }
  destruct (Nat.le_ge_cases i j); [|rewrite Nat.add_comm, Z.add_comm]; apply Hordered; lia.
Qed.

(** * Their value on some rows *)

(** A weight's place on the grid, in units of 1 / top steps. *)
Definition place (t : tables) (w : Z) : Z := Zpos (steps t) * w.

Definition at_weight (t : tables) (f : list Z) (w : Z) : Z :=
  let (j, part) := Z.div_eucl (place t w) (Zpos (top t)) in
  let ahead := skipn (Z.to_nat j) f in
  (nth 0 ahead 0 * Zpos (top t) + part * (nth 1 ahead 0 - nth 0 ahead 0))%Z.

Definition bound (t : tables) (rows : list (list Z)) : form :=
  ratio (Zsum (combine (functions t) rows) (fun '(f, row) => Zsum row (at_weight t f)))
    (top t * scale t).

Definition ends_by (t : tables) (point : Z) : list Z -> bool :=
  let heaviest := (point * Zpos (top t) / Zpos (steps t))%Z in
  forallb (fun w => (0 <=? w) && (w <=? heaviest))%Z.

(** The rows lie on the grid, and one of them keeps every cell from passing the last point. *)
Definition fit (t : tables) (rows : list (list Z)) : bool :=
  (length (functions t) =? length rows) &&
  forallb (ends_by t (Zpos (steps t))) rows && existsb (ends_by t (Z.of_N (last t))) rows.

Definition rate (t : tables) : R := IZR (Zpos (steps t)) / IZR (Zpos (top t)).
Definition places (t : tables) (row : list Z) : list R := map (Rmult (rate t)) (map IZR row).

Lemma rate_pos t : 0 < rate t.
Proof. apply Rdiv_lt_0_compat; apply positive_real. Qed.

Lemma rate_place t w : rate t * IZR w = share (top t) (place t w).
Proof. unfold rate, share, place. rewrite mult_IZR. lra. Qed.

Lemma share_of_multiple T j : share T (Z.of_nat j * Zpos T) = INR j.
Proof.
  unfold share. rewrite mult_IZR, INR_IZR_INZ. field. apply Rgt_not_eq, positive_real.
Qed.

Lemma ends_by_sound t point row :
  ends_by t (Z.of_nat point) row = true -> Forall (Rge (INR point)) (places t row).
Proof.
  unfold ends_by, places. rewrite !Forall_map, Forall_forall, forallb_forall.
  intros Hrow w [_ Hw%Z.leb_le]%Hrow%andb_prop.
  rewrite rate_place, <- (share_of_multiple (top t)). apply Rle_ge, share_le.
  etransitivity; [|now apply (Z.mul_div_le _ (Zpos (steps t)))]. now apply Z.mul_le_mono_nonneg_l.
Qed.

Lemma nth_after_skip (f : list Z) j i : nth i (skipn j f) 0%Z = nth (i + j) f 0%Z.
Proof.
  rewrite Nat.add_comm. revert f. induction j as [|j IH]; intros [|a f]; simpl; auto.
  now destruct i.
Qed.

Lemma at_weight_sound t f w : (0 <= w)%Z ->
  share (top t * scale t) (at_weight t f w) = interpolated (at_point t f) (rate t * IZR w).
Proof.
  intros Hw. unfold at_weight. pose proof (Z_div_mod (place t w) (Zpos (top t)) eq_refl) as Hsplit.
  destruct Z.div_eucl as [j part], Hsplit as [E Hpart]. rewrite !nth_after_skip, rate_place.
  assert (Hj : Z.of_nat (Z.to_nat j) = j) by (unfold place in E; nia).
  rewrite (interpolated_on_step _ (Z.to_nat j)).
  - unfold at_point, share. rewrite E, INR_IZR_INZ, Hj, Pos2Z.inj_mul.
    rewrite !plus_IZR, !mult_IZR, minus_IZR. simpl Nat.add.
    field. split; apply Rgt_not_eq, positive_real.
  - rewrite <- S_INR, <- !(share_of_multiple (top t)). split; apply share_le; lia.
Qed.

Lemma firsts_of_combine {A B} (l : list A) : forall l' : list B,
  length l = length l' -> map fst (combine l l') = l.
Proof. induction l; intros [|b l'] [=]; simpl; f_equal; auto. Qed.

Lemma is_below_h_sound T t j : is_below_h T t j = true ->
  sum (functions t) (fun f => at_point t f j) <= cost (rate t * IZR (Zpos T)) (INR j).
Proof.
  intros Hj%(at_most_sound (denotes_ratio _ _) (denotes_entropy _ _)).
  unfold at_point. rewrite <- share_sum. apply (Rle_trans _ _ _ Hj). right.
  cbn [H over map sum fold_right]. rewrite Rplus_0_r. unfold cost, rate. f_equal.
  rewrite Pos2Z.inj_mul, !mult_IZR, INR_IZR_INZ.
  field. repeat split; apply Rgt_not_eq, positive_real.
Qed.

Theorem bound_is_below T t rows ms : check_tables T t = true -> fit t rows = true ->
  positive_masses ms -> Forall (refines ms) (map (map IZR) rows) ->
  meaning (bound t rows) <= bits (IZR (Zpos T)) ms.
Proof.
  intros [Hfunctions Hpoints]%andb_prop [[Hlength%Nat.eqb_eq Hrows]%andb_prop Hlast]%andb_prop.
  intros Hms Hrefines. rewrite forallb_forall in Hfunctions, Hpoints, Hrows.
  rewrite Forall_map, Forall_forall in Hrefines.
  pose proof (rate_pos t) as Hrate. pose proof (positive_real T) as HT.
  set (moved := map (Rmult (rate t)) ms). set (sides := combine (functions t) rows).
  assert (Hmoved : positive_masses moved).
  { apply Forall_map. revert Hms. apply Forall_impl. intros m. now apply Rmult_lt_0_compat. }
  replace (bits _ ms) with (bits (rate t * IZR (Zpos T)) moved)
    by (unfold bits, cost, moved; rewrite sum_map; apply sum_ext; intros; f_equal; field; lra).
  replace (meaning _) with
    (sum sides (fun k => sum (places t (snd k)) (interpolated (at_point t (fst k))))).
  - apply (interpolated_bound _ _ _ _ (Pos.to_nat (steps t)) (N.to_nat (last t))).
    + now apply Rmult_lt_0_compat.
    + intros j Hj. unfold sides.
      rewrite <- (sum_map fst _ (fun f => at_point t f j)), firsts_of_combine by assumption.
      apply is_below_h_sound, Hpoints, in_seq. lia.
    + assumption.
    + apply existsb_exists in Hlast as (row & Hrow & Hlast). rewrite <- N_nat_Z in Hlast.
      apply (masses_within_states _ _ (places t row));
        [assumption|now apply refines_scaled, Hrefines|now apply ends_by_sound].
    + intros [f row] Hk. pose proof (in_combine_l _ _ _ _ Hk). apply in_combine_r in Hk.
      split; [now apply is_subadditive_sound, Hfunctions|].
      split; [|now apply refines_scaled, Hrefines].
      apply ends_by_sound. rewrite positive_nat_Z. now apply Hrows.
  - unfold bound. rewrite denotes_ratio. symmetry. etransitivity; [apply share_sum|].
    apply sum_ext. intros [f row] Hrow%in_combine_r%Hrows. unfold places.
    rewrite share_sum, !sum_map. apply sum_ext. unfold ends_by in Hrow.
    rewrite forallb_forall in Hrow. intros w [Hw%Z.leb_le _]%Hrow%andb_prop.
    now apply at_weight_sound.
Qed.

(** * The rule *)

Definition check_bound (t : tables) (rows : list (list Z)) (floor : form) : bool :=
  fit t rows && at_most floor (bound t rows).

Theorem subadditive_sound {T rows t f floor} : check_marginals T rows = true -> denotes f floor ->
  check_tables T t = true -> check_bound t rows f = true -> floor <= OPT (marginals_of T rows).
Proof.
  intros Hps%marginals_sound Hf Ht [Hfit Hfloor]%andb_prop. pose proof (positive_real T) as HT.
  destruct (least_exists _ _ HT Hps) as (ms & [Hms Hrefines _] & _ & <-).
  apply (Rle_trans _ _ _ (at_most_sound Hf eq_refl Hfloor)), bound_is_below; try assumption.
  unfold marginals_of, over in Hrefines. rewrite map_map in Hrefines.
  erewrite map_ext; [exact Hrefines|]. intros row. simpl. rewrite map_map.
  apply map_ext. intros w. field. lra.
Qed.
