"""Refined figures are real, and no sample however fine beats them or their bound."""

import numpy as np
import pytest
from epfd_support import (
    AIRCRAFT,
    ELEVATIONS,
    LOWEST,
    RECEIVER,
    added,
    assert_close,
    by_row,
    epfd,
    geo,
    kepler,
    period,
    scenario,
    signal,
    study,
    system,
    walker,
)

from maskengine.epfd import load_study
from maskengine.epfd.simulation.orbits import directions
from maskengine.epfd.simulation.shell import Screen

SHAPED = {0: 13, 5: 14, 10: 15, 14: 13, 20: 5, 90: 0}
CASES = {
    "walker": [walker(6, 3, 1)],
    "star": [walker(6, 2, 0, 12000, 86, raan_spread=180)],
    "elliptical": [kepler(20000, 0.5, 63.4, 120 * n, 270, 100 * n) for n in range(3)],
    "geostationary": [geo(80), geo(110.5), geo(-140)],
    "inclined": [geo(80), kepler(42164.2, 0.075, 41, 135, 270, 0)],
}


def shell_of(*orbits, **more):
    return load_study(scenario(system(*orbits, **more))).systems[0].parts[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_refinement_finds_what_fine_sampling_finds_and_no_more_than_is_real(name):
    orbits = CASES[name]
    result = study(system(*orbits, antenna={"table": SHAPED}), refine=True, grid=30)
    found, part = result.systems[0], result.systems[0].parts[0]
    real = epfd(orbits, result.latitude, part.longitude, [part.time_s], SHAPED)
    assert_close(result.max_epfd, real)
    assert result.plain_max_epfd < result.max_epfd <= result.upper_bound < result.max_epfd + 0.05

    times = np.linspace(0, part.duration_s, 150 if part.duration_s else 1)
    longitudes = np.arange(-180, 180, 1 if part.duration_s else 0.01)
    latitudes = np.append(result.latitudes, [result.latitude - 0.01, 74.6])
    fine = by_row(epfd(orbits, latitudes[:, None], longitudes, times, SHAPED))
    refined = found.by_latitude[:, 1]
    assert np.nanmax(fine[:7] - refined) < 0.025
    assert np.nanmax(fine) <= result.upper_bound
    assert np.nanmin(refined - found.plain_by_latitude[:, 1]) >= 0
    if not part.duration_s:
        assert_close(refined, fine[:7], 0.025)


def test_every_refined_latitude_has_its_geometry():
    from maskengine.epfd.simulation.survey import survey_part
    from maskengine.epfd.simulation.workers import runner_on

    orbits = [walker(6, 2, 0)]
    loaded = load_study(scenario(system(*orbits), refine=True, grid=20))
    with runner_on(None, 1, None) as runner:
        rows = survey_part(loaded.systems[0].parts[0], loaded, runner, "").rows
    assert_close(rows.latitude, np.arange(-90, 91, 20))
    for flux, latitude, longitude, time, _ in np.transpose(rows):
        assert_close(10 * np.log10(flux), epfd(orbits, latitude, longitude, [time]))


@pytest.mark.slow
def test_the_flat_ring_around_a_low_perigee_is_settled():
    # The maximum is the same all round the horizon at perigee, on sixty degrees of latitude.
    orbits = [kepler(26554, 0.72, 63.4, 0, 270)]
    result = study(system(*orbits), refine=True, grid=90)
    radius, elevation = 26554 * 0.28, np.radians(LOWEST)
    distance = np.sqrt(radius**2 - (AIRCRAFT * np.cos(elevation)) ** 2)
    distance -= AIRCRAFT * np.sin(elevation)
    gain = np.interp(LOWEST, ELEVATIONS, RECEIVER)
    by_hand = gain - 10 * np.log10(4e6 * np.pi * distance**2)
    assert by_hand - 0.02 < result.max_epfd <= result.upper_bound < result.max_epfd + 0.021
    assert by_hand <= result.upper_bound
    assert not result.notes


def test_an_overlap_between_grid_points_turns_a_pass_into_a_fail():
    # Each reaches 84.84 deg, so both are in view only within 0.09 deg of 0.5 E.
    pair = system(geo(-84.25), geo(85.25), power=41.5)
    assert study(pair, all_systems=True, grid=1).verdict == "pass"
    refined = study(pair, all_systems=True, grid=1, refine=True)
    assert refined.verdict == "fail"
    assert_close(refined.max_epfd - refined.plain_max_epfd, 3.0, 0.05)


@pytest.mark.slow
def test_the_maximum_of_several_systems_is_real_and_bounded():
    orbits = [[geo(-84.25)], [geo(85.25)], [kepler(26000, i=20)]]
    result = study(*(system(*o, name=f"S{n}") for n, o in enumerate(orbits)), refine=True)
    fixed = [epfd(each, result.latitude, result.longitude, [0]) for each in orbits[:2]]
    assert_close([each.epfd_at_worst for each in result.systems[:2]], fixed)
    edge = result.systems[2].single_satellite_epfd
    assert_close(result.max_epfd, added(*fixed, edge), 0.01)
    assert result.joint.max_epfd <= result.upper_bound < result.max_epfd + 0.03
    assert_close(np.nanmax(result.by_frequency[:, 1]), result.max_epfd)


@pytest.mark.slow
def test_the_worst_frequency_may_change_with_refinement():
    pair = system(geo(-84.25), geo(85.25))
    single = system(geo(180), name="B", power=1.5, signals=[signal(1207.14, "BPSK(2)")])
    assert_close(study(pair, single, grid=1).frequency_mhz, 1207.14, 0.05)
    assert_close(study(pair, single, grid=1, refine=True).frequency_mhz, 1176.45, 0.05)


@pytest.mark.slow
def test_a_search_that_runs_out_of_effort_says_so_and_does_not_pass(monkeypatch):
    monkeypatch.setattr("maskengine.epfd.simulation.search._EFFORT", 0)
    first = study(system(walker(6, 3, 1)), refine=True, grid=90)
    assert any("used up its effort" in note for note in first.notes)
    assert any("could not rule out" in note for note in first.notes)
    close = system(walker(6, 3, 1), power=first.margin_db - 0.03)
    assert study(close, refine=True, grid=90, all_systems=True).verdict == "inconclusive"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_no_flux_in_a_box_is_above_its_ceilings(seed):
    random = np.random.default_rng(seed)
    a = float(np.exp(random.uniform(np.log(6800), np.log(45000))))
    e = float(random.uniform(0, 1 - 6600 / a)) * (seed % 2)
    orbits = [kepler(a, e, *random.uniform(0, 180, 4).tolist()) for _ in range(3)]
    angles = [0, *np.sort(random.uniform(0, 60, 20)).tolist(), 90]
    table = dict(zip(angles, random.uniform(-20, 20, 22).tolist(), strict=True))
    shell = shell_of(*orbits, antenna={"table": table}, split=False)
    size = 10 ** random.uniform(-2, 0.5)
    ground, within = np.radians(np.hypot(size, size)), period(a) * size / 360
    times = random.uniform(0, period(a), 40)
    places = random.uniform(-86, 86, 300), random.uniform(-180, 180, 300)
    screen = Screen(shell, ground, within)
    coarse = screen(directions(*places), times).ravel() * screen.unit
    centres = np.stack([np.tile(places[0], 40), np.tile(places[1], 40), np.repeat(times, 300)])
    ceiling, _ = shell.ceiling(*centres, np.full(12000, ground), np.full(12000, within))
    assert ceiling.any()
    for _ in range(6):
        corner = np.clip(random.uniform(-3, 3, centres.shape), -1, 1)
        flux = shell.flux(*(centres + corner * [[size], [size], [within]]))
        assert (flux <= np.minimum(ceiling, coarse) * (1 + 1e-9)).all()


@pytest.mark.parametrize(
    ("orbits", "expected"),
    [
        ([walker(24, 3, 1)], (24, 1)),
        ([walker(24, 6, 0)], (4, 6)),
        ([walker(24, 6, 2)], (12, 2)),
        ([walker(12, 3, 1, raan_spread=180)], (4, 1)),
        ([walker(24, 3, 1), kepler(29599.8, 0, 56, 0, 0, 22.5)], (1, 1)),
        ([walker(24, 3, 1), kepler(29599.8, 0, 56)], (1, 1)),
        ([kepler(20000, 0.3, 60), kepler(20000, 0.3, 60, 0, 90, 180)], (1, 1)),
    ],
)
def test_only_true_symmetry_shortens_the_search(orbits, expected):
    assert shell_of(*orbits).repeats == expected
