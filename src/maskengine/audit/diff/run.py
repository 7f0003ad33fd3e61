"""The comparison of two rule files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from maskengine.analysis.search.editions import Editions, Incomparable, either, shared_inputs
from maskengine.analysis.search.effects import Effect, EffectSearch
from maskengine.audit.diff.direction import Direction, direction
from maskengine.audit.diff.edits import (
    UNCOMPUTED,
    Action,
    Edit,
    document_edits,
    reordered_tolerances,
    rule_edits,
)
from maskengine.audit.documents import Named, cautions_of, open_pair
from maskengine.audit.findings import difference_unit
from maskengine.engine.foreign import strip_unit
from maskengine.engine.library import Library
from maskengine.engine.rule import Rule
from maskengine.errors import EvaluationError, InputError, depth_guard, quote, suggest
from maskengine.rulefile.input_domain import accept
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.tree import Definition, Input, InputValue
from maskengine.text.layout import JsonResult
from maskengine.units import find_unit, unit_key

MAX_VALUES = 20_000


@dataclass(frozen=True)
class Change(JsonResult):
    """One rule that was added, removed or changed. `rule` is None for the document's own parts.

    `max_difference` is the largest size of new minus old, in `unit`, where both have a value. It is
    None when there is nothing to subtract, and for a changed rule `remark` then says why.
    """

    rule: str | None
    kind: Action
    edits: tuple[Edit, ...] = ()
    effects: tuple[Effect, ...] = ()
    max_difference: float | None = None
    unit: str = ""
    direction: Direction | None = None
    remark: str = ""


@dataclass(frozen=True)
class Diff(JsonResult):
    """Two documents compared, by id. `notes` are edits that change nothing that is computed."""

    old: str
    new: str
    changes: tuple[Change, ...]
    notes: tuple[Edit, ...]
    cautions: tuple[str, ...]


def diff(
    old: Named,
    new: Named,
    inputs: Mapping[str, Any] | None = None,
    *,
    library: Library | None = None,
) -> Diff:
    """Compare two rule files, or documents of `library`, rule by rule.

    `inputs` holds some inputs to a value or a list of values; all others are searched.
    """
    library = Library() if library is None else library
    before, after = open_pair(old, new, library)
    for name, given in (inputs or {}).items():
        # A bad value is refused even when no rule has changed.
        declared = declaration(name, before, after)
        with suppress(Incomparable):
            declared = either(declaration(name, after, before), declared)
        _read(declared, given)
    changes: list[Change] = []
    notes: list[Edit] = []
    for name, rule in after.rules.items():
        if name not in before.rules:
            changes.append(_alone(rule, "added", before, after))
            continue
        found = rule_edits(before.rules[name], rule)
        notes += [replace(edit, within=rule.id) for edit in found if edit.part in UNCOMPUTED]
        computed = tuple(edit for edit in found if edit.part not in UNCOMPUTED)
        moved = reordered_tolerances(before.rules[name], rule)
        if moved or Rule(before.rules[name]).fingerprint != Rule(rule).fingerprint:
            changes.append(_changed(before.rules[name], rule, computed + moved, inputs or {}))
        else:
            notes += [replace(edit, within=edit.within or rule.id) for edit in computed]
    changes += [
        _alone(rule, "removed", after, before)
        for name, rule in before.rules.items()
        if name not in after.rules
    ]
    kept = before.rules.keys() & after.rules.keys()
    rules = [file.rules[name] for file in (before, after) for name in kept]
    own = document_edits(before.document, after.document, rules)
    if computed := tuple(edit for edit in own if edit.part in ("input", "constant")):
        changes.append(Change(None, "changed", computed))
    notes += [edit for edit in own if edit not in computed]
    cautions = tuple(dict.fromkeys(cautions_of(before) + cautions_of(after)))
    return Diff(before.document.id, after.document.id, tuple(changes), tuple(notes), cautions)


def declaration(name: str, old: CheckedFile, new: CheckedFile) -> Input:
    """An input as the new file declares it, or else the old one."""
    rules = *old.rules.values(), *new.rules.values()
    known = {key: declared for rule in rules for key, declared in rule.inputs.items()}
    if name not in known:
        hint = suggest(name, known, "inputs")
        raise InputError(f"neither file has an input {quote(name)}", hint=hint, name=name)
    return known[name]


def _read(declared: Input, given: Any) -> Sequence[InputValue]:
    given = strip_unit(declared, given)
    is_single = isinstance(given, str) or getattr(given, "ndim", None) == 0
    several = hasattr(given, "__len__") and not is_single
    if several and not 0 < len(given) <= MAX_VALUES:
        raise InputError(f"give {declared.name} from 1 to {MAX_VALUES} values", name=declared.name)
    values = [accept(declared, value) for value in (given if several else [given])]
    if any(value != value for value in values):
        raise InputError(f"{declared.name} is NaN", hint="give a number", name=declared.name)
    return values


def _alone(rule: Definition, kind: Action, other: CheckedFile, own: CheckedFile) -> Change:
    """A rule that only one file has, which may be another's new name."""
    wanted = Rule(rule).fingerprint
    unpaired = (twin for name, twin in other.rules.items() if name not in own.rules)
    twin = next((twin for twin in unpaired if Rule(twin).fingerprint == wanted), None)
    return Change(rule.id, kind, remark=f"it computes the same as {twin.id}" if twin else "")


def _changed(
    old: Definition, new: Definition, found: tuple[Edit, ...], inputs: Mapping[str, Any]
) -> Change:
    unit = difference_unit(new.unit)
    found = found or (Edit("order", "changed", None, "the order of its rows or adjustments"),)
    try:
        with depth_guard(new.id):
            shared = shared_inputs(old, new)
            pinned = {n: _read(shared[n], given) for n, given in inputs.items() if n in shared}
            search = EffectSearch(Editions(old, new, pinned))
            seen, overlap = tuple(search.effects()), search.overlap
    except (Incomparable, EvaluationError) as reason:
        remark = f"the values cannot be compared: {reason}"
        return Change(new.id, "changed", found, (), None, unit, "undetermined", remark)
    sizes = [effect.size for effect in seen if effect.kind in ("higher", "lower")]
    largest = max(sizes, default=0.0) if overlap else None
    remark = "" if overlap else "there are no inputs here for which both have a value"
    if overlap and unit_key(old.unit) != unit_key(new.unit):
        remark = f"the old values are converted from {old.unit} to {new.unit}"
        if (own := find_unit(new.unit)) and own.bandwidth_hz:
            remark += ", as for a flat spectrum"
    if overlap and pinned and not seen:
        remark = remark or f"that is for the given {' and '.join(pinned)} only"
    return Change(new.id, "changed", found, seen, largest, unit, direction(old, new, seen), remark)
