"""Which claims have been tested on which instances, and how far a checkpoint may be believed.

A job tests several claims on one chunk of a source. Its result is a row for each claim, which
begins with the claim's number.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ... import __version__
from ...jobs.checkpoint import Checkpoint, Done, Run, digest
from ...jobs.fingerprints import own_source
from ...jobs.pool import Job, Pool
from ...reading.files import FilePath
from .instances import Source

_CHUNK = 50
_ONE_RETEST_IN = 20

Row = list[Any]
Tally = Callable[[list[int], Source, range], Job]
"""The job that tests the claims with these numbers on these instances of a source."""


class Entry(NamedTuple):
    """One claim of a run."""

    identity: list[str]
    fingerprint: str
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
        code = {digest(entry.identity): entry.fingerprint for entry in entries}
        code |= {"version": __version__, "source": own_source() if path else ""}
        self._saved = Checkpoint(path, run, code, self._renumbered)
        self.outdated: set[int] = set()
        """The claims whose stored work was thrown away."""
        self._discard(_edited(entries, code, self._saved.stored_code))
        self._stored = {(job, row[0]) for job, rows in self._saved.done.items() for row in rows}
        self._retested: set[int] = set()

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
        return [row[1:] for _, rows in done for row in rows if row[0] == claim]

    def resumed(self, claim: int) -> tuple[int, int]:
        """How many of its instances came from the checkpoint, and how many were tested again."""
        counts = {
            job: row[1]
            for job, rows in self._saved.done.items()
            for row in rows
            if row[0] == claim and (job, claim) in self._stored and claim not in self.outdated
        }
        return sum(counts.values()), sum(counts.get(job, 0) for job in self._retested)

    def _missing(self, job: int) -> list[int]:
        done = {row[0] for row in self._saved.done.get(job, ())}
        return [claim for claim in self._chunks[job].claims if claim not in done]

    def _retest(self, pool: Pool, tally: Tally) -> None:
        """No fingerprint sees every edit, so some of each claim's stored work is done again."""
        for claim in range(len(self._entries)):
            own = sorted(job for job, number in self._stored if number == claim)
            self._retested.update(own[::_ONE_RETEST_IN], own[-1:])
        stored = {job: self._saved.done[job] for job in self._retested}
        jobs = {
            job: tally([row[0] for row in rows], *self._chunks[job][:2])
            for job, rows in stored.items()
        }
        again = pool.run(jobs)
        self._discard({row[0] for job, rows in again for row in rows if row not in stored[job]})

    def _discard(self, claims: set[int]) -> None:
        for rows in self._saved.done.values():
            self.outdated.update(row[0] for row in rows if row[0] in claims)
            rows[:] = [row for row in rows if row[0] not in claims]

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


def _edited(entries: list[Entry], code: dict[str, str], stored: dict[str, str] | None) -> set[int]:
    """The claims whose code is known to have changed. A new release alone is no such change."""
    if not stored:
        return set()
    if stored.get("version") == code["version"] and stored.get("source") != code["source"]:
        return set(range(len(entries)))
    return {
        number
        for number, entry in enumerate(entries)
        if stored.get(digest(entry.identity), entry.fingerprint) != entry.fingerprint
    }
