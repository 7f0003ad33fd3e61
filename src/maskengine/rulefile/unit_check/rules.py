"""The units of a rule's values, and the places where two of them clash."""

from dataclasses import replace
from graphlib import TopologicalSorter
from typing import NamedTuple, assert_never
from weakref import WeakKeyDictionary

from maskengine.errors import Fault
from maskengine.rulefile import tree
from maskengine.rulefile.document import Checker
from maskengine.rulefile.source import Scalar
from maskengine.rulefile.tree import Definition, Formula, Reference
from maskengine.rulefile.unit_check.dimensions import (
    BARE,
    Inferred,
    bare_number,
    can_add_up_to,
    declared_unit,
)
from maskengine.rulefile.unit_check.formulas import Inference
from maskengine.rulefile.unit_check.refusals import report_faults
from maskengine.rulefile.unit_check.terms import Term
from maskengine.rulefile.usage import inputs_read


class _DocumentUnits(NamedTuple):
    """The unit of each constant and input, and the warnings in each input's defaults."""

    names: dict[str, Inferred | None]
    warnings: dict[str, list[Fault]]


# A document is checked along with its first rule, and only then.
_DOCUMENTS: WeakKeyDictionary[tree.Document, _DocumentUnits] = WeakKeyDictionary()


def check_units(rule: Definition, checker: Checker, written_unit: Scalar) -> Definition:
    """The rule with the units of its values and with its warnings. Faults go to `checker`."""
    report_faults(rule, checker, written_unit)
    if checker.source.faults:
        return rule
    if rule.document not in _DOCUMENTS:
        _DOCUMENTS[rule.document] = _check_document(rule.document, checker)
    document = _DOCUMENTS[rule.document]
    names = {
        name: declared_unit(taken.unit, name)
        for name, taken in rule.inputs.items()
        if name not in document.names
    }
    inference = Inference(checker, {**document.names, **names}, rule.unit)
    reads = {name: tree.names_in(value.body) for name, value in rule.where.items()}
    warnings = dict(document.warnings)
    for name in TopologicalSorter(reads).static_order() if reads else ():
        if name in rule.where:
            inference.names[name] = _check_value(rule.where[name], inference)
            warnings[name], inference.warnings = inference.warnings, []
    _check_result(rule, inference)
    _check_clauses(rule, inference)
    found = inference.warnings
    if any(warnings.values()):
        # A slip in a value or a default that the rule never reads does not touch its answers.
        own = [name for formula in tree.own_formulas(rule) for name in formula.names]
        for name in (*tree.reachable(own, lambda name: reads.get(name, ())), *inputs_read(rule)):
            found += warnings.get(name, ())
    where = {
        name: replace(value, unit=value.unit or _shown_unit(name, inference))
        for name, value in rule.where.items()
    }
    ordered = sorted(set(found), key=lambda fault: (fault.line, fault.column, fault.message))
    return replace(rule, where=tree.Frozen(where), warnings=tuple(ordered))


def _check_document(document: tree.Document, checker: Checker) -> _DocumentUnits:
    names: dict[str, Inferred | None] = {
        **{name: _constant_unit(constant) for name, constant in document.constants.items()},
        **{name: declared_unit(given.unit, name) for name, given in document.inputs.items()},
    }
    inference = Inference(checker, names)
    warnings = {}
    for name, given in document.inputs.items():
        for default in given.defaults:
            demand = f"{name} is in {given.unit}"
            inference.expect(inference.read(default), declared_unit(given.unit), demand)
        warnings[name], inference.warnings = inference.warnings, []
    for caution in document.cautions:
        inference.read(caution.when)
    return _DocumentUnits(names, warnings)


def _constant_unit(constant: tree.Constant) -> Inferred:
    """A constant with no unit is a bare number. One in dB or in 1 may be a conversion, or not."""
    unit = declared_unit(constant.unit, constant.name)
    if not unit.sources:
        return bare_number(constant.value)
    if unit.dimensions or unit.size:
        return unit
    if unit.decibel:
        return replace(unit, numbers=(constant.value,))
    return replace(BARE, numbers=(*bare_number(constant.value).numbers, 0.0))


