(** Following Algorithm 1 through a list of masses. Each marginal goes through them alone, which
    keeps little in memory, and notes where it is tight: where it has no state above the mass. *)

From Coq Require Import Bool List Lia Reals.
From Mec Require Import Definitions Checker.Forms Checker.Instances.
From Mec Require Import Runs.RunLists Runs.Lowering Runs.Piles Runs.Bands.
Import ListNotations.
Open Scope Z_scope.

Inductive course := Stuck | Ends (rest : pile) | Takes (tight : bool) (later : course).

Fixpoint course_of (fuel : nat) (masses : runs) (p : pile) : course :=
  match masses with
  | [] => Ends p
  | (c, n) :: later =>
      match take_run fuel fuel c n p with
      | Some q => Takes (top_weight p <=? c) (course_of fuel later q)
      | None => Stuck
      end
  end.

Definition goes_on (s : course) : bool := match s with Takes _ _ => true | _ => false end.
Definition is_tight (s : course) : bool := match s with Takes tight _ => tight | _ => false end.
Definition onward (s : course) : course := match s with Takes _ later => later | _ => s end.
Definition ending (s : course) : runs := match s with Ends p => merged (runs_in p) | _ => [] end.

Fixpoint endings (masses : runs) (courses : list course) : option (list runs) :=
  match masses with
  | [] => Some (map ending courses)
  | (c, _) :: later =>
      if (0 <? c) && forallb goes_on courses && existsb is_tight courses
      then endings later (map onward courses) else None
  end.

(** What is left of the marginals, if Algorithm 1 starts with these masses. Each mass splits at
    most one run of a marginal, so the fuel is more than a pile can hold. *)
Definition left_by (masses : runs) (rows : list runs) : option (list runs) :=
  let fuel := (2 + length masses + list_max (map (@length _) rows))%nat in
  endings masses (map (fun row => course_of fuel masses (piled row)) rows).

Section Courses.
  Variables (T : positive) (fuel : nat).
  Let states (p : pile) : list R := spread T (runs_in p).

  Lemma all_go_on c n later piles : 0 < c -> Forall is_heap piles ->
    let courses := map (course_of fuel ((c, n) :: later)) piles in
    forallb goes_on courses = true ->
    exists lower, Forall is_heap lower /\ map onward courses = map (course_of fuel later) lower /\
      Forall2 (yields (repeat (share T c) (Z.to_nat n))) (map states piles) (map states lower).
  Proof.
    intros Hc. induction 1 as [|p piles Hp _ IH]; [exists []; now repeat constructor|].
    intros courses [Hgoes (lower & Hlower & E & Hyields)%IH]%andb_prop. unfold courses. cbn [map].
    rewrite E. cbn [course_of] in *. destruct (take_run fuel fuel c n p) as [q|] eqn:Htake; [|easy].
    apply (take_run_sound T) in Htake as (_ & Hq & Hyield); [|assumption..].
    exists (q :: lower). repeat split; now constructor.
  Qed.

  Lemma one_is_tight c n later piles : 0 < c -> Forall is_heap piles ->
    existsb is_tight (map (course_of fuel ((c, n) :: later)) piles) = true ->
    Exists (fun p => peak p <= share T c)%R (map states piles).
  Proof.
    intros Hc Hpiles (? & (p & <- & Hp)%in_map_iff & Htight)%existsb_exists.
    apply Exists_map, Exists_exists. exists p. split; [assumption|]. apply peak_le.
    split; [rewrite <- (share_zero T); apply share_le; lia|].
    cbn [course_of] in Htight. destruct take_run; [apply Z.leb_le in Htight|easy].
    apply spread_capped, (capped_higher _ _ _ Htight), top_weight_caps.
    now apply (proj1 (Forall_forall _ _) Hpiles).
  Qed.

  Lemma endings_sound placed rests masses : forall ms piles, Forall is_heap piles ->
    leaves placed ms (map states piles) ->
    endings masses (map (course_of fuel masses) piles) = Some rests ->
    Forall tidy rests /\ leaves placed (ms ++ spread T masses) (map (spread T) rests).
  Proof.
    induction masses as [|[c n] later IH]; intros ms piles Hpiles Hleaves; cbn [endings].
    - intros [= <-]. rewrite app_nil_r, !map_map.
      apply (Forall_impl _ heap_counted) in Hpiles. split.
      + apply Forall_map. revert Hpiles. apply Forall_impl. intros p Hp.
        split; [now apply merged_counted|apply merged_descends].
      + apply (leaves_alike _ _ _ _ _ Hleaves). revert Hpiles. apply Forall_impl. intros p Hp.
        now apply alike_sym, permuted_alike, merged_permutes.
    - destruct andb eqn:Htests; [|easy].
      apply andb_prop in Htests as [[Hc%Z.ltb_lt Hgo]%andb_prop Htight].
      destruct (all_go_on c n later piles Hc Hpiles Hgo) as (lower & Hlower & -> & Hyields).
      rewrite spread_cons, app_assoc. apply IH; [assumption|].
      apply (leaves_less _ _ _ _ _ _ Hleaves Hyields). now apply (one_is_tight c n later).
  Qed.
End Courses.

Theorem left_by_sound T placed rests masses ms rows : Forall tidy rows ->
  leaves placed ms (map (spread T) rows) -> left_by masses rows = Some rests ->
  Forall tidy rests /\ leaves placed (ms ++ spread T masses) (map (spread T) rests).
Proof.
  intros Hrows%(Forall_impl _ piled_sound) Hleaves. unfold left_by. rewrite <- (map_map piled).
  apply endings_sound; [apply Forall_map|rewrite map_map; apply (leaves_alike _ _ _ _ _ Hleaves)];
    revert Hrows; apply Forall_impl; now intros row [? E]; rewrite ?E.
Qed.
