(** Runs in a pairing heap, from which the largest is quick to draw. *)

From Coq Require Import List Lia Lra Permutation Reals Sorted.
From Mec Require Import Definitions Proofs.Sums Runs.RunLists.
Import ListNotations.
Open Scope Z_scope.

Inductive forest := Bare | Tree (w n : Z) (below beside : forest).
Inductive pile := Empty | Top (w n : Z) (below : forest).

Fixpoint forest_runs (f : forest) : runs :=
  match f with
  | Bare => []
  | Tree w n below beside => (w, n) :: forest_runs below ++ forest_runs beside
  end.

Definition runs_in (p : pile) : runs :=
  match p with Empty => [] | Top w n below => (w, n) :: forest_runs below end.

Fixpoint in_order (f : forest) : Prop :=
  match f with
  | Bare => True
  | Tree w n below beside =>
      (0 <= n /\ capped w (forest_runs below) /\ in_order below) /\ in_order beside
  end.

Definition is_heap (p : pile) : Prop :=
  match p with
  | Empty => True
  | Top w n below => 0 <= n /\ capped w (forest_runs below) /\ in_order below
  end.

Definition top_weight (p : pile) : Z := match p with Empty => 0 | Top w _ _ => w end.

Lemma top_weight_caps p : is_heap p -> capped (top_weight p) (runs_in p).
Proof. destruct p; intros Hp; constructor; [apply Z.le_refl|apply Hp]. Qed.

Lemma heap_counted p : is_heap p -> counted (runs_in p).
Proof.
  destruct p as [|w n f]; [constructor|]. intros (Hn & _ & Hf). constructor; [assumption|].
  induction f; cbn in *; constructor; rewrite ?Forall_app; tauto.
Qed.

Definition meld (p q : pile) : pile :=
  match p, q with
  | Empty, _ => q
  | _, Empty => p
  | Top v n f, Top w k g => if v <? w then Top w k (Tree v n f g) else Top v n (Tree w k g f)
  end.

Lemma meld_is_heap p q : is_heap p -> is_heap q -> is_heap (meld p q).
Proof.
  destruct p as [|v n f], q as [|w k g]; try easy. intros (Hn & Hv & Hf) (Hk & Hw & Hg). cbn [meld].
  destruct (Z.ltb_spec v w) as [?%Z.lt_le_incl|]; cbn; rewrite Forall_cons_iff, Forall_app;
    intuition eauto using capped_higher.
Qed.

Lemma tally_meld p q F :
  tally (runs_in (meld p q)) F = (tally (runs_in p) F + tally (runs_in q) F)%R.
Proof.
  destruct p as [|v n f], q as [|w k g]; cbn [meld]; try destruct (v <? w);
    cbn [runs_in forest_runs]; rewrite ?tally_cons, ?tally_app; change (tally [] F) with 0%R; lra.
Qed.

Fixpoint gathered (f : forest) : pile :=
  match f with
  | Bare => Empty
  | Tree w n below Bare => Top w n below
  | Tree w n below (Tree v k g later) => meld (meld (Top w n below) (Top v k g)) (gathered later)
  end.

Lemma gathered_sound : forall f, in_order f ->
  is_heap (gathered f) /\ forall F, tally (runs_in (gathered f)) F = tally (forest_runs f) F.
Proof.
  fix IH 1. intros [|w n below [|v k g later]]; [easy| |].
  - intros [Hfirst _]. cbn. now rewrite app_nil_r.
  - intros (Hfirst & Hsecond & [Hlater E]%(IH later)). cbn [gathered].
    split; [now repeat apply meld_is_heap|]. intros F. rewrite !tally_meld, E.
    cbn [runs_in forest_runs]. repeat rewrite ?tally_cons, ?tally_app. lra.
Qed.

(** Sorted runs make a heap as they are. *)
Definition piled (l : runs) : pile :=
  match l with
  | [] => Empty
  | (w, n) :: later => Top w n (fold_right (fun '(v, k) f => Tree v k f Bare) Bare later)
  end.

Lemma piled_sound l : tidy l -> is_heap (piled l) /\ runs_in (piled l) = l.
Proof.
  induction l as [|[w n] l IH]; [easy|]. intros [[]%Forall_cons_iff []%StronglySorted_inv].
  destruct IH as [Hheap E]; [now split|]. destruct l as [|[v k] l]; [cbn; auto|].
  cbn [piled is_heap runs_in fold_right forest_runs in_order] in *. now rewrite app_nil_r, E.
Qed.
