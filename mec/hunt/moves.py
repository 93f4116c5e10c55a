"""The instances that the annealer walks over, and its moves.

An instance is a set of atoms and, for each marginal, a grouping of them into states. The atoms are
then a coupling of the marginals, and so a witness that the optimum is at most their entropy.
"""

from math import exp
from typing import NamedTuple

import numpy as np

from ..core.kernels import Array, kernel
from .scores import OPTIMUM, TOTAL, Scorer, sort_downward

ALL = -1
CURRENT, BEST = range(2)
_DUST = TOTAL // 10**6
"""Lighter atoms are dropped: they gain nothing, and make near ties that slow the exact search."""


class Point(NamedTuple):
    atoms: Array  # Whole weights that sum to TOTAL.
    groups: Array  # By marginal and atom, the state.
    rows: Array  # The marginals that result, sorted downward.


class Chain(NamedTuple):
    shape: Array
    trial: Point
    current: Point
    best: Point
    scorer: Scorer
    trace: Array  # `trace` and `binding` of the scorer, at the current point.
    binding: Array
    scores: Array  # At CURRENT and BEST.


@kernel
def propose(c: Chain) -> int:
    """Change `trial`. Returns the one marginal changed, or ALL."""
    k = ALL
    if c.scorer.upper == OPTIMUM:
        _move_states(c)
    elif np.random.random() < 0.5 + 0.45 * (1 - 2 / len(c.shape)) ** 4:
        k = _pick(len(c.shape))
        _move_groups(c, k)
    else:
        _move_atoms(c)
    regroup(c.trial, k)
    return k


@kernel
def _pick(count: int) -> int:
    return int(np.random.random() * count)


@kernel
def _pick_atom(c: Chain) -> int:
    """One that has mass."""
    while True:
        atom = _pick(len(c.trial.atoms))
        if c.trial.atoms[atom]:
            return atom


@kernel
def regroup(p: Point, only: int) -> None:
    for k in range(max(only, 0), len(p.rows) if only == ALL else only + 1):
        _add_up(p, k)
        sort_downward(p.rows[k])


@kernel
def _add_up(p: Point, k: int) -> None:
    p.rows[k][:] = 0
    for a in range(len(p.atoms)):
        p.rows[k][p.groups[k][a]] += p.atoms[a]


@kernel
def _move_groups(c: Chain, k: int) -> None:
    """Move an atom to the lightest state or beside another, or swap two; at times, repeatedly."""
    groups = c.trial.groups[k]
    for _ in range(1 + _pick(4) // 3 * _pick(4)):
        a = _pick_atom(c)
        b = _pick_atom(c)
        kind = _pick(3)
        if kind == 0:
            groups[a], groups[b] = groups[b], groups[a]
        else:
            groups[a] = groups[b] if kind == 1 else _lightest_state(c, k)


@kernel
def _move_atoms(c: Chain) -> None:
    atoms = c.trial.atoms
    a = _pick_atom(c)
    b = _pick_atom(c)
    kind = _pick(20)
    size = exp(-9 * np.random.random())
    if kind < 7:  # Shift mass between two atoms.
        moved = int(size * atoms[a])
        atoms[a] -= moved
        atoms[b] += moved
    elif kind < 12:
        atoms[a] = int(atoms[a] * exp(size * np.random.normal()))
    elif kind < 16:  # Ridges of the score run along no one atom, so move them all.
        for other in range(len(atoms)):
            atoms[other] = int(atoms[other] * exp(0.1 * size * np.random.normal()))
    elif kind < 17:
        atoms[a] = atoms[b] >> _pick(2)
    elif kind < 18:
        atoms[a] = 0
    else:
        _split_atom(c, a if atoms[a] < atoms[b] else b)
    rescale(atoms)


@kernel
def _split_atom(c: Chain, atom: int) -> None:
    """Spend the lightest atom on a part of this one, taken or added, with some states of its own.

    The known records end in a tail of such parts, each about half of the one before.
    """
    atoms, groups, spare = c.trial.atoms, c.trial.groups, 0
    for other in range(len(atoms)):
        spare = other if atoms[other] < atoms[spare] else spare
    atoms[spare] = 0
    part = int(atoms[atom] * (0.5 - 0.5 * np.random.random() ** 3))
    share = (1.0, 0.5, 1 / len(groups))[_pick(3)]
    for k in range(len(groups)):
        apart = np.random.random() < share
        groups[k][spare] = _lightest_state(c, k) if apart else groups[k][atom]
    atoms[atom] -= part * _pick(2)
    atoms[spare] += part


@kernel
def _lightest_state(c: Chain, k: int) -> int:
    masses, lightest = c.trial.rows[k], 0
    _add_up(c.trial, k)
    for state in range(c.shape[k]):
        lightest = state if masses[state] < masses[lightest] else lightest
    return lightest


@kernel
def _move_states(c: Chain) -> None:
    """Where the optimum is solved for, no witness is worth keeping: move the states themselves."""
    k, kind = _pick(2), _pick(20)
    row = c.trial.rows[k][: c.shape[k]]
    a, b = _pick(len(row)), _pick(len(row))
    factor = exp(np.random.normal() * 0.007 ** np.random.random())
    if kind < 15:  # One state, or all that are nearly as large.
        old = row[a]
        for state in range(len(row)):
            if state == a or (kind < 8 and abs(row[state] - old) < 0.03 * old):
                row[state] = int(old * factor)
    elif kind < 17:
        row[a] = row[b]
    elif kind < 19:
        row[-1] = int(row[a] * np.random.random())
    elif a > 0:
        row[a] = 0
    rescale(row)
    _couple_in_order(c.trial)


@kernel
def _couple_in_order(p: Point) -> None:
    """The north-west corner rule. It uses up `rows`."""
    i = j = 0
    for a in range(len(p.atoms)):
        while p.rows[0][i] == 0 and i + 1 < len(p.rows[0]):
            i += 1
        while p.rows[1][j] == 0 and j + 1 < len(p.rows[1]):
            j += 1
        p.atoms[a] = min(p.rows[0][i], p.rows[1][j])
        p.groups[0][a] = i
        p.groups[1][a] = j
        p.rows[0][i] -= p.atoms[a]
        p.rows[1][j] -= p.atoms[a]


@kernel
def rescale(atoms: Array) -> None:
    total, largest, rest = 1, 0, TOTAL
    for a in range(len(atoms)):
        total += atoms[a]
        if atoms[a] > atoms[largest]:
            largest = a
    for a in range(len(atoms)):
        atoms[a] = int(atoms[a] * (TOTAL / total))
        if atoms[a] < _DUST:
            atoms[a] = 0
        rest -= atoms[a]
    atoms[largest] += rest
