(** The two profile bounds. Small states must be filled by cells that are no larger. *)

From Coq Require Import Classical List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Majorization Proofs.Optimum Proofs.Sorting.
Import ListNotations.
Open Scope R_scope.

(** * Walking up a finite set of reals *)

Lemma multiple_above s r : 0 < s -> exists n, r < INR n * s.
Proof.
  intros Hs. exists (Z.to_nat (up (r / s))). replace r with (r / s * s) at 1 by (field; lra).
  apply Rmult_lt_compat_r, Rlt_le_trans with (IZR (up (r / s))); [assumption|apply archimed|].
  rewrite INR_IZR_INZ. apply IZR_le. lia.
Qed.

Definition last_below (V : list R) (t s : R) : Prop :=
  In s V /\ s < t /\ forall v, In v V -> v < t -> v <= s.

Lemma first_or_last_below V t : (forall v, In v V -> t <= v) \/ exists s, last_below V t s.
Proof.
  induction V as [|a V IH]; [now left|]. unfold last_below in *. simpl.
  destruct IH as [Hnone|(s & Hs & Hst & Hlast)].
  - destruct (Rle_lt_dec t a); [left; intros v [<-|]; auto|].
    right. exists a. repeat split; auto. intros v [<-|Hv%Hnone]; lra.
  - right. destruct (classic (s < a < t)); [exists a|exists s]; repeat split; auto; try lra;
      intros v [<-|Hv] Hvt; try specialize (Hlast v Hv Hvt); lra.
Qed.

Lemma upward_induction V (P : R -> Prop) :
  (forall t, (forall v, In v V -> t <= v) -> P t) ->
  (forall s t, last_below V t s -> P s -> P t) -> forall t, P t.
Proof.
  intros Hfirst Hnext t. set (below t v := if Rlt_dec v t then 1 else 0).
  destruct (multiple_above 1 (sum V (below t)) Rlt_0_1) as [n Hn]. revert t Hn.
  induction n as [|n IH]; intros t Hn.
  - enough (0 <= sum V (below t)) by (simpl in Hn; lra).
    apply sum_nonneg. intros v _. unfold below. destruct Rlt_dec; lra.
  - destruct (first_or_last_below V t) as [|[s Hs]]; [auto|]. apply (Hnext s t Hs), IH.
    destruct Hs as (Hs & Hst & _). rewrite S_INR in Hn.
    enough (1 <= sum V (fun v => below t v - below s v)) by (rewrite sum_minus in *; lra).
    eapply Rle_trans; [|apply term_le_sum with (a := s); [intros v _|assumption]];
      unfold below; repeat destruct Rlt_dec; lra.
Qed.

(** Summation by parts, for signed weights at points of (0, 1]. *)
Lemma weights_low_first {A} (l : list A) (point weight : A -> R) :
  (forall e, In e l -> point e <= 1 /\ (point e <= 0 -> weight e = 0)) ->
  (forall t, 0 <= sum l (fun e => if Rlt_dec (point e) t then weight e else 0)) ->
  0 <= sum l (fun e => - weight e * log2 (point e)).
Proof.
  intros Hl Hbelow.
  set (area t := sum l (fun e =>
    if Rlt_dec (point e) t then weight e * (log2 t - log2 (point e)) else 0)).
  replace (sum l _) with (area 1).
  2: { apply sum_ext. intros e [[He|He] _]%Hl; destruct Rlt_dec; rewrite ?He, ?log2_1; lra. }
  apply (upward_induction (map point l) (fun t => 0 <= area t)).
  - intros t Hnone. apply sum_nonneg. intros e He%(in_map point)%Hnone. destruct Rlt_dec; lra.
  - intros s t (_ & Hst & Hlast) IH. destruct (Rle_lt_dec s 0) as [|Hs].
    { apply sum_nonneg. intros e He. destruct Rlt_dec as [Het|]; [|lra].
      specialize (Hlast _ (in_map point l e He) Het). rewrite (proj2 (Hl e He)); lra. }
    replace (area t) with (area s +
      (log2 t - log2 s) * sum l (fun e => if Rlt_dec (point e) t then weight e else 0)).
    { pose proof (log2_lt s t Hs Hst). apply Rplus_le_le_0_compat, Rmult_le_pos; auto; lra. }
    unfold area. rewrite <- sum_scale, <- sum_plus. apply sum_ext. intros e He%(in_map point).
    specialize (Hlast _ He). repeat destruct Rlt_dec; try lra. replace (point e) with s; lra.
Qed.

(** * The mass held below a level *)

Definition mass_below (t : R) (l : list R) : R := sum l (fun b => if Rlt_dec b t then b else 0).

