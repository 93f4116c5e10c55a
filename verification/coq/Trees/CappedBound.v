(** The pieces of Capped.v majorize any masses that bear their loads. *)

From Coq Require Import Bool List Lia Lra Permutation Reals Sorted ZArith.
From Mec Require Import Definitions Proofs.Sums Trees.Weights Trees.Lists Trees.Curves Trees.Capped.
Import ListNotations.
Open Scope R_scope.

Definition held (z : Z) (ms : list R) : R := sum ms (fun m => if Rle_dec m (IZR z) then m else 0).
Definition loaded (z : Z) (loads : list load) : R :=
  sum loads (fun l => if (fst l <=? z)%Z then IZR (snd l) else 0).

Definition bears (ms : list R) (loads : list load) : Prop :=
  Forall (fun l => 0 <= snd l)%Z loads /\ forall z, loaded z loads <= held z ms.

(** * The loads of a state *)

Lemma held_nonneg z ms : nonnegative ms -> 0 <= held z ms.
Proof. induction 1; unfold held in *; simpl; [|destruct Rle_dec]; lra. Qed.

Lemma held_all z ms : Forall (fun m => m <= IZR z) ms -> held z ms = total ms.
Proof. rewrite Forall_forall. intros Hms. apply sum_ext. intros m Hm%Hms. now destruct Rle_dec. Qed.

Lemma held_le_total z ms : nonnegative ms -> held z ms <= total ms.
Proof. rewrite Forall_forall. intros Hms. apply sum_le. intros m Hm%Hms. destruct Rle_dec; lra. Qed.

(** What is not held lies in n masses, each above z and within the cap. *)
Lemma count_above z cap ms : Forall (fun m => m <= cap) ms -> exists n, (0 <= n)%Z /\
  total ms - held z ms <= IZR n * cap /\ IZR n * IZR z <= total ms - held z ms /\
  (n = 0%Z \/ IZR n * IZR z < total ms - held z ms).
Proof.
  unfold held, total. induction 1 as [|m ms Hm _ (n & Hn & Hcap & Hz & Hstrict)]; simpl.
  - exists 0%Z. repeat split; auto with zarith; lra.
  - destruct Rle_dec; [exists n|exists (n + 1)%Z; rewrite plus_IZR]; repeat split; try lia; try lra.
    destruct Hstrict; [auto|lra].
Qed.

Lemma few_are_large ms most cap whole z : nonnegative ms -> Forall (fun m => m <= IZR cap) ms ->
  total ms <= IZR most -> (0 < cap)%Z -> (0 <= whole)%Z -> (0 <= z)%Z ->
  (most <= z * (whole + 1))%Z -> total ms - IZR (whole * cap) <= held z ms.
Proof.
  intros Hpos Hcap Hmost Hcap0 Hwhole Hz0 Hz. pose proof (held_nonneg z ms Hpos).
  destruct (count_above z _ ms Hcap) as (n & Hn & Hlarge & _ & Hstrict).
  assert (Hfew : (n <= whole)%Z).
  { destruct Hstrict as [|Hstrict]; [lia|].
    assert (n * z < most)%Z by (apply lt_IZR; rewrite mult_IZR; lra). nia. }
  apply IZR_le in Hfew. apply IZR_lt in Hcap0. rewrite mult_IZR. nra.
Qed.

Lemma bears_state_loads ms least most cap :
  nonnegative ms -> Forall (fun m => m <= IZR cap) ms -> (0 < cap)%Z ->
  IZR least <= total ms <= IZR most -> bears ms (state_loads least most cap).
