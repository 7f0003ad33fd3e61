"""Reading the values of a YAML file that names other files, while collecting its faults."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from maskengine.errors import Fault, MaskEngineError, RuleFileError, quote
from maskengine.rulefile.source import Scalar, Source
from maskengine.units import read_quantity


class ValueReader:
    """Reads a file's values. A faulty one is reported and read as NaN, so reading goes on."""

    def __init__(self, source: Source, folder: Path) -> None:
        self.source, self.folder = source, folder
        self.report = source.report
        # Each file that is read, by the name that it is given.
        self.files: dict[str, Path] = {}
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
        # A file written on Windows must open the others anywhere.
        path = self.folder / name.replace("\\", "/")
        self.files[str(name)] = path
        return path

    def number(
        self,
        text: Scalar | None,
        name: str,
        unit: str,
        within: tuple[float, float],
        default: float = math.nan,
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
