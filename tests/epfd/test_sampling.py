"""The plain figures against the slow implementation and the reference results."""

import json

import numpy as np
import pytest
from epfd_support import (
    AIRCRAFT,
    GEOSTATIONARY,
    added,
    assert_close,
    by_row,
    epfd,
    geo,
    kepler,
    period,
    study,
    system,
    walker,
    world,
)
from support import ROOT, library_of

import maskengine
from maskengine.epfd import load_study, run_study

BUMPY = {0: 13, 5: 14, 10: 15, 14: 13, 20: 5, 33.3: 9, 90: -3}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["walker", "elliptical", "geostationary", "aggregate"])
def test_reference_scenarios(test_data, name):
    folder = test_data / "reference" / "epfd"
    expected = json.loads((folder / f"{name}.expected.json").read_text())
    result = run_study(load_study(folder / f"{name}.yaml"))
    assert_close(result.max_epfd, expected["max_epfd"], 0.001)
    assert_close(result.frequency_mhz, expected["frequency_mhz"], 0.3)
    for ours, theirs in zip(result.systems, expected["systems"], strict=True):
        assert_close(ours.by_latitude, np.array(theirs["by_latitude"], float), 0.001)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_random_orbits_agree_with_the_slow_implementation(seed):
    random = np.random.default_rng(seed)
    a = float(np.exp(random.uniform(np.log(6900), np.log(60000))))
    orbits = [
        kepler(
            a,
            float(random.uniform(0, 1 - 6700 / a)) * (seed % 3 > 0),
            float(random.uniform(0, 180)),
            *random.uniform(0, 360, 3).tolist(),
        )
        for _ in range(random.integers(1, 7))
    ]
    angles = [0, *np.sort(random.uniform(0, 90, 8)).tolist(), 90]
    antenna = dict(zip(angles, random.uniform(-10, 25, 10).tolist(), strict=True))
    result = study(system(*orbits, antenna={"table": antenna}, split=False), grid=10)
    expected = by_row(world(orbits, period(a), antenna, grid=10))
    assert_close(result.systems[0].by_latitude[:, 1], expected)


@pytest.mark.parametrize("more", [{}, {"raan_spread": 180}])
def test_walker_patterns(more):
    orbits = [walker(12, 4, 3, 7500, 86, **more)]
    found = study(system(*orbits, antenna={"table": BUMPY})).systems[0]
    assert_close(found.by_latitude[:, 1], by_row(world(orbits, period(7500), BUMPY)))


def test_a_geosynchronous_table_agrees_at_every_place():
    orbits = [geo(80), kepler(42164.2, 0.075, 41, 135, 270, 0)]
    found = study(system(*orbits, antenna={"table": BUMPY}), grid=6).systems[0]
    assert (found.form, found.parts[0].reason) == ("table", "geosynchronous")
    assert_close(found.table, world(orbits, period(42164.2), BUMPY, grid=6))


def test_work_cut_by_longitude_and_time_adds_up(monkeypatch):
    monkeypatch.setattr("maskengine.epfd.simulation.search.COLUMNS", 7)
    monkeypatch.setattr("maskengine.epfd.simulation.survey.COLUMNS", 7)
    monkeypatch.setattr("maskengine.epfd.simulation.search._TIMES", 5)
    inclined = [kepler(42164.2, 0, 55)]
    result = study(system(walker(6, 3, 1)), system(*inclined, name="B"))
    assert_close(result.systems[0].table[:, 0], by_row(world([walker(6, 3, 1)], period(29599.8))))
    assert_close(result.systems[1].table, world(inclined, period(42164.2)))


def test_a_satellite_straight_overhead_gives_the_figure_worked_by_hand():
    spreading = 10 * np.log10(4 * np.pi * ((GEOSTATIONARY - AIRCRAFT) * 1000) ** 2)
    table = study(system(geo(0), power=12, antenna={"gain": 14})).table
    assert_close(table[6, 12], 12 + 14 - spreading - 22.21, 1e-5)


@pytest.mark.parametrize(("offset", "seen"), [(-1e-7, True), (1e-7, False)])
def test_the_edge_of_visibility_is_exact(offset, seen):
    edge = np.degrees(np.arccos(AIRCRAFT / GEOSTATIONARY * np.cos(np.radians(3.54)))) + 3.54
    assert np.isfinite(study(system(geo(edge + offset))).table[6, 12]) == seen


def test_lists_and_tables_are_split_and_added():
    medium, lower, fixed = [walker(6, 3, 1)], [walker(4, 2, 1, 26559.8)], [geo(80)]
    found = study(system(*medium, *fixed, *lower)).systems[0]
    assert [(each.form, each.satellites) for each in found.parts] == [
        ("list", 6),
        ("list", 4),
        ("table", 1),
    ]
    lists = by_row(world(medium, period(29599.8))), by_row(world(lower, period(26559.8)))
    assert_close(found.table, added(added(*lists)[:, None], world(fixed, 0)))


