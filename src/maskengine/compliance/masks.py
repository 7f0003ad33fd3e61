"""One rule along one cut: its limit, and any of its formulas, at each angle."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from maskengine.engine.rule import Rule, definition_of, formula_alone
from maskengine.errors import InputError
from maskengine.expression.tree import Number
from maskengine.patterns.model import Floats
from maskengine.rulefile import tree
from maskengine.rulefile.usage import inputs_read, reached, spelled_out
from maskengine.text.layout import cited
from maskengine.units import convert

ANGLES = ("phi", "arc_distance")
CHOICES = {"polarization": ("co", "cross"), "plane": ("tangent", "perpendicular")}


def is_supplied(declared: tree.Input) -> bool:
    """Whether the check gives this input. A `polarization` with other choices is the user's."""
    if declared.name in CHOICES:
        return not set(declared.choices).isdisjoint(CHOICES[declared.name])
    return declared.name in ANGLES


@dataclass(frozen=True)
class Aspect:
    """What a rule may know of a cut, besides its angles."""

    polarization: str
    skew_deg: float

    @property
    def plane(self) -> str:
        # A cut between the two planes gets the limits along the arc, which protect the neighbours.
        return "perpendicular" if abs(self.skew_deg) == 90 else "tangent"

    def arc_distance_deg(self, phi: Any) -> Any:
        if self.skew_deg % 180 == 0:
            return 0.0
        sine = np.sin(np.radians(phi)) * abs(np.sin(np.radians(self.skew_deg)))
        return np.round(np.degrees(np.arcsin(sine)), 9)


@dataclass(frozen=True, eq=False)
class Mask:
    """A rule with the user's inputs, as it bears on one cut.

    `asserted` is true for a rule that was asked for by its id, not chosen from a document.
    """

    rule: Rule
    given: Mapping[str, tree.InputValue]
    aspect: Aspect
    asserted: bool

    @property
    def definition(self) -> tree.Definition:
        return definition_of(self.rule)

    def inputs(self, phi: Any) -> dict[str, Any]:
        inputs = dict(self.given)
        for name, declared in self.definition.inputs.items():
            if name in ANGLES:
                angle = phi if name == "phi" else self.aspect.arc_distance_deg(phi)
                inputs[name] = convert(angle, "deg", declared.unit or "deg")
            elif is_supplied(declared) and getattr(self.aspect, name) in declared.choices:
                inputs[name] = getattr(self.aspect, name)
        return inputs

    def value(self, formula: tree.Formula, phi: Floats, condition: bool = False) -> Floats:
        """A formula with the defaults filled in: one value, or one for each angle."""
        part, read = _as_rule(self.definition, formula, condition)
        angles = phi if not read.isdisjoint(ANGLES) else 0.0
        inputs = self.inputs(angles)
        return part.evaluate(
            **{n: x for n, x in inputs.items() if n in read or n in self.given}
        ).values

    def holds(self, condition: tree.Formula | None, phi: Floats) -> Any:
        return np.True_ if condition is None else self.value(condition, phi, True) == 1

    def limits(self, phi: Floats) -> tuple[Floats | None, str]:
        """The limit at each angle, NaN where there is none; or None and why it has none at all."""
        if reason := self._other_aspect():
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

    def _other_aspect(self) -> str:
        declared, read = self.definition.inputs, inputs_read(self.definition)
        knows = {name for name in CHOICES if name in read and is_supplied(declared[name])}
        if self.aspect.polarization == "cross" and "polarization" not in knows:
            return "is for co-polar cuts"
        for name in sorted(knows):
            if getattr(self.aspect, name) not in declared[name].choices:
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
