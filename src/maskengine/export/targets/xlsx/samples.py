"""The values that a new workbook opens with, and the points of its chart."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from maskengine.analysis.axis import axes, natural_span, typical_case
from maskengine.analysis.sampling import with_breakpoints
from maskengine.engine.roots import FAR
from maskengine.engine.rule import definition_of, profile
from maskengine.engine.signature import Parameter
from maskengine.errors import MaskEngineError
from maskengine.export.plan import Plan
from maskengine.rulefile.tree import InputValue
from maskengine.text.numbers import significant

POINTS = 240
_MOST_POINTS = 1000


@dataclass(frozen=True)
class ChartPoints:
    """The points of a chart along one parameter. A `broken` curve has a gap between two."""

    parameter: Parameter
    points: list[float]
    log: bool
    broken: bool


def starting_values(plan: Plan) -> dict[str, InputValue]:
    """The defaults and, for the inputs that need one, values well inside a row with a result."""
    defaults = {
        parameter.name: parameter.default
        for parameter in plan.parameters
        if parameter.default is not None and not parameter.excluded
    }
    needed = [parameter.name for parameter in plan.parameters if not parameter.optional]
    case = defaults | typical_case(definition_of(plan.rule), needed, {**plan.fixed, **defaults})
    # Examples favour the edges. The axis comes last, since its rows move with the other inputs.
    for name in reversed(axes(plan.rule)):
        if name in needed:
            moved = (case | {name: x} for x in _off_the_edge(plan, name, case))
            case = next((other for other in moved if _has_value(plan, other)), case)
    return case


def _off_the_edge(plan: Plan, name: str, case: Mapping[str, InputValue]) -> Iterator[float]:
    """Round values in the parts of an input's range that its value is on the edge of, if any."""
    declared, x = plan.rule.inputs[name], float(case[name])
    if declared.type != "number" or declared.numeric_choices:
        return
    try:
        parts = profile(plan.rule, name, {n: v for n, v in case.items() if n != name}).stretches()
    except MaskEngineError:
        return
    for low, high, halt in reversed(parts):
        if halt or not any(math.isclose(x, end, rel_tol=0.02) for end in (low, high)):
            continue
        # Where one end is far off, a typical value is still near the other.
        reach = 2 * abs(x) or 10.0
        low, high = max(low, x - reach, -FAR), min(high, x + reach, FAR)
        rounded = (significant(low / 2 + high / 2, figures) for figures in range(1, 9))
        margin = (high - low) / 5
        yield from [value for value in rounded if low + margin < value < high - margin][:1]


def chart_points(plan: Plan, start: Mapping[str, InputValue]) -> ChartPoints | None:
    """The chart's points, along the best axis among the parameters."""
    parameters = {parameter.name: parameter for parameter in plan.parameters}
    if not (names := [name for name in axes(plan.rule) if name in parameters]):
        return None
    name = max(names, key=lambda name: name in start)
    others = {other: value for other, value in start.items() if other != name}
    log = parameters[name].declared.fold
    try:
        low, high = natural_span(plan.rule, name, others, log, float(start.get(name, 1.0)))
        figures = 3 if high - low > abs(high) / 2 else 8
        grid = (np.geomspace if log else np.linspace)(low, high, POINTS + 1)
        x = np.unique([low, high, *(significant(x, figures) for x in grid[1:-1])]).clip(low, high)
        points = with_breakpoints(plan.rule, name, x, others)
    except MaskEngineError:
        return None
    if points.size > _MOST_POINTS:
        points = points[:: points.size // POINTS]
    # A sheet keeps 15 figures.
    short = list(dict.fromkeys(significant(x, 15) for x in points))
    drawn = "".join(" x"[_has_value(plan, {**others, name: x})] for x in short)
    return ChartPoints(parameters[name], short, log, " " in drawn.strip())


def _has_value(plan: Plan, inputs: Mapping[str, InputValue]) -> bool:
    try:
        return math.isfinite(plan.rule.evaluate(**inputs).values[0])
    except MaskEngineError:
        return False
