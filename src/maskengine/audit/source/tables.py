"""The rows of the source, each a range with its values, and the tables that they make."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from maskengine.audit.source.statements import Bound, Expression, Range
from maskengine.audit.source.text import Entry, Text

# The most lines between two rows of one table, and the most words between a range and its value.
_ROW_GAP, _WORD_GAP = 4, 14
# Definitions may stand between a row and the one that starts where it ends.
_DEFINITIONS_GAP = 10
_LONGEST_RUN = 200


@dataclass(frozen=True, eq=False)
class PrintedRow:
    """`values` stand on the line `holder`, which is nearly always that of the range."""

    entry: Entry
    range: Range
    holder: Entry
    values: tuple[Expression, ...]

    @property
    def lines(self) -> tuple[int, int]:
        return self.entry.index, self.holder.index

    @property
    def numbers(self) -> list[float]:
        shapes = [each.shape for each in self.range.bounds]
        shapes += [each.shape for each in self.values[:1]]
        return [term.value for shape in shapes for term in shape.terms]


Table = list[PrintedRow]


@lru_cache(maxsize=16)
def printed_tables(text: Text) -> list[Table]:
    """Tables that stand side by side on the page are kept apart."""
    tables: list[Table] = []
    latest: dict[int, Table] = {}
    for entry in text.entries:
        for column, row in enumerate(_rows(text, entry)):
            fitting = [each for each in tables[-3:] if _adjoins(each[-1].range, row.range)]
            candidates = [*reversed(fitting), *filter(None, [latest.get(column)])]
            table = next((each for each in candidates if _continues(each, row)), None)
            if table is None:
                tables.append(table := [])
            table.append(row)
            latest[column] = table
    return tables


def columns(table: Table) -> list[Table]:
    """The table once for each column of values, since a rule must keep to one."""
    count = len(table[0].values)
    in_cells = all(len(row.values) == count and "\t" in row.holder.plain for row in table)
    if count < 2 or not in_cells or any(each.equated for each in table[0].values):
        return [table]
    return [[replace(row, values=(row.values[at],)) for row in table] for at in range(count)]


@lru_cache(maxsize=4096)
def heading_units(text: Text, entry: Entry) -> list[str]:
    """The units named in the heading above a line of a table."""
    above = entry.index
    while above > max(0, entry.index - 500) and _is_figures(text.entries[above]):
        above -= 1
    for heading in reversed(text.entries[max(0, above - 2) : above + 1]):
        token = heading.statement.token
        units = [
            each.text
            for at, each in enumerate(heading.statement.tokens)
            if each.kind == "unit" and token(at - 1).kind != "number"
            if "open" in (token(at - 1).kind, token(at - 2).kind) or "\t" in heading.plain
        ]
        if units:
            return units
    return []


def _is_figures(entry: Entry) -> bool:
    return bool(entry.statement.ranges or (entry.quantities and entry.statement.words < 2))


def _rows(text: Text, entry: Entry) -> Iterator[PrintedRow]:
    ranges, expressions = entry.statement.ranges, entry.statement.expressions
    numeric = [each for each in expressions if each.shape.terms]
    values_first = bool(ranges and numeric) and numeric[0].start < ranges[0].start
    for at, span in enumerate(ranges):
        start = ranges[at - 1].end if at else 0
        end = ranges[at + 1].start if at + 1 < len(ranges) else len(entry.statement.tokens)
        near = [e for e in expressions if start <= e.start < end and _is_near(entry, span, e)]
        before = [each for each in near if each.start < span.start]
        after = near[len(before) :]
        if len(ranges) > 1:
            values = before if values_first else after
        else:
            # In "G = 0 for a < φ < b where b = 70", the 70 is no value of the row.
            has_value = any(each.equated or each.shape.terms for each in before)
            values = before + [each for each in after if not (each.equated and has_value)]
        holder = entry
        if below := _cell_below(text, entry, at):
            holder, values = text.entries[entry.index + 1], [below]
        elif not any(each.shape.terms or each.equated for each in values):
            holder = _line_of_value(text, entry) or entry
            values = values if holder is entry else holder.statement.expressions
        # Beside a formula, a lone symbol is a label such as "G".
        values = [each for each in values if each.shape.terms or each.equated] or values
        yield PrintedRow(entry, span, holder, tuple(values))


def _cell_below(text: Text, entry: Entry, at: int) -> Expression | None:
    """In a table that lies on its side, the values are in the line under the ranges."""
    ranges = entry.statement.ranges
    if len(ranges) < 2 or "\t" not in entry.plain or entry.index + 1 == len(text.entries):
        return None
    below = text.entries[entry.index + 1].statement
    values = [each for each in below.expressions if each.shape.terms]
    has_own = any(each.shape.terms for each in entry.statement.expressions)
    return values[at] if len(values) == len(ranges) and not (has_own or below.ranges) else None


def _is_near(entry: Entry, span: Range, value: Expression) -> bool:
    start, end = min(span.end, value.end), max(span.start, value.start)
    between = entry.statement.tokens[start : min(end, start + 10 * _WORD_GAP)]
    return end - start == len(between) and sum(t.kind == "word" for t in between) <= _WORD_GAP


def _line_of_value(text: Text, entry: Entry) -> Entry | None:
    """Where ranges and values take turns line by line, the first line shows which comes first.

    Text copied from a table may also have one whole column, and then the other.
    """

    def kind(at: int) -> str:
        if not 0 <= at < len(text.entries) or text.entries[at].statement.words > 2:
            return ""
        statement = text.entries[at].statement
        has_value = any(each.shape.terms or each.equated for each in statement.expressions)
        if statement.ranges:
            return "" if has_value else "range"
        return "value" if has_value and not statement.words else ""

    if kind(entry.index) != "range":
        return None

    def run(start: int, step: int, wanted: str) -> int:
        return next((n for n in range(_LONGEST_RUN) if kind(start + n * step) != wanted), 0)

    first = entry.index - run(entry.index - 1, -1, "range")
    count = run(first, 1, "range")
    if count > 1 and run(first + count, 1, "value") == count:
        return text.entries[entry.index + count]
    if count > 1 and run(first - 1, -1, "value") == count:
        return text.entries[entry.index - count]
    top = entry.index
    while entry.index - top < _LONGEST_RUN and {kind(top), kind(top - 1)} == {"range", "value"}:
        top -= 1
    other = entry.index + (1 if kind(top) == "range" else -1)
    return text.entries[other] if kind(other) == "value" else None


def _continues(table: Table, row: PrintedRow) -> bool:
    last = table[-1].entry
    gap = row.entry.index - last.index
    is_next = _adjoins(table[-1].range, row.range) and len(row.range.bounds) == 2
    if gap > (_DEFINITIONS_GAP if is_next else _ROW_GAP):
        return False
    if row.entry.clause != last.clause and not (is_next and gap == 1):
        return False
    return not any(_overlap(each.range, row.range) for each in table[-50:])


def _adjoins(first: Range, second: Range) -> bool:
    ends = [each.shape.spelling for each in first.bounds if each.upper]
    return any(each.shape.spelling in ends for each in second.bounds if not each.upper)


def _overlap(first: Range, second: Range) -> bool:
    """Rows that cover the same angles belong to different tables."""
    if not second.bounds:
        return False
    if set(map(_spelled, first.bounds)) & set(map(_spelled, second.bounds)):
        return True
    ends = [_ends(first), _ends(second)]
    if ends[0] is None or ends[1] is None:
        return False
    units = {each.unit for each in (*first.bounds, *second.bounds)} - {""}
    return len(units) < 2 and max(ends[0][0], ends[1][0]) < min(ends[0][1], ends[1][1])


def _spelled(bound: Bound) -> tuple[float | str, ...]:
    return bound.upper, *(each.value or each.text for each in bound.shape.tokens)


def _ends(span: Range) -> tuple[float, float] | None:
    ends = [-math.inf, math.inf]
    for bound in span.bounds:
        if bound.shape.number is None:
            return None
        ends[bound.upper] = bound.shape.number
    return ends[0], ends[1]
