"""The CSV file of `eval --inputs`: one column for each input, one row for each case."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path

from maskengine.cli.common import note
from maskengine.errors import InputError, nearest, quote, suggest
from maskengine.rulefile.input_domain import accept, read_value
from maskengine.rulefile.tree import Input, InputValue
from maskengine.tables.cells import check_marks, with_point
from maskengine.tables.delimited import find_named_table
from maskengine.text.decoding import read_text
from maskengine.text.numbers import read_number
from maskengine.units import convert, find_unit

MAX_BYTES = 50_000_000
MAX_LINES = 1_000_000
_SEARCHED_CHARACTERS = 5000
_NO_UNIT = re.compile(r"[\[(]?[-–—−]*[\])]?")
_TOTAL = re.compile(r"((grand|sub)[ -]?)?(totals?|sum|summe|gesamt|totale|σ) ?:?")
_HEADING = re.compile(r"([^(\[]*?)\s*(?:\(([^()]*(?:\(.*\))?[^()]*)\)|\[([^\]]*)\])?", re.DOTALL)


@dataclass(frozen=True)
class BatchCase:
    """The inputs that one row gives, and the names of those whose unit the file states."""

    line: int
    inputs: dict[str, InputValue]
    with_units: frozenset[str]


@dataclass(frozen=True)
class _Column:
    declared: Input
    unit: str

    @property
    def is_number(self) -> bool:
        return self.declared.expression_type == "number"


def read_cases(path: Path, inputs: Mapping[str, Input], ignore: Collection[str]) -> list[BatchCase]:
    """Each row's inputs in their own units. An empty cell leaves that input out."""
    # Only numbers and names matter here, and they are the same in every 8-bit code page.
    text = read_text(path, MAX_BYTES, fallback="cp1252")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path}: more than the limit of {MAX_LINES} lines", hint="split the file")
    table = find_named_table(text, str(path), lambda cell: _column(cell, inputs) is not None)
    if table is None:
        words = re.findall(r"\w+", text[:_SEARCHED_CHARACTERS])
        close = next((word for word in words if nearest(word, inputs)), "")
        found = f" (found {quote(close)})" if close else ""
        hint = suggest(close, inputs, "inputs")
        raise InputError(f"{path}: no header row names an input{found}", hint=hint)
    line, headings, _ = table.header
    columns = _columns(headings, inputs, ignore, f"{path}:{line}")
    has_labels = headings[0] and 0 not in columns
    rows = list(table.records(partial(_has_input, columns) if has_labels else None))
    under = next(islice(table.rows(line), 1, None), None)
    if under and under.sign and under not in rows[:1]:
        # The row of units may be a comment, as the header may.
        _take_units(columns, under.uncommented.cells)
    if rows and _take_units(columns, rows[0].cells):
        del rows[0]
    totals = {row.line for row in rows if _is_total(columns, row.cells)}
    if totals:
        note(f"{path}: left out as a row of totals: line {', '.join(map(str, sorted(totals)))}")
        rows = [row for row in rows if row.line not in totals]
    if not rows:
        raise InputError(f"{path}:{line}: there are no rows under the header", hint="add some")
    numeric = [i for i, column in columns.items() if column.is_number]
    numbers = ((row.line, i, row.cells[i]) for row in rows for i in numeric if i < len(row.cells))
    check_marks(numbers, table.file, table.usual_mark)
    cases = []
    headed = frozenset(column.declared.name for column in columns.values() if column.unit)
    for number, cells, _ in rows:
        values, with_units = {}, headed
        for index, cell in enumerate(cells):
            if not cell:
                continue
            try:
                if index >= len(headings) or not headings[index]:
                    hint = "a decimal comma needs semicolons between cells, or quotes"
                    raise InputError(f"{quote(cell)} has no heading", hint=hint)
                if index in columns:
                    values[columns[index].declared.name] = _value(columns[index], cell)
                    if index in numeric and not cell[-1].isdigit():
                        with_units |= {columns[index].declared.name}
                elif table.delimiter == " " and index - 1 in numeric:
                    _refuse_stray_unit(columns[index - 1], cell)
            except InputError as error:
                raise error.at(f"{path}:{number}: column {index + 1}") from None
        cases.append(BatchCase(number, values, with_units))
    return cases


