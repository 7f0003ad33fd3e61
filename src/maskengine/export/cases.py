"""A choice among rows, as one step for its value and guards for its gaps and overlaps."""

from typing import NamedTuple

from maskengine.export import spans
from maskengine.export import steps as s
from maskengine.export.builder import Builder, moved
from maskengine.export.steps import Expr, Guard, Row, Step, Term

_FILLER = {"number": s.NAN, "truth": s.FALSE, "word": s.NAN}


class Case(NamedTuple):
    """`guards` are those of the condition. The last case is the one taken when no other is."""

    when: Expr
    guards: tuple[Guard, ...]
    value: Term
    note: str
    text: str = ""


def choose(build: Builder, cases: list[Case], overlap: Guard | None) -> Term:
    """With `overlap`, the guards of the conditions are already dealt with."""
    live = [case.value.expr for case in cases if case.value.expr is not None]
    result = None
    if live:
        kind = live[0].kind
        rows = [Row(c.when, c.value.expr or _FILLER[kind], c.note, c.text) for c in cases]
        step = Step("segments", kind, rows)
        if len(rows) == 1:
            step.note, step.text = rows[0].note, rows[0].text
        build.unnamed.add(step)
        result = build.add(step, spans.union([each.span for each in live]))
    guards: list[Guard] = []
    tests = [case.when for case in cases[:-1]]
    if overlap and len(tests) > 1:
        guards.append(overlap._replace(when=s.test(">", build.join("count", tests), s.number(1.0))))
    earlier: list[Expr] = []
    for case in cases:
        own = case.value.guards
        if result is not None:
            own = moved(case.value, _maybe_nan(result))
        own = build.single(Term(case.value.expr, own)).guards
        if own or case.guards:
            exclusive = overlap and case is not cases[-1]
            if not exclusive:
                earlier = [build.small(build.any_of(*earlier))]
            reached = s.TRUE if exclusive else s.negate(earlier[0])
            guards += [g._replace(when=build.all_of(reached, g.when)) for g in case.guards]
            guards += [g._replace(when=build.all_of(reached, case.when, g.when)) for g in own]
        earlier += case.when.args if case.when.op == "orelse" else [case.when]
    return Term(result, tuple(guards))


def _maybe_nan(expr: Expr) -> Expr:
    return s.ref(expr.value, expr.span._replace(nan=True, exact=False))
