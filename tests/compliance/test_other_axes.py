"""Tables along a rule's own axis, limits below the peak, and a rule in place of a pattern."""

import math
import re
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from support import library_of, rule_file

import maskengine
from maskengine import InputError
from maskengine.compliance import check
from maskengine.patterns import pattern_from_arrays, traces_from_arrays
from maskengine.report.compliance import render_report

ELEVATION = "elevation: {unit: deg, min: 0, max: 90}"
PFD = """segments:
  0 <= elevation <= 5:   -115
  5 < elevation <= 25:   -115 + (elevation - 5) / 2
  25 < elevation <= 90:  -105
"""
PHI = "phi: {unit: deg, min: 0, max: 180, fold: true}"
EPFD = "table: {over: percent, interpolate: log, towards: 100, points: "
EPFD += "{0: -175, 99: -170, 99.9: -160, 100: -160}}"
DEGREES = np.arange(91.0)


def limit_text(body=PFD, inputs=ELEVATION, unit="dBW/m2/MHz"):
    return rule_file(body, inputs, unit=unit, kind="limit")


def judge(x, y, unit="dBW/m2/MHz", text=None, axis=("elevation", "deg"), **options):
    y = np.broadcast_to(y, np.shape(x))
    table = traces_from_arrays(x, y, axis=axis[0], axis_unit=axis[1], unit=unit)
    return check(table, "T-1", library=library_of(text or limit_text()), **options)


@pytest.mark.parametrize(
    ("level", "unit", "options", "margin"),
    [
        (-116, "dBW/m2/MHz", {}, 1),
        (-84, "dBm/m2/MHz", {}, -1),
        (1e-12, "W/m2/MHz", {}, 5),
        (-140, "dB(W/(m2*4kHz))", {}, 25 - 10 * math.log10(250)),
        (-140, "dB(W/(m2*4kHz))", {"carrier_bandwidth": "40 kHz"}, 15),
        (-116, "dBW/m2/MHz", {"level_offset": 3}, -2),
        (-116, "dBW/m2/MHz", {"angles": "15:90"}, 6),
    ],
)
def test_a_flux_density_is_converted_to_the_unit_of_the_rule(level, unit, options, margin):
    (limit,) = judge(DEGREES, level, unit, **options).limits
    assert limit.worst_margin_db == pytest.approx(margin)
    assert (limit.verdict, limit.axis) == ("pass" if margin > 0 else "fail", "elevation")
    assert limit.worst_at == limit.worst_angle_deg == (15 if "angles" in options else 0)


def test_the_axis_is_converted_too():
    limit = judge(np.radians(DEGREES), -104 - abs(DEGREES - 30), axis=("elevation", "rad")).limits[
        0
    ]
    assert (limit.worst_margin_db, limit.worst_at) == pytest.approx((-1, 30))


@pytest.mark.parametrize(
    ("x", "y", "gap"),
    [
        (DEGREES[:61], -120, "holds from 60 to 90 deg, where there is no data"),
        (np.r_[DEGREES[:30], DEGREES[80:]], -120, "no samples from 29 to 80 deg"),
        ([0, 25, 90], [-115, -105, -105], "2.00 dB over T-1/r at 5 deg"),
    ],
)
def test_what_a_table_does_not_show_is_a_gap(x, y, gap):
    result = judge(x, y)
    assert result.verdict == "inconclusive"
    assert gap in result.gaps[0]


def test_a_table_at_the_corners_of_the_mask_passes_with_a_caution():
    x, y = [0, 5, 25, 90], [-115, -115, -105, -105]
    result = judge(x, y)
    assert result.verdict == "pass"
    assert "65 deg apart" in result.cautions[0]
    assert judge(x, y, max_step=10).verdict == "inconclusive"


