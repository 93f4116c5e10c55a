(** The rule "lower-bound", at a whole order n. Each bound of Definitions.v gets an exact form. *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Transfer.
From Mec Require Import Proofs.Bounds Trees.Weights Trees.Lists Trees.Capped.
From Mec Require Import Orders.Renyi Orders.RenyiBounds.
From Mec Require Import Checker.Forms Checker.Instances Checker.Measures.
Import ListNotations.
Open Scope R_scope.

Definition extreme (pick : Z -> Z -> Z) (l : list Z) : Z := fold_right pick (hd 0%Z l) l.

Definition max_marginal_at (n : N) : marginals -> R :=
  if is_shannon n then max_marginal else renyi_max_marginal (real_order n).
Definition meet_at (n : N) : marginals -> R :=
  if is_shannon n then meet else renyi_meet (real_order n).
Definition profile_at (n : N) : marginals -> R :=
  if is_shannon n then profile else renyi_profile (real_order n).
Strategy expand [max_marginal_at meet_at profile_at].

Section Floors.
  Variables (n : N) (ps : marginals).
  Hypothesis Hps : distributions ps.
  Let Horder := real_order_nonneg n.

  Theorem max_marginal_floor : max_marginal_at n ps <= OPT_at n ps.
  Proof.
    unfold max_marginal_at, OPT_at.
    destruct is_shannon; [now apply max_marginal_le_OPT|now apply renyi_max_marginal_le_OPT].
  Qed.

  Theorem meet_floor : meet_at n ps <= OPT_at n ps.
  Proof.
    unfold meet_at, OPT_at. destruct is_shannon; auto using meet_le_OPT, renyi_meet_le_OPT.
  Qed.

  Theorem profile_floor : profile_at n ps <= OPT_at n ps.
  Proof.
    unfold profile_at, OPT_at. destruct is_shannon; auto using profile_le_OPT, renyi_profile_le_OPT.
  Qed.

  Theorem major_profile_floor pieces :
    major_profile_pieces ps 1 pieces -> H_at n pieces <= OPT_at n ps.
  Proof.
    unfold H_at, OPT_at. destruct is_shannon;
      auto using major_profile_le_OPT, renyi_major_profile_le_OPT.
  Qed.
End Floors.

(** The sum of c / w, over pairs (c, w) with w positive, as a numerator and a denominator. *)
Fixpoint sum_of_ratios (l : list (Z * Z)) : Z * positive :=
  match l with
  | [] => (0%Z, 1%positive)
  | (c, Zpos w) :: others =>
      let (above, below) := sum_of_ratios others in
      ((c * Zpos below + above * Zpos w)%Z, (w * below)%positive)
  | _ :: others => sum_of_ratios others
  end.

Lemma sum_of_ratios_value l : IZR (fst (sum_of_ratios l)) / IZR (Zpos (snd (sum_of_ratios l))) =
  sum l (fun '(c, w) => if (0 <? w)%Z then IZR c / IZR w else 0).
Proof.
  induction l as [|[c [|w|w]] l IH]; [cbn; lra|..]; rewrite sum_cons, <- IH;
    cbn [sum_of_ratios Z.ltb Z.compare]; [lra| |lra].
  destruct (sum_of_ratios l) as [above below]. cbn [fst snd].
  rewrite Pos2Z.inj_mul, plus_IZR, !mult_IZR. field. split; apply Rgt_not_eq, positive_real.
Qed.

Section Bounds.
  Variables (n : N) (T : positive) (rows : list (list Z)).
  Let ps := marginals_of T rows.

  (** * The largest entropy of a marginal *)

  Definition max_marginal_form : form :=
    let forms := map (form_at n T) rows in fold_right larger (hd (ratio 0 1) forms) forms.

  Definition check_max_marginal : bool :=
    let best := max_marginal_form in forallb (fun row => at_most (form_at n T row) best) rows.

  Theorem max_marginal_sound : check_max_marginal = true -> distributions ps ->
    denotes max_marginal_form (max_marginal_at n ps).
  Proof.
    intros Hall Hps. unfold check_max_marginal in Hall. rewrite forallb_forall in Hall.
    replace (max_marginal_at n ps) with (maximum (map (H_at n) ps))
      by (unfold max_marginal_at, H_at; now destruct is_shannon).
    apply Rle_antisym.
    - assert (In max_marginal_form (map (form_at n T) rows)) as (row & <- & Hrow)%in_map_iff.
      { apply fold_choice_in; [intros f g; unfold larger; destruct at_most; auto|].
        intros E%map_eq_nil. apply Hps. unfold ps. now rewrite E. }
      rewrite denotes_at. now apply maximum_ge, in_map, in_map.
    - destruct (maximum_of_marginals ps Hps (H_at n)) as (p & (row & <- & Hrow)%in_map_iff & ->).
      exact (at_most_sound (denotes_at n T row) eq_refl (Hall row Hrow)).
  Qed.

  (** * The meet *)

  Lemma share_extreme pick choose (f : list Z -> Z) (g : list R -> R) :
    (forall a b, share T (pick a b) = choose (share T a) (share T b)) ->
    (forall row, share T (f row) = g (over (Zpos T) row)) ->
    share T (extreme pick (map f rows)) = fold_right choose (hd 0 (map g ps)) (map g ps).
  Proof.
    intros Hpick Hf. unfold extreme, ps.
    replace (hd 0 _) with (share T (hd 0%Z (map f rows)))
      by (destruct rows; [apply share_zero|apply Hf]).
    generalize (hd 0%Z (map f rows)). intros start.
    induction rows as [|row others IH]; simpl; [reflexivity|]. now rewrite Hpick, IH, Hf.
  Qed.

  Lemma share_min a b : share T (Z.min a b) = Rmin (share T a) (share T b).
  Proof.
    destruct (Z.min_spec a b) as [[?%(share_lt T) ->]|[?%(share_le T) ->]];
      [rewrite Rmin_left|rewrite Rmin_right]; lra.
  Qed.

  Lemma share_max a b : share T (Z.max a b) = Rmax (share T a) (share T b).
  Proof.
    destruct (Z.max_spec a b) as [[?%(share_lt T) ->]|[?%(share_le T) ->]];
      [rewrite Rmax_right|rewrite Rmax_left]; lra.
  Qed.

  Definition descending (row : list Z) : list Z := map snd (ranking Z.leb row).

  Lemma sorted_over row : sorted (over (Zpos T) row) = over (Zpos T) (descending row).
  Proof.
    unfold sorted, descending. change (over (Zpos T)) with (map (share T)).
    rewrite <- (ranking_transfer _ _ (share_leb T)), !map_map. apply map_ext. now intros [i w].
  Qed.

  Definition meet_form : form :=
    let ranked := map descending rows in
    let prefix j := extreme Z.min (map (fun row => Zsum (firstn j row) (fun w => w)) ranked) in
    let width := list_max (map (@length Z) rows) in
    form_at n T (map (fun j => prefix (S j) - prefix j)%Z (seq 0 width)).

  Theorem meet_sound : denotes meet_form (meet_at n ps).
  Proof.
    replace (meet_at n ps) with (H_at n (meet_masses ps))
      by (unfold meet_at, H_at; now destruct is_shannon; [rewrite meet_is_entropy|]).
    unfold denotes, meet_form, meet_masses, meet_prefix, ranks. rewrite denotes_at. f_equal.
    replace (map (@length R) ps) with (map (@length Z) rows)
      by (unfold ps, marginals_of; rewrite map_map; apply map_ext; symmetry; apply map_length).
    change (over (Zpos T)) with (map (share T)). rewrite map_map.
    apply map_ext. intros j. rewrite share_minus, !map_map.
    f_equal; apply (share_extreme _ _ _ _ share_min); intros row;
      rewrite <- total_over, sorted_over; unfold over; now rewrite firstn_map.
  Qed.

  (** * The profile *)

  Definition most_held (counts : Z -> bool) : Z :=
    extreme Z.max (map (fun row => Zsum row (fun w => if counts w then w else 0%Z)) rows).
  Definition up_to (a : Z) : Z := most_held (fun w => w <=? a)%Z.
  Definition under (a : Z) : Z := most_held (fun w => w <? a)%Z.

  Lemma share_up_to a : share T (up_to a) = held_up_to ps (share T a).
  Proof.
    apply (share_extreme _ _ _ _ share_max). intros row. unfold over. rewrite share_sum, sum_map.
    apply sum_ext. intros w _. fold (share T w). rewrite <- (share_leb T). unfold Rleb.
    destruct Rle_dec; [reflexivity|apply share_zero].
  Qed.

  Lemma share_under a : share T (under a) = held_below ps (share T a).
  Proof.
    apply (share_extreme _ _ _ _ share_max). intros row. unfold over. rewrite share_sum, sum_map.
    apply sum_ext. intros w _. fold (share T w).
    destruct (Z.ltb_spec w a) as [?%(share_lt T)|?%(share_le T)], Rlt_dec;
      rewrite ?share_zero; lra.
  Qed.

  Definition jumps : list (Z * Z) :=
    map (fun a => (up_to a - under a, a)%Z) (nodup Z.eq_dec (concat rows)).

  (** The sum of c * w ^ (n - 1), which is whole but at order 0. *)
  Definition jump_powers : Z * positive :=
    if (n =? 0)%N then sum_of_ratios jumps
    else (Zsum jumps (fun '(c, w) => c * power (n - 1) w)%Z, 1%positive).

  Definition profile_form : form :=
    if is_shannon n then surprise T jumps
    else let (above, below) := jump_powers in of_power_sum n T above below.

  Lemma nodup_shares ws : nodup Req_EM_T (map (share T) ws) = map (share T) (nodup Z.eq_dec ws).
  Proof.
    induction ws as [|w ws IH]; simpl; [reflexivity|]. rewrite IH.
    destruct (in_dec Z.eq_dec) as [Hin|Hout], (in_dec Req_EM_T) as [Hshare|Hshare]; try easy.
    - destruct Hshare. now apply in_map.
    - apply in_map_iff in Hshare as (v & E & Hv).
      destruct (Z.lt_trichotomy v w) as [?%(share_lt T)|[->|?%(share_lt T)]]; easy || lra.
  Qed.

  Lemma sum_jumps (F : R -> R -> R) :
    sum (nodup Req_EM_T (concat ps)) (fun a => F (held_up_to ps a - held_below ps a) a) =
    sum jumps (fun '(c, w) => F (share T c) (share T w)).
  Proof.
    unfold jumps. replace (concat ps) with (map (share T) (concat rows)) by apply concat_map.
    rewrite nodup_shares, !sum_map. apply sum_ext. intros a _.
    now rewrite share_minus, share_up_to, share_under.
  Qed.

  Lemma jump_powers_value :
    IZR (fst jump_powers) / IZR (Zpos (snd jump_powers)) / IZR (Zpos T ^ Z.of_N n) =
    sum jumps (fun '(c, w) => share T c * raised (share T w) (real_order n - 1)).
  Proof.
    pose proof (positive_real T). unfold jump_powers. destruct (N.eqb_spec n 0) as [->|Hn].
    - rewrite sum_of_ratios_value. change (Zpos T ^ Z.of_N 0)%Z with 1%Z.
      unfold Rdiv at 1. rewrite Rinv_1, Rmult_1_r.
      apply sum_ext. intros [c w] _. replace (real_order 0 - 1) with (- (1))
        by (change (real_order 0) with 0; lra).
      destruct (Z.ltb_spec 0 w) as [Hw|Hw%(share_le T)].
      + pose proof (IZR_lt _ _ Hw). apply (share_lt T) in Hw. rewrite share_zero in Hw.
        rewrite raised_positive, Rpower_Ropp, Rpower_1 by assumption. unfold share. field. lra.
      + rewrite share_zero in Hw. rewrite raised_empty; lra.
    - replace (real_order n - 1) with (real_order (n - 1))
        by (unfold real_order; rewrite <- minus_IZR; f_equal; lia).
      replace (Z.of_N n) with (Z.succ (Z.of_N (n - 1))) by lia. cbn [fst snd].
      assert (0 < IZR (Zpos T ^ Z.of_N (n - 1))) by (apply IZR_lt, Z.pow_pos_nonneg; lia).
      rewrite Z.pow_succ_r, mult_IZR, IZR_Zsum by lia. unfold Rdiv.
      rewrite Rinv_1, Rmult_1_r, Rmult_comm, <- sum_scale. apply sum_ext. intros [c w] _.
      rewrite raised_share, mult_IZR. unfold share. field. lra.
  Qed.

  Theorem profile_sound : denotes profile_form (profile_at n ps).
  Proof.
    unfold profile_form, profile_at. destruct (is_shannon_spec n) as [_|Hn].
    - unfold profile. rewrite (sum_jumps (fun c a => - c * log2 a)). apply denotes_surprise.
    - unfold renyi_profile. rewrite (sum_jumps (fun c a => c * raised a (real_order n - 1))).
      rewrite <- jump_powers_value. destruct jump_powers. now apply denotes_power_sum.
  Qed.

  (** * The major profile. The pieces are proposed, and then held to the definition. *)

  Definition proposed_pieces : list Z := largest_pieces (Zpos T) (map (map (fun w => (w, w))) rows).
  Definition pieces : list R := over (Zpos T) proposed_pieces.
  Definition major_profile_form : form := form_at n T proposed_pieces.

  Lemma pieces_denoted : denotes major_profile_form (H_at n pieces).
  Proof. apply denotes_at. Qed.

  Fixpoint are_pieces (left : Z) (ws : list Z) : bool :=
    match ws with
    | [] => left =? 0
    | a :: later =>
        (0 <? a) && (a + under a <=? left) && (left <=? a + up_to a) && are_pieces (left - a) later
    end%Z.

  Definition check_major_profile : bool := are_pieces (Zpos T) proposed_pieces.

  Lemma held_grows a b : distributions ps -> a < b -> held_up_to ps a <= held_below ps b.
  Proof.
    intros Hps Hab. unfold held_up_to. edestruct (maximum_of_marginals ps Hps) as (p & Hp & ->).
    eapply Rle_trans; [|apply maximum_ge, in_map, Hp]. apply sum_le. intros w Hw.
    apply (proj2 Hps p Hp) in Hw. destruct Rle_dec, Rlt_dec; lra.
  Qed.

  Theorem major_profile_sound : check_major_profile = true -> distributions ps ->
    major_profile_pieces ps 1 pieces.
  Proof.
    intros Hcheck Hps. rewrite <- (share_whole T). revert Hcheck.
    unfold check_major_profile, pieces.
    generalize (Zpos T) at 1 2. induction proposed_pieces as [|a later IH]; intros left.
    - intros ->%Z.eqb_eq. rewrite share_zero. constructor.
    - intros [[[Hpos Hfits]%andb_prop Hfull]%andb_prop Hlater%IH]%andb_prop.
      apply Z.ltb_lt, (share_lt T) in Hpos. apply Z.leb_le, (share_le T) in Hfits, Hfull.
      rewrite share_plus, share_under in Hfits. rewrite share_plus, share_up_to in Hfull.
      rewrite share_zero in Hpos. rewrite share_minus in Hlater.
      apply (cut_off ps _ (share T a)); try assumption.
      intros b Hb. apply Rnot_lt_le. intros Hlarger.
      pose proof (held_grows _ _ Hps Hlarger). lra.
  Qed.
End Bounds.
