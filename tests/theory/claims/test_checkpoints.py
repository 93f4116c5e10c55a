import json
import shutil
import sys
from types import ModuleType

import pytest
from cases import DATA

from mec import InputError
from mec.theory import CLAIMS, Claim, check_claims, sweep

SOURCE = sweep("3x3", 12)


def conjecture(allowance):
    return Claim("c", "", lambda case: case.optimum + allowance() - case.entropy())


def test_a_report_says_how_much_came_from_a_checkpoint(tmp_path, run):
    arguments = ["claims", "theorem-2", "--sweep", "3x3", "--denominator", 12, "--workers", 1]
    arguments += ["--checkpoint", tmp_path / "c"]
    (fresh,) = run(*arguments, "--json").json
    (resumed,) = run(*arguments, "--json").json
    assert (fresh["resumed"], resumed["resumed"], resumed["retested"]) == (0, 190, 90)
    assert "190 came from a checkpoint" in run(*arguments).out


def test_an_edit_to_a_class_or_a_module_is_noticed(tmp_path):
    class Settings:
        allowance = 1

    module = ModuleType("mine")
    module.allowance = 1
    for holder in (Settings, module):
        claim = conjecture(lambda holder=holder: holder.allowance)
        path = tmp_path / holder.__name__
        assert claim.check(SOURCE, checkpoint=path, workers=1).verdict == "holds"
        assert claim.check(SOURCE, checkpoint=path, workers=1).resumed == 190
        holder.allowance = 2  # No outcome changes, so only the fingerprint can tell.
        report = claim.check(SOURCE, checkpoint=path, workers=1)
        assert (report.restarted, report.resumed) == (True, 0)


def test_an_edit_that_no_fingerprint_sees_is_caught_by_the_sample(tmp_path):
    data = tmp_path / "allowance"
    claim = conjecture(lambda: int(data.read_text()))
    data.write_text("1")
    assert claim.check(SOURCE, checkpoint=tmp_path / "c", workers=1).verdict == "holds"
    data.write_text("-1")
    report = claim.check(SOURCE, checkpoint=tmp_path / "c", workers=1)
    assert (report.verdict, report.restarted) == ("refuted", True)
    assert "out of date" in str(report)


def test_an_edit_to_the_package_is_noticed(tmp_path, monkeypatch):
    CLAIMS["theorem-2"].check(SOURCE, checkpoint=tmp_path / "c", workers=1)
    monkeypatch.setattr("mec.theory.claims.ledger.own_source", lambda: "edited")
    assert CLAIMS["theorem-2"].check(SOURCE, checkpoint=tmp_path / "c", workers=1).restarted


@pytest.mark.parametrize("version", [1, 2])
def test_a_stored_checkpoint_resumes_even_in_a_longer_catalogue(tmp_path, version):
    path = shutil.copy(DATA / "formats" / f"checkpoint-{version}-claims.json", tmp_path / "c")
    assert json.loads(path.read_text())["version"] == version
    claims = [CLAIMS["step-count"], CLAIMS["theorem-2"]]
    added, stored = check_claims(claims, SOURCE, checkpoint=path, workers=1)
    assert (added.instances, added.resumed) == (190, 0)
    assert (stored.instances, stored.resumed) == (190, 190)


@pytest.fixture(params=[1, 2, 3])
def stored(request, tmp_path, monkeypatch):
    """A copy of a checkpoint that `users_runs.py` made."""
    if request.param < 3 and sys.version_info[:2] != (3, 11):
        pytest.skip("these versions hold the bytecode of Python 3.11")
    if request.param == 3:
        monkeypatch.setattr("mec.theory.claims.ledger.__version__", "a later release")

    def copy(name):
        original = DATA / "formats" / f"checkpoint-{request.param}-users-{name}.json"
        assert json.loads(original.read_text())["version"] == request.param
        return shutil.copy(original, tmp_path / name)

    return copy


@pytest.fixture
def script(tmp_path):
    def load(old="", new=""):
        text = (DATA / "formats" / "users_runs.py").read_text()
        path = tmp_path / "script.py"
        path.write_text(text.partition("if __name__")[0].replace(old, new))
        module = ModuleType("__main__")
        exec(compile(path.read_text(), path, "exec"), vars(module))
        return module

    return load


def test_stored_checkpoints_with_a_users_functions_resume_whole(stored, script):
    reports = script().check(stored("claims"), progress=pytest.fail)
    assert [report.resumed for report in reports] == [190, 190, 190]
    for name in ("function", "claim"):
        assert script().search(name, stored(f"hunt-{name}"), progress=pytest.fail).resumed == 32


def test_a_stored_checkpoint_refuses_an_edited_function(stored, script):
    edited = script("+ allowance", "- allowance")
    with pytest.raises(InputError, match="another run"):
        edited.check(stored("claims"))
    with pytest.raises(InputError, match="another run"):
        edited.search("claim", stored("hunt-claim"))


def test_a_stored_checkpoint_is_not_believed_about_an_edited_class(stored, script):
    *_, by_class = script("allowance = 1", "allowance = 2").check(stored("claims"))
    assert by_class.restarted or by_class.retested == 190


def test_a_claim_that_its_released_name_covers_is_only_sampled(stored, script):
    plain, *_ = script().check(stored("claims"))
    assert (plain.resumed, plain.retested) == (190, 90)
