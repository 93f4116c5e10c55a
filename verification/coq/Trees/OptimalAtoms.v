(** An optimum of any number of marginals, as a list of atoms: the path rule, the independence of
    its cells, and their number. *)

From Coq Require Import List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Lists Trees.Curves.
From Mec Require Import Trees.Least.
Import ListNotations.
Open Scope R_scope.

(** More unknowns than equations: here an unknown for each element of l. *)
Lemma underdetermined {A} (l : list A) : forall equations : list (A -> R),
  (length equations < length l)%nat -> exists y : list (A * R),
  map fst y = l /\ Exists (fun e => snd e <> 0) y /\
  forall f, In f equations -> sum y (fun e => f (fst e) * snd e) = 0.
Proof.
  induction l as [|a l IH]; intros equations Hlength; [easy|].
  destruct (Forall_Exists_dec (fun f => f a = 0) (fun f => Req_EM_T (f a) 0) equations)
    as [Hzero|(lead & [others P]%in_permutes & Hlead)%Exists_exists].
  - exists ((a, 1) :: map (fun b => (b, 0)) l). simpl. rewrite map_map, map_id.
    repeat split; [left; simpl; lra|]. rewrite Forall_forall in Hzero. intros f ->%Hzero.
    rewrite sum_map, sum_zero; simpl; intros; lra.
  - set (reduce f b := f b - f a / lead a * lead b).
    destruct (IH (map reduce others)) as (y & <- & Hy & Hothers).
    { rewrite P in Hlength. rewrite map_length. simpl in Hlength. lia. }
    exists ((a, - sum y (fun e => lead (fst e) * snd e) / lead a) :: y).
    repeat split; [now right|]. intros f. rewrite P, sum_cons. cbn [fst snd].
    intros [<-|Hf%(in_map reduce)%Hothers]; [now field|].
    rewrite (sum_ext _ _ (fun e => f (fst e) * snd e - f a / lead a * (lead (fst e) * snd e))) in Hf
      by (intros; unfold reduce; ring).
    rewrite sum_minus, sum_scale in Hf. rewrite <- Hf. now field.
Qed.

Lemma small_step {A} (l : list A) x y : (forall a, In a l -> 0 < x a) ->
  exists t, 0 < t /\ forall a, In a l -> t * Rabs (y a) <= x a.
Proof.
  induction l as [|a l IH]; intros Hx; [exists 1; now split; [lra|]|].
  destruct IH as (t & Ht & Hl); [auto with datatypes|].
  pose proof (Hx a (in_eq _ _)). pose proof (Rabs_pos (y a)).
  destruct (Rle_dec (t * Rabs (y a)) (x a)); [exists t; split; [|intros b [<-|]]; auto|].
  assert (Hy : 0 < Rabs (y a)) by nra. set (s := x a / Rabs (y a)).
  assert (s * Rabs (y a) = x a) by (unfold s; field; lra). exists s. split; [nra|].
  intros b [<-|Hb%Hl]; [lra|]. pose proof (Rabs_pos (y b)). assert (s <= t) by nra. nra.
Qed.

