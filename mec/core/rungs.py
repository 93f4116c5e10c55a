"""The ladder of evidence. Every statement stands on one rung, and says which in these words."""

from typing import Final, Literal

Rung = Literal["holds", "by the solver alone", "replayed", "proved in Coq"]

HOLDS: Final = "holds"
SOLVER_ALONE: Final = "by the solver alone"
REPLAYED: Final = "replayed"
IN_COQ: Final = "proved in Coq"


def proved_rung(is_replayed: bool) -> Rung:
    return REPLAYED if is_replayed else SOLVER_ALONE
