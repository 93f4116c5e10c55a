"""Print many copies of a record, in runs: python scripts/copied_record.py GAP SCOPE STEPS

Each copy has its own states, except that some marginals merge one state of all copies into a giant.
That frees an instance from the cost of its largest cells. Hill climbing then tunes the atoms.
"""

import json
import sys
from random import Random

from mec.algorithms.on_runs import place
from mec.core.coupling import pieces
from mec.core.kernels import h
from mec.core.packings import Packing
from mec.core.runs import RunMarginals
from mec.hunt import records

COPIES, TOTAL = 2**20, 10**6


def case_of(cells: list[tuple[int, ...]], masses: list[int], giants: list[int]) -> dict:
    marginals = []
    for states, giant in zip(zip(*cells, strict=True), giants, strict=True):
        groups = []
        for state in sorted(set(states)):
            times, count = (COPIES, 1) if state == giant else (1, COPIES)
            groups.append([[[at, times] for at, s in enumerate(states) if s == state], count])
        marginals.append(groups)
    return {"atoms": [[mass, COPIES] for mass in masses], "marginals": marginals}


def gap_of(algorithm: str, case: dict) -> float:
    packing = Packing(case["atoms"], case["marginals"])
    marginals = RunMarginals(packing.rows)
    output = place(marginals, algorithm, is_limited=False).masses

    def bits(runs: dict[int, int]) -> float:
        total = sum(mass * count for mass, count in runs.items())
        return sum(count * h(mass / total) for mass, count in runs.items())

    return bits(output) - bits(packing.masses)


def climb(algorithm: str, cells: list[tuple[int, ...]], masses: list[int], steps: int) -> dict:
    dice = Random(0)
    giants = [-1] * len(cells[0])
    best = gap_of(algorithm, case_of(cells, masses, giants))
    for step in range(steps):
        trial = list(cells), list(masses), list(giants)
        at, k = dice.randrange(len(cells)), dice.randrange(len(giants))
        move = dice.random()
        if move < (1 if step < 20 * len(giants) else 0.05):
            trial[2][k] = dice.choice([-1, 0, 0, cells[at][k]])
        elif move < 0.3:
            state = dice.choice([dice.choice(cells)[k], 1 + max(cell[k] for cell in cells)])
            trial[0][at] = (*cells[at][:k], state, *cells[at][k + 1 :])
        else:
            spread = 10 ** dice.uniform(-3, -0.5)
            trial[1][at] = max(1, round(masses[at] * 2 ** dice.gauss(0, spread)))
        if (gap := gap_of(algorithm, case_of(*trial))) > best + 1e-12:
            best, (cells, masses, giants) = gap, trial
    print(f"{best:.6f} bits", file=sys.stderr)
    return case_of(cells, masses, giants)


if __name__ == "__main__":
    _, quantity, scope, steps = sys.argv
    (record,) = (r for r in records() if (r.quantity, r.scope) == (quantity, scope))
    cells, weights = map(list, zip(*pieces(record.witness), strict=True))
    masses = [max(1, weight * TOTAL // sum(weights)) for weight in weights]
    print(json.dumps(climb(quantity.removesuffix("-gap"), cells, masses, int(steps))))
