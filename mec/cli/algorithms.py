"""The option `--algorithm`, which takes the user's functions from their files."""

import sys
import traceback
from collections.abc import Iterable
from importlib.machinery import SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Annotated

from typer import Option

from ..algorithms.own import Function
from ..core.errors import InputError, quote
from ..core.fingerprints import fingerprint
from ..quantities.registry import Functions, spelt, with_own
from .terminal import prints_aside

_FORM = "NAME=FILE.py:FUNCTION"
_MODULE = "__algorithms__"

Algorithms = Annotated[
    list[str] | None,
    Option("--algorithm", metavar=_FORM, help="Your own function, by that name. Repeatable."),
]


def load_algorithms(specs: Iterable[str] | None) -> dict[str, Function]:
    """The functions, by their names as `with_own` spells them. Each file is run once."""
    modules: dict[Path, ModuleType] = {}
    functions: dict[str, Function] = {}
    for spec in specs or ():
        name, file, attribute = _parts(spec)
        if spelt(name) in functions:
            raise InputError(f"two algorithms are named {quote(name)}; name each, as in {_FORM}")
        path = Path(file).absolute()
        if path not in modules:
            modules[path] = _load(path, quote(file))
        if not hasattr(modules[path], attribute):
            raise InputError(f"{quote(file)} defines no function {quote(attribute)}")
        function = getattr(modules[path], attribute)
        with_own({name: function})
        functions[spelt(name)] = function
    return functions


def identity_of_all(functions: Functions) -> list[str]:
    """For the name of an automatic checkpoint, so that an edited function starts afresh."""
    return [f"{name}={fingerprint(function, deep=True)}" for name, function in functions.items()]


def _parts(spec: str) -> tuple[str, str, str]:
    """The last colon counts, since a path may have one. So may a folder's name have an `=`."""
    head, _, attribute = spec.rpartition(":")
    name, equals, file = head.partition("=")
    if not equals or set(name) & set("/\\"):
        name, file = attribute, head
    if not file or not attribute.isidentifier():
        raise InputError(f"--algorithm takes {_FORM} or FILE.py:FUNCTION, not {quote(spec)}")
    return name, file, attribute


def _load(path: Path, shown: str) -> ModuleType:
    loader = SourceFileLoader(_MODULE, str(path))
    try:
        # From the text, because cached bytecode misses an edit made within the same second.
        code = loader.source_to_code(loader.get_data(str(path)), path)
    except OSError as error:
        raise InputError(f"cannot read {shown}: {error.strerror}") from None
    except SyntaxError as error:
        raise InputError(f"{shown} is not Python{_at(error.lineno)}: {error.msg}") from None
    except ValueError as error:
        raise InputError(f"{shown} is not Python: {error}") from None
    spec = spec_from_file_location(_MODULE, path, loader=loader)
    assert spec
    module = module_from_spec(spec)
    # The file may import its neighbours. They come last, so that none hides a library from mec.
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    # Dataclasses look their module up. Afterwards it goes, so that workers get its code by value.
    sys.modules[_MODULE] = module
    try:
        with prints_aside():
            exec(code, vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = [frame.lineno for frame in frames if frame.filename == str(path)][-1]
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"loading {shown} raised {cause}{_at(line)}") from None
    finally:
        sys.modules.pop(_MODULE, None)
    return module


def _at(line: int | None) -> str:
    return f", at line {line}" if line else ""
