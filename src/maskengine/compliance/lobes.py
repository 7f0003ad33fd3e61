"""The lobes of a cut: finding them, and telling them from noise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from maskengine.compliance.coverage import Flags, Indices
from maskengine.compliance.limit_result import ROUNDING_DB
from maskengine.patterns.model import GAIN_UNIT, Cut, Floats, beamwidth_deg, has_axis

_EFFICIENCY = 0.7
# Half, since the width is only estimated, and an oval aperture has narrower lobes in one plane.
_CLOSEST_LOBES = 0.5
# Differences of this order all but cancel a lobe of so many samples, and leave the noise.
_ORDER, _SAMPLES_TO_SEE_NOISE = 6, 4.5
_MEDIAN_DIFFERENCE = 0.6745 * math.sqrt(math.comb(2 * _ORDER, _ORDER))
_SIGMAS, _DEEPEST_DB = 7.0, 100.0
_DB_PER_NEPER = 10 / math.log(10)


@dataclass(frozen=True, eq=False)
class Lobes:
    """The lobes of a cut. Lobe i peaks at sample `peaks[i]`, from `edges[i]` to `edges[i + 1]`.

    A lobe that is not `distinct` may be noise: it can use up a tolerance, but adds nothing to it.
    `width_deg` is that of the narrowest lobe that the aperture can make, if it is known.
    """

    peaks: Indices
    edges: Indices
    is_main: Flags
    samples: int
    distinct: Flags
    width_deg: float | None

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


def shows_main_beam(cut: Cut) -> bool:
    return cut.polarization == "co" and has_axis(cut.angles_deg)


def find_lobes(cut: Cut, prominence_db: float, width_deg: float | None = None) -> Lobes:
    """The lobes of a cut. With their width, maxima that are too close together are one lobe."""
    peaks, edges = _peaks_and_minima(cut.levels, prominence_db - ROUNDING_DB)
    distinct = np.ones(len(peaks), dtype=bool)
    if width_deg and len(peaks) > 1:
        peaks, edges = _spaced(cut, peaks, edges, _CLOSEST_LOBES * width_deg)
        distinct = _above_noise(cut, peaks, width_deg)
    angles = cut.angles_deg[edges]
    is_main = (angles[:-1] <= 0) & (angles[1:] >= 0)
    if shows_main_beam(cut):
        is_main |= cut.levels[peaks] == cut.levels.max()
    return Lobes(peaks, edges, is_main, len(cut.levels), distinct, width_deg)


def _spaced(
    cut: Cut, peaks: Indices, edges: Indices, closest_deg: float
) -> tuple[Indices, Indices]:
    """The higher of any two peaks that are closer than this, and the minima between those left."""
    angles, tops = cut.angles_deg[peaks].tolist(), cut.levels[peaks].tolist()
    kept = [0]
    for index in range(1, len(peaks)):
        if angles[index] - angles[kept[-1]] >= closest_deg:
            kept.append(index)
        elif tops[index] > tops[kept[-1]]:
            kept[-1] = index
    if len(kept) == len(peaks):
        return peaks, edges
    between = np.split(edges, np.array(kept) + 1)
    return peaks[kept], np.array([minima[cut.levels[minima].argmin()] for minima in between])


def _above_noise(cut: Cut, peaks: Indices, width_deg: float) -> Flags:
    """The peaks that a dip deeper than the noise sets apart from each higher neighbour.

    The power of a real pattern changes no faster than its aperture allows, so what does change
    faster measures the noise. The dips are those of the power averaged over a third of a lobe.
    """
    angles = cut.angles_deg
    power = 10 ** (np.maximum(cut.levels - cut.levels.max(), -_DEEPEST_DB) / 10)
    sums = np.append(0, np.cumsum(power))
    smooth_db = 10 * np.log10(_running_mean(angles, sums, width_deg / 3))
    middles = _running_mean(angles, sums, width_deg)[_ORDER // 2 : -_ORDER // 2]
    roughness = np.abs(np.diff(power, _ORDER)) / middles / _MEDIAN_DIFFERENCE
    at = angles[peaks]
    first, beyond = np.searchsorted(angles, [at - 2 * width_deg, at + 2 * width_deg]).tolist()
    # Where the samples are too few to tell noise from lobes, no depth is asked of a dip.
    needed_db = np.full(len(peaks), -np.inf)
    for index, (start, end) in enumerate(zip(first, beyond, strict=True)):
        step = (angles[end - 1] - angles[start]) / max(end - 1 - start, 1)
        near = roughness[max(start - _ORDER // 2, 0) : max(end - _ORDER // 2, 0)]
        if near.size and 0 < step * _SAMPLES_TO_SEE_NOISE <= width_deg:
            averaged = 1 + 2 * math.floor(width_deg / 6 / step)
            median = np.partition(near, near.size // 2)[near.size // 2]
            needed_db[index] = _SIGMAS * _DB_PER_NEPER * median / math.sqrt(averaged)
    dips = np.minimum.reduceat(smooth_db, peaks)
    return _set_apart(smooth_db[peaks].tolist(), dips.tolist(), needed_db.tolist())


def _running_mean(angles_deg: Floats, sums: Floats, window_deg: float) -> Floats:
    first = np.searchsorted(angles_deg, angles_deg - window_deg / 2)
    beyond = np.searchsorted(angles_deg, angles_deg + window_deg / 2, "right")
    mean: Floats = np.maximum((sums[beyond] - sums[first]) / (beyond - first), 1e-12)
    return mean


def _set_apart(tops: list[float], dips: list[float], needed_db: list[float]) -> Flags:
    """Merges each peak into a higher neighbour, unless the dip between them is deep enough.

    `dips[i]` is the lowest level between the peaks i and i + 1.
    """
    # Each peak that stands so far, with the lowest level between it and the one before.
    standing: list[tuple[int, float]] = []
    dip = math.inf
    for index, top in enumerate(tops):
        stands = True
        while standing and stands:
            last, dip_before = standing[-1]
            lower = index if top <= tops[last] else last
            if tops[lower] - dip >= needed_db[lower]:
                break
            stands = lower == last
            if stands:
                standing.pop()
                dip = min(dip, dip_before)
        if stands:
            standing.append((index, dip))
        dip = dips[index] if stands else min(dip, dips[index])
    distinct = np.zeros(len(tops), dtype=bool)
    distinct[[index for index, _ in standing]] = True
    return distinct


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


def lobe_width_deg(cuts: Sequence[Cut]) -> float | None:
    """The width of a side lobe, which is wavelength over diameter. None with no main beam."""
    beams = [cut for cut in cuts if shows_main_beam(cut)]
    return min(map(_lobe_width_deg, beams), default=None)


def _lobe_width_deg(cut: Cut) -> float:
    if cut.unit == GAIN_UNIT:
        return math.degrees(math.pi * math.sqrt(_EFFICIENCY / 10 ** (cut.levels.max() / 10)))
    # An e.i.r.p. does not tell the gain, but a side lobe is about as wide as the half-power beam.
    return beamwidth_deg(cut.angles_deg, cut.levels)
