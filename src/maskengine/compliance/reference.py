"""A reference pattern in place of a measurement: a rule as the cut of an antenna."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from maskengine.analysis.sampling import beside, fit, with_breakpoints
from maskengine.compliance.antennas import check_each
from maskengine.compliance.limit_result import OFF_AXIS, ranges_text
from maskengine.compliance.masks import Mask, check_unit, is_below_peak, why_not_along
from maskengine.compliance.options import Question, Skew
from maskengine.compliance.results import CheckResult
from maskengine.compliance.selection import RuleSelection, rules_of, select
from maskengine.engine.library import Library
from maskengine.engine.rule import Rule, bound_of, definition_of
from maskengine.errors import InputError, MaskEngineError
from maskengine.patterns import Cut, Pattern
from maskengine.patterns.model import FLOOR_DB, GAIN_UNIT, Floats
from maskengine.patterns.prepare import option_value
from maskengine.rulefile.input_domain import with_unit
from maskengine.rulefile.tree import Frozen
from maskengine.rulefile.usage import inputs_read
from maskengine.text.numbers import show_value
from maskengine.units import convert, linear_map

_ANGLES = np.arange(18_001) / 100
# Any step wider than that of the angles is a range where the pattern has no value.
_STEP_DEG = 0.011
_FIT_DB, _MOST_POINTS = 0.002, 100_000


def check_reference(
    reference: Rule,
    library: Library,
    against: Sequence[str],
    inputs: Mapping[str, Any],
    skew: Skew | None,
    question: Question,
    peak_gain: float | str | None = None,
) -> CheckResult:
    """Judge an antenna that lies exactly on a rule. An input goes to each side that declares it."""
    definition = definition_of(reference)
    if reason := why_not_along(definition, OFF_AXIS):
        raise InputError(f"{reference.id} is no pattern: {reason}")
    check_unit(reference)
    rules = (rule for target in against for rule in rules_of(library, target))
    known = {name for rule in rules for name in inputs_read(definition_of(rule))}
    # The polarization chooses the pattern's cut, and the cut then gives it to the limits.
    known.discard("polarization")
    own = {name: x for name, x in inputs.items() if name in definition.inputs}
    shared = {name: x for name, x in inputs.items() if name in known or name not in own}
    selection = select(library, against, shared, question.carrier.bandwidth_hz)
    if supplied := [name for name in (OFF_AXIS, "arc_distance") if name in own]:
        raise InputError(f"{supplied[0]} cannot be given here", hint="use --angles or --skew")
    rule = Rule(definition)
    given = replace(selection, inputs={**bound_of(reference), **own}, claimed={})
    mask = _in_force(rule, given, skew)
    pattern = _as_pattern(mask, _angles(mask, selection), peak_gain, given.cautions_for(rule))
    settings = replace(question.settings, max_step_deg=_STEP_DEG, exact=True)
    skew = mask.skew_deg if skew is not None or mask.skew_deg else None
    result = check_each([pattern], [skew], selection, replace(question, settings=settings))[0]
    texts = {
        name: with_unit(show_value(x, 10), definition.inputs[name])
        for name, x in mask.given.items()
    }
    return replace(result, given=Frozen({**result.given, **texts}))


def _in_force(rule: Rule, given: RuleSelection, skew: Skew | None) -> Mask:
    """The rule for the polarization and the plane in which it has values."""
    values = list(skew.values()) if isinstance(skew, Mapping) else [] if skew is None else [skew]
    if len(values) > 1:
        raise InputError("a reference pattern is one cut", hint="give one --skew")
    skews = [option_value(value, "deg", "--skew", -180, 180) for value in values] or [0.0, 90.0]
    polarizations, reasons = ["co", "cross"], []
    if (asked := given.inputs.get("polarization")) in polarizations:
        polarizations = [str(asked)]
    for skew_deg, polarization in product(skews, polarizations):
        mask = Mask(rule, given.given(rule), True, polarization, skew_deg).with_sides(_ANGLES)
        values_there, reason = mask.limits(np.r_[-_ANGLES, _ANGLES] if mask.signed else _ANGLES)
        if values_there is not None:
            return mask
        reasons.append(reason)
    raise InputError(f"{rule.id} has no value for these inputs: {reasons[0]}")


def _angles(reference: Mask, selection: RuleSelection) -> Floats:
    """Fine angles, with the breakpoints of the pattern and of each limit, and their two sides."""
    limits = (
        selection.mask(key, reference.polarization, reference.skew_deg)
        for key in selection.rule_ids
    )
    found = [_ANGLES]
    for mask in (reference, *limits):
        # A rule that is not in force may lack inputs. If one that is does, judging it says so.
        with suppress(MaskEngineError):
            found += _breakpoints(mask.with_sides(_ANGLES), mask is reference)
    angles = np.unique(np.abs(np.concatenate(found)))
    angles = angles[angles <= 180]
    return np.concatenate([-angles[:0:-1], angles])


def _breakpoints(mask: Mask, follow_curve: bool) -> list[Floats]:
    unit = mask.definition.inputs[OFF_AXIS].unit or "deg"
    along = np.unique(mask.inputs(np.r_[-_ANGLES, _ANGLES] if mask.signed else _ANGLES)[OFF_AXIS])
    sine, found = abs(np.sin(np.radians(mask.skew_deg))), []
    leaves_arc = sine > 1e-9 and "arc_distance" in inputs_read(mask.definition)
    for at_deg in (0.0, 90.0) if leaves_arc else (0.0,):
        fixed = {name: x for name, x in mask.inputs(at_deg).items() if name != OFF_AXIS}
        if follow_curve:
            x = fit(mask.rule, OFF_AXIS, along, fixed, _FIT_DB, _MOST_POINTS).x
        else:
            x = with_breakpoints(mask.rule, OFF_AXIS, along, fixed)
        degrees = convert(x, unit, "deg")
        found.append(np.where(degrees > 180, 360 - degrees, degrees))
    for at_deg in (5.0, 90.0) if leaves_arc else ():
        fixed = {name: x for name, x in mask.inputs(at_deg).items() if name != "arc_distance"}
        unit = mask.definition.inputs["arc_distance"].unit or "deg"
        ends = convert(np.array([0.0, 90.0]), "deg", unit)
        away = convert(with_breakpoints(mask.rule, "arc_distance", ends, fixed), unit, "deg")
        near = np.degrees(np.arcsin(np.minimum(np.sin(np.radians(away)) / sine, 1)))
        found += [near, 180 - near, *beside(180 - near)]
    return found


def _as_pattern(
    mask: Mask, angles: Floats, peak_gain: float | str | None, cautions: list[str]
) -> Pattern:
    rule = mask.rule
    values = mask.limits(angles if mask.signed else np.abs(angles))[0]
    assert values is not None
    unit, offset_db = rule.unit, None
    if is_below_peak(rule):
        if peak_gain is None:
            hint = 'give the peak gain, as in --peak-gain "43.2 dBi"'
            raise InputError(f"{rule.id} is relative to the peak", hint=hint)
        offset_db = option_value(peak_gain, GAIN_UNIT, "--peak-gain", -50, 120)
        values, unit = values + offset_db, GAIN_UNIT
    elif linear_map(unit, GAIN_UNIT):
        values, unit = convert(values, unit, GAIN_UNIT), GAIN_UNIT
        if peak_gain is not None:
            offset_db = option_value(peak_gain, GAIN_UNIT, "--peak-gain", -50, 120)
    has_value = ~np.isnan(values)
    angles, values = angles[has_value], np.maximum(values[has_value], FLOOR_DB)
    cut = Cut(rule.id, mask.polarization, angles, values, unit, envelope=True, offset_db=offset_db)
    cautions = [*rule.cautions, *cautions]
    if mask.definition.tolerances:
        cautions.append(
            f"{rule.id} lets some side lobes exceed it. The result is for an antenna that stays "
            "under it everywhere."
        )
    reach = ranges_text(((np.abs(angles).min(), np.abs(angles).max()),))
    note = f"taken from {reach}, every 0.01 deg and on both sides of each rule's breakpoints"
    return Pattern(rule.id, "reference pattern", rule.fingerprint, (cut,), (note,), tuple(cautions))
