"""The ladder of evidence. Every statement stands on one rung, and says which in these words."""

from typing import Final, Literal, get_args

Rung = Literal["holds", "by the solver alone", "replayed", "proved in Coq"]
Grounds = dict[str, Rung]
"""Each statement that a result rests on, in words, with its own rung."""

HOLDS: Final = "holds"
SOLVER_ALONE: Final = "by the solver alone"
REPLAYED: Final = "replayed"
IN_COQ: Final = "proved in Coq"


def weakest(*rungs: Rung) -> Rung:
    return min(rungs, key=get_args(Rung).index)
