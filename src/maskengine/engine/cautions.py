"""Cautions about inputs: values that are unusual, or that do not go together."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from maskengine.engine.outcomes import Reason
from maskengine.engine.program import nodes as p
from maskengine.engine.program.conversion import converted
from maskengine.engine.program.lowering import MAX_WORK, Origin, Scope
from maskengine.engine.program.optimise import simplify
from maskengine.engine.program.scalar import Run, Stop, compile_scalar
from maskengine.engine.program.trace import describe
from maskengine.engine.unusual import unusual_text
from maskengine.errors import depth_guard
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import with_unit
from maskengine.rulefile.usage import inputs_read, reached
from maskengine.text.numbers import show_value
from maskengine.units import find_unit

# How far rounding may take a given value from its definition.
TOLERANCE = 0.02
TOLERANCE_DB = 0.2

Singles = dict[str, tree.InputValue]
Given = Mapping[str, p.Node]


@dataclass(frozen=True, eq=False)
class Trigger:
    """A condition on the given inputs under which an answer gets a caution.

    `subject` is an entry of `cautions`, or an input of `rule`: one whose definition gives `value`,
    if `is_contradiction`, or else one that is passed an unusual `value`.
    """

    rule: tree.Definition
    subject: tree.Condition | tree.Input
    condition: p.Node
    value: p.Node
    is_contradiction: bool = False

    @cached_property
    def needs(self) -> frozenset[str]:
        """The given inputs that the condition reads."""
        return _arguments(self.condition)

    @cached_property
    def _run(self) -> Run:
        return compile_scalar(self.condition)

    def holds(self, values: Singles) -> bool:
        """False also where the values do not settle it."""
        try:
            return self._run(dict(values)) and all(values[n] == values[n] for n in self.needs)
        except Stop:
            return False


# The names of unusual inputs and the triggers that hold, each with values that show it.
Triggered = dict[str | Trigger, Singles]


def is_of_document(cause: str | Trigger) -> bool:
    """Whether this is an entry of a document's `cautions`."""
    return isinstance(cause, Trigger) and isinstance(cause.subject, tree.Condition)


class InputCautions:
    """Finds and words the cautions about the inputs of one rule."""

    def __init__(self, rule: tree.Definition) -> None:
        self.rule = rule
        self._read = inputs_read(rule)
        self.usual = {n: i.usual for n, i in rule.inputs.items() if i.usual and n in self._read}
        self._triggers: dict[frozenset[str], list[Trigger]] = {}

    def triggers(self, names: Iterable[str]) -> list[Trigger]:
        """What could be wrong between the inputs of these names. Mostly there is nothing."""
        key = frozenset(names)
        if key not in self._triggers:
            given = {name: p.Arg(name) for name in sorted(key)}
            distinct: dict[object, Trigger] = {}
            with depth_guard(self.rule.id):
                for trigger in self._triggers_in(self.rule, given, [MAX_WORK], set()):
                    if self._matters(trigger):
                        distinct.setdefault((trigger.subject, trigger.needs), trigger)
            self._triggers[key] = list(distinct.values())
        return self._triggers[key]

    def _matters(self, trigger: Trigger) -> bool:
        """A slip in inputs that go unread does no harm, but a document's own caution stands."""
        if is_of_document(trigger):
            return bool(trigger.needs) or trigger.holds({})
        return not trigger.needs.isdisjoint(self._read)

    def find(self, singles: Singles) -> Triggered:
        """What needs a caution among single values."""
        found: Triggered = {}
        for name, (low, high) in self.usual.items():
            value: Any = singles.get(name)
            if value is not None and (value < low or value > high):
                found[name] = singles
        for trigger in self.triggers(singles):
            if trigger.holds(singles):
                found[trigger] = singles
        return found

    def messages(self, found: Triggered, with_units: Collection[str]) -> list[str]:
        """A caution for each thing found. No unit is guessed for the inputs in `with_units`."""
        texts = [
            unusual_text(self.rule.inputs[name], float(values[name]), name not in with_units)
            for name, values in found.items()
            if isinstance(name, str)
        ]
        triggers = [trigger for trigger in found if isinstance(trigger, Trigger)]
        blamed: set[str] = set()
        # One wrong value contradicts every definition that it is in. The shortest says it best.
        for trigger in sorted(triggers, key=lambda trigger: len(trigger.needs)):
            if trigger.is_contradiction:
                if not blamed.isdisjoint(trigger.needs):
                    continue
                blamed |= trigger.needs
            texts.append(self._message(trigger, found[trigger], with_units))
        return list(dict.fromkeys(texts))

    def depending_on(self, names: Collection[str], others: Collection[str]) -> list[tree.Condition]:
        """The documents' own cautions that depend on these inputs when the others are given too."""
        triggers = [t for t in self.triggers([*names, *others]) if not t.needs.isdisjoint(names)]
        return [
            trigger.subject for trigger in triggers if isinstance(trigger.subject, tree.Condition)
        ]

    def about_varying(self, name: str, others: Collection[str]) -> list[str]:
        """The caution for varying an input that the other given ones settle by a definition."""
        for trigger in self.triggers([name, *others]):
            if trigger.is_contradiction and name in trigger.needs:
                fixed = _joined(sorted(trigger.needs - {name}))
                return [f"{name} varies, but is settled by {fixed}; leave one of them out"]
        return []

    def _message(self, trigger: Trigger, values: Singles, with_units: Collection[str]) -> str:
        def listed(names: Collection[str]) -> str:
            inputs = self.rule.inputs
            return _joined([describe(self.rule, n, values[n]) for n in inputs if n in names])

        subject = trigger.subject
        if isinstance(subject, tree.Condition):
            here = f" (here {listed(trigger.needs)})" if trigger.needs else ""
            return f"{trigger.rule.document.id}: {subject.message or subject.when.text}{here}"
        value = compile_scalar(trigger.value)(dict(values))
        if not trigger.is_contradiction:
            is_bare = isinstance(trigger.value, p.Arg) and trigger.needs.isdisjoint(with_units)
            return f"in {trigger.rule.id}, {unusual_text(subject, value, is_bare)}"
        sources = _arguments(trigger.value)
        own = trigger.needs - sources
        return (
            f"{listed(own) or subject.name} contradicts {listed(sources)}, by which {subject.name} "
            f"= {subject.defaults[0].text} = {with_unit(show_value(value, 4), subject)}; "
            "correct one, or leave it out"
        )

    def _triggers_in(
        self, rule: tree.Definition, given: Given, work: list[int], seen: set[object]
    ) -> Iterator[Trigger]:
        """The triggers of a rule that gets these inputs, then those of the rules that it uses."""
        if (key := (rule, *given.items())) in seen:
            return
        seen.add(key)
        if not any(map(_declares_checks, tree.rules_used(rule))):
            return
        # An estimate or a constant default is not what the user said, and so contradicts nothing.
        exact = {n: replace(i, defaults=i.defaults[: i.is_defined]) for n, i in rule.inputs.items()}
        frame = p.Frame(replace(rule, inputs=tree.Frozen(exact)), ())
        scope = _scope(frame, given, work)
        for name, node in given.items():
            declared = rule.inputs[name]
            if declared.is_defined and name in rule.document.inputs:
                others = _scope(frame, {n: given[n] for n in given if n != name}, work)
                value = simplify(others.formula(declared.defaults[0]), {})
                if _arguments(value):
                    differs = simplify(_differs(declared, node, value, frame), {})
                    yield Trigger(rule, declared, differs, value, is_contradiction=True)
            if declared.usual and self.usual.keys().isdisjoint(_arguments(node)):
                low, high = map(p.Const, declared.usual)
                outside = p.Logic((_above(low, node, frame), _above(node, high, frame)), True)
                yield Trigger(rule, declared, outside, node)
        for caution in rule.document.cautions:
            condition = simplify(scope.formula(caution.when), {})
            yield Trigger(rule, caution, condition, condition)
        used = reached(rule, tree.own_formulas(rule))[0]
        for named in rule.where.values():
            if named.name in used and isinstance(named.body, tree.Reference):
                passed = _passed(scope, named.body, given)
                yield from self._triggers_in(named.body.target, passed, work, seen)


