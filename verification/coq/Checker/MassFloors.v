(** The rule "mass-tree": the replay of Masses/, for a floor in exact form. *)

From Coq Require Import Bool List Lra NArith Reals.
From Mec Require Import Definitions.
From Mec Require Import Checker.Estimates Checker.Signs Checker.Forms Checker.Instances.
From Mec Require Import Checker.Floors.
From Mec Require Masses.MassReplay Masses.MassTree.
Import ListNotations.
Open Scope R_scope.

Lemma fine_ceiling_above f : 2 ^ 56 * meaning f <= IZR (ceiling fine f).
Proof.
  pose proof (ceiling_above fine f fine_encloses) as Habove.
  change (2 ^ bits fine)%Z with 72057594037927936%Z in Habove. lra.
Qed.

(** The weights are those of the coupling that hint 4 speaks of. There are none if the floor is a
    rational. *)
Definition is_solution (T : positive) (floor : form) (weights : list Z) : bool :=
  if weights then true else forallb (Z.leb 0) weights && equal floor (entropy_of T weights).

Definition check_mass_tree T rows ks floor solution hints : bool :=
  is_solution T floor solution &&
  on_chosen (MassReplay.replay (ceiling fine floor) (Zpos T) solution hints) rows ks.

Theorem mass_tree_sound {T rows ks f floor solution hints} :
  check_marginals T rows = true -> denotes f floor ->
  check_mass_tree T rows ks f solution hints = true -> floor <= OPT (marginals_of T rows).
Proof.
  intros Hrows Hfloor [Hsolution Hreplay]%andb_prop. revert Hreplay.
  apply (on_chosen_sound Hrows Hfloor). intros chosen Hchosen.
  apply MassTree.replay_sound; [easy|assumption|apply fine_ceiling_above| |];
    (destruct solution; [easy|]); apply andb_prop in Hsolution as [Hsigns Hequal].
  - rewrite forallb_forall in Hsigns. apply Forall_forall. intros w Hw. now apply Z.leb_le, Hsigns.
  - intros _. right. exact (equal_sound eq_refl (denotes_entropy _ _) Hequal).
Qed.
