(** Sets of small numbers as the bits of one number, and sets of such masks. *)

From Coq Require Import Bool List MSetPositive NArith.
Import ListNotations.

Definition mask : list N -> N := fold_right (fun position m => N.setbit m position) 0%N.

Lemma in_mask positions n : N.testbit (mask positions) n = true <-> In n positions.
Proof.
  induction positions as [|first others IH]; [easy|].
  change (mask (first :: others)) with (N.setbit (mask others) first).
  now rewrite N.setbit_iff, IH.
Qed.

Lemma mask_ext positions others :
  (forall n, In n positions <-> In n others) -> mask positions = mask others.
Proof. intros E. apply N.bits_inj. intros n. apply eq_true_iff_eq. now rewrite !in_mask. Qed.

Definition member (m : N) (masks : PositiveSet.t) : bool := PositiveSet.mem (N.succ_pos m) masks.
Definition adjoin (m : N) : PositiveSet.t -> PositiveSet.t := PositiveSet.add (N.succ_pos m).
Definition set_of : list N -> PositiveSet.t := fold_right adjoin PositiveSet.empty.

Lemma member_adjoin m n masks : member m (adjoin n masks) = true <-> m = n \/ member m masks = true.
Proof.
  assert (E : N.succ_pos m = N.succ_pos n <-> m = n).
  { split; [|congruence]. intros E%(f_equal Pos.pred_N). now rewrite !N.pos_pred_succ in E. }
  rewrite <- E. apply PositiveSet.add_spec.
Qed.

Lemma member_set_of m masks : member m (set_of masks) = true -> In m masks.
Proof. induction masks as [|n masks IH]; [easy|]. intros [->|?]%member_adjoin; simpl; auto. Qed.

Fixpoint all_new (masks : list N) (seen : PositiveSet.t) : bool :=
  match masks with
  | [] => true
  | m :: later => if member m seen then false else all_new later (adjoin m seen)
  end.

Lemma all_new_sound masks : forall seen, all_new masks seen = true ->
  NoDup masks /\ forall m, member m seen = true -> ~ In m masks.
Proof.
  induction masks as [|m later IH]; intros seen; cbn [all_new]; [split; [constructor|easy]|].
  destruct (member m seen) eqn:Hnew; [easy|]. intros [Hdistinct Hunseen]%IH.
  setoid_rewrite member_adjoin in Hunseen. split; [constructor; auto|].
  intros n Hn [<-|Hlater]; [congruence|]. apply (Hunseen n); auto.
Qed.

(** * Pivots *)

(** Each position is in the basis, or takes the place of one of its own in a known mask. *)
Definition has_pivots (positions : list N) (known : PositiveSet.t) (basis : list N) : bool :=
  let m := mask basis in
  let facets := map (N.clearbit m) basis in
  forallb (fun entering =>
    if N.testbit m entering then true
    else let bit := N.shiftl 1 entering in existsb (fun f => member (N.lor f bit) known) facets)
    positions.

Lemma has_pivots_sound {A} (support : A -> list N) positions bases basis entering :
  has_pivots positions (set_of (map (fun b => mask (support b)) bases)) basis = true ->
  In entering positions -> ~ In entering basis ->
  exists b, In b bases /\ In entering (support b) /\ incl (support b) (entering :: basis).
Proof.
  unfold has_pivots. rewrite forallb_forall, <- (in_mask basis). intros Hall Htest%Hall Hout.
  destruct N.testbit; [easy|].
  apply existsb_exists in Htest as (f & (leaving & <- & _)%in_map_iff & Hknown%member_set_of).
  apply in_map_iff in Hknown as (b & E & Hb). exists b. split; [assumption|].
  change (mask (support b) = N.setbit (N.clearbit (mask basis) leaving) entering) in E.
  split; [|intros n]; rewrite <- (in_mask (support b)), E, N.setbit_iff; [now left|].
  rewrite N.clearbit_iff, in_mask. simpl. tauto.
Qed.
