"""How often a constellation repeats itself, which spares the search all copies but one."""

import numpy as np

from maskengine.epfd.arrays import Array
from maskengine.epfd.orbits import Orbits

_TICKS = 1_000_000_007
_TRIES = 200


def repeats(orbits: Orbits) -> tuple[int, int]:
    """How many times it takes the same shape in one orbit, and in one turn about the Earth's axis.

    A shape may come back turned about the axis, so this is of use only for a list. When in doubt,
    the answer is 1.
    """
    circular = not orbits.eccentricity.any()
    alike = [orbits.axis_km, orbits.eccentricity, orbits.inclination, orbits.node_rate]
    if any(np.ptp(each) for each in (alike if circular else [*alike, orbits.perigee])):
        return 1, 1
    phase = orbits.anomaly + orbits.perigee * circular
    turns = np.stack([phase - phase[0], orbits.node - orbits.node[0]], axis=1) / (2 * np.pi)
    # The small shift keeps a whole turn at 0, on whichever side rounding has left it.
    turns = (turns + 1e-12) % 1 - 1e-12
    shape = _shape(turns)

    def most(shifts: Array, along: int) -> int:
        shifts = shifts[shifts[:, along] > 1e-9]
        for shift in shifts[np.argsort(shifts[:, along])[:_TRIES]]:
            count = round(1 / shift[along])
            if abs(count * shift[along] - 1) < 1e-9 and (_shape(turns + shift) == shape).all():
                return int(count)
        return 1

    return most(turns, 0), most(turns[np.abs(turns[:, 0]) < 1e-12], 1)


def mirrored(orbits: Orbits) -> bool:
    """Whether half an orbit takes every satellite to the opposite side of the Earth."""
    return not (orbits.eccentricity.any() or np.ptp(orbits.motion) or np.ptp(orbits.node_rate))


def _shape(turns: Array) -> Array:
    """The satellites as sorted whole numbers. No simple fraction lies on the edge of a tick."""
    ticks = np.floor(turns * _TICKS + 0.318).astype(np.int64) % _TICKS
    return np.sort(ticks[:, 0] * _TICKS + ticks[:, 1])
