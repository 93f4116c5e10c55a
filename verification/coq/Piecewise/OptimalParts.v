(** Polytopes that cover a region, so that each point is in one whose basis is optimal there. *)

From Coq Require Import Bool Classical List Lia Lra Reals.
From Mec Require Import Definitions Shapes.Linear Shapes.Nearby Shapes.General Shapes.Leaves.
From Mec Require Import Shapes.Cases Shapes.Supports.
From Mec Require Import Piecewise.Cones Piecewise.Mostly Piecewise.SortedCone.
Import ListNotations.
Open Scope R_scope.

(** In the order of the certificate. *)
Fixpoint bases_in (tree : supports) (chosen open : list cell) : list basis :=
  match tree, open with
  | Next positive empty, c :: later =>
      bases_in positive (chosen ++ [c]) later ++ bases_in empty chosen later
  | Solved scale masses _, _ => [Basis scale chosen masses]
  | _, _ => []
  end.

Definition basis_eq_dec (a b : basis) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Lemma cases_are_listed rows s (test : basis -> bool) tree : forall chosen open,
  check_supports rows s (fun _ _ => true) tree chosen open = true ->
  (forall b, In b (bases_in tree chosen open) -> test b = true) ->
  check_supports rows s (fun b _ => test b) tree chosen open = true.
Proof.
  induction tree as [positive IHpositive empty IHempty| | |]; intros chosen open;
    cbn [check_supports bases_in]; trivial.
  - destruct open; [easy|]. intros [Hpositive Hempty]%andb_prop Hall.
    rewrite IHpositive, IHempty; auto with datatypes.
  - intros Hsolves Hall. now rewrite Hall by now left.
Qed.

