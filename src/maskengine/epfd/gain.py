"""Antenna gain by one angle, as straight lines in dB, and its highest value over a range."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maskengine.analysis.sampling import fit
from maskengine.engine.rule import Rule, declared_input
from maskengine.epfd.grid import Array, from_db
from maskengine.errors import InputError
from maskengine.units import convert

MAX_GAIN_DB = 200.0

_FIRST_STEPS_PER_DEG = 200
_FIT_DB = 2e-4
_CELLS = 16384


@dataclass(frozen=True, eq=False)
class Gain:
    """An antenna's gain by one angle, as straight lines in dB between points."""

    angles_deg: Array
    levels_db: Array

    def __call__(self, angle_deg: Array) -> Array:
        levels: Array = np.interp(angle_deg, self.angles_deg, self.levels_db)
        return levels


def trace_rule(rule: Rule, over: str, low_deg: float, high_deg: float, unit: str) -> Gain:
    """A rule as straight lines, with points added wherever it bends or steps."""
    angle_unit = declared_input(rule, over).unit or "deg"

    def in_unit(values: Array) -> Array:
        return np.asarray(np.maximum(convert(values, rule.unit, unit), -MAX_GAIN_DB))

    first, last = (round(end * _FIRST_STEPS_PER_DEG) for end in (low_deg, high_deg))
    grid = np.r_[low_deg, np.arange(first + 1, last) / _FIRST_STEPS_PER_DEG, high_deg]
    curve = fit(rule, over, convert(grid, "deg", angle_unit), {}, _FIT_DB, scale=in_unit)
    angles, levels = convert(curve.x, angle_unit, "deg"), curve.y
    for missing in np.flatnonzero(np.isnan(levels))[:1]:
        reason = rule.explain(**{over: curve.x[missing]}).reason
        raise InputError(
            f"{rule.id} is not specified at {angles[missing]:.4g} deg ({reason}), "
            f"but the study needs it from {low_deg:.4g} to {high_deg:.4g} deg"
        )
    if levels.max() > MAX_GAIN_DB:
        raise InputError(f"{rule.id} gives {levels.max():.4g} {unit}, which is no real gain")
    slopes = np.diff(levels) / np.diff(angles)
    # Dropping the points inside a straight stretch gives a printed table back as it was.
    corners = np.concatenate([[True], np.abs(np.diff(slopes)) > 1e-9, [True]])
    return Gain(angles[corners], levels[corners])


class RangeMaximum:
    """A power ratio that straight lines in dB do not exceed between two values of x.

    `level_db` must rise or fall steadily between its `corners`.
    """

    def __init__(
        self, level_db: Callable[[Array], Array], corners: Array, low: float, high: float
    ) -> None:
        self._low, self._scale = low, _CELLS / (high - low)
        at_edges = level_db(np.linspace(low, high, _CELLS + 1))
        cells = np.maximum(at_edges[:-1], at_edges[1:])
        inside = corners[(corners > low) & (corners < high)]
        np.maximum.at(cells, self._cell(inside), level_db(inside))
        # Row k holds the maximum of 2^k cells, so any range is two overlapping look-ups.
        rows = [from_db(cells)]
        for power in range(_CELLS.bit_length() - 1):
            rows.append(rows[-1].copy())
            np.maximum(rows[-2][: -(2**power)], rows[-2][2**power :], out=rows[-1][: -(2**power)])
        self._table = np.concatenate(rows)
        power_of_span = np.frexp(np.arange(1, _CELLS + 1))[1].astype(np.intp) - 1
        self._from_start = power_of_span * _CELLS
        self._from_end = self._from_start + 1 - 2**power_of_span

    def _cell(self, x: Array) -> Array:
        cells: Array = np.clip((x - self._low) * self._scale, 0, _CELLS - 1).astype(np.intp)
        return cells

    def __call__(self, low: Array, high: Array) -> Array:
        first = self._cell(low)
        last = np.maximum(self._cell(high), first)
        span = last - first
        highest: Array = np.maximum(
            self._table[self._from_start[span] + first], self._table[self._from_end[span] + last]
        )
        return highest
