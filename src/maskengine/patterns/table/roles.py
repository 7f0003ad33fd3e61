"""Which columns of a table hold the angles and the levels, and which tell its cuts apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maskengine.errors import InputError, quote, suggest
from maskengine.patterns import headings, quantities
from maskengine.patterns.formats.unread import AS_SPECTRUM
from maskengine.patterns.model import HALF_POWER_DB, POSITIONER_PLAY_DEG, Floats
from maskengine.patterns.table.second_sweep import refuse_second_sweep
from maskengine.patterns.table.unjudged import check_unjudged
from maskengine.tables.columns import Columns

Column = str | int
_LARGEST = 1e9
_ONE_COMPONENT = {"Theta", "Phi", "X", "Y", "Z"}


@dataclass(frozen=True)
class Roles:
    """Each column of levels after its column of angles, and the columns that name the cut."""

    pairs: list[tuple[int, int]]
    groups: list[int]
    unused: list[int]


def find_roles(
    table: Columns, angle: Column | None, named_levels: Sequence[Column], cautions: list[str]
) -> Roles:
    """The role of each column that is not empty. The user may have named some."""
    heading = table.headings
    filled = [index for index in range(len(heading)) if table.filled(index).any()]
    levels = [_find(table, column) for column in named_levels]
    angles = [_find(table, angle)] if angle is not None else []
    for index in levels:
        if headings.is_no_level(heading[index]) or index in angles:
            problem = f"{table.title(index)} is no gain or level"
            raise InputError(
                f"{table.place}: {problem}",
                hint="name another with --level-column",
                options=["level_column"],
            )
    if angles and headings.is_time_or_frequency(heading[angles[0]]):
        raise _no_angle(table, angles[0])
    pairs, groups = _pairs(table, filled, angles, levels, cautions)
    taken = {*groups, *(index for pair in pairs for index in pair)}
    if any(quantities.hfss_component(heading[level]) for _, level in pairs):
        # An HFSS report has a column for each design variable, before the values.
        variables = [n for n in filled if n not in taken and n < pairs[0][1] and "[" in heading[n]]
        groups += [n for n in variables if not headings.is_level(heading[n]) and _varies(table, n)]
    unused = [index for index in filled if index not in taken and index not in groups]
    if len({angle for angle, _ in pairs}) == 1:
        for index in (*groups, *unused):
            if headings.is_angle(heading[index]):
                _check_through_axis(table, pairs[0], index, cautions)
    if not (angles and levels):
        refuse_second_sweep(table, pairs, unused)
    if not levels:
        check_unjudged(table, pairs, groups, unused, cautions)
    return Roles(pairs, groups, unused)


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


def _pairs(
    table: Columns, filled: list[int], angles: list[int], levels: list[int], cautions: list[str]
) -> tuple[list[tuple[int, int]], list[int]]:
    heading = table.headings
    free = [index for index in filled if index not in (*angles, *levels)]
    groups = [index for index in free if headings.is_group(heading[index])]
    angular = [index for index in free if headings.is_angle(heading[index]) and index not in groups]
    levels = levels or _levels(table, free, cautions)
    if len(filled) == 2 and len(angles or angular) < 2 and len(levels) < 2:
        first = (angles or angular or [index for index in filled if index not in levels])[0]
        second = levels[0] if levels else next(index for index in filled if index != first)
        if not angles and headings.is_no_sweep(heading[first]):
            raise _no_angle(table, first)
        if not headings.is_other(heading[second]) or second in levels:
            return [(first, second)], []
        if headings.is_no_level(heading[second]):
            problem = f"{table.title(second)} is no gain or level"
            raise InputError(f"{table.place}: {problem}", hint="export the gain")
        angles, levels = [first], []
    if angles and levels:
        groups += [index for index in angular if _repeats(table, index)]
    elif len(angular) == 1:
        angles = angular
    elif levels and angular:
        pairs = [(max((a for a in angular if a < n), default=-1), n) for n in levels]
        if {angle for angle, _ in pairs} == set(angular):
            return pairs, groups
        angles = _swept(table, angular)
        groups += [n for n in angular if n not in angles and _repeats(table, n)]
    if not (angles and levels):
        options = {"--angle-column": angles, "--level-column": levels}
        raise InputError(
            f"{table.place}: cannot tell which columns hold the angles and the levels, among "
            f"{', '.join(map(table.title, filled[:12]))}",
            hint="name them with "
            + " and ".join(option for option, found in options.items() if not found),
            options=["angle_column", "level_column"],
        )
    return [(angles[0], level) for level in dict.fromkeys(levels)], groups


def _no_angle(table: Columns, column: int) -> InputError:
    hint = "give the angles in degrees, under the heading Angle (deg)"
    if headings.is_frequency(table.headings[column]):
        hint += f", or {AS_SPECTRUM}"
    return InputError(
        f"{table.place}: {table.title(column)} is no angle off the axis: a time, a frequency or "
        "a tilt does not give one",
        hint=hint,
    )


def _levels(table: Columns, free: list[int], cautions: list[str]) -> list[int]:
    """The columns of levels, without a rule's own, and without one component of a gain."""
    heading = table.headings
    levels = [index for index in free if headings.is_level(heading[index])]
    levels = levels or [index for index in free if headings.is_transmission(heading[index])]
    whole = [n for n in levels if quantities.hfss_component(heading[n]) not in _ONE_COMPONENT]
    if levels and not whole:
        raise InputError(
            f"{table.place}: {table.title(levels[0])} is one component of the gain, whose share "
            "changes with the plane",
            hint="export the total, or the L3X and L3Y or the LHCP and RHCP components",
        )
    measured = [index for index in whole if not headings.is_like_mask(heading[index])] or whole
    if len(measured) > 1 and all(headings.is_like_mask(heading[index]) for index in measured):
        raise InputError(
            f"{table.place}: cannot tell the measurement from the mask, among "
            f"{', '.join(map(table.title, measured[:12]))}",
            hint="name it with --level-column",
            options=["level_column"],
        )
    cautions += [
        f"{table.title(index)} is taken for a mask or the like, and is not judged; if it is a "
        "measurement, name it with --level-column"
        for index in free
        if (index in whole and index not in measured) or headings.may_be_gain(heading[index])
    ]
    return measured


