"""Questions about the highest flux of a shell, cut into small picklable tasks.

The cuts depend on the study alone, so every executor and number of workers gives the same bits.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from maskengine.epfd.grid import Array, from_db
from maskengine.epfd.simulation import search
from maskengine.epfd.simulation.orbits import directions
from maskengine.epfd.simulation.screen import screen_of
from maskengine.epfd.simulation.search import Peaks
from maskengine.epfd.simulation.shell import Shell

ROWS, COLUMNS = 16, 360
_TIMES, _STATES = 360, 200_000
_SAMPLES_AT_ONCE, _BOXES_AT_ONCE = 200_000, 32_768
USUAL_SATELLITES = 32
# In multiples of the width: the boxes to start from at once, and to measure in all.
_BATCH, _EFFORT = 3, 16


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
    """A request for the highest flux in regions: one latitude each, and `longitude[:, region]`."""

    shell: Shell
    latitude: Array
    longitude: Array
    orbit_step_deg: float
    refinement: Refinement | None = None

    def _cuts(self) -> tuple[range, range]:
        length = int(np.clip(_STATES // len(self.shell.orbits), 1, _TIMES))
        steps = self.shell.steps(self.orbit_step_deg, refining=self.refinement is not None)
        return range(0, len(self.longitude), COLUMNS), range(0, steps, length)

    @property
    def task_count(self) -> int:
        columns, times = self._cuts()
        return len(columns) * len(times)

    def tasks(self) -> Iterator[Task]:
        columns, times = self._cuts()
        for column in columns:
            piece = replace(self, longitude=self.longitude[column : column + COLUMNS])
            for first in times:
                steps = range(first, min(first + times.step, times.stop))
                yield Task(piece, steps, self.task_count)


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
        return replace(samples.peaks, bound=samples.highest.astype(float) * samples.unit)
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
        screen = screen_of(query.shell, ground_rad, self._step_s / 2 if fine else 0.0)
        ceilings = screen(directions(self._latitude, self._longitude), self._times)
        self._ceilings, self.unit = ceilings.reshape(-1, self._regions), screen.unit
        self.highest, self.peaks = _column_maxima(self._ceilings), Peaks.none(self._regions)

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
            effort = search.narrow(self._shell, boxes, peaks, tolerance, width, effort)
        np.copyto(peaks.flux, found, where=peaks.flux == fine.floor)
        left = _column_maxima(ceilings).astype(float) * self.unit
        peaks.bound[:] = np.max([peaks.bound, peaks.flux, left], axis=0)

    def _boxes(self, samples: Array, fine: Refinement) -> Array:
        orbits, half_s = self._shell.orbits, self._step_s / 2
        boxes = np.empty((9, samples.size))
        boxes[: search.HALF_LATITUDE] = self._locate(samples)
        boxes[search.HALF_LATITUDE] = fine.half_latitude_deg
        boxes[search.HALF_LONGITUDE] = fine.half_longitude_deg
        boxes[search.HALF_TIME] = half_s
        boxes[search.MOVED] = orbits.reach(orbits.lowest_km, orbits.highest_km, half_s)[2].max()
        boxes[search.CEILING] = self._ceilings.take(samples).astype(float) * self.unit
        boxes[search.OWNER] = samples % self._regions
        return boxes


def _column_maxima(values: Array) -> Array:
    """NumPy is slow down the columns of a narrow array, so it is folded into a wide one first."""
    fold = np.gcd(len(values), COLUMNS) if values.shape[1] <= ROWS else 1
    wide = values.reshape(-1, fold * values.shape[1]).max(axis=0)
    return np.asarray(wide.reshape(fold, -1).max(axis=0))
