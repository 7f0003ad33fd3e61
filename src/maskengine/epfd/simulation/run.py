"""A study from start to end: each system alone, all of them together, and the verdict."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from maskengine.epfd.grid import Array, contenders, highest_sums, wrapped
from maskengine.epfd.method import UNIT
from maskengine.epfd.results import JointCheck, PartResult, StudyResult, SystemResult
from maskengine.epfd.simulation.shell import Shell, single_satellite
from maskengine.epfd.simulation.spectra import windows_in
from maskengine.epfd.simulation.study import Study, System
from maskengine.epfd.simulation.survey import (
    PlaceSearch,
    Spot,
    Survey,
    grid_spot,
    row_spot,
    survey_part,
)
from maskengine.epfd.simulation.verdict import cautions, judge
from maskengine.epfd.simulation.workers import Progress, Runner, runner_on
from maskengine.errors import InputError

_NOTICEABLE_ROW_DB = 0.1
_JOINT_DAYS = 2
_JOINT_PAIRS, _JOINT_STEPS = 3_000_000, 200_000


@dataclass(frozen=True, eq=False)
class _SystemRun:
    """One system, simulated by itself.

    `power_w` is by window, `spot` is its worst place, and no place exceeds `bound`. `own` is where
    its parts lie among those of all systems.
    """

    system: System
    surveys: list[Survey]
    power_w: Array
    spot: Spot
    bound: float
    own: slice


def run_study(
    study: Study,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> StudyResult:
    """Simulate and add the systems, on `workers` threads or on your own executor.

    The default is a thread for each core, up to eight.
    `progress` is called with the name of a stage and the fraction of it that is done.
    """
    signals = [signal for system in study.systems for signal in system.signals]
    windows = windows_in(study.method.band_mhz, signals)
    runs: list[_SystemRun] = []
    with runner_on(executor, workers, progress) as runner:
        for system in study.systems:
            first = runs[-1].own.stop if runs else 0
            runs.append(_run_alone(system, study, windows, first, runner))
        weights = np.stack([run.power_w for run in runs for _ in run.surveys], axis=1)
        spots, bound = _run_together(runs, weights, study, runner)
    return _study_result(study, runs, windows, weights, spots, bound)


def _run_alone(
    system: System, study: Study, windows: Array, first: int, runner: Runner
) -> _SystemRun:
    count = len(system.parts)
    surveys = [
        survey_part(part, study, runner, system.name + (f", part {number}" if count > 1 else ""))
        for number, part in enumerate(system.parts, 1)
    ]
    spot = row_spot(surveys, study.grid)
    bound = float(spot.flux.sum())
    if study.refine and isinstance(system.parts[0], Shell):
        search = PlaceSearch(surveys, np.ones((1, count)), study.grid, runner)
        spot, bound = search.improve(spot, f"{system.name}: finding its worst place")
    by_signal = (signal.power_w * signal.shape.factors(windows) for signal in system.signals)
    power_w = np.asarray(sum(by_signal))
    return _SystemRun(system, surveys, power_w, spot, bound, slice(first, first + count))


def _run_together(
    runs: Sequence[_SystemRun], weights: Array, study: Study, runner: Runner
) -> tuple[list[Spot], float | None]:
    """The places that were looked at closely, and a total that no place exceeds."""
    surveys = [survey for run in runs for survey in run.surveys]
    simulated = study.refine and any(isinstance(survey.part, Shell) for survey in surveys)
    if len(runs) == 1:
        return [runs[0].spot], runs[0].bound * weights.max() if simulated else None
    spots = [grid_spot(surveys, weights, study.grid, plain=False)]
    if not simulated:
        return spots, None
    search = PlaceSearch(surveys, weights, study.grid, runner)
    places = np.nan_to_num([(run.spot.latitude, run.spot.longitude) for run in runs]).T
    for run, spot in zip(runs, search.spots(places[0], places[1]), strict=True):
        # The system's own search may have gone further than this one.
        spot.flux[run.own] = run.spot.flux
        spot.longitudes[run.own] = run.spot.longitudes
        spot.times_s[run.own] = run.spot.times_s
        spots.append(spot)
    best = max(spots, key=lambda spot: spot.total(weights))
    best, bound = search.improve(best, "All systems: finding the worst place")
    return [best, *spots], bound


def _study_result(
    study: Study,
    runs: Sequence[_SystemRun],
    windows: Array,
    weights: Array,
    spots: Sequence[Spot],
    bound: float | None,
) -> StudyResult:
    grid, method, worst = study.grid, study.method, spots[0]
    surveys = [survey for run in runs for survey in run.surveys]
    window = int((weights @ worst.flux).argmax())
    total = worst.total(weights)
    if not total > 0:
        raise InputError(
            f"{study.file}: no satellite is in view of the grid", hint="make 'grid' finer"
        )
    tables = [survey.flux for survey in surveys]
    values = np.vstack([contenders(tables)[1], *(spot.flux for spot in spots)])
    table = np.asarray(sum(map(np.multiply, weights[window], tables)))
    by_latitude = table.max(axis=1)
    if sum(survey.part.form == "table" for survey in surveys) == 1:
        by_latitude = weights[window] @ np.stack([survey.rows.flux for survey in surveys])
    place = float(worst.latitude), float(wrapped(np.nan_to_num(worst.longitude)))
    table[grid.cell(table, *place)] = total
    joint = _joint_simulation(study, weights[window], worst.flux, place)
    level, upper_bound = _level(total), None if bound is None else _level(bound)
    systems = tuple(_system_result(run, study, windows, window, worst, total) for run in runs)
    verdict, reason, notes = judge(study, systems, level, upper_bound, joint)
    return StudyResult(
        verdict=verdict,
        reason=reason,
        max_epfd=level,
        plain_max_epfd=_level(grid_spot(surveys, weights, grid, plain=True).total(weights)),
        upper_bound=upper_bound,
        latitude=place[0],
        longitude=place[1],
        frequency_mhz=float(windows[window]),
        limit=method.limit,
        margin_db=method.limit - level,
        share_of_limit=10 ** ((level - method.limit) / 10),
        unit=UNIT,
        joint=joint,
        title=study.title,
        about=study.about,
        scenario=study.file,
        method=method.id,
        grid_deg=grid.step_deg,
        orbit_step_deg=study.orbit_step_deg,
        refined=study.refine,
        all_systems=study.all_systems,
        fingerprints={rule.id: rule.fingerprint for rule in study.rules},
        cautions=cautions(study, systems),
        notes=(*study.notes, *_search_notes(study, runs), *notes),
        systems=systems,
        by_latitude=_curve(grid.latitudes, by_latitude),
        by_frequency=_curve(windows, highest_sums(values, weights)[1]),
        table=_levels(table),
        latitudes=_read_only(grid.latitudes),
        longitudes=_read_only(grid.longitudes),
        frequencies_mhz=_read_only(windows),
        files=study.files,
        replaced=dict(study.replaced),
        _study=study,
    )


def _system_result(
    run: _SystemRun, study: Study, windows: Array, window: int, worst: Spot, total: float
) -> SystemResult:
    system, surveys, grid, spot = run.system, run.surveys, study.grid, run.spot
    power = float(run.power_w.max())
    there = float(worst.flux[run.own].sum())
    if there > spot.flux.sum():
        own = (values[run.own] for values in (worst.flux, worst.longitudes, worst.times_s))
        spot = Spot(worst.latitude, worst.longitude, *own)
        if all(survey.part.form == "list" for survey in surveys):
            spot = replace(spot, longitude=spot.longitudes[spot.flux.argmax()])
    rows = np.sum([survey.rows.flux for survey in surveys], axis=0)
    plain_rows = np.sum([survey.plain.max(axis=1) for survey in surveys], axis=0)
    table = np.asarray(sum(survey.flux for survey in surveys))
    # Whoever adds this table later must not lose the peaks that lie between its points.
    across = next((survey for survey in surveys if survey.part.form == "table"), surveys[0])
    np.maximum.at(table, grid.cell(table, grid.latitudes, across.rows.longitude), rows)
    for place, flux in ((spot, spot.flux.sum()), (worst, there)):
        np.maximum.at(table, grid.cell(table, place.latitude, place.longitude), flux)
    table *= power
    shells = [part for part in system.parts if isinstance(part, Shell)]
    pfd = epfd = estimate = None
    if system.planes is not None:
        highest = np.max([single_satellite(shell) for shell in shells], 0)
        pfd, epfd = map(_level, power * highest)
        estimate = study.method.estimate(system.planes, epfd)
    parts = [
        PartResult(
            part.form,
            part.reason if isinstance(part, Shell) else f"from {part.file}",
            len(part.orbits) if isinstance(part, Shell) else None,
            part.duration_s if isinstance(part, Shell) else None,
            _level(power * spot.flux[n]),
            float(wrapped(spot.longitudes[n])),
            float(spot.times_s[n]),
            part.step_s(study.orbit_step_deg) if isinstance(part, Shell) else None,
            part.steps(study.orbit_step_deg) if isinstance(part, Shell) else None,
        )
        for n, part in enumerate(system.parts)
    ]
    return SystemResult(
        name=system.name,
        about=system.about,
        form=across.part.form,
        satellites=sum(len(shell.orbits) for shell in shells) or None,
        epoch=system.epoch,
        max_epfd=_level(power * spot.flux.sum()),
        plain_max_epfd=_level(power * plain_rows.max()),
        latitude=float(spot.latitude),
        longitude=float(wrapped(spot.longitude)),
        frequency_mhz=float(windows[run.power_w.argmax()]),
        epfd_at_worst=_level(run.power_w[window] * there),
        share=float(run.power_w[window] * there / total),
        single_satellite_pfd=pfd,
        single_satellite_epfd=epfd,
        planes=system.planes,
        analytic_epfd=estimate,
        parts=tuple(parts),
        by_latitude=_curve(grid.latitudes, power * rows),
        plain_by_latitude=_curve(grid.latitudes, power * plain_rows),
        table=_levels(table),
        spectrum_db=_levels(run.power_w / power),
    )


def _search_notes(study: Study, runs: Sequence[_SystemRun]) -> Iterator[str]:
    """A note for each system whose figures by latitude the search left in doubt."""
    for run in runs if study.refine else ():
        flux, *_, bound = np.sum([survey.rows for survey in run.surveys], axis=0)
        gap_db = _level((bound[flux > 0] / flux[flux > 0]).max(initial=1))
        if gap_db > _NOTICEABLE_ROW_DB:
            yield (
                f"{run.system.name}: at some latitudes the search could not rule out a figure "
                f"up to {gap_db:.2f} dB higher."
            )


def _joint_simulation(
    study: Study, powers_w: Array, maxima: Array, place: tuple[float, float]
) -> JointCheck | None:
    """The highest epfd at a place with all satellites on one clock, which checks the added maxima.

    A submitted list or table has no clock, and counts with its value in `maxima` throughout.
    """
    parts = [part for system in study.systems for part in system.parts]
    shells = [part for part in parts if isinstance(part, Shell)]
    if not shells:
        return None
    step_s = min(shell.period_s for shell in shells) / 360
    shortest_s = _JOINT_DAYS * study.method.earth.period_s
    wanted = max(shortest_s, *(shell.duration_s for shell in shells)) / step_s
    affordable = _JOINT_PAIRS // sum(len(shell.orbits) for shell in shells)
    count = int(max(1, min(np.ceil(wanted), affordable, _JOINT_STEPS)))
    times = np.arange(count) * step_s
    latitude, longitude = np.full(count, place[0]), np.full(count, place[1])
    total = np.zeros(count)
    for part, power, maximum in zip(parts, powers_w, maxima, strict=True):
        own = part.flux(latitude, longitude, times) if isinstance(part, Shell) else maximum
        total += power * own
    return JointCheck(_level(total.max()), float(times[total.argmax()]), count * step_s)


def _level(power: float) -> float:
    """The power in dB, or NaN for none."""
    return float(10 * np.log10(power)) if power > 0 else float("nan")


def _levels(power: Array) -> Array:
    """The powers in dB, with NaN for none. It works in place, since a table may be large."""
    power[~(power > 0)] = np.nan
    np.log10(power, out=power)
    power *= 10
    return _read_only(power)


def _curve(x: Array, power: Array) -> Array:
    return _read_only(np.stack([x, _levels(power)], axis=1))


def _read_only(array: Array) -> Array:
    array.setflags(write=False)
    return array
