"""The steps that hold an input to its declaration, as `input_domain.accept` does."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from maskengine.engine.outcomes import NAN_INPUT, Outcome
from maskengine.engine.program.intervals import Interval, accepted
from maskengine.engine.signature import Parameter
from maskengine.export import steps as s
from maskengine.export.steps import Branch, Builder, Expr, Guarded, PlanStep
from maskengine.expression.boundary import AT_ZERO
from maskengine.rulefile import input_domain
from maskengine.rulefile.input_domain import FOLD_RANGE, allowed, bounds
from maskengine.rulefile.tree import Input, InputValue

_OPPOSITE = {">=": "<", "<=": ">", ">": "<=", "<": ">="}


class Received(NamedTuple):
    """The term of an argument, and the test of whether it was given."""

    term: Guarded
    given: Expr


def receive(build: Builder, parameters: Mapping[PlanStep, Parameter]) -> dict[str, Received]:
    """Add the steps that read the arguments. As in the engine, an invalid one comes before NaN."""
    arguments = [_Argument(build, *pair) for pair in parameters.items()]
    for argument, parameter in zip(arguments, parameters.values(), strict=True):
        if parameter.default is not None:
            argument.take_default(parameter.default)
    received = {argument.declared.name: argument.accept() for argument in arguments}
    nan = [build.all_of(argument.present, s.test("isnan", argument.x)) for argument in arguments]
    build.check([s.guard(build.any_of(*nan), Outcome.UNSPECIFIED, NAN_INPUT)])
    return received


def hold(
    build: Builder,
    declared: Input,
    x: Expr,
    refuse: Callable[[Expr], None],
    store: Callable[[str, Expr, str], Expr],
) -> Expr:
    """The steps of `input_domain.hold`.

    Each test for a number that is not allowed goes to `refuse`. Each new value goes to `store`,
    between its name and its note.
    """
    apply, name = build.apply, declared.name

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
        folded = replace(folded, interval=Interval(0.0, 180.0, x.interval.nan))
        x = store(f"{name}_folded", folded, "folded onto 0 to 180")
    if listed := declared.numeric_choices:
        fits = {c: build.compare("==", x, s.number(c), 0.0 if c else AT_ZERO) for c in listed}
        is_number = s.negate(s.test("isnan", x)) if x.interval.nan else s.TRUE
        refuse(build.all_of(is_number, s.negate(build.any_of(*fits.values()))))
        branches = [Branch(fits[c], s.number(c)) for c in listed[::-1]]
        chosen = build.add(PlanStep(f"{name}_choice", "number", [*branches, Branch(s.TRUE, x)]))
        x = store(f"{name}_held", chosen, "held to its choices")
        return replace(x, interval=Interval(listed[0], listed[-1]))
    if declared.type == "integer":
        refuse(s.test("<", apply("floor", x), apply("ceil", x)))
        x = store(f"{name}_whole", apply("floor", x), "")
    tests = [beyond(_OPPOSITE[sign], bound) for sign, bound in bounds(declared).items()]
    within, known = accepted(declared), x.interval
    if known.has_infinity and max(-within.low, within.high) == sys.float_info.max:
        tests.append(s.test("isinf", x))
    refuse_any(*tests)
    held = x
    if declared.type != "integer":
        if declared.min is not None and known.low < declared.min:
            held = apply("max", held, s.number(declared.min))
        if declared.max is not None and known.high > declared.max:
            held = apply("min", held, s.number(declared.max))
    if within.has_zero and x.can_be_minus_zero and not declared.fold:
        # Adding 0 turns -0.0 into 0.0.
        held = apply("+", held, s.number(0.0))
    low, high = max(known.low, within.low), min(known.high, within.high)
    x = x if held is x else store(f"{name}_held", held, "held to its bounds")
    return replace(x, interval=Interval(low, high) if low <= high else within)


class _Argument:
    """An argument being read. `x` is its latest value, which is `present` if given or defaulted."""

    def __init__(self, build: Builder, step: PlanStep, parameter: Parameter) -> None:
        self.build, self.declared, self.x = build, parameter.declared, s.ref(step)
        self.given = self.present = s.TRUE
        if parameter.optional:
            given = s.negate(s.test("absent", self.x))
            self.given = self.present = build.let(f"{parameter.name}_given", given)

    def take_default(self, default: InputValue) -> None:
        x, usual = self.x, s.literal(default if isinstance(default, str) else float(default))
        branches = [Branch(s.test("absent", x), usual), Branch(s.TRUE, x)]
        step = PlanStep(f"{self.declared.name}_used", x.kind, branches, replaces=x.value)
        self.x, self.present = self.build.add(step), s.TRUE

    def accept(self) -> Received:
        build, declared = self.build, self.declared
        if declared.expression_type == "number":
            expr = hold(build, declared, self.x, self._refuse_number, self._replace)
        else:
            values = map(s.literal, declared.choices or (0.0, 1.0))
            unknown = build.join("and", [s.test("!=", self.x, value) for value in values])
            self._refuse(build.all_of(s.negate(s.test("isnan", self.x)), unknown))
            expr = self.x if declared.choices else s.test("==", self.x, s.number(1.0))
        expr = replace(expr, checked=self.present.always(True))
        message = f"{declared.name} is needed here: give {allowed(declared)}"
        needed = s.guard(s.negate(self.present), Outcome.MISSING, message)
        return Received(Guarded(expr, (needed,)), self.given)

    def _refuse_number(self, bad: Expr) -> None:
        if not bad.always(False):
            self._refuse(s.test("error_guard", s.test("isnan", self.x), bad, s.FALSE))

    def _refuse(self, bad: Expr) -> None:
        message = f"{self.declared.name} must be {allowed(self.declared)}"
        self.build.check([s.guard(self.build.all_of(self.present, bad), Outcome.INVALID, message)])

    def _replace(self, name: str, expr: Expr, note: str) -> Expr:
        replaced, self.x = self.x.value, self.build.define(name, expr, note)
        self.x.value.replaces = replaced
        return self.x
