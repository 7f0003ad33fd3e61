"""`check`: every cut of a pattern against every limit asked for, and what the verdict assumes."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product
from typing import Any

from maskengine.compliance.assumptions import assumptions, narrow_passes, strong_cross_cuts
from maskengine.compliance.frequencies import Frequencies, one_frequency
from maskengine.compliance.judging import Judge
from maskengine.compliance.limit_result import (
    FAIL,
    INCONCLUSIVE,
    LimitResult,
    ranges_text,
    worst_verdict,
)
from maskengine.compliance.lobes import lobe_width_deg
from maskengine.compliance.options import (
    Carrier,
    Question,
    Range,
    Settings,
    Skew,
    read_question,
    read_skews,
)
from maskengine.compliance.results import CheckResult, LeftOut, some_names
from maskengine.compliance.selection import RuleSelection, select
from maskengine.engine.library import Library, load
from maskengine.errors import InputError, MaskEngineError, quote
from maskengine.patterns import Antenna, Cut, Pattern, read_antenna, read_pattern
from maskengine.patterns.description.loading import is_description
from maskengine.patterns.model import GAIN_UNIT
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
    """Judge a pattern, its file or an antenna description against these rules or documents.

    `inputs` go to the documents that declare them. `density`, or `power`, is at the antenna input
    and is text with its unit, as is `carrier_bandwidth`. `skew` is the angle of the cuts from the
    GSO arc, or a mapping from their names to it. The keywords are the options of the command.
    """
    question = read_question(
        density, power, carrier_bandwidth, angles, spillover, strict, prominence, max_step
    )
    targets: list[Any] = list(against) if isinstance(against, list | tuple) else [against]
    library = _built_in() if library is None else library
    selection = select(library, targets, dict(inputs or {}), question.carrier.bandwidth_hz)
    return check_each([_as_pattern(pattern)], [skew], selection, question)[0]


def check_each(
    patterns: Sequence[Pattern],
    skews: Sequence[Skew | None],
    selection: RuleSelection,
    question: Question,
) -> list[CheckResult]:
    """Judge each pattern alone. A given frequency overrules theirs only if all state the same."""
    may_overrule = one_frequency([cut for pattern in patterns for cut in pattern.cuts])
    return [
        _check(pattern, read_skews(skew, pattern), selection, question, may_overrule)
        for pattern, skew in zip(patterns, skews, strict=True)
    ]


@dataclass
class _Findings:
    """What judging the cuts has found so far. `reasons` say why a rule did not judge a cut."""

    limits: list[LimitResult] = field(default_factory=list)
    reasons: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def _check(
    pattern: Pattern,
    skews: Mapping[str, float],
    selection: RuleSelection,
    question: Question,
    may_overrule: bool,
) -> CheckResult:
    found, carrier, band_hz = _Findings(), question.carrier, None
    _refuse_input_to_eirp(pattern, carrier)
    if isinstance(pattern, Antenna):
        selection, band_hz = selection.with_described(pattern, found.notes), pattern.band_hz
    frequencies = Frequencies(selection, may_overrule, band_hz)
    judges = _judges(pattern, question, frequencies)
    for judge in judges:
        _judge_cut(judge, skews.get(judge.cut.name, 0.0), frequencies, found)
    limits, library = found.limits, selection.library
    judged = dict.fromkeys(limit.rule for limit in limits)
    judged_cuts = {limit.cut for limit in limits}
    gaps = _gaps(limits) + [
        f"{target} sets no limit for these cuts and inputs, so nothing was checked against it"
        for target, rule_ids in selection.targets.items()
        if judged.keys().isdisjoint(rule_ids)
    ]
    steps = [judge.step_deg for judge in judges]
    notes = [*frequencies.notes(pattern.cuts), *found.notes]
    notes += assumptions(selection, limits, carrier, question.settings, skews, steps)
    cautions = [text for key in (*judged, *selection.rule_ids) for text in library[key].cautions]
    cautions += [*pattern.cautions, *frequencies.cautions(pattern.cuts), *found.cautions]
    lobes_deg = {judge.cut.name: judge.lobe_deg for judge in judges if not judge.cut.envelope}
    cautions += [*narrow_passes(limits, lobes_deg), *strong_cross_cuts(pattern, limits)]
    verdicts = [limit.verdict for limit in limits] + ([INCONCLUSIVE] if gaps else [])
    cap = _tightest([limit for limit in limits if limit.max_density is not None])
    at_any_input = any(limit.verdict == FAIL and limit.max_density is None for limit in limits)
    passing = None if at_any_input else cap
    return CheckResult(
        verdict=worst_verdict(verdicts),
        complete=not gaps,
        gaps=tuple(dict.fromkeys(gaps)),
        binding=_binding(limits),
        max_density=passing.max_density if passing else None,
        density_unit=passing.density_unit if passing else None,
        max_power=passing.max_power if passing else None,
        power_unit=passing.power_unit if passing else None,
        limits=tuple(limits),
        left_out=tuple(
            _left_out(rule_id, why, pattern, frequencies, question.settings)
            for rule_id, why in found.reasons.items()
            if rule_id not in judged
        ),
        cuts_without_rule=tuple(cut.name for cut in pattern.cuts if cut.name not in judged_cuts),
        against=tuple(selection.targets),
        given=Frozen({**question.given, **selection.inputs_text()}),
        assumptions=tuple(dict.fromkeys(notes)),
        cautions=tuple(dict.fromkeys(cautions)),
        pattern=pattern,
        cap=cap,
    )


def _as_pattern(given: object) -> Pattern:
    pattern = given
    if isinstance(given, str | os.PathLike):
        pattern = read_antenna(given) if is_description(given) else read_pattern(given)
    if not isinstance(pattern, Pattern) or not pattern.cuts:
        raise InputError(
            f"{quote(given)} is no pattern",
            hint="give a path, or what read_pattern, read_antenna or pattern_from_arrays returns",
        )
    return pattern


def _refuse_input_to_eirp(pattern: Pattern, carrier: Carrier) -> None:
    if carrier.amount and all(cut.unit != GAIN_UNIT for cut in pattern.cuts):
        raise InputError(
            f"{pattern.name}: the levels are an e.i.r.p. in {pattern.cuts[0].unit}, which includes "
            "the input",
            hint="leave out --density and --power",
        )


def _judges(pattern: Pattern, question: Question, frequencies: Frequencies) -> list[Judge]:
    """A judge for each cut. Its side lobes are as wide as the beams at its frequency imply."""
    by_frequency: dict[float | None, list[Cut]] = {}
    for cut in pattern.cuts:
        by_frequency.setdefault(cut.frequency_hz, []).append(cut)
    widths = {hertz: lobe_width_deg(cuts) for hertz, cuts in by_frequency.items()}
    narrowest = min(filter(None, widths.values()), default=None)
    described = pattern.angles_deg if isinstance(pattern, Antenna) else {}
    return [
        Judge(
            cut,
            question.carrier,
            _narrowed(question.settings, cut, described.get(cut.name)),
            widths[cut.frequency_hz] or narrowest,
            frequencies.of(cut),
        )
        for cut in pattern.cuts
    ]


def _narrowed(settings: Settings, cut: Cut, angles_deg: tuple[float, float] | None) -> Settings:
    if angles_deg is None:
        return settings
    (low, high), (first, last) = settings.angles_deg, angles_deg
    if max(low, first) >= min(high, last):
        raise InputError(
            f"the description narrows {quote(cut.name)} to {ranges_text((angles_deg,))}, which is "
            "outside --angles",
            hint="widen one of them, or choose the other cuts with --cut",
        )
    return replace(settings, angles_deg=(max(low, first), min(high, last)))


def _judge_cut(judge: Judge, skew_deg: float, frequencies: Frequencies, found: _Findings) -> None:
    """The cut against each rule in force, and against those that they are checked with."""
    cut, selection = judge.cut, frequencies.selection_for(judge.cut)
    elsewhere, queue = frequencies.in_other_band(cut, skew_deg), selection.rule_ids
    for rule_id in queue:
        try:
            mask = selection.mask(rule_id, cut.polarization, skew_deg)
            outcome = elsewhere.get(rule_id) or judge.judge(mask, found.notes)
        except InputError as error:
            at_fault = selection.frequency_hz and error.name == "frequency"
            raise (error.at(f"the cut {quote(cut.name)}") if at_fault else error) from None
        if isinstance(outcome, str):
            found.reasons.setdefault(rule_id, outcome)
            continue
        found.limits.append(outcome)
        found.cautions += selection.cautions(rule_id)
        for companion in mask.definition.checked_with:
            other = f"{mask.definition.document.id}/{companion.rule}"
            if other not in queue and mask.holds(companion.when, judge.settings.grid).any():
                queue.append(other)
                found.notes.append(f"{other} is checked with {rule_id} {cited(companion.ref)}")
    found.notes += elsewhere.values()
    found.cautions += judge.cautions


def _left_out(
    rule_id: str, reason: str, pattern: Pattern, frequencies: Frequencies, settings: Settings
) -> LeftOut:
    """Why a rule judged nothing, and whether another cut would have brought it in."""
    one_at_each = {frequencies.of(cut): cut for cut in pattern.cuts}.values()
    for cut, polarization, skew in product(one_at_each, ("co", "cross"), (0, 90)):
        # What that cut would need as inputs is no fault of this check.
        with suppress(MaskEngineError):
            mask = frequencies.selection_for(cut).mask(rule_id, polarization, skew)
            elsewhere = frequencies.in_other_band(cut, skew)
            if rule_id not in elsewhere and mask.limits(settings.grid)[0] is not None:
                option = "" if isinstance(pattern, Antenna) else f" (--skew {skew})"
                either = polarization == "cross" and not skew
                plane = "" if either else f" in the {mask.plane} plane{option}"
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
        gap if names.keys() == every else f"{some_names(names)}: {gap}"
        for gap, names in cuts.items()
    ]


def _tightest(limits: list[LimitResult]) -> LimitResult | None:
    known = [limit for limit in limits if limit.headroom_db is not None]
    return min(known, key=lambda limit: limit.headroom_db or 0, default=None)


def _binding(limits: list[LimitResult]) -> LimitResult | None:
    failing = [limit for limit in limits if limit.verdict == FAIL]
    on_power = [limit for limit in limits if parse_unit(limit.unit).kind != "gain"]
    return _tightest(failing or on_power or limits)
