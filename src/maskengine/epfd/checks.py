"""Figures that stand beside the simulated maxima: one satellite alone, and all of them at once."""

from collections.abc import Sequence

import numpy as np

from maskengine.epfd.arrays import Array
from maskengine.epfd.shell import Shell
from maskengine.epfd.study import Part

_JOINT_DAYS = 2
_JOINT_PAIRS, _JOINT_STEPS = 3_000_000, 200_000


def single_satellite(shell: Shell) -> tuple[float, float]:
    """The highest pfd and the highest epfd at an aircraft from one satellite, for each watt."""
    link, orbits = shell.link, shell.orbits
    lowest = link.lowest_elevation_deg + 1e-9
    one = int(orbits.highest_km.argmax())
    radii = np.concatenate(
        [
            np.linspace(orbits.lowest_km[n], orbits.highest_km[n], 9)
            for n in (int(orbits.lowest_km.argmin()), one)
        ]
    )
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


def joint_simulation(
    parts: Sequence[Part],
    powers_w: Array,
    maxima: Array,
    place: tuple[float, float],
    day_s: float,
) -> tuple[float, float, float] | None:
    """The highest flux of all satellites on one clock, its time, and the time simulated.

    A submitted list or table has no clock, and counts with its value in `maxima` throughout.
    """
    shells = [each for each in parts if isinstance(each, Shell)]
    if not shells:
        return None
    step_s = min(each.period_s for each in shells) / 360
    wanted = max(_JOINT_DAYS * day_s, *(each.duration_s for each in shells)) / step_s
    affordable = _JOINT_PAIRS // sum(len(each.orbits) for each in shells)
    count = int(max(1, min(np.ceil(wanted), affordable, _JOINT_STEPS)))
    times = np.arange(count) * step_s
    latitude, longitude = np.full(count, place[0]), np.full(count, place[1])
    total = np.zeros(count)
    for part, power, maximum in zip(parts, powers_w, maxima, strict=True):
        own = part.flux(latitude, longitude, times) if isinstance(part, Shell) else maximum
        total += power * own
    return float(total.max()), float(times[total.argmax()]), count * step_s
