(** The outer product is a coupling, and no coupling has more entropy. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings Proofs.Steps.
Import ListNotations.
Open Scope R_scope.

(** * It is a coupling *)

Definition weight (ps : marginals) (c : cell) : R := product (along ps (mass ps) c).

Lemma weight_cons p ps i c : weight (p :: ps) (i :: c) = nth i p 0 * weight ps c.
Proof. unfold weight, along. simpl. now rewrite <- seq_shift, map_map. Qed.

Lemma sum_scaled_states p s : sum (seq 0 (length p)) (fun i => s * nth i p 0) = s * total p.
Proof. now rewrite sum_scale, (sum_nth p 0 (fun a => a)). Qed.

Lemma total_weight T ps : (forall p, In p ps -> total p = T) ->
  sum (cells ps) (weight ps) = T ^ length ps.
Proof.
  induction ps as [|p ps IH]; intros Hps; [unfold weight; simpl; lra|].
  rewrite sum_cells_cons, (sum_ext _ _ (fun i => T ^ length ps * nth i p 0)).
  - rewrite sum_scaled_states, Hps; simpl; auto. lra.
  - intros i _. rewrite <- IH, Rmult_comm, <- sum_scale by auto with datatypes.
    apply sum_ext. intros c _. apply weight_cons.
Qed.

Lemma marginal_weight T ps i : (forall p, In p ps -> total p = T) ->
  forall k, (k < length ps)%nat -> marginal ps (weight ps) k i = T ^ (length ps - 1) * mass ps k i.
Proof.
  induction ps as [|p ps IH]; intros Hps k Hk; [easy|].
  unfold marginal. rewrite sum_cells_cons. unfold state, mass. simpl in *. rewrite Nat.sub_0_r.
  destruct k as [|k].
  - rewrite (sum_ext _ _ (fun j => T ^ length ps * if j =? i then nth j p 0 else 0)).
    + rewrite sum_scale. f_equal. destruct (Nat.lt_ge_cases i (length p)).
      * rewrite (sum_single _ _ i), Nat.eqb_refl; [easy|apply seq_NoDup|apply in_seq; lia|].
        now intros j _ ->%Nat.eqb_neq.
      * rewrite nth_overflow by assumption. apply sum_zero. intros j Hj%in_seq.
        destruct (Nat.eqb_spec j i); [lia|easy].
    + intros j _. rewrite <- (total_weight T ps), Rmult_comm, <- sum_scale by auto.
      apply sum_ext. intros c _. rewrite weight_cons. destruct (j =? i); lra.
  - rewrite (sum_ext _ _ (fun j => marginal ps (weight ps) k i * nth j p 0)).
    + rewrite sum_scaled_states, IH, Hps by (auto; lia).
      replace (length ps) with (S (length ps - 1)) at 2 by lia. unfold mass. simpl. lra.
    + intros j _. unfold marginal, state. rewrite Rmult_comm, <- sum_scale.
      apply sum_ext. intros c _. rewrite weight_cons. destruct (_ =? i); lra.
Qed.

Lemma outer_product_couples T ps : 0 < T -> of_mass T ps -> coupling ps (outer_product T ps).
Proof.
  intros HT Hps. pose proof (pow_lt T (length ps - 1) HT) as Hpow. split.
  - intros c _. apply Rmult_le_pos; [|now apply Rlt_le, Rinv_0_lt_compat]. unfold along.
    induction (seq 0 (length ps)); simpl; [lra|]. eauto using Rmult_le_pos, mass_nonneg.
  - intros k i Hk. apply (Rmult_eq_reg_l (T ^ (length ps - 1))); [|lra].
    rewrite <- marginal_weight by (apply Hps || assumption). unfold marginal.
    rewrite <- sum_scale. apply sum_ext. intros c _. unfold outer_product, weight.
    destruct (_ =? _); field; lra.
Qed.

(** * Gibbs' inequality against it *)

Lemma log2_product {A} (l : list A) f : (forall a, In a l -> 0 < f a) ->
  0 < product (map f l) /\ log2 (product (map f l)) = sum l (fun a => log2 (f a)).
Proof.
  induction l as [|a l IH]; simpl; intros Hf; [split; [lra|apply log2_1]|].
  destruct IH as [Hpos <-]; auto using Rmult_lt_0_compat, log2_mult.
Qed.

Lemma log2_pow a n : 0 < a -> log2 (a ^ n) = INR n * log2 a.
Proof. intros Ha. unfold log2. rewrite ln_pow by assumption. lra. Qed.

Section Gibbs.
  Variables (T : R) (ps : marginals) (x : tensor).
  Hypotheses (HT : 0 < T) (Hps : of_mass T ps) (Hx : coupling ps x).

  Lemma outer_product_on_support c : In c (cells ps) -> 0 < x c ->
    0 < outer_product T ps c /\
    log2 (outer_product T ps c) =
    sum (seq 0 (length ps)) (fun k => log2 (mass ps k (state c k))) -
    (INR (length ps) - 1) * log2 T.
  Proof.
    intros Hc Hpos. pose proof (pow_lt T (length ps - 1) HT) as Hpow.
    destruct (log2_product (seq 0 (length ps)) (fun k => mass ps k (state c k))) as [Hweight <-].
    { intros k [_ Hk]%in_seq. pose proof (cell_le_state ps x c k Hx Hc Hk). lra. }
    split; [now apply Rdiv_lt_0_compat|]. unfold outer_product.
    now rewrite log2_div, log2_pow, minus_INR by (assumption || apply (of_mass_length T ps Hps)).
  Qed.

  (** The cross entropy depends only on the marginals of x. *)
  Lemma cross_entropy :
    sum (cells ps) (fun c => - x c * log2 (outer_product T ps c)) =
    sum ps H + (INR (length ps) - 1) * T * log2 T.
  Proof.
    rewrite (sum_ext _ _ (fun c =>
      sum (seq 0 (length ps)) (fun k => - log2 (mass ps k (state c k)) * x c) +
      (INR (length ps) - 1) * log2 T * x c)).
    - rewrite sum_plus, sum_scale, (coupling_total T ps x), sum_swap, <- (sum_nth ps []) by easy.
      f_equal; [|lra]. apply sum_ext. intros k [_ Hk]%in_seq. unfold H.
      rewrite (sum_weighted_by_state ps k x (fun i => - log2 (mass ps k i))), <- (sum_nth _ 0 h)
        by assumption.
      apply sum_ext. intros i _. rewrite (proj2 Hx) by assumption. unfold h, mass. lra.
    - intros c Hc. rewrite (sum_ext _ _ (fun k => - x c * log2 (mass ps k (state c k)))), sum_scale
        by (intros; lra).
      destruct (proj1 Hx c Hc) as [Hpos| <-]; [|lra].
      destruct (outer_product_on_support c Hc Hpos) as [_ ->]. lra.
  Qed.

  Lemma entropy_le_cross_entropy :
    entropy ps x <= sum (cells ps) (fun c => - x c * log2 (outer_product T ps c)).
  Proof.
    pose proof (outer_product_couples T ps HT Hps) as Houter.
    apply Rle_trans with (sum (cells ps) (fun c =>
      - x c * log2 (outer_product T ps c) + / ln 2 * (outer_product T ps c - x c))).
    - apply sum_le. intros c Hc. destruct (proj1 Hx c Hc) as [Hpos| <-].
      + destruct (outer_product_on_support c Hc Hpos) as [Hq _].
        pose proof (h_le_tangent (x c) _ (Rlt_le _ _ Hpos) Hq). lra.
      + pose proof (Rinv_0_lt_compat _ ln2_pos). pose proof (proj1 Houter c Hc). rewrite h_0. nra.
    - rewrite sum_plus, sum_scale, sum_minus.
      rewrite (coupling_total T ps x Hps Hx), (coupling_total T ps _ Hps Houter). lra.
  Qed.
End Gibbs.
