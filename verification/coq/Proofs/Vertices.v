(** Vertices, the couplings with independent rows, have u vectors and are strict local minima. *)

From Coq Require Import Classical List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Optimum Proofs.Steps.
Import ListNotations.
Open Scope R_scope.

(** * An elimination order gives independent rows *)

Lemma elimination_order_independent ps l :
  elimination_order ps l -> independent_rows ps (tensor_of l).
Proof.
  intros Horder y Hsupport Hnull.
  assert (Hy : forall c, In c (cells ps) -> ~ In c (map fst l) -> y c = 0)
    by auto using tensor_of_absent.
  clear Hsupport. induction l as [|[c a] later IH]; [auto|]. apply IH.
  { intros front d b back ->. now apply (Horder ((c, a) :: front) d b back). }
  destruct (Horder [] c a later eq_refl) as (k & Hk & Hlast). intros d Hd Hgone.
  destruct (classic (c = d)) as [->|]; [|apply Hy; simpl; tauto].
  rewrite <- (Hnull k (state d k) Hk). unfold marginal.
  rewrite (sum_single _ _ d), Nat.eqb_refl; auto using cells_distinct.
  intros e He Hne. destruct (Nat.eqb_spec (state e k) (state d k)) as [E|]; [|reflexivity].
  apply (Hy e He). intros [<-|([e' b] & <- & Hlater)%in_map_iff]; [easy|].
  exact (Hlast e' b Hlater E).
Qed.

(** * With independent rows, G u = b has a solution for every b *)

Inductive span (generators : list tensor) : tensor -> Prop :=
  | span_zero : span generators (fun _ => 0)
  | span_generator v : In v generators -> span generators v
  | span_move v t w : span generators v -> span generators w -> span generators (move v t w).

Lemma span_cons g generators v : span generators v -> span (g :: generators) v.
Proof. induction 1; auto using span with datatypes. Qed.

Section Projection.
  Variable support : list cell.

  Definition dot (v w : tensor) : R := sum support (fun c => v c * w c).

  Lemma dot_move v t w z : dot (move v t w) z = dot v z + t * dot w z.
  Proof. unfold dot, move. rewrite <- sum_scale, <- sum_plus. apply sum_ext. intros. lra. Qed.

  Lemma dot_comm v w : dot v w = dot w v.
  Proof. apply sum_ext. intros. lra. Qed.

  Lemma orthogonal_to_span generators r v :
    (forall g, In g generators -> dot r g = 0) -> span generators v -> dot r v = 0.
  Proof.
    intros Hr. induction 1 as [| |v t w _ IHv _ IHw]; [apply sum_zero; intros; lra|auto|].
    rewrite dot_comm, dot_move, !(dot_comm _ r), IHv, IHw. lra.
  Qed.

  Lemma projection_on_line r g : exists t, dot r g = t * dot g g.
  Proof.
    destruct (Req_dec (dot g g) 0) as [Hnull|]; [|exists (dot r g / dot g g); now field].
    exists 0. rewrite Rmult_0_l. apply sum_zero. intros c Hc.
    assert (g c * g c <= dot g g).
    { apply (term_le_sum _ (fun c => g c * g c)); [intros; apply Rle_0_sqr|assumption]. }
    replace (g c) with 0 by nra. lra.
  Qed.

  (** Gram and Schmidt. *)
  Lemma projection_on_span generators b :
    exists v, span generators v /\ forall g, In g generators -> dot (move b (-1) v) g = 0.
  Proof.
    revert b. induction generators as [|g generators IH]; intros b.
    { exists (fun _ => 0). split; [constructor|easy]. }
    destruct (IH b) as (v & Hv & Hb), (IH g) as (w & Hw & Hg).
    set (r := move b (-1) v) in *. set (n := move g (-1) w) in *.
    destruct (projection_on_line r n) as [t Ht]. exists (move v t n). split.
    { apply span_move; [|apply span_move; [now apply span_generator; left|]]; now apply span_cons. }
    assert (Hresidual : forall z, dot (move b (-1) (move v t n)) z = dot r z - t * dot n z).
    { intros z. unfold r. rewrite !dot_move. lra. }
    intros z [<-|Hz]; rewrite Hresidual; [|rewrite Hb, Hg by assumption; lra].
    assert (Hn : forall z, dot z n = dot z g - dot z w).
    { intros z. unfold n. rewrite !(dot_comm z), dot_move. lra. }
    rewrite !Hn, !(orthogonal_to_span generators _ w) in Ht by assumption. lra.
  Qed.
End Projection.

Definition column (k i : nat) : tensor := fun c => if state c k =? i then 1 else 0.
Definition columns (ps : marginals) : list tensor :=
  flat_map (fun k => map (column k) (seq 0 (length (nth k ps [])))) (seq 0 (length ps)).

Lemma total_along ps u c :
  total (along ps u c) = sum (seq 0 (length ps)) (fun k => u k (state c k)).
Proof. apply sum_map. Qed.

Lemma span_of_columns ps v : span (columns ps) v -> exists u, forall c, v c = total (along ps u c).
Proof.
  setoid_rewrite total_along. induction 1 as [|v Hv|v t w _ [u Hu] _ [u' Hu']].
  - exists (fun _ _ => 0). intros c. now rewrite sum_zero.
  - apply in_flat_map in Hv as (k & Hk & (i & <- & _)%in_map_iff).
    exists (fun l j => if l =? k then if j =? i then 1 else 0 else 0). intros c.
    rewrite (sum_single _ _ k), Nat.eqb_refl; auto using seq_NoDup. now intros l _ ->%Nat.eqb_neq.
  - exists (fun k i => u k i + t * u' k i). intros c.
    now rewrite sum_plus, sum_scale, <- Hu, <- Hu'.
Qed.

Lemma marginal_of_missing_state ps y k i :
  (k < length ps)%nat -> (length (nth k ps []) <= i)%nat -> marginal ps y k i = 0.
Proof.
  intros Hk Hi. apply sum_zero. intros c [_ Hc]%in_cells. specialize (Hc k Hk).
  destruct (Nat.eqb_spec (state c k) i); [lia|reflexivity].
Qed.

(** Project b on the columns of G. The residual y has y G = 0, so it vanishes. *)
Lemma independent_rows_solve ps x (b : tensor) : independent_rows ps x ->
  exists u, forall c, In c (cells ps) -> x c <> 0 -> b c = total (along ps u c).
Proof.
  intros Hrows. set (filled c := if Req_EM_T (x c) 0 then false else true).
  destruct (projection_on_span (filter filled (cells ps)) (columns ps) b) as (v & Hv & Horthogonal).
  apply span_of_columns in Hv as [u Hu]. exists u. intros c Hc Hxc. rewrite <- Hu.
  set (y c := if filled c then move b (-1) v c else 0).
  enough (E : y c = 0) by (unfold y, filled, move in E; destruct Req_EM_T; lra).
  apply Hrows; [| |assumption].
  - intros d _ Hd. unfold y, filled. now destruct Req_EM_T.
  - intros k i Hk. destruct (le_lt_dec (length (nth k ps [])) i);
      [now apply marginal_of_missing_state|].
    rewrite <- (Horthogonal (column k i)).
    + unfold dot, y, column. rewrite sum_filter. apply sum_ext. intros d _.
      destruct (_ =? _), (filled d); lra.
    + apply in_flat_map. exists k. split; [|apply in_map]; apply in_seq; lia.
Qed.

Lemma vertex_has_u_vectors ps x : independent_rows ps x -> has_u_vectors ps x.
Proof.
  intros [u Hu]%(independent_rows_solve ps x (fun c => log2 (x c) + 1)).
  exists u. intros c Hc. destruct (Req_dec (x c) 0); auto.
Qed.

(** * Quasi-independence *)

(** A constant can be shared among the marginals, if there are any. *)
Lemma along_affine ps u a b : ps <> [] ->
  exists v, forall c, total (along ps v c) = a * total (along ps u c) + b.
Proof.
  intros Hps. exists (fun k i => a * u k i + b / INR (length ps)). intros c.
  rewrite !total_along, sum_plus, sum_scale, sum_const, seq_length. field.
  apply not_0_INR. now rewrite length_zero_iff_nil.
Qed.

Lemma exp_total l : exp (total l) = product (map exp l).
Proof. induction l as [|a l IH]; simpl; [apply exp_0|]. now rewrite exp_plus, <- IH. Qed.

Lemma u_vectors_quasi_independent ps x :
  ps <> [] -> coupling ps x -> has_u_vectors ps x -> quasi_independent ps x.
Proof.
  intros Hps [Hx _] [u Hu]. destruct (along_affine ps u (ln 2) (- ln 2) Hps) as [v Hv].
  exists (fun k i => exp (v k i)). intros c Hc.
  destruct (Hx c Hc) as [Hpos|], (Hu c Hc) as [|E]; auto. right.
  transitivity (exp (total (along ps v c))); [|unfold along; now rewrite exp_total, map_map].
  rewrite Hv, <- E, <- (exp_ln (x c)) at 1 by assumption.
  f_equal. pose proof ln2_pos. unfold log2. field. lra.
Qed.

Lemma vertex_is_quasi_independent ps x :
  distributions ps -> coupling ps x -> independent_rows ps x -> quasi_independent ps x.
Proof. intros [Hps _]. auto using u_vectors_quasi_independent, vertex_has_u_vectors. Qed.

(** * A vertex is a strict local minimum *)

Lemma h_outgrows_lines steep : exists r, 0 < r /\ forall a, 0 < a < r -> steep * a < h a.
Proof.
  exists (exp (- steep * ln 2)). split; [apply exp_pos|]. intros a [Ha Hr%(log2_lt _ _ Ha)].
  replace (log2 (exp _)) with (- steep) in Hr; [unfold h; nra|].
  pose proof ln2_pos. unfold log2. rewrite ln_exp. field. lra.
Qed.

Lemma h_falls_linearly q :
  0 < q -> exists K, 0 <= K /\ forall a, 0 <= a <= 1 -> h q - h a <= K * Rabs (a - q).
Proof.
  intros Hq. pose proof (Rinv_0_lt_compat _ ln2_pos) as Hln.
  exists (Rmax (- log2 q) (/ ln 2)).
  pose proof (Rmax_l (- log2 q) (/ ln 2)). pose proof (Rmax_r (- log2 q) (/ ln 2)).
  split; [lra|]. intros a Ha. destruct (Rle_lt_dec a q).
  - pose proof (h_ge_chord a q). rewrite Rabs_left1 by lra. unfold h at 1.
    assert (- log2 q * (q - a) <= Rmax (- log2 q) (/ ln 2) * (q - a)); [|lra].
    apply Rmult_le_compat_r; lra.
  - pose proof (h_le_linear q a). pose proof (log2_le a 1). rewrite log2_1, Rabs_pos_eq in * by lra.
    assert (- slope a * (a - q) <= Rmax (- log2 q) (/ ln 2) * (a - q)); [|lra].
    apply Rmult_le_compat_r; unfold slope; lra.
Qed.

(** All couplings give the same mean to a sum of functions of single states. *)
Lemma mean_along ps x y u : coupling ps x -> coupling ps y ->
  sum (cells ps) (fun c => total (along ps u c) * x c) =
  sum (cells ps) (fun c => total (along ps u c) * y c).
Proof.
  enough (Hmean : forall z, coupling ps z -> sum (cells ps) (fun c => total (along ps u c) * z c) =
    sum (seq 0 (length ps)) (fun k =>
      sum (seq 0 (length (nth k ps []))) (fun i => u k i * mass ps k i))).
  { intros. now rewrite !Hmean. }
  intros z [_ Hz]. erewrite sum_ext by (intros; now rewrite total_along, Rmult_comm, <- sum_scale).
  rewrite sum_swap. apply sum_ext. intros k Hk%in_seq.
  erewrite sum_ext by (intros; apply Rmult_comm). rewrite sum_weighted_by_state by lia.
  apply sum_ext. intros i _. now rewrite Hz by lia.
Qed.

Lemma Rabs_sum {A} (l : list A) f : Rabs (sum l f) <= sum l (fun a => Rabs (f a)).
Proof.
  induction l as [|a l IH]; simpl; [rewrite Rabs_R0; lra|].
  pose proof (Rabs_triang (f a) (sum l f)). lra.
Qed.

Lemma cell_le_distance ps x y c : In c (cells ps) -> Rabs (x c - y c) <= 2 * distance ps x y.
Proof.
  intros Hc. unfold distance.
  pose proof (term_le_sum _ (fun c => Rabs (x c - y c)) c (fun _ _ => Rabs_pos _) Hc). lra.
Qed.

(** A coupling y puts some mass in the empty cells of the vertex x. The filled cells lose at most
    a fixed multiple of that in entropy, and the empty ones gain more, as h is so steep at 0. *)
Section Strict.
  Variables (ps : marginals) (x : tensor).
  Hypotheses (Hps : distributions ps) (Hx : coupling ps x) (Hrows : independent_rows ps x).

  Let opened (y : tensor) (c : cell) : R := if Req_EM_T (x c) 0 then y c else 0.
  Let controlled (f : tensor -> R) : Prop :=
    exists C, forall y, coupling ps y -> f y <= C * sum (cells ps) (opened y).

  Lemma opened_nonneg y c : coupling ps y -> In c (cells ps) -> 0 <= opened y c.
  Proof. intros [Hy _] Hc. unfold opened. destruct Req_EM_T; [auto|lra]. Qed.

  Lemma sum_is_controlled (l : list cell) f :
    (forall c, In c l -> controlled (fun y => f y c)) -> controlled (fun y => sum l (f y)).
  Proof.
    induction l as [|c l IH]; intros Hf; [exists 0; simpl; intros; lra|].
    destruct (Hf c (in_eq _ _)) as [C HC], IH as [D HD]; [auto with datatypes|].
    exists (C + D). intros y Hy. specialize (HC y Hy). specialize (HD y Hy). simpl. lra.
  Qed.

  Lemma change_is_controlled s : In s (cells ps) -> controlled (fun y => Rabs (y s - x s)).
  Proof.
    intros Hs. set (unit c := if list_eq_dec Nat.eq_dec s c then 1 else 0).
    destruct (independent_rows_solve ps x unit Hrows) as [u Hu].
    set (w c := unit c - total (along ps u c)).
    exists (maximum (map (fun c => Rabs (w c)) (cells ps))). intros y Hy.
    assert (E : y s - x s = sum (cells ps) (fun c => w c * opened y c)).
    { rewrite <- (sum_at_cell ps s (fun c => y c - x c) Hs).
      apply (Rplus_eq_reg_l (sum (cells ps) (fun c => total (along ps u c) * x c))).
      rewrite (mean_along ps x y u Hx Hy) at 2. rewrite <- !sum_plus.
      apply sum_ext. intros c Hc. unfold w, opened.
      destruct Req_EM_T as [->|]; [|rewrite <- Hu by assumption];
        unfold unit; destruct list_eq_dec; lra. }
    rewrite E, <- sum_scale. eapply Rle_trans; [apply Rabs_sum|]. apply sum_le. intros c Hc.
    pose proof (opened_nonneg y c Hy Hc). rewrite Rabs_mult, (Rabs_pos_eq (opened y c)) by easy.
    now apply Rmult_le_compat_r, maximum_ge, (in_map (fun c => Rabs (w c))).
  Qed.

  Lemma loss_is_controlled s :
    In s (cells ps) -> controlled (fun y => h (x s) - h (y s) + h (opened y s)).
  Proof.
    intros Hs. unfold opened at 1. destruct Req_EM_T as [->|Hfilled].
    { exists 0. intros. rewrite h_0. lra. }
    destruct (h_falls_linearly (x s)) as (K & HK & Hfall); [pose proof (proj1 Hx s Hs); lra|].
    destruct (change_is_controlled s Hs) as [C HC]. exists (K * C). intros y Hy.
    rewrite h_0, Rplus_0_r, Rmult_assoc. eapply Rle_trans; [apply Hfall|auto with real].
    split; [now apply Hy|now apply (cell_le_total 1 ps)].
  Qed.

  Lemma other_coupling_opens_a_cell y :
    coupling ps y -> 0 < distance ps x y -> exists c, In c (cells ps) /\ opened y c <> 0.
  Proof.
    intros Hy Hfar. apply NNPP. intros Hnone. unfold distance in Hfar.
    rewrite sum_zero in Hfar; [lra|]. intros c Hc.
    rewrite (vertex_is_alone_on_support ps x y), Rminus_diag_eq, Rabs_R0; auto.
    intros d Hd E. apply NNPP. contradict Hnone. exists d. unfold opened. now destruct Req_EM_T.
  Qed.

  Theorem vertex_is_strict_local_minimum : strict_local_minimum ps x.
  Proof.
    destruct (sum_is_controlled _ _ loss_is_controlled) as [C Hloss].
    destruct (h_outgrows_lines C) as (r & Hr & Hsteep).
    split; [assumption|]. exists (r / 2). split; [lra|]. intros y Hy [Hfar Hnear].
    specialize (Hloss y Hy). rewrite sum_plus, sum_minus, <- sum_scale in Hloss.
    assert (Hgain : forall c, In c (cells ps) -> opened y c <> 0 ->
      C * opened y c < h (opened y c)).
    { intros c Hc Hopen. apply Hsteep. pose proof (opened_nonneg y c Hy Hc).
      pose proof (cell_le_distance ps x y c Hc) as Hle. rewrite Rabs_minus_sym in Hle.
      pose proof (Rle_abs (y c - x c)). unfold opened in *. destruct Req_EM_T; lra. }
    enough (sum (cells ps) (fun c => C * opened y c) < sum (cells ps) (fun c => h (opened y c)))
      by (unfold entropy; lra).
    destruct (other_coupling_opens_a_cell y Hy Hfar) as (c & Hc & Hopen).
    apply sum_lt with c; auto. intros d Hd.
    destruct (Req_dec (opened y d) 0) as [->|]; [rewrite h_0; lra|now apply Rlt_le, Hgain].
  Qed.
End Strict.

Lemma strict_local_minimum_is_local ps x : strict_local_minimum ps x -> local_minimum ps x.
Proof.
  intros (Hx & r & Hr & Hstrict). split; [assumption|]. exists r. split; [assumption|].
  intros y Hy Hnear. destruct (Rlt_le_dec 0 (distance ps x y)); [now apply Rlt_le, Hstrict|].
  right. apply sum_ext. intros c Hc%(cell_le_distance ps x y). f_equal. split_Rabs; lra.
Qed.
