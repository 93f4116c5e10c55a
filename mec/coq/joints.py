"""A joint table in a Coq file, and the proof that an instance's marginals are its conditionals."""

from typing import NamedTuple

from ..checker import conditionals_of, parsing, require
from .script import Script
from .syntax import integer, listed


class WrittenTable(NamedTuple):
    """The Coq terms of a table, or of its transpose. Each can stand as an argument."""

    term: str
    weights: str
    """Its rows, over `table_denominator`."""
    proof: str
    """That the term has those weights."""
    rows: list[list[int]]

    @property
    def conditionals(self) -> parsing.Weights:
        return conditionals_of(self.rows)

    @property
    def transposed(self) -> "WrittenTable":
        """Of the table that `write_table` gave."""
        return WrittenTable(
            f"(transposed {self.term})",
            f"(Joints.columns {self.weights})",
            f"(Joints.columns_sound table_denominator {self.weights})",
            list(map(list, zip(*self.rows, strict=True))),
        )


def write_table(table: parsing.Weights, script: Script) -> WrittenTable:
    """Define `table`. Whether its entries add up to 1 is for Coq to say."""
    rows, total = table
    require(len(set(map(len, rows))) == 1, "the table needs rows of one length")
    require(all(weight >= 0 for row in rows for weight in row), "the table has a negative entry")
    require(any(map(any, rows)), "the table has no mass")
    script.place = "the table"
    script.heading("The table")
    written = listed(listed(map(integer, row)) for row in rows)
    script.define("table_denominator", "positive", integer(total))
    weights = script.define("table_weights", "list (list Z)", f"({written})%Z")
    shares = f"map (map (fun w => IZR w / IZR (Zpos table_denominator))) {weights}"
    term = script.define("table", "list (list R)", shares)
    check = script.compute("table", f"Joints.check_table table_denominator {weights}")
    script.prove("table_valid", f"joint_table {term}", f"Joints.table_sound {check}")
    proof = f"(eq_refl (Instances.marginals_of table_denominator {weights}))"
    return WrittenTable(term, weights, proof, rows)


def prove_conditionals(table: WrittenTable, script: Script) -> str:
    """After `write_instance` on `table.conditionals`. Gives the name of the theorem."""
    script.place = "the conditionals"
    script.heading("The marginals are the conditionals")
    test = f"Joints.check_conditionals {table.weights} denominator weights"
    check = script.compute("conditionals", test)
    proof = f"Joints.conditionals_sound {table.proof} {check}"
    return script.prove("ps_conditionals", f"ps = conditionals {table.term}", proof)
