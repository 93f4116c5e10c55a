(** The tree of a case, which cuts the marginals on which a basis is optimal into regions. *)

From Coq Require Import Bool List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Nearby Shapes.Combinations.
From Mec Require Import Shapes.General Shapes.Lines Shapes.Regions Shapes.Leaves.
Import ListNotations.
Open Scope R_scope.

Section Basis.
  Variables (rows : list (list form)) (b : basis).

  (** Cells i and j of the basis hold all the states of cell l between them. *)
  Definition is_path (i j l : nat) : bool :=
    let state_of n := state (nth n (basis_cells b) []) in
    forallb (fun n => n <? length (basis_cells b)) [i; j; l] &&
    negb ((i =? j) || (i =? l) || (j =? l)) &&
    forallb (fun k => (state_of i k =? state_of l k) || (state_of j k =? state_of l k))
      (seq 0 (length rows)).

  Definition path_form (i j l : nat) : form :=
    let mass_of n := nth n (basis_masses b) [] in
    minus (minus (mass_of i) (mass_of j)) (mass_of l).

  Definition feasible (P : form -> R) : Prop :=
    Forall is_mass (map (scaled_down (scale b) P) (basis_masses b)).

  Definition obeys_path_rule (P : form -> R) : Prop :=
    forall i j l, is_path i j l = true -> 0 <= P (path_form i j l) \/ 0 <= P (path_form j i l).

  Definition is_optimal_basis (P : form -> R) : Prop :=
    feasible P /\ obeys_path_rule P /\
    H (map (scaled_down (scale b) P) (basis_masses b)) = OPT (values P rows).
End Basis.

(** The hints of a tree are unpacked when it is walked, and are not kept. *)
Definition packed_tree : Type := unit -> list Z.

