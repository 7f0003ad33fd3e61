"""Steps in a rule's value where one row hands over to the next."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maskengine.analysis.programs import RulePrograms
from maskengine.analysis.sampling import BESIDE
from maskengine.analysis.search.axes import rounded
from maskengine.analysis.search.space import Batch, Space
from maskengine.analysis.search.sweep import Floats
from maskengine.audit.checks.counterexamples import minimal_inputs
from maskengine.audit.checks.row_sets import RowSet
from maskengine.audit.findings import Finding, finding, typed
from maskengine.rulefile.tree import Row
from maskengine.text.numbers import show_result, significant
from maskengine.units import find_unit

# Rows that meet on paper differ by far less than this across the width of a boundary.
_SMALLEST_DB, _SMALLEST_SHARE = 1e-4, 1e-6


@dataclass
class _Step:
    point: Floats
    before: float
    after: float
    least: float = math.inf
    most: float = -math.inf


class Steps:
    """Each step is given as it was first met, which is on a line through an example."""

    def __init__(self, programs: RulePrograms, space: Space) -> None:
        self.programs, self.space = programs, space
        self._found: dict[tuple[Row, Row], _Step] = {}
        self._unit = difference_unit(programs.rule.unit)

    def add(self, rows: RowSet, batch: Batch) -> None:
        sweep = batch.sweeps[0]
        y, row = sweep.result, sweep.chosen(rows.select)
        valued = np.isfinite(y) & sweep.reached[rows.select] & np.isin(batch.axis, rows.subjects)
        valued &= self.space.is_usual(batch.points)
        turns = valued[:-1] & valued[1:] & (row[:-1] != row[1:])
        for at in (turns & (batch.line[:-1] == batch.line[1:])).nonzero()[0]:
            index, size = batch.axis[at], y[at + 1] - y[at]
            low, high = batch.points[index, at : at + 2]
            adjacent = high - low <= 2 * BESIDE * (max(abs(low), abs(high)) if low * high else 1)
            least = _SMALLEST_DB if self._unit == "dB" else _SMALLEST_SHARE * max(abs(y[at]), 1e-2)
            if adjacent and self.space.axes[index].continuous and abs(size) > least:
                point = _shortened(self.space, batch.points[:, at])
                point[index] = significant(low if low * high else 0, 6)
                new = _Step(point, y[at], y[at + 1])
                old = self._found.setdefault((rows.rows[row[at]], rows.rows[row[at + 1]]), new)
                old.least, old.most = min(old.least, size), max(old.most, size)

    def findings(self) -> Iterator[Finding]:
        for (one, other), step in self._found.items():
            inputs = minimal_inputs(self.programs, self.space.inputs_at(step.point))
            size = step.after - step.before
            message = (
                f"a step {'up' if size > 0 else 'down'} of "
                f"{f'{show_result(abs(size))} {self._unit}'.strip()} at {typed(inputs)}, "
                f"from '{one.label}' to '{other.label}'"
            )
            least, most = show_result(step.least), show_result(step.most)
            if least != most:
                message += f"; with other inputs it was seen from {least} to {most} {self._unit}"
            yield finding("note", "step", self.programs.rule, other.place, message.strip(), inputs)


def _shortened(space: Space, point: Floats) -> Floats:
    """Six figures, except for a number that is just off a boundary and must stay so."""
    short = rounded(point, 6)
    plain = np.array([axis.continuous for axis in space.axes])
    return np.where(plain & (np.abs(short - point) > 2 * BESIDE * np.abs(point)), short, point)


def difference_unit(unit: str) -> str:
    """The unit of the difference between two values: dB for any level."""
    found = find_unit(unit)
    return "dB" if found and found.decibel else "" if unit == "1" else unit
