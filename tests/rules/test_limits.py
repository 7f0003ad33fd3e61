"""The limits on epfd, pfd and side lobes, and the emission masks, against separate calculations."""

import math
import re

import numpy as np
import pytest

import maskengine
from maskengine.compliance import check

NAN = math.nan


def values(rule_id, **inputs):
    return maskengine.rule(rule_id).evaluate(**inputs).values


def close(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-6)


def in_force(document, names, **inputs):
    """Those of the rules that give a value for these inputs."""
    return [name for name in names.split() if values(f"{document}/{name}", **inputs) > -math.inf]


def test_an_epfd_curve_is_straight_in_the_time_for_which_it_is_exceeded():
    half_way = 100 - math.sqrt(10 * 1)
    close(values("RR22-2012/table-1a", diameter=0.6, percent=half_way), (-174 - 170.8) / 2)


def test_the_lower_level_holds_at_a_step_and_before_a_last_slope():
    close(values("RR22-2012/table-1b-40khz", diameter=5, percent=[99.8, 99.81]), [-185.4, -180])
    close(values("RR22-2012/table-1d", diameter=1.2, percent=[99.9999, 100]), [-160.4, -160])


@pytest.mark.parametrize(("table", "dishes"), [("1b", [1, 2, 5]), ("1c", [0.7, 0.9, 2.5, 5])])
def test_a_curve_in_1_mhz_is_14_db_above_that_in_40_khz(table, dishes):
    inputs = {"diameter": np.c_[dishes], "percent": 100 - np.geomspace(100, 1e-5, 500)}
    wide, narrow = (values(f"RR22-2012/table-{table}-{b}", **inputs) for b in ("1mhz", "40khz"))
    close(wide - narrow, 14)


@pytest.mark.parametrize(("table", "small", "large"), [("1a", 0.6, 1.2), ("1d", 1.2, 1.8)])
def test_latitude_caps_the_curves_of_the_larger_dishes(table, small, large):
    inputs = {"percent": 100, "latitude": [57.5, -60, 70]}
    close(values(f"RR22-2012/table-{table}", diameter=small, **inputs), -160)
    close(values(f"RR22-2012/table-{table}", diameter=large, **inputs), [-160, -162.125, -165.3])


def test_the_link_chooses_among_epfd_tables_that_share_a_band(tmp_path):
    file, inputs = tmp_path / "epfd.csv", {"frequency": 11, "diameter": 1.2, "latitude": 70}
    file.write_text("Percent,EPFD (dBW/m2/40kHz)\n0,-190\n99.9993,-185\n100,-161\n")
    with pytest.raises(maskengine.InputError, match="link"):
        check(file, "RR22-2012", inputs)
    for link, name, margin in [("down", "table-1a", -4.3), ("inter-satellite", "table-3", 1)]:
        (limit,) = check(file, "RR22-2012", inputs | {"link": link}).limits
        assert (limit.rule, limit.worst_margin_db) == (f"RR22-2012/{name}", pytest.approx(margin))


def test_no_epfd_curve_falls():
    percent = 100 - np.geomspace(100, 1e-5, 2000)
    for name, dishes in {"1a": [0.6, 1.2, 3, 10], "1d": [0.3, 0.45, 0.6, 0.9, 1.8, 2.4, 3]}.items():
        curves = values(f"RR22-2012/table-{name}", diameter=np.c_[dishes], percent=percent)
        assert (np.diff(curves) > -1e-9).all()


