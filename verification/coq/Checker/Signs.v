(** The sign of a sum of terms c * log2 n, with whole c and n. A tie is decided exactly. *)

From Coq Require Import List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Checker.Estimates.
Import ListNotations.
Open Scope Z_scope.

Definition terms := list (Z * positive).
Definition value (ts : terms) : R := sum ts (fun '(c, n) => IZR c * lg (Zpos n))%R.

Definition times (k : Z) (ts : terms) : terms := map (fun '(c, n) => (k * c, n)) ts.

Lemma value_cons c n ts : value ((c, n) :: ts) = (IZR c * lg (Zpos n) + value ts)%R.
Proof. reflexivity. Qed.

Lemma value_nil : value [] = 0%R.
Proof. reflexivity. Qed.

Lemma value_app ts us : value (ts ++ us) = (value ts + value us)%R.
Proof. apply sum_app. Qed.

Lemma value_times k ts : value (times k ts) = (IZR k * value ts)%R.
Proof.
  unfold value, times. rewrite sum_map, <- sum_scale. apply sum_ext. intros [c n] _.
  rewrite mult_IZR. lra.
Qed.

(** * Enclosures *)

Fixpoint least (e : estimator) (ts : terms) : Z :=
  match ts with
  | [] => 0
  | (c, n) :: others => c * (if 0 <=? c then lower e else upper e) (Zpos n) + least e others
  end.

Lemma least_below e ts : encloses e -> (IZR (least e ts) <= IZR (2 ^ bits e) * value ts)%R.
Proof.
  intros [_ He]. induction ts as [|[c n] ts IH]; cbn [least]; [rewrite value_nil; lra|].
  rewrite value_cons, plus_IZR, mult_IZR. specialize (He (Zpos n) eq_refl).
  destruct (Z.leb_spec 0 c) as [Hc%IZR_le|Hc%IZR_lt]; nra.
Qed.

Definition has_sign (a : R) (answer : option comparison) : Prop :=
  match answer with
  | Some Lt => a < 0
  | Some Eq => a = 0
  | Some Gt => 0 < a
  | None => True
  end%R.

Fixpoint estimated_sign (es : list estimator) (ts : terms) : option comparison :=
  match es with
  | [] => None
  | e :: finer =>
      if 0 <? least e ts then Some Gt
      else if 0 <? least e (times (-1) ts) then Some Lt
      else estimated_sign finer ts
  end.

Lemma estimated_sign_right es ts : Forall encloses es -> has_sign (value ts) (estimated_sign es ts).
Proof.
  induction 1 as [|e es He _ IH]; cbn [estimated_sign]; [exact I|].
  pose proof (real_power_pos _ (proj1 He)). pose proof (least_below e ts He).
  pose proof (least_below e (times (-1) ts) He) as Hopposite. rewrite value_times in Hopposite.
  destruct (Z.ltb_spec 0 (least e ts)) as [?%IZR_lt|_]; [simpl; nra|].
  destruct (Z.ltb_spec 0 (least e (times (-1) ts))) as [?%IZR_lt|_]; [simpl; nra|assumption].
Qed.

(** * Ties

    Coprime numbers have independent logarithms, so rewriting a zero over them leaves no term.
    Soundness needs only that the rewriting keeps the value. *)

Fixpoint add_term (c : Z) (n : positive) (ts : terms) : terms :=
  match ts with
  | [] => [(c, n)]
  | (d, m) :: others => if (n =? m)%positive then (c + d, m) :: others
                        else (d, m) :: add_term c n others
  end.

Definition collected : terms -> terms := fold_right (fun '(c, n) => add_term c n) [].

Lemma value_collected ts : value (collected ts) = value ts.
Proof.
  induction ts as [|[c n] ts IH]; [reflexivity|]. rewrite value_cons, <- IH. clear IH.
  change (collected (_ :: ts)) with (add_term c n (collected ts)).
  induction (collected ts) as [|[d m] us IH]; cbn [add_term]; [reflexivity|].
  destruct (Pos.eqb_spec n m) as [->|_]; rewrite !value_cons, ?plus_IZR; lra.
Qed.

(** The first term that shares a factor with n is split. The result is the new terms, and the
    terms that were not touched. *)
Fixpoint split (c : Z) (n : positive) (coprime : terms) : terms * terms :=
  match coprime with
  | [] => ([], [(c, n)])
  | (d, m) :: others =>
      let '(common, (n', m')) := Pos.ggcd n m in
      if (common =? 1)%positive
      then let (parts, kept) := split c n others in (parts, (d, m) :: kept)
      else ([(c + d, common); (c, n'); (d, m')], others)
  end.

Lemma value_split c n ts :
  (value (fst (split c n ts)) + value (snd (split c n ts)))%R = value ((c, n) :: ts).
Proof.
  induction ts as [|[d m] ts IH]; cbn [split]; [apply Rplus_0_l|].
  pose proof (Pos.ggcd_correct_divisors n m) as Hfactors.
  destruct (Pos.ggcd n m) as (common & n' & m'), (common =? 1)%positive.
  - destruct (split c n ts). cbn [fst snd] in *. rewrite !value_cons in *. lra.
  - destruct Hfactors as [-> ->]. cbn [fst snd].
    rewrite !value_cons, value_nil, !Pos2Z.inj_mul, !lg_mult, plus_IZR by easy. lra.
Qed.

Fixpoint separate (fuel : nat) (pending coprime : terms) : terms :=
  match fuel, pending with
  | S less, (c, n) :: later =>
      if (c =? 0) || (n =? 1)%positive then separate less later coprime
      else let (parts, kept) := split c n coprime in separate less (parts ++ later) kept
  | _, _ => pending ++ coprime
  end%bool.

Lemma value_separate fuel : forall ts us, value (separate fuel ts us) = (value ts + value us)%R.
Proof.
  induction fuel as [|fuel IH]; intros [|[c n] ts] us; try apply value_app. cbn [separate].
  destruct orb eqn:Hidle.
  - rewrite IH, value_cons.
    apply Bool.orb_prop in Hidle as [->%Z.eqb_eq| ->%Pos.eqb_eq]; unfold lg; rewrite ?log2_1; lra.
  - pose proof (value_split c n us) as E. destruct (split c n us). cbn [fst snd] in E.
    rewrite IH, value_app, value_cons in *. lra.
Qed.

(** A split makes three terms, and at least halves the product of all the numbers. *)
Definition over_coprimes (ts : terms) : terms :=
  let fuel := fold_right (fun t more => 4 * Pos.size_nat (snd t) + more)%nat 0%nat ts in
  separate fuel (collected ts) [].

Lemma value_over_coprimes ts : value (over_coprimes ts) = value ts.
Proof. unfold over_coprimes. rewrite value_separate, value_collected. apply Rplus_0_r. Qed.

(** * The sign. It is [None] for unequal numbers that agree to about 400 bits. *)

Definition sign (ts : terms) : option comparison :=
  match estimated_sign [coarse; fine] ts with
  | Some answer => Some answer
  | None =>
      match over_coprimes ts with
      | [] => Some Eq
      | rewritten => estimated_sign [by_squaring 128; by_squaring 400] rewritten
      end
  end.

Theorem sign_sound ts : has_sign (value ts) (sign ts).
Proof.
  unfold sign. assert (Hquick : has_sign (value ts) (estimated_sign [coarse; fine] ts)).
  { apply estimated_sign_right. auto using coarse_encloses, fine_encloses. }
  destruct (estimated_sign [coarse; fine] ts); [assumption|]. rewrite <- value_over_coprimes.
  destruct (over_coprimes ts); [reflexivity|].
  apply estimated_sign_right. auto using by_squaring_encloses.
Qed.
