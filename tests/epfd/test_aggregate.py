"""Spectra, the sum of systems, the checks beside it, and the verdict."""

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
    signal,
    study,
    system,
    walker,
    world,
)
from scipy.integrate import quad
from support import ROOT, library_of, rule_file

from maskengine.epfd.grid import contenders, highest_sums


def bpsk(offset, n):
    return np.sinc(offset / (1.023 * n)) ** 2 / (1.023 * n)


def boc(offset, m, n):
    """The usual closed form for a sine-phased subcarrier."""
    chip, sub = 1.023 * n, 1.023 * m
    pulse = (np.cos if 2 * m // n % 2 else np.sin)(np.pi * offset / chip)
    return chip * (pulse * np.tan(np.pi * offset / (2 * sub)) / (np.pi * offset)) ** 2


def window_db(density, offset, *rates):
    return 10 * np.log10(quad(density, offset - 0.5, offset + 0.5001, rates, limit=200)[0])


def factor_at(result, frequency):
    return result.systems[0].spectrum_db[np.abs(result.frequencies_mhz - frequency).argmin()]


@pytest.mark.parametrize(("n", "share_db"), [(10, -10.11), (2, -3.39), (1, -1.17)])
def test_a_total_power_is_spread_by_the_modulation(n, share_db):
    signals = [signal(1190, f"bpsk ({n})")]
    total = study(system(geo(0), power="30 dBm", signals=signals))
    assert_close(total.max_epfd - study(system(geo(0), signals=signals)).max_epfd, share_db, 0.005)
    for offset in (0.7, 3, -10.23, 24.5):
        expected = window_db(bpsk, offset, n) - window_db(bpsk, 0, n)
        assert_close(factor_at(total, 1190 + offset), expected, 0.005)


@pytest.mark.parametrize(("m", "n"), [(1, 1), (10, 5), (5, 2), (15, 10)])
def test_boc_has_its_power_in_the_strongest_window(m, n):
    result = study(system(geo(0), signals=[signal(1190, f"BOC({m},{n})")]))
    peak = abs(result.frequency_mhz - 1190)
    assert 0.5 * m < peak < 1.1 * m
    assert_close(result.max_epfd, study(system(geo(0))).max_epfd)
    for offset in (0.1, -2.2, 7.7, 20):
        expected = window_db(boc, offset, m, n) - window_db(boc, peak, m, n)
        assert_close(factor_at(result, 1190 + offset), expected, 0.005)


def test_a_table_of_factors_keeps_a_narrow_peak_and_notes_its_ends():
    table = {1170: -30, "1.18 GHz": -10, 1180.004: 0, 1180.008: -10}
    result = study(system(geo(0), signals=[{"table": table}]))
    assert result.frequency_mhz == 1180.004
    assert_close([factor_at(result, 1175), factor_at(result, 1190)], [-20, np.nan])
    assert any("ends at 1180.01 MHz" in note for note in result.notes)


def test_signals_add_each_with_its_own_power():
    result = study(system(geo(0), power=3, signals=[signal(), signal(power="-24 dBW/4kHz")]))
    assert_close(result.max_epfd - study(system(geo(0))).max_epfd, added(3, -0.0206), 1e-4)


def test_the_sum_peaks_between_centre_frequencies():
    medium, fixed = [walker(6, 3, 1)], [geo(80)]
    result = study(system(*medium), system(*fixed, name="B", power=4, signals=[signal(1181.565)]))
    one, other = by_row(world(medium, period(29599.8)))[:, None], world(fixed, 0) + 4

    def total(frequency):
        first, second = (window_db(bpsk, frequency - c, 10) for c in (1176.45, 1181.565))
        return added(one + first, other + second) - window_db(bpsk, 0, 10)

    assert 1177 < result.frequency_mhz < 1181
    assert_close(result.max_epfd, max(total(f).max() for f in np.arange(1177, 1181, 0.05)), 0.001)
    assert_close(result.table, total(result.frequency_mhz), 0.001)
    assert_close(
        result.by_frequency[[0, -1]], [[f, total(f).max()] for f in (1164.5, 1214.5)], 0.005
    )
    row, column = (round(x / 15) for x in (result.latitude + 90, result.longitude + 180))
    assert_close(result.table[row, column], result.max_epfd)
    assert_close(added(*(each.epfd_at_worst for each in result.systems)), result.max_epfd)
    assert sum(each.share for each in result.systems) == pytest.approx(1)


def test_leaving_out_beaten_cells_changes_no_maximum():
    random = np.random.default_rng(1)
    tables = [random.random((40, 80)), random.random((40, 1)), *random.random((4, 40, 80))]
    weights = random.random((50, 6)) ** 4
    cells, values = contenders(tables)
    everything = np.stack(np.broadcast_arrays(*tables), -1)
    assert (everything[*cells.T] == values).all()
    assert_close(highest_sums(values, weights)[1], (everything @ weights.T).max((0, 1)), 1e-12)


def test_one_satellite_and_the_analytic_estimate():
    fixed, medium = study(system(geo(0), power=5), system(walker(12, 4, 1), name="B")).systems
    nearest_m = (GEOSTATIONARY - AIRCRAFT) * 1000
    assert_close(fixed.single_satellite_pfd, 5 - 10 * np.log10(4 * np.pi * nearest_m**2))
    alone = np.nanmax(epfd([kepler(29599.8)], 0, np.arange(0, 90, 0.001), [0]))
    assert_close(medium.single_satellite_epfd, alone, 0.001)
    assert (fixed.planes, medium.planes) == (1, 4)
    assert_close(medium.analytic_epfd, alone + 10 * np.log10(4), 0.001)
    assert study(system(walker(12, 4, 1), planes=9)).systems[0].planes == 9


def test_the_joint_simulation_is_of_all_satellites_on_one_clock():
    medium, fixed = [walker(4, 2, 1)], [geo(80)]
    result = study(system(*medium), system(*fixed, name="B"))
    times = np.arange(0, result.joint.duration_s - 1, period(29599.8) / 360)
    place = result.latitude, result.longitude
    assert_close(result.joint.max_epfd, epfd([*medium, *fixed], *place, times))
    assert_close(result.joint.max_epfd, epfd([*medium, *fixed], *place, [result.joint.time_s]))


@pytest.mark.parametrize(
    ("power", "all_systems", "verdict"),
    [(0, True, "pass"), (0, False, "inconclusive"), (60, True, "fail"), (60, False, "fail")],
)
def test_verdicts(power, all_systems, verdict):
    result = study(system(geo(0), power=power), all_systems=all_systems, grid=1)
    assert result.verdict == verdict
    assert result.margin_db == -121.5 - result.max_epfd
    assert result.share_of_limit == pytest.approx(10 ** (-result.margin_db / 10))


def test_a_joint_simulation_over_the_limit_forbids_a_pass():
    coarse = {"grid": 90, "orbit_step": 180, "all_systems": True}
    margin = study(system(kepler(20000, i=50)), **coarse).margin_db
    result = study(system(kepler(20000, i=50), power=margin - 0.01), **coarse)
    assert result.max_epfd < result.limit < result.joint.max_epfd
    assert result.verdict == "inconclusive"
    assert "joint simulation exceeds it" in result.reason


@pytest.mark.parametrize(
    ("orbit", "settings", "needed"),
    [
        (kepler(20000), {"grid": 90, "orbit_step": 90}, "'grid: 1 deg' and 'orbit_step: 1 deg'."),
        (kepler(20000), {"grid": 1, "orbit_step": 90}, ": 'orbit_step: 1 deg'."),
        (geo(0), {"grid": 2}, ": 'grid: 1 deg'."),
        (geo(0), {"grid": 1, "orbit_step": 90}, None),
        (geo(0), {"grid": 90, "refine": True}, None),
    ],
)
def test_a_pass_needs_refinement_or_the_sampling_of_the_method(orbit, settings, needed):
    result = study(system(orbit), all_systems=True, **settings)
    assert result.verdict == ("inconclusive" if needed else "pass")
    assert result.reason.endswith(needed or "of the limit.")


def test_the_sampling_comes_from_the_rule_file_and_older_copies_need_none():
    text = (ROOT / "rules/itu-r/M.1642-2.yaml").read_text()
    wider = library_of(text.replace("grid_step:        {value: 1,", "grid_step: {value: 15,"))
    assert study(system(geo(0)), all_systems=True, library=wider).verdict == "pass"
    older = library_of("".join(x for x in text.splitlines(True) if "_step:" not in x))
    verdicts = [study(system(geo(0)), all_systems=True, library=older, grid=g) for g in (1, 15)]
    assert [result.verdict for result in verdicts] == ["pass", "inconclusive"]


@pytest.mark.parametrize(
    ("slip", "expected"),
    [
        ({"power": "-155 dBW"}, "a power of -155 dBW looks like a level received"),
        ({"signals": [signal(), signal(power="-125 dBm")]}, "a power of -125 dBm looks like"),
        ({"antenna": {"gain": -130}}, "dB under the limit"),
    ],
)
def test_a_level_that_no_satellite_sends_gets_a_caution(slip, expected):
    (caution,) = study(system(geo(0), **slip)).cautions
    assert expected in caution
    assert study(system(geo(0), power="-25 dBW/MHz")).cautions == ()


@pytest.mark.parametrize(
    "slip",
    [
        {"power": "-155 dBW"},
        {"signals": [signal(), signal(power="-125 dBm")]},
        {"antenna": {"gain": -130}},
    ],
)
def test_a_system_that_a_slip_leaves_out_of_the_sum_cannot_pass(slip):
    weak = {**system(geo(0), **slip), "name": "Weak"}
    result = study(system(geo(9)), weak, all_systems=True, refine=True)
    assert result.verdict == "inconclusive"
    assert "the levels of Weak are too low" in result.reason


@pytest.mark.parametrize(
    ("step", "level", "verdict"), [(1, -122, "pass"), (2, -122, "inconclusive"), (90, -121, "fail")]
)
def test_submitted_results_pass_only_on_the_grid_of_the_method(tmp_path, step, level, verdict):
    file = tmp_path / "list.csv"
    file.write_text("".join(f"{latitude},{level}\n" for latitude in range(-90, 91, step)))
    theirs = {"name": "Theirs", "results": str(file), "signals": [signal()]}
    assert study(theirs, all_systems=True).verdict == verdict


@pytest.mark.parametrize(("orbit", "count"), [(kepler(8000), 1), (geo(0), 0)])
def test_a_caution_of_the_antenna_counts_at_the_angles_that_the_study_uses(orbit, count):
    top = "cautions: [{when: phi > 30, message: Extrapolated}]"
    library = library_of(rule_file("formula: -phi / 9", "phi: {unit: deg}", unit="dBi", top=top))
    cautions = study(system(orbit, antenna={"rule": "T-1/r"}), library=library).cautions
    assert ["Extrapolated" in caution for caution in cautions] == [True] * count
