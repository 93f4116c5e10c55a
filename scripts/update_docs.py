"""Rewrite the manual's generated tables from the code and the data."""

import ast
import importlib
import inspect
import re
import runpy
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any

from typer.main import get_command

import mec.core.limits
import verification.limits
from mec.cli import app
from mec.core.brackets import rounded_down
from mec.core.marginals import describe_shape
from mec.hunt import Record, records
from mec.theory import CLAIMS

DOCS = Path(__file__).parent.parent / "docs"
PUBLIC = [
    "mec",
    "mec.theory",
    "mec.hunt",
    "mec.causal",
    "mec.plots",
    "mec.strategies",
    "mec.coq",
    "verification",
]
listed_rungs = runpy.run_path(str(Path(__file__).with_name("reprove_records.py")))["listed_rungs"]


def claims_table() -> Iterator[list[str]]:
    yield ["Id", "Statement", "Verdict", "Source"]
    for claim in CLAIMS.values():
        scope = "tested given" if claim.proof else "given"
        statement = claim.statement + (
            f" ({scope}: {claim.hypotheses})" if claim.hypotheses else ""
        )
        verdict = f"proved in Coq: `{claim.proof}`" if claim.proof else claim.expected
        yield [f"`{claim.id}`", statement, verdict, claim.source.split(", ")[-1]]


def records_table() -> Iterator[list[str]]:
    yield ["Quantity", "Scope", "At least", "At most", "Published", "Shape", "Found by"]
    for r in records():
        shape = describe_shape(r.marginals.shape)
        ends = low_end(r), f"{high_end(r)}: `{r.at_most.reason}`"
        yield [f"`{r.quantity}`", r.scope, *ends, r.published or "", shape, f"`{r.command}`"]


def runs_table() -> Iterator[list[str]]:
    yield ["Quantity", "Scope", "At least", "Size", "Found by"]
    for r in records(runs=True):
        yield [f"`{r.quantity}`", r.scope, low_end(r), r.size, f"`{r.command}`"]


def shapes_table() -> Iterator[list[str]]:
    yield ["Quantity", "Shape", "At least", "At most", "Met at"]
    for r in records(shapes=True):
        yield [f"`{r.quantity}`", r.scope, low_end(r), high_end(r), f"`{r.to_python()}`"]


def orders_table() -> Iterator[list[str]]:
    yield ["Quantity", "Order", "Scope", "At least", "At most", "Found by"]
    for r in records(orders=True):
        ends = low_end(r), f"{high_end(r)}: `{r.at_most.reason}`"
        yield [f"`{r.quantity}`", str(r.order), r.scope, *ends, f"`{r.command}`"]


def rungs_of(record: Record) -> tuple[str, str]:
    return listed_rungs(record) or (record.rung, record.at_most.rung)


def low_end(record: Record) -> str:
    return f"{rounded_down(record.value)}, {rungs_of(record)[0]}"


def high_end(record: Record) -> str:
    return f"{float(record.at_most.bits):.6f}, {rungs_of(record)[1]}"


def limits_table(module: ModuleType) -> Iterator[list[str]]:
    """Each limit is an assignment, followed by its description."""
    yield ["What", "Limit"]
    for statement, description in pairwise(ast.parse(inspect.getsource(module)).body):
        if isinstance(statement, ast.Assign):
            value = getattr(module, statement.targets[0].id)
            is_power_of_two = value > 10**4 and value.bit_count() == 1
            written = f"2^{value.bit_length() - 1}" if is_power_of_two else f"{value:,}"
            yield [description.value.value, written]


def commands() -> Iterator[str]:
    """An option that three commands share is described once."""
    header = ["Argument", "Meaning", "Default"]
    listed = get_command(app).commands
    rows = {name: list(map(describe, command.params)) for name, command in listed.items()}
    uses = Counter(row for own in rows.values() for row in own)
    shared = [row for row, count in uses.items() if count > 2]
    for name, command in listed.items():
        yield f"\n### mec {name}\n\n{inspect.cleandoc(command.help)}\n\n"
        if own := [row for row in rows[name] if row not in shared]:
            yield markdown([header, *own]) + "\n"
        flags = (row[0].split()[0].strip("`") for row in rows[name] if row in shared)
        yield f"[Shared options](#shared-options): {', '.join(f'`{flag}`' for flag in flags)}.\n"
    yield f"\n### Shared options\n\n{markdown([header, *shared])}"


def describe(parameter: Any) -> tuple[str, str, str]:
    if parameter.param_type_name == "option":
        value = "" if parameter.is_flag else f" {parameter.metavar or parameter.name.upper()}"
        spelling = " / ".join([*parameter.opts, *parameter.secondary_opts]) + value
    else:
        spelling = parameter.metavar or parameter.name.upper()
    default = "" if parameter.default is None or parameter.default is False else parameter.default
    return f"`{spelling.replace(' | ', '` or `')}`", parameter.help, str(default)


def public_names() -> Iterator[str]:
    """The site of the manual adds each one's whole docstring."""
    for name in PUBLIC:
        module = importlib.import_module(name)
        documented = (each for each in module.__all__ if not each.isupper())
        rows = [[f"`{each}`", summary_of(getattr(module, each))] for each in documented]
        yield f"\n## {name}\n\n{summary_of(module)}\n\n{markdown([['Name', 'What it is'], *rows])}"


def summary_of(thing: Any) -> str:
    return inspect.getdoc(thing).partition("\n")[0].replace("|", "\\|")


def markdown(table: Iterable[Sequence[str]]) -> str:
    header, *rows = table
    return "".join(f"| {' | '.join(line)} |\n" for line in (header, ["---"] * len(header), *rows))


def pages() -> Iterator[tuple[Path, str]]:
    texts: dict[Path, str] = {}
    for page_name, part_name, part in (
        ("claims", "claims", markdown(claims_table())),
        ("records", "records", markdown(records_table())),
        ("records", "runs", markdown(runs_table())),
        ("records", "shapes", markdown(shapes_table())),
        ("records", "orders", markdown(orders_table())),
        ("limits", "limits", markdown(limits_table(mec.core.limits))),
        ("certificates", "limits", markdown(limits_table(verification.limits))),
        ("commands", "commands", "".join(commands())),
        ("reference", "names", "".join(public_names())),
    ):
        page = DOCS / f"{page_name}.md"
        old_part = rf"(?<=<!-- {part_name} -->\n).*?(?=<!-- end -->)"
        before, after = re.split(old_part, texts.get(page) or page.read_text(), flags=re.S)
        texts[page] = f"{before}\n{part.strip()}\n\n{after}"
    yield from texts.items()


if __name__ == "__main__":
    for page, text in pages():
        page.write_text(text)
