"""Adding steps, with every expression kept small enough for any target."""

from collections.abc import Iterable
from dataclasses import replace

from maskengine.export import intervals
from maskengine.export import steps as s
from maskengine.export.steps import Branch, Expr, Guard, Guarded, PlanStep

# MATLAB allows 32 levels of brackets, and Excel 64 of functions in 8192 characters.
MAX_DEPTH, MAX_SIZE, MAX_OPERANDS = 12, 40, 8
MAX_NOTE = 500


class Builder:
    def __init__(self) -> None:
        self.steps: list[PlanStep] = []
        # Steps that were made up on the way, and that take the name of a value they turn out to be.
        self.unnamed: set[PlanStep] = set()
        self._made: dict[tuple[str, Expr], PlanStep] = {}
        self._checked: set[Expr] = set()
        self._statuses: dict[tuple[Guard, ...], Guard] = {}

    def add(self, step: PlanStep, interval: intervals.Interval = intervals.ANY) -> Expr:
        self.steps.append(step)
        return s.ref(step, interval)

    def let(self, name: str, expr: Expr, note: str = "", text: str = "") -> Expr:
        if (name, expr) not in self._made:
            self._made[name, expr] = PlanStep(name, expr.kind, [Branch(s.TRUE, expr)], note, text)
            self.add(self._made[name, expr])
        return s.ref(self._made[name, expr], expr.interval)

    def named(self, name: str, term: Guarded, note: str, text: str = "") -> Guarded:
        """The term as a step of this name, with one guard at most."""
        if term.expr is None:
            return self.single(term, name)
        if term.expr.op == "ref" and term.expr.value in self.unnamed:
            step, expr = term.expr.value, term.expr
            self.unnamed.remove(step)
            step.name, step.note = name, step.note or note
        else:
            expr = self.let(name, term.expr, note, text)
        return self.single(Guarded(expr, moved(term, expr)), name)

    def small(self, expr: Expr) -> Expr:
        return self.let("part", expr) if expr.size > MAX_SIZE or expr.depth > MAX_DEPTH else expr

    def apply(self, operation: str, *operands: Expr) -> Expr:
        """`min` and `max` are taken two at a time."""
        if len(operands) > 2:
            result = operands[0]
            for operand in operands[1:]:
                result = self.apply(operation, result, operand)
            return result
        interval = intervals.applied(operation, [each.interval for each in operands])
        return Expr(operation, tuple(map(self.small, operands)), interval=interval)

    def compare(self, operator: str, x: Expr, bound: Expr, slack: float) -> Expr:
        """A comparison under the boundary rule. Only a written zero has `slack`."""
        interval = intervals.compared(operator, x.interval, bound.interval, slack)
        if operator == "!=":
            return s.negate(self.compare("==", x, bound, slack))
        x, bound = self.small(x), self.small(bound)
        if not slack:
            return s.test(s.WINDOWED[operator], x, bound, interval=interval)
        if x.interval.exact:
            return s.truth(bool(interval.low))
        if operator == "==":
            return s.test("<=", self.apply("abs", x), s.number(slack), interval=interval)
        return s.test(
            operator, x, s.number(-slack if operator in ("<", ">=") else slack), interval=interval
        )

    def join(self, op: str, operands: Iterable[Expr]) -> Expr:
        """The operands under one of the four logical operators or `count`, all of them kept."""
        parts = [self.small(each) for each in operands]
        while len(parts) > MAX_OPERANDS:
            groups = [parts[at : at + MAX_OPERANDS] for at in range(0, len(parts), MAX_OPERANDS)]
            parts = [self.let("part", self.join(op, group)) for group in groups]
        if op == "count":
            return Expr(op, tuple(parts), interval=intervals.Interval(0.0, 1e9))
        is_or = op.startswith("or")
        if len(parts) < 2:
            return parts[0] if parts else s.truth(not is_or)
        interval = intervals.EITHER
        if any(part.always(is_or) for part in parts):
            interval = intervals.constant(is_or)
        elif all(part.interval.exact for part in parts):
            interval = intervals.constant(not is_or)
        return s.test(op, *parts, interval=interval)

    def all_of(self, *tests: Expr) -> Expr:
        joined = self.join("andthen", dict.fromkeys(t for t in tests if not t.always(True)))
        return s.FALSE if joined.always(False) else joined

    def any_of(self, *tests: Expr) -> Expr:
        joined = self.join("orelse", dict.fromkeys(t for t in tests if not t.always(False)))
        return s.TRUE if joined.always(True) else joined

    def open_guards(self, guards: Iterable[Guard]) -> tuple[Guard, ...]:
        """The guards that can be the first to hold."""
        found: dict[Expr, Guard] = {}
        for guard in guards:
            needs = [guard.when, *(guard.when.args if guard.when.op == "andthen" else ())]
            if not any(
                each.always(False) or each in found or each in self._checked for each in needs
            ):
                found[guard.when] = guard
                if guard.when.always(True):
                    break
        return tuple(found.values())

    def check(self, guards: Iterable[Guard]) -> None:
        """End the calculation where a guard holds. Later steps need not test it again."""
        for guard in self.open_guards(guards):
            self._checked.add(guard.when)
            self.add(
                PlanStep(
                    "check", "status", [Branch(guard.when, guard.status)], guard.note, is_check=True
                )
            )

    def single(self, term: Guarded, name: str = "part") -> Guarded:
        """The same term with its guards gathered into one."""
        guards = self.open_guards(term.guards)
        if len(guards) < 2:
            return Guarded(term.expr, guards)
        if guards not in self._statuses:
            owner = term.expr.value if term.expr and term.expr.op == "ref" else None
            rows = [Branch(guard.when, guard.status, guard.note) for guard in guards]
            rows.append(Branch(s.TRUE, s.OK))
            status = self.add(PlanStep(f"{name}_status", "status", rows, status_of=owner))
            stopped = s.TRUE if term.expr is None else s.test("stopped", status)
            outcomes = frozenset().union(*(guard.outcomes for guard in guards))
            errors = [each for each in guards if any(o.is_error for o in each.outcomes)]
            notes = dict.fromkeys(each.note for each in errors or guards)
            note = guards[-1].note if term.expr is None else "; or ".join(notes)[:MAX_NOTE]
            self._statuses[guards] = Guard(stopped, status, note, outcomes)
        return Guarded(term.expr, (self._statuses[guards],))


def moved(term: Guarded, expr: Expr) -> tuple[Guard, ...]:
    """The term's guards, testing `expr` for NaN where they would work the term out again."""
    return tuple(
        guard._replace(when=replace(guard.when, args=(expr,)))
        if guard.when.op in ("isnan", "faulty") and same(guard.when.args[0], term.expr)
        else guard
        for guard in term.guards
    )


def same(a: Expr, b: Expr | None) -> bool:
    return b is not None and (a.op, a.args, a.value) == (b.op, b.args, b.value)
