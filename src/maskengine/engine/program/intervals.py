"""Interval arithmetic, by which long arrays and exports skip the tests that can never fail."""

import math
from itertools import product
from typing import NamedTuple, assert_never

from maskengine.expression.boundary import COMPARE, window
from maskengine.expression.functions import FUNCTIONS, OPERATIONS, Function
from maskengine.rulefile.input_domain import plain_range
from maskengine.rulefile.tree import Input


class Interval(NamedTuple):
    """The values that an expression can take, and whether it can be NaN.

    Truth values count as 0 and 1. `exact` marks a constant, down to the sign of a zero.
    """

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


def constant(value: float) -> Interval:
    return Interval(value, value, exact=True) if value == value else ANY


def union(parts: list[Interval]) -> Interval:
    lows, highs, nans, _ = zip(*parts, strict=True)
    return parts[0] if len(parts) == 1 else Interval(min(lows), max(highs), any(nans))


def accepted(declared: Input) -> Interval:
    """The values of an input once it is folded, checked and held to its bounds."""
    return Interval(*plain_range(declared))


def applied(operation: str, operands: list[Interval]) -> Interval:
    """The values of an operator or a function of the formula language."""
    if all(x.exact for x in operands):
        return constant(OPERATIONS[operation](*(x.low for x in operands)))
    if operation in FUNCTIONS:
        found = _function(FUNCTIONS[operation], *operands)
    elif operation == "neg":
        found = Interval(-operands[0].high, -operands[0].low)
    else:
        found = _operator(operation, *operands)
    return found._replace(nan=found.nan or any(x.nan for x in operands))


def _function(function: Function, *operands: Interval) -> Interval:
    first, last = function.domain
    nan = any(x.low < first or x.high > last for x in operands)
    match function.shape:
        case "rising" | "falling" | "stairs" | "valley" | "extreme":
            ends = [[min(max(end, first), last) for end in x[:2]] for x in operands]
            if function.shape == "valley" and operands[0].has_zero:
                ends[0].append(0.0)
            corners = [function.compute(*corner) for corner in product(*ends)]
            return Interval(min(corners), max(corners), nan)
        case "wave":
            return Interval(*function.range, nan or operands[0].has_infinity)
        case "other":
            return Interval(*function.range, nan)
        case _:
            assert_never(function.shape)


def _operator(sign: str, x: Interval, y: Interval) -> Interval:
    if sign == "/" and y.has_zero:
        return Interval(nan=x.has_zero or (x.has_infinity and y.has_infinity))
    if sign == "^":
        whole = y.exact and y.low % 1 == 0
        if whole and y.low % 2 == 0:
            x = applied("abs", [x])
        elif x.low < 0 or (x.low == 0 and y.low < 0):
            return Interval(nan=x.low < 0 and not whole)
    nan = sign == "*" and ((x.has_zero and y.has_infinity) or (x.has_infinity and y.has_zero))
    corners = [OPERATIONS[sign](a, b) for a, b in product(x[:2], y[:2])]
    return ANY if any(map(math.isnan, corners)) else Interval(min(corners), max(corners), nan)


def compared(operator: str, x: Interval, bound: Interval, slack: float) -> Interval:
    """Whether the comparison holds wherever neither side is NaN."""
    if operator in ("==", "!=") and not (x.exact and bound.exact):
        apart = x.high < window(bound.low, slack)[0] or x.low > window(bound.high, slack)[1]
        return constant(operator == "!=") if apart else EITHER
    found = {COMPARE[operator](a, *window(b, slack)) for a, b in product(x[:2], bound[:2])}
    return constant(found.pop()) if len(found) == 1 else EITHER
