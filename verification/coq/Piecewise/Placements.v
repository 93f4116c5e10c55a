(** Linear forms in cells, which are a coupling throughout a cone if they are one at its corners. *)

From Coq Require Import Bool List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Shapes.Options Shapes.Linear Shapes.Nearby Shapes.Supports.
From Mec Require Import Piecewise.Marks Piecewise.Cones.
Import ListNotations.
Open Scope R_scope.

(** Forms that are [own] times some masses become [common] times them. *)
Definition rescale (common own : positive) (masses : list form) : option (list form) :=
  let k := (Zpos common / Zpos own)%Z in
  if (k * Zpos own =? Zpos common)%Z then Some (map (times k) masses) else None.

Lemma rescale_sound {P} common own masses : linear P -> yields (rescale common own masses)
  (fun forms => map (scaled_down common P) forms = map (scaled_down own P) masses).
Proof.
  intros HP. unfold rescale. generalize (Zpos common / Zpos own)%Z. intros k.
  destruct (Z.eqb_spec (k * Zpos own) (Zpos common)) as [E|]; [|exact I]. cbn [yields].
  rewrite map_map. apply map_ext. intros f. unfold scaled_down.
  rewrite (value_times HP), <- E, mult_IZR. field. split; apply not_0_IZR; lia.
Qed.

Section Placed.
  Variables (rows : list (list form)) (r : cone) (own : positive) (placed : list (cell * form)).

  Let cell_eq_dec := list_eq_dec Nat.eq_dec.

  Definition load (k i : nat) : form :=
    sum_of placed (fun e => if state (fst e) k =? i then snd e else []).

  Definition check_placed : bool :=
    let all := cells_of rows in
    let used := map fst placed in
    let is_filled k i := vanishes r (minus (load k i) (times (Zpos own) (state_form rows k i))) in
    (if list_eq_dec cell_eq_dec (nodup cell_eq_dec used) used then true else false) &&
    every (fun e => if in_dec cell_eq_dec (fst e) all then nowhere_negative r (snd e) else false)
      placed &&
    every (fun k => every (is_filled k) (states rows k)) (sides rows).

  Definition masses_placed (common : positive) : option (list form) :=
    if check_placed then rescale common own (map snd placed) else None.

  Context {n : nat} (Hr : described n r) {P : form -> R} (HP : point P) (Hinside : inside n r P).
  Let ps : marginals := values P rows.
  Let l : atoms := map (fun e => (fst e, scaled_down own P (snd e))) placed.

  Lemma placed_couples : check_placed = true -> NoDup (map fst l) /\ atoms_couple ps l.
  Proof.
    intros [[Hdistinct Hcells]%andb_prop Hloads]%andb_prop. rewrite @every_spec in Hcells, Hloads.
    replace (map fst l) with (map fst placed) by (unfold l; now rewrite map_map).
    destruct list_eq_dec as [<-|]; [|easy]. split; [apply NoDup_nodup|].
    assert (Hatoms : forall e, In e l -> In (fst e) (cells ps) /\ 0 <= snd e).
    { intros ? (e & <- & He%Hcells)%in_map_iff. destruct in_dec; [|easy]. unfold ps.
      rewrite cells_of_values. split; [assumption|].
      now apply scaled_down_nonneg, (nowhere_negative_sound Hr Hinside). }
    split; [assumption|]. intros k i Hk. destruct (le_lt_dec (length (nth k ps [])) i) as [|Hi].
    - unfold mass. rewrite nth_overflow by assumption. apply sum_zero.
      intros e [[_ Hstates]%in_cells _]%Hatoms. specialize (Hstates k Hk).
      destruct (Nat.eqb_spec (state (fst e) k) i); [lia|reflexivity].
    - unfold ps in *. rewrite sides_of_values in Hk. rewrite nth_values, map_length in Hi.
      specialize (Hloads k ltac:(apply in_seq; lia)). rewrite every_spec in Hloads.
      specialize (Hloads i ltac:(apply in_seq; lia)). apply (agree Hr Hinside) in Hloads.
      pose proof (scaled_down_linear own HP) as Hlinear.
      rewrite <- (state_form_value HP), <- (scaled_down_times own _ HP).
      transitivity (scaled_down own P (load k i)); [|unfold scaled_down; now rewrite Hloads].
      unfold atoms_marginal, l, load. rewrite (value_sum Hlinear), sum_map. apply sum_ext.
      intros e _. cbn [fst snd]. destruct (_ =? _); [reflexivity|now rewrite (value_nil Hlinear)].
  Qed.

  Theorem masses_placed_sound common : yields (masses_placed common) (fun masses =>
    coupling ps (tensor_of l) /\ H (map (scaled_down common P) masses) = entropy ps (tensor_of l)).
  Proof.
    unfold masses_placed. destruct check_placed eqn:Hcheck; [|exact I].
    destruct (placed_couples Hcheck) as [Hdistinct Hl].
    apply (yields_weaken (rescale_sound _ _ _ HP)). intros masses ->.
    split; [now apply atoms_coupling|]. unfold entropy.
    rewrite (sum_tensor_of ps l h h_0 Hdistinct) by apply Hl. unfold l. now rewrite !map_map.
  Qed.
End Placed.
