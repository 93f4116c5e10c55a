"""The Python examples run as doctests. These are the shell examples, the links and the tables."""

import re
import runpy
import shlex
import shutil

import pytest
from cases import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_run_and_links_lead_somewhere(page, run, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    shell = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.S))
    for command in re.findall(r"(?:^|/)mec (.*?)(?= &&|$)", shell, re.M):
        assert run(*shlex.split(command)).status == 0
    for target, anchor in re.findall(r"\]\(([\w./]*)#?([\w-]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_generated_tables_are_current():
    for page, text in runpy.run_path(str(ROOT / "scripts" / "update_docs.py"))["pages"]():
        assert page.read_text() == text
