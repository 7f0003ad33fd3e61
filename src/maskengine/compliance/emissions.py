"""Judging a spectrum against an emission mask, in the mask's reference bandwidth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from maskengine.compliance import emission_cautions
from maskengine.compliance.conclusion import Findings
from maskengine.compliance.extent import EVERYWHERE, Extent, find_extent
from maskengine.compliance.integration import Sweep, in_bandwidth, is_wider
from maskengine.compliance.levels import UnderMask, judge_levels, worst_margin
from maskengine.compliance.limit_result import (
    ROUNDING_DB,
    LimitResult,
    Samples,
    Side,
    hertz_text,
    ranges_text,
)
from maskengine.compliance.masks import FREQUENCY, Mask
from maskengine.compliance.spectrum import Spectrum
from maskengine.compliance.trace_options import TraceQuestion
from maskengine.compliance.zero_level import zero_level
from maskengine.errors import MaskEngineError
from maskengine.patterns.model import Floats
from maskengine.rulefile.input_domain import written_range
from maskengine.rulefile.usage import inputs_read
from maskengine.units import convert, find_unit, linear_map, parse_unit

# How many resolution bandwidths to either side a filter is taken to gather power from.
_SKIRTS = np.linspace(-2, 2, 17)


def is_emission_mask(mask: Mask) -> bool:
    """Whether a rule limits a power, or a level relative to a carrier, along a frequency."""
    unit = find_unit(mask.rule.unit)
    is_level = unit and (unit.kind in ("power", "power density") or "below the" in unit.kind)
    return bool(linear_map(mask.axis_unit, "Hz") and (is_level or linear_map(mask.rule.unit, "dB")))


def is_by_offset(axis: str) -> bool:
    """Whether an emission mask's axis counts from the channel's centre."""
    return axis not in (FREQUENCY, "freq")


@dataclass(frozen=True, eq=False)
class _Judged:
    """One sweep under a mask. Its margins are at best `best_db`."""

    sweep: Sweep
    positions: Floats
    levels: Floats
    limits: Floats
    best_db: Floats

    @property
    def margins_db(self) -> Floats:
        return self.limits - self.levels


def judge_spectrum(
    mask: Mask, spectrum: Spectrum, question: TraceQuestion, found: Findings
) -> LimitResult | str:
    """The result or, when the rule has no limit for these inputs, the reason."""
    sweeps, unit, rule = spectrum.sweeps, mask.axis_unit, mask.rule
    ends = min(s.hertz[0] for s in sweeps), max(s.hertz[-1] for s in sweeps)
    data = convert(float(ends[0]), "Hz", unit), convert(float(ends[1]), "Hz", unit)
    extent = _extent(mask, data, question.span_in(unit), found)
    if isinstance(extent, str):
        return extent
    width_hz = _reference_bandwidth_hz(mask, sweeps, found)
    measured = [in_bandwidth(sweep, width_hz or sweep.rbw_hz, sweeps) for sweep in sweeps]
    levels = [level for level, _ in measured]
    zero, gaps = zero_level(mask, spectrum, levels, width_hz, question, found)
    judged = [
        _judge_sweep(extent, sweep, level - zero, least - zero, width_hz)
        for sweep, (level, least) in zip(sweeps, measured, strict=True)
    ]
    judged = _best_suited(judged, width_hz)
    used = [part.sweep for part in judged if not np.isnan(part.limits).all()]
    samples, best_db = _merged(judged, mask.axis)
    gaps += _coverage(extent, sweeps, width_hz)
    if not (gaps or used):
        gaps.append(f"no sample lies where {rule.id} has a limit")
    gaps += emission_cautions.detector_gaps(mask, used, found)
    _note_bandwidths(mask, used, width_hz, found)
    if extent.is_open:
        found.scope.append(
            f"The verdict is only for the span given, {ranges_text((data,), unit)}"
            f"{' from the centre' * is_by_offset(mask.axis)}: the mask has no outer end."
        )
    under = UnderMask(
        extent.mask,
        sweeps[0].name if len(sweeps) == 1 else f"{len(sweeps)} traces",
        samples,
        tuple(gaps),
        extent.curve,
        extent.limited,
        best_margins_db=best_db,
        doubt=_doubt(mask, used, width_hz),
    )
    tolerate = None if question.strict else extent.tolerate(samples.positions, not gaps)
    result = judge_levels(under, tolerate, question.carrier, found.notes)
    if result.spans:
        parts = [(p.levels, p.limits, _usual_level(p.sweep, width_hz) - zero) for p in judged]
        found.cautions += emission_cautions.noise_floor(mask, parts)
        found.cautions += emission_cautions.at_the_edge(result, width_hz)
    found.cautions += emission_cautions.narrow_pass(result, used, width_hz)
    centre = None if spectrum.centre is None else convert(spectrum.centre, "Hz", unit)
    return replace(
        result,
        sides=_sides(samples, centre),
        reference_bandwidth_hz=width_hz,
        frequency_hz=spectrum.origin_hz or spectrum.centre or None,
    )


def _extent(
    mask: Mask, data: tuple[float, float], span: tuple[float, float], found: Findings
) -> Extent | str:
    """The mask on both sides of the centre. One that is written for one side serves for both."""
    signed, rule_id = replace(mask, signed=True), mask.rule.id
    if not is_by_offset(mask.axis):
        return find_extent(signed, data, span)
    lowest = written_range(mask.definition.inputs[mask.axis])[0]
    # A rule that knows the centre's frequency may well have a band edge on one side only.
    if -math.inf < lowest < 0 or (lowest < 0 and FREQUENCY in inputs_read(mask.definition)):
        return find_extent(signed, data, span)
    if lowest < 0:
        both = find_extent(signed, data)
        if isinstance(both, str):
            return both
        if both.limited[0][0] < 0:
            if not _is_symmetric(both):
                found.cautions.append(
                    f"{rule_id} has other limits below the centre than above it. If it is the same "
                    f"on both sides, write abs({mask.axis}) in its rows; if not, give "
                    f"{mask.axis} a negative min."
                )
            return find_extent(signed, data, span) if math.isfinite(span[0]) else both
    found.notes.append(f"{rule_id} has no negative offsets, and is taken for both sides")
    return find_extent(mask, data, span)


def _is_symmetric(extent: Extent) -> bool:
    grid, limits = extent.curve
    try:
        return bool(np.allclose(extent.limits(-grid), limits, equal_nan=True))
    except MaskEngineError:
        return False


def _reference_bandwidth_hz(mask: Mask, sweeps: Sequence[Sweep], found: Findings) -> float | None:
    """The bandwidth of the rule's unit, or else the resolution that it prescribes."""
    measurement = mask.definition.measurement
    prescribed_hz = measurement.resolution_hz if measurement else None
    if measurement and measurement.about:
        found.notes.append(f"how {mask.rule.id} is measured: {measurement.about}")
    if width_hz := parse_unit(mask.rule.unit).bandwidth_hz or prescribed_hz:
        return width_hz
    resolutions = sorted({sweep.rbw_hz for sweep in sweeps})
    # Densities that are compared with each other need one bandwidth.
    shared = resolutions[-1:] if linear_map(mask.rule.unit, "dBr") else []
    found.cautions.append(
        f"{mask.rule.id} states no bandwidth, so the levels are judged in the resolution of "
        f"{' and '.join(map(hertz_text, shared or resolutions))}. A narrower one reads noise lower."
    )
    return shared[0] if shared else None


