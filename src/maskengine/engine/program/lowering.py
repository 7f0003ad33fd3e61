"""From a rule's checked tree and the names of the given inputs to a program."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple, assert_never

from maskengine.engine.outcomes import Kind, Reason
from maskengine.engine.program import nodes as p
from maskengine.engine.program.conversion import across_decibels, converted
from maskengine.engine.program.points import TableLowering
from maskengine.errors import EvaluationError
from maskengine.expression import tree as syntax
from maskengine.expression.boundary import AT_ZERO, MIRRORED
from maskengine.expression.functions import SHORTHANDS
from maskengine.expression.parser import parse
from maskengine.expression.printer import to_text
from maskengine.rulefile import tree
from maskengine.rulefile.bands import bands_of, bands_text
from maskengine.rulefile.input_domain import allowed
from maskengine.rulefile.usage import spelled_out
from maskengine.text.layout import cited
from maskengine.units import parse_unit

MAX_WORK = 50_000

Read = Callable[[str], p.Node]
Inputs = Mapping[str, tree.Input]


class Origin(NamedTuple):
    """The source of an input's value.

    `given` is false for a value that rests on constant defaults alone. `needs` are the inputs from
    which a default worked it out.
    """

    node: p.Node
    given: bool
    needs: frozenset[str] = frozenset()


Supply = Callable[[tree.Input], Origin | None]


def top_scope(rule: tree.Definition, given: Collection[str], wider: Inputs | None = None) -> Scope:
    """The scope of a rule that is asked for with these inputs.

    Those in `wider` come as declared there, and are converted and held to the rule's own bounds.
    """
    frame = p.Frame(rule, ())

    def supply(declared: tree.Input) -> Origin | None:
        if declared.name not in given:
            return None
        node: p.Node = p.Provenance((p.Arg(declared.name),), "given", declared, frame)
        if other := (wider or {}).get(declared.name):
            node = _checked(converted(node, other.unit, declared.unit), declared, frame, "as given")
        return Origin(node, True)

    return Scope(frame, supply, [MAX_WORK])


class Scope:
    """The names of one use of one rule. `result` is its program, and `read` gives a part of it."""

    def __init__(self, frame: p.Frame, supply: Supply, work_left: list[int]) -> None:
        self.frame, self.rule, self._supply, self._work_left = frame, frame.rule, supply, work_left
        self._supplied: dict[str, Origin | None] = {}
        self._origins: dict[tuple[str, frozenset[str]], Origin | None] = {}
        self._values: dict[tuple[str, bool], p.Node] = {}

    def result(self) -> p.Node:
        """The rule as asked for by its id: scope, then requirements, body and adjustments."""
        rule = self.rule
        cases: list[p.Node] = []
        for condition in rule.applies:
            holds = self.formula(condition.when, self._read_asserted)
            when = spelled_out(rule, condition.when)
            message = f"{rule.id} applies only when {when} {cited(condition.ref)}"
            test = p.Assume((p.Provenance((holds,), "applies", condition, self.frame),))
            cases += [p.Not((test,)), self._halt("scope", message, condition.ref, when)]
        for condition in rule.requires:
            when = spelled_out(rule, condition.when)
            message = f"{rule.id} requires {when} {cited(condition.ref)}"
            message += f": {condition.message}" if condition.message else ""
            refuse = self._halt("requirement", message, condition.ref, when, condition.when)
            cases += [p.Not((self.formula(condition.when),)), refuse]
        total = self._body(rule.body, self.read, rule.ref, rule.id)
        for adjustment in rule.adjustments:
            amount = self.formula(adjustment.amount)
            amount = p.Provenance((amount,), "adjustment", adjustment, self.frame)
            if adjustment.when:
                holds = self.formula(adjustment.when)
                amount = p.Select((holds, amount, p.Const(0.0)), "adjustment")
            total = p.Apply((total, amount), "-" if adjustment.subtract else "+")
        message = f"{rule.place}: the result of {rule.id} is +infinity or undefined"
        total = p.Defined((total,), self._halt("infinite", message, rule.ref), final=True)
        return p.Select((*cases, total), "require") if cases else total

    def formula(self, formula: tree.Formula, read: Read | None = None, row: str = "") -> p.Node:
        self._spend()
        undefined = self._undefined(formula, row)
        node = _FormulaLowering(self, read or self.read, undefined).node(formula.node)
        return p.Defined((node,), undefined) if isinstance(node, p.Apply) else node

    def read(self, name: str, asserted: bool = False) -> p.Node:
        """The node of a value, constant or input. `asserted` leaves constant defaults out."""
        rule = self.rule
        if name in rule.where:
            if (name, asserted) not in self._values:
                self._values[name, asserted] = self._value(rule.where[name], asserted)
            return self._values[name, asserted]
        if constant := rule.document.constants.get(name):
            return p.Const(constant.value, constant)
        origin = self._origin(name)
        if origin is None or (asserted and not origin.given):
            return _missing(self.frame, rule.inputs[name])
        return origin.node

    def is_number(self, node: syntax.Node) -> bool:
        """Whether a checked formula is a number, rather than a truth value or a choice."""
        if not isinstance(node, syntax.Name):
            is_word = isinstance(node, syntax.Boolean | syntax.String)
            return not (is_word or syntax.is_condition(node))
        if value := self.rule.where.get(node.name):
            return not isinstance(value.body, tree.Formula) or self.is_number(value.body.node)
        declared = self.rule.inputs.get(node.name)
        fixed = node.name in self.rule.document.constants
        return fixed or not declared or declared.expression_type == "number"

    def _read_asserted(self, name: str) -> p.Node:
        return self.read(name, asserted=True)

    def _halt(
        self, kind: Kind, text: str, ref: str, when: str = "", subject: tree.Formula | None = None
    ) -> p.Halt:
        return p.Halt(Reason(text, kind, self.rule.id, ref, when), self.frame, subject)

    def _undefined(self, formula: tree.Formula, row: str = "") -> p.Halt:
        place = f"the row '{row}' of {self.rule.id}" if row else self.rule.id
        message = f"{formula.place}: in {place}, {formula.text} is undefined (NaN)"
        return self._halt("undefined", message, "", row, formula)

    def _spend(self) -> None:
        self._work_left[0] -= 1
        if self._work_left[0] < 0:
            raise EvaluationError(
                f"{self.rule.id}: with its defaults and references written out, the rule has more "
                f"than the limit of {MAX_WORK} formulas",
                hint="let fewer of them refer to each other",
            )

    def _value(self, value: tree.Value, asserted: bool) -> p.Node:
        if isinstance(value.body, tree.Reference):
            if asserted:
                return self.read(value.name)
            node = self._call(value.name, value.body)
            if value.body.unit:
                node = self._in_unit(node, value, value.body.target.unit, value.body.unit)
        else:
            read = self._read_asserted if asserted else self.read
            owner = f"'{value.name}' in {self.rule.id}"
            node = self._body(value.body, read, value.ref or self.rule.ref, owner)
        return p.Provenance((node,), "value", value, self.frame)

    def _in_unit(self, node: p.Node, value: tree.Value, source: str, target: str) -> p.Node:
        """Another rule's value converted, also from a power to a level in dB or back."""
        old, new = parse_unit(source), parse_unit(target)
        if old.decibel == new.decibel:
            return converted(node, source, target)
        node = across_decibels(node, old, new)
        if old.decibel:
            return node
        message = (
            f"{value.place}: '{value.name}' is negative in {source}, and has no level in {target}"
        )
        return p.Defined((node,), self._halt("undefined", message, value.ref))

    def _body(self, body: tree.Body, read: Read, ref: str, owner: str) -> p.Node:
        match body:
            case tree.Formula():
                return p.Provenance((self.formula(body, read),), "body", body, self.frame)
            case tree.Segments():
                return self._segments(body, read, ref, owner)
            case tree.Table():
                return self._table(body, read, ref, owner)
            case _:
                assert_never(body)

    def _table(self, table: tree.Table, read: Read, ref: str, owner: str) -> p.Node:
        xs = sorted(point.x for point in table.points)
        over = self.formula(table.over, read)
        message = f"the table of {owner} covers {table.over.text} from {xs[0]:g} to {xs[-1]:g} only"
        outside = self._halt("off-table", f"{message} {cited(ref)}", ref)
        inside = tuple(
            p.Compare((over, p.Const(end)), operator, AT_ZERO if end == 0 else 0.0, outside)
            for operator, end in ((">=", xs[0]), ("<=", xs[-1]))
        )
        lowering = TableLowering(table, over, lambda y: self.formula(y, read), self._undefined)
        looked_up = p.Provenance((lowering.node(),), "body", table, self.frame)
        return p.Select((p.Not((p.Logic(inside, False),)), outside, looked_up), "require")

    def _segments(self, segments: tree.Segments, read: Read, ref: str, owner: str) -> p.Node:
        operands: list[p.Node] = []
        gap = f"no row of {owner} holds {cited(ref)}"
        if bands := bands_of(self.rule, segments):
            name = bands[segments.rows[0]].over.name
            gap += f": {name} is in none of its bands, {bands_text(bands)}"
        otherwise: p.Node = self._halt("gap", gap, ref)
        for row in segments.rows:
            value = self._row(row, read, row.ref or ref, owner)
            node = p.Provenance((value,), "row", row, self.frame)
            if row.condition is None:
                otherwise = node
            else:
                operands += [self.formula(row.condition, read, row.label), node]
        message = f"{segments.rows[0].place.file}: two rows of {owner} hold at once"
        reason = Reason(message, "overlap", self.rule.id, ref)
        hint = "correct one, or add 'match: first'"
        overlap = None if segments.first_match else p.Halt(reason, self.frame, hint=hint)
        labels = tuple(f"'{row.label}' (line {row.place.line})" for row in segments.rows)
        return p.Select((*operands, otherwise), "rows", overlap, labels)

    def _row(self, row: tree.Row, read: Read, ref: str, owner: str) -> p.Node:
        match row.body:
            case tree.Formula():
                return self.formula(row.body, read, row.label)
            case tree.Segments():
                return self._segments(row.body, read, ref, owner)
            case tree.Unspecified(reason):
                return self._halt("unspecified", f"{reason} {cited(ref)}", ref, row.label)
            case _:
                assert_never(row.body)

    def _supplied_as(self, name: str) -> Origin | None:
        if name not in self._supplied:
            self._supplied[name] = self._supply(self.rule.inputs[name])
        return self._supplied[name]

    def _origin(self, name: str, busy: frozenset[str] = frozenset()) -> Origin | None:
        """An input's source. Defaults that need one of the `busy` inputs are skipped."""
        if supplied := self._supplied_as(name):
            return supplied
        if name in busy:
            return None
        declared = self.rule.inputs[name]
        if not tree.default_names(declared):
            busy = frozenset()
        if (name, busy) not in self._origins:
            origins = (self._default(declared, way, busy | {name}) for way in declared.defaults)
            self._origins[name, busy] = next(filter(None, origins), None)
        return self._origins[name, busy]

    def _default(
        self, declared: tree.Input, default: tree.Formula, busy: frozenset[str]
    ) -> Origin | None:
        self._spend()
        sources: dict[str, Origin] = {}
        for name in default.names:
            if name not in self.rule.document.constants:
                if (origin := self._origin(name, busy)) is None:
                    return None
                sources[name] = origin
        node = self.formula(default, lambda n: sources[n].node if n in sources else self.read(n))
        given = any(origin.given for origin in sources.values())
        role: p.Role = "derived" if given else "default"
        node = p.Provenance((node,), role, declared, self.frame, default)
        node = _checked(node, declared, self.frame, f"worked out as {default.text}")
        needs = frozenset(sources).union(*(origin.needs for origin in sources.values()))
        return Origin(node, given, needs)

    def _call(self, name: str, reference: tree.Reference) -> p.Node:
        frame = p.Frame(reference.target, (*self.frame.path, name))

        def supply(theirs: tree.Input) -> Origin | None:
            ours = self.rule.inputs.get(theirs.name)
            if override := reference.overrides.get(theirs.name):
                origin, ours = Origin(self.formula(override), True), None
            elif found := self._to_pass(theirs.name, reference.overrides):
                origin = found
            else:
                return None
            node = converted(origin.node, ours.unit, theirs.unit) if ours else origin.node
            node = p.Provenance((node,), "passed", theirs, frame)
            if ours is not theirs:
                node = _checked(node, theirs, frame, f"passed to {frame.rule.id} by {self.rule.id}")
            return origin._replace(node=node)

        return Scope(frame, supply, self._work_left).result()

    def _to_pass(self, name: str, overridden: Collection[str]) -> Origin | None:
        if name not in self.rule.document.inputs:
            return self._supplied_as(name)
        origin = self._origin(name)
        # What was worked out from an input that `with` replaces would undo the replacement.
        return origin if origin and origin.needs.isdisjoint(overridden) else None


