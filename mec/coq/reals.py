"""Real numbers in a theorem, each with the exact form that Checker/Forms.v computes on."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .syntax import integer, real


class Real(NamedTuple):
    """Three Coq terms. `form` and `proof` can stand as arguments."""

    real: str
    form: str
    proof: str
    """That the form denotes the real."""


def constant(value: Fraction) -> Real:
    arguments = _ratio(value)
    if value.denominator == 1:
        proof = f"(Forms.denotes_whole {integer(value.numerator)})"
    else:
        proof = f"(Forms.denotes_ratio {arguments})"
    return Real(real(value), f"(Forms.ratio {arguments})", proof)


def combination(terms: Sequence[tuple[Fraction, Real]]) -> Real:
    """The positive terms come first, so that a gap reads as a difference."""
    (weight, first), *others = sorted(terms, key=lambda term: term[0] < 0)
    result = _scaled(weight, first)
    for weight, number in others:
        sign, name = ("-", "minus") if weight < 0 else ("+", "plus")
        term = _scaled(abs(weight), number)
        result = Real(
            f"{result.real} {sign} {term.real}",
            f"(Forms.{name} {result.form} {term.form})",
            f"(Forms.denotes_{name} {result.proof} {term.proof})",
        )
    return result


def _scaled(weight: Fraction, number: Real) -> Real:
    if weight == 1:
        return number
    return Real(
        f"{integer(weight.numerator)} / {integer(weight.denominator)} * ({number.real})",
        f"(Forms.scaled {_ratio(weight)} {number.form})",
        f"(Forms.denotes_scaled {_ratio(weight)} {number.proof})",
    )


def _ratio(value: Fraction) -> str:
    return f"{integer(value.numerator)} {integer(value.denominator)}"
