(** Lemma 1: the values of the noise in a causal model are the atoms of a coupling. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Proofs.Optimum Proofs.Steps.
Import ListNotations.
Open Scope R_scope.

Section FromModel.
  Variables (ps : marginals) (noise : list R) (g : nat -> nat -> nat).
  Hypothesis Hmodel : causal_model ps noise g.

  Let response (e : nat) : cell := map (fun y => g y e) (seq 0 (length ps)).

  (** A value of no mass is left out, since g may send it to a state that does not exist. *)
  Let occurs (e : nat) : bool := if Req_EM_T (nth e noise 0) 0 then false else true.
  Let responses : atoms :=
    map (fun e => (response e, nth e noise 0)) (filter occurs (seq 0 (length noise))).

  Lemma state_of_response e y : (y < length ps)%nat -> state (response e) y = g y e.
  Proof.
    intros Hy. unfold state, response.
    now rewrite (nth_map_in _ _ _ 0%nat), seq_nth by now rewrite ?seq_length.
  Qed.

  Lemma noise_nonneg e : In e (seq 0 (length noise)) -> 0 <= nth e noise 0.
  Proof.
    intros He%in_seq. destruct Hmodel as [[_ Hnoise] _].
    apply (Hnoise noise (in_eq _ _)), nth_In. lia.
  Qed.

  Lemma response_is_cell e :
    In e (seq 0 (length noise)) -> nth e noise 0 <> 0 -> In (response e) (cells ps).
  Proof.
    intros He Hmass. apply in_cells. split; [unfold response; now rewrite map_length, seq_length|].
    intros y Hy. rewrite state_of_response by assumption. apply Nat.nle_gt. contradict Hmass.
    apply Rle_antisym; [|now apply noise_nonneg].
    rewrite <- (nth_overflow _ 0 Hmass) at 2. fold (mass ps y (g y e)).
    rewrite <- (proj2 Hmodel) by assumption.
    eapply Rle_trans; [|apply term_le_sum with (a := e); [|assumption]]; cbv beta.
    - rewrite Nat.eqb_refl. lra.
    - intros d Hd. destruct (_ =? _); [now apply noise_nonneg|lra].
  Qed.

  Lemma responses_couple : atoms_couple ps responses.
  Proof.
    split.
    - intros atom (e & <- & [He Hoccurs]%filter_In)%in_map_iff. unfold occurs in Hoccurs.
      destruct Req_EM_T; [easy|]. split; [now apply response_is_cell|now apply noise_nonneg].
    - intros y i Hy. rewrite <- (proj2 Hmodel) by assumption. unfold atoms_marginal, responses.
      rewrite sum_map, sum_filter. apply sum_ext. intros e _. simpl. unfold occurs.
      rewrite state_of_response by assumption. destruct Req_EM_T, (_ =? _); lra.
  Qed.

  Lemma noise_as_atoms : exists l, atoms_couple ps l /\
    forall F, F 0 = 0 -> sum (map snd l) F = sum noise F.
  Proof.
    exists responses. split; [exact responses_couple|]. intros F HF.
    unfold responses. rewrite !sum_map, sum_filter, <- (sum_nth noise 0).
    apply sum_ext. intros e _. unfold occurs. now destruct Req_EM_T as [->|].
  Qed.

  Lemma OPT_le_noise : distributions ps -> OPT ps <= H noise.
  Proof.
    intros Hps. destruct noise_as_atoms as (l & Hl & E).
    unfold H. rewrite <- (E h h_0). now apply OPT_le_atoms.
  Qed.
End FromModel.

(** The noise picks a cell, and g reads off its states. *)
Lemma coupling_gives_model ps x : distributions ps -> coupling ps x ->
  causal_model ps (map x (cells ps)) (fun y e => state (nth e (cells ps) []) y).
Proof.
  intros Hps Hx. split; [split; [easy|]|].
  - intros p [<-|[]]. split; [intros a (c & <- & Hc)%in_map_iff; now apply Hx|].
    unfold total. rewrite sum_map. now apply coupling_total.
  - intros y i Hy. rewrite <- (proj2 Hx), map_length by assumption. unfold marginal.
    rewrite <- (sum_nth (cells ps) []). apply sum_ext. intros e He%in_seq.
    now rewrite (nth_map_in x _ _ []) by apply He.
Qed.

Theorem lemma_1 ps : distributions ps ->
  (forall noise g, causal_model ps noise g -> OPT ps <= H noise) /\
  (exists noise g, causal_model ps noise g /\ H noise = OPT ps).
Proof.
  intros Hps. split; [eauto using OPT_le_noise|].
  destruct (optimum_is_attained ps Hps) as (x & [Hx _] & <-).
  do 2 eexists. split; [now apply (coupling_gives_model ps x)|apply sum_map].
Qed.
