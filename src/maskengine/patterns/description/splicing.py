"""Joining the narrow and wide sweeps of one cut, and finding where they disagree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maskengine.patterns.model import Cut, Floats

# Angles are often written with few digits, which makes equal steps look unequal.
_FINER = 0.9
_USUAL_DB, _PEAK_DB = 1.0, 2.0


@dataclass(frozen=True)
class Disagreement:
    """How far two sweeps are apart where they overlap: throughout, or `at_deg` alone."""

    amount_db: float
    from_deg: float
    to_deg: float
    at_deg: float | None = None


def local_steps_deg(angles_deg: Floats) -> Floats:
    """The distance from each sample to the nearer of its neighbours."""
    gaps = np.diff(angles_deg, prepend=-np.inf, append=np.inf)
    steps: Floats = np.minimum(gaps[:-1], gaps[1:])
    return steps


def _steps_at(cut: Cut, angles_deg: Floats) -> Floats:
    """The cut's step at each of these angles; infinite beyond its ends."""
    own = cut.angles_deg
    after = np.searchsorted(own, angles_deg)
    between = np.diff(own, prepend=-np.inf, append=np.inf)[after]
    at = np.minimum(after, len(own) - 1)
    return np.where(own[at] == angles_deg, local_steps_deg(own)[at], between)


def splice(cuts: Sequence[Cut]) -> tuple[Floats, Floats]:
    """The angles and levels of one cut. The finer sweep holds, and of equal ones the higher."""
    angles, levels = [], []
    for cut in cuts:
        steps, kept = local_steps_deg(cut.angles_deg), np.ones(len(cut.levels), dtype=bool)
        for other in cuts:
            if other is not cut:
                kept &= _steps_at(other, cut.angles_deg) >= _FINER * steps
        angles.append(cut.angles_deg[kept])
        levels.append(cut.levels[kept])
    joined, places = np.unique(np.concatenate(angles), return_inverse=True)
    highest = np.full(len(joined), -np.inf)
    np.maximum.at(highest, places, np.concatenate(levels))
    joined.flags.writeable = highest.flags.writeable = False
    return joined, highest


def disagreement(first: Cut, second: Cut) -> Disagreement | None:
    """The larger way in which two sweeps disagree, if they do."""
    found = filter(None, (_against(first, second), _against(second, first)))
    return max(found, key=lambda apart: apart.amount_db, default=None)


def usually_under_db(cut: Cut, other: Cut) -> float:
    """How far a sweep lies under another over half of their overlap; 0 if they have none."""
    shared = (other.angles_deg[0] <= cut.angles_deg) & (cut.angles_deg <= other.angles_deg[-1])
    if not shared.any():
        return 0.0
    levels = np.interp(cut.angles_deg[shared], other.angles_deg, other.levels)
    return float(np.median(levels - cut.levels[shared]))


def _against(coarse: Cut, fine: Cut) -> Disagreement | None:
    """The samples of one sweep against another, where that is at least as fine."""
    steps = np.minimum(local_steps_deg(coarse.angles_deg), 360)
    shared = _steps_at(fine, coarse.angles_deg) * _FINER <= steps
    if not shared.any():
        return None
    angles, levels, steps = coarse.angles_deg[shared], coarse.levels[shared], steps[shared]
    ends = float(angles[0]), float(angles[-1])
    usual = float(np.median(np.abs(levels - np.interp(angles, fine.angles_deg, fine.levels))))
    if usual > _USUAL_DB:
        return Disagreement(usual, *ends)
    # Nulls differ by many dB with the least shift, so a sample is held against all those near it.
    excess = levels - _highest_near(fine, angles, steps / _FINER)
    worst = int(excess.argmax())
    if excess[worst] > _PEAK_DB:
        return Disagreement(float(excess[worst]), *ends, float(angles[worst]))
    return None


def _highest_near(cut: Cut, angles_deg: Floats, reach_deg: Floats) -> Floats:
    first = np.searchsorted(cut.angles_deg, angles_deg - reach_deg)
    beyond = np.searchsorted(cut.angles_deg, angles_deg + reach_deg, "right")
    bounds: NDArray[np.intp] = np.column_stack([first, beyond]).ravel()
    highest: Floats = np.maximum.reduceat(np.append(cut.levels, -np.inf), bounds)[::2]
    return highest