def _repeats(table: Columns, column: int) -> bool:
    """Whether a second angle is the plane of each cut, rather than another sweep or a held axis."""
    cells, spread = table.columns[column], _spread(table, column)
    return not 0 < spread <= POSITIONER_PLAY_DEG and len(set(cells)) * 3 <= len(cells)


def _varies(table: Columns, column: int) -> bool:
    return len(set(table.columns[column])) > 1


def _numbers(table: Columns, column: int) -> Floats:
    values = table.values(column)
    known: Floats = values[np.abs(values) < _LARGEST]
    return known


def _spread(table: Columns, column: int) -> float:
    values = _numbers(table, column)
    return float(np.ptp(values)) if len(values) else 0.0


def _swept(table: Columns, angular: list[int]) -> list[int]:
    """Which of several angles is off the axis: theta beside phi, or the only one that is not 0."""
    by_name = {headings.coordinate(table.headings[index]): index for index in angular}
    if len(angular) == 2 and set(by_name) == {"theta", "phi"}:
        if _varies(table, by_name["theta"]):
            return [by_name["theta"]]
        if set(np.abs(_numbers(table, by_name["theta"]))) == {90}:
            return [by_name["phi"]]
        raise InputError(
            f"{table.place}: phi turns while theta stands still, and such a conical cut gives no "
            "off-axis angle",
            hint="export cuts along theta; only if phi is your name for the off-axis angle, say so "
            "with --angle-column",
            options=["angle_column"],
        )
    if {"azimuth", "elevation"} <= set(by_name):
        _refuse_grid(table, by_name["azimuth"], by_name["elevation"])
    moving = [n for n in angular if np.abs(_numbers(table, n)).max(initial=0) > POSITIONER_PLAY_DEG]
    return moving if len(moving) == 1 else []


def _refuse_grid(table: Columns, first: int, second: int) -> None:
    if min(_spread(table, first), _spread(table, second)) > POSITIONER_PLAY_DEG:
        raise InputError(
            f"{table.place}: {table.title(first)} and {table.title(second)} both vary, as on an "
            "azimuth-elevation grid, whose rows are not cuts through the axis",
            hint="export each cut through the main beam with one column of angles, or a theta-phi "
            "sphere",
        )


def _check_through_axis(
    table: Columns, pair: tuple[int, int], other: int, cautions: list[str]
) -> None:
    """Refuse sweeps that a second angle moves off the axis. Planes through it agree at 0 deg."""
    angle, level = pair
    names = [headings.coordinate(table.headings[index]) for index in (angle, other)]
    if set(names) == {"azimuth", "elevation"}:
        _refuse_grid(table, angle, other)
    if names == ["theta", "phi"] or headings.is_group(table.headings[other]):
        return
    held = _numbers(table, other)
    if _spread(table, other) > POSITIONER_PLAY_DEG and _repeats(table, other):
        at_zero = (table.values(angle) == 0) & ~np.isnan(table.values(level))
        planes, levels = table.values(other)[at_zero], table.values(level)[at_zero]
        peaks = [levels[planes == plane].max() for plane in np.unique(planes[~np.isnan(planes)])]
        if peaks and max(peaks) - HALF_POWER_DB > min(peaks):
            raise InputError(
                f"{table.place}: the level at 0 deg changes with {table.title(other)}, so these "
                "are rows of a grid and not cuts through the axis",
                hint="export cuts through the main beam; on a theta-phi sphere, the angle is theta",
            )
    elif np.abs(held).max(initial=0) > POSITIONER_PLAY_DEG and (names[1], *set(held)) != (
        "theta",
        90,
    ):
        cautions.append(
            f"{table.title(other)} is not 0, and {table.title(angle)} is taken as the whole angle "
            "off the axis"
        )
