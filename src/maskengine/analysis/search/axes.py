"""The values that a search tries for one input."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass

import numpy as np

from maskengine.analysis.sampling import BESIDE, beside
from maskengine.analysis.search.sweep import Floats, Mask, encode
from maskengine.rulefile.input_domain import plain_range
from maskengine.rulefile.tree import Input, InputValue
from maskengine.text.numbers import significant
from maskengine.units import find_unit

# How far past the figures in the file an input with no bound is usual, and how far it is searched:
# as a factor, or in dB.
USUAL, SEARCHED = 20.0, 100.0


@dataclass(frozen=True, eq=False)
class Axis:
    """`values` are encoded and ascending. `usual` is the part of them near the file's figures."""

    declared: Input
    values: Floats
    usual: tuple[float, float]
    marks: Floats
    continuous: bool = False
    pinned: bool = False

    @property
    def name(self) -> str:
        return self.declared.name

    @property
    def ordered(self) -> bool:
        return self.declared.expression_type == "number"

    def decode(self, x: float) -> InputValue:
        if self.declared.type == "choice":
            return next(each for each in self.declared.choices if encode(each) == x)
        return bool(x) if self.declared.type == "boolean" else float(x) + 0.0

    def admits(self, x: Floats) -> Mask:
        if self.pinned or not self.ordered:
            return np.isin(x, self.values)
        inside: Mask = (x >= self.values[0]) & (x <= self.values[-1])
        return inside if self.continuous else inside & (x == np.rint(x))

    def is_cut_off(self, x: float) -> bool:
        """Whether the search stops at `x` although the input could go further."""
        if self.pinned or not self.ordered:
            return False
        low, high = _ends(self.declared)
        return bool(low < x == self.values[0] or self.values[-1] == x < high)


def rounded(x: Floats, digits: int) -> Floats:
    return np.array([significant(each, digits) for each in x.tolist()])


def listed_axis(declared: Input, values: Iterable[InputValue], pinned: bool = False) -> Axis:
    x = np.unique([encode(each) for each in values])
    return Axis(declared, x, (-math.inf, math.inf), x, pinned=pinned)


def make_axis(
    declared: Input,
    marks: Collection[float],
    knots: Collection[float],
    seen: Collection[float],
    density: int,
) -> Axis:
    """`seen` are the input's values in examples and defaults."""
    if declared.expression_type != "number":
        return listed_axis(declared, declared.choices or (False, True))
    low, high = _ends(declared)
    inside = np.array(sorted(x for x in marks if low <= x <= high))
    hints = [x for x in (*inside, *seen) if low <= x <= high]
    outer = [x for x in (min(knots, default=0), max(knots, default=0)) if x and low <= x <= high]
    first, last = _span(declared, hints + outer, SEARCHED, at_least=True)
    usual = _span(declared, hints, USUAL) if any(hints) else (first, last)
    parts = [np.linspace(*usual, 6 * density + 1)]
    for sign, near, far in ((1, first, last), (-1, -last, -first)):
        if far > 0:
            parts.append(sign * np.geomspace(near if near > 0 else far / 1e4, far, 12 * density))
    x = rounded(np.concatenate(parts), 2 if density < 4 else 3)
    if usual[1] - usual[0] < abs(usual[1]) / 2:
        x = np.concatenate([x, rounded(parts[0], 6)])
    edges = np.unique([*inside, first, last])
    between = edges[:-1] / 2 + edges[1:] / 2
    x = np.concatenate([x, edges, between, *beside(edges), hints, list(knots), [0.0]])
    if declared.type == "integer":
        x = np.concatenate([np.floor(x), np.ceil(x), np.floor(edges) - 1, np.ceil(edges) + 1])
        x = np.concatenate([x, np.arange(10) + max(math.ceil(first), 0)])
    x = np.unique(x[(x >= first) & (x <= last)])
    return Axis(
        declared, x if x.size else np.array([first]), usual, edges, declared.type == "number"
    )


def _ends(declared: Input) -> tuple[float, float]:
    """The lowest and highest values worth trying; infinite where the input has no bound."""
    low, high = (end if abs(end) < 1e300 else end * math.inf for end in plain_range(declared))
    if declared.above:
        low = max(low, declared.above + abs(declared.above) * BESIDE)
    if declared.below:
        high = min(high, declared.below - abs(declared.below) * BESIDE)
    if declared.type == "integer":
        low, high = float(np.ceil(low)), float(np.floor(high))
    return low, high


def _span(
    declared: Input, hints: list[float], reach: float, at_least: bool = False
) -> tuple[float, float]:
    """The input's own bounds, and `reach` past the hints on a side that has none."""
    low, high = _ends(declared)
    unit = find_unit(declared.unit)
    bounds = [end for end in (low, high) if 1e-300 < abs(end) < math.inf]
    sizes = [abs(x) for x in (*hints, *bounds) if x] or [1.0]
    least, most = min(sizes) / reach, max(sizes) * reach
    if at_least:
        least, most = min(least, 0.01), max(most, 1e4)
    first, last = -most, most
    if unit and unit.decibel:
        levels = [*hints, *(end for end in (low, high) if math.isfinite(end))] or [0.0]
        first, last = min(levels) - reach, max(levels) + reach
    first, last, least = rounded(np.array([first, last, least]), 3)
    # "Above 0" says that a size is positive, not that a size of 1e-300 is expected.
    low = least if 0 < low < 1e-300 else low if math.isfinite(low) else first
    high = -least if -1e-300 < high < 0 else high if math.isfinite(high) else last
    return low, high
