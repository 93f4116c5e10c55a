(** Algorithm 1 on runs. The largest states of a marginal form a band, which sinks by whole
    rounds, so that no step goes through the states. *)

From Coq Require Import Bool List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Checker.Forms Checker.Instances.
From Mec Require Import Runs.RunLists Runs.Lowering Runs.Piles.
Import ListNotations.
Open Scope Z_scope.

(** * Bands *)

(** The n largest states, or as many as reach the floor; the others; and the unused part of n. *)
Fixpoint band_of (fuel : nat) (floor n : Z) (p : pile) : runs * pile * Z :=
  match fuel, p with
  | S less, Top w k below =>
      if w <? floor then ([], p, n)
      else match n - k with
           | Zpos fewer =>
               let '(band, others, unused) := band_of less floor (Zpos fewer) (gathered below) in
               (merge [(w, k)] band, others, unused)
           | Z0 => ([(w, k)], gathered below, 0)
           | Zneg extra => ([(w, n)], Top w (Zpos extra) below, 0)
           end
  | _, _ => ([], p, n)
  end.

Definition is_split (n : Z) (p : pile) (parts : runs * pile * Z) : Prop :=
  let '(band, others, unused) := parts in
  tidy band /\ is_heap others /\ tally band (fun _ => 1%R) = IZR (n - unused) /\
  forall F, tally (runs_in p) F = (tally band F + tally (runs_in others) F)%R.

Lemma band_splits fuel floor : forall n p, 0 <= n -> is_heap p ->
  is_split n p (band_of fuel floor n p).
Proof.
  assert (Hnone : forall n p, is_heap p -> is_split n p ([], p, n)).
  { intros n p Hp. cbn. rewrite Z.sub_diag. repeat split; auto using SSorted_nil, Rplus_0_l. }
  assert (Hone : forall w k, 0 <= k -> tidy [(w, k)]) by now repeat constructor.
  induction fuel as [|fuel IH]; intros n [|w k below] Hn Hp; try now apply Hnone. cbn [band_of].
  destruct (w <? floor); [now apply Hnone|].
  destruct Hp as (Hk & Hcap & Hbelow), (gathered_sound below Hbelow) as [Hheap Eheap].
  pose proof (minus_IZR n k) as En. destruct (n - k) as [|fewer|extra].
  - do 2 (split; [auto|]). cbn [runs_in].
    split; intros; rewrite ?minus_IZR, !tally_cons, ?Eheap; cbn [tally sum fold_right]; lra.
  - specialize (IH (Zpos fewer) _ (Pos2Z.is_nonneg _) Hheap).
    destruct band_of as [[band others] unused], IH as ([] & Hothers & Ecount & E), (Hone w k Hk).
    split; [split; auto using merge_counted, merge_descends|]. split; [assumption|]. cbn [runs_in].
    split; [|intros F; specialize (E F); rewrite Eheap in E];
      rewrite tally_merge, !tally_cons, ?minus_IZR in *; change (tally [] _) with 0%R; lra.
  - split; [auto|]. split; [easy|]. cbn [runs_in]. rewrite <- Pos2Z.opp_pos, opp_IZR in En.
    split; intros; rewrite ?minus_IZR, !tally_cons; change (tally [] _) with 0%R; [lra|].
    replace (IZR k) with (IZR n + IZR (Zpos extra))%R; lra.
Qed.

Fixpoint last_weight (w : Z) (l : runs) : Z :=
  match l with
  | [] => w
  | (v, _) :: later => last_weight v later
  end.

Lemma last_weight_is_least l : descends l -> forall w, capped w l ->
  last_weight w l <= w /\ Forall (fun r => last_weight w l <= fst r) l.
Proof.
  induction 1 as [|[v k] l _ IH Hv]; intros w Hw; [now split|]. cbn [last_weight].
  destruct (IH v Hv). apply Forall_inv in Hw. cbn in Hw. split; [lia|now constructor].
Qed.