def test_gains_by_elevation_take_an_input_and_an_open_row_takes_the_span_given():
    rows = "segments: {elevation <= 0: 40, 0 < elevation <= 5: 40 + 3 * elevation}"
    text = limit_text(rows, "elevation: {unit: deg, min: -90, max: 90}", "dBW/4kHz")
    result = judge(np.arange(-2, 10.0), 10, "dBi", text, density="-14 dBW/4kHz")
    assert (result.verdict, result.max_density) == ("pass", pytest.approx(30))
    assert "span given, -2 to 9 deg" in result.scope[0]
    assert judge(np.arange(2, 10.0), 10, "dBW/4kHz", text).verdict == "inconclusive"


@pytest.mark.parametrize(("over", "verdict"), [(8, "pass"), (10, "fail")])
def test_a_share_of_the_axis_may_exceed(over, verdict):
    text = limit_text(PFD + "tolerances: [{ref: n, angle_share: 10, excess: 3}]")
    levels = np.where((DEGREES >= 40) & (40 + over > DEGREES), -103, -120)
    (limit,) = judge(DEGREES, levels, text=text).limits
    assert (limit.verdict, limit.strict_verdict) == (verdict, "fail")
    assert [(s.used, s.allowed, s.total) for s in limit.tolerances] == [(over, 9, 90)]
    assert judge(DEGREES, levels, text=text, strict=True).verdict == "fail"


@pytest.mark.parametrize(
    ("x", "y", "verdict", "margin"),
    [
        ([0, 99, 99.9, 100], [-180, -171, -163, -162], "pass", 1),
        ([100, 1, 0.1, 0], [-180, -171, -163, -162], "pass", 1),  # the percentage exceeded
        ([50, 99, 100], [-180, -171, -162], "pass", 1),
        ([0, 99, 100], [-180, -169, -162], "fail", -1),
        ([0, 99.9, 100], [-180, -163, -162], "inconclusive", 2),  # 99 % may be up to -163
        ([0, 99, 99.9], [-180, -171, -163], "inconclusive", 1),
    ],
)
def test_a_distribution_is_judged_by_percentage_of_time(x, y, verdict, margin):
    text = limit_text(EPFD, 'percent: {unit: "%", min: 0, max: 100}')
    result = judge(x, y, text=text, axis=("percent", "%"))
    assert (result.verdict, result.limits[0].worst_margin_db) == (verdict, pytest.approx(margin))
    assert any("is taken from 100" in caution for caution in result.cautions) == (x[0] == 100)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"unit": "dBW/m2"}, "whole unit in the heading"),
        ({"axis": ("azimuth", "deg")}, "is not the elevation"),
        ({"axis": ("x", "MHz")}, "runs along elevation in deg"),
        ({"rbw": "1 kHz"}, "--rbw is not for"),
        ({"skew": 3}, "--skew is not for"),
        ({"power": "1 W"}, "leave out --density"),
        ({"text": limit_text("formula: 1e-9 * elevation", unit="W/m2")}, "a margin is in dB"),
        ({"text": limit_text("formula: 3 - phi", PHI, "dBi")}, "take a pattern"),
    ],
)
def test_a_table_of_something_else_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        judge(DEGREES, -120, **options)


def test_the_headings_choose_among_the_axes_of_a_document(cli, gains):
    gain = "  gain: {ref: x, kind: limit, unit: dBi, segments: {phi > 5: -28}}\n"
    text = limit_text("axis: elevation\n" + PFD, f"{ELEVATION}\n{PHI}")
    Path("t.yaml").write_text(text + gain)
    pfd = "\n".join(f"{x};7;-116,5;-115" for x in range(91))
    Path("p.csv").write_text(f"Angle of arrival (°);Beam;PFD dBW/m²/MHz;Limit (dBW/m2/MHz)\n{pfd}")
    dish = np.column_stack([np.arange(-1800, 1801) / 10, gains()])
    np.savetxt("d.csv", dish, "%.2f", ",", header="Elevation (deg),Gain (dBi)", comments="")
    job = "--against", "T-1", "--rules", "t.yaml", "--format", "json"
    for file, axis, margin in (("p.csv", "elevation", 1.5), ("d.csv", "phi", 2)):
        (limit,) = cli("check", file, *job).json["limits"]
        assert (limit["axis"], limit["axis_unit"], limit["worst_margin_db"]) == (
            axis,
            "deg",
            margin,
        )
    assert (
        "Not judged: the limits of T-1 along phi."
        in cli("check", "p.csv", *job[:4], "--report", "p.xlsx").out
    )
    samples = openpyxl.load_workbook("p.xlsx")["Samples"]
    assert [cell.value for cell in samples[1]][3:6] == ["elevation_deg", "level", "limit"]
    assert cli("check", "p.csv", *job, "--report", "p.csv").status == 2
    assert Path("p.csv").read_text().startswith("Angle")


