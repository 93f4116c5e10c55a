(** The subadditive bound, for functions that are linear between the whole numbers. Both of its
    conditions need to hold at the whole numbers only. *)

From Coq Require Import List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Trees.Bits Trees.Refinement.
Import ListNotations.
Open Scope R_scope.

Definition interpolated (g : nat -> R) (u : R) : R :=
  let j := Z.to_nat (Int_part u) in g j + (u - INR j) * (g (S j) - g j).

Lemma whole_part u : 0 <= u -> let j := Z.to_nat (Int_part u) in INR j <= u < INR j + 1.
Proof.
  intros Hu. destruct (base_Int_part u). assert (-1 < Int_part u)%Z by (apply lt_IZR; lra).
  simpl. rewrite INR_IZR_INZ, Z2Nat.id by lia. lra.
Qed.

Lemma interpolated_on_step g j u : INR j <= u <= INR j + 1 ->
  interpolated g u = g j + (u - INR j) * (g (S j) - g j).
Proof.
  intros Hu. pose proof (pos_INR j). pose proof (whole_part u ltac:(lra)) as Hi.
  unfold interpolated. set (i := Z.to_nat _) in *. simpl in Hi.
  assert (i < S (S j) /\ j < S i)%nat by (split; apply INR_lt; rewrite !S_INR; lra).
  assert (i = j \/ i = S j) as [E|E] by lia; rewrite E in *; [reflexivity|].
  rewrite S_INR in *. replace u with (INR j + 1) by lra. ring.
Qed.

Lemma step_exists u : 0 < u -> exists j, INR j < u <= INR j + 1.
Proof.
  intros Hu. pose proof (whole_part u (Rlt_le _ _ Hu)) as [[Hlow|E] Hhigh].
  - eexists. split; [exact Hlow|lra].
  - destruct Z.to_nat as [|j]; [simpl in E; lra|]. exists j. rewrite S_INR in E. lra.
Qed.

(** * Subadditivity *)

Definition subadditive_grid (steps : nat) (g : nat -> R) : Prop :=
  g 0%nat = 0 /\ forall i j, (i + j <= steps)%nat -> g (i + j)%nat <= g i + g j.

(** The slack F a + F b - F (a + b) is linear on each half of a square of the grid. *)
Lemma interpolated_subadditive steps g a b : subadditive_grid steps g ->
  0 < a -> 0 < b -> a + b <= INR steps ->
  interpolated g (a + b) <= interpolated g a + interpolated g b.
Proof.
  intros [_ Hg] [i Hi]%step_exists [j Hj]%step_exists Hab.
  rewrite (interpolated_on_step g i a), (interpolated_on_step g j b) by lra.
  assert (i + j < steps)%nat by (apply INR_lt; rewrite plus_INR; lra).
  pose proof (Hg (S i) j ltac:(lia)) as Hright. pose proof (Hg i (S j) ltac:(lia)) as Hup.
  rewrite Nat.add_succ_r in Hup. simpl in Hright.
  destruct (Rle_dec (a + b) (INR i + INR j + 1)).
  - rewrite (interpolated_on_step g (i + j)); rewrite plus_INR; [|lra].
    pose proof (Hg i j ltac:(lia)) as Hcorner.
    apply (Rmult_le_compat_l (a - INR i)) in Hright; [|lra].
    apply (Rmult_le_compat_l (b - INR j)) in Hup; [|lra].
    apply (Rmult_le_compat_l (INR i + INR j + 1 - a - b)) in Hcorner; lra.
  - rewrite (interpolated_on_step g (S (i + j))); rewrite S_INR, plus_INR; [|lra].
    assert (S (i + j) < steps)%nat by (apply INR_lt; rewrite S_INR, plus_INR; lra).
    pose proof (Hg (S i) (S j) ltac:(lia)) as Hcorner. rewrite Nat.add_succ_r in Hcorner.
    simpl in Hcorner. apply (Rmult_le_compat_l (INR j + 1 - b)) in Hright; [|lra].
    apply (Rmult_le_compat_l (INR i + 1 - a)) in Hup; [|lra].
    apply (Rmult_le_compat_l (a + b - INR i - INR j - 1)) in Hcorner; lra.
Qed.

Lemma interpolated_total steps g ms : subadditive_grid steps g -> positive_masses ms ->
  total ms <= INR steps -> interpolated g (total ms) <= sum ms (interpolated g).
