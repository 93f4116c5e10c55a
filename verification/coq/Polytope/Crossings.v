(** The entropy of a point between two listed couplings: its exact form, and a quick bound. *)

From Coq Require Import Bool List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Trees.Weights Trees.Lists.
From Mec Require Import Checker.Estimates Checker.Forms Checker.Instances Checker.Cycles.
From Mec Require Import Polytope.Levels Polytope.Elimination Polytope.Bases.
Import ListNotations.
Open Scope R_scope.

Definition blend_form T (a : Z) (x : listing) (b : Z) (y : listing) : form :=
  let cs := nodup (list_eq_dec N.eq_dec) (map fst x ++ map fst y) in
  entropy_of (Z.to_pos (a + b) * T) (map (fun c => a * weight_in x c + b * weight_in y c)%Z cs).

Lemma mass_in_listing T x c : tensor_in T x (cell_at c) = share T (weight_in x c).
Proof.
  unfold tensor_in, atoms_in, weight_in. rewrite tensor_of_sum, sum_map, share_sum.
  apply sum_ext. intros [d w] _. cbn [fst snd].
  destruct list_eq_dec as [E%cell_at_injective|], (same_address_spec c d);
    rewrite ?share_zero; congruence.
Qed.

Lemma denotes_blend {T rows x y} a b :
  check_coupling T rows x = true -> check_coupling T rows y = true -> (0 < a + b)%Z ->
  denotes (blend_form T a x b y)
    (entropy (marginals_of T rows) (blend (IZR a) (tensor_in T x) (IZR b) (tensor_in T y))).
Proof.
  intros Hx Hy Hpos. unfold denotes, blend_form, entropy. set (cs := nodup _ _).
  rewrite denotes_entropy, (sum_on_addresses _ cs); [|apply NoDup_nodup| |].
  - unfold H, over. rewrite !sum_map. apply sum_ext. intros c _. f_equal. unfold blend.
    rewrite !mass_in_listing, Pos2Z.inj_mul, Z2Pos.id by assumption. apply IZR_lt in Hpos.
    unfold share. rewrite ?mult_IZR, !plus_IZR, !mult_IZR in *. pose proof (positive_real T).
    field. lra.
  - intros c [Hc|Hc]%nodup_In%in_app_or; revert c Hc; now apply listed_inside.
  - intros d _ Hout.
    assert (Hempty : forall z, incl (map fst z) (map fst x ++ map fst y) -> tensor_in T z d = 0).
    { intros z Hz. apply tensor_of_absent. rewrite cells_of_atoms. contradict Hout.
      revert Hout. apply incl_map. now apply nodup_incl. }
    unfold blend. rewrite !Hempty by auto with datatypes. unfold h. lra.
Qed.

(** * What the entropy gains over the chord *)

(** Many pairs are tested, and this is quicker than [same_address], which builds a proof. *)
Fixpoint agree (c d : address) : bool :=
  match c, d with
  | i :: c', j :: d' => if (i =? j)%N then agree c' d' else false
  | _, _ => true
  end.

Fixpoint uses (x : listing) (c : address) : bool :=
  match x with
  | [] => false
  | (d, _) :: others => if agree c d then true else uses others c
  end.

Lemma listed_is_used x c : In c (map fst x) -> uses x c = true.
Proof.
  assert (Hsame : agree c c = true) by (induction c; simpl; now rewrite ?N.eqb_refl).
  induction x as [|[d w] x IH]; [easy|]. simpl.
  intros [->| ->%IH]; [now rewrite Hsame|now destruct (agree c d)].
Qed.

Definition opened_weight (x y : listing) : Z := Zsum y (fun '(c, w) => if uses x c then 0%Z else w).

Lemma opened_weight_is_below {T rows y} x : check_coupling T rows y = true ->
  0 <= share T (opened_weight x y) <= opened (marginals_of T rows) (tensor_in T x) (tensor_in T y).
Proof.
  intros Hy. unfold opened, opened_weight.
  rewrite share_sum, (sum_on_addresses _ _ _ (listed_once Hy) (listed_inside Hy)), sum_map.
  - assert (Hpos : forall c w, In (c, w) y -> 0 < share T w).
    { intros c w Hin. rewrite <- (listed_mass Hy c w Hin). exact (listed_is_filled Hy c w Hin). }
    split; [apply sum_nonneg|apply sum_le]; intros [c w] Hin; specialize (Hpos c w Hin).
    + destruct uses; rewrite ?share_zero; lra.
    + cbn [fst]. rewrite (listed_mass Hy c w Hin).
      destruct Req_EM_T as [|(d & Hd & ->%cell_at_injective)%filled_is_listed];
        [destruct uses|rewrite listed_is_used by assumption]; rewrite ?share_zero; lra.
  - intros d _ Hout. destruct Req_EM_T; [|reflexivity].
    apply tensor_of_absent. now rewrite cells_of_atoms.
Qed.

(** At most 65536 T times the last term of [entropy_above_chord]. *)
Definition gain (a : Z) (x : listing) (b : Z) (y : listing) : Z :=
  (lower coarse (a + b) - upper coarse b) * opened_weight x y * b.

Lemma gain_is_below {T rows y} a x b : check_coupling T rows y = true -> (0 < a)%Z -> (0 <= b)%Z ->
  share T (gain a x b y) <= 65536 * (IZR b * (log2 (IZR a + IZR b) - log2 (IZR b)) *
    opened (marginals_of T rows) (tensor_in T x) (tensor_in T y)).
Proof.
  intros Hy Ha [Hb| <-]%Z.lt_eq_cases; unfold gain; [|rewrite Z.mul_0_r, share_zero; lra].
  destruct (opened_weight_is_below x Hy) as [Hsign Hopened].
  destruct (proj2 coarse_encloses (a + b)%Z) as [Hlower _]; [lia|].
  destruct (proj2 coarse_encloses b Hb) as [_ Hupper].
  pose proof (lg_le b (a + b) Hb ltac:(lia)) as Hgrows.
  change (2 ^ bits coarse)%Z with 65536%Z in *. unfold lg in *. rewrite plus_IZR in *.
  set (ratio := log2 (IZR a + IZR b) - log2 (IZR b)).
  replace (share T (_ * b)) with
    (IZR b * ((IZR (lower coarse (a + b)) - IZR (upper coarse b)) * share T (opened_weight x y)))
    by (unfold share; rewrite !mult_IZR, minus_IZR; lra).
  apply Rle_trans with (IZR b * (65536 * ratio * opened (marginals_of T rows)
    (tensor_in T x) (tensor_in T y))); [|lra].
  apply Rmult_le_compat_l; [apply IZR_le; lia|].
  apply Rle_trans with (65536 * ratio * share T (opened_weight x y));
    [apply Rmult_le_compat_r|apply Rmult_le_compat_l]; unfold ratio; lra.
Qed.
