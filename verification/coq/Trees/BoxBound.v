(** The capped bound closes a box. *)

From Coq Require Import Bool List Lia Lra Reals Sorted ZArith.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Lists Trees.Curves.
From Mec Require Import Trees.Least Trees.Capped Trees.CappedBound Trees.Equations Trees.BoxReplay.
From Mec Require Import Trees.Boxes.
Import ListNotations.
Open Scope R_scope.

(** The masses in state i of marginal k. *)
Definition group (l : atoms) (k i : nat) : list R :=
  map snd (filter (fun e => state (fst e) k =? i) l).

Lemma sum_group l k i f :
  sum (group l k i) f = sum l (fun e => if state (fst e) k =? i then f (snd e) else 0).
Proof. unfold group. now rewrite sum_map, sum_filter. Qed.

Lemma total_group l k i : total (group l k i) = atoms_marginal l k i.
Proof. apply sum_group. Qed.

Lemma Forall_group P l k i : Forall P (map snd l) -> Forall P (group l k i).
Proof. apply incl_Forall, incl_map, incl_filter. Qed.

Lemma groups_le_sum l k n f : Forall (fun m => 0 <= f m) (map snd l) ->
  sum (seq 0 n) (fun i => sum (group l k i) f) <= sum (map snd l) f.
Proof.
  rewrite Forall_map, Forall_forall. intros Hf.
  rewrite (sum_ext _ _ _ (fun i _ => sum_group l k i f)), sum_swap, sum_map.
  apply sum_le. intros e He%Hf. destruct (in_dec Nat.eq_dec (state (fst e) k) (seq 0 n)) as [Hin|].
  - rewrite (sum_single _ _ _ (seq_NoDup _ _) Hin), Nat.eqb_refl; [lra|].
    intros i _ Hi. destruct (Nat.eqb_spec (state (fst e) k) i); congruence.
  - rewrite sum_zero; [assumption|]. intros i Hi.
    destruct (Nat.eqb_spec (state (fst e) k) i); congruence.
Qed.

Section Pieces.
  Variable g : grid.

  Definition holds_at_least (least : nat -> nat -> Z) (l : atoms) : Prop :=
    forall k i, In k (sides g) -> IZR (least k i) <= atoms_marginal l k i.

  Lemma spend_holds least s e l : fits s e -> nonnegative (map snd l) ->
    holds_at_least least (e :: l) -> holds_at_least (spend least s) l.
  Proof.
    intros [E He] Hl Hleast k i Hk%(Hleast k i). unfold spend, uses. rewrite E.
    unfold atoms_marginal in Hk. rewrite sum_cons in Hk. fold (atoms_marginal l k i) in Hk.
    destruct (_ =? _); [|lra]. apply Z.max_case; [|rewrite minus_IZR; lra].
    rewrite <- total_group. now apply total_nonneg, Forall_group.
  Qed.

  Lemma spend_all_holds head front tail : Forall2 fits head front ->
    nonnegative (map snd (front ++ tail)) -> forall least,
    holds_at_least least (front ++ tail) -> holds_at_least (fold_left spend head least) tail.
  Proof. induction 1; simpl; [auto|]. intros ?%Forall_inv_tail. eauto using spend_holds. Qed.

  Lemma box_pieces_total loads head : forall least left,
    total (map IZR (box_pieces g loads head least left)) = IZR left.
  Proof.
    induction head as [|s head IH]; intros least left; cbn [box_pieces map].
    - apply largest_pieces_total.
    - rewrite total_cons, IH, minus_IZR. lra.
  Qed.

  Lemma box_pieces_ahead loads head front tail : Forall2 fits head front ->
    StronglySorted Rge (map snd tail) -> Forall (bears (map snd tail)) loads ->
    nonnegative (map snd (front ++ tail)) -> forall least left,
    holds_at_least least (front ++ tail) -> IZR left <= total (map snd (front ++ tail)) ->
    ahead (map IZR (box_pieces g loads head least left)) (map snd (front ++ tail)).
  Proof.
    intros Hfits Hsorted Hloads.
    induction Hfits as [|s e head front Hs _ IH]; intros Hsigns least left Hleast Hleft.
    - now apply largest_pieces_ahead.
    - split; [now rewrite box_pieces_total|]. apply Forall_inv_tail in Hsigns.
      apply (spend_holds least s) in Hleast; try assumption. apply IH; try assumption.
      apply Zmax_of_le; [now apply total_nonneg|]. intros k Hk. rewrite IZR_Zsum.
      eapply Rle_trans; [|now apply (groups_le_sum _ k (length (nth k (weights g) [])))].
      apply sum_le. intros i _. rewrite sum_group. now apply Hleast.
  Qed.

  Variables (least most : nat -> Z) (cap : Z) (tail : atoms) (k : nat).
  Hypotheses (cap_pos : (0 < cap)%Z) (signs : nonnegative (map snd tail)).
  Hypothesis within_cap : Forall (fun m => m <= IZR cap) (map snd tail).
  Hypothesis states_hold : forall i, IZR (least i) <= atoms_marginal tail k i <= IZR (most i).

  Lemma tail_bears_loads :
    bears (map snd tail) (flat_map (fun i => state_loads (least i) (most i) cap) (states g k)).
  Proof.
    assert (Hstate : forall i, bears (group tail k i) (state_loads (least i) (most i) cap)).
    { intros i. apply bears_state_loads; rewrite ?total_group; auto using Forall_group. }
    split; [apply Forall_flat_map, Forall_forall; intros i _; apply Hstate|].
    intros z. unfold loaded. rewrite sum_flat_map.
    eapply Rle_trans; [apply sum_le; intros i _; apply Hstate|]. apply groups_le_sum.
    revert signs. apply Forall_impl. intros m Hm. destruct Rle_dec; lra.
  Qed.

  Lemma tail_has_needed_cells :
    (Zsum (states g k) (fun i => - (- least i / cap)) <= Zlength_of tail)%Z.
  Proof.
    apply le_IZR. unfold Zlength_of.
    rewrite IZR_Zsum, <- INR_IZR_INZ, <- (map_length snd), <- Rmult_1_r, <- sum_const.
    eapply Rle_trans; [|apply (groups_le_sum _ k (length (nth k (weights g) [])))].
    - apply sum_le. intros i _. rewrite sum_const, Rmult_1_r, INR_IZR_INZ. apply IZR_le.
      enough (least i <= Z.of_nat (length (group tail k i)) * cap)%Z
        by (Z.div_mod_to_equations; nia).
      apply le_IZR. rewrite mult_IZR, <- INR_IZR_INZ.
      eapply Rle_trans; [apply states_hold|]. rewrite <- total_group.
      now apply total_le_length, Forall_group.
    - apply Forall_forall. intros. lra.
  Qed.
