"""Step 3, for marginals of which some may be runs."""

from collections import Counter
from collections.abc import Hashable
from decimal import Context
from fractions import Fraction
from typing import Any

from ..core.errors import InputError, quote
from ..core.marginals import Marginals
from ..core.runs import Counts, RunMarginals, Runs, float_error, largest_first, whole_counts
from .grids.objects import is_collection


def is_runs(marginal: Any) -> bool:
    """A state that is labelled "runs" has one number, be it in a list."""
    listed = marginal.get("runs") if isinstance(marginal, dict) else None
    if isinstance(listed, list | tuple) and len(listed) == 1:
        return is_collection(listed[0])
    return is_collection(listed) or isinstance(marginal, Runs)


def read_runs(given: Any, name: Hashable, normalize: bool) -> tuple[Counts, Fraction]:
    """Whole weights, and how far a state moves when floats are divided by their sum."""
    try:
        if not isinstance(given, Runs) and len(given) > 1:
            raise InputError('"runs" must be its only key')
        runs = given if isinstance(given, Runs) else Runs(given["runs"])
    except InputError as error:
        raise InputError(f"marginal {quote(name)}: {error}") from None
    counts = whole_counts(runs)
    largest = next(iter(runs))
    total = sum(weight * count for weight, count in counts.items()) * largest / max(counts)
    if all(mass.denominator == 1 for mass in runs):
        return counts, Fraction(0)
    for meant in (1, 100):
        if abs(total - meant) <= meant * Fraction(4 * float_error(runs)):
            return counts, abs(largest / total - largest / meant)
    if normalize:
        return counts, Fraction(0)
    shown = Context(prec=20).divide(*total.as_integer_ratio())
    raise InputError(
        f"marginal {quote(name)} sums to {shown:g}, not 1; "
        "pass normalize=True (--normalize) to divide by the sum"
    )


def in_runs(marginals: Marginals) -> RunMarginals:
    if isinstance(marginals, RunMarginals):
        return marginals
    rows = [largest_first(Counter(row)) for row in marginals.weights]
    return RunMarginals(rows, marginals.names, None, marginals.repair, marginals.notes)
