(** Marginals given as runs of whole weights over one denominator T, and the rule "meets-bound". *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Checker.Forms Checker.Instances.
From Mec Require Import Runs.RunLists.
Import ListNotations.
Open Scope R_scope.

Definition is_whole (T : positive) (l : runs) : bool :=
  are_counted l && are_weighty l && (weight_of l =? Zpos T)%Z.

Lemma is_whole_sound T l : is_whole T l = true ->
  counted l /\ positive_masses (spread T l) /\ total (spread T l) = 1.
Proof.
  intros [[Hl%are_counted_sound Hweighty%are_weighty_sound]%andb_prop E%Z.eqb_eq]%andb_prop.
  rewrite total_spread, E, share_whole; auto using spread_positive.
Qed.

Definition check_marginals (T : positive) (rows : list runs) : bool :=
  negb (length rows =? 0)%nat && forallb (fun row => is_whole T row && do_descend row) rows.

(** A written file has its own [masses] and [ps]. The theorems take them as they are, so that Coq
    never has to unfold one to recognize it, which would list the states. *)
Record describes (masses : runs -> list R) (ps : marginals) T rows : Prop := Describes {
  masses_are : masses = spread T;
  marginals_are : ps = map masses rows;
  are_marginals : check_marginals T rows = true
}.

Lemma checked_rows T rows : check_marginals T rows = true ->
  Forall tidy rows /\ distributions (map (spread T) rows).
Proof.
  intros [Hsome Hrows]%andb_prop. rewrite forallb_forall in Hrows.
  split; [apply Forall_forall|split; [now destruct rows|]].
  - now intros row [[]%is_whole_sound ?%do_descend_sound]%Hrows%andb_prop.
  - intros p (row & <- & [(_ & Hpositive & E)%is_whole_sound _]%Hrows%andb_prop)%in_map_iff.
    split; [now apply Forall_forall, positive_nonnegative|assumption].
Qed.

Lemma described {masses ps T rows} : describes masses ps T rows ->
  masses = spread T /\ ps = map (spread T) rows /\ Forall tidy rows /\ distributions ps.
Proof. intros [-> -> []%checked_rows]. auto. Qed.

Theorem marginals_sound {masses ps T rows} : describes masses ps T rows -> distributions ps.
Proof. now intros (_ & _ & _ & Hps)%described. Qed.

(** * Entropy *)

Definition entropy_form (T : positive) (l : runs) : form :=
  surprise T (map (fun '(w, n) => (w * Z.max 0 n, w)%Z) l).

Lemma entropy_of_runs T l : denotes (entropy_form T l) (H (spread T l)).
Proof.
  unfold denotes, entropy_form, H. rewrite denotes_surprise.
  induction l as [|[w n] l IH]; [reflexivity|]. cbn [map].
  rewrite sum_cons, spread_cons, sum_app, sum_repeat, IH, INR_IZR_INZ.
  replace (Z.of_nat (Z.to_nat n)) with (Z.max 0 n) by lia. unfold h, share. rewrite mult_IZR. lra.
Qed.

Theorem entropy_sound {masses ps T rows} l :
  describes masses ps T rows -> denotes (entropy_form T l) (H (masses l)).
Proof. intros [-> _ _]. apply entropy_of_runs. Qed.

(** * Comparisons with the optimum *)

Theorem meets_bound_sound {f g high low optimum} : denotes f high -> denotes g low ->
  optimum <= high -> low <= optimum -> at_most f g = true -> high = optimum.
Proof. intros Hf Hg Hhigh Hlow Hmeets%(at_most_sound Hf Hg). lra. Qed.

Theorem less_the_optimum {t a high optimum} : optimum <= high -> t < a - high -> t < a - optimum.
Proof. lra. Qed.

Theorem less_a_multiple (n d : positive) {t a high optimum} : optimum <= high ->
  t < a - IZR (Zpos n) / IZR (Zpos d) * high -> t < a - IZR (Zpos n) / IZR (Zpos d) * optimum.
Proof.
  intros Hhigh. apply less_the_optimum, Rmult_le_compat_l; [left|assumption].
  apply Rdiv_lt_0_compat; apply positive_real.
Qed.
