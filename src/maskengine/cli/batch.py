"""The CSV file of `eval --inputs`: one column for each input, one row for each case."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from maskengine.errors import InputError, nearest, quote, suggest
from maskengine.rulefile.input_domain import accept, read_value
from maskengine.rulefile.tree import Input, InputValue
from maskengine.tables.delimited import DELIMITERS, decimal_mark, is_comment, split_rows
from maskengine.text.decoding import read_text
from maskengine.text.numbers import read_number
from maskengine.units import convert, find_unit

MAX_BYTES = 50_000_000
MAX_LINES = 1_000_000
_TITLE_ROWS = 100
_HEADING = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(.*)\])?", re.DOTALL)


@dataclass(frozen=True)
class Case:
    line: int
    inputs: dict[str, InputValue]


@dataclass(frozen=True)
class _Column:
    declared: Input
    unit: str


def read_cases(path: Path, inputs: Mapping[str, Input], ignore: Collection[str]) -> list[Case]:
    """Each row's inputs in their own units. An empty cell leaves that input out."""
    # Only numbers and names matter here, and they are the same in every 8-bit code page.
    text = read_text(path, MAX_BYTES, fallback="cp1252")
    if text.count("\n") > MAX_LINES:
        raise InputError(f"{path}: more than the limit of {MAX_LINES} lines; split the file")
    delimiter, line, headings = _find_header(text, inputs, path)
    columns = _columns(headings, inputs, ignore, f"{path}:{line}")
    rows = [
        (number, row)
        for number, row in split_rows(text, delimiter, path, comments=True)
        if number > line and (not is_comment(row) or _is_label(row, columns))
    ]
    if rows and _take_units(columns, rows[0][1]):
        del rows[0]
    if not rows:
        raise InputError(f"{path}:{line}: there are no rows under the header; add some")
    numeric = {i for i, column in columns.items() if column.declared.expression_type == "number"}
    cells = ((n, cell) for n, row in rows for i, cell in enumerate(row) if i in numeric)
    mark = decimal_mark(cells, delimiter, path)
    cases = []
    for number, row in rows:
        values = {}
        for index, cell in enumerate(row):
            place = f"{path}:{number}: column {index + 1}"
            if cell and (index >= len(headings) or not headings[index]):
                hint = "a decimal comma needs semicolons between cells, or quotes"
                raise InputError(f"{place}: {quote(cell)} has no heading; {hint}")
            if cell and index in columns:
                written = cell.replace(mark, ".") if index in numeric else cell
                values[columns[index].declared.name] = _value(columns[index], written, place)
        cases.append(Case(number, values))
    return cases


def _is_label(row: list[str], columns: Mapping[int, _Column]) -> bool:
    """Whether a leading # starts a name such as #1 in a column of names, and not a comment."""
    return 0 not in columns and len(row) > 1 and re.match("#[0-9]", row[0]) is not None


def _column(heading: str, inputs: Mapping[str, Input]) -> _Column | None:
    parts = _HEADING.fullmatch(heading[:200])
    name, unit = (parts[1], parts[2] or parts[3] or "") if parts else (heading, "")
    if name not in inputs:
        alike = [each for each in inputs if each.lower() == re.sub(r"[\s-]+", "_", name.lower())]
        if len(alike) != 1:
            return None
        name = alike[0]
    return _Column(inputs[name], unit.strip())


def _find_header(text: str, inputs: Mapping[str, Input], path: Path) -> tuple[str, int, list[str]]:
    """The delimiter, line and cells of the row that names the most inputs before any numbers."""
    head = "\n".join(islice(text.split("\n", _TITLE_ROWS), _TITLE_ROWS))
    best: tuple[tuple[int, ...], str, int, list[str]] | None = None
    words = []
    # A lone column has no delimiter, and a tab leaves its decimal commas whole.
    for delimiter in sorted(DELIMITERS, key=lambda each: each != "\t"):
        for line, cells in split_rows(head, delimiter, path, comments=True):
            # NumPy's savetxt writes the header as a comment. A plain header wins over one.
            plain = not is_comment(cells)
            if not plain:
                cells[0] = cells[0].lstrip("# ")
            numbers = (read_number(cell.replace(",", ".")) is not None for cell in cells if cell)
            if plain and all(numbers):
                break
            words += cells
            named = sum(_column(cell, inputs) is not None for cell in cells)
            score = (plain, named, -sum(read_number(cell) is not None for cell in cells))
            if named and (best is None or score > best[0]):
                best = score, delimiter, line, cells
    if best is None:
        close = next((word for word in words if nearest(word, inputs)), "")
        found = f" (found {quote(close)})" if close else ""
        hint = suggest(close, inputs, "inputs")
        if len(close.split()) > 1 and all(_column(each, inputs) for each in close.split()):
            hint = "separate the columns with commas, semicolons or tabs"
        raise InputError(f"{path}: no header row names an input{found}; {hint}")
    _, delimiter, line, cells = best
    if len(cells) == 1:
        # A spreadsheet may pad a lone column with empty cells.
        heading = head.split("\n")[line - 1]
        delimiter = next(
            (each for each in DELIMITERS if heading.rstrip(" ").endswith(each)), delimiter
        )
    return delimiter, line, cells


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
                f"{place}: column {index + 1}: {quote(heading)} is not an input; "
                f"{suggest(heading, inputs, 'inputs')} (--ignore-column leaves a column out)"
            )
        if any(each.declared is column.declared for each in columns.values()):
            raise InputError(f"{place}: two columns give {column.declared.name}; keep one")
        if column.unit:
            try:
                convert(1.0, column.unit, column.declared.unit)
            except InputError as error:
                raise InputError(f"{place}: column {index + 1}: {error}") from None
        columns[index] = column
    return columns


def _take_units(columns: dict[int, _Column], row: list[str]) -> bool:
    """Use a row of units under the header, if this is one."""
    units = {i: row[i].strip("[]") for i in columns if i < len(row) and row[i] not in ("", "-")}
    units = {i: unit[1:-1] if unit.startswith("(") else unit for i, unit in units.items()}
    if not units or not all(
        unit != "1" and find_unit(unit) and not columns[i].declared.choices and not columns[i].unit
        for i, unit in units.items()
    ):
        return False
    columns.update({i: _Column(columns[i].declared, unit) for i, unit in units.items()})
    return True


def _value(column: _Column, cell: str, place: str) -> InputValue:
    if column.unit and read_number(cell) is not None:
        cell = f"{cell} {column.unit}"
    try:
        value = read_value(column.declared, cell)
        accept(column.declared, value)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return value
