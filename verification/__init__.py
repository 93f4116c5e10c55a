"""The independent checker of mec's certificates, in the standard library alone.

It replays the witnesses in a certificate and never searches. docs/certificates.md gives the format.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from . import causal, shapes, steps, worst
from .instance import Fact, Instance
from .reading import Rejected, brief, choice, require, require_equal

__all__ = ["Proved", "Rejected", "check"]

FORMAT = "mec-certificate"
VERSION = 1
_KINDS: dict[str, Callable[[Any], tuple[list[Fact], Instance | None]]] = {
    "instance": steps.replay,
    "shape": shapes.replay,
    "shape-bound": worst.replay,
    "causal-model": causal.replay_model,
    "causal-direction": causal.replay_direction,
}


@dataclass(frozen=True, repr=False)
class Proved:
    """What a certificate proves. `str` gives one statement a line."""

    _facts: list[Fact]
    _instance: Instance | None = field(default=None)

    @property
    def rules(self) -> tuple[str, ...]:
        """The rule behind each statement."""
        return tuple(fact.rule for fact in self._facts)

    @property
    def statements(self) -> tuple[str, ...]:
        return tuple(map(str, self._facts))

    def __str__(self) -> str:
        return "\n".join(self.statements)

    def __repr__(self) -> str:
        return f"<Proved: {', '.join(self.rules)}>"


def check(certificate: Any) -> Proved:
    """Return what a certificate proves, or raise `Rejected` with the step that fails."""
    require(isinstance(certificate, dict), "a certificate must be a JSON object")
    body = dict(certificate)
    require_equal(body.pop("format", None), FORMAT, "the format")
    version = body.pop("version", None)
    require(
        type(version) is int and version == VERSION,
        f"this checker reads format version {VERSION}, not {brief(version)}",
    )
    return Proved(*_KINDS[choice(body.pop("kind", None), _KINDS, "kind")](body))


def instance_of(proved: Proved) -> Instance:
    """What the steps of an `instance` certificate established. For mec's own use."""
    if proved._instance is None:
        raise Rejected("the certificate is not about one instance")
    return proved._instance
