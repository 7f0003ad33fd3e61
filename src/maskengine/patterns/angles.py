"""A cut's angles as signed angles off the axis, and whether the axis is where it should be."""

import math
from dataclasses import replace

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.model import GAIN_UNIT, Cut, Floats, RawCut

# So that 354.2 - 360 is -5.8 itself, and -7.000000001 does not fall into the next row of a mask.
_DECIMALS = 8
_NEAR_AXIS_DEG = 1.0
_HALF_POWER_DB = 3.0
# Outside the main beam, no side lobe of a working antenna is as strong or as far out as both.
_BEAM_DBI, _BEAM_DEG, _BEAM_OVER_MEDIAN_DB = 20.0, 5.0, 35.0


def ordered(cut: RawCut, boresight_deg: float, notes: list[str]) -> RawCut:
    """The cut with ascending angles within ±180. A repeated angle keeps its highest level."""
    written = cut.angles_deg
    if np.abs(written).max() > 360.001:
        widest = written[np.abs(written).argmax()]
        raise InputError(f"{quote(cut.name)} has the angle {widest:g}, outside -360 to 360 deg")
    angles = written - boresight_deg
    beyond = np.abs(angles) > 180.001
    if beyond.any():
        angles = np.where(beyond, angles - 360 * np.round(angles / 360), angles)
        if not boresight_deg:
            notes.append("angles beyond 180 deg are on the other side of the axis")
    angles = np.clip(np.round(angles, _DECIMALS), -180, 180) + 0.0
    order = np.argsort(angles, kind="stable")
    angles, levels = angles[order], cut.levels[order]
    starts = np.flatnonzero(np.diff(angles, prepend=-np.inf))
    if len(starts) < len(angles):
        highest = np.maximum.reduceat(levels, starts)
        spread = highest - np.minimum.reduceat(levels, starts)
        if np.count_nonzero(spread > _HALF_POWER_DB) > max(len(starts) / 2, 5):
            raise InputError(
                f"most angles of {quote(cut.name)} come more than once with different levels, so "
                "it holds several cuts",
                hint="give each its own column, or add a column headed Cut",
            )
        if spread.any():
            notes.append(
                f"{cut.name}: {np.count_nonzero(spread)} of the angles came more than once, with "
                f"levels up to {spread.max():.2f} apart; the highest counts"
            )
        angles, levels = angles[starts], highest
    return replace(cut, angles_deg=angles, levels=levels)


def has_axis(angles_deg: Floats) -> bool:
    """Whether there is a sample close enough to the axis to show the main beam."""
    return bool(np.abs(angles_deg).min() <= _NEAR_AXIS_DEG / 2)


def beamwidth_deg(angles_deg: Floats, levels: Floats) -> float:
    """The half-power width of a parabolic beam through the nearest sample that is 3 dB down."""
    peak = levels.max()
    off_peak = np.abs(angles_deg - angles_deg[levels.argmax()])
    down = np.flatnonzero(levels <= peak - _HALF_POWER_DB)
    if not down.size:
        return math.inf
    nearest = down[off_peak[down].argmin()]
    return float(2 * off_peak[nearest] * math.sqrt(_HALF_POWER_DB / (peak - levels[nearest])))


def check_axis(cut: Cut, boresight_given: bool, notes: list[str]) -> None:
    """Refuse a co-polar cut whose main beam is not at 0 deg, unless the user placed the axis."""
    distance, peak = np.abs(cut.angles_deg), cut.levels.max()
    highest = np.flatnonzero(cut.levels == peak)
    at_deg = cut.angles_deg[highest[distance[highest].argmin()]]
    drop = peak - cut.levels[distance.argmin()]
    if has_axis(cut.angles_deg):
        far = abs(at_deg) > _NEAR_AXIS_DEG
    elif cut.unit == GAIN_UNIT:
        far = abs(at_deg) > _BEAM_DEG and peak >= _BEAM_DBI
    else:
        far = abs(at_deg) > _BEAM_DEG and peak - np.median(cut.levels) >= _BEAM_OVER_MEDIAN_DB
    if far and drop > _HALF_POWER_DB and not boresight_given:
        raise InputError(
            f"{quote(cut.name)} peaks at {at_deg:g} deg, so its angles are not off the main-beam "
            "axis",
            hint=f"give --boresight {at_deg:g} to move the axis there, --boresight 0 to keep it, "
            "or --cross with the name of the cut if it is cross-polar",
        )
    if drop > 0.5 and (far or has_axis(cut.angles_deg)):
        notes.append(f"{cut.name}: the highest level is at {at_deg:g} deg, not on the axis")
