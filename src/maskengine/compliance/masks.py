"""The rules that a pattern is checked against: choosing them, and their limits along one cut."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from maskengine.engine.call_arguments import given_with_units
from maskengine.engine.foreign import strip_unit
from maskengine.engine.library import Library, checked_file
from maskengine.engine.rule import Rule, cautions_about, definition_of, formula_alone
from maskengine.errors import InputError, quote, suggest
from maskengine.expression.tree import Name, Number
from maskengine.patterns.model import Floats
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import accept, with_unit
from maskengine.rulefile.usage import inputs_read, reached, spelled_out
from maskengine.text.layout import cited
from maskengine.text.numbers import read_number, show_value
from maskengine.units import convert, find_unit, linear_map

_BANDWIDTH = "carrier_bandwidth"
_COMES_FROM = {
    "phi": "the angles of the pattern, which --angles narrows",
    "arc_distance": "the skew of each cut: give --skew",
    "plane": "the skew of each cut: give --skew 90 for the perpendicular plane",
    _BANDWIDTH: "--carrier-bandwidth",
    "polarization": "the pattern: give --cross with the name of a cross-polar cut",
}
_ANGLES = ("phi", "arc_distance")
_CHOICES = {"polarization": ("co", "cross"), "plane": ("tangent", "perpendicular")}


def is_supplied(declared: tree.Input) -> bool:
    """Whether the check gives this input. A `polarization` with other choices is the user's."""
    if declared.name in _CHOICES:
        return not set(declared.choices).isdisjoint(_CHOICES[declared.name])
    return declared.name in _ANGLES


@dataclass(frozen=True, eq=False)
class Mask:
    """A rule with the user's inputs, as it bears on one cut.

    `asserted` is true for a rule that was asked for by its id, not chosen from a document.
    `polarization` and `skew_deg` are those of the cut.
    """

    rule: Rule
    given: Mapping[str, tree.InputValue]
    asserted: bool
    polarization: str
    skew_deg: float

    @property
    def plane(self) -> str:
        # A cut between the two planes gets the limits along the arc, which protect the neighbours.
        return "perpendicular" if abs(self.skew_deg) == 90 else "tangent"

    @property
    def definition(self) -> tree.Definition:
        return definition_of(self.rule)

    def _arc_distance_deg(self, phi: Any) -> Any:
        if self.skew_deg % 180 == 0:
            return 0.0
        sine = np.sin(np.radians(phi)) * abs(np.sin(np.radians(self.skew_deg)))
        return np.round(np.degrees(np.arcsin(sine)), 9)

    def inputs(self, phi: Any) -> dict[str, Any]:
        inputs = dict(self.given)
        for name, declared in self.definition.inputs.items():
            if name in _ANGLES:
                angle = phi if name == "phi" else self._arc_distance_deg(phi)
                inputs[name] = convert(angle, "deg", declared.unit or "deg")
            elif is_supplied(declared) and getattr(self, name) in declared.choices:
                inputs[name] = getattr(self, name)
        return inputs

    def value(self, formula: tree.Formula, phi: Floats, condition: bool = False) -> Floats:
        """A formula with the defaults filled in: one value, or one for each angle."""
        part, read = _as_rule(self.definition, formula, condition)
        inputs = self.inputs(0.0 if read.isdisjoint(_ANGLES) else phi)
        needed = {name: inputs[name] for name in inputs if name in read or name in self.given}
        return part.evaluate(**needed).values

    def holds(self, condition: tree.Formula | None, phi: Floats) -> Any:
        return np.True_ if condition is None else self.value(condition, phi, True) == 1

    def limits(self, phi: Floats) -> tuple[Floats | None, str]:
        """The limit at each angle, NaN where there is none; or None and why it has none at all."""
        if reason := self._for_other_cuts():
            return None, reason
        in_scope: Any = np.True_
        undecided = None
        for condition in () if self.asserted else self.definition.applies:
            try:
                in_scope = in_scope & self.holds(condition.when, phi)
            except InputError as error:
                undecided = undecided or error
            if not in_scope.any():
                return None, _only_when(spelled_out(self.definition, condition.when), condition.ref)
        if undecided:
            raise undecided.at("cannot tell which limits are in force")
        in_scope = np.broadcast_to(in_scope, phi.shape)
        result = self.rule.evaluate(**self.inputs(phi if in_scope.all() else phi[in_scope]))
        if np.isnan(result.values).all():
            reason = result.reasons[-1]
            own_scope = (reason.kind, reason.rule) == ("scope", self.rule.id)
            return None, _only_when(reason.condition, reason.ref) if own_scope else str(reason)
        limits = np.full(phi.shape, np.nan)
        limits[in_scope] = result.values
        return limits, ""

    def _for_other_cuts(self) -> str:
        declared, read = self.definition.inputs, inputs_read(self.definition)
        knows = {name for name in _CHOICES if name in read and is_supplied(declared[name])}
        if self.polarization == "cross" and "polarization" not in knows:
            return "is for co-polar cuts"
        for name in sorted(knows):
            if getattr(self, name) not in declared[name].choices:
                return f"is only for the {name} {' or '.join(declared[name].choices)}"
        return ""


def _only_when(condition: str, ref: str) -> str:
    return f"applies only when {condition} {cited(ref)}"


