"""Batches and tables keep to their byte limits, which change no answer."""

from itertools import islice

import pytest

import mec
from mec.api import vertex_list
from mec.api.optimising import first_incumbent
from mec.core.limits import MAX_BATCH_BYTES
from mec.exact.polytope import pivots, tableaux
from mec.reading.marginals import as_marginals

EIGHT_OF_THREE = [
    [48, 6, 11],
    [14, 11, 48],
    [52, 35, 3],
    [6, 20, 26],
    [37, 29, 16],
    [10, 41, 44],
    [2, 7, 27],
    [24, 53, 31],
]
SMALL = {
    "pair": [[5, 7, 11], [2, 3, 8, 10]],
    "degenerate": [[1, 1], [1, 1], [1, 1, 2]],
    "fractional": [[3, 4], [2, 9], [5, 8], [1, 6]],
    "long": [[10**30 + 1, 10**30], [1, 2], [2, 3, 4]],
}


def start(rows):
    return first_incumbent(as_marginals(rows))


def walk_of(rows):
    incumbent = start(rows)
    return pivots.VertexWalk(incumbent.marginals, incumbent.coupling)


def listed(vertices):
    return sorted(sorted(vertex.items()) for vertex in vertices)


def squeeze(monkeypatch, batch, shelf):
    monkeypatch.setattr(tableaux, "MAX_BATCH_BYTES", batch)
    monkeypatch.setattr(tableaux, "MAX_SHELF_BYTES", shelf)


@pytest.mark.parametrize("rows", [EIGHT_OF_THREE, EIGHT_OF_THREE[:4]], ids=["3^8", "3^4"])
def test_no_walk_pivots_more_than_a_batch(monkeypatch, rows):
    pivot = tableaux.Tableaux.pivot

    def guarded(self, which, row, column):
        assert len(which) == 1 or len(which) * self.rows[0].nbytes <= MAX_BATCH_BYTES
        return pivot(self, which, row, column)

    monkeypatch.setattr(tableaux.Tableaux, "pivot", guarded)
    for work in (pivots.walk_downhill(start(rows), 5), pivots.walk_all(start(rows))):
        assert len(list(islice(work, 5))) == 5


def test_long_numbers_make_smaller_batches():
    rows = [[weight * 10**500 + 1 for weight in row] for row in EIGHT_OF_THREE[:3]]
    sizes = [batch.nbytes for batch, _ in islice(walk_of(rows).batches(), 6)]
    assert MAX_BATCH_BYTES / 2 < max(sizes) <= 1.01 * MAX_BATCH_BYTES


def test_the_shelf_keeps_to_its_limit(monkeypatch):
    root = walk_of(SMALL["pair"]).root
    squeeze(monkeypatch, MAX_BATCH_BYTES, 3 * root.nbytes)
    shelf = tableaux.Shelf(root)
    for number in range(10):
        shelf.put(number, root)
    assert shelf.nbytes == 3 * root.nbytes


@pytest.mark.parametrize("batch", [1, 5000])
@pytest.mark.parametrize("name", SMALL)
def test_tiny_budgets_list_the_same_vertices(monkeypatch, name, batch):
    expected = listed(mec.vertices(SMALL[name]))
    squeeze(monkeypatch, batch, 0)
    assert listed(mec.vertices(SMALL[name])) == expected


@pytest.mark.parametrize("rows", [*SMALL.values(), EIGHT_OF_THREE[:4]])
def test_tiny_budgets_take_the_same_way_downhill(monkeypatch, rows):
    def way():
        incumbent = start(rows)
        return [dict(incumbent.coupling) for _ in pivots.walk_downhill(incumbent, 30)]

    expected = way()
    squeeze(monkeypatch, 1, 0)
    assert way() == expected


@pytest.mark.parametrize("name", SMALL)
def test_the_way_downhill_finds_each_basis_once(monkeypatch, name):
    monkeypatch.setattr(pivots, "_NEIGHBOURS_KEPT", 100)
    walk = walk_of(SMALL[name])
    list(walk.batches())
    assert len(list(pivots.walk_downhill(start(SMALL[name]), 10**4))) == walk.basis_count


@pytest.mark.parametrize("method", ["pivot", "milp"])
def test_a_walk_that_fills_its_memory_proves_nothing(monkeypatch, method):
    monkeypatch.setattr("mec.exact.polytope.milp._solve", lambda problem: False)
    monkeypatch.setattr(pivots, "MAX_WALK_BYTES", 1000)
    assert not mec.optimum(EIGHT_OF_THREE[:3], method).optimal


def test_a_proof_that_fills_its_memory_is_refused(monkeypatch):
    monkeypatch.setattr("verification.limits.MAX_TREE_STATES", 0)
    best = mec.optimum(SMALL["long"], "search")
    monkeypatch.setattr(pivots, "MAX_WALK_BYTES", 1000)
    with pytest.raises(mec.InputError, match="bytes for a walk"):
        best.replay()


@pytest.mark.parametrize("module", [pivots, vertex_list])
def test_a_list_that_fills_its_memory_gives_those_found(monkeypatch, run, module):
    monkeypatch.setattr(module, "MAX_WALK_BYTES", 10_000)
    report = run("vertices", *(",".join(map(str, row)) for row in EIGHT_OF_THREE[:3]), "--json")
    assert report.status == 2
    assert "past the limit" in report.err
    assert report.json["count"] > 1
    assert not report.json["complete"]
