(** The nodes of the box tree. Fix an optimum, as a list of masses from large to small. A box is
    live if the masses can be given cells so that the first ones fit its slots. *)

From Coq Require Import Bool List Lia Lra Permutation Reals Sorted ZArith.
From Mec Require Import Definitions Proofs.Sums Proofs.Couplings Trees.Lists Trees.Curves.
From Mec Require Import Trees.Least Trees.OptimalAtoms Trees.Equations Trees.BoxReplay.
Import ListNotations.
Open Scope R_scope.

(** * The marginals in units of the grid *)

Definition in_units (g : grid) (w : Z) : R := IZR UNIT * (IZR w / IZR (denominator g)).
Definition targets (g : grid) : marginals := map (map (in_units g)) (weights g).

Lemma UNIT_pos : 0 < IZR UNIT.
Proof. now apply IZR_lt. Qed.

Lemma entry_map {A} (f : Z -> A) zero t k i :
  f 0%Z = zero -> nth i (nth k (map (map f) t) []) zero = f (entry t k i).
Proof. intros <-. change (@nil A) with (map f []). now rewrite !map_nth. Qed.

Lemma target_mass g k i : mass (targets g) k i = in_units g (entry (weights g) k i).
Proof. apply entry_map. unfold in_units. lra. Qed.

Lemma target_sides g : seq 0 (length (targets g)) = sides g.
Proof. unfold targets. now rewrite map_length. Qed.

Lemma target_states g k : seq 0 (length (nth k (targets g) [])) = states g k.
Proof.
  unfold targets. change (@nil R) with (map (in_units g) []). now rewrite map_nth, map_length.
Qed.

Lemma in_sides g k : In k (sides g) <-> (k < length (targets g))%nat.
Proof. rewrite <- target_sides, in_seq. lia. Qed.

Lemma in_states g k i : In i (states g k) <-> (i < length (nth k (targets g) []))%nat.
Proof. rewrite <- target_states, in_seq. lia. Qed.

Lemma quotient_le a b x : (0 < b)%Z -> IZR a <= IZR b * x -> IZR (a / b) <= x.
Proof.
  intros Hb Hx. pose proof (IZR_le _ _ (Z.mul_div_le a b Hb)) as Hle. rewrite mult_IZR in Hle.
  apply IZR_lt in Hb. nra.
Qed.

Lemma le_ceiling a b x : (0 < b)%Z -> IZR b * x <= IZR a -> x <= IZR (- (- a / b)).
Proof.
  intros Hb Hx. enough (IZR (- a / b) <= - x) by (rewrite opp_IZR; lra).
  apply quotient_le; [assumption|]. rewrite opp_IZR. lra.
Qed.

Definition rounded (g : grid) : Prop :=
  forall k i, IZR (entry (below g) k i) <= mass (targets g) k i <= IZR (entry (above g) k i).

Lemma grid_is_rounded T rows : (0 < T)%Z -> rounded (grid_of T rows).
Proof.
  intros HT k i. pose proof (IZR_lt _ _ HT). rewrite target_mass. unfold entry at 1 4, in_units.
  cbn [grid_of below above weights denominator]. rewrite !entry_map by reflexivity.
  rewrite Z.mul_opp_l. split; [apply quotient_le|apply le_ceiling]; try assumption;
    right; rewrite mult_IZR; field; lra.
Qed.

(** * Live boxes *)

Record setting {measure : curve} (g : grid) (ms : list R) : Prop := {
  denominator_pos : (0 < denominator g)%Z;
  grid_rounded : rounded g;
  ms_least : cheapest (IZR UNIT) (targets g) ms;
  ms_sorted : StronglySorted Rge ms;
  ms_total : total ms = IZR UNIT
}.

Definition fits (s : slot) (e : cell * R) : Prop :=
  place s = fst e /\ IZR (low s) <= snd e <= IZR (high s).

(** The optimum with cells: those in front are named, and the others are the tail. *)
Record arranges {measure : curve} (g : grid) (ms : list R) (front tail : atoms) : Prop := {
  good_setting : setting g ms;
  same_masses : map snd (front ++ tail) = ms;
  all_filled : fills (targets g) (front ++ tail)
}.

Definition live {measure : curve} (g : grid) (ms : list R) (head : list slot) : Prop :=
  exists front tail, arranges g ms front tail /\ Forall2 fits head front.

Lemma fits_places head front : Forall2 fits head front -> map place head = map fst front.
Proof. induction 1 as [|s e ? ? [E _]]; simpl; congruence. Qed.

Lemma fits_length head front : Forall2 fits head front -> length head = length front.
Proof. induction 1; simpl; congruence. Qed.

