"""The list or table of each part of a system, and the place where they add up highest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from maskengine.epfd.grid import Array, Grid, contenders, from_db, highest_sums, wrapped
from maskengine.epfd.simulation.orbits import mirrored
from maskengine.epfd.simulation.search import (
    COLUMNS,
    ROWS,
    USUAL_SATELLITES,
    Peaks,
    Query,
    Refinement,
)
from maskengine.epfd.simulation.shell import Shell
from maskengine.epfd.simulation.study import Part, Study, Submitted
from maskengine.epfd.simulation.workers import Runner

# Refinement is continuous, so it starts from boxes of one size whatever the study's grid is.
BOXES = Grid(180)
BOX_STEP_DEG = 1.0
_TOLERANCE_DB = 0.02
_ROW_WIDTH, _CELL_WIDTH = 2048, 64
_HALF = BOXES.step_deg / 2
_LEVELS = 11
_FINEST_DB = _TOLERANCE_DB / 4
_MAX_CELLS, _MAX_BANDS = 6000, 48
_CENTRES, _CENTRE_BANDS = 200, 3
_CELLS_IN_A_QUERY = 576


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


class _RowQueries:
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
        peaks = Peaks(*np.hstack([next(answers) for _ in self.queries])[:, self._row])
        later_s = self._shell.period_s / 2
        peaks.latitude[self._south] *= -1
        peaks.longitude[self._south] += 180 + np.degrees(self._shell.orbits.node_rate[0] * later_s)
        peaks.time_s[self._south] += later_s
        return peaks


def survey_part(part: Part, study: Study, runner: Runner, label: str) -> Survey:
    """The list or table of one part: first as sampled, then refined."""
    grid = study.grid
    if isinstance(part, Submitted):
        never = np.broadcast_to(np.nan, part.flux.shape)
        return Survey(part, part.flux, part.flux, never, _row_peaks(part.flux, never, grid), None)

    def rows(on: Grid, across: Grid, step: float, fine: Refinement | None, stage: str) -> Peaks:
        asked = _RowQueries(part, on.latitudes, across, step, fine)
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
            yield block, np.reshape(peaks, (5, -1, latitudes[block[0]].size)).swapaxes(1, 2)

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

    fine = Refinement(0, _HALF, _TOLERANCE_DB, _ROW_WIDTH)
    peaks = peaks.merged(rows(grid, BOXES, BOX_STEP_DEG, fine, "refining each latitude"))
    if part.form == "list":
        fine = Refinement(_HALF, _HALF, 5 * _TOLERANCE_DB, _ROW_WIDTH)
        bands = rows(BOXES, BOXES, BOX_STEP_DEG, fine, "bounding between latitudes")
        flux, time_s = peaks.flux[:, None], peaks.time_s[:, None]
        return Survey(part, plain, flux, time_s, peaks, bands.bound[:, None])
    flux, ceilings = plain.copy() if part.duration_s else plain, np.empty(BOXES.shape)
    if part.duration_s:
        fine = Refinement(0, 0, 3 * _TOLERANCE_DB, 4)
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


@dataclass(frozen=True, eq=False)
class Spot:
    """A place, and for each part its flux there and the longitude and time that give it."""

    latitude: float
    longitude: float
    flux: Array
    longitudes: Array
    times_s: Array

    def total(self, weights: Array) -> float:
        return float((weights @ self.flux).max())


def grid_spot(surveys: Sequence[Survey], weights: Array, grid: Grid, plain: bool) -> Spot:
    """The worst point of the grid."""
    tables = [survey.plain if plain else survey.flux for survey in surveys]
    cells, values = contenders(tables)
    best = highest_sums(values, weights)[0].argmax()
    row, column = cells[best]
    longitude = grid.longitudes[column]
    longitudes = [
        longitude if survey.part.form == "table" else survey.rows.longitude[row]
        for survey in surveys
    ]
    if all(survey.part.form == "list" for survey in surveys):
        longitude = longitudes[int((weights * values[best]).max(axis=0).argmax())]
    times = [survey.time_s[row, column % survey.time_s.shape[1]] for survey in surveys]
    return Spot(grid.latitudes[row], longitude, values[best], np.array(longitudes), np.array(times))


def row_spot(surveys: Sequence[Survey], grid: Grid) -> Spot:
    """The worst latitude of one system, which has at most one table."""
    row = int(np.sum([survey.rows.flux for survey in surveys], axis=0).argmax())
    peaks = [np.array(survey.rows)[:, row] for survey in surveys]
    flux, _, longitudes, times, _ = np.stack(peaks, 1)
    forms = [survey.part.form for survey in surveys]
    lead = forms.index("table") if "table" in forms else flux.argmax()
    return Spot(grid.latitudes[row], longitudes[lead], flux, longitudes, times)


class PlaceSearch:
    """The search for the place where the parts' maxima add up highest, between grid points too.

    This is a branch and bound over places. In each, every part is at its own worst time, and a list
    also at its own worst longitude, just as when lists and tables are added on the grid.
    `weights` is the power of each part, as [window, part].
    """

    def __init__(
        self, surveys: Sequence[Survey], weights: Array, grid: Grid, runner: Runner
    ) -> None:
        self._surveys, self._weights, self._grid, self._runner = surveys, weights, grid, runner
        self._tables = any(survey.part.form == "table" for survey in surveys)
        sizes = (len(survey.part.orbits) for survey in surveys if isinstance(survey.part, Shell))
        # Following fewer bands for a large shell keeps the cost in proportion to its satellites.
        self._bands = max(4, _MAX_BANDS * USUAL_SATELLITES // max(USUAL_SATELLITES, *sizes))

    def spots(self, latitude: Array, longitude: Array) -> list[Spot]:
        """Each part's maximum at exactly these places."""
        found = self._search(latitude, longitude, 0.0, np.full(len(self._surveys), _FINEST_DB))
        spots = []
        for place in range(latitude.size):
            flux, _, longitudes, times, _ = found[:, :, place].T
            lead = (self._weights * flux).max(axis=0).argmax()
            east = longitude[place] if self._tables else longitudes[lead]
            spots.append(Spot(latitude[place], east, flux, longitudes, times))
        return spots

    def improve(self, best: Spot, stage: str) -> tuple[Spot, float]:
        """The worst place, and a total that no place exceeds."""
        longitudes = BOXES.longitudes if self._tables else np.zeros(1)
        latitude, longitude = map(np.ravel, np.meshgrid(BOXES.latitudes, longitudes))
        half, bound = BOXES.step_deg / 2, 0.0
        firsts = [self._ceilings(survey, latitude, longitude, half) for survey in self._surveys]
        ceilings = np.stack(firsts, 1)
        weights = self._weights
        for level in range(_LEVELS):
            self._runner.report(stage, level / _LEVELS)
            if level:
                tolerance_db = max(_FINEST_DB, 5 * _TOLERANCE_DB / 2**level)
                # A part that is alone matters only where it beats the best so far.
                floor = float(best.flux[0]) if len(self._surveys) == 1 else 0.0
                tolerances = tolerance_db * _tolerance_factors(weights, ceilings)
                found = self._search(latitude, longitude, half, tolerances, floor)
                ceilings = np.minimum(ceilings, found[:, 4].T)
            totals, by_window = highest_sums(ceilings, weights)
            order = np.argsort(-totals, kind="stable")
            if level:
                tried = _first_bands(latitude, order, _CENTRE_BANDS)[:_CENTRES]
                spots = self.spots(latitude[tried], longitude[tried])
                best = max([best, *spots], key=lambda spot: spot.total(self._weights))
            to_beat = best.total(self._weights) * from_db(_TOLERANCE_DB)
            kept = order[totals[order] > to_beat]
            kept = _first_bands(latitude, kept, self._bands)[:_MAX_CELLS]
            kept = kept[:0] if level == _LEVELS - 1 else kept
            bound = max(bound, np.delete(totals, kept).max(initial=0.0))
            bound = max(bound, by_window[by_window <= to_beat].max(initial=0.0))
            if not kept.size:
                break
            weights, half = weights[by_window > to_beat], half / 2
            shifts = list(product((-1, 1), (-1, 1) if self._tables else (0,)))
            latitude = np.concatenate([latitude[kept] + north * half for north, _ in shifts])
            longitude = np.concatenate([longitude[kept] + east * half for _, east in shifts])
            real = np.abs(latitude) <= 90
            ceilings = np.tile(ceilings[kept], (len(shifts), 1))[real]
            latitude, longitude = latitude[real], wrapped(longitude[real])
        self._runner.report(stage, 1.0)
        return best, max(bound, best.total(self._weights))

    def _ceilings(self, survey: Survey, latitude: Array, longitude: Array, half: float) -> Array:
        if survey.ceilings is None:
            return self._grid.highest_near(survey.flux, latitude, longitude, half)
        return np.asarray(survey.ceilings[BOXES.cell(survey.ceilings, latitude, longitude)])

    def _search(
        self, latitude: Array, longitude: Array, half: float, tolerances: Array, floor: float = 0.0
    ) -> Array:
        """The fields of `Peaks`, as [part, field, place], within `half` degrees of each place."""
        asked: list[_RowQueries | _CellQueries | None] = []
        for survey, tolerance in zip(self._surveys, tolerances, strict=True):
            part = survey.part
            if isinstance(part, Submitted):
                asked.append(None)
            elif part.form == "list":
                # Many bands share one effort, or a flat maximum would take minutes to bound.
                bands = max(_CENTRE_BANDS * 2, np.unique(np.abs(latitude)).size)
                width = 4 * _CENTRE_BANDS * _ROW_WIDTH // bands
                fine = Refinement(half, BOXES.step_deg / 2, tolerance, width, floor)
                asked.append(_RowQueries(part, latitude, BOXES, BOX_STEP_DEG, fine))
            else:
                fine = Refinement(half, half, tolerance, _CELL_WIDTH)
                asked.append(_CellQueries(part, latitude, longitude, fine))
        answers = self._runner.ask(query for group in asked if group for query in group.queries)
        found = np.full((len(asked), 5, latitude.size), np.nan)
        for own, survey, group in zip(found, self._surveys, asked, strict=True):
            if group:
                own[:] = group.peaks(answers)
            else:
                own[[0, 4]] = self._grid.highest_near(survey.flux, latitude, longitude, half)
                own[2] = longitude
        return found


