(** The rule "lower-bound" on marginals in runs. Each bound of Definitions.v gets an exact form. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Bounds Checker.Forms.
From Mec Require Import Runs.RunLists Runs.Ranks Runs.Envelopes Checker.RunInstances.
Import ListNotations.
Open Scope R_scope.

(** The marginal [best] is proposed, and is not compared with itself, as a tie is slow to decide. *)
Definition check_max_marginal T (rows : list runs) (best : runs) : bool :=
  existsb (same_runs best) rows &&
  forallb (fun row => if same_runs best row then true
                      else at_most (entropy_form T row) (entropy_form T best)) rows.

Definition meet_form T (rows : list runs) : form := entropy_form T (meet_of rows).

Section Bounds.
  Context {masses ps T rows} (Hdescribes : describes masses ps T rows).

  Theorem max_marginal_sound {best} : check_max_marginal T rows best = true ->
    denotes (entropy_form T best) (max_marginal ps).
  Proof.
    destruct (described Hdescribes) as (_ & -> & _ & Hps).
    intros [(? & Hbest & <-%same_runs_sound)%existsb_exists Hall]%andb_prop.
    rewrite forallb_forall in Hall. unfold denotes. rewrite entropy_of_runs.
    apply Rle_antisym; [now apply maximum_ge, in_map, in_map|]. unfold max_marginal.
    destruct (maximum_of_marginals _ Hps H) as (p & (row & <- & Hrow%Hall)%in_map_iff & ->).
    destruct same_runs eqn:E; [apply same_runs_sound in E as ->; lra|].
    exact (at_most_sound (entropy_of_runs _ _) (entropy_of_runs _ _) Hrow).
  Qed.

  Theorem meet_sound : denotes (meet_form T rows) (meet ps).
  Proof.
    destruct (described Hdescribes) as (_ & -> & Hrows & _). unfold denotes, meet_form.
    rewrite entropy_of_runs, meet_is_entropy. exact (meet_of_sound T rows Hrows h h_0).
  Qed.

  Theorem profile_sound : check_profile T rows = true -> denotes (profile_form T rows) (profile ps).
  Proof. destruct (described Hdescribes) as (_ & -> & Hrows & Hps). now apply profile_sound. Qed.

  Theorem major_profile_sound {pieces} : check_pieces T rows pieces = true ->
    major_profile_pieces ps 1 (masses pieces).
  Proof. destruct (described Hdescribes) as (-> & -> & Hrows & Hps). now apply pieces_sound. Qed.
End Bounds.
