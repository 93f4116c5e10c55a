"""The profile of sorted marginals, and the squares that fit under it, as linear forms."""

from itertools import accumulate

from ..algorithms import AtLeast, Rows, least
from ..forms import Form, minus, plus


def profile(marginals: Rows, at_least: AtLeast) -> list[tuple[Form, Form]]:
    """The width and the height of each step. No step is wider than it is high."""
    unused = [list(row) for row in marginals]
    reach = zero = minus(unused[0][0], unused[0][0])
    ends = [zero] * len(unused)
    steps = []
    while all(unused):  # A marginal's last state reaches 1, and no other can go further.
        smallest = [row[-1] for row in unused]
        k = smallest.index(least(smallest, at_least))
        height = unused[k].pop()
        ends[k] = plus(ends[k], height)
        if not at_least(reach, ends[k]):
            steps.append((minus(ends[k], reach), height))
            reach = ends[k]
    return steps


def major_profile(marginals: Rows, at_least: AtLeast) -> list[Form]:
    """The largest square that fits, again and again. Each passes the end of some state."""
    prefixes = [list(accumulate(row, plus)) for row in marginals]
    one = prefixes[0][-1]
    taken = zero = minus(one, one)

    def room(row: list[Form], ends: list[Form]) -> Form:
        """The rest of the state that has been reached, or the next state if that is more."""
        at = next(at for at, end in enumerate(ends) if at_least(end, taken))
        rest, following = minus(ends[at], taken), [*row, zero][at + 1]
        return rest if at_least(rest, following) else following

    squares = []
    while not at_least(taken, one):
        squares.append(least(list(map(room, marginals, prefixes)), at_least))
        taken = plus(taken, squares[-1])
    return squares
