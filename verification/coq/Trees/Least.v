(** The optimum as a list of masses: the cheapest that refines every marginal. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Trees.Weights Trees.Lists Trees.Bits Trees.Refinement.
From Mec Require Proofs.Optimum.
Import ListNotations.
Open Scope R_scope.

(** * Masses refine the marginals just if they can be given cells *)

Definition fills (ps : marginals) (l : atoms) : Prop :=
  forall k i, (k < length ps)%nat -> atoms_marginal l k i = mass ps k i.

Definition labels {A} (label : A -> nat) (size : A -> R) (l : list A) (p : list R) : Prop :=
  forall i, sum l (fun a => if label a =? i then size a else 0) = nth i p 0.

Lemma filter_permutes {A} (keep : A -> bool) l :
  Permutation l (filter keep l ++ filter (fun a => negb (keep a)) l).
Proof.
  induction l as [|a l IH]; simpl; [easy|].
  destruct (keep a); simpl; auto using Permutation_cons_app.
Qed.

Lemma labels_refine {A} (label : A -> nat) size l p :
  labels label size l p -> refines (map size l) p.
Proof.
  intros Hl. set (top := S (list_max (map label l))).
  assert (Htop : Forall (fun a => label a < top)%nat l).
  { apply (Forall_map label (fun n => n < top)%nat).
    eapply Forall_impl; [|apply list_max_le, le_n]. unfold top. simpl. lia. }
  clearbody top. revert label l Hl Htop. induction p as [|w p IH]; intros label l Hl Htop.
  - simpl. unfold total. rewrite sum_map, <- (sum_zero (seq 0 top) (fun i => nth i [] 0))
      by now intros [|].
    rewrite <- (sum_ext _ _ _ (fun i _ => Hl i)), sum_by_label; [easy|now apply Forall_forall].
  - set (first a := label a =? 0).
    exists (map size (filter first l)), (map size (filter (fun a => negb (first a)) l)).
    repeat split.
    + rewrite <- map_app. apply Permutation_map, filter_permutes.
    + unfold total. rewrite sum_map, sum_filter. apply (Hl 0%nat).
    + apply (IH (fun a => pred (label a))).
      * intros i. rewrite sum_filter, <- (Hl (S i) : _ = nth i p 0). apply sum_ext.
        intros a _. unfold first. now destruct (label a).
      * rewrite Forall_forall in *. intros a [Ha%Htop _]%filter_In. lia.
Qed.

Lemma refines_labels {A} (size : A -> R) p : forall l, refines (map size l) p ->
  exists labelled, map snd labelled = l /\ labels fst (fun e => size (snd e)) labelled p.
Proof.
  induction p as [|w p IH]; intros l.
  - intros E. exists (map (pair 0%nat) l). split; [now rewrite map_map, map_id|].
    simpl in E. unfold total in E. rewrite sum_map in E.
    intros [|i]; rewrite sum_map; simpl; [assumption|now apply sum_zero].
  - intros (? & ? & (? & (group & rest & -> & <- & <-)%eq_sym%map_eq_app & P)
      %Permutation_sym%Permutation_map_inv & <- & (later & <- & Hlater)%IH).
    set (all := map (pair 0%nat) group ++ map (fun e => (S (fst e), snd e)) later).
    destruct (Permutation_map_inv snd all (l1 := l)) as (labelled & E & Q).
    { unfold all. now rewrite map_app, !map_map, map_id. }
    exists labelled. split; [easy|]. intros i. rewrite <- (sum_permutation _ _ _ Q).
    unfold all, total. rewrite sum_app, !sum_map. destruct i; simpl.
    + rewrite (sum_zero later) by easy. apply Rplus_0_r.
    + now rewrite (sum_zero group), Rplus_0_l, <- Hlater.
Qed.

Lemma fills_refines ps l : fills ps l -> Forall (refines (map snd l)) ps.
Proof.
  intros Hl. apply Forall_nth. intros k d Hk. rewrite (nth_indep _ d []) by assumption.
  apply (labels_refine (fun e => state (fst e) k)). intros i. now apply Hl.
Qed.

Lemma refines_fills ps ms : Forall (refines ms) ps -> exists l, map snd l = ms /\ fills ps l.
Proof.
  induction 1 as [|p ps Hp _ (l & <- & Hl)].
  - exists (map (pair []) ms). now rewrite map_map, map_id.
  - apply refines_labels in Hp as (labelled & <- & Hp).
    exists (map (fun e => (fst e :: fst (snd e), snd (snd e))) labelled).
    split; [now rewrite !map_map|]. intros [|k] i Hk; unfold atoms_marginal; rewrite sum_map.
    + apply Hp.
    + rewrite <- (Hl k i ltac:(simpl in Hk; lia) : _ = mass (p :: ps) (S k) i).
      unfold atoms_marginal. now rewrite sum_map.
Qed.

Lemma state_tabulated f n k : (k < n)%nat -> state (map f (seq 0 n)) k = f k.
Proof.
  intros Hk. unfold state. rewrite (nth_indep _ _ (f 0%nat)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

Lemma atom_le_state l e k : nonnegative (map snd l) -> In e l ->
  snd e <= atoms_marginal l k (state (fst e) k).
Proof.
  rewrite Forall_map, Forall_forall. intros Hl He.
  eapply Rle_trans; [|apply term_le_sum with (a := e); [|assumption]]; cbv beta.
  - rewrite Nat.eqb_refl. apply Rle_refl.
  - intros d Hd. destruct (_ =? _); [now apply Hl|lra].
Qed.

Lemma atom_in_range ps l e k : fills ps l -> positive_masses (map snd l) -> In e l ->
  (k < length ps)%nat -> (state (fst e) k < length (nth k ps []))%nat.
Proof.
  intros Hl Hpos He Hk. pose proof (atom_le_state l e k (positive_nonnegative _ Hpos) He) as Hle.
  rewrite Forall_map, Forall_forall in Hpos. apply Hpos in He. apply Nat.nle_gt. intros Hout.
  rewrite Hl in Hle by assumption. unfold mass in Hle. rewrite nth_overflow in Hle by assumption.
  now apply (Rlt_not_le _ _ He).
Qed.

(** * The least list *)

Record least (T : R) (ps : marginals) (ms : list R) : Prop := {
  least_positive : positive_masses ms;
  least_refines : Forall (refines ms) ps;
  least_cost : forall ms', nonnegative ms' -> Forall (refines ms') ps -> bits T ms <= bits T ms'
}.

Lemma least_transfer T ps qs ms : (forall l, Forall (refines l) ps <-> Forall (refines l) qs) ->
  least T ps ms -> least T qs ms.
Proof. intros E []. split; [assumption|now apply E|]. intros ms' ? ?%E. auto. Qed.

Lemma without_zeros ms : nonnegative ms ->
  exists kept zeros, Permutation ms (zeros ++ kept) /\ positive_masses kept /\ Forall (eq 0) zeros.
Proof.
  induction 1 as [|m ms [Hm|Hm] _ (kept & zeros & P & Hkept & Hzeros)]; [now exists [], []| |].
  - exists (m :: kept), zeros. auto using Permutation_cons_app.
  - exists kept, (m :: zeros). simpl. auto.
Qed.

Lemma refines_without_zero ms p : refines (0 :: ms) p -> refines ms p.
Proof. intros Hms. now apply (refines_split [] 0). Qed.

Lemma sorted_positive_part ms : nonnegative ms -> exists kept,
  positive_masses kept /\ StronglySorted Rge kept /\ H kept = H ms /\
  forall p, refines ms p -> refines kept p.
Proof.
  intros (kept & zeros & P & Hkept & Hzeros)%without_zeros.
  pose proof (sort_permutes (fun a b => Rleb b a) kept) as Q.
  exists (sort (fun a b => Rleb b a) kept). repeat split.
  - now rewrite Q.
  - apply sort_sorts; [apply Rge_trans|]. intros a b. unfold Rleb. destruct Rle_dec; lra.
  - unfold H. enough (sum zeros h = 0) by by_sums h.
    rewrite Forall_forall in Hzeros. apply sum_zero. intros a <-%Hzeros. apply h_0.
  - intros p. rewrite P, Q. clear P.
    induction Hzeros as [|? ? <-]; auto using refines_without_zero.
Qed.

Lemma OPT_le_refinement ps ms :
  distributions ps -> nonnegative ms -> Forall (refines ms) ps -> OPT ps <= H ms.
Proof.
  intros Hps (kept & Hpos & _ & <- & Hkept)%sorted_positive_part Hms.
  destruct (refines_fills ps kept (Forall_impl _ Hkept Hms)) as (l & <- & Hl).
  set (trimmed := map (fun e => (map (state (fst e)) (seq 0 (length ps)), snd e)) l).
  rewrite <- (map_map _ _ l : map snd trimmed = map snd l).
  apply Optimum.OPT_le_atoms; [assumption|]. split.
  - intros ? (e & <- & He)%in_map_iff. simpl. split.
    + apply in_cells. split; [now rewrite map_length, seq_length|].
      intros k Hk. rewrite state_tabulated by assumption. now apply (atom_in_range ps l).
    + rewrite Forall_map, Forall_forall in Hpos. now apply Rlt_le, Hpos.
  - intros k i Hk. rewrite <- Hl by assumption. unfold atoms_marginal, trimmed. rewrite sum_map.
    apply sum_ext. intros e _. simpl. now rewrite state_tabulated.
Qed.

Lemma optimal_refinement ps : distributions ps -> exists ms,
  positive_masses ms /\ StronglySorted Rge ms /\ Forall (refines ms) ps /\ H ms = OPT ps.
Proof.
  intros (x & [Hx _] & <-)%Optimum.optimum_is_attained.
  destruct (coupling_atoms ps x Hx) as [[Hcells Hfills] <-].
  destruct (sorted_positive_part (map snd (atoms_of ps x))) as (ms & ? & ? & ? & Hms).
  { apply Forall_map, Forall_forall. apply Hcells. }
  exists ms. repeat split; try assumption. now apply (Forall_impl _ Hms), fills_refines.
Qed.

Theorem least_exists T ps : 0 < T -> distributions ps -> exists ms,
  least T (map (map (Rmult T)) ps) ms /\ StronglySorted Rge ms /\ bits T ms = OPT ps.
Proof.
  intros HT Hps. destruct (optimal_refinement ps Hps) as (ms & Hpos & Hsorted & Hms & E).
  assert (Ebits : bits T (map (Rmult T) ms) = OPT ps).
  { rewrite <- E. unfold bits, cost. rewrite sum_map. apply sum_ext. intros. f_equal. field. lra. }
  exists (map (Rmult T) ms). repeat split; rewrite ?Forall_map; try assumption.
  - eapply Forall_impl; [|exact Hpos]. intros. nra.
  - eapply Forall_impl; [|exact Hms]. apply refines_scaled.
  - intros ms' Hnonneg Hms'. rewrite Ebits. pose proof (Rinv_0_lt_compat T HT) as Hinverse.
    replace (bits T ms') with (H (map (Rmult (/ T)) ms')).
    + apply OPT_le_refinement; rewrite ?Forall_map in *; [assumption| |].
      * eapply Forall_impl; [|exact Hnonneg]. intros. nra.
      * eapply Forall_impl; [|exact Hms']. intros p Hp%(refines_scaled (/ T)).
        now rewrite map_map, (map_ext (fun a => / T * (T * a)) id), map_id in Hp
          by (intros; unfold id; field; lra).
    + unfold H, bits, cost. rewrite sum_map. apply sum_ext. intros. f_equal. lra.
  - clear - HT Hsorted. induction Hsorted as [|m ms _ IH Hm]; constructor; [assumption|].
    apply Forall_map. eapply Forall_impl; [|exact Hm]. intros. nra.
Qed.

(** The same for rows of whole numbers, sorted downward, with the total scaled to T. *)
Theorem least_of_rows T (value : Z -> R) total rows : 0 < T ->
  (forall w, value w = T * (IZR w / IZR total)) -> distributions (map (over total) rows) ->
  exists ms, least T (map (map value) (map downward rows)) ms /\ StronglySorted Rge ms /\
    bits T ms = OPT (map (over total) rows).
Proof.
  intros HT Evalue (ms & Hleast & Hms)%(least_exists T); [|assumption].
  exists ms. split; [|assumption]. revert Hleast. apply least_transfer. intros l.
  rewrite !Forall_map, !Forall_forall.
  assert (Hzero : value 0%Z = 0) by (rewrite Evalue; lra).
  assert (E : forall row, map (Rmult T) (over total row) = map value row).
  { intros row. unfold over. rewrite map_map. now apply map_ext. }
  split; intros Hl row Hrow%Hl; now rewrite E, refines_downward in * by assumption.
Qed.
