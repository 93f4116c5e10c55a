"""Linear combinations of quantities, read from text. The text is parsed and never evaluated."""

import re
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from verification.comparisons import write_combination
from verification.worst.cases import QUANTITIES

from ...algorithms import ALGORITHMS
from ...api.bounding import BOUNDS
from ...core.entropy import Entropy
from ...core.errors import InputError, quote
from ..claims.case import Case

_NAMES = "|".join(sorted({*QUANTITIES, *ALGORITHMS, *BOUNDS}, key=len, reverse=True))
_NUMBER = r"(?:[0-9]{1,15}(?:\.[0-9]{0,15})?|\.[0-9]{1,15})(?:e-?[0-9]{1,2})?(?![0-9.])"
_TERM = re.compile(
    rf"\s*(?P<sign>[+-]?)\s*(?:(?P<factor>{_NUMBER})(?:\s*/\s*(?P<under>{_NUMBER}))?)?"
    rf"(?:\s*(?(factor)\*?)\s*(?P<name>{_NAMES})(?![a-z0-9])(?:\s*/\s*(?P<over>{_NUMBER}))?)?\s*"
)
_COMPARISON = re.compile(r"(<=|>=|[<>=≤≥]=?)")
_CHOICES = f"choose from {', '.join(QUANTITIES)}"


@dataclass(frozen=True)
class Combination:
    weights: dict[str, Fraction]
    constant: Fraction

    @property
    def denominator(self) -> int:
        return lcm(*(weight.denominator for weight in self.weights.values()))

    @property
    def whole_weights(self) -> dict[str, int]:
        return {name: int(weight * self.denominator) for name, weight in self.weights.items()}

    @property
    def largest_weight(self) -> Fraction:
        return max(map(abs, self.weights.values()))

    def at(self, case: Case) -> Entropy:
        """Without the constant."""
        first, *others = (weight * _value(case, name) for name, weight in self.weights.items())
        return sum(others, first)

    def __str__(self) -> str:
        return write_combination(self.weights)


def _value(case: Case, name: str) -> Entropy:
    if name == "optimum":
        return case.optimum
    return case.entropy(name) if name in ALGORITHMS else case.bound(name)


def read_quantity(text: str) -> Combination:
    """A gap by its name, or a combination such as "greedy - meet"."""
    name = _plain(text).removesuffix("-gap")
    if name != _plain(text):
        text = f"optimum - {name}" if name in BOUNDS else f"{name} - optimum"
    quantity = _combined(_plain(text), "0")
    if quantity.constant:
        raise InputError(f"{quote(text)} has a constant term; leave it out")
    return quantity


def read_inequality(text: str) -> Combination:
    """What the inequality says is at most 0."""
    parts = _COMPARISON.split(_plain(text))
    if len(parts) != 3:
        raise InputError(f"{quote(text)} needs exactly one <= or >=")
    left, sign, right = parts
    if sign not in ("<=", "≤", ">=", "≥"):
        raise InputError(f"the sign {quote(sign)} cannot be proved here; use <= or >=")
    return _combined(left, right) if sign in ("<=", "≤") else _combined(right, left)


def is_inequality(text: object) -> bool:
    return isinstance(text, str) and bool(_COMPARISON.search(text))


def _plain(text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"expected text such as 'greedy - optimum', not {quote(text)}")
    spelt = text.lower().strip().replace("_", "-").replace("\N{MINUS SIGN}", "-")
    return re.sub(r"\bopt\b", "optimum", spelt)


def _combined(added: str, subtracted: str) -> Combination:
    totals: dict[str, Fraction] = defaultdict(Fraction)
    for text, sign in ((added, 1), (subtracted, -1)):
        for name, weight in _terms(text):
            totals[name] += sign * weight
    constant = totals.pop("", Fraction(0))
    weights = {name: weight for name, weight in totals.items() if weight}
    if not weights:
        raise InputError(f"no quantity is left to bound; {_CHOICES}")
    for name in weights:
        if name not in QUANTITIES:
            raise InputError(f"the method cannot handle the quantity {quote(name)}; {_CHOICES}")
    if weights.get("optimum", 0) > 0:
        raise InputError(
            f"the method cannot bound 'optimum' from above, as {write_combination(weights)} needs; "
            "an algorithm in its place gives an upper bound"
        )
    return Combination(weights, constant)


def _terms(text: str) -> list[tuple[str, Fraction]]:
    """Each name with its weight. A constant has the name ""."""
    terms: list[tuple[str, Fraction]] = []
    at = 0
    while at < len(text) or not terms:
        term = _TERM.match(text, at)
        if not term or not (term["factor"] or term["name"]) or (terms and not term["sign"]):
            rest = quote(text[at:].strip())
            raise InputError(f"cannot read {rest} as a sum of numbers and quantities; {_CHOICES}")
        divisor = Fraction(term["under"] or 1) * Fraction(term["over"] or 1)
        if not divisor:
            raise InputError(f"{quote(term[0].strip())} divides by zero")
        weight = Fraction(term["factor"] or 1) / divisor
        terms.append((term["name"] or "", -weight if term["sign"] == "-" else weight))
        at = term.end()
    return terms
