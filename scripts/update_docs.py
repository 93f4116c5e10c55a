"""Rewrite the manual's tables of claims and of records from the code and the data."""

import re
from collections.abc import Iterator
from pathlib import Path

from mec.core.marginals import describe_shape
from mec.hunt import records
from mec.report.tables import rounded_down
from mec.theory import CLAIMS

DOCS = Path(__file__).parent.parent / "docs"


def claims_table() -> Iterator[list[str]]:
    yield ["Id", "Statement", "Verdict", "Source"]
    for claim in CLAIMS.values():
        statement = claim.statement + (f" (given: {claim.hypotheses})" if claim.hypotheses else "")
        yield [f"`{claim.id}`", statement, claim.expected, claim.source.split(", ")[-1]]


def records_table() -> Iterator[list[str]]:
    yield ["Quantity", "Scope", "Certified", "Published", "Shape", "Found by"]
    for r in records():
        value, shape = rounded_down(r.value), describe_shape(r.marginals.shape)
        yield [f"`{r.quantity}`", r.scope, value, r.published or "", shape, f"`{r.command}`"]


def pages() -> Iterator[tuple[Path, str]]:
    for name, (header, *rows) in (("claims", claims_table()), ("records", records_table())):
        table = "".join(
            f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows)
        )
        page = DOCS / f"{name}.md"
        before, after = re.split(
            rf"(?<=<!-- {name} -->\n).*?(?=<!-- end -->)", page.read_text(), flags=re.S
        )
        yield page, before + table + after


if __name__ == "__main__":
    for page, text in pages():
        page.write_text(text)
