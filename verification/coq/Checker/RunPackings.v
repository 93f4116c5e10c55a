(** The rule "packing": atoms that can be grouped into the states of every marginal. *)

From Coq Require Import Bool FMapPositive List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Trees.Refinement Trees.Least.
From Mec Require Import Checker.Forms Checker.Instances Runs.RunLists Checker.RunInstances.
Import ListNotations.
Open Scope R_scope.

(** * Packed states: the atoms of one state, and how many such states there are *)

Definition packed := list (runs * Z).

Definition atoms_used (states : packed) : runs :=
  flat_map (fun '(members, n) => multiplied n members) states.
Definition states_made (states : packed) : runs :=
  map (fun '(members, n) => (weight_of members, n)) states.

(** An atom that is left over is a state of its own. *)
Definition packs (atoms row : runs) (states : packed) : bool :=
  let spare := occupied (merge atoms (multiplied (-1) (merged (atoms_used states)))) in
  forallb (fun '(members, n) => are_counted members && (0 <=? n)%Z) states &&
  are_counted spare && same_runs (merge (merged (states_made states)) spare) row.

Lemma made_from_used T states spare :
  forallb (fun '(members, n) => are_counted members && (0 <=? n)%Z) states = true ->
  counted (atoms_used states) /\ counted (states_made states) /\
  refines (spread T (atoms_used states) ++ spare) (spread T (states_made states) ++ spare).
Proof.
  induction states as [|[members n] states IH].
  { repeat split; try constructor. apply refines_refl. }
  intros [[Hmembers%are_counted_sound Hn%Z.leb_le]%andb_prop Hstates]%andb_prop.
  destruct (IH Hstates) as (Hused & Hmade & Hrefines).
  assert (Hmany : forall k, (0 <= k)%Z -> counted (multiplied k members)).
  { intros k Hk. apply Forall_map. revert Hmembers. apply Forall_impl. intros []. cbn. lia. }
  split; [apply Forall_app; auto|]. split; [now constructor|].
  cbn [atoms_used states_made flat_map map]. fold (atoms_used states) (states_made states).
  rewrite spread_app, spread_cons, <- !app_assoc, <- total_spread by assumption.
  rewrite <- (Z2Nat.id n Hn) at 1. induction (Z.to_nat n) as [|k IHk].
  - apply (refines_permuted _ _ _ Hrefines), permutation_by_sums. intros F.
    rewrite (sum_app (spread T (multiplied _ _))), sum_spread, tally_multiplied by now apply Hmany.
    cbn [Z.of_nat]. lra.
  - eexists (spread T members), _. split; [|split; [reflexivity|exact IHk]].
    rewrite (app_assoc (spread T members)). apply Permutation_app_tail, permutation_by_sums.
    intros F. rewrite sum_app, !sum_spread, !tally_multiplied by auto with zarith.
    rewrite Nat2Z.inj_succ, succ_IZR. lra.
Qed.

Lemma packs_sound T atoms row states : counted atoms -> packs atoms row states = true ->
  refines (spread T atoms) (spread T row).
Proof.
  intros Hatoms. unfold packs. set (spare := occupied _).
  intros [[Hstates Hspare%are_counted_sound]%andb_prop <-%same_runs_sound]%andb_prop.
  destruct (made_from_used T states (spread T spare) Hstates) as (Hused & Hmade & Hrefines).
  rewrite <- !spread_app in Hrefines.
  eapply refines_reordered, refines_permuted; [|exact Hrefines|];
    apply spread_permutes; rewrite ?Forall_app; auto using merge_counted, merged_counted; intros F.
  - now rewrite tally_merge, tally_merged, tally_app.
  - unfold spare.
    rewrite tally_app, tally_occupied, tally_merge, tally_multiplied, tally_merged. lra.
Qed.

(** * The witness

    A pair (0, n) starts n equal states. Each pair (i, k) after it puts k of atom i in each, where
    the first atom is number 1. Soundness does not depend on how it is read. *)

Definition numbered (atoms : runs) : PositiveMap.t Z :=
  snd (fold_left (fun '(i, table) r => (Pos.succ i, PositiveMap.add i (fst r) table))
         atoms (1%positive, PositiveMap.empty Z)).

Fixpoint read (table : PositiveMap.t Z) (witness : runs) : runs * packed :=
  match witness with
  | [] => ([], [])
  | (number, n) :: later =>
      let (members, states) := read table later in
      match number with
      | Zpos i =>
          let weight := match PositiveMap.find i table with Some w => w | None => 0%Z end in
          ((weight, n) :: members, states)
      | _ => ([], (members, n) :: states)
      end
  end.

(** A witness is a function, so that only one is unpacked in memory at a time. *)
Definition check_packing T (rows : list runs) atoms (witnesses : list (unit -> runs)) : bool :=
  let table := numbered atoms in
  let sorted := merged atoms in
  is_whole T atoms && (length rows =? length witnesses)%nat &&
  forallb (fun '(row, witness) => packs sorted row (snd (read table (witness tt))))
    (combine rows witnesses).

Theorem packing_sound {masses ps T rows atoms witnesses} : describes masses ps T rows ->
  check_packing T rows atoms witnesses = true -> OPT ps <= H (masses atoms).
Proof.
  intros (-> & -> & _ & Hps)%described [[Hatoms Elength%Nat.eqb_eq]%andb_prop Hall]%andb_prop.
  apply is_whole_sound in Hatoms as (Hcounted & Hpositive & _).
  apply OPT_le_refinement; [assumption|now apply positive_nonnegative|]. clear Hps.
  revert witnesses Elength Hall. induction rows as [|row rows IH]; [constructor|].
  intros [|w ws] Elength Hall; [discriminate|]. apply andb_prop in Hall as [Hrow Hrows].
  constructor; [|apply (IH ws); [now injection Elength|assumption]].
  apply (packs_sound T) in Hrow; [|now apply merged_counted].
  now apply (refines_permuted _ _ _ Hrow), merged_permutes.
Qed.
