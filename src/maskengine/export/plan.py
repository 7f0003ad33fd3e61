"""The plan of an export: everything that a target needs to write one rule."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import maskengine
from maskengine.engine.program import nodes as p
from maskengine.engine.rule import Rule, bound_of, declared_input, definition_of
from maskengine.engine.signature import Parameter, Signature
from maskengine.errors import InputError
from maskengine.export import steps as s
from maskengine.export.arguments import Received, receive
from maskengine.export.translation import Translation
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import with_unit
from maskengine.text.numbers import show_value

MAX_STEPS = 5000


@dataclass(frozen=True)
class Plan:
    """A rule as steps and a result, with what the top of an export says of its inputs.

    `received` has the parameters in order, each under the step that stands for it. `worked_out`
    has the defaults that are built in, and `assumed` the conditions that are taken to hold.
    """

    rule: Rule
    received: Mapping[s.PlanStep, Parameter]
    steps: Sequence[s.PlanStep]
    result: s.Expr
    fixed: Mapping[str, tree.InputValue]
    unused: tuple[str, ...]
    not_taken: tuple[str, ...]
    worked_out: Mapping[str, str]
    assumed: tuple[str, ...]

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return tuple(self.received.values())

    @property
    def has_optional(self) -> bool:
        return any(parameter.optional for parameter in self.parameters)

    @property
    def has_choices(self) -> bool:
        return any(parameter.declared.choices for parameter in self.parameters)

    @property
    def codes(self) -> dict[str, int]:
        """The number that stands for each choice in code. A choice such as `2` is that number."""
        words = [choice for parameter in self.parameters for choice in parameter.declared.choices]
        words += self.values_of("word")
        own = {word: int(word) for word in words if re.fullmatch("0|-?[1-9][0-9]{0,8}", word)}
        taken = set(own.values())
        spare = (code for code in count(1) if code not in taken)
        return {word: own[word] if word in own else next(spare) for word in dict.fromkeys(words)}

    @property
    def noun(self) -> str:
        return {"pattern": "gain", "limit": "limit"}.get(self.rule.kind, "value")

    def values_of(self, op: str) -> list[Any]:
        """The distinct values of the expressions with this `op`, such as words or tables."""
        parts = (part for step in self.steps for part in step.parts())
        return list(dict.fromkeys(part.value for part in parts if part.op == op))

    def heading(self) -> list[tuple[str, str]]:
        """What stands at the top of every export, as labels and text."""
        rule, definition = self.rule, definition_of(self.rule)
        fixed = [
            with_unit(f"{name} = {exactly(value)}", definition.inputs[name])
            + (" (not used)" if name in self.unused else "")
            for name, value in self.fixed.items()
        ]
        assumed, others = "; ".join(self.assumed), ", ".join(self.not_taken)
        lines = [
            ("Rule", f"{rule.id}, {rule.ref}" + (f": {rule.title}" if rule.title else "")),
            ("Document", definition.document.title),
            ("Fingerprint", Rule(definition).fingerprint),
            *(("Caution", caution) for caution in rule.cautions),
            ("About", definition.about),
            ("Fixed", ", ".join(fixed)),
            ("With these", f"fingerprint {rule.fingerprint}" if fixed else ""),
            ("Not taken", others and f"{others}; to give one, fix it or list it in --arguments"),
            ("Defaults", "; ".join(f"{name} = {text}" for name, text in self.worked_out.items())),
            ("Assumed", assumed and f"where the inputs given leave it open: {assumed}"),
            ("Made by", f"maskengine {maskengine.__version__}; to change it, export it again"),
        ]
        return [(label, text) for label, text in lines if text]


def exactly(value: object) -> str:
    """A value as a person would type it. Unlike `show_value`, it keeps every digit."""
    return repr(value).removesuffix(".0") if isinstance(value, float) else show_value(value)


def _too_long(rule: Rule) -> InputError:
    return InputError(
        f"{rule.id} takes more than the limit of {MAX_STEPS} steps to write out",
        hint="each row and each use of another rule is written out in full, so export the rules "
        "that it uses one by one, or give long runs of rows as a 'table'",
    )


def _steps_of_references(rule: tree.Definition, known: dict[tree.Definition, int]) -> int:
    """A step for each use of another rule, at any depth, and for each formula passed to it."""
    if rule not in known:
        bodies = (value.body for value in rule.where.values())
        known[rule] = sum(
            1
            + sum(bool(given.node.children) for given in body.overrides.values())
            + _steps_of_references(body.target, known)
            for body in bodies
            if isinstance(body, tree.Reference)
        )
    return known[rule]


def make_plan(rule: Rule, wanted: Sequence[str] | None = None) -> Plan:
    """The plan for a rule whose bound inputs are fixed, taking the `wanted` inputs if listed."""
    definition, fixed = definition_of(rule), dict(bound_of(rule))
    for name, value in fixed.items():
        if not isinstance(value, float | bool | str) or value != value:
            problem = f"{name} must be fixed to one value, and not to an array or to NaN"
            raise InputError(problem, name=name)
    for name, times in Counter(wanted or ()).items():
        if name in fixed:
            raise InputError(f"{name} is both fixed and an argument", hint="choose one", name=name)
        declared_input(rule, name)
        if times > 1:
            raise InputError(f"{name} is among the arguments twice", name=name)
    # References may double at each depth, and then take long to write out and count.
    if _steps_of_references(definition, {}) > MAX_STEPS:
        raise _too_long(rule)
    signature, build = Signature(definition, fixed), s.Builder()
    received = {
        s.PlanStep(parameter.name, "word" if parameter.declared.choices else "number"): parameter
        for parameter in signature.parameters(list(rule.inputs), wanted)
    }
    names = [step.name for step in received]
    root, not_taken = signature.program(names), tuple(signature.not_taken(list(rule.inputs), names))
    inputs = {
        name: Received(s.Guarded(build.let(name, s.literal(value), "fixed")), s.TRUE)
        for name, value in fixed.items()
    }
    translation = Translation(build, definition, inputs | receive(build, received))
    result, guards = translation.term(root, fatal=True)
    if result is None:
        problem = "there is nothing to export, as these inputs never give a value"
        raise InputError(f"{problem}: {guards[-1].note if guards else 'no row gives one'}")
    steps = s.needed(build.steps, result)
    if len(steps) > MAX_STEPS:
        raise _too_long(rule)
    nodes = list(p.walk(root))
    read = {node.name for node in nodes if isinstance(node, p.Arg)}
    worked_out = {
        node.subject.name: node.formula.text
        for node in nodes
        if isinstance(node, p.Provenance) and node.formula and isinstance(node.subject, tree.Input)
    }
    unused, assumed = tuple(name for name in fixed if name not in read), tuple(translation.assumed)
    return Plan(rule, received, steps, result, fixed, unused, not_taken, worked_out, assumed)
