"""Lists of runs in a Coq file. Long ones are packed, as Coq reads bytes many times faster."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from string import ascii_lowercase

from ..checker import steps
from .script import Script
from .syntax import integer, listed

RUNS = "list (Z * Z)"
_PLAIN_BITS = 100_000
"""Coq reads so many bits of decimal numerals in two seconds."""
_LINE = ascii_lowercase[:23]
_MORE = 128
_NAMES = [f"x{byte:02x}" for byte in range(256)]
_UNPACKING = f"""\
(** Long lists are packed. A number is written in base 128, from its highest digit, and each
    digit but its last has 128 added. *)
From Coq Require Import Strings.Byte.
Inductive line := L ({" ".join(_LINE)} : byte).
Definition bytes_in : line -> list byte :=
  fun '(L {" ".join(_LINE)}) =>
  [{"; ".join(_LINE)}].
Fixpoint numbers (so_far : Z) (bytes : list byte) : list Z :=
  match bytes with
  | [] => []
  | b :: more =>
      let digit := Z.of_N (to_N b) in
      if digit <? 128 then (128 * so_far + digit) :: numbers 0 more
      else numbers (128 * so_far + (digit - 128)) more
  end%Z.
Fixpoint pairs (l : list Z) : {RUNS} :=
  match l with a :: b :: more => (a, b) :: pairs more | _ => [] end.
Definition unpacked (lines : list line) : {RUNS} := pairs (numbers 0 (flat_map bytes_in lines)).
""".splitlines()


class RunLiterals:
    def __init__(self, script: Script) -> None:
        self.script = script
        self._can_unpack = False

    def define(self, name: str, runs: Iterable[steps.Run]) -> str:
        pairs = list(runs)
        self._define(name, pairs, _is_long([pairs]))
        return name

    def define_each(self, name: str, lists: Sequence[Sequence[steps.Run]], binder: str = "") -> str:
        """Returns the list of them all. Each has its own sentence, which keeps Coq's heap small."""
        is_long = _is_long(lists)
        for k, runs in enumerate(lists):
            self._define(f"{name}_{k}{binder}", runs, is_long)
        return listed(f"{name}_{k}" for k in range(len(lists)))

    def join(self, name: str, *parts: str) -> str:
        """As a notation, since Coq may unpack the lists to see through a definition."""
        self.script.add(f"Notation {name} := ({' ++ '.join(parts)}).")
        return name

    def _define(self, head: str, runs: Sequence[steps.Run], is_long: bool) -> None:
        if not is_long:
            entries = listed(f"({integer(first)}, {integer(second)})" for first, second in runs)
            self.script.define(head, RUNS, f"({entries})%Z")
            return
        if not self._can_unpack:
            self.script.lines += [*_UNPACKING, ""]
            self._can_unpack = True
        body = listed(f"\n  L {' '.join(line)}" for line in _packed(chain.from_iterable(runs)))
        sentence = f"Definition {head} : {RUNS} := unpacked ({body})."
        self.script.lines += sentence.replace(" \n", "\n").split("\n")


def _is_long(lists: Sequence[Sequence[steps.Run]]) -> bool:
    numbers = chain.from_iterable(chain.from_iterable(lists))
    return sum(number.bit_length() + 1 for number in numbers) > _PLAIN_BITS


def _packed(numbers: Iterable[int]) -> Iterator[list[str]]:
    """None is negative. The last line is filled with the leading zeros of no number."""
    digits: list[int] = []
    for number in numbers:
        shifts = range((number.bit_length() - 1) // 7 * 7, 0, -7)
        digits += [_MORE + (number >> shift) % _MORE for shift in shifts]
        digits.append(number % _MORE)
    digits += [_MORE] * (-len(digits) % len(_LINE))
    for start in range(0, len(digits), len(_LINE)):
        yield [_NAMES[digit] for digit in digits[start : start + len(_LINE)]]
