(** The optimum as a list of masses: the cheapest that refines every marginal. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Trees.Weights Trees.Lists Trees.Bits Trees.Refinement.
From Mec Require Proofs.Optimum Orders.Concavity.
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

Lemma without_zeros ms : nonnegative ms ->
  exists kept zeros, Permutation ms (zeros ++ kept) /\ positive_masses kept /\ Forall (eq 0) zeros.
Proof.
  induction 1 as [|m ms [Hm|Hm] _ (kept & zeros & P & Hkept & Hzeros)]; [now exists [], []| |].
  - exists (m :: kept), zeros. auto using Permutation_cons_app.
  - exists kept, (m :: zeros). simpl. auto.
Qed.

Lemma refines_without_zero ms p : refines (0 :: ms) p -> refines ms p.
Proof. intros Hms. now apply (refines_split [] 0). Qed.

Lemma tidied ms : nonnegative ms -> exists kept,
  positive_masses kept /\ StronglySorted Rge kept /\
  (forall F, F 0 = 0 -> sum kept F = sum ms F) /\ forall p, refines ms p -> refines kept p.
Proof.
  intros (kept & zeros & P & Hkept & Hzeros)%without_zeros.
  pose proof (sort_permutes (fun a b => Rleb b a) kept) as Q.
  exists (sort (fun a b => Rleb b a) kept). repeat split.
  - now rewrite Q.
  - apply sort_sorts; [apply Rge_trans|]. intros a b. unfold Rleb. destruct Rle_dec; lra.
  - intros F HF. enough (sum zeros F = 0) by by_sums F.
    rewrite Forall_forall in Hzeros. apply sum_zero. now intros a <-%Hzeros.
  - intros p. rewrite P, Q. clear P.
    induction Hzeros as [|? ? <-]; auto using refines_without_zero.
Qed.

Lemma sorted_positive_part ms : nonnegative ms -> exists kept,
  positive_masses kept /\ StronglySorted Rge kept /\ H kept = H ms /\
  forall p, refines ms p -> refines kept p.
Proof.
  intros (kept & ? & ? & E & ?)%tidied. exists kept. repeat split; try assumption. exact (E h h_0).
Qed.

Lemma coupling_refines ps x : coupling ps x ->
  nonnegative (map x (cells ps)) /\ Forall (refines (map x (cells ps))) ps.
Proof.
  intros Hx. split; [apply Forall_map, Forall_forall, Hx|].
  rewrite <- (map_map _ _ _ : map snd (atoms_of ps x) = map x (cells ps)).
  apply fills_refines. exact (proj2 (proj1 (coupling_atoms ps x Hx))).
Qed.

Lemma refines_atoms ps ms : positive_masses ms -> Forall (refines ms) ps ->
  exists l, atoms_couple ps l /\ map snd l = ms.
Proof.
  intros Hpos (l & <- & Hl)%refines_fills.
  exists (map (fun e => (map (state (fst e)) (seq 0 (length ps)), snd e)) l).
  split; [split|now rewrite map_map].
  - intros ? (e & <- & He)%in_map_iff. simpl. split.
    + apply in_cells. split; [now rewrite map_length, seq_length|].
      intros k Hk. rewrite state_tabulated by assumption. now apply (atom_in_range ps l).
    + rewrite Forall_map, Forall_forall in Hpos. now apply Rlt_le, Hpos.
  - intros k i Hk. rewrite <- Hl by assumption. unfold atoms_marginal. rewrite sum_map.
    apply sum_ext. intros e _. simpl. now rewrite state_tabulated.
Qed.

(** * The cheapest list, by any curve *)

Record cheapest {measure : curve} (T : R) (ps : marginals) (ms : list R) : Prop := {
  cheapest_positive : positive_masses ms;
  cheapest_refines : Forall (refines ms) ps;
  cheapest_charge :
    forall ms', nonnegative ms' -> Forall (refines ms') ps -> charges T ms <= charges T ms'
}.

(** Every list of masses that refines the marginals is charged more than the level. *)
Definition all_exceed {measure : curve} (level : R) (ps : marginals) : Prop :=
  forall ms, nonnegative ms -> Forall (refines ms) ps -> level < sum ms height.

Section Cheapest.
  Context {measure : curve}.

  Lemma cheapest_transfer T ps qs ms :
    (forall l, Forall (refines l) ps <-> Forall (refines l) qs) ->
    cheapest T ps ms -> cheapest T qs ms.
  Proof. intros E []. split; [assumption|now apply E|]. intros ms' ? ?%E. auto. Qed.

  (** Masses that are given the same cell merge, and that costs nothing. *)
  Lemma coupling_is_no_dearer ps ms : nonnegative ms -> Forall (refines ms) ps ->
    exists x, coupling ps x /\ sum (cells ps) (fun c => height (x c)) <= sum ms height.
  Proof.
    intros (kept & Hpos & _ & E & Hkept)%tidied Hms. rewrite <- (E _ height_0).
    destruct (refines_atoms ps kept Hpos (Forall_impl _ Hkept Hms)) as (l & Hl & <-).
    exists (tensor_of l). split; [now apply atoms_coupling|].
    rewrite (sum_atoms_by_cell ps) by apply Hl. apply sum_le. intros c _. rewrite tensor_of_sum.
    eapply Rle_trans; [apply (subadditive_sum _ _ _ height_0)|].
    - exact (Concavity.concave_subadditive curve_is_concave).
    - intros e He. cbv beta. destruct list_eq_dec; [now apply Hl|lra].
    - apply sum_le. intros e _. destruct list_eq_dec; rewrite ?height_0; lra.
  Qed.

  Lemma cheapest_refinement ps : distributions ps -> exists ms,
    positive_masses ms /\ StronglySorted Rge ms /\ Forall (refines ms) ps /\
    forall ms', nonnegative ms' -> Forall (refines ms') ps -> sum ms height <= sum ms' height.
  Proof.
    intros (x & [Hx Hrefines]%coupling_refines & _ & Hleast)
      %(Concavity.least_at_a_vertex curve_is_concave).
    destruct (tidied _ Hx) as (ms & ? & ? & E & Hms). exists ms.
    repeat split; [assumption..|exact (Forall_impl _ Hms Hrefines)|].
    intros ms' Hsigns (y & Hy%Hleast & Hle)%(coupling_is_no_dearer _ _ Hsigns).
    rewrite (E _ height_0), sum_map. lra.
  Qed.

  (** The least that any list which refines the marginals is charged. *)
  Definition is_least_charge (ps : marginals) (amount : R) : Prop :=
    forall level, all_exceed level ps <-> level < amount.

  Theorem cheapest_exists T ps : 0 < T -> distributions ps -> exists ms,
    cheapest T (map (map (Rmult T)) ps) ms /\ StronglySorted Rge ms /\
    is_least_charge ps (charges T ms).
  Proof.
    intros HT (ms & Hpos & Hsorted & Hms & Hleast)%cheapest_refinement.
    assert (E : charges T (map (Rmult T) ms) = sum ms height).
    { unfold charges, charge. rewrite sum_map. apply sum_ext. intros. f_equal. field. lra. }
    exists (map (Rmult T) ms). split; [split|split]; rewrite ?Forall_map, ?E.
    - eapply Forall_impl; [|exact Hpos]. intros. nra.
    - eapply Forall_impl; [|exact Hms]. apply refines_scaled.
    - intros ms' Hnonneg Hms'. pose proof (Rinv_0_lt_compat T HT) as Hinverse.
      replace (charges T ms') with (sum (map (Rmult (/ T)) ms') height).
      + apply Hleast; rewrite ?Forall_map in *.
        * eapply Forall_impl; [|exact Hnonneg]. intros. nra.
        * eapply Forall_impl; [|exact Hms']. intros p Hp%(refines_scaled (/ T)).
          now rewrite map_map, (map_ext (fun a => / T * (T * a)) id), map_id in Hp
            by (intros; unfold id; field; lra).
      + unfold charges, charge. rewrite sum_map. apply sum_ext. intros. f_equal. lra.
    - clear - HT Hsorted. induction Hsorted as [|m ms _ IH Hm]; constructor; [assumption|].
      apply Forall_map. eapply Forall_impl; [|exact Hm]. intros. nra.
    - split; [auto using positive_nonnegative|]. intros ? ms' ? ?. eauto using Rlt_le_trans.
  Qed.

  (** The same for rows of whole numbers, sorted downward, with the total scaled to T. *)
  Theorem cheapest_of_rows T (value : Z -> R) total rows : 0 < T ->
    (forall w, value w = T * (IZR w / IZR total)) -> distributions (map (over total) rows) ->
    exists ms, cheapest T (map (map value) (map downward rows)) ms /\ StronglySorted Rge ms /\
      is_least_charge (map (over total) rows) (charges T ms).
  Proof.
    intros HT Evalue (ms & Hleast & Hms)%(cheapest_exists T); [|assumption].
    exists ms. split; [|assumption]. revert Hleast. apply cheapest_transfer. intros l.
    rewrite !Forall_map, !Forall_forall.
    assert (Hzero : value 0%Z = 0) by (rewrite Evalue; lra).
    assert (E : forall row, map (Rmult T) (over total row) = map value row).
    { intros row. unfold over. rewrite map_map. now apply map_ext. }
    split; intros Hl row Hrow%Hl; now rewrite E, refines_downward in * by assumption.
  Qed.
End Cheapest.

(** * The least list, by Shannon's curve *)

Record least (T : R) (ps : marginals) (ms : list R) : Prop := {
  least_positive : positive_masses ms;
  least_refines : Forall (refines ms) ps;
  least_cost : forall ms', nonnegative ms' -> Forall (refines ms') ps -> bits T ms <= bits T ms'
}.

Lemma least_is_cheapest T ps ms : least T ps ms -> cheapest T ps ms.
Proof. now intros []. Qed.

Coercion least_is_cheapest : least >-> cheapest.

Lemma OPT_le_refinement ps ms :
  distributions ps -> nonnegative ms -> Forall (refines ms) ps -> OPT ps <= H ms.
Proof.
  intros Hps Hsigns (x & Hx & Hle)%(coupling_is_no_dearer _ _ Hsigns).
  exact (Rle_trans _ _ _ (Optimum.OPT_le_entropy ps x Hps Hx) Hle).
Qed.

Lemma optimal_refinement ps : distributions ps -> exists ms,
  positive_masses ms /\ StronglySorted Rge ms /\ Forall (refines ms) ps /\ H ms = OPT ps.
Proof.
  intros (x & [[Hx Hrefines]%coupling_refines _] & <-)%Optimum.optimum_is_attained.
  destruct (sorted_positive_part _ Hx) as (ms & ? & ? & E & Hms). exists ms.
  repeat split; [assumption..|exact (Forall_impl _ Hms Hrefines)|]. rewrite E. apply sum_map.
Qed.

Lemma least_charge_is_OPT ps amount :
  distributions ps -> is_least_charge ps amount -> amount = OPT ps.
Proof.
  intros Hps Hamount. destruct (optimal_refinement ps Hps) as (ms & Hpos & _ & Hms & E).
  destruct (Rtotal_order amount (OPT ps)) as [Hlow|[|Hhigh%Hamount]]; [|assumption|]; exfalso.
  - apply (Rlt_irrefl amount), Hamount. intros ms' Hsigns Hms'.
    exact (Rlt_le_trans _ _ _ Hlow (OPT_le_refinement ps ms' Hps Hsigns Hms')).
  - apply (Rlt_irrefl (H ms)). rewrite E at 1. apply Hhigh; auto using positive_nonnegative.
Qed.

Theorem least_exists T ps : 0 < T -> distributions ps -> exists ms,
  least T (map (map (Rmult T)) ps) ms /\ StronglySorted Rge ms /\ bits T ms = OPT ps.
Proof.
  intros HT Hps. destruct (cheapest_exists T ps HT Hps) as (ms & [] & ? & Hleast).
  exists ms. now apply least_charge_is_OPT in Hleast.
Qed.

Theorem least_of_rows T (value : Z -> R) total rows : 0 < T ->
  (forall w, value w = T * (IZR w / IZR total)) -> distributions (map (over total) rows) ->
  exists ms, least T (map (map value) (map downward rows)) ms /\ StronglySorted Rge ms /\
    bits T ms = OPT (map (over total) rows).
Proof.
  intros HT Evalue Hps. destruct (cheapest_of_rows T value total rows HT Evalue Hps)
    as (ms & [] & ? & ?%(least_charge_is_OPT _ _ Hps)). now exists ms.
Qed.
