"""The functions and operators of the language on single floats.

Each follows IEEE 754 as NumPy does: NaN or an infinity, where `math` would raise.
"""

import math
import operator
from collections.abc import Callable
from typing import NamedTuple

from maskengine.expression import bessel
from maskengine.expression.boundary import snap_whole


class Function(NamedTuple):
    compute: Callable[..., float]
    least: int = 1
    most: int = 1


def _nan_outside(function: Callable[[float], float]) -> Callable[[float], float]:
    def total(x: float) -> float:
        try:
            return function(x)
        except ValueError:
            return math.nan

    return total


def _log10(x: float) -> float:
    return math.log10(x) if x > 0 else -math.inf if x == 0 else math.nan


def _ln(x: float) -> float:
    return math.log(x) if x > 0 else -math.inf if x == 0 else math.nan


def _inf_beyond(function: Callable[[float], float]) -> Callable[[float], float]:
    def total(x: float) -> float:
        try:
            return function(x)
        except OverflowError:
            return math.inf

    return total


def _divide(x: float, y: float) -> float:
    try:
        return x / y
    except ZeroDivisionError:
        return x * math.copysign(math.inf, y)


def _power(x: float, y: float) -> float:
    try:
        return math.pow(x, y)
    except (OverflowError, ValueError):
        if x < 0 and y % 1:
            return math.nan
        return math.copysign(math.inf, x) if y % 2 == 1 else math.inf


def _extreme(pick: Callable[[tuple[float, ...]], float]) -> Callable[..., float]:
    return lambda *values: math.nan if any(map(math.isnan, values)) else pick(values)


def _whole(rounding: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: math.copysign(rounding(snap_whole(x)), x) if math.isfinite(x) else x


FUNCTIONS = {
    "log10": Function(_log10),
    "ln": Function(_ln),
    "exp": Function(_inf_beyond(math.exp)),
    "sqrt": Function(_nan_outside(math.sqrt)),
    "abs": Function(abs),
    "min": Function(_extreme(min), 2, 100),
    "max": Function(_extreme(max), 2, 100),
    "floor": Function(_whole(math.floor)),
    "ceil": Function(_whole(math.ceil)),
    "sin": Function(_nan_outside(math.sin)),
    "cos": Function(_nan_outside(math.cos)),
    "tan": Function(_nan_outside(math.tan)),
    "asin": Function(_nan_outside(math.asin)),
    "acos": Function(_nan_outside(math.acos)),
    "atan": Function(math.atan),
    "atan2": Function(math.atan2, 2, 2),
    "cosh": Function(_inf_beyond(math.cosh)),
    "acosh": Function(_nan_outside(math.acosh)),
    "radians": Function(math.radians),
    "degrees": Function(math.degrees),
    "j0": Function(bessel.j0),
    "j1": Function(bessel.j1),
}

OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    "neg": operator.neg,
    **{name: function.compute for name, function in FUNCTIONS.items()},
}
