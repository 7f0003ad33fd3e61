"""The cuts of a table, each with the frequency, port, plane and polarization that it states."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns import headings, labels, quantities
from maskengine.patterns.far_field import joined_halves
from maskengine.patterns.model import (
    BELOW_PEAK,
    FLOOR_DB,
    GAIN_UNIT,
    LINEAR,
    RELATIVE,
    Floats,
    RawCut,
    RawPattern,
    decibels,
    words,
)
from maskengine.patterns.table.components import paired, totals
from maskengine.patterns.table.groups import groups_of, refuse_too_many
from maskengine.patterns.table.roles import Column, Roles, find_roles
from maskengine.tables.columns import Columns
from maskengine.text.numbers import counted
from maskengine.units import convert

_LARGEST_RATIO = 1e12
_SAMPLE = re.compile(r"(^|[,;\t|]) *-?[\d.]+ *[,;\t|] *-?[\d.]+ *($|[,;\t|])")
_CORRECTION = re.compile(r"(?i)\b(offset|correction|add|subtract|cal\w* factor)\b")
_SOME_DB = re.compile(r"(?i)[1-9][\d.,]*\s*db\b|\bdb\b\W*[0.,]*[1-9]")
_UNITS_IN_A_COLUMN = 10


def cuts_of(
    table: Columns, titles: str, angle: Column | None, levels: Sequence[Column], sheet: str = ""
) -> RawPattern:
    """The cuts of a table. `titles` is the text round it, and `sheet` starts each cut's name."""
    notes, cautions = list[str](), list[str]()
    roles = find_roles(table, angle, levels, cautions)
    around = "\n".join([sheet, titles, *_units_in_columns(table, roles)])
    cuts: list[RawCut] = []
    for pair in roles.pairs:
        cuts += _column_cuts(table, pair, roles, around, notes, cautions)
        refuse_too_many(table, len(cuts))
    if not levels:
        cuts += totals(cuts, notes)
    if (line := _correction_in(titles)) and any(cut.levels.max(initial=0) > 1 for cut in cuts):
        cautions.append(f"the file says {quote(line)}, and nothing is added to its levels for that")
    cuts = labels.with_polarization(paired(cuts, notes, cautions), titles, "comments", cautions)
    cuts = joined_halves(cuts, notes)
    summary = _summary(table, roles, _rows_without_sample(table, roles))
    if titles.strip():
        notes.append(
            "the text round the table is read only for a frequency, a port, a plane, a "
            "polarization and units"
        )
    notes.insert(0, f"sheet {quote(sheet)}: {summary}" if sheet else summary)
    return RawPattern("table", cuts, notes, cautions)


def _units_in_columns(table: Columns, roles: Roles) -> list[str]:
    """What the columns with a heading such as `Unit` say, as lines of a title."""
    return [
        f"unit: {cell}"
        for index in roles.unused
        if headings.is_unit(table.headings[index])
        for cell in list(dict.fromkeys(table.columns[index]))[:_UNITS_IN_A_COLUMN]
    ]


def _correction_in(titles: str) -> str:
    """The first line that gives a correction in dB, which the levels may still be without."""
    for line in titles.split("\n"):
        if _CORRECTION.search(line[:200]) and _SOME_DB.search(line[:200]):
            return " ".join(line.split())
    return ""


def _rows_without_sample(table: Columns, roles: Roles) -> int:
    """How many rows have no angle and no level, but only a remark or a name."""
    columns = {index for pair in roles.pairs for index in pair}
    if any(isinstance(table.columns[index], np.ndarray) for index in columns):
        return 0
    rows = np.flatnonzero(~np.any([table.filled(index) for index in columns], axis=0))
    for row in rows.tolist():
        if swallowed := [x for cells in table.columns if _SAMPLE.search(x := str(cells[row]))]:
            raise InputError(
                f"{table.place}:{table.lines[row]}: the one cell {quote(swallowed[0])} holds what "
                "looks like a row",
                hint="remove the quotation marks round it",
            )
    return len(rows)


def _summary(table: Columns, roles: Roles, remarks: int) -> str:
    taken = {*roles.groups, *roles.unused, *(index for pair in roles.pairs for index in pair)}
    columns = {
        "angles from": sorted({angle for angle, _ in roles.pairs}),
        "levels from": [level for _, level in roles.pairs],
        "cuts told apart by": roles.groups,
        "not used:": roles.unused,
        "empty:": [n for n, heading in enumerate(table.headings) if heading and n not in taken],
    }
    parts = [f"{role} {', '.join(map(table.title, x))}" for role, x in columns.items() if x]
    parts.append(f"{counted(len(table.columns[0]) - remarks, 'row')} of data")
    if remarks:
        parts.append(f"{counted(remarks, 'row')} with no angle or level not used")
    if table.comments:
        parts.append(f"{counted(table.comments, 'comment')} among them not used")
    return "; ".join(parts)