@pytest.mark.parametrize(
    ("rule_id", "other", "higher_db", "start"),
    [
        ("RR22-2012/14ghz", "S.524-9/14ghz", 3, 3),
        ("RR22-2012/14ghz-fm-tv", "S.524-9/14ghz-fm-tv", 3, 3),
        ("RR22-2012/14ghz-fm-tv-no-dispersal", "S.524-9/14ghz-fm-tv", 3, 3),
        ("RR22-2012/30ghz", "S.524-9/30ghz", 9, 3),
        ("RES156-2023/off-axis", "S.524-9/30ghz", 0, 2),
        ("TS38.101-5-V19.4.0/tangent", "47CFR25.218-2019/i1", 30, 2),
        ("TS38.101-5-V19.4.0/perpendicular", "47CFR25.218-2019/i2", 30, 3.5),
    ],
)
def test_an_off_axis_limit_is_another_document_s_moved_up(rule_id, other, higher_db, start):
    phi = np.arange(1801) / 10
    expected = np.where(phi >= start, values(other, phi=phi) + higher_db, NAN)
    close(values(rule_id, phi=phi), expected)


def test_the_allowance_for_fm_tv_brings_the_limit_on_the_total(tmp_path):
    file = tmp_path / "dish.csv"
    rows = (f"{phi / 2},{40 if phi == 0 else -20}\n" for phi in range(361))
    file.write_text("angle (deg),gain (dBi)\n" + "".join(rows))
    inputs = {"frequency": 14.25, "emission": "fm-tv"}
    result = check(file, "RR22-2012/14ghz", inputs, power="40 dBW", carrier_bandwidth="20 MHz")
    verdicts = {limit.rule: limit.verdict for limit in result.limits}
    assert verdicts == {"RR22-2012/14ghz": "pass", "RR22-2012/14ghz-fm-tv": "fail"}


# The corners of each limit on the pfd, as angles and levels.
PFD = {
    **dict.fromkeys(["c", "p", "s", "t"], ([5, 25], [-115, -105])),
    "a": ([5, 25], [-152, -142]),
    "b1": ([5, 25], [-150, -140]),
    "b2": ([5, 25], [-126, -116]),
    "d": ([0], [-95]),
    "n-4khz": ([5, 25], [-154, -144]),
    "q1": ([5, 20, 25], [-139, -119, -117]),
    "q2": ([5, 20, 25], [-127, -107, -105]),
    "r1": ([5, 25], [-132, -117]),
    "r2": ([5, 25], [-120, -105]),
    "u": ([5, 15, 25], [-120, -110, -105]),
    "v1": ([5, 25], [-144, -131]),
    "v2": ([5, 25], [-126, -113]),
}


@pytest.mark.parametrize("name", PFD)
def test_a_pfd_limit_joins_its_corners(name):
    angles = np.arange(181) / 2
    close(values(f"47CFR25.208-2026/{name}", elevation=angles), np.interp(angles, *PFD[name]))


@pytest.mark.parametrize(
    ("frequency", "orbit", "rain_fade", "expected"),
    [
        (10.8, "gso", False, []),
        (10.8, "ngso", False, ["b1", "b2"]),
        (18.7, "gso", False, ["c", "d"]),
        (18.7, "ngso", False, ["d"]),
        (38, "gso", False, ["q1"]),
        (38, "ngso", True, ["r2"]),
    ],
)
def test_the_band_the_orbit_and_rain_choose_a_pfd_limit(frequency, orbit, rain_fade, expected):
    inputs = {"elevation": 10, "frequency": frequency, "orbit": orbit, "rain_fade": rain_fade}
    assert in_force("47CFR25.208-2026", " ".join(PFD), **inputs) == expected


def test_a_shared_angle_takes_the_stricter_column():
    levels = values("47CFR101.115-2026/b", frequency=6.2, category="A", phi=[4.9, 5, 10, 100, 180])
    close(levels, [NAN, -25, -29, -55, -55])


def test_every_cell_of_the_antenna_standards(test_data):
    text = (test_data / "sources" / "47CFR101.115-2026.en.md").read_text(encoding="utf-8")
    rows = [row.split("</td><td>") for row in re.findall("<tr><td>(.*)</td></tr>", text)]
    seen, band = set(), ""
    for first, category, _, _, *cells in rows:
        band = first or band
        if (band, category) in seen or (band[:6], category) == ("31,000", "B") or "10,565" in band:
            continue
        seen.add((band, category))
        low, high = map(float, re.findall(r"[\d.]+", band.replace(",", ""))[:2])
        name = "b-cross" if "cross" in band else "b-dems" if band.startswith("10,630") else "b"
        levels = values(
            f"47CFR101.115-2026/{name}",
            frequency=np.c_[[low, high]] / 1000,
            category=category if category[0] in "AB" else "A",
            phi=[5, 10, 15, 20, 30, 100, 140],
        )
        close(levels, [[NAN if cell == "n/a" else -float(cell) for cell in cells]] * 2)
    assert len(seen) == len(rows) - 3 > 40


