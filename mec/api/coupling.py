"""`couple` and `certify`."""

from math import inf
from typing import Any

from ..algorithms.on_runs import ON_RUNS
from ..algorithms.own import Function
from ..core.orders import read_order
from ..core.runs import RunMarginals, expanded
from ..quantities.registry import Algorithm, as_algorithm
from ..reading.joints import as_joint
from ..reading.marginals import as_instance
from .certificates import without_collection
from .result import Result, certified
from .run_results import shown_as
from .run_solving import couple_runs


def couple(
    marginals: Any,
    method: str | Function | Algorithm = "greedy",
    *,
    normalize: bool = False,
    order: Any = 1,
) -> Result:
    """Couple the marginals with "greedy" (Algorithm 1), "two-phase" (Algorithm 2), "cgv" or "li".

    The method may be your function. It gets each marginal as a list of Fractions, largest first,
    and returns {cell: mass} or a dense table. Its cells are mapped back to the order given.

    Each marginal holds counts, probabilities or percentages. `normalize` allows any other sum.
    If any is `Runs`, so is the result, which may stop at a limit and not be `finished`.
    `order` is that of the result's entropy and bound, after Rényi: 0, a positive rational, or inf.
    Raises `InputError`. The algorithms are those of arXiv 1701.08254, 1901.07530 and 2006.07955.

    >>> couple([[0.5, 0.5], ["1/3", "2/3"]]).coupling
    Coupling({(0, 1): 1/2, (1, 0): 1/3, (1, 1): 1/6})
    """
    algorithm = as_algorithm(method)
    order = read_order(order)
    with without_collection():
        given = as_instance(marginals, normalize)
        if isinstance(given, RunMarginals) and algorithm.name in ON_RUNS:
            return couple_runs(given, algorithm.name, order, inf)
        instance = expanded(given)
        result = certified(instance, algorithm.run(instance), algorithm.name, order=order)
        return shown_as(given, result)


def certify(joint: Any, *, normalize: bool = False) -> Result:
    """Decide whether anyone's coupling is quasi-independent, and whether it is a local minimum.

    It may be an array, nested lists, a DataFrame or {cell: mass}. Raises `InputError`.

    >>> kkt = certify([[0.25, 0.25], [0.25, 0.25]]).kkt
    >>> kkt, kkt.better.entropy
    (KKT(quasi_independent=True, local_minimum=False), Entropy(1.000000000 bits))
    """
    with without_collection():
        coupling, marginals, _ = as_joint(joint, normalize)
        return certified(marginals, coupling, "given")
