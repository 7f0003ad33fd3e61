"""Traces: levels along one axis, as a file gives them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from maskengine.patterns.model import Floats, Pattern

# No frequency in Hz, and no level, is as large.
LARGEST = 1e14
# An analyser fills the points that it never swept with a level such as -1000.
BLANK_DB = -500.0


@dataclass(frozen=True, eq=False)
class Trace:
    """Levels in `unit` at ascending `positions`, which are in `axis_unit`.

    `heading` is what the file calls the positions. `rbw_hz` and `detector` are an analyser's
    settings. What the file does not state is empty, or None.
    """

    name: str
    positions: Floats
    levels: Floats
    axis_unit: str
    unit: str
    heading: str = ""
    rbw_hz: float | None = None
    detector: str = ""
    file: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "file": self.file,
            "samples": len(self.levels),
            "start": float(self.positions[0]),
            "end": float(self.positions[-1]),
            "axis_unit": self.axis_unit,
            "peak": float(self.levels.max()),
            "unit": self.unit,
            "rbw_hz": self.rbw_hz,
            "detector": self.detector or None,
        }


@dataclass(frozen=True, eq=False)
class Traces(Pattern):
    """The traces of one measurement. It stands in a result as a pattern does, but has no cuts.

    `files` holds the SHA-256 of each file that was read.
    """

    traces: tuple[Trace, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        traces = [trace.to_dict() for trace in self.traces]
        return super().to_dict() | {"traces": traces, "files": dict(self.files)}


@dataclass
class Reading:
    """The traces of one file in the order of its rows, with notes and cautions on the reading."""

    format: str
    traces: list[Trace] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)
