"""Satellites that are simulated together: their flux at a place and time, and ceilings on it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.epfd.link import Link
from maskengine.epfd.simulation.orbits import Orbits, directions, repeats

_PAIRS_AT_ONCE = 60_000
_TILE = 288
_SCREEN_ROWS, _SCREEN_CELLS = 96, 1024
# Blocks of this size stay in the cache, and are too small for BLAS to start threads of its own.
_BLOCK = 60_000
# More than single precision can lose in a cosine, and in a sum.
_COSINE_SLACK, _SUM_SLACK = 2e-6, 1 + 3e-5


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
    screens: dict[tuple[float, float], Screen] = field(default_factory=dict, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "screens": {}}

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
            far, near = _spread_cosine(cosine, ground[point] + moved.take(state))
            ceilings = self.link.ceiling(low.take(state), high.take(state), far, near)
            found[some] = np.bincount(point, np.minimum(ceilings, self.peak_of_one), some.size)
        return found, farthest

    def screen(self, ground_rad: float, within_s: float) -> Screen:
        """The screen for these distances, which is built once."""
        if (ground_rad, within_s) not in self.screens:
            self.screens[ground_rad, within_s] = Screen(self, ground_rad, within_s)
        return self.screens[ground_rad, within_s]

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


def _spread_cosine(cosine: Array, by_rad: Array) -> tuple[Array, Array]:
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


class Screen:
    """Upper bounds on a shell's flux, within `ground_rad` of a place and `within_s` of a time.

    They come quickly, from a matrix product and a table that is never below the true flux. So they
    only rule samples out: what is left is worked out exactly, and no result comes from the table.
    """

    def __init__(self, shell: Shell, ground_rad: float, within_s: float) -> None:
        orbits, link = shell.orbits, shell.link
        low, high = orbits.lowest_km.min(), orbits.highest_km.max()
        rows = int(np.clip(np.ceil(np.log(high / low) / 1e-3), 1, _SCREEN_ROWS))
        self._orbits, self._cells = orbits, _SCREEN_CELLS * (8 if rows < 8 else 1)
        self._radii = np.geomspace(low, high, rows + 1)
        reach = np.empty((3, rows, 1))
        for row in range(rows):
            bottom, top = self._radii[row : row + 2] * (1 - 1e-12, 1 + 1e-12)
            there = (orbits.lowest_km <= top) & (orbits.highest_km >= bottom)
            least, most, moved = orbits.reach(bottom, top, within_s)
            there |= not there.any()
            reach[:, row, 0] = least[there].min(), most[there].max(), moved[there].max()
        spread = ground_rad + reach[2]
        self._horizons = (link.horizon(reach[1]) + spread).ravel()
        self._edge = np.cos(min(self._horizons.max(), np.pi)) - 2 * _COSINE_SLACK
        self._scale = self._cells / (1 + 2 * _COSINE_SLACK - self._edge)
        edges = self._edge + np.arange(self._cells + 1) / self._scale
        far = _spread_cosine(edges[:-1] - _COSINE_SLACK, spread)[0]
        near = _spread_cosine(edges[1:] + _COSINE_SLACK, spread)[1]
        table = link.ceiling(reach[0], reach[1], far, near)
        table = (np.minimum(table, shell.peak_of_one) if within_s else table) * _SUM_SLACK
        self.unit = float(table.max())
        # The first cell of each row is for satellites out of sight.
        self._table = np.pad(table / self.unit, ((0, 0), (1, 0))).astype(np.float32).ravel()

    def __call__(self, places: Array, times_s: Array) -> Array:
        """Ceilings [time, place] in multiples of `unit`. Neighbours should follow each other."""
        towards, radius = self._orbits.positions(times_s)
        row = np.searchsorted(self._radii[1:-1], radius)
        terms = np.empty((*radius.shape, 4), np.float32)
        terms[..., :3] = np.moveaxis(towards, 0, -1) * self._scale
        terms[..., 3] = 1 - self._edge * self._scale
        ceilings = np.empty((times_s.size, places.shape[1]), np.float32)
        for start in range(0, places.shape[1], _TILE):
            tile = places[:, start : start + _TILE]
            centre = tile.sum(axis=1) + 1e-6
            centre /= np.linalg.norm(centre)
            size = np.arccos(np.clip((centre @ tile).min(), -1, 1)) + 1e-6
            hidden = np.cos(np.minimum(self._horizons + size, np.pi)) - 1e-9
            near = np.einsum("k,kts->ts", centre, towards) >= hidden[row]
            points = np.vstack([tile, np.ones(tile.shape[1])]).astype(np.float32)
            pieces = -(-times_s.size * tile.shape[1] // _BLOCK)
            length = -(-times_s.size // pieces)
            for first in range(0, times_s.size, length):
                some = slice(first, first + length)
                order, total = self._add(terms[some], row[some], near[some], points)
                ceilings[first + order, start : start + _TILE] = total
        return ceilings

    def _add(self, terms: Array, row: Array, near: Array, points: Array) -> tuple[Array, Array]:
        """Sum the satellites that are near the tile: the first of each time, then the second...

        With the busiest times first, each round is one unbroken block of the sum.
        """
        counts = near.sum(axis=1)
        order = np.argsort(-counts, kind="stable")
        counts = counts[order]
        moment, satellite = np.nonzero(near[order])
        place_in_line = np.arange(moment.size) - (np.cumsum(counts) - counts)[moment]
        pair = (order[moment] * near.shape[1] + satellite)[np.argsort(place_in_line, kind="stable")]
        terms = terms.reshape(-1, 4).take(pair, axis=0)
        offsets = (row.take(pair) * (self._cells + 1))[:, None] if self._radii.size > 2 else None
        total = np.zeros((counts.size, points.shape[1]), np.float32)
        work, index = np.empty_like(total), np.empty(total.shape, np.intp)
        start, last = 0, np.float32(self._cells)
        for count in np.bincount(place_in_line).tolist():
            values, cells = work[:count], index[:count]
            np.matmul(terms[start : start + count], points, out=values)
            values.clip(0, last, out=values)
            np.copyto(cells, values, casting="unsafe")
            if offsets is not None:
                cells += offsets[start : start + count]
            # Every cell is in range already, and NumPy is quickest when told to wrap.
            self._table.take(cells, out=values, mode="wrap")
            total[:count] += values
            start += count
        return order, total
