"""The four bounds that have a closed form."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise, zip_longest

from ..core.entropy import Entropy
from ..core.marginals import Marginals, Weights
from ..core.orders import SHANNON, Order, entropy_at, entropy_by_size
from ..core.runs import Counts, RunMarginals, rows_of

Rows = Sequence[Sequence[int] | Counts]


def max_marginal(marginals: Marginals, order: Order = SHANNON) -> Entropy:
    return max(entropy_at(order, row, marginals.total) for row in rows_of(marginals))


def meet_pieces(weights: Weights) -> list[int]:
    """The greatest distribution that every marginal majorizes (Cicalese, Gargano, Vaccaro)."""
    prefixes = (accumulate(sorted(row, reverse=True), initial=0) for row in weights)
    least = map(min, zip_longest(*prefixes, fillvalue=sum(weights[0])))
    return [after - before for before, after in pairwise(least)]


def meet_runs(rows: Sequence[Counts], total: int) -> Counts:
    """Along a run, a partial sum is a line in the number of states. It is concave, and so the
    least of its lines. The meet's partial sum is therefore the least of all the lines."""
    lines = [(0, total)]
    for row in rows:
        states = held = 0
        for weight, count in row.items():
            lines.append((weight, held - weight * states))
            states, held = states + count, held + weight * count
    least: list[tuple[int, int, int]] = []  # From how many states on, the slope, and the height.
    for slope, height in sorted(dict(sorted(lines, reverse=True)).items(), reverse=True):
        start = 0
        while least and (start := _overtakes(slope, height, *least[-1][1:])) <= least[-1][0]:
            least.pop()
        least.append((start if least else 0, slope, height))
    pieces: Counter[int] = Counter()
    for (start, slope, height), (end, next_slope, next_height) in pairwise(least):
        pieces[slope] += end - start - 1
        pieces[next_height + next_slope * end - height - slope * (end - 1)] += 1
    return +pieces


def _overtakes(slope: int, height: int, steeper: int, its_height: int) -> int:
    """The first whole number at which the line is at most the steeper one."""
    return -((its_height - height) // (steeper - slope))


def meet(marginals: Marginals, order: Order = SHANNON) -> Entropy:
    if isinstance(marginals, RunMarginals):
        return entropy_at(order, meet_runs(marginals.counts, marginals.total), marginals.total)
    return entropy_at(order, meet_pieces(marginals.weights), marginals.total)


def profile_steps(weights: Rows) -> list[tuple[int, int]]:
    """The lowest height when each marginal's states lie as squares along a line, small to large.

    Returns (height, right end) for each step, from (0, 0).
    """
    corners: list[tuple[int, int]] = []
    for row in weights:
        rising = sorted(row)
        widths = [weight * row[weight] for weight in rising] if isinstance(row, dict) else rising
        corners += zip(rising, accumulate(widths), strict=True)
    corners.sort()
    reach = 0
    ends = {0: 0}
    for height, end in corners:
        if end > reach:
            ends[height] = reach = end
    return list(ends.items())


def profile(marginals: Marginals, order: Order = SHANNON) -> Entropy:
    """The integral of -log of the profile (Compton et al. 2023)."""
    steps = pairwise(profile_steps(rows_of(marginals)))
    widths = {height: end - start for (_, start), (height, end) in steps}
    return entropy_by_size(order, widths, marginals.total)


def major_profile_pieces(weights: Rows, cap: int) -> dict[int, int]:
    """Fit the largest squares under the profile from the right, none above the cap.

    Returns how many there are of each size.
    """
    steps = profile_steps(weights)
    height, left = steps.pop()
    pieces: dict[int, int] = {}
    for lower, start in reversed(steps):
        if cap > lower and left - start > lower:
            size = min(height, cap)
            count, rest = divmod(left - start, size)
            if count:
                pieces[size] = count
            if rest > lower:
                pieces[rest], rest = 1, 0
            left = start + rest
        height = lower
    return pieces


def major_profile(marginals: Marginals, order: Order = SHANNON) -> Entropy:
    return entropy_at(
        order, major_profile_pieces(rows_of(marginals), marginals.total), marginals.total
    )
