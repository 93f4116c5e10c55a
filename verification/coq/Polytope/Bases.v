(** A test that the bases of a certificate are closed under pivots, so that their vertices span. *)

From Coq Require Import Bool List Lia Lra NArith Reals.
From Mec Require Import Definitions Proofs.Couplings.
From Mec Require Import Trees.Weights Trees.Lists Checker.Forms Checker.Instances.
From Mec Require Import Polytope.Spanning Polytope.Elimination Polytope.Masks.
Import ListNotations.
Open Scope R_scope.

(** * The cells whose states are all positive, in the order that numbers them *)

Fixpoint usable (rows : list (list Z)) : list address :=
  match rows with
  | [] => [[]]
  | row :: others =>
      let later := usable others in flat_map (fun i => map (cons i) later) (positive_states row)
  end.

Lemma in_usable T rows : forall c, length c = length rows ->
  (forall k, (k < length rows)%nat -> 0 < mass (marginals_of T rows) k (state c k)) ->
  In c (map cell_at (usable rows)).
Proof.
  induction rows as [|row rows IH]; intros [|i c] [=] Hpos; [now left|].
  assert (In c (map cell_at (usable rows))) as (d & <- & Hd)%in_map_iff.
  { apply IH; [assumption|]. intros k Hk. apply (Hpos (S k)). simpl. lia. }
  apply in_map_iff. exists (N.of_nat i :: d). split; [simpl; now rewrite Nat2N.id|].
  apply in_flat_map. exists (N.of_nat i). split; [|now apply in_map].
  assert (Hi : nth i row 0%Z <> 0%Z).
  { specialize (Hpos 0%nat (Nat.lt_0_succ _)). change (0 < nth i (over (Zpos T) row) 0) in Hpos.
    intros E. rewrite nth_over, E, share_zero in Hpos. lra. }
  apply in_map, filter_In. split; [|now apply negb_true_iff, Z.eqb_neq].
  apply in_seq. split; [lia|]. apply Nat.nle_gt. contradict Hi. now apply nth_overflow.
Qed.

Lemma used_is_usable T rows y c : let ps := marginals_of T rows in
  coupling ps y -> In c (cells ps) -> 0 < y c -> In c (map cell_at (usable rows)).
Proof.
  intros ps Hy Hc Hused. apply (in_usable T); rewrite <- (marginals_length T rows).
  - now apply in_cells.
  - intros k Hk. pose proof (cell_le_state ps y c k Hy Hc Hk). fold ps. lra.
Qed.

(** * The cells of a listing *)

Section Listed.
  Context {T : positive} {rows : list (list Z)} {x : listing}.
  Hypothesis coupled : check_coupling T rows x = true.

  Lemma listed_inside c : In c (map fst x) -> In (cell_at c) (cells (marginals_of T rows)).
  Proof. intros ([d w] & <- & Hin)%in_map_iff. apply (listed_cells coupled d w Hin). Qed.

  Lemma listed_positive c : In c (map fst x) -> 0 < tensor_in T x (cell_at c).
  Proof.
    intros ([d w] & <- & Hin)%in_map_iff. cbn [fst].
    rewrite (listed_mass coupled d w Hin), <- (share_zero T).
    apply share_lt, (listed_cells coupled d w Hin).
  Qed.

  Lemma listed_once : NoDup (map fst x).
  Proof.
    apply (NoDup_map_inv cell_at). rewrite <- (cells_of_atoms T). exact (atoms_distinct coupled).
  Qed.
End Listed.

Lemma filled_is_listed T x d : tensor_in T x d <> 0 -> exists c, In c (map fst x) /\ d = cell_at c.
Proof.
  destruct (zero_or_listed T x d) as [|(c & w & Hin%(in_map fst) & ->)]; [easy|]. now exists c.
Qed.

(** * The test *)

(** The positions of a basis among the usable cells, each with its perturbed weight. *)
Definition basis := list (N * Z).

Definition cell_number (cs : list address) (position : N) : address :=
  nth (N.to_nat position) cs [].
Definition located (cs : list address) (b : basis) : listing :=
  map (fun e => (cell_number cs (fst e), snd e)) b.

Definition lies_in (x p : listing) : bool :=
  forallb (fun c => existsb (same_address c) (map fst p)) (map fst x).

Definition total_of (rows : list (list Z)) : positive := Z.to_pos (Zsum (hd [] rows) (fun w => w)).

Definition same_shape (rows others : list (list Z)) : bool :=
  if list_eq_dec Nat.eq_dec (map (@length Z) rows) (map (@length Z) others) then true else false.

(** A corner is a basis, which must couple the perturbed marginals, and its true vertex. *)
Definition check_corners (rows perturbed : list (list Z)) (corners : list (basis * listing)) :=
  let cs := usable rows in
  let states := equations rows in
  let positions := map N.of_nat (numbers cs) in
  let known := set_of (map (fun e => mask (map fst (fst e))) corners) in
  let check_corner '(b, v) :=
    let p := located cs b in
    check_coupling (total_of perturbed) perturbed p && independent states p && lies_in v p &&
    has_pivots positions known (map fst b) in
  same_shape perturbed rows && negb (length corners =? 0) && forallb check_corner corners.

Lemma cells_located cs b : map fst (located cs b) = map (cell_number cs) (map fst b).
Proof. unfold located. now rewrite !map_map. Qed.

