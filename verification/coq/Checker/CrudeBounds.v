(** A "piecewise-bound" without a tree: each quantity lies between 0 and the logarithm of the
    number of cells. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Optimum Proofs.Algorithms.
From Mec Require Import Proofs.Bounds Proofs.BoundOrder Checker.Estimates Trees.Lists.
From Mec Require Import Shapes.Linear Shapes.Counting.
Import ListNotations.
Open Scope R_scope.

Definition cell_count (shape : list nat) : Z := fold_right (fun n k => Z.of_nat n * k)%Z 1%Z shape.
Definition cell_bits (shape : list nat) : Z := Z.log2_up (cell_count shape).

Lemma cells_counted ps : INR (length (cells ps)) = IZR (cell_count (map (@length R) ps)).
Proof.
  rewrite <- Rmult_1_r at 1. rewrite <- sum_const. induction ps as [|p ps IH]; [cbn; lra|].
  rewrite sum_cells_cons, IH, sum_const, seq_length, INR_IZR_INZ. symmetry. apply mult_IZR.
Qed.

Definition in_range (ps : marginals) (a : R) : Prop :=
  0 <= a <= IZR (cell_bits (map (@length R) ps)).

Section Range.
  Variable ps : marginals.
  Hypothesis Hps : distributions ps.

  Lemma coupling_in_range x : coupling ps x -> in_range ps (entropy ps x).
  Proof.
    intros Hx. split.
    - pose proof (max_marginal_nonneg ps Hps). pose proof (max_marginal_le_OPT ps Hps).
      pose proof (OPT_le_entropy ps x Hps Hx). lra.
    - unfold entropy, cell_bits. rewrite <- (sum_map x _ h), <- lg_power by apply Z.log2_up_nonneg.
      apply H_le_log_length.
      + intros ? (c & <- & Hc)%in_map_iff. now apply Hx.
      + unfold total. rewrite sum_map. now apply coupling_total.
      + apply real_power_pos, Z.log2_up_nonneg.
      + rewrite map_length, cells_counted. apply IZR_le.
        generalize (cell_count (map (@length R) ps)).
        intros k. destruct (Z_lt_le_dec 0 k); [now apply Z.log2_log2_up_spec|].
        pose proof (power_pos _ (Z.log2_up_nonneg k)). lia.
  Qed.

  Lemma bound_in_range a : max_marginal ps <= a <= OPT ps -> in_range ps a.
  Proof.
    destruct (optimum_is_attained ps Hps) as (x & [[_ Hx]%coupling_in_range _] & <-).
    pose proof (max_marginal_nonneg ps Hps). unfold in_range. lra.
  Qed.

  Lemma built_in_ranges :
    in_range ps (entropy ps (output_1 ps)) /\ in_range ps (entropy ps (output_2 ps)) /\
    in_range ps (max_marginal ps) /\ in_range ps (meet ps) /\ in_range ps (profile ps) /\
    in_range ps (OPT ps) /\
    forall pieces, major_profile_pieces ps 1 pieces -> in_range ps (H pieces).
  Proof.
    destruct (major_profile_exists ps Hps 1 Rle_0_1) as [some Hsome%(bound_order ps some Hps)].
    split; [apply coupling_in_range, atoms_coupling, run_couples, (algorithm_1_runs 1 ps Hps)|].
    split; [apply coupling_in_range, atoms_coupling, run_couples, (algorithm_2_runs 1 ps Hps)|].
    do 4 (split; [apply bound_in_range; lra|]).
    intros pieces Hpieces%(bound_order ps pieces Hps). apply bound_in_range. lra.
  Qed.
End Range.

Definition check_count (shape : list nat) (weights : list Z) (top : Z) (bottom : positive) : bool :=
  (Zsum weights (Z.max 0) * cell_bits shape * Zpos bottom <=? top)%Z.

Theorem count_sound {shape weights top bottom} : check_count shape weights top bottom = true ->
  forall ps amounts, map (@length R) ps = shape -> Forall (in_range ps) amounts ->
  dot weights amounts <= IZR top / IZR (Zpos bottom).
Proof.
  intros Hcheck%Z.leb_le%IZR_le ps amounts Eshape Hamounts. unfold in_range in Hamounts.
  rewrite Eshape in Hamounts. rewrite !mult_IZR, IZR_Zsum in Hcheck.
  pose proof (IZR_le _ _ (Z.log2_up_nonneg (cell_count shape)) : 0 <= IZR (cell_bits shape)).
  assert (Hsum :
    dot weights amounts <= sum weights (fun k => IZR (Z.max 0 k)) * IZR (cell_bits shape)).
  { clear Hcheck. revert amounts Hamounts.
    induction weights as [|k weights IH]; [simpl; intros; lra|].
    pose proof (IZR_le _ _ (Z.le_max_l 0 k)). pose proof (IZR_le _ _ (Z.le_max_r 0 k)).
    rewrite sum_cons. intros ? [|a amounts Ha Hothers%IH]; cbn [dot]; [|nra].
    specialize (IH [] (Forall_nil _)). destruct weights; cbn [dot] in IH; nra. }
  pose proof (scale_positive bottom) as Hb. apply (Rmult_le_reg_r _ _ _ Hb).
  replace (_ / _ * _) with (IZR top) by (field; lra). nra.
Qed.

(** The same, as a reader would write it. The amounts are in the order of the weights. *)
Ltac restate check ps amounts :=
  intros; lazymatch goal with Hps : distributions ps, Eshape : map _ ps = _ |- _ =>
    destruct (built_in_ranges ps Hps) as (? & ? & ? & ? & ? & ? & ?);
    lapply (count_sound check ps amounts Eshape); [cbn [dot]; lra|];
    repeat apply Forall_cons; auto using coupling_in_range
  end.
