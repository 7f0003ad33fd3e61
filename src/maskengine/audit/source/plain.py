"""Plain text and Markdown as lines."""

import re
from pathlib import Path

from maskengine.audit.source.lines import Line
from maskengine.text.decoding import read_text

# The rows of a LaTeX environment or an HTML table are lines of their own, even on one line.
_ROW_END = re.compile(r"\\\\(?:\[[^\]]{0,12}\])?|</tr>")
# Several spaces part columns, unless they follow a sentence or stand round a sign.
_COLUMN_GAP = re.compile(r"(?<=[^\s.,;:|+*/=×·–−-])(?: {4,}| {2,}(?![+*/=×·–−-] ))(?=[^\s|])")
_LATEX = re.compile(r"\$[^$]+\$|\\[A-Za-z]+ +")
_HTML_ROW = re.compile(r"<tr\b.{0,4000}?</tr>", re.DOTALL)


def read_plain(path: Path, max_bytes: int) -> list[Line]:
    text = _HTML_ROW.sub(_on_one_line, read_text(path, max_bytes, fallback="cp1252"))
    return [
        Line(_with_cells(part.strip(" \f")), f"line {number}")
        for number, line in enumerate(text.split("\n"), 1)
        for part in _ROW_END.split(line)
    ]


def _with_cells(line: str) -> str:
    """Spaces mean nothing in LaTeX, or where bars part the cells."""
    line = _LATEX.sub(lambda formula: re.sub(" +", " ", formula[0]), line)
    return line if line.startswith("|") else _COLUMN_GAP.sub("\t", line)


def _on_one_line(row: re.Match[str]) -> str:
    """The row's line ends are moved behind it, so that later lines keep their numbers."""
    return row[0].replace("\n", " ") + "\n" * row[0].count("\n")
