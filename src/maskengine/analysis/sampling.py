"""A rule sampled along one input, finely enough that its steps and gaps show as such."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from maskengine.engine.roots import Range
from maskengine.engine.rule import Rule, definition_of, profile
from maskengine.errors import EvaluationError
from maskengine.rulefile import tree

SAMPLES = 3000
# Far enough from a breakpoint to count as off it, and near enough to show the value at it.
BESIDE = 1e-9
_HALVINGS = 24

Floats = NDArray[np.float64]


class Approach(NamedTuple):
    """The number that a table's points crowd `towards`, and how far off it the `nearest` is."""

    towards: float
    nearest: float


@dataclass(frozen=True)
class Curve:
    """A rule's values along an input, NaN for none. If it has none at all, `reason` says why.

    It `is_discrete` if the input has no values between the points.
    """

    x: Floats
    y: Floats
    reason: str = ""
    is_discrete: bool = False
    approach: Approach | None = None


def beside(x: Floats) -> tuple[Floats, Floats]:
    """A value just below each of these, and one just above."""
    width = np.where(x == 0, 1.0, np.abs(x)) * BESIDE
    return x - width, x + width


def with_breakpoints(rule: Rule, over: str, x: Floats, fixed: Mapping[str, Any]) -> Floats:
    """These ascending points, with each breakpoint among them and a point on either side of it."""
    declared, low, high = definition_of(rule).inputs[over], x[0], x[-1]
    if declared.numeric_choices:
        # If there is none in the range, the points are left for the rule to refuse.
        listed = [choice for choice in declared.numeric_choices if low <= choice <= high]
        return np.array(listed) if listed else x
    # A rule with too many turns to follow is left to the points that there are.
    with suppress(EvaluationError):
        parts = profile(rule, over, fixed, None if declared.fold else (low, high)).stretches()
        found = np.array([*(part.low for part in parts), parts[-1].high])
        if declared.fold:
            found = np.concatenate([found, -found, 360 - found])
        found = np.concatenate([found, *beside(found[(found > low) & (found < high)])])
        x = np.union1d(x, found[(found >= low) & (found <= high)])
    if declared.type == "integer":
        x = np.union1d(np.floor(x), np.ceil(x)).clip(np.ceil(low), np.floor(high))
    return np.unique(x)


def fit(
    rule: Rule,
    over: str,
    x: Floats,
    fixed: Mapping[str, Any],
    tolerance: float | None = None,
    most: int = 500_000,
    scale: Callable[[Floats], Floats] = np.asarray,
) -> Curve:
    """A curve through these points and the breakpoints, and more where straight lines do not fit.

    The values go through `scale` first. Without a `tolerance`, it is what a chart can show.
    """
    x = with_breakpoints(rule, over, x, fixed)
    result = rule.evaluate(**fixed, **{over: x})
    y = scale(result.values)
    if tolerance is None:
        finite = y[np.isfinite(y)]
        tolerance = float(np.ptp(finite / 2000)) + 1e-12 if finite.size else 0.0
    declared = definition_of(rule).inputs[over]
    is_continuous = declared.type == "number" and not declared.numeric_choices
    doubtful = np.arange(x.size - 1 if is_continuous else 0)
    for _ in range(_HALVINGS):
        left, right = y[doubtful], y[doubtful + 1]
        middles = (x[doubtful] + x[doubtful + 1]) / 2
        found = scale(rule.evaluate(**fixed, **{over: middles}).values)
        with np.errstate(invalid="ignore", over="ignore"):
            bent = np.abs(found - (left / 2 + right / 2)) > tolerance
        bent |= (np.isnan(left) != np.isnan(found)) | (np.isnan(right) != np.isnan(found))
        bent &= x[doubtful + 1] - x[doubtful] > 2 * BESIDE * np.abs(middles)
        split = doubtful[bent]
        if not split.size or x.size + split.size > most:
            break
        x, y = np.insert(x, split + 1, middles[bent]), np.insert(y, split + 1, found[bent])
        doubtful = ((split + np.arange(split.size))[:, None] + [0, 1]).ravel()
    return Curve(x, y, str(result.reasons[-1]) if np.isnan(y).all() else "", not is_continuous)


def sample(
    rule: Rule, over: str, span: Range, fixed: Mapping[str, Any], log: bool = False
) -> Curve:
    """The curve for a chart, whose horizontal axis may be logarithmic."""
    x = (np.geomspace if log else np.linspace)(*span, SAMPLES)
    if definition_of(rule).inputs[over].fold:
        # Near the axis a pattern changes fastest, and it repeats on the other side.
        near = np.geomspace(1e-3, 180, SAMPLES)
        near = np.concatenate([near, -near, 360 - near])
        x = np.union1d(x, near[(near > span[0]) & (near < span[1])])
    if approach := _approach(definition_of(rule), over, span):
        near = approach.towards - np.geomspace(approach.nearest / 100, approach.towards - x[0], 999)
        x = np.union1d(x, near[(near > span[0]) & (near < span[1])])
    return replace(fit(rule, over, x, fixed, most=10 * SAMPLES), approach=approach)


def _approach(rule: tree.Definition, over: str, span: Range) -> Approach | None:
    """The one `towards` of the rule's tables over this input, if the span stops at it or before."""
    bodies = [rule.body, *(value.body for value in rule.where.values())]
    found = [
        Approach(table.towards, table.towards - point.x)
        for table in bodies
        if isinstance(table, tree.Table) and table.over.text == over and table.towards is not None
        for point in table.points
        if point.x < table.towards
    ]
    is_one = len({approach.towards for approach in found}) == 1
    return min(found) if is_one and span[0] < span[1] <= found[0].towards else None