def _column_cuts(
    table: Columns,
    pair: tuple[int, int],
    roles: Roles,
    around: str,
    notes: list[str],
    cautions: list[str],
) -> list[RawCut]:
    """The cuts in one column of levels. `around` is the sheet's name, and the titles below it."""
    angle, level = pair
    sheet, _, titles = around.partition("\n")
    rows, heading = table.filled(angle) | table.filled(level), table.headings[level]
    angles_deg = _angles_deg(table, angle, rows, titles, notes)
    values, quantity = _levels(table, level, rows, notes)
    title = headings.without_unit(heading) or f"column {level + 1}"
    # A positioner's azimuth axis turns the antenna in any plane, so that heading names none.
    around_plane = labels.plane(heading) or labels.plane(sheet) or _plane_in(titles)
    around_hertz = next(filter(None, map(labels.frequency_hz, (heading, sheet, titles))), None)
    around_port = labels.port(heading) or labels.port(sheet) or labels.port(titles)
    cuts = []
    for label, part in groups_of(table, roles.groups, rows, cautions):
        is_named = len(roles.pairs) > 1 or not (sheet or label.name)
        hertz, port = label.frequency_hz or around_hertz, label.port or around_port
        cut = RawCut(
            " ".join(filter(None, (sheet, label.name, title * is_named))),
            next(filter(None, map(labels.polarization, (heading, label.name, sheet))), ""),
            angles_deg[part],
            values[part],
            quantity.unit,
            f"{hertz} {port} {label.group}",
            frequency_hz=hertz,
            gain_hint="" if quantity.meaning else headings.gain_hint(heading, around),
            port=port,
            plane=label.plane or around_plane,
            meaning=quantity.meaning,
            doubt=quantity.doubt,
        )
        cuts.append(cut)
    if sum(len(cut.levels) for cut in cuts) != np.count_nonzero(rows):
        raise AssertionError(f"{table.place}: the cuts of {table.title(level)} lost rows")
    return cuts


def _plane_in(titles: str) -> str:
    """The plane that a title names as that of the cut, and not as where the antenna pointed."""
    lines = [line for line in titles.split("\n") if {"cut", "plane", "pattern"} & set(words(line))]
    return labels.plane("\n".join(lines))


def _angles_deg(table: Columns, column: int, rows: Any, titles: str, notes: list[str]) -> Any:
    try:
        unit = quantities.angle_unit(table.headings[column], titles)
    except InputError as error:
        raise error.at(f"{table.place}: {table.title(column)}") from None
    if unit not in ("", "deg"):
        notes.append(f"the angles are converted from {unit}")
    values = table.numbers(column, rows, convert(360.001, "deg", unit or "deg"))
    widest = np.abs(values).max(initial=0)
    if not unit and min(abs(widest - np.pi), abs(widest - 2 * np.pi)) < 0.015:
        raise InputError(
            f"{table.place}: {table.title(column)} ends at {widest:g}, and may be in radians",
            hint="give it the heading Angle (deg) or Angle (rad)",
        )
    return convert(values, unit or "deg", "deg")


def _levels(
    table: Columns, column: int, rows: Any, notes: list[str]
) -> tuple[Floats, quantities.Quantity]:
    heading, title = table.headings[column], table.title(column)
    try:
        quantity = quantities.level(heading)
    except InputError as error:
        raise error.at(f"{table.place}: {title}") from None
    is_linear = quantity.unit in (LINEAR, quantities.LINEAR_GAIN)
    values = table.numbers(column, rows, _LARGEST_RATIO if is_linear else -FLOOR_DB)
    if quantity.unit == quantities.LINEAR_GAIN:
        if values.min(initial=0) < 0:
            problem = f"{title} is a linear gain by its heading, but has negative values"
            raise InputError(f"{table.place}: {problem}", hint="if they are in dB, head it so")
        notes.append(f"{title} is outside dB(), so it is a linear gain")
        return decibels(values), quantities.Quantity(GAIN_UNIT)
    if headings.is_loss(heading) and not is_linear:
        notes.append(f"{title} is read as a loss below the peak")
        return -np.abs(values), quantities.Quantity(RELATIVE, BELOW_PEAK)
    if quantities.is_erp(heading):
        notes.append(f"{title} is referred to a dipole, and is converted to e.i.r.p.")
        return values + convert(0.0, "dBd", GAIN_UNIT), quantity
    return values, quantity
