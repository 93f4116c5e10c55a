(** A node whose packings are all filled by one solution. An optimum in it could move a little away
    from that solution and remain a coupling, so by concavity the solution is no better. *)

From Coq Require Import Bool List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Trees.Bits Trees.Refinement.
From Mec Require Import Trees.OptimalAtoms.
From Mec Require Import Masses.Gauges Masses.MassReplay Masses.MassBoxes Masses.StateBound.
From Mec Require Import Masses.ActualPackings.
Import ListNotations.
Open Scope R_scope.

(** Each pair is a mass, and what the solution has in its place. *)
Definition away (t : R) (pairs : list (R * R)) : list R :=
  map (fun e => fst e + t * (fst e - snd e)) pairs.

Lemma no_gain_away pairs : (forall e, In e pairs -> 0 < fst e /\ 0 <= snd e) ->
  (forall t, nonnegative (away t pairs) -> bits U (map fst pairs) <= bits U (away t pairs)) ->
  bits U (map snd pairs) <= bits U (map fst pairs).
Proof.
  intros Hpairs Hleast. set (gradient := sum pairs (fun e => slope U (fst e) * (fst e - snd e))).
  assert (Htangent : forall t, nonnegative (away t pairs) ->
    bits U (away t pairs) <= bits U (map fst pairs) + t * gradient).
  { intros t. unfold bits, away, gradient. rewrite Forall_map, Forall_forall. intros Hsigns.
    rewrite !sum_map, <- sum_scale, <- sum_plus. apply sum_le. intros e He.
    pose proof (cost_le_tangent U U_pos _ _ (Hsigns e He) (proj1 (Hpairs e He))). lra. }
  destruct (small_step pairs fst (fun e => fst e - snd e)) as (t & Ht & Hsmall); [apply Hpairs|].
  assert (Hstep : nonnegative (away t pairs)).
  { apply Forall_map, Forall_forall. intros e He%Hsmall. revert He. split_Rabs; nra. }
  assert (0 <= gradient) by (specialize (Hleast t Hstep); specialize (Htangent t Hstep); nra).
  replace (map snd pairs) with (away (-1) pairs) by (apply map_ext; intros; lra).
  eapply Rle_trans; [apply Htangent|lra].
  apply Forall_map, Forall_forall. intros e He%Hpairs. lra.
Qed.

Lemma refines_with_groups {A} (group : A -> list R) (state : A -> R) l : forall tail,
  refines tail (map (fun a => state a - total (group a)) l) ->
  refines (flat_map group l ++ tail) (map state l).
Proof.
  induction l as [|a l IH]; intros tail; [easy|]. intros (own & rest & P & E & Hrest%IH).
  exists (group a ++ own), (flat_map group l ++ rest). cbn [flat_map].
  repeat split; [clear - P; permutation|by_totals|assumption].
Qed.

(** [rate] turns a weight into units. *)
Section Solution.
  Variables (ms : list R) (rate : R) (solution : list Z).
  Let value (w : Z) : R := rate * IZR w.
  Let count := length solution.
  Let y (j : nat) : R := value (nth j solution 0%Z).

  Definition paired : list (R * R) :=
    map (fun j => (size_of ms j, y j)) (seq 0 count) ++ map (fun m => (m, 0)) (skipn count ms).

  Lemma away_refines row found t : has_actual ms value row found ->
    fills_all solution row found = true ->
    refines (away t paired) (map (fun s => value (weight s)) row).
  Proof.
    intros (p & Hin & Hp) [Ecount%Nat.eqb_eq Hfull]%andb_prop. rewrite Ecount in Hp.
    destruct Hp as [Hstates Hmembers _ Hrest]. fold count in Hmembers, Hrest.
    rewrite forallb_forall in Hfull. specialize (Hfull p Hin). rewrite forallb_forall in Hfull.
    rewrite <- (capacities value row p Hstates).
    set (group (b : bin) := map (fun j => size_of ms j + t * (size_of ms j - y j)) (snd b)).
    apply (refines_permuted (flat_map group p ++ map (Rmult (1 + t)) (skipn count ms))).
    - apply refines_with_groups. apply (refines_scaled (1 + t)) in Hrest. rewrite map_map in Hrest.
      erewrite map_ext_in with (l := p); [exact Hrest|]. intros b Hb%Hfull%Z.eqb_eq.
      unfold left_in, capacity_of, group, total, y, value. rewrite <- Hb, IZR_Zsum, sum_map.
      rewrite sum_plus, sum_scale, sum_minus, sum_scale. lra.
    - apply permutation_by_sums. intros f. unfold away, paired.
      rewrite sum_map, !sum_app, !sum_map, sum_flat_map, <- Hmembers.
      f_equal; apply sum_ext; intros a _; [apply sum_map|]. cbn [fst snd]. f_equal. lra.
  Qed.

  Lemma bits_of_masses : bits U (map fst paired) = bits U ms.
  Proof.
    unfold bits, paired.
    now rewrite (sum_by_sizes ms count _ (cost_0 U)), sum_map, sum_app, !sum_map.
  Qed.

  Lemma bits_of_solution : bits U (map snd paired) = bits U (map value solution).
  Proof.
    unfold bits, paired. rewrite !sum_map, sum_app, !sum_map, <- (sum_nth solution 0%Z).
    rewrite (sum_zero (skipn _ _)) by (intros; apply cost_0). apply Rplus_0_r.
  Qed.

  Theorem solution_is_no_better : descending_masses ms -> 0 <= rate ->
    Forall (Z.le 0) solution -> 0 < size_of ms (pred count) ->
    (forall t, nonnegative (away t paired) -> bits U ms <= bits U (away t paired)) ->
    bits U (map value solution) <= bits U ms.
  Proof.
    intros Hms Hrate Hsolution Hlast.
    rewrite <- bits_of_masses, <- bits_of_solution. apply no_gain_away.
    intros e [(j & <- & Hj%in_seq)%in_map_iff|(m & <- & Hm)%in_map_iff]%in_app_or.
    - split; cbn [fst snd]; [pose proof (sizes_fall ms Hms j (pred count) ltac:(lia)); lra|].
      apply Rmult_le_pos, IZR_le; [assumption|]. now apply Forall_nth.
    - split; [|apply Rle_refl]. revert m Hm. now apply Forall_forall, rest_positive.
  Qed.
End Solution.
