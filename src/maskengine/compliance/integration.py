"""From an analyser's readings to the power in a bandwidth."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maskengine.compliance.coverage import STEP_SLACK, Flags
from maskengine.patterns.model import Floats, decibels


@dataclass(frozen=True, eq=False)
class Sweep:
    """A trace as the power in its resolution bandwidth, in dB, at ascending frequencies in Hz."""

    name: str
    hertz: Floats
    levels: Floats
    rbw_hz: float
    detector: str

    @cached_property
    def steps(self) -> Floats:
        return np.diff(self.hertz)

    @cached_property
    def coarse(self) -> Flags:
        """The steps that are wider than the resolution, and so may hide an emission."""
        return self.steps > self.rbw_hz * STEP_SLACK

    @property
    def coarse_ranges(self) -> tuple[Floats, Floats]:
        """The frequencies at which the `coarse` steps start, and those at which they end."""
        return self.hertz[:-1][self.coarse], self.hertz[1:][self.coarse]

    @property
    def is_coarse(self) -> bool:
        return bool(self.coarse.mean() > 0.5)

    @cached_property
    def reach(self) -> tuple[float, float]:
        """The frequencies that the sweep has seen, out to half a step beyond its ends."""
        before, after = np.minimum(self.steps[[0, -1]], self.rbw_hz) / 2
        return float(self.hertz[0] - before), float(self.hertz[-1] + after)

    def shows(self, starts: Floats, ends: Floats) -> Flags:
        """Which of these intervals the sweep covers with no step wider than its resolution."""
        inside: Flags = (starts >= self.reach[0]) & (ends <= self.reach[1])
        before = np.r_[0, np.cumsum(self.coarse)]
        first = np.maximum(np.searchsorted(self.hertz, starts, "right") - 1, 0)
        last = np.minimum(np.searchsorted(self.hertz, ends), len(self.hertz) - 1)
        inside &= before[first] == before[last]
        return inside


class Density:
    """A sweep as a power density, carried on past its ends by any `others` that adjoin it.

    A point stands for the frequencies half-way to its neighbours. Where those are further apart
    than the resolution, only part of that was `seen`.
    """

    def __init__(self, sweep: Sweep, others: Sequence[Sweep] = ()) -> None:
        pieces = [(sweep, slice(None))]
        for other in sorted(others, key=lambda other: other.hertz[0]):
            last = pieces[-1][0]
            if _adjoin(last, other) and other.hertz[-1] > last.hertz[-1]:
                start = np.searchsorted(other.hertz, last.hertz[-1], "right")
                pieces.append((other, slice(start, None)))
        for other in sorted(others, key=lambda other: -other.hertz[-1]):
            first = pieces[0][0]
            if _adjoin(other, first) and other.hertz[0] < first.hertz[0]:
                pieces.insert(0, (other, slice(np.searchsorted(other.hertz, first.hertz[0]))))
        hertz = np.concatenate([piece.hertz[part] for piece, part in pieces])
        read = np.concatenate([10 ** (piece.levels[part] / 10) for piece, part in pieces])
        rbw_hz = np.concatenate([np.full(len(p.hertz[part]), p.rbw_hz) for p, part in pieces])
        self.reach = pieces[0][0].reach[0], pieces[-1][0].reach[1]
        self._edges = np.r_[self.reach[0], (hertz[1:] + hertz[:-1]) / 2, self.reach[1]]
        shares = np.diff(self._edges) / rbw_hz
        self._power = read * shares
        self._seen = (
            np.where(shares > STEP_SLACK, read, self._power) if shares.max() > STEP_SLACK else None
        )

    def covers(self, start: float, end: float) -> bool:
        return self.reach[0] <= start and end <= self.reach[1]

    @property
    def is_all_seen(self) -> bool:
        return self._seen is None

    def power_db(self, starts: Floats, ends: Floats, seen: bool = False) -> Floats:
        """The power between each start and its end. With `seen`, gaps count as empty."""
        power = self._seen if seen and self._seen is not None else self._power
        # A sum that has passed the carrier has no digits left for a level far below it. So each
        # band is summed from the end of the trace that has less power before it.
        upwards, downwards = np.r_[0, np.cumsum(power)], np.r_[np.cumsum(power[::-1])[::-1], 0]
        middle = self._edges[np.searchsorted(upwards, upwards[-1] / 2)]
        lower, sums = starts + ends < 2 * middle, np.empty(len(starts))
        for part, sign, running in ((lower, 1, upwards), (~lower, -1, downwards)):
            at_start, at_end = (np.interp(x[part], self._edges, running) for x in (starts, ends))
            sums[part] = sign * (at_end - at_start)
        return decibels(sums)


def _adjoin(lower: Sweep, upper: Sweep) -> bool:
    return float(upper.hertz[0] - lower.hertz[-1]) <= max(lower.rbw_hz, upper.rbw_hz) * STEP_SLACK


def in_bandwidth(sweep: Sweep, width_hz: float, every: Sequence[Sweep]) -> tuple[Floats, Floats]:
    """The level in a bandwidth round each point of a sweep, and the least that it can be."""
    if is_wider(sweep, width_hz):
        return sweep.levels, sweep.levels - 10 * np.log10(sweep.rbw_hz / width_hz)
    if sweep.rbw_hz * STEP_SLACK >= width_hz:
        return sweep.levels, sweep.levels
    others = [other for other in every if other is not sweep and not is_wider(other, width_hz)]
    density = Density(sweep, others)
    low, high = density.reach
    starts = sweep.hertz - width_hz / 2
    # At the ends of the data the band slides inwards, so that it is still a whole one.
    slid = np.clip(starts, low, max(low, high - width_hz))
    levels = density.power_db(slid, slid + width_hz)
    unsure = (slid != starts) | (not density.is_all_seen)
    least = levels.copy()
    least[unsure] = density.power_db(starts[unsure], starts[unsure] + width_hz, seen=True)
    # A band holds no less than the narrower filter in its middle, so a tone keeps its power.
    return np.maximum(levels, sweep.levels), np.maximum(least, sweep.levels)


def is_wider(sweep: Sweep, width_hz: float) -> bool:
    return sweep.rbw_hz > width_hz * STEP_SLACK
