"""A study from start to end: each system alone, then all of them together."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from maskengine.epfd.grid import Array, contenders, frozen, highest_sums, to_db, wrapped
from maskengine.epfd.method import UNIT
from maskengine.epfd.results import JointCheck, PartResult, StudyResult, SystemResult
from maskengine.epfd.simulation.shell import Shell, single_satellite
from maskengine.epfd.simulation.spectra import power_by_window, windows_in
from maskengine.epfd.simulation.study import Study, System
from maskengine.epfd.simulation.survey import Survey, survey
from maskengine.epfd.simulation.verdict import joint_simulation, judge
from maskengine.epfd.simulation.workers import Progress, Runner, runner_on
from maskengine.epfd.simulation.worst_place import Locator, Spot, grid_spot, row_spot
from maskengine.errors import InputError

_NOTICEABLE_ROW_DB = 0.1


@dataclass(frozen=True, eq=False)
class _Alone:
    """One system by itself. `own` is its place among the parts of all systems."""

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
    systems: list[_Alone] = []
    with runner_on(executor, workers, progress) as runner:
        for system in study.systems:
            first = systems[-1].own.stop if systems else 0
            systems.append(_alone(system, study, windows, first, runner))
        weights = np.stack([each.power_w for each in systems for _ in each.surveys], axis=1)
        spots, bound = _together(systems, weights, study, runner)
    return _result(study, systems, windows, weights, spots, bound)


def _alone(system: System, study: Study, windows: Array, first: int, runner: Runner) -> _Alone:
    count = len(system.parts)
    labels = [f"{system.name}, part {n + 1}" if count > 1 else system.name for n in range(count)]
    surveys = [
        survey(part, study, runner, label) for part, label in zip(system.parts, labels, strict=True)
    ]
    spot = row_spot(surveys, study.grid)
    bound = float(spot.flux.sum())
    if study.refine and isinstance(system.parts[0], Shell):
        locator = Locator(surveys, np.ones((1, count)), study.grid, runner)
        spot, bound = locator.improve(spot, f"{system.name}: finding its worst place")
    power_w = power_by_window(system.signals, windows)
    return _Alone(system, surveys, power_w, spot, bound, slice(first, first + count))


def _together(
    systems: Sequence[_Alone], weights: Array, study: Study, runner: Runner
) -> tuple[list[Spot], float | None]:
    """The places that were looked at closely, and a total that no place exceeds."""
    surveys = [each for system in systems for each in system.surveys]
    simulated = study.refine and any(isinstance(each.part, Shell) for each in surveys)
    if len(systems) == 1:
        return [systems[0].spot], systems[0].bound * weights.max() if simulated else None
    spots = [grid_spot(surveys, weights, study.grid, plain=False)]
    if not simulated:
        return spots, None
    locator = Locator(surveys, weights, study.grid, runner)
    places = np.nan_to_num([(each.spot.latitude, each.spot.longitude) for each in systems]).T
    for system, spot in zip(systems, locator.spots(places[0], places[1]), strict=True):
        # The system's own search may have gone further than this one.
        spot.flux[system.own] = system.spot.flux
        spot.longitudes[system.own] = system.spot.longitudes
        spot.times_s[system.own] = system.spot.times_s
        spots.append(spot)
    best = max(spots, key=lambda spot: spot.total(weights))
    best, bound = locator.improve(best, "All systems: finding the worst place")
    return [best, *spots], bound


def _result(
    study: Study,
    systems: Sequence[_Alone],
    windows: Array,
    weights: Array,
    spots: Sequence[Spot],
    bound: float | None,
) -> StudyResult:
    grid, method, worst = study.grid, study.method, spots[0]
    surveys = [each for system in systems for each in system.surveys]
    window = int((weights @ worst.flux).argmax())
    total = worst.total(weights)
    if not total > 0:
        raise InputError(
            f"{study.file}: no satellite is in view of the grid", hint="make 'grid' finer"
        )
    values = np.vstack([contenders([each.flux for each in surveys])[1], *(s.flux for s in spots)])
    table = sum(power * each.flux for power, each in zip(weights[window], surveys, strict=True))
    table = np.asarray(table)
    by_latitude = table.max(axis=1)
    if sum(each.part.form == "table" for each in surveys) == 1:
        by_latitude = weights[window] @ np.stack([each.rows.flux for each in surveys])
    place = float(worst.latitude), float(wrapped(np.nan_to_num(worst.longitude)))
    table[grid.cell(table, *place)] = total
    parts = [each.part for each in surveys]
    found = joint_simulation(parts, weights[window], worst.flux, place, method.earth.period_s)
    joint = JointCheck(_level(found[0]), *found[1:]) if found else None
    level, upper_bound = _level(total), None if bound is None else _level(bound)
    verdict, reason, notes = judge(study, level, upper_bound, joint)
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
        cautions=tuple(dict.fromkeys(text for rule in study.rules for text in rule.cautions)),
        notes=(*study.notes, *_doubts(study, systems), *notes),
        systems=tuple(_system(each, study, windows, window, worst, total) for each in systems),
        by_latitude=_pairs(grid.latitudes, by_latitude),
        by_frequency=_pairs(windows, highest_sums(values, weights)[1]),
        table=_levels(table),
        latitudes=frozen(grid.latitudes),
        longitudes=frozen(grid.longitudes),
        frequencies_mhz=frozen(windows),
        files=study.files,
        replaced=dict(study.replaced),
    )


def _system(
    alone: _Alone, study: Study, windows: Array, window: int, worst: Spot, total: float
) -> SystemResult:
    system, surveys, grid, spot = alone.system, alone.surveys, study.grid, alone.spot
    power = float(alone.power_w.max())
    there = float(worst.flux[alone.own].sum())
    if there > spot.flux.sum():
        own = (each[alone.own] for each in (worst.flux, worst.longitudes, worst.times_s))
        spot = Spot(worst.latitude, worst.longitude, *own)
        if all(each.part.form == "list" for each in surveys):
            spot = replace(spot, longitude=spot.longitudes[spot.flux.argmax()])
    rows = np.sum([each.rows.flux for each in surveys], axis=0)
    plain_rows = np.sum([each.plain.max(axis=1) for each in surveys], axis=0)
    table = np.asarray(sum(each.flux for each in surveys))
    # Whoever adds this table later must not lose the peaks that lie between its points.
    across = next((each for each in surveys if each.part.form == "table"), surveys[0])
    np.maximum.at(table, grid.cell(table, grid.latitudes, across.rows.longitude), rows)
    for place, flux in ((spot, spot.flux.sum()), (worst, there)):
        np.maximum.at(table, grid.cell(table, place.latitude, place.longitude), flux)
    table *= power
    shells = [each for each in system.parts if isinstance(each, Shell)]
    pfd = epfd = estimate = None
    if system.planes is not None:
        pfd, epfd = (_level(power * x) for x in np.max([single_satellite(s) for s in shells], 0))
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
        )
        for n, part in enumerate(system.parts)
    ]
    return SystemResult(
        name=system.name,
        about=system.about,
        form=across.part.form,
        satellites=sum(len(each.orbits) for each in shells) or None,
        epoch=system.epoch,
        max_epfd=_level(power * spot.flux.sum()),
        plain_max_epfd=_level(power * plain_rows.max()),
        latitude=float(spot.latitude),
        longitude=float(wrapped(spot.longitude)),
        frequency_mhz=float(windows[alone.power_w.argmax()]),
        epfd_at_worst=_level(alone.power_w[window] * there),
        share=float(alone.power_w[window] * there / total),
        single_satellite_pfd=pfd,
        single_satellite_epfd=epfd,
        planes=system.planes,
        analytic_epfd=estimate,
        parts=tuple(parts),
        by_latitude=_pairs(grid.latitudes, power * rows),
        plain_by_latitude=_pairs(grid.latitudes, power * plain_rows),
        table=_levels(table),
        spectrum_db=_levels(alone.power_w / power),
    )


def _doubts(study: Study, systems: Sequence[_Alone]) -> Iterator[str]:
    for each in systems if study.refine else ():
        flux, *_, bound = np.sum([survey.rows.stacked() for survey in each.surveys], axis=0)
        gap_db = to_db((bound[flux > 0] / flux[flux > 0]).max(initial=1))
        if gap_db > _NOTICEABLE_ROW_DB:
            yield (
                f"{each.system.name}: at some latitudes the search could not rule out a figure "
                f"up to {gap_db:.2f} dB higher."
            )


def _level(power: float) -> float:
    return float(to_db(power)) if power > 0 else float("nan")


def _levels(power: Array) -> Array:
    """In dB and in place, since a table may be large."""
    power[~(power > 0)] = np.nan
    np.log10(power, out=power)
    power *= 10
    return frozen(power)


def _pairs(x: Array, power: Array) -> Array:
    return frozen(np.stack([x, _levels(power)], axis=1))
