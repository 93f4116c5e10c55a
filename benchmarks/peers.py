"""Other tools, timed on the same instances. Each returns its answer and its seconds."""

import json
import shlex
import subprocess
import time
from collections.abc import Sequence
from importlib.util import find_spec
from itertools import product

import numpy as np

Rows = Sequence[Sequence[float]]


def installed(package: str) -> bool:
    return find_spec(package) is not None


def probabilities(rows: Rows) -> list[list[float]]:
    return [(np.array(row) / np.sum(row)).tolist() for row in rows]


def external(command: str, rows: Rows, patience: float = 150) -> tuple[float, float]:
    """The command reads a JSON list of marginals, and prints an entropy and the seconds it took."""
    marginals = json.dumps(probabilities(rows))
    try:
        printed = subprocess.check_output(
            shlex.split(command), input=marginals, text=True, timeout=patience
        )
    except subprocess.TimeoutExpired:
        return float("nan"), float("inf")
    entropy, seconds = map(float, printed.split())
    return entropy, seconds


def cdd_vertices(rows: Rows) -> tuple[int, float]:
    import cdd

    cells = list(product(*(range(len(row)) for row in rows)))
    equations = [
        [mass, *(-int(cell[k] == i) for cell in cells)]
        for k, row in enumerate(probabilities(rows))
        for i, mass in enumerate(row)
    ]
    signs = np.eye(len(cells) + 1)[1:].tolist()
    start = time.perf_counter()
    matrix = cdd.matrix_from_array(equations + signs, range(len(equations)), cdd.RepType.INEQUALITY)
    count = len(cdd.copy_generators(cdd.polyhedron_from_matrix(matrix)).array)
    return count, time.perf_counter() - start


def dit_minimum(rows: Rows) -> tuple[float, float]:
    import dit
    from dit.algorithms.distribution_optimizers import MinEntOptimizer

    independent = dit.Distribution.from_ndarray(np.outer(*probabilities(rows)))
    start = time.perf_counter()
    optimizer = MinEntOptimizer(independent, [[0], [1]])
    optimizer.optimize()
    return float(dit.shannon.entropy(optimizer.construct_dist())), time.perf_counter() - start


def scip_bracket(rows: Rows, time_limit: float) -> tuple[float, float, float]:
    """SCIP's spatial branch and bound, at its defaults. The answer is two ends, in bits."""
    from pyscipopt import Model, log, quicksum

    marginals = probabilities(rows)
    start = time.perf_counter()
    model = Model()
    model.hideOutput()
    model.setParam("limits/time", time_limit)
    masses = {
        cell: model.addVar(ub=min(row[i] for row, i in zip(marginals, cell, strict=True)))
        for cell in product(*(range(len(row)) for row in rows))
    }
    for k, row in enumerate(marginals):
        for i, mass in enumerate(row):
            model.addCons(quicksum(x for cell, x in masses.items() if cell[k] == i) == mass)
    terms = [model.addVar(obj=1 / np.log(2)) for _ in masses]
    for term, x in zip(terms, masses.values(), strict=True):
        # Without the shift SCIP is slower, or crashes at a mass of 0.
        model.addCons(term >= -x * log(x + 1e-9))
    model.optimize()
    return model.getDualbound(), model.getPrimalbound(), time.perf_counter() - start
