import pytest

import mec
from mec.report import files


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    files.write_atomically(tmp_path / "out", "old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(mec.InputError, match="No space"):
        files.write_atomically(tmp_path / "out", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
