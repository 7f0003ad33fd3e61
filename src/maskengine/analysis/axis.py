"""How to show a rule: along which input, over what part of its range, and for which case."""

import math
from collections import Counter
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from maskengine.analysis.search.explore import explore, round_example
from maskengine.analysis.search.programs import RulePrograms, given_by
from maskengine.analysis.search.space import Batch, Space, rounded
from maskengine.analysis.search.sweep import Mask
from maskengine.engine.breakpoints import Stretch
from maskengine.engine.roots import FAR, Range
from maskengine.engine.rule import Rule, definition_of, profile
from maskengine.errors import EvaluationError, InputError
from maskengine.rulefile import tree
from maskengine.rulefile.usage import reached
from maskengine.text.numbers import significant


def axes(rule: Rule, fixed: Collection[str] = ()) -> list[str]:
    """The numeric inputs that are free, with the best for a horizontal axis first.

    That is the rule's `axis`. Without one it is an angle, or else what the value reads, the
    examples vary and most formulas name. Inputs with a few numeric choices come last.
    """
    definition, inputs = definition_of(rule), rule.inputs
    formulas = [*tree.formulas_in(definition.body), *(a.amount for a in definition.adjustments)]
    reads = Counter(name for formula in formulas for name in reached(definition, [formula])[1])
    given = {
        item for example in definition.examples for item in given_by(definition, example).items()
    }
    varied = Counter(name for name, _ in given)
    named = Counter(name for formula in formulas for name in formula.names)

    def rank(name: str) -> tuple[int, ...]:
        needed = not inputs[name].defaults
        sure = name == definition.axis, not inputs[name].numeric_choices, name in reads
        return *sure, inputs[name].fold, varied[name], needed, named[name], reads[name]

    free = [n for n in inputs if n not in fixed and inputs[n].expression_type == "number"]
    return sorted(free, key=rank, reverse=True)


def typical_case(
    rule: tree.Definition, names: Collection[str], fixed: Mapping[str, tree.InputValue]
) -> dict[str, tree.InputValue]:
    """Plain values of these inputs for which the rule has a value: an example's, if one will do."""
    programs = RulePrograms(rule)
    program, pinned = programs.program({*fixed, *names}), {n: [x] for n, x in fixed.items()}
    space = Space([program], rule.inputs, programs.example_inputs(names), pinned=pinned)

    def has_value(batch: Batch) -> Mask:
        return np.isfinite(batch.sweeps[0].result)

    point = space.seeds[:, 0]
    # A case on the axis shows little.
    seeds = space.seeds[:, np.argsort((space.seeds == 0).sum(axis=0), kind="stable")]
    for axis, row in zip(space.axes, seeds, strict=True):
        if axis.continuous:
            row[:] = np.where(axis.admits(short := rounded(row, 3)), short, row)
    with suppress(EvaluationError):
        for count, batch in enumerate(chain([space.scattered(seeds)], explore(space))):
            if (found := has_value(batch).nonzero()[0]).size:
                point = batch.points[:, found[found.size // 2 if count else 0]]
                point = round_example(space, point, has_value) if count else point
                break
    return {name: value for name, value in space.inputs_at(point).items() if name in names}


def natural_span(
    rule: Rule, over: str, fixed: Mapping[str, Any], log: bool = False, near: float | None = None
) -> Range:
    """The part of an input's range that shows every row, without what the rule refuses.

    That is all of it between two closed bounds, and otherwise the breakpoints with a margin. Where
    nothing else gives a size, the span lies round `near`.
    """
    declared, parts = rule.inputs[over], profile(rule, over, fixed).stretches()
    if declared.numeric_choices:
        return declared.numeric_choices[0], declared.numeric_choices[-1]
    accepted = [part for part in parts if not (part.halt and part.halt.outcome.is_error)]
    first, last = low, high = accepted[0].low, accepted[-1].high
    closed = {declared.min, declared.max, *[0.0, 180.0] * declared.fold}
    points = [part.low for part in parts[1:] if first <= part.low <= last]
    if not closed >= {parts[0].low, parts[-1].high} and (len(points) > 1 or FAR in (-first, last)):
        if len(points) < 2:
            points = _round_about(
                points[0] if points and (points[0] or near is None) else near, over
            )
        width = points[-1] - points[0]

        def reach(outer: Stretch, point: float, end: float) -> float:
            """How far beyond the outermost breakpoint to go, towards an end of the range."""
            if outer.halt and end not in closed:
                return point
            if abs(end) < FAR and (
                abs(end - point) <= 4 * width or _varies(rule, over, fixed, outer)
            ):
                return end
            return significant(point + math.copysign(width / 4, end - point), 12)

        low, high = reach(accepted[0], points[0], first), reach(accepted[-1], points[-1], last)
    low, high = max(low, first), min(high, last)
    if low == 1 / FAR:
        low = min([point / 10 for point in points] + [high / 1000])
    # An end that is no closed bound may itself be refused.
    inset = 1e-7 * (high - low)
    low += inset if low == first and low not in closed else 0
    high -= inset if high == last and high not in closed else 0
    if log and low <= 0 < high:
        valued = next((part for part in accepted if part.high > 0 and not part.halt), accepted[-1])
        start = valued.low * 0.999 if valued.low > 0 else min(valued.high / 10, high / 1e4)
        low = 10.0 ** math.floor(math.log10(start))
    return low, high


def _varies(rule: Rule, over: str, fixed: Mapping[str, Any], part: Stretch) -> bool:
    x = np.linspace(part.low, part.high, 5)[1:-1]
    if rule.inputs[over].type == "integer":
        x = x.round()
    return bool(np.ptp(rule.evaluate(**fixed, **{over: x}).values) > 0)


def _round_about(centre: float | None, name: str) -> list[float]:
    if centre is None:
        hint = f"give one, as {name}=1:10:1"
        raise InputError(f"{name} has no natural range", hint=hint, name=name)
    return sorted((centre / 1.5, centre * 1.5)) if centre else [-8.0, 8.0]
