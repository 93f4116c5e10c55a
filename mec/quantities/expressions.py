"""Combinations and inequalities, read from text. The text is parsed and never evaluated."""

import re
from fractions import Fraction

from ..core.errors import InputError, quote
from .combinations import Combination
from .registry import OPTIMUM, QUANTITIES, Known, spelt

_NUMBER = r"(?:[0-9]{1,15}(?:\.[0-9]{0,15})?|\.[0-9]{1,15})(?:e-?[0-9]{1,2})?(?![0-9.])"
_COMPARISON = re.compile(r"(<=|>=|[<>=≤≥]=?)")


def read_quantity(text: str, known: Known = QUANTITIES) -> Combination:
    """A gap by its name, or a combination such as "greedy - meet"."""
    plain = _plain(text)
    name = plain.removesuffix("-gap")
    is_gap = name in known and plain not in known
    quantity = Combination.gap(known[name]) if is_gap else _sum(plain, known)
    if quantity.constant:
        raise InputError(f"{quote(text)} has a constant term; leave it out")
    return _not_constant(quantity, known)


def read_inequality(text: str, known: Known = QUANTITIES) -> Combination:
    """What the inequality says is at most 0."""
    parts = _COMPARISON.split(_plain(text))
    if len(parts) != 3:
        raise InputError(f"{quote(text)} needs exactly one <= or >=")
    left, sign, right = parts
    if sign not in ("<=", "≤", ">=", "≥"):
        raise InputError(f"the sign {quote(sign)} cannot be proved here; use <= or >=")
    lesser, greater = (left, right) if sign in ("<=", "≤") else (right, left)
    return _not_constant(_sum(lesser, known) - _sum(greater, known), known)


def is_inequality(text: object) -> bool:
    return isinstance(text, str) and bool(_COMPARISON.search(text))


def _plain(text: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"expected text such as 'greedy - optimum', not {quote(text)}")
    return spelt(text)


def _not_constant(combination: Combination, known: Known) -> Combination:
    if not combination.weights:
        raise InputError(f"no quantity is left to bound; choose from {', '.join(known)}")
    return combination


def _sum(text: str, known: Known) -> Combination:
    named = {"opt": OPTIMUM, **known}
    names = "|".join(sorted(named, key=len, reverse=True))
    pattern = re.compile(
        rf"\s*(?P<sign>[+-]?)\s*(?:(?P<factor>{_NUMBER})(?:\s*/\s*(?P<under>{_NUMBER}))?)?"
        rf"(?:\s*(?(factor)\*?)\s*(?P<name>{names})(?![a-z0-9])(?:\s*/\s*(?P<over>{_NUMBER}))?)?\s*"
    )
    total = Combination()
    at = 0
    while at < len(text) or not at:
        term = pattern.match(text, at)
        if not term or not (term["factor"] or term["name"]) or (at and not term["sign"]):
            raise InputError(
                f"unknown quantity: cannot read {quote(text[at:].strip())} as a sum of numbers "
                f"and quantities; choose from {', '.join(known)}"
            )
        divisor = Fraction(term["under"] or 1) * Fraction(term["over"] or 1)
        if not divisor:
            raise InputError(f"{quote(term[0].strip())} divides by zero")
        weight = Fraction(f"{term['sign']}{term['factor'] or 1}") / divisor
        unit = Combination.of(named[term["name"]]) if term["name"] else Combination({}, Fraction(1))
        total += unit * weight
        at = term.end()
    return total
