"""Print the figures of docs/performance.md: python benchmarks/run.py [SECTION ...]"""

import argparse
import json
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from itertools import groupby
from math import inf
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np
import peers

import mec
from mec.api.optimising import solve
from mec.cli.algorithms import load_algorithms
from mec.core.kernels import wait_for_compilers
from mec.hunt import hunt, records
from mec.reading.marginals import as_marginals

LARGE = json.loads((Path(__file__).parent.parent / "tests" / "data" / "large.json").read_text())
HEURISTICS = Path(__file__).parent.parent / "tests" / "heuristics.py"
PATIENCE = 60


def timed(call: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.perf_counter()
    return call(*arguments, **options), time.perf_counter() - start


def say(what: str, seconds: Iterable[float], remark: str = "") -> None:
    times = list(seconds)
    spread = (
        f"median {median(times):.3g} s, slowest {max(times):.3g} s"
        if len(times) > 1
        else f"{times[0]:.3g} s"
    )
    print(f"{what}: {spread}{remark and '; '}{remark}", flush=True)


def uniform(m: int, n: int, count: int = 5) -> list[Any]:
    """Uniformly random on the simplex, at nine decimals."""
    random = np.random.default_rng([m, n])
    return [random.multinomial(10**9, random.dirichlet(np.ones(n), m)) for _ in range(count)]


def search(instance: Any, method: str = "auto", limit: float | None = None) -> mec.Result:
    """`optimum` without its replay, which the section `proofs` times."""
    return solve(as_marginals(instance), method, limit, in_full=False)


def warm(instance: Any) -> None:
    """Until the kernel is compiled, which lets this instance close at once."""
    for _ in range(2):
        while not mec.optimum(instance, time_limit=2).optimal:
            pass


def closes(what: str, instances: list[Any], method: str = "auto", limit: float = PATIENCE) -> bool:
    """Whether most close within the limit. It stops once most have not."""
    runs, gaps = [], []
    for instance in instances:
        if 2 * len(gaps) <= len(instances):
            runs.append(timed(search, instance, method, limit))
            gaps = [float(best.entropy - best.lower_bound) for best, _ in runs if not best.optimal]
    remark = f"{len(gaps)} of {len(runs)} left open, by up to {max(gaps):.3f} bit" if gaps else ""
    say(what, (seconds for _, seconds in runs), remark)
    return 2 * len(gaps) < len(runs)


def first_calls(function: str, cases: Iterable[Any]) -> Iterable[float]:
    program = (
        "import json, sys, time, mec; rows = json.load(sys.stdin); start = time.perf_counter();"
        f"mec.{function}(rows); print(time.perf_counter() - start)"
    )
    for case in cases:
        rows = json.dumps(case["weights"]).encode()
        yield float(subprocess.check_output([sys.executable, "-c", program], input=rows))


def later_calls(n: int) -> list[float]:
    program = (
        "import gc, timeit, numpy, mec;"
        f"rows = numpy.random.default_rng(0).dirichlet(numpy.ones({n}), 2);"
        "run = lambda: float(mec.couple(rows).entropy);"
        "print(timeit.repeat(run, gc.enable, repeat=6, number=1)[1:])"
    )
    return list(json.loads(subprocess.check_output([sys.executable, "-c", program])))


def pairs(options: argparse.Namespace) -> None:
    warm(uniform(2, 22)[0])
    for name, group in groupby(LARGE, key=lambda case: case["name"]):
        closes(name, [case["weights"] for case in group])
    say("dirichlet-10, the first call of a process", first_calls("optimum", LARGE[:5]))
    if options.exact_peer:
        runs = [peers.external(options.exact_peer, case["weights"]) for case in LARGE[:5]]
        say("dirichlet-10, the exact peer", (seconds for _, seconds in runs))
    if peers.installed("dit"):
        instances = uniform(2, 4)
        runs = list(map(peers.dit_minimum, instances))
        excess = max(
            bits - float(mec.optimum(x).entropy)
            for x, (bits, _) in zip(instances, runs, strict=True)
        )
        closes("uniform 4x4", instances)
        say("uniform 4x4, dit", (s for _, s in runs), f"up to {excess:.3f} bit above the optimum")


def reach(options: argparse.Namespace) -> None:
    warm(uniform(2, 22)[0])
    for n in (24, 28, 32, 36):
        closes(f"uniform {n}x{n}", uniform(2, n))


def many(options: argparse.Namespace) -> None:
    warm(uniform(3, 5)[0])
    for m, n in ((3, 3), (3, 4), (4, 3), (3, 5), (5, 3), (4, 4), (3, 6)):
        closes("uniform " + "x".join([str(n)] * m), uniform(m, n))
    found = [search(instance, limit=5) for instance in uniform(3, 6)]
    widths = [float(best.entropy - best.lower_bound) for best in found]
    print(f"6x6x6 after 5 s: median bracket {median(widths):.4f} bit, widest {max(widths):.4f}")
    closes("uniform 3x3x3, by pivots", uniform(3, 3), "pivot")


def triplets(items: int, seed: int) -> list[list[int]]:
    """After Falkenauer: bins of 1,000, each cut into three items of a quarter to a half."""
    random = np.random.default_rng([items, seed])
    first = random.integers(380, 490, items // 3, endpoint=True)
    second = random.integers(250, (1000 - first) // 2, endpoint=True)
    weights = random.permutation(np.concatenate([first, second, 1000 - first - second]))
    return [weights.tolist(), [1000] * (items // 3)]


def packings(options: argparse.Namespace) -> None:
    for items in (60, 120, 501):
        runs = [timed(mec.optimum, triplets(items, k), time_limit=PATIENCE) for k in range(5)]
        remark = f"{sum(best.replayed for best, _ in runs)} of 5 optimal and replayed"
        say(f"triplets of {items} items", (seconds for _, seconds in runs), remark)


def tables(options: argparse.Namespace) -> None:
    def width(result: mec.Result) -> float:
        return float(result.entropy - result.lower_bound)

    while width(mec.optimum(uniform(9, 3)[0], time_limit=5)) > 0.005:
        wait_for_compilers()
    widths = [width(mec.optimum(rows, time_limit=10)) for rows in uniform(70, 4)]
    spread = f"median {median(widths):.4f} bit open, most {max(widths):.4f}"
    print(f"70 marginals of 4 states, 10 s: {spread}")
    if not options.networks:
        return
    cases = json.loads(options.networks.read_text())
    found = [mec.optimum(case["weights"], time_limit=10) for case in cases]
    optimal = sum(best.optimal for best in found)
    near = sum(width(best) <= 0.01 for best in found)
    print(f"{len(cases)} tables, 10 s each: {optimal} optimal, {near} within 0.01 bit", flush=True)
    runs = [timed(best.replay, 60, floor=True) for best in found]
    replayed = [width(proved) for proved, _ in runs if proved.rung == "replayed"]
    remark = f"{len(replayed)} replayed, the widest at {max(replayed):.4f} bit"
    say("their floors", (seconds for _, seconds in runs), remark)


def vertices(options: argparse.Namespace) -> None:
    instances = uniform(2, 5)
    runs = [timed(lambda x: len(list(mec.vertices(x))), instance) for instance in instances]
    say("5x5 vertices, checked", (s for _, s in runs), f"counts {[count for count, _ in runs]}")
    if peers.installed("cdd"):
        runs = list(map(peers.cdd_vertices, instances))
        say(
            "5x5 vertices, pycddlib", (s for _, s in runs), f"counts {[count for count, _ in runs]}"
        )
    for m, n in ((2, 3), (2, 4)):
        runs = [timed(lambda x: len(list(mec.vertices(x, "milp"))), x) for x in uniform(m, n)]
        counts = [count for count, _ in runs]
        say(f"{n}x{n} vertices, by MILP", (s for _, s in runs), f"counts {counts}")


def seconds_to_replay(instance: Any) -> float:
    try:
        return timed(lambda: mec.optimum(instance).replay())[1]
    except mec.InputError:
        return inf


def proofs(options: argparse.Namespace) -> None:
    warm(uniform(2, 22)[0])
    warm(uniform(3, 5)[0])
    for name, instances in (
        ("10x10", uniform(2, 10)),
        ("16x16", uniform(2, 16)),
        ("24x24", uniform(2, 24)),
        ("32x32", uniform(2, 32)),
        ("3x3x3", uniform(3, 3)),
        ("4x4x4", uniform(3, 4)),
        ("5x5x5", uniform(3, 5)),
        ("6x6x6", uniform(3, 6)),
    ):
        times = list(map(seconds_to_replay, instances))
        remark = f"{times.count(inf)} past the limit of a proof" if inf in times else ""
        say(f"{name}, found and replayed", times, remark)


def scip(options: argparse.Namespace) -> None:
    warm(uniform(2, 22)[0])
    warm(uniform(3, 5)[0])
    for m, n in ((2, 6), (2, 8), (3, 4)):
        name = "x".join([str(n)] * m)
        instances = uniform(m, n)
        ours = [timed(lambda x: mec.optimum(x).replay(), x) for x in instances]
        say(f"{name}, found and replayed", (seconds for _, seconds in ours))
        if peers.installed("pyscipopt"):
            lows, highs, times = np.transpose([peers.scip_bracket(x, 30) for x in instances])
            widths = highs - lows
            error = max(abs(highs - [float(best.entropy) for best, _ in ours]))
            remark = f"{sum(widths > 1e-6)} left open, by up to {max(widths):.3f} bit"
            say(f"{name}, SCIP", times, f"{remark}; up to {error:.2g} bit from the optimum")


def orders(options: argparse.Namespace) -> None:
    def replayed(instance: Any, order: Any) -> mec.Result:
        return mec.optimum(instance, order=order).replay()

    warm(uniform(2, 22)[0])
    warm(uniform(3, 5)[0])
    for order in ("1/2", 2):
        for m, n in ((2, 12), (3, 4)):
            runs = (timed(replayed, instance, order) for instance in uniform(m, n))
            say(f"order {order}, {m} marginals of {n}, replayed", (seconds for _, seconds in runs))
    parts = uniform(2, 4, 15)
    runs = (timed(replayed, np.hstack(parts[k::5]), 0) for k in range(5))
    say("order 0, 12x12 in three equal sums, replayed", (seconds for _, seconds in runs))


def bounds(options: argparse.Namespace) -> None:
    cases = LARGE[:5]
    runs = [timed(mec.lower_bound, case["weights"], "subadditive") for case in cases]
    left = [case["optimum"] - float(bound) for case, (bound, _) in zip(cases, runs, strict=True)]
    before = [case["optimum"] - case["major_profile"] for case in cases]
    shares = ", ".join(f"{a / b:.2f}" for a, b in zip(left, before, strict=True))
    remark = f"mean gap {mean(left):.4f} bit, of {mean(before):.4f}; by case {shares}"
    say("dirichlet-10, subadditive bound", (seconds for _, seconds in runs), remark)


def greedy(options: argparse.Namespace) -> None:
    random = np.random.default_rng(0)
    mec.couple(random.dirichlet(np.ones(50), 50))
    for m, n in ((256, 256), (2, 10**5), (2, 10**6)):
        rows = random.dirichlet(np.ones(n), m)
        if n == 10**5:
            say("couple, first call", first_calls("couple", [{"weights": rows.tolist()}] * 5))
            say("couple, calls 2 to 6 of a new process", later_calls(n))
        times = [timed(lambda x: float(mec.couple(x).entropy), rows)[1] for _ in range(5)]
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
        say(f"couple, {m} marginals of {n} states", times, f"peak of this process {peak:.2f} GiB")
        for peer in options.greedy_peer or ():
            say(f"the greedy peer `{peer}`", [peers.external(peer, rows)[1]])


def runs(options: argparse.Namespace) -> None:
    def coupled(n: int, coins: list[list[int]]) -> str:
        return repr(mec.couple([mec.power(coin, n) for coin in coins]))

    coins = [[7, 3], [6, 4], [11, 9]]
    for n, m in ((100, 2), (300, 2), (1000, 2), (30, 3)):
        start = time.process_time()
        result = coupled(n, coins[:m])
        say(f"{m} coins, {n} copies, replayed, in CPU time", [time.process_time() - start], result)
    start = time.process_time()
    remark = f"{len(records(runs=True))} records"
    say("the records in runs, replayed, in CPU time", [time.process_time() - start], remark)


def shapes(options: argparse.Namespace) -> None:
    for shape in ("2x3", "2x2x2", "3x3", "2x2x3", "3x4"):
        found, seconds = timed(mec.theory.worst, "greedy-gap", shape)
        say(f"worst greedy-gap on {shape}, replayed", [seconds], repr(found))
    own = load_algorithms([f"{HEURISTICS}:closest", f"{HEURISTICS}:north_west"])
    for name in (*own, "meet", "profile", "major-profile"):
        for shape in ("2x3", "3x3", "3x4"):
            found, seconds = timed(mec.theory.worst, f"{name}-gap", shape, algorithms=own)
            say(f"worst {name}-gap on {shape}, replayed", [seconds], str(found.bracket))


def hunts(options: argparse.Namespace) -> None:
    mine = load_algorithms([f"mine={HEURISTICS}:closest"])
    for shape, seeds in (("3x3", 10), ("6x6", 3)):
        for seed in range(seeds):
            limits: dict[str, Any] = {"time_limit": 15, "seed": seed}
            found, seconds = timed(hunt, "mine - optimum", shape, algorithms=mine, **limits)
            say(f"a hunt on closest, {shape}, seed {seed}", [seconds], repr(found))


def counterfactuals(options: argparse.Namespace) -> None:
    for m, n in ((3, 3), (2, 5), (5, 2), (4, 4)):
        tables = uniform(m, n)
        runs = [timed(mec.causal.counterfactual, t, 0, 0, had=1, within=0.1) for t in tables]
        remark = f"{sum(found.outer for found, _ in runs)} outer"
        say(f"a counterfactual within 0.1 bit, {m}x{n} table", (s for _, s in runs), remark)


def commands(options: argparse.Namespace) -> None:
    def python(*arguments: str) -> float:
        command = [sys.executable, *arguments]
        _, seconds = timed(subprocess.run, command, check=True, capture_output=True)
        return seconds

    say("python -c 'import mec'", (python("-c", "import mec") for _ in range(5)))
    for command in (
        "solve 108,286,71,127 220,215,93,64",
        "claims",
        "claims theorem-1 theorem-2 --sweep 4x4 --denominator 20",
        *(
            f"prove {s} --method {m}"
            for s in ("3x3", "2x2x2", "4x4")
            for m in ("greedy", "two-phase")
        ),
        "records",
    ):
        say(f"mec {command}", [python("-m", "mec", *command.split())])
    random = np.random.default_rng(0)
    x = random.integers(0, 20, 10**6)
    for name, y in (
        ("dependent", (x * x + random.geometric(0.4, 10**6)) % 20),
        ("independent", random.integers(0, 20, 10**6)),
    ):
        found, seconds = timed(mec.causal.direction, x, y)
        say(f"direction, a million {name} samples of 20 states", [seconds], repr(found))


if __name__ == "__main__":
    solvers = (greedy, pairs, reach, many, tables, packings, vertices, proofs, scip, orders, bounds)
    sections = {f.__name__: f for f in (*solvers, runs, shapes, hunts, counterfactuals, commands)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"of {', '.join(sections)}; all by default")
    parser.add_argument("--exact-peer", metavar="COMMAND", help=peers.external.__doc__)
    parser.add_argument(
        "--greedy-peer", metavar="COMMAND", action="append", help="The same; may be repeated."
    )
    parser.add_argument("--networks", type=Path, help="A JSON list of tables, each with `weights`.")
    chosen = parser.parse_args()
    if unknown := set(chosen.sections) - sections.keys():
        parser.error(f"unknown section {unknown.pop()}")
    for section in chosen.sections or sections:
        sections[section](chosen)
