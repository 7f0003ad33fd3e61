"""The engine's program as steps, named and annotated from its marks."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.export import spans
from maskengine.export import steps as s
from maskengine.export.arguments import HELD_NOTES, Received, hold
from maskengine.export.builder import Builder, moved
from maskengine.export.clauses import Clauses
from maskengine.export.logic import assume, logic
from maskengine.export.selection import Selection
from maskengine.export.steps import Expr, Guard, Term
from maskengine.rulefile import tree
from maskengine.rulefile.tree import InputValue
from maskengine.text.layout import cited


def literal(value: InputValue) -> Expr:
    if isinstance(value, bool):
        return s.truth(value)
    return s.word(value) if isinstance(value, str) else s.number(float(value))


class Translation:
    """A node is `certain` when it is next to be worked out and a halt of it ends the program.

    Its guards then become checks, which keeps them out of everything that follows.
    """

    def __init__(
        self, build: Builder, rule: tree.Definition, inputs: Mapping[str, Received]
    ) -> None:
        self.build, self.rule, self.inputs = build, rule, inputs
        self.assumed: dict[str, None] = {}
        self._terms: dict[tuple[p.Node, bool], Term] = {}
        # Inside a condition of `applies`, an input that was left to its default counts as missing.
        self._in_scope = False
        self._givens: dict[p.Node, Expr] = {}
        self.clauses = Clauses(rule)
        self._documents = list(dict.fromkeys(each.document for each in tree.rules_used(rule)))

    def term(self, node: p.Node, certain: bool = False) -> Term:
        if (key := (node, self._in_scope)) not in self._terms:
            self._terms[key] = self._translate(node, certain)
        expr, guards = self._terms[key]
        guards = self.build.open_guards(guards)
        if guards and guards[-1].when.always(True):
            expr = None
        if certain and expr is not None:
            self.build.check(guards)
            return Term(expr)
        return Term(expr, guards)

    def _translate(self, node: p.Node, certain: bool) -> Term:
        match node:
            case p.Const():
                return Term(self._constant(node))
            case p.Arg(name):
                return self.inputs[name].term
            case p.Halt():
                return Term(None, (self.guard(s.TRUE, node),))
            case p.Provenance():
                return self._mark(node, certain)
            case p.Select():
                return Selection(self, node).term(certain)
            case p.Logic(operands, is_or):
                return logic(self.build, [self.term(each) for each in operands], is_or)
            case p.Assume((p.Provenance(subject=tree.Condition() as condition) as mark,)):
                term = self._within(mark, in_scope=True)
                if any(Outcome.MISSING in guard.outcomes for guard in term.guards):
                    clause = self.clauses.cite(mark, condition.ref)
                    self.assumed[f"{condition.when.text} {cited(clause)}"] = None
                return assume(self.build, term)
        parts: list[Expr] = []
        guards: list[Guard] = []
        for child in node.children:
            expr, own = self.term(child, certain)
            guards += own
            if expr is None:
                return Term(None, tuple(guards))
            parts.append(expr)
        expr, own = self._compound(node, parts)
        return Term(expr, (*guards, *own))

    def _compound(self, node: p.Node, operands: list[Expr]) -> Term:
        build, first = self.build, operands[0]
        match node:
            case p.Apply(_, operation):
                return Term(build.apply(operation, *operands))
            case p.Not():
                return Term(s.negate(build.small(first)))
            case p.Equal() if first == operands[1]:
                # Compilers warn of a term that is compared with itself.
                return Term(s.TRUE)
            case p.Equal():
                known = [_known(each) for each in operands]
                span = spans.EITHER if None in known else spans.constant(known[0] == known[1])
                return Term(s.test("==", *map(build.small, operands), span=span))
            case p.Lookup(_, xs, ys):
                span = spans.Span(min(ys) - abs(min(ys)), max(ys) + abs(max(ys)), first.span.nan)
                return Term(Expr("lookup", (build.small(first),), s.Table(xs, ys), span=span))
            case p.Defined(_, undefined, final):
                first = build.let("total", first) if final and first.args else build.small(first)
                can_fail = first.span.nan or (final and first.span.high == math.inf)
                fails = s.test("faulty" if final else "isnan", first) if can_fail else s.FALSE
                expr = replace(first, span=first.span._replace(nan=False))
                return Term(expr, (self.guard(fails, undefined),))
            case p.Compare(_, operator, slack, undefined):
                x, bound = map(build.small, operands)
                nan = [s.test("isnan", each) for each in (x, bound) if each.span.nan]
                holds = build.compare(operator, x, bound, slack)
                return Term(holds, (self.guard(build.any_of(*nan), undefined),))
            case p.CheckInput(_, declared, refused):
                return self._check_input(declared, first, refused)
        raise TypeError(node)

    def _check_input(self, declared: tree.Input, given: Expr, refused: p.Halt) -> Term:
        """A value that is worked out for an input, held to its bounds as an argument is."""
        tests: list[Expr] = []

        def store(expr: Expr, how: str) -> Expr:
            name = "_".join((*refused.frame.path, declared.name, how))
            return self.build.let(name, expr, HELD_NOTES[how])

        held = hold(self.build, declared, self.build.small(given), tests.append, store)
        return Term(held, (self.guard(self.build.any_of(*tests), refused),))

    def _constant(self, node: p.Const) -> Expr:
        value = node.value
        if constant := node.constant:
            note = ", ".join(filter(None, (constant.about, constant.unit, constant.ref)))
            return self.build.let(constant.name, literal(value), note, constant.text)
        return Expr("pi", span=spans.constant(math.pi)) if value == math.pi else literal(value)

    def guard(self, when: Expr, halt: p.Halt) -> Guard:
        message = (
            f"{halt.message}: {halt.hint}" if halt.outcome is Outcome.MISSING else str(halt.message)
        )
        for document in self._documents:
            # The folders of the machine that made an export mean nothing to its readers.
            message = message.replace(document.file, Path(document.file).name)
        return s.guard(when, halt.outcome, message)

    def _within(self, node: p.Node, in_scope: bool) -> Term:
        outer, self._in_scope = self._in_scope, in_scope
        term = self.term(node)
        self._in_scope = outer
        return term

    def _given(self, node: p.Node) -> Expr:
        """Whether an input rests on something given, rather than on constant defaults alone."""
        if node not in self._givens:
            given = s.TRUE
            if isinstance(node, p.Arg):
                given = self.inputs[node.name].given
            elif not (isinstance(node, p.Provenance) and self._is_overridden(node)):
                given = self.build.any_of(*map(self._given, node.children))
            self._givens[node] = given
        return self._givens[node]

    def _is_overridden(self, mark: p.Provenance) -> bool:
        """Whether a `with` sets the input."""
        if mark.role != "passed" or not isinstance(mark.subject, tree.Input):
            return False
        rule, overrides = self.rule, tree.Frozen[tree.Formula]()
        for name in mark.frame.path:
            if isinstance(reference := rule.where[name].body, tree.Reference):
                rule, overrides = reference.target, reference.overrides
        return mark.subject.name in overrides

    def _mark(self, mark: p.Provenance, certain: bool) -> Term:
        subject, inner = mark.subject, mark.operands[0]
        if self._in_scope and isinstance(subject, tree.Input):
            expr, guards = self._within(mark, in_scope=False)
            message = f"{subject.name} is not given"
            left_out = s.guard(s.negate(self._given(mark)), Outcome.MISSING, message)
            return Term(expr, (left_out, *guards))
        if self._in_scope and isinstance(getattr(subject, "body", None), tree.Reference):
            return self._within(mark, in_scope=False)
        with self.clauses.inside(mark):
            if isinstance(inner, p.Defined) and mark.role != "row":
                # The formula gets its name before its own check, which can then refer to it.
                self.term(inner.operands[0], certain)
                certain = False
            term = self.term(inner, certain)
            note, text = self.clauses.describe(mark)
        match subject:
            case tree.Value(name) | tree.Input(name):
                plain = mark.role == "passed" and not (term.expr and term.expr.args)
                if mark.role != "given" and not plain:
                    return self.build.named("_".join((*mark.frame.path, name)), term, note, text)
            case tree.Formula() | tree.Table() | tree.Adjustment() if term.expr:
                name = "adjustment" if isinstance(subject, tree.Adjustment) else "formula"
                step = s.Step(name, term.expr.kind, [s.Row(s.TRUE, term.expr)], note, text)
                expr = self.build.add(step, term.expr.span)
                self.build.unnamed.add(step)
                return Term(expr, moved(term, expr))
        return term


def _known(expr: Expr) -> object:
    """The truth value or the choice that an expression always has; None when it can vary."""
    while expr.op == "ref" and len(expr.value.rows) == 1 and expr.kind == "word":
        expr = expr.value.rows[0].value
    if expr.kind == "word":
        return expr.value if expr.op == "word" else None
    return bool(expr.span.low) if expr.span.exact else None
