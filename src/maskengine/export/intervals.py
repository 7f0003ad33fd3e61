"""The range that a term can take. It lets an export leave out checks that can never fail."""

import math
from itertools import product
from typing import NamedTuple

from maskengine.expression.boundary import COMPARE, window
from maskengine.expression.functions import OPERATIONS
from maskengine.rulefile.input_domain import plain_range
from maskengine.rulefile.tree import Input


class Interval(NamedTuple):
    """Truth values count as 0 and 1. `exact` marks a constant, down to the sign of a zero."""

    low: float = -math.inf
    high: float = math.inf
    nan: bool = False
    exact: bool = False

    @property
    def has_zero(self) -> bool:
        return self.low <= 0 <= self.high

    @property
    def has_infinity(self) -> bool:
        return math.isinf(self.low) or math.isinf(self.high)


ANY = Interval(nan=True)
EITHER = Interval(0.0, 1.0)
# The functions that never fall, each with the ends of its domain.
_RISING = {
    **dict.fromkeys(("log10", "ln", "sqrt"), (0.0, math.inf)),
    **dict.fromkeys(("exp", "floor", "ceil", "atan", "radians", "degrees"), (-math.inf, math.inf)),
    "asin": (-1.0, 1.0),
    "acosh": (1.0, math.inf),
}


def constant(value: float) -> Interval:
    return Interval(value, value, exact=True) if value == value else ANY


def union(intervals: list[Interval]) -> Interval:
    if len(intervals) == 1:
        return intervals[0]
    return Interval(
        min(s.low for s in intervals), max(s.high for s in intervals), any(s.nan for s in intervals)
    )


def accepted(declared: Input) -> Interval:
    """The values of an input once it is folded, checked and held to its bounds."""
    return Interval(*plain_range(declared))


def applied(operation: str, intervals: list[Interval]) -> Interval:
    if all(interval.exact for interval in intervals):
        return constant(OPERATIONS[operation](*(interval.low for interval in intervals)))
    found = _unary(operation, *intervals) if len(intervals) == 1 else _binary(operation, *intervals)
    return found._replace(nan=found.nan or any(interval.nan for interval in intervals), exact=False)


def _unary(operation: str, x: Interval) -> Interval:
    if operation in _RISING:
        first, last = _RISING[operation]
        ends = [OPERATIONS[operation](min(max(end, first), last)) for end in (x.low, x.high)]
        return Interval(ends[0], ends[1], x.low < first or x.high > last)
    if operation == "neg":
        return Interval(-x.high, -x.low)
    if operation == "abs":
        sizes = abs(x.low), abs(x.high)
        return Interval(0.0 if x.has_zero else min(sizes), max(sizes))
    if operation == "cosh":
        return Interval(1.0, math.inf)
    if operation in ("sin", "cos", "j0", "j1"):
        return Interval(-1.0, 1.0, x.has_infinity)
    return ANY


def _binary(operation: str, x: Interval, y: Interval) -> Interval:
    nan = False
    if operation == "atan2":
        return Interval(-math.pi, math.pi)
    if operation == "/" and y.has_zero:
        return Interval(nan=x.has_zero or (x.has_infinity and y.has_infinity))
    if operation == "*":
        nan = (x.has_zero and y.has_infinity) or (x.has_infinity and y.has_zero)
    if operation == "^":
        whole = y.exact and y.low % 1 == 0
        if whole and y.low % 2 == 0:
            x = _unary("abs", x)
        elif x.low < 0 or (x.low == 0 and y.low < 0):
            return Interval(nan=x.low < 0 and not whole)
    corners = [OPERATIONS[operation](a, b) for a, b in product(x[:2], y[:2])]
    return ANY if any(map(math.isnan, corners)) else Interval(min(corners), max(corners), nan)


def compared(operator: str, x: Interval, bound: Interval, slack: float) -> Interval:
    """Whether the comparison holds wherever neither side is NaN."""
    if operator in ("==", "!=") and not (x.exact and bound.exact):
        apart = x.high < window(bound.low, slack)[0] or x.low > window(bound.high, slack)[1]
        return constant(operator == "!=") if apart else EITHER
    found = {COMPARE[operator](a, *window(b, slack)) for a, b in product(x[:2], bound[:2])}
    return constant(found.pop()) if len(found) == 1 else EITHER
