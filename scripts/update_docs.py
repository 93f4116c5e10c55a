"""Rewrite the manual's tables of claims, records and limits from the code and the data."""

import ast
import inspect
import re
import runpy
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from types import ModuleType

import mec.core.limits
import verification.limits
from mec.core.brackets import rounded_down
from mec.core.marginals import describe_shape
from mec.core.rungs import IN_COQ
from mec.hunt import Record, records
from mec.theory import CLAIMS

DOCS = Path(__file__).parent.parent / "docs"
is_proved_in_coq = runpy.run_path(str(Path(__file__).with_name("check_records_in_coq.py")))[
    "is_listed"
]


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
        value = f"{rounded_down(r.value)}, {r.rung}"
        yield [f"`{r.quantity}`", r.scope, value, r.size, f"`{r.command}`"]


def shapes_table() -> Iterator[list[str]]:
    yield ["Quantity", "Shape", "At least", "At most", "Met at"]
    for r in records(shapes=True):
        yield [f"`{r.quantity}`", r.scope, low_end(r), high_end(r), f"`{r.to_python()}`"]


def orders_table() -> Iterator[list[str]]:
    yield ["Quantity", "Order", "Scope", "At least", "At most", "Found by"]
    for r in records(orders=True):
        ends = low_end(r), f"{high_end(r)}: `{r.at_most.reason}`"
        yield [f"`{r.quantity}`", str(r.order), r.scope, *ends, f"`{r.command}`"]


def low_end(record: Record) -> str:
    rung = IN_COQ if is_proved_in_coq(record) else record.rung
    return f"{rounded_down(record.value)}, {rung}"


def high_end(record: Record) -> str:
    return f"{float(record.at_most.bits):.6f}, {record.at_most.rung}"


def limits_table(module: ModuleType) -> Iterator[list[str]]:
    """Each limit is an assignment, followed by its description."""
    yield ["What", "Limit"]
    for statement, description in pairwise(ast.parse(inspect.getsource(module)).body):
        if isinstance(statement, ast.Assign):
            value = getattr(module, statement.targets[0].id)
            is_power_of_two = value > 10**4 and value.bit_count() == 1
            written = f"2^{value.bit_length() - 1}" if is_power_of_two else f"{value:,}"
            yield [description.value.value, written]


def pages() -> Iterator[tuple[Path, str]]:
    texts: dict[Path, str] = {}
    for page_name, table_name, (header, *rows) in (
        ("claims", "claims", claims_table()),
        ("records", "records", records_table()),
        ("records", "runs", runs_table()),
        ("records", "shapes", shapes_table()),
        ("records", "orders", orders_table()),
        ("use", "limits", limits_table(mec.core.limits)),
        ("certificates", "limits", limits_table(verification.limits)),
    ):
        lines = (header, ["---"] * len(header), *rows)
        table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        page = DOCS / f"{page_name}.md"
        old_table = rf"(?<=<!-- {table_name} -->\n).*?(?=<!-- end -->)"
        before, after = re.split(old_table, texts.get(page) or page.read_text(), flags=re.S)
        texts[page] = before + table + after
    yield from texts.items()


if __name__ == "__main__":
    for page, text in pages():
        page.write_text(text)
