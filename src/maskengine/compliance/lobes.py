"""The lobes of a cut: finding them, and whether the samples show them wherever there is a limit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maskengine.compliance.results import ROUNDING_DB, ranges_text
from maskengine.patterns.model import GAIN_UNIT, Cut, Floats, Pattern, beamwidth_deg, has_axis

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
SIDES = {"positive": 1, "negative": -1}
# Lobes widen away from the axis, so beyond this angle the step may double.
FAR_DEG = 20.0
_COARSEST_DEG, _UNKNOWN_BEAM_DEG = 1.0, 0.5
_EFFICIENCY = 0.7
# With a step of a whole lobe, every sample could lie in a null.
_OF_A_LOBE = 0.75
# Angles are often written with few digits, which makes even steps look uneven.
_SLACK = 1.02


@dataclass(frozen=True, eq=False)
class Lobes:
    """The lobes of a cut. Lobe i peaks at sample `peaks[i]`, from `edges[i]` to `edges[i + 1]`."""

    peaks: Indices
    edges: Indices
    is_main: Flags
    samples: int

    def members(self, chosen: Flags) -> Flags:
        """The samples of the chosen lobes."""
        steps = np.zeros(self.samples + 1, dtype=np.int8)
        steps[self.edges[:-1][chosen]] += 1
        steps[self.edges[1:][chosen] + 1] -= 1
        inside: Flags = np.cumsum(steps[:-1], dtype=np.int8) > 0
        return inside

    def least(self, values: Floats) -> Floats:
        """The lowest value in each lobe, leaving NaN aside."""
        lowest: Floats = np.fmin(np.fmin.reduceat(values, self.edges)[:-1], values[self.edges[1:]])
        return lowest


def find_lobes(cut: Cut, prominence_db: float) -> Lobes:
    peaks, edges = _peaks_and_minima(cut.levels, prominence_db - ROUNDING_DB)
    angles = cut.angles_deg[edges]
    is_main = (angles[:-1] <= 0) & (angles[1:] >= 0)
    if cut.polarization == "co" and has_axis(cut.angles_deg):
        is_main |= cut.levels[peaks] == cut.levels.max()
    return Lobes(peaks, edges, is_main, len(cut.levels))


def _peaks_and_minima(levels: Floats, prominence_db: float) -> tuple[Indices, Indices]:
    """Peaks that stand this far above the ground on both sides, and the minima round them.

    scipy.signal.find_peaks counts two equal tops of one lobe as two peaks, which rounded data is
    full of, and each extra peak would widen a tolerance. It also takes quadratic time on a slope.
    """
    starts = np.flatnonzero(np.diff(levels, prepend=np.inf))
    middles = (starts + np.append(starts[1:], len(levels)) - 1) // 2
    slopes = np.sign(np.diff(levels[middles]))
    turns = middles[np.diff(slopes, prepend=0, append=0) != 0]
    turns = _without_ripple(turns, levels, prominence_db)
    peaks, edges = [], []
    low_at, low, high_at, high = 0, np.inf, -1, -np.inf
    for at, level in zip(turns.tolist(), levels[turns].tolist(), strict=True):
        if high_at < 0:
            if level < low:
                low_at, low = at, level
            elif level - low >= prominence_db:
                high_at, high = at, level
        elif level > high:
            high_at, high = at, level
        elif high - level >= prominence_db:
            peaks.append(high_at)
            edges.append(low_at)
            low_at, low, high_at = at, level, -1
    return np.array(peaks, dtype=np.intp), np.array([*edges, low_at], dtype=np.intp)


def _without_ripple(turns: Indices, levels: Floats, prominence_db: float) -> Indices:
    """Fewer turning points with the same peaks, since in noisy data most samples are one.

    A small swing that lies within both of its neighbours can change no peak and no minimum.
    """
    while True:
        swings = np.abs(np.diff(levels[turns]))
        inner = swings[1:-1]
        small = (inner < prominence_db) & (inner <= swings[:-2]) & (inner < swings[2:])
        if np.count_nonzero(small) * 20 <= len(turns):
            return turns
        dropped = np.zeros(len(turns), dtype=bool)
        dropped[1:-2] = small
        dropped[2:-1] |= small
        turns = turns[~dropped]


def lobe_width_deg(pattern: Pattern) -> float | None:
    """The width of a side lobe, which is wavelength over diameter. None with no main beam."""
    beams = [cut for cut in pattern.cuts if cut.polarization == "co" and has_axis(cut.angles_deg)]
    return min(map(_lobe_width_deg, beams), default=None)


def widest_step_deg(lobe_deg: float | None) -> float:
    return _UNKNOWN_BEAM_DEG if lobe_deg is None else min(_COARSEST_DEG, _OF_A_LOBE * lobe_deg)


def hidden_db(step_deg: float, lobe_deg: float) -> float:
    """How far a lobe shaped as a cosine peaks above two samples that lie on either side of it."""
    if step_deg >= lobe_deg:
        return math.inf
    return -20 * math.log10(math.cos(math.pi / 2 * step_deg / lobe_deg))


def _lobe_width_deg(cut: Cut) -> float:
    if cut.unit == GAIN_UNIT:
        return math.degrees(math.pi * math.sqrt(_EFFICIENCY / 10 ** (cut.levels.max() / 10)))
    # An e.i.r.p. does not tell the gain, but a side lobe is about as wide as the half-power beam.
    return beamwidth_deg(cut.angles_deg, cut.levels)


def runs(flags: Flags) -> tuple[Indices, Indices]:
    """The first and the last index of each run of true values."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return changes[::2], changes[1::2] - 1