class _FormulaLowering(NamedTuple):
    """Turns one formula into nodes. `read` gives the node of a name."""

    scope: Scope
    read: Read
    undefined: p.Halt

    def node(self, node: syntax.Node) -> p.Node:
        operands = tuple([self.node(child) for child in node.children])
        match node:
            case syntax.Number(value) | syntax.Boolean(value) | syntax.String(value):
                return p.Const(value)
            case syntax.Name(name):
                return p.Const(math.pi) if name == "pi" else self.read(name)
            case syntax.Operation(_, "and" | "or" as operator):
                return p.Logic(operands, operator == "or")
            case syntax.Call(_, function) if function in SHORTHANDS:
                arguments = dict(zip("xy", operands, strict=False))
                return self._replace(read=arguments.__getitem__).node(_written_out(function))
            case syntax.Operation(_, operation) | syntax.Call(_, operation):
                return p.Not(operands) if operation == "not" else p.Apply(operands, operation)
            case syntax.Membership():
                return p.Logic(tuple(p.Equal((operands[0], word)) for word in operands[1:]), True)
            case syntax.Comparison(written, operators):
                if not self.scope.is_number(written[0]):
                    equal = p.Equal(operands)
                    return equal if operators == ("==",) else p.Not((equal,))
                pairs = zip(operators, pairwise(operands), pairwise(written), strict=True)
                tests = tuple(self.compare(*pair) for pair in pairs)
                return tests[0] if len(tests) == 1 else p.Logic(tests, False)
            case _:
                assert_never(node)

    def compare(
        self, operator: str, sides: tuple[p.Node, p.Node], written: tuple[syntax.Node, syntax.Node]
    ) -> p.Node:
        if self.rank(sides[0], written[0]) < self.rank(sides[1], written[1]):
            operator, sides = MIRRORED[operator], (sides[1], sides[0])
        zero = any(isinstance(side, p.Const) and side.value == 0 for side in sides)
        return p.Compare(sides, operator, AT_ZERO if zero else 0.0, self.undefined)

    def rank(self, side: p.Node, written: syntax.Node) -> tuple[bool | str, ...]:
        """The side of lower rank is the bound, and gets the window.

        The order of writing has no say. If it had, rounding could leave a float in both of the
        rows `x < a` and `a <= x`, or in neither.
        """
        names, inputs = syntax.names(written), self.scope.rule.inputs
        angle = any(inputs[name].fold for name in names if name in inputs)
        bare = isinstance(written, syntax.Name) and written.name in inputs
        return not isinstance(side, p.Const), bool(names), angle, bare, to_text(written)


