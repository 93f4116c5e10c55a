"""Python refuses to convert between int and str past 4,300 digits. No user should see that."""

import json
import sys
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction as F

import mpmath
import pandas as pd
import pytest
import sympy
from cases import DATA

import mec
import verification
from mec.causal import direction, model, tabulate
from mec.theory import CLAIMS, symbolic
from verification.command import report_of

HUGE = 10**5000
DIGITS = "1" + "0" * 5000
PAIR = [[1, 1], [2, 1]]
NUMBERS = {
    "int": HUGE,
    "negative": -HUGE,
    "fraction": F(1, HUGE),
    "tuple": (HUGE,),
    "text": DIGITS,
    "decimal": Decimal(HUGE),
    "sympy": sympy.Integer(HUGE),
}


def column(*values):
    return pd.Series(values, dtype=object)


def frame(rows, **axes):
    axes = {name: pd.Index(labels, dtype=object) for name, labels in axes.items()}
    return pd.DataFrame(rows, dtype=object, **axes)


def show(result):
    return repr(result), result.to_csv(), result.to_latex(), result._repr_html_()


USES = {
    "mass": lambda n: mec.couple([[n, 1], [1, 1]]),
    "marginal": lambda n: mec.couple([n, [1, 1]]),
    "label": lambda n: show(mec.couple([{n: 1, "b": 2}, [1, 1]])),
    "label of three": lambda n: show(mec.couple([{n: 1, "b": 2}, [1, 1], [1, 1]])),
    "name": lambda n: show(mec.couple({n: [1, 2], "b": [1, 1]})),
    "cell": lambda n: show(mec.certify({(n, 0): 1, ("b", 1): 1})),
    "field": lambda n: mec.couple(frame([[n, 1], [1, 2], [3, 4]])),
    "joint field": lambda n: mec.certify(frame([[n, 1, 2], [1, 2, 2], [3, 4, 2]])),
    "header": lambda n: show(mec.certify(frame([[1, 2], [3, 5]], columns=["a", n]))),
    "first header": lambda n: show(mec.couple(frame([[0, 2], [1, 5]], columns=[n, "a"]))),
    "index": lambda n: show(mec.certify(frame([[1, 2], [3, 5]], index=[n, "a"]))),
    "method": lambda n: mec.couple(PAIR, n),
    "sample": lambda n: repr(tabulate(column(n, "a"), [1, 2])),
    "variable": lambda n: repr(tabulate(frame([["a", "b"], ["b", "a"]], columns=[n, "y"]))),
    "series": lambda n: repr(tabulate(pd.Series([1, 2], name=n), [1, 2])),
    "weight": lambda n: tabulate([1, 2], [1, 2], weights=[n, 1]),
    "weight column": lambda n: tabulate(pd.DataFrame({"x": [1], "y": [1]}), weights=n),
    "bins": lambda n: tabulate([1, 2], [1, 2], bins=n),
    "table": lambda n: direction([[n, 1], [1, 1]]),
    "intervention": lambda n: model(PAIR).do(n),
    "shape": lambda n: mec.theory.sweep([n, 2], 4),
    "symbolic": lambda n: symbolic([[n, 1], [1, 1]]),
}


@pytest.mark.parametrize("number", NUMBERS)
@pytest.mark.parametrize("use", USES)
def test_a_long_number_is_used_or_refused(use, number):
    with suppress(mec.InputError):
        USES[use](NUMBERS[number])
    assert sys.get_int_max_str_digits() == 4300


def test_a_long_negative_time_limit_is_refused():
    with pytest.raises(mec.InputError, match="0 seconds or more"):
        mec.optimum(PAIR, time_limit=-HUGE)


def test_marginals_built_by_hand_are_refused():
    marginals = mec.Marginals.of([[HUGE, 1], [1, 1]])
    for use in (mec.couple, mec.optimum, lambda x: CLAIMS["theorem-1"].check([x])):
        with pytest.raises(mec.InputError, match="digits"):
            use(marginals)


def test_an_entropy_with_long_terms_is_shown():
    first, second = (mec.Entropy.of([1, n - 1], n) for n in (2**9000, 3**6000))
    assert (first + second + 1)._repr_latex_() == "$1.000000$ bits"
    with mpmath.workdps(5000):
        assert first < mpmath.mpf(1) / 3


def test_a_long_repair_is_printed(run, tmp_path):
    nearly_thirds = [f"{n // 3}/{n}" for n in range(9**500, 9**500 + 3)]
    (tmp_path / "in.json").write_text(json.dumps([nearly_thirds, [1, 10**3400]]))
    report = run("solve", tmp_path / "in.json", "--json", "--time-limit", 0)
    assert 0 < F(report.json["repair"]) < F(1, 10**400)


def test_a_radius_too_long_to_write_is_left_out():
    """Along a path of heavy and light cells, q shrinks by their ratio at each turn."""
    cells = {((s + 1) // 2, s // 2): 1 if s % 2 else 10**2000 for s in range(9)}
    kkt = mec.certify(cells).kkt
    with pytest.raises(mec.InputError, match="digits"):
        kkt.radius  # noqa: B018
    assert "u-vectors" in verification.check(kkt.certificate).rules


@pytest.mark.parametrize("command", ["solve", "certify", "causal", "check"])
@pytest.mark.parametrize(
    "text",
    ["[[#, 1], [1, 1]]", '[["1/#", 1], [1, 1]]', "[[1e#, 1], [1, 1]]", "#,1\n1,1", "[#] 1 2"],
)
@pytest.mark.parametrize("name", ["in.json", "in.txt"])
def test_a_long_number_in_a_file(command, text, name, run, tmp_path):
    (tmp_path / name).write_text(text.replace("#", DIGITS))
    report = run(command, tmp_path / name)
    assert "4300" not in report.out + report.err


def with_one_replaced(data, value):
    """In a list, the first and the last item stand for all."""
    yield value
    if isinstance(data, dict):
        for key in data:
            yield from (data | {key: new} for new in with_one_replaced(data[key], value))
    elif isinstance(data, list) and data:
        is_steps = isinstance(data[0], dict) and "rule" in data[0]
        for at in range(len(data)) if is_steps else {0, len(data) - 1}:
            for new in with_one_replaced(data[at], value):
                yield [*data[:at], new, *data[at + 1 :]]


@pytest.mark.parametrize(
    "path", sorted((DATA / "formats").glob("certificate-*")), ids=lambda path: path.stem
)
def test_the_checker_rejects_a_long_number_anywhere(path):
    original = json.loads(path.read_text())
    for value in (HUGE, (HUGE,), DIGITS):
        for certificate in with_one_replaced(original, value):
            with pytest.raises(verification.Rejected):
                str(verification.check(certificate))
    # This one may be written, so it is rejected only where it makes the certificate false.
    longest = f"{10**3999 + 1}/{10**3999 + 3}"
    outcomes = [report_of(each, 1)["accepted"] for each in with_one_replaced(original, longest)]
    assert outcomes.count(True) <= 2 < outcomes.count(False)
