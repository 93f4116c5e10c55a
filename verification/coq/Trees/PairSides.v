(** One side of a node of the pair tree, and how it accounts for its marginal. *)

From Coq Require Import Bool List Lia Lra Morphisms Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Trees.Refinement Trees.Capped.
From Mec Require Import Trees.CappedBound Trees.PairReplay.
Import ListNotations.
Open Scope R_scope.

Definition weights (s : side) : list R := map (fun l => IZR (weight l)) s.
Definition pasts (s : side) : list R := flat_map (fun l => map IZR (past l)) s.
Definition whole (l : line) : R := IZR (weight l) + total (map IZR (past l)).

Global Instance weights_proper : Proper (@Permutation line ==> @Permutation R) weights.
Proof. exact (Permutation_map _). Qed.

(** * Finding lines *)

Lemma has_iff w s : has w s = true <-> In (IZR w) (weights s).
Proof.
  unfold has, weights. rewrite existsb_exists, in_map_iff. split.
  - intros (l & Hl & <-%Z.eqb_eq). eauto.
  - intros (l & <-%eq_IZR & Hl). eauto using Z.eqb_refl.
Qed.

Lemma pick_permutes w s : forall l others,
  pick w s = Some (l, others) -> weight l = w /\ Permutation s (l :: others).
Proof.
  induction s as [|first s IH]; simpl; intros l others; [easy|].
  destruct (Z.eqb_spec (weight first) w); [now intros [= <- <-]|].
  destruct (pick w s) as [[found rest]|]; [|easy]. intros [= <- <-].
  destruct (IH _ _ eq_refl) as [E ->]. auto using perm_swap.
Qed.

Lemma pick_finds w s : has w s = true -> exists l others, pick w s = Some (l, others).
Proof.
  induction s as [|first s IH]; simpl; [easy|]. destruct (weight first =? w)%Z; [eauto|].
  intros (l & others & ->)%IH. simpl. eauto.
Qed.

Lemma in_add_size u w ws : In u (add_size w ws) <-> w = u \/ In u ws.
Proof.
  induction ws as [|v ws IH]; simpl; [easy|].
  destruct (Z.compare_spec w v) as [->| |]; simpl; tauto.
Qed.

Lemma in_sizes w ws : In w (sizes ws) <-> In w ws.
Proof. induction ws as [|v ws IH]; simpl; [easy|]. now rewrite in_add_size, IH. Qed.

Lemma sizes_sorted ws : StronglySorted Z.ge (sizes ws).
Proof.
  induction ws as [|w ws Hsorted]; simpl; [constructor|].
  induction Hsorted as [|v smaller Hsmaller IH Hv]; simpl; [repeat constructor|].
  destruct (Z.compare_spec w v); repeat constructor; try assumption; [|lia|];
    rewrite Forall_forall in *; [intros u [<-|?%Hv]%in_add_size|intros u ?%Hv]; lia.
Qed.

Lemma partner_is_larger mass s w : In w (partners mass s) -> (mass <= w)%Z.
Proof.
  unfold partners. destruct has; [simpl; lia|]. rewrite <- in_rev, in_sizes, filter_In. lia.
Qed.

Lemma partner_exists mass tail s : positive_masses (IZR mass :: tail) ->
  refines (IZR mass :: tail) (weights s) -> exists w l others,
  In w (partners mass s) /\ pick w s = Some (l, others) /\
  refines tail (IZR (weight l) - IZR mass :: weights others).
Proof.
  intros Hpos Hs. unfold partners. destruct (has mass s) eqn:Hhas.
  - destruct (pick_finds _ _ Hhas) as (l & others & Hpick). exists mass, l, others.
    split; [now left|]. split; [assumption|]. apply pick_permutes in Hpick as [<- P].
    rewrite P in Hs. rewrite Rminus_diag_eq, refines_empty_state by easy.
    now apply refines_cancel in Hs.
  - destruct (mass_has_state _ _ _ Hpos Hs) as (v & rest & P & Hv & Htail).
    pose proof (permutes_in _ _ _ P) as Hin. pose proof Hin as (found & <- & Hfound)%in_map_iff.
    apply has_iff in Hin. destruct (pick_finds _ _ Hin) as (l & others & Hpick).
    exists (weight found), l, others. split; [|split; [assumption|]].
    + rewrite <- in_rev, in_sizes, filter_In. split; [now apply in_map|].
      apply le_IZR in Hv. assert (weight found <> mass) by congruence. lia.
    + apply pick_permutes in Hpick as [E Q]. rewrite Q, <- E in P.
      apply Permutation_cons_inv in P. fold (weights others) in P. now rewrite E, P.