Lemma fits_cons s head front : Forall2 fits (s :: head) front ->
  exists e rest, front = e :: rest /\ fits s e /\ Forall2 fits head rest.
Proof. inversion 1. eauto. Qed.

Lemma fitting_atom head front s :
  Forall2 fits head front -> In s head -> exists e, In e front /\ fits s e.
Proof. induction 1; [easy|]. intros [->|(e & ? & ?)%IHForall2]; eauto with datatypes. Qed.

Lemma fits_sum head front (f : slot -> Z) f' : Forall2 fits head front ->
  (forall s e, fits s e -> IZR (f s) <= f' e) -> IZR (Zsum head f) <= sum front f'.
Proof. intros Hfits Hf. rewrite IZR_Zsum. induction Hfits as [|? ? ? ? ?%Hf]; simpl; lra. Qed.

Lemma lows_within_state head front k i : Forall2 fits head front ->
  IZR (lows head k i) <= atoms_marginal front k i.
Proof.
  intros Hfits. apply fits_sum; [assumption|]. unfold uses. intros s e [-> ?].
  destruct (_ =? _); lra.
Qed.

Lemma excess_within_state head front s e k :
  Forall2 fits head front -> In (s, e) (combine head front) ->
  snd e - IZR (low s) <=
  atoms_marginal front k (state (place s) k) - IZR (lows head k (state (place s) k)).
Proof.
  unfold atoms_marginal, lows. induction 1 as [|t d later rest [E Ht] Hlater IH]; [easy|].
  simpl. rewrite plus_IZR. unfold uses at 1. rewrite <- E.
  intros [[= -> ->]|Hin%IH]; [|destruct (_ =? _); lra].
  pose proof (lows_within_state _ _ k (state (place s) k) Hlater) as Hlows.
  unfold atoms_marginal, lows in Hlows. rewrite Nat.eqb_refl. lra.
Qed.

Section Arrangement.
  Context {measure : curve}.
  Variables (g : grid) (ms : list R) (front tail : atoms).
  Hypothesis arranged : arranges g ms front tail.

  Lemma atoms_least : cheapest (IZR UNIT) (targets g) (map snd (front ++ tail)).
  Proof. destruct arranged as [[] -> _]. assumption. Qed.

  Lemma atoms_sorted : StronglySorted Rge (map snd front ++ map snd tail).
  Proof. rewrite <- map_app. destruct arranged as [[] -> _]. assumption. Qed.

  Lemma atoms_total : total (map snd front) + total (map snd tail) = IZR UNIT.
  Proof. destruct arranged as [[_ _ _ _ <-] <- _]. rewrite map_app. by_totals. Qed.

  Lemma both_positive : positive_masses (map snd front) /\ positive_masses (map snd tail).
  Proof. apply Forall_app. rewrite <- map_app. apply atoms_least. Qed.

  Lemma tail_nonneg : nonnegative (map snd tail).
  Proof. apply positive_nonnegative, both_positive. Qed.

  Lemma atom_bounds e : In e (front ++ tail) -> 0 < snd e <= IZR UNIT.
  Proof.
    intros He. split; [apply (atom_positive _ _ _ atoms_least _ He)|].
    pose proof (positive_nonnegative _ (cheapest_positive _ _ _ atoms_least)) as Hsigns.
    destruct arranged as [[_ _ _ _ <-] <- _]. auto using le_total, in_map.
  Qed.

  Lemma atom_in_states e k : In e (front ++ tail) -> In k (sides g) ->
    In (state (fst e) k) (states g k).
  Proof. rewrite in_sides, in_states. apply (in_range _ _ _ atoms_least), arranged. Qed.

  Lemma state_shared k i : In k (sides g) ->
    atoms_marginal front k i + atoms_marginal tail k i = mass (targets g) k i.
  Proof. rewrite in_sides, <- atoms_marginal_app. apply arranged. Qed.

  Lemma tail_marginal_nonneg k i : 0 <= atoms_marginal tail k i.
  Proof.
    apply sum_nonneg. intros e He. destruct (_ =? _); [|lra].
    apply Rlt_le, atom_bounds. auto with datatypes.
  Qed.

  Variable head : list slot.
  Hypothesis fitting : Forall2 fits head front.

  Lemma tail_within_most_left k i : In k (sides g) ->
    atoms_marginal tail k i <= IZR (most_left g head k i).
  Proof.
    intros E%(state_shared k i). destruct (grid_rounded g ms (good_setting _ _ _ _ arranged) k i).
    unfold most_left. rewrite minus_IZR.
    pose proof (lows_within_state _ _ k i fitting). lra.
  Qed.

  Lemma tail_within_ceiling e : In e tail -> snd e <= IZR (ceiling head).
  Proof.
    intros He. apply le_Zmin_of; [apply atom_bounds; auto with datatypes|].
    intros s (d & Hd & _ & Hs)%(fitting_atom _ _ _ fitting).
    enough (snd d >= snd e) by lra. apply (sorted_app _ _ _ atoms_sorted); now apply in_map.
  Qed.

  Lemma ceiling_pos : (0 < ceiling head)%Z.
  Proof.
    enough (1 <= ceiling head)%Z by lia. apply le_IZR, le_Zmin_of; [now apply IZR_le|].
    intros s (e & He & _ & Hs)%(fitting_atom _ _ _ fitting).
    destruct (atom_bounds e); [auto with datatypes|]. apply IZR_le, (Zlt_le_succ 0), lt_IZR. lra.
  Qed.

  Lemma tail_within_spare_cells : (Zlength_of tail <= spare_cells g head)%Z.
  Proof.
    pose proof (few_atoms _ _ _ UNIT_pos atoms_least (all_filled _ _ _ _ arranged)) as Hfew.
    cbv zeta in Hfew. rewrite target_sides, app_length, <- (fits_length _ _ fitting) in Hfew.
    rewrite (flat_map_ext _ (fun k => tl (states g k))) in Hfew
      by (intros; now rewrite target_states).
    unfold spare_cells, rank, Zlength_of. lia.
  Qed.

  Lemma tail_within_most_tail : total (map snd tail) <= IZR (most_tail g head).
  Proof.
    unfold most_tail. apply Z.min_case.
    - rewrite minus_IZR, <- atoms_total.
      enough (IZR (Zsum head low) <= total (map snd front)) by lra.
      unfold total. rewrite sum_map. apply fits_sum; [assumption|]. now intros s e [_ ?].
    - eapply Rle_trans; [apply total_le_length, Forall_map, Forall_forall, tail_within_ceiling|].
      rewrite map_length, INR_IZR_INZ, mult_IZR.
      apply Rmult_le_compat_r; apply IZR_le; [apply Z.lt_le_incl, ceiling_pos|].
      apply tail_within_spare_cells.
  Qed.

  Lemma not_empty : is_empty head = false.
  Proof.
    apply not_true_is_false. intros (s & (e & He & _ & Hs)%(fitting_atom _ _ _ fitting) & Hempty)
      %existsb_exists. destruct (atom_bounds e); [auto with datatypes|].
    apply orb_prop in Hempty as [?%Z.ltb_lt%IZR_lt|?%Z.leb_le%IZR_le]; lra.
  Qed.

  (** What a cell holds above its low end comes out of what its states have left. *)
  Lemma within_room s e k : In (s, e) (combine head front) -> In k (sides g) ->
    snd e <= IZR (low s + most_left g head k (state (place s) k)).
  Proof.
    intros Hin Hk. set (i := state (place s) k).
    pose proof (excess_within_state _ _ s e k fitting Hin) as Hexcess. fold i in Hexcess.
    pose proof (state_shared k i Hk). pose proof (tail_marginal_nonneg k i).
    destruct (grid_rounded g ms (good_setting _ _ _ _ arranged) k i).
    unfold most_left. rewrite plus_IZR, minus_IZR. lra.
  Qed.
End Arrangement.

(** * Tightening and splitting *)

Lemma raise_lows_fits head front : Forall2 fits head front ->
  positive_masses (map snd front) -> StronglySorted Rge (map snd front) ->
  Forall2 fits (raise_lows head) front.
Proof.
  induction 1 as [|s e head front [E Hs] _ IH]; simpl; [constructor|].
  intros [He Hpos]%Forall_cons_iff [Hsorted Hlargest]%StronglySorted_inv.
  specialize (IH Hpos Hsorted). constructor; [|assumption]. repeat split; simpl; try easy.
  apply Z.max_case; [easy|]. destruct IH as [|t d ? ? [_ ?] _]; simpl; [lra|].
  apply Forall_inv in Hlargest. lra.
Qed.

Lemma lower_highs_fits g most head front : Forall2 fits head front ->
  (forall s e k, In (s, e) (combine head front) -> In k (sides g) ->
     snd e <= IZR (low s + most k (state (place s) k))) ->
  forall previous, StronglySorted Rge (map snd front) ->
  (forall e, In e front -> snd e <= IZR previous) ->
  Forall2 fits (lower_highs g most previous head) front.
Proof.
  induction 1 as [|s e head front [E Hs] _ IH]; simpl; intros Hroom previous; [constructor|].
  intros [Hsorted Hlargest]%StronglySorted_inv Hprevious. set (top := Zmin_of _ _ _).
  assert (Htop : snd e <= IZR top) by (apply le_Zmin_of; [apply Z.min_case; [easy|]|]; auto).
  constructor; [now repeat split|]. apply IH; auto.
  rewrite Forall_map, Forall_forall in Hlargest. intros d Hd%Hlargest. lra.
Qed.

Lemma sorted_front {A} (order : A -> A -> Prop) front back :
  StronglySorted order (front ++ back) -> StronglySorted order front.
Proof.
  induction front; simpl; [constructor|].
  intros [? [? _]%Forall_app]%StronglySorted_inv. constructor; auto.
Qed.

Theorem tighten_live {measure : curve} g ms head : live g ms head -> live g ms (tighten g head).
Proof.
  intros (front & tail & Harranged & Hfits). exists front, tail. split; [assumption|].
  pose proof (sorted_front _ _ _ (atoms_sorted _ _ _ _ Harranged)) as Hsorted.
  apply raise_lows_fits in Hfits; [|apply (both_positive _ _ _ _ Harranged)|assumption].
  apply lower_highs_fits; [assumption|now apply (within_room g ms front tail)|assumption|].
  intros e He. apply (atom_bounds _ _ _ _ Harranged). auto with datatypes.
Qed.

Theorem halves_live {measure : curve} g ms b i point :
  live g ms (slots b) -> Exists (fun half => live g ms (slots half)) (halves b i point).
Proof.
  intros (front & tail & Harranged & Hfits).
  enough (Forall2 fits (change_slot i (fun s => Slot (place s) point (high s)) (slots b)) front \/
          Forall2 fits (change_slot i (fun s => Slot (place s) (low s) point) (slots b)) front)
    as [|]; [left|right; left|]; try now exists front, tail.
  clear Harranged. revert i.
  induction Hfits as [|s e head front Hs Hfits IH]; intros [|i]; simpl; auto.
  - destruct Hs, (Rle_dec (IZR point) (snd e)); [left|right];
      (constructor; [|assumption]); split; simpl; auto; lra.
  - destruct (IH i); auto.
Qed.

(** * The path rule *)

Lemma picks_permute {A} (l : list A) : forall a others,
  In (a, others) (picks l) -> Permutation l (a :: others).
Proof.
  induction l as [|first l IH]; simpl; [easy|].
  intros a others [[= <- <-]|([b rest] & [= <- <-] & ->%IH)%in_map_iff]; auto using perm_swap.
Qed.

Lemma breaks_not_live {measure : curve} g ms head a b c rest :
  Permutation head (a :: b :: c :: rest) -> breaks g a b c = true -> ~ live g ms head.
Proof.
  intros P [[Hab%Z.ltb_lt%IZR_lt Hba%Z.ltb_lt%IZR_lt]%andb_prop Hbetween]%andb_prop.
  intros (front & tail & Harranged & Hfits). rewrite minus_IZR in Hab, Hba.
  destruct (Permutation_Forall2 P Hfits) as (reordered & Q & Hreordered).
  apply fits_cons in Hreordered as (x & ? & -> & [Ea Ha] & Hreordered).
  apply fits_cons in Hreordered as (y & ? & -> & [Eb Hb] & Hreordered).
  apply fits_cons in Hreordered as (z & others & -> & [Ec Hc] & _).
  apply (Permutation_app_tail tail) in Q.
  pose proof (path_rule _ _ _ UNIT_pos (atoms_least _ _ _ _ Harranged)
    (all_filled _ _ _ _ Harranged))
    as Hpath.
  assert (Hstates : forall k, (k < length (targets g))%nat ->
    state (fst x) k = state (fst z) k \/ state (fst y) k = state (fst z) k).
  { rewrite forallb_forall in Hbetween. intros k Hk%in_sides%Hbetween. unfold uses in Hk.
    now rewrite orb_true_iff, !Nat.eqb_eq, Ea, Eb, Ec in Hk. }
  destruct (Rle_dec (snd y) (snd x)) as [Hle|Hgt].
  - specialize (Hpath x y z _ Q Hstates Hle). lra.
  - enough (snd z <= snd y - snd x) by lra.
    apply (Hpath y x z (others ++ tail)); [rewrite Q; apply perm_swap| |lra].
    intros k ?%Hstates. tauto.
Qed.

Theorem path_rule_sound {measure : curve} g ms head :
  breaks_path_rule g head = true -> ~ live g ms head.
Proof.
  unfold breaks_path_rule. pose proof (Permutation_rev head) as P.
  destruct (rev head) as [|newest older]; [easy|].
  intros ([a others] & Q%picks_permute & (b & [rest S]%in_permutes & Hbreaks)%existsb_exists)
    %existsb_exists.
  rewrite Q, S, perm_swap in P. apply orb_prop in Hbreaks as [Hbreaks|Hbreaks];
    revert Hbreaks; apply breaks_not_live with rest; rewrite P; auto using perm_swap.
Qed.
