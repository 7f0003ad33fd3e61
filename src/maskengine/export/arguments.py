"""The steps that hold each argument to its declaration, as `values.accept` does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from maskengine.engine.program.nodes import NAN_INPUT, Outcome
from maskengine.export import spans
from maskengine.export import steps as s
from maskengine.export.builder import Builder
from maskengine.export.signature import Parameter
from maskengine.export.steps import Expr, Row, Step, Term
from maskengine.expression.boundary import AT_ZERO
from maskengine.rulefile.input_domain import FOLD_RANGE, allowed
from maskengine.rulefile.tree import InputValue


class Received(NamedTuple):
    """The term of an argument, and the test of whether it was given."""

    term: Term
    given: Expr


def receive(
    build: Builder, parameters: Sequence[Parameter], steps: Mapping[str, Step]
) -> dict[str, Received]:
    """As in the engine, an invalid one is reported before a NaN."""
    read = [_Argument(build, each, steps[each.name]) for each in parameters]
    for argument, parameter in zip(read, parameters, strict=True):
        argument.take_default(parameter.default)
    terms = {each.declared.name: Received(each.accept(), each.given) for each in read}
    nan = [build.all_of(each.present, s.test("isnan", each.x)) for each in read]
    build.check([s.guard(build.any_of(*nan), Outcome.UNSPECIFIED, NAN_INPUT)])
    return terms


class _Argument:
    def __init__(self, build: Builder, parameter: Parameter, step: Step) -> None:
        self.build, self.declared, self.x = build, parameter.declared, s.ref(step)
        self.given = self.present = s.TRUE
        if parameter.optional:
            absent = s.test("absent", self.x)
            self.given = self.present = build.let(f"{parameter.name}_given", s.negate(absent))

    def take_default(self, default: InputValue | None) -> None:
        if default is not None:
            usual = s.word(default) if isinstance(default, str) else s.number(float(default))
            rows = [Row(s.test("absent", self.x), usual), Row(s.TRUE, self.x)]
            step = Step(f"{self.declared.name}_used", self.x.kind, rows, replaces=self.x.value)
            self.x, self.present = self.build.add(step), s.TRUE

    def accept(self) -> Term:
        declared = self.declared
        if declared.expression_type == "number":
            expr = self._number()
        else:
            values = [s.word(each) for each in declared.choices] or [s.number(0.0), s.number(1.0)]
            others = [s.test("!=", self.x, value) for value in values]
            self._refuse(self.build.join("and", others), holds_for_nan=True)
            expr = self.x if declared.choices else s.test("==", self.x, s.number(1.0))
        message = f"{declared.name} is needed here: give {allowed(declared)}"
        return Term(expr, (s.guard(s.negate(self.present), Outcome.MISSING, message),))

    def _number(self) -> Expr:
        declared, apply = self.declared, self.build.apply
        if declared.fold:
            self._refuse(self._beyond("<", FOLD_RANGE[0]), self._beyond(">", FOLD_RANGE[1]))
            turned = apply("abs", apply("-", s.number(360.0), self.x))
            folded = apply("min", apply("abs", self.x), turned)
            self._replace(replace(folded, span=spans.Span(0.0, 180.0, True)), "folded")
        if declared.type == "integer":
            self._refuse(s.test("<", apply("floor", self.x), apply("ceil", self.x)))
            self._replace(apply("floor", self.x), "whole")
        bounds = {"<": declared.min, ">": declared.max, "<=": declared.above, ">=": declared.below}
        tests = [self._beyond(sign, bound) for sign, bound in bounds.items() if bound is not None]
        within, known = spans.accepted(declared), self.x.span
        if max(-within.low, within.high) > 1e308:
            tests.append(s.test("isinf", self.x))
        self._refuse(*tests)
        held = self.x
        if declared.type != "integer":
            if declared.min is not None and known.low < declared.min:
                held = apply("max", held, s.number(declared.min))
            if declared.max is not None and known.high > declared.max:
                held = apply("min", held, s.number(declared.max))
        if within.has_zero and not declared.fold:
            # Adding 0 turns -0.0 into 0.0.
            held = apply("+", held, s.number(0.0))
        if held is not self.x:
            self._replace(held, "held")
        return replace(self.x, span=within)

    def _beyond(self, sign: str, bound: float) -> Expr:
        # An open bound at 0 has no width.
        slack = AT_ZERO if bound == 0 and "=" not in sign else 0.0
        return self.build.compare(sign, self.x, s.number(bound), slack)

    def _refuse(self, *tests: Expr, holds_for_nan: bool = False) -> None:
        bad, nan = self.build.join("or", (t for t in tests if not t.always(False))), self._nan()
        if holds_for_nan:
            bad = self.build.all_of(s.negate(nan), bad)
        elif not bad.always(False):
            bad = s.test("shield", nan, bad, s.FALSE)
        message = f"{self.declared.name} must be {allowed(self.declared)}"
        self.build.check([s.guard(self.build.all_of(self.present, bad), Outcome.INVALID, message)])

    def _nan(self) -> Expr:
        return s.test("isnan", self.x)

    def _replace(self, expr: Expr, how: str) -> None:
        notes = {"folded": "folded onto 0 to 180", "whole": "", "held": "held to its bounds"}
        name, rows = f"{self.declared.name}_{how}", [Row(s.TRUE, expr)]
        step = Step(name, "number", rows, notes[how], replaces=self.x.value)
        self.x = self.build.add(step, expr.span)
