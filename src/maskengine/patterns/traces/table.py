"""Traces from a plain table: which column is the axis, and which hold levels."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from maskengine.errors import InputError, quote, suggest
from maskengine.patterns import headings
from maskengine.patterns.model import Floats, words
from maskengine.patterns.table.shape import find_head
from maskengine.patterns.traces import wording
from maskengine.patterns.traces.model import LARGEST, Reading, Trace
from maskengine.tables.columns import Columns, TableShape, columns_of_rows, columns_of_text
from maskengine.tables.delimited import DELIMITERS, HEAD_ROWS, find_table
from maskengine.tables.workbook import open_workbook

_EXAMPLE = (
    "give two or more rows such as 14249.5,-60.2, with no separator between thousands, under "
    "headings such as Frequency (MHz),Level (dBm)"
)
_NEAR_DB = 30
_QUALIFIER = re.compile(r"(?<=\w)[\W_]+(?:with|without|plus|incl|including)(?![a-z])", re.I)
_LEVELS = {"level", "amplitude", "power", "pfd", "epfd", "eirp", "gain", "density", "trace"}


@dataclass(frozen=True)
class Choice:
    """The columns that the user named, each by its heading or its number from 1.

    `axes` are the inputs that the rules run along, which tell one column from the others.
    """

    axis_column: str | int | None = None
    level_columns: Sequence[str | int] = ()
    axes: Sequence[str] = ()


def read_text(text: str, file: str, choice: Choice) -> Reading:
    table = find_table(text, file)
    rows = table.head()
    last = table.delimiter.join(rows[-1].cells) if rows else ""
    # Commas that split "14.249,99;-60,25" into numbers are decimal marks.
    is_missplit = table.delimiter == "," and re.search(r"\d; *[-+]?\d", last)
    if is_missplit or not (head := find_head(rows, file, table)):
        seen = f"line {rows[-1].line} is {quote(last)}" if rows else "the file is empty"
        problem = f"no table of levels starts in the first {HEAD_ROWS} rows ({seen})"
        raise InputError(f"{file}: {problem}", hint=_EXAMPLE)
    axis, levels = _roles(head.shape, choice, file)
    columns = columns_of_text(table, head.shape, [axis, *levels], LARGEST)
    reading = Reading(f"text separated by {DELIMITERS[table.delimiter]}")
    _add(reading, columns, axis, levels, head.titles, "")
    return reading


def read_workbook(data: bytes, file: str, choice: Choice, sheet: str | None) -> Reading:
    reading = Reading("xlsx workbook")
    with open_workbook(data, file) as sheets:
        chosen = [title for title in sheets if not sheet or title.casefold() == sheet.casefold()]
        if sheet and not chosen:
            hint = suggest(sheet, sheets, "sheets")
            raise InputError(f"{file}: there is no sheet {quote(sheet)}", hint=hint)
        for title in chosen:
            rows, place = list(islice(sheets[title], HEAD_ROWS)), f"{file}[{title}]"
            if head := find_head(rows, place):
                axis, levels = _roles(head.shape, choice, place)
                columns = columns_of_rows(place, head.shape, chain(rows, sheets[title]))
                _add(reading, columns, axis, levels, head.titles, title if chosen[1:] else "")
            elif rows:
                reading.cautions.append(f"No table was found in the sheet {quote(title)}.")
        if left := [quote(title) for title in sheets if title not in chosen]:
            reading.notes.append(f"sheets left out on request: {', '.join(left)}")
    if not reading.traces:
        raise InputError(f"{file}: no sheet holds a table of levels", hint=_EXAMPLE)
    return reading


def _is_level(heading: str) -> bool:
    unit = wording.unit_of(heading)
    if unit:
        return wording.is_level(unit)
    said = words(heading.replace(".", ""))
    is_named = not _LEVELS.isdisjoint(said) and not wording.axis_named(heading)
    return is_named or "db" in heading.lower()


def _is_other(heading: str) -> bool:
    """Whether a column holds limits, margins or the like. "PFD with margin" is still a PFD."""
    return headings.is_other(_QUALIFIER.split(heading)[0])


def _column(given: str | int, names: list[str], option: str, place: str) -> int:
    text = str(given).strip().casefold()
    found = [n for n, name in enumerate(names) if name.casefold() == text]
    if not found and text.isdecimal() and 0 < int(text[:9]) <= len(names):
        return int(text) - 1
    found = found or [n for n, name in enumerate(names) if text and text in name.casefold()]
    if len(found) != 1:
        problem = f"{option} {quote(given)} names {'several columns' if found else 'no column'}"
        raise InputError(
            f"{place}: {problem}", hint=suggest(str(given), names, "headings"), options=[option]
        )
    return found[0]


def _roles(shape: TableShape, choice: Choice, place: str) -> tuple[int, list[int]]:
    """The column of the axis, and those of the levels."""
    names = shape.headings
    levels = [_column(given, names, "--level-column", place) for given in choice.level_columns]
    numeric = [n for n in shape.numeric if n < len(names) and n not in levels]
    if choice.axis_column is not None:
        found = [_column(choice.axis_column, names, "--axis-column", place)]
    else:
        found = [n for n in numeric if not _is_level(names[n])]
        wanted = {wording.axis_named(axis) or axis for axis in choice.axes}
        likely = wanted | {"offset", "frequency"} if wanted <= {"offset", "frequency"} else wanted
        for kinds in (wanted, likely):
            named = [n for n in found if (wording.axis_named(names[n]) or names[n]) in kinds]
            found = named or found
        found = found[:1] if len(shape.numeric) == 2 else found
    if len(found) != 1 or found[0] in levels:
        problem = "it is not clear which column the levels run along"
        raise InputError(
            f"{place}: {problem}",
            hint="give --axis-column, by heading or number",
            options=["axis_column"],
        )
    others = [n for n in range(len(names)) if n != found[0] and not _is_other(names[n])]
    levels = levels or [n for n in others if _is_level(names[n])]
    if not levels and len(unmarked := [n for n in others if n in numeric]) == 1:
        levels = unmarked
    if not levels:
        problem = "it is not clear which column holds the levels"
        raise InputError(
            f"{place}: {problem}",
            hint="give --level-column, by heading or number",
            options=["level_column"],
        )
    return found[0], levels


def _may_be_levels(values: Floats, levels: Floats) -> bool:
    """Whether an unmarked column has numbers of the size of the levels, and is no count of rows."""
    values = values[~np.isnan(values)]
    is_count = len(values) > 1 and (np.diff(values) == 1).all()
    is_near = (values > levels.min() - _NEAR_DB) & (values < levels.max() + _NEAR_DB)
    return bool(is_near.any() and not is_count)


def _add(
    reading: Reading, columns: Columns, axis: int, levels: list[int], titles: str, sheet: str
) -> None:
    names = columns.headings
    axis_unit = wording.unit_of(names[axis])
    for index in levels:
        # One of several traces may be shorter than the others.
        rows = columns.filled(index) | (columns.filled(axis) & (len(levels) == 1))
        if not rows.any():
            problem = f"{columns.title(index)} is empty"
            raise InputError(
                f"{columns.place}: {problem}",
                hint="delete it, or give --level-column",
                options=["level_column"],
            )
        positions, values = (columns.numbers(n, rows, LARGEST) for n in (axis, index))
        unit, about = wording.unit_of(names[index]), f"{titles}\n{names[index]}"
        name = headings.without_unit(names[index]) or f"column {index + 1}"
        reading.traces.append(
            Trace(
                f"{sheet} {name}".strip(),
                positions,
                values,
                axis_unit.text if axis_unit else "",
                unit.text if unit else "",
                names[axis],
                wording.stated_resolution_hz(names[index], columns.place)
                or wording.stated_resolution_hz(titles, columns.place),
                wording.stated_detector(about),
            )
        )
        reading.cautions += wording.heading_cautions(names[index])
        if reading.traces[-1].detector != wording.PEAK and wording.is_averaged_in_db(about):
            reading.cautions.append(wording.AVERAGED_IN_DB)
    for index in (n for n in range(len(names)) if n != axis and n not in levels):
        if names[index] or columns.filled(index).any():
            reading.notes.append(f"not used: {columns.title(index)}")
        is_bare = not (wording.unit_of(names[index]) or headings.is_other(names[index]))
        if is_bare and _may_be_levels(columns.values(index), reading.traces[-1].levels):
            reading.cautions.append(
                f"The numbers in {columns.title(index)} have no unit, and are not judged. If they "
                "are levels, write the unit in the heading."
            )
    if columns.comments:
        reading.notes.append(f"lines among the rows left out as comments: {columns.comments}")