Qed.

Lemma put_back_cases l others : (0 <= weight l)%Z ->
  weight l = 0%Z /\ put_back l others = others \/
  (0 < weight l)%Z /\ Permutation (put_back l others) (l :: others).
Proof.
  intros Hl. unfold put_back. destruct (Z.ltb_spec 0 (weight l)); [|left; split; [lia|easy]].
  auto using put_permutes.
Qed.

Lemma refines_put_back l others tail : (0 <= weight l)%Z ->
  refines tail (weights (put_back l others)) <-> refines tail (weights (l :: others)).
Proof.
  intros [[E ->]|[_ ->]]%(put_back_cases l others); [|easy].
  cbn [weights map]. now rewrite E, refines_empty_state.
Qed.

Lemma Forall_put_back (P : line -> Prop) l others :
  ((0 < weight l)%Z -> P l) -> Forall P others -> Forall P (put_back l others).
Proof.
  intros Hl Hothers. unfold put_back. destruct (Z.ltb_spec 0 (weight l)); [|assumption].
  rewrite put_permutes. auto.
Qed.

(** * Accounts *)

(** Each placed mass is in the past of a line, or in a state of p that is exhausted. *)
Definition accounts (p : list R) (masses : list Z) (s : side) : Prop :=
  exists spent, Permutation (map IZR masses) (spent ++ pasts s) /\ refines (spent ++ map whole s) p.

Global Instance accounts_proper p masses : Proper (@Permutation line ==> iff) (accounts p masses).
Proof. intros s s' P. unfold accounts, pasts. now setoid_rewrite P. Qed.

Lemma accounts_fresh row : accounts (map IZR (downward row)) [] (fresh row).
Proof.
  exists []. unfold fresh. split; [now induction (downward row)|].
  rewrite map_map, (map_ext _ IZR (fun w => Rplus_0_r _)). apply refines_refl.
Qed.

Lemma accounts_shrunk p masses mass own l others :
  accounts p masses (l :: others) -> accounts p (mass :: masses) (shrunk mass own l :: others).
Proof.
  intros (spent & P & Hp). exists spent. split; [simpl in *; permutation|].
  cbn [map]. replace (whole (shrunk mass own l)) with (whole l); [assumption|].
  unfold whole. simpl. rewrite minus_IZR. lra.
Qed.

Lemma accounts_exhausted p masses l others :
  weight l = 0%Z -> accounts p masses (l :: others) -> accounts p masses others.
Proof.
  intros E (spent & P & Hp). exists (map IZR (past l) ++ spent). split; [simpl in *; permutation|].
  cbn [map] in Hp. rewrite <- Permutation_middle in Hp. rewrite <- app_assoc.
  apply (refines_split _ _ _ _ Hp). unfold whole. rewrite E. lra.
Qed.

Lemma accounts_put_back p masses l others : (0 <= weight l)%Z ->
  accounts p masses (l :: others) -> accounts p masses (put_back l others).
Proof. intros [[E ->]|[_ ->]]%(put_back_cases l others); [now apply accounts_exhausted|easy]. Qed.

Lemma refines_wholes s : forall tail,
  refines tail (weights s) -> refines (pasts s ++ tail) (map whole s).
Proof.
  induction s as [|l s IH]; intros tail; [easy|]. intros (group & rest & P & E & Hrest%IH).
  exists (map IZR (past l) ++ group), (pasts s ++ rest). unfold whole at 1.
  repeat split; [simpl; permutation|by_totals|assumption].
Qed.

Lemma accounts_complete p masses s tail :
  accounts p masses s -> refines tail (weights s) -> refines (map IZR masses ++ tail) p.
Proof.
  intros (spent & -> & Hp) Htail%refines_wholes. rewrite <- app_assoc.
  now apply (refines_trans _ _ _ _ Hp).
Qed.

(** * The masses of a tail that a line can hold *)

Definition lies_in (s : side) (tail : list R) (l : line) (b : R) : Prop :=
  exists others rest, Permutation s (l :: others) /\ Permutation tail (b :: rest) /\
    refines rest (IZR (weight l) - b :: weights others).

