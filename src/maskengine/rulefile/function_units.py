"""What each function of the formula language does to units."""

from typing import Literal, NamedTuple


class _Function(NamedTuple):
    """What a function does to units.

    It `takes` a unit, `any` unit, or arguments that are `alike`. It `gives` a unit, that of its
    arguments (`same`), the `root` of that, or a `bare` number.
    """

    takes: Literal["any", "alike", "deg", "rad"]
    gives: Literal["same", "root", "bare", "unknown", "deg", "rad"]


FUNCTION_UNITS = {
    **dict.fromkeys(("sin", "cos", "tan", "sinc"), _Function("rad", "bare")),
    **dict.fromkeys(("asin", "acos", "atan"), _Function("any", "rad")),
    **dict.fromkeys(("min", "max", "mod"), _Function("alike", "same")),
    **dict.fromkeys(("abs", "floor", "ceil", "round"), _Function("any", "same")),
    **dict.fromkeys(("exp", "cosh", "acosh", "j0", "j1", "sign"), _Function("any", "bare")),
    **dict.fromkeys(("log10", "ln"), _Function("any", "unknown")),
    "atan2": _Function("alike", "rad"),
    "radians": _Function("deg", "rad"),
    "degrees": _Function("rad", "deg"),
    "sqrt": _Function("any", "root"),
}
