(** The rule "radius". *)

From Coq Require Import Bool List Lia Lra NArith QArith Qreals Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Vertices Proofs.Radius.
From Mec Require Import Trees.Lists Checker.Signs Checker.Forms Checker.Instances Checker.Witnesses.
Import ListNotations.
Open Scope R_scope.

Section Test.
  Variables (T : positive) (rows : list (list Z)) (x : listing).
  Variables (D : positive) (W : list (list sparse)).

  Definition weight_at (t : nat) : Z := nth t (map snd x) 0%Z.
  Definition inverse_at (t k i : nat) : Z := entry (N.of_nat t) (for_state W [] k i).

  Definition positive_states (k : nat) : list nat :=
    let row := nth k rows [] in filter (fun i => 0 <? nth i row 0)%Z (numbers row).

  (** C, times D. *)
  Definition movement (t : nat) : Z :=
    Zsum (numbers rows) (fun k =>
      Zmax_of (positive_states k) (fun i => Z.abs (inverse_at t k i)) 0).

  (** The sum of C * C / x, times D * D / T. *)
  Definition load (ts : list nat) : Q :=
    fold_right (fun t => Qplus (let c := movement t in c * c # Z.to_pos (weight_at t))) 0%Q ts.

  (** u = W (log x + 1). *)
  Definition u_form (k i : nat) : form :=
    let row := map (fun t => (- inverse_at t k i, weight_at t)%Z) (numbers x) in
    let used := filter (fun e => negb (fst e =? 0)%Z) row in
    Form ((- Zsum used fst, 2%positive)%Z :: log_terms T used 0) D.

  (** Only a guess: the test compares it with each u. *)
  Definition lowest (k : nat) : form :=
    let us := map (u_form k) (positive_states k) in
    fold_right (fun f g => if at_most f g then f else g) (hd (ratio 0 1) us) (tl us).

  (** The radius is a / b. *)
  Definition check_radius (a : Z) (b : positive) : bool :=
    let lows := map (fun k => (k, lowest k)) (numbers rows) in
    check_inverse rows x D W && (0 <? a)%Z &&
    negb (Qle_bool 1 ((a * Zpos T # b * D * D) * load (numbers x))) &&
    forallb (fun '(k, low) => forallb (fun i => at_most low (u_form k i)) (positive_states k))
      lows &&
    less (plus (Form (log_terms b [((-1)%Z, a)] 0) 1) (ratio 1 1)) (sum_of lows snd).
End Test.

Section Soundness.
  Context {T : positive} {rows : list (list Z)} {x : listing}.
  Hypothesis coupled : check_coupling T rows x = true.
  Context {D : positive} {W : list (list sparse)}.

  Let ps := marginals_of T rows.
  Let address_at (t : nat) : address := nth t (map fst x) [].
  Let place (t : nat) : cell := cell_at (address_at t).
  Let column (t k i : nat) : R := share D (inverse_at W t k i).

  Lemma position_is_listed t : In t (numbers x) -> In (address_at t, weight_at x t) x.
  Proof.
    intros Ht%in_seq. unfold address_at, weight_at.
    rewrite (map_nth fst x ([], 0%Z) : forall t, nth t _ [] = _).
    rewrite (map_nth snd x ([], 0%Z) : forall t, nth t _ 0%Z = _).
    rewrite <- surjective_pairing. now apply nth_In.
  Qed.

  Lemma mass_at t : In t (numbers x) -> tensor_in T x (place t) = share T (weight_at x t).
  Proof. intros Ht. now apply (listed_mass coupled), position_is_listed. Qed.

  Lemma sum_along u c : total (along ps u c) = sum (numbers rows) (fun k => u k (state c k)).
  Proof. rewrite total_along. unfold ps. now rewrite marginals_length. Qed.

  Lemma usable_states c k :
    usable ps c -> In k (numbers rows) -> In (state c k) (positive_states rows k).
  Proof.
    intros Hc Hk%in_seq. specialize (Hc k). unfold mass, ps in Hc.
    rewrite marginals_length, nth_marginals, nth_over in Hc. specialize (Hc (proj2 Hk)).
    assert (Hpos : (0 < nth (state c k) (nth k rows []) 0)%Z).
    { apply Z.nle_gt. intros Hle%(share_le T). rewrite share_zero in Hle. lra. }
    apply filter_In. split; [|now apply Z.ltb_lt]. apply in_seq. split; [lia|].
    apply Nat.nle_gt. intros Hout. now rewrite nth_overflow in Hpos.
  Qed.

  Lemma columns_invert s t : check_inverse rows x D W = true ->
    In s (numbers x) -> In t (numbers x) ->
    total (along ps (column t) (place s)) = if (s =? t)%nat then 1 else 0.
  Proof.
    intros Hcheck Hs Ht. unfold check_inverse in Hcheck. rewrite forallb_forall in Hcheck.
    specialize (Hcheck (address_at s) (in_map fst _ _ (position_is_listed s Hs))).
    rewrite forallb_forall in Hcheck. specialize (Hcheck (N.of_nat t, address_at t)).
    unfold numbers at 1 in Hcheck. rewrite map_length in Hcheck.
    specialize (Hcheck (in_map (fun t => (N.of_nat t, address_at t)) _ _ Ht)).
    apply Z.eqb_eq, (f_equal (share D)) in Hcheck. rewrite share_sum, sum_map in Hcheck.
    rewrite sum_along. etransitivity; [exact Hcheck|].
    destruct (same_address_spec (address_at s) (address_at t)) as [Hsame|],
      (Nat.eqb_spec s t) as [|Hother]; [apply share_whole| |congruence|apply share_zero].
    destruct Hother. pose proof (atoms_distinct coupled) as Hdistinct.
    rewrite cells_of_atoms in Hdistinct. apply NoDup_map_inv in Hdistinct.
    apply in_seq in Hs, Ht.
    apply (proj1 (NoDup_nth _ []) Hdistinct); now rewrite ?map_length.
  Qed.

  Lemma movement_bounds t c : usable ps c ->
    Rabs (total (along ps (column t) c)) <= share D (movement rows W t).
  Proof.
    intros Hc. unfold movement. rewrite sum_along, share_sum.
    eapply Rle_trans; [apply Rabs_sum|]. apply sum_le. intros k Hk%(usable_states c k Hc).
    apply (between_extremes _ (fun i => Z.abs (inverse_at W t k i)) 0%Z) in Hk as [_ Hmost].
    apply Rabs_le. unfold column. rewrite <- Rminus_0_l, <- (share_zero D), <- share_minus.
    split; apply share_le; lia.
  Qed.

  Lemma u_form_meaning k i : meaning (u_form T x D W k i) =
    sum (numbers x) (fun t => column t k i * (log2 (tensor_in T x (place t)) + 1)).
  Proof.
    unfold meaning, u_form. cbn [numerator denominator].
    rewrite value_cons, value_log_terms, opp_IZR, IZR_Zsum, Rmult_0_l, Rplus_0_l.
    change (Estimates.lg 2) with (log2 2). rewrite log2_2, Rmult_1_r, Rplus_comm.
    change (?a + - ?b) with (a - b). rewrite <- sum_minus, sum_filter, sum_map.
    unfold Rdiv. rewrite Rmult_comm, <- sum_scale. apply sum_ext. intros t ->%mass_at.
    cbn [fst]. unfold column. generalize (log2 (share T (weight_at x t))). intros l. unfold share.
    destruct (Z.eqb_spec (- inverse_at W t k i) 0); cbn [negb]; [|rewrite opp_IZR; lra].
    replace (inverse_at W t k i) with 0%Z by lia. lra.
  Qed.

  Lemma load_meaning ts : incl ts (numbers x) ->
    sum ts (fun t =>
      share D (movement rows W t) * share D (movement rows W t) / tensor_in T x (place t)) =
    IZR (Zpos T) / IZR (Zpos D) / IZR (Zpos D) * Q2R (load rows x W ts).
  Proof.
    induction ts as [|t ts IH]; [unfold Q2R; simpl; lra|]. intros [Ht Hts]%incl_cons_inv.
    rewrite sum_cons, IH, mass_at by assumption. cbn [load fold_right]. fold (load rows x W ts).
    rewrite Q2R_plus. destruct (listed_cells coupled _ _ (position_is_listed t Ht)) as [_ Hpos].
    destruct (weight_at x t) as [|w|]; try easy. unfold Q2R at 2, share. cbn [Qnum Qden Z.to_pos].
    rewrite mult_IZR. field. repeat split; apply Rgt_not_eq, positive_real.
  Qed.

  Theorem radius_sound {a b} : check_radius T rows x D W a b = true ->
    forall y, coupling ps y -> 0 < distance ps (tensor_in T x) y <= IZR a / IZR (Zpos b) ->
    entropy ps (tensor_in T x) < entropy ps y.
  Proof.
    intros [[[[Hinverse _]%andb_prop Hlimit]%andb_prop Hlows]%andb_prop Hq]%andb_prop.
    apply (entropy_rises_within_radius ps _ (length x) place column
      (fun t => share D (movement rows W t))); fold (numbers x).
    - apply (coupled_distributions coupled).
    - apply (coupling_sound coupled).
    - apply (inverse_sound coupled Hinverse).
    - intros t Ht. rewrite mass_at, <- (share_zero T) by assumption.
      now destruct (listed_cells coupled _ _ (position_is_listed t Ht)) as [? ?%(share_lt T)].
    - intros d Hd. destruct (zero_or_listed T x d) as [|(c & w & Hin%(in_map fst) & ->)]; [easy|].
      destruct (In_nth _ _ [] Hin) as (t & Ht & Hc). rewrite map_length in Ht.
      exists t. split; [apply in_seq; lia|now apply (f_equal cell_at)].
    - intros s t. now apply columns_invert.
    - apply movement_bounds.
    - intros c Hc.
      apply (less_sound (denotes_plus eq_refl (denotes_whole 1)) (denotes_sum _ _)) in Hq.
      unfold meaning at 1 in Hq. cbn [numerator denominator] in Hq.
      rewrite value_log_terms, sum_cons, sum_nil, sum_map in Hq. cbn [snd] in Hq.
      rewrite sum_along. eapply Rlt_le_trans with
        (sum (numbers rows) (fun k => meaning (lowest T rows x D W k)) - 1).
      { unfold share in Hq. lra. }
      apply Rplus_le_compat_r, sum_le. intros k Hk. rewrite <- u_form_meaning.
      rewrite forallb_forall in Hlows. specialize (Hlows _ (in_map _ _ _ Hk)).
      cbv beta iota in Hlows. rewrite forallb_forall in Hlows.
      now apply (at_most_sound eq_refl eq_refl), Hlows, usable_states.
    - rewrite load_meaning by apply incl_refl.
      apply negb_true_iff, not_true_iff_false in Hlimit. rewrite Qle_bool_iff in Hlimit.
      apply Qnot_le_lt, Qlt_Rlt in Hlimit. rewrite Q2R_mult, RMicromega.Q2R_1 in Hlimit.
      eapply Rle_lt_trans; [right|exact Hlimit]. unfold Q2R at 2. cbn [Qnum Qden].
      rewrite !Pos2Z.inj_mul, !mult_IZR. field. split; apply Rgt_not_eq, positive_real.
  Qed.
End Soundness.

(** Two fair bits that are equal. Here min q is 1/2, and the other limit is 1/4. *)
Example radius_example :
  let rows := [[1; 1]; [1; 1]]%Z in
  let x := [([0; 0]%N, 1); ([1; 1]%N, 1)]%Z in
  let W := [[[(0%N, 1)]; [(1%N, 1)]]; [[]; []]]%Z in
  check_coupling 2 rows x = true /\
  check_radius 2 rows x 1 W 1 5 = true /\ check_radius 2 rows x 1 W 1 4 = false.
Proof. now vm_compute. Qed.