@lru_cache(maxsize=1024)
def _as_rule(
    rule: tree.Definition, formula: tree.Formula, condition: bool
) -> tuple[Rule, frozenset[str]]:
    """A rule that gives only this formula, or 1 and 0 for a condition, and the inputs it reads."""
    body: tree.Body = formula
    if condition:
        one, zero = (tree.Formula(str(x), Number(float(x)), formula.place) for x in (1, 0))
        rows = tree.Row(formula, one, "", formula.place), tree.Row(None, zero, "", formula.place)
        body = tree.Segments(rows, True)
    return Rule(formula_alone(rule, body)), frozenset(reached(rule, [formula])[1])


@dataclass(frozen=True)
class RuleSelection:
    """The rules to check against, and the user's inputs.

    `targets` holds the ids of the rules under each name given, and `named` were given by id.
    `claimed` holds, by document, the flags that naming a rule makes true.
    """

    library: Library
    targets: Mapping[str, tuple[str, ...]]
    named: frozenset[str]
    inputs: Mapping[str, Any]
    claimed: Mapping[str, Mapping[str, bool]]
    bandwidth_hz: float | None

    @property
    def rule_ids(self) -> list[str]:
        return list(dict.fromkeys(rule_id for ids in self.targets.values() for rule_id in ids))

    def given(self, rule: Rule) -> dict[str, tree.InputValue]:
        """The user's inputs that the rule's document declares."""
        definition = definition_of(rule)
        values: dict[str, tree.InputValue] = dict(self.claimed.get(definition.document.id, {}))
        for name, declared in definition.inputs.items():
            if name in self.inputs and not is_supplied(declared):
                values[name] = _one_value(declared, self.inputs[name])
            elif name == _BANDWIDTH and self.bandwidth_hz:
                values[name] = accept(declared, f"{self.bandwidth_hz!r} Hz")
        return values

    def cautions(self, rule_id: str) -> list[str]:
        """The cautions about the user's inputs to one rule."""
        rule = self.library[rule_id]
        return cautions_about(rule, self.given(rule), {_BANDWIDTH, *given_with_units(self.inputs)})

    def mask(self, rule_id: str, polarization: str, skew_deg: float) -> Mask:
        rule = self.library[rule_id]
        asserted = rule_id in self.named or rule_id not in self.rule_ids
        return Mask(rule, self.given(rule), asserted, polarization, skew_deg)

    def inputs_text(self) -> dict[str, str]:
        """Each of the user's inputs as the rules read it, with its unit."""
        texts = {}
        for rule in (self.library[rule_id] for rule_id in reversed(self.rule_ids)):
            for name, value in self.given(rule).items():
                texts[name] = with_unit(show_value(value, 10), definition_of(rule).inputs[name])
        return {name: texts[name] for name in self.inputs}


def select(
    library: Library, against: Sequence[str], inputs: Mapping[str, Any], bandwidth_hz: float | None
) -> RuleSelection:
    if not against:
        raise InputError("name a rule or a document to check against, as in --against S.524-9")
    targets, named = {}, []
    for target in against:
        if not isinstance(target, str):
            raise InputError(f"give the id of a rule or document, not {quote(target)}")
        if "/" in target:
            named.append(definition_of(library[target]))
            if reason := _not_a_mask(named[-1]):
                raise InputError(f"a pattern cannot be checked against {target}: {reason}")
            rules = named[-1:]
        else:
            every = checked_file(library, target).rules.values()
            rules = [rule for rule in every if not _not_a_mask(rule)]
            if not rules:
                raise InputError(f"{target} has no limit or pattern over the off-axis angle phi")
        targets[target] = tuple(rule.id for rule in rules)
    claimed: dict[str, dict[str, bool]] = {}
    for rule in named:
        claimed.setdefault(rule.document.id, {}).update(_claims(rule, inputs))
    named_ids = frozenset(rule.id for rule in named)
    selection = RuleSelection(library, targets, named_ids, inputs, claimed, bandwidth_hz)
    _check_inputs([definition_of(library[rule_id]) for rule_id in selection.rule_ids], inputs)
    return selection


def _not_a_mask(rule: tree.Definition) -> str:
    if rule.kind == "quantity":
        return "it is a quantity, not a limit or a reference pattern"
    # A limit may be the same at every angle, but a pattern that ignores phi is something else.
    inputs = rule.inputs if rule.kind == "limit" else inputs_read(rule)
    return "" if "phi" in inputs else "it does not depend on the off-axis angle phi"


def check_unit(rule: Rule) -> None:
    unit = find_unit(rule.unit)
    if not unit or not unit.decibel or unit.kind not in ("gain", "power", "power density"):
        raise InputError(
            f"a pattern cannot be checked against {rule.id}, which is in {rule.unit}",
            hint="a mask is a gain (dBi), an e.i.r.p. (dBW) or an e.i.r.p. density (dBW/4kHz)",
        )


def _claims(rule: tree.Definition, inputs: Mapping[str, Any]) -> dict[str, bool]:
    """The flags that become true by naming a rule: it needs them, and they add its companions."""
    ties = {name for other in rule.checked_with if other.when for name in other.when.names}
    scope = [condition.when.node for condition in rule.applies]
    flags = [node.name for node in scope if isinstance(node, Name) and node.name in rule.inputs]
    return {name: True for name in flags if name in ties and name not in inputs}


def _check_inputs(rules: list[tree.Definition], inputs: Mapping[str, Any]) -> None:
    declared = (entry for rule in rules for entry in rule.inputs.values())
    known = dict.fromkeys(entry.name for entry in declared if not is_supplied(entry))
    known.pop(_BANDWIDTH, None)
    for name, value in inputs.items():
        if name not in known and name in _COMES_FROM:
            raise InputError(
                f"{name} cannot be given here", hint=f"it comes from {_COMES_FROM[name]}"
            )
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
