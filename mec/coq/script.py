"""A Coq file under construction: its text, its theorems, and where its computations are."""

from dataclasses import dataclass, field

from verification.logsum import LogSum

from .quantities import Quantity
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

    def name_quantity(self, name: str, quantity: Quantity) -> Quantity:
        form = self.define(f"{name}_form", "Forms.form", quantity.form)
        self.add(f"Lemma {name}_denoted : Forms.denotes {form} ({quantity.real}).")
        self.add(f"Proof. exact {quantity.proof}. Qed.")
        return Quantity(quantity.real, form, f"{name}_denoted")

    def enclose(self, name: str, quantity: Quantity, guess: LogSum) -> None:
        """Nine decimals of a quantity that is not negative. Coq tests the guess."""
        digits = str(guess)
        low = max(0, int(digits.replace(".", "")))
        high = low + 1 if digits.endswith("...") else low
        ends = f"{integer(low)} {integer(high)} {10**_DECIMALS}"
        check = self.compute(name, f"Forms.between {ends} {quantity.form}")
        statement = f"{_decimal(low)} <= {quantity.real} <= {_decimal(high)}"
        self.prove(name, statement, f"Forms.between_sound {quantity.proof} {check}")


def _decimal(units: int) -> str:
    whole, fraction = divmod(units, 10**_DECIMALS)
    return f"{whole}.{fraction:0{_DECIMALS}}"
