"""From the columns of a table to cuts: side by side, one after another, or both."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote, suggest
from maskengine.patterns import headings
from maskengine.patterns.model import FLOOR_DB, MAX_CUTS, RELATIVE, RawCut, words
from maskengine.tables.cells import cell_number
from maskengine.tables.columns import Columns
from maskengine.text.numbers import show_value
from maskengine.units import convert

Column = str | int

_BEAM_DB = 10.0


def cuts_of(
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
    if not levels:
        _refuse_unread_pattern(table, [index for index in used if index not in taken], pairs[0])
    roles = {
        "angles from": sorted({angle for angle, _ in pairs}),
        "levels from": [level for _, level in pairs],
        "cuts told apart by": groups,
        "not used:": [index for index in used if index not in taken],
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
