"""What the names in a formula stand for, for a reader who does not know mec."""

import re
from collections.abc import Iterable

from .registry import OPTIMUM, QUANTITIES

_SOURCE = "Algorithms 1 and 2 are those of Kocaoglu et al. (arXiv 1701.08254)."


def meanings_in(formula: str, own: Iterable[str] = ()) -> list[str]:
    """Sentences. `own` has the names of the user's algorithms."""
    known = {name: quantity.meaning for name, quantity in {"opt": OPTIMUM, **QUANTITIES}.items()}
    known |= dict.fromkeys(own, "the entropy of the output of the function of that name")
    names = "|".join(sorted(known, key=len, reverse=True)).replace("-", "[-_]")
    found = dict.fromkeys(re.findall(rf"(?<![a-z])(?:{names})(?![a-z0-9])", formula, re.I | re.A))
    parts = [f"“{name}” is {known[name.lower().replace('_', '-')]}" for name in found]
    sentences = [f"Here {'; '.join(parts)}."] if parts else []
    is_cited = re.search(r"Algorithm [12]\b", " ".join([formula, *sentences]))
    return [*sentences, _SOURCE] if is_cited else sentences
