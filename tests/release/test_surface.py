"""A program written against a release keeps working."""

import json

import pytest
import surface
from cases import DATA

RELEASES = {path.stem: json.loads(path.read_text()) for path in (DATA / "surface").iterdir()}
each_release = pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)


def positional(arguments):
    return [name for name, kind, _ in arguments if kind == "POSITIONAL_OR_KEYWORD"]


@each_release
def test_names_and_arguments(release):
    today = surface.python_surface()
    assert release["python"].keys() <= today.keys()
    for name, before in release["python"].items():
        assert positional(today[name])[: len(positional(before))] == positional(before), name
        defaults = {argument: default for argument, _, default in today[name]}
        for argument, _, default in before:
            now = defaults.pop(argument)
            assert default in (now, "required"), (name, argument)
        assert "required" not in defaults.values(), name


@each_release
def test_flags(release):
    today = surface.flags()
    for command, before in release["flags"].items():
        assert before.items() <= today[command].items(), command


@each_release
def test_json_keys(release):
    today = surface.json_keys()
    for run, before in release["json"].items():
        assert set(before) <= set(today[run]), run


@each_release
def test_ids(release):
    today = surface.names()
    for kind, before in release["names"].items():
        assert set(before) <= set(today[kind])
