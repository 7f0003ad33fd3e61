"""What the verdict of a check rests on, and the cautions about its data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from maskengine.compliance.coverage import FAR_DEG, hidden_db
from maskengine.compliance.limit_result import PASS, LimitResult, ranges_text
from maskengine.compliance.masks import is_supplied
from maskengine.compliance.options import Carrier, Settings
from maskengine.compliance.selection import RuleSelection
from maskengine.engine.rule import Rule, definition_of
from maskengine.patterns import Pattern
from maskengine.rulefile.input_domain import with_unit
from maskengine.rulefile.usage import inputs_read

_WORTH_SAYING_DB, _LIKE_CO_POLAR_DB = 1.0, 3.0


def assumptions(
    selection: RuleSelection,
    limits: Sequence[LimitResult],
    carrier: Carrier,
    settings: Settings,
    skews: Mapping[str, float],
    steps_deg: Sequence[float],
) -> Iterator[str]:
    """What every result of a check should say that it rests on."""
    rules = [selection.library[key] for key in dict.fromkeys(limit.rule for limit in limits)]
    yield from _skews(list(dict.fromkeys(limit.cut for limit in limits)), skews)
    yield from about_inputs(selection, limits)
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
            "dB that stands out of the noise, and no more count than the aperture can make; this "
            "is the tool's own definition, and the method of ITU-R S.732 is not applied"
        )
    if any(share.spillover_db is not None for share in shares):
        yield f"spillover is declared at {ranges_text(tuple(sorted(settings.spillover_deg)))}"
    elif settings.spillover_deg:
        yield "no tolerance in force uses the declared spillover region"
    if settings.exact:
        return
    source = "as given" if settings.max_step_deg else "judging by the main beam"
    step = " to ".join(dict.fromkeys(f"{end:.2g}" for end in (min(steps_deg), max(steps_deg))))
    yield (
        f"the verdict rests on the samples; a step of {step} deg, or twice that beyond "
        f"{FAR_DEG:g} deg, shows the side lobes, {source}"
    )


def about_inputs(selection: RuleSelection, limits: Sequence[LimitResult]) -> Iterator[str]:
    """The defaults that were used, and the user's inputs that were not."""
    rules = [selection.library[key] for key in dict.fromkeys(limit.rule for limit in limits)]
    yield from _defaults(selection, rules)
    read = {name for rule in rules for name in inputs_read(definition_of(rule))}
    if limits and (unread := [name for name in selection.inputs if name not in read]):
        yield f"given, but read by no limit in force: {', '.join(unread)}"


def strong_cross_cuts(pattern: Pattern, limits: Sequence[LimitResult]) -> Iterator[str]:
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


def narrow_passes(
    limits: Sequence[LimitResult], lobes_deg: Mapping[str, float | None]
) -> Iterator[str]:
    """A caution where a pass has less to spare than a peak between two samples could take.

    `lobes_deg` holds the width of a side lobe, by the name of the cut.
    """
    found = []
    for limit in limits:
        angles, judged = limit.samples.angles_deg, ~np.isnan(limit.samples.limits)
        near = judged & (np.abs(angles) <= FAR_DEG)
        steps = np.diff(angles)[near[1:] & near[:-1]]
        if limit.verdict == PASS and (lobe_deg := lobes_deg.get(limit.cut)) and steps.size:
            step = float(np.median(steps))
            if hidden_db(step, lobe_deg) > max(limit.headroom_db or 0, _WORTH_SAYING_DB):
                found.append((hidden_db(step, lobe_deg), step))
    if found:
        hidden, step = max(found)
        amount = f"{hidden:.1f} dB" if np.isfinite(hidden) else "any amount"
        yield (
            f"At a step of {step:.2g} deg, a side lobe can peak {amount} above its samples, "
            "which is more than there is to spare. Measure more finely."
        )


def _skews(names: Sequence[str], skews: Mapping[str, float]) -> Iterator[str]:
    if along := [name for name in names if name not in skews]:
        which = "every cut is" if len(along) == len(names) else f"{', '.join(along)}:"
        yield f"{which} taken to lie along the GSO arc; give --skew for one that does not"
    for skew in dict.fromkeys(skews[name] for name in names if name in skews):
        skewed = [name for name in names if skews.get(name) == skew]
        between = ", with the limits of the tangent plane" if skew % 90 else ""
        verb = "is" if len(skewed) == 1 else "are"
        yield f"{', '.join(skewed)} {verb} skewed by {skew:g} deg from the GSO arc{between}"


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
            if name in read and constant and not is_supplied(declared, selection.axis):
                text = with_unit(f"{name} = {declared.defaults[0].text}", declared)
                used.setdefault(definition.document.id, {})[name] = text
    for document_id, defaults in used.items():
        yield f"defaults of {document_id}: {', '.join(defaults.values())}"
    for document_id, claims in selection.claimed.items():
        yield from (f"naming a rule of {document_id} claims {name}" for name in claims)
