"""A folder for a referee: certificates, what they prove, and all that it takes to check them."""

import os
import shutil
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import verification

from .. import __version__
from ..checker import bundles
from ..core.errors import InputError, quote, reason
from ..report.files import make_folder, write_atomically, write_json

if TYPE_CHECKING:
    from ..coq import Outcome

_CHECKER = Path(verification.__file__).parent
_LIBRARY = "library"

_SCRIPT = '''\
"""Check every certificate of this folder: python check.py"""

import sys

if sys.version_info < (3, 11):
    sys.stderr.write("error: this needs Python 3.11 or later\\n")
    sys.exit(3)

from pathlib import Path

folder = Path(__file__).resolve().parent
sys.path.insert(0, str(folder))
sys.dont_write_bytecode = True

try:
    from verification.bundles import main
except ImportError as error:
    sys.exit("REJECTED: a part of the checker is missing: " + str(error))

sys.exit(main(folder, effort=float("{effort}")))
'''

_README = """\
# Certificates about minimum entropy couplings

A coupling of some distributions is a joint distribution that has them as its marginals. The
optimum is the least entropy of any coupling, in bits. Algorithms 1 and 2, also called greedy and
two-phase, are those of Kocaoglu, Dimakis, Vishwanath and Hassibi (arXiv 1701.08254).

Each certificate here is a proof, which mec {version} found. To check them all, with Python 3.11 or
later and nothing else:

    python check.py

It prints what each proves. A certificate proves those statements and no more, so compare them
with the claims of the paper. The exit status is 0 if all is accepted, 1 if anything is rejected,
changed or missing, and 2 or 3 if the check could not be made.

| Path | Holds |
|---|---|
| `certificates/` | The proofs, as JSON |
| `statements/` | What each proves, in words. `check.py` derives them again, and compares |
| `verification/` | The checker. It uses exact arithmetic, and Python's standard library alone |
| `SHA256SUMS` | A hash of every other file, against accidents |

You trust the checker, and the mathematics behind its rules, which its comments and mec's manual
give. You do not trust the program that found the proofs. Nor need you trust this copy of the
checker, or this page: with your own copy of mec, run `mec check FILE` on each certificate, and read
what it prints.

## The words of a statement

| Word | Meaning |
|---|---|
| State, cell | An outcome of one marginal, and a tuple of one outcome of each |
| Shape | The number of states of each marginal. "Sorted" marginals have their largest mass first |
| `H("x")` | The entropy of the coupling named x. The name itself proves nothing |
| exceeds | A sum is above this number on these marginals. That is how a bound is refuted |
| Vertex | A coupling that is no mixture of two others |
| Quasi-independent | The log of a positive cell is a sum of one number u for each of its states |
| meet, profile, major-profile | Lower bounds on the optimum (arXiv 2302.11838) |
| Tree | A decision tree: an algorithm's, or that of a proof by cases |
| Table | A joint distribution of X and Y, with X down the rows |
| Model | Y = f(X, E), with a noise E that is independent of X |
| X = 0, Y = 0 | Rows and columns by position, from 0. A certificate holds no labels |

## What is proved
"""

_README_ON_COQ = f"""
## Coq

`coq/` states the certificates' claims as theorems. With Coq 8.16 or later and Coquelicot:

    python check.py --coq

You then trust Coq, and not the checker. Read `coq/{_LIBRARY}/Definitions.v`, and in each file of
`coq/` the lines that start with `Theorem` and the definitions that they name.
"""


class Bundle:
    """It is written in a draft folder, which takes its name only when it is whole."""

    def __init__(self, draft: Path, folder: Path, effort: float) -> None:
        self._draft = draft
        self._folder = folder
        self._effort = effort
        self._sections: list[str] = []
        self._coq_files: dict[str, str] = {}

    def add(
        self, name: str, certificate: Any, statements: Sequence[str], outcome: "Outcome | None"
    ) -> None:
        """`name` is fit for a file and for a Coq module, and is no other certificate's."""
        write_json(self._place(f"{bundles.CERTIFICATES}/{name}.json"), certificate)
        self._write(f"{bundles.STATEMENTS}/{name}.txt", "\n".join(statements) + "\n")
        lines = list(statements)
        if outcome:
            lines += ["", *_in_coq(name, outcome)]
        if outcome and outcome.source:
            self._coq_files[f"{name}.v"] = outcome.source
        indented = "".join(f"    {line}".rstrip() + "\n" for line in lines)
        self._sections.append(f"\n### `{name}.json`\n\n{indented}")

    def finish(self) -> None:
        for source in _CHECKER.rglob("*.py"):
            shutil.copyfile(source, self._place(source.relative_to(_CHECKER.parent).as_posix()))
        self._write("check.py", _SCRIPT.format(effort=self._effort))
        if self._coq_files:
            self._write_coq()
        readme = _README.format(version=__version__) + "".join(self._sections)
        self._write("README.md", readme + (_README_ON_COQ if self._coq_files else ""))
        files = sorted(path for path in self._draft.rglob("*") if path.is_file())
        names = {path.relative_to(self._draft).as_posix(): path for path in files}
        hashes = (f"{bundles.hash_of(path)}  {name}\n" for name, path in names.items())
        self._write(bundles.HASHES, "".join(hashes))
        try:
            if self._folder.is_dir():
                self._folder.rmdir()
            self._draft.rename(self._folder)
        except OSError as error:
            raise InputError(f"cannot write {quote(str(self._folder))}: {reason(error)}") from None

    def _write_coq(self) -> None:
        from ..coq.library import sources_for

        library = sources_for("".join(self._coq_files.values()))
        files = {f"{_LIBRARY}/{name}": text for name, text in library.items()} | self._coq_files
        project = "".join(f"{line}\n" for line in (f"-Q {_LIBRARY} Mec", *files))
        for name, text in (files | {bundles.COQ_PROJECT: project}).items():
            self._write(f"{bundles.COQ}/{name}", text)

    def _write(self, name: str, text: str) -> None:
        write_atomically(self._place(name), text)

    def _place(self, name: str) -> Path:
        path = self._draft / name
        make_folder(path.parent)
        return path


def _in_coq(name: str, outcome: "Outcome") -> list[str]:
    if not outcome.source:
        return str(outcome).splitlines()
    if outcome.verdict == "accepted":
        return f"In {bundles.COQ}/{name}.v:\n{outcome}".splitlines()
    left_out = [f"It leaves out {part}." for part in outcome.unchecked]
    return [f"{bundles.COQ}/{name}.v was written, but Coq has not been run on it.", *left_out]


@contextmanager
def drafted(folder: Path, effort: float) -> Iterator[Bundle]:
    """Unless it is finished, nothing is left behind."""
    target = Path(os.path.realpath(folder))
    if target == Path.cwd() or (target.exists() and (not target.is_dir() or any(target.iterdir()))):
        raise InputError(f"a bundle needs a new folder, and {quote(str(folder))} is in use")
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.mkdir(parents=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {quote(str(folder))}: {reason(error)}") from None
    try:
        yield Bundle(draft, target, effort)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
