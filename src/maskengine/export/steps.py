"""The form that every target prints, a list of named steps, and the builder of such a list.

A program's node gives a value or halts, but no step can halt. So a node becomes a `Guarded` term:
an expression, which means nothing where the node halts, and guards, which say where it does.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, Literal, NamedTuple

from maskengine.engine.outcomes import Outcome
from maskengine.engine.program.intervals import ANY, EITHER, Interval, applied, compared, constant
from maskengine.rulefile.tree import InputValue

# The comparisons that follow the boundary rule. The signs themselves stand for exact ones.
WINDOWED = {"<": "below", "<=": "at_most", ">": "above", ">=": "at_least", "==": "equal"}
WINDOWED_SIGNS = {op: sign for sign, op in WINDOWED.items()}
# MATLAB allows 32 levels of brackets, and Excel 64 of functions in 8192 characters.
MAX_DEPTH, MAX_SIZE, MAX_OPERANDS = 12, 40, 8
MAX_NOTE = 500

ValueKind = Literal["number", "truth", "word", "status"]


@dataclass(frozen=True)
class Expr:
    """An expression. `op` is an operation of the formula language, a comparison, or one of these.

    With a `value`: number, word, truth, status (an outcome and its message), ref (a PlanStep),
    lookup (a LookupTable). Tests of one operand: not, isnan, isinf, faulty (NaN or +inf), absent
    (an argument that was left out), stopped and missing (of a status). `and` and `or` may read
    every operand, while `andthen` and `orelse` stop at the first that settles them. `count` adds
    truth values. `error_guard(test, x, other)` is x in code. A spreadsheet, where an error in x
    would spread, takes `other` when `test` holds. Source code also has `constant`, whose value is
    its name, and window_low and window_high, the edges of a bound.

    `interval` holds where no guard does. Where the guard on an input's bounds is not yet a check,
    the input is not `checked`, and a step may meet it outside its interval.
    """

    op: str
    args: tuple[Expr, ...] = ()
    value: Any = None
    kind: ValueKind = "number"
    interval: Interval = ANY
    checked: bool = True

    @cached_property
    def size(self) -> int:
        return 1 + sum(arg.size for arg in self.args)

    @cached_property
    def depth(self) -> int:
        return 1 + max((arg.depth for arg in self.args), default=0)

    @cached_property
    def can_be_minus_zero(self) -> bool:
        if not self.interval.has_zero or self.op in ("log10", "ln", "abs"):
            return False
        match self.op, self.args:
            case _ if self.interval.exact:
                return math.copysign(1, self.interval.low) < 0
            case "ref", _ if len(self.value.branches) == 1:
                return bool(self.value.branches[0].value.can_be_minus_zero)
            case "+", (x, y):
                return x.can_be_minus_zero and y.can_be_minus_zero
            case "-", (x, y):
                return x.can_be_minus_zero and y.interval.has_zero
            case "*", (x, y) if x.interval.low >= 1:
                return y.can_be_minus_zero
        return True

    def always(self, truth: bool) -> bool:
        return self.interval.exact and self.interval.low == truth

    def parts(self, error_guards: bool = True) -> Iterator[Expr]:
        yield self
        for arg in self.args if error_guards or self.op != "error_guard" else self.args[1:2]:
            yield from arg.parts(error_guards)


class Branch(NamedTuple):
    """A value under a condition. `note` cites the clause, and `text` is the file's formula."""

    when: Expr
    value: Expr
    note: str = ""
    text: str = ""


@dataclass(eq=False)
class PlanStep:
    """A named value: that of the first branch that holds. The last always does.

    An argument has no branches. A check has one, which ends the calculation with its status if it
    holds. A step that `replaces` another is the only one read from then on, so it may take over
    its name.
    """

    name: str
    kind: ValueKind
    branches: list[Branch] = field(default_factory=list)
    note: str = ""
    text: str = ""
    is_check: bool = False
    replaces: PlanStep | None = None
    status_of: PlanStep | None = None

    def parts(self, error_guards: bool = True) -> Iterator[Expr]:
        for branch in self.branches:
            yield from branch.when.parts(error_guards)
            yield from branch.value.parts(error_guards)


class LookupTable(NamedTuple):
    xs: tuple[float, ...]
    ys: tuple[float, ...]


