"""A program's Select: either a choice among rows, or one value behind conditions."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from maskengine.engine.program import nodes as p
from maskengine.export import spans
from maskengine.export import steps as s
from maskengine.export.cases import Case, choose
from maskengine.export.steps import Expr, Guard, Term
from maskengine.rulefile import tree

if TYPE_CHECKING:
    from maskengine.export.translate import Translation


class Selection:
    def __init__(self, translation: Translation, node: p.Select) -> None:
        self.translation, self.build, self.node = translation, translation.build, node

    def term(self, certain: bool) -> Term:
        values = [*(value for _, value in self.node.cases), self.node.otherwise]
        if not self.node.labels and any(isinstance(value, p.Halt) for value in values):
            return self._gate(certain)
        lead, cases = self._cases(certain)
        if not cases:
            return Term(None, tuple(lead))
        overlap = self.translation.guard(s.TRUE, self.node.overlap) if self.node.overlap else None
        expr, guards = choose(self.build, cases, overlap)
        if expr and not self.node.labels:
            expr.value.name = "adjustment"
        return Term(expr, (*lead, *guards))

    def _cases(self, certain: bool) -> tuple[list[Guard], list[Case]]:
        """The guards that come before any row is chosen, and the rows that can be."""
        node = self.node
        lead: list[Guard] = []
        rows: list[tuple[Expr, tuple[Guard, ...], p.Node | None]] = []
        last: p.Node | None = node.otherwise
        last_guards: tuple[Guard, ...] = ()
        for condition, value in node.cases:
            at_once = bool(node.overlap) or not rows
            when, guards = self.translation.term(condition, certain and at_once)
            if at_once:
                lead, guards = [*lead, *guards], ()
            if when is None and at_once:
                return lead, []
            if when is None or (when.always(True) and not node.overlap):
                last, last_guards = value if when else None, guards
                break
            if guards or not when.always(False):
                rows.append((when, guards, None if when.always(False) else value))
        if len(rows) == 1 and rows[0][0].always(True):
            last = rows.pop()[2]
        found = [self._case(*row, False) for row in rows]
        final = self._case(s.TRUE, last_guards, last, certain and not rows)
        if node.labels:
            found = [case._replace(when=self._row(case)) for case in found]
        return lead, [*found, final._replace(note=final.note or ("otherwise" if rows else ""))]

    def _row(self, case: Case) -> Expr:
        step = s.Step("row", "truth", [s.Row(s.TRUE, case.when)], case.note)
        return self.build.add(step, case.when.span)

    def _case(
        self, when: Expr, guards: tuple[Guard, ...], value: p.Node | None, certain: bool
    ) -> Case:
        if value is None:
            return Case(when, guards, Term(None), "never chosen")
        note, text = self.translation.clauses.describe(value)
        if isinstance(value, p.Provenance) and value.role == "adjustment":
            # The amount stands in its row, without a step of its own.
            value = value.operands[0]
        elif isinstance(value, p.Const):
            note = "no adjustment"
        return Case(when, guards, self.translation.term(value, certain), note, text)

    def _gate(self, certain: bool) -> Term:
        """A scope, requirements, the bounds of an input or the ends of a table."""
        guards: list[Guard] = []
        value = self.node.otherwise
        if certain and isinstance(value, p.Halt) and (found := _input_in(self.node.operands[1])):
            # Each test of an input's bounds halts as the input does.
            self.translation.term(found[0], certain)
        for condition, outcome in self.node.cases:
            when, own = self.translation.term(condition, certain)
            guards += own
            if when is None:
                return Term(None, tuple(guards))
            if not isinstance(outcome, p.Halt):
                when, outcome, value = s.negate(when), value, outcome
            assert isinstance(outcome, p.Halt)
            guards.append(self.translation.guard(when, outcome))
            if when.always(True):
                return Term(None, tuple(guards))
            if certain:
                self.build.check(guards)
        expr, own = self.translation.term(value, certain)
        if expr and value is not self.node.otherwise:
            expr = self._held(value, expr)
        return Term(expr, (*guards, *own))

    def _held(self, node: p.Node, expr: Expr) -> Expr:
        """An input that has passed its bounds lies within them."""
        if not (found := _input_in(node)):
            return expr
        mark, declared = found
        before = self.translation.term(mark).expr
        if before and before.span.exact and repr(before.span) == repr(expr.span):
            return before
        if expr.kind == "number" and not expr.span.exact:
            within = spans.accepted(declared)
            low, high = max(expr.span.low, within.low), min(expr.span.high, within.high)
            expr = replace(expr, span=spans.Span(low, high) if low <= high else within)
        name = "_".join((*mark.frame.path, declared.name, "held"))
        return self.build.let(name, expr, "held to its bounds") if expr.args else expr


def _input_in(node: p.Node) -> tuple[p.Provenance, tree.Input] | None:
    """The input that a node folds and holds to its bounds."""
    while isinstance(node, p.Apply):
        node = node.operands[0]
    if isinstance(node, p.Provenance) and isinstance(node.subject, tree.Input):
        return node, node.subject
    return None
