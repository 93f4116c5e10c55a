(** The kind "shape": an algorithm is a given decision tree, on all sorted marginals of a shape.
    The tree may ask anything, so long as the answers settle what the algorithm asks. A leaf that
    places nothing must be out of reach. *)

From Coq Require Import Bool List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Algorithms Proofs.Local.
From Mec Require Import Shapes.Linear Shapes.Nearby Shapes.General Shapes.Scanning.
Import ListNotations.
Open Scope R_scope.

(** A form, and whether it is at least 0. The latest comes first in a list. *)
Definition fact : Type := form * bool.

Definition known (facts : list fact) (f : form) : option bool :=
  if is_constant f then Some (0 <=? hd 0 f)%Z
  else option_map snd (find (fun '(g, _) => equal f g) facts).

Fixpoint advance (facts : list fact) (run : program output) : program output :=
  match run with
  | Ask f next => match known facts f with Some answer => advance facts (next answer) | _ => run end
  | _ => run
  end.

(** Facts by their positions, counted from the earliest, each with its multiplier. *)
Definition refutation := list (N * Z).

Definition weighed (facts : list fact) (term : N * Z) : fact :=
  let (f, answer) := nth (N.to_nat (fst term)) facts ([], true) in
  (times (if answer then snd term else - snd term) f, negb answer).

Definition refutes (terms : refutation) (facts : list fact) : bool :=
  let parts := map (weighed (rev_append facts [])) terms in
  let combined := sum_of parts fst in
  forallb (fun term => 0 <? snd term)%Z terms && is_constant combined &&
  if existsb snd parts then (hd 0 combined <=? 0)%Z else (hd 0 combined <? 0)%Z.

Fixpoint same_output (listed found : output) : bool :=
  match listed, found with
  | [], [] => true
  | (c, f) :: later, (d, g) :: others =>
      if list_eq_dec Nat.eq_dec c d then equal f g && same_output later others else false
  | _, _ => false
  end.

(** It takes a refutation for each empty leaf, negative answers first, and returns the others. *)
Fixpoint follow (steps : nat) (tree : decision_tree) facts run (proofs : list refutation) :=
  match tree, advance facts run with
  | Asks f yes no, run =>
      match follow steps no ((f, false) :: facts) run proofs with
      | Some later => follow steps yes ((f, true) :: facts) run later
      | None => None
      end
  | Places _ [], _ =>
      match proofs with
      | terms :: later => if refutes terms facts then Some later else None
      | [] => None
      end
  | Places 1 listed, Return found =>
      if same_output listed found && (length listed <=? steps)%nat then Some proofs else None
  | _, _ => None
  end.

Definition check_tree algorithm (shape : list nat) steps tree proofs : bool :=
  let rows := general_marginals shape in
  let facts := rev (map (fun f => (f, true)) (flat_map descents rows)) in
  match follow steps tree facts (algorithm rows) proofs with Some [] => true | _ => false end.

Section AtMarginals.
  Variable ps : marginals.
  Let P := point_of ps.
  Let HP : linear P := point_of_linear ps.

  Definition holds (given : fact) : Prop := Rleb 0 (P (fst given)) = snd given.

  Lemma constant_value f : is_constant f = true -> P f = IZR (hd 0%Z f).
  Proof.
    destruct f as [|c f]; [reflexivity|]. intros Hf. unfold P, point_of, at_values. simpl.
    rewrite (value_zero (dot_linear _) f Hf). lra.
  Qed.

  Lemma known_holds facts f answer :
    Forall holds facts -> known facts f = Some answer -> Rleb 0 (P f) = answer.
  Proof.
    rewrite Forall_forall. intros Hfacts. unfold known. destruct is_constant eqn:Hf.
    - intros [= <-]. rewrite constant_value by assumption.
      destruct (Z.leb_spec 0 (hd 0%Z f)) as [?%IZR_le|?%IZR_lt], (Rleb_spec 0 (IZR (hd 0%Z f)));
        easy || lra.
    - destruct find as [[g b]|] eqn:Hfound; [intros [= <-]|easy].
      now apply find_some in Hfound as [Hg%Hfacts ->%(value_equal HP)].
  Qed.

  Lemma advance_result facts run :
    Forall holds facts -> result P (advance facts run) = result P run.
  Proof.
    intros Hfacts. induction run as [|f next IH]; [reflexivity|]. cbn [advance].
    destruct known eqn:Hknown; [|reflexivity].
    cbn [result]. now rewrite (known_holds _ _ _ Hfacts Hknown).
  Qed.

  Definition is_signed (a : R) (strictly : bool) : Prop := if strictly then 0 < a else 0 <= a.

  Lemma weighed_sign facts term : Forall holds facts -> (0 < snd term)%Z ->
    is_signed (P (fst (weighed facts term))) (snd (weighed facts term)).
  Proof.
    rewrite Forall_forall. intros Hfacts Hterm%IZR_lt. unfold weighed.
    edestruct nth_in_or_default as [Hin| ->].
    - apply Hfacts in Hin. destruct nth as [f answer]. unfold holds in Hin. cbn [fst snd] in *.
      rewrite (value_times HP), <- Hin. destruct (Rleb_spec 0 (P f)); simpl; rewrite ?opp_IZR; nra.
    - apply Rle_refl.
  Qed.

  Lemma refuted terms facts : Forall holds facts -> refutes terms facts <> true.
  Proof.
    intros Hfacts%Forall_rev [[Hterms Hsum%constant_value]%andb_prop Hsign]%andb_prop.
    rewrite <- rev_alt in *. set (parts := map _ terms) in *.
    assert (Hparts : is_signed (P (sum_of parts fst)) (existsb snd parts)).
    { clear Hsum Hsign. induction terms as [|term terms IH]; [apply Rle_refl|].
      apply andb_prop in Hterms as [Hterm%Z.ltb_lt%(weighed_sign _ _ Hfacts) Hlater%IH].
      subst parts. cbn [map sum_of fold_right existsb] in *. rewrite (value_plus HP).
      destruct (snd (weighed _ _)), existsb; unfold sum_of in *; simpl in *; lra. }
    rewrite Hsum in Hparts.
    destruct existsb; [apply Z.leb_le, IZR_le in Hsign|apply Z.ltb_lt, IZR_lt in Hsign];
      simpl in Hparts; lra.
  Qed.

  Lemma same_masses listed : forall found,
    same_output listed found = true -> placed_by (Places 1 listed) ps = masses P found.
  Proof.
    induction listed as [|[c f] listed IH]; intros [|[d g] found]; try easy. simpl in *.
    destruct list_eq_dec as [->|]; [intros [<-%(value_equal HP) <-%IH]%andb_prop|easy].
    rewrite linear_value_at. fold P. do 2 f_equal. lra.
  Qed.

  Lemma follow_sound steps tree : forall facts run proofs later,
    follow steps tree facts run proofs = Some later -> Forall holds facts ->
    masses P (result P run) = placed_by tree ps /\ (0 < length (placed_by tree ps) <= steps)%nat.
  Proof.
    induction tree as [scale listed|f yes IHyes no IHno];
      intros facts run proofs later Hfollow Hfacts;
      rewrite <- (advance_result facts run Hfacts); cbn [follow] in Hfollow.
    - destruct listed as [|first listed].
      + destruct proofs as [|terms proofs]; [now destruct scale|].
        pose proof (refuted terms facts Hfacts). now destruct refutes, scale.
      + destruct scale, advance as [found|]; try easy. destruct andb eqn:Hleaf; [|easy].
        apply andb_prop in Hleaf as [E%same_masses Hsteps%Nat.leb_le]. split; [easy|].
        cbn [placed_by]. rewrite map_length. simpl in *. lia.
    - destruct (follow steps no) as [between|] eqn:Hno; [|easy].
      cbn [placed_by]. rewrite linear_value_at. fold P. destruct (Rleb 0 (P f)) eqn:Hanswer.
      + apply (IHyes _ _ _ _ Hfollow). now constructor.
      + apply (IHno _ _ _ _ Hno). now constructor.
  Qed.

  Variable shape : list nat.
  Hypothesis Hps : sorted_of_shape shape ps.

  Lemma general_values : map (map P) (general_marginals shape) = ps.
  Proof.
    destruct Hps as ([_ Hmass] & <- & _).
    apply (marginals_from_values ps (fun p Hp => proj2 (Hmass p Hp)) []).
  Qed.

  Lemma tree_sound {algorithm steps tree proofs} :
    check_tree algorithm shape steps tree proofs = true ->
    masses P (result P (algorithm (general_marginals shape))) = placed_by tree ps /\
    (0 < length (placed_by tree ps) <= steps)%nat.
  Proof.
    unfold check_tree. destruct follow eqn:Hfollow; [intros _|easy].
    apply (follow_sound _ _ _ _ _ _ Hfollow).
    apply Forall_rev, Forall_map, Forall_flat_map, Forall_forall.
    intros row Hrow%(in_map (map P)). rewrite general_values in Hrow.
    destruct Hps as ([_ Hmass] & _ & Hsorted). eapply Forall_impl; [|apply (descents_hold HP)].
    - intros f Hf. unfold holds. simpl. destruct (Rleb_spec 0 (P f)); easy || lra.
    - rewrite <- (Hsorted _ Hrow). apply sorted_descends.
    - now apply Hmass.
  Qed.
End AtMarginals.

Section Algorithms.
  Context {shape : list nat} {steps : nat} {tree : decision_tree} {proofs : list refutation}.

  Theorem always_places {algorithm} : check_tree algorithm shape steps tree proofs = true ->
    forall ps, sorted_of_shape shape ps -> placed_by tree ps <> [].
  Proof.
    intros Htree ps Hps E. destruct (tree_sound ps _ Hps Htree) as [_ []]. now rewrite E in *.
  Qed.

  Theorem greedy_sound : check_tree greedy_program shape steps tree proofs = true ->
    forall ps, sorted_of_shape shape ps -> algorithm_1 ps = placed_by tree ps.
  Proof.
    intros Htree ps Hps. destruct (tree_sound ps _ Hps Htree) as [<- _].
    now rewrite (greedy_result (point_of_linear ps)), (general_values ps).
  Qed.

  Theorem two_phase_sound : check_tree two_phase_program shape steps tree proofs = true ->
    forall ps, sorted_of_shape shape ps -> algorithm_2 ps = placed_by tree ps.
  Proof.
    intros Htree ps Hps. destruct (tree_sound ps _ Hps Htree) as [<- _].
    rewrite (two_phase_result (point_of_linear ps));
      rewrite (general_values ps _ Hps); easy || apply Hps.
  Qed.

  Theorem greedy_vertex : check_tree greedy_program shape steps tree proofs = true ->
    forall ps, sorted_of_shape shape ps ->
    strict_local_minimum ps (output_1 ps) /\ (length (algorithm_1 ps) <= steps)%nat.
  Proof.
    intros Htree ps Hps. split; [apply theorem_1, Hps|].
    rewrite (greedy_sound Htree ps Hps). apply (tree_sound ps _ Hps Htree).
  Qed.

  Theorem two_phase_vertex : check_tree two_phase_program shape steps tree proofs = true ->
    forall ps, sorted_of_shape shape ps ->
    strict_local_minimum ps (output_2 ps) /\ (length (algorithm_2 ps) <= steps)%nat.
  Proof.
    intros Htree ps Hps. split.
    - apply local_minima_are_vertices;
        [|apply algorithm_2_couples|apply outputs_have_independent_rows]; apply Hps.
    - rewrite (two_phase_sound Htree ps Hps). apply (tree_sound ps _ Hps Htree).
  Qed.
End Algorithms.