def _usual_level(sweep: Sweep, width_hz: float | None) -> float:
    """The median reading, as the level of noise in the reference bandwidth."""
    gain_db = 10 * math.log10(max((width_hz or 0) / sweep.rbw_hz, 1))
    return float(np.median(sweep.levels[:: len(sweep.levels) // 20_000 + 1])) + gain_db


def _judge_sweep(
    extent: Extent, sweep: Sweep, levels: Floats, least: Floats, width_hz: float | None
) -> _Judged:
    unit = extent.mask.axis_unit
    positions = convert(sweep.hertz, "Hz", unit)
    limits = extent.limits(positions)
    best_db = limits - least
    if width_hz and is_wider(sweep, width_hz):
        # The filter may have gathered the power from where the limit is higher, or there is none.
        over = np.flatnonzero(best_db < 0)
        whole = replace(extent, span=EVERYWHERE)
        for shift in _SKIRTS * convert(sweep.rbw_hz, "Hz", unit):
            there = np.nan_to_num(whole.limits(positions[over] + shift), nan=np.inf)
            best_db[over] = np.maximum(best_db[over], there - least[over])
            over = over[best_db[over] < 0]
    return _Judged(sweep, positions, levels, limits, best_db)


def _best_suited(judged: list[_Judged], width_hz: float | None) -> list[_Judged]:
    """Each sweep without the points that another shows better. No certain excess is left out."""

    def rank(sweep: Sweep) -> tuple[bool, float]:
        return sweep.is_coarse, max(sweep.rbw_hz, width_hz) if width_hz else 0.0

    kept = []
    for part in judged:
        hertz, margins = part.sweep.hertz, part.margins_db
        spare = np.zeros(len(hertz), dtype=bool)
        for other in (other for other in judged if other is not part):
            if rank(other.sweep) < rank(part.sweep):
                half_hz = (width_hz or 0) / 2
                spare |= other.sweep.shows(hertz - half_hz, hertz + half_hz)
            elif rank(other.sweep) == rank(part.sweep):
                # Of two that are alike, a point that passes is spare under a higher trace.
                after = np.searchsorted(other.sweep.hertz, hertz).clip(1, len(other.levels) - 1)
                under = (hertz >= other.sweep.hertz[0]) & (hertz <= other.sweep.hertz[-1])
                for at in (after - 1, after):
                    is_tighter = other.margins_db[at] < margins
                    under &= np.where(np.isnan(margins), other.levels[at] > part.levels, is_tighter)
                spare |= under & ~(margins < -ROUNDING_DB)
        keep = ~spare | (part.best_db < -ROUNDING_DB)
        arrays = part.positions, part.levels, part.limits, part.best_db
        kept.append(_Judged(part.sweep, *(a[keep] for a in arrays)) if spare.any() else part)
    return kept


def _merged(judged: Sequence[_Judged], axis: str) -> tuple[Samples, Floats]:
    columns = zip(*((p.positions, p.levels, p.limits, p.best_db) for p in judged), strict=True)
    positions, levels, limits, best_db = map(np.concatenate, columns)
    order = np.argsort(positions, kind="stable") if judged[1:] else slice(None)
    return Samples(positions[order], levels[order], limits[order], axis), best_db[order]


def _coverage(extent: Extent, sweeps: Sequence[Sweep], width_hz: float | None) -> list[str]:
    """Where the mask has a limit that no sweep shows, or shows with steps that are too wide."""
    unit = extent.mask.axis_unit
    reaches = [np.array(sweep.reach) for sweep in sweeps]
    covered = [(low, high) for low, high in (convert(r, "Hz", unit).tolist() for r in reaches)]
    gaps = extent.missing(covered)
    if width_hz and np.ptp(reaches) < width_hz and not any(is_wider(s, width_hz) for s in sweeps):
        gaps.append(f"the data spans less than the reference bandwidth of {hertz_text(width_hz)}")
    for sweep in sweeps:
        starts, ends = sweep.coarse_ranges
        hidden = extent.touches(convert(starts, "Hz", unit), convert(ends, "Hz", unit))
        for other in (other for other in sweeps if other is not sweep):
            hidden &= ~other.shows(starts, ends)
        if hidden.any():
            first, last = (convert(x, "Hz", unit) for x in (starts[hidden][0], ends[hidden][-1]))
            gaps.append(
                f"from {ranges_text(((first, last),), unit)}, points of {sweep.name} are up to "
                f"{hertz_text(round((ends - starts)[hidden].max(), 3))} apart, which is more than "
                f"its resolution of {hertz_text(sweep.rbw_hz)} and could hide an emission"
            )
    return gaps


def _note_bandwidths(
    mask: Mask, used: Sequence[Sweep], width_hz: float | None, found: Findings
) -> None:
    for sweep in used:
        if not width_hz or math.isclose(sweep.rbw_hz, width_hz, rel_tol=0.02):
            continue
        rbw, width = hertz_text(sweep.rbw_hz), hertz_text(width_hz)
        if is_wider(sweep, width_hz):
            how = f"taken as it is, since its {rbw} is wider than the {width} of {mask.rule.id}"
        else:
            how = f"integrated over the {width} of {mask.rule.id}, as a noise bandwidth of {rbw}"
        found.notes.append(f"{sweep.name} is {how}")


def _doubt(mask: Mask, used: Sequence[Sweep], width_hz: float | None) -> str:
    """Why an excess that is not certain may be no real one."""
    if width_hz and (wider := [s.rbw_hz for s in used if is_wider(s, width_hz)]):
        return (
            f"the resolution of {hertz_text(max(wider))} could explain the excess over "
            f"{mask.rule.id}; measure there again at {hertz_text(width_hz)} or less"
        )
    return (
        f"the excess over {mask.rule.id} rests on frequencies that were not measured, between the "
        "points or beyond the end of the trace"
    )


def _sides(samples: Samples, centre: float | None) -> tuple[Side, ...]:
    if centre is None:
        return ()
    x, margins = samples.positions, samples.margins_db
    judged = ~np.isnan(margins)
    sides = {"lower": judged & (x < centre), "upper": judged & (x >= centre)}
    return tuple(
        Side(side, *worst_margin(x[here], margins[here]))
        for side, here in sides.items()
        if here.any()
    )
