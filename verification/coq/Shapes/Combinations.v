(** Combinations of the five quantities. None depends on the order of the states or of the
    marginals, so the marginals may be arranged as the cases assume. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Sorting.
From Mec Require Import Trees.Lists Trees.Refinement Trees.Least Shapes.Ties.
Import ListNotations.
Open Scope R_scope.

Record weights := Weights {
  of_greedy : Z;
  of_two_phase : Z;
  of_meet : Z;
  of_max_marginal : Z;
  of_optimum : Z
}.

Definition combination (w : weights) (ps : marginals) : R :=
  IZR (of_greedy w) * entropy ps (output_1 ps) +
  IZR (of_two_phase w) * entropy ps (output_2 ps) +
  IZR (of_meet w) * meet ps +
  IZR (of_max_marginal w) * max_marginal ps +
  IZR (of_optimum w) * OPT ps.

Notation descending := (StronglySorted Rge).

Lemma descending_unique p : descending p -> forall q, descending q -> Permutation p q -> p = q.
Proof.
  induction 1 as [|a p _ IH Ha]; intros q Hq P; [now apply Permutation_nil in P|].
  destruct Hq as [|b q Hq Hb]; [now apply Permutation_sym, Permutation_nil in P|].
  assert (Hab : Forall (Rge a) (b :: q)) by (rewrite <- P; constructor; [lra|assumption]).
  assert (Hba : Forall (Rge b) (a :: p)) by (rewrite P; constructor; [lra|assumption]).
  apply Forall_inv in Hab, Hba. replace b with a in * by lra.
  f_equal. eauto using Permutation_cons_inv.
Qed.

Lemma sorted_already p : descending p -> sorted p = p.
Proof. intros Hp. symmetry. auto using descending_unique, sorted_descends, sorted_permutes. Qed.

Lemma maximum_permutation l l' : Permutation l l' -> maximum l = maximum l'.
Proof.
  enough (Hle : forall l l', Permutation l l' -> maximum l <= maximum l')
    by auto using Rle_antisym, Permutation_sym.
  clear. intros [|a l] l' P; [apply Permutation_nil in P as ->; lra|].
  apply maximum_ge. rewrite <- P. now apply maximum_in.
Qed.

Lemma OPT_by_refinements ps qs : distributions ps -> distributions qs ->
  (forall ms, Forall (refines ms) qs -> Forall (refines ms) ps) -> OPT ps <= OPT qs.
Proof.
  intros Hps (ms & Hpos & _ & Hms & <-)%optimal_refinement Hrefines.
  auto using OPT_le_refinement, positive_nonnegative.
Qed.

Section Symmetry.
  Variables ps qs : marginals.
  Hypotheses (Hps : distributions ps) (rearranged : Permutation (map sorted ps) qs).

  Lemma each_rearranged {A} (f g : list R -> A) :
    (forall p, f p = g (sorted p)) -> Permutation (map f ps) (map g qs).
  Proof. intros E. now rewrite <- rearranged, map_map, (map_ext _ _ E). Qed.

  Lemma each_sorted {A} (f : list R -> A) :
    Permutation (map (fun p => f (sorted p)) ps) (map (fun p => f (sorted p)) qs).
  Proof. apply each_rearranged. intros p. now rewrite (sorted_already _ (sorted_descends p)). Qed.

  Lemma sorted_alike : Forall2 alike ps (map sorted ps).
  Proof.
    rewrite <- (map_id ps) at 1. apply Forall2_maps. intros p _ F _.
    apply sum_permutation, sorted_permutes.
  Qed.

  Lemma rearranged_distributions : distributions qs.
  Proof.
    destruct (alike_of_mass 1 _ _ sorted_alike Hps) as [Hsome Hsorted]. split.
    - intros ->. now apply Permutation_sym, Permutation_nil in rearranged.
    - intros q. rewrite <- rearranged. apply Hsorted.
  Qed.

  Lemma same_ranks : ranks ps = ranks qs.
  Proof.
    unfold ranks. f_equal. apply Permutation_list_max, each_rearranged.
    intros p. now rewrite sorted_length.
  Qed.

  Lemma same_p_min j : p_min ps j = p_min qs j.
  Proof. apply minimum_permutation, (each_sorted (fun p => nth j p 0)). Qed.

  Lemma same_greedy : entropy ps (output_1 ps) = entropy qs (output_1 qs).
  Proof.
    rewrite (greedy_entropy 1 ps Hps), (greedy_entropy 1 qs rearranged_distributions).
    rewrite (greedy_bits_alike 1 _ _ Hps sorted_alike). now apply greedy_bits_permutation.
  Qed.

  Lemma same_two_phase : entropy ps (output_2 ps) = entropy qs (output_2 qs).
  Proof.
    rewrite (proj2 (two_phase_entropy ps Hps)).
    rewrite (proj2 (two_phase_entropy qs rearranged_distributions)), same_ranks. f_equal.
    - apply sum_ext. intros j _. now rewrite same_p_min.
    - apply greedy_bits_permutation, each_rearranged. intros p. unfold rest.
      rewrite same_ranks, (sorted_already _ (sorted_descends p)).
      apply map_ext. intros j. now rewrite same_p_min.
  Qed.

  Lemma same_meet : meet ps = meet qs.
  Proof.
    unfold meet. rewrite same_ranks. apply sum_ext. intros j _.
    do 2 f_equal; apply minimum_permutation, (each_sorted (fun p => total (firstn _ p))).
  Qed.

  Lemma same_max_marginal : max_marginal ps = max_marginal qs.
  Proof.
    apply maximum_permutation, each_rearranged. intros p. apply sum_permutation, sorted_permutes.
  Qed.

  Lemma same_optimum : OPT ps = OPT qs.
  Proof.
    pose proof rearranged_distributions as Hqs.
    apply Rle_antisym; apply OPT_by_refinements; try assumption; intros ms;
      rewrite <- rearranged, Forall_map; apply Forall_impl; intros p;
      now rewrite <- sorted_permutes.
  Qed.

  Lemma same_combination w : combination w ps = combination w qs.
  Proof.
    unfold combination.
    now rewrite same_greedy, same_two_phase, same_meet, same_max_marginal, same_optimum.
  Qed.
End Symmetry.

(** * Marginals of one length may be ordered by their first state *)

Definition in_order : marginals -> Prop :=
  ForallOrdPairs (fun p q => length p = length q -> hd 0 q <= hd 0 p).

Lemma first_of_its_length (ps : marginals) n : In n (map (@length R) ps) -> exists p,
  In p ps /\ length p = n /\ forall q, In q ps -> length q = n -> hd 0 q <= hd 0 p.
Proof.
  intros (some & Hlength & Hsome)%in_map_iff. set (rivals := filter (fun p => length p =? n) ps).
  assert (Hrivals : forall q, In q rivals <-> In q ps /\ length q = n).
  { intros q. unfold rivals. now rewrite filter_In, Nat.eqb_eq. }
  assert (In (maximum (map (hd 0) rivals)) (map (hd 0) rivals)) as (p & E & Hp)%in_map_iff.
  { apply maximum_in. intros E%map_eq_nil. rewrite E in Hrivals. now apply (Hrivals some). }
  exists p. repeat split; [now apply Hrivals..|]. intros q Hq Eq.
  rewrite E. now apply maximum_ge, in_map, Hrivals.
Qed.

Lemma order_exists shape : forall ps, Permutation (map (@length R) ps) shape ->
  exists qs, Permutation ps qs /\ map (@length R) qs = shape /\ in_order qs.
Proof.
  induction shape as [|n shape IH]; intros ps P.
  - apply Permutation_sym, Permutation_nil, map_eq_nil in P as ->. exists []. repeat constructor.
  - destruct (first_of_its_length ps n (permutes_in _ _ _ P))
      as (p & [others Q]%in_permutes & <- & Hfirst).
    rewrite Q in P. apply Permutation_cons_inv, IH in P as (qs & P & <- & Hqs).
    rewrite P in Q. exists (p :: qs). repeat split; [assumption|]. constructor; [|assumption].
    apply Forall_forall. intros q Hq E. apply Hfirst; [rewrite Q; now right|easy].
Qed.

Theorem arrangement_exists w ps : distributions ps -> exists qs,
  distributions qs /\ map (@length R) qs = map (@length R) ps /\
  Forall descending qs /\ in_order qs /\ combination w ps = combination w qs.
Proof.
  intros Hps. destruct (order_exists (map (@length R) ps) (map sorted ps)) as (qs & P & E & Hqs).
  { now rewrite map_map, (map_ext _ _ sorted_length). }
  exists qs. split; [now apply (rearranged_distributions ps)|].
  repeat split; auto using same_combination.
  rewrite <- P. apply Forall_map, Forall_forall. intros p _. apply sorted_descends.
Qed.
