"""Choose fills that use up all items and bins, by diving on a linear program in floats.

The program only guides the choice. What is left is counted in whole numbers.
"""

from collections import Counter
from collections.abc import Generator
from typing import Any

import highspy
import numpy as np

from ..core.deadlines import seconds_left

_PROGRAMS_A_BIN, _DIVES = 4, 40
_SECONDS_A_PROGRAM = 2


def cover(
    items: Counter[int], bins: Counter[int], fills: list[tuple[int, ...]]
) -> Generator[None, None, list[tuple[int, ...]] | None]:
    """Search depth first, and start again with other costs when a dive has gone astray."""
    rows = {key: row for row, key in enumerate([*items, *(-room for room in bins)])}
    uses = [Counter(rows[key] for key in (*fill, -sum(fill))) for fill in fills]
    columns = np.repeat(np.arange(len(fills)), list(map(len, uses)))
    entries = np.array([entry for use in uses for entry in use.items()])
    starts = np.searchsorted(columns, np.arange(len(fills)))
    wanted = np.array([*items.values(), *bins.values()])
    random = np.random.default_rng(0)
    for _ in range(_DIVES):
        costs = random.random(len(fills))
        program = _program(costs, starts, entries, wanted)
        stack: list[tuple[Any, list[int], list[int]]] = [(wanted, [], [])]
        for _ in range(_PROGRAMS_A_BIN * bins.total()):
            if not stack:
                return None
            left, chosen, barred = stack.pop()
            if not left.any():
                return [fills[column] for column in chosen]
            most = np.minimum.reduceat(left[entries[:, 0]] // entries[:, 1], starts)
            most[barred] = 0
            shares = _solve(program, left, most)
            yield None
            if shares is not None:
                best = int(np.where(most > 0, shares, -1).argmax())
                after = left.copy()
                after[list(uses[best])] -= list(uses[best].values())
                stack += [(left, chosen, [*barred, best]), (after, [*chosen, best], barred)]
    return None


def _program(costs: Any, starts: Any, entries: Any, wanted: Any) -> Any:
    program: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    program.setOptionValue("output_flag", False)
    program.setOptionValue("presolve", "off")
    program.addRows(len(wanted), wanted, wanted, 0, [], [], [])
    zeros = np.zeros(len(costs))
    program.addCols(len(costs), costs, zeros, zeros, len(entries), starts, *entries.T.copy())
    return program


def _solve(program: Any, left: Any, most: Any) -> Any:
    """How often each fill is used, in fractions. None if there is no way."""
    program.changeColsBounds(len(most), np.arange(len(most)), np.zeros(len(most)), most)
    for row, count in enumerate(left.tolist()):
        program.changeRowBounds(row, count, count)
    # HiGHS counts the time of all its runs together.
    seconds = program.getRunTime() + min(_SECONDS_A_PROGRAM, seconds_left())
    program.setOptionValue("time_limit", seconds)
    program.run()
    is_solved = program.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(program.getSolution().col_value) if is_solved else None
