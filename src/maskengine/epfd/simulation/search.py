"""Branch and bound over boxes of latitude, longitude and time.

The flux steps up when a satellite rises, so a search that climbs would stop at the nearest step.
Here a box is dropped only when its ceiling shows that it cannot beat the best value so far. Each
value is the flux at the centre of a box, so some real geometry gives it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.epfd.simulation.shell import Shell

# The rows of an array of boxes. Those named HALF hold half of a side.
LATITUDE, LONGITUDE, TIME, HALF_LATITUDE, HALF_LONGITUDE, HALF_TIME = range(6)
MOVED, CEILING, OWNER = range(6, 9)
_SMALLEST_DEG = 2e-5


@dataclass(frozen=True, eq=False)
class Peaks:
    """The highest flux found in each region, where and when, and an upper `bound` on it."""

    flux: Array
    latitude: Array
    longitude: Array
    time_s: Array
    bound: Array

    @staticmethod
    def none(count: int) -> Peaks:
        return Peaks(*np.repeat([[0], [np.nan], [np.nan], [np.nan], [0]], count, axis=1))

    @staticmethod
    def joined(pieces: Iterable[Peaks]) -> Peaks:
        return Peaks(*np.concatenate([piece.stacked() for piece in pieces], axis=1))

    def stacked(self) -> Array:
        return np.stack([getattr(self, field.name) for field in fields(self)])

    def merged(self, other: Peaks) -> Peaks:
        higher = Peaks(*np.where(other.flux > self.flux, other.stacked(), self.stacked()))
        np.maximum(self.bound, other.bound, out=higher.bound)
        return higher

    def record(self, owner: Array, flux: Array, where: Sequence[Array] | Array) -> None:
        """Keep each value that beats the best of its region."""
        better = np.flatnonzero(flux > self.flux[owner])
        np.maximum.at(self.flux, owner[better], flux[better])
        best = better[flux[better] == self.flux[owner[better]]]
        best = best[np.unique(owner[best], return_index=True)[1]]
        for kept, values in zip((self.latitude, self.longitude, self.time_s), where, strict=True):
            kept[owner[best]] = values[best]


def narrow(
    shell: Shell, boxes: Array, peaks: Peaks, tolerance: float, width: int, effort: int
) -> int:
    """Raise `peaks` until no box can beat them by the ratio `tolerance`; return the effort left.

    A pass follows at most `width` boxes of a region down to the end, and leaves the others to the
    next. None starts once `effort` boxes are measured, and what is left shows in `peaks.bound`.
    """
    # A narrow first pass finds a good value, which lets the wide ones drop most boxes at once.
    followed = max(2, width // 64)
    while boxes.size and effort > 0:
        waiting = [boxes[:, :0]]
        while (boxes := _promising(boxes, peaks, tolerance)).size:
            boxes, rest = _most_promising(boxes, followed)
            waiting.append(rest)
            boxes = _halves(boxes)
            _measure(shell, boxes, peaks)
            effort -= boxes.shape[1]
        boxes, followed = np.concatenate(waiting, axis=1), width
    np.maximum.at(peaks.bound, _owners(boxes), boxes[CEILING])
    return effort


def _owners(boxes: Array) -> Array:
    return np.asarray(boxes[OWNER], dtype=np.intp)


def _sides_deg(boxes: Array) -> Array:
    """How far the aircraft can be from the centre to the north and east, and a satellite."""
    nearest_equator = np.maximum(np.abs(boxes[LATITUDE]) - boxes[HALF_LATITUDE], 0)
    east = boxes[HALF_LONGITUDE] * np.cos(np.radians(nearest_equator))
    return np.stack([boxes[HALF_LATITUDE], east, np.degrees(boxes[MOVED])])


def _promising(boxes: Array, peaks: Peaks, tolerance: float) -> Array:
    owner = _owners(boxes)
    keep = boxes[CEILING] > peaks.flux[owner] * tolerance
    keep &= _sides_deg(boxes).max(axis=0) > _SMALLEST_DEG
    np.maximum.at(peaks.bound, owner[~keep], boxes[CEILING, ~keep])
    return boxes.compress(keep, axis=1)


def _most_promising(boxes: Array, width: int) -> tuple[Array, Array]:
    counts = np.bincount(_owners(boxes))
    if counts.max() <= width:
        return boxes, boxes[:, :0]
    order = np.argsort(boxes[OWNER] - boxes[CEILING] / (2 * boxes[CEILING].max()))
    rank = np.arange(order.size) - np.repeat(np.cumsum(counts) - counts, counts)
    return boxes.take(order[rank < width], axis=1), boxes.take(order[rank >= width], axis=1)


def _halves(boxes: Array) -> Array:
    """Each box cut across its longest side."""
    side, box = _sides_deg(boxes).argmax(axis=0), np.arange(boxes.shape[1])
    half = boxes[HALF_LATITUDE + side, box] / 2
    both = np.concatenate([boxes, boxes], axis=1)
    for column, sign in ((box, -1), (box + box.size, 1)):
        both[HALF_LATITUDE + side, column] = half
        both[side, column] += sign * half
    return both.compress(np.abs(both[LATITUDE]) <= 90, axis=1)


def _measure(shell: Shell, boxes: Array, peaks: Peaks) -> None:
    north, east, _ = _sides_deg(boxes)
    where, owner = boxes[:HALF_LATITUDE], _owners(boxes)
    ground_rad = np.radians(np.hypot(north, east))
    centres = boxes[LATITUDE], boxes[LONGITUDE], boxes[TIME]
    ceiling, boxes[MOVED] = shell.ceiling(*centres, ground_rad, boxes[HALF_TIME])
    np.minimum(boxes[CEILING], ceiling, out=boxes[CEILING])
    hopeful = boxes[CEILING] > peaks.flux[owner]
    where = where.compress(hopeful, axis=1)
    peaks.record(owner[hopeful], shell.flux(*where), where)