Lemma mass_below_cons t a l :
  mass_below t (a :: l) = (if Rlt_dec a t then a else 0) + mass_below t l.
Proof. reflexivity. Qed.

Lemma mass_below_range t l : nonneg l -> 0 <= mass_below t l <= total l.
Proof.
  intros Hl. split; [apply sum_nonneg|apply sum_le]; intros a Ha%Hl; destruct Rlt_dec; lra.
Qed.

Lemma mass_below_all t l : (forall a, In a l -> a < t) -> mass_below t l = total l.
Proof. intros Hl. apply sum_ext. intros a Ha%Hl. destruct Rlt_dec; lra. Qed.

Lemma held_below_ge ps p t : In p ps -> mass_below t p <= held_below ps t.
Proof. intros Hp. now apply maximum_ge, (in_map (mass_below t)). Qed.

Lemma held_below_attained T ps t : of_mass T ps ->
  exists p, In p ps /\ held_below ps t = mass_below t p.
Proof.
  intros [Hps _]. assert (In (held_below ps t) (map (mass_below t) ps))
    as (p & E & Hp)%in_map_iff; [|eauto].
  apply maximum_in. now intros E%map_eq_nil.
Qed.

Lemma held_below_range T ps t : of_mass T ps -> 0 <= held_below ps t <= T.
Proof.
  intros Hps. destruct (held_below_attained T ps t Hps) as (p & Hp & ->).
  destruct (proj2 Hps p Hp) as [Hpos <-]. now apply mass_below_range.
Qed.

