(** Lists: sums of whole numbers, sorting, and permutations. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums.
Import ListNotations.
Open Scope R_scope.

(** * Whole numbers *)

Definition Zsum {A} (l : list A) (f : A -> Z) : Z := fold_right (fun a s => f a + s)%Z 0%Z l.
Definition Zmin_of {A} (l : list A) (f : A -> Z) (start : Z) : Z :=
  fold_right (fun a => Z.min (f a)) start l.
Definition Zmax_of {A} (l : list A) (f : A -> Z) (start : Z) : Z :=
  fold_right (fun a => Z.max (f a)) start l.
Definition Zlength_of {A} (l : list A) : Z := Z.of_nat (length l).

Lemma IZR_Zsum {A} (l : list A) f : IZR (Zsum l f) = sum l (fun a => IZR (f a)).
Proof. induction l; simpl; rewrite ?plus_IZR; lra. Qed.

Lemma le_Zmin_of {A} (l : list A) f start x :
  x <= IZR start -> (forall a, In a l -> x <= IZR (f a)) -> x <= IZR (Zmin_of l f start).
Proof. intros Hstart. induction l; simpl; intros Hl; [easy|]. apply Z.min_case; auto. Qed.

Lemma Zmax_of_le {A} (l : list A) f start x :
  IZR start <= x -> (forall a, In a l -> IZR (f a) <= x) -> IZR (Zmax_of l f start) <= x.
Proof. intros Hstart. induction l; simpl; intros Hl; [easy|]. apply Z.max_case; auto. Qed.

Lemma between_extremes {A} (l : list A) f start a :
  In a l -> (Zmin_of l f start <= f a <= Zmax_of l f start)%Z.
Proof. induction l; simpl; [easy|]. intros [->|?%IHl]; lia. Qed.

(** * Insertion sort *)

Section Sorting.
  Context {A : Type} (before : A -> A -> bool).

  Fixpoint put (a : A) (l : list A) : list A :=
    match l with
    | b :: rest => if before a b then a :: l else b :: put a rest
    | [] => [a]
    end.

  Definition sort : list A -> list A := fold_right put [].

  Lemma put_permutes a l : Permutation (put a l) (a :: l).
  Proof.
    induction l as [|b l IH]; simpl; [easy|]. destruct (before a b); [easy|].
    rewrite IH. apply perm_swap.
  Qed.

  Lemma sort_permutes l : Permutation (sort l) l.
  Proof. induction l as [|a l IH]; simpl; [easy|]. now rewrite put_permutes, IH. Qed.

  Lemma sort_sorts (order : A -> A -> Prop) l :
    (forall a b c, order a b -> order b c -> order a c) ->
    (forall a b, if before a b then order a b else order b a) -> StronglySorted order (sort l).
  Proof.
    intros Htrans Hbefore. induction l as [|a l IH]; simpl; [constructor|].
    induction IH as [|b rest Hrest IH Hb]; simpl; [repeat constructor|].
    specialize (Hbefore a b). destruct (before a b); repeat constructor; try assumption.
    - eapply Forall_impl; [|exact Hb]. eauto.
    - rewrite put_permutes. now constructor.
  Qed.
End Sorting.

Lemma sorted_app {A} (order : A -> A -> Prop) front back : StronglySorted order (front ++ back) ->
  StronglySorted order back /\ forall a b, In a front -> In b back -> order a b.
Proof.
  induction front as [|c front IH]; simpl; [easy|].
  intros [[Hback Hfront]%IH Hc]%StronglySorted_inv. rewrite Forall_forall in Hc.
  split; [assumption|]. intros a b [<-|Ha] Hb; auto with datatypes.
Qed.

(** A marginal as the trees see it: from large to small, without its zeros. *)
Definition downward (row : list Z) : list Z := sort Z.geb (filter (fun w => negb (w =? 0)%Z) row).

(** * Permutations *)

Lemma in_permutes {A} (a : A) l : In a l -> exists rest, Permutation l (a :: rest).
Proof.
  intros (front & back & ->)%in_split. exists (front ++ back). now rewrite Permutation_middle.
Qed.

Lemma permutes_in {A} (a : A) l rest : Permutation l (a :: rest) -> In a l.
Proof. intros ->. now left. Qed.

Lemma permutation_by_sums (l l' : list R) : (forall f, sum l f = sum l' f) -> Permutation l l'.
Proof.
  intros E. apply (Permutation_count_occ Req_EM_T). intros x. apply INR_eq.
  assert (Hcount : forall l,
    INR (count_occ Req_EM_T l x) = sum l (fun a => if Req_EM_T a x then 1 else 0)).
  { clear. induction l as [|a l IH]; [reflexivity|]. cbn [count_occ]. rewrite sum_cons, <- IH.
    destruct Req_EM_T; rewrite ?S_INR; lra. }
  now rewrite !Hcount.
Qed.

Lemma sum_nil {A} (f : A -> R) : sum [] f = 0.
Proof. reflexivity. Qed.

(** Proves a linear fact about sums of f, from the permutations in the context. *)
Ltac by_sums f :=
  repeat match goal with
  | P : @Permutation R _ _ |- _ => apply (sum_permutation _ _ f) in P
  end;
  repeat progress rewrite ?sum_app, ?sum_cons, ?sum_nil in *; lra.

Ltac by_totals := unfold total in *; by_sums (fun a : R => a).
Ltac permutation := let f := fresh in apply permutation_by_sums; intros f; by_sums f.

(** * Signs *)

Notation nonnegative := (Forall (Rle 0)).
Notation positive_masses := (Forall (Rlt 0)).

Lemma positive_nonnegative l : positive_masses l -> nonnegative l.
Proof. apply Forall_impl, Rlt_le. Qed.

Lemma total_cons a l : total (a :: l) = a + total l.
Proof. reflexivity. Qed.

Lemma total_nonneg l : nonnegative l -> 0 <= total l.
Proof. rewrite Forall_forall. apply sum_nonneg. Qed.

Lemma le_total a l : nonnegative l -> In a l -> a <= total l.
Proof. rewrite Forall_forall. apply (term_le_sum l (fun a => a)). Qed.

Lemma total_le_length l cap : Forall (fun a => a <= cap) l -> total l <= INR (length l) * cap.
Proof. rewrite Forall_forall, <- sum_const. apply sum_le. Qed.

(** * Grouping *)

Lemma sum_by_label {A} (label : A -> nat) n l f : (forall a, In a l -> label a < n)%nat ->
  sum (seq 0 n) (fun i => sum l (fun a => if label a =? i then f i a else 0)) =
  sum l (fun a => f (label a) a).
Proof.
  intros Hl. rewrite sum_swap. apply sum_ext. intros a Ha%Hl.
  rewrite (sum_single _ _ (label a)), Nat.eqb_refl; [easy|apply seq_NoDup|apply in_seq; lia|].
  intros i _ Hi. destruct (Nat.eqb_spec (label a) i); congruence.
Qed.