Lemma shape_of_marginals T rows : map (@length R) (marginals_of T rows) = map (@length Z) rows.
Proof. unfold marginals_of. rewrite map_map. apply map_ext. intros row. apply map_length. Qed.

Lemma lies_in_face {T rows p} ps T' v : check_coupling T rows p = true -> lies_in v p = true ->
  on_face ps (tensor_in T p) (tensor_in T' v).
Proof.
  unfold lies_in. rewrite forallb_forall. intros Hp Hinside d _ Hempty.
  destruct (Req_dec (tensor_in T' v d) 0) as [|(c & Hc & ->)%filled_is_listed]; [assumption|].
  apply Hinside, existsb_exists in Hc as (b & Hpos%(listed_positive Hp) & Hsame).
  destruct (same_address_spec c b) as [->|]; [lra|easy].
Qed.

Section Corners.
  Variables (T : positive) (rows perturbed : list (list Z)) (corners : list (basis * listing)).
  Hypothesis checked : check_corners rows perturbed corners = true.
  Let ps := marginals_of T rows.
  Let qs := marginals_of (total_of perturbed) perturbed.
  Let point (b : basis) : tensor := tensor_in (total_of perturbed) (located (usable rows) b).

  Lemma perturbed_shape : map (@length R) qs = map (@length R) ps.
  Proof.
    unfold ps, qs. rewrite !shape_of_marginals.
    apply andb_prop in checked as [[Hshape _]%andb_prop _]. unfold same_shape in Hshape.
    now destruct list_eq_dec in Hshape.
  Qed.

  Lemma corner_passes b v : In (b, v) corners ->
    let p := located (usable rows) b in
    let known := set_of (map (fun e => mask (map fst (fst e))) corners) in
    check_coupling (total_of perturbed) perturbed p = true /\
    independent (equations rows) p = true /\ lies_in v p = true /\
    has_pivots (map N.of_nat (numbers (usable rows))) known (map fst b) = true.
  Proof.
    apply andb_prop in checked as [_ Hall]. rewrite forallb_forall in Hall.
    now intros [[[? ?]%andb_prop ?]%andb_prop ?]%Hall%andb_prop.
  Qed.

  Lemma point_is_positive b v n : In (b, v) corners -> In n (map fst b) ->
    0 < point b (cell_at (cell_number (usable rows) n)).
  Proof.
    intros [Hp _]%corner_passes Hn. apply (listed_positive Hp). rewrite cells_located.
    now apply in_map.
  Qed.

  Lemma pivot_opens b v c : In (b, v) corners -> In c (map cell_at (usable rows)) ->
    point b c = 0 -> exists b' v', In (b', v') corners /\ 0 < point b' c /\
      forall d, d <> c -> point b d = 0 -> point b' d = 0.
  Proof.
    intros Hin (a & <- & (n & Hn & <-)%(In_nth _ _ []))%in_map_iff. rewrite <- (Nat2N.id n).
    change (nth _ (usable rows) _) with (cell_number (usable rows) (N.of_nat n)). intros Hempty.
    destruct (corner_passes b v Hin) as (_ & _ & _ & Hpivots).
    destruct (has_pivots_sound (fun e => map fst (fst e)) _ _ _ (N.of_nat n) Hpivots)
      as ([b' v'] & Hin' & Henters & Hothers).
    - apply in_map, in_seq. split; [apply Nat.le_0_l|exact Hn].
    - intros Hpos%(point_is_positive b v _ Hin). lra.
    - exists b', v'. repeat split; [assumption|now apply (point_is_positive b' v')|].
      intros d Hne Hd. destruct (Req_dec (point b' d) 0) as [|(e & He & ->)%filled_is_listed];
        [assumption|].
      rewrite cells_located in He. apply in_map_iff in He as (m & <- & [<-|Hm]%Hothers); [easy|].
      apply (point_is_positive b v _ Hin) in Hm. lra.
  Qed.

  Theorem corners_sound : (forall b v, In (b, v) corners -> coupling ps (tensor_in T v)) ->
    spans ps (map (fun e => tensor_in T (snd e)) corners).
  Proof.
    intros Hcouple. set (meaning e := (point (fst e), tensor_in T (snd e))).
    change (spans ps (map (fun e => snd (meaning e)) corners)). rewrite <- map_map.
    apply (corners_span ps qs _ perturbed_shape).
    - intros E%map_eq_nil. apply andb_prop in checked as [[_ Hsome]%andb_prop _].
      now rewrite E in Hsome.
    - intros p x ([b v] & [= <- <-] & Hin)%in_map_iff.
      destruct (corner_passes b v Hin) as (Hp & Hrows & Hinside & _).
      refine (conj (coupling_sound Hp) (conj _ (conj _ (lies_in_face _ _ _ Hp Hinside)))); [|eauto].
      apply (independent_sound _ rows _ _ (listed_once Hp)); [|apply marginals_length|assumption].
      rewrite <- (cells_of_shape ps qs perturbed_shape). exact (listed_inside Hp).
    - intros p x y c ([b v] & [= <- <-] & Hin)%in_map_iff Hy Hc Hempty Hused.
      destruct (pivot_opens b v c Hin (used_is_usable T rows y c Hy Hc Hused) Hempty)
        as (b' & v' & Hin' & Hopens & Hothers).
      exists (point b'), (tensor_in T v'). split; [exact (in_map meaning _ _ Hin')|auto].
  Qed.
End Corners.
