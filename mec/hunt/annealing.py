"""Simulated annealing over instances."""

from math import log
from typing import NamedTuple

import numpy as np

from ..core.kernels import kernel
from .moves import ALL, BEST, CURRENT, Chain, Point, propose, regroup
from .scores import GREEDY, WITNESS, leaves_greedy_alone, score


class Schedule(NamedTuple):
    steps: int
    hot: float
    cold: float


@kernel
def anneal(c: Chain, schedule: Schedule, first: int, last: int) -> None:
    """Take these steps of a run that `start` has begun."""
    if first == 0:
        c.scores[CURRENT] = c.scores[BEST] = score(c.scorer, c.trial.rows, c.trial.atoms, -1e9)
        _keep_trace(c)
    for step in range(first, last):
        enough = threshold(c, schedule, step)
        k = propose(c)
        if _is_idle(c, k):
            settle(c, k, True)
            continue
        found = score(c.scorer, c.trial.rows, c.trial.atoms, enough)
        if judge(c, k, found, enough):
            _keep_trace(c)


@kernel
def judge(c: Chain, k: int, found: float, enough: float) -> bool:
    """Keep the move, if it scored enough."""
    settle(c, k, found >= enough)
    if found >= enough:
        c.scores[CURRENT] = found
    if found > c.scores[BEST]:
        c.scores[BEST] = found
        copy(c.current, c.best, ALL)
    return found >= enough


@kernel
def start(c: Chain, seed: int) -> None:
    np.random.seed(seed)
    regroup(c.trial, ALL)
    copy(c.trial, c.current, ALL)
    copy(c.trial, c.best, ALL)


@kernel
def threshold(c: Chain, schedule: Schedule, step: int) -> float:
    """The least score that Metropolis's rule will accept, drawn before the move is scored."""
    temperature = schedule.hot * (schedule.cold / schedule.hot) ** (step / schedule.steps)
    return float(c.scores[CURRENT] + temperature * log(1 - np.random.random()))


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
