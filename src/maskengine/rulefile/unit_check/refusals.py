"""The faults of unit that are beyond doubt, and so stop a file from loading."""

from maskengine.rulefile import tree
from maskengine.rulefile.document import Checker
from maskengine.rulefile.source import Scalar
from maskengine.rulefile.tree import Definition, Formula, Reference
from maskengine.text.numbers import read_number
from maskengine.units import find_unit, linear_map


def report_faults(rule: Definition, checker: Checker, written_unit: Scalar) -> None:
    """Report a pattern that is no gain, and a name that is passed on unchanged in another unit."""
    unit = find_unit(rule.unit)
    if unit and rule.kind == "pattern" and unit.kind not in ("gain", "ratio in dB"):
        hint = "write dBi, dBd or dB, or change the kind"
        checker.report(written_unit, f"a pattern cannot be in {rule.unit}", hint)
    for value in rule.where.values():
        if isinstance(value.body, Reference):
            _check_passed(rule, value.body, checker)
    _check_copied(rule, checker, written_unit)


def _check_copied(rule: Definition, checker: Checker, written_unit: Scalar) -> None:
    shifts = [
        -amount if note.subtract else amount
        for note in rule.adjustments
        if note.when is None and (amount := read_number(note.amount.text)) is not None
    ]
    for body in (rule.body, *(row.body for row in tree.rows_in(rule.body))):
        copied = rule.where.get(body.text) if isinstance(body, Formula) else None
        if copied and isinstance(copied.body, Reference):
            source, own = copied.body.target, copied.unit or copied.body.target.unit
            _, offset = linear_map(own, rule.unit) or (1, 0)
            if offset and any(abs(shift - offset) < 0.05 for shift in shifts):
                continue  # An adjustment is the conversion.
            if better := _conversion(copied.name, own, rule.unit):
                message = f"this rule gives {source.id} unchanged, which is in {own}"
                checker.report(written_unit, message, f"use that unit, or write {better}")


def _check_passed(rule: Definition, reference: Reference, checker: Checker) -> None:
    for name, formula in reference.overrides.items():
        ours = rule.document.inputs.get(formula.text) or rule.document.constants.get(formula.text)
        theirs, written = reference.target.inputs.get(name), checker.written.get(formula)
        if ours and theirs and written and (better := _conversion(written, ours.unit, theirs.unit)):
            message = f"'{written}' is in {ours.unit}, but '{theirs.name}' takes {theirs.unit}"
            checker.report(written, message, f"'with' converts no units: write {better}")


def _conversion(name: str, source: str, target: str) -> str | None:
    """What to write for `name`, which is in `source`, to have it in `target`; None if nothing."""
    old, new = find_unit(source), find_unit(target)
    if not (source and target and old and new and old.kind == new.kind):
        return None
    mapping = linear_map(source, target)
    if mapping is None:
        return f"a formula that turns {name} into {target}"
    factor, offset = mapping
    if offset:
        return f"{name} {'-' if offset < 0 else '+'} {abs(offset):.6g}"
    return None if abs(factor - 1) < 1e-12 else f"{name} * {factor:.10g}"
