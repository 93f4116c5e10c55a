import ast
import linecache
import subprocess
import sys
from pathlib import Path

import pytest

from mec.core.fingerprints import fingerprint
from mec.core.syntax import syntax_of


@pytest.fixture
def load(tmp_path):
    def run(text, name="mine"):
        path = tmp_path / f"{name}.py"
        path.write_text(text)
        linecache.clearcache()
        namespace = {"__name__": name, "__file__": str(path)}
        exec(compile(text, path, "exec"), namespace)
        return namespace["f"]

    return run


def test_fingerprints_are_those_that_every_python_has_stored():
    command = [sys.executable, Path(__file__).with_name("varied_code.py")]
    assert subprocess.check_output(command, text=True).split() == [
        "41d08fc93ab496cf",
        "d5c62d5e11c6c1ad",
    ]


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        ("f = (lambda: 1, lambda: 2)[0]", "[0]", "[1]"),
        ("g = lambda: lambda: 1\nf = g", "= g", "= g()"),
        ("f = lambda x: x + 1", "1", "1.0"),
        ("def f(x):\n match x:\n  case None: return 1", "None", "False"),
        ("def f(x, y): return x", "x, y", "y, x"),
        ("A = 1\ndef f(x=A): return x", "1", "2"),
        ("def g(): return 1\ndef f(): return [g() for _ in 'a']", "1", "2"),
        ("f = (lambda a: lambda: a)(1)", "1", "2"),
        ("a, b = [1], [2]\nL = [a, b, a]\nf = lambda: L", "b, a]", "b, b]"),
        ("S = {lambda: 1}\nf = lambda: S", "1", "2"),
        ("exec('def f(): return 1')", "1", "2"),
    ],
)
def test_an_edit_changes_the_fingerprint(load, text, old, new):
    assert fingerprint(load(text)) == fingerprint(load(text))
    assert fingerprint(load(text)) != fingerprint(load(text.replace(old, new)))


@pytest.mark.parametrize(
    "text",
    [
        "class C:\n def __call__(self): return 1\nf = C()",
        "class C:\n @staticmethod\n def g(): return 1\nf = lambda: C.g()",
        "import enum\nclass C(enum.Enum):\n A = 1\nf = lambda: C.A",
        "from dataclasses import *\n@dataclass(slots=True)\nclass f:\n a: int = 1",
        "from functools import cache\n@cache\ndef g(): return 1\nf = lambda: g()",
        "import numpy\nA = numpy.zeros(5000)\nA[2500] = 1\nf = lambda: A",
        "def f(): return f.a\nf.a = 1",
    ],
)
def test_a_deep_fingerprint_sees_into_objects(load, text):
    edited = text.replace("1", "2")
    assert fingerprint(load(text), deep=True) == fingerprint(load(text), deep=True)
    assert fingerprint(load(text), deep=True) != fingerprint(load(edited), deep=True)


def test_comments_and_layout_do_not_matter(load):
    assert fingerprint(load("f = lambda x: x+1")) == fingerprint(load("#\nf = lambda x: (x + 1)"))


def test_a_users_module_may_have_a_standard_name(load):
    first = fingerprint(load("f = lambda: 1", "profile"))
    assert first != fingerprint(load("f = lambda: 2", "profile"))


@pytest.mark.parametrize("later", ["f = lambda: 2", "f = lambda: (", ""])
def test_a_file_that_was_edited_after_loading_is_not_believed(load, later):
    function = load("f = lambda: 1")
    Path(function.__code__.co_filename).write_text(later)
    assert syntax_of(function.__code__) is None


def test_a_notebooks_cell_is_read_like_a_file(load, monkeypatch):
    text = "import math\ndef f(x): return math.log(x)\n"
    in_a_file = fingerprint(load(text))
    monkeypatch.setitem(linecache.cache, "<cell>", (0, None, text.splitlines(True), "<cell>"))
    namespace = {"__name__": "__main__"}
    for statement in ast.parse(text).body:
        exec(compile(ast.Module([statement], []), "<cell>", "exec"), namespace)
    assert fingerprint(namespace["f"]) == in_a_file
