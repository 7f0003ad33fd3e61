"""Checking antennas: every cut of a pattern against every limit asked for."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from maskengine.compliance.assumptions import assumptions, narrow_passes, strong_cross_cuts
from maskengine.compliance.below_peak import peak_for
from maskengine.compliance.conclusion import Findings, conclude
from maskengine.compliance.frequencies import Frequencies, one_frequency
from maskengine.compliance.judging import Judge
from maskengine.compliance.limit_result import ranges_text
from maskengine.compliance.lobes import lobe_width_deg
from maskengine.compliance.options import Carrier, Question, Settings, Skew, read_skews
from maskengine.compliance.results import CheckResult, LeftOut
from maskengine.compliance.selection import RuleSelection
from maskengine.errors import InputError, MaskEngineError, quote
from maskengine.patterns import Antenna, Cut, Pattern
from maskengine.patterns.model import GAIN_UNIT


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


def _check(
    pattern: Pattern,
    skews: Mapping[str, float],
    selection: RuleSelection,
    question: Question,
    may_overrule: bool,
) -> CheckResult:
    found, carrier, band_hz = Findings(), question.carrier, None
    _refuse_input_to_eirp(pattern, carrier)
    if isinstance(pattern, Antenna):
        selection, band_hz = selection.with_described(pattern, found.notes), pattern.band_hz
    frequencies = Frequencies(selection, may_overrule, band_hz)
    judges = _judges(pattern, question, frequencies)
    for judge in judges:
        _judge_cut(judge, skews.get(judge.cut.name, 0.0), frequencies, found)
    limits, steps = found.limits, [judge.step_deg for judge in judges]
    found.notes[:0] = frequencies.notes(pattern.cuts)
    found.notes += assumptions(selection, limits, carrier, question.settings, skews, steps)
    found.cautions[:0] = frequencies.cautions(pattern.cuts)
    lobes_deg = {judge.cut.name: judge.lobe_deg for judge in judges if not judge.cut.envelope}
    found.cautions += [*narrow_passes(limits, lobes_deg), *strong_cross_cuts(pattern, limits)]
    left_out = [
        _left_out(rule_id, why, pattern, frequencies, question.settings)
        for rule_id, why in found.unjudged.items()
    ]
    return conclude(pattern, selection, found, left_out, question.given)


def _refuse_input_to_eirp(pattern: Pattern, carrier: Carrier) -> None:
    if carrier.amount and all(cut.unit != GAIN_UNIT for cut in pattern.cuts):
        raise InputError(
            f"{pattern.name}: the levels are an e.i.r.p. in {pattern.cuts[0].unit}, which includes "
            "the input",
            hint="leave out --density and --power",
            options=["density", "power"],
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
            peak_for(cut, by_frequency[cut.frequency_hz]),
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
            options=["angles"],
        )
    return replace(settings, angles_deg=(max(low, first), min(high, last)))


def _judge_cut(judge: Judge, skew_deg: float, frequencies: Frequencies, found: Findings) -> None:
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
        for other, note in mask.companions(judge.settings.grid):
            if other not in queue:
                queue.append(other)
                found.notes.append(note)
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
