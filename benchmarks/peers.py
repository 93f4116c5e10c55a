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