Section Case.
  Variables (w : claim) (rows : list (list form)) (s : sample) (b : basis).

  Definition width : nat := S (length (concat rows) - length rows).

  Definition at_least_zero (f : form) : cut := Cut true f 0.

  (** One of the cuts must miss the sample, so that it also misses the points near P. *)
  Definition check_flat (r : region) (hints : list Z) : option (list Z) :=
    let? (ms, hints) := read_multipliers r hints in
    let? _ := find (fun m => misses s (excess (scale b) (fst m))) ms in
    if (largest_value (combined (scale b) ms) <=? 0)%Z then Some hints else None.

  Fixpoint walk (fuel winner : nat) (r : region) (hints : list Z) : option (list Z) :=
    match fuel with
    | O => None
    | S less =>
        let both first second hints :=
          let? hints := walk less winner (r ++ [first]) hints in
          walk less winner (r ++ [second]) hints in
        let? (kind, hints) := next_index 4 hints in
        match kind with
        | 0 => check_flat r hints
        | 1 => check_leaf w rows b winner r hints
        | 2 =>
            let? (f, hints) := next_hints width hints in
            let? (t, hints) := next_hint hints in
            both (Cut true f t) (Cut false f t) hints
        | _ =>
            let? (i, hints) := next_index (length (basis_cells b)) hints in
            let? (j, hints) := next_index (length (basis_cells b)) hints in
            let? (l, hints) := next_index (length (basis_cells b)) hints in
            if is_path rows b i j l
            then both (at_least_zero (path_form b i j l)) (at_least_zero (path_form b j i l)) hints
            else None
        end%nat
    end.

  Definition first_region : region :=
    let assumed := map (times (Zpos (scale b))) (order_forms rows) ++ basis_masses b in
    map at_least_zero (filter (fun f => negb (is_constant f)) assumed).

  (** An added [max_marginal] needs a tree for each marginal that may attain it. *)
  Definition check_basis (trees : list packed_tree) : bool :=
    let winners := if (0 <? of_max_marginal w)%Z then length rows else 1%nat in
    forallb (fun winner =>
      let hints := nth winner trees (fun _ => []) tt in
      match walk (length hints) winner first_region hints with Some [] => true | _ => false end)
      (seq 0 winners).

  Context {P : form -> R} (HP : point P).
  Let ps : marginals := values P rows.
  Hypotheses (Hps : distributions ps) (Hsorted : Forall descending ps) (Horder : in_order ps).
  Hypothesis Hsample : check_sample rows s = true.

  Let near : R -> form -> R := between P (at_sample s).

  Lemma rows_exist : rows <> [].
  Proof. intros E. apply (proj1 Hps). unfold ps. now rewrite E. Qed.

  Lemma near_point t : 0 < t < 1 -> point (near t).
  Proof. apply (between_point t HP), (sample_sound rows s rows_exist Hsample). Qed.

  Lemma inside_nearby r : nearby (fun t => inside (scale b) (near t) r -> inside (scale b) P r).
  Proof.
    apply (nearby_weaken
      (nearby_all r _ (fun c _ => nearby_closed P (at_sample s) (excess (scale b) c)))).
    intros t _ Hclosed Hr c Hc. now apply Hclosed, Hr.
  Qed.

  Lemma feasible_nearby : nearby (fun t => feasible b (near t) -> feasible b P).
  Proof.
    set (room f := minus [Zpos (scale b)] f).
    assert (Hmass : forall Q f, point Q ->
      is_mass (scaled_down (scale b) Q f) <-> 0 <= Q f /\ 0 <= Q (room f)).
    { intros Q f HQ. unfold room, is_mass. pose proof (scale_positive (scale b)).
      rewrite (value_minus HQ), (value_number HQ), (scaled_back (scale b) Q f). split; split; nra. }
    pose proof (fun f => nearby_closed P (at_sample s) f) as Hclosed.
    apply (nearby_weaken (nearby_all (basis_masses b) _
      (fun f _ => nearby_both (Hclosed f) (Hclosed (room f))))).
    intros t Ht%near_point Hall. unfold feasible. rewrite !Forall_map, !Forall_forall.
    intros Hnear f Hf. specialize (Hall f Hf). specialize (Hnear f Hf).
    rewrite Hmass in * by assumption. tauto.
  Qed.

  Lemma flat_sound r hints :
    yields (check_flat r hints) (fun _ => nearby (fun t => ~ inside (scale b) (near t) r)).
  Proof.
    apply (yields_bind (read_multipliers_sound r hints)). intros [ms later] Hms.
    destruct find as [m|] eqn:Hfound; [|exact I]. cbn [bind].
    apply find_some in Hfound as [Hm Hmisses%misses_sound].
    destruct (Z.leb_spec (largest_value (combined (scale b) ms)) 0) as [Hflat|]; [|exact I].
    apply (nearby_weaken (nearby_nonzero P _ _ Hmisses)). intros t Ht%near_point Hnonzero Hr.
    now apply Hnonzero, (flat_vanishes _ Ht r Hr ms).
  Qed.

  Lemma at_least_zero_holds Q f :
    point Q -> 0 <= Q f -> 0 <= Q (excess (scale b) (at_least_zero f)).
  Proof.
    intros HQ Hf. apply (excess_sign _ HQ). rewrite (scaled_back (scale b) Q) in Hf.
    pose proof (scale_positive (scale b)). rewrite GRID_value. nra.
  Qed.

  Definition is_bounded : Prop := feasible b P -> estimate w rows b (P := P) <= ceiling w.

  Definition settled (r : region) : Prop :=
    nearby (fun t => obeys_path_rule rows b (near t) -> inside (scale b) (near t) r -> is_bounded).

  Lemma settled_by_parts r first second : settled (r ++ [first]) -> settled (r ++ [second]) ->
    (forall Q, point Q -> obeys_path_rule rows b Q ->
       0 <= Q (excess (scale b) first) \/ 0 <= Q (excess (scale b) second)) ->
    settled r.
  Proof.
    intros Hfirst Hsecond Hcover. apply (nearby_weaken (nearby_both Hfirst Hsecond)).
    intros t Ht%near_point [] Hpaths Hr. destruct (Hcover _ Ht Hpaths); auto using inside_more.
  Qed.

  Theorem walk_sound winner :
    ((0 < of_max_marginal w)%Z -> H (nth winner ps []) = max_marginal ps) ->
    forall fuel r hints, yields (walk fuel winner r hints) (fun _ => settled r).
  Proof.
    intros Hwinner. induction fuel as [|fuel IH]; intros r hints; [exact I|]. cbn [walk].
    apply yields_after. intros [[|[|[|_]]] later].
    - apply (yields_weaken (flat_sound r later)). intros _ Hflat. now apply (nearby_weaken Hflat).
    - pose proof (fun Hb Hr => leaf_sound w rows b winner r HP Hps Hsorted Hwinner Hb Hr later)
        as Hleaf.
      destruct check_leaf; [|exact I]. apply (nearby_weaken (inside_nearby r)).
      intros t _ Hclosed _ Hr Hb. apply Hleaf; auto.
    - apply yields_after. intros [f ?]. apply yields_after. intros [t ?].
      apply (yields_bind (IH _ _)). intros ? Habove. apply (yields_weaken (IH _ _)).
      intros _ Hbelow.
      apply (settled_by_parts _ _ _ Habove Hbelow). intros Q HQ _. rewrite !(excess_sign _ HQ). lra.
    - do 3 (apply yields_after; intros []). destruct is_path eqn:Hpath; [|exact I].
      apply (yields_bind (IH _ _)). intros ? Hfirst. apply (yields_weaken (IH _ _)).
      intros _ Hsecond.
      apply (settled_by_parts _ _ _ Hfirst Hsecond). intros Q HQ Hpaths.
      destruct (Hpaths _ _ _ Hpath); auto using at_least_zero_holds.
  Qed.

  Lemma inside_first_region t :
    0 < t < 1 -> feasible b (near t) -> inside (scale b) (near t) first_region.
  Proof.
    intros Ht Hb ? (f & <- & [Hf _]%filter_In)%in_map_iff. pose proof (near_point t Ht) as Hnear.
    apply (at_least_zero_holds _ _ Hnear). pose proof (scale_positive (scale b)).
    apply in_app_or in Hf as [(g & <- & Hg)%in_map_iff|Hf].
    - pose proof (order_forms_hold HP rows Hps Hsorted Horder) as Hhere.
      destruct (sample_sound rows s rows_exist Hsample) as (_ & _ & Hthere).
      rewrite Forall_forall in Hhere, Hthere. specialize (Hhere g Hg). specialize (Hthere g Hg).
      rewrite (value_times Hnear). apply Rmult_le_pos; [lra|]. unfold near, between. nra.
    - unfold feasible in Hb. rewrite Forall_map, Forall_forall in Hb. destruct (Hb f Hf).
      rewrite (scaled_back (scale b)). nra.
  Qed.

  Lemma basis_sound trees : check_basis trees = true ->
    nearby (fun t => feasible b (near t) -> obeys_path_rule rows b (near t) -> is_bounded).
  Proof.
    unfold check_basis. rewrite forallb_forall. set (winners := if (_ <? _)%Z then _ else _).
    assert (exists winner, (winner < winners)%nat /\
      ((0 < of_max_marginal w)%Z -> H (nth winner ps []) = max_marginal ps))
      as (winner & Hin & Hwinner).
    { subst winners.
      destruct (Z.ltb_spec 0 (of_max_marginal w)) as [_|]; [|exists 0%nat; split; lia].
      assert (In (max_marginal ps) (map H ps))
        as (p & <- & (k & Hk & <-)%(In_nth _ _ []))%in_map_iff.
      { apply maximum_in. intros E%map_eq_nil. now apply Hps. }
      exists k. unfold ps, values in Hk. now rewrite map_length in Hk. }
    intros Hcheck. specialize (Hcheck winner ltac:(apply in_seq; lia)). cbv zeta in Hcheck.
    set (hints := nth winner trees (fun _ => []) tt) in Hcheck.
    pose proof (walk_sound winner Hwinner (length hints) first_region hints) as Hwalk.
    destruct walk; [|easy]. apply (nearby_weaken Hwalk). auto using inside_first_region.
  Qed.

  (** Without an optimum in the combination, the one case has no cells. *)
  Theorem empty_basis_sound trees :
    of_optimum w = 0%Z -> basis_cells b = [] -> basis_masses b = [] ->
    check_basis trees = true -> combination w ps <= ceiling w.
  Proof.
    intros Eweight Ecells Emasses [t Hbounded]%basis_sound%nearby_somewhere.
    unfold is_bounded, feasible, obeys_path_rule, is_path, estimate in Hbounded.
    rewrite Eweight, Ecells, Emasses, Rmult_0_l, Rplus_0_r in Hbounded.
    apply Hbounded; [constructor|discriminate|constructor].
  Qed.

  (** Where the claim fails, the basis has more entropy than an optimum, and so it has nearby. *)
  Theorem basis_is_not_optimal trees : (of_optimum w < 0)%Z -> ceiling w < combination w ps ->
    check_basis trees = true -> nearby (fun t => ~ is_optimal_basis rows b (near t)).
  Proof.
    intros Hweight%IZR_lt Hfails Hbounded%basis_sound.
    set (bits := H (map (scaled_down (scale b) P) (basis_masses b))).
    destruct (Classical_Prop.classic (feasible b P /\ OPT ps < bits)) as [[Hb Hmore]|Hno].
    - destruct (sample_sound rows s rows_exist Hsample) as (_ & Hthere & _).
      assert (Hgap : 0 < (bits - OPT ps) / 2) by lra.
      unfold feasible in Hb. rewrite Forall_map, Forall_forall in Hb.
      pose proof (H_tends _ (scaled_down (scale b) (at_sample s)) _
        (fun f Hf => proj1 (Hb f Hf)) _ Hgap) as Hbits.
      apply (nearby_weaken (nearby_both Hbits (OPT_nearby P _ rows Hps Hthere _ Hgap))).
      intros t _ Hclose (_ & _ & E). unfold near in E.
      rewrite (map_ext _ _ (scaled_down_between _ _ _ t)) in E. fold bits ps in Hclose. lra.
    - apply (nearby_weaken (nearby_both feasible_nearby Hbounded)).
      intros t _ [Hclosed Hestimate] (Hb & Hpaths & _). apply Hno. split; [auto|].
      specialize (Hestimate Hb Hpaths (Hclosed Hb)). unfold estimate in Hestimate.
      fold bits ps in Hestimate. nra.
  Qed.
End Case.
