"""A rule as a mask: its limits along one cut, or along any other axis."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from maskengine.compliance.limit_result import OFF_AXIS
from maskengine.engine.rule import (
    Rule,
    cautions_about,
    cautions_along,
    definition_of,
    formula_alone,
)
from maskengine.errors import InputError, MaskEngineError
from maskengine.expression.tree import Number
from maskengine.patterns.model import Floats
from maskengine.rulefile import tree
from maskengine.rulefile.usage import inputs_read, reached, spelled_out
from maskengine.text.layout import cited
from maskengine.text.numbers import significant
from maskengine.units import convert, find_unit, linear_map

FREQUENCY = "frequency"
_ANGLES = ("phi", "arc_distance")
_CHOICES = {"polarization": ("co", "cross"), "plane": ("tangent", "perpendicular")}


def is_supplied(declared: tree.Input, axis: str = OFF_AXIS) -> bool:
    """Whether the check gives this input. A `polarization` with other choices is the user's."""
    if axis != OFF_AXIS:
        return declared.name == axis
    if declared.name in _CHOICES:
        return not set(declared.choices).isdisjoint(_CHOICES[declared.name])
    return declared.name in _ANGLES


def why_not_along(rule: tree.Definition, axis: str) -> str:
    """Why a rule is no mask along this input. Empty if it is one."""
    called = "the off-axis angle phi" if axis == OFF_AXIS else axis
    if rule.kind == "quantity":
        return "it is a quantity, not a limit or a reference pattern"
    if rule.axis not in ("", axis):
        return f"it runs along {rule.axis}, not {called}"
    # A limit may be the same at every angle, but a pattern that ignores phi is something else.
    is_flat = rule.kind == "limit" and axis == OFF_AXIS
    if axis not in (rule.inputs if is_flat else inputs_read(rule)):
        return f"it does not depend on {called}"
    if axis == OFF_AXIS:
        return ""
    if not rule.axis and OFF_AXIS in inputs_read(rule):
        return f"it runs along the off-axis angle phi, not {axis}"
    is_continuous = rule.inputs[axis].type == "number" and not rule.inputs[axis].numeric_choices
    return "" if is_continuous else f"{axis} takes only separate values"