def _joined(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _declares_checks(rule: tree.Definition) -> bool:
    inputs = rule.inputs.values()
    return bool(rule.document.cautions) or any(i.usual or i.is_defined for i in inputs)


def _arguments(root: p.Node) -> frozenset[str]:
    return frozenset(node.name for node in p.walk(root) if isinstance(node, p.Arg))


def _scope(frame: p.Frame, given: Given, work: list[int]) -> Scope:
    def supply(declared: tree.Input) -> Origin | None:
        return Origin(given[declared.name], True) if declared.name in given else None

    return Scope(frame, supply, work)


def _passed(scope: Scope, reference: tree.Reference, given: Given) -> Given:
    """The inputs of a rule used by reference that come from given ones."""
    passed = {}
    for name, theirs in reference.target.inputs.items():
        if override := reference.overrides.get(name):
            # `with: {x: 2 * x}` departs from what was given on purpose.
            if name in override.names and override.text != name:
                continue
            node = scope.formula(override)
        elif ours := scope.rule.inputs.get(name):
            if name not in given and not (ours.is_defined and name in scope.rule.document.inputs):
                continue
            node = given.get(name) or scope.read(name)
            sources = tree.reachable([name], lambda n: _defined_by(scope.rule, n, given))
            if not reference.overrides.keys().isdisjoint(sources):
                continue
            node = converted(node, ours.unit, theirs.unit)
        else:
            continue
        if _arguments(node := node if node in given.values() else simplify(node, {})):
            passed[name] = node
    return passed


def _defined_by(rule: tree.Definition, name: str, given: Given) -> list[str]:
    return [] if name in given or name not in rule.inputs else tree.default_names(rule.inputs[name])


def _undecided(frame: p.Frame) -> p.Halt:
    return p.Halt(Reason("the inputs do not settle the caution", "undefined"), frame)


def _above(left: p.Node, right: p.Node, frame: p.Frame) -> p.Node:
    return p.Compare((left, right), ">", 0.0, _undecided(frame))


def _differs(declared: tree.Input, given: p.Node, defined: p.Node, frame: p.Frame) -> p.Node:
    """Whether a given value is further from its definition than rounding explains."""
    if declared.expression_type != "number":
        return p.Not((p.Equal((given, defined)),))
    if declared.fold:
        defined = p.CheckInput((defined,), declared, _undecided(frame))
    unit = find_unit(declared.unit)
    room: p.Node = p.Const(TOLERANCE_DB)
    if not (unit and unit.decibel):
        share = p.Apply((p.Apply((given,), "abs"), p.Const(TOLERANCE)), "*")
        # A given 0 has no share, and floating point may miss it by a hair.
        room = p.Apply((share, p.Const(1e-12)), "+")
    return _above(p.Apply((p.Apply((given, defined), "-"),), "abs"), room, frame)
