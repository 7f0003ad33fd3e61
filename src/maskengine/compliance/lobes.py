"""Finding the main lobe and the side lobes of a cut."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maskengine.compliance.results import ROUNDING_DB
from maskengine.patterns.angles import has_axis
from maskengine.patterns.model import Cut, Floats

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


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
