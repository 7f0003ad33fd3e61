"""Formulas that stand in a sentence with no equals sign, and rows whose range is in words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from maskengine.audit.source.figures import DECIBEL, UNIT, Figure
from maskengine.audit.source.trees import literal
from maskengine.expression import tree as syntax
from maskengine.expression.tree import Node
from maskengine.sources import parse_formula, parse_text
from maskengine.sources.model import Source, Statement

# The name of the unnamed quantity of such a range starts with this.
UNNAMED = "?"

_PIECE = (
    r"\d[\d.,]*\d|\d|[-+*/^(){}√|]|_\{\w+\}|[Α-ω]| "
    r"|(?<![A-Za-z])(?:log|ln|sin|cos|tan|[A-Za-z])(?![A-Za-z])"
)
_MATHEMATICS = re.compile(rf"(?:{_PIECE})+")
_LEVEL_UNIT = re.compile(rf" ?({DECIBEL})")
_BETWEEN = re.compile(r"\b(?:between|from) $", re.IGNORECASE)
_FROM_TO = re.compile(r"\b(?:from|start|lower)\b[^\t]*\t[^\t]*\b(?:to|end|stop|upper)\b", re.I)
_LONGEST_FORMULA = 120


def is_worded(statement: Statement) -> bool:
    """Whether its range leaves open which ends belong to it."""
    return statement.table is not None and statement.table < 0


def statements_in_words(
    source: Source,
    read: Sequence[Statement],
    lines: Sequence[str],
    figures: Sequence[Sequence[Figure]],
    decimal_comma: bool,
) -> list[Statement]:
    """Those of the lines in which the reader found no formula."""
    taken = {at for statement in read if statement.kind != "range" for at in statement.lines}
    found: list[Statement] = []
    table, last, in_columns = 0, None, False
    for at, text in enumerate(lines):
        in_columns = bool(_FROM_TO.search(text)) or (in_columns and "\t" in text)
        if at in taken or not figures[at]:
            continue
        place = source.lines[at].place
        if chosen := _greater_or_lesser(text):
            found.append(
                replace(chosen, kind="prose", name="", text=text, place=place, lines=(at,))
            )
        for part in re.finditer(r"[^;]+", text):
            own = [figure for figure in figures[at] if part.start() <= figure.start < part.end()]
            ends = _range(text, own, in_columns)
            words = part[0]
            if ends:
                words = (
                    f"{text[part.start() : ends[0].start]}\t{_after(text[: part.end()], ends[1])}"
                )
            levels = list(_levels(words, decimal_comma))
            if ends and len(levels) == 1:
                low, high = sorted(end.value for end in ends)
                follows = last and at - last[0] <= 2 and low > last[1]
                table, last = table - (not follows), (at, low)
                name, (formula, unit) = f"{UNNAMED}{-table}", levels[0]
                sides = (syntax.Number(low), syntax.Name(name), syntax.Number(high))
                condition = syntax.Comparison(sides, ("<=", "<="))
                units = ((name, ends[1].unit),) if ends[1].unit else ()
                row = ("", (), formula, condition, unit, units, (), table)
                found.append(Statement("row", part[0].strip(), place, (at,), *row))
                continue
            for formula, unit in levels:
                if syntax.names(formula) and literal(formula) is None:
                    found.append(Statement("prose", text, place, (at,), "", (), formula, unit=unit))
    return found


def _greater_or_lesser(text: str) -> Statement | None:
    """A sentence's "A or B, whichever is the greater"."""
    for run in _MATHEMATICS.finditer(text.partition(" whichever")[0] * (" whichever" in text)):
        if re.search(r"\d", run[0]):
            read = parse_text(f"y = {text[run.start() :]}")[0]
            if getattr(read.formula, "function", "") in ("min", "max") and not read.condition:
                return read
    return None


def _range(text: str, figures: Sequence[Figure], in_columns: bool) -> tuple[Figure, Figure] | None:
    """The ends of the one range that fills a cell or follows "between" or "from"."""
    ranges = []
    for at, (first, second) in enumerate(zip(figures, figures[1:], strict=False)):
        before, joint = text[: first.start].removesuffix("-"), text[first.end : second.start]
        is_cell = "\t" in text and re.search(r"(?:^|\t) *$", before)
        is_cell = is_cell and re.match(r" *(?:\t|$)", _after(text, second))
        if (
            (second.paired and is_cell)
            or (_BETWEEN.search(before) and re.fullmatch(rf" ?(?:{UNIT})? (?:and|to) -?", joint))
            or (in_columns and at == 0 and "\t" in joint)
        ):
            ranges.append((first, second))
    return ranges[0] if len(ranges) == 1 else None


def _after(text: str, figure: Figure) -> str:
    return re.sub(rf"^ ?(?:{UNIT})", "", text[figure.end :])


def _levels(text: str, decimal_comma: bool) -> Iterator[tuple[Node, str]]:
    """Each formula that fills a cell or is followed by a unit in decibels, with that unit."""
    # The unit may stand after the first term.
    text = re.sub(rf" ?({DECIBEL})( [-+] ?\d[^A-Za-z]*?)(?= [A-Za-z])", r"\2 \1", text)
    blanked = re.sub(DECIBEL, lambda unit: "#" * len(unit[0]), text)
    for run in _MATHEMATICS.finditer(blanked):
        unit = _LEVEL_UNIT.match(text, run.end())
        fills_cell = text[run.start() - 1 : run.start()] in ("", "\t") and (
            text[run.end() : run.end() + 1] in ("", "\t")
        )
        written = re.sub(r"^(?:\(\w{1,3}\) ?)+(?=[-+\d])|^a (?=\d)", "", run[0].strip())
        is_wanted = (unit or fills_cell or "log" in written) and re.search(r"\d", written)
        if (
            is_wanted
            and len(written) < _LONGEST_FORMULA
            and (formula := parse_formula(written, decimal_comma))
        ):
            yield formula, unit[1] if unit else ""
