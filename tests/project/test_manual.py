"""The Python examples run as doctests. These are the shell examples, the links and the tables."""

import importlib
import inspect
import re
import runpy
import shlex
import shutil

import pytest
from cases import ROOT
from typer.main import get_command

from mec.cli import app

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
UPDATE = runpy.run_path(str(ROOT / "scripts" / "update_docs.py"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_run_and_links_lead_somewhere(page, run, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    shell = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.S))
    for command in re.findall(r"(?:^|/)mec (.*?)(?= &&|$)", shell, re.M):
        assert run(*shlex.split(command)).status == 0
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_generated_tables_are_current():
    for page, text in UPDATE["pages"]():
        assert page.read_text() == text


@pytest.mark.parametrize("name", UPDATE["PUBLIC"])
def test_each_public_function_has_an_example(name):
    module = importlib.import_module(name)
    functions = [each for each in module.__all__ if inspect.isfunction(getattr(module, each))]
    assert functions
    assert [each for each in functions if ">>> " not in getattr(module, each).__doc__] == []


def test_each_argument_of_a_command_has_its_help():
    commands = get_command(app).commands.values()
    assert [(c.name, p.name) for c in commands for p in c.params if not p.help] == []


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\(docs/(\w+\.md)", PAGES[0].read_text()))
    assert linked == {page.name for page in PAGES[1:]}
