(** The rules "balanced-parts" and "few-relations": every coupling has at least so many cells. *)

From Coq Require Import Bool FinFun List Lia Lra NArith QArith Qreals Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Lists.
From Mec Require Import Orders.CellCounts Orders.Parts Orders.PartSearch.
From Mec Require Import Orders.Volumes Orders.Lattices.
From Mec Require Import Checker.Estimates Checker.Signs Checker.Forms Checker.Instances.
Import ListNotations.
Open Scope R_scope.

Definition count_form (count : positive) : form := Form [(1%Z, count)] 1.

Lemma denotes_count count : denotes (count_form count) (log2 (IZR (Zpos count))).
Proof. unfold denotes, meaning. cbn -[IZR]. unfold lg. lra. Qed.

Definition weight_at (rows : list (list Z)) (k i : nat) : Z := nth i (nth k rows []) 0%Z.

Lemma mass_is_weight T rows k i : mass (marginals_of T rows) k i = share T (weight_at rows k i).
Proof. unfold mass. now rewrite nth_marginals, nth_over. Qed.

Definition positive_states (rows : list (list Z)) (k : nat) : list (nat * nat) :=
  map (pair k) (filter (fun i => 0 <? weight_at rows k i)%Z (numbers (nth k rows []))).

Lemma in_positive_states T rows k j i :
  In (j, i) (positive_states rows k) <-> j = k /\ 0 < mass (marginals_of T rows) j i.
Proof.
  unfold positive_states. rewrite in_map_iff, mass_is_weight, <- (share_zero T). split.
  - intros (? & [= <- ->] & [_ Hi%Z.ltb_lt]%filter_In). auto using share_lt.
  - intros [-> Hi]. exists i. split; [reflexivity|]. apply filter_In.
    destruct (Z.ltb_spec 0 (weight_at rows k i)) as [Hpos|?%(share_le T)]; [|lra].
    split; [|reflexivity]. apply in_seq. split; [lia|]. apply Nat.nle_gt. intros Hout.
    unfold weight_at in Hpos. now rewrite nth_overflow in Hpos.
Qed.

Lemma positive_states_distinct rows k : NoDup (positive_states rows k).
Proof. apply Injective_map_NoDup; [now intros ? ? [=]|apply NoDup_filter, seq_NoDup]. Qed.

(** * Balanced parts, of the marginals k and l *)

Definition check_parts (rows : list (list Z)) (k l : nat) (count : positive) : bool :=
  let signed '(j, i) := if (j =? k)%nat then weight_at rows j i else (- weight_at rows j i)%Z in
  let states := positive_states rows k ++ positive_states rows l in
  let parts := Z.to_nat (Zlength_of states + 1 - Zpos count) in
  (k <? length rows)%nat && (l <? length rows)%nat && negb (k =? l)%nat &&
  cannot_part parts (map signed states) [].

Theorem parts_sound {T rows k l count} : check_marginals T rows = true ->
  check_parts rows k l count = true -> log2 (IZR (Zpos count)) <= renyi_OPT 0 (marginals_of T rows).
Proof.
  intros Hps%marginals_sound [[[Hk Hl]%andb_prop Hkl]%andb_prop Hnone]%andb_prop.
  rewrite <- (marginals_length T), Nat.ltb_lt in Hk, Hl. apply negb_true_iff, Nat.eqb_neq in Hkl.
  apply count_is_a_floor; [assumption|]. intros x Hx Hfew.
  apply (cannot_part_sound _ _ _ Hnone). rewrite app_nil_r.
  destruct (coupling_has_parts _ x k l (positive_states rows k ++ positive_states rows l) Hx Hk Hl)
    as (parts & Hcount & Hstates & Hparts); [assumption| | |].
  - apply NoDup_append; try apply positive_states_distinct.
    intros [j i]. rewrite !(in_positive_states T). lia.
  - intros j i. rewrite in_app_iff, !(in_positive_states T). tauto.
  - eapply parted_map; [reflexivity|]. exists parts. unfold Zlength_of.
    split; [lia|]. split; [assumption|]. revert Hparts. apply Forall_impl.
    intros part [Hsize Hsum]. split; [assumption|].
    rewrite <- (Rmult_0_r (IZR (Zpos T))), <- Hsum, <- sum_scale. apply sum_ext. intros [j i] _.
    pose proof (positive_real T). rewrite mass_is_weight. unfold share.
    destruct (j =? k)%nat; rewrite ?opp_IZR; field; lra.
