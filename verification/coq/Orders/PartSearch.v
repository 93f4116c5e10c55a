(** A search which shows that signed weights do not fall into so many parts that add up to 0.
    Parts are taken from small to large, and each is found by meeting in the middle. *)

From Coq Require Import Bool FMapPositive List Lia Lra Permutation Reals.
From Mec Require Import Definitions Proofs.Sums Trees.Lists Orders.Parts.
Import ListNotations.
Open Scope Z_scope.

(** * Hash tables *)

Section Tables.
  Context {A : Type} (hash : A -> Z).

  Definition slot (key : Z) : positive := Z.to_pos (Z.succ (Z.abs key)).
  Definition bucket (table : PositiveMap.t (list A)) (key : Z) : list A :=
    match PositiveMap.find (slot key) table with Some found => found | None => [] end.
  Definition enter (a : A) (table : PositiveMap.t (list A)) : PositiveMap.t (list A) :=
    let key := hash a in PositiveMap.add (slot key) (a :: bucket table key) table.
  Definition table_of : list A -> PositiveMap.t (list A) := fold_right enter (PositiveMap.empty _).

  Lemma in_bucket_enter a table key b : In b (bucket (enter a table) key) <->
    a = b /\ slot key = slot (hash a) \/ In b (bucket table key).
  Proof.
    unfold enter, bucket. destruct (Pos.eq_dec (slot key) (slot (hash a))) as [->|].
    - rewrite PositiveMap.gss. cbn. tauto.
    - rewrite PositiveMap.gso; tauto.
  Qed.

  Lemma in_table l a : In a l -> In a (bucket (table_of l) (hash a)).
  Proof. induction l; [easy|]. intros [->|]; apply in_bucket_enter; auto. Qed.

  Variable same : forall a b : A, {a = b} + {a <> b}.

  Fixpoint unseen (seen : PositiveMap.t (list A)) (l : list A) : list A :=
    match l with
    | [] => []
    | a :: later =>
        if in_dec same a (bucket seen (hash a)) then unseen seen later
        else a :: unseen (enter a seen) later
    end.

  Lemma in_unseen a l : In a l -> forall seen, In a (unseen seen l) \/ In a (bucket seen (hash a)).
  Proof.
    induction l as [|b l IH]; [easy|]. intros [->|Ha] seen; cbn [unseen];
      destruct in_dec; auto using in_eq.
    destruct (IH Ha (enter b seen)) as [|[[-> _]|]%in_bucket_enter]; auto using in_eq, in_cons.
  Qed.

  Definition without_repeats : list A -> list A := unseen (PositiveMap.empty _).

  Lemma in_without_repeats a l : In a l -> In a (without_repeats l).
  Proof.
    intros Ha. destruct (in_unseen a l Ha (PositiveMap.empty _)) as [|Hseen]; [assumption|].
    unfold bucket in Hseen. now rewrite PositiveMap.gempty in Hseen.
  Qed.
End Tables.

(** * Balanced parts *)

