"""Where a function of one float reaches a level, and where it turns."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from itertools import count, pairwise

from maskengine.text.numbers import significant

RealFunction = Callable[[float], float]
Range = tuple[float, float]

# An input with no bound is searched out to this size, and one that must be above 0 down to 1 / FAR.
FAR = 1e30
_SIZES = [10 ** (step / 12) for step in range(-9 * 12, 30 * 12)]
_GEOMETRIC = [*(-size for size in reversed(_SIZES)), 0.0, *_SIZES]
_NEAR_END = (1e-8, 1e-6, 1e-4, 1e-2)
_ROUNDING = 1e-14
_REFINEMENTS = 8
_GOLDEN = (3 - math.sqrt(5)) / 2


def halfway(a: float, b: float) -> float:
    """The middle of two numbers, taken by their orders of magnitude where those differ much."""
    if a < 0 < b or b < 0 < a:
        return 0.0
    small, large = sorted((a, b), key=abs)
    if abs(large) > 4 * abs(small) > 0:
        return math.copysign(math.sqrt(abs(small)) * math.sqrt(abs(large)), large)
    return (
        math.copysign(math.sqrt(abs(large)), large) if abs(large) > 4 and not small else (a + b) / 2
    )


def inside(low: float, high: float) -> float:
    """A number well inside a range, and of an ordinary size if the range has no end."""
    near = max(low, min(0.0, high))
    reach = max(abs(near), 1.0) * 100
    return (max(low, near - reach) + min(high, near + reach)) / 2


def root(function: RealFunction, a: float, b: float) -> float:
    """The zero between two points at which the function has opposite signs (Illinois method)."""
    at_a, at_b = function(a), function(b)
    for step in count():
        x = b - (b - a) * (at_b / (at_b - at_a)) if step % 3 < 2 and at_a != at_b else math.nan
        if not min(a, b) < x < max(a, b):
            x = halfway(a, b)
        if x in (a, b) or (at_x := function(x)) == 0:
            break
        if (at_x > 0) != (at_b > 0):
            a, at_a = b, at_b
        else:
            at_a = at_a / 2 or at_a
        b, at_b = x, at_x
    return x


def shortest(x: float, low: float, high: float, fits: Callable[[float], bool]) -> float:
    """The number as a person would write it: the shortest near it, in the range, that `fits`."""
    for figures in range(16):
        short = significant(x, figures) if figures else 0.0
        off = abs(short - x)
        near = low <= short <= high and off <= 1e-6 * (abs(short) or 1.0)
        if near and (off <= 1e-15 * abs(x) or fits(short)):
            return short + 0.0
    return x


def defined_part(function: RealFunction, low: float, high: float) -> Range | None:
    """The range less the ends at which the function is NaN, as it is where terms overflow."""
    anchors = (x for x in (low, high, inside(low, high)) if not math.isnan(function(x)))
    if (anchor := next(anchors, None)) is None:
        return None

    def last_defined(good: float, end: float) -> float:
        if not math.isnan(function(end)):
            return end
        while (x := halfway(good, end)) not in (good, end):
            good, end = (good, x) if math.isnan(function(x)) else (x, end)
        return good

    return last_defined(anchor, low), last_defined(anchor, high)


def grid(low: float, high: float, steps: int) -> list[float]:
    """Even steps over a range, with more points near its ends and in each decade that it spans."""
    shares = [*(step / steps for step in range(1, steps)), *_NEAR_END, *(1 - x for x in _NEAR_END)]
    decades = _GEOMETRIC[bisect_right(_GEOMETRIC, low) : bisect_left(_GEOMETRIC, high)]
    return sorted({low, high, *decades, *(low + (high - low) * share for share in shares)})


def turns(function: RealFunction, points: list[float]) -> Iterator[float]:
    """The highest or lowest point of each hump or dip that shows at these ascending points."""
    before = last = direction = 0.0
    at_last = math.nan
    for x, y in _with_bends(function, points):
        if math.isnan(y) or math.isnan(at_last):
            last, at_last, direction = x, y, 0.0
        elif y != at_last and not abs(y - at_last) < _ROUNDING * min(abs(y), abs(at_last)):
            heading = math.copysign(1.0, y - at_last)
            if heading == -direction:
                yield _extreme(function, direction, before, last, x)
            before, last, at_last, direction = last, x, y, heading


def _with_bends(function: RealFunction, points: list[float]) -> list[Range]:
    """The points with their values, and more wherever the curve flattens, as two close turns do."""
    values = {x: function(x) for x in points}
    for _ in range(_REFINEMENTS):
        points = sorted(values)
        rises = [(values[b] - values[a], b - a, abs(values[a])) for a, b in pairwise(points)]
        slopes = [
            abs(rise) / run if abs(rise) > 1e-11 * size else math.nan for rise, run, size in rises
        ]
        known = len(values)
        for index in range(1, len(slopes) - 1):
            before, slope, after = slopes[index - 1 : index + 2]
            if slope <= min(before, after) and slope < 0.8 * max(before, after):
                for a, b in pairwise(points[index - 1 : index + 3]):
                    values.update((x, function(x)) for x in (a + (b - a) / 3, b - (b - a) / 3))
        if len(values) == known:
            break
    return sorted(values.items())


def _extreme(function: RealFunction, sign: float, low: float, best: float, high: float) -> float:
    """A golden-section search for the maximum of `sign * function`, which is near `best`."""
    highest, width = sign * function(best), high - low
    while high - low > max(1e-12 * width, 1e-15 * abs(best)):
        x = best + _GOLDEN * ((high if high - best > best - low else low) - best)
        if (y := sign * function(x)) > highest:
            low, high = (best, high) if x > best else (low, best)
            best, highest = x, y
        else:
            low, high = (low, x) if x > best else (x, high)
    # A smooth peak is level to the last digit over a width, within which any point will do.
    near = highest - _ROUNDING * abs(highest)
    return shortest(best, best - width, best + width, lambda x: sign * function(x) >= near)
