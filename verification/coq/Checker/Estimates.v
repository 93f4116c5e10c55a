(** Whole numbers below and above 2^bits * log2 n: coarse, fine, and to any precision. *)

From Coq Require Import FMapPositive List Lia Lra Reals.
From Mec Require Import Definitions Proofs.Logarithms.
Import ListNotations.
Open Scope Z_scope.

Record estimator := Estimator { bits : Z; lower : Z -> Z; upper : Z -> Z }.

Definition lg (n : Z) : R := log2 (IZR n).

Definition encloses (e : estimator) : Prop :=
  0 <= bits e /\
  forall n, 0 < n -> (IZR (lower e n) <= IZR (2 ^ bits e) * lg n <= IZR (upper e n))%R.

Lemma lg_mult a b : 0 < a -> 0 < b -> lg (a * b) = (lg a + lg b)%R.
Proof. intros Ha Hb. unfold lg. rewrite mult_IZR. apply log2_mult; now apply IZR_lt. Qed.

Lemma lg_le a b : 0 < a -> a <= b -> (lg a <= lg b)%R.
Proof. intros Ha Hab. apply log2_le; [now apply IZR_lt|now apply IZR_le]. Qed.

Lemma power_pos k : 0 <= k -> 0 < 2 ^ k.
Proof. now apply Z.pow_pos_nonneg. Qed.

Lemma real_power_pos k : 0 <= k -> (0 < IZR (2 ^ k))%R.
Proof. intros Hk. now apply IZR_lt, power_pos. Qed.

Lemma lg_power k : 0 <= k -> lg (2 ^ k) = IZR k.
Proof.
  revert k. apply natlike_ind; [apply log2_1|]. intros k Hk IH.
  rewrite Z.pow_succ_r, lg_mult, IH, succ_IZR by auto using power_pos with zarith.
  unfold lg. rewrite log2_2. lra.
Qed.

Lemma IZR_shiftl a k : 0 <= k -> IZR (Z.shiftl a k) = (IZR a * IZR (2 ^ k))%R.
Proof. intros Hk. now rewrite Z.shiftl_mul_pow2, mult_IZR. Qed.

Lemma lg_shiftl a k : 0 < a -> 0 <= k -> 0 < Z.shiftl a k /\ lg (Z.shiftl a k) = (lg a + IZR k)%R.
Proof.
  intros Ha Hk. pose proof (power_pos k Hk).
  rewrite Z.shiftl_mul_pow2, lg_mult, lg_power by assumption. split; [nia|reflexivity].
Qed.

(** * The leading bits of a number *)

Definition excess (width n : Z) : Z := Z.max 0 (Z.log2 n - Z.abs width).
Definition shift_up (n s : Z) : Z := Z.shiftr (n - 1) s + 1.

Lemma excess_nonneg width n : 0 <= excess width n.
Proof. apply Z.le_max_l. Qed.

Lemma shift_up_covers n s : 0 < n -> 0 <= s -> 0 < shift_up n s /\ n <= shift_up n s * 2 ^ s.
Proof.
  intros Hn Hs. pose proof (power_pos s Hs) as Hp. unfold shift_up.
  rewrite Z.shiftr_div_pow2 by assumption.
  pose proof (Z.mul_succ_div_gt (n - 1) _ Hp). pose proof (Z.div_pos (n - 1) (2 ^ s)). lia.
Qed.

Lemma rounded_up width n : 0 < n -> let s := excess width n in
  0 < shift_up n s /\ (lg n <= lg (shift_up n s) + IZR s)%R.
Proof.
  intros Hn s. pose proof (excess_nonneg width n) as Hs.
  destruct (shift_up_covers n s Hn Hs) as [Hpos Hle]. split; [assumption|].
  rewrite <- (lg_power s), <- lg_mult by auto using power_pos. now apply lg_le.
Qed.

Lemma rounded_down width n : 0 < n -> let s := excess width n in
  0 < Z.shiftr n s /\ (lg (Z.shiftr n s) + IZR s <= lg n)%R.
Proof.
  intros Hn s. assert (Hs : 0 <= s) by apply excess_nonneg. pose proof (power_pos s Hs) as Hp.
  rewrite Z.shiftr_div_pow2 by assumption.
  assert (Hpos : 0 < n / 2 ^ s).
  { apply Z.div_str_pos. split; [assumption|]. apply Z.log2_le_pow2; [assumption|].
    pose proof (Z.log2_nonneg n). unfold s, excess. lia. }
  split; [assumption|]. rewrite <- (lg_power s), <- lg_mult by assumption.
  pose proof (Z.mul_div_le n _ Hp). apply lg_le; nia.
Qed.

(** * Any precision: each squaring gives one more bit *)

