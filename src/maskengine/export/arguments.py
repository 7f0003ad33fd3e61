"""The steps that hold each argument to its declaration, as `input_domain.accept` does."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from maskengine.engine.outcomes import NAN_INPUT, Outcome
from maskengine.engine.signature import Parameter
from maskengine.export import intervals
from maskengine.export import steps as s
from maskengine.export.builder import Builder
from maskengine.export.steps import Branch, Expr, Guarded, PlanStep
from maskengine.expression.boundary import AT_ZERO
from maskengine.rulefile import input_domain
from maskengine.rulefile.input_domain import FOLD_RANGE, allowed, bounds
from maskengine.rulefile.tree import Input, InputValue

HELD_NOTES = {"folded": "folded onto 0 to 180", "whole": "", "held": "held to its bounds"}
_OPPOSITE = {">=": "<", "<=": ">", ">": "<=", "<": ">="}


class Received(NamedTuple):
    """The term of an argument, and the test of whether it was given."""

    term: Guarded
    given: Expr


def receive(
    build: Builder, parameters: Sequence[Parameter], steps: Mapping[str, PlanStep]
) -> dict[str, Received]:
    """As in the engine, an invalid one is reported before a NaN."""
    read = [_Argument(build, each, steps[each.name]) for each in parameters]
    for argument, parameter in zip(read, parameters, strict=True):
        argument.take_default(parameter.default)
    terms = {each.declared.name: Received(each.accept(), each.given) for each in read}
    nan = [build.all_of(each.present, s.test("isnan", each.x)) for each in read]
    build.check([s.guard(build.any_of(*nan), Outcome.UNSPECIFIED, NAN_INPUT)])
    return terms


def hold(
    build: Builder,
    declared: Input,
    x: Expr,
    refuse: Callable[[Expr], None],
    store: Callable[[Expr, str], Expr],
) -> Expr:
    """The steps of `input_domain.hold`.

    Each test for a number that is not allowed goes to `refuse`, and each new value to `store`.
    """
    apply = build.apply

    def beyond(sign: str, bound: float) -> Expr:
        # An open bound at 0 has no width.
        slack = AT_ZERO if bound == 0 and "=" not in sign else 0.0
        return build.compare(sign, x, s.number(bound), slack)

    def refuse_any(*tests: Expr) -> None:
        refuse(build.join("or", (test for test in tests if not test.always(False))))

    if x.interval.exact:
        number = input_domain.hold(declared, x.interval.low)
        refuse(s.truth(number is None))
        return x if number is None or repr(number) == repr(x.interval.low) else s.number(number)
    if declared.fold and not 0 <= x.interval.low <= x.interval.high <= 180:
        refuse_any(beyond("<", FOLD_RANGE[0]), beyond(">", FOLD_RANGE[1]))
        folded = apply("min", apply("abs", x), apply("abs", apply("-", s.number(360.0), x)))
        x = store(
            replace(folded, interval=intervals.Interval(0.0, 180.0, x.interval.nan)), "folded"
        )
    if declared.type == "integer":
        refuse(s.test("<", apply("floor", x), apply("ceil", x)))
        x = store(apply("floor", x), "whole")
    tests = [beyond(_OPPOSITE[sign], bound) for sign, bound in bounds(declared).items()]
    within, known = intervals.accepted(declared), x.interval
    if known.has_infinity and max(-within.low, within.high) == sys.float_info.max:
        tests.append(s.test("isinf", x))
    refuse_any(*tests)
    held = x
    if declared.type != "integer":
        if declared.min is not None and known.low < declared.min:
            held = apply("max", held, s.number(declared.min))
        if declared.max is not None and known.high > declared.max:
            held = apply("min", held, s.number(declared.max))
    if within.has_zero and known.has_zero and not declared.fold:
        # Adding 0 turns -0.0 into 0.0.
        held = apply("+", held, s.number(0.0))
    low, high = max(known.low, within.low), min(known.high, within.high)
    x = x if held is x else store(held, "held")
    return replace(x, interval=intervals.Interval(low, high) if low <= high else within)


class _Argument:
    def __init__(self, build: Builder, parameter: Parameter, step: PlanStep) -> None:
        self.build, self.declared, self.x = build, parameter.declared, s.ref(step)
        self.given = self.present = s.TRUE
        if parameter.optional:
            absent = s.test("absent", self.x)
            self.given = self.present = build.let(f"{parameter.name}_given", s.negate(absent))

    def take_default(self, default: InputValue | None) -> None:
        if default is not None:
            usual = s.word(default) if isinstance(default, str) else s.number(float(default))
            rows = [Branch(s.test("absent", self.x), usual), Branch(s.TRUE, self.x)]
            step = PlanStep(f"{self.declared.name}_used", self.x.kind, rows, replaces=self.x.value)
            self.x, self.present = self.build.add(step), s.TRUE

    def accept(self) -> Guarded:
        declared = self.declared
        if declared.expression_type == "number":
            expr = hold(self.build, declared, self.x, self._refuse, self._replace)
        else:
            values = [s.word(each) for each in declared.choices] or [s.number(0.0), s.number(1.0)]
            others = [s.test("!=", self.x, value) for value in values]
            self._refuse(self.build.join("and", others), holds_for_nan=True)
            expr = self.x if declared.choices else s.test("==", self.x, s.number(1.0))
        message = f"{declared.name} is needed here: give {allowed(declared)}"
        return Guarded(expr, (s.guard(s.negate(self.present), Outcome.MISSING, message),))

    def _refuse(self, bad: Expr, holds_for_nan: bool = False) -> None:
        nan = s.test("isnan", self.x)
        if holds_for_nan:
            bad = self.build.all_of(s.negate(nan), bad)
        elif not bad.always(False):
            bad = s.test("error_guard", nan, bad, s.FALSE)
        message = f"{self.declared.name} must be {allowed(self.declared)}"
        self.build.check([s.guard(self.build.all_of(self.present, bad), Outcome.INVALID, message)])

    def _replace(self, expr: Expr, how: str) -> Expr:
        name, rows = f"{self.declared.name}_{how}", [Branch(s.TRUE, expr)]
        step = PlanStep(name, "number", rows, HELD_NOTES[how], replaces=self.x.value)
        self.x = self.build.add(step, expr.interval)
        return self.x
