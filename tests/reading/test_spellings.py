"""Random tables, in random spellings, come back as they were."""

import csv
import io
import re
from itertools import product
from random import Random

import numpy as np
import pytest
from tables import as_causal, as_certify, shares

import mec

WEIGHT_NAMES = ["count", "Freq", "n", "N", "weight", "size", "value", "cases", "mass", "0"]
TOTAL_NAMES = ["Total", "All", "Sub-Total", "SUM", "Grand total", "Overall", "Both", "Zusammen"]


def number_writer(dice, separator):
    mark = dice.choice(["", "", ",", "'"])
    truth = {"decimal": "point"}
    if mark == "," and separator == " ":
        mark = ""
    return (lambda n: f"{n:,}".replace(",", mark)), truth


def wide(dice, table, xs, ys, write):
    rows = [list(row) for row in table]
    xs, ys, name = list(xs), list(ys), dice.choice(TOTAL_NAMES)
    has_row, has_column = dice.random() < 0.4, dice.random() < 0.4
    if has_column:
        rows = [[*row, sum(row)] for row in rows]
        ys.append(name)
    if has_row:
        rows.append(list(map(sum, zip(*rows, strict=True))))
        xs.append(name)
    header = [[dice.choice(["", "x"]), *ys]]
    if dice.random() < 0.2:
        header.insert(0, ["", *["outcome"] * len(ys)])
    if dice.random() < 0.2:
        header.append(["", *["(n)"] * len(ys)])
    body = [[x, *map(write, row)] for x, row in zip(xs, rows, strict=True)]
    return header + body, {"totals": has_row or has_column, "counts": True}


def with_index(dice, header, body):
    kind = dice.choice([None, None, "", "rownames", "id", "row", "names"])
    if kind is None:
        return header, body
    start = dice.randrange(2)
    index = [f"r{n}" if kind == "names" else n for n in range(start, start + len(body))]
    header = ["" if kind == "names" else kind, *header]
    return header, [[n, *row] for n, row in zip(index, body, strict=True)]


def long(dice, table, xs, ys, write):
    body = [[x, y, table[i][j]] for (i, x), (j, y) in product(enumerate(xs), enumerate(ys))]
    header, truth = ["x", "y"], {"totals": dice.random() < 0.3}
    if dice.random() < 0.3:
        header.insert(0, "site")
        body = [[s, x, y, n] for x, y, m in body for s, n in (("p", m // 2), ("q", m - m // 2))]
        truth |= {"x": "x", "y": "y"}
    if truth["totals"]:
        blanks = [""] * (len(header) - 1)
        body.append([dice.choice(TOTAL_NAMES), *blanks, sum(map(sum, table))])
    name = dice.choice(WEIGHT_NAMES)
    at = len(header) if name == "0" else dice.randint(0, len(header))
    header.insert(at, name)
    for row in body:
        row.insert(at, write(row.pop()))
    header, body = with_index(dice, header, body)
    return [header, *body], truth | {"weight": str(header.index(name) + 1)}


def samples(dice, table, xs, ys, write):
    cells = product(enumerate(xs), enumerate(ys))
    body = [[x, y] for (i, x), (j, y) in cells for _ in range(table[i][j])]
    dice.shuffle(body)
    header, body = with_index(dice, ["x", "y"], body)
    units = [[""] * (len(header) - 2) + ["(kind)", "(grade)"]] if dice.random() < 0.3 else []
    return [header, *units, *body], {"counts": False}


def spelt(dice, form):
    """The file, the table in it, and the options that its author would give if asked."""
    xs = ["ant", "bee", "cat", "doe", "éft"][: dice.randint(2, 5)]
    ys = ["red", "tan", "wan", "yin"][: dice.randint(2, 4)]
    most = 6 if form is samples else dice.choice([99, 999, 9999])
    table = [[dice.randint(1 if form is samples else 11, most) for _ in ys] for _ in xs]
    separator = dice.choice(",,;\t")
    write, truth = number_writer(dice, separator)
    rows, more = form(dice, table, xs, ys, write)
    if dice.random() < 0.3:
        rows[:0] = [[dice.choice(["Survey", "Table 3. Counts by group"])], []]
    if dice.random() < 0.2:
        rows.insert(dice.randrange(len(rows)), [""] * len(rows[-1]))
    stream = io.StringIO()
    quoting = dice.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    csv.writer(stream, delimiter=separator, quoting=quoting).writerows(rows)
    text = dice.choice([str, str, str.upper])(stream.getvalue())
    content = text.encode(dice.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return content, table, truth | more | {"header": True, "labels": True}


def settled(read, content, truth):
    """Answer each refusal with an option that it names. Returns how many there were, too."""
    options = {key: truth[key] for key in ("x", "y") if key in truth}
    for refusals in range(4):
        try:
            return read(content, **options), refusals
        except mec.InputError as error:
            named = [flag for flag in re.findall(r"--(\w+)", str(error)) if flag in truth]
            assert named, (error, content)
            assert named[0] not in options, (error, content)
            options[named[0]] = truth[named[0]]
    raise AssertionError(content)


@pytest.mark.parametrize(
    ("form", "read"),
    [*product([wide, long], [as_certify, as_causal]), (samples, as_causal)],
    ids=lambda function: function.__name__,
)
def test_a_table_comes_back_or_a_refusal_names_the_option(form, read):
    refused = 0
    for seed in range(400):
        content, table, truth = spelt(Random(seed), form)
        found, refusals = settled(read, content, truth)
        rows, columns = (np.argsort(labels) for labels in found.labels)
        in_order = np.array(found.weights)[rows][:, columns].tolist()
        assert shares(in_order) == shares(table), (seed, content, found.notes)
        refused += refusals > 0
    assert refused < 120
