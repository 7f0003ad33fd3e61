"""The rows of numbers in a CSV file or a worksheet, and the headings above them."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.errors import Fault, InputError, RuleFileError, quote
from maskengine.tables.delimited import DELIMITERS, decimal_mark, split_rows
from maskengine.text.decoding import read_text
from maskengine.text.numbers import read_number

MAX_BYTES = 100_000_000
NOTHING = "none"

_NO_POWER = (NOTHING, "-inf", "null")
_STARTS_AS_NUMBER = re.compile(r"[-+−–]?[.,]?[0-9]")
_Row = tuple[int, list[str]]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`headings` is the text above the first row of numbers. A fault's column counts cells."""

    name: str
    headings: list[_Row]
    rows: list[_Row]
    mark: str

    def fault(self, line: int, cell: int, message: str, hint: str) -> RuleFileError:
        return RuleFileError([Fault(self.name, line, cell + 1, message, hint)])

    def number(self, line: int, cell: int, text: str) -> float:
        value = read_number(text.replace(self.mark, ".").removesuffix("°"))
        if value is None and text.lower().replace("−", "-") in _NO_POWER:
            return -np.inf
        if value is None:
            problem = f"{quote(text)} is not a number" if text else "this cell is empty"
            raise self.fault(line, cell, problem, f"write a number, or '{NOTHING}' for no power")
        return value

    @property
    def names(self) -> list[str]:
        """The heading of each column in lower case, with any row of units under it."""
        rows = [cells for _, cells in self.headings[-2:] if len(cells) > 1]
        if len(rows) == 2 and not any(cell[:1].isalpha() for cell in rows[0][1:]):
            del rows[0]
        return [" ".join(each).strip().lower() for each in zip_longest(*rows, fillvalue="")]

    def column(self, pattern: str) -> int | None:
        """The one column whose heading fits."""
        found = [n for n, name in enumerate(self.names) if re.search(pattern, name)]
        return found[0] if len(found) == 1 else None

    def numbers(self, columns: Sequence[int], width: int) -> Array:
        """These columns, of rows that have at most `width` cells."""
        found, needed = np.empty((len(self.rows), len(columns))), max(columns) + 1
        for values, (line, cells) in zip(found, self.rows, strict=True):
            if not needed <= len(cells) <= width:
                problem = f"this row has {len(cells)} cells, where {width} are expected"
                hint = f"fill every cell, with '{NOTHING}' for no power"
                raise self.fault(line, min(len(cells), width), problem, hint)
            values[:] = [self.number(line, cell, cells[cell]) for cell in columns]
        return found


def is_workbook(path: Path) -> bool:
    return zipfile.is_zipfile(path)


def sheet_names(path: Path) -> list[str]:
    with _workbook(path) as book:
        return [sheet.title for sheet in book.worksheets]


def read_sheet(path: Path, title: str) -> Sheet:
    """A CSV file, or the sheet of a workbook with this title, or its only sheet."""
    if is_workbook(path):
        name, rows, delimiter = *_sheet_rows(path, title), ","
    else:
        name, text = str(path), read_text(path, MAX_BYTES, fallback="cp1252")
        rows, delimiter = _text_rows(text, name)
    margin = min((next(n for n, c in enumerate(cells) if c) for _, cells in rows), default=0)
    rows = [(line, cells[margin:]) for line, cells in rows] if margin else rows
    first = next((n for n, (_, cells) in enumerate(rows) if is_number(cells[0])), None)
    if first is None:
        raise InputError(f"{name} has no rows of numbers; see docs/epfd-scenarios.md for its form")
    # A damaged first row must be reported, and not pass for a heading.
    while first and len(above := rows[first - 1][1]) == 2 and is_number(above[1]):
        first -= 1
    cells = ((line, cell) for line, row in rows[first:] for cell in row)
    return Sheet(name, rows[:first], rows[first:], decimal_mark(cells, delimiter, name))


def is_number(text: str) -> bool:
    return read_number(text.replace(",", ".").removesuffix("°")) is not None


def _text_rows(text: str, name: str) -> tuple[list[_Row], str]:
    lines = [line for line in text.split("\n") if _STARTS_AS_NUMBER.match(line.lstrip('";,|\t '))]
    sample = lines[-20:]
    # A comma may be a decimal mark, so any other delimiter goes first.
    for delimiter in sorted(DELIMITERS, key=lambda each: each == ","):
        if 2 * sum(delimiter in line.strip(" ") for line in sample) > len(sample):
            return list(split_rows(text, delimiter, name)), delimiter
    return list(split_rows(text, " ", name)), " "


@contextmanager
def _workbook(path: Path) -> Iterator[Any]:
    from openpyxl import load_workbook

    try:
        with open(path, "rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if sum(each.file_size for each in zipfile.ZipFile(stream).infolist()) > 4 * MAX_BYTES:
                raise InputError(f"{path} unpacks to over {4 * MAX_BYTES / 1e6:g} MB; use CSV")
            yield load_workbook(stream, read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:
        # openpyxl has no error of its own for a damaged file, and raises whatever it meets.
        raise InputError(f"{path} is no readable workbook ({error}); save it as xlsx") from None


def _sheet_rows(path: Path, title: str) -> tuple[str, list[_Row]]:
    with _workbook(path) as book:
        sheets = [each for each in book.worksheets if each.title.strip().lower() == title]
        if not sheets and len(book.worksheets) != 1:
            raise InputError(f"{path} has no sheet named '{title}'; rename the one that is meant")
        sheet = (sheets or book.worksheets)[0]
        # Some programs state a wrong size, which would cut rows off.
        sheet.reset_dimensions()
        rows = []
        for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            cells = [_cell_text(value) for value in values]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not cells[0].startswith("# "):
                rows.append((line, cells))
        return f"{path}[{sheet.title}]", rows


def _cell_text(value: object) -> str:
    return "" if value is None else str(value).strip()
