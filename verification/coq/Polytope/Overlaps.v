(** Fréchet's bounds: in the couplings, two states of masses p and q share every amount from
    max(0, p + q - 1) to min(p, q), and no other. *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Proofs.Optimum.
Import ListNotations.
Open Scope R_scope.

Definition overlap (ps : marginals) (x : tensor) (k i l j : nat) : R :=
  sum (cells ps) (fun c => if (state c k =? i) && (state c l =? j) then x c else 0).

Lemma overlap_tensor_of ps (placed : atoms) k i l j :
  (forall e, In e placed -> In (fst e) (cells ps)) -> overlap ps (tensor_of placed) k i l j =
  sum placed (fun e => if (state (fst e) k =? i) && (state (fst e) l =? j) then snd e else 0).
Proof.
  intros Hinside. set (test c := (state c k =? i) && (state c l =? j)).
  erewrite (sum_ext placed) by (intros e He; symmetry;
    exact (sum_at_cell ps (fst e) (fun c => if test c then snd e else 0) (Hinside e He))).
  rewrite sum_swap. apply sum_ext. intros c _. fold (test c).
  destruct (test c); [apply tensor_of_sum|].
  symmetry. apply sum_zero. intros e _. now destruct list_eq_dec.
Qed.

Lemma overlap_on_one_axis ps x k i j : coupling ps x -> (k < length ps)%nat ->
  overlap ps x k i k j = if i =? j then mass ps k i else 0.
Proof.
  intros [_ Hx] Hk. rewrite <- Hx by assumption. destruct (Nat.eqb_spec i j) as [<-|Hne].
  - apply sum_ext. intros c _. now rewrite andb_diag.
  - apply sum_zero. intros c _. destruct (Nat.eqb_spec (state c k) i) as [->|]; [|reflexivity].
    now destruct (Nat.eqb_spec i j).
Qed.

Definition can_share (p q w : R) : Prop := 0 <= w /\ p + q - 1 <= w /\ w <= p /\ w <= q.

Theorem overlap_is_bounded ps x k i l j :
  distributions ps -> coupling ps x -> (k < length ps)%nat -> (l < length ps)%nat ->
  can_share (mass ps k i) (mass ps l j) (overlap ps x k i l j).
Proof.
  intros Hps Hx Hk Hl. unfold can_share.
  rewrite <- (coupling_total 1 ps x), <- !(proj2 Hx) by assumption.
  unfold marginal, overlap. rewrite <- sum_plus, <- sum_minus.
  repeat split; [apply sum_nonneg|apply sum_le..]; intros c Hc%(proj1 Hx);
    destruct (state c k =? i), (state c l =? j); simpl; lra.
Qed.

(** * Each amount between the bounds is attained *)

Definition centred (p : R) (happens : bool) : R := if happens then 1 - p else - p.

(** Any joint law of two events is the independent one, tilted. *)
Lemma tilt_exists p q w : can_share p q w -> exists tilt,
  p * q * (1 + tilt * (1 - p) * (1 - q)) = w /\
  forall a b, 0 <= 1 + tilt * centred p a * centred q b.
Proof.
  intros (Hw & Hsum & Hp & Hq).
  assert (Hcases : (p = 0 \/ p = 1 \/ q = 0 \/ q = 1) \/ (0 < p < 1 /\ 0 < q < 1)) by lra.
  destruct Hcases as [Hcertain|Hopen].
  { exists 0. split; [destruct Hcertain as [->|[->|[->| ->]]]|intros]; lra. }
  exists ((w - p * q) / (p * (1 - p) * q * (1 - q))). split; [field; lra|].
  assert (Hratio : forall u a b r, 0 <= u -> 0 < a -> 0 < b -> r = u / a / b -> 0 <= r).
  { intros u a b r Hu Ha Hb ->. repeat apply Rmult_le_pos; auto with real. }
  intros [] []; unfold centred;
    [apply (Hratio w p q)|apply (Hratio (p - w) p (1 - q))|apply (Hratio (q - w) (1 - p) q)
    |apply (Hratio (1 - p - q + w) (1 - p) (1 - q))]; try field; lra.
Qed.

Section Attained.
  Variables (ps : marginals) (z : tensor) (k i l j : nat) (tilt : R).
  Hypotheses (Hps : distributions ps) (Hz : coupling ps z).
  Hypotheses (Hk : (k < length ps)%nat) (Hl : (l < length ps)%nat) (apart : k <> l).
  Let p := mass ps k i.
  Let q := mass ps l j.
  Hypothesis Htilt : forall a b, 0 <= 1 + tilt * centred p a * centred q b.

  (** Each cell of z draws its state in marginal l anew, by whether it has state i in marginal k. *)
  Let states := seq 0 (length (nth l ps [])).
  Let draw (seen : bool) (s : nat) : R :=
    mass ps l s * (1 + tilt * centred p seen * centred q (s =? j)).
  Let moved (c : cell) (s : nat) : cell :=
    map (fun m => if m =? l then s else state c m) (seq 0 (length ps)).
  Let redrawn : atoms :=
    flat_map (fun c => map (fun s => (moved c s, z c * draw (state c k =? i) s)) states) (cells ps).

  Lemma state_moved c s m :
    (m < length ps)%nat -> state (moved c s) m = if m =? l then s else state c m.
  Proof.
    intros Hm. apply nth_error_nth. unfold moved.
    apply (map_nth_error (fun m => if m =? l then s else state c m)).
    rewrite (nth_error_nth' _ 0%nat), seq_nth by now rewrite ?seq_length. reflexivity.
  Qed.

  Lemma sum_at_state s (g : nat -> R) :
    sum states (fun t => if t =? s then mass ps l t * g t else 0) = mass ps l s * g s.
  Proof.
    destruct (Nat.lt_ge_cases s (length (nth l ps []))) as [Hs|Hs].
    - rewrite (sum_single _ _ s), Nat.eqb_refl; [reflexivity|apply seq_NoDup|apply in_seq; lia|].
      now intros t _ ->%Nat.eqb_neq.
    - unfold mass at 2. rewrite nth_overflow, sum_zero; [lra| |assumption].
      intros t Ht%in_seq. destruct (Nat.eqb_spec t s); [lia|reflexivity].
  Qed.

  Lemma draws_add_up seen : sum states (draw seen) = 1.
  Proof.
    set (a := tilt * centred p seen).
    rewrite (sum_ext _ _ (fun s =>
      (1 - a * q) * mass ps l s + if s =? j then mass ps l s * a else 0)).
    - rewrite sum_plus, sum_scale, (sum_at_state j (fun _ => a)). fold q. unfold mass, states.
      rewrite (sum_nth _ 0 (fun a => a)). fold (total (nth l ps [])).
      rewrite (proj2 (proj2 Hps _ (nth_In _ _ Hl))). lra.
    - intros s _. unfold draw. fold a. unfold centred. destruct Nat.eqb; lra.
  Qed.

  Lemma sum_by_event (g : bool -> R) :
    sum (cells ps) (fun c => z c * g (state c k =? i)) = p * g true + (1 - p) * g false.
  Proof.
    transitivity (g false * sum (cells ps) z + (g true - g false) * marginal ps z k i).
    - unfold marginal. rewrite <- !sum_scale, <- sum_plus. apply sum_ext. intros c _.
      destruct Nat.eqb; lra.
    - rewrite (coupling_total 1 ps z), (proj2 Hz) by assumption. fold p. lra.
  Qed.

  Lemma sum_drawn seen s (factor : R) :
    sum states (fun t => if t =? s then factor * draw seen t else 0) = factor * draw seen s.
  Proof.
    unfold draw at 2.
    rewrite <- (sum_at_state s (fun t => 1 + tilt * centred p seen * centred q (t =? j))).
    rewrite <- sum_scale. apply sum_ext. intros t _. unfold draw. destruct (t =? s); lra.
  Qed.

  Lemma redrawn_couples : atoms_couple ps redrawn.
  Proof.
    split.
    - intros e (c & Hc & (s & <- & Hs%in_seq)%in_map_iff)%in_flat_map. split.
      + apply in_cells. split; [unfold moved; simpl; now rewrite map_length, seq_length|].
        intros m Hm. cbn [fst]. rewrite state_moved by assumption.
        destruct (Nat.eqb_spec m l) as [->|]; [lia|now apply in_cells].
      + apply Rmult_le_pos; [now apply Hz|]. apply Rmult_le_pos; [|apply Htilt].
        apply (proj2 Hps _ (nth_In _ [] Hl)), nth_In. lia.
    - intros m s Hm. unfold atoms_marginal, redrawn. rewrite sum_flat_map.
      erewrite sum_ext.
      2: { intros c _. rewrite sum_map. apply sum_ext. intros t _. cbn [fst snd].
           rewrite state_moved by assumption. reflexivity. }
      cbv beta. destruct (Nat.eqb_spec m l) as [->|].
      + rewrite (sum_ext _ _ _ (fun c _ => sum_drawn (state c k =? i) s (z c))).
        rewrite (sum_by_event (fun seen => draw seen s)). unfold draw, centred. ring.
      + rewrite <- (proj2 Hz) by assumption. apply sum_ext. intros c _.
        destruct (state c m =? s); [rewrite sum_scale, draws_add_up; lra|now apply sum_zero].
  Qed.

  Lemma tilt_is_attained : exists x, coupling ps x /\
    overlap ps x k i l j = p * q * (1 + tilt * (1 - p) * (1 - q)).
  Proof.
    exists (tensor_of redrawn). split; [apply atoms_coupling, redrawn_couples|].
    rewrite overlap_tensor_of by apply redrawn_couples. unfold redrawn. rewrite sum_flat_map.
    set (g (seen : bool) := if seen then draw true j else 0).
    rewrite (sum_ext _ _ (fun c => z c * g (state c k =? i))).
    - rewrite sum_by_event. unfold g, draw. rewrite Nat.eqb_refl. fold q. simpl. ring.
    - intros c _. rewrite sum_map. erewrite sum_ext.
      2: { intros t _. cbn [fst snd]. rewrite !state_moved, Nat.eqb_refl by assumption.
           rewrite (proj2 (Nat.eqb_neq k l) apart). reflexivity. }
      destruct (state c k =? i); [apply sum_drawn|].
      rewrite sum_zero by reflexivity. simpl. lra.
  Qed.
End Attained.

Theorem overlap_is_attained ps k i l j w :
  distributions ps -> (k < length ps)%nat -> (l < length ps)%nat -> k <> l ->
  can_share (mass ps k i) (mass ps l j) w -> exists x, coupling ps x /\ overlap ps x k i l j = w.
Proof.
  intros Hps Hk Hl Hapart (tilt & <- & Htilt)%tilt_exists.
  destruct (coupling_exists ps Hps) as [z Hz]. now apply (tilt_is_attained ps z).
Qed.
