(** The regions of a decision tree: given marginals reach each leaf that places something. *)

From Coq Require Import Bool FinFun List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Couplings Proofs.Algorithms Trees.Weights.
From Mec Require Import Shapes.Linear Shapes.General.
From Mec Require Import Checker.Forms Checker.Instances Checker.ClosedForms.
Import ListNotations.
Open Scope R_scope.

(** A written file has this definition too, for its reader. *)
Fixpoint answers (tree : decision_tree) (ps : marginals) : list bool :=
  match tree with
  | Places _ _ => []
  | Asks question yes no =>
      if Rleb 0 (linear_value question ps) then true :: answers yes ps else false :: answers no ps
  end.

Fixpoint leads (point : sample) (tree : decision_tree) (path : list bool) : bool :=
  match tree, path with
  | Places _ _, [] => true
  | Asks question yes no, answer :: later =>
      Bool.eqb (0 <=? weight_at point question)%Z answer &&
      if answer then leads point yes later else leads point no later
  | _, _ => false
  end.

Fixpoint paths (tree : decision_tree) : list (list bool) :=
  match tree with
  | Places _ masses => if masses then [] else [[]]
  | Asks _ yes no => map (cons false) (paths no) ++ map (cons true) (paths yes)
  end.

Lemma paths_distinct tree : NoDup (paths tree).
Proof.
  induction tree as [scale []|]; simpl; [constructor|repeat constructor; easy|].
  apply NoDup_append; [apply Injective_map_NoDup; [now intros ? ? [=]|assumption]..|].
  now intros ? (? & <- & _)%in_map_iff (? & [=] & _)%in_map_iff.
Qed.

Lemma path_is_listed ps tree : placed_by tree ps <> [] -> In (answers tree ps) (paths tree).
Proof.
  induction tree as [scale []|]; simpl; [easy|now left|].
  destruct Rleb; auto using in_map with datatypes.
Qed.

(** Marginals, as weights over one denominator. *)
Definition witness : Type := positive * list (list Z).

Definition is_sorted (row : list Z) : bool :=
  if list_eq_dec Z.eq_dec (map snd (ranking Z.leb row)) row then true else false.

Definition reaches shape tree (given : witness) (path : list bool) : bool :=
  let (T, rows) := given in
  check_marginals T rows && forallb is_sorted rows &&
  if list_eq_dec Nat.eq_dec (map (@length Z) rows) shape
  then leads (Sample T (flat_map (@removelast Z) rows)) tree path
  else false.

Definition check_regions shape tree (count : N) (witnesses : list witness) : bool :=
  let listed := paths tree in
  (N.of_nat (length listed) =? count)%N && (length witnesses =? length listed)%nat &&
  forallb (fun '(given, path) => reaches shape tree given path) (combine witnesses listed).

Lemma sorted_over T row : sorted (over (Zpos T) row) = over (Zpos T) (map snd (ranking Z.leb row)).
Proof.
  unfold sorted, over. rewrite <- (ranking_transfer _ _ (share_leb T)), !map_map.
  apply map_ext. now intros [i w].
Qed.

Lemma variables_over T rows :
  flat_map (@removelast R) (marginals_of T rows) = over (Zpos T) (flat_map (@removelast Z) rows).
Proof.
  induction rows as [|row rows IH]; [reflexivity|]. simpl. rewrite IH. unfold over.
  now rewrite map_app, !removelast_firstn_len, map_length, firstn_map.
Qed.

Lemma sign_at T rows f : Rleb 0 (linear_value f (marginals_of T rows)) =
  (0 <=? weight_at (Sample T (flat_map (@removelast Z) rows)) f)%Z.
Proof.
  rewrite <- (share_leb T), share_zero, linear_value_at. unfold share, point_of.
  rewrite weight_at_sample, variables_over. unfold at_sample, over.
  cbn [sample_total sample_weights]. f_equal. field. apply Rgt_not_eq, positive_real.
Qed.

Lemma reaches_sound shape tree given path : reaches shape tree given path = true ->
  exists ps, sorted_of_shape shape ps /\ answers tree ps = path.
Proof.
  destruct given as [T rows]. intros [[Hps%marginals_sound Hsorted]%andb_prop Hrest]%andb_prop.
  destruct list_eq_dec as [<-|]; [|easy].
  exists (marginals_of T rows). split; [split; [assumption|split]|].
  - unfold marginals_of. rewrite map_map. apply map_ext. intros row. apply map_length.
  - rewrite forallb_forall in Hsorted. intros ? (row & <- & Hrow%Hsorted)%in_map_iff.
    rewrite sorted_over. unfold is_sorted in Hrow. now destruct list_eq_dec as [->|].
  - revert path Hrest. induction tree as [|f yes IHyes no IHno]; intros [|answer later]; try easy.
    intros [Hanswer%eqb_prop Hlater]%andb_prop. cbn [answers]. rewrite sign_at, Hanswer.
    destruct answer; f_equal; auto.
Qed.

Theorem regions_sound {shape tree count witnesses} :
  (forall ps, sorted_of_shape shape ps -> placed_by tree ps <> []) ->
  check_regions shape tree count witnesses = true ->
  exists paths, N.of_nat (length paths) = count /\ NoDup paths /\
    forall path, In path paths <-> exists ps, sorted_of_shape shape ps /\ answers tree ps = path.
Proof.
  intros Hplaces [[Hcount%N.eqb_eq Hlength%Nat.eqb_eq]%andb_prop Hall]%andb_prop.
  exists (paths tree). split; [assumption|]. split; [apply paths_distinct|]. intros path. split.
  - intros (n & Hn & <-)%(In_nth _ _ []). rewrite forallb_forall in Hall.
    apply (reaches_sound _ _ (nth n witnesses (1%positive, []))), (Hall (_, _)).
    rewrite <- combine_nth by assumption. apply nth_In. rewrite combine_length. lia.
  - intros (ps & Hps & <-). auto using path_is_listed.
Qed.
