(** Linear forms in the marginals of a shape, and the points at which they have values. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums.
Import ListNotations.
Open Scope R_scope.

(** A constant, and then a coefficient for each variable. Those that are missing are 0. *)
Definition form := list Z.

Fixpoint plus (f g : form) : form :=
  match f, g with
  | a :: f', b :: g' => (a + b)%Z :: plus f' g'
  | [], _ => g
  | _, [] => f
  end.

Definition times (k : Z) (f : form) : form := map (fun c => c * k)%Z f.
Definition minus (f g : form) : form := plus f (times (-1) g).
Definition sum_of {A} (l : list A) (f : A -> form) : form := fold_right (fun a => plus (f a)) [] l.

Definition is_zero (f : form) : bool := forallb (Z.eqb 0) f.
Definition is_constant (f : form) : bool := is_zero (tl f).

Fixpoint equal (f g : form) : bool :=
  match f, g with
  | a :: f', b :: g' => if (a =? b)%Z then equal f' g' else false
  | [], _ => is_zero g
  | _, [] => is_zero f
  end.

Lemma equal_difference f : forall g, equal f g = true -> is_zero (minus f g) = true.
Proof.
  induction f as [|a f IH]; intros g.
  - induction g as [|[] g IH]; easy.
  - destruct g as [|b g]; [easy|]. cbn [equal]. destruct (Z.eqb_spec a b); [|easy].
    intros Hlater%IH. apply andb_true_intro. split; [apply Z.eqb_eq; lia|exact Hlater].
Qed.

(** Every variable lies between 0 and 1. *)
Definition largest_value (f : form) : Z :=
  (hd 0 f + fold_right (fun c s => Z.max 0 c + s) 0 (tl f))%Z.

(** * A point is known by the value that it gives to each form *)

Record linear (P : form -> R) : Prop := {
  value_plus : forall f g, P (plus f g) = P f + P g;
  value_times : forall k f, P (times k f) = IZR k * P f
}.

Record point (P : form -> R) : Prop := {
  point_linear :> linear P;
  value_at_most : forall f, P f <= IZR (largest_value f)
}.

Arguments value_plus {P}.
Arguments value_times {P}.
Arguments value_at_most {P}.

Section Values.
  Context {P : form -> R} (HP : linear P).

  Lemma value_minus f g : P (minus f g) = P f - P g.
  Proof. unfold minus. rewrite (value_plus HP), (value_times HP). lra. Qed.

  Lemma value_zero f : is_zero f = true -> P f = 0.
  Proof.
    intros Hf. replace f with (times 0 f); [rewrite (value_times HP); lra|].
    induction f as [|[] f IH]; try easy. simpl. f_equal. auto.
  Qed.

  Lemma value_nil : P [] = 0.
  Proof. now apply value_zero. Qed.

  Lemma value_equal f g : equal f g = true -> P f = P g.
  Proof. intros E%equal_difference%value_zero. rewrite value_minus in E. lra. Qed.

  Lemma value_sum {A} (l : list A) f : P (sum_of l f) = sum l (fun a => P (f a)).
  Proof. induction l as [|a l IH]; simpl; [apply value_nil|now rewrite (value_plus HP), IH]. Qed.
End Values.

Lemma value_number {P} (HP : point P) c : P [c] = IZR c.
Proof.
  pose proof (value_at_most HP [c]) as Habove.
  pose proof (value_at_most HP (times (-1) [c])) as Hbelow. rewrite (value_times HP) in Hbelow.
  unfold largest_value in *. cbn [times map hd tl fold_right] in *.
  rewrite Z.add_0_r, ?mult_IZR in *. lra.
Qed.

Lemma value_constant {P} (HP : point P) f : is_constant f = true -> P f = IZR (hd 0%Z f).
Proof.
  destruct f as [|c f]; intros Hf; [apply (value_nil HP)|].
  replace (c :: f) with (plus [c] (0%Z :: f)) at 1 by (simpl; now rewrite Z.add_0_r).
  rewrite (value_plus HP), (value_number HP), (value_zero HP (_ :: f)) by exact Hf. simpl. lra.
Qed.

(** The masses of a case are written times a whole number, its scale. *)
Definition scaled_down (scale : positive) (P : form -> R) (f : form) : R := P f / IZR (Zpos scale).

Lemma scale_positive scale : 0 < IZR (Zpos scale).
Proof. now apply IZR_lt. Qed.

Lemma scaled_down_linear {P} scale : linear P -> linear (scaled_down scale P).
Proof.
  intros HP. unfold scaled_down. split; intros; rewrite ?(value_plus HP), ?(value_times HP); lra.
Qed.

Lemma scaled_back scale P f : P f = IZR (Zpos scale) * scaled_down scale P f.
Proof. unfold scaled_down. field. apply Rgt_not_eq, scale_positive. Qed.

Lemma scaled_down_times {P} scale f : linear P -> scaled_down scale P (times (Zpos scale) f) = P f.
Proof.
  intros HP. unfold scaled_down. rewrite (value_times HP). field. apply Rgt_not_eq, scale_positive.
Qed.

Lemma scaled_down_one {P} scale : point P -> scaled_down scale P [Zpos scale] = 1.
Proof.
  intros HP. unfold scaled_down. rewrite (value_number HP). field. apply Rgt_not_eq, scale_positive.
Qed.

(** * The point at which the variables have given values *)

Fixpoint dot (f : form) (values : list R) : R :=
  match f, values with
  | c :: f', v :: values' => IZR c * v + dot f' values'
  | _, _ => 0
  end.

Definition at_values (values : list R) (f : form) : R := dot f (1 :: values).

Definition is_mass (a : R) : Prop := 0 <= a <= 1.

Lemma dot_linear values : linear (fun f => dot f values).
Proof.
  split.
  - induction values as [|v values IH]; intros [|a f] [|b g]; simpl; rewrite ?plus_IZR, ?IH; lra.
  - intros k. induction values as [|v values IH]; intros [|a f]; simpl; rewrite ?mult_IZR, ?IH; lra.
Qed.

Lemma at_values_point values : Forall is_mass values -> point (at_values values).
Proof.
  intros Hvalues. split; [apply dot_linear|]. intros [|c f]; [apply Rle_refl|].
  unfold at_values, largest_value. cbn [dot hd tl]. rewrite plus_IZR, Rmult_1_r.
  apply Rplus_le_compat_l. revert values Hvalues.
  induction f as [|a f IH]; intros values Hvalues; [apply Rle_refl|].
  cbn [fold_right]. rewrite plus_IZR.
  pose proof (IZR_le _ _ (Z.le_max_l 0 a)). pose proof (IZR_le _ _ (Z.le_max_r 0 a)).
  destruct Hvalues as [|v values [Hlow Hhigh] Hvalues]; cbn [dot].
  - specialize (IH [] (Forall_nil _)). destruct f; cbn [dot] in IH; lra.
  - specialize (IH values Hvalues). nra.
Qed.

(** * The segment between two points *)

Definition between (P Q : form -> R) (t : R) (f : form) : R := (1 - t) * P f + t * Q f.

Lemma between_point {P Q} t : point P -> point Q -> 0 < t < 1 -> point (between P Q t).
Proof.
  intros HP HQ Ht. unfold between. repeat split; intros.
  - rewrite (value_plus HP), (value_plus HQ). lra.
  - rewrite (value_times HP), (value_times HQ). lra.
  - pose proof (value_at_most HP f). pose proof (value_at_most HQ f). nra.
Qed.

Lemma scaled_down_between scale P Q t f :
  scaled_down scale (between P Q t) f = between (scaled_down scale P) (scaled_down scale Q) t f.
Proof. unfold scaled_down, between. lra. Qed.

Definition point_of (ps : marginals) : form -> R := at_values (flat_map (@removelast R) ps).

Lemma point_of_linear ps : linear (point_of ps).
Proof. apply dot_linear. Qed.

Lemma linear_value_at f ps : linear_value f ps = point_of ps f.
Proof.
  unfold linear_value, point_of, at_values. generalize (1 :: flat_map (@removelast R) ps).
  induction f as [|c f IH]; intros [|v values]; simpl; now rewrite ?IH.
Qed.
