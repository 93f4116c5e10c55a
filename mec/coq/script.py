"""A Coq file under construction: its text, its theorems, and where its computations are."""

import re
from dataclasses import dataclass, field

from ..checker import LogSum
from .reals import Real
from .syntax import integer, wrapped

_DECIMALS = 9


@dataclass
class Script:
    lines: list[str] = field(default_factory=list)
    theorems: list[str] = field(default_factory=list)
    """Each as "name : statement"."""
    computations: dict[int, str] = field(default_factory=dict)
    """By line number, the part of the certificate that is false if Coq stops there."""
    place: str = ""
    """The part of the certificate being written. It never enters the text."""

    @property
    def text(self) -> str:
        return "\n".join(self.lines) + "\n"

    def add(self, *sentences: str) -> None:
        for sentence in sentences:
            self.lines += wrapped(sentence).split("\n")

    def require_only_what_is_used(self) -> None:
        """So that no more of the library need be built. Such modules are cited by their names."""
        text = self.text
        for at, line in enumerate(self.lines):
            if found := re.fullmatch(r"(From Mec\.\w+ Require) ((?!Import).*)\.", line):
                used = [name for name in found[2].split() if re.search(rf"\b{name}\.\w", text)]
                self.lines[at] = f"{found[1]} {' '.join(used)}." if used else ""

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
