"""Checkpoints of versions 1 and 2 named a user's function by its bytecode. Nothing else does."""

import hashlib
import inspect
import json
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ..core.fingerprints import fingerprint, plain_repr
from ..core.syntax import names_in

_FORMER_HOMES = {
    "'mec.theory.claims.instances.": "'mec.theory.sources.",
    "'mec.theory.claims.": "'mec.theory.",
    "'mec.theory.shapes.": "'mec.theory.",
}


def renamed(run: dict[str, Any], functions: Iterable[Callable[..., Any]]) -> Any:
    """A stored run, with today's name for each of these functions that it names."""
    text = json.dumps(run)
    for function in functions:
        former = hashlib.sha256(json.dumps(_describe(function, ())).encode()).hexdigest()[:16]
        text = text.replace(former, fingerprint(function), 1)
    return json.loads(text)


def _describe(value: Any, above: tuple[int, ...]) -> Any:
    if id(value) in above:
        return "itself"
    describe = partial(_describe, above=(*above, id(value)))
    if inspect.iscode(value):
        return [value.co_code.hex(), value.co_names, describe(list(value.co_consts))]
    if isinstance(value, set | frozenset):
        return sorted(map(repr, value))
    if isinstance(value, list | tuple | dict):
        return list(map(describe, value.items() if isinstance(value, dict) else value))
    if isinstance(value, partial):
        return describe((value.func, value.args, value.keywords))
    if inspect.isfunction(value) and not str(value.__module__).startswith("mec."):
        code = value.__code__
        if "site-packages" not in code.co_filename:
            closed = (cell.cell_contents for cell in value.__closure__ or ())
            used = map(value.__globals__.get, sorted(names_in(code) & value.__globals__.keys()))
            return describe([code, value.__defaults__, value.__kwdefaults__, *closed, *used])
    text = plain_repr(value)
    for home, former in _FORMER_HOMES.items() if inspect.isclass(value) else ():
        text = text.replace(home, former)
    return text
