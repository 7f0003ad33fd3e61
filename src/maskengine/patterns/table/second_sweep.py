"""Whether a column that is set aside holds, by its numbers, the angles of one of the cuts."""

import numpy as np

from maskengine.errors import InputError
from maskengine.patterns import headings, quantities
from maskengine.patterns.model import POSITIONER_PLAY_DEG
from maskengine.tables.columns import Columns

# The other steps of a sweep are jitter, a wrap at 360 deg, or the start of the next cut.
_SHARE_ONE_WAY = 0.75
_LARGEST_DEG = 360.001


def refuse_second_sweep(table: Columns, pairs: list[tuple[int, int]], unused: list[int]) -> None:
    """Refuse a table in which levels may belong to other angles than those they are paired with."""
    angles = {angle for angle, _ in pairs}
    left_out = [n for n in unused if headings.is_level(table.headings[n])]
    levels = sorted({*(level for _, level in pairs), *left_out})
    if len(levels) <= len(angles):
        return
    for column in unused:
        is_trailing = min(angles) < levels[0] and column > levels[-1]
        if is_trailing or not _may_name_angles(table.headings[column]):
            continue
        angle, level = min(pairs, key=lambda pair: (abs(pair[1] - column), -pair[1]))
        is_apart = any(min(angle, column) < n < max(angle, column) for n in levels)
        if _is_other_sweep(table, column, angle, is_apart):
            raise InputError(
                f"{table.place}: {table.title(column)} runs like a sweep, so the angles of "
                f"{table.title(level)} may be in it and not in {table.title(angle)}",
                hint="head each column of angles as in Angle (deg), before its own levels; or name "
                "both with --angle-column and --level-column",
                options=["angle_column", "level_column"],
            )


def _may_name_angles(heading: str) -> bool:
    is_level = headings.is_level(heading) or headings.is_like_mask(heading)
    is_other = headings.is_other(heading) or headings.is_no_sweep(heading)
    return not (is_level or is_other or quantities.foreign_unit(heading))


def _is_other_sweep(table: Columns, column: int, angle: int, is_apart: bool) -> bool:
    """Whether a column runs one way, unlike the angles. If `is_apart`, levels lie between them."""
    values = table.values(column)
    rows = np.isfinite(values)
    numbers, angles = values[rows], table.values(angle)[rows]
    rises, falls = (numbers[1:] > numbers[:-1]).sum(), (numbers[1:] < numbers[:-1]).sum()
    if max(rises, falls) < max(_SHARE_ONE_WAY * (rises + falls), 1):
        return False
    if is_apart:
        return not np.array_equal(numbers, angles)
    # Next to the angles, it is usual to count the rows, or to read back the positioner. A second
    # angle that says so is held against the axis instead.
    if headings.is_angle(table.headings[column]) or np.abs(numbers).max() > _LARGEST_DEG:
        return False
    is_count = numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()
    is_read_back = np.allclose(numbers, angles, rtol=0, atol=POSITIONER_PLAY_DEG)
    return not (is_count or is_read_back or np.ptp(numbers) <= POSITIONER_PLAY_DEG)
