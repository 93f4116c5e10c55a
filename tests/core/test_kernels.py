import subprocess
import sys
import time

import pytest

HELPER = """
from mec.core.kernels import kernel
OFFSET = {offset}
@kernel
def helper(x):
    return x * {factor} + OFFSET
"""
OUTER = """
from mec.core.kernels import compiled, kernel
from .helper import helper
@kernel
def outer(x):
    return helper(x)
print(compiled(outer)(10))
"""


def test_the_cache_sees_an_edit_to_a_helper_in_another_file(tmp_path, monkeypatch, pytestconfig):
    monkeypatch.setenv("PYTHONPATH", str(pytestconfig.rootpath))
    package = tmp_path / "pack"
    package.mkdir()
    (package / "outer.py").write_text(OUTER)
    for factor, offset in ((2, 0), (3, 0), (3, 1)):
        (package / "helper.py").write_text(HELPER.format(factor=factor, offset=offset))
        command = [sys.executable, "-B", "-m", "pack.outer"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == 10 * factor + offset


@pytest.fixture
def python(tmp_path, monkeypatch, pytestconfig):
    """Run statements beside a small kernel, with a cache of its own."""
    monkeypatch.setenv("PYTHONPATH", str(pytestconfig.rootpath))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "small.py").write_text(HELPER.format(factor=2, offset=1))
    start = (
        "from small import helper; from mec.core.kernels import *; "
        "from mec.core.deadlines import *; "
        "ready = lambda: compiled_if_ready(helper, lambda: (1,))\n"
    )

    def run(text):
        command = [sys.executable, "-c", start + text]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    return run


def test_the_compiler_outlives_its_run_and_serves_the_next(python, tmp_path):
    fcntl = pytest.importorskip("fcntl")
    assert python("print(ready())") == ["None"]
    for _ in range(1200):
        if any(tmp_path.rglob("*.nbc")):
            break
        time.sleep(0.1)
    with open(next(tmp_path.rglob("helper.lock"))) as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # So the compiler has let go.
    assert python("print(ready()(10), len(ready().stats.cache_hits))") == ["21", "1"]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_empty_cache_file_is_replaced(suffix, python, tmp_path):
    python("compiled(helper)(10)")
    next(tmp_path.rglob(f"*.{suffix}")).write_bytes(b"")
    text = "print(ready()); wait_for_compilers(); print(ready()(10), len(ready().stats.cache_hits))"
    assert python(text) == ["None", "21", "1"]


def test_a_cache_that_cannot_be_written_stops_nothing(python, tmp_path):
    python("compiled(helper)(10)")
    index = next(tmp_path.rglob("*.nbi"))
    index.unlink()
    index.mkdir()
    hurried = "with until(deadline_after(30)): ready(); wait_for_compilers(); print(ready())\n"
    assert python(hurried + "print(ready()(10))") == ["None", "21"]


def test_kernels_run_with_numba_switched_off(python, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert python("print(ready(), compiled(helper)(10))") == ["None", "21"]
    hunt = "hunt('greedy-gap', '3x3', evaluations=32, workers=1).evaluations"
    assert python(f"from mec.hunt import hunt; print({hunt})") == ["32"]
