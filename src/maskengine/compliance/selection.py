"""Choosing the rules that levels are checked against, and giving them the user's inputs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from maskengine.compliance.limit_result import OFF_AXIS
from maskengine.compliance.masks import FREQUENCY, Mask, is_supplied, why_not_along
from maskengine.engine.call_arguments import given_with_units
from maskengine.engine.foreign import strip_unit
from maskengine.engine.library import Library, checked_file, input_names
from maskengine.engine.rule import Rule, cautions_about, definition_of
from maskengine.errors import InputError, quote, suggest
from maskengine.expression.tree import Name
from maskengine.patterns import Antenna
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import accept, with_unit
from maskengine.text.numbers import read_number, show_value, significant
from maskengine.units import convert, linear_map

_BANDWIDTH = "carrier_bandwidth"
_COMES_FROM = {
    "phi": "the angles of the pattern, which --angles narrows",
    "arc_distance": "the skew of each cut: give --skew",
    "plane": "the skew of each cut: give --skew 90 for the perpendicular plane",
    _BANDWIDTH: "--carrier-bandwidth",
    "polarization": "the pattern: give --cross with the name of a cross-polar cut",
}


@dataclass(frozen=True)
class RuleSelection:
    """The rules to check against, and the user's inputs.

    `targets` holds the ids of the rules under each name given, and `named` were given by id.
    `claimed` holds, by document, the flags that naming a rule makes true. `frequency_hz` is that
    of a cut, and takes the place of the user's. `axis` is the input that the rules run along.
    """

    library: Library
    targets: Mapping[str, tuple[str, ...]]
    named: frozenset[str]
    inputs: Mapping[str, Any]
    claimed: Mapping[str, Mapping[str, bool]]
    bandwidth_hz: float | None
    frequency_hz: float | None = None
    axis: str = OFF_AXIS

    @property
    def rule_ids(self) -> list[str]:
        return list(dict.fromkeys(rule_id for ids in self.targets.values() for rule_id in ids))

    def given(self, rule: Rule) -> dict[str, tree.InputValue]:
        """The user's inputs that the rule's document declares."""
        definition = definition_of(rule)
        values: dict[str, tree.InputValue] = dict(self.claimed.get(definition.document.id, {}))
        for name, declared in definition.inputs.items():
            if is_supplied(declared, self.axis):
                continue
            if name == FREQUENCY and self.frequency_hz and linear_map(declared.unit, "Hz"):
                # The conversion must not round a cut on the edge of a band out of it.
                value = significant(convert(self.frequency_hz, "Hz", declared.unit), 13)
                values[name] = accept(declared, value)
            elif name in self.inputs:
                values[name] = _one_value(declared, self.inputs[name])
            elif name == _BANDWIDTH and self.bandwidth_hz:
                values[name] = accept(declared, f"{self.bandwidth_hz!r} Hz")
        return values

    def cautions(self, rule_id: str) -> list[str]:
        """The cautions about the user's inputs to one rule."""
        return self.cautions_for(self.library[rule_id])

    def cautions_for(self, rule: Rule) -> list[str]:
        with_units = {_BANDWIDTH, *given_with_units(self.inputs)}
        with_units |= {FREQUENCY} if self.frequency_hz else set()
        return cautions_about(rule, self.given(rule), with_units)

    def with_described(self, antenna: Antenna, notes: list[str]) -> "RuleSelection":
        """With the inputs of an antenna's description, where the user gives no other."""
        rules = [definition_of(self.library[rule_id]) for rule_id in self.rule_ids]
        inputs = {}
        for name, text in antenna.inputs.items():
            declared = [rule.inputs[name] for rule in rules if name in rule.inputs]
            if name in self.inputs:
                notes.append(f"the description's {name}, {text}, gives way to the one given")
            elif not declared and name in input_names(self.library):
                # A description serves for any document, but a name that none knows is a slip.
                notes.append(f"the description's {name} is no input of these rules")
            else:
                try:
                    _check_inputs(rules, {name: text}, self.axis)
                    for entry in declared:
                        accept(entry, text)
                except InputError as error:
                    place = antenna.input_places[name]
                    raise error.at(f"{place}:{place.column}") from None
                inputs[name] = text
        inputs |= self.inputs
        return select(self.library, list(self.targets), inputs, self.bandwidth_hz)

    def mask(self, rule_id: str, polarization: str = "co", skew_deg: float = 0) -> Mask:
        rule = self.library[rule_id]
        asserted = rule_id in self.named or rule_id not in self.rule_ids
        return Mask(rule, self.given(rule), asserted, polarization, skew_deg, axis=self.axis)

    def inputs_text(self) -> dict[str, str]:
        """Each of the user's inputs as the rules read it, with its unit."""
        texts = {}
        for rule in (self.library[rule_id] for rule_id in reversed(self.rule_ids)):
            for name, value in self.given(rule).items():
                texts[name] = with_unit(show_value(value, 10), definition_of(rule).inputs[name])
        return {name: texts[name] for name in self.inputs}


