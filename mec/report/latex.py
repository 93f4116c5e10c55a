"""LaTeX that needs no package. A label stays text."""

import re
import textwrap
from collections.abc import Callable
from fractions import Fraction

from ..checker import printable
from ..core.marginals import Marginals
from . import tables

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho "
    "varsigma sigma tau upsilon varphi chi psi omega"
)
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_SIGNS = "le ge ne approx infty rightarrow leftarrow"
_IN_MATH = {
    **{chr(0x3B1 + at): f"\\{name}" for at, name in enumerate(_GREEK.split())},
    **{char: f"\\{name}" for char, name in zip("ΓΔΘΛΞΠΣ\u03a5ΦΨΩ", _CAPITALS.split(), strict=True)},
    **{char: f"\\{name}" for char, name in zip("≤≥≠≈∞→←", _SIGNS.split(), strict=True)},
    "\N{MINUS SIGN}": "-",
}
"""pdfLaTeX has these in formulas only."""
_ESCAPES = str.maketrans(
    {char: f"\\{char}" for char in "&%$#_{}"}
    | {char: f"{{{char}}}" for char in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}"}
    | {'"': "''", "“": "``", "”": "''"}
    | {char: f"\\ensuremath{{{symbol}}}" for char, symbol in _IN_MATH.items()}
)
_WIDTH, _HEADING_WIDTH = 100, 14


def report(finding: str, layout: tables.Layout | None, notes: list[str]) -> str:
    parts = [_paragraph([finding])]
    if layout:
        roomy = r"\begin{center}\renewcommand{\arraystretch}{1.3}"
        parts += [roomy, table(layout, _stacked), r"\end{center}"]
    return "\n".join([*parts, _paragraph([*tables.omission(layout), *notes])])


def table(layout: tables.Layout, heading: Callable[[str], str] | None = None) -> str:
    lines = [map(heading or _text, layout.header), *(map(_entry, row) for row in layout.rows)]
    header, *rows = (" & ".join(line) + r" \\" for line in lines)
    begin = rf"\begin{{tabular}}{{l{'c' * (len(layout.header) - 1)}}}"
    return "\n".join([begin, header, r"\hline", *rows, r"\end{tabular}"])


def formula(marginals: Marginals) -> str:
    scale = _fraction(Fraction(1, marginals.total))
    rows = (", ".join(map(str, row)) for row in marginals.weights)
    return r",\quad ".join(f"p_{{{k}}} = {scale}({row})" for k, row in enumerate(rows, 1))


def _paragraph(sentences: list[str]) -> str:
    wrapper = textwrap.TextWrapper(_WIDTH, break_long_words=False, break_on_hyphens=False)
    return "\n".join(wrapper.fill(_text(sentence)) for sentence in sentences)


def _stacked(heading: str) -> str:
    """A long heading takes several lines, so that the table fits a page."""
    lines = textwrap.wrap(heading, _HEADING_WIDTH, break_long_words=False, break_on_hyphens=False)
    stack = r"\\".join(map(_text, lines))
    return rf"\shortstack{{{stack}}}" if len(lines) > 1 else stack


def _entry(entry: tables.Entry) -> str:
    return f"${_fraction(entry)}$" if isinstance(entry, Fraction) else _text(entry)


def _fraction(value: Fraction) -> str:
    above, below = value.as_integer_ratio()
    return str(above) if below == 1 else rf"\frac{{{above}}}{{{below}}}"


def _text(text: str) -> str:
    """Two hyphens would join into a dash."""
    return re.sub("-(?=-)", "-{}", printable(text).translate(_ESCAPES))
