(** Each definition of the last four sections of Definitions.v, worked out on a small instance. *)

From Coq Require Import List Lra Reals.
From Mec Require Import Definitions Statements Examples Proofs.Logarithms Orders.Renyi.
Import ListNotations.
Open Scope R_scope.

Ltac decide_order :=
  unfold Rleb, Rmin, Rmax; repeat (destruct Rle_dec || destruct Rlt_dec; try lra).
Ltac same_entries := repeat (apply (f_equal2 cons) || apply (f_equal2 pair)); reflexivity || lra.

(** * Rényi's entropy *)

Lemma raised_0 a : 0 < a -> raised a 0 = 1.
Proof. exact (raised_whole a 0). Qed.

Lemma raised_2 a : 0 <= a -> raised a 2 = a * a.
Proof.
  intros [Ha| <-]; [|rewrite raised_empty; lra].
  change 2 with (INR 2). rewrite raised_whole by assumption. lra.
Qed.

Example raised_example : raised (1/4) (1/2) = 1/2 /\ raised (1/4) 0 = 1 /\ raised 0 0 = 0.
Proof.
  rewrite (raised_empty 0), raised_0, raised_positive by lra. repeat split.
  replace (1/2) with (/ 2) at 1 by lra. rewrite Rpower_sqrt by lra. apply sqrt_lem_1; lra.
Qed.

Example renyi_counts : renyi 0 [1/2; 0; 1/4; 1/4] = log2 3.
Proof.
  unfold renyi. cbn. rewrite (raised_empty 0), !raised_0 by lra.
  replace (1 + _) with 3; lra.
Qed.

(** At order 2, it is the surprise of two independent draws being equal. *)
Lemma renyi_2 l chance : Forall (Rle 0) l -> sum l (fun a => a * a) = chance ->
  renyi 2 l = - log2 chance.
Proof.
  intros Hl <-. unfold renyi. replace (sum l _) with (sum l (fun a => a * a)); [field|].
  induction Hl as [|a l Ha _ IH]; [reflexivity|]. unfold sum in *. cbn. now rewrite IH, raised_2.
Qed.

Ltac by_squares := apply renyi_2; [repeat (apply Forall_cons; [lra|]); apply Forall_nil|cbn; lra].

Example renyi_example : renyi 2 noise = - log2 (3/10).
Proof. by_squares. Qed.

Example renyi_entropy_example : renyi_entropy 2 two (output_1 two) = - log2 (3/10).
Proof.
  unfold renyi_entropy, output_1. rewrite (proj1 rationals_agree_example). cbn. by_squares.
Qed.

Example renyi_OPT_example : renyi_OPT 2 two = - log2 (3/10).
Proof.
  apply Rle_antisym.
  - rewrite <- renyi_entropy_example.
    apply renyi_OPT_le_entropy; [lra|exact two_distributions|].
    apply algorithm_1_couples, two_distributions.
  - rewrite <- renyi_example.
    apply (renyi_lower_bounds 2 two); auto using two_distributions, pieces_of_two; lra.
Qed.

Example renyi_max_marginal_example : renyi_max_marginal 2 two = - log2 (17/50).
Proof.
  assert (Hp : renyi 2 p = - log2 (17/25)) by by_squares.
  assert (Hq : renyi 2 q = - log2 (17/50)) by by_squares.
  unfold renyi_max_marginal, two. cbn [map]. rewrite Hp, Hq.
  pose proof (log2_lt (17/50) (17/25)). cbn. decide_order.
Qed.

(** Neither of these majorizes the other. Their meet is (1/2, 3/10, 1/5). *)
Example renyi_meet_example : renyi_meet 2 [[1/5; 3/5; 1/5]; [1/2; 1/2]] = - log2 (19/50).
Proof.
  assert (Hfirst : sorted [1/5; 3/5; 1/5] = [3/5; 1/5; 1/5])
    by (cbn; do 2 (decide_order; cbn); reflexivity).
  assert (Hsecond : sorted [1/2; 1/2] = [1/2; 1/2]) by (cbn; now decide_order).
  transitivity (renyi 2 [1/2; 3/10; 1/5]); [|by_squares].
  unfold renyi_meet. cbn [map]. rewrite Hfirst, Hsecond. f_equal. cbn.
  repeat apply (f_equal2 cons); [decide_order..|reflexivity].
Qed.

(** The profile has 1/4 of its mass at size 1/4, and the rest at size 1/2. *)
Example renyi_profile_example : renyi_profile 2 [[3/4; 1/4]; [1/2; 1/2]] = - log2 (7/16).
Proof.
  set (ps := [_; _]). assert (Hsizes : nodup Req_EM_T (concat ps) = [3/4; 1/4; 1/2]).
  { cbn [ps concat app nodup]. repeat destruct in_dec; cbn [In] in *; easy || lra. }
  assert (Hheld : forall a, held_up_to ps a = (if Rlt_dec a (1/4) then 0 else
    if Rlt_dec a (1/2) then 1/4 else 1) /\ held_below ps a = (if Rle_dec a (1/4) then 0 else
    if Rle_dec a (1/2) then 1/4 else 1)).
  { intros a. cbn. split; repeat (destruct (Rle_dec _ a) || destruct Rlt_dec; try lra);
      decide_order. }
  unfold renyi_profile. rewrite Hsizes. replace (sum _ _) with (7/16); [field|].
  cbn [sum fold_right]. rewrite !(proj1 (Hheld _)), !(proj2 (Hheld _)).
  replace (2 - 1) with (INR 1) by (cbn; lra). rewrite !raised_whole by lra. decide_order.
Qed.

(** * Runs *)

Example expanded_example :
  expanded [(1/4, 2%N); (1/5, 0%N); (1/6, 3%N)] = [1/4; 1/4; 1/6; 1/6; 1/6].
Proof. reflexivity. Qed.

(** * Joint tables *)

(** The second value of X never occurs. *)
Definition table := [[1/8; 1/8]; [0; 0]; [1/2; 1/4]].

Example joint_table_example : joint_table table.
Proof. split; [check_masses|]. now intros row [<-|[<-|[<-|[]]]]. Qed.

Example ragged_is_no_table : ~ joint_table [[1/2; 1/4]; [1/4]].
Proof. intros [_ Hrows]. discriminate (Hrows [1/4]). now right; left. Qed.

Example transposed_example : transposed table = [[1/8; 0; 1/2]; [1/8; 0; 1/4]].
Proof. reflexivity. Qed.

Example cause_example : cause table = [1/4; 0; 3/4].
Proof. cbn. same_entries. Qed.

Example conditionals_example : conditionals table = [[1/2; 1/2]; [2/3; 1/3]].
Proof. unfold conditionals. cbn. decide_order. cbn. same_entries. Qed.

(** State 2 of q has mass 3/10, and [run_1] puts 1/5 of that with state 1 of p. *)
Example counterfactual_example : counterfactual two (output_1 two) 1 2 0 1 = 2/3.
Proof. unfold counterfactual, output_1. rewrite (proj1 rationals_agree_example). cbn. lra. Qed.

(** * Decision trees *)

Definition pair_of (a b : R) : marginals := [[a; 1 - a]; [b; 1 - b]].

Example sorted_of_shape_example : sorted_of_shape [2; 3]%nat two.
Proof.
  split; [exact two_distributions|]. split; [reflexivity|].
  intros l [<-|[<-|[]]]; cbn; do 2 (decide_order; cbn); reflexivity.
Qed.

Example rising_is_not_sorted : ~ sorted_of_shape [2]%nat [[1/4; 3/4]].
Proof.
  intros (_ & _ & Hsorted). generalize (Hsorted _ (in_eq _ _)). cbn. decide_order.
  intros [= E _]. lra.
Qed.

Example linear_value_example :
  linear_value [7; 5; -10; 20]%Z two = 7 + 5 * (4/5) - 10 * (2/5) + 20 * (3/10).
Proof. cbn. lra. Qed.

(** It asks whether a is at least b, and joins the two largest states. *)
Definition tree : decision_tree :=
  Asks [0; 1; -1]%Z
    (Places 1 [([0; 0]%nat, [0; 0; 1]); ([1; 1]%nat, [1; -1; 0]); ([0; 1]%nat, [0; 1; -1])]%Z)
    (Places 2 [([0; 0]%nat, [0; 2; 0]); ([1; 1]%nat, [2; 0; -2]); ([1; 0]%nat, [0; -2; 2])]%Z).

Example placed_by_example :
  placed_by tree (pair_of (3/5) (3/5)) = [([0; 0]%nat, 3/5); ([1; 1]%nat, 2/5); ([0; 1]%nat, 0)] /\
  placed_by tree (pair_of (3/5) (4/5)) = [([0; 0]%nat, 3/5); ([1; 1]%nat, 1/5); ([1; 0]%nat, 1/5)].
Proof. split; cbn; decide_order; same_entries. Qed.
