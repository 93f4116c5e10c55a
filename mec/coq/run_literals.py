"""Lists of runs in a Coq file. Long ones are packed, as Coq reads text many times faster."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from string import ascii_lowercase

from ..checker import steps
from .script import Script
from .syntax import integer, listed

RUNS = "list (Z * Z)"
_PLAIN_BITS = 100_000
"""Coq reads so many bits of decimal numerals in two seconds."""
_BLOCK = ascii_lowercase[:24]
_LINE = 4 * len(_BLOCK)
_LAST, _EARLIER = ord("/"), ord("?")
"""The characters of the digit 0."""
_UNPACKING = f"""\
(** Long lists are packed in text. The last digit of a number is in base 16, and is one of the
    characters from 47 to 62. The digits before it are in base 64, from character 63 on. *)
From Coq Require Import Strings.Byte.
Inductive text :=
  Over | Block ({" ".join(_BLOCK)} : byte) (more : text).
Fixpoint text_of (bytes : list byte) : text :=
  match bytes with
  | {"::".join(_BLOCK)}::more =>
      Block {" ".join(_BLOCK)} (text_of more)
  | _ => Over
  end.
Fixpoint bytes_of (line : text) : list byte :=
  match line with
  | Block {" ".join(_BLOCK)} more =>
      {"::".join(_BLOCK)}::bytes_of more
  | Over => []
  end.
Declare Scope text_scope.
Delimit Scope text_scope with text.
String Notation text text_of bytes_of : text_scope.
Fixpoint numbers (so_far : Z) (bytes : list byte) : list Z :=
  match bytes with
  | [] => []
  | b :: more =>
      let code := Z.of_N (to_N b) in
      if code <? 63 then (16 * so_far + (code - 47)) :: numbers 0 more
      else numbers (64 * so_far + (code - 63)) more
  end%Z.
Fixpoint pairs (l : list Z) : {RUNS} :=
  match l with a :: b :: more => (a, b) :: pairs more | _ => [] end.
Definition unpacked (lines : list text) : {RUNS} :=
  pairs (numbers 0 (flat_map bytes_of lines)).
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
        body = listed(f'\n "{line}"' for line in _packed(chain.from_iterable(runs)))
        sentence = f"Definition {head} : {RUNS} := unpacked ({body})%text."
        self.script.lines += sentence.replace(" \n", "\n").split("\n")


def _is_long(lists: Sequence[Sequence[steps.Run]]) -> bool:
    numbers = chain.from_iterable(chain.from_iterable(lists))
    return sum(number.bit_length() + 1 for number in numbers) > _PLAIN_BITS


def _packed(numbers: Iterable[int]) -> Iterator[str]:
    """None is negative. The last block is filled with the leading zeros of no number."""
    codes = bytearray()
    for number in numbers:
        earlier, last = divmod(number, 16)
        shifts = range((earlier.bit_length() - 1) // 6 * 6, -1, -6)
        codes.extend([_EARLIER + (earlier >> shift) % 64 for shift in shifts])
        codes.append(_LAST + last)
    codes.extend([_EARLIER] * (-len(codes) % len(_BLOCK)))
    for start in range(0, len(codes), _LINE):
        yield codes[start : start + _LINE].decode()
