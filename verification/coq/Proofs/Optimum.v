(** The optimum is attained, and only at vertices: any other coupling can move downhill. *)

From Coq Require Import Classical List Lia Lra Reals Wf_nat.
From Mec Require Import Definitions Proofs.Sums Proofs.Logarithms Proofs.Couplings.
Import ListNotations.
Open Scope R_scope.

(** * There is a coupling *)

Lemma coupling_extends p ps x :
  (forall a, In a p -> 0 <= a) -> total p = 1 -> coupling ps x -> sum (cells ps) x = 1 ->
  coupling (p :: ps) (fun c => nth (hd 0%nat c) p 0 * x (tl c)).
Proof.
  intros Hp Htotal [Hpos Hx] Hone. split.
  - intros c (i & Hi%in_seq & (d & <- & Hd)%in_map_iff)%in_flat_map.
    apply Rmult_le_pos; [apply Hp, nth_In; simpl; lia|now apply Hpos].
  - intros [|k] i Hk; unfold marginal, mass, state; rewrite sum_cells_cons; simpl in *.
    + destruct (lt_dec i (length p)) as [Hi|Hi].
      * rewrite (sum_single _ _ i); [|apply seq_NoDup|apply in_seq; lia|].
        -- rewrite Nat.eqb_refl, sum_scale. change (fun c => x c) with x. rewrite Hone. lra.
        -- intros j _ ->%Nat.eqb_neq. now apply sum_zero.
      * rewrite nth_overflow by lia. apply sum_zero. intros j Hj%in_seq.
        destruct (Nat.eqb_spec j i); [lia|now apply sum_zero].
    + rewrite (sum_ext _ _ (fun j => marginal ps x k i * nth j p 0)).
      * rewrite sum_scale, (sum_nth p 0 (fun a => a)). fold (total p).
        rewrite Htotal, Hx by lia. apply Rmult_1_r.
      * intros j _. unfold marginal, state. rewrite Rmult_comm, <- sum_scale.
        apply sum_ext. intros c _. destruct (_ =? _); lra.
Qed.

Lemma coupling_exists ps : distributions ps -> exists x, coupling ps x.
Proof.
  intros [_ Hps]. enough (exists x, coupling ps x /\ sum (cells ps) x = 1) as (x & Hx & _) by eauto.
  induction ps as [|p ps IH].
  - exists (fun _ => 1). repeat split; simpl; intros; [lra|lia|lra].
  - destruct IH as (x & Hx & Hone); [auto with datatypes|].
    destruct (Hps p (in_eq _ _)) as [Hp Htotal].
    pose proof (coupling_extends p ps x Hp Htotal Hx Hone) as Hy.
    eexists. split; [exact Hy|]. now apply coupling_total.
Qed.

Lemma OPT_le_entropy ps x : distributions ps -> coupling ps x -> OPT ps <= entropy ps x.
Proof. intros Hps Hx. now apply OPT_is_glb. Qed.

Lemma OPT_le_atoms ps l : distributions ps -> atoms_couple ps l -> OPT ps <= H (map snd l).
Proof.
  intros Hps Hl. apply Rle_trans with (entropy ps (tensor_of l)).
  - now apply OPT_le_entropy, atoms_coupling.
  - now apply atoms_entropy_le.
Qed.

Lemma le_OPT ps b :
  distributions ps -> (forall x, coupling ps x -> b <= entropy ps x) -> b <= OPT ps.
Proof. intros Hps. destruct (coupling_exists ps Hps) as [x Hx]. now apply (OPT_is_glb ps x). Qed.

(** * Moving a coupling *)

(** The derivative of h. *)
Definition slope (q : R) : R := - log2 q - / ln 2.

Lemma h_lt_linear a q : 0 <= a -> 0 < q -> a <> q -> h a < h q + (a - q) * slope q.
Proof. intros Ha Hq Hne. pose proof (h_below_tangent a q Ha Hq Hne). unfold slope, h in *. lra. Qed.

Lemma h_le_linear a q : 0 <= a -> 0 < q -> h a <= h q + (a - q) * slope q.
Proof. intros Ha Hq. pose proof (h_le_tangent a q Ha Hq). unfold slope, h in *. lra. Qed.

