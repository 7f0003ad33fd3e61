"""Whether a column that its heading sets aside holds, by its numbers, a cut after all."""

import numpy as np

from maskengine.errors import InputError
from maskengine.patterns import headings, quantities
from maskengine.patterns.model import BEAM_HEIGHT_DB, NEAR_AXIS_DEG, RELATIVE, Floats
from maskengine.tables.cells import cell_number
from maskengine.tables.columns import Columns

_SAME_PEAK_DB = 6.0
_LARGEST = 1e9
# A mask turns at its peak, and at the few places where one of its rows steps up from the last.
_TURNS_OF_A_MASK = 20


def check_unjudged(
    table: Columns,
    pairs: list[tuple[int, int]],
    groups: list[int],
    unused: list[int],
    cautions: list[str],
) -> None:
    """Refuse a column that has the pattern's main beam, and name one that may be a weaker cut."""
    for index in (n for n in (*groups, *unused) if _has_number(table, n)):
        heading, title = table.headings[index], table.title(index)
        angle, level = max((pair for pair in pairs if pair[0] < index), default=pairs[0])
        values, levels = _values(table, index), _values(table, level)
        numbers = values[np.isfinite(values)]
        # A count of samples or a time only rises, and may by chance end at the peak.
        if (np.diff(numbers) >= 0).all() or np.ptp(numbers) <= BEAM_HEIGHT_DB:
            continue
        angles = _values(table, angle)
        at_peak = np.abs(angles - angles[levels.argmax()].clip(-_LARGEST)) <= NEAR_AXIS_DEG
        has_beam = at_peak[values.argmax()]
        if headings.is_other(heading) or headings.is_level(heading):
            unit = quantities.level_unit(heading)
            is_alike = unit == quantities.level_unit(table.headings[level])
            # A margin or a discrimination in dB has lobes too.
            is_figure = unit in ("", RELATIVE) and headings.is_no_level(heading)
            is_as_strong = abs(numbers.max() - levels.max()) <= _SAME_PEAK_DB
            if has_beam and is_alike and is_as_strong and not is_figure and _has_lobes(numbers):
                raise InputError(
                    f"{table.place}: {title} is named like a mask or a figure, but has a main "
                    "beam and side lobes",
                    hint="name each column to judge with --level-column",
                    options=["level_column"],
                )
        # The name of a cut stays the same over a whole sweep.
        elif has_beam and (index in unused or at_peak[values == numbers.max()].all()):
            raise InputError(
                f"{table.place}: {title} looks like another cut, but its heading gives no unit",
                hint="add one, or name each column to judge with --level-column",
                options=["level_column"],
            )
        elif index in unused and not headings.is_angle(heading) and _has_lobes(numbers):
            cautions.append(
                f"{title} is not judged, since its heading gives no unit; if it is a cut, add one"
            )


def _has_number(table: Columns, column: int) -> bool:
    cells = table.columns[column]
    return isinstance(cells, np.ndarray) or any(cell_number(x) is not None for x in set(cells))


def _values(table: Columns, column: int) -> Floats:
    """A column's numbers, with -inf where a cell has none."""
    values = table.values(column)
    return np.where(np.abs(values) < _LARGEST, values, -np.inf)


def _has_lobes(numbers: Floats) -> bool:
    slopes = np.sign(np.diff(numbers))
    return bool(np.count_nonzero(np.diff(slopes[slopes != 0])) > _TURNS_OF_A_MASK)
