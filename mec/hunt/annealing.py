"""Simulated annealing over instances.

An instance is a set of atoms and, for each marginal, a grouping of them into states. The atoms are
then a coupling of the marginals, and so a witness that the optimum is at most their entropy.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from ..core.kernels import Array, kernel
from .scores import GREEDY, TOTAL, WITNESS, Scorer, leaves_greedy_alone, score, sort_downward

ALL = -1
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


@kernel
def anneal(c: Chain, seed: int, steps: int, hot: float, cold: float) -> float:
    """Run from `trial`, and return the score of `best`."""
    start(c, seed)
    value = record = score(c.scorer, c.trial.rows, c.trial.atoms, -1e9)
    _keep_trace(c)
    for step in range(steps):
        enough = threshold(value, step / steps, hot, cold)
        k = propose(c)
        if _is_idle(c, k):
            settle(c, k, True)
            continue
        found = score(c.scorer, c.trial.rows, c.trial.atoms, enough)
        settle(c, k, found >= enough)
        if found >= enough:
            value = found
            _keep_trace(c)
        if found > record:
            record = found
            copy(c.current, c.best, ALL)
    return record


@kernel
def start(c: Chain, seed: int) -> None:
    np.random.seed(seed)
    _regroup(c.trial, ALL)
    copy(c.trial, c.current, ALL)
    copy(c.trial, c.best, ALL)


@kernel
def threshold(value: float, progress: float, hot: float, cold: float) -> float:
    """The least score that Metropolis's rule will accept, drawn before the move is scored."""
    return float(value + hot * (cold / hot) ** progress * log(1 - np.random.random()))


@kernel
def propose(c: Chain) -> int:
    """Change `trial`. Returns the one marginal changed, or ALL."""
    k = ALL
    if np.random.random() < 0.5 + 0.45 * (1 - 2 / len(c.shape)) ** 4:
        k = _pick(len(c.shape))
        _move_groups(c, k)
    else:
        _move_atoms(c)
    _regroup(c.trial, k)
    return k


@kernel
def settle(c: Chain, k: int, accepted: bool) -> None:
    if accepted:
        copy(c.trial, c.current, k)
    else:
        copy(c.current, c.trial, k)


@kernel
def copy(source: Point, target: Point, only: int) -> None:
    for a in range(len(source.atoms)):
        target.atoms[a] = source.atoms[a]
    for k in range(max(only, 0), len(source.rows) if only == ALL else only + 1):
        for a in range(len(source.atoms)):
            target.groups[k][a] = source.groups[k][a]
        for i in range(len(source.rows[k])):
            target.rows[k][i] = source.rows[k][i]


@kernel
def _is_idle(c: Chain, k: int) -> bool:
    """Most of many marginals set no mass of Algorithm 1, and can change without a full run."""
    if k == ALL or c.scorer.upper != GREEDY or c.scorer.lower != WITNESS or c.binding[k]:
        return False
    return leaves_greedy_alone(c.scorer, c.trial.rows[k], c.trace)


@kernel
def _keep_trace(c: Chain) -> None:
    for k in range(len(c.binding)):
        c.binding[k] = c.scorer.binding[k]
    for step in range(len(c.trace)):
        c.trace[step] = c.scorer.trace[step]
        if c.trace[step] == 0:
            break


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
def _regroup(p: Point, only: int) -> None:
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
        a, b, kind = _pick_atom(c), _pick_atom(c), _pick(3)
        if kind == 0:
            groups[a], groups[b] = groups[b], groups[a]
        else:
            groups[a] = groups[b] if kind == 1 else _lightest_state(c, k)


@kernel
def _move_atoms(c: Chain) -> None:
    atoms = c.trial.atoms
    a, b, kind = _pick_atom(c), _pick_atom(c), _pick(20)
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
def rescale(atoms: Array) -> None:
    total, largest, rest = 1, 0, TOTAL
    for a in range(len(atoms)):
        total, largest = total + atoms[a], a if atoms[a] > atoms[largest] else largest
    for a in range(len(atoms)):
        atoms[a] = int(atoms[a] * (TOTAL / total))
        atoms[a] *= int(atoms[a] >= _DUST)
        rest -= atoms[a]
    atoms[largest] += rest
