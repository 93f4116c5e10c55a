"""A Coq file under construction: its text, its theorems, and where its computations are."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..checker import LogSum, within
from .library import modules
from .omissions import Omission
from .reals import Real
from .syntax import integer, wrapped

_DECIMALS = 9
_IMPORT = "From Mec Require Import Definitions."
_NAME = re.compile(r"\w+(?:\.\w+)*")
_DECLARED = re.compile(r"(?:Definition|Fixpoint|Lemma|Theorem) (\w+)")
_HEADER = f"""\
(** Written by mec from a certificate. To audit it, read Definitions.v, and here each Theorem
    and the definitions that it names. The checker is not imported, so it cannot change what a
    name means. *)

From Coq Require Import List NArith ZArith Reals.
{_IMPORT}
Import ListNotations.
Open Scope R_scope."""


@dataclass
class Script:
    lines: list[str] = field(default_factory=_HEADER.splitlines)
    theorems: list[str] = field(default_factory=list)
    """Each as "name : statement"."""
    computations: dict[int, str] = field(default_factory=dict)
    """By line number, the part of the certificate that is false if Coq stops there."""
    place: str = ""
    """The part of the certificate being written. It never enters the text."""
    omissions: list[Omission] = field(default_factory=list)
    """What the certificate claims and the file does not."""
    names: dict[str, str] = field(default_factory=dict)
    """The Coq name of each coupling."""
    legend: str = "ps for the marginals"
    """What the other names in the theorems stand for."""

    @property
    def text(self) -> str:
        return "\n".join(self.lines) + "\n"

    def add(self, *sentences: str) -> None:
        for sentence in sentences:
            self.lines += wrapped(sentence).split("\n")

    def require_what_is_cited(self) -> None:
        """So that no more of the library need be built. A module is cited as in `Forms.less`."""
        cited = set(re.findall(r"\b([A-Z]\w+)\.\w", self.text))
        added = [f"From Mec Require {path}." for name, path in modules().items() if name in cited]
        at = self.lines.index(_IMPORT) + 1
        self.lines[at:at] = added
        self.computations = {line + len(added): place for line, place in self.computations.items()}

    @contextmanager
    def module(self, name: str, place: str) -> Iterator[Callable[[str], str]]:
        """What is written inside has names of its own, and is reported as part of `place`.

        It yields a function that gives a term of the inside as it must be written outside.
        """
        self.add("", f"Module {name}.")
        start, theorems, omissions = len(self.lines), len(self.theorems), len(self.omissions)
        earlier_names, self.names = self.names, {}
        own: set[str] = set()

        def outside(term: str) -> str:
            return _NAME.sub(lambda word: f"{name}.{word[0]}" if word[0] in own else word[0], term)

        with within(place):
            yield outside
        own.update(found[1] for found in map(_DECLARED.match, self.lines[start:]) if found)
        self.add("", f"End {name}.")
        self.theorems[theorems:] = map(outside, self.theorems[theorems:])
        self.omissions[omissions:] = [
            Omission(rule, f"{place}: {words}") for rule, words in self.omissions[omissions:]
        ]
        self.computations |= {
            line: f"{part} of {place}" for line, part in self.computations.items() if line > start
        }
        self.names = earlier_names | {
            f"{place}: {key}": outside(x) for key, x in self.names.items()
        }

    def heading(self, title: str) -> None:
        self.add("", f"(** * {title} *)", "")

    def define(self, name: str, kind: str, value: str) -> str:
        self.add(f"Definition {name} : {kind} := {value}.")
        return name

    def compute(self, name: str, test: str) -> str:
        """A lemma that the kernel proves by running a test, once, at its `Qed`."""
        self.add(f"Lemma {name}_check : {test} = true.")
        self.add("Proof. vm_cast_no_check (eq_refl true). Qed.")
        self.computations[len(self.lines)] = self.place
        return f"{name}_check"

    def prove(self, name: str, statement: str, proof: str) -> str:
        self.add(f"Theorem {name} : {statement}.", f"Proof. exact ({proof}). Qed.")
        self.theorems.append(f"{name} : {statement}".replace("\n", " "))
        return name

    def name_real(self, name: str, number: Real) -> Real:
        form = self.define(f"{name}_form", "Forms.form", number.form)
        self.add(f"Lemma {name}_denoted : Forms.denotes {form} ({number.real}).")
        self.add(f"Proof. exact {number.proof}. Qed.")
        return Real(number.real, form, f"{name}_denoted")

    def enclose(self, name: str, number: Real, guess: LogSum) -> None:
        """Nine decimals of a number that is not negative. Coq tests the guess."""
        digits = str(guess)
        low = max(0, int(digits.replace(".", "")))
        high = low + 1 if digits.endswith("...") else low
        ends = f"{integer(low)} {integer(high)} {10**_DECIMALS}"
        check = self.compute(name, f"Forms.between {ends} {number.form}")
        statement = f"{_decimal(low)} <= {number.real} <= {_decimal(high)}"
        self.prove(name, statement, f"Forms.between_sound {number.proof} {check}")


def _decimal(units: int) -> str:
    whole, fraction = divmod(units, 10**_DECIMALS)
    return f"{whole}.{fraction:0{_DECIMALS}}"
