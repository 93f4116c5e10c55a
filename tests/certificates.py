"""One true certificate for each rule of the checker, and a way to damage any."""

import json
from functools import cache

from cases import DATA, NO_STATE_EXHAUSTED, NOT_GREEDY

import mec
from mec.api.certificates import _pack_coupling, _pack_marginals, extended, merged, step


@cache
def true_certificates():
    greedy, best = mec.couple(NOT_GREEDY), mec.optimum(NOT_GREEDY).replay()
    triple = mec.optimum(NO_STATE_EXHAUSTED, "pivot").replay()
    packed = {
        "marginals": _pack_marginals(greedy.marginals),
        "couplings": {"greedy": _pack_coupling(greedy.coupling)},
    }
    return {
        "pair": extended(
            merged(greedy.kkt.certificate, best.certificate),
            step("algorithm-output", coupling="greedy", algorithm="greedy"),
            step("inequality", terms={'H("greedy")': "1", 'H("optimum")': "-1"}, exceeds="7/100"),
        ),
        "triple": triple.certificate,
        "boxes": mec.optimum(NO_STATE_EXHAUSTED).replay().certificate,
        "branches": json.loads((DATA / "formats" / "certificate-1-pair.json").read_text()),
        "dense": mec.certify([[1, 2], [3, 4]]).certificate,
        "tight": mec.couple([[1, 1], [1, 1, 2]]).certificate,
        "bound": mec.lower_bound([[1, 2, 4]] * 31 + [[2, 2, 3]], "subadditive").certificate,
        "packed": greedy.certificate | packed,
    }


def alter(certificate, dice):
    """Replace, drop or repeat one part, chosen by a random descent."""
    node = certificate
    while True:
        key = dice.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], list | dict) and node[key] and dice.random() < 0.9):
            break
        node = node[key]
    move = dice.random()
    if move < 0.15:
        del node[key]
    elif move < 0.3 and isinstance(node, list):
        node.append(node[key])
    else:
        near = [0, 1, 2, -1, "0", "1", "-1", "1/2", "3/100", "greedy", "optimum"]
        node[key] = dice.choice([*near, None, True, 1.5, 10**5000, [], {}, [[]], "1/0", "9" * 3000])
