(** Whole vectors whose span holds a target have a large volume, unless the target has short
    relations. Euclid's algorithm leaves one vector of the family outside the kernel of each
    relation in turn, and that vector's height is at least one over the relation's. *)

From Coq Require Import Classical List Lia Lra Reals Wf_nat.
From Mec Require Import Definitions Proofs.Sums Orders.Volumes.
Import ListNotations.
Open Scope R_scope.

Definition is_whole (a : R) : Prop := exists z, a = IZR z.
Definition whole (v : vector) : Prop := forall j, is_whole (v j).

Lemma whole_shear v q u : whole v -> whole u -> whole (shear v (IZR q) u).
Proof.
  intros Hv Hu j. unfold shear. destruct (Hv j) as [a ->], (Hu j) as [b ->].
  exists (a + q * b)%Z. now rewrite plus_IZR, mult_IZR.
Qed.

Section Lattices.
  Variable dimension : nat.

  Definition dot (u v : vector) : R := sum (seq 0 dimension) (fun j => u j * v j).
  Definition kills (f : vector) : list vector -> Prop := Forall (fun v => dot f v = 0).

  Lemma dot_inner_product : inner_product dot.
  Proof.
    split; unfold dot, shear; intros.
    - apply sum_ext. intros. lra.
    - rewrite <- sum_scale, <- sum_plus. apply sum_ext. intros. lra.
    - apply sum_nonneg. intros. apply Rle_0_sqr.
  Qed.

  Let dot_shear := linear dot dot_inner_product.

  Lemma shear_dot u t w v : dot (shear u t w) v = dot u v + t * dot w v.
  Proof. now rewrite !(symmetric dot dot_inner_product _ v). Qed.

  Lemma dot_whole u v : whole u -> whole v -> is_whole (dot u v).
  Proof.
    intros Hu Hv. unfold dot. induction (seq 0 dimension) as [|j l [s IH]]; [now exists 0%Z|].
    rewrite sum_cons, IH. destruct (Hu j) as [a ->], (Hv j) as [b ->].
    exists (a * b + s)%Z. now rewrite plus_IZR, mult_IZR.
  Qed.

  (** * Euclid's algorithm *)

  Definition alike (l l' : list vector) : Prop :=
    length l' = length l /\ (forall B, inner_product B -> volume B l' = volume B l) /\
    forall f, kills f l' <-> kills f l.

  Lemma alike_refl l : alike l l.
  Proof. easy. Qed.

  Lemma alike_trans l l' l'' : alike l l' -> alike l' l'' -> alike l l''.
  Proof.
    intros (Hcount & Hvolume & Hkills) (Hcount' & Hvolume' & Hkills').
    split; [congruence|]. split; [intros B HB; rewrite Hvolume'; auto|].
    intros f. now rewrite Hkills'.
  Qed.

  Lemma alike_cons v l l' : alike l l' -> alike (v :: l) (v :: l').
  Proof.
    intros (Hcount & Hvolume & Hkills). split; [cbn; congruence|]. split.
    - intros B HB. cbn. now rewrite (Hvolume _ (across_inner_product HB v)).
    - intros f. unfold kills in *. now rewrite !Forall_cons_iff, Hkills.
  Qed.

  Lemma alike_swap u v l : alike (u :: v :: l) (v :: u :: l).
  Proof.
    split; [reflexivity|]. split; [intros B HB; now apply volume_swap|].
    intros f. unfold kills. rewrite !Forall_cons_iff. tauto.
  Qed.

  Lemma alike_shear u v t l : alike (u :: v :: l) (u :: shear v t u :: l).
  Proof.
    split; [reflexivity|]. split; [intros B HB; now apply volume_shear|].
    intros f. unfold kills. rewrite !Forall_cons_iff, dot_shear.
    split; intros (Hu & Hv & Hl); rewrite Hu in *; repeat split; assumption || lra.
  Qed.

  Lemma euclid_pair f l : whole f -> forall z u v, whole u -> whole v -> dot f v = IZR z ->
    exists u' v', whole u' /\ whole v' /\ dot f v' = 0 /\ alike (u :: v :: l) (u' :: v' :: l).
  Proof.
    intros Hf z. induction z as [z IH] using (induction_ltof1 _ Z.abs_nat). intros u v Hu Hv Ez.
    destruct (Z.eq_dec z 0) as [->|Hz]; [exists u, v; auto using alike_refl|].
    destruct (dot_whole f u Hf Hu) as [y Ey].
    destruct (IH (y mod z)%Z) with (u := v) (v := shear u (IZR (- (y / z))) v)
      as (u' & v' & Hu' & Hv' & Hzero & Halike); auto using whole_shear.
    - pose proof (Z.mod_bound_or y z Hz). unfold ltof. lia.
    - rewrite dot_shear, Ey, Ez, <- mult_IZR, <- plus_IZR, Z.mod_eq by assumption. f_equal. lia.
    - exists u', v'. eauto 7 using alike_trans, alike_swap, alike_shear.
  Qed.

  Lemma euclid f l : whole f -> Forall whole l -> forall a, whole a -> exists pivot rest,
    Forall whole (pivot :: rest) /\ kills f rest /\ alike (a :: l) (pivot :: rest).
  Proof.
    intros Hf. induction 1 as [|v l Hv _ IH]; intros a Ha.
    { exists a, []. split; [auto|]. split; [constructor|apply alike_refl]. }
    destruct (dot_whole f v Hf Hv) as [z Ez].
    destruct (euclid_pair f l Hf z a v Ha Hv Ez) as (u' & v' & Hu' & Hv' & Hzero & Hpair).
    destruct (IH u' Hu') as (pivot & rest & [Hpivot Hrest]%Forall_cons_iff & Hkills & Halike).
    exists pivot, (v' :: rest). split; [auto|]. split; [now constructor|].
    apply (alike_trans _ _ _ Hpair), (alike_trans _ _ _ (alike_swap _ _ _)).
    exact (alike_trans _ _ _ (alike_cons v' _ _ Halike) (alike_swap _ _ _)).
  Qed.

  (** * Taking one vector off *)

  (** Independent whole vectors in the kernel of the earlier relations. *)
  Definition basis_within (earlier l : list vector) : Prop :=
    Forall whole l /\ 0 < volume dot l /\ Forall (fun f => kills f l) earlier.

  (** Less some combination of the earlier relations, f has a squared length of at most K. *)
  Definition reduces_to (earlier : list vector) (f : vector) (K : R) : Prop :=
    exists u, dot u u <= K /\ forall v, Forall (fun g => dot g v = 0) earlier -> dot u v = dot f v.

  Definition spans (l : list vector) (target : vector) : Prop :=
    forall f, kills f l -> dot f target = 0.

  Lemma pivot_height earlier f K pivot rest : reduces_to earlier f K -> kills f rest ->
    Forall (fun g => kills g (pivot :: rest)) earlier ->
    is_whole (dot f pivot) -> dot f pivot <> 0 ->
    volume dot rest <= K * volume dot (pivot :: rest).
  Proof.
    intros (u & HK & Hu) Hrest Hearlier [z Ez] Hpivot.
    assert (Hsame : forall v, In v (pivot :: rest) -> dot u v = dot f v).
    { intros v Hv. apply Hu. revert Hearlier. apply Forall_impl. intros g Hg.
      exact (proj1 (Forall_forall _ _) Hg v Hv). }
    assert (Hone : 1 <= dot u pivot * dot u pivot).
    { rewrite Hsame, Ez, <- mult_IZR by now left. apply IZR_le.
      assert (z <> 0%Z) by congruence. nia. }
    assert (Hkills : kills u rest).
    { unfold kills in *. rewrite Forall_forall in *.
      intros v Hv. rewrite Hsame; auto using in_cons. }
    pose proof (height_at_least u pivot rest dot dot_inner_product Hkills) as Hheight.
    apply (Rmult_le_compat_r _ _ _ (volume_nonneg rest _ dot_inner_product)) in Hone.
    apply (Rmult_le_compat_r _ _ _ (volume_nonneg (pivot :: rest) _ dot_inner_product)) in HK. lra.
  Qed.

  Lemma take_off earlier f K l : whole f -> reduces_to earlier f K -> basis_within earlier l ->
    ~ kills f l -> exists rest,
    length l = S (length rest) /\ basis_within (f :: earlier) rest /\
    volume dot rest <= K * volume dot l /\
    forall target, dot f target = 0 -> spans l target -> spans rest target.
  Proof.
    intros Hf HK ([|a others Ha Hothers] & Hvolume & Hearlier) Hout;
      [now destruct Hout; constructor|].
    destruct (euclid f others Hf Hothers a Ha)
      as (pivot & rest & [Hwhole Hrest]%Forall_cons_iff & Hkills & Hcount & Hequal & Hsame).
    rewrite <- (Hequal _ dot_inner_product) in *.
    apply (Forall_impl _ (fun g => proj2 (Hsame g))) in Hearlier.
    assert (Hpivot : dot f pivot <> 0) by (contradict Hout; apply Hsame; now constructor).
    exists rest. repeat split; [easy..| | | |].
    - pose proof (height_at_most pivot rest _ dot_inner_product).
      destruct (volume_nonneg rest _ dot_inner_product) as [|E]; [|rewrite <- E in *]; lra.
    - constructor; [assumption|].
      revert Hearlier. apply Forall_impl. intros g. apply Forall_inv_tail.
    - apply (pivot_height earlier f); auto using dot_whole.
    - intros target Htarget Hspans g Hg.
      specialize (Hspans (shear g (- dot g pivot / dot f pivot) f)).
      rewrite shear_dot, Htarget, Rmult_0_r, Rplus_0_r in Hspans. apply Hspans, Hsame.
      constructor; [rewrite shear_dot; now field|]. generalize (Forall_and Hg Hkills).
      apply Forall_impl. intros v [Hgv Hfv]. rewrite shear_dot, Hgv, Hfv. lra.
  Qed.

  Lemma whole_volume l : forall earlier, basis_within earlier l -> 1 <= volume dot l.
  Proof.
    induction l as [[|a l] IH] using (induction_ltof1 _ (@length vector)); [now right|].
    intros earlier Hl. assert (exists j, In j (seq 0 dimension) /\ a j <> 0) as (j & Hj & Haj).
    { destruct Hl as (_ & Hvolume & _). apply NNPP. intros Hnone. cbn in Hvolume.
      replace (dot a a) with 0 in Hvolume; [lra|]. symmetry. apply sum_zero. intros j Hj.
      destruct (Req_dec (a j) 0) as [->|]; [lra|]. destruct Hnone. eauto. }
    set (unit i := if i =? j then 1 else 0). assert (Hunit : forall v, dot unit v = v j).
    { intros v. unfold dot, unit.
      rewrite (sum_single _ _ j (seq_NoDup _ _) Hj), Nat.eqb_refl; [lra|].
      intros i _ ->%Nat.eqb_neq. lra. }
    destruct (take_off earlier unit 1 (a :: l)) as (rest & Hcount & Hrest%IH & Hle & _);
      [| |assumption| |lra|unfold ltof; lia].
    - intros i. unfold unit. destruct (i =? j); now eexists.
    - exists unit. split; [|easy]. rewrite Hunit. unfold unit. rewrite Nat.eqb_refl. lra.
    - intros Ha%Forall_inv. now rewrite Hunit in Ha.
  Qed.

  (** * A floor under the volume. Each vector is charged a rate, so that no one need know which
      relations take one off. *)

  Variables (target : vector) (rate : R).
  Hypothesis Hrate : 1 <= rate.

  Definition volume_floor (earlier : list vector) (slack : R) : Prop :=
    forall l, basis_within earlier l -> spans l target ->
      rate <= slack * (volume dot l * rate ^ length l).

  Lemma floor_by_last earlier f K : whole f -> dot f target <> 0 -> reduces_to earlier f K ->
    volume_floor earlier K.
  Proof.
    intros Hf Htarget HK l Hl Hspans.
    destruct (take_off earlier f K l) as (rest & -> & Hrest%whole_volume & Hle & _); auto.
    pose proof (pow_R1_Rle rate (length rest) Hrate). cbn [pow].
    assert (1 <= K * volume dot l * rate ^ length rest) by nra. nra.
  Qed.

  Lemma floor_by_relation earlier f K factor slack :
    whole f -> dot f target = 0 -> reduces_to earlier f K -> 1 <= factor -> K <= factor * rate ->
    volume_floor (f :: earlier) slack -> volume_floor earlier (factor * slack).
  Proof.
    intros Hf Htarget HK Hone Hfactor Hfloor l Hl Hspans.
    destruct (classic (kills f l)) as [Hkills|Hout].
    - rewrite Rmult_assoc. enough (rate <= slack * (volume dot l * rate ^ length l)) by nra.
      apply Hfloor; [|assumption]. destruct Hl as (? & ? & ?). repeat split; auto.
    - destruct (take_off earlier f K l Hf HK Hl Hout) as (rest & -> & Hrest & Hle & Hstill).
      specialize (Hfloor rest Hrest (Hstill _ Htarget Hspans)). cbn [pow].
      destruct Hl as (_ & Hl & _), Hrest as (_ & Hrest & _).
      assert (Hscale : 0 <= slack * rate ^ length rest) by nra.
      apply (Rmult_le_compat_r _ _ _ (Rlt_le _ _ Hl)), (Rle_trans _ _ _ Hle) in Hfactor.
      apply (Rmult_le_compat_l _ _ _ Hscale) in Hfactor. lra.
  Qed.

  (** By Hadamard's inequality, few short vectors have a small volume. *)
  Theorem many_vectors_needed slack longest most l : volume_floor [] slack -> 1 <= longest ->
    Forall (fun a => whole a /\ dot a a <= longest) l -> spans l target -> (length l <= most)%nat ->
    rate <= slack * (longest * rate) ^ most.
  Proof.
    intros Hfloor Hlongest Hl Hspans Hmost.
    destruct (independent_part l _ dot_inner_product) as (part & Hin & Hcount & Hvolume & Hsame).
    apply (incl_Forall Hin), Forall_and_inv in Hl as [Hwhole Hshort%hadamard];
      [|exact dot_inner_product].
    assert (Hpart : rate <= slack * (volume dot part * rate ^ length part)).
    { apply Hfloor; [repeat split; auto|]. intros f Hf. now apply Hspans, Hsame. }
    pose proof (pow_R1_Rle rate (length part) Hrate).
    apply (Rle_trans _ _ _ Hpart), Rmult_le_compat_l.
    - assert (0 < volume dot part * rate ^ length part) by nra. nra.
    - apply Rle_trans with ((longest * rate) ^ length part); [|apply Rle_pow; [nra|lia]].
      rewrite Rpow_mult_distr. apply Rmult_le_compat_r; lra.
  Qed.
End Lattices.