Lemma atoms_marginal_app l l' k i :
  atoms_marginal (l ++ l') k i = atoms_marginal l k i + atoms_marginal l' k i.
Proof. apply sum_app. Qed.

Section Optimum.
  Context {measure : curve}.
  Variables (T : R) (ps : marginals) (l : atoms).
  Hypotheses (T_pos : 0 < T) (l_least : cheapest T ps (map snd l)) (l_fills : fills ps l).

  Lemma atom_positive e : In e l -> 0 < snd e.
  Proof. revert e. apply Forall_forall, Forall_map, l_least. Qed.

  Lemma in_range e k :
    In e l -> (k < length ps)%nat -> (state (fst e) k < length (nth k ps []))%nat.
  Proof. apply atom_in_range; [assumption|apply l_least]. Qed.

  Lemma no_cheaper_atoms other : (forall e, In e other -> 0 <= snd e) -> fills ps other ->
    sum l (fun e => charge T (snd e)) <= sum other (fun e => charge T (snd e)).
  Proof.
    intros Hsigns Hother. rewrite <- !(sum_map snd).
    apply l_least; [now apply Forall_map, Forall_forall|now apply fills_refines].
  Qed.

  (** If a and b hold all the states of c, then b's mass can move to c and the opposite corner. *)
  Theorem path_rule a b c rest : Permutation l (a :: b :: c :: rest) ->
    (forall k, (k < length ps)%nat ->
       state (fst a) k = state (fst c) k \/ state (fst b) k = state (fst c) k) ->
    snd b <= snd a -> snd c <= snd a - snd b.
  Proof.
    intros P Hbetween Hab. apply Rnot_lt_le. intros Hc. pose proof atom_positive as Hpos.
    setoid_rewrite P in Hpos. assert (0 < snd b /\ 0 < snd c) by auto 7 with datatypes.
    set (corner k := state (fst (if state (fst a) k =? state (fst c) k then b else a)) k).
    set (moved := (fst a, snd a - snd b) :: (map corner (seq 0 (length ps)), snd b) ::
      (fst c, snd c + snd b) :: rest).
    assert (charge T (snd a - snd b) + charge T (snd c + snd b) <
      charge T (snd a) + charge T (snd c)) by (apply spreading_gains; lra).
    enough (Hle : sum l (fun e => charge T (snd e)) <= sum moved (fun e => charge T (snd e))).
    { rewrite (sum_permutation _ _ _ P) in Hle. simpl in Hle. lra. }
    apply no_cheaper_atoms.
    - intros e [<-|[<-|[<-|He]]]; simpl; try lra. apply Rlt_le, Hpos. now do 3 right.
    - intros k i Hk. rewrite <- l_fills by assumption. unfold atoms_marginal.
      rewrite (sum_permutation _ _ _ P). simpl. rewrite state_tabulated by assumption.
      unfold corner. destruct (Nat.eqb_spec (state (fst a) k) (state (fst c) k)) as [->|].
      + do 2 destruct (_ =? i); lra.
      + destruct (Hbetween k Hk) as [| ->]; [easy|]. do 2 destruct (_ =? i); lra.
  Qed.

  (** * Independence *)

  Definition load_of (y : list (cell * R * R)) (k i : nat) : R :=
    sum y (fun e => if state (fst (fst e)) k =? i then snd e else 0).

  Lemma move_fills y t : map fst y = l ->
    (forall k i, (k < length ps)%nat -> (i < length (nth k ps []))%nat -> load_of y k i = 0) ->
    fills ps (map (fun e => (fst (fst e), snd (fst e) + t * snd e)) y).
  Proof.
    intros E Hy k i Hk. assert (Hzero : load_of y k i = 0).
    { destruct (lt_dec i (length (nth k ps []))); [auto|]. apply sum_zero. intros e He%(in_map fst).
      rewrite E in He. apply (in_range _ k) in He; [|assumption].
      destruct (Nat.eqb_spec (state (fst (fst e)) k) i); [lia|easy]. }
    transitivity (atoms_marginal l k i + t * load_of y k i); [|rewrite Hzero, l_fills; auto; lra].
    unfold atoms_marginal, load_of. rewrite <- E, !sum_map, <- sum_scale, <- sum_plus.
    apply sum_ext. intros e _. simpl. destruct (_ =? _); lra.
  Qed.

  (** Otherwise a small step along y, or one against it, would save entropy. *)
  Theorem independent y : map fst y = l ->
    (forall k i, (k < length ps)%nat -> (i < length (nth k ps []))%nat -> load_of y k i = 0) ->
    forall e, In e y -> snd e = 0.
  Proof.
    intros E Hy. assert (Hpos : forall e, In e y -> 0 < snd (fst e)).
    { intros e He%(in_map fst). rewrite E in He. now apply atom_positive. }
    destruct (small_step y _ snd Hpos) as (t & Ht & Hsmall).
    set (after s (e : cell * R * R) := snd (fst e) + s * snd e).
    assert (Hafter : forall e, In e y -> 0 <= after t e /\ 0 <= after (- t) e).
    { intros e He%Hsmall. unfold after, Rabs in *. destruct Rcase_abs; nra. }
    set (saving s e := charge T (snd (fst e)) - charge T (after s e)).
    assert (Hsaving : forall s, (forall e, In e y -> 0 <= after s e) -> sum y (saving s) <= 0).
    { intros s Hs. unfold saving. rewrite sum_minus. apply Rle_minus.
      pose proof (fun signs => no_cheaper_atoms _ signs (move_fills y s E Hy)) as Hle.
      rewrite <- E, !sum_map in Hle. apply Hle. intros ? (e & <- & He)%in_map_iff. now apply Hs. }
    assert (Hboth : forall e, In e y -> snd e <> 0 -> 0 < saving t e + saving (- t) e).
    { intros e He Hne. destruct (Hafter e He) as [Hup Hdown]. apply Hpos in He.
      apply (charge_below_tangent T T_pos _ (snd (fst e))) in Hup, Hdown; unfold saving, after in *;
        try assumption; nra. }
    intros e He. destruct (Req_dec (snd e) 0) as [|Hne]; [assumption|].
    apply Hboth in Hne; [exfalso|assumption].
    assert (saving t e + saving (- t) e <= sum y (saving t) + sum y (saving (- t))).
    { rewrite <- sum_plus. apply (term_le_sum y (fun e => saving t e + saving (- t) e)); [|easy].
      intros d Hd. destruct (Req_dec (snd d) 0) as [Hzero|]; [|auto using Rlt_le].
      unfold saving, after. rewrite Hzero, !Rmult_0_r, Rplus_0_r. lra. }
    assert (sum y (saving t) <= 0 /\ sum y (saving (- t)) <= 0) by (split; apply Hsaving, Hafter).
    lra.
  Qed.

  (** One equation for the total, and one for each state but the first of each marginal. *)
  Theorem few_atoms : let later k := tl (seq 0 (length (nth k ps []))) in
    (length l <= S (length (flat_map later (seq 0 (length ps)))))%nat.
  Proof.
    intros later. apply Nat.nlt_ge. intros Hmany.
    set (holds k i (e : cell * R) := if state (fst e) k =? i then 1 else 0).
    set (equations := flat_map (fun k => map (holds k) (later k)) (seq 0 (length ps))).
    destruct (underdetermined l ((fun _ => 1) :: equations))
      as (y & E & (e & He & Hne)%Exists_exists & Hy).
    { replace (length (_ :: _)) with (S (length (flat_map later (seq 0 (length ps))))); [easy|].
      unfold equations. simpl. f_equal. clear. induction (seq 0 (length ps)); simpl; [easy|].
      rewrite !app_length, map_length. lia. }
    apply Hne, (independent y E); [|assumption]. intros k i Hk Hi.
    assert (Hlater : forall j, In j (later k) -> load_of y k j = 0).
    { intros j Hj. rewrite <- (Hy (holds k j)).
      - apply sum_ext. intros d _. unfold holds. destruct (_ =? _); lra.
      - right. apply in_flat_map. exists k. split; [apply in_seq; lia|now apply in_map]. }
    assert (Hall : sum (seq 0 (length (nth k ps []))) (load_of y k) = 0).
    { unfold load_of. rewrite sum_by_label, <- (Hy _ (in_eq _ _)).
      - apply sum_ext. intros. lra.
      - intros d Hd%(in_map fst). rewrite E in Hd. now apply in_range. }
    unfold later in Hlater. destruct (length (nth k ps [])); [lia|]. simpl in Hlater, Hall.
    rewrite (sum_zero _ _ Hlater) in Hall. destruct i; [lra|]. apply Hlater, in_seq. lia.
  Qed.

  (** Amounts in the first cells that add up to a multiple of the marginals. *)
  Theorem only_solution y tail times : l = map fst y ++ tail ->
    (forall k i, (k < length ps)%nat -> (i < length (nth k ps []))%nat ->
       load_of y k i = times * mass ps k i) ->
    (forall e, In e y -> snd e = times * snd (fst e)) /\ (times <> 0 -> tail = []).
  Proof.
    intros E Hy. set (padded := y ++ map (fun e => (e, 0)) tail).
    assert (Epadded : map fst padded = l) by (unfold padded; now rewrite map_app, map_map, map_id).
    set (gap (e : cell * R * R) := (fst e, snd e - times * snd (fst e))).
    assert (Hgap : forall e, In e padded -> snd e - times * snd (fst e) = 0).
    { intros e He%(in_map gap). apply independent in He; [assumption|now rewrite map_map|].
      intros k i Hk Hi. transitivity (load_of padded k i - times * atoms_marginal l k i).
      - unfold load_of, atoms_marginal. rewrite <- Epadded, !sum_map, <- sum_scale, <- sum_minus.
        apply sum_ext. intros d _. simpl. destruct (_ =? _); lra.
      - rewrite l_fills, <- Hy by assumption. unfold load_of, padded.
        rewrite sum_app, sum_map, (sum_zero tail); [lra|]. intros d _. now destruct (_ =? _). }
    split; [intros e He; apply Rminus_diag_uniq, Hgap, in_or_app; now left|].
    destruct tail as [|e tail]; [easy|]. intros Htimes.
    specialize (Hgap (e, 0) (in_elt _ _ _)). simpl in Hgap.
    assert (0 < snd e) by (apply atom_positive; rewrite E; apply in_elt). nra.
  Qed.
End Optimum.
