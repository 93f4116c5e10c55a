(** Local minima are the vertices, both outputs are vertices, and what the KKT conditions give. *)

From Coq Require Import Classical List Lia Lra Reals Wf_nat.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Proofs.Optimum.
From Mec Require Export Proofs.Vertices.
Import ListNotations.
Open Scope R_scope.

Theorem lemma_3 (r n : nat) (G : nat -> nat -> R) :
  (forall j, (j < r)%nat ->
     exists k, (k < n)%nat /\ G j k = 1 /\ forall l, (j < l < r)%nat -> G l k = 0) ->
  forall y : nat -> R,
    (forall k, (k < n)%nat -> sum (seq 0 r) (fun j => y j * G j k) = 0) ->
    forall j, (j < r)%nat -> y j = 0.
Proof.
  intros HG y Hnull j. induction j as [j IH] using lt_wf_ind. intros Hj.
  destruct (HG j Hj) as (k & Hk & Hone & Hbelow).
  rewrite <- (Hnull k Hk), (sum_single _ _ j), Hone; [lra|apply seq_NoDup|apply in_seq; lia|].
  intros l Hl%in_seq Hne. destruct (lt_dec l j); [rewrite IH by lia|rewrite Hbelow by lia]; lra.
Qed.

(** * Local minima *)

Lemma distance_move ps x s y : 0 <= s ->
  distance ps x (move x s y) = s * sum (cells ps) (fun c => Rabs (y c)) / 2.
Proof.
  intros Hs. unfold distance, move. rewrite <- sum_scale. f_equal. apply sum_ext. intros c _.
  rewrite <- (Rabs_pos_eq s Hs) at 2. rewrite <- Rabs_mult, <- Rabs_Ropp. f_equal. lra.
Qed.

Lemma local_minimum_is_vertex ps x :
  distributions ps -> local_minimum ps x -> independent_rows ps x.
Proof.
  intros [Hps _] (Hx & r & Hr & Hleast). apply NNPP. intros Hrows.
  destruct (descent ps x Hps Hx Hrows) as (y & t & Ht & _ & _ & Hfalls).
  set (size := sum (cells ps) (fun c => Rabs (y c))).
  assert (Hsize : 0 <= size) by (apply sum_nonneg; intros; apply Rabs_pos).
  set (s := Rmin t (r / (size + 1))).
  assert (Hs : 0 < s) by (apply Rmin_pos, Rdiv_lt_0_compat; lra).
  assert (Hsmall : s * (size + 1) <= r).
  { replace r with (r / (size + 1) * (size + 1)) by (field; lra).
    apply Rmult_le_compat_r; [lra|apply Rmin_r]. }
  destruct (Hfalls s (conj Hs (Rmin_l _ _))) as [Hmoved Hlt].
  apply (Rlt_not_le _ _ Hlt), (Hleast _ Hmoved). rewrite distance_move by lra. fold size. lra.
Qed.

Theorem local_minima_are_vertices ps x : distributions ps -> coupling ps x ->
  (independent_rows ps x -> strict_local_minimum ps x) /\
  (strict_local_minimum ps x -> local_minimum ps x) /\
  (local_minimum ps x -> independent_rows ps x).
Proof.
  auto 6 using vertex_is_strict_local_minimum, strict_local_minimum_is_local,
    local_minimum_is_vertex.
Qed.

Theorem outputs_have_independent_rows ps : distributions ps ->
  independent_rows ps (output_1 ps) /\ independent_rows ps (output_2 ps).
Proof.
  split; apply elimination_order_independent;
    auto using algorithm_1_eliminates, algorithm_2_eliminates.
Qed.

Theorem outputs_have_u_vectors ps : distributions ps ->
  has_u_vectors ps (output_1 ps) /\ has_u_vectors ps (output_2 ps).
Proof. split; now apply vertex_has_u_vectors, outputs_have_independent_rows. Qed.

Theorem theorem_1 ps : distributions ps ->
  local_minimum ps (output_1 ps) /\ strict_local_minimum ps (output_1 ps).
Proof.
  intros Hps. enough (strict_local_minimum ps (output_1 ps))
    by auto using strict_local_minimum_is_local.
  apply vertex_is_strict_local_minimum;
    [|apply algorithm_1_couples|apply outputs_have_independent_rows]; assumption.
