(** Joint tables, given as whole weights over one denominator T, and the conditionals of a table. *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Trees.Weights Trees.Lists.
From Mec Require Import Checker.Forms Checker.Instances Checker.Measures.
Import ListNotations.
Open Scope R_scope.

Definition check_table (T : positive) (rows : list (list Z)) : bool :=
  check_marginals T [concat rows] &&
  forallb (fun row => length row =? length (hd [] rows))%nat rows.

Lemma width_of T rows : length (hd [] (marginals_of T rows)) = length (hd [] rows).
Proof. destruct rows; [reflexivity|apply map_length]. Qed.

Theorem table_sound {T rows} : check_table T rows = true -> joint_table (marginals_of T rows).
Proof.
  intros [Hmass%marginals_sound Hwidth]%andb_prop. split.
  - unfold marginals_of, over. now rewrite <- concat_map.
  - rewrite forallb_forall in Hwidth. intros ? (row & <- & E%Hwidth%Nat.eqb_eq)%in_map_iff.
    rewrite width_of, <- E. apply map_length.
Qed.

Definition columns (rows : list (list Z)) : list (list Z) :=
  map (fun j => map (fun row => nth j row 0%Z) rows) (numbers (hd [] rows)).

Theorem columns_sound T rows : transposed (marginals_of T rows) = marginals_of T (columns rows).
Proof.
  unfold transposed, columns. rewrite width_of. unfold marginals_of. rewrite map_map.
  apply map_ext. intros j. unfold over at 2. rewrite !map_map.
  apply map_ext. intros row. apply nth_over.
Qed.

Definition row_sum (row : list Z) : Z := Zsum row (fun w => w).
Definition row_sums : list (list Z) -> list Z := map row_sum.

Lemma cause_of T rows : cause (marginals_of T rows) = over (Zpos T) (row_sums rows).
Proof.
  unfold cause, marginals_of, row_sums, over at 2. rewrite !map_map.
  apply map_ext. intros row. apply total_over.
Qed.

Theorem cause_sound n {t T rows} :
  t = marginals_of T rows -> denotes (form_at n T (row_sums rows)) (H_at n (cause t)).
Proof. intros ->. rewrite cause_of. apply denotes_at. Qed.

(** * Conditionals, as weights over a denominator D of their own *)

Fixpoint pairwise {A} (test : A -> A -> bool) (l l' : list A) : bool :=
  match l, l' with
  | [], [] => true
  | a :: rest, b :: rest' => test a b && pairwise test rest rest'
  | _, _ => false
  end.

Lemma pairwise_map {A B} test (f g : A -> B) : forall l l', pairwise test l l' = true ->
  (forall a b, In b l' -> test a b = true -> f a = g b) -> map f l = map g l'.
Proof.
  induction l as [|a l IH]; intros [|b l']; try easy.
  intros [Hfirst Hrest]%andb_prop E. simpl. f_equal; auto with datatypes.
Qed.

Definition occurring : list (list Z) -> list (list Z) := filter (fun row => 0 <? row_sum row)%Z.

Definition check_conditionals (rows : list (list Z)) (D : positive) (ws : list (list Z)) : bool :=
  let is_conditional given row :=
    let whole := row_sum row in pairwise (fun w a => w * whole =? a * Zpos D)%Z given row in
  pairwise is_conditional ws (occurring rows).

Lemma occurring_of T rows :
  filter (fun row => negb (Rleb (total row) 0)) (marginals_of T rows) =
  marginals_of T (occurring rows).
Proof.
  induction rows as [|row rows IH]; [reflexivity|]. simpl.
  rewrite IH, total_over, <- (share_zero T), share_leb, <- Z.ltb_antisym.
  fold (row_sum row). now destruct Z.ltb.
Qed.

Theorem conditionals_sound {t T rows D ws} : t = marginals_of T rows ->
  check_conditionals rows D ws = true -> marginals_of D ws = conditionals t.
Proof.
  intros -> Hrows. unfold conditionals. rewrite occurring_of. unfold marginals_of. rewrite map_map.
  apply (pairwise_map _ _ _ _ _ Hrows). intros given row [_ Hpos%Z.ltb_lt%IZR_lt]%filter_In Hrow.
  rewrite total_over. fold (row_sum row). unfold over, share. rewrite map_map.
  apply (pairwise_map _ _ _ _ _ Hrow). intros w a _ E%Z.eqb_eq%(f_equal IZR).
  rewrite !mult_IZR in E. pose proof (positive_real T). pose proof (positive_real D).
  field_simplify_eq; lra.
Qed.
