(** The four lower bounds hold at every order. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Sorting.
From Mec Require Import Proofs.Majorization Proofs.Bounds Orders.Concavity Orders.Renyi.
Import ListNotations.
Open Scope R_scope.

(** Summation by parts: signed weights that come low first, against a function that falls. *)
Lemma falling_against_weights {A} (l : list A) (point weight : A -> R) (g : R -> R) :
  (forall a b, 0 < a <= b -> g b <= g a) -> (forall e, In e l -> point e <= 0 -> weight e = 0) ->
  let below t F := sum l (fun e => if Rlt_dec (point e) t then weight e * F (point e) else 0) in
  (forall t, 0 <= below t (fun _ => 1)) -> forall t, g t * below t (fun _ => 1) <= below t g.
Proof.
  intros Hfalls Hweightless below Hlow. apply (upward_induction (map point l)).
  - intros t Hnone. unfold below.
    rewrite !sum_zero; [lra|..]; intros e ?%(in_map point)%Hnone; destruct Rlt_dec; lra.
  - intros s t (_ & Hst & Hlast) IH. specialize (fun e He => Hlast _ (in_map point l e He)).
    destruct (Rle_lt_dec s 0) as [|Hs].
    { unfold below. rewrite !sum_zero; [lra|..]; intros e He; destruct Rlt_dec as [Het|];
        try easy; specialize (Hlast e He Het); rewrite (Hweightless e He); lra. }
    assert (E : below t g - g s * below t (fun _ => 1) = below s g - g s * below s (fun _ => 1)).
    { unfold below. rewrite <- !sum_scale, <- !sum_minus. apply sum_ext. intros e He.
      specialize (Hlast e He). repeat destruct Rlt_dec; try lra. replace (point e) with s; lra. }
    pose proof (Hfalls s t ltac:(lra)). specialize (Hlow t). nra.
Qed.

Section Bounds.
  Variables (order : R) (ps : marginals).
  Hypotheses (Horder : 0 <= order) (Hps : distributions ps).
  Let Hconcave := power_cost_concave order Horder.

  Theorem renyi_max_marginal_le_OPT : renyi_max_marginal order ps <= renyi_OPT order ps.
  Proof.
    unfold renyi_max_marginal.
    destruct (maximum_of_marginals ps Hps (renyi order)) as (p & Hp & ->).
    apply renyi_le_OPT; try assumption; [rewrite (proj2 (proj2 Hps p Hp)); lra|].
    intros x Hx _. rewrite <- sum_masses.
    apply subadditive_on_masses; [apply Hconcave|apply (concave_subadditive Hconcave)|easy..].
  Qed.

  Lemma majorant_le_renyi_OPT m : nonneg m -> total m = 1 ->
    (forall x j, coupling ps x -> total (skipn j m) <= total (skipn j (masses ps x))) ->
    renyi order m <= renyi_OPT order ps.
  Proof.
    intros Hm Htotal Htails. apply renyi_le_OPT; [assumption..|lra|]. intros x Hx _.
    rewrite <- sum_masses. apply (majorant_sum Hconcave); auto using masses_nonneg.
    - apply sorted_descends.
    - now rewrite masses_total.
  Qed.

  Theorem renyi_meet_le_OPT : renyi_meet order ps <= renyi_OPT order ps.
  Proof.
    apply (majorant_le_renyi_OPT (meet_masses ps)); auto using meet_nonneg, meet_total.
    intros x j Hx. rewrite (steps_after ps Hps).
    destruct (prefix_attained ps Hps j) as (p & Hp & ->).
    generalize (marginal_majorizes ps x p j Hps Hx Hp) (masses_total ps x Hps Hx).
    rewrite (total_split j (masses ps x)). lra.
  Qed.

  Theorem renyi_major_profile_le_OPT pieces :
    major_profile_pieces ps 1 pieces -> renyi order pieces <= renyi_OPT order ps.
  Proof.
    intros Hpieces. apply majorant_le_renyi_OPT; try apply (pieces_add_up ps _ _ Hpieces).
    intros x j Hx. apply (pieces_have_lighter_tails ps Hps 1 _ Hpieces).
    - apply sorted_descends.
    - now apply masses_nonneg.
    - rewrite masses_total by assumption. apply Rle_refl.
    - intros t _. now apply held_below_le_cells.
  Qed.

  (** * The profile *)

  Let values := nodup Req_EM_T (concat ps).
  Let jump (a : R) : R := held_up_to ps a - held_below ps a.

  Lemma jumps_total : sum values jump = 1.
  Proof.
    destruct (held_below_attained 1 ps 2 Hps) as (p & Hp & E).
    rewrite mass_below_all, (proj2 (proj2 Hps p Hp)) in E.
    - rewrite <- E, <- (jumps_add_up ps Hps). apply sum_ext.
      intros a Ha%nodup_In%(state_range ps Hps). destruct Rlt_dec; [reflexivity|lra].
    - intros a Ha. enough (0 <= a <= 1) by lra. apply (state_range ps Hps), in_concat. eauto.
  Qed.

  Lemma jump_nonneg a : 0 <= jump a.
  Proof.
    unfold jump. destruct (held_below_attained 1 ps a Hps) as (p & Hp & ->).
    enough (mass_below a p <= held_up_to ps a) by lra.
    eapply Rle_trans; [|apply maximum_ge, in_map, Hp]. apply sum_le.
    intros b Hb%(proj2 Hps p Hp). destruct Rlt_dec, Rle_dec; lra.
  Qed.

  Lemma profile_sum_pos : 0 < sum values (fun a => jump a * raised a (order - 1)).
  Proof.
    assert (Hsome : 0 < sum values jump) by (rewrite jumps_total; lra). revert Hsome.
    generalize values. intros l. induction l as [|a l IH]; [easy|]. rewrite !sum_cons.
    destruct (jump_nonneg a) as [Hjump| <-]; [intros _|lra]. apply Rplus_lt_le_0_compat.
    - destruct (Rle_lt_dec a 0) as [E%(no_jump_at_zero ps Hps)|Ha]; [unfold jump in Hjump; lra|].
      rewrite raised_positive by assumption. auto using Rmult_lt_0_compat, Rpower_pos.
    - apply sum_nonneg. auto using Rmult_le_pos, jump_nonneg, raised_nonneg.
  Qed.

  (** Below each level the cells hold at least what the profile does, and there mass costs more. *)
  Lemma profile_against_falling g x : (forall a b, 0 < a <= b -> g b <= g a) -> coupling ps x ->
    sum values (fun a => jump a * g a) <= sum (cells ps) (fun c => x c * g (x c)).
  Proof.
    intros Hg Hx.
    set (l := map (fun c => (x c, x c)) (cells ps) ++ map (fun a => (a, - jump a)) values).
    assert (Hsplit : forall t F,
      sum l (fun e => if Rlt_dec (fst e) t then snd e * F (fst e) else 0) =
      sum (cells ps) (fun c => if Rlt_dec (x c) t then x c * F (x c) else 0) +
      -1 * sum values (fun a => if Rlt_dec a t then jump a * F a else 0)).
    { intros t F. unfold l. rewrite sum_app, !sum_map, <- sum_scale. f_equal. apply sum_ext.
      intros a _. cbn [fst snd]. destruct Rlt_dec; lra. }
    assert (Hall : forall F, sum l (fun e => if Rlt_dec (fst e) 2 then snd e * F (fst e) else 0) =
      sum (cells ps) (fun c => x c * F (x c)) + -1 * sum values (fun a => jump a * F a)).
    { intros F. rewrite Hsplit. f_equal; [|f_equal]; apply sum_ext.
      - intros c ?%(cell_le_total 1 ps x c Hps Hx). destruct Rlt_dec; lra.
      - intros a ?%nodup_In%(state_range ps Hps). destruct Rlt_dec; lra. }
    unshelve epose proof (falling_against_weights l fst snd g Hg _ _ 2) as Hle; cbv beta.
    - intros e [(c & <- & ?%Hx)%in_map_iff|(a & <- & _)%in_map_iff]%in_app_iff; cbn [fst snd].
      + lra.
      + intros E%(no_jump_at_zero ps Hps). unfold jump. lra.
    - intros t. rewrite (Hsplit t (fun _ => 1)). generalize (held_below_le_cells ps Hps x t Hx).
      unfold mass_below. rewrite sum_masses, <- (jumps_add_up ps Hps). intros Hheld.
      assert (Hone : forall A (m : list A) a w,
        sum m (fun e => if Rlt_dec (a e) t then w e * 1 else 0) =
        sum m (fun e => if Rlt_dec (a e) t then w e else 0))
        by (intros; apply sum_ext; intros; now rewrite Rmult_1_r).
      rewrite !Hone. unfold jump, values. lra.
    - cbv beta in Hle. rewrite (Hall g), (Hall (fun _ => 1)) in Hle.
      rewrite (sum_ext (cells ps) (fun c => x c * 1) x) in Hle by (intros; lra).
      rewrite (sum_ext values (fun a => jump a * 1) jump) in Hle by (intros; lra).
      rewrite jumps_total, (coupling_total 1 ps x Hps Hx) in Hle. lra.
  Qed.

  Theorem renyi_profile_le_OPT : renyi_profile order ps <= renyi_OPT order ps.
  Proof.
    apply le_renyi_OPT; try assumption. intros x Hx _.
    apply log_of_sum_le; [exact profile_sum_pos|now apply power_sum_pos, cells_have_mass|].
    set (g a := (1 - order) * raised a (order - 1)). rewrite sum_map, <- !sum_scale.
    assert (Hg : forall a, a * g a = power_cost order a)
      by (intros a; unfold g, power_cost; rewrite (raised_once_more a order); lra).
    rewrite (sum_ext _ _ (fun a => jump a * g a)) by (intros; unfold g, jump; lra).
    rewrite (sum_ext (cells ps) _ (fun c => x c * g (x c))) by (intros; now rewrite Hg).
    apply profile_against_falling; [|assumption]. intros a b Hab.
    pose proof (above_chord Hconcave a b ltac:(lra)) as Hchord. rewrite <- !Hg in Hchord.
    apply (Rmult_le_reg_l (a * b)); [nra|lra].
  Qed.
End Bounds.

Theorem renyi_lower_bounds order ps : 0 <= order -> distributions ps ->
  renyi_max_marginal order ps <= renyi_OPT order ps /\
  renyi_meet order ps <= renyi_OPT order ps /\ renyi_profile order ps <= renyi_OPT order ps /\
  forall pieces, major_profile_pieces ps 1 pieces -> renyi order pieces <= renyi_OPT order ps.
Proof.
  auto 7 using renyi_max_marginal_le_OPT, renyi_meet_le_OPT, renyi_profile_le_OPT,
    renyi_major_profile_le_OPT.
Qed.
