"""Keplerian orbits with nodal regression, seen from the turning Earth, and their symmetries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.epfd.method import Earth

_TICKS = 1_000_000_007
_TRIES = 200
_DESIGNED_PLANE_DEG, _MEASURED_PLANE_DEG = 0.5, 12.0


@dataclass(frozen=True, eq=False)
class Orbits:
    """The orbits of satellites, as arrays with one entry each, in km, radians and seconds.

    The angles are those at time zero, when the inertial and the Earth-fixed frames coincide.
    `node_rate` is the node's drift in longitude, so it includes the Earth's rotation. `measured`
    marks elements from a file, which scatter around the design that station keeping holds.
    """

    axis_km: Array
    eccentricity: Array
    inclination: Array
    node: Array
    perigee: Array
    anomaly: Array
    motion: Array
    node_rate: Array
    measured: Array

    def __len__(self) -> int:
        return len(self.axis_km)

    def __getitem__(self, chosen: Array) -> Orbits:
        return Orbits(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def lowest_km(self) -> Array:
        return np.asarray(self.axis_km * (1 - self.eccentricity))

    @property
    def highest_km(self) -> Array:
        return np.asarray(self.axis_km * (1 + self.eccentricity))

    @property
    def period_s(self) -> Array:
        return 2 * np.pi / self.motion

    @property
    def stationary(self) -> Array:
        """Which satellites never move over the ground."""
        still = self.motion + self.node_rate == 0
        return np.asarray(still & (self.inclination == 0) & (self.eccentricity == 0))

    def positions(self, times_s: Array) -> tuple[Array, Array]:
        """Earth-fixed unit vectors [3, time, satellite], and radii in km [time, satellite]."""
        times = times_s[:, None]
        mean = self.anomaly + self.motion * times
        if self.eccentricity.any():
            e = self.eccentricity
            cos_e, sin_e = _eccentric_anomaly(mean, e)
            scale = 1 - e * cos_e
            cos_v, sin_v = (cos_e - e) / scale, np.sqrt(1 - e * e) * sin_e / scale
            cos_w, sin_w = np.cos(self.perigee), np.sin(self.perigee)
            cos_u, sin_u = cos_v * cos_w - sin_v * sin_w, sin_v * cos_w + cos_v * sin_w
            radius = self.axis_km * scale
        else:
            cos_u, sin_u = np.cos(mean + self.perigee), np.sin(mean + self.perigee)
            radius = np.broadcast_to(self.axis_km, mean.shape)
        rate = self.node_rate[:1] if np.ptp(self.node_rate) == 0 else self.node_rate
        cos_t, sin_t = np.cos(rate * times), np.sin(rate * times)
        cos_n, sin_n = np.cos(self.node), np.sin(self.node)
        across = np.cos(self.inclination) * sin_u
        x, y = cos_u * cos_n - across * sin_n, cos_u * sin_n + across * cos_n
        z = sin_u * np.sin(self.inclination)
        return np.stack([x * cos_t - y * sin_t, x * sin_t + y * cos_t, z]), radius

    def reach(self, low_km: Array, high_km: Array, within_s: Any) -> tuple[Array, Array, Array]:
        """How far satellites between these radii can get in this time.

        The result is the lowest radius, the highest radius and the angle over the ground.
        """
        e = self.eccentricity
        root = np.sqrt(1 - e * e)
        a, speed = self.axis_km, self.motion * self.axis_km
        # The radius changes fastest at the semi-latus rectum, and that rate fastest at perigee.
        fastest = np.clip(a * root**2, low_km, high_km)
        rate = speed * np.sqrt(np.maximum((a * e) ** 2 - (fastest - a) ** 2, 0)) / fastest
        rate = rate + speed * self.motion * e / (1 - e) ** 2 * within_s / 2
        climb_km = np.minimum(rate, speed * e / root) * within_s
        low_km = np.clip(low_km - climb_km, self.lowest_km, self.highest_km)
        high_km = np.clip(high_km + climb_km, self.lowest_km, self.highest_km)
        momentum = self.motion * self.axis_km**2 * root
        along, across = (self.node_rate * part(self.inclination) for part in (np.cos, np.sin))
        # The turn in the orbit's plane and the turn of that plane add as vectors.
        in_plane = np.maximum(
            np.abs(momentum / low_km**2 + along), np.abs(momentum / high_km**2 + along)
        )
        return low_km, high_km, np.sqrt(in_plane**2 + across**2) * within_s


def _eccentric_anomaly(mean: Array, e: Array) -> tuple[Array, Array]:
    """The anomaly's cosine and sine. Newton's method converges from here for every ellipse."""
    sine = np.sin(mean)
    anomaly = mean + e * np.where(e < 0.5, sine, 0.85 * np.sign(sine))
    for _ in range(60):
        cosine, sine = np.cos(anomaly), np.sin(anomaly)
        step = (anomaly - e * sine - mean) / (1 - e * cosine)
        if np.abs(step).max() < 1e-7:
            break
        anomaly = anomaly - step
    return cosine + step * sine, sine - step * cosine


def kepler(earth: Earth, axis_km: Any, eccentricity: Any, *angles_rad: Any) -> Orbits:
    """Orbits from their elements. The angles are inclination, node, perigee and mean anomaly."""
    given = (
        np.atleast_1d(element).astype(float) for element in (axis_km, eccentricity, *angles_rad)
    )
    a, e, inclination, node, perigee, anomaly = map(np.array, np.broadcast_arrays(*given))
    motion = np.sqrt(earth.mu_km3_s2 / a**3)
    flattening = earth.j2 * (earth.radius_km / (a * (1 - e * e))) ** 2
    node_rate = -1.5 * flattening * motion * np.cos(inclination) - earth.rotation_rad_s
    measured = np.zeros(a.shape, bool)
    return Orbits(a, e, inclination, node, perigee, anomaly, motion, node_rate, measured)


def walker(
    earth: Earth,
    pattern: tuple[int, int, int],
    axis_km: float,
    inclination_rad: float,
    spread_rad: float,
    first_node_rad: float,
) -> Orbits:
    satellites, planes, phasing = pattern
    plane, slot = np.divmod(np.arange(satellites), satellites // planes)
    node = first_node_rad + spread_rad * plane / planes
    anomaly = 2 * np.pi * (slot * planes + plane * phasing) / satellites
    return kepler(earth, axis_km, 0, inclination_rad, node, 0, anomaly)


def geostationary(earth: Earth, longitude_rad: float) -> Orbits:
    """One satellite that stays over its longitude, as station keeping cancels the regression."""
    orbit = kepler(earth, axis_for(earth, earth.rotation_rad_s), 0, 0, longitude_rad, 0, 0)
    rate = np.array([earth.rotation_rad_s])
    return replace(orbit, motion=rate, node_rate=-rate)


def axis_for(earth: Earth, motion_rad_s: float) -> float:
    return float((earth.mu_km3_s2 / motion_rad_s**2) ** (1 / 3))


def joined(groups: Sequence[Orbits]) -> Orbits:
    names = (field.name for field in fields(Orbits))
    return Orbits(*(np.concatenate([getattr(group, name) for group in groups]) for name in names))


def directions(latitude_deg: Array, longitude_deg: Array) -> Array:
    """Unit vectors [3, place]."""
    latitude, longitude = np.radians(latitude_deg), np.radians(longitude_deg)
    ring = np.cos(latitude)
    return np.stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def repeats(orbits: Orbits) -> tuple[int, int]:
    """How often a constellation repeats its shape in one orbit, and around the Earth's axis.

    The search then needs only one copy. A shape may come back turned about the axis, so this is of
    use only for a list. When in doubt, the answer is 1.
    """
    circular = not orbits.eccentricity.any()
    alike = [orbits.axis_km, orbits.eccentricity, orbits.inclination, orbits.node_rate]
    if any(np.ptp(element) for element in (alike if circular else [*alike, orbits.perigee])):
        return 1, 1
    phase = orbits.anomaly + orbits.perigee * circular
    turns = np.stack([phase - phase[0], orbits.node - orbits.node[0]], axis=1) / (2 * np.pi)
    # The small shift keeps a whole turn at 0, on whichever side rounding has left it.
    turns = (turns + 1e-12) % 1 - 1e-12
    shape = _shape(turns)

    def count_along(shifts: Array, along: int) -> int:
        shifts = shifts[shifts[:, along] > 1e-9]
        for shift in shifts[np.argsort(shifts[:, along])[:_TRIES]]:
            count = round(1 / shift[along])
            if abs(count * shift[along] - 1) < 1e-9 and (_shape(turns + shift) == shape).all():
                return int(count)
        return 1

    return count_along(turns, 0), count_along(turns[np.abs(turns[:, 0]) < 1e-12], 1)


def mirrored(orbits: Orbits) -> bool:
    """Whether half an orbit takes every satellite to the opposite side of the Earth."""
    return not (orbits.eccentricity.any() or np.ptp(orbits.motion) or np.ptp(orbits.node_rate))


def _shape(turns: Array) -> Array:
    """The satellites as sorted whole numbers. No simple fraction lies on the edge of a tick."""
    ticks = np.floor(turns * _TICKS + 0.318).astype(np.int64) % _TICKS
    return np.sort(ticks[:, 0] * _TICKS + ticks[:, 1])


def count_planes(orbits: Orbits) -> int:
    tilt = np.sin(orbits.inclination)
    normals = np.stack(
        [tilt * np.sin(orbits.node), -tilt * np.cos(orbits.node), np.cos(orbits.inclination)], 1
    )
    same = np.cos(np.radians(np.where(orbits.measured, _MEASURED_PLANE_DEG, _DESIGNED_PLANE_DEG)))
    count = 0
    while len(normals):
        other = np.abs(normals @ normals[0]) < same
        normals, same, count = normals[other], same[other], count + 1
    return count
