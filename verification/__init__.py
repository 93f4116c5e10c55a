"""The independent checker of mec's certificates, in the standard library alone.

It replays the witnesses in a certificate and never searches. docs/certificates.md gives the format.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from . import causal, parsing, replay, shapes, statements, worst
from .parsing import FORMAT, VERSION
from .reading import Rejected

__all__ = ["FORMAT", "VERSION", "Proved", "Rejected", "check", "statements"]

Statement = TypeVar("Statement")

_REPLAYS: dict[type, Callable[[Any], statements.Derivation]] = {
    parsing.AboutInstance: replay.replay,
    parsing.ShapeTree: shapes.replay,
    parsing.ShapeBound: worst.replay,
    parsing.CausalModel: causal.replay_model,
    parsing.CausalDirection: causal.replay_direction,
}


@dataclass(frozen=True, repr=False)
class Proved:
    """What a certificate proves. `str` gives one statement a line."""

    _derivation: statements.Derivation

    @property
    def facts(self) -> tuple[object, ...]:
        """Each statement, as a value of a class in `verification.statements`."""
        return tuple(statement for _, statement in self._derivation)

    def facts_of(self, kind: type[Statement]) -> list[Statement]:
        return [statement for statement in self.facts if isinstance(statement, kind)]

    @property
    def statements(self) -> tuple[str, ...]:
        """The same in words."""
        return tuple(map(str, self.facts))

    @property
    def rules(self) -> tuple[str, ...]:
        """The rule behind each statement."""
        return tuple(rule for rule, _ in self._derivation)

    def __str__(self) -> str:
        return "\n".join(self.statements)

    def __repr__(self) -> str:
        return f"<Proved: {', '.join(self.rules)}>"


def check(certificate: Any) -> Proved:
    """Return what a certificate proves, or raise `Rejected` with the step that fails."""
    parsed = parsing.parse(certificate)
    return Proved(_REPLAYS[type(parsed)](parsed))
