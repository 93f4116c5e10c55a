(** Marginals and couplings, given as whole weights over one denominator T. *)

From Coq Require Import Bool FinFun List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
From Mec Require Import Trees.Weights Trees.Lists Checker.Forms.
Import ListNotations.
Open Scope R_scope.

(** States are binary numbers here, as they are quicker to read and to compare. *)
Definition address := list N.
Definition listing := list (address * Z).

Definition marginals_of (T : positive) (rows : list (list Z)) : marginals :=
  map (over (Zpos T)) rows.
Definition cell_at : address -> cell := map N.to_nat.
Definition atoms_in (T : positive) (x : listing) : atoms :=
  map (fun '(c, w) => (cell_at c, share T w)) x.
Definition tensor_in (T : positive) (x : listing) : tensor := tensor_of (atoms_in T x).

Definition coordinate (c : address) (k : nat) : N := nth k c 0%N.
Definition same_address (c d : address) : bool := if list_eq_dec N.eq_dec c d then true else false.

Lemma state_cell_at c k : state (cell_at c) k = N.to_nat (coordinate c k).
Proof. apply (map_nth N.to_nat c 0%N). Qed.

Lemma cell_at_injective c d : cell_at c = cell_at d -> c = d.
Proof.
  revert d. induction c as [|i c IH]; intros [|j d]; try easy.
  now intros [= ->%N2Nat.inj ->%IH].
Qed.

Lemma same_address_spec c d : BoolSpec (c = d) (c <> d) (same_address c d).
Proof. unfold same_address. destruct list_eq_dec; now constructor. Qed.

(** * Shares of T *)

Section Shares.
  Variable T : positive.

  Lemma share_zero : share T 0 = 0.
  Proof. unfold share. lra. Qed.

  Lemma share_whole : share T (Zpos T) = 1.
  Proof. apply Rinv_r, Rgt_not_eq, positive_real. Qed.

  Lemma share_plus a b : share T (a + b) = share T a + share T b.
  Proof. unfold share. rewrite plus_IZR. lra. Qed.

  Lemma share_minus a b : share T (a - b) = share T a - share T b.
  Proof. unfold share. rewrite minus_IZR. lra. Qed.

  Lemma share_sum {A} (l : list A) f : share T (Zsum l f) = sum l (fun a => share T (f a)).
  Proof. induction l as [|a l IH]; simpl; [apply share_zero|now rewrite share_plus, IH]. Qed.

  Lemma share_lt a b : (a < b)%Z -> share T a < share T b.
  Proof.
    intros Hab%IZR_lt. apply Rmult_lt_compat_r; auto using Rinv_0_lt_compat, positive_real.
  Qed.

  Lemma share_le a b : (a <= b)%Z -> share T a <= share T b.
  Proof. intros [Hlt%share_lt| ->]%Z.lt_eq_cases; lra. Qed.

  Lemma share_leb a b : Rleb (share T a) (share T b) = (a <=? b)%Z.
  Proof.
    unfold Rleb. destruct (Z.leb_spec a b) as [?%share_le|?%share_lt], Rle_dec; easy || lra.
  Qed.

  Lemma nth_over row i : nth i (over (Zpos T) row) 0 = share T (nth i row 0%Z).
  Proof. rewrite <- share_zero. apply (map_nth (share T)). Qed.

  Lemma nth_marginals rows k : nth k (marginals_of T rows) [] = over (Zpos T) (nth k rows []).
  Proof. apply (map_nth (over (Zpos T)) rows []). Qed.

  Lemma marginals_length rows : length (marginals_of T rows) = length rows.
  Proof. apply map_length. Qed.

  Lemma total_over row : total (over (Zpos T) row) = share T (Zsum row (fun w => w)).
  Proof. unfold total, over. now rewrite share_sum, sum_map. Qed.
End Shares.

(** * Marginals *)

Definition check_marginals (T : positive) (rows : list (list Z)) : bool :=
  negb (length rows =? 0)%nat &&
  forallb (fun row => forallb (Z.leb 0) row && (Zsum row (fun w => w) =? Zpos T)%Z) rows.

Theorem marginals_sound {T rows} :
  check_marginals T rows = true -> distributions (marginals_of T rows).
Proof.
  intros [Hsome Hrows]%andb_prop. split; [now destruct rows|]. rewrite forallb_forall in Hrows.
  intros p (row & <- & [Hsigns Htotal%Z.eqb_eq]%Hrows%andb_prop)%in_map_iff. split.
  - intros a (w & <- & Hw)%in_map_iff. rewrite <- (share_zero T). apply share_le, Z.leb_le.
    revert w Hw. now apply forallb_forall.
  - now rewrite total_over, Htotal, share_whole.
Qed.

(** * Couplings *)

Definition numbers {A} (l : list A) : list nat := seq 0 (length l).

Lemma all_numbers {A} (l : list A) test :
  forallb test (numbers l) = true -> forall k, (k < length l)%nat -> test k = true.
Proof. rewrite forallb_forall. intros Hall k Hk. apply Hall, in_seq. lia. Qed.

Fixpoint within (sizes : list N) (c : address) : bool :=
  match sizes, c with
  | [], [] => true
  | size :: others, i :: d => (i <? size)%N && within others d
  | _, _ => false
  end.

Fixpoint distinct (cs : list address) : bool :=
  match cs with
  | [] => true
  | c :: others => negb (existsb (same_address c) others) && distinct others
  end.

Definition held (x : listing) (k : nat) (i : N) : Z :=
  Zsum x (fun '(c, w) => if (coordinate c k =? i)%N then w else 0%Z).

Definition has_marginal (x : listing) (k : nat) (row : list Z) : bool :=
  forallb (fun i => held x k (N.of_nat i) =? nth i row 0)%Z (numbers row).

Definition check_coupling (T : positive) (rows : list (list Z)) (x : listing) : bool :=
  let sizes := map (fun row => N.of_nat (length row)) rows in
  check_marginals T rows &&
  forallb (fun '(c, w) => within sizes c && (0 <? w)%Z) x &&
  distinct (map fst x) &&
  forallb (fun k => has_marginal x k (nth k rows [])) (numbers rows).

Definition entropy_form (T : positive) (x : listing) : form := entropy_of T (map snd x).

Lemma within_cells T rows : forall c,
  within (map (fun row => N.of_nat (length row)) rows) c = true ->
  In (cell_at c) (cells (marginals_of T rows)).
Proof.
  induction rows as [|row rows IH]; intros [|i c]; try easy; [now left|].
  intros [Hi%N.ltb_lt Hc%IH]%andb_prop. apply in_flat_map. exists (N.to_nat i).
  split; [|exact (in_map (cons _) _ _ Hc)]. apply in_seq. unfold over. rewrite map_length. lia.
Qed.

Lemma distinct_sound cs : distinct cs = true -> NoDup cs.
Proof.
  induction cs as [|c cs IH]; [constructor|]. intros [Hc Hcs]%andb_prop. constructor; [|auto].
  intros Hin. apply negb_true_iff, not_true_iff_false in Hc. apply Hc, existsb_exists.
  exists c. now destruct (same_address_spec c c).
Qed.

Lemma cells_of_atoms T x : map fst (atoms_in T x) = map cell_at (map fst x).
Proof. unfold atoms_in. rewrite !map_map. apply map_ext. now intros [c w]. Qed.

Lemma held_is_marginal T x k i :
  atoms_marginal (atoms_in T x) k i = share T (held x k (N.of_nat i)).
Proof.
  unfold atoms_marginal, atoms_in, held. rewrite sum_map, share_sum. apply sum_ext. intros [c w] _.
  cbn [fst snd]. rewrite state_cell_at.
  destruct (Nat.eqb_spec (N.to_nat (coordinate c k)) i), (N.eqb_spec (coordinate c k) (N.of_nat i));
    rewrite ?share_zero; easy || lia.
Qed.

Section Coupling.
  Context {T : positive} {rows : list (list Z)} {x : listing}.
  Hypothesis checked : check_coupling T rows x = true.
  Let ps := marginals_of T rows.

  Lemma coupled_distributions : distributions ps.
  Proof.
    apply marginals_sound. unfold check_coupling in checked. now rewrite !andb_true_iff in *.
  Qed.

  Lemma listed_cells c w : In (c, w) x -> In (cell_at c) (cells ps) /\ (0 < w)%Z.
  Proof.
    apply andb_prop in checked as [[[_ Hcells]%andb_prop _]%andb_prop _].
    rewrite forallb_forall in Hcells. intros [Hc Hw%Z.ltb_lt]%Hcells%andb_prop.
    split; [now apply within_cells|assumption].
  Qed.

  Lemma atoms_distinct : NoDup (map fst (atoms_in T x)).
  Proof.
    apply andb_prop in checked as [[_ Hdistinct%distinct_sound]%andb_prop _].
    rewrite cells_of_atoms. now apply (Injective_map_NoDup cell_at_injective).
  Qed.

  Lemma atoms_inside e : In e (atoms_in T x) -> In (fst e) (cells ps) /\ 0 <= snd e.
  Proof.
    intros ([c w] & <- & [Hc Hw%(share_lt T)]%listed_cells)%in_map_iff.
    rewrite share_zero in Hw. split; [assumption|now left].
  Qed.

  Theorem coupling_sound : coupling ps (tensor_in T x).
  Proof.
    apply atoms_coupling. split; [exact atoms_inside|]. intros k i Hk.
    destruct (Nat.lt_ge_cases i (length (nth k ps []))) as [Hi|Hi].
    - unfold mass, ps in *. rewrite marginals_length in Hk. rewrite nth_marginals in *.
      rewrite nth_over, held_is_marginal. f_equal. unfold over in Hi. rewrite map_length in Hi.
      apply andb_prop in checked as [_ Hrows].
      exact (proj1 (Z.eqb_eq _ _) (all_numbers _ _ (all_numbers _ _ Hrows k Hk) i Hi)).
    - unfold mass. rewrite nth_overflow by assumption. apply sum_zero.
      intros e [[_ Hstates]%in_cells _]%atoms_inside. specialize (Hstates k Hk).
      destruct (Nat.eqb_spec (state (fst e) k) i); [lia|reflexivity].
  Qed.

  Theorem entropy_sound : denotes (entropy_form T x) (entropy ps (tensor_in T x)).
  Proof.
    unfold denotes, entropy_form, entropy, tensor_in. rewrite denotes_entropy.
    rewrite (sum_tensor_of ps _ h h_0 atoms_distinct) by apply atoms_inside.
    unfold H, over, atoms_in. rewrite !sum_map. apply sum_ext. now intros [c w].
  Qed.

  Lemma listed_mass c w : In (c, w) x -> tensor_in T x (cell_at c) = share T w.
  Proof.
    intros Hin. apply tensor_of_present; [exact atoms_distinct|].
    apply in_map_iff. now exists (c, w).
  Qed.
End Coupling.

Lemma zero_or_listed T x d : tensor_in T x d = 0 \/ exists c w, In (c, w) x /\ d = cell_at c.
Proof.
  destruct (in_dec (list_eq_dec Nat.eq_dec) d (map fst (atoms_in T x))) as [Hin|Hout].
  - right. rewrite cells_of_atoms, map_map in Hin. apply in_map_iff in Hin as ([c w] & <- & ?).
    now exists c, w.
  - left. now apply tensor_of_absent.
Qed.
