"""A hash of what a rule computes. Wording, clause numbers and layout do not enter it.

Users quote fingerprints in filings, so the form hashed here must not change between releases.
"""

import hashlib
from collections.abc import Mapping
from typing import assert_never

from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.rulefile.usage import inputs_read
from maskengine.units import unit_key


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def fingerprint(rule: tree.Definition) -> str:
    return _Hasher(rule, {}).rule_hash()


def bound_fingerprint(unbound: str, values: Mapping[str, object]) -> str:
    """The fingerprint of a rule with some inputs fixed to single values or arrays."""
    forms = {
        name: digest(value.shape, value.tolist()) if hasattr(value, "shape") else value  # type: ignore[attr-defined]
        for name, value in values.items()
    }
    return digest(unbound, sorted(forms.items())) if values else unbound


class _Hasher:
    def __init__(self, rule: tree.Definition, rules: dict[tree.Definition, str]) -> None:
        self.rule, self.rules = rule, rules
        self.values: dict[str, str] = {}

    def rule_hash(self) -> str:
        rule, formula = self.rule, self.formula
        if rule not in self.rules:
            self.rules[rule] = digest(
                rule.kind,
                unit_key(rule.unit),
                [self.input(name) for name in sorted(inputs_read(rule))],
                sorted(formula(scope.when) for scope in rule.applies),
                sorted(formula(need.when) for need in rule.requires),
                self.body(rule.body),
                [(formula(a.when), formula(a.amount), a.subtract) for a in rule.adjustments],
                sorted(
                    digest(t.kind, t.each_side, t.excludes_spillover, *map(formula, t.formulas))
                    for t in rule.tolerances
                ),
                *sorted((other.rule, formula(other.when)) for other in rule.checked_with),
                *([rule.measurement.settings] if rule.measurement else []),
            )
        return self.rules[rule]

    def input(self, name: str) -> object:
        declared = self.rule.inputs[name]
        own = name in self.rule.document.inputs
        return (
            (name, declared.type, unit_key(declared.unit), sorted(declared.choices), declared.fold),
            (declared.min, declared.max, declared.above, declared.below, *declared.numeric_choices),
            [self.formula(default) for default in declared.defaults] if own else None,
        )

    def body(self, body: tree.Body | tree.Reference | tree.Unspecified) -> str:
        match body:
            case tree.Formula():
                return self.formula(body)
            case tree.Table(over, _, interpolate, towards):
                points = [(p.x, self.formula(p.formula) or p.y) for p in body.ascending]
                scale = () if interpolate == "linear" else (interpolate, towards)
                return digest("table", self.formula(over), points, *scale)
            case tree.Segments(rows, first_match):
                forms = [(self.formula(row.condition), self.body(row.body)) for row in rows]
                return digest("segments", first_match, forms if first_match else sorted(forms))
            case tree.Reference(target, overrides):
                given = sorted((name, self.formula(value)) for name, value in overrides.items())
                converted = {unit_key(body.unit or target.unit)} - {unit_key(target.unit)}
                return digest("rule", _Hasher(target, self.rules).rule_hash(), given, *converted)
            case tree.Unspecified():
                return "unspecified"
            case _:
                assert_never(body)

    def formula(self, formula: tree.Formula | None) -> str:
        return "" if formula is None else self.node(formula.node)

    def node(self, node: syntax.Node) -> str:
        match node:
            case syntax.Number(value) | syntax.Boolean(value) | syntax.String(value):
                return repr(value)
            case syntax.Name(name) if name in self.rule.where:
                if name not in self.values:
                    self.values[name] = self.body(self.rule.where[name].body)
                return self.values[name]
            case syntax.Name(name):
                constant = self.rule.document.constants.get(name)
                return repr(constant.value) if constant else f"${name}"
            case syntax.Operation(_, label) | syntax.Call(_, label):
                pass
            case syntax.Comparison(_, operators):
                label = " ".join(operators)
            case syntax.Membership():
                label = "in"
            case _:
                assert_never(node)
        return digest(label, [self.node(child) for child in node.children])
