"""A table of cells: where its headings and its data are, and its columns as numbers."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import headings as headers
from maskengine.patterns.cells import number, numbers
from maskengine.patterns.model import FLOOR_DB, Floats

Row = tuple[int, list[str]]

HEAD_ROWS = 300
MAX_COLUMNS = 2000
MAX_CELLS = 20_000_000


@dataclass(frozen=True)
class Layout:
    """`first_line` is that of the first row of data, and `titles` all the text above it.

    `headings` are empty where there are none.
    """

    headings: list[str]
    first_line: int
    titles: str


@dataclass(frozen=True, eq=False)
class Table:
    """A column is numbers already, or text. `lines` is empty when no cell can be bad."""

    place: str
    headings: list[str]
    columns: list[Floats | Sequence[str]]
    lines: Sequence[int]
    titles: str

    def title(self, column: int) -> str:
        heading = self.headings[column]
        return f"column {column + 1}" + (f" ({quote(heading)})" if heading else "")

    def filled(self, column: int) -> Any:
        """Which rows have anything in this column."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            return np.ones(len(cells), dtype=bool)
        return np.fromiter(map(bool, cells), dtype=bool, count=len(cells))

    def values(self, column: int) -> Floats:
        """A column as numbers, with NaN for each cell that is none."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            return cells
        return numbers(cells)

    def numbers(self, column: int, rows: Any, largest: float = -FLOOR_DB) -> Floats:
        """The numbers in the chosen rows of a column. A bad cell is an error."""
        cells, values = self.columns[column], self.values(column)
        bad = np.flatnonzero(rows & ~(np.abs(values) <= largest))
        if bad.size:
            at, more = int(bad[0]), f", and {bad.size - 1} more like it" * (bad.size > 1)
            place = f":{self.lines[at]}:" if self.lines else f": row {at + 1} of the data,"
            if np.isnan(values[at]):
                problem = (
                    f"{quote(cells[at])} is not a number" if cells[at] else "the cell is empty"
                )
            else:
                problem = f"{values[at]:g} is outside -{largest:g} to {largest:g}"
            raise InputError(
                f"{self.place}{place} {self.title(column)}: {problem}{more}; "
                "correct the cell, or delete its row"
            )
        chosen: Floats = values[rows]
        return chosen


def numeric_places(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if number(cell) is not None)


def first_steady(rows: Sequence[Row]) -> int | None:
    """The first of several rows that have numbers in the same two or more places."""
    places = [numeric_places(cells) for _, cells in rows]
    for run in (5, 2):
        for index in range(len(rows) - run + 1):
            if len(places[index]) >= 2 and len(set(places[index : index + run])) == 1:
                return index
    return None


def find_layout(rows: Sequence[Row], comments: Sequence[Row] = ()) -> Layout | None:
    """The layout, from a file's first rows. Every row below the headings counts as data.

    So a bad cell in the first rows is an error, and cannot pass for part of a title.
    """
    steady = first_steady(rows)
    if steady is None:
        return None
    data_line, sample = rows[steady]
    places = numeric_places(sample)
    above = sorted(row for row in (*rows[:steady], *comments) if row[0] < data_line)

    def names_angle(cells: list[str]) -> bool:
        return len(cells) >= 2 and any(headers.is_angle(cells[i]) for i in places if i < len(cells))

    def is_text(cells: list[str]) -> bool:
        return not set(numeric_places(cells)) & set(places)

    def is_filler(cells: list[str]) -> bool:
        return is_text(cells) and all(headers.is_unit(x) or not x.strip("-=_") for x in cells)

    titles = " ".join(cell for _, cells in above for cell in cells)
    full = [row for row in above if not is_filler(row[1])]
    found = [row for row in full if names_angle(row[1])]
    found = found or [row for row in full if len(row[1]) > places[1] and is_text(row[1])]
    found = found or [row for row in above if len(row[1]) > places[1] and is_filler(row[1])]
    if not found:
        first = steady
        while first and not is_text(rows[first - 1][1]):
            first -= 1
        return Layout([""] * len(sample), rows[first][0], titles)
    at = above.index(found[-1])
    headings = list(above[at][1])
    if at:
        headings = _under_spanning(above[at - 1][1], headings)
    # Numbers beyond the last heading are left to be refused: they may be halves of decimals.
    headings += [""] * (len(sample) - len(headings) if places[-1] < len(headings) else 0)
    for row in above[at + 1 :]:
        if is_filler(row[1]):
            for index, unit in enumerate(row[1][: len(headings)]):
                if unit.strip("-=_"):
                    headings[index] += f" {unit}" if unit[0] in "([" else f" ({unit})"
        elif row not in comments:
            return Layout(headings, row[0], titles)
    return Layout(headings, data_line, titles)


def _under_spanning(upper: list[str], headings: list[str]) -> list[str]:
    """Headings that repeat, each after the cell above that tells them apart."""
    levels = [heading for heading in headings if headers.is_level(heading)]
    if len(set(levels)) == len(levels):
        return headings
    joined, spanning = [], ""
    for index, heading in enumerate(headings):
        spanning = (upper[index] if index < len(upper) else "") or spanning
        joined.append(f"{spanning} {heading}".strip() if heading in levels else heading)
    return joined


def check_size(place: str, rows: int, width: int) -> None:
    if width > MAX_COLUMNS:
        raise InputError(f"{place}: more than the limit of {MAX_COLUMNS} columns")
    if rows * width > MAX_CELLS:
        raise InputError(f"{place}: more than the limit of {MAX_CELLS} cells; split the file")


def from_rows(place: str, layout: Layout, rows: Iterable[Row]) -> Table:
    width = len(layout.headings)
    check_size(place, 0, width)
    columns: list[list[str]] = [[] for _ in range(width)]
    lines = []
    for line, cells in rows:
        if line < layout.first_line:
            continue
        if extra := [cell for cell in cells[width:] if number(cell) is not None]:
            raise InputError(
                f"{place}:{line}: {quote(extra[0])} lies beyond the {width} columns of the table; "
                "give it a heading or, with decimal commas, separate the columns with semicolons"
            )
        lines.append(line)
        check_size(place, len(lines), width)
        cells += [""] * (width - len(cells))
        for column, cell in zip(columns, cells, strict=False):
            column.append(cell)
    return Table(place, layout.headings, list(columns), lines, layout.titles)
