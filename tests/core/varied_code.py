"""Code that each Python compiles in its own way. Run, it prints its fingerprints."""

import enum
import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property, partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple


class Level(enum.Enum):
    LOW = 1
    HIGH = 2


class Pair(NamedTuple):
    first: int
    second: int = 2


@dataclass(frozen=True)
class Settings:
    """A docstring,
    with an indent.
    """

    allowance: Fraction = Fraction(1, 3)
    names: list[str] = field(default_factory=list)

    @cached_property
    def twice(self):
        return 2 * self.allowance

    def __call__(self, x):
        return super().__repr__() + f"{x!r:>{x}} {x=}{x:.3f}"


SETTINGS = Settings()
VALUES = {"a": (1, 2), "b": {"x", "y"}, "c": Path("data"), "d": Pair(1), "e": Level.LOW}
CONSTANTS = [lambda: 1, lambda: 2, lambda: lambda: 1]


@cache
def helper(x):
    class Local:
        def method(self):
            self.x = x

    try:
        return [math.log(y) for y in (1, 2) if y in {1, 2}], Local
    except ValueError:
        return mean(VALUES["a"])


def outer(shift):
    @partial(lambda scale, function: function, 2)
    def inner(x, *, scale=2):
        match x:
            case [first, *_]:
                return helper(first) * scale + shift
        return SETTINGS(x), Level.HIGH, Pair, VALUES, CONSTANTS

    return inner


if __name__ == "__main__":
    import sys
    from types import ModuleType

    # Without mec's __init__, this runs on a Python that has no packages.
    sys.modules["mec"] = ModuleType("mec")
    sys.modules["mec"].__path__ = [str(Path(__file__).parents[2] / "mec")]
    from mec.core.fingerprints import fingerprint

    print(fingerprint(outer(1)), fingerprint(outer(1), deep=True))
