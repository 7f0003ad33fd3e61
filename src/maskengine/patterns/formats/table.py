"""Patterns as tables, in text files and workbooks.

The cuts of a table stand side by side, one after another, or both.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote, suggest
from maskengine.patterns import headings
from maskengine.patterns.model import FLOOR_DB, MAX_CUTS, RELATIVE, RawCut, RawPattern, words
from maskengine.tables.cells import TableRow, are_units, cell_number, numeric_places
from maskengine.tables.columns import Columns, TableShape, columns_of_rows, columns_of_text
from maskengine.tables.delimited import DELIMITERS, HEAD_ROWS, TextTable, find_table
from maskengine.tables.workbook import open_workbook
from maskengine.text.numbers import show_value
from maskengine.units import convert

Column = str | int
_BEAM_DB = 10.0


def read(text: str, file: str, angle: Column | None, levels: list[Column]) -> RawPattern:
    table = find_table(text, file)
    head = table.head()
    if not (found := _find_shape(head, table)):
        seen = "the file is empty"
        if head:
            seen = f"line {head[-1].line} is {quote(table.delimiter.join(head[-1].cells))}"
        raise InputError(
            f"{file}: no table of angles and levels starts in the first {HEAD_ROWS} rows ({seen})",
            hint="give two or more rows such as -5.8,11.5 under the headings "
            "Angle (deg),Gain (dBi)",
        )
    shape, titles = found
    needed = [
        index
        for index, name in enumerate(shape.headings)
        if len(shape.headings) == 2 or headings.is_level(name) or headings.is_angle(name)
    ]
    cuts, notes = _cuts_of(columns_of_text(table, shape, needed, 360), titles, angle, levels)
    return RawPattern(f"text separated by {DELIMITERS[table.delimiter]}", cuts, notes)


def read_workbook(
    data: bytes, file: str, angle: Column | None, levels: list[Column], sheet: str | None
) -> RawPattern:
    tables, cuts, notes = {}, [], []
    with open_workbook(data, file) as sheets:
        chosen = [title for title in sheets if not sheet or title.casefold() == sheet.casefold()]
        if sheet and not chosen:
            hint = suggest(sheet, sheets, "sheets")
            raise InputError(f"{file}: there is no sheet {quote(sheet)}", hint=hint)
        for title in chosen:
            head = list(islice(sheets[title], HEAD_ROWS))
            if found := _find_shape(head):
                rows = chain(head, sheets[title])
                tables[title] = columns_of_rows(f"{file}[{title}]", found[0], rows), found[1]
            elif head:
                notes.append(f"the sheet {quote(title)} holds no table of numbers")
    if not tables:
        raise InputError(
            f"{file}: no sheet holds a table of angles and levels",
            hint="if the cells are formulas, open and save the workbook, so that their values are "
            "stored",
        )
    for title, (columns, titles) in tables.items():
        try:
            more, remarks = _cuts_of(columns, titles, angle, levels, title)
        except InputError as error:
            other = ", or choose another sheet with --sheet" if len(tables) > 1 else ""
            hint = (error.hint + other).removeprefix(", or ")
            raise InputError(error.problem, hint=hint) from None
        cuts += more
        notes += remarks
    return RawPattern("xlsx workbook", cuts, notes)


def _first_steady(rows: Sequence[TableRow]) -> TableRow | None:
    """The first of several rows that have numbers in the same two or more places."""
    places = [numeric_places(row.cells) for row in rows]
    for run in (5, 2):
        for index in range(len(rows) - run + 1):
            if len(places[index]) >= 2 and len(set(places[index : index + run])) == 1:
                return rows[index]
    return None


def _find_shape(
    head: list[TableRow], table: TextTable | None = None
) -> tuple[TableShape, str] | None:
    """A table's shape and all the text above it, from its first rows.

    Every row below the headings counts as data, so a bad cell there cannot pass for a title.
    """
    if not (steady := _first_steady([row for row in head if not row.sign])):
        return None
    places, width = numeric_places(steady.cells), len(steady.cells)
    unheaded = TableShape([""] * width, steady.line, places)
    above = [row for row in head if row.line < steady.line]
    plain_lines = {row.line for row in above if unheaded.is_data(row)}
    above = table.headings(above, width) if table else [row.uncommented for row in above]
    if table and table.delimiter == " ":
        # Words that do not make a heading for each column are a title.
        for row in above:
            if len(row.cells) != width and not numeric_places(row.cells[:1]):
                row.cells[:] = [" ".join(row.cells)]

    def names_angle(cells: list[str]) -> bool:
        over_numbers = (cells[index] for index in places if index < len(cells))
        return len(cells) >= 2 and any(map(headings.is_angle, over_numbers))

    def is_text(cells: list[str]) -> bool:
        return not set(numeric_places(cells)) & set(places)

    def is_filler(cells: list[str]) -> bool:
        return are_units([cell for cell in cells if cell.strip("-=_")])

    titles = " ".join(cell for row in above for cell in row.cells)
    full = [row for row in above if not is_filler(row.cells)]
    found = [row for row in full if names_angle(row.cells)]
    found = found or [row for row in full if len(row.cells) > places[1] and is_text(row.cells)]
    found = found or [row for row in above if len(row.cells) > places[1] and is_filler(row.cells)]
    names, data = unheaded.headings, list[int]()
    if found:
        at = above.index(found[-1])
        names = _under_spanning(above[at - 1].cells if at else [], list(above[at].cells))
        # Numbers beyond the last heading are left to be refused: they may be halves of decimals.
        names += [""] * (width - len(names) if places[-1] < len(names) else 0)
        for row in above[at + 1 :]:
            if is_filler(row.cells) and not data:
                for index, unit in enumerate(row.cells[: len(names)]):
                    if unit.strip("-=_"):
                        names[index] += f" {unit}" if unit[0] in "([" else f" ({unit})"
            elif row.line in plain_lines:
                data.append(row.line)
    else:
        for row in (row for row in above if row.line in plain_lines):
            data = [] if is_text(row.cells) else [*data, row.line]
    return TableShape(names, min(data, default=steady.line), places), titles


def _under_spanning(upper: list[str], names: list[str]) -> list[str]:
    """Headings that repeat, each after the cell above that tells them apart."""
    levels = [heading for heading in names if headings.is_level(heading)]
    if len(set(levels)) == len(levels):
        return names
    joined, spanning = [], ""
    for index, heading in enumerate(names):
        spanning = (upper[index] if index < len(upper) else "") or spanning
        joined.append(f"{spanning} {heading}".strip() if heading in levels else heading)
    return joined


def _cuts_of(
    table: Columns,
    titles: str,
    angle_column: Column | None,
    level_columns: Sequence[Column],
    prefix: str = "",
) -> tuple[list[RawCut], list[str]]:
    """The cuts of a table, and notes on its columns.

    `titles` is the text above the table, and `prefix` starts the name of each cut.
    """
    used = [index for index in range(len(table.headings)) if table.filled(index).any()]
    levels = [_find(table, column) for column in level_columns]
    angles = [_find(table, angle_column)] if angle_column is not None else []
    pairs, groups = _roles(table, used, angles, levels)
    cuts, notes = [], []
    titles = f"{prefix} {titles}"
    for angle, level in pairs:
        rows = table.filled(angle) | table.filled(level)
        heading = table.headings[level]
        angles_deg, values = _angles_deg(table, angle, rows), table.numbers(level, rows, -FLOOR_DB)
        unit, hint = headings.level_unit(heading), headings.gain_hint(heading, titles)
        if headings.is_loss(heading):
            values, unit = -np.abs(values), RELATIVE
            notes.append(f"{table.title(level)} is read as a loss below the peak")
        title = headings.without_unit(heading) or f"column {level + 1}"
        for label, said, part in _groups(table, groups, rows):
            parts = (prefix, label, title if len(pairs) > 1 or not (prefix or label) else "")
            name = " ".join(filter(None, parts))
            polarization = headings.polarization(heading) or said or headings.polarization(prefix)
            samples = angles_deg[part], values[part]
            cuts.append(RawCut(name, polarization, *samples, unit, gain_hint=hint))
            _refuse_too_many(table, len(cuts))
    taken = {*groups, *(index for pair in pairs for index in pair)}
    unused = [index for index in used if index not in taken]
    if not levels:
        _refuse_unread_pattern(table, unused, pairs[0])
    roles = {
        "angles from": sorted({angle for angle, _ in pairs}),
        "levels from": [level for _, level in pairs],
        "cuts told apart by": groups,
        "not used:": unused,
        "empty:": [n for n, heading in enumerate(table.headings) if heading and n not in used],
    }
    summary = "; ".join(
        f"{role} {', '.join(map(table.title, columns))}"
        for role, columns in roles.items()
        if columns
    )
    return cuts, [f"sheet {quote(prefix)}: {summary}" if prefix else summary, *notes]


def _refuse_unread_pattern(table: Columns, unused: list[int], pair: tuple[int, int]) -> None:
    """A column with an unknown heading that peaks with the pattern must not go unjudged."""
    unknown = [index for index in unused if not headings.is_other(table.headings[index])]
    if not unknown:
        return
    angles, levels = (np.nan_to_num(table.values(index), nan=-np.inf) for index in pair)
    for index in unknown:
        values = table.values(index)
        known = values[~np.isnan(values)]
        # A count of samples or a time only rises, and may by chance end at the peak.
        if (np.diff(known) >= 0).all() or np.ptp(known) <= _BEAM_DB:
            continue
        if abs(float(angles[np.nanargmax(values)]) - float(angles[levels.argmax()])) <= 1:
            raise InputError(
                f"{table.place}: {table.title(index)} looks like another cut, but its heading "
                "gives no unit",
                hint="add one, or name each column to judge with --level-column",
            )


def _find(table: Columns, column: Column) -> int:
    """A column by its heading, with or without the unit, or by its number from 1."""
    wanted = str(column).strip().casefold()
    found = [
        index
        for index, heading in enumerate(table.headings)
        if wanted in (heading.casefold(), headings.without_unit(heading).casefold())
    ]
    if len(found) == 1 and not isinstance(column, int):
        return found[0]
    if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(table.headings):
        return int(wanted) - 1
    hint = suggest(wanted, filter(None, table.headings), "headings")
    hint = "several have that heading, so give its number" if found else hint
    raise InputError(f"{table.place}: cannot find the column {quote(column)}", hint=hint)


def _roles(
    table: Columns, used: list[int], angles: list[int], levels: list[int]
) -> tuple[list[tuple[int, int]], list[int]]:
    """Each column of levels with its column of angles, and the columns that name the cut."""
    heading = table.headings
    free = [index for index in used if index not in (*angles, *levels)]
    groups = [index for index in free if headings.is_group(heading[index])]
    angular = [index for index in free if headings.is_angle(heading[index]) and index not in groups]
    levels = levels or [index for index in free if headings.is_level(heading[index])]
    if len(used) == 2 and len(angles or angular) < 2 and len(levels) < 2:
        angles = angles or angular or [index for index in used if index not in levels][:1]
        levels = levels or [index for index in used if index not in angles]
        if not headings.is_other(heading[levels[0]]) or levels[0] not in free:
            return [(angles[0], levels[0])], []
        levels = []
    if angles and levels:
        groups += [index for index in angular if _repeats(table, index)]
    elif len(angular) == 1:
        angles = angular
    elif levels and angular:
        pairs = [(max((a for a in angular if a < n), default=-1), n) for n in levels]
        if {angle for angle, _ in pairs} == set(angular):
            return pairs, groups
        angles = _swept(table, angular)
        groups += [index for index in angular if index not in angles]
    if not (angles and levels):
        options = {"--angle-column": angles, "--level-column": levels}
        raise InputError(
            f"{table.place}: cannot tell which columns hold the angles and the levels, among "
            f"{', '.join(map(table.title, used[:12]))}",
            hint="name them with "
            + " and ".join(option for option, found in options.items() if not found),
        )
    return [(angles[0], level) for level in dict.fromkeys(levels)], groups


def _repeats(table: Columns, column: int) -> bool:
    """Whether a second angle is the plane of each cut, rather than another sweep."""
    cells = table.columns[column]
    return len(set(cells)) * 3 <= len(cells)


def _swept(table: Columns, angular: list[int]) -> list[int]:
    """Which of several angles is off the axis: theta beside phi, or the only one that is not 0."""
    names = [set(words(table.headings[index])) for index in angular]
    if len(angular) == 2:
        for theta, phi in ((0, 1), (1, 0)):
            if names[theta] & {"theta", "θ"} and names[phi] & {"phi", "φ"}:
                return [angular[theta]] if len(set(table.columns[angular[theta]])) > 1 else []
    moving = [n for n in angular if any(cell_number(str(x)) != 0 for x in set(table.columns[n]))]
    return moving if len(moving) == 1 else []


def _angles_deg(table: Columns, column: int, rows: Any) -> Any:
    unit = headings.angle_unit(table.headings[column])
    values = table.numbers(column, rows, convert(360.001, "deg", unit or "deg"))
    widest = np.abs(values).max(initial=0)
    if not unit and min(abs(widest - np.pi), abs(widest - 2 * np.pi)) < 0.015:
        raise InputError(
            f"{table.place}: {table.title(column)} ends at {widest:g}, and may be in radians",
            hint="give it the heading Angle (deg) or Angle (rad)",
        )
    return convert(values, unit or "deg", "deg")


def _groups(table: Columns, groups: list[int], rows: Any) -> Iterator[tuple[str, str, Any]]:
    """The name, the stated polarization and the rows of each cut in a column of levels."""
    if not groups:
        yield "", "", slice(None)
        return
    key = np.zeros(int(rows.sum()), dtype=np.int64)
    for column in groups:
        cells = table.columns[column]
        if not isinstance(cells, np.ndarray):
            # A cut's name is often written only in its first row.
            codes: dict[str, int] = {"": 0}
            folded = (cell.casefold() for cell in cells)
            cells = np.array([codes.setdefault(cell, len(codes)) for cell in folded], dtype=float)
            cells = cells[np.maximum.accumulate(np.arange(len(cells)) * (cells > 0))]
        distinct, code = np.unique(cells[rows], return_inverse=True)
        key = np.unique(key * len(distinct) + code, return_inverse=True)[1]
        _refuse_too_many(table, int(key.max(initial=0)) + 1)
    row_numbers = np.flatnonzero(rows)
    for first in np.sort(np.unique(key, return_index=True)[1]):
        labels = [_label(table, column, int(row_numbers[first])) for column in groups]
        name = " ".join(filter(None, labels))
        yield name, headings.polarization(name), key == key[first]


def _label(table: Columns, column: int, row: int) -> str:
    cells = table.columns[column]
    while row and not isinstance(cells, np.ndarray) and not cells[row]:
        row -= 1
    value = cell_number(str(cells[row]))
    if value is not None:
        return f"{headings.without_unit(table.headings[column])} {show_value(value, 10)}"
    is_cross = headings.is_polarization(table.headings[column]) and cells[row] in ("x", "X")
    return "cross" if is_cross else str(cells[row])


def _refuse_too_many(table: Columns, count: int) -> None:
    if count > MAX_CUTS:
        raise InputError(
            f"{table.place}: more than the limit of {MAX_CUTS} cuts", hint="split the file"
        )
