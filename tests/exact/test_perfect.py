"""Perfect packings, which meet the bound with no search."""

from collections import Counter
from itertools import combinations
from random import Random

import pytest

import mec
from mec.api.optimising import first_incumbent
from mec.core.deadlines import deadline_after, until
from mec.core.entropy import Entropy
from mec.exact import perfect, plan
from mec.exact.covers import cover
from mec.reading.marginals import as_marginals


def triplets(count):
    random = Random(count)
    items = []
    for _ in range(count // 3):
        first = random.randint(380, 490)
        second = random.randint(250, (1000 - first) // 2)
        items += [first, second, 1000 - first - second]
    return [items, [1000] * (count // 3)]


def planted(count, top, *sizes):
    """Unequal bins and an empty one, with the items as the last marginal."""
    random = Random(count)
    items = [random.randint(top // 4, top) for _ in range(count)]
    rows = []
    for size in sizes:
        random.shuffle(items)
        rows.append([0] + [sum(items[at : at + size]) for at in range(0, count, size)])
    return [*rows, [0, *items]]


def answer(work):
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


@pytest.mark.parametrize(
    "rows",
    [
        triplets(60),
        triplets(120),
        planted(40, 400, 8),
        planted(31, 400, 2, 3, 5),
        planted(24, 10**30, 3),
    ],
)
@pytest.mark.parametrize("order", [1, 2])
def test_a_packing_is_found_and_replayed_with_no_search(monkeypatch, rows, order):
    monkeypatch.delattr(plan, "_until_bound_is_met")
    best = mec.optimum(rows, order=order)
    items = max(rows, key=len)
    assert best.replayed
    assert len(best.coupling) == len(items) - items.count(0)
    assert best.coupling.entropy == Entropy.of(items, sum(items))


def test_the_linear_program_packs_what_refilling_does_not(monkeypatch):
    monkeypatch.setattr(perfect, "_few_fills", lambda items, room: ([], 10**9))
    assert answer(perfect.pack_perfectly(first_incumbent(as_marginals(triplets(60)))))


def test_a_cover_counts_equal_items_and_uses_each_once():
    fills = [(3, 3), (4, 2), (5, 1), (3, 2, 1)]
    found = answer(cover(Counter([3, 3, 4, 4, 2, 2]), Counter({6: 3}), fills[:2]))
    assert sorted(found) == [(3, 3), (4, 2), (4, 2)]
    assert answer(cover(Counter([5, 4, 3, 3, 3, 3, 2, 1]), Counter({6: 4}), fills[1:])) is None


@pytest.mark.parametrize("seed", range(20))
def test_each_fill_is_listed_once(seed):
    random = Random(seed)
    items = sorted((random.randint(1, 9) for _ in range(10)), reverse=True)
    room = random.randint(2, 30)
    subsets = {subset for size in range(2, 11) for subset in combinations(items, size)}
    listed = filter(None, perfect._fills(Counter(items), room))
    assert sorted(listed) == sorted(subset for subset in subsets if sum(subset) == room)


def test_nothing_changes_where_no_packing_exists():
    items, bins = ([2 * weight for weight in row] for row in triplets(60))
    bins[-2:] = 2001, 1999
    incumbent = first_incumbent(as_marginals([items, bins]))
    before = dict(vars(incumbent))
    assert not answer(perfect.pack_perfectly(incumbent))
    assert vars(incumbent) == before


def test_it_stops_when_its_time_is_up():
    with until(deadline_after(0)):
        assert not answer(perfect.pack_perfectly(first_incumbent(as_marginals(triplets(60)))))
