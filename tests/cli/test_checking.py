"""`mec check` on several certificates, and the bundle for a referee."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from cases import DATA, NOT_GREEDY, ROOT

import mec

SAMPLES = sorted((DATA / "formats").glob("certificate-*.json"))


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "results"
    (folder / "inner").mkdir(parents=True)
    best = mec.optimum(NOT_GREEDY).replay().certificate
    (folder / "the best.json").write_text(json.dumps(best))
    (folder / "inner" / "The best.JSON").write_text(json.dumps(mec.couple(NOT_GREEDY).certificate))
    (folder / ".hidden.json").write_text("not JSON")
    (folder / "notes.txt").write_text("not JSON")
    return folder


def forge(path):
    certificate = json.loads(path.read_text())
    certificate["marginals"][0].reverse()
    path.write_text(json.dumps(certificate))


def referee(bundle, *options):
    command = [sys.executable, "-S", "-E", "check.py", *options]
    return subprocess.run(command, cwd=bundle, capture_output=True, text=True)


def test_a_folder_gets_a_line_for_each_certificate(run, folder):
    done = run("check", folder)
    inner, best = done.out.splitlines()
    assert done.status == 0
    assert inner.startswith(f"{folder / 'inner' / 'The best.JSON'}: ACCEPTED (replayed)")
    assert best.endswith("is a global optimum, at 2.445622737... bits")


def test_a_rejection_or_a_broken_file_stops_no_other(run, folder):
    (folder / "broken.json").write_text("{")
    done = run("check", folder, "missing.json", "--json")
    assert [entry["accepted"] for entry in done.json] == [None, True, True, None]
    assert (done.status, done.err) == (2, "error: no verdict on 2 of 4 files\n")
    forge(folder / "the best.json")
    done = run("check", folder)
    assert done.status == 1
    assert "the best.json: REJECTED" in done.out and "broken.json: NO VERDICT" in done.out


def test_a_folder_without_certificates_is_no_success(run, tmp_path):
    done = run("check", tmp_path)
    assert done.status == 2 and "no .json file" in done.err


def test_a_moved_bundle_replays_every_kind_and_holds_no_path(run, tmp_path):
    assert run("check", *SAMPLES, "--bundle", tmp_path / "made", "--effort", "inf").status == 0
    moved = (tmp_path / "made").rename(tmp_path / "moved here")
    before = sorted(moved.rglob("*"))
    done = referee(moved)
    assert done.returncode == 0
    assert done.stdout.endswith(f"ACCEPTED. Certificates replayed: {len(SAMPLES)}.\n")
    assert sorted(moved.rglob("*")) == before
    text = "".join(path.read_text(encoding="utf-8") for path in before if path.is_file())
    assert "is a global optimum" in (moved / "README.md").read_text(encoding="utf-8")
    assert not any(f"{place}/" in text for place in (ROOT, tmp_path, Path.home(), sys.prefix))
    assert run("check", moved).status == 0


def overstate(bundle):
    words = bundle / "statements" / "the_best_2.txt"
    words.write_text(words.read_text().replace("2.44", "2.34"))


def unlisted(change):
    """As an author could, who writes the hashes anew."""

    def apply(bundle):
        change(bundle)
        names = (f"certificates/{path.name}" for path in (bundle / "certificates").iterdir())
        lines = (f"{mec.checker.bundles.hash_of(bundle / name)}  {name}\n" for name in names)
        (bundle / "SHA256SUMS").write_text("".join(lines))

    return apply


BEST = "certificates/the_best_2.json"


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (unlisted(lambda bundle: forge(bundle / BEST)), "mass in state"),
        (unlisted(overstate), "does not prove what statements/the_best_2.txt says"),
        (lambda bundle: (bundle / BEST).write_text("{"), "not valid JSON"),
        (lambda bundle: (bundle / BEST).write_text((bundle / BEST).read_text() + " "), "changed"),
        (lambda bundle: (bundle / BEST).unlink(), "is missing"),
        (lambda bundle: shutil.copy(SAMPLES[0], bundle / "certificates"), "not listed"),
        (lambda bundle: (bundle / "README.md").write_text("All is proved."), "README.md has"),
        (lambda bundle: (bundle / "SHA256SUMS").unlink(), "SHA256SUMS is missing"),
    ],
)
def test_an_altered_bundle_is_rejected(change, reason, run, folder, tmp_path):
    run("check", folder, "--bundle", tmp_path / "bundle")
    change(tmp_path / "bundle")
    done = referee(tmp_path / "bundle")
    assert done.returncode == 1 and reason in done.stdout and "ACCEPTED" not in done.stdout


def test_a_bundle_is_whole_or_absent_and_replaces_nothing(run, folder, tmp_path):
    done = run("check", folder, "--bundle", folder)
    assert done.status == 2 and "is in use" in done.err
    inside = run("check", folder, "--bundle", tmp_path / "new", "--coq", tmp_path / "new" / "coq")
    assert inside.status == 2 and "outside the bundle" in inside.err
    forge(folder / "the best.json")
    done = run("check", folder, "--bundle", tmp_path / "new")
    assert done.status == 1 and done.out.endswith("No bundle was written.\n")
    assert list(tmp_path.iterdir()) == [folder]
