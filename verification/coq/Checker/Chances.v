(** The kind "counterfactual": the question, the chances in one model, and their ranges over all.
    State i of marginal k is seen, and the chance is that of state j of marginal l. *)

From Coq Require Import Bool List Lia Lra NArith QArith Qreals Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Optimum.
From Mec Require Import Trees.Weights Trees.Lists Polytope.Overlaps.
From Mec Require Import Checker.Forms Checker.Instances Checker.Joints.
Import ListNotations.
Open Scope R_scope.

(** * Fractions *)

Definition fraction : Z -> positive -> Q := Qmake.

(** It computes to the way that a theorem writes a fraction. *)
Definition number (q : Q) : R :=
  match Qden q with
  | xH => IZR (Qnum q)
  | below => IZR (Qnum q) / IZR (Zpos below)
  end.

Lemma number_is_share q : number q = share (Qden q) (Qnum q).
Proof. unfold number, share. destruct (Qden q); lra. Qed.

Definition is_ratio (q : Q) (above below : Z) : bool := (Qnum q * below =? above * Zpos (Qden q))%Z.

Lemma ratio_sound T q above below : 0 < share T below -> is_ratio q above below = true ->
  share T above / share T below = number q.
Proof.
  intros Hbelow E%Z.eqb_eq%(f_equal IZR). rewrite !mult_IZR in E. rewrite number_is_share.
  pose proof (positive_real T). pose proof (positive_real (Qden q)). unfold share in *.
  assert (IZR below <> 0) by (intros Hzero; rewrite Hzero in Hbelow; lra).
  field_simplify_eq; lra.
Qed.

(** * The question *)

Definition weight (rows : list (list Z)) (k i : nat) : Z := nth i (nth k rows []) 0%Z.

Lemma mass_is_share T rows k i : mass (marginals_of T rows) k i = share T (weight rows k i).
Proof. unfold mass. now rewrite nth_marginals, nth_over. Qed.

Definition can_ask (ps : marginals) (k i l : nat) : Prop :=
  (k < length ps)%nat /\ (l < length ps)%nat /\ 0 < mass ps k i.

Definition check_question (rows : list (list Z)) (k i l : nat) : bool :=
  (k <? length rows)%nat && (l <? length rows)%nat && (0 <? weight rows k i)%Z.

Theorem question_sound T {rows k i l} :
  check_question rows k i l = true -> can_ask (marginals_of T rows) k i l.
Proof.
  intros [[Hk%Nat.ltb_lt Hl%Nat.ltb_lt]%andb_prop Hseen%Z.ltb_lt%(share_lt T)]%andb_prop.
  unfold can_ask. rewrite marginals_length, mass_is_share. now rewrite share_zero in Hseen.
Qed.

(** A row of the table occurs, and k rows before it do: its conditional is marginal k. *)
Definition check_axis (table : list (list Z)) (row k : nat) : bool :=
  (0 <? row_sum (nth row table []))%Z && (length (occurring (firstn row table)) =? k)%nat.

Theorem axis_sound {t T table row k} : t = marginals_of T table -> check_axis table row k = true ->
  0 < total (nth row t []) /\ length (conditionals (firstn row t)) = k.
Proof.
  intros -> [Hoccurs%Z.ltb_lt%(share_lt T) <-%Nat.eqb_eq]%andb_prop. split.
  - now rewrite nth_marginals, total_over, <- (share_zero T).
  - unfold conditionals, marginals_of. rewrite map_length, firstn_map.
    fold (marginals_of T (firstn row table)). rewrite occurring_of. apply marginals_length.
Qed.

(** * One model *)

