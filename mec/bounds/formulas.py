"""The four bounds that have a closed form."""

from itertools import accumulate, pairwise, zip_longest

from ..core.entropy import Entropy
from ..core.marginals import Marginals, Weights
from ..core.orders import SHANNON, Order, entropy_at, entropy_by_size


def max_marginal(marginals: Marginals, order: Order = SHANNON) -> Entropy:
    return max(entropy_at(order, row, marginals.total) for row in marginals.weights)


def meet_pieces(weights: Weights) -> list[int]:
    """The greatest distribution that every marginal majorizes (Cicalese, Gargano, Vaccaro)."""
    prefixes = (accumulate(sorted(row, reverse=True), initial=0) for row in weights)
    least = map(min, zip_longest(*prefixes, fillvalue=sum(weights[0])))
    return [after - before for before, after in pairwise(least)]


def meet(marginals: Marginals, order: Order = SHANNON) -> Entropy:
    return entropy_at(order, meet_pieces(marginals.weights), marginals.total)


def profile_steps(weights: Weights) -> list[tuple[int, int]]:
    """The lowest height when each marginal's states lie as squares along a line, small to large.

    Returns (height, right end) for each step, from (0, 0).
    """
    corners: list[tuple[int, int]] = []
    for row in weights:
        rising = sorted(row)
        corners += zip(rising, accumulate(rising), strict=True)
    corners.sort()
    reach = 0
    ends = {0: 0}
    for height, end in corners:
        if end > reach:
            ends[height] = reach = end
    return list(ends.items())


def profile(marginals: Marginals, order: Order = SHANNON) -> Entropy:
    """The integral of -log of the profile (Compton et al. 2023)."""
    steps = pairwise(profile_steps(marginals.weights))
    widths = {height: end - start for (_, start), (height, end) in steps}
    return entropy_by_size(order, widths, marginals.total)


def major_profile_pieces(weights: Weights, cap: int) -> dict[int, int]:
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
        order, major_profile_pieces(marginals.weights, marginals.total), marginals.total
    )