class _CellQueries:
    """The queries for the peak around each of some places, with neighbours asked together."""

    def __init__(self, shell: Shell, latitude: Array, longitude: Array, fine: Refinement) -> None:
        self._order = np.lexsort((longitude, latitude // ROWS))
        self.queries = [
            Query(shell, latitude[some], longitude[None, some], BOX_STEP_DEG, fine)
            for some in np.array_split(self._order, -(-latitude.size // _CELLS_IN_A_QUERY))
        ]

    def peaks(self, answers: Iterator[Peaks]) -> Peaks:
        return Peaks(*np.hstack([next(answers) for _ in self.queries])[:, np.argsort(self._order)])


def _tolerance_factors(weights: Array, ceilings: Array) -> Array:
    """How many times the tolerance each part can be off, so that the weak ones cost little."""
    shares = (weights * ceilings.max(axis=0)).max(axis=0)
    return np.asarray(1 / np.clip(shares * shares.size / (shares.sum() or 1), 0.05, 1))


def _first_bands(latitude: Array, order: Array, count: int) -> Array:
    """Those of the cells in `order` that lie on the first few latitudes that it meets."""
    firsts = np.sort(np.unique(latitude[order], return_index=True)[1])[:count]
    return order[np.isin(latitude[order], latitude[order[firsts]])]
