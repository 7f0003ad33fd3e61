"""`and`, `or` and assumptions, whose operands may halt without halting them."""

from maskengine.engine.outcomes import Outcome
from maskengine.export import steps as s
from maskengine.export.builder import Builder
from maskengine.export.steps import Guard, Term


def logic(build: Builder, terms: list[Term], is_or: bool) -> Term:
    # What halts every operand first, as one bad value in a range does, halts the whole.
    shared: list[Guard] = []
    for guards in zip(*(term.guards for term in terms), strict=False):
        if len(set(guards)) > 1:
            break
        shared.append(guards[0])
    terms = [build.single(Term(term.expr, term.guards[len(shared) :])) for term in terms]
    values, undecided = [], []
    for expr, guards in terms:
        if expr is None:
            undecided.append(s.TRUE)
            continue
        halts = [guard.when for guard in guards]
        undecided.append(build.any_of(*halts, s.negate(expr) if is_or else expr))
        if halts:
            shield = (build.small(halts[0]), build.small(expr), s.truth(not is_or))
            expr = s.test("shield", *shield, span=expr.span)
        values.append(expr)
    own = [
        guard._replace(when=build.all_of(guard.when, *undecided[:at], *undecided[at + 1 :]))
        for at, term in enumerate(terms)
        for guard in term.guards
    ]
    value = build.join("or" if is_or else "and", values) if values else None
    return Term(value, (*shared, *own))


def assume(build: Builder, term: Term) -> Term:
    """The term, or true where it halts for a missing input."""
    if not any(Outcome.MISSING in guard.outcomes for guard in term.guards):
        return term
    expr, (guard,) = build.single(term, "scope")
    if guard.outcomes == {Outcome.MISSING}:
        return Term(s.TRUE if expr is None else build.any_of(guard.when, expr))
    missing = build.all_of(guard.when, s.test("missing", guard.status))
    when = build.all_of(guard.when, s.negate(s.test("missing", guard.status)))
    other = guard._replace(when=when, outcomes=guard.outcomes - {Outcome.MISSING})
    return Term(s.TRUE if expr is None else build.any_of(missing, expr), (other,))