@pytest.mark.parametrize(
    ("rule_id", "inputs", "breakpoints"),
    [
        ("47CFR25.202-2026/f", {"bandwidth": 2, "power": 10}, [1, 2, 5]),
        ("47CFR101.111-2026/a1", {"bandwidth": 10, "power": 10}, [5, 10, 25]),
        ("47CFR90.210-2026/c", {"bandwidth": 0.02, "power": 10}, [0.005, 0.01, 0.05]),
        ("47CFR90.210-2026/e-100hz", {"bandwidth": 0.006, "power": 7}, [0.003, 0.0046, 0.053]),
        ("47CFR30.203-2026/a", {"bandwidth": 100}, [50, 60]),
        ("47CFR15.407-2026/b7", {"bandwidth": 20}, [11, 20, 30]),
    ],
)
def test_a_mask_changes_row_at_the_printed_offsets_on_both_sides(rule_id, inputs, breakpoints):
    found = maskengine.rule(rule_id).breakpoints("offset", **inputs)
    close(found, [*(-offset for offset in reversed(breakpoints)), *breakpoints])


def test_the_band_edges_of_wi_fi_hold_from_every_channel():
    centre_mhz = np.arange(5730, 5850, 5)[:, None]
    offset = np.array([5650, 5700, 5725, 5726, 5849, 5850, 5855, 5925]) - centre_mhz
    levels = values("47CFR15.407-2026/b4i", frequency=centre_mhz / 1000, offset=offset)
    close(levels, [[-27, 10, 27, NAN, NAN, 27, 15.6, -27]] * len(centre_mhz))


@pytest.mark.parametrize(
    ("frequency", "spans_bands", "device", "expected"),
    [
        (5.18, False, "client", ["b1"]),
        (5.3, False, "client", ["b2"]),
        (5.6, False, "client", ["b3"]),
        (5.825, False, "client", ["b4i"]),
        (5.835, True, "client", ["b5ii"]),
        (5.875, False, "access-point", ["b5i"]),
    ],
)
def test_the_channel_and_the_device_choose_a_wi_fi_mask(frequency, spans_bands, device, expected):
    inputs = {"frequency": frequency, "spans_bands": spans_bands, "device": device, "offset": 500}
    assert in_force("47CFR15.407-2026", "b1 b2 b3 b4i b5i b5ii b6", **inputs) == expected


def test_a_narrow_channel_at_80_ghz_gets_a_caution():
    rule = maskengine.rule("47CFR101.111-2026/a2ii").bind(frequency=73, power=0, offset=400)
    with pytest.warns(maskengine.CautionWarning, match="500 MHz"):
        rule(bandwidth=250)
    assert not any("500 MHz" in text for text in rule.evaluate(bandwidth=500).cautions)


@pytest.mark.parametrize("section", ["25.202", "101.111", "90.210", "96.41", "30.203", "15.407"])
def test_every_emission_mask_says_how_it_is_measured(cli, section):
    for rule in cli("show", f"47CFR{section}-2026", "--format", "json").json["rules"]:
        measurement, (level, _, bandwidth) = rule["measurement"], rule["unit"].partition("/")
        assert rule["axis"] == "offset"
        assert bool(measurement["reference"]) == (level != "dBm")
        if bandwidth:
            hertz = {"100Hz": 100, "4kHz": 4e3, "100kHz": 1e5, "MHz": 1e6}[bandwidth]
            assert measurement["resolution_hz"] == hertz