End Pieces.

Theorem bounded_sound {measure : curve} floor meets g ms head front tail cap :
  sound_for floor meets -> charges (IZR UNIT) ms <= floor ->
  arranges g ms front tail -> Forall2 fits head front ->
  (0 < cap)%Z -> (forall e, In e tail -> snd e <= IZR cap) -> bounded meets g head cap <> true.
Proof.
  intros Hmeets Hbelow Harranged Hfits Hcap Htail. unfold bounded.
  set (top := Z.min cap (ceiling head)). set (least := fold_left _ _ _).
  pose proof Harranged as [[_ Hrounded [Hpos _ _] Hsorted Htotal] <- Hfills].
  pose proof (positive_nonnegative _ Hpos) as Hsigns.
  pose proof (tail_nonneg _ _ _ _ Harranged) as Htail_signs.
  assert (Htop : (0 < top)%Z).
  { pose proof (ceiling_pos _ _ _ _ Harranged _ Hfits). lia. }
  assert (Hwithin : Forall (fun m => m <= IZR top) (map snd tail)).
  { apply Forall_map, Forall_forall. intros e He. unfold top.
    apply Z.min_case; eauto using tail_within_ceiling. }
  assert (Hbelow_holds : holds_at_least g (entry (below g)) (front ++ tail)).
  { intros k i Hk%in_sides. rewrite Hfills by assumption. apply Hrounded. }
  assert (Hstates : forall k, In k (sides g) -> forall i,
    IZR (least k i) <= atoms_marginal tail k i <= IZR (most_left g head k i)).
  { split; [now apply (spend_all_holds g head front)|eauto using tail_within_most_left]. }
  intros [(k & Hk & Hcrowded%Z.ltb_lt)%existsb_exists|Henough]%orb_prop.
  - pose proof (tail_within_spare_cells _ _ _ _ Harranged _ Hfits).
    pose proof (tail_has_needed_cells g _ _ top tail k Htop Hwithin (Hstates k Hk)).
    cbv beta in *. lia.
  - apply (enough_sound floor) in Henough as [Hpieces Hfloor]; [|easy..].
    apply (Rle_not_lt _ _ Hbelow), (Rlt_le_trans _ _ _ Hfloor).
    apply (ahead_is_charged_less _ UNIT_pos); try assumption; [|now rewrite box_pieces_total].
    apply box_pieces_ahead; try assumption; [| |now right].
    + apply (sorted_app _ _ _ (atoms_sorted _ _ _ _ Harranged)).
    + apply Forall_map, Forall_forall. intros k Hk. apply (tail_bears_loads g); auto.
Qed.
