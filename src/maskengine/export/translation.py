"""The engine's program as steps, named and annotated from its marks."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.export import intervals
from maskengine.export import steps as s
from maskengine.export.arguments import HELD_NOTES, Received, hold
from maskengine.export.builder import Builder, moved
from maskengine.export.steps import Branch, Expr, Guard, Guarded, PlanStep
from maskengine.rulefile import tree
from maskengine.rulefile.tree import InputValue
from maskengine.text.layout import cited


class Clauses:
    """A row with no clause of its own has that of the row, value or rule round it."""

    def __init__(self, rule: tree.Definition) -> None:
        self._document = rule.document
        self._current: dict[p.Frame, str] = {}

    @contextmanager
    def inside(self, mark: p.Provenance) -> Iterator[None]:
        outer = self._current.get(mark.frame, "")
        if isinstance(mark.subject, tree.Value):
            self._current[mark.frame] = mark.subject.ref
        elif isinstance(mark.subject, tree.Row):
            self._current[mark.frame] = mark.subject.ref or outer
        yield
        self._current[mark.frame] = outer

    def cite(self, mark: p.Provenance, clause: str = "") -> str:
        rule = mark.frame.rule
        clause = clause or self._current.get(mark.frame) or rule.ref
        return clause if rule.document is self._document else f"{rule.document.id} {clause}"

    def describe(self, node: p.Node) -> tuple[str, str]:
        """The clause, with the condition if there is one, and the formula as it was written."""
        if not isinstance(node, p.Provenance):
            return "", ""
        match node.subject:
            case tree.Row(_, body, clause) as row:
                return f"{self.cite(node, clause)}: {row.label}", _text(body)
            case tree.Adjustment(clause, when, amount, subtract):
                note = self.cite(node, clause) + (f": {when.text}" if when else "")
                return note, f"{'subtract' if subtract else 'add'} {amount.text}"
            case tree.Value(_, tree.Reference(target), clause):
                return f"the value of {target.id}", ""
            case tree.Value(_, body, clause):
                return self.cite(node, clause), _text(body)
            case tree.Formula() | tree.Table() as body:
                return self.cite(node), _text(body)
            case tree.Input(ref=clause) if node.formula:
                source = f" {cited(self.cite(node, clause))}" if clause else ""
                return f"its default{source}", node.formula.text
        return f"passed to {node.frame.rule.id}", ""


def _text(body: object) -> str:
    match body:
        case tree.Formula(text):
            return text
        case tree.Table(over):
            return f"a table, linear in {over.text}"
        case tree.Unspecified(reason):
            return f"not specified: {reason}"
    return ""


_FILLER = {"number": s.NAN, "truth": s.FALSE, "word": s.NAN}


class GuardedBranch(NamedTuple):
    """`guards` are those of the condition. The last case is the one taken when no other is."""

    when: Expr
    guards: tuple[Guard, ...]
    value: Guarded
    note: str
    text: str = ""


def choose(build: Builder, cases: list[GuardedBranch], overlap: Guard | None) -> Guarded:
    """With `overlap`, the guards of the conditions are already dealt with."""
    live = [case.value.expr for case in cases if case.value.expr is not None]
    result = None
    if live:
        kind = live[0].kind
        rows = [Branch(c.when, c.value.expr or _FILLER[kind], c.note, c.text) for c in cases]
        step = PlanStep("segments", kind, rows)
        if len(rows) == 1:
            step.note, step.text = rows[0].note, rows[0].text
        build.unnamed.add(step)
        result = build.add(step, intervals.union([each.interval for each in live]))
    guards: list[Guard] = []
    tests = [case.when for case in cases[:-1]]
    if overlap and len(tests) > 1:
        guards.append(overlap._replace(when=s.test(">", build.join("count", tests), s.number(1.0))))
    earlier: list[Expr] = []
    for case in cases:
        own = case.value.guards
        if result is not None:
            own = moved(case.value, _maybe_nan(result))
        own = build.single(Guarded(case.value.expr, own)).guards
        if own or case.guards:
            exclusive = overlap and case is not cases[-1]
            if not exclusive:
                earlier = [build.small(build.any_of(*earlier))]
            reached = s.TRUE if exclusive else s.negate(earlier[0])
            guards += [g._replace(when=build.all_of(reached, g.when)) for g in case.guards]
            guards += [g._replace(when=build.all_of(reached, case.when, g.when)) for g in own]
        earlier += case.when.args if case.when.op == "orelse" else [case.when]
    return Guarded(result, tuple(guards))


def _maybe_nan(expr: Expr) -> Expr:
    return s.ref(expr.value, expr.interval._replace(nan=True, exact=False))


def literal(value: InputValue) -> Expr:
    if isinstance(value, bool):
        return s.truth(value)
    return s.word(value) if isinstance(value, str) else s.number(float(value))


class Translation:
    """A node is `fatal` when it is next to be worked out and a halt of it ends the program.

    Its guards then become checks, which keeps them out of everything that follows.
    """

    def __init__(
        self, build: Builder, rule: tree.Definition, inputs: Mapping[str, Received]
    ) -> None:
        self.build, self.rule, self.inputs = build, rule, inputs
        self.assumed: dict[str, None] = {}
        self._terms: dict[tuple[p.Node, bool], Guarded] = {}
        # Inside a condition of `applies`, an input that was left to its default counts as missing.
        self._in_scope = False
        self._givens: dict[p.Node, Expr] = {}
        self.clauses = Clauses(rule)
        self._documents = list(dict.fromkeys(each.document for each in tree.rules_used(rule)))

    def term(self, node: p.Node, fatal: bool = False) -> Guarded:
        if (key := (node, self._in_scope)) not in self._terms:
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
            case p.Const():
                return Guarded(self._constant(node))
            case p.Arg(name):
                return self.inputs[name].term
            case p.Halt():
                return Guarded(None, (self.guard(s.TRUE, node),))
            case p.Provenance():
                return self._mark(node, fatal)
            case p.Select():
                return _SelectTranslation(self, node).term(fatal)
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
            expr, own = self.term(child, fatal)
            guards += own
            if expr is None:
                return Guarded(None, tuple(guards))
            parts.append(expr)
        expr, own = self._compound(node, parts)
        return Guarded(expr, (*guards, *own))

    def _compound(self, node: p.Node, operands: list[Expr]) -> Guarded:
        build, first = self.build, operands[0]
        match node:
            case p.Apply(_, operation):
                return Guarded(build.apply(operation, *operands))
            case p.Not():
                return Guarded(s.negate(build.small(first)))
            case p.Equal() if first == operands[1]:
                # Compilers warn of a term that is compared with itself.
                return Guarded(s.TRUE)
            case p.Equal():
                known = [_known(each) for each in operands]
                interval = (
                    intervals.EITHER if None in known else intervals.constant(known[0] == known[1])
                )
                return Guarded(s.test("==", *map(build.small, operands), interval=interval))
            case p.Lookup(_, xs, ys):
                interval = intervals.Interval(
                    min(ys) - abs(min(ys)), max(ys) + abs(max(ys)), first.interval.nan
                )
                return Guarded(
                    Expr("lookup", (build.small(first),), s.LookupTable(xs, ys), interval=interval)
                )
            case p.Defined(_, undefined, final):
                first = build.let("total", first) if final and first.args else build.small(first)
                can_fail = first.interval.nan or (final and first.interval.high == math.inf)
                fails = s.test("faulty" if final else "isnan", first) if can_fail else s.FALSE
                expr = replace(first, interval=first.interval._replace(nan=False))
                return Guarded(expr, (self.guard(fails, undefined),))
            case p.Compare(_, operator, slack, undefined):
                x, bound = map(build.small, operands)
                nan = [s.test("isnan", each) for each in (x, bound) if each.interval.nan]
                holds = build.compare(operator, x, bound, slack)
                return Guarded(holds, (self.guard(build.any_of(*nan), undefined),))
            case p.CheckInput(_, declared, refused):
                return self._check_input(declared, first, refused)
        raise TypeError(node)

    def _check_input(self, declared: tree.Input, given: Expr, refused: p.Halt) -> Guarded:
        """A value that is worked out for an input, held to its bounds as an argument is."""
        tests: list[Expr] = []

        def store(expr: Expr, how: str) -> Expr:
            name = "_".join((*refused.frame.path, declared.name, how))
            return self.build.let(name, expr, HELD_NOTES[how])

        held = hold(self.build, declared, self.build.small(given), tests.append, store)
        return Guarded(held, (self.guard(self.build.any_of(*tests), refused),))

    def _constant(self, node: p.Const) -> Expr:
        value = node.value
        if constant := node.constant:
            note = ", ".join(filter(None, (constant.about, constant.unit, constant.ref)))
            return self.build.let(constant.name, literal(value), note, constant.text)
        return (
            Expr("pi", interval=intervals.constant(math.pi)) if value == math.pi else literal(value)
        )

    def guard(self, when: Expr, halt: p.Halt) -> Guard:
        message = (
            f"{halt.message}: {halt.hint}" if halt.outcome is Outcome.MISSING else str(halt.message)
        )
        for document in self._documents:
            # The folders of the machine that made an export mean nothing to its readers.
            message = message.replace(document.file, Path(document.file).name)
        return s.guard(when, halt.outcome, message)

    def _within(self, node: p.Node, in_scope: bool) -> Guarded:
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

    def _mark(self, mark: p.Provenance, fatal: bool) -> Guarded:
        subject, inner = mark.subject, mark.operands[0]
        if self._in_scope and isinstance(subject, tree.Input):
            expr, guards = self._within(mark, in_scope=False)
            message = f"{subject.name} is not given"
            left_out = s.guard(s.negate(self._given(mark)), Outcome.MISSING, message)
            return Guarded(expr, (left_out, *guards))
        if self._in_scope and isinstance(getattr(subject, "body", None), tree.Reference):
            return self._within(mark, in_scope=False)
        with self.clauses.inside(mark):
            if isinstance(inner, p.Defined) and mark.role != "row":
                # The formula gets its name before its own check, which can then refer to it.
                self.term(inner.operands[0], fatal)
                fatal = False
            term = self.term(inner, fatal)
            note, text = self.clauses.describe(mark)
        match subject:
            case tree.Value(name) | tree.Input(name):
                plain = mark.role == "passed" and not (term.expr and term.expr.args)
                if mark.role != "given" and not plain:
                    return self.build.named("_".join((*mark.frame.path, name)), term, note, text)
            case tree.Formula() | tree.Table() | tree.Adjustment() if term.expr:
                name = "adjustment" if isinstance(subject, tree.Adjustment) else "formula"
                step = s.PlanStep(name, term.expr.kind, [s.Branch(s.TRUE, term.expr)], note, text)
                expr = self.build.add(step, term.expr.interval)
                self.build.unnamed.add(step)
                return Guarded(expr, moved(term, expr))
        return term


def _known(expr: Expr) -> object:
    """The truth value or the choice that an expression always has; None when it can vary."""
    while expr.op == "ref" and len(expr.value.branches) == 1 and expr.kind == "word":
        expr = expr.value.branches[0].value
    if expr.kind == "word":
        return expr.value if expr.op == "word" else None
    return bool(expr.interval.low) if expr.interval.exact else None


class _SelectTranslation:
    def __init__(self, translation: Translation, node: p.Select) -> None:
        self.translation, self.build, self.node = translation, translation.build, node

    def term(self, fatal: bool) -> Guarded:
        if self.node.purpose == "require":
            return self._require(fatal)
        lead, cases = self._cases(fatal)
        if not cases:
            return Guarded(None, tuple(lead))
        overlap = self.translation.guard(s.TRUE, self.node.overlap) if self.node.overlap else None
        expr, guards = choose(self.build, cases, overlap)
        if expr and self.node.purpose == "adjustment":
            expr.value.name = "adjustment"
        return Guarded(expr, (*lead, *guards))

    def _cases(self, fatal: bool) -> tuple[list[Guard], list[GuardedBranch]]:
        """The guards that come before any row is chosen, and the rows that can be."""
        node = self.node
        lead: list[Guard] = []
        rows: list[tuple[Expr, tuple[Guard, ...], p.Node | None]] = []
        last: p.Node | None = node.otherwise
        last_guards: tuple[Guard, ...] = ()
        for condition, value in node.cases:
            at_once = bool(node.overlap) or not rows
            when, guards = self.translation.term(condition, fatal and at_once)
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
        final = self._case(s.TRUE, last_guards, last, fatal and not rows)
        if node.purpose == "rows":
            found = [case._replace(when=self._row(case)) for case in found]
        return lead, [*found, final._replace(note=final.note or ("otherwise" if rows else ""))]

    def _row(self, case: GuardedBranch) -> Expr:
        step = s.PlanStep("row", "truth", [s.Branch(s.TRUE, case.when)], case.note)
        return self.build.add(step, case.when.interval)

    def _case(
        self, when: Expr, guards: tuple[Guard, ...], value: p.Node | None, fatal: bool
    ) -> GuardedBranch:
        if value is None:
            return GuardedBranch(when, guards, Guarded(None), "never chosen")
        note, text = self.translation.clauses.describe(value)
        if isinstance(value, p.Provenance) and value.role == "adjustment":
            # The amount stands in its row, without a step of its own.
            value = value.operands[0]
        elif isinstance(value, p.Const):
            note = "no adjustment"
        return GuardedBranch(when, guards, self.translation.term(value, fatal), note, text)

    def _require(self, fatal: bool) -> Guarded:
        """A scope, requirements, the choices of an input or the ends of a table."""
        guards: list[Guard] = []
        for condition, halt in self.node.cases:
            when, own = self.translation.term(condition, fatal)
            guards += own
            if when is None:
                return Guarded(None, tuple(guards))
            assert isinstance(halt, p.Halt)
            guards.append(self.translation.guard(when, halt))
            if when.always(True):
                return Guarded(None, tuple(guards))
            if fatal:
                self.build.check(guards)
        expr, own = self.translation.term(self.node.otherwise, fatal)
        return Guarded(expr, (*guards, *own))


def logic(build: Builder, terms: list[Guarded], is_or: bool) -> Guarded:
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
            error_guard = (build.small(halts[0]), build.small(expr), s.truth(not is_or))
            expr = s.test("error_guard", *error_guard, interval=expr.interval)
        values.append(expr)
    own = [
        guard._replace(when=build.all_of(guard.when, *undecided[:at], *undecided[at + 1 :]))
        for at, term in enumerate(terms)
        for guard in term.guards
    ]
    value = build.join("or" if is_or else "and", values) if values else None
    return Guarded(value, (*shared, *own))


def assume(build: Builder, term: Guarded) -> Guarded:
    """The term, or true where it halts for a missing input."""
    if not any(Outcome.MISSING in guard.outcomes for guard in term.guards):
        return term
    expr, (guard,) = build.single(term, "scope")
    if guard.outcomes == {Outcome.MISSING}:
        return Guarded(s.TRUE if expr is None else build.any_of(guard.when, expr))
    missing = build.all_of(guard.when, s.test("missing", guard.status))
    when = build.all_of(guard.when, s.negate(s.test("missing", guard.status)))
    other = guard._replace(when=when, outcomes=guard.outcomes - {Outcome.MISSING})
    return Guarded(s.TRUE if expr is None else build.any_of(missing, expr), (other,))
