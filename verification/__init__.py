"""The independent checker of mec's certificates, in the standard library alone.

It replays the witnesses in a certificate and never searches. docs/certificates.md gives the format.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from . import parsing, replay, statements
from .parsing import FORMAT, VERSION
from .work import Account, Rejected, charged_to

__all__ = ["FORMAT", "VERSION", "Proved", "Rejected", "check", "statements"]

Statement = TypeVar("Statement")


@dataclass(frozen=True, repr=False)
class Proved:
    """What a certificate proves. `str` gives one statement a line."""

    _derivation: statements.Derivation
    _account: Account

    @property
    def facts(self) -> tuple[object, ...]:
        """Each statement, as a value of a class in `verification.statements`."""
        return tuple(statement for _, statement in self._derivation)

    def facts_of(self, kind: type[Statement]) -> list[Statement]:
        """Those of one class."""
        return [statement for statement in self.facts if isinstance(statement, kind)]

    @property
    def statements(self) -> tuple[str, ...]:
        """The same in words."""
        with charged_to(replace(self._account, spent=0)):
            return tuple(map(str, self.facts))

    @property
    def rules(self) -> tuple[str, ...]:
        """The rule behind each statement."""
        return tuple(rule for rule, _ in self._derivation)

    def __str__(self) -> str:
        return "\n".join(self.statements)

    def __repr__(self) -> str:
        return f"<Proved: {', '.join(self.rules)}>"


def check(certificate: Any, *, effort: float = 1) -> Proved:
    """Return what a certificate proves, or raise `Rejected` with the step that fails.

    Its work is limited in proportion to its size. `effort` multiplies that limit.

    >>> print(check({"format": "mec-certificate", "version": 1, "kind": "instance",
    ...              "marginals": [["1/2", "1/2"]], "couplings": {},
    ...              "steps": [{"rule": "lower-bound", "method": "meet"}]}))
    the marginals are (1/2, 1/2)
    by the meet bound, no coupling has entropy below 1.000000000 bits
    """
    if not effort > 0:
        raise ValueError("the effort must be a positive number")
    with charged_to(Account(effort)) as account:
        parsed = parsing.parse(certificate)
        return Proved(_replay(parsed), account)


def _replay(certificate: parsing.Parsed) -> statements.Derivation:
    """The other kinds are loaded when they are met, so that the import stays quick."""
    if isinstance(certificate, parsing.AboutInstance):
        return replay.replay(certificate)
    from . import causal, counterfactuals, piecewise, runs, shapes, worst

    replays: dict[type, Callable[[Any], statements.Derivation]] = {
        parsing.AboutRuns: runs.replay,
        parsing.ShapeTree: shapes.replay,
        parsing.ShapeBound: worst.replay,
        parsing.PiecewiseBound: piecewise.replay,
        parsing.CausalModel: causal.replay_model,
        parsing.CausalDirection: causal.replay_direction,
        parsing.Counterfactual: counterfactuals.replay,
    }
    return replays[type(certificate)](certificate)