@pytest.mark.slow
def test_each_report_shows_the_axis_of_the_rule():
    result = judge(DEGREES, -110)
    page = render_report(result, "html").decode()
    assert re.search(r"Elevation \(deg\)</th>.*>0 to 3<.*>-5.00<", page, re.S)
    assert "off axis" not in page.lower()
    assert "Highest input" not in page
    assert render_report(result, "pdf").startswith(b"%PDF")
    unjudged = judge(DEGREES, -110, text=limit_text(PFD + "applies: [{when: 1 > 2, ref: x}]"))
    assert unjudged.verdict == "inconclusive"
    assert render_report(unjudged, "png").startswith(b"\x89PNG")


def below_peak(value=-25, scope=""):
    inputs = PHI + "\npolarization: {type: choice, choices: [co, cross], default: co}"
    return limit_text(f"segments: {{phi >= 5: {value}}}\n{scope}", inputs, "dB")


@pytest.mark.parametrize("unit", ["dBi", "dBW/4kHz"])
def test_a_limit_below_the_peak_holds_for_gains_and_for_eirp(dish, unit):
    result = check(dish((8, 10), unit=unit), "T-1", library=library_of(below_peak()), max_step=0.1)
    assert (result.verdict, result.limits[0].worst_margin_db) == ("pass", pytest.approx(8))


def test_a_cross_polar_cut_is_below_the_co_polar_peak(gains):
    library = library_of(below_peak(scope="applies: [{when: polarization == 'cross', ref: x}]"))
    angles, cross = np.arange(-1800, 1801) / 10, np.full(3601, 20.0)
    both = pattern_from_arrays(angles, {"co": gains(), "cross": cross}, unit="dBi")
    assert check(both, "T-1", library=library).limits[0].worst_margin_db == pytest.approx(-2)
    alone = pattern_from_arrays(angles, {"cross": cross}, unit="dBi")
    with pytest.raises(InputError, match="co-polar peak"):
        check(alone, "T-1", library=library)


def test_relative_levels_need_no_peak_gain_for_a_limit_below_the_peak(cli, gains):
    rows = np.column_stack([np.arange(-1800, 1801) / 10, gains([(8, 10)]) - 43])
    np.savetxt("d.csv", rows, "%.2f", ",", header="Angle (deg),Level (dB)", comments="")
    Path("t.yaml").write_text(below_peak())
    data = cli("check", "d.csv", "--against", "T-1", "--rules", "t.yaml", "--format", "json").json
    assert (data["verdict"], data["limits"][0]["worst_margin_db"]) == ("pass", pytest.approx(8))
    assert "--peak-gain" in cli("check", "d.csv", "--against", "S.465-6", "diameter=1").err
    with pytest.raises(InputError, match="as -25"):
        check("d.csv", "T-1", library=library_of(below_peak(25)))


def test_a_reference_pattern_is_judged_at_exactly_48_degrees(cli):
    # There S.465 gives -10 dBi, and S.524 still 42 - 25 log(48) in 40 kHz.
    job = "--against", "S.524-9/14ghz", "--density", "-14 dBW/4kHz", "d_over_lambda=57"
    data = cli("check", "--pattern", "S.580-6/objective", *job, "--format", "json").json
    assert (data["verdict"], data["complete"]) == ("pass", True)
    assert data["max_density"] == pytest.approx(42 - 25 * math.log10(48))
    assert abs(data["limits"][0]["worst_at"]) == 48
    assert "lets some side lobes exceed" in " ".join(data["cautions"])
    assert "in place of a file" in cli("check", "a.csv", "--pattern", "S.580-6/objective", *job).err
    assert "is no pattern" in cli("check", "--pattern", "S.524-9/elevation-uplift", *job).err


