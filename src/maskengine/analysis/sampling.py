"""A rule sampled along one input, finely enough that its steps and gaps are drawn as such."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.engine.program import nodes as p
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.optimise import simplify
from maskengine.engine.rule import Rule, bound_of, definition_of
from maskengine.errors import InputError
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import accept

SAMPLES = 3000
_HALVINGS = 40

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Curve:
    """`y` is NaN where the rule gives no value. `reason` says why, when it gives none at all."""

    x: Floats
    y: Floats
    reason: str = ""


def natural_input(rule: Rule, fixed: Mapping[str, Any]) -> str:
    """The input to plot a rule against: the free one on which most of its rows turn."""
    definition = definition_of(rule)
    free = [
        name
        for name, declared in rule.inputs.items()
        if name not in fixed and declared.expression_type == "number"
    ]
    if not free:
        raise InputError(
            f"{rule.id} has no input left to plot against; give one as a range a:b:step"
        )
    uses = Counter(name for each in tree.formulas_in(definition.body) for name in each.names)

    def rank(name: str) -> tuple[bool, bool, int]:
        declared = rule.inputs[name]
        return declared.fold, not declared.defaults, uses[name]

    return max(free, key=rank)


def breakpoints(rule: Rule, over: str, fixed: Mapping[str, Any]) -> list[float]:
    """The values of `over` that the rule's conditions and table points name outright."""
    definition = definition_of(rule)
    known = {**bound_of(rule), **{n: accept(definition.inputs[n], x) for n, x in fixed.items()}}
    root = simplify(top_scope(definition, {*known, over}).result(), known)
    scale: dict[p.Node, float] = {}
    found: set[float] = set()
    for node in p.walk(root):
        numbers = [
            c.value for c in node.children if isinstance(c, p.Const) and type(c.value) is float
        ]
        factor = next((scale[child] for child in node.children if child in scale), None)
        if isinstance(node, p.Arg):
            scale[node] = 1.0
        elif factor is None:
            continue
        elif isinstance(node, p.Compare | p.Lookup):
            found.update(x / factor for x in (node.xs if isinstance(node, p.Lookup) else numbers))
        elif isinstance(node, p.Defined):
            scale[node] = factor
        elif isinstance(node, p.Apply) and node.operation == "*" and numbers and numbers[0]:
            scale[node] = factor * numbers[0]
    return sorted(x for x in found if abs(x) < 1e300)


def natural_span(
    rule: Rule, over: str, fixed: Mapping[str, Any], log: bool = False
) -> tuple[float, float]:
    """The input's own bounds or, where it has none that can be drawn, the span of the rows."""
    declared = rule.inputs[over]
    marks = [x for x in breakpoints(rule, over, fixed) if x > 0 or not log]
    low, high = declared.min, declared.max
    if low is None or high is None:
        if len(marks) < 2:
            raise InputError(
                f"{over} has no natural range in {rule.id}; give one, as {over}=1:10:1"
            )
        low, high = marks[0], marks[-1]
    if log and low <= 0:
        low = min([*marks, high / 10]) / 10
    return low, high


def sample(
    rule: Rule, over: str, span: tuple[float, float], fixed: Mapping[str, Any], log: bool = False
) -> Curve:
    low, high = span
    declared = definition_of(rule).inputs[over]

    def values(x: Floats) -> Floats:
        return rule.evaluate(**{**fixed, over: x}).values

    x = (np.geomspace if log else np.linspace)(low, high, SAMPLES)
    marks = np.array(breakpoints(rule, over, fixed))
    if declared.fold:
        # Near the axis a pattern changes fastest, and it repeats on the other side.
        marks = np.concatenate([marks, np.geomspace(1e-3, 180, SAMPLES)])
        marks = np.concatenate([marks, -marks, 360 - marks])
    x = np.union1d(x, marks[(marks >= low) & (marks <= high)])
    if declared.type == "integer":
        x = np.unique(np.clip(np.rint(x), np.ceil(low), np.floor(high)))
    else:
        # Halve each interval towards its larger change, which closes in on any step inside it.
        left, right = x[:-1], x[1:]
        at_left, at_right = values(left), values(right)
        for _ in range(_HALVINGS):
            middle = (left + right) / 2
            at_middle = values(middle)
            go_left = _change(at_left, at_middle) >= _change(at_middle, at_right)
            left, at_left = np.where(go_left, left, middle), np.where(go_left, at_left, at_middle)
            right, at_right = (
                np.where(go_left, middle, right),
                np.where(go_left, at_middle, at_right),
            )
        step = _change(at_left, at_right) > 1e-6
        x = np.union1d(x, np.concatenate([left[step], right[step]]))
    result = rule.evaluate(**{**fixed, over: x})
    empty = np.isnan(result.values).all()
    return Curve(x, result.values, str(result.reasons[-1]) if empty else "")


def from_first_value(curves: Mapping[str, Curve]) -> dict[str, Curve]:
    """Curves for a logarithmic axis, cut to start in the decade where the first has a value."""
    first = min(c.x[np.isfinite(c.y)].min(initial=c.x[-1]) for c in curves.values())
    start = 10 ** np.floor(np.log10(first * 0.999))
    cut = {}
    for label, curve in curves.items():
        x, y = curve.x[curve.x > start], curve.y[curve.x > start]
        early = curve.x[0] < start < curve.x[-1]
        cut[label] = replace(curve, x=np.r_[start, x], y=np.r_[np.nan, y]) if early else curve
    return cut


def _change(a: Floats, b: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        size = np.nan_to_num(np.abs(a - b), nan=0.0)
    return np.where(np.isnan(a) != np.isnan(b), np.inf, size)
