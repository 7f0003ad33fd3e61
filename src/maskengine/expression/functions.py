"""The operators of the language, and one table of all that is known of its functions.

Each follows IEEE 754 as NumPy does: NaN or an infinity, where `math` would raise.
"""

import math
import operator
from collections.abc import Callable
from typing import Literal, NamedTuple

from maskengine.expression import bessel
from maskengine.expression.boundary import snap_whole

# A valley falls until its argument is 0 and then rises. Stairs rise in steps of 1. A wave turns
# about once in every pi of its argument. An extreme is always one of its arguments.
Shape = Literal["rising", "falling", "valley", "stairs", "wave", "extreme", "other"]

_ALL, _FROM_0, _FROM_1 = (-math.inf, math.inf), (0.0, math.inf), (1.0, math.inf)
_WITHIN_1 = (-1.0, 1.0)


class Units(NamedTuple):
    """What a function does to units.

    It `takes` degrees, radians, `any` unit, or arguments that are `alike`. It `gives` degrees,
    radians, the `same` unit, the `root` of that, a `bare` number, or a unit that is `unknown`.
    """

    takes: Literal["any", "alike", "deg", "rad"]
    gives: Literal["same", "root", "bare", "unknown", "deg", "rad"]


_KEEPS, _SHARES = Units("any", "same"), Units("alike", "same")
_BARE, _LOG = Units("any", "bare"), Units("any", "unknown")
_TRIG, _ARC = Units("rad", "bare"), Units("any", "rad")


class Function(NamedTuple):
    """A function of the formula language.

    `compute` takes floats, and `array` names the same function for arrays. It is undefined outside
    `domain`, and `range` bounds its results where its shape does not. It takes from `least` to
    `most` arguments. `printed` is its name on a page where that differs; `_` starts a subscript.
    """

    compute: Callable[..., float]
    array: str
    shape: Shape
    units: Units
    domain: tuple[float, float] = _ALL
    range: tuple[float, float] = _ALL
    least: int = 1
    most: int = 1
    printed: str = ""


def _total(function: Callable[[float], float]) -> Callable[[float], float]:
    """A function of `math` that gives NaN outside its domain, and infinity where it overflows."""

    def total(x: float) -> float:
        try:
            return function(x)
        except ValueError:
            return math.nan
        except OverflowError:
            return math.copysign(math.inf, function(math.copysign(1.0, x)))

    return total


def _log10(x: float) -> float:
    return math.log10(x) if x > 0 else -math.inf if x == 0 else math.nan


def _ln(x: float) -> float:
    return math.log(x) if x > 0 else -math.inf if x == 0 else math.nan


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
    "log10": Function(_log10, "numpy.log10", "rising", _LOG, _FROM_0, printed="log_10"),
    "ln": Function(_ln, "numpy.log", "rising", _LOG, _FROM_0),
    "exp": Function(_total(math.exp), "numpy.exp", "rising", _BARE),
    "sqrt": Function(_total(math.sqrt), "numpy.sqrt", "rising", Units("any", "root"), _FROM_0),
    "abs": Function(abs, "numpy.abs", "valley", _KEEPS),
    "min": Function(_extreme(min), "numpy.minimum", "extreme", _SHARES, least=2, most=100),
    "max": Function(_extreme(max), "numpy.maximum", "extreme", _SHARES, least=2, most=100),
    "floor": Function(_whole(math.floor), "numpy.floor", "stairs", _KEEPS),
    "ceil": Function(_whole(math.ceil), "numpy.ceil", "stairs", _KEEPS),
    "sin": Function(_total(math.sin), "numpy.sin", "wave", _TRIG, range=_WITHIN_1),
    "cos": Function(_total(math.cos), "numpy.cos", "wave", _TRIG, range=_WITHIN_1),
    "tan": Function(_total(math.tan), "numpy.tan", "wave", _TRIG),
    "asin": Function(
        _total(math.asin), "numpy.arcsin", "rising", _ARC, _WITHIN_1, printed="arcsin"
    ),
    "acos": Function(
        _total(math.acos), "numpy.arccos", "falling", _ARC, _WITHIN_1, printed="arccos"
    ),
    "atan": Function(math.atan, "numpy.arctan", "rising", _ARC, printed="arctan"),
    "atan2": Function(
        math.atan2, "numpy.arctan2", "other", Units("alike", "rad"), _ALL, (-math.pi, math.pi), 2, 2
    ),
    "cosh": Function(_total(math.cosh), "numpy.cosh", "valley", _BARE),
    "acosh": Function(
        _total(math.acosh), "numpy.arccosh", "rising", _BARE, _FROM_1, printed="arccosh"
    ),
    "radians": Function(math.radians, "numpy.radians", "rising", Units("deg", "rad")),
    "degrees": Function(math.degrees, "numpy.degrees", "rising", Units("rad", "deg")),
    "j0": Function(bessel.j0, "bessel.j0", "wave", _BARE, range=_WITHIN_1, printed="J_0"),
    "j1": Function(bessel.j1, "bessel.j1", "wave", _BARE, range=_WITHIN_1, printed="J_1"),
}


class Shorthand(NamedTuple):
    """A function that stands for a `formula` of `x`, and of `y` if it takes two arguments.

    The formula is put in place of each call, so no evaluator or export needs to know the function.
    """

    formula: str
    units: Units
    least: int = 1
    most: int = 1
    printed: str = ""


SHORTHANDS = {
    # Below 1e-100 the sine of a float is that float.
    "sinc": Shorthand("sin(max(abs(x), 1e-100)) / max(abs(x), 1e-100)", _TRIG),
    # Adding 0 turns -0.0 into 0.0.
    "sign": Shorthand(
        "ceil(min(max(x, 0), 1)) + floor(max(min(x, 0), -1)) + 0", _BARE, printed="sgn"
    ),
    # From 5e11 on, a half is within a boundary's width; ceil keeps whole numbers as they are.
    "round": Shorthand("sign(x) * min(floor(abs(x) + 0.5), ceil(abs(x))) + 0", _KEEPS),
    # The last factor is 0 where x / y counts as whole, and otherwise 1.
    "mod": Shorthand("(x - y * floor(x / y)) * (ceil(x / y) - floor(x / y)) + 0", _SHARES, 2, 2),
}
# Everything that a formula may call.
CALLABLE: dict[str, Function | Shorthand] = {**FUNCTIONS, **SHORTHANDS}

OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "^": _power,
    "neg": operator.neg,
    **{name: function.compute for name, function in FUNCTIONS.items()},
}
