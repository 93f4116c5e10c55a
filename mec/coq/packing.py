"""Long lists of numbers, packed in text, which Coq reads many times faster than numerals."""

from collections.abc import Iterable, Iterator
from string import ascii_lowercase

from .script import Script
from .syntax import listed

_PLAIN_BITS = 100_000
"""Coq reads so many bits of decimal numerals in two seconds."""
_BLOCK = ascii_lowercase[:24]
_LINE = 4 * len(_BLOCK)
_LAST, _EARLIER = ord("/"), ord("?")
"""The characters of the digit 0."""
UNPACKING = f"""\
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
""".splitlines()
"""It comes before the first packed list."""


def is_long(numbers: Iterable[int]) -> bool:
    return sum(number.bit_length() + 1 for number in numbers) > _PLAIN_BITS


def define_packed(script: Script, head: str, unpack: str, numbers: Iterable[int]) -> None:
    """`head` has the name and the type, and `unpack` is a function of the lines of text."""
    body = listed(f'\n "{line}"' for line in _packed(numbers))
    sentence = f"Definition {head} := {unpack} ({body})%text."
    script.lines += sentence.replace(" \n", "\n").split("\n")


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