@dataclass(frozen=True, eq=False)
class Mask:
    """A rule with the user's inputs, as it bears on one cut or trace.

    `asserted` is true for a rule that was asked for by its id, not chosen from a document.
    `polarization` and `skew_deg` are those of the cut. A `signed` mask takes angles with their
    sign, and any other takes their size. Positions are in degrees if the `axis` is phi, and
    otherwise in the unit of that input.
    """

    rule: Rule
    given: Mapping[str, tree.InputValue]
    asserted: bool
    polarization: str
    skew_deg: float
    signed: bool = False
    axis: str = OFF_AXIS

    @property
    def axis_unit(self) -> str:
        written = self.definition.inputs[self.axis].unit
        return "deg" if self.axis == OFF_AXIS or linear_map(written, "deg") == (1, 0) else written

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
        sine = np.sin(np.radians(np.abs(phi))) * abs(np.sin(np.radians(self.skew_deg)))
        return np.round(np.degrees(np.arcsin(sine)), 9)

    def inputs(self, phi: Any) -> dict[str, Any]:
        if self.axis != OFF_AXIS:
            return {**self.given, self.axis: phi}
        inputs = dict(self.given)
        for name, declared in self.definition.inputs.items():
            if name in _ANGLES:
                angle = phi if name == "phi" else self._arc_distance_deg(phi)
                if self.signed and name == "phi" and _lowest_deg(declared) >= 0:
                    angle = angle % 360
                inputs[name] = convert(angle, "deg", declared.unit or "deg")
            elif is_supplied(declared) and getattr(self, name) in declared.choices:
                inputs[name] = getattr(self, name)
        return inputs

    def with_sides(self, grid: Floats) -> "Mask":
        """The mask as signed, if its rule tells the two sides of the axis apart."""
        declared = self.definition.inputs["phi"]
        lowest, signed = _lowest_deg(declared), replace(self, signed=True)
        highest = declared.below if declared.max is None else declared.max
        if declared.fold:
            return self
        if lowest >= 0:
            return signed if convert(highest or 0, declared.unit or "deg", "deg") > 359 else self
        if math.isfinite(lowest):
            return signed
        # With no bounds to tell, a rule that has no value at negative angles is for both sides.
        try:
            return self if signed.limits(-grid[grid > 0])[0] is None else signed
        except MaskEngineError:
            return self

    def value(self, formula: tree.Formula, phi: Floats, condition: bool = False) -> Floats:
        """A formula with the defaults filled in: one value, or one for each angle."""
        part, read = _as_rule(self.definition, formula, condition)
        is_fixed = read.isdisjoint(_ANGLES if self.axis == OFF_AXIS else [self.axis])
        inputs = self.inputs(0.0 if is_fixed else phi)
        needed = {name: inputs[name] for name in inputs if name in read or name in self.given}
        if is_fixed:
            return _single_value(part, tuple(needed.items()))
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

    def cautions_at(self, phi: Floats) -> list[str]:
        """The document's cautions that hold at any of these angles, beyond those on its inputs."""
        inputs = self.inputs(phi)
        fixed = {name: value for name, value in inputs.items() if not np.ndim(value)}
        anywhere = cautions_about(self.rule, fixed)
        found = cautions_along(self.rule, self.axis, inputs[self.axis], fixed)
        return [caution for caution in found if caution not in anywhere]

    def out_of_scope(self) -> str:
        """The condition that rules out a document's rule all along its axis, if one does."""
        for condition in () if self.asserted else self.definition.applies:
            if self.axis not in reached(self.definition, [condition.when])[1]:
                with suppress(InputError):
                    if not self.holds(condition.when, np.zeros(1)).any():
                        when = spelled_out(self.definition, condition.when)
                        return _only_when(when, condition.ref)
        return ""

    def companions(self, positions: Floats) -> list[tuple[str, str]]:
        """The id of each rule that is checked with this one, and a note that says so."""
        found = []
        for tie in self.definition.checked_with:
            if self.holds(tie.when, positions).any():
                other = f"{self.definition.document.id}/{tie.rule}"
                found.append((other, f"{other} is checked with {self.rule.id} {cited(tie.ref)}"))
        return found

    def in_band(self) -> bool:
        """Whether no condition of the rule's scope that reads the frequency rules it out."""
        for condition in self.definition.applies:
            if FREQUENCY in reached(self.definition, [condition.when])[1]:
                with suppress(InputError):
                    if not self.holds(condition.when, np.arange(181.0)).any():
                        return False
        return True

    def given_in(self, name: str, unit: str) -> float | None:
        """A number among the inputs, in this unit. None if it is not given, or is not of it."""
        value = self.given.get(name)
        own = self.definition.inputs[name].unit if isinstance(value, float) else ""
        if not isinstance(value, float) or not (own == unit or linear_map(own, unit)):
            return None
        return value if own == unit else significant(convert(value, own, unit), 13)

    def _for_other_cuts(self) -> str:
        if self.axis != OFF_AXIS:
            return ""
        declared, read = self.definition.inputs, inputs_read(self.definition)
        knows = {name for name in _CHOICES if name in read and is_supplied(declared[name])}
        if self.polarization == "cross" and "polarization" not in knows:
            return "is for co-polar cuts"
        for name in sorted(knows):
            if getattr(self, name) not in declared[name].choices:
                return f"is only for the {name} {' or '.join(declared[name].choices)}"
        return ""


def _lowest_deg(declared: tree.Input) -> float:
    lowest = declared.above if declared.min is None else declared.min
    return -math.inf if lowest is None else convert(lowest, declared.unit or "deg", "deg")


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


@lru_cache(maxsize=4096)
def _single_value(part: Rule, inputs: tuple[tuple[str, Any], ...]) -> Floats:
    """Cached, since every cut of one frequency asks the same of each rule's scope."""
    values = part.evaluate(**dict(inputs)).values
    values.flags.writeable = False
    return values


def is_below_peak(rule: Rule) -> bool:
    """Whether a rule over the off-axis angle is in dB relative to the antenna's peak."""
    return any(linear_map(rule.unit, unit) for unit in ("dB", "dBr"))


def check_unit(rule: Rule) -> None:
    unit = find_unit(rule.unit)
    is_absolute = unit and unit.decibel and unit.kind in ("gain", "power", "power density")
    if not (is_absolute or is_below_peak(rule)):
        raise InputError(
            f"a pattern cannot be checked against {rule.id}, which is in {rule.unit}",
            hint="a mask is a gain (dBi), a level below the peak (dB), an e.i.r.p. (dBW) or an "
            "e.i.r.p. density (dBW/4kHz)",
        )