Section Optima.
  Variable rows : list (list form).

  Definition optimal_at (b : basis) : property := fun P =>
    holds (basis_masses b) P /\
    H (map (scaled_down (scale b) P) (basis_masses b)) <= OPT (values P rows).

  (** By the path rule, one form of each pair is not negative at an optimum. *)
  Definition forks (b : basis) : list (form * form) :=
    let places := seq 0 (length (basis_cells b)) in
    let is_fork '(i, j, l) := if i <? j then is_path rows b i j l else false in
    map (fun '(i, j, l) => (path_form b i j l, path_form b j i l))
      (filter is_fork (list_prod (list_prod places places) places)).

  Definition passes (fs : list (form * form)) : property :=
    fun P => forall f, In f fs -> 0 <= P (fst f) \/ 0 <= P (snd f).

  Lemma optimal_is_closed (L : property) b :
    (forall P, L P -> gives_marginals rows P) -> closed L (optimal_at b).
  Proof.
    intros HL P Q HP HQ. set (bits := H (map (scaled_down (scale b) P) (basis_masses b))).
    destruct (classic (holds (basis_masses b) P /\ OPT (values P rows) < bits))
      as [[Hsigns Hmore]|Hno].
    - assert (Hgap : 0 < (bits - OPT (values P rows)) / 2) by lra.
      pose proof (H_tends (scaled_down (scale b) P) (scaled_down (scale b) Q) _
        (fun f Hf => scaled_down_nonneg _ P f (Hsigns f Hf)) _ Hgap) as Hbits.
      pose proof (OPT_nearby P Q rows (proj2 (HL P HP)) (proj2 (HL Q HQ)) _ Hgap) as Hleast.
      apply (nearby_weaken (nearby_both Hbits Hleast)). intros t _ Hclose [_ Hnear]. exfalso.
      rewrite (map_ext _ _ (scaled_down_between _ _ _ t)) in Hnear. fold bits in Hclose. lra.
    - apply (nearby_weaken (closed_holds L (basis_masses b) P Q HP HQ)).
      intros t _ Hback [Hsigns%Hback _]. split; [assumption|]. apply Rnot_lt_le. tauto.
  Qed.

  Lemma optimal_basis_passes b P :
    is_optimal_basis rows b P -> optimal_at b P /\ passes (forks b) P.
  Proof.
    intros (Hfeasible & Hpaths & E). split; [split; [|lra]|].
    - unfold feasible in Hfeasible. rewrite Forall_map, Forall_forall in Hfeasible.
      intros f [Hf _]%Hfeasible. rewrite (scaled_back (scale b)).
      apply Rmult_le_pos; [apply Rlt_le, scale_positive|assumption].
    - intros f ([[i j] l] & <- & [_ [_ Hpath]%andb_prop]%filter_In)%in_map_iff. now apply Hpaths.
  Qed.

  Definition check_bases (s : sample) (tree : supports) : bool :=
    check_sample rows s && check_supports rows s (fun _ _ => true) tree [] (cells_of rows).

  Theorem some_basis_is_optimal s tree P : check_bases s tree = true -> gives_marginals rows P ->
    exists b, In b (bases_in tree [] (cells_of rows)) /\ optimal_at b P /\ passes (forks b) P.
  Proof.
    intros [Hsample Htree]%andb_prop HP. set (bases := bases_in _ _ _). apply NNPP. intros Hnone.
    assert (Hthere : gives_marginals rows (at_sample s))
      by (split; now apply (sample_sound rows s (rows_exist rows (proj2 HP)))).
    set (is_listed b := if in_dec basis_eq_dec b bases then true else false).
    apply (some_case_is_not_excluded rows s (fun b _ => is_listed b) (proj1 HP) (proj2 HP) Hsample)
      with (tree := tree).
    - intros b _. unfold is_listed. destruct in_dec as [Hb|]; [intros _|easy].
      assert (Hclosed : closed (gives_marginals rows)
        (fun Q => optimal_at b Q /\ passes (forks b) Q)).
      { apply closed_and; [now apply optimal_is_closed|]. apply (closed_all _ (forks b)). intros f.
        apply closed_or; apply closed_sign. }
      apply (nearby_weaken (Hclosed _ _ HP Hthere)).
      intros t _ Hback Hnear%optimal_basis_passes%Hback. eauto.
    - apply cases_are_listed; [assumption|]. intros b Hb. unfold is_listed. now destruct in_dec.
  Qed.

  (** * The parts *)

  Definition optimum : Type := basis * cone.

  Fixpoint branches (fs : list (form * form)) (found : option cone) : list cone :=
    match found, fs with
    | None, _ => []
    | Some r, [] => [r]
    | Some r, (f, g) :: later => branches later (narrowed [f] r) ++ branches later (narrowed [g] r)
    end.

  Definition optima (bases : list basis) (whole : cone) : list optimum :=
    flat_map (fun b => map (pair b) (branches (forks b) (narrowed (basis_masses b) whole))) bases.

  Definition optima_on (all : list optimum) (leaf : cone) : list optimum :=
    flat_map (fun o => map (pair (fst o)) (branches [] (narrowed (walls (snd o)) leaf))) all.

  Variables (n : nat) (outer : cone).
  Hypotheses (Houter : described n outer)
    (Hmarginals : forall P, within n outer P -> gives_marginals rows P).

  Definition is_covered (parts : list optimum) : property :=
    fun P => exists o, In o parts /\ optimal_at (fst o) P /\ holds (walls (snd o)) P.

  Lemma branches_cover fs : forall ws r found, narrows n outer ws r found ->
    mostly (within n outer) (fun P => inside n r P -> holds ws P -> passes fs P ->
      exists part, In part (branches fs found) /\ inside n part P).
  Proof.
    induction fs as [|[f g] fs IH]; intros ws r [part|] Hfound;
      try (apply (mostly_weaken _ Hfound); tauto); destruct Hfound as [Hpart Hholds].
    - apply mostly_always. intros P _ HP Hws _. exists part. simpl. auto.
    - pose proof (fun w => IH _ _ _ (narrowed_narrows n outer [w] part Hpart)) as Hside.
      apply (mostly_weaken _ (mostly_both _ (Hside f) (Hside g))).
      intros P _ [Hf Hg] HP Hws Hpasses. cbn [branches]. setoid_rewrite in_app_iff.
      assert (passes fs P) by (intros fork Hfork; apply Hpasses; now right).
      destruct (Hpasses _ (in_eq _ _));
        [destruct Hf as (kept & ? & ?)|destruct Hg as (kept & ? & ?)]; eauto; now intros w [<-|[]].
  Qed.

  Lemma mostly_covered parts :
    mostly (within n outer) (is_covered parts) -> forall P, within n outer P -> is_covered parts P.
  Proof.
    apply mostly_closed; [apply within_convex|]. apply closed_some. intros o.
    apply closed_and; [now apply optimal_is_closed|apply closed_holds].
  Qed.

  Let outer_is_part : is_part n outer outer := conj Houter (fun _ HP => HP).

  Theorem optima_cover s tree : check_bases s tree = true -> forall P, within n outer P ->
    is_covered (optima (bases_in tree [] (cells_of rows)) outer) P.
  Proof.
    intros Hbases. apply mostly_covered.
    apply (mostly_weaken _ (mostly_all _ (bases_in tree [] (cells_of rows)) _ (fun b =>
      branches_cover (forks b) _ _ _ (narrowed_narrows n _ (basis_masses b) _ outer_is_part)))).
    intros P HP Hall.
    destruct (some_basis_is_optimal s tree P Hbases (Hmarginals P HP)) as (b & Hb & Hbest & Hforks).
    destruct (Hall b Hb (proj1 HP) (proj1 Hbest) Hforks) as (part & Hpart & _ & Hwalls).
    exists (b, part). split; [|easy]. apply in_flat_map. eauto using in_map.
  Qed.

  Theorem optima_on_cover all : (forall P, within n outer P -> is_covered all P) ->
    forall P, within n outer P -> is_covered (optima_on all outer) P.
  Proof.
    intros Hcovered. apply mostly_covered.
    apply (mostly_weaken _ (mostly_all _ all _ (fun o =>
      branches_cover [] _ _ _ (narrowed_narrows n _ (walls (snd o)) _ outer_is_part)))).
    intros P HP Hall. destruct (Hcovered P HP) as (o & Ho & Hbest & Hwalls).
    destruct (Hall o Ho (proj1 HP) Hwalls) as (part & Hpart & _ & Hinside); [easy|].
    exists (fst o, part). split; [|easy]. apply in_flat_map. eauto using in_map.
  Qed.

  Lemma optima_on_described all o : In o (optima_on all outer) -> described n (snd o).
  Proof.
    intros (old & _ & (part & <- & Hpart)%in_map_iff)%in_flat_map.
    pose proof (narrowed_narrows n _ (walls (snd old)) _ outer_is_part) as Hnarrows.
    destruct narrowed; [|easy]. destruct Hpart as [<-|[]]. apply Hnarrows.
  Qed.
End Optima.
