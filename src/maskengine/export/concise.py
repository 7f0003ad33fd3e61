"""A plan as a programmer would write it, for the targets that are source code."""

from collections import Counter
from dataclasses import replace

from maskengine.engine.outcomes import Outcome
from maskengine.export import steps as s
from maskengine.export.cases import Cases
from maskengine.export.plan import Plan
from maskengine.export.steps import Branch, Expr, PlanStep

_JOINS = {"and": "and", "andthen": "and", "or": "or", "orelse": "or"}
# Parsers take a chain of rows by recursion.
_LONGEST_CHAIN = 200


def concise(plan: Plan) -> Plan:
    """The plan for a language in which a bad value is NaN, and no error that spreads.

    A row's condition stands in its place, less what the rows before it have settled, and each
    comparison is with an edge of its bound.
    """
    steps = s.needed(plan.steps, plan.result, error_guards=False)
    reads = Counter(x.value for step in steps for x in step.parts(False) if x.op == "ref")
    reads.update(x.value for x in plan.result.parts(False) if x.op == "ref")
    inline = {step for step in steps if _is_inline(step, reads[step])}
    copies: dict[PlanStep, PlanStep] = {}

    def rewritten(x: Expr) -> Expr:
        if x.op == "error_guard":
            return rewritten(x.args[1])
        if x.op == "ref" and x.value in inline:
            return copies[x.value].branches[0].value
        if x.op == "ref":
            return replace(x, value=copies.get(x.value, x.value))
        args = tuple(map(rewritten, x.args))
        if x.op in s.WINDOWED_SIGNS:
            return _compared(s.WINDOWED_SIGNS[x.op], *args)
        if op := _JOINS.get(x.op):
            parts = (part for arg in args for part in (arg.args if arg.op == op else [arg]))
            return replace(x, op=op, args=tuple(parts))
        return replace(x, args=args)

    written: list[PlanStep] = []
    for step in steps:
        rows = [
            row._replace(when=rewritten(row.when), value=rewritten(row.value))
            for row in _pruned(step, inline)
        ]
        while len(rows) > _LONGEST_CHAIN:
            written.append(PlanStep("later_rows", step.kind, rows[-_LONGEST_CHAIN:]))
            rows[-_LONGEST_CHAIN:] = [Branch(s.TRUE, s.ref(written[-1]))]
        copy = copies[step] = replace(step, branches=rows)
        copy.replaces = step.replaces and copies.get(step.replaces, step.replaces)
        copy.status_of = step.status_of and copies.get(step.status_of)
        written.append(copy)
    result = rewritten(plan.result)
    return replace(plan, steps=s.needed(written, result), result=result)


def with_known_outcomes(plan: Plan) -> Plan:
    """The plan with a check for each outcome, for a language that returns one and raises others."""
    outcomes: dict[PlanStep, set[Outcome | None]] = {}

    def of(status: Expr) -> set[Outcome | None]:
        return {status.value[0]} if status.op == "status" else outcomes[status.value]

    steps = []
    for step in plan.steps:
        if step.kind == "status":
            outcomes[step] = set().union(*(of(row.value) for row in step.branches))
        if not step.is_check:
            steps.append(step)
            continue
        ((when, status, *_),) = step.branches
        own = [outcome for outcome in Outcome if outcome in outcomes[step]]
        for outcome in own:
            this = s.test("and", when, s.test("==", status, s.status(outcome)))
            row = Branch(when if outcome is own[-1] else this, s.status(outcome))
            steps.append(replace(step, branches=[row]))
    return replace(plan, steps=s.needed(steps, plan.result))


def _is_inline(step: PlanStep, reads: int) -> bool:
    """Whether a step is a condition that is better written out where it is read."""
    if step.kind != "truth" or len(step.branches) != 1:
        return False
    x = step.branches[0].value
    if step.name == "part":
        return reads == 1 and x.depth <= 4
    return step.name == "row" and (reads == 1 or (reads == 2 and x.size <= 3))


def _pruned(step: PlanStep, inline: set[PlanStep]) -> list[Branch]:
    """The branches of a table of rows, without the tests that the earlier ones settle."""
    *rows, last = step.branches
    is_table = rows and all(row.when.op == "ref" and row.when.value.name == "row" for row in rows)
    if step.kind == "status" or not is_table:
        return step.branches
    if not (cases := Cases(row.when for row in rows)).known:
        return step.branches
    found, left = list[Branch](), cases.all
    for row in rows:
        when, holds = row.when, cases.where(row.when)
        if not left & ~holds:
            return [*found, row._replace(when=s.TRUE)]
        if when.value in inline and (x := when.value.branches[0].value).op == "and":
            parts = [part for part in x.args if left & ~cases.where(part)] if holds else x.args
            when = s.test("and", *parts) if len(parts) > 1 else parts[0]
        found.append(row._replace(when=when))
        left &= ~holds
    return [*found, last]


def _compared(sign: str, x: Expr, bound: Expr) -> Expr:
    if sign == "==":
        return s.test("and", _compared(">=", x, bound), _compared("<=", x, bound))
    upper, (low, high, *_) = sign in ("<=", ">"), bound.interval
    if low < 0 < high:
        bound = Expr("window_high" if upper else "window_low", (bound,))
    elif low or high:
        bound = Expr("*", (bound, Expr("constant", value="UP" if upper == (low >= 0) else "DOWN")))
    return s.test(sign, x, bound)
