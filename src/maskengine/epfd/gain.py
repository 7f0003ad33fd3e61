"""Antenna gain by one angle, as straight lines in dB, and its highest value over a range."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from maskengine.engine.rule import Rule, declared_input
from maskengine.epfd.grid import Array, from_db
from maskengine.errors import InputError
from maskengine.units import convert

MAX_GAIN_DB = 200.0

_FIRST_STEPS_PER_DEG = 200
_FIT_DB = 2e-4
_HALVINGS = 24
_MAX_POINTS = 500_000
_CELLS = 16384


@dataclass(frozen=True, eq=False)
class Gain:
    angles_deg: Array
    levels_db: Array

    def __call__(self, angle_deg: Array) -> Array:
        levels: Array = np.interp(angle_deg, self.angles_deg, self.levels_db)
        return levels


def trace_rule(rule: Rule, over: str, low_deg: float, high_deg: float, unit: str) -> Gain:
    """A rule as straight lines, with points added wherever it bends or steps."""
    angle_unit = declared_input(rule, over).unit or "deg"

    def levels_at(angles_deg: Array) -> Array:
        found = rule.evaluate(**{over: convert(angles_deg, "deg", angle_unit)})
        missing = np.flatnonzero(np.isnan(found.values))
        if missing.size:
            raise InputError(
                f"{rule.id} is not specified at {angles_deg[missing[0]]:.4g} deg "
                f"({found.reasons[missing[0]]}), "
                f"but the study needs it from {low_deg:.4g} to {high_deg:.4g} deg"
            )
        levels = np.maximum(convert(found.values, rule.unit, unit), -MAX_GAIN_DB)
        if levels.max() > MAX_GAIN_DB:
            raise InputError(f"{rule.id} gives {levels.max():.4g} {unit}, which is no real gain")
        return np.asarray(levels)

    first, last = (round(end * _FIRST_STEPS_PER_DEG) for end in (low_deg, high_deg))
    inner = np.arange(first + 1, last) / _FIRST_STEPS_PER_DEG
    angles = np.concatenate([[low_deg], inner, [high_deg]])
    angles, levels = _fill_in(levels_at, angles, levels_at(angles))
    slopes = np.diff(levels) / np.diff(angles)
    # Dropping the points inside a straight stretch gives a printed table back as it was.
    corners = np.concatenate([[True], np.abs(np.diff(slopes)) > 1e-9, [True]])
    return Gain(angles[corners], levels[corners])


def _fill_in(
    levels_at: Callable[[Array], Array], angles: Array, levels: Array
) -> tuple[Array, Array]:
    doubtful = np.arange(angles.size - 1)
    for _ in range(_HALVINGS):
        middles = (angles[doubtful] + angles[doubtful + 1]) / 2
        found = levels_at(middles)
        bent = np.abs(found - (levels[doubtful] + levels[doubtful + 1]) / 2) > _FIT_DB
        split = doubtful[bent]
        if not split.size or angles.size + split.size > _MAX_POINTS:
            break
        angles = np.insert(angles, split + 1, middles[bent])
        levels = np.insert(levels, split + 1, found[bent])
        left = split + np.arange(split.size)
        doubtful = np.stack([left, left + 1], axis=1).ravel()
    return angles, levels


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
