(** The marginals of a shape as linear forms, and the inequalities that say they are arranged. *)

From Coq Require Import List Lia Lra Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Lists.
From Mec Require Import Shapes.Linear Shapes.Nearby Shapes.Combinations.
Import ListNotations.
Open Scope R_scope.

(** * The variables are the states, except each marginal's last, which is 1 less the others *)

Definition variable (number : nat) : form := repeat 0%Z number ++ [1%Z].

Fixpoint marginals_from (first : nat) (shape : list nat) : list (list form) :=
  match shape with
  | [] => []
  | n :: later =>
      let free := seq first (pred n) in
      let last := minus [1%Z] (sum_of free variable) in
      (map variable free ++ [last]) :: marginals_from (first + pred n) later
  end.

Definition general_marginals : list nat -> list (list form) := marginals_from 1.

Lemma dot_variable number : forall values, dot (variable number) values = nth number values 0.
Proof.
  unfold variable. induction number as [|n IH]; intros [|v values]; simpl; rewrite ?IH; lra.
Qed.

Lemma dot_variables p back : forall front,
  map (fun j => dot (variable j) (front ++ p ++ back)) (seq (length front) (length p)) = p.
Proof.
  induction p as [|a p IH]; intros front; [reflexivity|]. cbn [length seq map app]. f_equal.
  - rewrite dot_variable. apply nth_middle.
  - specialize (IH (front ++ [a])). now rewrite last_length, <- app_assoc in IH.
Qed.

Lemma marginals_from_values (ps : marginals) : (forall p, In p ps -> total p = 1) -> forall front,
  values (at_values (front ++ flat_map (@removelast R) ps))
    (marginals_from (S (length front)) (map (@length R) ps)) = ps.
Proof.
  induction ps as [|p ps IH]; intros Htotal front; [reflexivity|].
  pose proof (Htotal p (in_eq _ _)) as Hp.
  destruct (exists_last (l := p)) as (free & last & ->); [intros ->; cbn in Hp; lra|].
  cbn [map flat_map marginals_from values]. rewrite removelast_last, last_length. cbn [pred].
  f_equal.
  - pose proof (dot_variables free (flat_map (@removelast R) ps) (1 :: front)) as Hfree.
    rewrite map_app, map_map. f_equal; [exact Hfree|]. cbn [map]. f_equal.
    apply (f_equal total) in Hfree. unfold total in *. rewrite sum_map in Hfree.
    rewrite sum_app in Hp. unfold at_values.
    rewrite (value_minus (dot_linear _)), (value_sum (dot_linear _)).
    cbn [app length] in Hfree. rewrite Hfree. simpl in *. lra.
  - rewrite app_assoc, Nat.add_succ_l, <- app_length. apply IH. auto with datatypes.
Qed.

Lemma state_is_mass ps p a : distributions ps -> In p ps -> In a p -> is_mass a.
Proof.
  intros [_ Hps] [Hp E]%Hps Ha. split; [auto|]. rewrite <- E.
  now apply (term_le_sum p (fun a => a)).
Qed.

Lemma prefix_is_mass j p : (forall a, In a p -> 0 <= a) -> total p = 1 ->
  is_mass (total (firstn j p)).
Proof.
  intros Hsigns Etotal. rewrite <- (firstn_skipn j p) in Hsigns, Etotal.
  unfold total in *. rewrite sum_app in Etotal.
  assert (0 <= sum (skipn j p) (fun a => a)) by auto using sum_nonneg with datatypes.
  split; [apply sum_nonneg; auto with datatypes|lra].
Qed.

Theorem point_exists ps : distributions ps ->
  exists P, point P /\ values P (general_marginals (map (@length R) ps)) = ps.
Proof.
  intros Hps. exists (at_values (flat_map (@removelast R) ps)). split.
  - apply at_values_point, Forall_forall. intros a (p & Hp & Ha)%in_flat_map.
    apply (state_is_mass ps p a Hps Hp). rewrite removelast_firstn_len in Ha.
    rewrite <- (firstn_skipn (pred (length p))). auto with datatypes.
  - apply (marginals_from_values ps (fun p Hp => proj2 (proj2 Hps p Hp)) []).
Qed.

(** * Forms that are not negative on arranged marginals *)

Fixpoint descents (row : list form) : list form :=
  match row with
  | [] => []
  | a :: later => minus a (hd [] later) :: descents later
  end.

Fixpoint precedences (rows : list (list form)) : list form :=
  match rows with
  | [] => []
  | row :: later =>
      let rivals := filter (fun other => length row =? length other) later in
      map (fun other => minus (hd [] row) (hd [] other)) rivals ++ precedences later
  end.

Definition order_forms (rows : list (list form)) : list form :=
  flat_map descents rows ++ precedences rows.

Section Arranged.
  Context {P : form -> R} (HP : linear P).

  Lemma value_hd row : P (hd [] row) = hd 0 (map P row).
  Proof. destruct row; [apply (value_nil HP)|reflexivity]. Qed.

  Lemma descents_hold row : descending (map P row) -> (forall a, In a (map P row) -> 0 <= a) ->
    Forall (fun f => 0 <= P f) (descents row).
  Proof.
    induction row as [|a row IH]; [constructor|]. intros [Hrow Ha]%StronglySorted_inv Hsigns.
    cbn [map] in Hsigns. constructor; [|auto with datatypes].
    rewrite (value_minus HP), value_hd. specialize (Hsigns _ (in_eq _ _)).
    destruct row; [|apply Forall_inv in Ha]; simpl; lra.
  Qed.

  Lemma precedences_hold rows :
    in_order (values P rows) -> Forall (fun f => 0 <= P f) (precedences rows).
  Proof.
    induction rows as [|row rows IH]; [constructor|]. inversion_clear 1 as [|? ? Hrow Hrows].
    apply Forall_app. split; [|auto]. rewrite Forall_map, Forall_forall in *.
    intros other [Hother%(in_map (map P)) E%Nat.eqb_eq]%filter_In.
    specialize (Hrow _ Hother). rewrite !map_length in Hrow.
    rewrite (value_minus HP), !value_hd. specialize (Hrow E). lra.
  Qed.

  Theorem order_forms_hold rows : let ps := values P rows in
    distributions ps -> Forall descending ps -> in_order ps ->
    Forall (fun f => 0 <= P f) (order_forms rows).
  Proof.
    intros ps [_ Hps] Hsorted Horder. apply Forall_app. split; [|now apply precedences_hold].
    apply Forall_flat_map. rewrite Forall_forall in *. intros row Hrow%(in_map (map P)).
    apply descents_hold; [auto|now apply Hps].
  Qed.
End Arranged.

(** * An arranged point with rational coordinates *)

Record sample := Sample { sample_total : positive; sample_weights : list Z }.

Definition at_sample (s : sample) : form -> R :=
  at_values (map (fun w => IZR w / IZR (Zpos (sample_total s))) (sample_weights s)).

Fixpoint whole_dot (f ws : list Z) : Z :=
  match f, ws with
  | c :: f', w :: ws' => c * w + whole_dot f' ws'
  | _, _ => 0
  end.

Definition weight_at (s : sample) (f : form) : Z :=
  whole_dot f (Zpos (sample_total s) :: sample_weights s).

Definition misses (s : sample) (f : form) : bool := negb (weight_at s f =? 0)%Z.

Definition check_sample (rows : list (list form)) (s : sample) : bool :=
  forallb (fun w => (0 <=? w) && (w <=? Zpos (sample_total s)))%Z%bool (sample_weights s) &&
  forallb (fun row => equal (sum_of row (fun f => f)) [1%Z]) rows &&
  forallb (fun f => 0 <=? weight_at s f)%Z (concat rows ++ order_forms rows).

Lemma weight_at_sample s f : IZR (weight_at s f) = IZR (Zpos (sample_total s)) * at_sample s f.
Proof.
  destruct s as [T ws]. unfold weight_at, at_sample, at_values. cbn [sample_total sample_weights].
  pose proof (scale_positive T). set (share w := IZR w / IZR (Zpos T)).
  replace (1 :: map share ws) with (map share (Zpos T :: ws))
    by (cbn [map]; f_equal; unfold share; field; lra).
  generalize (Zpos T :: ws).
  induction f as [|c f IH]; intros [|w l]; cbn [whole_dot dot map]; try lra.
  rewrite plus_IZR, mult_IZR, IH. unfold share. field. lra.
Qed.

Lemma misses_sound s f : misses s f = true -> at_sample s f <> 0.
Proof.
  intros Hf%Bool.negb_true_iff%Z.eqb_neq E. apply Hf, eq_IZR. rewrite weight_at_sample, E. lra.
Qed.

Theorem sample_sound rows s : rows <> [] -> check_sample rows s = true ->
  point (at_sample s) /\ distributions (values (at_sample s) rows) /\
  Forall (fun f => 0 <= at_sample s f) (order_forms rows).
Proof.
  intros Hsome [[Hrange Htotals]%andb_prop Hsigns]%andb_prop. rewrite forallb_forall in *.
  pose proof (scale_positive (sample_total s)) as HT.
  assert (HQ : point (at_sample s)).
  { apply at_values_point, Forall_map, Forall_forall.
    intros w [?%Z.leb_le%IZR_le ?%Z.leb_le%IZR_le]%Hrange%andb_prop.
    set (T := IZR (Zpos _)) in *. assert (IZR w / T * T = IZR w) by (field; lra). split; nra. }
  assert (Hvalues : forall f, In f (concat rows ++ order_forms rows) -> 0 <= at_sample s f).
  { intros f Hf%Hsigns%Z.leb_le%IZR_le. rewrite weight_at_sample in Hf. nra. }
  split; [assumption|]. split; [|apply Forall_forall; auto with datatypes].
  split; [now intros E%map_eq_nil|]. intros ? (row & <- & Hrow)%in_map_iff. split.
  - intros ? (f & <- & Hf)%in_map_iff. apply Hvalues, in_or_app. left. apply in_concat. eauto.
  - apply Htotals, (value_equal HQ) in Hrow. rewrite (value_sum HQ), (value_number HQ) in Hrow.
    unfold total. now rewrite sum_map.
Qed.