Definition together (x : listing) (k : nat) (i : N) (l : nat) (j : N) : Z :=
  Zsum x (fun '(c, w) => if (coordinate c k =? i)%N && (coordinate c l =? j)%N then w else 0%Z).

Lemma state_is c k i : (state (cell_at c) k =? i)%nat = (coordinate c k =? N.of_nat i)%N.
Proof. rewrite state_cell_at. apply eq_true_iff_eq. rewrite Nat.eqb_eq, N.eqb_eq. lia. Qed.

Section Listed.
  Context {T : positive} {rows : list (list Z)} {x : listing}.
  Hypothesis coupled : check_coupling T rows x = true.
  Let ps := marginals_of T rows.

  Lemma listed_overlap k i l j :
    overlap ps (tensor_in T x) k i l j = share T (together x k (N.of_nat i) l (N.of_nat j)).
  Proof.
    unfold tensor_in. rewrite overlap_tensor_of by apply (atoms_inside coupled).
    unfold atoms_in, together. rewrite sum_map, share_sum. apply sum_ext. intros [c w] _.
    cbn [fst snd]. rewrite !state_is. destruct andb; now rewrite ?share_zero.
  Qed.

  Lemma listed_state k i : (k < length ps)%nat -> mass ps k i = share T (held x k (N.of_nat i)).
  Proof.
    intros Hk. rewrite <- held_is_marginal, <- (proj2 (coupling_sound coupled)) by assumption.
    apply marginal_tensor_of, (atoms_inside coupled).
  Qed.
End Listed.

Definition check_chance (x : listing) (k i l j : nat) (chance : Q) : bool :=
  is_ratio chance (together x k (N.of_nat i) l (N.of_nat j)) (held x k (N.of_nat i)).

Theorem chance_sound {T rows x k i l j chance} :
  check_coupling T rows x = true -> can_ask (marginals_of T rows) k i l ->
  check_chance x k i l j chance = true ->
  counterfactual (marginals_of T rows) (tensor_in T x) k i l j = number chance.
Proof.
  intros Hx (Hk & _ & Hseen). unfold counterfactual.
  fold (overlap (marginals_of T rows) (tensor_in T x) k i l j).
  rewrite (listed_state Hx) in * by assumption. rewrite (listed_overlap Hx). now apply ratio_sound.
Qed.

(** * All models *)

(** The least and the most that the two states can share. *)
Definition extremes T (rows : list (list Z)) (k i l j : nat) : Z * Z :=
  let p := weight rows k i in
  let q := weight rows l j in
  if (k =? l)%nat then let w := if (i =? j)%nat then p else 0%Z in (w, w)
  else (Z.max 0 (p + q - Zpos T), Z.min p q).

Lemma can_share_between T p q w : can_share (share T p) (share T q) w <->
  share T (Z.max 0 (p + q - Zpos T)) <= w <= share T (Z.min p q).
Proof.
  unfold can_share.
  destruct (Z.max_spec 0 (p + q - Zpos T)) as [[Hmax%(share_lt T) ->]|[Hmax%(share_le T) ->]],
    (Z.min_spec p q) as [[Hmin%(share_lt T) ->]|[Hmin%(share_le T) ->]];
    rewrite ?share_minus, ?share_plus, ?share_whole, ?share_zero in *; lra.
Qed.

Lemma overlaps_fill_extremes T rows k i l j w : let ps := marginals_of T rows in
  distributions ps -> can_ask ps k i l ->
  (exists x, coupling ps x /\ overlap ps x k i l j = w) <->
  share T (fst (extremes T rows k i l j)) <= w <= share T (snd (extremes T rows k i l j)).
Proof.
  intros ps Hps (Hk & Hl & _). unfold extremes. destruct (Nat.eqb_spec k l) as [<-|Hapart].
  - cbn [fst snd]. set (only := share T _).
    assert (E : forall x, coupling ps x -> overlap ps x k i k j = only).
    { intros x Hx. rewrite overlap_on_one_axis by assumption. unfold only.
      destruct Nat.eqb; [apply mass_is_share|now rewrite share_zero]. }
    split; [intros (x & Hx%E & Hw); lra|]. intros Hw.
    destruct (coupling_exists ps Hps) as [x Hx]. exists x. split; [|apply E in Hx; lra]. assumption.
  - cbn [fst snd]. rewrite <- can_share_between, <- !mass_is_share.
    split; [intros (x & Hx & <-); now apply overlap_is_bounded|now apply overlap_is_attained].
Qed.

Definition check_bounds T (rows : list (list Z)) (k i l j : nat) (low high : Q) : bool :=
  let ends := extremes T rows k i l j in
  is_ratio low (fst ends) (weight rows k i) && is_ratio high (snd ends) (weight rows k i).

Theorem bounds_sound {T rows k i l j low high} : let ps := marginals_of T rows in
  distributions ps -> can_ask ps k i l -> check_bounds T rows k i l j low high = true ->
  (forall x, coupling ps x -> number low <= counterfactual ps x k i l j <= number high) /\
  (exists x, coupling ps x /\ counterfactual ps x k i l j = number low) /\
  (exists x, coupling ps x /\ counterfactual ps x k i l j = number high).
Proof.
  intros ps Hps Hask [Hlow Hhigh]%andb_prop.
  pose proof (fun w => overlaps_fill_extremes T rows k i l j w Hps Hask) as Hfill. fold ps in Hfill.
  destruct Hask as (_ & _ & Hseen).
  apply (ratio_sound T) in Hlow, Hhigh; try now rewrite <- mass_is_share.
  rewrite <- Hlow, <- Hhigh, <- mass_is_share. fold ps.
  set (least := share T (fst _)) in *. set (most := share T (snd _)) in *.
  assert (Hall : forall x, coupling ps x -> least <= overlap ps x k i l j <= most).
  { intros x Hx. apply Hfill. now exists x. }
  destruct (coupling_exists ps Hps) as [z Hordered%Hall]. split; [|split].
  - intros x [? ?]%Hall. split; apply Rmult_le_compat_r; auto with real.
  - destruct (proj2 (Hfill least)) as (x & Hx & <-); [lra|]. now exists x.
  - destruct (proj2 (Hfill most)) as (x & Hx & <-); [lra|]. now exists x.
Qed.
