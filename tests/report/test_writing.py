import os
import stat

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


@pytest.mark.parametrize("mode", [0o600, 0o640, 0o666, 0o755], ids=oct)
@pytest.mark.parametrize("name", ["out", "link"])
def test_overwriting_keeps_the_permissions(name, mode, tmp_path):
    target = tmp_path / "out"
    target.write_text("old")
    target.chmod(mode)
    (tmp_path / "link").symlink_to(target)
    files.write_atomically(tmp_path / name, "new")
    assert target.read_text() == "new"
    assert stat.S_IMODE(target.stat().st_mode) == mode
    assert (tmp_path / "link").is_symlink()


def test_the_draft_of_a_private_file_is_private(tmp_path, monkeypatch):
    modes = []
    (tmp_path / "out").touch(0o600)
    monkeypatch.setattr("os.fsync", lambda descriptor: modes.append(os.stat(descriptor).st_mode))
    files.write_atomically(tmp_path / "out", "new")
    assert list(map(stat.S_IMODE, modes)) == [0o600]


def test_a_new_file_has_the_usual_permissions(tmp_path):
    (tmp_path / "usual").touch()
    files.write_atomically(tmp_path / "out", "new")
    assert (tmp_path / "out").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="only root gives files away")
def test_overwriting_keeps_the_owner_and_group(tmp_path):
    target = tmp_path / "out"
    target.touch()
    os.chown(target, 1234, 5678)
    files.write_atomically(target, "new")
    assert (target.stat().st_uid, target.stat().st_gid) == (1234, 5678)


def test_certificates_figures_and_checkpoints_keep_their_permissions(run, tmp_path):
    certificate, figure, checkpoint = (tmp_path / name for name in ("c.json", "f.svg", "saved"))
    certificate.touch(0o600)
    figure.touch(0o600)
    run("solve", "1,1", "2,1", "--certificate", certificate, "--figure", figure)

    def restrict(done, count):
        if done == 1:
            checkpoint.chmod(0o600)

    instances = mec.theory.sweep("3x3", 12)
    claim = mec.theory.CLAIMS["step-count"]
    claim.check(instances, workers=1, checkpoint=checkpoint, progress=restrict)
    for path in (certificate, figure, checkpoint):
        assert path.stat().st_size
        assert stat.S_IMODE(path.stat().st_mode) == 0o600