Lemma sum_lt {A} (l : list A) f g a :
  (forall b, In b l -> f b <= g b) -> In a l -> f a < g a -> sum l f < sum l g.
Proof.
  intros Hle Ha Hlt.
  enough (g a - f a <= sum l (fun b => g b - f b)) by (rewrite sum_minus in *; lra).
  apply (term_le_sum l (fun b => g b - f b)); [|assumption]. intros b Hb%Hle. lra.
Qed.

Definition move (x : tensor) (t : R) (y : tensor) : tensor := fun c => x c + t * y c.

Lemma marginal_move ps x t y k i :
  marginal ps (move x t y) k i = marginal ps x k i + t * marginal ps y k i.
Proof.
  unfold marginal, move. rewrite <- sum_scale, <- sum_plus. apply sum_ext. intros c _.
  destruct (_ =? _); lra.
Qed.

(** A witness against [independent_rows]. *)
Definition dependence (ps : marginals) (x y : tensor) : Prop :=
  (forall c, In c (cells ps) -> x c = 0 -> y c = 0) /\
  (forall k i, (k < length ps)%nat -> marginal ps y k i = 0) /\
  exists c, In c (cells ps) /\ y c <> 0.

Definition gradient (ps : marginals) (x y : tensor) : R :=
  sum (cells ps) (fun c => y c * slope (x c)).

(** Of y and -y, one does not point uphill. *)
Lemma downhill_dependence ps x :
  ~ independent_rows ps x -> exists y, dependence ps x y /\ gradient ps x y <= 0.
Proof.
  intros Hrows. assert (exists y, dependence ps x y) as [y Hy].
  { apply NNPP. contradict Hrows. intros y Hsupport Hnull c Hc.
    apply NNPP. contradict Hrows. exists y. repeat split; eauto. }
  destruct (Rle_dec (gradient ps x y) 0) as [|Huphill]; [eauto|].
  destruct Hy as (Hsupport & Hnull & c & Hc & Hyc). exists (move y (-2) y). repeat split.
  - intros d Hd Hx. unfold move. rewrite Hsupport by assumption. lra.
  - intros k i Hk. rewrite marginal_move, Hnull by assumption. lra.
  - exists c. unfold move. split; [assumption|lra].
  - enough (gradient ps x (move y (-2) y) = -1 * gradient ps x y) by lra.
    unfold gradient, move. rewrite <- sum_scale. apply sum_ext. intros. lra.
Qed.

Lemma dependence_has_negative ps x y :
  ps <> [] -> dependence ps x y -> exists c, In c (cells ps) /\ y c < 0.
Proof.
  intros Hps (_ & Hnull & c & Hc & Hyc). apply NNPP. intros Hnone.
  assert (Hk : (0 < length ps)%nat) by (destruct ps; simpl; [easy|lia]).
  assert (Hpos : forall d, In d (cells ps) -> 0 <= y d) by (intros; apply Rnot_lt_le; eauto).
  pose proof (term_le_sum _ y c Hpos Hc) as Hle. specialize (Hpos c Hc).
  rewrite <- (sum_by_state ps 0), sum_zero in Hle by auto. lra.
Qed.

(** The ratio test of the simplex method. *)
Lemma first_to_empty (l : list cell) (x y : tensor) :
  (forall c, In c l -> 0 <= x c) -> (exists c, In c l /\ y c < 0) ->
  exists t c, In c l /\ y c < 0 /\ move x t y c = 0 /\
    forall s d, 0 <= s <= t -> In d l -> 0 <= move x s y d.