(** For each way to pick at most so many weights, their sum and the others. *)
Fixpoint picks (most : nat) (ws : list Z) : list (Z * list Z) :=
  match ws with
  | [] => [(0, [])]
  | w :: later =>
      map (fun '(s, rest) => (s, w :: rest)) (picks most later) ++
      match most with
      | O => []
      | S fewer => map (fun '(s, rest) => (w + s, rest)) (picks fewer later)
      end
  end.

(** What is left by each balanced part of at most so many weights, and by some larger ones. *)
Definition remainders (most : nat) (ws : list Z) : list (list Z) :=
  let half := Nat.div2 (length ws) in
  let backs := table_of fst (picks most (skipn half ws)) in
  flat_map (fun '(s, front) =>
      let matching := filter (fun back => fst back =? - s) (bucket backs (- s)) in
      map (fun back => front ++ snd back) matching)
    (picks most (firstn half ws)).

Definition marked (mark : bool) (l : list (bool * Z)) : list Z :=
  flat_map (fun '(b, w) => if eqb b mark then [w] else []) l.

Lemma in_picks l : forall most, (length (marked true l) <= most)%nat ->
  In (Zsum (marked true l) (fun w => w), marked false l) (picks most (map snd l)).
Proof.
  induction l as [|[[|] w] l IH]; intros most Hmost; [now left|apply in_or_app..].
  - right. destruct most as [|fewer]; [easy|]. apply le_S_n, IH in Hmost.
    exact (in_map (fun '(s, rest) => (w + s, rest)) _ _ Hmost).
  - left. exact (in_map (fun '(s, rest) => (s, w :: rest)) _ _ (IH most Hmost)).
Qed.

Lemma in_remainders l most : (length (marked true l) <= most)%nat ->
  sum (marked true l) IZR = 0%R -> In (marked false l) (remainders most (map snd l)).
Proof.
  unfold remainders. generalize (Nat.div2 (length (map snd l))). intros half.
  assert (E : forall b, marked b l = marked b (firstn half l) ++ marked b (skipn half l))
    by (intros b; unfold marked; now rewrite <- flat_map_app, firstn_skipn).
  rewrite firstn_map, skipn_map, !E, app_length, sum_app. intros Hmost Hsum.
  rewrite <- !(IZR_Zsum _ (fun w => w)), <- plus_IZR in Hsum. apply eq_IZR in Hsum.
  apply in_flat_map. eexists. split; [apply in_picks; lia|]. apply in_map_iff.
  exists (Zsum (marked true (skipn half l)) (fun w => w), marked false (skipn half l)).
  split; [reflexivity|]. replace (- _) with (Zsum (marked true (skipn half l)) (fun w => w)) by lia.
  apply filter_In. split; [|apply Z.eqb_refl]. apply (in_table fst _ (_, _)), in_picks. lia.
Qed.

Lemma remainders_complete ws part rest most : Permutation ws (part ++ rest) ->
  (length part <= most)%nat -> sum part IZR = 0%R ->
  exists found, In found (remainders most ws) /\ Permutation rest found.
Proof.
  intros P Hmost Hsum. set (marks := map (pair true) part ++ map (pair false) rest).
  replace (part ++ rest) with (map snd marks) in P
    by (unfold marks; now rewrite map_app, !map_map, !map_id).
  apply Permutation_map_inv in P as (l & -> & P).
  assert (Hmarked : forall b, Permutation (if b : bool then part else rest) (marked b l)).
  { intros b. unfold marked. rewrite <- P. unfold marks. clear.
    destruct b; induction part; cbn; auto; induction rest; cbn; auto. }
  exists (marked false l). split; [|apply (Hmarked false)].
  apply in_remainders; [now rewrite <- (Hmarked true)|].
  now rewrite <- (sum_permutation _ _ _ (Hmarked true)).
Qed.

(** * The search *)

(** The size of the last part taken, and the weights that are left. *)
Definition remnant := (nat * list Z)%type.

Definition same_remnant (a b : remnant) : {a = b} + {a <> b}.
Proof. decide equality; [apply (list_eq_dec Z.eq_dec)|apply Nat.eq_dec]. Defined.

Definition remnant_hash (a : remnant) : Z := fold_right (fun w h => w + 3 * h) 0 (snd a).

(** After the smallest of so many parts. *)
Definition next_remnants (parts : nat) (from : remnant) : list remnant :=
  let (smallest, ws) := from in
  let count := length ws in
  let most := (count / parts)%nat in
  if (most <? smallest)%nat then [] else
  filter (fun '(size, _) => (smallest <=? size) && (size <=? most))%nat
    (map (fun rest => (count - length rest, rest))%nat (remainders most ws)).

Fixpoint none_parts (parts : nat) (remnants : list remnant) : bool :=
  match parts with
  | 0 => false
  | 1 => forallb (fun '(smallest, ws) => length ws <? smallest) remnants
  | S fewer =>
      let next := flat_map (next_remnants parts) remnants in
      none_parts fewer (without_repeats remnant_hash same_remnant next)
  end%nat.

Lemma next_remnants_complete k smallest ws : parted IZR smallest (S k) ws ->
  exists size rest, In (size, rest) (next_remnants (S k) (smallest, ws)) /\ parted IZR size k rest.
Proof.
  intros (part & rest & P & [Hsize Hsum] & Hsmall & Hrest)%parted_smallest_first.
  apply Nat.div_le_lower_bound in Hsmall; [|easy].
  destruct (remainders_complete _ _ _ _ P Hsmall Hsum) as (found & Hfound & Q).
  exists (length part), found. split; [|exact (parted_permuted _ _ _ _ _ Q Hrest)].
  unfold next_remnants. destruct (Nat.ltb_spec (length ws / S k) smallest); [lia|].
  apply filter_In. rewrite andb_true_iff, !Nat.leb_le, in_map_iff. split; [|easy].
  exists found. split; [|assumption]. f_equal. rewrite P, Q, app_length. lia.
Qed.

Lemma none_parts_sound parts : forall remnants smallest ws, none_parts parts remnants = true ->
  In (smallest, ws) remnants -> ~ parted IZR smallest parts ws.
Proof.
  induction parts as [|[|k] IH]; [easy|..]; intros remnants smallest ws Hnone Hin.
  - apply (proj1 (forallb_forall _ _) Hnone), Nat.ltb_lt in Hin.
    intros (part & _ & _ & [Hsize _] & Hfits & _)%parted_smallest_first. lia.
  - intros (size & rest & Hnext & Hrest)%next_remnants_complete.
    revert Hrest. apply (IH _ _ _ Hnone), in_without_repeats, in_flat_map. eauto.
Qed.

(** * Equal rows and columns are set aside first *)

Fixpoint take_out (w : Z) (ws : list Z) : option (list Z) :=
  match ws with
  | [] => None
  | v :: later => if v =? w then Some later else option_map (cons v) (take_out w later)
  end.

Lemma take_out_permutes w ws : forall rest, take_out w ws = Some rest -> Permutation ws (w :: rest).
Proof.
  induction ws as [|v ws IH]; [easy|]. cbn. destruct (Z.eqb_spec v w) as [->|_].
  - now intros rest [= ->].
  - destruct (take_out w ws); [|easy]. intros rest [= <-]. rewrite (IH _ eq_refl). apply perm_swap.
Qed.

Fixpoint cannot_part (parts : nat) (ws single : list Z) : bool :=
  match ws with
  | [] => none_parts parts [(1%nat, sort Z.leb single)]
  | w :: later =>
      match (if w =? 0 then None else take_out (- w) single) with
      | Some others => cannot_part (parts - 1) later others
      | None => cannot_part parts later (w :: single)
      end
  end.

Theorem cannot_part_sound ws : forall parts single,
  cannot_part parts ws single = true -> ~ parted IZR 1 parts (ws ++ single).
Proof.
  induction ws as [|w ws IH]; intros parts single; cbn [cannot_part].
  { intros Hnone Hparted. apply (none_parts_sound _ _ _ _ Hnone (in_eq _ _)).
    revert Hparted. apply parted_permuted. now rewrite sort_permutes. }
  destruct (if w =? 0 then _ else _) as [others|] eqn:Htwin; intros Hno%IH; contradict Hno.
  - destruct (Z.eqb_spec w 0) as [|Hw]; [easy|]. apply take_out_permutes in Htwin.
    apply (parted_without_twins IZR w (- w)); [now apply not_0_IZR|rewrite opp_IZR; lra|].
    revert Hno. apply parted_permuted. rewrite Htwin. constructor. now rewrite Permutation_middle.
  - revert Hno. apply parted_permuted, Permutation_middle.
Qed.