Qed.

(** * Few relations *)

(** A whole vector, with the multiples of the earlier ones that shorten it. They are over
    [precision], and the latest comes first. *)
Record relation := Relation { entries : list Z; precision : positive; multiples : list Z }.

Definition vector_of (l : list Z) : vector := fun j => IZR (nth j l 0%Z).

Lemma vector_is_whole l : whole (vector_of l).
Proof. intros j. now eexists. Qed.

Section Relations.
  Variables (dimension : nat) (target : list Z) (rate : Q).

  Definition times_target (f : list Z) : Z :=
    Zsum (seq 0 dimension) (fun j => nth j f 0 * nth j target 0)%Z.

  Lemma times_target_value f :
    IZR (times_target f) = dot dimension (vector_of f) (vector_of target).
  Proof. unfold times_target. rewrite IZR_Zsum. apply sum_ext. intros j _. apply mult_IZR. Qed.

  Definition shortened (earlier : list (list Z)) (f : relation) (j : nat) : Z :=
    nth j (entries f) 0%Z * Zpos (precision f) +
    Zsum (combine (multiples f) earlier) (fun '(c, g) => nth j g 0 * c)%Z.

  Definition squared_length (earlier : list (list Z)) (f : relation) : Q :=
    Zsum (seq 0 dimension) (fun j => Z.square (shortened earlier f j)) # precision f * precision f.

  Lemma squared_length_sound earlier f : reduces_to dimension
    (map vector_of earlier) (vector_of (entries f)) (Q2R (squared_length earlier f)).
  Proof.
    pose proof (positive_real (precision f)).
    exists (fun j => share (precision f) (shortened earlier f j)).
    split.
    - right. unfold Q2R, squared_length. cbn [Qnum Qden].
      rewrite IZR_Zsum, Rmult_comm, <- sum_scale. apply sum_ext. intros j _.
      rewrite Z.square_spec, Pos2Z.inj_mul, !mult_IZR. unfold share. field. lra.
    - intros v. rewrite Forall_map, Forall_forall. intros Hv. unfold dot, shortened.
      generalize (in_combine_r (multiples f) earlier).
      induction (combine (multiples f) earlier) as [|[c g] terms IH]; intros Hin.
      + apply sum_ext. intros j _. unfold share, vector_of. rewrite Z.add_0_r, mult_IZR. field. lra.
      + rewrite <- IH by eauto using in_cons. symmetry. etransitivity; [symmetry; apply Rplus_0_r|].
        rewrite <- (Rmult_0_r (share (precision f) c)), <- (Hv g) by eauto using in_eq.
        unfold dot. rewrite <- sum_scale, <- sum_plus. apply sum_ext. intros j _.
        unfold Zsum, share, vector_of. cbn [fold_right]. rewrite !plus_IZR, !mult_IZR. lra.
  Qed.

  (** The list ends with the first vector that is no relation of the target. *)
  Fixpoint slack (earlier : list (list Z)) (later : list relation) : option Q :=
    match later with
    | [] => None
    | f :: others =>
        let K := squared_length earlier f in
        if (times_target (entries f) =? 0)%Z
        then option_map (Qmult (if Qle_bool K rate then 1 else K / rate))
               (slack (entries f :: earlier) others)
        else Some K
    end.

  Lemma slack_sound : 1 <= Q2R rate -> forall later earlier found,
    slack earlier later = Some found ->
    volume_floor dimension (vector_of target) (Q2R rate) (map vector_of earlier) (Q2R found).
  Proof.
    intros Hrate. induction later as [|f later IH]; intros earlier found; [easy|]. cbn [slack].
    pose proof (squared_length_sound earlier f) as HK. set (K := squared_length earlier f) in *.
    destruct (Z.eqb_spec (times_target (entries f)) 0) as [Hzero%IZR_eq|Hlast%not_0_IZR].
    - specialize (IH (entries f :: earlier)). destruct slack as [rest|]; [intros [= <-]|easy].
      rewrite Q2R_mult. rewrite times_target_value in Hzero.
      set (factor := if Qle_bool K rate then _ else _).
      enough (1 <= Q2R factor /\ Q2R K <= Q2R factor * Q2R rate) as [Hone Hfactor]
        by (eapply floor_by_relation; eauto using vector_is_whole).
      unfold factor. destruct (Qle_bool K rate) eqn:Hshort.
      + apply Qle_bool_iff, Qle_Rle in Hshort. rewrite RMicromega.Q2R_1. lra.
      + rewrite <- not_true_iff_false, Qle_bool_iff in Hshort. apply Qnot_le_lt, Qlt_Rlt in Hshort.
        assert (E : Q2R (K / rate) * Q2R rate = Q2R K); [|split; nra].
        rewrite Q2R_div; [field; lra|]. intros E%Qeq_eqR. rewrite RMicromega.Q2R_0 in E. lra.
    - intros [= <-]. rewrite times_target_value in Hlast.
      eapply floor_by_last; eauto using vector_is_whole.
  Qed.
End Relations.

(** The positive states, less the first of each marginal after the first. *)
Definition equations (rows : list (list Z)) : list (nat * nat) :=
  flat_map (fun k => skipn (Nat.min k 1) (positive_states rows k)) (numbers rows).

Definition in_state (c : cell) (s : nat * nat) : Z :=
  if (state c (fst s) =? snd s)%nat then 1 else 0.

Lemma equations_in_range rows s : In s (equations rows) -> (fst s < length rows)%nat.
Proof.
  intros (k & Hk%in_seq & Hs)%in_flat_map. unfold positive_states in Hs. rewrite skipn_map in Hs.
  apply in_map_iff in Hs as (i & <- & _). cbn. lia.
Qed.

Lemma cell_is_short rows c :
  sum (equations rows) (fun s => IZR (in_state c s) * IZR (in_state c s)) <= INR (length rows).
Proof.
  unfold equations. rewrite sum_flat_map, <- (seq_length (length rows) 0) at 1.
  rewrite <- (Rmult_1_r (INR _)), <- sum_const. apply sum_le. intros k _.
  set (F s := IZR (in_state c s) * IZR (in_state c s)).
  apply Rle_trans with (sum (positive_states rows k) F).
  - rewrite <- (firstn_skipn (Nat.min k 1) (positive_states rows k)) at 2. rewrite sum_app.
    pose proof (sum_nonneg (firstn (Nat.min k 1) (positive_states rows k)) F
      (fun s _ => Rle_0_sqr _)). lra.
  - assert (Hoff : forall s, In s (positive_states rows k) -> s <> (k, state c k) -> F s = 0).
    { intros ? (i & <- & _)%in_map_iff Hi. unfold F, in_state. cbn [fst snd].
      destruct (Nat.eqb_spec (state c k) i); [congruence|lra]. }
    destruct (Classical_Prop.classic (In (k, state c k) (positive_states rows k))) as [Hin|Hout].
    + rewrite (sum_single _ _ _ (positive_states_distinct rows k) Hin Hoff).
      unfold F, in_state. destruct (_ =? _)%nat; lra.
    + rewrite sum_zero; [lra|]. intros s Hs. apply Hoff; congruence.
Qed.

Lemma dot_of_maps {A} (l : list A) d u (f : A -> Z) :
  dot (length l) u (vector_of (map f l)) = sum (numbers l) (fun j => u j * IZR (f (nth j l d))).
Proof.
  apply sum_ext. intros j Hj%in_seq. unfold vector_of.
  now rewrite (nth_indep _ _ (f d)), map_nth by (rewrite map_length; lia).
Qed.

Definition sides (rows : list (list Z)) : list Z :=
  map (fun s => weight_at rows (fst s) (snd s)) (equations rows).
Definition cell_vector (rows : list (list Z)) (c : cell) : vector :=
  vector_of (map (in_state c) (equations rows)).

Lemma cells_span T rows x : coupling (marginals_of T rows) x -> spans (length (equations rows))
  (map (cell_vector rows) (filled (marginals_of T rows) x)) (vector_of (sides rows)).
Proof.
  intros Hx f. unfold kills. rewrite Forall_map, Forall_forall. intros Hf.
  rewrite <- (sum_zero (filled (marginals_of T rows) x)
    (fun c => IZR (Zpos T) * x c * dot (length (equations rows)) f (cell_vector rows c)))
    by (intros c ->%Hf; lra).
  unfold sides, cell_vector. rewrite (dot_of_maps _ (0, 0)%nat). symmetry.
  erewrite sum_ext by (intros c _; now rewrite (dot_of_maps _ (0, 0)%nat), <- sum_scale).
  rewrite sum_swap. apply sum_ext. intros j [_ Hj]%in_seq.
  apply (nth_In _ (0, 0)%nat), equations_in_range in Hj. rewrite <- (marginals_length T) in Hj.
  set (s := nth j _ _) in *. pose proof (positive_real T).
  transitivity (f j * IZR (Zpos T) * mass (marginals_of T rows) (fst s) (snd s)).
  - rewrite (mass_in_filled _ x _ _ Hx Hj), <- sum_scale. apply sum_ext. intros c _.
    unfold in_state. destruct (_ =? _)%nat; lra.
  - rewrite mass_is_weight. unfold share. field. lra.
Qed.

Definition check_relations rows (count : positive) (rate : Q) (given : list relation) : bool :=
  let charge := (inject_Z (Zlength_of rows) * rate)%Q in
  match slack (length (equations rows)) (sides rows) rate [] given with
  | Some found =>
      Qle_bool 1 rate && negb (Qle_bool rate (found * charge ^ Z.of_nat (Pos.to_nat count - 1)))
  | None => false
  end.

Theorem relations_sound {T rows count rate given} :
  check_marginals T rows = true -> check_relations rows count rate given = true ->
  log2 (IZR (Zpos count)) <= renyi_OPT 0 (marginals_of T rows).
Proof.
  intros Hps%marginals_sound. unfold check_relations.
  destruct slack as [found|] eqn:Hslack; [|easy].
  intros [Hrate%Qle_bool_iff%Qle_Rle Hsmall%negb_true_iff%not_true_iff_false]%andb_prop.
  rewrite RMicromega.Q2R_1 in Hrate. apply (slack_sound _ _ _ Hrate) in Hslack.
  apply count_is_a_floor; [assumption|]. intros x Hx Hfew. apply Hsmall, Qle_bool_iff, Rle_Qle.
  rewrite Q2R_mult, RMicromega.Q2RpowerRZ, <- pow_powerRZ, Q2R_mult by (right; lia).
  replace (Q2R (inject_Z _)) with (INR (length rows))
    by (rewrite INR_IZR_INZ; unfold Q2R, Zlength_of; cbn [Qnum Qden inject_Z]; lra).
  refine (many_vectors_needed _ _ _ Hrate _ _ _ _ Hslack _ _ (cells_span T rows x Hx) _).
  - apply (le_INR 1). rewrite <- (marginals_length T). exact (of_mass_length _ _ Hps).
  - apply Forall_map, Forall_forall. intros c _. split; [apply vector_is_whole|].
    apply Rle_trans with (2 := cell_is_short rows c). right.
    rewrite <- (sum_nth _ (0, 0)%nat). unfold cell_vector. rewrite (dot_of_maps _ (0, 0)%nat).
    apply sum_ext. intros j Hj%in_seq. unfold vector_of.
    now rewrite (nth_indep _ _ (in_state c (0, 0)%nat)), map_nth by (rewrite map_length; lia).
  - rewrite map_length. lia.
Qed.