Fixpoint below (width : Z) (k : nat) (n : Z) : Z :=
  match k with
  | O => Z.log2 n
  | S j =>
      let s := excess width n in
      Z.shiftl s (Z.of_nat k) + below width j (Z.square (Z.shiftr n s))
  end.

Fixpoint above (width : Z) (k : nat) (n : Z) : Z :=
  match k with
  | O => Z.succ (Z.log2 n)
  | S j =>
      let s := excess width n in
      Z.shiftl s (Z.of_nat k) + above width j (Z.square (shift_up n s))
  end.

Lemma squaring_encloses width k : forall n, 0 < n ->
  (IZR (below width k n) <= IZR (2 ^ Z.of_nat k) * lg n <= IZR (above width k n))%R.
Proof.
  induction k as [|k IH]; intros n Hn; cbn [below above].
  - pose proof (Z.log2_nonneg n). pose proof (Z.log2_spec n Hn). rewrite Rmult_1_l.
    rewrite <- (lg_power (Z.log2 n)), <- (lg_power (Z.succ _)) by lia. split; apply lg_le; lia.
  - destruct (rounded_down width n Hn) as [Ha Hdown], (rounded_up width n Hn) as [Hb Hup].
    destruct (IH _ (Z.mul_pos_pos _ _ Ha Ha)) as [Hbelow _].
    destruct (IH _ (Z.mul_pos_pos _ _ Hb Hb)) as [_ Habove].
    rewrite lg_mult in Hbelow, Habove by assumption.
    rewrite !Z.square_spec, !plus_IZR, IZR_shiftl, Nat2Z.inj_succ, Z.pow_succ_r, mult_IZR by lia.
    pose proof (real_power_pos _ (Nat2Z.is_nonneg k)). split; nra.
Qed.

Definition by_squaring (k : nat) : estimator :=
  Estimator (Z.of_nat k) (below (Z.of_nat k + 2) k) (above (Z.of_nat k + 2) k).

Lemma by_squaring_encloses k : encloses (by_squaring k).
Proof. split; [apply Nat2Z.is_nonneg|apply squaring_encloses]. Qed.

(** * Coarse: look the leading bits up in a table *)

Definition coarse_entry (n : positive) : Z * Z := (below 18 16 (Zpos n), above 18 16 (Zpos n)).

Definition coarse_table : PositiveMap.t (Z * Z) := Eval vm_compute in
  Pos.peano_rect _ (PositiveMap.empty _) (fun n => PositiveMap.add n (coarse_entry n)) 4097.

Definition look_up (n : Z) : Z * Z :=
  match PositiveMap.find (Z.to_pos n) coarse_table with
  | Some entry => entry
  | None => coarse_entry (Z.to_pos n)
  end.

Lemma coarse_table_right :
  let entries := PositiveMap.elements coarse_table in
  map snd entries = map (fun entry => coarse_entry (fst entry)) entries.
Proof. vm_compute. reflexivity. Qed.

Lemma look_up_encloses n : 0 < n ->
  (IZR (fst (look_up n)) <= IZR (2 ^ 16) * lg n <= IZR (snd (look_up n)))%R.
Proof.
  intros Hn. replace (look_up n) with (coarse_entry (Z.to_pos n)).
  - unfold coarse_entry. rewrite Z2Pos.id by assumption. exact (squaring_encloses 18 16 n Hn).
  - unfold look_up. destruct PositiveMap.find as [entry|] eqn:Hfound; [|reflexivity].
    apply PositiveMap.elements_correct in Hfound. symmetry.
    exact (ext_in_map coarse_table_right _ Hfound).
Qed.

Definition coarse : estimator :=
  Estimator 16
    (fun n => let s := excess 11 n in Z.shiftl s 16 + fst (look_up (Z.shiftr n s)))
    (fun n => let s := excess 11 n in Z.shiftl s 16 + snd (look_up (shift_up n s))).

Lemma coarse_encloses : encloses coarse.
Proof.
  split; [easy|]. intros n Hn. cbn [coarse bits lower upper].
  destruct (rounded_down 11 n Hn) as [Ha%look_up_encloses Hdown].
  destruct (rounded_up 11 n Hn) as [Hb%look_up_encloses Hup].
  rewrite !plus_IZR, IZR_shiftl by easy. change (2 ^ 16) with 65536 in *. lra.
Qed.

(** * Fine: climb from one number to another by factors 1 + 2^-k, whose logarithms are known *)

Definition stair (k : nat) : Z * Z :=
  let k := Z.of_nat k in (k, below 58 56 (2 ^ k + 1) - Z.shiftl k 56).

Definition stairs : list (Z * Z) := Eval vm_compute in map stair (seq 0 52).