@pytest.mark.parametrize(
    ("envelope", "limit", "skew", "margin"),
    [
        ("phi <= 7.0051: 10, otherwise: 0", "phi <= 7.0049: 12, otherwise: 2", None, -8),
        ("otherwise: 0", "7.0041 < phi < 7.0042: -1, otherwise: 2", None, -1),
        ("otherwise: -abs(phi - 7.0055) * 20", "otherwise: 2", None, 2),
        ("otherwise: 0", "3.0001 < arc_distance < 3.0002: -4, otherwise: 2", 30, -4),
    ],
)
def test_a_reference_pattern_is_judged_between_the_steps_of_any_grid(envelope, limit, skew, margin):
    inputs = PHI + "\narc_distance: {unit: deg, min: 0, max: 180, default: 0}"
    own = rule_file(f"segments: {{{envelope}}}\nadjustments: [{{ref: x, add: 0 * phi}}]", PHI,
                    unit="dBi", kind="pattern", document="P-1")  # fmt: skip
    library = library_of(own, limit_text(f"segments: {{{limit}}}", inputs, "dBi"))
    result = check(library["P-1/r"], "T-1", library=library, skew=skew)
    assert result.limits[0].worst_margin_db == pytest.approx(margin, abs=0.005)


def test_a_bound_reference_is_incomplete_where_it_has_no_value():
    pattern = maskengine.rule("S.465-6/reference").bind(d_over_lambda=20)
    result = check(pattern, "S.524-9/14ghz", density="-14 dBW/4kHz")
    assert result.verdict == "inconclusive"
    assert "2.5 to" in result.gaps[0]
    assert result.given["d_over_lambda"] == "20"


@pytest.mark.parametrize(("inputs", "margin"), [({}, -10), ({"polarization": "cross"}, 5)])
def test_the_polarization_of_a_reference_chooses_its_cut(inputs, margin):
    both = PHI + "\npolarization: {type: choice, choices: [co, cross], default: co}"
    rows = "segments: {polarization == 'co': 10 + 0 * phi, otherwise: -10}"
    own = rule_file(rows, both, unit="dBi", kind="pattern", document="P-1")
    limit = limit_text("segments: {polarization == 'co': 0, otherwise: -5}", both, "dBi")
    library = library_of(own, limit)
    result = check(library["P-1/r"], "T-1", inputs, library=library)
    assert result.limits[0].worst_margin_db == margin


@pytest.mark.parametrize("heading", ["Zenith angle", "Off-nadir angle", "Angle of incidence"])
def test_another_angle_is_not_taken_for_the_elevation(heading):
    with pytest.raises(InputError, match="is not the elevation"):
        judge(DEGREES, -116, axis=(f"{heading} (deg)", "deg"))


@pytest.mark.parametrize(("heading", "count"), [("Scan", 1), ("Angle", 0), ("Angle of arrival", 0)])
def test_an_unknown_axis_gets_a_caution(heading, count):
    cautions = judge(DEGREES, -116, axis=(f"{heading} (deg)", "deg")).cautions
    assert sum("is taken as the elevation" in caution for caution in cautions) == count


@pytest.mark.parametrize(("at_99", "cautioned"), [(-171, True), (-174.5, False)])
def test_a_distribution_may_be_over_a_slope_between_its_samples(at_99, cautioned):
    text = limit_text(EPFD, 'percent: {unit: "%", min: 0, max: 100}')
    levels = [-176, at_99, -170, -165]
    result = judge([0, 99, 99.9, 100], levels, text=text, axis=("percent", "%"))
    assert result.verdict == "pass"
    said = "Below the sample at 99 %, the level could be up to 4.0 dB over"
    assert [caution.startswith(said) for caution in result.cautions] == [True] * cautioned
