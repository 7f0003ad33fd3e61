"""Measured and simulated antenna patterns, from files or from arrays."""

from maskengine.patterns.description.antenna import Antenna
from maskengine.patterns.description.loading import read_antenna
from maskengine.patterns.model import Cut, Pattern
from maskengine.patterns.reader import pattern_from_arrays, read_pattern

__all__ = ["Antenna", "Cut", "Pattern", "pattern_from_arrays", "read_antenna", "read_pattern"]
