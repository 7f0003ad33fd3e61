"""A cut's angles as angles off the main-beam axis, and whether the beam is where they say."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from maskengine.errors import InputError, quote
from maskengine.patterns.model import (
    GAIN_UNIT,
    HALF_POWER_DB,
    NEAR_AXIS_DEG,
    SAME_LEVEL_DB,
    Cut,
    RawCut,
    has_axis,
    phi_of,
)

# So that 354.2 - 360 is -5.8 itself, and -7.000000001 does not fall into the next row of a mask.
_DECIMALS = 8
# Outside the main beam, no side lobe of a working antenna is as strong or as far out as both.
_BEAM_DBI, _BEAM_DEG, _BEAM_OVER_MEDIAN_DB = 20.0, 5.0, 35.0
_NAMED_CUTS = 4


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
        if np.count_nonzero(spread > HALF_POWER_DB) > max(len(starts) / 2, 5):
            raise InputError(
                f"most angles of {quote(cut.name)} come more than once with different levels, so "
                "it holds several cuts",
                hint="give each cut through the axis its own column, or add a column headed Cut",
            )
        # Two half planes meet on the axis.
        spread[(spread < SAME_LEVEL_DB) | ((angles[starts] == 0) & bool(cut.plane))] = 0
        if spread.any():
            notes.append(
                f"{cut.name}: {np.count_nonzero(spread)} of the angles came more than once, with "
                f"levels up to {spread.max():.2f} apart; the highest counts"
            )
        angles, levels = angles[starts], highest
    return replace(cut, angles_deg=angles, levels=levels)


@dataclass(frozen=True)
class _Beam:
    """Where a co-polar cut peaks, and how far its level on the axis is below that."""

    cut: Cut
    at_deg: float
    drop_db: float
    is_far: bool

    @property
    def is_off_axis(self) -> bool:
        return self.is_far and self.drop_db > HALF_POWER_DB


def _beam(cut: Cut) -> _Beam:
    distance, peak = np.abs(cut.angles_deg), cut.levels.max()
    highest = np.flatnonzero(cut.levels == peak)
    at_deg = cut.angles_deg[highest[distance[highest].argmin()]]
    drop = peak - cut.levels[distance.argmin()]
    if has_axis(cut.angles_deg):
        far = abs(at_deg) > NEAR_AXIS_DEG
    elif cut.unit == GAIN_UNIT:
        far = abs(at_deg) > _BEAM_DEG and peak >= _BEAM_DBI
    else:
        far = abs(at_deg) > _BEAM_DEG and peak - np.median(cut.levels) >= _BEAM_OVER_MEDIAN_DB
    return _Beam(cut, float(at_deg), float(drop), bool(far))


def check_axes(
    cuts: Sequence[Cut],
    axes: Mapping[str, float],
    shared: set[str],
    notes: list[str],
    cautions: list[str],
) -> None:
    """Refuse co-polar cuts whose main beam is not at 0 deg, unless the user placed the axis.

    `axes` are the angles that the user gave. That of the `shared` cuts was given for all at once,
    so it may have been meant for only some.
    """
    beams = [_beam(cut) for cut in cuts if cut.polarization == "co"]
    moved = [beam for beam in beams if beam.cut.name in shared and axes[beam.cut.name]]
    wrong = [beam for beam in beams if beam.is_off_axis and beam.cut.name not in axes]
    if not all(beam.is_off_axis for beam in moved):
        wrong += [beam for beam in moved if beam.is_off_axis]
    if wrong:
        name, at_deg = quote(wrong[0].cut.name), _written_deg(wrong[0], axes)
        raise InputError(
            f"{name} peaks at {at_deg:g} deg, so "
            + (
                "the axis that was given for every cut is not its own"
                if wrong[0] in moved
                else "its angles are not off the main-beam axis"
            ),
            hint=_hint(beams, wrong, axes),
            options=["boresight"],
        )
    for beam in beams:
        remark = f"{beam.cut.name}: the highest level is at {beam.at_deg:g} deg, not on the axis"
        # A narrow beam can miss the axis by less than a degree.
        is_missed = beam.drop_db > HALF_POWER_DB and has_axis(beam.cut.angles_deg)
        if beam.is_off_axis or is_missed or (beam.is_far and beam in moved):
            cautions.append(remark)
        elif beam.drop_db > 0.5 and (beam.is_far or has_axis(beam.cut.angles_deg)):
            notes.append(remark)


def _written_deg(beam: _Beam, axes: Mapping[str, float]) -> float:
    """The angle of a beam in the file's own terms."""
    angle = round(beam.at_deg + axes.get(beam.cut.name, 0.0), _DECIMALS)
    return angle - 360 * round(angle / 360) if abs(angle) > 180 else angle


def _hint(beams: list[_Beam], wrong: list[_Beam], axes: Mapping[str, float]) -> str:
    """How to place the axis, without moving that of a cut whose beam is elsewhere."""
    keep = "--boresight 0 to keep it, or --cross with the name of the cut if it is cross-polar"
    angles = [_written_deg(beam, axes) for beam in beams]
    if all(abs((angle - angles[0] + 180) % 360 - 180) <= NEAR_AXIS_DEG / 4 for angle in angles):
        return f"give --boresight {_written_deg(wrong[0], axes):g} to move the axis there, {keep}"
    if len({beam.cut.plane for beam in beams if phi_of(beam.cut.plane) is not None}) > 1:
        return (
            "planes of phi pass through the beam only if it is at theta 0, so export the pattern "
            f"with the beam along z, or give {keep}"
        )
    off = [
        (beam.cut.name, angle)
        for beam, angle in zip(beams, angles, strict=True)
        if beam in wrong or (beam.cut.name in axes and abs(angle) > NEAR_AXIS_DEG)
    ]
    options = [f'--boresight "{name}={angle:g}"' for name, angle in off if angle]
    more = " and so on" * (len(options) > _NAMED_CUTS)
    given = " ".join(options[:_NAMED_CUTS]) or "--boresight CUT=ANGLE"
    return f"give {given}{more} to move the axis of one cut at a time, {keep}"
