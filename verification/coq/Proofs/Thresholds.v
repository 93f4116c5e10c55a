(** Theorems A and B: both algorithms are within a constant of the optimum.
    The entropy is the integral of M(y) dy / (y ln 2), where M(y) is the mass in cells of at most y.
    For each y, one marginal bounds M(y) in terms of any other coupling. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Algorithms Proofs.Phases Proofs.Integrals.
Import ListNotations.
Open Scope R_scope.

(** * The threshold step *)

(** What state i of marginal k has in atoms of at most y. *)
Definition small_mass (y : R) (l : atoms) (k i : nat) : R :=
  sum l (fun e => if state (fst e) k =? i then small y (snd e) else 0).

Lemma ceiling_subadditive z y a b : 0 < z -> 0 < y -> 0 <= a -> 0 <= b ->
  ceiling z y (a + b) <= ceiling z y a + ceiling z y b.
Proof.
  intros Hz Hy Ha Hb. unfold ceiling. repeat destruct Rle_dec; try lra;
    repeat apply Rmin_case_strong; repeat apply Rmax_case_strong; lra.
Qed.

(** Either all atoms of a state are small, or one takes more than y. *)
Lemma all_small_or_one_large y l k i : (forall e, In e l -> 0 <= snd e) -> 0 < y ->
  small_mass y l k i = atoms_marginal l k i \/ small_mass y l k i <= atoms_marginal l k i - y.
Proof.
  unfold small_mass, atoms_marginal. intros Hl Hy.
  induction l as [|e l IH]; simpl in *; [now left|].
  specialize (IH (fun e He => Hl e (or_intror He))). unfold small at 1 3.
  destruct (_ =? _); [destruct Rle_dec|]; lra.
Qed.

Lemma small_mass_cases ps l y k i : atoms_couple ps l -> 0 < y -> (k < length ps)%nat ->
  small_mass y l k i = mass ps k i \/ small_mass y l k i <= mass ps k i - y.
Proof.
  intros [Hl Hmass] Hy Hk. rewrite <- Hmass by assumption.
  apply all_small_or_one_large; [apply Hl|assumption].
Qed.

Lemma sum_atoms_by_state ps l (f : R -> R) k : atoms_couple ps l -> (k < length ps)%nat ->
  sum l (fun e => f (snd e)) =
  sum (seq 0 (length (nth k ps [])))
      (fun i => sum l (fun e => if state (fst e) k =? i then f (snd e) else 0)).
Proof.
  intros [Hl _] Hk. rewrite sum_swap. apply sum_ext.
  intros e [[_ Hc]%in_cells _]%Hl.
  rewrite (sum_single _ _ (state (fst e) k)), Nat.eqb_refl; [easy|apply seq_NoDup| |].
  - apply in_seq. specialize (Hc k Hk). lia.
  - now intros i _ ->%not_eq_sym%Nat.eqb_neq.
Qed.

Lemma threshold_step ps l x z y k : atoms_couple ps l -> coupling ps x -> 0 < y <= z ->
  (k < length ps)%nat -> (forall i, small_mass y l k i <= z) ->
  sum l (fun e => small y (snd e)) <= sum (cells ps) (fun c => ceiling z y (x c)).
Proof.
  intros Hl Hx Hy Hk Hsmall. apply Rle_trans with (sum (nth k ps []) (ceiling z y)).
  - rewrite (sum_atoms_by_state ps l (small y) k), <- (sum_nth _ 0 (ceiling z y)) by assumption.
    apply sum_le. intros i _. fold (mass ps k i) (small_mass y l k i). specialize (Hsmall i).
    pose proof (small_mass_cases ps l y k i Hl (proj1 Hy) Hk). by_cases.
  - apply subadditive_on_states; auto; [by_cases|]. intros. apply ceiling_subadditive; lra.
Qed.

(** Integrating a step over y. For each unit of mass, f loses L nats and F adds K. *)
Lemma integrated_step (f F : R -> R -> R) K L ps l : distributions ps -> run ps l ->
  (forall a, 0 < a <= 1 -> integral (fun y => f y a) 0 1 (- a * ln a - L * a)) ->
  (forall a, 0 < a <= 1 -> integral (fun y => F y a) 0 1 (- a * ln a + K * a)) ->
  (forall y, 0 < y -> F y 0 = 0) ->
  (forall x y, coupling ps x -> 0 < y ->
     sum l (fun e => f y (snd e)) <= sum (cells ps) (fun c => F y (x c))) ->
  entropy ps (tensor_of l) <= OPT ps + (K + L) / ln 2.
Proof.
  intros Hps Hrun Hf HF Hzero Hstep. pose proof ln2_pos as Hln.
  pose proof (run_couples ps l Hrun) as Hl. pose proof (atoms_coupling ps l Hl) as Houtput.
  assert (Hnats : forall a, ln 2 * h a = - a * ln a) by (intros; unfold h, log2; field; lra).
  assert (Htotal : sum l snd = 1).
  { pose proof (of_mass_length 1 ps Hps) as Hk.
    rewrite <- (coupling_total 1 ps _ Hps Houtput), <- (sum_by_state ps 0) by assumption.
    etransitivity; [exact (sum_atoms_by_state ps l (fun a => a) 0 Hl Hk)|].
    apply sum_ext. intros i _. symmetry. apply marginal_tensor_of, Hl. }
  enough (entropy ps (tensor_of l) - (K + L) / ln 2 <= OPT ps) by lra.
  apply (OPT_is_glb ps _ Hps Houtput). intros x Hx. rewrite (run_entropy 1 ps l Hps Hrun).
  enough (sum l (fun e => ln 2 * h (snd e) - L * snd e) <=
          sum (cells ps) (fun c => ln 2 * h (x c) + K * x c)) as Hle.
  { rewrite sum_plus, sum_minus, !sum_scale, Htotal, (coupling_total 1 ps x Hps Hx) in Hle.
    unfold H, entropy. rewrite sum_map. apply (Rmult_le_reg_l (ln 2)); [assumption|].
    field_simplify; lra. }
  apply (integral_le (fun y => sum l (fun e => f y (snd e)))
                     (fun y => sum (cells ps) (fun c => F y (x c)))); [| |auto].
  - apply integral_sum. intros [c a] Hin. rewrite Hnats. apply Hf. simpl.
    destruct (run_atoms ps l Hrun c a Hin) as [Hc Ha]. split; [assumption|].
    rewrite <- (tensor_of_present l c a); [now apply (cell_le_total 1 ps)| |assumption].
    now apply (eliminated_distinct ps), (run_eliminates 1).
  - apply integral_sum. intros c Hc. rewrite Hnats. destruct (proj1 Hx c Hc) as [Hpos| <-].
    + apply HF. split; [assumption|now apply (cell_le_total 1 ps)].
    + replace (_ + _) with (1 * 0) by lra. apply integral_linear; [lra|].
      intros y Hy. rewrite Hzero; lra.
Qed.

(** The ceiling costs K nats for each unit of mass. *)
Lemma within_constant w K ps l : distributions ps -> run ps l -> 1 <= w ->
  (forall y, 0 < y -> exists k, (k < length ps)%nat /\ forall i, small_mass y l k i <= w * y) ->
  (forall a, 0 < a <= 1 -> integral (fun y => ceiling (w * y) y a) 0 1 (- a * ln a + K * a)) ->
  entropy ps (tensor_of l) <= OPT ps + K / ln 2.
Proof.
  intros Hps Hrun Hw Hsmall Hintegral. rewrite <- (Rplus_0_r K).
  apply (integrated_step small (fun y => ceiling (w * y) y)); try assumption.
  - intros a. rewrite Rmult_0_l, Rminus_0_r. apply small_integral.
  - intros y Hy. assert (0 <= w * y) by nra. by_cases.
  - intros x y Hx Hy. destruct (Hsmall y Hy) as (k & Hk & Hz).
    apply (threshold_step ps l x _ y k); auto using run_couples. nra.
Qed.

(** * Algorithm 1 *)

(** When the first small cell is placed, some marginal has at most y left in every state. *)
Lemma greedy_small_mass T ps y : of_mass T ps -> 0 < y ->
  exists k, (k < length ps)%nat /\ forall i, small_mass y (algorithm_1 ps) k i <= y.
Proof.
  intros Hps Hy. generalize (algorithm_1_runs T ps Hps). unfold algorithm_1, greedy.
  generalize (length (concat ps)). intros n. revert T ps Hps.
  induction n as [|n IH]; intros T ps Hps Hrun.
  { exists 0%nat. split; [now apply (of_mass_length T)|]. intros i. now apply Rlt_le. }
  destruct (Rle_lt_dec (room ps (top ps)) y) as [Hsmall|Hlarge].
  - destruct (top_bounds_a_marginal T ps Hps) as (k & Hk & Htop). exists k. split; [assumption|].
    intros i. specialize (Htop i).
    destruct (small_mass_cases ps _ y k i (run_couples _ _ Hrun) Hy Hk); lra.
  - simpl in *. fold (top ps) in *. destruct (Rleb_spec (room ps (top ps)) 0); [lra|].
    inversion_clear Hrun as [|? ? Hc _ Hlater].
    destruct (IH _ _ (after_of_mass T ps _ Hps Hc) Hlater) as (k & Hk & Hbound).
    exists k. split; [now rewrite after_length in Hk|]. intros i. specialize (Hbound i).
    unfold small_mass in *. simpl. unfold small at 1. destruct (_ =? _); [destruct Rle_dec|]; lra.
Qed.

Theorem greedy_constant : forall ps, distributions ps ->
  entropy ps (output_1 ps) <= OPT ps + log2 (exp 1) / 2 + log2 (4 / 3) /\
  entropy ps (output_1 ps) <= OPT ps + 1.136386.
Proof.
  intros ps Hps. unfold log2. rewrite ln_exp. pose proof (proj1 decimal_constants).
  enough (entropy ps (output_1 ps) <= OPT ps + (1 / 2 + ln (4 / 3)) / ln 2) by lra.
  apply (within_constant 1 _ ps _ Hps (algorithm_1_runs 1 ps Hps)); [lra| |exact greedy_integral].
  intros y. rewrite Rmult_1_l. now apply (greedy_small_mass 1).
Qed.

(** * Algorithm 2 *)

(** A state is in at most one cell of Phase I. *)
Lemma apart_small_mass (first : list cell) (a : cell -> R) y k i : 0 < y ->
  NoDup (map (fun c => state c k) first) ->
  sum first (fun c => if state c k =? i then small y (a c) else 0) <= y.
Proof.
  intros Hy. induction first as [|c later IH]; simpl; [lra|]. intros [Hc Hlater%IH]%NoDup_cons_iff.
  destruct (Nat.eqb_spec (state c k) i) as [<-|]; [|lra]. rewrite sum_zero; [by_cases|].
  intros d Hd. destruct (Nat.eqb_spec (state d k) (state c k)) as [E|]; [|reflexivity].
  destruct Hc. rewrite <- E. now apply (in_map (fun c => state c k)).
Qed.

Lemma two_phase_small_mass ps y : distributions ps -> 0 < y ->
  exists k, (k < length ps)%nat /\ forall i, small_mass y (algorithm_2 ps) k i <= 2 * y.
Proof.
  intros Hps Hy. destruct (algorithm_2_split ps Hps) as (qs & Hqs & Hlen & _ & Hsplit).
  destruct (greedy_small_mass _ qs y Hqs Hy) as (k & Hk & Htwo). rewrite Hlen in Hk.
  exists k. split; [assumption|]. intros i. specialize (Htwo i).
  pose proof (apart_small_mass _ (room ps) y k i Hy (phase_one_apart ps k Hk)).
  unfold small_mass in *. rewrite Hsplit; simpl; [lra|]. intros c. destruct (_ =? _); by_cases.
Qed.

Theorem two_phase_constant : forall ps, distributions ps ->
  entropy ps (output_2 ps) <= OPT ps + log2 3 + log2 (exp 1) / 2 /\
  entropy ps (output_2 ps) <= OPT ps + 2.306311.
Proof.
  intros ps Hps. unfold log2. rewrite ln_exp. pose proof (proj2 decimal_constants).
  enough (entropy ps (output_2 ps) <= OPT ps + (1 / 2 + ln 3) / ln 2) by lra.
  apply (within_constant 2 _ ps _ Hps (algorithm_2_runs 1 ps Hps));
    auto using two_phase_small_mass, two_phase_integral; lra.
Qed.
