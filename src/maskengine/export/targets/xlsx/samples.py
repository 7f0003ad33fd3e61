"""The values that a new workbook opens with, and the points of its chart."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from maskengine.engine.program import nodes as p
from maskengine.engine.program.lowering import top_scope
from maskengine.engine.program.optimise import simplify
from maskengine.engine.rule import definition_of
from maskengine.engine.signature import Parameter
from maskengine.errors import MaskEngineError
from maskengine.export.intervals import accepted
from maskengine.export.plan import Plan
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import accept
from maskengine.rulefile.tree import InputValue
from maskengine.text.numbers import significant

POINTS = 240
_MOST_TRIES, _MOST_MARKS = 500, 200


@dataclass(frozen=True)
class ChartPoints:
    """`broken` is true when the curve has a gap between two of its points."""

    parameter: Parameter
    points: list[float]
    log: bool
    broken: bool


def starting_values(plan: Plan) -> dict[str, InputValue]:
    """The defaults and, for the inputs that need one, values at which the rule gives a result."""
    values = {
        each.name: each.default
        for each in plan.parameters
        if each.default is not None and not each.excluded
    }
    needed = [each.declared for each in plan.parameters if not each.optional]
    examples = [_from_example(plan, each) for each in definition_of(plan.rule).examples]
    options = [list(_candidates(plan, declared, examples)) for declared in needed]
    # An example's own values come first, and of those the ones off the axis.
    tries = [
        tuple(example.get(each.name, own[0]) for each, own in zip(needed, options, strict=True))
        for example in examples
    ]
    tries.sort(key=lambda chosen: 0 in chosen)
    cases = [
        values | {each.name: value for each, value in zip(needed, chosen, strict=True)}
        for chosen in (*tries, *islice(product(*options), _MOST_TRIES))
    ]
    return next((case for case in cases if math.isfinite(_value(plan, case))), cases[0])


def _value(plan: Plan, inputs: Mapping[str, InputValue]) -> float:
    try:
        return float(plan.rule.evaluate(**inputs).values[0])
    except MaskEngineError:
        return math.nan


def _from_example(plan: Plan, example: tree.Example) -> dict[str, InputValue]:
    """The value of each parameter that an example gives, or that follows from what it gives."""
    rule = definition_of(plan.rule)
    found: dict[str, InputValue] = {}
    with suppress(MaskEngineError):
        given = {name: accept(rule.inputs[name], text) for name, text in example.given.items()}
        scope = top_scope(rule, given)
        for name in (each.name for each in plan.parameters):
            if name in given:
                found[name] = given[name]
            elif name in rule.document.inputs and name not in rule.where:
                node = simplify(scope.read(name), given)
                if isinstance(node, p.Const):
                    value = node.value
                    found[name] = _round(value, 3) if isinstance(value, float) else value
    return found


def _candidates(
    plan: Plan, declared: tree.Input, examples: list[dict[str, InputValue]]
) -> Iterator[InputValue]:
    if declared.expression_type != "number":
        yield from declared.choices or (False, True)
        return
    span, marks = accepted(declared), _marks(plan, declared.name, {})
    between = [_round((a + b) / 2, 3) for a, b in zip(marks, marks[1:], strict=False)]
    shown = [float(example[declared.name]) for example in examples if declared.name in example]
    guesses = dict.fromkeys([*shown[:2], *between[:2], 1.0, 10.0, 100.0, *marks[:2]])
    inside = [x for x in guesses if span.low <= x <= span.high]
    middle = span.low / 2 + span.high / 2
    beside_bound = min(span.low + 1, span.high - 1, key=abs)
    yield from inside or [_round(middle if abs(middle) < 1e300 else beside_bound, 10)]


def _marks(plan: Plan, name: str, others: Mapping[str, InputValue]) -> list[float]:
    """The numbers that the rule compares the input with, or a multiple of it."""
    known = {**plan.fixed, **others}
    given = {*known, name} if others else {*known, *(each.name for each in plan.parameters)}
    factors: dict[p.Node, float] = {}
    marks: set[float] = set()
    for node in p.walk(simplify(top_scope(definition_of(plan.rule), given).result(), known)):
        inner = [factors[child] for child in node.children if child in factors]
        numbers = [float(c.value) for c in node.children if inner and isinstance(c, p.Const)]
        match node:
            case p.Arg() if node.name == name:
                factors[node] = 1.0
            case p.Defined() | p.Apply(_, "*") if inner and all(numbers):
                factors[node] = inner[0] * math.prod(numbers)
            case p.Compare() | p.Lookup() if inner:
                marks.update(x / inner[0] for x in getattr(node, "xs", numbers))
    return sorted(_round(x, 12) for x in marks if abs(x) < 1e300)


def _round(x: float, digits: int) -> float:
    return significant(x, digits)


def sweep(plan: Plan, start: Mapping[str, InputValue]) -> ChartPoints | None:
    """The chart's points, along the angle if there is one and else along the first number."""
    numeric = [each for each in plan.parameters if each.declared.expression_type == "number"]
    if not numeric:
        return None
    parameter = max(numeric, key=lambda each: (each.declared.fold, each.name in start))
    declared, name = parameter.declared, parameter.name
    others = {key: value for key, value in start.items() if key != name}
    span = accepted(declared)
    marks = [x for x in _marks(plan, name, others) if span.low <= x <= span.high]
    centre = float(start.get(name, 1.0))
    reach = marks if len(marks) > 1 else [*marks, centre - 10, centre + 10]
    low = span.low if declared.fold or declared.min is not None else min(reach)
    high = (
        span.high if declared.fold or declared.max is not None and low == span.low else max(reach)
    )
    low, high = max(low, span.low), min(high, span.high)
    # A pattern changes fastest near its axis.
    log = declared.fold and high > 1
    low = max(low, 0.01 if plan.rule.kind == "pattern" else 1.0) if log else low
    grid = (np.geomspace if log else np.linspace)(low, high, POINTS + 1)
    digits = 3 if log or high - low > abs(high) / 2 else 8
    points = {_round(x, digits) for x in grid} | {_round(low, 12), _round(high, 12)}
    if len(marks) <= _MOST_MARKS:
        # A point on each side of a boundary makes a step upright.
        points |= {_round(x * side, 12) for x in marks for side in (1 - 1e-6, 1, 1 + 1e-6)}
    if declared.type == "integer":
        points = {float(round(x)) for x in points}
    low, high = max(_round(low, 12), span.low), min(_round(high, 12), span.high)
    inside = sorted(x for x in points if low <= x <= high and not 0 < abs(x) < 1e-300)
    drawn = "".join(" x"[math.isfinite(_value(plan, {**others, name: x}))] for x in inside)
    return ChartPoints(parameter, inside, log, " " in drawn.strip()) if inside else None