Definition sunk (depth : Z) (band : runs) : runs := map (fun '(w, k) => (w - depth, k)) band.

Lemma spread_sunk T depth band :
  spread T (sunk depth band) = map (fun b => b - share T depth)%R (spread T band).
Proof.
  induction band as [|[w k] band IH]; [reflexivity|]. cbn [sunk map]. fold (sunk depth band).
  rewrite !spread_cons, map_app, IH, share_minus. f_equal.
  induction (Z.to_nat k); cbn; congruence.
Qed.

Lemma sunk_tidy depth band : tidy band -> tidy (sunk depth band).
Proof.
  intros [Hcounted Hdescends]. split.
  - apply Forall_map. revert Hcounted. apply Forall_impl. now intros [].
  - apply map_descends, Hdescends. intros [] []. cbn. lia.
Qed.

Lemma band_sinks T c j band others : tidy band -> is_heap others -> 0 < c -> 0 <= j ->
  let highest := first_weight band in
  let lowest := last_weight highest band in
  highest <= lowest + c -> Z.max c (top_weight others) + j * c <= lowest + c ->
  yields (repeat (share T c) (Z.to_nat (j * count_of band)))
    (spread T band ++ spread T (runs_in others))
    (spread T (sunk (j * c) band) ++ spread T (runs_in others)).
Proof.
  intros [Hband Dband] Hothers Hc Hj highest lowest Hnarrow Habove.
  assert (Edepth : (INR (Z.to_nat j) * share T c)%R = share T (j * c)).
  { rewrite INR_IZR_INZ, Z2Nat.id by assumption. unfold share. rewrite mult_IZR. lra. }
  rewrite <- (spread_length T band Hband), Z2Nat.inj_mul, Nat2Z.id by lia.
  rewrite spread_sunk, <- Edepth.
  apply (many_rounds _ (share T (lowest + c - j * c))); rewrite ?Edepth.
  - rewrite <- (share_zero T). split; [apply share_lt|apply share_le]; lia.
  - eapply spread_capped, capped_higher, top_weight_caps, Hothers. lia.
  - now apply spread_descends.
  - pose proof (first_weight_caps _ Dband) as Hcap.
    destruct (last_weight_is_least _ Dband _ Hcap) as [_ Hleast].
    apply spread_Forall. generalize (Forall_and Hcap Hleast). apply Forall_impl. intros r Hr.
    fold highest lowest in Hr. rewrite <- share_plus, <- share_minus. split; apply share_le; lia.
Qed.

(** * A run of equal masses *)

(** Quick when the quotient is small, which [Z.div] is not. Its answer is tested. *)
Fixpoint short_division (fuel : positive) (a b : Z) : Z * Z :=
  match a <? b, fuel with
  | true, _ => (0, a)
  | false, xH => (1, a - b)
  | false, xO less | false, xI less =>
      let (q, r) := short_division less a (Z.double b) in
      if r <? b then (Z.double q, r) else (Z.succ_double q, r - b)
  end.

Definition quotient (a b : Z) : Z := if b =? 1 then a else fst (short_division (Z.to_pos a) a b).

(** The band sinks until it reaches the other states, or less than a round of n is left. *)
Definition sink (fuel : nat) (c n : Z) (p : pile) : option (Z * pile) :=
  let '(band, others, unused) := band_of fuel (top_weight p - c) n p in
  let states := n - unused in
  let limit := last_weight (first_weight band) band + c in
  let room := limit - Z.max c (top_weight others) in
  let j := quotient n states in
  let j := if j * c <=? room then j else quotient room c in
  let depth := j * c in
  if (0 <=? j) && (first_weight band <=? limit) && (depth <=? room)
  then Some (j * states, meld (piled (sunk depth band)) others) else None.

Definition gives T (c n : Z) (p q : pile) : Prop :=
  0 <= n /\ is_heap q /\
  yields (repeat (share T c) (Z.to_nat n)) (spread T (runs_in p)) (spread T (runs_in q)).

Lemma sink_sound T fuel c n p taken q : 0 < c -> 0 <= n -> is_heap p ->
  sink fuel c n p = Some (taken, q) -> gives T c taken p q.
Proof.
  intros Hc Hn Hp. unfold sink. pose proof (band_splits fuel (top_weight p - c) n p Hn Hp) as E.
  destruct band_of as [[band others] unused], E as (Hband & Hothers & Ecount & E).
  replace (n - unused) with (count_of band).
  2: { apply eq_IZR. rewrite <- Ecount. unfold count_of.
       rewrite IZR_Zsum. apply sum_ext. intros. lra. }
  set (j := if _ * c <=? _ then _ else _). destruct andb eqn:Htests; [|easy]. intros [= <- <-].
  rewrite !andb_true_iff, !Z.leb_le in Htests. pose proof (sunk_tidy (j * c) _ Hband) as Hsunk.
  destruct (piled_sound _ Hsunk) as [Hpiled Epiled].
  split; [rewrite <- (spread_length T band) by apply Hband; lia|]. split; [now apply meld_is_heap|].
  eapply yields_alike, yields_up_to; [|apply (band_sinks T c j band others); easy || lia|];
    intros F _; rewrite sum_app, !sum_spread, ?tally_meld, ?Epiled;
    auto using heap_counted, meld_is_heap; apply Hband || apply Hsunk.
Qed.

(** Every sinking but the last two brings one more run into the band. *)
Fixpoint take_run (fuel sinkings : nat) (c n : Z) (p : pile) : option pile :=
  match n, sinkings with
  | Z0, _ => Some p
  | Zpos _, S fewer =>
      match sink fuel c n p with
      | Some (taken, q) => take_run fuel fewer c (n - taken) q
      | None => None
      end
  | _, _ => None
  end.

Lemma take_run_sound T fuel sinkings c q : 0 < c -> forall n p, is_heap p ->
  take_run fuel sinkings c n p = Some q -> gives T c n p q.
Proof.
  intros Hc. induction sinkings as [|k IH]; intros [|n|n] p Hp; try easy; try now intros [= <-].
  cbn [take_run]. destruct sink as [[taken lower]|] eqn:Hsink; [|easy].
  apply (sink_sound T) in Hsink as (Htaken & Hlower & Hyields); try easy.
  intros (Hrest & Hq & Hlater)%IH; [|assumption]. do 2 (split; [easy|]).
  rewrite <- (Zplus_minus taken (Zpos n)), Z2Nat.inj_add, repeat_app by assumption.
  now apply (yields_app _ _ _ _ _ Hyields).
Qed.
