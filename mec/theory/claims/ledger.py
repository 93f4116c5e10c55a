"""Which claims have been tested on which instances, and how far a checkpoint may be believed.

A job tests several claims on one chunk of a source. Its result is a row for each claim.
"""

import hashlib
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ... import __version__
from ...core.fingerprints import fingerprint
from ...jobs.checkpoint import Checkpoint, Done, Run, digest
from ...jobs.pool import Job, Pool
from ...reading.files import FilePath
from .instances import Source

_ROOT = Path(__file__).parents[3]
_CHUNK = 50
_ONE_RETEST_IN = 20

Tally = Callable[[list[int], Source, range], Job]
"""The job that tests the claims with these numbers on these instances of a source."""


class Row(NamedTuple):
    """One claim on one chunk. Claims and instances go by their numbers."""

    claim: int
    instances: int
    """How many met the hypothesis."""
    tightest: int | None
    simplest_failing: int | None


class Entry(NamedTuple):
    """One claim of a run."""

    identity: list[str]
    functions: Sequence[Callable[..., Any]]
    """Those that the user wrote."""
    source: Source


class _Chunk(NamedTuple):
    source: Source
    numbers: range
    claims: list[int]


class Ledger:
    def __init__(self, entries: list[Entry], default: Source, path: FilePath | None) -> None:
        self._entries = entries
        self._sources = {s.description: s for s in (default, *(e.source for e in entries))}
        self._chunks = _chunks([entry.source for entry in entries])
        run = {
            "claims": [entry.identity for entry in entries],
            "instances": [entry.source.description for entry in entries],
        }
        code = _code(entries) if path else {}
        functions = [function for entry in entries for function in entry.functions]
        self._saved = Checkpoint(path, run, code, self._renumbered, functions)
        for rows in self._saved.done.values():
            rows[:] = [Row(*row) for row in rows]
        self.outdated: set[int] = set()
        """The claims whose stored work was thrown away."""
        self._discard(_edited(entries, code, self._saved.stored_code))
        self._stored = {(job, row.claim) for job, rows in self._saved.done.items() for row in rows}
        self._retested: dict[int, list[int]] = {}
        """For each job, the claims that were tested again."""

    @property
    def jobs_left(self) -> int:
        return sum(map(bool, map(self._missing, range(len(self._chunks)))))

    def complete(self, pool: Pool, tally: Tally, progress: Callable[[int, int], None]) -> None:
        self._retest(pool, tally)
        jobs = {
            number: tally(missing, chunk.source, chunk.numbers)
            for number, chunk in enumerate(self._chunks)
            if (missing := self._missing(number))
        }
        finished = len(self._chunks) - len(jobs)
        for number, rows in pool.run(jobs):
            self._saved.add(number, self._saved.done.get(number, []) + rows)
            finished += 1
            progress(finished, len(self._chunks))

    def rows(self, claim: int) -> list[Row]:
        done = sorted(self._saved.done.items())
        return [row for _, rows in done for row in rows if row.claim == claim]

    def resumed(self, claim: int) -> tuple[int, int]:
        """How many of its instances came from the checkpoint, and how many were tested again."""
        counts = {
            job: row.instances
            for job, rows in self._saved.done.items()
            for row in rows
            if row.claim == claim and (job, claim) in self._stored and claim not in self.outdated
        }
        again = (count for job, count in counts.items() if claim in self._retested.get(job, ()))
        return sum(counts.values()), sum(again)

    def _missing(self, job: int) -> list[int]:
        done = {row.claim for row in self._saved.done.get(job, ())}
        return [claim for claim in self._chunks[job].claims if claim not in done]

    def _retest(self, pool: Pool, tally: Tally) -> None:
        """No fingerprint sees every edit, so some of each claim's stored work is done again."""
        sample: set[int] = set()
        doubted = set()
        for claim in range(len(self._entries)):
            own = sorted(job for job, number in self._stored if number == claim)
            sample.update(own[::_ONE_RETEST_IN], own[-1:])
            if own and self._may_hide_an_edit(claim):
                doubted.add(claim)
        stored = self._saved.done
        for job, claim in sorted(self._stored):
            if job in sample or claim in doubted:
                self._retested.setdefault(job, []).append(claim)
        jobs = {job: tally(own, *self._chunks[job][:2]) for job, own in self._retested.items()}
        again = pool.run(jobs)
        self._discard({row.claim for job, rows in again for row in rows if row not in stored[job]})

    def _may_hide_an_edit(self, claim: int) -> bool:
        """Whether the checkpoint knows the claim by its identity alone, which leaves code out."""
        functions = self._entries[claim].functions
        if self._saved.stored_code:
            return False
        return fingerprint(*functions) != fingerprint(*functions, deep=True)

    def _discard(self, claims: set[int]) -> None:
        for rows in self._saved.done.values():
            self.outdated.update(row.claim for row in rows if row.claim in claims)
            rows[:] = [row for row in rows if row.claim not in claims]

    def _renumbered(self, run: Run, done: Done) -> Done | None:
        """The work of a run with fewer claims, such as an earlier release's whole catalogue."""
        identities = [entry.identity for entry in self._entries]
        claims, descriptions = run.get("claims"), run.get("instances")
        if not claims or not descriptions or not all(claim in identities for claim in claims):
            return None
        if not all(description in self._sources for description in descriptions):
            return None
        former = _chunks([self._sources[description] for description in descriptions])
        places = {chunk[:2]: number for number, chunk in enumerate(self._chunks)}
        renumbered: Done = {}
        for job, rows in done.items():
            for number, *tallies in rows:
                claim = identities.index(claims[number])
                if self._entries[claim].source == former[job].source:
                    renumbered.setdefault(places[former[job][:2]], []).append([claim, *tallies])
        return renumbered


def _chunks(sources: Sequence[Source]) -> list[_Chunk]:
    chunks = []
    for source in dict.fromkeys(sources):
        claims = [number for number, own in enumerate(sources) if own == source]
        for start in range(0, len(source), _CHUNK):
            chunks.append(_Chunk(source, range(start, min(start + _CHUNK, len(source))), claims))
    return chunks


def _code(entries: list[Entry]) -> dict[str, str]:
    code = {digest(entry.identity): fingerprint(*entry.functions, deep=True) for entry in entries}
    return code | {"version": __version__, "source": own_source()}


@cache
def own_source() -> str:
    """A digest of this package and its checker."""
    files = (path for name in ("mec", "verification") for path in (_ROOT / name).rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(files))).hexdigest()[:16]


def _edited(entries: list[Entry], code: dict[str, str], stored: dict[str, str] | None) -> set[int]:
    """The claims whose code is known to have changed. A new release alone is no such change."""
    if not stored:
        return set()
    if stored.get("version") == code["version"] and stored.get("source") != code["source"]:
        return set(range(len(entries)))
    keys = (digest(entry.identity) for entry in entries)
    return {number for number, key in enumerate(keys) if stored.get(key, code[key]) != code[key]}
