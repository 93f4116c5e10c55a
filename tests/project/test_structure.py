"""The rules of the layout that import-linter cannot see."""

import ast
from collections import Counter

import pytest
from cases import ROOT

SOURCES = {
    path.relative_to(ROOT): ast.parse(path.read_text())
    for folder in ("mec", "verification", "scripts", "benchmarks")
    for path in (ROOT / folder).rglob("*.py")
}


def is_private(name):
    return name.startswith("_") and not name.endswith("_")


def defined_names(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            on_self = isinstance(node.value, ast.Name) and node.value.id == "self"
            if on_self:
                yield node.attr


def used_names(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.alias):
            yield node.name


def trespasses(sources):
    """Each use of an underscore name that the user's own package does not define."""
    owned = {(path.parent, name) for path, tree in sources.items() for name in defined_names(tree)}
    ours = {name for _, name in owned if is_private(name)}
    return {
        (path.as_posix(), name)
        for path, tree in sources.items()
        for name in used_names(tree)
        if name in ours and (path.parent, name) not in owned
    }


def test_no_package_uses_anothers_underscore_names():
    assert trespasses(SOURCES) == set()


@pytest.mark.parametrize("code", ["coupling._total", "from ..core.coupling import _total"])
def test_a_trespass_is_noticed(code):
    path = (ROOT / "mec" / "hunt" / "new.py").relative_to(ROOT)
    assert trespasses(SOURCES | {path: ast.parse(code)}) == {("mec/hunt/new.py", "_total")}


def test_each_limit_has_one_name_and_one_home():
    limits = [
        (name, path)
        for path, tree in SOURCES.items()
        for name in defined_names(tree)
        if name.lstrip("_").startswith("MAX_")
    ]
    assert {path.name for _, path in limits} == {"limits.py"}
    assert max(Counter(name for name, _ in limits).values()) == 1


def test_no_two_classes_of_mec_share_a_name():
    ours = (tree for path, tree in SOURCES.items() if path.parts[0] == "mec")
    nodes = (node for tree in ours for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    counts = Counter(node.name.lstrip("_") for node in nodes)
    assert [name for name, count in counts.items() if count > 1] == []
