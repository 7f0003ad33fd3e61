"""`check`: every cut of a pattern against every limit that was asked for."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from maskengine.compliance import assumptions
from maskengine.compliance.coverage import lobe_width_deg, widest_step_deg
from maskengine.compliance.judging import Judge
from maskengine.compliance.masks import Aspect, Mask
from maskengine.compliance.options import (
    Carrier,
    Range,
    Skew,
    read_carrier,
    read_settings,
    read_skews,
)
from maskengine.compliance.results import (
    FAIL,
    INCONCLUSIVE,
    CheckResult,
    LeftOut,
    LimitResult,
    ranges_text,
    worst_verdict,
)
from maskengine.compliance.selection import RuleSelection, select
from maskengine.engine.library import Library, load
from maskengine.errors import InputError, MaskEngineError, quote
from maskengine.patterns import Pattern, read_pattern
from maskengine.patterns.model import GAIN_UNIT, Floats
from maskengine.rulefile.tree import Frozen
from maskengine.text.layout import cited
from maskengine.units import parse_unit

_built_in = cache(load)


def check(
    pattern: Pattern | str | os.PathLike[str],
    against: str | Sequence[str],
    inputs: Mapping[str, Any] | None = None,
    *,
    density: str | None = None,
    power: str | None = None,
    carrier_bandwidth: str | None = None,
    angles: Range | None = None,
    skew: Skew | None = None,
    spillover: Range | Sequence[Range] = (),
    strict: bool = False,
    prominence: float | str = 2.0,
    max_step: float | str | None = None,
    library: Library | None = None,
) -> CheckResult:
    """Judge a pattern, or the file of one, against the rules or documents with these ids.

    `inputs` go to the documents that declare them. `density`, or `power`, is at the antenna input
    and is text with its unit, as is `carrier_bandwidth`. `skew` is the angle of the cuts from the
    GSO arc, or a mapping from their names to it. The keywords are the options of the command.
    """
    carrier = read_carrier(density, power, carrier_bandwidth)
    settings = read_settings(angles, spillover, strict, prominence, max_step)
    targets: list[Any] = list(against) if isinstance(against, list | tuple) else [against]
    library = _built_in() if library is None else library
    selection = select(library, targets, dict(inputs or {}), carrier.bandwidth_hz)
    pattern = _as_pattern(pattern, carrier)
    skews = read_skews(skew, pattern)
    lobe_deg = lobe_width_deg(pattern)
    step_deg = settings.max_step_deg or widest_step_deg(lobe_deg)
    limits: list[LimitResult] = []
    reasons: dict[str, list[str]] = {}
    notes: list[str] = []
    for cut in pattern.cuts:
        judge = Judge(cut, carrier, settings, step_deg)
        aspect = Aspect(cut.polarization, skews.get(cut.name, 0.0))
        limits += _judge_cut(judge, aspect, selection, reasons, notes)
    judged = dict.fromkeys(limit.rule for limit in limits)
    judged_cuts = {limit.cut for limit in limits}
    left_out = [
        _left_out(selection, rule_id, why, judge.grid)
        for rule_id, why in reasons.items()
        if rule_id not in judged
    ]
    gaps = _gaps(limits) + [
        f"{target} sets no limit for these cuts and inputs, so nothing was checked against it"
        for target, rule_ids in selection.targets.items()
        if judged.keys().isdisjoint(rule_ids)
    ]
    options = {"density": density, "power": power, "carrier bandwidth": carrier_bandwidth}
    if angles is not None:
        options["angles"] = ranges_text((settings.angles_deg,))
    given = {name: str(text) for name, text in options.items() if text is not None}
    notes += assumptions.general(pattern, selection, limits, carrier, settings, skews, step_deg)
    cautions = [text for key in (*judged, *selection.rule_ids) for text in library[key].cautions]
    cautions += assumptions.narrow_passes(limits, lobe_deg)
    cautions += assumptions.strong_cross_cuts(pattern, limits)
    verdicts = [limit.verdict for limit in limits] + ([INCONCLUSIVE] if gaps else [])
    cap = _cap(limits)
    return CheckResult(
        verdict=worst_verdict(verdicts),
        complete=not gaps,
        gaps=tuple(dict.fromkeys(gaps)),
        binding=_binding(limits),
        max_density=cap.max_density if cap else None,
        density_unit=cap.density_unit if cap else None,
        max_power=cap.max_power if cap else None,
        power_unit=cap.power_unit if cap else None,
        limits=tuple(limits),
        left_out=tuple(left_out),
        cuts_without_rule=tuple(cut.name for cut in pattern.cuts if cut.name not in judged_cuts),
        against=tuple(selection.targets),
        given=Frozen(given | selection.inputs_text()),
        assumptions=tuple(dict.fromkeys(notes)),
        cautions=tuple(dict.fromkeys(cautions)),
        pattern=pattern,
    )


def _as_pattern(given: object, carrier: Carrier) -> Pattern:
    pattern = read_pattern(given) if isinstance(given, str | os.PathLike) else given
    if not isinstance(pattern, Pattern) or not pattern.cuts:
        raise InputError(
            f"{quote(given)} is no pattern",
            hint="give a path, or what read_pattern or pattern_from_arrays returns",
        )
    radiated = [cut for cut in pattern.cuts if cut.unit != GAIN_UNIT]
    if carrier.amount and len(radiated) == len(pattern.cuts):
        raise InputError(
            f"{pattern.name}: the levels are an e.i.r.p. in {radiated[0].unit}, which includes "
            "the input",
            hint="leave out --density and --power",
        )
    return pattern


def _judge_cut(
    judge: Judge,
    aspect: Aspect,
    selection: RuleSelection,
    why: dict[str, list[str]],
    notes: list[str],
) -> list[LimitResult]:
    """The cut against each rule in force, and against those that they are checked with."""
    results = []
    queue = selection.rule_ids
    for rule_id in queue:
        mask = _mask(selection, rule_id, aspect)
        outcome = judge.judge(mask, notes)
        if isinstance(outcome, str):
            why.setdefault(rule_id, []).append(outcome)
            continue
        results.append(outcome)
        for companion in mask.definition.checked_with:
            other = f"{mask.definition.document.id}/{companion.rule}"
            if other not in queue and mask.holds(companion.when, judge.grid).any():
                queue.append(other)
                notes.append(f"{other} is checked with {rule_id} {cited(companion.ref)}")
    return results


def _mask(selection: RuleSelection, rule_id: str, aspect: Aspect) -> Mask:
    rule = selection.library[rule_id]
    chosen = rule_id in selection.rule_ids and rule_id not in selection.named
    return Mask(rule, selection.given(rule), aspect, asserted=not chosen)


def _left_out(selection: RuleSelection, rule_id: str, reasons: list[str], grid: Floats) -> LeftOut:
    """Why a rule judged nothing, and whether another cut would have brought it in."""
    mask = _mask(selection, rule_id, Aspect("co", 0))
    for aspect in (Aspect(kind, skew) for kind in ("co", "cross") for skew in (0, 90)):
        try:
            if replace(mask, aspect=aspect).limits(grid)[0] is not None:
                plane = f" with --skew {aspect.skew_deg:g}" if aspect.skew_deg else ""
                if aspect.polarization == "co":
                    plane = f" in the {aspect.plane} plane (--skew {aspect.skew_deg:g})"
                return LeftOut(rule_id, f"needs a {aspect.polarization}-polar cut{plane}", True)
        except MaskEngineError:
            # What that cut would need as inputs is no fault of this check.
            continue
    return LeftOut(rule_id, reasons[0])


def _gaps(limits: list[LimitResult]) -> list[str]:
    """Each gap once, with the cuts that have it."""
    cuts: dict[str, dict[str, None]] = {}
    for limit in limits:
        for gap in limit.gaps:
            cuts.setdefault(gap, {})[limit.cut] = None
    every = {limit.cut for limit in limits}
    return [
        gap if names.keys() == every else f"{', '.join(names)}: {gap}"
        for gap, names in cuts.items()
    ]


def _tightest(limits: list[LimitResult]) -> LimitResult | None:
    known = [limit for limit in limits if limit.headroom_db is not None]
    return min(known, key=lambda limit: limit.headroom_db or 0, default=None)


def _binding(limits: list[LimitResult]) -> LimitResult | None:
    failing = [limit for limit in limits if limit.verdict == FAIL]
    on_power = [limit for limit in limits if parse_unit(limit.unit).kind != "gain"]
    return _tightest(failing or on_power or limits)


def _cap(limits: list[LimitResult]) -> LimitResult | None:
    """The limit that sets the highest input. None when a limit fails whatever the input is."""
    if any(limit.verdict == FAIL and limit.max_density is None for limit in limits):
        return None
    return _tightest([limit for limit in limits if limit.max_density is not None])
