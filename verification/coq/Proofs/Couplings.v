(** Cells, marginals, and couplings given as lists of atoms. *)

From Coq Require Import FinFun List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms.
Import ListNotations.
Open Scope R_scope.

Lemma in_cells ps c :
  In c (cells ps) <->
  length c = length ps /\ forall k, (k < length ps)%nat -> (state c k < length (nth k ps []))%nat.
Proof.
  revert c. induction ps as [|p ps IH]; intros c; simpl.
  - split; [intros [<-|[]]; split; [reflexivity|lia]|]. destruct c; intros [? _]; now auto.
  - rewrite in_flat_map. split.
    + intros (i & Hi%in_seq & (d & <- & [Hlen Hd]%IH)%in_map_iff). split; [simpl; lia|].
      intros [|k] Hk; [unfold state; simpl; lia|apply Hd; lia].
    + destruct c as [|i d]; intros [Hlen Hc]; [easy|]. exists i. split.
      * apply in_seq. specialize (Hc 0%nat). unfold state in Hc. simpl in Hc. lia.
      * apply in_map, IH. split; [now injection Hlen|]. intros k Hk. apply (Hc (S k)). lia.
Qed.

Lemma NoDup_append {A} (l l' : list A) :
  NoDup l -> NoDup l' -> (forall a, In a l -> ~ In a l') -> NoDup (l ++ l').
Proof.
  induction 1 as [|a l Ha Hl IH]; simpl; intros Hl' Hapart; [assumption|].
  constructor; [rewrite in_app_iff; firstorder|auto].
Qed.

Lemma cells_distinct ps : NoDup (cells ps).
Proof.
  induction ps as [|p ps IH]; simpl; [repeat constructor; easy|].
  induction (seq_NoDup (length p) 0) as [|i l Hi _ IHl]; simpl; [constructor|].
  apply NoDup_append; [apply Injective_map_NoDup; [now intros ? ? [=]|easy]|easy|].
  intros c (d & <- & _)%in_map_iff (j & Hj & (e & [= -> _] & _)%in_map_iff)%in_flat_map. easy.
Qed.

(** Grouping the cells by their state in marginal k. *)
Lemma sum_by_state ps k f : (k < length ps)%nat ->
  sum (seq 0 (length (nth k ps []))) (marginal ps f k) = sum (cells ps) f.
Proof.
  intros Hk. unfold marginal. rewrite sum_swap. apply sum_ext. intros c [_ Hc]%in_cells.
  rewrite (sum_single _ _ (state c k)); [now rewrite Nat.eqb_refl|apply seq_NoDup| |].
  - apply in_seq. specialize (Hc k Hk). lia.
  - intros i _ Hi. now destruct (Nat.eqb_spec (state c k) i); [subst|].
Qed.

Lemma sum_weighted_by_state ps k x (u : nat -> R) : (k < length ps)%nat ->
  sum (cells ps) (fun c => u (state c k) * x c) =
  sum (seq 0 (length (nth k ps []))) (fun i => u i * marginal ps x k i).
Proof.
  intros Hk. rewrite <- (sum_by_state ps k) by assumption. apply sum_ext. intros i _.
  unfold marginal. rewrite <- sum_scale. apply sum_ext. intros c _.
  destruct (Nat.eqb_spec (state c k) i) as [->|]; lra.
Qed.

Lemma of_mass_length T ps : of_mass T ps -> (0 < length ps)%nat.
Proof. intros [Hps _]. destruct ps; simpl; [easy|lia]. Qed.

Lemma coupling_total T ps x : of_mass T ps -> coupling ps x -> sum (cells ps) x = T.
Proof.
  intros Hps [_ Hx]. pose proof (of_mass_length _ _ Hps) as Hk.
  rewrite <- (sum_by_state ps 0), (sum_ext _ _ (mass ps 0)) by auto.
  unfold mass. rewrite (sum_nth _ 0 (fun a => a)). now apply Hps, nth_In.
Qed.

Lemma cell_le_state ps x c k :
  coupling ps x -> In c (cells ps) -> (k < length ps)%nat -> x c <= mass ps k (state c k).
Proof.
  intros [Hpos Hx] Hc Hk. rewrite <- Hx by assumption.
  eapply Rle_trans; [|apply term_le_sum with (a := c); [|assumption]]; cbv beta.
  - rewrite Nat.eqb_refl. lra.
  - intros d Hd. destruct (_ =? _); [auto|lra].
Qed.

Lemma cell_le_total T ps x c : of_mass T ps -> coupling ps x -> In c (cells ps) -> x c <= T.
Proof.
  intros Hps Hx Hc. rewrite <- (coupling_total T ps x) by assumption.
  apply term_le_sum; [apply Hx|assumption].
Qed.

(** A state is the sum of its cells. *)
Lemma subadditive_on_states (F : R -> R) ps x k :
  F 0 = 0 -> (forall a b, 0 <= a -> 0 <= b -> F (a + b) <= F a + F b) ->
  coupling ps x -> (k < length ps)%nat ->
  sum (nth k ps []) F <= sum (cells ps) (fun c => F (x c)).
Proof.
  intros H0 Hsub [Hpos Hx] Hk. rewrite <- (sum_nth _ 0), <- (sum_by_state ps k) by assumption.
  apply sum_le. intros i _. fold (mass ps k i). rewrite <- Hx by assumption.
  eapply Rle_trans; [apply subadditive_sum; auto|].
  - intros c Hc. cbv beta. destruct (_ =? _); [auto|lra].
  - apply sum_le. intros c _. destruct (_ =? _); lra.
Qed.

(** * Atoms: masses placed in cells, perhaps several in one *)

Definition atoms := list (cell * R).

Definition atoms_marginal (l : atoms) (k i : nat) : R :=
  sum l (fun e => if state (fst e) k =? i then snd e else 0).

Definition atoms_couple (ps : marginals) (l : atoms) : Prop :=
  (forall e, In e l -> In (fst e) (cells ps) /\ 0 <= snd e) /\
  (forall k i, (k < length ps)%nat -> atoms_marginal l k i = mass ps k i).

Lemma tensor_of_sum l c :
  tensor_of l c = sum l (fun e => if list_eq_dec Nat.eq_dec (fst e) c then snd e else 0).
Proof. apply sum_ext. now intros [d a]. Qed.

Lemma sum_at_cell ps d (f : cell -> R) : In d (cells ps) ->
  sum (cells ps) (fun c => if list_eq_dec Nat.eq_dec d c then f c else 0) = f d.
Proof.
  intros Hd. rewrite (sum_single _ _ d); auto using cells_distinct.
  - now destruct list_eq_dec.
  - intros c _ Hc. destruct list_eq_dec; congruence.
Qed.

Lemma marginal_tensor_of ps l k i : (forall e, In e l -> In (fst e) (cells ps)) ->
  marginal ps (tensor_of l) k i = atoms_marginal l k i.
Proof.
  intros Hl. symmetry. unfold atoms_marginal.
  erewrite sum_ext by (intros e He; symmetry;
    exact (sum_at_cell ps (fst e) (fun c => if state c k =? i then snd e else 0) (Hl e He))).
  rewrite sum_swap. apply sum_ext. intros c _. rewrite tensor_of_sum.
  destruct (_ =? _); [reflexivity|]. apply sum_zero. intros e _. now destruct list_eq_dec.
Qed.

Lemma atoms_coupling ps l : atoms_couple ps l -> coupling ps (tensor_of l).
Proof.
  intros [Hl Hmass]. split.
  - intros c _. rewrite tensor_of_sum. apply sum_nonneg. intros e He.
    destruct list_eq_dec; [now apply Hl|lra].
  - intros k i Hk. rewrite marginal_tensor_of; [auto|apply Hl].
Qed.

Lemma sum_atoms_by_cell ps (l : atoms) (F : R -> R) : (forall e, In e l -> In (fst e) (cells ps)) ->
  sum (map snd l) F =
  sum (cells ps) (fun c =>
    sum l (fun e => if list_eq_dec Nat.eq_dec (fst e) c then F (snd e) else 0)).
Proof.
  intros Hl. rewrite sum_map, sum_swap. apply sum_ext. intros e He.
  now rewrite (sum_at_cell ps (fst e) (fun _ => F (snd e))) by auto.
Qed.

(** Merging the atoms of a cell cannot raise the entropy. *)
Lemma atoms_entropy_le ps l : atoms_couple ps l -> entropy ps (tensor_of l) <= H (map snd l).
Proof.
  intros [Hl _]. unfold H. rewrite (sum_atoms_by_cell ps) by apply Hl.
  apply sum_le. intros c _. rewrite tensor_of_sum.
  eapply Rle_trans; [apply subadditive_sum; auto using h_0, h_subadditive|].
  - intros e He. cbv beta. destruct list_eq_dec; [now apply Hl|lra].
  - apply sum_le. intros e _. destruct list_eq_dec; rewrite ?h_0; lra.
Qed.

Lemma tensor_of_absent l c : ~ In c (map fst l) -> tensor_of l c = 0.
Proof.
  intros Hc. rewrite tensor_of_sum. apply sum_zero. intros e He.
  destruct list_eq_dec as [<-|]; [|reflexivity]. destruct Hc. now apply in_map.
Qed.

Lemma tensor_of_present l c a : NoDup (map fst l) -> In (c, a) l -> tensor_of l c = a.
Proof.
  intros Hl Hin. destruct (in_split _ _ Hin) as (front & back & ->).
  rewrite map_app in Hl. apply NoDup_remove_2 in Hl. rewrite in_app_iff in Hl.
  unfold tensor_of. rewrite sum_app, sum_cons. fold (tensor_of front c) (tensor_of back c).
  rewrite !tensor_of_absent by tauto. destruct list_eq_dec; [lra|easy].
Qed.

Lemma sum_tensor_of ps l (F : R -> R) :
  F 0 = 0 -> NoDup (map fst l) -> (forall e, In e l -> In (fst e) (cells ps)) ->
  sum (cells ps) (fun c => F (tensor_of l c)) = sum (map snd l) F.
Proof.
  intros H0 Hdistinct Hl. rewrite (sum_atoms_by_cell ps) by assumption.
  apply sum_ext. intros c _. clear Hl.
  induction l as [|[d a] l IH]; [assumption|]. inversion_clear Hdistinct as [|? ? Hd Hrest].
  rewrite sum_cons, <- IH by assumption. unfold tensor_of at 1. rewrite sum_cons.
  fold (tensor_of l c). simpl. destruct list_eq_dec as [<-|]; [|now rewrite !Rplus_0_l].
  now rewrite tensor_of_absent, H0, !Rplus_0_r.
Qed.

Definition atoms_of (ps : marginals) (x : tensor) : atoms := map (fun c => (c, x c)) (cells ps).

Lemma coupling_atoms ps x : coupling ps x ->
  atoms_couple ps (atoms_of ps x) /\ H (map snd (atoms_of ps x)) = entropy ps x.
Proof.
  intros [Hpos Hx]. unfold atoms_of, H. split; [split|now rewrite !sum_map].
  - intros e (c & <- & Hc)%in_map_iff. simpl. auto.
  - intros k i Hk. unfold atoms_marginal. rewrite sum_map. now apply Hx.
Qed.

(** * OPT is the greatest lower bound, wherever there is a coupling *)

Lemma OPT_is_glb ps x : distributions ps -> coupling ps x ->
  OPT ps <= entropy ps x /\
  forall b, (forall y, coupling ps y -> b <= entropy ps y) -> b <= OPT ps.
Proof.
  intros Hps Hx. unfold OPT. set (E := fun e => exists x, coupling ps x /\ e = entropy ps x).
  destruct (Lub.Glb_Rbar_correct E) as [Hlower Hgreatest].
  specialize (Hlower (entropy ps x) (ex_intro _ x (conj Hx eq_refl))).
  assert (Hbelow : forall b, (forall y, coupling ps y -> b <= entropy ps y) ->
    Rbar.Rbar_le (Rbar.Finite b) (Lub.Glb_Rbar E)).
  { intros b Hb. apply Hgreatest. intros e (y & Hy & ->). now apply Hb. }
  destruct (Lub.Glb_Rbar E); [now split|easy|]. destruct (Hbelow 0). intros y Hy.
  apply sum_nonneg. intros c Hc. apply h_nonneg. split; [now apply Hy|].
  now apply (cell_le_total 1 ps).
Qed.

Lemma sum_cells_cons p ps f :
  sum (cells (p :: ps)) f =
  sum (seq 0 (length p)) (fun i => sum (cells ps) (fun c => f (i :: c))).
Proof. simpl. rewrite sum_flat_map. apply sum_ext. intros i _. apply sum_map. Qed.