Fixpoint climb (steps : list (Z * Z)) (start goal : Z) : Z :=
  match steps with
  | [] => 0
  | (k, gain) :: smaller =>
      let next := start + Z.succ (Z.shiftr start k) in
      if next <=? goal then gain + climb smaller next goal else climb smaller start goal
  end.

Lemma stair_gains k start : 0 < start ->
  let next := start + Z.succ (Z.shiftr start (fst (stair k))) in
  0 < next /\ (IZR (snd (stair k)) <= IZR (2 ^ 56) * (lg next - lg start))%R.
Proof.
  intros Hstart. cbn [stair fst snd]. pose proof (Nat2Z.is_nonneg k) as Hk.
  revert Hk. generalize (Z.of_nat k). clear k. intros k Hk. pose proof (power_pos k Hk) as Hp.
  rewrite Z.shiftr_div_pow2 by assumption. set (next := start + _).
  pose proof (Z.mul_succ_div_gt start _ Hp).
  assert (Hnext : 0 < next) by (unfold next; nia).
  assert (Hratio : (lg (start * (2 ^ k + 1)) <= lg (next * 2 ^ k))%R)
    by (apply lg_le; unfold next; nia).
  rewrite !lg_mult, lg_power in Hratio by lia.
  destruct (squaring_encloses 58 56 (2 ^ k + 1)) as [Hbelow _]; [lia|].
  split; [assumption|]. rewrite minus_IZR, IZR_shiftl by easy.
  change (Z.of_nat 56) with 56 in Hbelow. revert Hbelow. generalize (below 58 56 (2 ^ k + 1)).
  intros gain Hbelow. assert (0 < IZR (2 ^ 56))%R by now apply real_power_pos. nra.
Qed.

Lemma climb_below start goal : 0 < start -> start <= goal ->
  (IZR (climb stairs start goal) <= IZR (2 ^ 56) * (lg goal - lg start))%R.
Proof.
  replace stairs with (map stair (seq 0 52)) by (vm_compute; reflexivity). revert start.
  induction (seq 0 52) as [|k ks IH]; intros start Hstart Hgoal; cbn [map climb].
  - pose proof (lg_le _ _ Hstart Hgoal). apply Rmult_le_pos; [now apply IZR_le|lra].
  - pose proof (stair_gains k start Hstart) as Hgain. destruct (stair k) as [shift gain].
    cbn [fst snd] in Hgain. destruct Hgain as [Hnext Hgain].
    destruct Z.leb eqn:Hfits; [|now apply IH]. apply Z.leb_le in Hfits.
    specialize (IH _ Hnext Hfits). rewrite plus_IZR. lra.
Qed.

(** Zeros at the end make the roundings of a climb small. *)
Definition padded_climb (start goal : Z) : Z :=
  let zeros := Z.max 0 (56 - Z.log2 start) in
  climb stairs (Z.shiftl start zeros) (Z.shiftl goal zeros).

Lemma padded_climb_below start goal : 0 < start -> start <= goal ->
  (IZR (padded_climb start goal) <= IZR (2 ^ 56) * (lg goal - lg start))%R.
Proof.
  intros Hstart Hgoal. unfold padded_climb. set (zeros := Z.max _ _).
  assert (Hzeros : 0 <= zeros) by apply Z.le_max_l.
  destruct (lg_shiftl start zeros) as [Hpos Estart], (lg_shiftl goal zeros) as [_ Egoal]; try lia.
  eapply Rle_trans; [apply climb_below; [assumption|]|rewrite Estart, Egoal; lra].
  rewrite !Z.shiftl_mul_pow2 by assumption. pose proof (power_pos _ Hzeros). nia.
Qed.

Definition fine : estimator :=
  Estimator 56
    (fun n => let e := Z.log2 n in Z.shiftl e 56 + padded_climb (Z.shiftl 1 e) n)
    (fun n => let e := Z.succ (Z.log2 n) in Z.shiftl e 56 - padded_climb n (Z.shiftl 1 e)).

Lemma fine_encloses : encloses fine.
Proof.
  split; [easy|]. intros n Hn. cbn [fine bits lower upper].
  pose proof (Z.log2_nonneg n) as He. destruct (Z.log2_spec n Hn) as [Hlow Hhigh%Z.lt_le_incl].
  pose proof (padded_climb_below _ _ (power_pos _ He) Hlow) as Hbelow.
  pose proof (padded_climb_below _ _ Hn Hhigh) as Habove.
  rewrite lg_power in Hbelow, Habove by lia.
  rewrite !Z.shiftl_1_l, plus_IZR, minus_IZR, !IZR_shiftl by easy. lra.
Qed.
