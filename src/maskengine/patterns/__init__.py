"""Measured and simulated antenna patterns, from files or from arrays."""

from maskengine.patterns.model import Cut, Pattern
from maskengine.patterns.reader import pattern_from_arrays, read_pattern

__all__ = ["Cut", "Pattern", "pattern_from_arrays", "read_pattern"]
