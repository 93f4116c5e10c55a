(** No quantity but a traced algorithm depends on the order of a marginal's states. *)

From Coq Require Import List Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Sorting Proofs.Majorization.
From Mec Require Import Shapes.Combinations Piecewise.Quantities.
Import ListNotations.
Open Scope R_scope.

Definition is_built_in (q : quantity) : bool := match q with Traced _ => false | _ => true end.

Section Sorted.
  Variable ps : marginals.
  Let qs : marginals := map sorted ps.

  Lemma same_most_held F :
    maximum (map (fun p => sum p F) qs) = maximum (map (fun p => sum p F) ps).
  Proof. unfold qs. rewrite map_map. f_equal. apply map_ext. intros p. apply sum_sorted. Qed.

  Lemma same_held_below a : held_below qs a = held_below ps a.
  Proof. apply same_most_held. Qed.

  Lemma same_profile : profile ps = profile qs.
  Proof.
    unfold profile. rewrite (sum_permutation _ (nodup Req_EM_T (concat qs))).
    - apply sum_ext. intros a _. unfold held_up_to. now rewrite same_held_below, same_most_held.
    - apply NoDup_Permutation; [apply NoDup_nodup..|]. intros a. rewrite !nodup_In.
      enough (E : Permutation (concat ps) (concat qs)) by now rewrite E.
      subst qs. induction ps; simpl; auto using Permutation_app, sorted_permutes.
  Qed.

  Lemma same_pieces r pieces : major_profile_pieces ps r pieces -> major_profile_pieces qs r pieces.
  Proof.
    induction 1; constructor; try assumption; [|intros b]; rewrite same_held_below; auto.
  Qed.

  Hypothesis Hps : distributions ps.

  Lemma sorted_has_shape : sorted_of_shape (map (@length R) ps) qs.
  Proof.
    split; [now apply (rearranged_distributions ps)|]. unfold qs. split.
    - rewrite map_map. apply map_ext, sorted_length.
    - intros ? (p & <- & _)%in_map_iff. apply sorted_already, sorted_descends.
  Qed.

  Lemma same_amount pieces q :
    is_built_in q = true -> amount_of ps pieces q = amount_of qs pieces q.
  Proof.
    destruct q; intros [=]; simpl; auto using same_greedy, same_two_phase, same_meet, same_profile.
  Qed.
End Sorted.