def _is_total(columns: Mapping[int, _Column], cells: list[str]) -> bool:
    """Whether a row starts with a word such as Total, other than as an input's choice."""
    index, first = next(((index, cell) for index, cell in enumerate(cells) if cell), (0, ""))
    is_choice = index in columns and columns[index].declared.type == "choice"
    return not is_choice and _TOTAL.fullmatch(first.lower()) is not None


def _has_input(columns: Mapping[int, _Column], cells: list[str]) -> bool:
    """Whether any cell is a number or a choice, under an input that takes one."""
    for index, cell in enumerate(cells):
        with suppress(InputError):
            if index in columns and cell:
                read_value(columns[index].declared, with_point(cell))
                return True
    return False


def _refuse_stray_unit(before: _Column, cell: str) -> None:
    """Between spaces, the unit of 1420 MHz could pass for the next cell, which is left out."""
    unit, own = find_unit(cell), find_unit(before.declared.unit)
    if unit and own and unit.kind == own.kind:
        problem = f"{quote(cell)} may be the unit of {before.declared.name}"
        raise InputError(problem, hint="separate the columns with commas, semicolons or tabs")


def _column(heading: str, inputs: Mapping[str, Input]) -> _Column | None:
    parts = _HEADING.fullmatch(heading[:200])
    name, unit = (parts[1], parts[2] or parts[3] or "") if parts else (heading, "")
    if name not in inputs:
        alike = [key for key in inputs if key.lower() == re.sub(r"[\s-]+", "_", name.lower())]
        if len(alike) != 1:
            return None
        name = alike[0]
    return _Column(inputs[name], unit.strip())


def _columns(
    headings: list[str], inputs: Mapping[str, Input], ignore: Collection[str], place: str
) -> dict[int, _Column]:
    columns: dict[int, _Column] = {}
    skipped = {"", *(name.lower() for name in ignore)}
    for index, heading in enumerate(headings):
        if heading.lower() in skipped:
            continue
        column = _column(heading, inputs)
        if column is None:
            raise InputError(
                f"{place}: column {index + 1}: {quote(heading)} is not an input",
                hint=f"{suggest(heading, inputs, 'inputs')} (--ignore-column leaves a column out)",
            )
        if any(other.declared is column.declared for other in columns.values()):
            raise InputError(f"{place}: two columns give {column.declared.name}", hint="keep one")
        if column.unit:
            try:
                convert(1.0, column.unit, column.declared.unit)
            except InputError as error:
                raise error.at(f"{place}: column {index + 1}") from None
        columns[index] = column
    return columns


def _take_units(columns: dict[int, _Column], row: list[str]) -> bool:
    """Use a row of units under the header, if this is one. A dash stands for no unit."""
    written = {i: row[i] for i in columns if i < len(row) and row[i]}
    units = {i: cell.strip("[]") for i, cell in written.items() if not _NO_UNIT.fullmatch(cell)}
    units = {i: unit[1:-1] if unit.startswith("(") else unit for i, unit in units.items()}
    if not written or not all(
        unit != "1" and find_unit(unit) and not columns[i].declared.choices and not columns[i].unit
        for i, unit in units.items()
    ):
        return False
    columns.update({i: _Column(columns[i].declared, unit) for i, unit in units.items()})
    return True


def _value(column: _Column, cell: str) -> InputValue:
    cell = with_point(cell) if column.is_number else cell
    if column.unit and read_number(cell) is not None:
        cell = f"{cell} {column.unit}"
    value = read_value(column.declared, cell)
    accept(column.declared, value)
    return value
