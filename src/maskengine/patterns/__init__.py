"""Antenna patterns, and traces along other axes, from files or from arrays."""

from maskengine.patterns.description.antenna import Antenna
from maskengine.patterns.description.loading import read_antenna
from maskengine.patterns.model import Cut, Pattern
from maskengine.patterns.reader import pattern_from_arrays, read_pattern
from maskengine.patterns.traces.model import Trace, Traces
from maskengine.patterns.traces.reader import read_traces, traces_from_arrays

__all__ = [
    "Antenna",
    "Cut",
    "Pattern",
    "Trace",
    "Traces",
    "pattern_from_arrays",
    "read_antenna",
    "read_pattern",
    "read_traces",
    "traces_from_arrays",
]