Qed.

(** * The KKT conditions *)

Lemma h_has_slope a : 0 < a -> derivable_pt_lim h a (slope a).
Proof.
  intros Ha. pose proof ln2_pos.
  replace (slope a) with (- (1) * log2 a + - a * (/ a * / ln 2)) by (unfold slope; field; lra).
  apply (derivable_pt_lim_mult (- id)%F log2).
  - apply derivable_pt_lim_opp, derivable_pt_lim_id.
  - now apply (derivable_pt_lim_scal_right ln), derivable_pt_lim_ln.
Qed.

(** With no marginals, the one cell meets the KKT conditions at 1/e, and has no u vectors. *)
Theorem lemma_2 ps x : ps <> [] -> meets_KKT ps x -> has_u_vectors ps x /\ quasi_independent ps x.
Proof.
  intros Hps (Hx & lambda & nu & HKKT).
  enough (has_u_vectors ps x) by auto using u_vectors_quasi_independent.
  destruct (along_affine ps nu 1 (1 - / ln 2) Hps) as [u Hu]. exists u. intros c Hc.
  destruct (proj1 Hx c Hc) as [Hpos|]; [right|auto].
  destruct (HKKT c Hc) as (_ & [Hslack|]%Rmult_integral & Hgradient); [|lra].
  pose proof (uniqueness_limite _ _ _ _ (h_has_slope _ Hpos) (Hgradient Hpos)) as E.
  rewrite Hu. unfold slope in E. lra.
Qed.

Lemma u_vectors_meet_KKT ps x : ps <> [] -> coupling ps x -> has_u_vectors ps x -> meets_KKT ps x.
Proof.
  intros Hps Hx [u Hu]. destruct (along_affine ps u 1 (/ ln 2 - 1) Hps) as [nu Hnu].
  split; [assumption|]. exists (fun _ => 0), nu. intros c Hc. repeat split; [lra|lra|]. intros Hpos.
  replace (0 - _) with (slope (x c)); [now apply h_has_slope|].
  rewrite Hnu. unfold slope. destruct (Hu c Hc); lra.
Qed.

Theorem local_minima_meet_KKT ps x : distributions ps -> local_minimum ps x -> meets_KKT ps x.
Proof.
  intros Hps Hx. apply u_vectors_meet_KKT; [apply Hps|apply Hx|].
  now apply vertex_has_u_vectors, local_minimum_is_vertex.
Qed.

Definition slope_at_zero_is_infinite := h_outgrows_lines.

Theorem product_is_no_local_minimum :
  let ps := [[1/2; 1/2]; [1/2; 1/2]] in
  let x := outer_product 1 ps in
  distributions ps /\ meets_KKT ps x /\ quasi_independent ps x /\ ~ local_minimum ps x.
Proof.
  intros ps x.
  assert (Hps : distributions ps).
  { split; [easy|]. intros p [<-|[<-|[]]]; (split; [intros a [<-|[<-|[]]]|cbn]; lra). }
  assert (Hquarter : forall c, In c (cells ps) -> x c = 1/4).
  { intros c [<-|[<-|[<-|[<-|[]]]]]; unfold x, outer_product; cbn; lra. }
  assert (Hx : coupling ps x).
  { split; [intros c ->%Hquarter; lra|].
    intros [|[|k]] [|[|[|i]]] Hk; cbn in Hk; try lia; cbn; rewrite ?Hquarter by (cbn; auto); lra. }
  assert (Hu : has_u_vectors ps x).
  { exists (fun _ _ => (log2 (1/4) + 1) / 2). intros c ->%Hquarter. right. cbn. lra. }
  split; [assumption|]. split; [now apply u_vectors_meet_KKT|].
  split; [now apply u_vectors_quasi_independent|]. intros Hrows%(local_minimum_is_vertex _ _ Hps).
  apply R1_neq_R0.
  apply (Hrows (fun c => if state c 0 =? state c 1 then 1 else -1)) with (c := [0; 0]%nat).
  - intros c ->%Hquarter. lra.
  - intros [|[|k]] [|[|i]] Hk; cbn in *; lia || lra.
  - now left.
Qed.
