"""A table of numbers as whole columns, quickly enough for a million rows."""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.errors import InputError, quote
from maskengine.tables.cells import (
    COMMENT,
    TableRow,
    cell_number,
    cell_numbers,
    check_marks,
    numeric_places,
)
from maskengine.tables.delimited import MAX_COLUMNS, TextTable, split_rows
from maskengine.text.numbers import MINUS_SIGNS

MAX_CELLS = 20_000_000

_BLOCK_LINES = 500


@dataclass(frozen=True)
class TableShape:
    """A table's `headings` (empty where it has none), the line where its data starts, and which
    of its columns are `numeric`."""

    headings: list[str]
    first_line: int
    numeric: tuple[int, ...]

    def is_data(self, row: TableRow) -> bool:
        """Whether a row is no comment. A name such as #1, before a row's numbers, starts none."""
        if not row.sign:
            return True
        is_name = 0 not in self.numeric and (row.is_numbered or row.cells[0] == row.sign == "#")
        return is_name and not set(self.numeric).isdisjoint(numeric_places(row.cells))


@dataclass(frozen=True, eq=False)
class Columns:
    """The data of a table. A column is an array of numbers already, or its cells as text.

    `lines` has the line of each row, and is empty when no cell can be bad. `comments` counts the
    lines among the rows that were left out as such.
    """

    place: str
    headings: list[str]
    columns: Sequence[NDArray[np.float64] | Sequence[str]]
    lines: Sequence[int]
    comments: int = 0

    def title(self, column: int) -> str:
        heading = self.headings[column]
        return f"column {column + 1}" + (f" ({quote(heading)})" if heading else "")

    def filled(self, column: int) -> Any:
        """Which rows have anything in this column."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            return np.ones(len(cells), dtype=bool)
        return np.fromiter(map(bool, cells), dtype=bool, count=len(cells))

    def values(self, column: int) -> NDArray[np.float64]:
        """A column as numbers, with NaN for each cell that is none."""
        cells = self.columns[column]
        return cells if isinstance(cells, np.ndarray) else cell_numbers(cells)

    def numbers(self, column: int, rows: Any, largest: float) -> NDArray[np.float64]:
        """The numbers in the chosen rows of a column. A bad cell is an error."""
        cells, values = self.columns[column], self.values(column)
        if not isinstance(cells, np.ndarray) and _has_both_marks("".join(cells)):
            check_marks(zip(self.lines, repeat(column), cells), self.place, usual=None)
        bad = np.flatnonzero(rows & ~(np.abs(values) <= largest))
        if bad.size:
            at, more = int(bad[0]), f", and {bad.size - 1} more like it" * (bad.size > 1)
            place = f":{self.lines[at]}:" if self.lines else f": row {at + 1} of the data,"
            problem = f"{values[at]:g} is outside -{largest:g} to {largest:g}"
            if np.isnan(values[at]):
                problem = (
                    f"{quote(cells[at])} is not a number" if cells[at] else "the cell is empty"
                )
            raise InputError(
                f"{self.place}{place} {self.title(column)}: {problem}{more}",
                hint="correct the cell, or delete its row",
            )
        chosen: NDArray[np.float64] = values[rows]
        return chosen


def _has_both_marks(text: str) -> bool:
    return "," in text and "." in text


def columns_of_rows(place: str, shape: TableShape, rows: Iterable[TableRow]) -> Columns:
    width = len(shape.headings)
    _check_size(place, 0, width)
    columns: list[list[str]] = [[] for _ in range(width)]
    lines, comments = [], 0
    for row in rows:
        line, cells, _ = row
        if line < shape.first_line:
            continue
        if not shape.is_data(row):
            comments += 1
            continue
        if extra := [cell for cell in cells[width:] if cell_number(cell) is not None]:
            raise InputError(
                f"{place}:{line}: {quote(extra[0])} lies beyond the {width} columns of the table",
                hint="give it a heading or, with decimal commas, separate the columns with "
                "semicolons",
            )
        lines.append(line)
        _check_size(place, len(lines), width)
        cells += [""] * (width - len(cells))
        for column, cell in zip(columns, cells, strict=False):
            column.append(cell)
    return Columns(place, shape.headings, columns, lines, comments)


def columns_of_text(
    table: TextTable, shape: TableShape, needed: Sequence[int], largest: float
) -> Columns:
    """The table's data. A bad cell in a `needed` column, or one over `largest`, keeps its line."""
    body = table.text_from(shape.first_line)
    if len(shape.headings) <= MAX_COLUMNS and set(needed) <= set(shape.numeric):
        columns, comments = _read_quickly(body, table.delimiter, shape), 0
        if not columns:
            tidied, comments = _tidied(body, table.delimiter)
            columns = _read_quickly(tidied, table.delimiter, shape)
        if columns and all(np.abs(columns[index]).max() <= largest for index in needed):
            return Columns(table.file, shape.headings, columns, (), comments)
    found = _read_carefully(body, table, shape)
    _check_count(body, table, shape, found)
    return found


