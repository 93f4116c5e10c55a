"""What a program can depend on: names, arguments, flags and JSON keys.

At a release, `python tests/release/surface.py > tests/data/surface/VERSION.json` records it.
"""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import os
import tempfile
from pathlib import Path
from unittest import mock

import typer.main

import mec
from mec.cli import app, main

MODULES = (
    "mec",
    "mec.causal",
    "mec.coq",
    "mec.hunt",
    "mec.plots",
    "mec.strategies",
    "mec.theory",
    "verification",
)
HAIR_EYE = str(Path(__file__).parents[2] / "examples" / "hair_eye.csv")
RUNS = {
    "solve": ["solve", "40,30,15,8,4,3", "44,18,18,15,3,2", "--certificate", "proof.json"],
    "check": ["check", "proof.json"],
    "check, in Coq": ["check", "proof.json", "--coq", "Proof.v"],
    "check, rejected": ["check", "empty.json"],
    "vertices": ["vertices", "1,1", "2,1"],
    "certify": ["certify", HAIR_EYE],
    "claims": ["claims", "greedy-is-optimal", "--sweep", "2x3", "--denominator", "10"],
    "prove": ["prove", "2x2"],
    "prove, proved": ["prove", "2x2", "greedy <= optimum"],
    "prove, refuted": ["prove", "3x3", "greedy <= optimum"],
    "worst": ["worst", "greedy-gap", "--shape", "2x2"],
    "hunt": ["hunt", "greedy-gap", "--shape", "3x3", "--evaluations", "1600", "--workers", "1"],
    "records": ["records", "meet-gap"],
    "records, of shapes": ["records", "greedy-gap", "--shapes"],
    "records, in Coq": ["records", "meet-gap", "--coq"],
    "causal": ["causal", HAIR_EYE, "--time-limit", "0", "--bootstrap", "2"],
}


def public_objects():
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            yield f"{module.__name__}.{name}", getattr(module, name)
    yield "mec.Result.kkt", type(mec.couple([[1]]).kkt)
    yield "mec.hunt.Record.at_most", type(mec.hunt.records(shapes=True)[0].at_most)


def members(kind):
    names = set(dir(kind))
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    inherited = set(dir(Exception)) if issubclass(kind, BaseException) else set()
    return sorted(name for name in names - inherited if not name.startswith("_"))


def arguments(function):
    """Each public parameter: its name, how it is passed, and its default."""

    def default(parameter):
        if parameter.default is parameter.empty:
            return "required"
        return "a function" if callable(parameter.default) else repr(parameter.default)

    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception with no constructor of its own.
        return []
    return [[p.name, p.kind.name, default(p)] for p in parameters if not p.name.startswith("_")]


def python_surface():
    surface = {}
    for name, value in public_objects():
        surface[name] = arguments(value) if callable(value) else []
        for member in members(value) if inspect.isclass(value) else ():
            method = getattr(value, member, None)
            surface[f"{name}.{member}"] = arguments(method) if inspect.isfunction(method) else []
    return surface


def flags():
    """For each command, the default of each flag and positional argument."""
    return {
        name: {
            flag: repr(parameter.default)
            for parameter in command.params
            for flag in (*parameter.opts, *parameter.secondary_opts)
        }
        for name, command in typer.main.get_command(app).commands.items()
    }


def keys(data, path=""):
    if isinstance(data, list):
        return {key for entry in data for key in keys(entry, path + "[]")}
    if isinstance(data, dict) and "format" not in data:  # A certificate has its own version.
        inner = (keys(value, f"{path}.{name}") for name, value in data.items())
        return {f"{path}.{name}" for name in data}.union(*inner)
    return set()


def json_keys():
    found = {}
    without_coq = mock.patch.dict(os.environ, PATH="")  # The keys are the same, and come sooner.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), without_coq:
        Path("empty.json").write_text("{}")
        for name, command in RUNS.items():
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                main([*command, "--json"])
            found[name] = sorted(keys(json.loads(printed.getvalue())))
    return found


def names():
    records = mec.hunt.records() + mec.hunt.records(shapes=True)
    return {
        "claims": list(mec.theory.CLAIMS),
        "records": [f"{record.quantity}, {record.scope}" for record in records],
    }


if __name__ == "__main__":
    parts = {"python": python_surface(), "flags": flags(), "json": json_keys(), "names": names()}
    print(json.dumps(parts))
