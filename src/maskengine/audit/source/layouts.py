"""Rows whose ranges and values are set apart: in lines of their own, or with only a space."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from maskengine.audit.source.figures import DECIBEL
from maskengine.audit.source.sentences import UNNAMED
from maskengine.audit.source.trees import rewritten
from maskengine.expression.tree import Name
from maskengine.sources import parse_formula, parse_text
from maskengine.sources.model import Place, Source, Statement
from maskengine.sources.notation import readable

_END = r"-?\d[\d.,]*°?"
_RANGE = re.compile(rf"(?<![\d.,])({_END} ?[<≤] ?)([^\W\d][^<≤\t]{{0,30}}?)( ?[<≤] ?{_END})")
_VALUE = re.compile(rf"(.*?\d.*?) ?({DECIBEL})?")
# Clear of the numbers that the reader gives its tables.
_FIRST_TABLE = 1_000_000
_REACH = 24
_IN_WORDS = "q"

Cell = tuple[int, Statement]


def with_loose_rows(
    source: Source, read: Sequence[Statement], lines: Sequence[str], decimal_comma: bool
) -> list[Statement]:
    """The statements, with rows in place of each run of lines that holds as many of each part."""
    whole = {at for s in read if s.formula and not s.doubts for at in s.lines}
    ranged = [at for at, text in enumerate(lines) if at not in whole and _RANGE.search(text)]
    near = {at + step for at in ranged for step in range(-_REACH, _REACH + 1)} - whole
    cells = {
        at: _cells(text, decimal_comma) if at in near else []
        for at, text in enumerate(lines)
        if text
    }
    rows: list[Statement] = []
    for _, run in groupby(cells, lambda at: bool(cells[at])):
        parts = [(at, part) for at in run for part in cells[at]]
        rows += _rows(source, parts)
    replaced = {at for row in rows for at in row.lines}
    return [s for s in read if not replaced.issuperset(s.lines)] + rows


def _rows(source: Source, parts: Sequence[Cell]) -> Iterator[Statement]:
    ranges = [cell for cell in parts if cell[1].condition]
    values = [cell for cell in parts if cell[1].formula]
    for (first, scope), (second, value) in zip(
        ranges, values * (len(ranges) == len(values)), strict=False
    ):
        lines = tuple(sorted({first, second}))
        yield replace(
            scope,
            kind="row",
            text=f"{scope.text} {value.text}",
            place=source.lines[first].place,
            lines=lines,
            formula=value.formula,
            unit=value.unit,
            table=_FIRST_TABLE + parts[0][0],
        )


def _cells(text: str, decimal_comma: bool) -> list[Statement]:
    """The ranges and values of a line; none unless it has nothing else."""
    found = []
    for cell in filter(None, map(str.strip, _RANGE.sub("\t\\g<0>\t", text).split("\t"))):
        if span := _RANGE.fullmatch(cell):
            name = span[2] if len(span[2]) < 9 and " " not in span[2] else _IN_WORDS
            parsed = parse_text(re.sub(r"(?<=\d),(?=\d)", ".", f"{span[1]}{name}{span[3]}"))
            part = parsed[0] if len(parsed) == 1 and parsed[0].condition else None
            if part and part.condition and name == _IN_WORDS:
                unnamed = rewritten(part.condition, {Name(name): Name(UNNAMED)}.get)  # type: ignore[arg-type]
                part = replace(part, condition=unnamed, condition_units=())
        elif (value := _VALUE.fullmatch(cell)) and not re.search(r"[<>≤≥=]|[A-Za-z]{4}", value[1]):
            formula = parse_formula(value[1], decimal_comma)
            blank = Statement("row", cell, Place(""), (), unit=value[2] or "")
            part = replace(blank, formula=formula) if formula else None
        else:
            part = None
        if part is None:
            return []
        found.append(replace(part, text=readable(cell)))
    return found
