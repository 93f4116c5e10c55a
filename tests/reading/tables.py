"""Read a file as each command does, without the work that follows."""

from fractions import Fraction

from mec.causal.binning import Binning
from mec.causal.samples import joint_table
from mec.causal.tabulating import table_in
from mec.reading.grids.sources import load_bytes
from mec.reading.joints import joint_in
from mec.reading.marginals import marginals_in
from mec.reading.options import Options, Reading


def opened(content, options):
    raw = content.encode() if isinstance(content, str) else content
    reading = Reading(Options(**options), from_file=True)
    return load_bytes(raw, "file", reading), reading


def as_solve(content, **options):
    return marginals_in(*opened(content, options))


def as_certify(content, **options):
    return joint_table(joint_in(*opened(content, options)))


def as_causal(content, bins=None, **options):
    data, reading = opened(content, options)
    return table_in(data, Binning(bins), reading)


def shares(rows):
    total = sum(map(sum, rows))
    return [[Fraction(weight, total) for weight in row] for row in rows]
