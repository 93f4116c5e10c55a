"""Coq and the Python checker agree on the kind `runs`."""

import copy

import pytest
from runs import BOUNDS, stopped, true_certificates

import mec
import verification
from mec.algorithms.on_runs import ON_RUNS, place
from mec.api.certificates import envelope, step
from mec.api.run_certificates import about_runs, placement_step
from mec.coq.translation import translate
from mec.core.runs import RunMarginals

pytestmark = pytest.mark.usefixtures("library")

UNEVEN = [[[6, 1], [4, 1]], [[4, 1], [3, 2]]]


def of_runs(marginals, *steps):
    return envelope("runs", marginals=marginals, steps=list(steps))


def output(*masses):
    return step("run-output", coupling="x", algorithm="greedy", masses=list(masses))


def start(*masses):
    return step("run-start", algorithm="greedy", masses=list(masses))


def packing(atoms, *packings):
    return step("packing", coupling="x", atoms=atoms, packings=list(packings))


def proved(certificate):
    assert verification.check(certificate)
    outcome = mec.coq.check(certificate)
    assert (outcome.rung, outcome.not_in_coq) == ("proved in Coq", ())
    return {theorem.partition(" : ")[2] for theorem in outcome.theorems}


def test_a_record_is_a_theorem_about_the_optimum():
    certificate = copy.deepcopy(true_certificates()["record"])
    doubled = {'H("optimum")': "-3/2", 'H("greedy")': "2"}
    certificate["steps"].append(step("inequality", terms=doubled, exceeds="1/2"))
    assert proved(certificate) >= {
        "Permutation (map snd (algorithm_1 ps)) (masses m0)",
        "entropy ps (output_1 ps) = H (masses m0)",
        "coupling ps (output_1 ps) /\\ independent_rows ps (output_1 ps) /\\ "
        "quasi_independent ps (output_1 ps) /\\ strict_local_minimum ps (output_1 ps)",
        "OPT ps <= H (masses m1)",
        "(-207859) / 500000 < entropy ps (output_1 ps) - OPT ps",
        "1 / 2 < 2 / 1 * (entropy ps (output_1 ps)) - 3 / 2 * (OPT ps)",
    }


def test_no_step_lists_the_states_of_unsorted_marginals():
    n = 10**30
    certificate = of_runs(
        [[[2, n], [4, n], [2, n]], [[1, 2 * n], [2, 3 * n]]],
        output([2, 3 * n], [1, 2 * n]),
        step("lower-bound", method="max-marginal"),
        step("meets-bound", coupling="x", bound="max-marginal"),
    )
    assert "entropy ps (output_1 ps) = OPT ps" in proved(certificate)


@pytest.mark.parametrize(
    "marginals",
    [
        RunMarginals([{49: 1, 21: 2, 9: 1}, {36: 1, 24: 2, 16: 1}]),
        RunMarginals([{900: 1, 31: 2, 2: 19}, {40: 10, 25: 24}, {7: 100, 3: 100}]),
    ],
)
def test_both_algorithms_and_all_bounds_are_proved(marginals):
    steps = [placement_step(place(marginals, name), name) for name in ON_RUNS]
    steps += [placement_step(stopped(marginals, name), f"{name}-start") for name in ON_RUNS]
    steps += [step("lower-bound", method=name) for name in BOUNDS]
    assert proved(about_runs(marginals, *steps)) >= {
        "Permutation (map snd (algorithm_2 ps)) (masses m1)",
        "H (masses step_2_low) <= entropy ps (output_1 ps) <= H (masses step_2_high)",
        "max_marginal ps <= OPT ps",
        "meet ps <= OPT ps",
        "profile ps <= OPT ps",
        "major_profile_pieces ps 1 (masses pieces)",
        "H (masses pieces) <= OPT ps",
    }


def test_packed_lists_hold_the_same_numbers(monkeypatch):
    monkeypatch.setattr("mec.coq.packing._PLAIN_BITS", 0)
    atoms = [[2**70, 1], [16384, 127], [128, 129], [1, 16383]]
    total = sum(weight * count for weight, count in atoms)
    whole = [[[position, count] for position, (_, count) in enumerate(atoms)], 1]
    certificate = of_runs([atoms, [[total, 1]]], packing(atoms, [], [whole]))
    assert ":= unpacked" in translate(certificate).script.text
    assert "OPT ps <= H (masses m0)" in proved(certificate)


@pytest.mark.parametrize(
    "steps",
    [
        [output([4, 1], [3, 2])],  # A coupling, whose first cell is not in the largest state.
        [output([3, 2], [1, 4])],  # All have room, and none is tight.
        [output([4, 1], [3, 1], [2, 1])],
        [start([4, 2])],
        [packing([[4, 1], [3, 2]], [], [])],
        [packing([[4, 1], [3, 2]], [[[[1, 2]], 1]], [[[[1, 1]], 3]])],
        [
            output([4, 1], [3, 1], [2, 1], [1, 1]),
            step("lower-bound", method="meet"),
            step("meets-bound", coupling="x", bound="meet"),
        ],
        [
            step("lower-bound", method="profile"),
            step("inequality", terms={"profile": "1"}, exceeds="8/5"),
        ],
    ],
)
def test_a_forgery_is_rejected_by_coq_itself(steps, in_coq_alone):
    forgery = of_runs(UNEVEN, *steps)
    with pytest.raises(verification.Rejected):
        verification.check(forgery)
    place = f"step {len(steps) - 1} ({steps[-1]['rule']})"
    assert in_coq_alone(forgery).reason.endswith(f"{place} fails.")


def test_marginals_of_two_totals_are_rejected_by_coq_itself(in_coq_alone):
    bounds = (step("lower-bound", method=name) for name in BOUNDS)
    forgery = of_runs([[[1, 2]], [[1, 3]]], start([1, 1]), *bounds)
    assert in_coq_alone(forgery).reason.endswith("the marginals fails.")


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (of_runs([], output()), "there must be a marginal"),
        (of_runs([[[1, 1]], []], output()), "each must have a run"),
        (of_runs(UNEVEN, output(), output()), "given twice"),
        (of_runs(UNEVEN, output() | {"algorithm": "cgv"}), "unknown algorithm"),
        (of_runs(UNEVEN, step("meets-bound", coupling="x", bound="meet")), "unknown coupling"),
        (of_runs(UNEVEN, step("inequality", terms={"meet": "1"}, exceeds="0")), "unknown quantity"),
    ],
)
def test_a_malformed_certificate_states_nothing(certificate, reason):
    with pytest.raises(verification.Rejected, match=reason):
        translate(certificate)


def test_another_order_is_left_out():
    assert translate(true_certificates()["nested"] | {"order": "2"}).left_out == ("order",)
