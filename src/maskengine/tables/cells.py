"""The rows and cells of a table: which rows are comments, and which cells are numbers."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maskengine.errors import InputError, quote
from maskengine.text.numbers import MINUS_SIGNS, read_number
from maskengine.units import find_unit

# A spreadsheet's #N/A, #DIV/0! or ####, in any language, is a bad cell and not a comment.
_ERROR = r"[^\sa-z#,;|]{1,14}[!?]|[^\Wa-z]/[^\Wa-z]\b|NV|#+[,;\t|]"
COMMENT = re.compile(rf"[ \t]*(#(?!{_ERROR})|%|!|//)+ *")

_SIGN = f"[-+{MINUS_SIGNS}]?"
_DECIMAL = re.compile(rf"{_SIGN}[0-9]*([.,])(?:[0-9]+(?![0-9.,])|$)")
_MAYBE_THOUSANDS = re.compile(rf"{_SIGN}[1-9][0-9]{{0,2}}[.,][0-9]{{3}}(?![0-9.,eE])")
# Of these characters, float() accepts just what read_number does.
_PLAIN = re.compile(r"[-+.0-9eE|]*")
_BLOCK = 2000


class StoredNumber(str):
    """The text of a number that a workbook stores as one, so that its point is beyond doubt."""


class TableRow(NamedTuple):
    """A row's line and its cells, without the empty ones that end it.

    A comment is split like any row, since it may hold the headings. `sign` is the text that makes
    it one, which its first cell still starts with.
    """

    line: int
    cells: list[str]
    sign: str = ""

    @property
    def filled(self) -> tuple[int, ...]:
        return tuple(index for index, cell in enumerate(self.cells) if cell)

    @property
    def uncommented(self) -> "TableRow":
        first = self.cells[0].removeprefix(self.sign.strip()).strip()
        return self._replace(cells=[first, *self.cells[1:]])

    @property
    def is_numbered(self) -> bool:
        """Whether the first of several cells is like #1, which may be a name and not a comment."""
        return self.sign == "#" and len(self.cells) > 1 and self.cells[0][1:2].isdigit()


def without_margin(rows: list[TableRow]) -> list[TableRow]:
    """The rows without the empty columns left of the table, where only a title may stand."""
    filled = (row.filled for row in rows if not row.sign)
    margin = min((places[0] for places in filled if len(places) > 1), default=0)
    for row in rows:
        if row.sign and not any(row.uncommented.cells[:margin]) and len(row.cells) > margin > 0:
            row.cells[: margin + 1] = [row.sign + row.cells[margin]]
        elif not any(row.cells[:margin]):
            del row.cells[:margin]
        trimmed(row.cells)
    return rows


def trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def sign_in_cells(cells: list[str]) -> str:
    """The comment sign of a row whose first cell is quoted or in a workbook, and so likely text."""
    sign = COMMENT.match(cells[0])
    return sign[0] if sign and (len(cells) == 1 or sign[0] == "# ") else ""


def is_unit(cell: str) -> bool:
    """Whether a cell is empty or only a unit, as those of a second row of headings are."""
    bare = cell.strip("()[] ")
    return bool(find_unit(bare) or find_unit(cell)) or bare.lower() in ("dbic", "dbr", "-")


def are_units(cells: list[str]) -> bool:
    """Whether a row holds only units. A 1 is a number there, although it is a unit too."""
    return all(map(is_unit, cells)) and not numeric_places(cells)


def with_point(cell: str) -> str:
    """A number, or a number and its unit, with a point in the place of its decimal comma."""
    return cell.replace(",", ".", 1) if "," in cell and _DECIMAL.match(cell) else cell


def cell_number(cell: str) -> float | None:
    """The number in a cell, with either decimal mark. `check_marks` refuses the doubtful ones."""
    return read_number(cell.replace(",", "."))


def cell_numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    """The number in each cell, or NaN. Only a block with an odd cell is read one at a time."""
    values = np.full(len(cells), np.nan)
    for start in range(0, len(cells), _BLOCK):
        block = cells[start : start + _BLOCK]
        joined = "|".join(block).replace(",", ".")
        if _PLAIN.fullmatch(joined) and joined.count("|") < len(block):
            with suppress(ValueError):
                values[start : start + _BLOCK] = np.array(joined.split("|"), dtype=float)
                continue
        values[start : start + _BLOCK] = [cell_number(cell) if cell else None for cell in block]
    return np.where(np.isfinite(values), values, np.nan)


def numeric_places(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if cell_number(cell) is not None)


def check_marks(cells: Iterable[tuple[int, int, str]], file: str, usual: str | None) -> None:
    """Refuse a number such as 1,234, unless the table shows that its mark is a decimal one.

    `cells` are the line, column and text of each number. `usual` is the decimal mark that goes
    with the table's delimiter, or None where no value can reach 1000.
    """
    sure: dict[tuple[int, str], tuple[int, str]] = {}
    unsure: dict[tuple[int, str], tuple[int, str]] = {}
    for line, column, cell in cells:
        if decimal := _DECIMAL.match(cell):
            doubt = _MAYBE_THOUSANDS.match(cell) and not isinstance(cell, StoredNumber)
            (unsure if doubt else sure).setdefault((column, decimal[1]), (line, cell))
    found = unsure | sure
    anywhere = {mark: place for (_, mark), place in found.items()}
    shown = {mark for _, mark in sure}
    for (column, mark), (line, cell) in unsure.items():
        other = "." if mark == "," else ","
        rival = found.get((column, other))
        if (column, mark) in sure:
            rival = rival if usual else None
        elif usual:
            rival = rival or anywhere.get(other)
        if rival or (usual == other and mark not in shown):
            beside = f", since line {rival[0]} has {quote(rival[1])}" if rival else ""
            raise InputError(
                f"{file}:{line}: in {quote(cell)}, the '{mark}' may be a decimal mark or separate "
                f"thousands{beside}",
                hint="remove the separators, or add a 0 to the decimals",
            )