Section Profiles.
  Variable ps : marginals.
  Hypothesis Hps : distributions ps.

  Lemma maximum_of_marginals (f : list R -> R) : exists p, In p ps /\ maximum (map f ps) = f p.
  Proof.
    assert (In (maximum (map f ps)) (map f ps)) as (p & E & Hp)%in_map_iff; [|eauto].
    apply maximum_in. intros E%map_eq_nil. now apply Hps.
  Qed.

  Lemma state_range a : In a (concat ps) -> 0 <= a <= 1.
  Proof.
    intros (p & Hp & Ha)%in_concat. destruct (proj2 Hps p Hp) as [Hpos <-].
    split; [auto|now apply (term_le_sum p (fun a => a))].
  Qed.

  Lemma held_ext (f g : R -> R) : (forall a, In a (concat ps) -> f a = g a) ->
    maximum (map (fun p => sum p f) ps) = maximum (map (fun p => sum p g) ps).
  Proof.
    intros E. f_equal. apply map_ext_in. intros p Hp. apply sum_ext. intros a Ha.
    apply E, in_concat. eauto.
  Qed.

  Lemma held_below_nonneg t : 0 <= held_below ps t.
  Proof. now apply (held_below_range 1). Qed.

  Lemma held_below_monotone s t : s <= t -> held_below ps s <= held_below ps t.
  Proof.
    intros Hst. destruct (held_below_attained 1 ps s Hps) as (p & Hp & ->).
    apply Rle_trans with (2 := held_below_ge ps p t Hp), sum_le.
    intros a Ha%(proj2 Hps p Hp). repeat destruct Rlt_dec; lra.
  Qed.

  Lemma held_below_zero t : (forall a, In a (concat ps) -> a < t -> a = 0) -> held_below ps t = 0.
  Proof.
    intros Hnone. unfold held_below. rewrite (held_ext _ (fun _ => 0)).
    - edestruct maximum_of_marginals as (p & _ & ->). now apply sum_zero.
    - intros a Ha. destruct Rlt_dec; auto.
  Qed.

  Lemma held_below_le_cells x t : coupling ps x -> held_below ps t <= mass_below t (masses ps x).
  Proof.
    intros Hx. unfold held_below. edestruct maximum_of_marginals as (p & Hp & ->).
    apply subadditive_on_masses; try assumption; intros; repeat destruct Rlt_dec; lra.
  Qed.

  (** * The profile *)

  Let values := nodup Req_EM_T (concat ps).
  Let jump (a : R) : R := held_up_to ps a - held_below ps a.

  Lemma jumps_add_up t : sum values (fun a => if Rlt_dec a t then jump a else 0) = held_below ps t.
  Proof.
    pattern t. apply (upward_induction (concat ps)); clear t.
    - intros t Hnone. rewrite held_below_zero by (intros a Ha%Hnone; lra).
      apply sum_zero. intros a Ha%nodup_In%Hnone. destruct Rlt_dec; lra.
    - intros s t (Hs & Hst & Hlast) IH.
      assert (Hlevel : held_below ps t = held_up_to ps s).
      { apply held_ext. intros a Ha. specialize (Hlast a Ha). destruct Rlt_dec, Rle_dec; lra. }
      enough (sum values (fun a => (if Rlt_dec a t then jump a else 0) -
        (if Rlt_dec a s then jump a else 0)) = jump s) as E.
      { rewrite sum_minus, IH in E. unfold jump in *. lra. }
      rewrite (sum_single _ _ s); [|apply NoDup_nodup|now apply nodup_In|].
      + repeat destruct Rlt_dec; lra.
      + intros a Ha%nodup_In Hne. specialize (Hlast a Ha). repeat destruct Rlt_dec; lra.
  Qed.

  Lemma no_jump_at_zero a : a <= 0 -> jump a = 0.
  Proof.
    intros Ha. unfold jump. replace (held_up_to ps a) with (held_below ps a); [lra|].
    apply held_ext. intros b Hb%state_range. destruct Rlt_dec, Rle_dec; lra.
  Qed.

  (** More mass below every level gives more entropy. The sign s serves both directions. *)
  Lemma entropy_against_profile s z : (forall a, In a z -> 0 <= a <= 1) ->
    (forall t, 0 <= s * (mass_below t z - held_below ps t)) -> 0 <= s * (H z - profile ps).
  Proof.
    intros Hz Hbelow.
    set (l := map (fun a => (a, s * a)) z ++ map (fun a => (a, - s * jump a)) values).
    replace (s * _) with (sum l (fun e => - snd e * log2 (fst e))).
    2: { replace (s * _) with (s * H z + - s * profile ps) by lra. unfold l, H, profile.
         rewrite sum_app, !sum_map, <- !sum_scale.
         f_equal; apply sum_ext; intros; unfold h, jump; simpl; lra. }
    apply weights_low_first.
    - intros e [(a & <- & Ha%Hz)%in_map_iff|(a & <- & Ha%nodup_In)%in_map_iff]%in_app_iff; simpl.
      + split; [easy|]. intros Hzero. replace a with 0; lra.
      + split; [now apply state_range|]. intros ->%no_jump_at_zero. lra.
    - intros t. apply (Rle_trans _ _ _ (Hbelow t)). right.
      replace (s * _) with (s * mass_below t z + - s * held_below ps t) by lra.
      unfold l, mass_below.
      rewrite <- jumps_add_up, sum_app, !sum_map, <- !sum_scale.
      f_equal; apply sum_ext; intros; simpl; destruct Rlt_dec; lra.
  Qed.

  Lemma profile_le_entropy z : nonneg z -> total z = 1 ->
    (forall t, held_below ps t <= mass_below t z) -> profile ps <= H z.
  Proof.
    intros Hz Htotal Hbelow. enough (0 <= 1 * (H z - profile ps)) by lra.
    apply entropy_against_profile; [|intros t; specialize (Hbelow t); lra].
    intros a Ha. rewrite <- Htotal. split; [auto|now apply (term_le_sum z (fun a => a))].
  Qed.

  Theorem profile_le_OPT : profile ps <= OPT ps.
  Proof.
    apply le_OPT; [assumption|]. intros x Hx. unfold entropy. rewrite <- sum_masses.
    apply profile_le_entropy; auto using masses_nonneg, masses_total, held_below_le_cells.
  Qed.

  (** * The pieces of the major profile exist *)

  Lemma held_below_left_constant t :
    exists s, s < t /\ forall b, s < b <= t -> held_below ps b = held_below ps t.
  Proof.
    assert (exists s, s < t /\ forall a, In a (concat ps) -> a < t -> a <= s) as (s & Hst & Hlast).
    { destruct (first_or_last_below (concat ps) t) as [Hnone|(s & _ & Hs)]; [|eauto].
      exists (t - 1). split; [|intros a Ha%Hnone]; lra. }
    exists s. split; [assumption|]. intros b Hb. apply held_ext. intros a Ha.
    specialize (Hlast a Ha). repeat destruct Rlt_dec; lra.
  Qed.

  Lemma largest_piece_exists r : 0 <= r ->
    exists a, a + held_below ps a <= r /\ forall b, b + held_below ps b <= r -> b <= a.
  Proof.
    intros Hr. destruct (completeness (fun b => b + held_below ps b <= r)) as (a & Hupper & Hleast).
    - exists r. intros b Hb. pose proof (held_below_nonneg b). lra.
    - exists 0. rewrite held_below_zero; [lra|]. intros a Ha%state_range. lra.
    - exists a. split; [|exact Hupper]. destruct (held_below_left_constant a) as (s & Hs & Hflat).
      enough (a <= Rmax s (r - held_below ps a)) as [|]%Rmax_Rle by lra.
      apply Hleast. intros b Hb. apply Rmax_Rle. destruct (Rle_lt_dec b s); [now left|right].
      rewrite <- (Hflat b) by auto. lra.
  Qed.

  Lemma least_state_exists : exists s, 0 < s /\ forall a, In a (concat ps) -> a < s -> a = 0.
  Proof.
    generalize state_range. induction (concat ps) as [|b V IH]; intros HV.
    { exists 1. split; [lra|easy]. }
    destruct IH as (s & Hs & Hleast); [auto with datatypes|]. specialize (HV b (in_eq _ _)).
    destruct (classic (0 < b < s)); [exists b|exists s]; (split; [lra|]);
      intros a [<-|Ha]; try specialize (Hleast a Ha); lra.
  Qed.

  (** The cutting ends, as each piece but the last is at least the least positive state. *)
  Theorem major_profile_exists r : 0 <= r -> exists pieces, major_profile_pieces ps r pieces.
  Proof.
    destruct least_state_exists as (s & Hs & Hleast). destruct (multiple_above s r Hs) as [n Hn].
    revert r Hn. induction n as [|n IH]; intros r Hn Hr; [simpl in Hn; lra|]. rewrite S_INR in Hn.
    destruct Hr as [Hr| <-]; [|exists []; constructor].
    destruct (largest_piece_exists r) as (a & Hfits & Hlargest); [lra|].
    pose proof (held_below_nonneg a).
    assert (Ha : Rmin r s <= a).
    { pose proof (Rmin_l r s). pose proof (Rmin_r r s). apply Hlargest.
      rewrite held_below_zero; [lra|]. intros b Hb Hlt. apply Hleast; [assumption|lra]. }
    assert (exists pieces, major_profile_pieces ps (r - a) pieces) as [pieces Hpieces].
    { revert Ha. apply Rmin_case; intros Ha; [|apply IH; lra].
      replace (r - a) with 0 by lra. exists []. constructor. }
    exists (a :: pieces). constructor; try assumption. pose proof (Rmin_pos r s Hr Hs). lra.
  Qed.

  (** * The pieces majorize every coupling *)

  Lemma pieces_add_up r pieces :
    major_profile_pieces ps r pieces -> nonneg pieces /\ total pieces = r.
  Proof.
    induction 1 as [|r a pieces Ha _ _ _ [Hpos Htotal]]; [easy|].
    split; [intros b [<-|Hb]; [lra|auto]|rewrite total_cons; lra].
  Qed.

  (** z holds the cells not yet matched with pieces. Its largest, less the mass that z has over
      the pieces, would fit as a piece. So z stays the heavier. *)
  Lemma pieces_have_lighter_tails r pieces : major_profile_pieces ps r pieces ->
    forall z, StronglySorted Rge z -> nonneg z -> r <= total z ->
      (forall t, t <= hd 0 z -> held_below ps t <= mass_below t z) ->
      forall j, total (skipn j pieces) <= total (skipn j z).
  Proof.
    induction 1 as [|r a pieces Ha Hfits Hlargest Hpieces IH]; intros z Hsorted Hz Hr Hheld j.
    { rewrite skipn_nil. apply total_nonneg. intros b Hb. apply Hz.
      rewrite <- (firstn_skipn j z). auto with datatypes. }
    destruct j as [|j].
    { simpl skipn. rewrite total_cons, (proj2 (pieces_add_up _ _ Hpieces)). lra. }
    destruct Hsorted as [|b z Hsorted Hb]; [pose proof (held_below_nonneg a); cbn in Hr; lra|].
    apply nonneg_cons in Hz as [Hpos Hz]. rewrite total_cons in Hr.
    assert (Hrest : forall t, t <= b -> held_below ps t <= mass_below t z).
    { intros t Ht. specialize (Hheld t Ht). unfold mass_below in *. simpl in Hheld.
      destruct Rlt_dec in Hheld; lra. }
    simpl skipn. apply IH; try assumption.
    - enough (r - total z <= a) by lra. apply Hlargest.
      enough (held_below ps (r - total z) <= total z) by lra.
      eapply Rle_trans; [apply Hrest; lra|]. apply sum_le. intros c Hc%Hz. destruct Rlt_dec; lra.
    - intros t Ht. apply Hrest. destruct Hb; simpl in Ht; lra.
  Qed.

  Theorem major_profile_le_OPT pieces : major_profile_pieces ps 1 pieces -> H pieces <= OPT ps.
  Proof.
    intros Hpieces. destruct (pieces_add_up _ _ Hpieces).
    apply majorant_le_OPT; try assumption. intros x j Hx.
    apply (pieces_have_lighter_tails 1); auto using masses_nonneg, held_below_le_cells.
    - apply sorted_descends.
    - now rewrite masses_total; [right|..].
  Qed.
End Profiles.
