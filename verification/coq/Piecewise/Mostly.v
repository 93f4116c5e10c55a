(** What holds off finitely many hyperplanes of a convex set, and is closed, holds on all of it.
    So a part of a polytope that has a lower dimension may be dropped. *)

From Coq Require Import Bool Classical List Lra Reals.
From Mec Require Import Definitions Shapes.Linear Shapes.Nearby Shapes.General.
From Mec Require Import Piecewise.Marks Piecewise.Cones Piecewise.Clipping.
Import ListNotations.
Open Scope R_scope.

Definition property : Type := (form -> R) -> Prop.

Section Domain.
  Variable L : property.

  Definition closed (G : property) : Prop :=
    forall P Q, L P -> L Q -> nearby (fun t => G (between P Q t) -> G P).

  Lemma closed_sign f : closed (fun P => 0 <= P f).
  Proof. intros P Q _ _. apply nearby_closed. Qed.

  Lemma closed_and {A B} : closed A -> closed B -> closed (fun P => A P /\ B P).
  Proof.
    intros HA HB P Q HP HQ.
    apply (nearby_weaken (nearby_both (HA P Q HP HQ) (HB P Q HP HQ))). tauto.
  Qed.

  Lemma closed_or {A B} : closed A -> closed B -> closed (fun P => A P \/ B P).
  Proof.
    intros HA HB P Q HP HQ.
    apply (nearby_weaken (nearby_both (HA P Q HP HQ) (HB P Q HP HQ))). tauto.
  Qed.

  Lemma closed_all {X} (l : list X) A :
    (forall x, closed (A x)) -> closed (fun P => forall x, In x l -> A x P).
  Proof.
    intros HA P Q HP HQ. apply (nearby_weaken (nearby_all l _ (fun x _ => HA x P Q HP HQ))). auto.
  Qed.

  Lemma closed_some {X} (l : list X) A :
    (forall x, closed (A x)) -> closed (fun P => exists x, In x l /\ A x P).
  Proof.
    intros HA P Q HP HQ. apply (nearby_weaken (nearby_all l _ (fun x _ => HA x P Q HP HQ))).
    intros t _ Hall (x & Hx & Hnear). eauto.
  Qed.

  Lemma closed_holds ws : closed (holds ws).
  Proof. apply (closed_all ws _ closed_sign). Qed.

  Definition mostly (A : property) : Prop := exists planes,
    Forall (fun g => exists Q, L Q /\ Q g <> 0) planes /\
    forall P, L P -> (forall g : form, In g planes -> P g <> 0) -> A P.

  Lemma mostly_always (A : property) : (forall P, L P -> A P) -> mostly A.
  Proof. exists []. auto. Qed.

  Lemma mostly_weaken {A B : property} : mostly A -> (forall P, L P -> A P -> B P) -> mostly B.
  Proof. intros (planes & Hplanes & HA) HB. exists planes. auto. Qed.

  Lemma mostly_both {A B} : mostly A -> mostly B -> mostly (fun P => A P /\ B P).
  Proof.
    intros (planes & Hplanes & HA) (others & Hothers & HB). exists (planes ++ others).
    split; [now apply Forall_app|]. intros P HP Hoff.
    split; [apply HA|apply HB]; auto with datatypes.
  Qed.

  Lemma mostly_all {X} (l : list X) A :
    (forall x, mostly (A x)) -> mostly (fun P => forall x, In x l -> A x P).
  Proof.
    intros HA. induction l as [|x l IH]; [now apply mostly_always|].
    apply (mostly_weaken (mostly_both (HA x) IH)). intros P _ [] y [<-|]; auto.
  Qed.

  (** Leave the hyperplanes one by one, each towards a point that is off it. *)
  Theorem mostly_closed G : (forall P Q t, L P -> L Q -> 0 < t < 1 -> L (between P Q t)) ->
    closed G -> mostly G -> forall P, L P -> G P.
  Proof.
    intros Hconvex Hclosed (planes & Hplanes & HG).
    induction Hplanes as [|g planes (Q & HQ & Hg) _ IH]; [intros P HP; now apply HG|].
    apply IH. intros P HP Hoff.
    assert (Hopen : nearby (fun t => forall f, In f planes -> between P Q t f <> 0)).
    { apply nearby_all. intros f Hf%Hoff%Rabs_pos_lt.
      apply (nearby_weaken (nearby_small (Q f - P f) _ Hf)).
      unfold between, Rabs. destruct Rcase_abs; intros; lra. }
    pose proof (nearby_always _ (fun t => Hconvex P Q t HP HQ)) as Hwithin.
    destruct (nearby_somewhere (nearby_both (nearby_both Hopen (nearby_nonzero P Q g Hg))
      (nearby_both Hwithin (Hclosed P Q HP HQ)))) as (t & [] & Hnear & Hback).
    apply Hback, (HG _ Hnear). intros f [<-|]; auto.
  Qed.
