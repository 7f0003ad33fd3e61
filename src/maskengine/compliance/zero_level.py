"""The level of a spectrum that an emission mask calls 0: a fixed power, the carrier or its peak."""

from collections.abc import Sequence

import numpy as np

from maskengine.compliance.conclusion import Findings
from maskengine.compliance.integration import is_wider
from maskengine.compliance.limit_result import hertz_text
from maskengine.compliance.masks import Mask
from maskengine.compliance.options import Amount
from maskengine.compliance.spectrum import ABSOLUTE, Spectrum
from maskengine.compliance.trace_options import TraceQuestion
from maskengine.errors import InputError
from maskengine.patterns.model import Floats
from maskengine.patterns.traces.wording import MINIMUM, PEAK
from maskengine.rulefile.measurement import REFERENCES
from maskengine.units import convert, linear_map, parse_unit

_SAME_CARRIER_DB = 1.0


def zero_level(
    mask: Mask,
    spectrum: Spectrum,
    levels: Sequence[Floats],
    width_hz: float | None,
    question: TraceQuestion,
    found: Findings,
) -> tuple[float, list[str]]:
    """That level in the spectrum's unit, and the gaps in what shows it.

    `levels` are those of each sweep in the reference bandwidth, `width_hz`.
    """
    rule, unit, given = mask.rule, parse_unit(mask.rule.unit), question.reference
    channel_hz = mask.given_in("bandwidth", "Hz") or question.carrier.bandwidth_hz
    measurement = mask.definition.measurement
    is_peak = measurement is not None and measurement.reference == "peak"
    if linear_map(rule.unit, "dBr") or (is_peak and linear_map(rule.unit, "dB")):
        if given and given.unit.bandwidth_hz and spectrum.unit == ABSOLUTE:
            in_width = f"dBm/{width_hz or spectrum.sweeps[0].rbw_hz!r}Hz"
            return float(convert(given.value, given.unit.text, in_width)), []
        if given:
            found.cautions.append(f"{rule.id} is relative to a density, not to --carrier-level.")
        return _peak_density(mask, spectrum, levels, width_hz, channel_hz, found)
    if unit.kind.startswith("power"):
        per = f"/{unit.bandwidth_hz!r}Hz" if unit.bandwidth_hz else ""
        zero = float(convert(0.0, rule.unit, ABSOLUTE + per))
        if spectrum.unit == ABSOLUTE:
            if given:
                found.notes.append(f"{rule.id} is absolute, so the carrier's level plays no part")
            return zero, []
        if not given:
            raise InputError(
                f"{rule.id} is in {rule.unit}, but the levels are relative, in {spectrum.unit}",
                hint='give the power of the carrier, as in --carrier-level "30 dBm"',
                options=["carrier_level"],
            )
        own, gaps = _own_carrier(mask, spectrum, channel_hz, found)
        return zero + own - _power_dbm(given), gaps
    if given and spectrum.unit == ABSOLUTE:
        return _power_dbm(given), []
    if given:
        found.notes.append(f"the levels are relative, so {rule.id} needs no carrier level")
    return _own_carrier(mask, spectrum, channel_hz, found)


def _power_dbm(given: Amount) -> float:
    if given.unit.bandwidth_hz:
        raise InputError(
            f"--carrier-level is a density ({given.unit.text}), which suits only a mask in dBr",
            hint='give the whole power of the carrier, as in "30 dBm"',
            options=["carrier_level"],
        )
    return float(convert(given.value, given.unit.text, ABSOLUTE))


def _own_carrier(
    mask: Mask, spectrum: Spectrum, channel_hz: float | None, found: Findings
) -> tuple[float, list[str]]:
    if spectrum.unit == "dBc":
        return 0.0, []
    (power, sweep), *others = spectrum.carrier_powers(channel_hz)
    assert channel_hz
    for level, other in others:
        # A filter that is not much narrower than the channel spreads the carrier out of it.
        is_alike = other.rbw_hz <= max(sweep.rbw_hz, channel_hz / 10) and not other.is_coarse
        if is_alike and abs(level - power) > _SAME_CARRIER_DB:
            found.cautions.append(
                f"The carrier is {power:.2f} {spectrum.unit} in {sweep.name} and {level:.2f} in "
                f"{other.name}, and the first is 0 dB for both. If they are not one measurement, "
                "check them apart; otherwise give --carrier-level."
            )
    found.notes.append(
        f"the carrier is the power of {sweep.name} within {hertz_text(channel_hz)}: "
        f"{power:.2f} {spectrum.unit}"
    )
    measurement = mask.definition.measurement
    if measurement and measurement.reference not in ("", "mean"):
        found.cautions.append(
            f"For {mask.rule.id}, 0 dB is {REFERENCES[measurement.reference]}. The power in the "
            f"channel, {power:.2f} {spectrum.unit}, stands in for it; --carrier-level gives it."
        )
    if sweep.detector == PEAK and sweep.rbw_hz < channel_hz:
        found.cautions.append(
            "Summing peak readings overstates the carrier, which makes the emissions look lower. "
            "Give --carrier-level."
        )
    start, end = spectrum.channel(channel_hz)
    if not start <= sweep.hertz[sweep.levels.argmax()] <= end:
        found.cautions.append(
            f"The highest level of {sweep.name} is outside the channel. Check --centre and the "
            "bandwidth."
        )
    starts, ends = sweep.coarse_ranges
    if ((starts < end) & (ends > start)).any():
        gap = "the carrier's power is summed from points further apart than the resolution"
        return power, [f"{gap}; give --carrier-level"]
    return power, []


def _peak_density(
    mask: Mask,
    spectrum: Spectrum,
    levels: Sequence[Floats],
    width_hz: float | None,
    channel_hz: float | None,
    found: Findings,
) -> tuple[float, list[str]]:
    """The highest level in the channel or, if its width is not known, in a sweep across it."""
    start, end = spectrum.channel(channel_hz or 0)
    peaks = []
    for sweep, level in zip(spectrum.sweeps, levels, strict=True):
        inside = level[(sweep.hertz >= start) & (sweep.hertz <= end)] if channel_hz else level
        if inside.size and sweep.reach[0] <= (start + end) / 2 <= sweep.reach[1]:
            wider_hz = sweep.rbw_hz if width_hz and is_wider(sweep, width_hz) else 0.0
            peaks.append((sweep.detector == MINIMUM, wider_hz, float(np.max(inside))))
    if not peaks:
        raise InputError(
            f"{mask.rule.id} is relative to the peak density, but no trace crosses the centre",
            hint='check --centre, or give that density, as in --carrier-level "5 dBm/MHz"',
            options=["centre", "carrier_level"],
        )
    # Of sweeps that suit equally, the lowest peak is the strictest.
    _, wider_hz, peak = min(peaks)
    found.notes.append(f"0 dB of {mask.rule.id} is the channel's peak: {peak:.2f} {spectrum.unit}")
    measurement = mask.definition.measurement
    if wider_hz and not (measurement and measurement.or_wider and len(spectrum.sweeps) == 1):
        return peak, [
            f"the peak density is read at {hertz_text(wider_hz)}, which may overstate it and make "
            f"the emissions look lower; measure at {hertz_text(width_hz or 0)} or less"
        ]
    return peak, []
