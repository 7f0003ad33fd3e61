"""Reading the values of one scenario, while collecting its faults, notes and files."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from maskengine.engine.library import Library
from maskengine.engine.roots import Range
from maskengine.engine.rule import Rule
from maskengine.epfd.grid import Array
from maskengine.epfd.link import FINEST_STEP
from maskengine.epfd.method import Method
from maskengine.rulefile.source import Scalar, Source
from maskengine.rulefile.value_reader import ValueReader

# What a number is called, its unit, and the values that it may have.
_NumberKind = tuple[str, str, Range]


class ScenarioReader(ValueReader):
    """Reads a scenario's values, and keeps the rules, notes and cautions that they bring."""

    def __init__(self, source: Source, folder: Path, library: Library) -> None:
        super().__init__(source, folder)
        self.library = library
        # It stays None if it is faulty, and the checks that need it are then left out.
        self.method: Method | None = None
        self.notes: list[str] = []
        self.cautions: list[str] = []
        self.rules: list[Rule] = []
        # An empty list may be the stand-in for one whose fault is reported already.
        self.well_formed = not source.faults

    def points(
        self, table: Mapping[Scalar, Scalar], owner: Scalar, x: _NumberKind, y: _NumberKind
    ) -> tuple[Array, Array] | None:
        """A table's points in order."""
        found: dict[float, float] = {}
        for key, value in table.items():
            at = self.number(key, *x)
            # Beside a point at 0, a smaller number would make the slope overflow.
            at = 0.0 if abs(at) < FINEST_STEP else at
            if at in found:
                self.report(key, f"the table has two points at {at:g} {x[1]}", "keep one")
            found[at] = self.number(value, *y)
        if np.isnan([*found, *found.values()]).any():
            return None
        if len(found) < 2:
            at_key = next(iter(table), owner)
            self.report(at_key, "a table needs at least two points", "add its other end")
            return None
        xs, ys = np.array(sorted(found.items())).T
        return xs.copy(), ys.copy()
