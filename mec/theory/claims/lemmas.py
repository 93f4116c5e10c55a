"""Exact tests of the paper's lemmas and of its special family."""

from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from ...algorithms.paper import greedy
from ...core.coupling import Coupling
from ...core.entropy import Entropy
from ...core.errors import InputError
from ...core.marginals import Marginals, positive_states
from .case import Case
from .instances import Source
from .models import grid_steps, least_noise_entropy

_CONVEX_TOLERANCE = 1e-3


def product_coupling(marginals: Marginals) -> Coupling:
    cells = product(*positive_states(marginals))
    weights = (
        (c, prod(row[i] for row, i in zip(marginals.weights, c, strict=True))) for c in cells
    )
    return Coupling.of(weights, marginals.total ** len(marginals))


def models_are_couplings(case: Case) -> bool:
    """Lemma 1, with the marginals as conditionals, against every model on a grid."""
    least = least_noise_entropy(case.marginals)
    steps = grid_steps(case.marginals)
    is_on_grid = all((steps * mass).denominator == 1 for mass in case.optimal.coupling.values())
    return least == case.optimum if is_on_grid else least >= case.optimum


def stationary_points_have_u(case: Case) -> bool:
    """Lemma 2. The KKT conditions are tested without u: no cycle of the support has a slope."""
    for result in (case.result(), case._certified("product", product_coupling(case.marginals))):
        x = result.coupling
        cycles, count = _incidence(x).transpose().nullspace()
        logs = [Entropy.log2(mass) for mass in x.values()]
        slopes = (
            Entropy.combine((int(cycles[s, j]), log) for s, log in enumerate(logs) if cycles[s, j])
            for j in range(count)
        )
        if not any(slopes) and not result.kkt.quasi_independent:
            return False
    return True


def has_last_ones(case: Case) -> bool:
    cells = list(case.coupling())
    return all(
        any(all(later[k] != i for later in cells[s + 1 :]) for k, i in enumerate(cell))
        for s, cell in enumerate(cells)
    )


def rows_are_independent(case: Case) -> bool:
    """Lemma 3, by FLINT's exact rank."""
    return bool(_incidence(case.coupling()).rank() == len(case.coupling()))


def independence_bound(case: Case) -> Entropy | bool:
    """Lemmas 4 and 5 on the l vectors: equality at the outer product, and cvxpy's maximum."""
    T, rests = case.terms.T, case.terms.l
    bound = sum(map(_h, rests), (1 - case.m) * _h([T]))
    outer = (prod(masses) / T ** (case.m - 1) for masses in product(*rests))
    scaled = Marginals.of([int(mass * case.marginals.total) for mass in rest] for rest in rests)
    if _h(outer) != bound:
        return False
    slack = bound - _h(T * mass for mass in most_entropic(scaled).values())
    if slack >= _CONVEX_TOLERANCE:  # That is the solver's failure, and no counterexample.
        raise InputError(f"cvxpy stopped {slack:.6f} bit short of the maximum on {case.marginals}")
    return slack


def most_entropic(marginals: Marginals) -> Coupling:
    """cvxpy's coupling of greatest entropy, rounded down and completed to an exact one."""
    import cvxpy
    import numpy as np

    cells = list(product(*positive_states(marginals)))
    total = marginals.total * 10**9
    states = [(k, i) for k, support in enumerate(positive_states(marginals)) for i in support]
    matrix = np.array([[cell[k] == i for cell in cells] for k, i in states], float)
    sides = np.array([marginals.weights[k][i] / marginals.total for k, i in states])
    x = cvxpy.Variable(len(cells))
    cvxpy.Problem(cvxpy.Maximize(cvxpy.sum(cvxpy.entr(x))), [matrix @ x == sides]).solve(
        cvxpy.CLARABEL
    )
    left = [[weight * 10**9 for weight in row] for row in marginals.weights]
    placed = []
    for cell, mass in zip(cells, x.value, strict=True):
        weight = min(int(Fraction(max(mass, 0)) * total), *(left[k][i] for k, i in enumerate(cell)))
        placed.append((cell, weight))
        for k, i in enumerate(cell):
            left[k][i] -= weight
    if rest := sum(left[0]):
        placed += ((cell, int(mass * rest)) for cell, mass in greedy(Marginals.of(left)).items())
    return Coupling.of(placed, total)


def special_instances(effort: int) -> Source:
    alphas = sorted({Fraction(a, b) for b in range(2, 13) for a in range(b + 1, 2 * b)})

    def instance(number: int) -> Marginals:
        half = number // len(alphas) + 1
        alpha = alphas[number % len(alphas)]
        above, below = alpha.as_integer_ratio()
        return Marginals.of([[1] * 2 * half, [above] * half + [2 * below - above] * half])

    description = f"the family for even n up to {12 * effort} and {len(alphas)} values of alpha"
    return Source(description, 6 * effort * len(alphas), instance)


def special_alpha(case: Case) -> Fraction | None:
    """The parameter, if the instance is in the special family."""
    n = case.marginals.shape[0]
    if case.marginals.shape != (n, n) or n % 2:
        return None
    flat, steps = sorted(sorted(marginal)[::-1] for marginal in case.marginals)
    alpha = steps[0] * n
    member = steps == [alpha / n] * (n // 2) + [(2 - alpha) / n] * (n // 2) and len(set(flat)) == 1
    return alpha if member and 1 < alpha < 2 else None


def special_formulas(case: Case) -> Entropy | bool:
    n = case.marginals.shape[0]
    alpha = special_alpha(case) or Fraction(1)
    log = Entropy.log2
    epsilon = alpha - 1
    second = min(map(_h, case.marginals))
    identities = (
        second == log(n) - log(alpha) * alpha / 2 - log(2 - alpha) * (2 - alpha) / 2,
        case.entropy() == log(n) - log(epsilon) * epsilon / 2 - log(2 - alpha) * (2 - alpha) / 2,
        case.entropy() == second + log(alpha) / 2 + log(1 + 1 / epsilon) * epsilon / 2,
        all(_h(rest) == log(n / epsilon) * epsilon / 2 for rest in case.terms.l),
    )
    return second + 1 - case.entropy() if all(identities) else False


def _h(masses: Any) -> Entropy:
    return Coupling.of_masses({(s,): mass for s, mass in enumerate(masses)}).entropy


def _incidence(x: Coupling) -> Any:
    from flint import fmpz_mat

    states = sorted({state for cell in x for state in enumerate(cell)})
    return fmpz_mat([[int(cell[k] == i) for k, i in states] for cell in x])