End Domain.

(** * The points of a cone whose denominator is 1 *)

Definition within (n : nat) (r : cone) : property := fun P => inside n r P /\ P [1%Z] = 1.

Lemma within_convex n r P Q t :
  within n r P -> within n r Q -> 0 < t < 1 -> within n r (between P Q t).
Proof.
  intros [[HP HPwalls] EP] [[HQ HQwalls] EQ] Ht. unfold between. repeat split.
  - now apply (spanned_mix (1 - t) t _ HP HQ).
  - intros w Hw. specialize (HPwalls w Hw). specialize (HQwalls w Hw). nra.
  - rewrite EP, EQ. lra.
Qed.

(** * The part of a cone within some walls, unless it has a lower dimension *)

Definition shuts_out (r : cone) (wall : form) : bool :=
  if nowhere_negative r (opposite wall)
  then any (fun c => (rise wall c <? 0) && (0 <? rise [1] c))%Z (corners r) else false.

Fixpoint clip_each (ws : list form) (r : cone) : option cone :=
  match ws with
  | [] => Some r
  | w :: later => if shuts_out r w then None else clip_each later (clip w r)
  end.

Definition narrowed (ws : list form) (r : cone) : option cone :=
  if any (shuts_out r) ws then None else clip_each ws r.

Section Narrowing.
  Variables (n : nat) (outer : cone).

  Definition is_part (r : cone) : Prop :=
    described n r /\ forall P, inside n r P -> inside n outer P.

  Lemma clip_is_part w r : is_part r -> is_part (clip w r).
  Proof.
    intros [Hr Houter]. split; [now apply clip_described|].
    intros P [HP _]%(inside_clip w Hr). auto.
  Qed.

  Lemma shuts_out_sound r w : is_part r -> shuts_out r w = true ->
    mostly (within n outer) (fun P => inside n r P -> P w < 0).
  Proof.
    intros [Hr Houter] [Hside (c & Hc & [Hoff Hweight]%andb_prop)%any_spec]%andb_prop.
    apply Z.ltb_lt, IZR_lt in Hoff, Hweight. apply (corner_inside Hr), Houter in Hc.
    pose proof (Rinv_0_lt_compat _ Hweight) as Hinverse. exists [w]. split.
    - repeat constructor. exists (fun f => / IZR (rise [1%Z] c) * IZR (rise f c)).
      split; [split|nra]; [|field; lra]. now apply (inside_scaled _ _ Hc (Rlt_le _ _ Hinverse)).
    - intros P _ Hplanes HP. specialize (Hplanes w (in_eq _ _)).
      apply (nowhere_negative_sound Hr HP) in Hside. rewrite (value_opposite HP) in Hside. lra.
  Qed.

  Definition narrows (ws : list form) (r : cone) (result : option cone) : Prop :=
    match result with
    | Some part => is_part part /\ forall P, inside n r P -> holds ws P -> inside n part P
    | None => mostly (within n outer) (fun P => inside n r P -> ~ holds ws P)
    end.

  Lemma shut_out_narrows ws r w : is_part r -> In w ws -> shuts_out r w = true -> narrows ws r None.
  Proof.
    intros Hr Hw Hout%(shuts_out_sound r w Hr). apply (mostly_weaken _ Hout).
    intros P _ Hbelow HP%Hbelow Hws. specialize (Hws w Hw). lra.
  Qed.

  Lemma clip_each_narrows ws : forall r, is_part r -> narrows ws r (clip_each ws r).
  Proof.
    induction ws as [|w ws IH]; intros r Hr; cbn [clip_each]; [now split|].
    destruct shuts_out eqn:Hout; [exact (shut_out_narrows _ r w Hr (in_eq _ _) Hout)|].
    specialize (IH _ (clip_is_part w r Hr)).
    assert (Hnext : forall P, inside n r P -> holds (w :: ws) P ->
      inside n (clip w r) P /\ holds ws P).
    { intros P HP Hws. rewrite (inside_clip w (proj1 Hr)). unfold holds. auto with datatypes. }
    destruct clip_each.
    - split; [apply IH|]. intros P HP []%(Hnext P HP). now apply IH.
    - apply (mostly_weaken _ IH). intros P _ Hnot HP []%(Hnext P HP). now apply Hnot.
  Qed.

  Theorem narrowed_narrows ws r : is_part r -> narrows ws r (narrowed ws r).
  Proof.
    intros Hr. unfold narrowed. destruct any eqn:Hout; [|now apply clip_each_narrows].
    apply any_spec in Hout as (w & Hw & Hout). now apply (shut_out_narrows _ _ w).
  Qed.
End Narrowing.
