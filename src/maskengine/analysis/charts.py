"""The curves of several rules on one pair of axes, for the inputs that were typed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from maskengine.analysis.assignments import SteppedRange, declared_in_any, is_range, read_values
from maskengine.analysis.axis import axes, natural_span
from maskengine.analysis.sampling import Curve, sample
from maskengine.engine.call_arguments import given_with_units
from maskengine.engine.rule import (
    Rule,
    cautions_about,
    cautions_along,
    declared_input,
    definition_of,
)
from maskengine.errors import InputError
from maskengine.rulefile.tree import Input
from maskengine.text.numbers import inputs_text
from maskengine.units import convert

MAX_CURVES = 24


@dataclass(frozen=True)
class Chart:
    """Curves by their labels, along `axis` in its unit, with values in `unit`."""

    curves: dict[str, Curve]
    axis: Input
    unit: str
    title: str
    cautions: list[str]


def chart_of(
    chosen: list[Rule],
    given: dict[str, str],
    unit: str | None,
    log: bool,
    on_note: Callable[[str], None],
    over: str | None = None,
    near: float | None = None,
) -> Chart:
    """A curve for each rule and each combination of the listed values.

    The axis is the input given as a range, or else `over`, or else the first rule's own. `near`
    is as for `natural_span`. `on_note` is told why a curve is empty.
    """
    declared = {name: declared_in_any(chosen, name) for name in given}
    ranges = [name for name, text in given.items() if is_range(declared[name], text)]
    if len(ranges) > 1:
        raise InputError(f"{' and '.join(ranges)} are both ranges; keep one, and list the others")
    cases = _cases({n: text for n, text in given.items() if n not in ranges}, declared, len(chosen))
    if not (over := next(iter(ranges or ([over] if over else axes(chosen[0], cases[0]))), None)):
        hint = "give one as a range a:b:step"
        raise InputError(f"{chosen[0].id} has no input left to plot against", hint=hint)
    axis, unit = declared_input(chosen[0], over), unit or chosen[0].unit
    drawn = {}
    cautions = [text for rule in chosen for text in rule.cautions]
    for rule, case in product(chosen, cases):
        own = declared_input(rule, over)
        fixed = {name: text for name, text in case.items() if name in definition_of(rule).inputs}
        if ranges:
            points = SteppedRange(axis, given[over])
            low, high = sorted(points.ends)
            low = _log_start(low, high, points) if log else low
            span = (_in_unit(low, axis, own), _in_unit(high, axis, own))
        else:
            span = natural_span(rule, over, fixed, log, near)
        if not span[0] < span[1]:
            raise InputError(f"the range of {over} is a single point; give one with two ends")
        curve = sample(rule, over, span, fixed, log)
        if ranges:
            cautions += cautions_about(rule, {**fixed, over: curve.x}, given_with_units(given))
        else:
            cautions += cautions_along(rule, over, curve.x, fixed)
        varied = {name: text for name, text in fixed.items() if text != given[name]}
        label = f"{rule.id} {inputs_text(varied)}".strip()
        if curve.reason:
            on_note(f"{label} is not specified anywhere in this range: {curve.reason}")
        x, y = _in_unit(curve.x, own, axis), convert(curve.y, rule.unit, unit)
        drawn[label] = replace(curve, x=x, y=y)
    if all(curve.reason for curve in drawn.values()):
        raise InputError("there is nothing to draw; change the inputs")
    first = chosen[0]
    title = definition_of(first).heading if len(chosen) == 1 else ""
    shared = inputs_text({n: text for n, text in cases[0].items() if text == given[n]})
    title = f"{title} ({shared})" if title and shared else title or shared
    return Chart(drawn, axis, unit, title, list(dict.fromkeys(cautions)))


def _cases(given: dict[str, str], declared: dict[str, Input], rules: int) -> list[dict[str, str]]:
    """Every combination of the listed values, as text for each rule to read in its own units."""
    sizes = {name: len(read_values(declared[name], text)) for name, text in given.items()}
    if rules * math.prod(sizes.values()) > MAX_CURVES:
        raise InputError(f"more than the limit of {MAX_CURVES} curves; list fewer values")
    lists = [text.split(",") if sizes[name] > 1 else [text] for name, text in given.items()]
    return [dict(zip(given, case, strict=True)) for case in product(*lists)]


def _log_start(low: float, high: float, points: SteppedRange) -> float:
    """A logarithmic axis cannot reach 0, so a range from there starts one step in."""
    if low < 0 or high <= 0:
        raise InputError("a logarithmic axis cannot show negative values; start the range above 0")
    return low or min(abs(points[1] - points[0]) if len(points) > 1 else high, high / 10)


def _in_unit(value: Any, source: Input, target: Input) -> Any:
    return convert(value, source.unit, target.unit) if source.unit and target.unit else value
