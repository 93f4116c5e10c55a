"""Each result as LaTeX and as HTML: what it says, and that a user's text stays text."""

import html
import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import pandas as pd
import pytest
from heuristics import north_west

import mec
from mec.hunt import hunt, records
from mec.theory import CLAIMS, Claim, check_claims, prove, sweep, worst

HOSTILE = r"50% & $x_1$ \input{no} #~^ <script> [a] --"
LABELS = [HOSTILE, "é ≥ Ω"]
CHECKED = "proved by a certificate, which a separate program has checked in exact arithmetic"
OWN = {"my_rule": north_west}


def labelled(weights):
    frame = pd.DataFrame(weights, LABELS, ["[no", "*yes"])
    return frame.rename_axis(index="cost_$", columns="50%")


@cache
def results():
    table = labelled([[70, 30], [40, 60]])
    model = mec.causal.model(table, "optimum")
    few = sweep("3x3", 7)
    hostile = Claim(HOSTILE, HOSTILE, lambda case: case.m > 2)
    return {
        "worst": worst("greedy-gap", "2x3", workers=1),
        "traced": worst("my_rule - optimum", "2x2", algorithms=OWN, workers=1, order=2),
        "proved": prove("2x2", "greedy <= optimum + 0.1", workers=1),
        "refuted": prove("2x3", "my_rule <= opt + 0.3", algorithms=OWN, workers=1),
        "undecided": prove("3x3", "greedy <= optimum + 0.29", time_limit=0, workers=1),
        "shape": prove("2x2"),
        "holds": check_claims("greedy <= optimum + 1", few, workers=1)[0],
        "theorem": CLAIMS["step-count"].check(few, workers=1),
        "substituted": CLAIMS["greedy-is-optimal"].check(few, algorithm="two-phase", workers=1),
        "hostile": hostile.check(few, workers=1),
        "untested": CLAIMS["lemma-5"].check(few, workers=1),
        "model": model,
        "direction": mec.causal.direction(labelled([[80, 5], [30, 40]]), bootstrap=5),
        "independent": mec.causal.direction(labelled([[20, 10], [40, 20]])),
        "chances": model.counterfactual(HOSTILE, "[no", had=LABELS[1]),
        "ranges": mec.causal.counterfactual(table, LABELS[1], "*yes", had=HOSTILE, within=0.1),
        "hunt": hunt("greedy-gap", "2x3", evaluations=320, workers=1),
    }


def said(name):
    """The words of the HTML, which are those of the LaTeX before they are escaped."""
    page = re.sub("</?span>", "", results()[name]._repr_html_())
    return " ".join(html.unescape(re.sub("<.*?>", " ", page)).split())


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("worst", ["with 2 and 3 states", "between 0.287760 and 0.288390", "(40, 29)/69", CHECKED]),
        ("traced", ["order 2", "“my_rule” by a decision tree", "no independent check"]),
        ("proved", ["greedy ≤ optimum + 0.1 holds for all", "output of Algorithm 1", CHECKED]),
        ("refuted", ["fails on the marginals (5, 4)/9 and (4, 4, 1)/9", "rests on running it"]),
        ("undecided", ["neither proved nor refuted"]),
        ("shape", ["strict local minimum", "at most 3 steps", CHECKED]),
        ("holds", ["held on all", "which is no proof"]),
        ("theorem", ["In general, it is proved in the Coq"]),
        ("substituted", ["with “two-phase” in place of its algorithm, fails on"]),
        ("hostile", [HOSTILE, "with no independent check"]),
        ("untested", ["no instance met its hypotheses"]),
        ("model", ["50% = f(cost_$, E)", HOSTILE, "between 1.295461 and 1.295462", CHECKED]),
        ("direction", ["cost_$ → 50%", "sampling error", "5 resampled", CHECKED]),
        ("independent", ["show no dependence"]),
        ("chances", [HOSTILE, "no confounder", CHECKED]),
        ("ranges", ["0.980602 to 1", "1/2 to 1", CHECKED, "certificate does not state"]),
        ("hunt", ["is at least 0.2", "Other instances may give more"]),
    ],
)
def test_each_says_its_finding_and_its_evidence(name, phrases):
    assert [phrase for phrase in phrases if phrase not in said(name)] == []
    assert "<script>" not in results()[name]._repr_html_()
    latex = results()[name].to_latex()
    assert "\\input" not in latex
    assert not re.search("replayed|rung|tracer|solver alone", latex)


@pytest.mark.parametrize("name", ["holds", "hostile", "untested"])
def test_what_is_not_proved_does_not_say_so(name):
    assert "proved" not in said(name)


def test_an_altered_result_loses_its_evidence():
    altered = replace(results()["worst"], high=results()["worst"].low)
    assert "certificate" not in altered.to_latex()


def test_a_coupling_and_a_find_give_their_evidence_on_request():
    greedy = mec.couple([[4, 3], [3, 2, 2]])
    assert greedy.to_latex() in greedy.to_latex(evidence=True)
    assert "no coupling has entropy below 1.556656 bits" in greedy.to_latex(evidence=True)
    find = results()["hunt"].best
    assert find.to_latex().startswith("p_{1} = ")
    assert "optimum is at least 0.2" in " ".join(find.to_latex(evidence=True).split())


def test_the_noise_does_not_take_a_variables_name():
    table = labelled([[7, 3], [4, 6]]).rename_axis(index="E")
    assert "= f(E, U), whose noise U" in mec.causal.model(table).to_latex()


def test_a_large_model_says_what_it_leaves_out():
    table = [[(i * j * j + i) % 17 + 1 for j in range(13)] for i in range(13)]
    latex = mec.causal.model(table).to_latex()
    assert "less likely values of the noise" in latex and "12 of the 13 causes" in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_all_of_it_compiles_with_no_package(tmp_path):
    stopped = mec.optimum([mec.power(coin, 30) for coin in ([7, 3], [6, 4], [11, 9])], time_limit=0)
    with_evidence = [mec.certify(labelled([[1, 2], [3, 4]])), stopped, *records(orders=True)[:1]]
    parts = [result.to_latex() for result in results().values()]
    parts += [result.to_latex(evidence=True) for result in with_evidence]
    lines = [r"\documentclass{article}", r"\begin{document}", *parts, r"\end{document}"]
    (tmp_path / "paper.tex").write_text("\n\n".join(lines), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Missing character" not in (tmp_path / "paper.log").read_text(errors="replace")