def _results(body: tree.Body | tree.Unspecified, inference: Inference) -> list[Term]:
    """The formulas that a body may give. Its conditions are checked on the way."""
    match body:
        case Formula():
            return [inference.read(body)]
        case tree.Table():
            terms = [inference.read(formula) for formula in tree.formulas_in(body)]
            return [term for term in terms if term.formula is not body.over]
        case tree.Segments():
            terms = []
            for row in body.rows:
                if row.condition:
                    inference.read(row.condition)
                terms += _results(row.body, inference)
            return terms
        case tree.Unspecified():
            return []
        case _:
            assert_never(body)


def _check_value(value: tree.Value, inference: Inference) -> Inferred | None:
    """The unit of a named value, as the formulas that read it see it."""
    if isinstance(value.body, Reference):
        target = value.body.target
        for name, formula in value.body.overrides.items():
            unit = target.inputs[name].unit
            demand = f"{target.id} takes {name} in {unit}"
            inference.expect(inference.read(formula), declared_unit(unit), demand)
        return declared_unit(value.unit or target.unit, value.name)
    terms = _results(value.body, inference)
    if value.unit:
        for term in terms:
            inference.expect(term, declared_unit(value.unit), f"{value.name} is in {value.unit}")
        return declared_unit(value.unit, value.name)
    if not isinstance(value.body, Formula):
        found = inference.shared_unit(terms)
        return found if found and found.sources else None
    found = terms[0].unit
    if found and found.numbers and not (found.dimensions or found.decibel or found.value):
        return None  # The number in 70 * wavelength / diameter may give it any unit.
    return found


def _check_result(rule: Definition, inference: Inference) -> None:
    """Check each formula of the body, with the adjustments that always count, against the rule."""
    wanted, demand = declared_unit(rule.unit), f"the rule is in {rule.unit}"
    always = []
    for adjustment in rule.adjustments:
        amount = inference.read(adjustment.amount)._replace(sign=-1 if adjustment.subtract else 1)
        if not wanted.decibel:
            inference.expect(amount, wanted, demand)
        elif adjustment.when is None:
            always.append(amount)
        elif amount.unit and amount.unit.dimensions == wanted.dimensions:
            inference.expect(amount, wanted, demand)
    for term in _results(rule.body, inference):
        if always and term.unit and term.unit.decibel:
            term = term._replace(unit=inference.unit_of_sum([term, *always]))
        inference.expect(term, wanted, demand)


def _check_clauses(rule: Definition, inference: Inference) -> None:
    """Check the conditions outside the body, and the tolerances."""
    conditions = (
        *(condition.when for condition in (*rule.applies, *rule.requires)),
        *(adjustment.when for adjustment in rule.adjustments),
        *(tolerance.when for tolerance in rule.tolerances),
        *(companion.when for companion in rule.checked_with),
    )
    for when in filter(None, conditions):
        inference.read(when)
    for tolerance in rule.tolerances:
        for formula, what, unit in (
            (tolerance.share, "a share", "%"),
            (tolerance.excess, "an excess", "dB"),
            (tolerance.spillover, "an excess", "dB"),
            (tolerance.start, "the range of a tolerance", "deg"),
            (tolerance.end, "the range of a tolerance", "deg"),
        ):
            if formula:
                inference.expect(
                    inference.read(formula), declared_unit(unit), f"{what} is in {unit}"
                )


def _shown_unit(name: str, inference: Inference) -> str:
    """The unit of a named value: that of its formula, or the one unit in which it is used."""
    unit = inference.names[name]
    uses = {(use.dimensions, use.size): use for use in inference.uses.get(name, ())}
    if unit and unit.exact and not unit.numbers and unit.name:
        return unit.name
    if uses:
        return uses.popitem()[1].name if len(uses) == 1 else ""
    if unit is None or not unit.dimensions:
        return ""
    unit = unit.converted()
    if unit.is_relative:
        dipole = declared_unit("dBd").size
        return (
            "" if any(can_add_up_to(unit.numbers, gap) for gap in (dipole, -dipole)) else unit.name
        )
    # Any number but that of a half or a double may have changed the unit.
    halves = () if unit.decibel else (*bare_number(2).numbers, *bare_number(0.5).numbers)
    return unit.name if all(applied in halves for applied in unit.numbers) else ""