def ranges(grid: Floats, flags: Flags) -> tuple[tuple[float, float], ...]:
    first, last = runs(flags)
    return tuple(zip(grid[first].tolist(), grid[last].tolist(), strict=True))


def find_coverage(
    angles_deg: Floats, grid: Floats, limited: Flags, step_deg: float
) -> tuple[list[str], tuple[str, ...]]:
    """The sides of the axis that cover the mask and, when neither does, why not.

    `limited` tells which angles of the fine `grid` have a limit.
    """
    faults = {
        side: _faults(sign * angles_deg[::sign], grid, limited, step_deg)
        for side, sign in SIDES.items()
    }
    sides = [side for side, (count, _) in faults.items() if not count]
    # One side would be enough, so the better one shows what is needed.
    return sides, min(faults.values(), key=lambda fault: fault[0])[1]


def _faults(
    angles: Floats, grid: Floats, limited: Flags, step_deg: float
) -> tuple[float, tuple[str, ...]]:
    """How much of the mask one side leaves out, and how in words."""
    if len(angles) > 1:
        # A sweep may stop one step short of the axis or of the back, where it meets the other side.
        start = [0.0] if 0 < angles[0] <= (angles[1] - angles[0]) * _SLACK else []
        end = [180.0] if 0 < 180 - angles[-1] <= (angles[-1] - angles[-2]) * _SLACK else []
        angles = np.concatenate([start, angles, end]) if start or end else angles
    missing = limited & ((grid < angles[0]) | (grid > angles[-1]))
    before = angles[np.maximum(np.searchsorted(angles, grid, "right") - 1, 0)]
    after = angles[np.minimum(np.searchsorted(angles, grid, "left"), len(angles) - 1)]
    allowed = np.where(grid > FAR_DEG, 2 * step_deg, step_deg)
    coarse = limited & ~missing & (after - before > allowed * _SLACK)
    gaps = []
    if missing.any():
        gaps.append(
            f"the mask holds from {ranges_text(ranges(grid, missing))}, where there is no data"
        )
    if coarse.any():
        first, last = before[coarse][0], after[coarse][-1]
        gaps.append(
            f"between {max(first, 0):g} and {last:g} deg the samples are up to "
            f"{(after - before)[coarse].max():.3g} deg apart, too coarse to show the side lobes; "
            f"they need a step of {step_deg:.2g} deg, or {2 * step_deg:.2g} beyond {FAR_DEG:g} deg"
        )
    return 2.0 * missing.sum() + coarse.sum(), tuple(gaps)
