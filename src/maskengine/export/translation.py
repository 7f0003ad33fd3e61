"""The translation of the engine's program into steps, named and annotated from the rule file."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, assert_never

from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.engine.program.intervals import EITHER, Interval, constant, union
from maskengine.export import steps as s
from maskengine.export.arguments import Received, hold
from maskengine.export.cases import overlap_and_gap
from maskengine.export.steps import Builder, Expr, Guard, Guarded
from maskengine.rulefile import tree
from maskengine.rulefile.outline import adjustment_text, body_text
from maskengine.text.layout import cited

# The nodes that halt as the first of their operands that halts does.
_Strict = p.Apply | p.Not | p.Equal | p.Lookup | p.Defined | p.Compare | p.CheckInput


class _Alternative(NamedTuple):
    """One way for a Select to go. `guards` are those of its condition, `when`."""

    when: Expr
    guards: tuple[Guard, ...]
    value: Guarded
    note: str
    text: str = ""


class Translation:
    """Turns the nodes of one program into guarded terms, adding the steps that they read.

    A node is `fatal` when it is next to be worked out and a halt of it ends the program. Its
    guards then become checks, which keeps them out of everything that follows.
    """

    def __init__(self, build: Builder, rule: tree.Definition, inputs: Mapping[str, Received]):
        self.build, self.rule, self.inputs = build, rule, inputs
        self.assumed: dict[str, None] = {}
        self._terms: dict[tuple[p.Node, bool], Guarded] = {}
        # Inside a condition of `applies`, an input that was left to its default counts as missing.
        self._in_applies = False
        self._givens: dict[p.Node, Expr] = {}
        # A row with no clause of its own has that of the row, value or rule round it.
        self._clauses: dict[p.Frame, str] = {}
        self._files = dict.fromkeys(used.document.file for used in tree.rules_used(rule))

    def term(self, node: p.Node, fatal: bool = False) -> Guarded:
        if (key := (node, self._in_applies)) not in self._terms:
            self._terms[key] = self._translate(node, fatal)
        expr, guards = self._terms[key]
        guards = self.build.open_guards(guards)
        if guards and guards[-1].when.always(True):
            expr = None
        if fatal and expr is not None:
            self.build.check(guards)
            return Guarded(expr)
        return Guarded(expr, guards)

    def _translate(self, node: p.Node, fatal: bool) -> Guarded:
        match node:
            case p.Const(value, tree.Constant() as named):
                note = ", ".join(filter(None, (named.about, named.unit, named.ref)))
                return Guarded(self.build.let(named.name, s.literal(value), note, named.text))
            case p.Const(value):
                expr = s.literal(value)
                return Guarded(replace(expr, op="pi") if value == math.pi else expr)
            case p.Arg(name):
                return self.inputs[name].term
            case p.Halt():
                return Guarded(None, (self._guard(s.TRUE, node),))
            case p.Provenance():
                return self._labelled(node, fatal)
            case p.Select(purpose=purpose):
                return (self._require if purpose == "require" else self._select)(node, fatal)
            case p.Logic(operands, is_or):
                return _logic(self.build, [self.term(operand) for operand in operands], is_or)
            case p.Assume(operands):
                return self._assume(operands[0])
            case p.IntervalTable():
                raise AssertionError("an export starts from a program that is not optimised")
        parts: list[Expr] = []
        guards: list[Guard] = []
        for child in node.children:
            part, own = self.term(child, fatal)
            guards += own
            if part is None:
                return Guarded(None, tuple(guards))
            parts.append(part)
        result, own = self._strict(node, parts)
        if result and isinstance(node, p.CheckInput) and not fatal:
            result = replace(result, checked=False)
        return Guarded(result, (*guards, *own))

    def _strict(self, node: _Strict, operands: list[Expr]) -> Guarded:
        build, x = self.build, operands[0]
        match node:
            case p.Apply(_, operation):
                return Guarded(build.apply(operation, *operands))
            case p.Not():
                return Guarded(s.negate(build.small(x)))
            case p.Equal() if x == operands[1]:
                # Compilers warn of a term that is compared with itself.
                return Guarded(s.TRUE)
            case p.Equal():
                known = list(map(_known, operands))
                interval = EITHER if None in known else constant(known[0] == known[1])
                return Guarded(s.test("==", *map(build.small, operands), interval=interval))
            case p.Lookup(_, xs, ys):
                interval = Interval(min(ys) - abs(min(ys)), max(ys) + abs(max(ys)), x.interval.nan)
                table = s.LookupTable(xs, ys)
                return Guarded(Expr("lookup", (build.small(x),), table, interval=interval))
            case p.Defined(_, undefined, final):
                x = build.let("total", x) if final and x.args else build.small(x)
                can_fail = x.interval.nan or (final and x.interval.high == math.inf)
                fails = s.test("faulty" if final else "isnan", x) if can_fail else s.FALSE
                expr = replace(x, interval=x.interval._replace(nan=False))
                return Guarded(expr, (self._guard(fails, undefined),))
            case p.Compare(_, operator, slack, undefined):
                x, bound = map(build.small, operands)
                nan = [s.test("isnan", side) for side in (x, bound) if side.interval.nan]
                holds = build.compare(operator, x, bound, slack)
                return Guarded(holds, (self._guard(build.any_of(*nan), undefined),))
            case p.CheckInput(_, declared, refused):
                tests: list[Expr] = []

                def store(name: str, expr: Expr, note: str) -> Expr:
                    return build.let("_".join((*refused.frame.path, name)), expr, note)

                held = hold(build, declared, build.small(x), tests.append, store)
                return Guarded(held, (self._guard(build.any_of(*tests), refused),))
            case _:
                assert_never(node)

    def _guard(self, when: Expr, halt: p.Halt) -> Guard:
        message = halt.message + (f": {halt.hint}" if halt.outcome is Outcome.MISSING else "")
        for file in self._files:
            # The folders of the machine that made an export mean nothing to its readers.
            message = message.replace(file, Path(file).name)
        return s.guard(when, halt.outcome, message)

    def _require(self, node: p.Select, fatal: bool) -> Guarded:
        """A value behind a scope, requirements, the choices of an input or the ends of a table."""
        guards: list[Guard] = []
        for condition, halt in node.cases:
            when, own = self.term(condition, fatal)
            assert isinstance(halt, p.Halt)
            guards += [*own, self._guard(when, halt)] if when else own
            if when is None or when.always(True):
                return Guarded(None, tuple(guards))
            if fatal:
                self.build.check(guards)
        expr, own = self.term(node.otherwise, fatal)
        return Guarded(expr, (*guards, *own))

    def _select(self, node: p.Select, fatal: bool) -> Guarded:
        """A table of rows or points, or an adjustment. The `lead` guards come before any choice."""
        lead: list[Guard] = []
        rows: list[tuple[Expr, tuple[Guard, ...], p.Node | None]] = []
        last: p.Node | None = node.otherwise
        last_guards: tuple[Guard, ...] = ()
        for condition, value in node.cases:
            at_once = bool(node.overlap) or not rows
            when, guards = self.term(condition, fatal and at_once)
            if at_once:
                lead, guards = [*lead, *guards], ()
            if when is None and at_once:
                return Guarded(None, tuple(lead))
            if when is None or (when.always(True) and not node.overlap):
                last, last_guards = value if when else None, guards
                break
            if guards or not when.always(False):
                rows.append((when, guards, None if when.always(False) else value))
        if len(rows) == 1 and rows[0][0].always(True):
            last = rows.pop()[2]
        alternatives = [self._alternative(*row, False) for row in rows]
        final = self._alternative(s.TRUE, last_guards, last, fatal and not rows)
        if node.purpose == "adjustment" and isinstance(last, p.Const):
            final = final._replace(note="no adjustment")
        if node.purpose == "rows":
            alternatives = [
                case._replace(when=self.build.define("row", case.when, case.note))
                for case in alternatives
            ]
        alternatives.append(final._replace(note=final.note or ("otherwise" if rows else "")))
        overlap = self._guard(s.TRUE, node.overlap) if node.overlap else None
        name = "segments" if node.purpose == "rows" else node.purpose
        expr, guards = _choose(self.build, name, alternatives, overlap)
        return Guarded(expr, (*lead, *guards))

    def _alternative(
        self, when: Expr, guards: tuple[Guard, ...], value: p.Node | None, fatal: bool
    ) -> _Alternative:
        if value is None:
            return _Alternative(when, guards, Guarded(None), "never chosen")
        note = text = ""
        if isinstance(value, p.Provenance):
            note, text = self._describe(value)
            # An adjustment's amount stands in its branch, without a step of its own.
            value = value.operands[0] if value.role == "adjustment" else value
        return _Alternative(when, guards, self.term(value, fatal), note, text)

    def _assume(self, label: p.Node) -> Guarded:
        """A condition of `applies`, which is true where it halts for a missing input."""
        build, term = self.build, self._within(label, in_applies=True)
        if not any(Outcome.MISSING in guard.outcomes for guard in term.guards):
            return term
        assert isinstance(label, p.Provenance) and isinstance(label.subject, tree.Condition)
        clause = self._cite(label, label.subject.ref)
        self.assumed[f"{label.subject.when.text} {cited(clause)}"] = None
        expr, (guard,) = build.single(term, "scope")
        if guard.outcomes == {Outcome.MISSING}:
            return Guarded(build.any_of(guard.when, expr) if expr else s.TRUE)
        missing = build.all_of(guard.when, s.test("missing", guard.status))
        when = build.all_of(guard.when, s.negate(s.test("missing", guard.status)))
        other = guard._replace(when=when, outcomes=guard.outcomes - {Outcome.MISSING})
        return Guarded(build.any_of(missing, expr) if expr else s.TRUE, (other,))

    def _within(self, node: p.Node, in_applies: bool) -> Guarded:
        outer, self._in_applies = self._in_applies, in_applies
        term = self.term(node)
        self._in_applies = outer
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

    def _is_overridden(self, label: p.Provenance) -> bool:
        """Whether a `with` sets the input."""
        if label.role != "passed" or not isinstance(label.subject, tree.Input):
            return False
        rule, overrides = self.rule, tree.Frozen[tree.Formula]()
        for name in label.frame.path:
            if isinstance(reference := rule.where[name].body, tree.Reference):
                rule, overrides = reference.target, reference.overrides
        return label.subject.name in overrides

    def _labelled(self, label: p.Provenance, fatal: bool) -> Guarded:
        """A part of the rule file, as a step with its name and its clause where it has them."""
        subject, inner = label.subject, label.operands[0]
        if self._in_applies and isinstance(subject, tree.Input):
            expr, guards = self._within(label, in_applies=False)
            message = f"{subject.name} is not given"
            left_out = s.guard(s.negate(self._given(label)), Outcome.MISSING, message)
            return Guarded(expr, (left_out, *guards))
        if self._in_applies and isinstance(getattr(subject, "body", None), tree.Reference):
            return self._within(label, in_applies=False)
        outer = self._clauses.get(label.frame, "")
        if isinstance(subject, tree.Value | tree.Row):
            self._clauses[label.frame] = subject.ref or (outer if label.role == "row" else "")
        if isinstance(inner, p.Defined) and label.role != "row":
            # The formula gets its name before its own check, which can then refer to it.
            self.term(inner.operands[0], fatal)
            fatal = False
        term = self.term(inner, fatal)
        note, text = self._describe(label)
        self._clauses[label.frame] = outer
        if isinstance(subject, tree.Value | tree.Input):
            plain = label.role == "passed" and not (term.expr and term.expr.args)
            if label.role != "given" and not plain:
                name = "_".join((*label.frame.path, subject.name))
                return self.build.named(name, term, note, text)
        elif label.role in ("body", "adjustment") and term.expr:
            name = "formula" if label.role == "body" else "adjustment"
            expr = self.build.define(name, term.expr, note, text)
            self.build.unnamed.add(expr.value)
            return term.stored_as(expr)
        return term

    def _cite(self, label: p.Provenance, clause: str = "") -> str:
        rule = label.frame.rule
        clause = clause or self._clauses.get(label.frame) or rule.ref
        return clause if rule.document is self.rule.document else f"{rule.document.id} {clause}"

    def _describe(self, label: p.Provenance) -> tuple[str, str]:
        """The clause, with the condition if there is one, and the formula as it was written."""
        match label.subject:
            case tree.Row(_, body, clause) as row:
                return f"{self._cite(label, clause)}: {row.label}", body_text(body)
            case tree.Adjustment(clause, when) as adjustment:
                note = self._cite(label, clause) + (f": {when.text}" if when else "")
                return note, adjustment_text(adjustment)
            case tree.Value(_, tree.Reference(target)):
                return f"the value of {target.id}", ""
            case tree.Value(_, value, clause):
                return self._cite(label, clause), body_text(value)
            case tree.Input(ref=clause) if label.formula:
                source = f" {cited(self._cite(label, clause))}" if clause else ""
                return f"its default{source}", label.formula.text
            case tree.Input() | tree.Condition():
                return f"passed to {label.frame.rule.id}", ""
        assert isinstance(label.subject, tree.Body), label.subject
        return self._cite(label), body_text(label.subject)


def _known(expr: Expr) -> object:
    """The truth value or the choice that an expression always has; None when it can vary."""
    while expr.op == "ref" and len(expr.value.branches) == 1 and expr.kind == "word":
        expr = expr.value.branches[0].value
    if expr.kind == "word":
        return expr.value if expr.op == "word" else None
    return bool(expr.interval.low) if expr.interval.exact else None


def _choose(
    build: Builder, name: str, alternatives: list[_Alternative], overlap: Guard | None
) -> Guarded:
    """One step for the value of a choice, and guards for its gaps and overlaps.

    The last one is taken when no other is. With `overlap`, the conditions have no guards left.
    """
    live = [case.value.expr for case in alternatives if case.value.expr]
    result = None
    if live:
        filler = s.FALSE if live[0].kind == "truth" else s.NAN
        branches = [
            s.Branch(case.when, case.value.expr or filler, case.note, case.text)
            for case in alternatives
        ]
        step = s.PlanStep(name, live[0].kind, branches)
        if len(alternatives) == 1:
            step.note, step.text = alternatives[0].note, alternatives[0].text
        build.unnamed.add(step)
        result = build.add(step, union([expr.interval for expr in live]))
        stored = s.ref(step, result.interval._replace(nan=True, exact=False))
    guards: list[Guard] = []
    may_overlap, may_be_last = overlap_and_gap([case.when for case in alternatives[:-1]])
    if overlap and may_overlap and len(alternatives) > 2:
        count = build.join("count", [case.when for case in alternatives[:-1]])
        guards.append(overlap._replace(when=s.test(">", count, s.number(1.0))))
    earlier: list[Expr] = []
    for case in alternatives:
        own = case.value.stored_as(stored).guards if live else case.value.guards
        own = own if may_be_last or case is not alternatives[-1] else ()
        own = build.single(Guarded(case.value.expr, own)).guards
        if own or case.guards:
            exclusive = overlap and case is not alternatives[-1]
            if not exclusive:
                earlier = [build.small(build.any_of(*earlier))]
            reached = s.TRUE if exclusive else s.negate(earlier[0])
            guards += [g._replace(when=build.all_of(reached, g.when)) for g in case.guards]
            guards += [g._replace(when=build.all_of(reached, case.when, g.when)) for g in own]
        earlier += case.when.args if case.when.op == "orelse" else [case.when]
    return Guarded(result, tuple(guards))


def _logic(build: Builder, terms: list[Guarded], is_or: bool) -> Guarded:
    """`and` or `or`, in which an operand that settles the result hides the halts of the others."""
    # What halts every operand first, as one bad value in a range does, halts the whole.
    shared: list[Guard] = []
    for guards in zip(*(term.guards for term in terms), strict=False):
        if len(set(guards)) > 1:
            break
        shared.append(guards[0])
    terms = [build.single(Guarded(term.expr, term.guards[len(shared) :])) for term in terms]
    values, undecided = [], []
    for expr, guards in terms:
        if expr is None:
            undecided.append(s.TRUE)
            continue
        halts = [guard.when for guard in guards]
        undecided.append(build.any_of(*halts, s.negate(expr) if is_or else expr))
        if halts:
            operands = (build.small(halts[0]), build.small(expr), s.truth(not is_or))
            expr = s.test("error_guard", *operands, interval=expr.interval)
        values.append(expr)
    own = [
        guard._replace(when=build.all_of(guard.when, *undecided[:at], *undecided[at + 1 :]))
        for at, term in enumerate(terms)
        for guard in term.guards
    ]
    value = build.join("or" if is_or else "and", values) if values else None
    return Guarded(value, (*shared, *own))
