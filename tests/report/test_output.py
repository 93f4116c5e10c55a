import csv
import io
from fractions import Fraction as F

import pytest
import sympy
from cases import NO_STATE_EXHAUSTED, NOT_GREEDY
from matplotlib.figure import Figure

import mec

NASTY = ["<script>", "=1+1", "$x$ & \\input{y}_", "[bold]\x1b[2J"]


@pytest.fixture
def labelled():
    return mec.couple([dict.fromkeys(NASTY, 1), dict.fromkeys(NASTY[:2], 1)])


def test_arrays():
    result = mec.couple({"p": {"a": 1, "b": 1}, "q": {"x": 1, "y": 3}})
    assert result.to_numpy().tolist() == [[0, 0.5], [0.25, 0.25]]
    assert result.to_pandas(exact=True).loc["b", "y"] == F(1, 4)
    assert result.to_sympy() * 4 == sympy.Matrix([[0, 2], [1, 1]])
    triple = mec.couple(NO_STATE_EXHAUSTED)
    assert triple.to_pandas(exact=True)["mass"].sum() == 1
    assert triple.to_sympy()[0, 0, 0] * 2 == 1
    with pytest.raises(mec.InputError, match="limit"):
        mec.couple([[1, 1]] * 40).to_numpy()


@pytest.mark.parametrize("marginals", [NOT_GREEDY, NO_STATE_EXHAUSTED])
def test_csv_is_read_back_by_certify(marginals, run, tmp_path):
    result = mec.couple(marginals)
    (tmp_path / "x.csv").write_text(result.to_csv())
    assert run("certify", tmp_path / "x.csv", "--json").json["entropy"] == float(result.entropy)


def test_labels_stay_text_in_markup(labelled):
    assert "<script>" not in labelled._repr_html_()
    assert "$x$" not in labelled._repr_html_()
    assert r"\$x\$ \& \textbackslash{}input\{y\}\_" in labelled.to_latex()
    assert next(csv.reader(io.StringIO(labelled.to_csv())))[2] == "'=1+1"


def test_labels_stay_text_in_the_terminal_and_in_figures(run, tmp_path):
    (tmp_path / "in.csv").write_text(f"name,{','.join(NASTY)}\n[red]$\\p$,1,1,1,1\nq,1,2,3,4\n")
    report = run("solve", tmp_path / "in.csv", "--figure", tmp_path / "out.svg")
    assert "[bold]\\x1b[2J" in report.out
    assert "\x1b" not in report.out
    assert "<script>" not in (tmp_path / "out.svg").read_text()


def test_a_printed_bracket_is_rounded_outward():
    log3 = mec.Entropy.log2(3)
    assert str(mec.Bracket((log3, log3))) == "[1.584962, 1.584963]"
    assert str(mec.Bracket((log3 - log3, log3 - log3 + 2))) == "[0.000000, 2.000000]"


@pytest.mark.parametrize(
    ("plot", "subject", "text"),
    [
        ("coupling", lambda: mec.couple(NOT_GREEDY), "0.400"),
        ("coupling", lambda: mec.couple([range(40), range(1, 30)]), "Algorithm 1"),
        ("coupling", lambda: mec.optimum(NO_STATE_EXHAUSTED), "1.6968"),
        ("profile", lambda: NOT_GREEDY, "profile"),
        ("ladder", lambda: NOT_GREEDY, "2.4456"),
        ("surface", lambda: [[11, 9], [8, 7, 5]], "1.739"),
    ],
)
def test_a_plot_draws_on_the_axes_given(plot, subject, text):
    ax = Figure().subplots()
    assert getattr(mec.plots, plot)(subject(), ax) is ax
    ax.figure.savefig(stream := io.StringIO(), format="svg")
    assert text in stream.getvalue()
