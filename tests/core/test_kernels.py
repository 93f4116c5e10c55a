import subprocess
import sys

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
