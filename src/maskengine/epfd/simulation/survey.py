"""The list or table of one part of a system: first as sampled, then refined."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from maskengine.epfd.grid import Array, Grid
from maskengine.epfd.simulation.orbits import mirrored
from maskengine.epfd.simulation.search import Peaks
from maskengine.epfd.simulation.shell import Shell
from maskengine.epfd.simulation.study import Part, Study, Submitted
from maskengine.epfd.simulation.tasks import COLUMNS, ROWS, Query, Refinement
from maskengine.epfd.simulation.workers import Runner

# Refinement is continuous, so it starts from boxes of one size whatever the study's grid is.
BOXES = Grid(180)
BOX_STEP_DEG = 1.0
TOLERANCE_DB = 0.02
ROW_WIDTH, CELL_WIDTH = 2048, 64
_HALF = BOXES.step_deg / 2


@dataclass(frozen=True, eq=False)
class Survey:
    """The highest flux of a part for each watt, as [latitude, longitude]; a list has one column.

    `plain` is as sampled, and `flux` is refined if the study asks for that.
    `time_s` is when a table has its values, and `rows` has the peak along each latitude.
    `ceilings` is never exceeded within a cell of `BOXES`.
    """

    part: Part
    plain: Array
    flux: Array
    time_s: Array
    rows: Peaks
    ceilings: Array | None


class RowQueries:
    """The queries for the peak along each of some latitudes, and the peaks from their answers."""

    def __init__(
        self, shell: Shell, latitudes: Array, grid: Grid, step_deg: float, fine: Refinement | None
    ) -> None:
        # The samples of the plain figure are prescribed, so only a refinement uses symmetry.
        folded = bool(fine) and shell.form == "list" and mirrored(shell.orbits)
        self._shell, self._south = shell, folded & (latitudes < 0)
        asked, self._row = np.unique(
            np.abs(latitudes) if folded else latitudes, return_inverse=True
        )
        columns = -(-grid.shape[1] // shell.repeats[1]) if fine else None
        self.queries = [
            Query(shell, asked[row : row + ROWS], grid.longitudes[:columns, None], step_deg, fine)
            for row in range(0, asked.size, ROWS)
        ]

    def peaks(self, answers: Iterator[Peaks]) -> Peaks:
        peaks = Peaks(*Peaks.joined(next(answers) for _ in self.queries).stacked()[:, self._row])
        later_s = self._shell.period_s / 2
        peaks.latitude[self._south] *= -1
        peaks.longitude[self._south] += 180 + np.degrees(self._shell.orbits.node_rate[0] * later_s)
        peaks.time_s[self._south] += later_s
        return peaks


def survey_part(part: Part, study: Study, runner: Runner, label: str) -> Survey:
    grid = study.grid
    if isinstance(part, Submitted):
        never = np.broadcast_to(np.nan, part.flux.shape)
        return Survey(part, part.flux, part.flux, never, _row_peaks(part.flux, never, grid), None)

    def rows(on: Grid, across: Grid, step: float, fine: Refinement | None, stage: str) -> Peaks:
        asked = RowQueries(part, on.latitudes, across, step, fine)
        return asked.peaks(runner.ask(asked.queries, f"{label}: {stage}", len(asked.queries)))

    def cells(
        on: Grid, step: float, fine: Refinement | None, stage: str
    ) -> Iterator[tuple[tuple[slice, slice], Array]]:
        blocks = [
            (slice(row, row + ROWS), slice(column, column + COLUMNS))
            for row in range(0, on.shape[0], ROWS)
            for column in range(0, on.shape[1], COLUMNS)
        ]
        latitudes, longitudes = on.latitudes, on.longitudes
        places = (np.meshgrid(latitudes[r], longitudes[c]) for r, c in blocks)
        queries = (Query(part, a.ravel(), b.reshape(1, -1), step, fine) for a, b in places)
        answers = runner.ask(queries, f"{label}: {stage}", len(blocks))
        for block, peaks in zip(blocks, answers, strict=True):
            yield block, peaks.stacked().reshape(5, -1, latitudes[block[0]].size).swapaxes(1, 2)

    step = study.orbit_step_deg
    if part.form == "list":
        peaks = rows(grid, grid, step, None, "sampling")
        plain, time_s = peaks.flux[:, None], peaks.time_s[:, None]
    else:
        plain = np.empty(grid.shape)
        time_s = np.empty(grid.shape) if part.duration_s else np.broadcast_to(0.0, grid.shape)
        for block, (found, _, _, when, _) in cells(grid, step, None, "sampling"):
            plain[block] = found
            if part.duration_s:
                time_s[block] = when
        peaks = _row_peaks(plain, time_s, grid)
    if not study.refine:
        return Survey(part, plain, plain, time_s, peaks, None)

    fine = Refinement(0, _HALF, TOLERANCE_DB, ROW_WIDTH)
    peaks = peaks.merged(rows(grid, BOXES, BOX_STEP_DEG, fine, "refining each latitude"))
    if part.form == "list":
        fine = Refinement(_HALF, _HALF, 5 * TOLERANCE_DB, ROW_WIDTH)
        bands = rows(BOXES, BOXES, BOX_STEP_DEG, fine, "bounding between latitudes")
        flux, time_s = peaks.flux[:, None], peaks.time_s[:, None]
        return Survey(part, plain, flux, time_s, peaks, bands.bound[:, None])
    flux, ceilings = plain.copy() if part.duration_s else plain, np.empty(BOXES.shape)
    if part.duration_s:
        fine = Refinement(0, 0, 3 * TOLERANCE_DB, 4)
        for block, (found, _, _, when, _) in cells(grid, BOX_STEP_DEG, fine, "refining each place"):
            time_s[block] = np.where(found > flux[block], when, time_s[block])
            flux[block] = np.maximum(found, flux[block])
    fine = Refinement(_HALF, _HALF, 0, 0)
    for block, (*_, bound) in cells(BOXES, BOX_STEP_DEG, fine, "bounding between places"):
        ceilings[block] = bound
    return Survey(part, plain, flux, time_s, peaks.merged(_row_peaks(flux, time_s, grid)), ceilings)


def _row_peaks(flux: Array, time_s: Array, grid: Grid) -> Peaks:
    best = np.arange(len(flux)), flux.argmax(axis=1)
    return Peaks(flux[best], grid.latitudes, grid.longitudes[best[1]], time_s[best], flux[best])