Lemma lies_in_le_weight s tail l b : nonnegative tail -> lies_in s tail l b -> b <= IZR (weight l).
Proof.
  intros Htail (others & rest & _ & P & group & ? & Q & E & _). rewrite P, Q in Htail.
  apply Forall_inv_tail, Forall_app in Htail as [?%total_nonneg _]. lra.
Qed.

Lemma joined_with_past p masses s tail l b c : accounts p masses s -> lies_in s tail l b ->
  In c (past l) -> In (IZR c) (map IZR masses) /\ joined p (map IZR masses ++ tail) b (IZR c).
Proof.
  intros Hs (others & rest & Hl & P & group & outside & Q & E & Houtside%refines_wholes).
  intros [earlier Hc]%(in_map IZR)%in_permutes. rewrite Hl in Hs. destruct Hs as (spent & S & Hp).
  cbn [pasts flat_map] in S. fold (pasts others) in S. split.
  - rewrite S, Hc. auto with datatypes.
  - exists (spent ++ earlier ++ group ++ pasts others ++ outside). split; [permutation|].
    rewrite Permutation_middle. apply (refines_trans _ _ _ _ Hp).
    exists (b + IZR c :: earlier ++ group), (pasts others ++ outside). unfold whole at 1.
    repeat split; [permutation|by_totals|assumption].
Qed.

(** The tail falls into one group for each line, and each group keeps to its line's cap. *)
Inductive grouped (cap : line -> Z) : side -> list R -> Prop :=
  | no_lines tail : grouped cap [] tail
  | first_line l s tail group rest :
      Permutation tail (group ++ rest) -> total group = IZR (weight l) ->
      Forall (fun b => b <= IZR (cap l)) group -> grouped cap s rest -> grouped cap (l :: s) tail.

Lemma refines_grouped cap s : forall tail, refines tail (weights s) ->
  (forall l b, lies_in s tail l b -> b <= IZR (cap l)) -> grouped cap s tail.
Proof.
  induction s as [|l s IH]; intros tail; [constructor|].
  intros (group & rest & P & E & Hrest) Hcap. apply first_line with group rest; try assumption.
  - apply Forall_forall. intros b [others Q]%in_permutes. apply Hcap.
    exists s, (others ++ rest). split; [easy|]. split; [permutation|].
    exists others, rest. repeat split; [easy|by_totals|assumption].
  - apply IH; [assumption|]. intros l' b (others & rest' & Hs & Q & Hothers). apply Hcap.
    exists (l :: others), (group ++ rest'). split; [rewrite Hs; apply perm_swap|].
    split; [permutation|]. cbn [weights map]. rewrite perm_swap. now exists group, rest'.
Qed.

Lemma grouped_has_room cap s tail n l : grouped cap s tail -> (Zlength_of tail <= n)%Z ->
  In l s -> (0 < weight l)%Z -> (0 < cap l /\ weight l <= n * cap l)%Z.
Proof.
  unfold Zlength_of. induction 1 as [|first s tail group rest P E Hcap _ IH]; [easy|].
  rewrite P, app_length. intros Hn [->|Hl] Hweight; [|apply IH; auto; lia].
  apply total_le_length in Hcap. rewrite E, INR_IZR_INZ, <- mult_IZR in Hcap.
  apply le_IZR in Hcap. assert (0 < cap l)%Z by nia. nia.
Qed.

Lemma grouped_bears cap s tail : grouped cap s tail -> nonnegative tail ->
  Forall (fun l => 0 < cap l)%Z s ->
  bears tail (flat_map (fun l => state_loads (weight l) (weight l) (cap l)) s).
Proof.
  induction 1 as [|l s tail group rest P E Hcap _ IH]; intros Htail Hs.
  - split; [constructor|]. intros z. now apply held_nonneg.
  - rewrite P in Htail. apply Forall_app in Htail as [Hgroup Hrest].
    apply Forall_cons_iff in Hs as [Hl Hs]. destruct (IH Hrest Hs) as [Hsigns Hheld].
    destruct (bears_state_loads group (weight l) (weight l) (cap l))
      as [Hsign Hfirst]; auto; [lra|].
    split; [now apply Forall_app|]. intros z. unfold loaded, held. cbn [flat_map].
    rewrite (sum_permutation _ _ _ P), !sum_app. apply Rplus_le_compat; [apply Hfirst|apply Hheld].
Qed.
