"""Reading the values of one scenario, while collecting its faults, notes and files."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from maskengine.engine.library import Library
from maskengine.engine.roots import Range
from maskengine.engine.rule import Rule
from maskengine.epfd.grid import Array
from maskengine.epfd.method import Method
from maskengine.errors import Fault, MaskEngineError, RuleFileError, quote
from maskengine.rulefile.source import Scalar, Source
from maskengine.units import read_quantity

# What a number is called, its unit, and the values that it may have.
_NumberKind = tuple[str, str, Range]


class ScenarioReader:
    """Reads a scenario's values. A faulty one is reported and read as NaN, so reading goes on."""

    def __init__(self, source: Source, folder: Path, library: Library) -> None:
        self.source, self.folder, self.library = source, folder, library
        self.report = source.report
        # It stays None if it is faulty, and the checks that need it are then left out.
        self.method: Method | None = None
        self.notes: list[str] = []
        self.cautions: list[str] = []
        # Each file that is read, by the name that the scenario gives it.
        self.files: dict[str, Path] = {}
        self.rules: list[Rule] = []
        # An empty list may be the stand-in for one whose fault is reported already.
        self.well_formed = not source.faults
        self._elsewhere: list[Fault] = []

    @property
    def faults(self) -> list[Fault]:
        return [*self.source.faults, *dict.fromkeys(self._elsewhere)]

    @contextmanager
    def faults_at(self, at: Scalar) -> Iterator[None]:
        """An error ends the block, and becomes a fault at this value."""
        try:
            yield
        except RuleFileError as error:
            self._elsewhere += [] if at.broken else error.errors
        except MaskEngineError as error:
            self.report(at, error.problem, error.hint)

    def path(self, name: Scalar) -> Path:
        # A scenario written on Windows must open its files anywhere.
        path = self.folder / name.replace("\\", "/")
        self.files[str(name)] = path
        return path

    def number(
        self, text: Scalar | None, name: str, unit: str, within: Range, default: float = math.nan
    ) -> float:
        if text is None:
            return default
        with self.faults_at(text):
            value = read_quantity(text, unit)
            if within[0] <= value <= within[1]:
                return value
            hint = f"it must be from {within[0]:.10g} to {within[1]:.10g} {unit}".rstrip()
            self.report(text, f"{name} cannot be {quote(text)}", hint)
        return math.nan

    def points(
        self, table: Mapping[Scalar, Scalar], owner: Scalar, x: _NumberKind, y: _NumberKind
    ) -> tuple[Array, Array] | None:
        """A table's points in order."""
        found: dict[float, float] = {}
        for key, value in table.items():
            at = self.number(key, *x)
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