Proof.
  intros Hx (first & Hfirst). unfold move.
  set (falling := filter (fun c => if Rlt_dec (y c) 0 then true else false) l).
  assert (Hfalling : forall c, In c falling <-> In c l /\ y c < 0).
  { intros c. unfold falling. rewrite filter_In. destruct Rlt_dec; intuition easy. }
  set (time c := x c / - y c).
  assert (Htime : forall c, y c < 0 -> x c + time c * y c = 0) by (intros; unfold time; field; lra).
  assert (In (minimum (map time falling)) (map time falling)) as (c & E & Hc%Hfalling)%in_map_iff.
  { apply minimum_in. intros E%map_eq_nil. apply Hfalling in Hfirst. now rewrite E in Hfirst. }
  exists (time c), c. repeat split; [apply Hc|apply Hc|apply Htime, Hc|]. intros s d Hs Hd.
  destruct (Rlt_dec (y d) 0) as [Hneg|Hrising]; [|specialize (Hx d Hd); clear - Hx Hs Hrising; nra].
  assert (Hle : time c <= time d) by (rewrite E; now apply minimum_le, in_map, Hfalling).
  specialize (Htime d Hneg). clear - Hs Hle Htime Hneg. nra.
Qed.

Lemma entropy_below_tangent ps x y t :
  coupling ps x -> dependence ps x y -> 0 < t ->
  (forall c, In c (cells ps) -> 0 <= move x t y c) ->
  entropy ps (move x t y) < entropy ps x + t * gradient ps x y.
Proof.
  intros [Hx _] (Hsupport & _ & c & Hc & Hyc) Ht Hpos.
  assert (Hcell : forall d, In d (cells ps) -> y d <> 0 ->
    h (move x t y d) < h (x d) + t * (y d * slope (x d))).
  { intros d Hd Hyd. eapply Rlt_le_trans; [apply (h_lt_linear _ (x d)); auto|unfold move; lra].
    - destruct (Hx d Hd); [assumption|]. destruct Hyd. auto.
    - pose proof (Rmult_integral_contrapositive_currified t (y d)). unfold move. lra. }
  unfold entropy, gradient. rewrite <- sum_scale, <- sum_plus. apply sum_lt with c; auto.
  intros d Hd. destruct (Req_dec (y d) 0) as [E|]; [|now apply Rlt_le, Hcell].
  unfold move. rewrite E, Rmult_0_r, Rplus_0_r. lra.
Qed.

(** Off a vertex, the entropy falls along a whole segment, at whose end one more cell is empty. *)
Lemma descent ps x : ps <> [] -> coupling ps x -> ~ independent_rows ps x ->
  exists y t, 0 < t /\ dependence ps x y /\
    (exists c, In c (cells ps) /\ x c <> 0 /\ move x t y c = 0) /\
    forall s, 0 < s <= t -> coupling ps (move x s y) /\ entropy ps (move x s y) < entropy ps x.
Proof.
  intros Hps Hx (y & Hy & Hdownhill)%downhill_dependence.
  destruct (first_to_empty (cells ps) x y) as (t & c & Hc & Hyc & Hempty & Hpos);
    [apply Hx|now apply (dependence_has_negative ps x)|].
  assert (Hxc : 0 < x c).
  { destruct (proj1 Hx c Hc) as [|E]; [assumption|]. rewrite (proj1 Hy c) in Hyc by auto. lra. }
  exists y, t. split; [unfold move in Hempty; nra|]. split; [assumption|].
  split; [exists c; auto with real|]. intros s Hs.
  assert (forall d, In d (cells ps) -> 0 <= move x s y d) by (intros; apply Hpos; [lra|easy]).
  repeat split; [assumption| |].
  - intros k i Hk. rewrite marginal_move, (proj2 Hx), (proj1 (proj2 Hy)) by assumption. lra.
  - eapply Rlt_le_trans; [now apply entropy_below_tangent|nra].
Qed.

Lemma optimal_has_independent_rows ps x : distributions ps -> optimal ps x -> independent_rows ps x.
Proof.
  intros [Hps _] [Hx Hleast]. apply NNPP. intros Hrows.
  destruct (descent ps x Hps Hx Hrows) as (y & t & Ht & _ & _ & Hfalls).
  destruct (Hfalls t) as [Hmoved%Hleast Hlt]; lra.
Qed.

(** * The optimum is attained *)

Lemma vertex_is_alone_on_support ps x y :
  coupling ps x -> independent_rows ps x -> coupling ps y ->
  (forall c, In c (cells ps) -> x c = 0 -> y c = 0) -> forall c, In c (cells ps) -> y c = x c.
