"""Simulated annealing over instances."""

from math import log

import numpy as np

from ..core.kernels import kernel
from .moves import ALL, Chain, Point, propose, regroup
from .scores import GREEDY, WITNESS, leaves_greedy_alone, score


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
    regroup(c.trial, ALL)
    copy(c.trial, c.current, ALL)
    copy(c.trial, c.best, ALL)


@kernel
def threshold(value: float, progress: float, hot: float, cold: float) -> float:
    """The least score that Metropolis's rule will accept, drawn before the move is scored."""
    return float(value + hot * (cold / hot) ** progress * log(1 - np.random.random()))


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