def test_shells_whose_nodes_drift_apart_are_split():
    assert (
        len(study(system(walker(4, 2, 1, 7500, 53), walker(4, 2, 1, 7500, 70))).systems[0].parts)
        == 2
    )


@pytest.mark.parametrize("orbit", [kepler(42300), kepler(42164.2, i=170), kepler(26561.8, i=55)])
def test_an_orbit_that_passes_every_longitude_gives_a_list(orbit):
    assert study(system(orbit)).systems[0].form == "list"


def test_the_user_can_overrule_the_form_and_the_split():
    listed = study(system(geo(80), form="list")).systems[0]
    assert_close(listed.table[:, 0], by_row(world([geo(80)], 0)))

    half_day = [kepler(26561.8, 0.7, 63.4, 0, 270)]
    result = study(system(*half_day, form="table"))
    times = np.arange(48) / 24 * period(26561.8)
    assert_close(result.table, epfd(half_day, result.latitudes[:, None], result.longitudes, times))
    assert any("worse geometry" in note for note in result.notes)

    both = [kepler(20000, i=50), kepler(30000, i=20)]
    found = study(system(*both, split=False, duration="1 day")).systems[0]
    times = np.arange(0, 86400, period(20000) / 24)
    expected = epfd(both, result.latitudes[:, None], result.longitudes, times)
    assert len(found.parts) == 1
    assert_close(found.table[:, 0], by_row(expected))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "inputs"),
    [
        ("multi-beam", {"g_max": 30, "psi_b": 2, "l_n": -25}),
        ("leo", {"g_max": 35, "psi_b": 1.6}),
        ("meo", {"g_max": 35, "psi_b": "0.03 rad"}),
        ("taylor", {"g_max": 20, "diameter": "1.2 m", "frequency": "1176 MHz"}),
    ],
)
def test_a_satellite_antenna_can_be_a_rule(name, inputs):
    rule = maskengine.rule(f"S.1528-0/{name}").bind(**inputs)
    orbits = [walker(6, 3, 1, 12000)]
    result = study(system(*orbits, antenna={"rule": rule.id, "inputs": inputs}))
    expected = world(orbits, period(12000), lambda angle: rule(phi=angle))
    assert_close(result.systems[0].by_latitude[:, 1], by_row(expected), 0.001)
    assert result.fingerprints[rule.id] == rule.fingerprint


def test_a_relative_rule_in_radians_with_a_step():
    library = library_of(
        "format: 1\ndocument: {id: T-1, caution: A draft}\ninputs: {theta: {unit: rad}}\nrules:\n"
        "  r: {ref: a, kind: pattern, unit: dB,\n"
        "    segments: {theta < 0.1: 0, otherwise: -9 * theta - 5}}"
    )
    antenna = {"rule": "T-1/r", "over": "theta", "peak_gain": "10 dBd"}
    result = study(system(geo(1), antenna=antenna), library=library, grid=3)

    def gain(angle):
        return 12.15 + np.where(np.radians(angle) < 0.1, 0, -9 * np.radians(angle) - 5)

    assert_close(result.table, world([geo(1)], 0, gain, grid=3))
    assert result.cautions == ("T-1: A draft",)


def edited(*changes):
    text = (ROOT / "rules/itu-r/M.1642-2.yaml").read_text().replace("id: M.1642-2", "id: MINE-1")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new, 1)
    return {"library": library_of(text), "method": "MINE-1"}


def test_an_edited_copy_of_the_method_changes_the_study():
    one = system(geo(0))
    usual = study(one)
    assert study(one, **edited(("formula: -121.5", "formula: -170"))).verdict == "fail"
    overhead = study(one, **edited(("90: -22.21\n", "90: -20.21\n"))).table[6, 12]
    assert_close(overhead, usual.table[6, 12] + 2, 1e-5)
    higher = study(one, **edited(("value: 12192, unit: m", "value: 1000, unit: km"))).table[6, 12]
    nearer = (GEOSTATIONARY - AIRCRAFT) / (GEOSTATIONARY - 7378.137)
    assert_close(higher, usual.table[6, 12] + 20 * np.log10(nearer), 1e-5)
    steep = study(one, **edited(("value: -3.54", "value: 80")))
    assert np.isfinite(steep.table).sum() == 1
    assert study(one, **edited(("value: 1215", "value: 1300"))).frequencies_mhz[-1] == 1299.5


@pytest.mark.parametrize("value", ["6378.137", "3.986005e+5", "1082.63e-6", "7.2921151467e-5"])
def test_each_constant_of_the_earth_counts(value):
    one = system(kepler(8000, i=40))
    changed = study(one, **edited((f"value: {value}", f"value: {float(value) * 1.05}")))
    assert np.nanmax(abs(changed.by_latitude - study(one).by_latitude)) > 1e-5
