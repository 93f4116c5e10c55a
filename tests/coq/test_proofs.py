"""The library itself: what it assumes, what it names, and that its algorithms are Python's."""

import random
import re
from fractions import Fraction

import mec
from mec.coq.library import SOURCES
from mec.coq.programs import output_of
from mec.coq.running import compile_text
from mec.theory import CLAIMS

ALLOWED_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}


def code(path):
    return re.sub(r"\(\*.*?\*\)", "", path.read_text(), flags=re.S)


def theorems(path, kinds="Theorem"):
    return re.findall(rf"^ *(?:{kinds}) (\w+)", code(path), re.M)


def printed(library, *lines):
    return output_of(compile_text("\n".join(lines), library), "running a test")


def test_nothing_is_admitted_and_no_check_is_switched_off():
    forbidden = r"Admitted|Admit|admit|give_up|Axioms?|Parameters?|Conjecture|bypass_check|Unset"
    for path in SOURCES.rglob("*.v"):
        assert not re.findall(rf"\b(?:{forbidden})\b", code(path)), path.name


def test_each_proved_claim_names_a_theorem():
    named = {claim.proof for claim in CLAIMS.values() if claim.proof}
    assert named
    assert named <= set(theorems(SOURCES / "Statements.v"))


def test_each_theorem_has_an_example():
    examples = theorems(SOURCES / "Examples.v", "Example")
    assert {f"{name}_example" for name in theorems(SOURCES / "Statements.v")} <= set(examples)


def test_only_the_axioms_of_the_real_numbers_are_assumed(library):
    """The assumptions of a tuple are those of its parts, and one walk finds them all."""
    paths = [SOURCES / "Statements.v", *sorted((SOURCES / "Checker").glob("*.v"))]
    modules = [".".join(path.relative_to(SOURCES).with_suffix("").parts) for path in paths]
    names = [
        f"@Mec.{module}.{name}"
        for module, path in zip(modules, paths, strict=True)
        for name in theorems(path, "Theorem|Lemma")
    ]
    assert {"@Mec.Statements.theorem_1", "@Mec.Checker.Floors.box_tree_sound"} <= set(names)
    assert "@Mec.Checker.ShapeBounds.with_optimum_sound" in names
    output = printed(
        library,
        f"From Mec Require {' '.join(modules)}.",
        f"Definition everything := ({', '.join(names)}).",
        "Print Assumptions everything.",
    )
    title, *assumed = re.findall(r"^\S+", output, re.M)
    assert title == "Axioms:"
    assert set(assumed) <= ALLOWED_AXIOMS


def seeded_marginals(seed):
    dice = random.Random(seed)
    most = dice.choice([2, 3, 6, 40])
    rows = []
    for _ in range(dice.randint(1, 4)):
        weights = [dice.randint(0, most) for _ in range(dice.randint(1, 6))]
        weights[dice.randrange(len(weights))] += 1
        rows.append([Fraction(weight, sum(weights)) for weight in weights])
    return rows


def test_both_algorithms_fill_the_same_cells_as_in_python(library):
    instances = [seeded_marginals(seed) for seed in range(300)]
    assert sum(any(0 in row for row in rows) for rows in instances) > 100
    assert (
        sum(any(len(set(row) - {0}) < sum(map(bool, row)) for row in rows) for rows in instances)
        > 100
    )

    def written(rows):
        lists = ("; ".join(f"{a.numerator} # {a.denominator}" for a in row) for row in rows)
        return f"[[{']; ['.join(lists)}]]"

    output = printed(
        library,
        "From Coq Require Import List QArith. From Mec Require Import Definitions.",
        "Import ListNotations. Open Scope Q_scope. Set Printing Depth 100000.",
        "Definition plain := map (fun '(c, q) => (c : cell, Qnum q, Qden q)).",
        *(
            f"Eval vm_compute in plain (rational_algorithm_{number} {written(rows)})."
            for rows in instances
            for number in (1, 2)
        ),
    )
    answers = iter(re.sub(r"%\w+|\s", "", output).split("=")[1:])
    for rows in instances:
        for method in ("greedy", "two-phase"):
            found = re.findall(r"\(\[([\d;]+)\],(\d+),(\d+)\)", next(answers))
            cells = [(tuple(map(int, c.split(";"))), Fraction(int(n), int(d))) for c, n, d in found]
            assert sorted(cells) == sorted(mec.couple(rows, method).coupling.items()), rows
