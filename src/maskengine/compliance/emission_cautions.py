"""What may mislead in a measured spectrum: its detector, its noise floor, the channel's edge."""

from collections.abc import Sequence

import numpy as np

from maskengine.compliance.conclusion import Findings
from maskengine.compliance.integration import Sweep
from maskengine.compliance.limit_result import PASS, ROUNDING_DB, LimitResult, hertz_text
from maskengine.compliance.masks import Mask
from maskengine.patterns.model import Floats
from maskengine.patterns.traces.wording import AVERAGE, MINIMUM, PEAK, QUASI_PEAK
from maskengine.units import convert

# From the one that reads lowest to the one that reads highest.
_DETECTORS = (MINIMUM, AVERAGE, QUASI_PEAK, PEAK)
_HALF_POWER_DB, _WORTH_SAYING_DB = 3.0, 0.5
_STRETCHES, _FLAT_STRETCHES, _FLAT_DB, _SIGMAS = 20, 3, 1.5, 5
_SIGMA_PER_MEDIAN_DEVIATION, _ABOVE_USUAL_DB = 1.48, 6.0


def detector_gaps(mask: Mask, sweeps: Sequence[Sweep], found: Findings) -> list[str]:
    """A gap for each detector that reads lower than the rule's. Other doubts go to `found`."""
    measurement, rule_id, gaps = mask.definition.measurement, mask.rule.id, []
    allowed = measurement.detectors if measurement else ()
    wanted = f"the {' or '.join(allowed)} detector" if allowed else "no detector"
    ranks = [_DETECTORS.index(name) for name in allowed or _DETECTORS[1:]]
    for sweep in sweeps:
        has = f"{sweep.name} has the {sweep.detector} detector"
        if sweep.detector not in _DETECTORS:
            if allowed:
                said = found.notes if AVERAGE in allowed and not sweep.detector else found.cautions
                said.append(f"{sweep.name} is taken to have {wanted}, as {rule_id} asks.")
        elif (rank := _DETECTORS.index(sweep.detector)) < min(ranks):
            gaps.append(
                f"{has}, which reads low" + f"; {rule_id} asks for {wanted}" * bool(allowed)
            )
        elif rank > max(ranks):
            found.cautions.append(
                f"{rule_id} asks for {wanted}, but {has}, which reads noise and digital signals "
                "high."
            )
    return gaps


def noise_floor(mask: Mask, sweeps: Sequence[tuple[Floats, Floats, float]]) -> list[str]:
    """A caution if levels exceed that lie at the floor of their sweep.

    A sweep is its levels, its limits and its usual level. A floor is the lowest level on which
    several stretches of the judged points agree, unless that is far over the usual one, as in bands
    that take in the carrier. A trace cannot show whether it is the analyser's or the transmitter's.
    """
    floors, at_floor, exceeding = [], 0, 0
    for every, limits, usual in sweeps:
        judged = ~np.isnan(limits)
        levels, over = every[judged], every[judged] > limits[judged] + ROUNDING_DB
        exceeding += int(over.sum())
        if not over.any() or len(levels) < 2 * _STRETCHES:
            continue
        stride = max(len(levels) // 20_000, 1)
        stretches = np.array_split(levels[::stride], _STRETCHES)
        medians = np.array([np.median(stretch) for stretch in stretches])
        flat = np.flatnonzero(medians <= medians.min() + _FLAT_DB)
        if len(flat) >= _FLAT_STRETCHES and medians.min() <= usual + _ABOVE_USUAL_DB:
            noise = np.concatenate([stretches[index] for index in flat])
            floor = float(np.median(noise))
            sigma = _SIGMA_PER_MEDIAN_DEVIATION * float(np.median(np.abs(noise - floor)))
            if count := int((over & (levels <= floor + max(_FLAT_DB, _SIGMAS * sigma))).sum()):
                floors.append(floor)
                at_floor += count
    if not floors:
        return []
    return [
        f"{'All' if at_floor == exceeding else 'Part'} of the excess over {mask.rule.id} lies at "
        f"the trace's noise floor, about {max(floors):.1f} {mask.rule.unit}. If that stays with "
        "the transmitter off, it is the analyser's: try less attenuation, or a notch filter."
    ]


def narrow_pass(result: LimitResult, sweeps: Sequence[Sweep], width_hz: float | None) -> list[str]:
    """A caution where a pass has less to spare than a tone between two points could take."""
    for sweep in sweeps if result.verdict == PASS else ():
        # Integrating gathers a tone from both points, and a peak detector holds it.
        if sweep.detector != PEAK and 2 * sweep.rbw_hz > (width_hz or 0):
            step_hz = float(np.median(sweep.steps))
            hidden_db = _HALF_POWER_DB * (step_hz / sweep.rbw_hz) ** 2
            if hidden_db > max(result.headroom_db or 0, _WORTH_SAYING_DB):
                return [
                    f"A tone between two points of {sweep.name} can read {hidden_db:.1f} dB low, "
                    "which is more than there is to spare. Measure with more points."
                ]
    return []


def at_the_edge(result: LimitResult, width_hz: float | None) -> list[str]:
    """A caution if the worst band reaches back to where the mask has not begun."""
    if not width_hz or result.worst_at is None:
        return []
    half = convert(width_hz / 2, "Hz", result.axis_unit)
    if not any(abs(end - result.worst_at) < half for span in result.limited for end in span):
        return []
    return [
        f"The worst excess over {result.rule} is so near the mask's edge that its "
        f"{hertz_text(width_hz)} take in power from beyond it. If the test procedure starts the "
        "first band at the edge, judge each side from half a band further out, with --span."
    ]