Proof.
  intros Hpos Hcap Hcap0 Htotal. pose proof (fun z => held_nonneg z ms Hpos) as Hheld.
  assert (Hall : forall z, (Z.min most cap <= z)%Z -> held z ms = total ms).
  { intros z Hz%IZR_le. apply held_all. rewrite Forall_forall in Hcap |- *. intros m Hm.
    pose proof (le_total m ms Hpos Hm). apply Hcap in Hm. revert Hz. apply Z.min_case; lra. }
  unfold state_loads. destruct (Z.leb_spec least 0); [now split|].
  destruct (Z.leb_spec least cap).
  - split; [repeat constructor; simpl; lia|]. intros z. specialize (Hheld z). unfold loaded. simpl.
    destruct (Z.leb_spec (Z.min most cap) z); [rewrite Hall by assumption|]; lra.
  - set (whole := ((least - 1) / cap)%Z). set (size := ((most - 1) / (whole + 1) + 1)%Z).
    assert (least <= most)%Z by (apply le_IZR; lra).
    assert (Hwhole : (0 <= whole /\ whole * cap < least)%Z)
      by (unfold whole; Z.div_mod_to_equations; nia).
    assert (Hsize : (most <= size * (whole + 1))%Z) by (unfold size; Z.div_mod_to_equations; nia).
    clearbody whole size. split; [repeat constructor; simpl; nia|].
    intros z. specialize (Hheld z). unfold loaded. simpl. rewrite minus_IZR.
    destruct (Z.leb_spec cap z), (Z.leb_spec (Z.min cap size) z); [|lia| |lra].
    + rewrite Hall by lia. lra.
    + enough (total ms - IZR (whole * cap) <= held z ms) by lra.
      apply (few_are_large ms most); try easy; nia.
Qed.

(** * The pieces *)

Lemma loaded_cons z size mass loads :
  loaded z ((size, mass) :: loads) = (if (size <=? z)%Z then IZR mass else 0) + loaded z loads.
Proof. reflexivity. Qed.

Lemma stairs_are_loaded loads :
  StronglySorted (fun a b => fst b <= fst a)%Z loads -> Forall (fun l => 0 <= snd l)%Z loads ->
  Forall (fun s => forall z, (stair_size s <= z)%Z -> IZR (borne s) <= loaded z loads)
    (stairs_of loads).
Proof.
  induction 1 as [|[size mass] loads _ IH Hlargest]; [constructor|].
  intros [Hmass%IZR_le Hlower%IH]%Forall_cons_iff. cbn [stairs_of snd] in *. constructor.
  - cbn [stair_size borne]. intros z Hz.
    rewrite loaded_cons, plus_IZR, (proj2 (Z.leb_le _ _) Hz). apply Rplus_le_compat_l.
    destruct Hlargest as [|[next ?] ? Hnext _]; [apply Rle_refl|].
    apply (Forall_inv Hlower). simpl in *. lia.
  - revert Hlower. apply Forall_impl. intros s Hs z Hz%Hs. rewrite loaded_cons. destruct Z.leb; lra.
Qed.

Lemma Forall_descend P left stairs : Forall P stairs -> Forall P (descend left stairs).
Proof. induction 1; simpl; [|destruct Z.leb]; auto. Qed.

Lemma cuts_total fuel : forall left flights, total (map IZR (cuts fuel left flights)) = IZR left.
Proof.
  induction fuel as [|fuel IH]; intros left flights; simpl; destruct (Z.eqb_spec left 0) as [->|];
    cbn [map]; rewrite ?total_cons, ?IH, ?minus_IZR; simpl; lra.
Qed.

Lemma nothing_is_ahead ms : nonnegative ms -> ahead [] ms.
Proof. induction 1; split; auto; apply total_nonneg; auto. Qed.

