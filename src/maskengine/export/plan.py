"""Everything that a target needs to write one rule."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

import maskengine
from maskengine.engine.program import nodes as p
from maskengine.engine.rule import Rule, bound_of, declared_input, definition_of
from maskengine.engine.signature import Parameter, Signature
from maskengine.errors import InputError, depth_guard
from maskengine.export import steps as s
from maskengine.export.arguments import Received, receive
from maskengine.export.builder import Builder
from maskengine.export.translation import Translation, literal
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import with_unit
from maskengine.rulefile.tree import InputValue
from maskengine.text.numbers import show_value

MAX_STEPS = 5000


@dataclass(frozen=True)
class Plan:
    """`received` has the step that stands for each parameter, in order."""

    rule: Rule
    parameters: tuple[Parameter, ...]
    received: tuple[s.PlanStep, ...]
    steps: tuple[s.PlanStep, ...]
    result: s.Expr
    fixed: Mapping[str, InputValue]
    unused: tuple[str, ...]
    not_taken: tuple[str, ...]
    worked_out: Mapping[str, str]
    assumed: tuple[str, ...]

    @property
    def codes(self) -> dict[str, int]:
        """The number that stands for each choice in code. A choice such as `2` is that number."""
        words = [choice for each in self.parameters for choice in each.declared.choices]
        words += s.words_in(self.steps)
        own = {word: int(word) for word in words if re.fullmatch("0|-?[1-9][0-9]{0,8}", word)}
        taken = set(own.values())
        spare = (code for code in count(1) if code not in taken)
        return {word: own[word] if word in own else next(spare) for word in dict.fromkeys(words)}

    @property
    def noun(self) -> str:
        return {"pattern": "gain", "limit": "limit"}.get(self.rule.kind, "value")

    def without_error_guards(self) -> "Plan":
        """The plan for a target in which a bad value is NaN, and no error that spreads."""
        return replace(self, steps=tuple(s.needed(self.steps, self.result, error_guards=False)))

    def heading(self) -> list[tuple[str, str]]:
        """What stands at the top of every export, as labels and text."""
        rule, definition = self.rule, definition_of(self.rule)
        document = definition.document
        fixed = [
            with_unit(f"{name} = {exactly(value)}", definition.inputs[name])
            + (" (not used)" if name in self.unused else "")
            for name, value in self.fixed.items()
        ]
        worked_out = [f"{name} = {formula}" for name, formula in self.worked_out.items()]
        assumed, others = "; ".join(self.assumed), ", ".join(self.not_taken)
        lines = [
            ("Rule", f"{rule.id}, {rule.ref}" + (f": {rule.title}" if rule.title else "")),
            ("Document", document.title),
            ("Fingerprint", Rule(definition).fingerprint),
            *(("Caution", caution) for caution in rule.cautions),
            ("About", definition.about),
            ("Fixed", ", ".join(fixed)),
            ("With these", f"fingerprint {rule.fingerprint}" if fixed else ""),
            ("Not taken", others and f"{others}; to give one, fix it or list it in --arguments"),
            ("Defaults", "; ".join(worked_out)),
            ("Assumed", assumed and f"where the inputs given leave it open: {assumed}"),
            ("Made by", f"maskengine {maskengine.__version__}; to change it, export it again"),
        ]
        return [(label, text) for label, text in lines if text]


def exactly(value: object) -> str:
    """A value as a person would type it, with every digit that it needs."""
    return repr(value).removesuffix(".0") if isinstance(value, float) else show_value(value)


def make_plan(rule: Rule, wanted: Sequence[str] | None = None) -> Plan:
    definition, fixed = definition_of(rule), _fixed(rule)
    for name, times in Counter(wanted or ()).items():
        if name in fixed:
            raise InputError(f"{name} is both fixed and an argument; choose one")
        declared_input(rule, name)
        if times > 1:
            raise InputError(f"{name} is among the arguments twice")
    with depth_guard(definition.id):
        signature = Signature(definition, fixed)
        parameters = signature.parameters(list(rule.inputs), wanted)
        names = [each.name for each in parameters]
        root, not_taken = signature.program(names), signature.not_taken(list(rule.inputs), names)
        build = Builder()
        received = {
            each.name: s.PlanStep(each.name, "word" if each.declared.choices else "number")
            for each in parameters
        }
        inputs = {
            name: Received(s.Guarded(build.let(name, literal(value), "fixed")), s.TRUE)
            for name, value in fixed.items()
        }
        inputs |= receive(build, parameters, received)
        translation = Translation(build, definition, inputs)
        result, guards = translation.term(root, fatal=True)
    if result is None:
        reason = guards[-1].note if guards else "no row gives one"
        raise InputError(
            f"there is nothing to export, as these inputs never give a value: {reason}"
        )
    steps = s.needed(build.steps, result)
    if len(steps) > MAX_STEPS:
        raise InputError(f"{rule.id} takes more than the limit of {MAX_STEPS} steps to write out")
    nodes = list(p.walk(root))
    read = {node.name for node in nodes if isinstance(node, p.Arg)}
    worked_out = {
        node.subject.name: node.formula.text
        for node in nodes
        if isinstance(node, p.Provenance) and node.formula and isinstance(node.subject, tree.Input)
    }
    unused = tuple(name for name in fixed if name not in read)
    return Plan(
        rule,
        tuple(parameters),
        tuple(received.values()),
        tuple(steps),
        result,
        fixed,
        unused,
        tuple(not_taken),
        worked_out,
        tuple(translation.assumed),
    )


def _fixed(rule: Rule) -> dict[str, InputValue]:
    fixed = dict(bound_of(rule))
    for name, value in fixed.items():
        if not isinstance(value, float | bool | str) or value != value:
            raise InputError(f"{name} must be fixed to one value, and not to an array or to NaN")
    return fixed