Proof.
  intros Hg. assert (Hzero : interpolated g 0 = 0).
  { rewrite (interpolated_on_step g 0), (proj1 Hg); simpl; lra. }
  induction 1 as [|m ms Hm Hms IH]; [simpl; lra|]. rewrite total_cons, sum_cons. intros Htotal.
  specialize (IH ltac:(lra)). destruct (total_nonneg ms) as [Hrest|E].
  - now apply positive_nonnegative.
  - pose proof (interpolated_subadditive steps g _ _ Hg Hm Hrest Htotal). lra.
  - rewrite <- E, Rplus_0_r in *. lra.
Qed.

Lemma interpolated_on_states steps g p : subadditive_grid steps g -> Forall (Rge (INR steps)) p ->
  forall ms, positive_masses ms -> refines ms p ->
  sum p (interpolated g) <= sum ms (interpolated g).
Proof.
  intros Hg. induction 1 as [|w p Hw _ IH]; intros ms Hms.
  - destruct Hms as [|m ms Hm ?%positive_nonnegative%total_nonneg]; [simpl; lra|].
    cbn [refines]. rewrite total_cons. lra.
  - intros (group & rest & P & <- & Hrest). rewrite P in Hms. apply Forall_app in Hms as [Hgroup ?].
    rewrite (sum_permutation _ _ _ P), sum_app, sum_cons.
    apply Rplus_le_compat; [apply (interpolated_total steps); auto; lra|auto].
Qed.

(** * The bound *)

Lemma masses_within_states cap ms p :
  positive_masses ms -> refines ms p -> Forall (Rge cap) p -> Forall (Rge cap) ms.
Proof.
  intros Hms Hp Hcap. apply Forall_forall. intros m [rest P]%in_permutes. rewrite P in Hms, Hp.
  destruct (mass_has_state m rest p Hms Hp) as (w & others & Q & Hw & _).
  rewrite Q in Hcap. apply Forall_inv in Hcap. lra.
Qed.

Section Bound.
  Context {A : Type} (sides : list A) (g : A -> nat -> R) (p : A -> list R).
  Variables (T : R) (steps last : nat).
  Hypothesis T_pos : 0 < T.
  Hypothesis below_at_points :
    forall j, (j <= last)%nat -> sum sides (fun k => g k j) <= cost T (INR j).

  (** The cost is concave, so it lies above its chords. *)
  Lemma below_between_points m : 0 < m <= INR last ->
    sum sides (fun k => interpolated (g k) m) <= cost T m.
  Proof.
    intros [Hm Hlast]. destruct (step_exists m Hm) as [j Hj].
    assert (j < last)%nat by (apply INR_lt; lra).
    rewrite (sum_ext _ _ _ (fun k _ => interpolated_on_step (g k) j m ltac:(lra))).
    rewrite sum_plus, sum_scale, sum_minus.
    assert (Hpoint : forall i, (i <= last)%nat ->
      sum sides (fun k => g k i) <= cost T m + slope T m * (INR i - m)).
    { intros i Hi%below_at_points. eapply Rle_trans; eauto using cost_le_tangent, pos_INR. }
    pose proof (Hpoint j ltac:(lia)) as Hleft. pose proof (Hpoint (S j) ltac:(lia)) as Hright.
    rewrite S_INR in Hright. apply (Rmult_le_compat_l (m - INR j)) in Hright; [|lra].
    apply (Rmult_le_compat_l (INR j + 1 - m)) in Hleft; lra.
  Qed.

  Theorem interpolated_bound ms : positive_masses ms -> Forall (Rge (INR last)) ms ->
    (forall k, In k sides ->
       subadditive_grid steps (g k) /\ Forall (Rge (INR steps)) (p k) /\ refines ms (p k)) ->
    sum sides (fun k => sum (p k) (interpolated (g k))) <= bits T ms.
  Proof.
    intros Hms Hlast Hsides.
    apply Rle_trans with (sum sides (fun k => sum ms (interpolated (g k)))).
    - apply sum_le. intros k (? & ? & ?)%Hsides. now apply (interpolated_on_states steps).
    - rewrite sum_swap. apply sum_le. rewrite Forall_forall in Hms, Hlast. intros m Hm.
      apply below_between_points. auto using Rge_le.
  Qed.
End Bound.