def rules_of(library: Library, target: object) -> list[Rule]:
    """The rule with this id, or all those of the document."""
    if not isinstance(target, str):
        raise InputError(f"give the id of a rule or document, not {quote(target)}")
    if "/" in target:
        return [library[target]]
    return [library[rule.id] for rule in checked_file(library, target).rules.values()]


def select(
    library: Library,
    against: Sequence[str],
    inputs: Mapping[str, Any],
    bandwidth_hz: float | None,
    axis: str = OFF_AXIS,
) -> RuleSelection:
    if not against:
        raise InputError(
            "name a rule or a document to check against, as in --against S.524-9",
            options=["against"],
        )
    targets, named, is_antenna = {}, [], axis == OFF_AXIS
    for target in against:
        every = list(map(definition_of, rules_of(library, target)))
        if "/" in target:
            named += every
            if reason := why_not_along(named[-1], axis):
                what = "a pattern" if is_antenna else f"levels by {axis}"
                raise InputError(f"{what} cannot be checked against {target}: {reason}")
            rules = named[-1:]
        else:
            rules = [rule for rule in every if not why_not_along(rule, axis)]
            if not rules:
                over = "the off-axis angle phi" if is_antenna else axis
                raise InputError(f"{target} has no limit or pattern over {over}")
        targets[target] = tuple(rule.id for rule in rules)
    claimed: dict[str, dict[str, bool]] = {}
    for rule in named:
        claimed.setdefault(rule.document.id, {}).update(_claims(rule, inputs))
    named_ids = frozenset(rule.id for rule in named)
    selection = RuleSelection(library, targets, named_ids, inputs, claimed, bandwidth_hz, axis=axis)
    _check_inputs([definition_of(library[rule_id]) for rule_id in selection.rule_ids], inputs, axis)
    return selection


def _claims(rule: tree.Definition, inputs: Mapping[str, Any]) -> dict[str, bool]:
    """The flags that become true by naming a rule: it needs them, and they add its companions."""
    ties = {name for other in rule.checked_with if other.when for name in other.when.names}
    scope = [condition.when.node for condition in rule.applies]
    flags = [node.name for node in scope if isinstance(node, Name) and node.name in rule.inputs]
    return {name: True for name in flags if name in ties and name not in inputs}


def _check_inputs(rules: list[tree.Definition], inputs: Mapping[str, Any], axis: str) -> None:
    declared = (entry for rule in rules for entry in rule.inputs.values())
    known = dict.fromkeys(entry.name for entry in declared if not is_supplied(entry, axis))
    known.pop(_BANDWIDTH, None)
    along = {axis: "the levels' own axis, which --span narrows", _BANDWIDTH: "--carrier-bandwidth"}
    sources = _COMES_FROM if axis == OFF_AXIS else along
    for name, value in inputs.items():
        if name not in known and name in sources:
            raise InputError(f"{name} cannot be given here", hint=f"it comes from {sources[name]}")
        if name not in known:
            documents = " or ".join(dict.fromkeys(rule.document.id for rule in rules))
            hint = suggest(name, known, "inputs")
            raise InputError(f"{quote(name)} is no input of {documents}", hint=hint)
        units = sorted({rule.inputs[name].unit for rule in rules if name in rule.inputs})
        differ = any(linear_map(units[0], unit) != (1, 0) for unit in units[1:])
        if differ and read_number(str(value)) is not None:
            raise InputError(
                f"{name} is in {' and '.join(units)} in these rules", hint="give its unit"
            )


def _one_value(declared: tree.Input, given: Any) -> tree.InputValue:
    value = strip_unit(declared, given)
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    if not isinstance(value, str) and hasattr(value, "__len__"):
        raise InputError(f"{declared.name} has several values, but a check needs one")
    accepted = accept(declared, value)
    if accepted != accepted:
        raise InputError(f"{declared.name} is NaN", hint="give it a value")
    return accepted
