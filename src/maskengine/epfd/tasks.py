"""Questions about the highest flux of a shell, cut into small picklable tasks.

The cuts depend on the study alone, so every executor and number of workers gives the same bits.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from maskengine.epfd import search
from maskengine.epfd.arrays import Array, from_db
from maskengine.epfd.orbits import directions
from maskengine.epfd.screen import screen_of
from maskengine.epfd.search import Peaks
from maskengine.epfd.shell import Shell

ROWS, COLUMNS = 16, 360
_TIMES, _STATES = 360, 200_000
_SAMPLES_AT_ONCE = 200_000
_USUAL_SATELLITES = 32


@dataclass(frozen=True)
class Refinement:
    """Search between the samples too: in time, and this far either side of each place.

    `width` is how many boxes to follow at once in a region; with none, only a bound comes back.
    """

    half_latitude_deg: float
    half_longitude_deg: float
    tolerance_db: float
    width: int


@dataclass(frozen=True, eq=False)
class Query:
    """The highest flux in some regions: one latitude each, and `longitude[:, region]`."""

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
    query: Query
    steps: range
    siblings: int


def work(task: Task) -> Peaks:
    query, shell, fine = task.query, task.query.shell, task.query.refinement
    step_s = shell.step_s(query.orbit_step_deg)
    times = np.array(task.steps) * step_s
    latitude, longitude = (
        each.ravel() for each in np.broadcast_arrays(query.latitude, query.longitude)
    )
    ground_deg = np.hypot(fine.half_latitude_deg, fine.half_longitude_deg) if fine else 0.0
    # A table for a wider area holds too, and spares building one for each small size.
    ground_deg = max(ground_deg, 0.5) if ground_deg else 0.0
    screen = screen_of(shell, np.radians(ground_deg), step_s / 2 if fine else 0.0)
    regions = query.latitude.size
    ceilings = screen(directions(latitude, longitude), times).reshape(-1, regions)
    peaks = Peaks.none(regions)

    def locate(samples: Array) -> tuple[Array, Array, Array]:
        moment, place = np.divmod(samples, latitude.size)
        return latitude[place], longitude[place], times[moment]

    def try_exactly(samples: Array) -> None:
        where = locate(samples)
        peaks.record(samples % regions, shell.flux(*where), where)

    highest = _column_maxima(ceilings)
    if fine and not fine.width:
        return replace(peaks, bound=highest.astype(float) * screen.unit)
    best = np.flatnonzero(ceilings == np.where(highest > 0, highest, np.nan))
    try_exactly(best[np.unique(best % regions, return_index=True)[1]])
    if not fine:
        rows = max(1, _SAMPLES_AT_ONCE // regions)
        for start in range(0, len(ceilings), rows):
            to_beat = (peaks.flux / screen.unit).astype(np.float32)
            if (samples := np.flatnonzero(ceilings[start : start + rows] > to_beat)).size:
                try_exactly(samples + start * regions)
        return peaks
    # Many satellites make the flux even, and a box dear. Fewer boxes then keep the cost linear.
    share = min(1, _USUAL_SATELLITES / len(shell.orbits)) / task.siblings
    width = max(4, int(fine.width * share))
    to_beat = (peaks.flux / screen.unit).astype(np.float32)
    if np.count_nonzero(ceilings > to_beat) > 4 * width * regions and len(ceilings) > 4 * width:
        # Equal ceilings are kept or left together, so the cut lies a hair under the last kept.
        last = np.partition(ceilings.T, -4 * width, axis=1)[:, -4 * width]
        to_beat = np.maximum(to_beat, np.where(last < highest, last, np.nextafter(last, 0)))
    samples = np.flatnonzero(ceilings > to_beat)
    peaks.bound[:] = to_beat.astype(float) * screen.unit
    *_, moved = shell.orbits.reach(shell.orbits.lowest_km, shell.orbits.highest_km, step_s / 2)
    boxes = np.empty((9, samples.size))
    boxes[: search.HALF_LATITUDE] = locate(samples)
    boxes[search.HALF_LATITUDE] = fine.half_latitude_deg
    boxes[search.HALF_LONGITUDE] = fine.half_longitude_deg
    boxes[search.HALF_TIME], boxes[search.MOVED] = step_s / 2, moved.max()
    boxes[search.CEILING] = ceilings.take(samples).astype(float) * screen.unit
    boxes[search.OWNER] = samples % regions
    # A narrow first pass finds a good value, which lets the wide one drop most boxes at once.
    search.narrow(shell, boxes, peaks, from_db(fine.tolerance_db), (max(2, width // 64), width))
    return peaks


def _column_maxima(values: Array) -> Array:
    """NumPy is slow down the columns of a narrow array, so it is folded into a wide one first."""
    fold = np.gcd(len(values), COLUMNS) if values.shape[1] <= ROWS else 1
    wide = values.reshape(-1, fold * values.shape[1]).max(axis=0)
    return np.asarray(wide.reshape(fold, -1).max(axis=0))
