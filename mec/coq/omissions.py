"""The parts of a certificate that Coq is not given."""

from typing import NamedTuple


class Unchecked(Exception):
    """Coq does not check this step, or this certificate. The message says why."""

    def __init__(self, why: str, name: str | None = None) -> None:
        """`name` is what `not_in_coq` lists, if that is not the rule or the kind."""
        super().__init__(why)
        self.name = name


class Omission(NamedTuple):
    name: str
    """The rule, the kind or "order"."""
    words: str
