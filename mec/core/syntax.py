"""Loaded code, in terms that every version of Python shares."""

import __future__

import ast
import dis
import linecache
import warnings
from collections.abc import Iterator
from functools import lru_cache
from types import CodeType
from typing import Any


def syntax_of(code: CodeType) -> str | None:
    """A function's arguments and body. None unless its file's text still compiles to this code."""
    linecache.checkcache(code.co_filename)
    text = "".join(linecache.getlines(code.co_filename))
    flags = code.co_flags & __future__.annotations.compiler_flag
    for unit, compiled in _units(text, flags):
        for place in _places(code, compiled):
            for node in ast.walk(unit):
                if isinstance(node, ast.FunctionDef | ast.Lambda) and place == _place_of(node):
                    return _written([node.args, node.body])
    return None


def names_in(code: CodeType) -> set[str]:
    return set(code.co_names).union(*map(names_in, _inner(code)))


@lru_cache(16)
def _units(text: str, flags: int) -> list[tuple[ast.Module, CodeType]]:
    """A file is compiled whole, but a notebook's cell one statement at a time."""
    flags |= ast.PyCF_ALLOW_TOP_LEVEL_AWAIT
    try:
        with warnings.catch_warnings(action="ignore"):
            whole = ast.parse(text)
            units = [whole, *(ast.Module([statement], []) for statement in whole.body)]
            return [(unit, compile(unit, "", "exec", flags, dont_inherit=True)) for unit in units]
    except (SyntaxError, ValueError):
        return []


def _places(code: CodeType, outer: CodeType) -> Iterator[Any]:
    """Where this code is defined. A line alone would not tell two lambdas apart."""
    if code in _inner(outer):
        yield from (step.positions for step in dis.get_instructions(outer) if step.argval == code)
    for inner in _inner(outer):
        yield from _places(code, inner)


def _place_of(node: ast.FunctionDef | ast.Lambda) -> dis.Positions:
    return dis.Positions(node.lineno, node.end_lineno, node.col_offset, node.end_col_offset)


def _inner(code: CodeType) -> list[CodeType]:
    return [constant for constant in code.co_consts if isinstance(constant, CodeType)]


def _written(node: Any) -> str:
    """Without empty fields, and empty parts of f-strings, in which Pythons differ."""
    if isinstance(node, ast.Constant):
        return hex(node.value) if type(node.value) is int else ascii(node.value)
    if isinstance(node, ast.JoinedStr):
        return "f" + _written([part for part in node.values if getattr(part, "value", None) != ""])
    if isinstance(node, ast.AST):
        filled = ((name, part) for name, part in ast.iter_fields(node) if part not in (None, []))
        fields = (f"{name}={_written(part)}" for name, part in filled)
        return f"{type(node).__name__}({','.join(fields)})"
    return f"[{','.join(map(_written, node))}]" if isinstance(node, list) else ascii(node)
