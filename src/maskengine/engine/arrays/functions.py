"""The functions, comparisons and tables of the language on flat arrays."""

from collections.abc import Callable
from functools import lru_cache, reduce
from typing import Any

import numpy as np

from maskengine.engine.arrays import bessel
from maskengine.expression.boundary import AT_ZERO, COMPARE, DOWN, RELATIVE, UP
from maskengine.expression.functions import FUNCTIONS, Function

# Under this size a NumPy call costs more than the work in it, and the fewest calls win.
SHORT = 4096
_MAX_CELLS = 1 << 15


def least(x: Any) -> Any:
    """The smallest element, or NaN if there is one."""
    return x.item(x.argmin()) if len(x) < SHORT else float(x.min())


def most(x: Any) -> Any:
    """The largest element, or NaN if there is one."""
    return x.item(x.argmax()) if len(x) < SHORT else float(x.max())


def snap_whole(x: Any) -> Any:
    whole = np.rint(x)
    near = np.abs(x - whole) <= np.where(whole == 0, AT_ZERO, np.abs(whole) * RELATIVE)
    return np.where(near, whole, x)


def _array_form(function: Function) -> Callable[..., Any]:
    module, _, name = function.array.rpartition(".")
    ufunc: Callable[..., Any] = getattr({"numpy": np, "bessel": bessel}[module], name)
    if function.shape == "stairs":
        return lambda x: np.copysign(ufunc(snap_whole(x)), x)
    return (lambda *values: reduce(ufunc, values)) if function.shape == "extreme" else ufunc


def _power(x: Any, y: Any) -> Any:
    if type(y) is float and y == 2:
        return x * x
    # For the exponent 0.5 NumPy takes a square root, which differs from pow at -inf and -0.
    if y == 0.5 if isinstance(y, float) else y.size == 1:
        return np.float_power(x, y)
    return np.power(x, y)


ARRAY_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _power,
    "neg": np.negative,
    **{name: _array_form(function) for name, function in FUNCTIONS.items()},
}


def compare(operator: str, x: Any, bound: Any, slack: float, positive: bool) -> Any:
    """`x` against the windows of an array of bounds, which is `positive` if none is under 0."""
    if positive and not slack and operator not in ("==", "!="):
        edge = bound * (DOWN if operator in ("<", ">=") else UP)
        return COMPARE[operator](x, edge, edge)
    ends = bound * DOWN, bound * UP
    return COMPARE[operator](x, np.minimum(*ends) - slack, np.maximum(*ends) + slack)


@lru_cache(maxsize=16)
def interpolator(points_x: tuple[float, ...], points_y: tuple[float, ...]) -> Callable[[Any], Any]:
    """`np.interp`, without its search: equal cells hold one point each at most."""
    xs, ys = np.array(points_x), np.array(points_y)
    with np.errstate(all="ignore"):
        slopes = np.append(np.diff(ys) / np.diff(xs), 0.0)
        scale = 2 / np.diff(xs).min(initial=np.inf)
        fits = 0 < (xs[-1] - xs[0]) * scale < _MAX_CELLS and np.isfinite(slopes).all()
    if not fits:
        return lambda x: np.interp(x, xs, ys)

    def cell(x: Any) -> Any:
        return ((x - xs[0]) * scale).astype(np.intp)

    cells = cell(xs)
    points_before = np.searchsorted(cells, np.arange(cells[-1] + 1))

    def interpolate(x: Any) -> Any:
        if len(x) < SHORT:
            return np.interp(x, xs, ys)
        x = x.clip(xs[0], xs[-1])
        # Clipping the index keeps a NaN, which belongs to a halted element, inside the table.
        place = points_before.take(cell(x), mode="clip")
        place -= x < xs.take(place)
        x -= xs.take(place)
        x *= slopes.take(place)
        x += ys.take(place)
        return x

    return interpolate
