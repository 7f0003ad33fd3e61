"""The one place that decides when a value counts as being on a boundary.

0.9 / 0.009 is 100.00000000000001 in floating point but 100 on paper. So two numbers count as
equal when they differ by no more than RELATIVE times the bound. A written 0 has no size to take a
share of, and gets the fixed width AT_ZERO.
"""

import math
from collections.abc import Callable

RELATIVE = 1e-12
AT_ZERO = 1e-12
DOWN, UP = 1 - RELATIVE, 1 + RELATIVE


def window(bound: float, slack: float = 0.0) -> tuple[float, float]:
    """The lowest and highest numbers that count as equal to `bound`."""
    if bound >= 0:
        return bound * DOWN - slack, bound * UP + slack
    return bound * UP - slack, bound * DOWN + slack


def written_window(bound: float) -> tuple[float, float]:
    """The window of a number that stands in a rule file."""
    return window(bound, AT_ZERO if bound == 0 else 0.0)


def snap_whole(x: float) -> float:
    """The whole number that `x` is a hair off, or else `x`."""
    if not math.isfinite(x):
        return x
    whole = float(round(x))
    low, high = written_window(whole)
    return whole if low <= x <= high else x


# Each comparison of x with a bound's window. `&` and `|` let floats and arrays share the table.
COMPARE: dict[str, Callable[..., bool]] = {
    "<": lambda x, low, high: x < low,
    "<=": lambda x, low, high: x <= high,
    ">": lambda x, low, high: x > high,
    ">=": lambda x, low, high: x >= low,
    "==": lambda x, low, high: (x >= low) & (x <= high),
    "!=": lambda x, low, high: (x < low) | (x > high),
}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
