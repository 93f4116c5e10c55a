"""What other tools put around a table: formats that are refused by name, fences and borders."""

import re

from ...core.errors import InputError
from ..options import Reading

_NOT_READ = {
    rb"\A\xd0\xcf\x11\xe0": "an old or encrypted Excel file",
    rb"(?s)\APK.{28}mimetypeapplication/vnd.oasis": "an OpenDocument file",
    rb"(?s)\APK.{28}[\w -]+\.(npy|csv)": "a zip or .npz archive",
    rb"\A(PAR1\x15|ARROW1\0)": "a Parquet or Arrow file",
    rb"\A(<stata_dta>|\$FL[23]@|HEADER RECORD\*{7})": "a Stata, SPSS or SAS file",
    rb"\A(MATLAB \d\.\d MAT|\x89HDF)": "a MATLAB or HDF5 file",
    rb"(?im)^[ \t]*@(relation|attribute)[ \t]+\S": "an ARFF file",
    rb"\A%%MatrixMarket": "a Matrix Market file",
    rb"(?i)\A\s*<(\?xml|!doctype|html|table)": "HTML or XML",
    rb"(?m)^\\begin\{(tabular|longtable|array|.?matrix)|& [^&\n]*\\\\\s*$": "a LaTeX table",
    rb"(?im)^(datalines;|cards;|begin data\b|create table .*\()": "a SAS, SPSS or SQL program",
    rb"\A---\s*\n\w+:": "YAML, or a table under YAML",
    rb"\A([-+\d.]+( \d+:[-+\d.e]+){2,} *\r?\n){2}": "a LIBSVM file",
    rb"(?m)^[ |]*(Cell Contents|The FREQ Procedure)": "a printout with several numbers a cell",
    rb"Freq\. +Percent +Cum\.|\sValid Percent\s": "a Stata or SPSS table of counts and shares",
    rb"\A\s*(\{\|\s*(class=|[|!])|\|\|[^|\n]+\|\|[^|\n]+\|\|)": "a wiki's table",
    rb"(?m)^\d+\xc3\x97\d+ DataFrame": "a frame as Julia prints it",
    rb"\A(#[>#] .*\n)++(#[>#] .*+)?\s*\Z": "R's output with #> or ## before each line",
}
_SEEN = 100_000
_FENCE = re.compile(r"^ {0,3}```+[ \w{}.-]*\r?$|^~~~\w*\r?$", re.M)
_BARS = str.maketrans(dict.fromkeys("│┃┆┊║", "|"))
_RULE = re.compile(r"(?=.*(?:[-=_]{3}|:--|--:|[─━═╌]))(?!.*\+\+)[-=_+|: \u2500-\u257f]+")
_UNDERLINE = re.compile(r"\|( *:?-+:? *\|)+ *|:?--+:? ?(\| ?:?--+:? ?)+|-{3,}([,;\t]-+)+")
_CUT_SHORT = re.compile(
    r"(?m)^[ |]*((\.{2,3}|[…⋮·])[ \t|,]+)+(\.{3}|[…⋮·])[ |]*$|^\.\.( +\.\.)+$|"
    r"^# .*\d more rows?\b|^ *\[ reached .*omitted"
)


def refuse_by_name(raw: bytes) -> None:
    if re.match(rb"\x1f\x8b|\xfd7zXZ|\x28\xb5\x2f\xfd|BZh\d1AY", raw):
        raise InputError("the file is compressed; unpack it, or pipe it in as -")
    for pattern, name in _NOT_READ.items():
        if re.search(pattern, raw[:_SEEN]):
            raise InputError(f"this is {name}; save the table alone as .xlsx or CSV")


def without_fence(text: str, reading: Reading) -> str:
    parts = _FENCE.split(text) if "```" in text or "~~~" in text else [text]
    if len(parts) == 1:
        return text
    if len(parts) != 3:
        raise InputError("the file must have one code fence that opens and one that closes")
    outside = sum(bool(line.strip()) for line in (parts[0] + parts[2]).splitlines())
    reading.note(f"a code fence; lines around it skipped: {outside}" if outside else "a code fence")
    return parts[1]


def remove_borders(lines: list[str], reading: Reading) -> None:
    """Blank the ruled lines. Between bars, what stands outside the borders goes too."""
    if _CUT_SHORT.search("\n".join(lines[-1000:]).translate(_BARS)):
        raise InputError("the table was printed with rows left out; save all of it as CSV")
    filled = [n for n, line in enumerate(lines[:_SEEN]) if line.strip()][:30]
    rules = {n for n in filled[1:2] if _UNDERLINE.fullmatch(lines[n])}
    if rules or any(_RULE.fullmatch(lines[n]) for n in filled):
        rules.update(n for n, line in enumerate(lines) if _RULE.fullmatch(line))
    is_counted_as_header = rules == set(filled[1:2]) and (reading.options.header_rows or 0) > 1
    if not rules or is_counted_as_header:
        return
    reading.note(f"ruled lines skipped: {len(rules)}")
    has_crossing = any(re.search(r"[+|┼╪╋┬]", lines[n]) for n in rules)
    lines[:] = ("" if n in rules else line.translate(_BARS) for n, line in enumerate(lines))
    barred = [n for n, line in enumerate(lines) if "|" in line]
    if not has_crossing or len(barred) < 2:
        return
    if outside := sum(map(bool, lines[: barred[0]] + lines[barred[-1] + 1 :])):
        reading.note(f"lines outside the borders skipped: {outside}")
        lines[:] = [""] * barred[0] + lines[barred[0] : barred[-1] + 1]
    if all(re.search(r"[^\s|] {2,}[^\s|]", lines[n]) for n in barred[-2:]):
        _part_at_gaps(lines, barred)


def _part_at_gaps(lines: list[str], barred: list[int]) -> None:
    """Stata draws bars around groups of columns, and leaves gaps between the columns."""
    for n in barred:
        lines[n] = re.sub(r" *\| *| {2,}", "|", lines[n].strip())
    if re.search(r"[^|]\|", "".join(lines[n][:1] for n in barred)):  # A row has no label.
        raise InputError("this Stata table has several panels or numbers a cell; save it as CSV")
