"""The search for the highest flux of a shell: queries, their tasks, and a branch and bound.

The flux steps up when a satellite rises, so a search that climbs would stop at the nearest step.
Here a box of latitude, longitude and time is dropped only when its ceiling shows that it cannot
beat the best value so far. Each value is the flux at a box's centre, so a real geometry gives it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from maskengine.epfd.grid import Array, from_db
from maskengine.epfd.simulation.orbits import directions
from maskengine.epfd.simulation.shell import Shell

# The rows of an array of boxes. Those named HALF hold half of a side. MOVED is the most that a
# satellite moves in that time, in radians, and OWNER is the region that the box lies in.
LATITUDE, LONGITUDE, TIME, HALF_LATITUDE, HALF_LONGITUDE, HALF_TIME = range(6)
MOVED, CEILING, OWNER = range(6, 9)
_SMALLEST_DEG = 2e-5

ROWS, COLUMNS = 16, 360
_TIMES, _STATES = 360, 200_000
_SAMPLES_AT_ONCE, _BOXES_AT_ONCE = 200_000, 32_768
USUAL_SATELLITES = 32
# In multiples of the width: the boxes to start from at once, and to measure in all.
_BATCH, _EFFORT = 3, 16


class Peaks(NamedTuple):
    """The highest flux found in each region, where and when, and an upper `bound` on it."""

    flux: Array
    latitude: Array
    longitude: Array
    time_s: Array
    bound: Array

    def merged(self, other: Peaks) -> Peaks:
        higher = Peaks(*np.where(other.flux > self.flux, other, self))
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


@dataclass(frozen=True)
class Refinement:
    """How to search between the samples: in time, and this far either side of each place.

    `width` is how many boxes to follow at once in a region; with none, only a bound comes back.
    A flux under `floor` is of no interest.
    """

    half_latitude_deg: float
    half_longitude_deg: float
    tolerance_db: float
    width: int
    floor: float = 0.0


@dataclass(frozen=True, eq=False)
class Query:
    """A request for the highest flux in regions: one latitude each, and `longitude[:, region]`.

    It is cut into small picklable tasks. The cuts depend on the study alone, so every executor and
    number of workers gives the same bits.
    """

    shell: Shell
    latitude: Array
    longitude: Array
    orbit_step_deg: float
    refinement: Refinement | None = None

    def tasks(self) -> Iterator[Task]:
        length = int(np.clip(_STATES // len(self.shell.orbits), 1, _TIMES))
        steps = range(self.shell.steps(self.orbit_step_deg, refining=self.refinement is not None))
        columns, starts = range(0, len(self.longitude), COLUMNS), steps[::length]
        for column in columns:
            piece = replace(self, longitude=self.longitude[column : column + COLUMNS])
            for start in starts:
                yield Task(piece, steps[start : start + length], len(columns) * len(starts))


@dataclass(frozen=True, eq=False)
class Task:
    """Some of the places and time steps of a query, which is cut into `siblings` tasks."""

    query: Query
    steps: range
    siblings: int


def run_task(task: Task) -> Peaks:
    """Answer one task. This is what runs on a worker."""
    samples, fine = _TaskSamples(task), task.query.refinement
    if fine and not fine.width:
        return samples.peaks._replace(bound=samples.highest.astype(float) * samples.unit)
    samples.try_the_likeliest()
    if not fine:
        samples.try_the_rest()
        return samples.peaks
    # More satellites make a box dearer, and the flux so even that little lies between samples.
    share = min(4, (USUAL_SATELLITES / len(task.query.shell.orbits)) ** 1.5) / task.siblings
    samples.refine(fine, max(4, int(fine.width * share)))
    return samples.peaks


class _TaskSamples:
    """The places and times of a task, with a ceiling for each as [sample, region]."""

    def __init__(self, task: Task) -> None:
        query, fine = task.query, task.query.refinement
        self._shell, self._regions = query.shell, query.latitude.size
        self._step_s = query.shell.step_s(query.orbit_step_deg)
        self._times = np.array(task.steps) * self._step_s
        places = np.broadcast_arrays(query.latitude, query.longitude)
        self._latitude, self._longitude = map(np.ravel, places)
        ground_deg = np.hypot(fine.half_latitude_deg, fine.half_longitude_deg) if fine else 0.0
        # A table for a wider area holds too, and spares building one for each small size.
        ground_rad = np.radians(max(ground_deg, 0.5) if ground_deg else 0.0)
        screen = query.shell.screen(ground_rad, self._step_s / 2 if fine else 0.0)
        ceilings = screen(directions(self._latitude, self._longitude), self._times)
        self._ceilings, self.unit = ceilings.reshape(-1, self._regions), screen.unit
        unknown = np.repeat([[0], [np.nan], [np.nan], [np.nan], [0]], self._regions, axis=1)
        self.highest, self.peaks = _column_maxima(self._ceilings), Peaks(*unknown)

    def _locate(self, samples: Array) -> tuple[Array, Array, Array]:
        moment, place = np.divmod(samples, self._latitude.size)
        return self._latitude[place], self._longitude[place], self._times[moment]

    def _try(self, samples: Array) -> None:
        where = self._locate(samples)
        self.peaks.record(samples % self._regions, self._shell.flux(*where), where)

    def _to_beat(self, ratio: float = 1.0) -> Array:
        return (self.peaks.flux * ratio / self.unit).astype(np.float32)

    def try_the_likeliest(self) -> None:
        best = np.flatnonzero(self._ceilings == np.where(self.highest > 0, self.highest, np.nan))
        self._try(best[np.unique(best % self._regions, return_index=True)[1]])

    def try_the_rest(self) -> None:
        rows = max(1, _SAMPLES_AT_ONCE // self._regions)
        for start in range(0, len(self._ceilings), rows):
            samples = np.flatnonzero(self._ceilings[start : start + rows] > self._to_beat())
            if samples.size:
                self._try(samples + start * self._regions)

    def refine(self, fine: Refinement, width: int) -> None:
        """Search the box around each sample that may hold a higher flux, the likeliest first."""
        ceilings, peaks, tolerance = self._ceilings, self.peaks, from_db(fine.tolerance_db)
        found = peaks.flux.copy()
        np.maximum(peaks.flux, fine.floor, out=peaks.flux)
        effort = _EFFORT * width * self._regions
        width = min(width, _BOXES_AT_ONCE // self._regions)
        batch = _BATCH * width
        while effort > 0 and (hopeful := ceilings > self._to_beat(tolerance)).any():
            if np.count_nonzero(hopeful) > batch * self._regions:
                first = np.zeros_like(hopeful)
                np.put_along_axis(first, np.argpartition(ceilings, -batch, 0)[-batch:], True, 0)
                hopeful &= first
            boxes = self._boxes(np.flatnonzero(hopeful), fine)
            ceilings[hopeful] = 0
            effort = _narrow(self._shell, boxes, peaks, tolerance, width, effort)
        np.copyto(peaks.flux, found, where=peaks.flux == fine.floor)
        left = _column_maxima(ceilings).astype(float) * self.unit
        peaks.bound[:] = np.max([peaks.bound, peaks.flux, left], axis=0)

    def _boxes(self, samples: Array, fine: Refinement) -> Array:
        orbits, half_s = self._shell.orbits, self._step_s / 2
        boxes = np.empty((9, samples.size))
        boxes[:HALF_LATITUDE] = self._locate(samples)
        boxes[HALF_LATITUDE] = fine.half_latitude_deg
        boxes[HALF_LONGITUDE] = fine.half_longitude_deg
        boxes[HALF_TIME] = half_s
        boxes[MOVED] = orbits.reach(orbits.lowest_km, orbits.highest_km, half_s)[2].max()
        boxes[CEILING] = self._ceilings.take(samples).astype(float) * self.unit
        boxes[OWNER] = samples % self._regions
        return boxes


def _column_maxima(values: Array) -> Array:
    """NumPy is slow down the columns of a narrow array, so it is folded into a wide one first."""
    fold = np.gcd(len(values), COLUMNS) if values.shape[1] <= ROWS else 1
    wide = values.reshape(-1, fold * values.shape[1]).max(axis=0)
    return np.asarray(wide.reshape(fold, -1).max(axis=0))


def _narrow(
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
