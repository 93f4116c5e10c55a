(** Masses as the certificates have them: whole numbers over a common total. *)

From Coq Require Import List Reals.

Definition over (total : Z) (ws : list Z) : list R := map (fun w => (IZR w / IZR total)%R) ws.
