"""Rewrite the manual's tables of claims, records and limits from the code and the data."""

import ast
import inspect
import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from types import ModuleType

import mec.core.limits
import verification.limits
from mec.core.marginals import describe_shape
from mec.hunt import records
from mec.report.wording import rounded_down
from mec.theory import CLAIMS

DOCS = Path(__file__).parent.parent / "docs"


def claims_table() -> Iterator[list[str]]:
    yield ["Id", "Statement", "Verdict", "Source"]
    for claim in CLAIMS.values():
        statement = claim.statement + (f" (given: {claim.hypotheses})" if claim.hypotheses else "")
        yield [f"`{claim.id}`", statement, claim.expected, claim.source.split(", ")[-1]]


def records_table() -> Iterator[list[str]]:
    yield ["Quantity", "Scope", "At least", "Rung", "Published", "Shape", "Found by"]
    for r in records():
        value, shape = rounded_down(r.value), describe_shape(r.marginals.shape)
        yield [
            f"`{r.quantity}`",
            r.scope,
            value,
            r.rung,
            r.published or "",
            shape,
            f"`{r.command}`",
        ]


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
    for page_name, table_name, (header, *rows) in (
        ("claims", "claims", claims_table()),
        ("records", "records", records_table()),
        ("use", "limits", limits_table(mec.core.limits)),
        ("certificates", "limits", limits_table(verification.limits)),
    ):
        lines = (header, ["---"] * len(header), *rows)
        table = "".join(f"| {' | '.join(line)} |\n" for line in lines)
        page = DOCS / f"{page_name}.md"
        old_table = rf"(?<=<!-- {table_name} -->\n).*?(?=<!-- end -->)"
        before, after = re.split(old_table, page.read_text(), flags=re.S)
        yield page, before + table + after


if __name__ == "__main__":
    for page, text in pages():
        page.write_text(text)
