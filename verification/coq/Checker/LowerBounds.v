(** The rules "lower-bound" and "meets-bound". Each bound of Definitions.v gets an exact form. *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Transfer Proofs.Optimum.
From Mec Require Import Proofs.Bounds Trees.Weights Trees.Lists Trees.Capped.
From Mec Require Import Checker.Forms Checker.Instances.
Import ListNotations.
Open Scope R_scope.

Definition extreme (pick : Z -> Z -> Z) (l : list Z) : Z := fold_right pick (hd 0%Z l) l.

Section Bounds.
  Variables (T : positive) (rows : list (list Z)).
  Let ps := marginals_of T rows.

  (** * The largest entropy of a marginal *)

  Definition max_marginal_form : form :=
    let forms := map (entropy_of T) rows in fold_right larger (hd (ratio 0 1) forms) forms.

  Definition check_max_marginal : bool :=
    let best := max_marginal_form in forallb (fun row => at_most (entropy_of T row) best) rows.

  Theorem max_marginal_sound : check_max_marginal = true -> distributions ps ->
    denotes max_marginal_form (max_marginal ps).
  Proof.
    intros Hall Hps. unfold check_max_marginal in Hall. rewrite forallb_forall in Hall.
    apply Rle_antisym.
    - assert (In max_marginal_form (map (entropy_of T) rows)) as (row & <- & Hrow)%in_map_iff.
      { apply fold_choice_in; [intros f g; unfold larger; destruct at_most; auto|].
        intros E%map_eq_nil. apply Hps. unfold ps. now rewrite E. }
      rewrite denotes_entropy. now apply maximum_ge, in_map, in_map.
    - unfold max_marginal.
      destruct (maximum_of_marginals ps Hps H) as (p & (row & <- & Hrow)%in_map_iff & ->).
      exact (at_most_sound (denotes_entropy T row) eq_refl (Hall row Hrow)).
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
    entropy_of T (map (fun j => prefix (S j) - prefix j)%Z (seq 0 width)).

  Theorem meet_sound : denotes meet_form (meet ps).
  Proof.
    unfold denotes, meet_form, meet, ranks. rewrite denotes_entropy.
    replace (map (@length R) ps) with (map (@length Z) rows)
      by (unfold ps, marginals_of; rewrite map_map; apply map_ext; symmetry; apply map_length).
    unfold H. change (over (Zpos T)) with (map (share T)). rewrite !sum_map.
    apply sum_ext. intros j _. rewrite share_minus, !map_map.
    do 2 f_equal; apply (share_extreme _ _ _ _ share_min); intros row;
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

  Definition profile_form : form :=
    surprise T (map (fun a => (up_to a - under a, a)%Z) (nodup Z.eq_dec (concat rows))).

  Lemma nodup_shares ws : nodup Req_EM_T (map (share T) ws) = map (share T) (nodup Z.eq_dec ws).
  Proof.
    induction ws as [|w ws IH]; simpl; [reflexivity|]. rewrite IH.
    destruct (in_dec Z.eq_dec) as [Hin|Hout], (in_dec Req_EM_T) as [Hshare|Hshare]; try easy.
    - destruct Hshare. now apply in_map.
    - apply in_map_iff in Hshare as (v & E & Hv).
      destruct (Z.lt_trichotomy v w) as [?%(share_lt T)|[->|?%(share_lt T)]]; easy || lra.
  Qed.

  Theorem profile_sound : denotes profile_form (profile ps).
  Proof.
    unfold denotes, profile_form, profile. rewrite denotes_surprise.
    replace (concat ps) with (map (share T) (concat rows)) by apply concat_map.
    rewrite nodup_shares, !sum_map. apply sum_ext. intros a _.
    now rewrite share_minus, share_up_to, share_under.
  Qed.

  (** * The major profile. The pieces are proposed, and then held to the definition. *)

  Definition proposed_pieces : list Z := largest_pieces (Zpos T) (map (map (fun w => (w, w))) rows).
  Definition pieces : list R := over (Zpos T) proposed_pieces.
  Definition major_profile_form : form := entropy_of T proposed_pieces.

  Lemma pieces_denoted : denotes major_profile_form (H pieces).
  Proof. apply denotes_entropy. Qed.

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

(** * A coupling that meets a bound is optimal *)

Theorem meets_bound_sound {T rows x f bound} :
  check_coupling T rows x = true -> denotes f bound -> bound <= OPT (marginals_of T rows) ->
  at_most (entropy_form T x) f = true ->
  let ps := marginals_of T rows in
  (forall y, coupling ps y -> entropy ps (tensor_in T x) <= entropy ps y) /\
  entropy ps (tensor_in T x) = OPT ps.
Proof.
  intros Hx Hf Hbound Hmeets%(at_most_sound (entropy_sound Hx) Hf) ps. fold ps in Hbound, Hmeets.
  pose proof (fun y => OPT_le_entropy ps y (coupled_distributions Hx)) as Hleast.
  split; [intros y ?%Hleast|specialize (Hleast _ (coupling_sound Hx))]; lra.
Qed.