class Guard(NamedTuple):
    """A test for a halt, with the `status` that it gives and the `outcomes` that this can have.

    `when` may be read only if no guard before it holds.
    """

    when: Expr
    status: Expr
    note: str
    outcomes: frozenset[Outcome]


class Guarded(NamedTuple):
    """An expression with its guards. `expr` is None for a node that always halts."""

    expr: Expr | None
    guards: tuple[Guard, ...] = ()

    def stored_as(self, expr: Expr) -> Guarded:
        """The term as read from a step. Its tests for NaN read the step too, not the formula."""
        old = self.expr and replace(self.expr, interval=ANY)
        guards = (
            guard._replace(when=replace(guard.when, args=(expr,)))
            if guard.when.op in ("isnan", "faulty")
            and replace(guard.when.args[0], interval=ANY) == old
            else guard
            for guard in self.guards
        )
        return Guarded(expr, tuple(guards))


def number(value: float) -> Expr:
    return Expr("number", value=value, interval=constant(value))


def truth(value: bool) -> Expr:
    return Expr("truth", value=value, kind="truth", interval=constant(value))


def literal(value: InputValue) -> Expr:
    if isinstance(value, str):
        return Expr("word", value=value, kind="word")
    return truth(value) if isinstance(value, bool) else number(float(value))


def status(outcome: Outcome | None, message: str = "") -> Expr:
    return Expr("status", value=(outcome, message), kind="status")


def ref(step: PlanStep, interval: Interval = ANY) -> Expr:
    return Expr("ref", value=step, kind=step.kind, interval=interval)


def test(op: str, *args: Expr, interval: Interval = EITHER) -> Expr:
    return Expr(op, args, kind="truth", interval=interval)


def guard(when: Expr, outcome: Outcome, message: str) -> Guard:
    outcome = Outcome.UNSPECIFIED if outcome is Outcome.NOT_APPLICABLE else outcome
    return Guard(when, status(outcome, message), message, frozenset({outcome}))


def negate(condition: Expr) -> Expr:
    interval = constant(not condition.interval.low) if condition.interval.exact else EITHER
    if condition.op == "truth":
        return truth(not condition.value)
    if condition.op == "not":
        return condition.args[0]
    if condition.op in ("==", "!="):
        return test("!=" if condition.op == "==" else "==", *condition.args, interval=interval)
    return test("not", condition, interval=interval)


def needed(steps: Sequence[PlanStep], result: Expr, error_guards: bool = True) -> list[PlanStep]:
    """The checks, and the steps that they and the result read."""
    read = {part.value for part in result.parts() if part.op == "ref"}
    for step in reversed(steps):
        if step.is_check or step in read:
            read.update(part.value for part in step.parts(error_guards) if part.op == "ref")
    return [step for step in steps if step.is_check or step in read]


TRUE, FALSE, NAN, OK = truth(True), truth(False), number(math.nan), status(None)