Proof.
  intros [_ Hx] Hrows [_ Hy] Hsupport c Hc.
  enough (move y (-1) x c = 0) by (unfold move in *; lra). apply Hrows; [| |assumption].
  - intros d Hd E. unfold move. rewrite E, Hsupport by assumption. lra.
  - intros k i Hk. rewrite marginal_move, Hx, Hy by assumption. lra.
Qed.

Section Attained.
  Variable ps : marginals.
  Hypothesis Hps : distributions ps.

  Let within (allowed : list cell) (x : tensor) : Prop :=
    forall c, In c (cells ps) -> x c <> 0 -> In c allowed.
  Let without := remove (list_eq_dec Nat.eq_dec).

  (** One coupling is at least as good as every coupling in the class P. *)
  Let matched (P : tensor -> Prop) : Prop :=
    exists x, coupling ps x /\ forall y, coupling ps y -> P y -> entropy ps x <= entropy ps y.

  Lemma union_is_matched {A} (l : list A) (P : A -> tensor -> Prop) :
    (forall a, In a l -> matched (P a)) -> matched (fun y => exists a, In a l /\ P a y).
  Proof.
    induction l as [|a l IH]; intros Hl.
    - destruct (coupling_exists ps Hps) as [x Hx]. exists x. split; [assumption|].
      intros y _ (a & [] & _).
    - destruct (Hl a (in_eq _ _)) as (x & Hx & Hhead).
      destruct IH as (z & Hz & Htail); [auto with datatypes|].
      destruct (Rle_lt_dec (entropy ps x) (entropy ps z)); [exists x|exists z];
        (split; [assumption|]); intros y Hy (b & [<-|Hb] & HP); eauto using Rle_trans, Rlt_le.
  Qed.

  Lemma within_without allowed x c : within allowed x -> x c = 0 -> within (without c allowed) x.
  Proof. intros Hx Hc d Hd Hxd. apply in_in_remove; [congruence|auto]. Qed.

  (** Either a vertex fills the allowed cells, and is the only coupling there, or every coupling
      there can do without one of them. *)
  Lemma within_is_matched allowed : matched (within allowed).
  Proof.
    induction allowed as [allowed IH] using (induction_ltof1 _ (@length cell)).
    destruct (classic (exists x, coupling ps x /\ independent_rows ps x /\
      forall c, In c allowed -> x c <> 0)) as [(x & Hx & Hrows & Hfull)|Hnone].
    - exists x. split; [assumption|]. intros y Hy Hwithin. right. apply sum_ext. intros c Hc.
      rewrite (vertex_is_alone_on_support ps x y); auto.
      intros d Hd E. apply NNPP. intros Hyd. apply (Hfull d); auto.
    - destruct (union_is_matched allowed (fun c => within (without c allowed))) as (x & Hx & Hbest).
      { intros c Hc. now apply IH, remove_length_lt. }
      exists x. split; [assumption|]. intros y Hy Hwithin.
      destruct (classic (independent_rows ps y)) as [Hrows|Hrows].
      + apply Hbest; [assumption|]. apply NNPP. contradict Hnone.
        exists y. do 2 (split; [assumption|]). intros c Hc E. eauto using within_without.
      + destruct (descent ps y (proj1 Hps) Hy Hrows)
          as (z & t & Ht & [Hsupport _] & (c & Hc & Hyc & Hempty) & Hfalls).
        destruct (Hfalls t) as [Hmoved Hlt]; [lra|].
        enough (entropy ps x <= entropy ps (move y t z)) by lra.
        apply Hbest; [assumption|]. exists c. split; [auto|]. apply within_without; [|assumption].
        intros d Hd Hne. apply Hwithin; [assumption|]. contradict Hne.
        unfold move. rewrite Hne, Hsupport by assumption. lra.
  Qed.

  Theorem optimum_is_attained : exists x, optimal ps x /\ entropy ps x = OPT ps.
  Proof.
    destruct (within_is_matched (cells ps)) as (x & Hx & Hbest).
    assert (Hleast : forall y, coupling ps y -> entropy ps x <= entropy ps y).
    { intros y Hy. apply Hbest; [assumption|]. now intros c. }
    exists x. split; [now split|]. apply Rle_antisym; [now apply le_OPT|now apply OPT_le_entropy].
  Qed.
End Attained.
