"""Labels that may be one state, spelt in two ways."""

from collections.abc import Hashable, Iterable
from unicodedata import normalize

from ...core.errors import quote
from ..options import Reading


def question_spellings(labels: Iterable[Hashable], name: Hashable, reading: Reading) -> None:
    """They stay apart, since "Aa" and "aa" can well be two states."""
    seen: dict[str, str] = {}
    for label in labels:
        if not isinstance(label, str):
            continue
        plain = " ".join(normalize("NFKC", label).casefold().split()).removesuffix(".")
        first = seen.setdefault(plain, label)
        if first != label:
            reading.doubt(f"{quote(first)} and {quote(label)} are two states of {quote(name)}")
            return
