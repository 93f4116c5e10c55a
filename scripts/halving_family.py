"""Print a coupling on which Algorithm 2's gap tends to 1 bit: python scripts/halving_family.py K

The hunts' best pairs have this form. K equal atoms are followed by levels of K - 1 atoms, each half
the size of the last. One marginal lists the atoms, and the other merges the first K. That shifts
its ranks by a level, so the first phase cuts every atom in two. With --runs it has more levels,
and is printed as a case in runs.
"""

import json
import sys

LEVELS, LEVELS_IN_RUNS = 10, 30


def as_cells(k: int) -> list[dict]:
    atoms = [2**LEVELS] * k + [2**level for level in reversed(range(LEVELS)) for _ in range(k - 1)]
    return [{"cell": [i, max(0, i - k + 1)], "mass": w} for i, w in enumerate(atoms)]


def as_runs(k: int) -> dict:
    lower = [[2**level, k - 1] for level in reversed(range(LEVELS_IN_RUNS))]
    return {"atoms": [[2**LEVELS_IN_RUNS, k], *lower], "marginals": [[], [[[[0, k]], 1]]]}


if __name__ == "__main__":
    print(json.dumps((as_runs if "--runs" in sys.argv else as_cells)(int(sys.argv[1]))))
