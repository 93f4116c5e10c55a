"""Lists of runs in a Coq file. Long ones are packed, as Coq reads text many times faster."""

from collections.abc import Iterable, Sequence
from itertools import chain

from ..checker import steps
from . import packing
from .script import Script
from .syntax import integer, listed

RUNS = "list (Z * Z)"
_UNPACKING = f"""\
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
            self.script.lines += [*packing.UNPACKING, *_UNPACKING, ""]
            self._can_unpack = True
        numbers = chain.from_iterable(runs)
        packing.define_packed(self.script, f"{head} : {RUNS}", "unpacked", numbers)


def _is_long(lists: Sequence[Sequence[steps.Run]]) -> bool:
    return packing.is_long(chain.from_iterable(chain.from_iterable(lists)))
