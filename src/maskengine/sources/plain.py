"""Plain text, Markdown and LaTeX as lines."""

import re

from maskengine.sources.comments import without_comments
from maskengine.sources.model import Line, Place
from maskengine.sources.notation import plain

# The rows of a LaTeX environment or an HTML table are lines of their own, even on one line.
_ROW_END = re.compile(r"\\\\(?:\[[^\]]{0,12}\])?|</tr>")
# Several spaces part columns, unless they follow a sentence or stand round a sign.
_COLUMN_GAP = re.compile(r"(?<=[^\s.,;:|+*/=×·–−-])(?: {4,}| {2,}(?![+*/=×·–−-] ))(?=[^\s|])")
_LATEX = re.compile(r"\$[^$]+\$|\\[A-Za-z]+ +")
# A row such as `> 48°` starts with a comparison, and not with Markdown's mark for a quotation.
_QUOTE_MARK = re.compile(r"^(?:> ?)+(?! ?[\d.,]+ ?(?:°|deg\w*)?(?:\t|  | ?\|))", re.MULTILINE)
_HTML_ROW = re.compile(r"<tr\b.{0,4000}?</tr>", re.DOTALL)
_CASES = re.compile(
    r"=[\s&]{0,20}(?:\\begin\{d?cases\}|\\left\\\{\s{0,20}\\begin\{(?:array|matrix|aligned)\})"
    r"(?:\{[lcr]+\})?(.{0,4000}?)(?=\\end\{)",
    re.DOTALL,
)


def read_plain(text: str) -> list[Line]:
    """The lines of a text."""
    text = without_comments(_QUOTE_MARK.sub("", text))
    text = _CASES.sub(_as_rows, _HTML_ROW.sub(_on_one_line, text))
    return [
        Line(plain(_with_cells(part.strip(" \f"))), Place(f"line {number}"))
        for number, line in enumerate(text.split("\n"), 1)
        for part in _ROW_END.split(line)
        if part.strip() or not line.strip()
    ]


def _with_cells(line: str) -> str:
    """Spaces mean nothing in LaTeX, or where bars part the cells."""
    line = _LATEX.sub(lambda formula: re.sub(" +", " ", formula[0]), line)
    return line if line.startswith("|") else _COLUMN_GAP.sub("\t", line)


def _on_one_line(row: re.Match[str]) -> str:
    """The row's line ends are moved behind it, so that later lines keep their numbers."""
    return row[0].replace("\n", " ") + "\n" * row[0].count("\n")


def _as_rows(cases: re.Match[str]) -> str:
    """Each case starts with an equals sign, and so takes the name before the brace."""
    rows = [re.sub(r"\S", r"= \g<0>", row, count=1) for row in _ROW_END.split(cases[1])]
    return "\n" * cases[0].count("\n", 0, cases.start(1) - cases.start()) + r"\\".join(rows)
