(** A coupling is a graph on the states of two marginals, and in each component the two sides
    hold equal masses. With c cells on n states, there are at least n - c such parts. *)

From Coq Require Import List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Lists Orders.CellCounts.
Import ListNotations.
Open Scope R_scope.

Definition balanced {A} (value : A -> R) (smallest : nat) (part : list A) : Prop :=
  (smallest <= length part)%nat /\ sum part value = 0.

(** The list falls into at least k balanced parts. *)
Definition parted {A} (value : A -> R) (smallest k : nat) (l : list A) : Prop :=
  exists parts, (k <= length parts)%nat /\ Permutation l (concat parts) /\
    Forall (balanced value smallest) parts.

Lemma parted_map {A B} (f : A -> B) value value' smallest k l :
  (forall a, In a l -> value' (f a) = value a) ->
  parted value smallest k l -> parted value' smallest k (map f l).
Proof.
  intros E (parts & Hk & Hl & Hparts). exists (map (map f) parts).
  rewrite map_length, <- concat_map, Hl, Forall_map. repeat split; try easy.
  rewrite Forall_forall in *. intros part Hin. destruct (Hparts part Hin) as [Hsize Hsum].
  split; [now rewrite map_length|]. rewrite sum_map, <- Hsum. apply sum_ext.
  intros a Ha. apply E. rewrite Hl. apply in_concat. eauto.
Qed.

Section Parts.
  Context {A : Type} (value : A -> R).

  Lemma parted_permuted smallest k l l' :
    Permutation l l' -> parted value smallest k l -> parted value smallest k l'.
  Proof. intros P (parts & Hparts). exists parts. now rewrite <- P. Qed.

  Lemma part_of a parts : In a (concat parts) -> Forall (balanced value 1) parts ->
    exists mates others, Permutation (concat parts) (a :: mates ++ concat others) /\
      length parts = S (length others) /\
      value a + sum mates value = 0 /\ Forall (balanced value 1) others.
  Proof.
    intros (part & (front & back & ->)%in_split & (mates & P)%in_permutes)%in_concat.
    intros [Hfront [[_ Hsum] Hback]%Forall_cons_iff]%Forall_app. exists mates, (front ++ back).
    rewrite (sum_permutation _ _ _ P) in Hsum. rewrite !app_length, Forall_app.
    repeat split; try (assumption || cbn; lia).
    rewrite !concat_app, concat_cons, Permutation_app_swap_app. now rewrite P.
  Qed.

  (** To have a and b in one part, at most two parts are merged. *)
  Lemma joint_part a b k l : parted value 1 k (a :: b :: l) ->
    exists mates others, Permutation l (mates ++ concat others) /\
      value a + value b + sum mates value = 0 /\ Forall (balanced value 1) others /\
      (k - 1 <= length others \/ k - 2 <= length others /\ (mates = [] -> value a = 0%R))%nat.
  Proof.
    intros (parts & Hk & Hl & Hparts).
    destruct (part_of a parts) as (mates & others & P & Hcount & Hsum & Hothers);
      [rewrite <- Hl; now left|assumption|].
    rewrite P in Hl. apply Permutation_cons_inv in Hl.
    destruct (in_app_or _ _ b (Permutation_in b Hl (in_eq _ _))) as [(rest & Q)%in_permutes|Hb].
    - rewrite Q in Hl. apply Permutation_cons_inv in Hl. exists rest, others.
      rewrite (sum_permutation _ _ _ Q), sum_cons in Hsum. repeat split; auto; [lra|lia].
    - destruct (part_of b others Hb Hothers) as (more & rest & Q & Hfewer & Hmore & Hrest).
      rewrite Q, <- Permutation_middle, app_assoc in Hl. apply Permutation_cons_inv in Hl.
      exists (mates ++ more), rest. rewrite sum_app. repeat split; auto; [lra|].
      right. split; [lia|]. intros [-> _]%app_eq_nil. rewrite sum_nil in Hsum. lra.
  Qed.

  (** An equal row and column lose nothing by being a part of their own. *)
  Lemma parted_without_twins a b k l : value a <> 0 -> value a + value b = 0 ->
    parted value 1 k (a :: b :: l) -> parted value 1 (k - 1) l.
  Proof.
    intros Ha Hab ([|c mates] & others & Hl & Hsum & Hothers & Hk)%joint_part.
    - exists others. repeat split; tauto.
    - exists ((c :: mates) :: others). repeat split; [cbn; lia|assumption|].
      constructor; [split; [cbn; lia|lra]|assumption].
  Qed.

  Lemma parted_after_transfer value' a b k l : NoDup l -> In a l -> In b l -> a <> b ->
    value' a + value' b = value a + value b ->
    (forall c, In c l -> c <> a -> c <> b -> value' c = value c) ->
    parted value 1 k l -> parted value' 1 (k - 1) l.
  Proof.
    intros Hl (later & P)%in_permutes Hb Hab Hpair Hsame Hparted.
    rewrite P in Hb. destruct Hb as [|(rest & Q)%in_permutes]; [easy|]. rewrite Q in P.
    apply (parted_permuted _ _ _ _ P), joint_part in Hparted
      as (mates & others & Hrest & Hsum & Hothers & Hk).
    assert (Hkept : forall part, incl part (mates ++ concat others) ->
      sum part value' = sum part value).
    { rewrite P, !NoDup_cons_iff in Hl. intros part Hpart. apply sum_ext. intros c Hc%Hpart.
      rewrite <- Hrest in Hc. apply Hsame; [rewrite P|intros ->..]; cbn in *; tauto. }
    exists ((a :: b :: mates) :: others). repeat split; [cbn; lia|now rewrite P, Hrest|].
    constructor; [split; [cbn; lia|rewrite !sum_cons, Hkept by auto with datatypes; lra]|].
    rewrite Forall_forall in *. intros part Hin.
    unfold balanced. rewrite Hkept; [now apply Hothers|].
    intros c Hc. apply in_or_app. right. apply in_concat. eauto.
  Qed.

  Lemma shortest_part_first (parts : list (list A)) : parts <> [] -> exists part others,
    Permutation parts (part :: others) /\ Forall (fun p => length part <= length p)%nat others.
  Proof.
    induction parts as [|p [|q parts] IH]; [easy|now exists p, []|]. intros _.
    destruct IH as (part & others & P & Hleast); [easy|].
    destruct (Nat.le_gt_cases (length p) (length part)).
    - exists p, (part :: others). split; [now constructor|]. constructor; [assumption|].
      revert Hleast. apply Forall_impl. lia.
    - exists part, (p :: others). split; [rewrite P; apply perm_swap|]. constructor; [lia|easy].
  Qed.

  (** Parts may be taken from small to large. *)
  Lemma parted_smallest_first smallest k l : parted value smallest (S k) l ->
    exists part rest, Permutation l (part ++ rest) /\ balanced value smallest part /\
      (S k * length part <= length l)%nat /\ parted value (length part) k rest.
  Proof.
    intros (parts & Hk & Hl & Hparts).
    destruct (shortest_part_first parts) as (part & others & P & Hleast); [now destruct parts|].
    rewrite <- (map_id parts), <- flat_map_concat_map, P, flat_map_concat_map, map_id in Hl.
    rewrite P in Hparts, Hk. apply Forall_cons_iff in Hparts as [Hpart Hothers].
    cbn [length concat] in *. exists part, (concat others). do 2 (split; [assumption|]). split.
    - enough (length others * length part <= length (concat others))%nat
        by (rewrite Hl, app_length; nia).
      clear - Hleast. induction Hleast; cbn; rewrite ?app_length; lia.
    - exists others. repeat split; [lia|easy|]. unfold balanced in *. rewrite Forall_forall in *.
      intros p Hp. split; [now apply Hleast|now apply Hothers].
  Qed.
End Parts.

Section Graph.
  Variables (ps : marginals) (x : tensor) (k l : nat) (states : list (nat * nat)).
  Hypotheses (Hx : coupling ps x) (Hk : (k < length ps)%nat) (Hl : (l < length ps)%nat).
  Hypotheses (Hkl : k <> l) (Hdistinct : NoDup states).
  Hypothesis Hstates : forall j i, In (j, i) states <-> (j = k \/ j = l) /\ 0 < mass ps j i.

  Let signed (amount : nat -> nat -> R) : nat * nat -> R :=
    fun '(j, i) => if j =? k then amount j i else - amount j i.
  Let held (used : list cell) (j i : nat) : R :=
    sum used (fun c => if state c j =? i then x c else 0).

  Lemma each_cell_merges_two_parts used : incl used (filled ps x) ->
    parted (signed (held used)) 1 (length states - length used) states.
  Proof.
    induction used as [|c used IH]; [intros _|intros [[Hc Hpos]%in_filled Hused%IH]%incl_cons_inv].
    - exists (map (fun s => [s]) states). rewrite map_length, Forall_map, Forall_forall.
      split; [lia|]. split; [clear; induction states; cbn; auto|].
      intros [j i] _. split; [easy|]. cbn. destruct (j =? k); lra.
    - replace (_ - _)%nat with (length states - length used - 1)%nat by (cbn; lia).
      assert (Hin : forall j, j = k \/ j = l -> In (j, state c j) states).
      { intros j Hj. apply Hstates. split; [assumption|].
        apply (Rlt_le_trans _ _ _ Hpos), cell_le_state; [assumption..|lia]. }
      revert Hused. apply (parted_after_transfer _ _ (k, state c k) (l, state c l)); auto.
      + congruence.
      + unfold signed, held. rewrite !sum_cons, !Nat.eqb_refl.
        destruct (Nat.eqb_spec l k); [congruence|lra].
      + intros [j i] [Hj _]%Hstates Hrow Hcolumn. unfold signed, held. rewrite sum_cons.
        destruct (Nat.eqb_spec (state c j) i); [destruct Hj; congruence|now rewrite Rplus_0_l].
  Qed.

  Theorem coupling_has_parts :
    parted (signed (mass ps)) 1 (length states - length (filled ps x)) states.
  Proof.
    rewrite <- (map_id states) at 2. generalize (each_cell_merges_two_parts _ (incl_refl _)).
    apply parted_map. intros [j i] [Hj _]%Hstates. unfold signed.
    now rewrite (mass_in_filled ps x j i Hx) by lia.
  Qed.
End Graph.
