(** The way in which the masses of a coupling lie in the states of one marginal. Adding a mass
    lists that packing, and sifting keeps it if the coupling is below the floor. *)

From Coq Require Import Bool List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Trees.Bits Trees.Refinement.
From Mec Require Import Masses.Memos Masses.Gauges Masses.MassReplay Masses.StateBound.
From Mec Require Import Masses.MassBoxes.
From Mec Require Proofs.Sorting.
Import ListNotations.
Open Scope R_scope.

(** [value] gives a weight in units. *)
Definition is_rounded (value : Z -> R) (s : share) : Prop :=
  IZR (down s) <= value (weight s) < IZR (down s) + 1 /\ value (weight s) <= IZR (up s).

Definition is_below (floor : target) (entropy : R) : Prop :=
  2 ^ 24 * entropy < IZR (roughly floor) /\ 2 ^ 68 * entropy < IZR (sharply floor).

Lemma memo_bins_eq {A} row (f : nat -> list nat -> A) i members :
  memo_bins row f i members = f i members.
Proof. unfold memo_bins. now rewrite memo_nat_eq, memo_list_eq. Qed.

Section Marginal.
  Variables (ms : list R) (value : Z -> R) (row : list share).
  Hypothesis ms_listed : descending_masses ms.
  Hypothesis row_rounded : forall i, is_rounded value (share_at row i).
  Hypothesis ms_refines : refines ms (map (fun s => value (weight s)) row).
  Notation x := (size_of ms).

  Definition capacity_of (b : bin) : R := value (weight (share_at row (fst b))).
  Definition left_in (b : bin) : R := capacity_of b - sum (snd b) x.

  (** The members are in order, and no later mass is above them. *)
  Definition comes_first (count : nat) (b : bin) : Prop :=
    forall tail, StronglySorted Rge tail -> Forall (Rge (x count)) tail ->
    StronglySorted Rge (map x (snd b) ++ tail).

  (** Each named mass is in one state, and the others fill what is left. *)
  Record is_actual (count : nat) (p : packing) : Prop := {
    actual_states : map fst p = seq 0 (length row);
    actual_members : forall f, sum p (fun b => sum (snd b) f) = sum (seq 0 count) f;
    actual_order : Forall (comes_first count) p;
    actual_rest : refines (skipn count ms) (map left_in p)
  }.

  Definition has_actual (found : pool) : Prop :=
    exists p, In p (snd found) /\ is_actual (fst found) p.

  Lemma capacities p : map fst p = seq 0 (length row) ->
    Permutation (map capacity_of p) (map (fun s => value (weight s)) row).
  Proof.
    intros E. apply permutation_by_sums. intros f. rewrite !sum_map. unfold capacity_of, share_at.
    now rewrite <- (sum_nth row (Share 0 0 0)), <- E, sum_map.
  Qed.

  Lemma first_pool_has_actual : has_actual (first_pool row).
  Proof.
    eexists. split; [now left|]. cbn [first_pool fst]. set (p := map _ _).
    assert (Hstates : map fst p = seq 0 (length row)) by (unfold p; now rewrite map_map, map_id).
    split; [assumption| | |].
    - intros f. unfold p. rewrite sum_map. now apply sum_zero.
    - now apply Forall_map, Forall_forall.
    - replace (map left_in p) with (map capacity_of p); [now rewrite capacities|].
      unfold p. rewrite !map_map. apply map_ext. intros i. unfold left_in. simpl. lra.
  Qed.

  (** * One more mass *)

  Lemma extensions_cover j p : forall b, In b p -> exists front i members back,
    p = front ++ (i, members) :: back /\ left_in (i, members) = left_in b /\
    In (front ++ (i, members ++ [j]) :: back) (extensions row j p).
  Proof.
    induction p as [|first others IH]; [easy|]. cbn [extensions].
    assert (Hlater : forall b, In b others -> exists front i members back,
      first :: others = front ++ (i, members) :: back /\ left_in (i, members) = left_in b /\
      In (front ++ (i, members ++ [j]) :: back) (map (cons first) (extensions row j others))).
    { intros b (front & i & members & back & E & Hleft & Hin)%IH.
      exists (first :: front), i, members, back. rewrite E at 1. simpl. auto using in_map. }
    destruct has_twin eqn:Htwin; intros b [<-|Hb]; [|auto| |].
    - destruct first as [i []], others as [|[i' []] others]; try easy. apply Z.eqb_eq in Htwin.
      replace (left_in (i, [])) with (left_in (i', [])); [now apply Hlater; left|].
      unfold left_in, capacity_of. cbn [fst snd]. now rewrite Htwin.
    - exists [], (fst first), (snd first), others. destruct first. simpl. auto.
    - destruct (Hlater b Hb) as (front & i & members & back & ? & ? & ?).
      exists front, i, members, back. simpl. auto.
  Qed.

  Lemma next_mass_has_state count p : is_actual count p -> exists b others, In b p /\
    Permutation (map left_in p) (left_in b :: others) /\
    refines (skipn (S count) ms) (left_in b - x count :: others).
  Proof.
    intros [Hstates _ _ Hrest]. pose proof (rest_positive ms ms_listed count) as Hpositive.
    destruct (next_or_none ms count) as [E|(E & -> & ->)]; rewrite E in *.
    - apply mass_has_state in Hrest as (w & others & P & _ & Hrest); [|assumption].
      destruct (proj1 (in_map_iff _ _ _) (permutes_in _ _ _ P)) as (b & <- & Hb). eauto.
    - destruct p as [|b p].
      + destruct row; [|easy]. simpl in ms_refines. rewrite (whole ms ms_listed) in ms_refines. lra.
      + exists b, (map left_in p). rewrite Rminus_0_r. auto with datatypes.
  Qed.

  Lemma extensions_have_actual count p : is_actual count p ->
    exists p', In p' (extensions row count p) /\ is_actual (S count) p'.
  Proof.
    intros Hp. destruct (next_mass_has_state _ _ Hp) as (b & others & Hb & P & Hrest).
    destruct (extensions_cover count p b Hb) as (front & i & members & back & -> & Eleft & Hin).
    eexists. split; [exact Hin|]. destruct Hp as [Hstates Hmembers Horder _].
    assert (Hcap : forall tail, Forall (Rge (x (S count))) tail -> Forall (Rge (x count)) tail).
    { intros tail. apply Forall_impl. intros m.
      apply Rge_trans, Rle_ge, sizes_fall; auto. }
    assert (Hstill : forall b, comes_first count b -> comes_first (S count) b)
      by (unfold comes_first; auto).
    split.
    - now rewrite map_app in *.
    - intros f. rewrite seq_S, (sum_app (seq _ _)), <- Hmembers, !sum_app, !sum_cons. cbn [snd].
      rewrite sum_app. simpl. lra.
    - apply Forall_app in Horder as [Hfront [Hhere Hback]%Forall_cons_iff].
      apply Forall_app. split; [|constructor]; eauto using Forall_impl.
      intros tail Hsorted Htail%Hcap. cbn [snd]. rewrite map_app, <- app_assoc.
      apply Hhere; constructor; assumption || lra.
    - rewrite map_app, map_cons in *.
      replace (left_in (i, members ++ [count])) with (left_in b - x count).
      + eapply refines_reordered; [|exact Hrest]. rewrite Eleft in P. clear - P. permutation.
      + rewrite <- Eleft. unfold left_in, capacity_of. cbn [fst snd]. rewrite sum_app. simpl. lra.
  Qed.

  (** * The bound of the actual packing *)

  Variable n : node.
  Hypothesis n_holds : holds ms n.

  Lemma slots_hold g members : Forall2 (lies_in g) (map (slot_of g n) members) (map x members).
  Proof.
    induction members as [|j members IH]; constructor; [|assumption].
    unfold lies_in. cbn [slot_of start width at_low at_high]. rewrite Zplus_minus.
    destruct (n_holds j). auto.
  Qed.

  Lemma bin_bound_below g count b group : underprices g -> comes_first count b ->
    incl group (skipn count ms) -> total group = left_in b -> exists bound,
    state_bound g (high n count) (price g (high n count)) (down (share_at row (fst b)))
      (map (slot_of g n) (snd b)) = Some bound /\
    IZR bound <= 4096 * IZR (scale g) * (sum (snd b) (fun j => cost U (x j)) + bits U group).
  Proof.
    intros Hg Hb Hgroup Etotal. pose proof (Sorting.sorted_permutes group) as P.
    pose proof (incl_Forall Hgroup (rest_positive ms ms_listed count)) as Hpositive.
    pose proof (incl_Forall Hgroup (rest_capped ms ms_listed count)) as Hcapped.
    rewrite P in Hpositive, Hcapped. destruct (n_holds count) as (Hlow%IZR_le & Hcap).
    assert (E : total (map x (snd b) ++ sorted group) = capacity_of b).
    { unfold left_in, total in *. rewrite sum_app, sum_map, <- (sum_permutation _ _ _ P).
      change (fun a => x a) with x. lra. }
    replace (sum _ _ + _) with (bits U (map x (snd b) ++ sorted group))
      by (unfold bits; now rewrite sum_app, sum_map, <- (sum_permutation _ _ _ P)).
    apply state_bound_below; rewrite ?E; try apply row_rounded;
      auto using slots_hold, positive_nonnegative, Sorting.sorted_descends.
    - apply le_IZR. fold (high n count) in Hcap. lra.
    - revert Hcapped. apply Forall_impl. unfold high. intros. lra.
    - apply Forall_app. split.
      + apply Forall_map, Forall_forall. intros j _. now apply Rle_ge, size_in_range.
      + revert Hcapped. apply Forall_impl. destruct (size_in_range ms ms_listed count). intros. lra.
  Qed.

  Lemma packing_bound_below g count p : underprices g -> is_actual count p -> exists bound,
    packing_bound g (slot_of g n) row count p = Some bound /\
    IZR bound <= 4096 * IZR (scale g) * bits U ms.
  Proof.
    intros Hg [_ Hmembers Horder Hrest]. unfold bits, packing_bound.
    rewrite (sum_by_sizes ms count), <- Hmembers by apply cost_0. clear Hmembers.
    pose proof (incl_refl (skipn count ms)) as Hincl. revert Hrest Hincl.
    generalize (skipn count ms) at 1 2 4. induction Horder as [|[i members] p Hb _ IH]; intros tail.
    - intros E Hincl. exists 0%Z. split; [easy|].
      destruct (incl_Forall Hincl (rest_positive ms ms_listed count)) as [|m tail Hm Htail];
        [simpl; lra|].
      apply positive_nonnegative, total_nonneg in Htail. simpl in E. lra.
    - intros (group & rest & P & Egroup & Hrest) Hincl.
      assert (Hboth : incl (group ++ rest) (skipn count ms))
        by (intros m; rewrite <- P; apply Hincl).
      apply incl_app_inv in Hboth as [Hgroup Hothers]. cbn [added]. rewrite memo_bins_eq.
      destruct (IH rest Hrest Hothers) as (later & -> & Hlater).
      destruct (bin_bound_below g count _ group Hg Hb Hgroup Egroup) as (here & E & Hhere).
      cbn [slot_of start width at_high fst snd] in *. rewrite Zplus_minus, E.
      eexists. split; [reflexivity|]. unfold bits in Hhere.
      rewrite plus_IZR, sum_cons, (sum_permutation _ _ _ P), sum_app. cbn [snd]. lra.
  Qed.

  (** * Sifting *)

  Variable floor : target.
  Hypothesis ms_below : is_below floor (bits U ms).

  Lemma actual_is_hopeful count p : is_actual count p -> is_hopeful floor n row count p = true.
  Proof.
    intros Hp. unfold is_hopeful. rewrite !memo_nat_eq. destruct ms_below as [Hroughly Hsharply].
    destruct (packing_bound_below rough count p rough_underprices Hp) as (a & -> & Ha).
    destruct (packing_bound_below sharp count p sharp_underprices Hp) as (b & -> & Hb).
    change (scale rough) with 4096%Z in Ha. change (scale sharp) with 72057594037927936%Z in Hb.
    destruct (a <? _)%Z; [easy|]. destruct (Z.leb_spec (roughly floor) a) as [?%IZR_le|_]; [lra|].
    apply Z.ltb_lt, lt_IZR. lra.
  Qed.

  Lemma grown_has_actual most more : forall old new,
    has_actual old -> grown (is_hopeful floor n row) row most more old = Some new -> has_actual new.
  Proof.
    induction more as [|more IH]; intros [count packings] new Hold; cbn [grown]; [congruence|].
    destruct (most <? _)%Z; [easy|]. apply IH. destruct Hold as (p & Hin & Hp).
    apply extensions_have_actual in Hp as (p' & Hin' & Hp'). exists p'. split; [|assumption].
    apply in_flat_map. exists p. rewrite filter_In. auto using actual_is_hopeful.
  Qed.

  Theorem sifted_has_actual most old new :
    has_actual old -> sifted floor n row most old = Some new -> has_actual new.
  Proof.
    intros Hold. unfold sifted. destruct (_ <? _)%nat; [now apply grown_has_actual|].
    intros [= <-]. destruct Hold as (p & Hin & Hp). exists p. cbn [fst snd].
    rewrite filter_In. auto using actual_is_hopeful.
  Qed.

  (** * Narrowing *)

  Lemma left_nonneg count p b : is_actual count p -> In b p -> 0 <= left_in b.
  Proof.
    intros [_ _ _ Hrest] (others & P)%(in_map left_in)%in_permutes. rewrite P in Hrest.
    destruct Hrest as (group & rest & Q & <- & _). apply total_nonneg, positive_nonnegative.
    pose proof (rest_positive ms ms_listed count) as Hpositive. rewrite Q in Hpositive.
    now apply Forall_app in Hpositive.
  Qed.

  Lemma member_has_state count p j : is_actual count p -> (j < count)%nat ->
    exists b, In b p /\ In j (snd b).
  Proof.
    intros [_ Hmembers _ _] Hj. apply in_flat_map.
    assert (P : Permutation (map INR (flat_map snd p)) (map INR (seq 0 count))).
    { apply permutation_by_sums. intros f. now rewrite !sum_map, sum_flat_map. }
    assert (Hin : In (INR j) (map INR (seq 0 count))) by (apply in_map, in_seq; lia).
    rewrite <- P in Hin. now apply in_map_iff in Hin as (i & ->%INR_eq & Hin).
  Qed.

  (** Some state has room for mass j to stand above its low end. *)
  Lemma rise_has_room count p j : is_actual count p -> exists b, In b p /\
    ((count <= j)%nat \/ In j (snd b)) /\
    x j - IZR (low n j) <= left_in b + sum (snd b) (fun i => x i - IZR (low n i)).
  Proof.
    intros Hp. assert (Hrise : forall i, 0 <= x i - IZR (low n i)).
    { intros i. destruct (n_holds i). unfold low. lra. }
    destruct (Nat.le_gt_cases count j) as [Hj|Hj].
    - destruct (next_mass_has_state _ _ Hp) as (b & others & Hb & _ & group & rest & P & E & _).
      exists b. repeat split; auto. pose proof (rest_positive ms ms_listed (S count)) as Hpositive.
      rewrite P in Hpositive.
      apply Forall_app in Hpositive as [?%positive_nonnegative%total_nonneg _].
      pose proof (sizes_fall ms ms_listed _ _ Hj). destruct (n_holds j) as [?%IZR_le _].
      pose proof (sum_nonneg (snd b) _ (fun i _ => Hrise i)). unfold low in *. lra.
    - destruct (member_has_state _ _ _ Hp Hj) as (b & Hb & Hin). exists b. repeat split; auto.
      pose proof (left_nonneg _ _ _ Hp Hb).
      pose proof (term_le_sum (snd b) _ j (fun i _ => Hrise i) Hin). simpl in *. lra.
  Qed.

  Theorem narrowed_holds found : has_actual found -> holds ms (narrowed n row found).
  Proof.
    intros (p & Hin & Hp). apply (node_of_holds ms ms_listed). intros j.
    destruct (n_holds j) as (Hlow & Hj). repeat split; try apply n_holds. cbn [snd].
    apply Z.min_case; [apply Hj|].
    destruct (rise_has_room _ _ j Hp) as (b & Hb & Hmay & Hroom).
    set (bins := filter _ _). set (free := fun b => memo_bins _ _ (fst b) (snd b)).
    assert (Hlisted : In b bins).
    { apply filter_In. split; [apply in_concat; eauto|].
      destruct (Nat.leb_spec (fst found) j), Hmay; try easy; [lia|].
      apply existsb_exists. eauto using Nat.eqb_refl. }
    destruct (between_extremes bins free 0 b Hlisted) as [_ Hmost%IZR_le].
    unfold free at 1 in Hmost. rewrite memo_bins_eq, minus_IZR, IZR_Zsum in Hmost.
    destruct (row_rounded (fst b)) as [_ Hup].
    unfold left_in, capacity_of in Hroom. rewrite sum_minus in Hroom. rewrite plus_IZR. lra.
  Qed.
End Marginal.
