(** The rule "algorithm-output": the text of Definitions.v, run on whole numbers. *)

From Coq Require Import Bool List NArith Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Transfer.
From Mec Require Import Checker.Forms Checker.Instances.
Import ListNotations.
Open Scope R_scope.

Definition lists_the_same (x : listing) (output : list (cell * Z)) : bool :=
  let placed := map (fun '(c, w) => (map N.of_nat c, w)) output in
  (length output <=? length x)%nat &&
  forallb (fun '(c, w) => existsb (fun '(d, v) => same_address c d && (w =? v)%Z) placed) x.

Definition check_greedy rows x : bool := lists_the_same x (greedy 0%Z Z.sub Z.leb rows).
Definition check_two_phase rows x : bool := lists_the_same x (two_phase 0%Z Z.sub Z.leb rows).

Section Outputs.
  Context {T : positive} {rows : list (list Z)} {x : listing}.
  Hypothesis coupled : check_coupling T rows x = true.

  Lemma same_tensor output : lists_the_same x output = true ->
    forall c, tensor_in T x c = tensor_of (map (fun '(c, w) => (c, share T w)) output) c.
  Proof.
    intros [Hlength%Nat.leb_le Hall]%andb_prop c. rewrite forallb_forall in Hall.
    apply sum_permutation, NoDup_Permutation_bis.
    - exact (NoDup_map_inv _ _ (atoms_distinct coupled)).
    - unfold atoms_in. now rewrite !map_length.
    - intros e ([d w] & <- & Hfound%Hall)%in_map_iff.
      apply existsb_exists in Hfound as (? & ([cell v] & <- & Hin)%in_map_iff & Hsame).
      apply andb_prop in Hsame as [Hcell ->%Z.eqb_eq].
      destruct (same_address_spec d (map N.of_nat cell)) as [->|]; [|easy].
      apply in_map_iff. exists (cell, v). split; [|assumption].
      unfold cell_at. now rewrite map_map, (map_ext _ _ Nat2N.id), map_id.
  Qed.

  Theorem greedy_sound : check_greedy rows x = true ->
    forall c, tensor_in T x c = output_1 (marginals_of T rows) c.
  Proof.
    intros Hsame c. rewrite (same_tensor _ Hsame).
    now rewrite (greedy_transfer _ _ _ _ (share_zero T) (share_minus T) (share_leb T)).
  Qed.

  Theorem two_phase_sound : check_two_phase rows x = true ->
    forall c, tensor_in T x c = output_2 (marginals_of T rows) c.
  Proof.
    intros Hsame c. rewrite (same_tensor _ Hsame).
    now rewrite (two_phase_transfer _ _ _ _ (share_zero T) (share_minus T) (share_leb T)).
  Qed.
End Outputs.