@cache
def _written_out(shorthand: str) -> syntax.Node:
    return parse(SHORTHANDS[shorthand].formula)


def _missing(frame: p.Frame, declared: tree.Input) -> p.Halt:
    """The halt for an input that is read, but is neither given nor has a default that works."""
    about = f" ({declared.about})" if declared.about else ""
    others = "".join(f", or {way}" for way in _other_ways(frame.rule.document, declared.name))
    message = f"{frame.rule.id} needs the input '{declared.name}'{about}"
    reason = Reason(message, "missing", frame.rule.id, declared.ref)
    return p.Halt(reason, frame, declared, f"give {allowed(declared)}{others}")


def _other_ways(document: tree.Document, name: str, above: str = "") -> list[str]:
    """The inputs from which a default could work `name` out, in words, looking two steps deep."""
    ways = []
    for default in document.inputs[name].defaults if name in document.inputs else ():
        needs = [
            source
            for source in default.names
            if source in document.inputs and all(d.names for d in document.inputs[source].defaults)
        ]
        if needs and above not in needs:
            others = {n: [] if above else _other_ways(document, n, name) for n in needs}
            ways.append(" and ".join(n + "".join(f" (or {x})" for x in others[n]) for n in needs))
    return ways


def _checked(node: p.Node, declared: tree.Input, frame: p.Frame, source: str) -> p.Node:
    """A value that is worked out, folded and held to the bounds as a given one would be."""
    if declared.type == "boolean":
        return node
    message = f"{declared.name}, {source}, must be {allowed(declared)}"
    refused = p.Halt(Reason(message, "bounds", frame.rule.id, declared.ref), frame, declared)
    if declared.type != "choice":
        return p.CheckInput((node,), declared, refused)
    fits = p.Logic(tuple(p.Equal((node, p.Const(word))) for word in declared.choices), True)
    return p.Select((p.Not((fits,)), refused, node), "require")