class Builder:
    """Adds steps to a list, and keeps every expression small enough for any target."""

    def __init__(self) -> None:
        self.steps: list[PlanStep] = []
        # Steps that were made up on the way, and that take the name of a value they turn out to be.
        self.unnamed: set[PlanStep] = set()
        self._made: dict[tuple[str, Expr], Expr] = {}
        self._checked: set[Expr] = set()
        self._statuses: dict[tuple[Guard, ...], Guard] = {}

    def add(self, step: PlanStep, interval: Interval = ANY) -> Expr:
        self.steps.append(step)
        return ref(step, interval)

    def define(self, name: str, expr: Expr, note: str = "", text: str = "") -> Expr:
        """A new step that holds one expression."""
        return self.add(PlanStep(name, expr.kind, [Branch(TRUE, expr)], note, text), expr.interval)

    def let(self, name: str, expr: Expr, note: str = "", text: str = "") -> Expr:
        """As `define`, but it reuses a step of the same name and expression."""
        if (name, expr) not in self._made:
            self._made[name, expr] = self.define(name, expr, note, text)
        return self._made[name, expr]

    def named(self, name: str, term: Guarded, note: str, text: str = "") -> Guarded:
        """The term as a step of this name, with one guard at most."""
        if (expr := term.expr) is None:
            return self.single(term, name)
        if expr.op == "ref" and (step := expr.value) in self.unnamed:
            self.unnamed.remove(step)
            step.name, step.note = name, step.note or note
        else:
            expr = self.let(name, expr, note, text)
        return self.single(term.stored_as(expr), name)

    def small(self, expr: Expr) -> Expr:
        return self.let("part", expr) if expr.size > MAX_SIZE or expr.depth > MAX_DEPTH else expr

    def apply(self, operation: str, *operands: Expr) -> Expr:
        """An operator or a function. `min` and `max` are taken two at a time."""
        if len(operands) > 2:
            return reduce(lambda x, y: self.apply(operation, x, y), operands)
        interval = applied(operation, [operand.interval for operand in operands])
        return Expr(operation, tuple(map(self.small, operands)), interval=interval)

    def compare(self, operator: str, x: Expr, bound: Expr, slack: float) -> Expr:
        """A comparison under the boundary rule. Only a written zero has `slack`."""
        if operator == "!=":
            return negate(self.compare("==", x, bound, slack))
        interval = compared(operator, x.interval, bound.interval, slack)
        x, bound = self.small(x), self.small(bound)
        if not slack:
            return test(WINDOWED[operator], x, bound, interval=interval)
        if x.interval.exact:
            return truth(bool(interval.low))
        if operator == "==":
            return test("<=", self.apply("abs", x), number(slack), interval=interval)
        edge = number(-slack if operator in ("<", ">=") else slack)
        return test(operator, x, edge, interval=interval)

    def join(self, op: str, operands: Iterable[Expr]) -> Expr:
        """The operands under one of the four logical operators or `count`, all of them kept."""
        parts = list(map(self.small, operands))
        while len(parts) > MAX_OPERANDS:
            groups = [parts[at : at + MAX_OPERANDS] for at in range(0, len(parts), MAX_OPERANDS)]
            parts = [self.let("part", self.join(op, group)) for group in groups]
        if op == "count":
            return Expr(op, tuple(parts), interval=Interval(0.0, 1e9))
        is_or = op.startswith("or")
        if len(parts) < 2:
            return parts[0] if parts else truth(not is_or)
        settled = any(part.always(is_or) for part in parts)
        known = settled or all(part.interval.exact for part in parts)
        return test(op, *parts, interval=constant(settled == is_or) if known else EITHER)

    def all_of(self, *tests: Expr) -> Expr:
        joined = self.join("andthen", dict.fromkeys(t for t in tests if not t.always(True)))
        return FALSE if joined.always(False) else joined

    def any_of(self, *tests: Expr) -> Expr:
        joined = self.join("orelse", dict.fromkeys(t for t in tests if not t.always(False)))
        return TRUE if joined.always(True) else joined

    def open_guards(self, guards: Iterable[Guard]) -> tuple[Guard, ...]:
        """The guards that can be the first to hold."""
        found: dict[Expr, Guard] = {}
        for guard in guards:
            needs = [guard.when, *(guard.when.args if guard.when.op == "andthen" else ())]
            if not any(x.always(False) or x in found or x in self._checked for x in needs):
                found[guard.when] = guard
                if guard.when.always(True):
                    break
        return tuple(found.values())

    def check(self, guards: Iterable[Guard]) -> None:
        """End the calculation where a guard holds. Later steps need not test it again."""
        for when, status, note, _ in self.open_guards(guards):
            self._checked.add(when)
            self.add(PlanStep("check", "status", [Branch(when, status)], note, is_check=True))

    def single(self, term: Guarded, name: str = "part") -> Guarded:
        """The same term with its guards gathered into one."""
        guards = self.open_guards(term.guards)
        if len(guards) < 2:
            return Guarded(term.expr, guards)
        if guards not in self._statuses:
            owner = term.expr.value if term.expr and term.expr.op == "ref" else None
            branches = [*(Branch(g.when, g.status, g.note) for g in guards), Branch(TRUE, OK)]
            status = self.add(PlanStep(f"{name}_status", "status", branches, status_of=owner))
            stopped = TRUE if term.expr is None else test("stopped", status)
            outcomes = frozenset().union(*(guard.outcomes for guard in guards))
            errors = [guard for guard in guards if any(o.is_error for o in guard.outcomes)]
            notes = dict.fromkeys(guard.note for guard in errors or guards)
            note = guards[-1].note if term.expr is None else "; or ".join(notes)[:MAX_NOTE]
            self._statuses[guards] = Guard(stopped, status, note, outcomes)
        return Guarded(term.expr, (self._statuses[guards],))
