"""The rows of each cut in a table whose cuts follow each other, and what their labels say."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import headings, labels, quantities
from maskengine.patterns.model import MAX_CUTS_IN_FILE, phi_plane, words
from maskengine.tables.cells import cell_number
from maskengine.tables.columns import Columns
from maskengine.text.numbers import show_value
from maskengine.units import convert


@dataclass(frozen=True)
class Label:
    """What the naming columns say of the rows of one cut."""

    name: str = ""
    frequency_hz: float | None = None
    port: str = ""
    plane: str = ""
    group: str = ""


def groups_of(
    table: Columns, groups: list[int], rows: Any, cautions: list[str]
) -> Iterator[tuple[Label, Any]]:
    """The label and the rows of each cut in a column of levels."""
    if not groups:
        yield Label(), slice(None)
        return
    key = np.zeros(int(rows.sum()), dtype=np.int64)
    for column in groups:
        cells = _codes(table, column, rows)
        distinct, code = np.unique(cells[rows], return_inverse=True)
        key = np.unique(key * len(distinct) + code, return_inverse=True)[1]
        refuse_too_many(table, int(key.max(initial=0)) + 1)
    row_numbers, order = np.flatnonzero(rows), np.argsort(key, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(key[order])) + 1) if len(key) else []
    has_y = {column: _has_y(table, column) for column in groups}
    for part in sorted(parts, key=lambda part: part[0]):
        label = Label()
        for column in groups:
            cell = _cell(table, column, int(row_numbers[part[0]]))
            label = _with_cell(label, table.headings[column], cell, has_y[column], cautions)
        if len(part) == 1 and len(key) > 3 * len(parts):
            cautions.append(f"only one row is labelled {quote(label.name)}, and is a cut by itself")
        yield label, part


def _codes(table: Columns, column: int, rows: Any) -> Any:
    """A number for each row's label, the same for every spelling of it."""
    cells = table.columns[column]
    if isinstance(cells, np.ndarray):
        return cells
    values = {cell: cell_number(cell) for cell in dict.fromkeys(cells) if cell}
    heading = table.headings[column]
    if headings.is_frequency(heading) or headings.is_angle(heading):
        used = dict.fromkeys(filter(None, compress(cells, rows)))
        odd = [x for x in used if values[x] is None and not labels.frequency_hz(x)]
        if (odd or not cells[0]) and any(value is not None for value in values.values()):
            row = cells.index(odd[0]) if odd else 0
            place = f"{table.place}:{table.lines[row]}" if table.lines else table.place
            problem = f"{quote(odd[0])} is not a number" if odd else "the cell is empty"
            raise InputError(f"{place}: {table.title(column)}: {problem}", hint="correct the cell")
    known: dict[object, int] = {}
    codes = {"": 0}
    for cell, value in values.items():
        plain = unicodedata.normalize("NFKC", cell).casefold() if value is None else value
        codes[cell] = known.setdefault(plain, len(known) + 1)
    coded = np.array([codes[cell] for cell in cells])
    # A cut's name is often written only in its first row.
    return coded[np.maximum.accumulate(np.arange(len(coded)) * (coded > 0))]


def _cell(table: Columns, column: int, row: int) -> str:
    cells = table.columns[column]
    while row and not isinstance(cells, np.ndarray) and not cells[row]:
        row -= 1
    return str(cells[row])


def _has_y(table: Columns, column: int) -> bool:
    """Whether a column has the polarization Y, beside which X is an axis and not cross-polar."""
    cells = table.columns[column]
    return not isinstance(cells, np.ndarray) and ("Y" in cells or "y" in cells)


def _with_cell(label: Label, heading: str, cell: str, has_y: bool, cautions: list[str]) -> Label:
    """The label, with what one more naming column says."""
    value, text = cell_number(cell), cell
    if value is not None:
        cell = show_value(value, 10)
        text = f"{headings.without_unit(heading)} {cell}"
    elif headings.is_polarization(heading) and cell in ("x", "X") and not has_y:
        text = "cross"
    label = replace(label, name=f"{label.name} {text}".strip())
    if headings.is_frequency(heading):
        unit = next((word for word in words(heading) if word.endswith("hz")), "")
        written = cell if value is None else f"{value:.4f}"
        hertz = labels.frequency_hz(f"frequency {written} {unit}")
        if not hertz:
            cautions.append(
                f"the column {quote(heading)} gives no frequency with a unit, so it only names "
                "the cuts; head it as in Frequency (GHz)"
            )
        return replace(label, frequency_hz=hertz, group=label.group + text * (not hertz))
    if "port" in words(heading):
        return replace(label, port=cell)
    if headings.is_polarization(heading):
        is_port = value is None and not labels.polarization(text)
        own = re.fullmatch(r"([HV])[/ ]?[HV]", cell.upper())
        return replace(label, port=label.port or (own[1] if own else cell * is_port))
    if value is not None and headings.coordinate(heading) == "phi":
        unit = quantities.angle_unit(heading, "") or "deg"
        return replace(label, plane=phi_plane(round(convert(value, unit, "deg"), 3)))
    if value is not None:
        return label
    hertz = label.frequency_hz or labels.frequency_hz(cell)
    plane, port = label.plane or labels.plane(cell), label.port or labels.port(cell)
    return replace(label, frequency_hz=hertz, plane=plane, port=port)


def refuse_too_many(table: Columns, count: int) -> None:
    if count > MAX_CUTS_IN_FILE:
        raise InputError(
            f"{table.place}: more than the limit of {MAX_CUTS_IN_FILE} cuts", hint="split the file"
        )
