"""A program's Select: either a choice among rows, or one value behind conditions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from maskengine.engine.program import nodes as p
from maskengine.export import steps as s
from maskengine.export.cases import Case, choose
from maskengine.export.steps import Expr, Guard, Term

if TYPE_CHECKING:
    from maskengine.export.translate import Translation


class Selection:
    def __init__(self, translation: Translation, node: p.Select) -> None:
        self.translation, self.build, self.node = translation, translation.build, node

    def term(self, certain: bool) -> Term:
        if self.node.purpose == "require":
            return self._require(certain)
        lead, cases = self._cases(certain)
        if not cases:
            return Term(None, tuple(lead))
        overlap = self.translation.guard(s.TRUE, self.node.overlap) if self.node.overlap else None
        expr, guards = choose(self.build, cases, overlap)
        if expr and self.node.purpose == "adjustment":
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
        if node.purpose == "rows":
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

    def _require(self, certain: bool) -> Term:
        """A scope, requirements, the choices of an input or the ends of a table."""
        guards: list[Guard] = []
        for condition, halt in self.node.cases:
            when, own = self.translation.term(condition, certain)
            guards += own
            if when is None:
                return Term(None, tuple(guards))
            assert isinstance(halt, p.Halt)
            guards.append(self.translation.guard(when, halt))
            if when.always(True):
                return Term(None, tuple(guards))
            if certain:
                self.build.check(guards)
        expr, own = self.translation.term(self.node.otherwise, certain)
        return Term(expr, (*guards, *own))
