"""A whole ladder, from the largest size down.

The atoms have equal mass at each size. The mass *stranded* at a threshold is that of the atoms
above it, less that of the cells that Algorithm 1 places above it. The gap is its average, so each
marginal raises it as far as it can.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from ...core.errors import InputError, require_whole
from ...core.limits import MAX_LADDER_SIZES
from ...core.packings import Packing
from .descents import Floats
from .heights import atom_sizes, find_heights
from .rungs import Above, Group, Stopper

MANTISSA_BITS = 24
COUNT_BITS = 28  # Of the least count, so that rounding it is far below the reserve.
ROUNDING = 4  # How far rounded sizes may move a state, in grains of dust.

# These are in units, the mass of the atoms of one size.
SLACK = 1e-3  # Not stranded, so that the reservoir has room for what the rounding leaves.
FIRST_GROWTH = 0.1
MOST_GROWTH = 0.7

PACE = 0.8
"""The rate an octave at which the stranded mass may near its target. Haste gains nothing."""

CAUTIONS = (1, 2, 4, 8, 16)
"""A ladder that strands too much too soon can reach a threshold with no marginal. It then starts
again, more slowly.
"""


@dataclass(frozen=True)
class Design:
    steps: int
    """Sizes in an octave."""
    octaves: int
    reach: int
    """The largest cell that an ordinary state takes, in thresholds."""
    precision: int
    """The smallest atom is 2 to this power, in grains of dust."""

    def __post_init__(self) -> None:
        for name, (least, most) in RANGES.items():
            require_whole(getattr(self, name), f"--{name}", least=least)
            if getattr(self, name) > most:
                raise InputError(f"--{name} must be at most {most}")
        if self.steps * self.octaves > MAX_LADDER_SIZES:
            raise InputError(f"--steps times --octaves must be at most {MAX_LADDER_SIZES}")

    @staticmethod
    def of_command(command: str) -> "Design":
        options = re.findall(r"--(\w+) (\d+)", command)
        return Design(**{name: int(value) for name, value in options})

    @property
    def command(self) -> str:
        return " ".join(["mec ladder", *(f"--{name} {getattr(self, name)}" for name in RANGES)])

    @property
    def margin(self) -> float:
        return float(ROUNDING / 2**self.precision)

    @property
    def sizes(self) -> list[int]:
        """Smallest first. Octaves share their leading bits, so that equal remainders merge."""
        mantissas = [round(2 ** (MANTISSA_BITS + step / self.steps)) for step in range(self.steps)]
        half = 1 << MANTISSA_BITS - 1
        return [
            ((mantissa << octave + self.precision) + half) >> MANTISSA_BITS
            for octave in range(self.octaves)
            for mantissa in mantissas
        ]


RANGES = {"steps": (4, 64), "octaves": (2, 200), "reach": (8, 256), "precision": (9, 14)}


@dataclass(frozen=True)
class Ladder:
    packing: Packing
    """Its first marginal is the atoms themselves, so they are an optimal coupling."""
    cells: dict[int, int]
    """What Algorithm 1 should place, above the smallest atom. Only a run of it decides."""
    endless: float
    """The gap that more octaves tend to, as the linear program estimates it."""

    @property
    def case(self) -> dict[str, Any]:
        """As a record in runs stores it."""
        return {"atoms": self.packing.atoms, "marginals": self.packing.packings}


def build_ladder(design: Design, report: Callable[[str], None] = lambda _: None) -> Ladder:
    report("finding the heights")
    heights, endless = find_heights(design.steps, design.reach, design.margin)
    for caution in CAUTIONS:
        if ladder := _Builder(design, heights, endless, caution).build(report):
            return ladder
    raise InputError("no ladder was found with these parameters; try another --steps or --reach")


class _Builder:
    def __init__(self, design: Design, heights: Floats, endless: float, caution: int) -> None:
        self.design, self.heights, self.endless = design, heights, endless
        self.target = (endless - caution / 1000) * design.steps
        self.pace = PACE / design.steps / caution**0.25
        self.stranded = 0.0
        self.stopper: Stopper | None = None

    def build(self, report: Callable[[str], None]) -> Ladder | None:
        sizes = self.design.sizes
        unit, dust = sizes[-1] << COUNT_BITS, len(sizes)
        atoms = [unit // size for size in sizes]
        cells = atoms.copy()
        packings: list[list[Group]] = [[]]
        for level in range(len(sizes) - 1, 0, -1):
            report(f"size {len(sizes) - level} of {len(sizes)}")
            threshold = 2 ** (self.design.precision + (level - 1) / self.design.steps)
            above = Above(threshold, unit, sizes[level:], atoms[level:], cells[level:], dust)
            stopper = self._stopper_for(above)
            growth = self._growth(stopper, above)
            if growth is None and self.stranded:
                return None
            if growth is not None:  # Until then, the atoms themselves stop the algorithm.
                above = _grown(above, growth)
                cells[level] = above.cells[0]
                self.stranded += growth
                packings.append(stopper.packing(above))
        grains = max(_grains(packing, dust) for packing in packings)
        listed = [list(run) for run in zip(sizes, atoms, strict=True)][::-1]
        planned = dict(zip(sizes[:0:-1], cells[:0:-1], strict=True))
        return Ladder(
            Packing([*listed, [1, grains]] if grains else listed, packings), planned, self.endless
        )

    def _stopper_for(self, above: Above) -> Stopper:
        steps, heights = self.design.steps, self.heights[: len(above.sizes)]
        atoms = min(atom_sizes(steps, len(self.heights)), len(above.sizes))
        if not self.stopper or self.stopper.shape != (atoms, len(heights)):
            start = self.stopper.program.kinds() if self.stopper else []
            self.stopper = Stopper(steps, atoms, heights, self.design.margin, start)
        return self.stopper

    def _growth(self, stopper: Stopper, above: Above) -> float | None:
        """How much more this threshold can strand than the last. The stopper keeps the solution."""
        wanted = min(MOST_GROWTH, (self.target - self.stranded) * self.pace)
        least = 0 if self.stranded else FIRST_GROWTH
        for share in (1, 0.85, 0.7, 0.55, 0.4, 0.2, 0):
            growth = max(least, share * wanted)
            if stopper.most_stranded(_grown(above, growth)) >= self.stranded + growth + SLACK:
                return growth
        return None


def _grown(above: Above, growth: float) -> Above:
    """With so many units fewer in cells of the smallest size than in its atoms."""
    smallest = above.atoms[0] - int(growth * above.unit / above.sizes[0])
    return replace(above, cells=[smallest, *above.cells[1:]])


def _grains(packing: list[Group], dust: int) -> int:
    return sum(many * count for members, count in packing for atom, many in members if atom == dust)
