"""Satellites that are simulated together, and their flux at a place and a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.epfd.simulation.link import Link
from maskengine.epfd.simulation.orbits import Orbits, directions, repeats

_PAIRS_AT_ONCE = 60_000


@dataclass(frozen=True, eq=False)
class Shell:
    """Satellites that keep their places among each other, and so are simulated on one clock.

    `form` is `list` (a maximum for each latitude) or `table` (for each place); `reason` says why.
    """

    orbits: Orbits
    link: Link
    form: str
    reason: str
    period_s: float
    duration_s: float
    cache: dict[object, Any] = field(default_factory=dict, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "cache": {}}

    def step_s(self, orbit_step_deg: float) -> float:
        return self.period_s * orbit_step_deg / 360 if self.duration_s else 0.0

    def steps(self, orbit_step_deg: float, refining: bool = False) -> int:
        """The number of times from zero up to, but not including, the duration."""
        if not self.duration_s:
            return 1
        repeating = refining and self.repeats[0] > 1
        duration_s = self.period_s / self.repeats[0] if repeating else self.duration_s
        return max(1, int(np.ceil(duration_s / self.step_s(orbit_step_deg) - 1e-6)))

    @cached_property
    def repeats(self) -> tuple[int, int]:
        """By how much the time, and the longitudes, that refinement searches can be divided."""
        return repeats(self.orbits) if self.form == "list" else (1, 1)

    @cached_property
    def peak_of_one(self) -> float:
        """A flux that no satellite exceeds. Along the horizon it is the tightest ceiling."""
        return self.link.peak_flux(self.orbits.lowest_km.min(), self.orbits.highest_km.max())

    def flux(self, latitude: Array, longitude: Array, time_s: Array) -> Array:
        """The epfd for each watt, as a power ratio, at each place and time."""
        found = np.zeros(time_s.size)
        edge = np.cos(self.link.horizon(self.orbits.highest_km.max()) + 1e-9)
        for some, _, moment, radius, cosine in self._geometry(latitude, longitude, time_s):
            point, state, cosine = _pairs(cosine, edge, moment)
            found[some] = np.bincount(point, self.link.flux(radius.take(state), cosine), some.size)
        return found

    def ceiling(
        self, latitude: Array, longitude: Array, time_s: Array, ground_rad: Array, within_s: Array
    ) -> tuple[Array, Array]:
        """An upper bound on the flux within `ground_rad` and `within_s` of each place and time.

        With it comes the most that a satellite moves in that time, in radians.
        """
        found, farthest = np.zeros((2, time_s.size))
        horizon = self.link.horizon(self.orbits.highest_km.max()) + 1e-9
        for some, first, moment, radius, cosine in self._geometry(latitude, longitude, time_s):
            ground, within = ground_rad[some], np.maximum.reduceat(within_s[some], first)
            at = radius if self.orbits.eccentricity.any() else radius[:1]
            low, high, moved = self.orbits.reach(at, at, within[:, None])
            farthest[some] = (moved + (high - low) / high).max(axis=1)[moment]
            edge = np.cos(np.minimum(horizon + ground + farthest[some], np.pi))
            point, state, cosine = _pairs(cosine, edge[:, None], moment)
            far, near = spread_cosine(cosine, ground[point] + moved.take(state))
            ceilings = self.link.ceiling(low.take(state), high.take(state), far, near)
            found[some] = np.bincount(point, np.minimum(ceilings, self.peak_of_one), some.size)
        return found, farthest

    def _geometry(
        self, latitude: Array, longitude: Array, time_s: Array
    ) -> Iterator[tuple[Array, Array, Array, Array, Array]]:
        """The points a batch at a time, in order of time so that many share satellite positions.

        Each batch has its points' indices, the first point of each time, each point's time, the
        radii [time, satellite] and the cosines of the central angles [point, satellite].
        """
        order = np.argsort(time_s)
        size = max(1, _PAIRS_AT_ONCE // len(self.orbits))
        for start in range(0, order.size, size):
            some = order[start : start + size]
            times, first, moment = np.unique(time_s[some], return_index=True, return_inverse=True)
            towards, radius = self.orbits.positions(times)
            place = directions(latitude[some], longitude[some])
            cosine = np.einsum("kp,kps->ps", place, towards.take(moment, axis=1))
            yield some, first, moment, np.ascontiguousarray(radius), cosine


def _pairs(cosine: Array, edge: Array, moment: Array) -> tuple[Array, Array, Array]:
    """For each satellite near a point: the point, its place in [time, satellite], the cosine."""
    pair = np.flatnonzero(cosine >= edge)
    point = pair // cosine.shape[1]
    return point, pair + (moment[point] - point) * cosine.shape[1], cosine.take(pair)


def spread_cosine(cosine: Array, by_rad: Array) -> tuple[Array, Array]:
    """Bounds on the cosine of an angle that is off by this much, from Taylor's theorem."""
    change = by_rad * (np.sqrt(np.maximum(1 - cosine * cosine, 0)) + by_rad / 2)
    return np.maximum(cosine - change, -1), np.minimum(cosine + change, 1)


def single_satellite(shell: Shell) -> tuple[float, float]:
    """The highest pfd and the highest epfd at an aircraft from one satellite, for each watt."""
    link, orbits = shell.link, shell.orbits
    lowest = link.lowest_elevation_deg + 1e-9
    extremes = orbits.lowest_km.argmin(), orbits.highest_km.argmax()
    radii = [np.linspace(orbits.lowest_km[one], orbits.highest_km[one], 9) for one in extremes]
    pfd = epfd = 0.0
    for radius in np.unique(radii):
        # A maximum is likely at a corner of either antenna's pattern.
        sines = radius / link.aircraft_km * np.sin(np.radians(link.transmitter.angles_deg))
        corners = np.degrees(np.arccos(sines[sines <= 1]))
        elevations = np.concatenate(
            [np.linspace(lowest, 90, 2000), link.receiver.angles_deg, corners, -corners]
        )
        cosine = np.cos(link.central_angle(radius, np.maximum(elevations, lowest)))
        pfd = max(pfd, link.flux(radius, cosine, received=False).max())
        epfd = max(epfd, link.flux(radius, cosine).max())
    return float(pfd), float(epfd)
