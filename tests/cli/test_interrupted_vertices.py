"""Ctrl-C in `mec vertices` keeps every vertex found, wherever it lands."""

from itertools import count, islice

import pytest

import verification
from mec.api import vertex_list
from mec.exact.polytope.pivots import VertexWalk

COMMAND = ("vertices", "1,1", "2,1", "3,1", "--json")


def interrupt_walk(monkeypatch, after):
    vertices = VertexWalk.vertices

    def cut_short(walk):
        yield from islice(vertices(walk), after)
        raise KeyboardInterrupt

    monkeypatch.setattr(VertexWalk, "vertices", cut_short)


def watch_checker(monkeypatch, interrupt_at=None):
    """The list of certificates that the checker goes on to accept."""
    check = verification.check
    calls = count(1)
    accepted = []

    def watched(certificate, **options):
        if next(calls) == interrupt_at:
            raise KeyboardInterrupt
        proved = check(certificate, **options)
        accepted.append(certificate)
        return proved

    monkeypatch.setattr(verification, "check", watched)
    return accepted


def kept(report):
    data = report.json
    assert len({str(vertex) for vertex in data["vertices"]}) == data["count"]
    return data["count"], data["complete"], report.status


@pytest.mark.parametrize("held_back", [0, 5, 1000])
def test_during_the_walk(run, monkeypatch, held_back):
    monkeypatch.setattr(vertex_list, "_HELD_BACK", held_back)
    interrupt_walk(monkeypatch, 9)
    accepted = watch_checker(monkeypatch)
    assert kept(run(*COMMAND)) == (9, False, 130)
    assert len(accepted) == 9


@pytest.mark.parametrize(("held_back", "found"), [(0, 1), (1000, 14)])
def test_during_a_check(run, monkeypatch, held_back, found):
    monkeypatch.setattr(vertex_list, "_HELD_BACK", held_back)
    watch_checker(monkeypatch, interrupt_at=1)
    assert kept(run(*COMMAND)) == (found, False, 130)


def test_after_the_proof(run, monkeypatch, tmp_path):
    vertices = vertex_list.VertexList.__iter__

    def cut_short(listing):
        yield from islice(vertices(listing), 3)
        raise KeyboardInterrupt

    monkeypatch.setattr(vertex_list.VertexList, "__iter__", cut_short)
    assert kept(run(*COMMAND, "--certificate", tmp_path / "c")) == (14, True, 130)
    assert run("check", tmp_path / "c").status == 0


def test_a_second_time_keeps_those_checked(run, monkeypatch):
    interrupt_walk(monkeypatch, 9)
    watch_checker(monkeypatch, interrupt_at=5)
    assert kept(run(*COMMAND)) == (4, False, 130)


def test_the_limit_still_holds(run, monkeypatch):
    interrupt_walk(monkeypatch, 9)
    assert kept(run(*COMMAND, "--limit", 3)) == (3, False, 130)
