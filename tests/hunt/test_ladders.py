import json

import numpy as np
import pytest

from mec.algorithms.on_runs import Pile, greedy_runs
from mec.cli import main
from mec.hunt.ladders import Design, build_ladder
from mec.hunt.ladders.descents import NOTHING, descents, sizes_above
from mec.hunt.ladders.heights import find_heights
from mec.theory import prove

SMALL = ["ladder", "--steps", "6", "--octaves", "6", "--reach", "16"]


@pytest.mark.parametrize("design", [(4, 2, 8, 9), (5, 9, 8, 10), (7, 6, 32, 9)])
def test_algorithm_1_places_the_planned_cells(design):
    ladder = build_ladder(Design(*design))
    rows = ladder.packing.rows
    assert rows[0] == ladder.packing.masses
    placed = list(greedy_runs([Pile(row) for row in rows]))
    assert placed[: len(ladder.cells)] == list(ladder.cells.items())


def test_a_ladder_is_built_the_same_way_twice():
    assert build_ladder(Design(5, 4, 8, 9)) == build_ladder(Design(5, 4, 8, 9))


def test_descents_use_each_cell_in_its_range_and_end_under_the_threshold():
    margin = 0.01
    heights, _ = find_heights(6, 16, margin)
    sizes, floors = sizes_above(6, len(heights)), np.append(1, heights)
    ways = descents(6, heights, margin)
    assert ways.cells.shape[1] > 2
    for height, cells in zip([*ways.low, *ways.high], [*ways.cells] * 2, strict=True):
        for cell in cells[cells != NOTHING]:
            assert floors[cell] - 1e-8 <= height <= heights[cell] + 1e-8
            height -= sizes[cell]
        assert -1e-8 <= height <= 1 - margin + 1e-8


def test_the_command_replays_its_gap_and_saves_it(tmp_path, capsys):
    case, certificate = tmp_path / "case.json", tmp_path / "certificate.json"
    assert main([*SMALL, "--json", "--case", str(case), "--certificate", str(certificate)]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["rung"] == "replayed"
    assert 0.7 < found["value"] < found["endless"]
    assert len(json.loads(case.read_text())["atoms"]) == 6 * 6 + 1
    assert main(["check", str(certificate)]) == 0


def test_the_command_speaks(capsys):
    assert main(["ladder", "--steps", "4", "--octaves", "3", "--reach", "8"]) == 0
    assert "bits above the optimum" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--steps", "3"),
        ("--steps", "1000"),
        ("--octaves", "0"),
        ("--octaves", "200"),
        ("--reach", "-8"),
        ("--precision", "60"),
    ],
)
def test_bad_parameters_are_refused_by_name(option, value, capsys):
    assert main(["ladder", option, value]) == 2
    assert option in capsys.readouterr().err


def test_a_ladder_is_built_after_highs_has_run_with_its_own_threads():
    """HiGHS keeps one pool of threads for the process, and refuses to run with another count."""
    prove("2x3", "greedy <= optimum + 0.3")
    assert build_ladder(Design(5, 4, 8, 9)).packing.atoms
