"""Couplings, u vectors and entropies in closed form, for marginals with parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType
from typing import Any

from ...algorithms.own import Function
from ...core.coupling import Cell
from ...core.errors import InputError, quote, require_whole
from ...core.limits import MAX_SYMBOLIC_CASES
from ...core.numbers import read_fraction
from ...core.text import as_text
from ...kkt.system import System
from ...reading.grids.objects import labelled, labelled_vector
from .branching import Leaf, explore
from .inequalities import Form, Inequality, solve, subtract


@dataclass(frozen=True, eq=False, repr=False)
class SymbolicCase:
    """A region of the parameters, on all of which the algorithm makes the same choices."""

    _leaf: Leaf
    _symbols: tuple[Any, ...]
    _shape: tuple[int, ...]

    @cached_property
    def conditions(self) -> tuple[Any, ...]:
        """The inequalities that define the region, without those that the others imply."""
        kept = list(self._leaf.system)
        for at in reversed(range(len(kept))):
            others = kept[:at] + kept[at + 1 :]
            if _implies(others, kept[at]):
                kept = others
        return tuple(self._sympy(f) > 0 if strict else self._sympy(f) >= 0 for f, strict in kept)

    @cached_property
    def coupling(self) -> MappingProxyType[Cell, Any]:
        """Each mass is positive throughout the region."""
        return MappingProxyType({cell: self._sympy(f) for cell, f in self._leaf.masses.items()})

    @cached_property
    def entropy(self) -> Any:
        """In bits, as a sympy expression."""
        import sympy

        nats = sympy.Add(*(-mass * sympy.log(mass) for mass in self.coupling.values()))
        return nats / sympy.log(2)

    @cached_property
    def u(self) -> tuple[tuple[Any, ...], ...]:
        """For each marginal and state: log2 of a mass, plus 1, is the sum over its states."""
        import sympy

        system = System(list(self.coupling))
        if next(system.cycles(), None):
            raise InputError("u has a closed form only for a vertex, and this coupling is none")
        inverse = system.inverse
        a = [sympy.log(mass, 2) + 1 for mass in self.coupling.values()]

        def entry(k: int, i: int) -> Any:
            return sympy.Add(
                *(sympy.Rational(w) * a[s] for s, w in inverse.get((k, i), {}).items())
            )

        return tuple(tuple(entry(k, i) for i in range(n)) for k, n in enumerate(self._shape))

    def __repr__(self) -> str:
        return f"<SymbolicCase: {len(self.coupling)} cells where {as_text(list(self.conditions))}>"

    def _sympy(self, form: Form) -> Any:
        import sympy

        return sympy.Add(
            *(sympy.Rational(c) * x for c, x in zip(form, (1, *self._symbols), strict=True))
        )


def symbolic(
    marginals: Sequence[Sequence[Any]], assumptions: Any = (), method: str | Function = "greedy"
) -> list[SymbolicCase]:
    """Run a method of `couple`, or your own function, on masses that are linear in sympy symbols.

    The assumptions are linear equations and inequalities. It is also assumed that no mass is
    negative. The cases partition the parameters that remain. Raises `InputError`.

    >>> from sympy.abc import p
    >>> (case,) = symbolic([[p, 1 - p], ["1/2", "1/2"]], [p > 0.5, p < 0.75])
    >>> dict(case.coupling)
    {(0, 0): 1/2, (1, 1): 1 - p, (0, 1): p - 1/2}
    """
    import sympy

    rows = [labelled_vector(row, "marginal")[1] for row in labelled(marginals, "the marginals")[1]]
    listed = assumptions if isinstance(assumptions, list | tuple | set) else [assumptions]
    relations = [part for given in listed for part in _relations(given)]
    if not rows or not all(rows):
        raise InputError("there must be a marginal, and each must have a state")
    found = [
        getattr(entry, "free_symbols", ()) for entry in (*relations, *(e for r in rows for e in r))
    ]
    symbols = tuple(sorted(set().union(*found), key=str))
    relations += [sympy.Ge(x, 0, evaluate=False) for x in symbols if x.is_nonnegative]
    relations += [sympy.Gt(x, 0, evaluate=False) for x in symbols if x.is_positive]
    relations += [sympy.Le(x, 0, evaluate=False) for x in symbols if x.is_nonpositive]
    relations += [sympy.Lt(x, 0, evaluate=False) for x in symbols if x.is_negative]
    forms = [[_form(entry, symbols) for entry in row] for row in rows]
    system = [i for relation in relations for i in _inequalities(relation, symbols)]
    system += [Inequality(form, False) for row in forms for form in row]
    if isinstance(start := solve(system, len(symbols) + 1), dict):
        raise InputError("no parameters meet the assumptions and leave every mass at 0 or more")
    for k, row in enumerate(forms):
        excess = tuple(sum(column) - (j == 0) for j, column in enumerate(zip(*row, strict=True)))
        if not all(
            _implies(system, Inequality(tuple(s * c for c in excess), False)) for s in (1, -1)
        ):
            raise InputError(f"marginal {k} does not sum to 1 for all parameters")
    cases = []
    for leaf in explore(forms, method, system, start):
        if leaf.masses:
            cases.append(SymbolicCase(leaf, symbols, tuple(map(len, rows))))
        if len(cases) > MAX_SYMBOLIC_CASES:
            raise InputError(f"the split is past the limit of {MAX_SYMBOLIC_CASES} cases")
    return cases


def special_family(n: int) -> SymbolicCase:
    """Algorithm 2 on the paper's special family, for even n and a symbol alpha between 1 and 2.

    >>> special_family(2).coupling[1, 1]
    1 - alpha/2
    """
    import sympy

    require_whole(n, "n", 2, 200)
    if n % 2:
        raise InputError(f"n must be even, not {n}")
    alpha = sympy.Symbol("alpha")
    marginals = [[Fraction(1, n)] * n, [alpha / n] * (n // 2) + [(2 - alpha) / n] * (n // 2)]
    (case,) = symbolic(marginals, [alpha > 1, alpha < 2], "two-phase")
    return case


def _implies(system: list[Inequality], inequality: Inequality) -> bool:
    return isinstance(solve([*system, inequality.opposite], len(inequality.form)), dict)


def _relations(given: Any) -> list[Any]:
    import sympy

    if given is sympy.true:
        return []
    parts = list(given.args) if isinstance(given, sympy.And) else [given]
    if not all(getattr(part, "rel_op", "!=") != "!=" for part in parts):
        raise InputError(f"the assumption {quote(given)} is not a sympy inequality or Eq")
    return parts


def _inequalities(relation: Any, symbols: tuple[Any, ...]) -> list[Inequality]:
    form = subtract(_form(relation.lhs, symbols), _form(relation.rhs, symbols))
    signs = {">": (1,), "<": (-1,), "=": (1, -1)}[relation.rel_op[0]]
    return [Inequality(tuple(s * c for c in form), "=" not in relation.rel_op) for s in signs]


def _form(entry: Any, symbols: tuple[Any, ...]) -> Form:
    import sympy

    if not isinstance(entry, sympy.Expr):
        return (read_fraction(entry), *[0] * len(symbols))
    decimals = {f: sympy.Rational(read_fraction(float(f))) for f in entry.atoms(sympy.Float)}
    terms = entry.xreplace(decimals).expand().as_coefficients_dict()
    if not terms.keys() <= {1, *symbols} or not all(c.is_Rational for c in terms.values()):
        raise InputError(f"{quote(entry)} is not linear with rational coefficients")
    return tuple(read_fraction(terms.get(x, 0)) for x in (sympy.S.One, *symbols))
