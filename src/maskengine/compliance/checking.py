"""`check`: every cut of a pattern against every limit asked for, and what the verdict assumes."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from maskengine.compliance.judging import Judge
from maskengine.compliance.lobes import FAR_DEG, hidden_db, lobe_width_deg, widest_step_deg
from maskengine.compliance.masks import RuleSelection, is_supplied, select
from maskengine.compliance.options import (
    Carrier,
    Range,
    Settings,
    Skew,
    read_carrier,
    read_settings,
    read_skews,
)
from maskengine.compliance.results import (
    FAIL,
    INCONCLUSIVE,
    PASS,
    CheckResult,
    LeftOut,
    LimitResult,
    ranges_text,
    worst_verdict,
)
from maskengine.engine.library import Library, load
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import InputError, MaskEngineError, quote
from maskengine.patterns import Pattern, read_pattern
from maskengine.patterns.model import GAIN_UNIT, Floats
from maskengine.rulefile.input_domain import with_unit
from maskengine.rulefile.tree import Frozen
from maskengine.rulefile.usage import inputs_read
from maskengine.text.layout import cited
from maskengine.units import convert, linear_map, parse_unit

_built_in = cache(load)
_OTHER_BAND = 0.05
_WORTH_SAYING_DB, _LIKE_CO_POLAR_DB = 1.0, 3.0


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
    reasons: dict[str, str] = {}
    notes: list[str] = []
    for cut in pattern.cuts:
        judge = Judge(cut, carrier, settings, step_deg)
        limits += _judge_cut(judge, skews.get(cut.name, 0.0), selection, reasons, notes)
    judged = dict.fromkeys(limit.rule for limit in limits)
    judged_cuts = {limit.cut for limit in limits}
    left_out = [
        _left_out(selection, rule_id, why, settings.grid)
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
    notes += _assumptions(pattern, selection, limits, carrier, settings, skews, step_deg)
    cautions = [text for key in (*judged, *selection.rule_ids) for text in library[key].cautions]
    cautions += [text for key in judged for text in selection.cautions(key)]
    cautions += _narrow_passes(limits, lobe_deg)
    cautions += _strong_cross_cuts(pattern, limits)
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
    judge: Judge, skew_deg: float, selection: RuleSelection, why: dict[str, str], notes: list[str]
) -> list[LimitResult]:
    """The cut against each rule in force, and against those that they are checked with."""
    results = []
    queue = selection.rule_ids
    for rule_id in queue:
        mask = selection.mask(rule_id, judge.cut.polarization, skew_deg)
        outcome = judge.judge(mask, notes)
        if isinstance(outcome, str):
            why.setdefault(rule_id, outcome)
            continue
        results.append(outcome)
        for companion in mask.definition.checked_with:
            other = f"{mask.definition.document.id}/{companion.rule}"
            if other not in queue and mask.holds(companion.when, judge.settings.grid).any():
                queue.append(other)
                notes.append(f"{other} is checked with {rule_id} {cited(companion.ref)}")
    return results


def _left_out(selection: RuleSelection, rule_id: str, reason: str, grid: Floats) -> LeftOut:
    """Why a rule judged nothing, and whether another cut would have brought it in."""
    for polarization, skew in product(("co", "cross"), (0, 90)):
        mask = selection.mask(rule_id, polarization, skew)
        # What that cut would need as inputs is no fault of this check.
        with suppress(MaskEngineError):
            if mask.limits(grid)[0] is not None:
                plane = f" with --skew {skew}" if skew else ""
                if polarization == "co":
                    plane = f" in the {mask.plane} plane (--skew {skew})"
                return LeftOut(rule_id, f"needs a {polarization}-polar cut{plane}", True)
    return LeftOut(rule_id, reason)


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


def _assumptions(
    pattern: Pattern,
    selection: RuleSelection,
    limits: Sequence[LimitResult],
    carrier: Carrier,
    settings: Settings,
    skews: Mapping[str, float],
    step_deg: float,
) -> Iterator[str]:
    """What every result of a check should say that it rests on."""
    rules = [selection.library[key] for key in dict.fromkeys(limit.rule for limit in limits)]
    yield from _frequencies(pattern, selection, rules)
    yield from _skews(list(dict.fromkeys(limit.cut for limit in limits)), skews)
    yield from _defaults(selection, rules)
    read = {name for rule in rules for name in inputs_read(definition_of(rule))}
    if limits and (unread := [name for name in selection.inputs if name not in read]):
        yield f"given, but read by no limit in force: {', '.join(unread)}"
    if carrier.amount and limits and all(limit.density_unit is None for limit in limits):
        yield "the limits are on the gain, so the input power plays no part"
    elif carrier.bandwidth_hz:
        yield "the carrier's spectrum is flat across its bandwidth"
    shares = [share for limit in limits for share in limit.tolerances]
    if settings.strict and any(definition_of(rule).tolerances for rule in rules):
        yield "no tolerance is used, as asked"
    if any(share.kind == "peaks" for share in shares):
        yield (
            f"a side-lobe peak is a local maximum with a prominence of {settings.prominence_db:g} "
            "dB; this is the tool's own definition, and the method of ITU-R S.732 is not applied"
        )
    if any(share.spillover_db is not None for share in shares):
        yield f"spillover is declared at {ranges_text(tuple(sorted(settings.spillover_deg)))}"
    elif settings.spillover_deg:
        yield "no tolerance in force uses the declared spillover region"
    source = "as given" if settings.max_step_deg else "judging by the main beam"
    yield (
        f"the verdict rests on the samples; a step of {step_deg:.2g} deg, or twice that beyond "
        f"{FAR_DEG:g} deg, shows the side lobes, {source}"
    )


def _strong_cross_cuts(pattern: Pattern, limits: Sequence[LimitResult]) -> Iterator[str]:
    """A caution for a cut that escapes every limit as cross-polar, yet holds the main beam."""
    judged = {limit.cut for limit in limits}
    co_polar = [cut for cut in pattern.cuts if cut.polarization == "co"]
    for cut in pattern.cuts:
        if cut.polarization == "cross" and cut.name not in judged:
            peaks = [other.levels.max() for other in co_polar if other.unit == cut.unit]
            if peaks and cut.levels.max() >= max(peaks) - _LIKE_CO_POLAR_DB:
                yield (
                    f"The cut {cut.name} is taken as cross-polar and is not judged, yet it is "
                    "as strong as a co-polar one. Check that the cuts have the right names."
                )


def _narrow_passes(limits: Sequence[LimitResult], lobe_deg: float | None) -> Iterator[str]:
    """A caution where a pass has less to spare than a peak between two samples could take."""
    found = []
    for limit in limits:
        angles, judged = limit.samples.angles_deg, ~np.isnan(limit.samples.limits)
        near = judged & (np.abs(angles) <= FAR_DEG)
        steps = np.diff(angles)[near[1:] & near[:-1]]
        if limit.verdict == PASS and lobe_deg and steps.size:
            step = float(np.median(steps))
            if hidden_db(step, lobe_deg) > max(limit.headroom_db or 0, _WORTH_SAYING_DB):
                found.append(step)
    if found and lobe_deg:
        hidden = hidden_db(max(found), lobe_deg)
        amount = f"{hidden:.1f} dB" if np.isfinite(hidden) else "any amount"
        yield (
            f"At a step of {max(found):.2g} deg, a side lobe can peak {amount} above its samples, "
            "which is more than there is to spare. Measure more finely."
        )


def _skews(names: Sequence[str], skews: Mapping[str, float]) -> Iterator[str]:
    if along := [name for name in names if name not in skews]:
        which = "every cut is" if len(along) == len(names) else f"{', '.join(along)}:"
        yield f"{which} taken to lie along the GSO arc; give --skew for one that does not"
    for name in names:
        if name in skews:
            between = ", and gets the limits of the tangent plane" if skews[name] % 90 else ""
            yield f"{name} is skewed by {skews[name]:g} deg from the GSO arc{between}"


def _defaults(selection: RuleSelection, rules: Sequence[Rule]) -> Iterator[str]:
    """The defaults that bear on the limits, or on the choice of them, for each document."""
    used: dict[str, dict[str, str]] = {}
    for rule in rules:
        definition, given = definition_of(rule), selection.given(rule)
        # A rule that is named by its id ignores a default that only `applies` reads.
        in_force = replace(definition, applies=()) if rule.id in selection.named else definition
        read = inputs_read(in_force) - given.keys()
        for name, declared in definition.inputs.items():
            constant = len(declared.defaults) == 1 and not declared.defaults[0].names
            if name in read and constant and not is_supplied(declared):
                text = with_unit(f"{name} = {declared.defaults[0].text}", declared)
                used.setdefault(definition.document.id, {})[name] = text
    for document_id, defaults in used.items():
        yield f"defaults of {document_id}: {', '.join(defaults.values())}"
    for document_id, claims in selection.claimed.items():
        yield from (f"naming a rule of {document_id} claims {name}" for name in claims)


def _frequencies(
    pattern: Pattern, selection: RuleSelection, rules: Sequence[Rule]
) -> Iterator[str]:
    for rule in rules:
        given = selection.given(rule).get("frequency")
        unit = definition_of(rule).inputs["frequency"].unit if given else ""
        if isinstance(given, float) and linear_map(unit, "Hz"):
            hertz = convert(given, unit, "Hz")
            for cut in pattern.cuts:
                if cut.frequency_hz and abs(cut.frequency_hz / hertz - 1) > _OTHER_BAND:
                    yield (
                        f"the file gives a pattern at {cut.frequency_hz / 1e9:g} GHz, which is "
                        f"taken to hold at {hertz / 1e9:g} GHz too"
                    )