(** The masses that have gone before ms were all larger, so only sizes below ms's first count. *)
Definition still_bears (ms : list R) (s : stair) : Prop :=
  forall z, (stair_size s <= z)%Z -> Exists (Rlt (IZR z)) ms -> IZR (borne s) <= held z ms.

Lemma still_bears_rest m ms s : Forall (Rge m) ms -> still_bears (m :: ms) s -> still_bears ms s.
Proof.
  intros Hm Hheld z Hsize Hz.
  specialize (Hheld z Hsize (Exists_cons_tl _ Hz)). apply Exists_exists in Hz as (a & Ha & Hz).
  rewrite Forall_forall in Hm. apply Hm in Ha. unfold held in *. simpl in Hheld.
  destruct Rle_dec; lra.
Qed.

Lemma cut_stays_ahead m ms left stairs : nonnegative ms -> IZR left <= m + total ms ->
  Forall (still_bears (m :: ms)) stairs -> IZR left - total ms <= IZR (cut left stairs).
Proof.
  intros Hms Hleft [|s lower Hs _]; cbn [cut]; [pose proof (total_nonneg ms Hms); lra|].
  set (z := Z.max _ _). destruct (Rle_dec m (IZR z)) as [|Hz]; [lra|].
  assert (IZR left - IZR (borne s) <= IZR z) by (rewrite <- minus_IZR; apply IZR_le, Z.le_max_r).
  specialize (Hs z (Z.le_max_l _ _) ltac:(left; lra)). pose proof (held_le_total z ms Hms).
  unfold held in *. simpl in Hs. destruct Rle_dec; lra.
Qed.

Lemma cuts_ahead ms : nonnegative ms -> StronglySorted Rge ms ->
  forall fuel left flights, Forall (Forall (still_bears ms)) flights -> IZR left <= total ms ->
  ahead (map IZR (cuts fuel left flights)) ms.
Proof.
  induction 1 as [|m ms _ Hms IH]; intros Hsorted fuel left flights Hflights Hleft;
    (split; [now rewrite cuts_total|]); [easy|].
  apply StronglySorted_inv in Hsorted as [Hsorted Hm].
  destruct fuel; simpl; destruct (left =? 0)%Z; try now apply nothing_is_ahead.
  apply (Forall_impl _ (Forall_descend _ left)), (Forall_map (descend left)) in Hflights.
  set (lower := map (descend left) flights) in *. apply IH; [assumption| |].
  - revert Hflights. apply Forall_impl, Forall_impl. intros s. now apply still_bears_rest.
  - enough (IZR left - total ms <= IZR (Zmin_of lower (cut left) left)) by (rewrite minus_IZR; lra).
    apply le_Zmin_of; [pose proof (total_nonneg ms Hms); lra|].
    rewrite Forall_forall in Hflights. intros stairs ?%Hflights. now apply (cut_stays_ahead m).
Qed.

Lemma largest_pieces_total left loads : total (map IZR (largest_pieces left loads)) = IZR left.
Proof. apply cuts_total. Qed.

Theorem largest_pieces_ahead ms left loads : nonnegative ms -> StronglySorted Rge ms ->
  Forall (bears ms) loads -> IZR left <= total ms -> ahead (map IZR (largest_pieces left loads)) ms.
Proof.
  intros Hms Hsorted Hloads Hleft. apply cuts_ahead; try assumption.
  apply Forall_map. eapply Forall_impl; [|exact Hloads]. intros l [Hl Hheld].
  eapply Forall_impl; [|apply stairs_are_loaded].
  - intros s Hs z Hz%Hs _. unfold loaded in Hz.
    rewrite (sum_permutation _ _ _ (sort_permutes _ l)) in Hz. exact (Rle_trans _ _ _ Hz (Hheld z)).
  - apply sort_sorts; [lia|]. intros a b. destruct (Z.leb_spec (fst b) (fst a)); lia.
  - now rewrite sort_permutes.
Qed.

(** * The comparison with the floor. Here a floor is a charge, which the pieces must exceed. *)

Definition sound_for {measure : curve} (floor : R) (meets : Z -> list Z -> bool) : Prop :=
  forall total pieces, (0 < total)%Z -> Forall (fun w => 0 <= w)%Z pieces ->
    meets total pieces = true -> floor < sum (over total pieces) height.

Lemma enough_sound {measure : curve} floor meets T pieces : sound_for floor meets -> (0 < T)%Z ->
  enough meets T pieces = true ->
  nonnegative (map IZR pieces) /\ floor < charges (IZR T) (map IZR pieces).
Proof.
  intros Hmeets HT [Hsigns Hmet]%andb_prop. rewrite forallb_forall in Hsigns.
  assert (Hpieces : Forall (fun w => 0 <= w)%Z pieces).
  { apply Forall_forall. now intros w ?%Hsigns%Z.leb_le. }
  split; [|rewrite <- charges_over; auto].
  apply Forall_map. revert Hpieces. apply Forall_impl, IZR_le.
Qed.