def _check_count(body: str, table: TextTable, shape: TableShape, found: Columns) -> None:
    """Make sure that each line is a row, empty, a comment, or the rest of a quoted remark."""
    total = body.rstrip("\n").count("\n") + 1
    if total == len(found.lines) + found.comments:
        return
    lines = body.split("\n")
    for index in np.setdiff1d(np.arange(total), np.array(found.lines, int) - shape.first_line):
        content = lines[index].replace('"', "")
        cells = content.split(None if table.delimiter == " " else table.delimiter)
        numbers = numeric_places([cell.strip() for cell in cells])
        if set(shape.numeric[:2]) <= set(numbers) and not COMMENT.match(content):
            raise InputError(
                f"{table.file}:{shape.first_line + index}: this row lies inside a quotation that "
                "starts above it",
                hint="close the quotation on its own line, or remove the quotation mark",
            )


def _check_size(place: str, rows: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise InputError(f"{place}: more than the limit of {MAX_COLUMNS} columns")
    if rows * width > MAX_CELLS:
        problem = f"more than the limit of {MAX_CELLS} cells"
        raise InputError(f"{place}: {problem}", hint="split the file")


def _read_carefully(body: str, table: TextTable, shape: TableShape) -> Columns:
    """The cells as text, with the line of each row, so that a bad one can be named."""
    width, source, first = len(shape.headings), io.StringIO(body), shape.first_line
    columns: list[list[str]] = [[] for _ in range(width)]
    lines: list[int] = []
    comments = 0
    while block := list(islice(source, _BLOCK_LINES)):
        cells: Sequence[Any] = _plain_columns(block, table.delimiter, width)
        if cells:
            lines += range(first, first + len(block))
        else:
            # A quotation may run on past the end of the block.
            block += source if any(line.count('"') % 2 for line in block) else []
            rows = split_rows("".join(block).split("\n"), table.delimiter, first, table.file)
            part = columns_of_rows(table.file, shape, rows)
            cells = part.columns
            lines += part.lines
            comments += part.comments
        _check_size(table.file, len(lines), width)
        for column, more in zip(columns, cells, strict=True):
            column += more
        first += len(block)
    return Columns(table.file, shape.headings, columns, lines, comments)


def _plain_columns(lines: list[str], delimiter: str, width: int) -> list[list[str]]:
    """The columns of full rows with no quotes and no comments. Otherwise none."""
    joined = "".join(lines)
    rows = [line.split(None if delimiter == " " else delimiter) for line in lines]
    if any(mark in joined for mark in '"#%!/\x1a') or set(map(len, rows)) != {width}:
        return []
    columns = [list(map(str.strip, column)) for column in zip(*rows, strict=True)]
    return columns if any(map(all, columns)) else []


def _tidied(body: str, delimiter: str) -> tuple[str, int]:
    """The rows without comments, empty rows and empty last cells; and the count of comments."""
    filler = f" \t{delimiter}"
    filled = [x for line in body.split("\n") if (x := line.rstrip(filler))]
    rows = [x for x in filled if not (x[0] in "#%!/ " and _is_remark(x))]
    return "\n".join(rows), len(filled) - len(rows)


def _is_remark(line: str) -> bool:
    """Whether a line is a comment, and cannot be a row that starts with a name such as #1."""
    return bool(COMMENT.match(line)) and not re.match(r"\s*#(\d|\s*[,;\t|])", line)


def _read_quickly(body: str, delimiter: str, shape: TableShape) -> list[Any]:
    """The columns by NumPy's reader. None when any row is odd: the careful reader then says how."""
    width = len(shape.headings)
    if not body.isascii():
        for sign in MINUS_SIGNS:
            body = body.replace(sign, "-")
    if delimiter != ",":
        if _has_both_marks(body) and re.search(r"[.,][0-9]{3}(?![0-9eE])", body):
            return []
        body = body.replace(",", ".")
    labels: dict[str, int] = {}

    def code(cell: str) -> int:
        return labels.setdefault(cell, len(labels))

    converters: dict[int | str, Callable[[str], float]] = {
        index: code for index in range(width) if index not in shape.numeric
    }
    if 0 in converters and re.search(f'^"?{COMMENT.pattern}', body, re.M):
        return []
    data = body.rstrip(f"\n \t{delimiter}").encode()
    if not data.strip():
        return []
    try:
        values = np.loadtxt(
            io.BytesIO(data),
            delimiter=None if delimiter == " " else delimiter,
            comments=None,
            quotechar='"',
            converters=converters,
            encoding="utf-8",
            ndmin=2,
        )
    except (ValueError, IndexError):
        return []
    # With fewer rows than lines, a stray quotation mark may have swallowed some.
    missing = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1 - len(values)
    if missing and missing != len(re.findall(rb"\n(?=\n)", data)):
        return []
    if values.shape[1] != width or not np.isfinite(values).all() or "\n" in "".join(labels):
        return []
    names = np.array([label.strip() for label in labels], dtype=object)
    return [
        names[column.astype(int)].tolist() if index in converters else column
        for index, column in enumerate(values.T)
    ]
