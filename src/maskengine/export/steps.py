"""What every target prints: a list of named steps, none of which can halt.

A program's node gives a value or halts. Here the two are apart: a `Guarded` term has an expression,
which means nothing where the node halts, and guards, which say where it does.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

from maskengine.engine.outcomes import Outcome
from maskengine.export import intervals
from maskengine.export.intervals import ANY, EITHER, Interval

Kind = Literal["number", "truth", "word", "status"]

# The comparisons that follow the boundary rule. The signs themselves stand for exact ones.
WINDOWED = {"<": "below", "<=": "at_most", ">": "above", ">=": "at_least", "==": "equal"}
# Each status that an export reports: its number and its name.
STATUSES = {
    None: (0, "ok"),
    Outcome.UNSPECIFIED: (1, "not specified"),
    Outcome.INVALID: (2, "invalid input"),
    Outcome.MISSING: (3, "missing input"),
    Outcome.FAULT: (4, "faulty rule"),
}


@dataclass(frozen=True)
class Expr:
    """`op` is an operation of the formula language, a comparison, or one of these.

    With a `value`: number, word, truth, status (an outcome and its message), ref (a PlanStep),
    lookup (a LookupTable). Tests of one operand: not, isnan, isinf, faulty (NaN or +inf), absent
    (an argument that was left out), stopped and missing (of a status). `and` and `or` may read
    every operand, while `andthen` and `orelse` stop at the first that settles them. `count` adds
    truth values. `error_guard(test, x, other)` is x in code. A spreadsheet, where an error in x
    would spread, takes `other` when `test` holds.
    """

    op: str
    args: tuple[Expr, ...] = ()
    value: Any = None
    kind: Kind = "number"
    interval: Interval = ANY

    @cached_property
    def size(self) -> int:
        return 1 + sum(arg.size for arg in self.args)

    @cached_property
    def depth(self) -> int:
        return 1 + max((arg.depth for arg in self.args), default=0)

    def always(self, truth: bool) -> bool:
        return self.interval.exact and self.interval.low == truth

    def parts(self, error_guards: bool = True) -> Iterator[Expr]:
        yield self
        for arg in self.args if error_guards or self.op != "error_guard" else self.args[1:2]:
            yield from arg.parts(error_guards)


class Branch(NamedTuple):
    """`note` cites the clause, and `text` is the formula as the rule file has it."""

    when: Expr
    value: Expr
    note: str = ""
    text: str = ""


@dataclass(eq=False)
class PlanStep:
    """The value of the first row that holds; the last always does. An argument has no rows.

    A check has one row, which ends the calculation with its status if it holds. A step that
    `replaces` another is the only one to be read from then on, so it may take over its name.
    """

    name: str
    kind: Kind
    branches: list[Branch] = field(default_factory=list)
    note: str = ""
    text: str = ""
    is_check: bool = False
    replaces: PlanStep | None = None
    status_of: PlanStep | None = None

    def parts(self, error_guards: bool = True) -> Iterator[Expr]:
        for row in self.branches:
            yield from row.when.parts(error_guards)
            yield from row.value.parts(error_guards)


class LookupTable(NamedTuple):
    xs: tuple[float, ...]
    ys: tuple[float, ...]


class Guard(NamedTuple):
    """`when` may be read only if no guard before it holds. `outcomes` are those of `status`."""

    when: Expr
    status: Expr
    note: str
    outcomes: frozenset[Outcome]


class Guarded(NamedTuple):
    """`expr` is None for a node that always halts."""

    expr: Expr | None
    guards: tuple[Guard, ...] = ()


def number(value: float) -> Expr:
    return Expr("number", value=value, interval=intervals.constant(value))


def truth(value: bool) -> Expr:
    return Expr("truth", value=value, kind="truth", interval=intervals.constant(value))


def word(value: str) -> Expr:
    return Expr("word", value=value, kind="word")


def ref(step: PlanStep, interval: Interval = ANY) -> Expr:
    return Expr("ref", value=step, kind=step.kind, interval=interval)


def test(op: str, *args: Expr, interval: Interval = EITHER) -> Expr:
    return Expr(op, args, kind="truth", interval=interval)


def guard(when: Expr, outcome: Outcome, message: str) -> Guard:
    outcome = Outcome.UNSPECIFIED if outcome is Outcome.NOT_APPLICABLE else outcome
    status = Expr("status", value=(outcome, message), kind="status")
    return Guard(when, status, message, frozenset({outcome}))


def negate(condition: Expr) -> Expr:
    interval = (
        intervals.constant(not condition.interval.low) if condition.interval.exact else EITHER
    )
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


def words_in(steps: Iterable[PlanStep]) -> list[str]:
    return [part.value for step in steps for part in step.parts() if part.op == "word"]


TRUE, FALSE, NAN = truth(True), truth(False), number(math.nan)
OK = Expr("status", value=(None, ""), kind="status")
