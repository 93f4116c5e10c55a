(** Masses refine a marginal if they can be grouped into its states. Masses that refine every
    marginal are those of a coupling. No state has a name here, so equal states are
    interchangeable without further argument. *)

From Coq Require Import List Lra Morphisms Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Trees.Lists.
Import ListNotations.
Open Scope R_scope.

Fixpoint refines (ms p : list R) : Prop :=
  match p with
  | [] => total ms = 0
  | w :: others =>
      exists group rest, Permutation ms (group ++ rest) /\ total group = w /\ refines rest others
  end.

Lemma refines_permuted ms ms' p : refines ms p -> Permutation ms ms' -> refines ms' p.
Proof.
  destruct p; simpl; [intros; by_totals|].
  intros (group & rest & Hms) P. exists group, rest. now rewrite <- P.
Qed.

Lemma refines_reordered p p' : Permutation p p' -> forall ms, refines ms p -> refines ms p'.
Proof.
  induction 1 as [|w p p' _ IH|v w p|]; simpl; auto.
  - intros ms (group & rest & P & E & Hrest). eauto 6.
  - intros ms (first & ? & P & E & second & rest & P' & E' & Hrest).
    exists second, (first ++ rest). split; [permutation|]. eauto 7.
Qed.

Global Instance refines_proper : Proper (@Permutation R ==> @Permutation R ==> iff) refines.
Proof.
  intros ms ms' P p p' Q. split; eauto using refines_permuted, refines_reordered, Permutation_sym.
Qed.

Lemma refines_total ms p : refines ms p -> total ms = total p.
Proof.
  revert ms. induction p as [|w p IH]; intros ms; [easy|].
  intros (group & rest & P & E & Hrest%IH). by_totals.
Qed.

Lemma refines_cons m ms p : refines ms p -> refines (m :: ms) (m :: p).
Proof. intros Hms. exists [m], ms. repeat split; [easy|by_totals|easy]. Qed.

Lemma refines_refl p : refines p p.
Proof. induction p; [reflexivity|now apply refines_cons]. Qed.

Lemma refines_add m ms w p : refines ms (w - m :: p) -> refines (m :: ms) (w :: p).
Proof.
  intros (group & rest & P & E & Hrest). exists (m :: group), rest.
  repeat split; [permutation|by_totals|easy].
Qed.

Lemma refines_empty_state ms p : refines ms (0 :: p) <-> refines ms p.
Proof.
  split; [|now exists [], ms]. intros (group & rest & P & E & Hrest).
  destruct p as [|w p]; simpl in *; [by_totals|].
  destruct Hrest as (next & others & P' & E' & Hothers). exists (group ++ next), others.
  repeat split; [permutation|by_totals|easy].
Qed.

Lemma which_part (m : R) ms group rest : Permutation (m :: ms) (group ++ rest) ->
  (exists others, Permutation group (m :: others)) \/ exists others, Permutation rest (m :: others).
Proof. intros [Hm|Hm]%Permutation_sym%permutes_in%in_app_or; auto using in_permutes. Qed.

(** A mass may be cut into parts. *)
Lemma refines_split parts m ms p :
  refines (m :: ms) p -> total parts = m -> refines (parts ++ ms) p.
Proof.
  intros Hms Eparts. revert ms Hms.
  induction p as [|w p IH]; intros ms; [simpl; intros; by_totals|].
  intros (group & rest & P & E & Hrest).
  destruct (which_part _ _ _ _ P) as [[others Q]|[others Q]].
  - exists (parts ++ others), rest. repeat split; [permutation|by_totals|easy].
  - rewrite Q in Hrest. exists group, (parts ++ others). repeat split; [permutation|auto..].
Qed.

Lemma refines_trans front ms ws p :
  refines (front ++ ws) p -> refines ms ws -> refines (front ++ ms) p.
Proof.
  revert front ms. induction ws as [|w ws IH]; intros front ms Hp.
  - intros E. apply refines_empty_state. exists ms, (front ++ []). now split; [permutation|].
  - intros (group & rest & P & E & Hrest). rewrite <- Permutation_middle in Hp.
    apply (refines_split group) in Hp; [|assumption]. rewrite app_assoc in Hp.
    apply (refines_permuted _ _ _ (IH _ _ Hp Hrest)). permutation.
Qed.

(** A mass that equals a state may as well fill it. *)
Lemma refines_cancel m ms p : refines (m :: ms) (m :: p) -> refines ms p.
Proof.
  intros (group & rest & P & E & Hrest).
  destruct (which_part _ _ _ _ P) as [[others Q]|[others Q]].
  - apply refines_empty_state. exists others, rest. repeat split; [permutation|by_totals|easy].
  - rewrite Q in Hrest. apply (refines_permuted _ _ _ (refines_split _ _ _ _ Hrest E)). permutation.
Qed.

Lemma mass_has_state m ms p : positive_masses (m :: ms) -> refines (m :: ms) p ->
  exists w others, Permutation p (w :: others) /\ m <= w /\ refines ms (w - m :: others).
Proof.
  revert ms. induction p as [|w p IH]; intros ms Hpos.
  - apply Forall_cons_iff in Hpos as [Hm ?%positive_nonnegative%total_nonneg].
    cbn [refines]. rewrite total_cons. lra.
  - intros (group & rest & P & E & Hrest). rewrite P, Forall_app in Hpos.
    destruct (which_part _ _ _ _ P) as [[others Q]|[others Q]].
    + exists w, p. split; [easy|]. split.
      * rewrite <- E. apply le_total; [now apply positive_nonnegative|eauto using permutes_in].
      * exists others, rest. repeat split; [permutation|by_totals|easy].
    + rewrite Q in Hrest, Hpos. destruct (IH others) as (v & p' & Hp & Hv & Hothers); [easy..|].
      exists v, (w :: p'). split; [permutation|]. split; [easy|]. rewrite perm_swap.
      exists group, others. now split; [permutation|].
Qed.

Lemma state_has_mass ms w p : refines ms (w :: p) -> w <> 0 ->
  exists m rest, Permutation ms (m :: rest) /\ refines rest (w - m :: p).
Proof.
  intros ([|m group] & rest & P & E & Hrest) Hw; [now subst|].
  exists m, (group ++ rest). split; [easy|].
  exists group, rest. repeat split; [easy|by_totals|easy].
Qed.

Lemma refines_scaled c ms p : refines ms p -> refines (map (Rmult c) ms) (map (Rmult c) p).
Proof.
  assert (Hscale : forall l, total (map (Rmult c) l) = c * total l).
  { intros l. unfold total. now rewrite sum_map, <- sum_scale. }
  revert ms. induction p as [|w p IH]; simpl; intros ms; [rewrite Hscale; nra|].
  intros (group & rest & P & <- & Hrest). exists (map (Rmult c) group), (map (Rmult c) rest).
  rewrite <- map_app. auto using Permutation_map.
Qed.

Lemma refines_downward (value : Z -> R) row ms : value 0%Z = 0 ->
  refines ms (map value (downward row)) <-> refines ms (map value row).
Proof.
  intros Hzero. unfold downward. rewrite sort_permutes. revert ms.
  induction row as [|w row IH]; intros ms; [easy|]. cbn [filter].
  destruct (Z.eqb_spec w 0) as [->|_]; cbn [negb map].
  - now rewrite Hzero, refines_empty_state.
  - simpl. now setoid_rewrite IH.
Qed.

(** Masses a and b lie in one state. *)
Definition joined (p ms : list R) (a b : R) : Prop :=
  exists rest, Permutation ms (a :: b :: rest) /\ refines (a + b :: rest) p.

Lemma joined_sym p ms a b : joined p ms a b -> joined p ms b a.
Proof. intros (rest & P & Hrest). exists rest. now rewrite perm_swap, Rplus_comm. Qed.
