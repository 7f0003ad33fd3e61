"""Spectra against emission masks. Each expected figure is worked out from the signal's power."""

import math

import numpy as np
import pytest
from support import library_of, rule_file, seeds

from maskengine import InputError
from maskengine.compliance import check
from maskengine.patterns import Traces, traces_from_arrays

INPUTS = "offset: {unit: kHz}\nbandwidth: {unit: kHz, default: 200}\nphi: {unit: deg}"
ROWS = """axis: offset
segments:
  abs(offset) <= 100:        {unspecified: In the channel}
  100 < abs(offset) <= 200:  -25
"""
OPEN = ROWS + "  abs(offset) > 200:         -35\n"
CHANNEL = {"bandwidth": 200}


def mask(unit="dBc/4kHz", body=OPEN, inputs=INPUTS):
    return library_of(rule_file(body, inputs, unit=unit, kind="limit"))


def sweep(rbw=1.0, bands=(), tones=(), span=(-600, 600), step=None, floor=-90, shape="flat"):
    """What an analyser reads of 0 dBm spread over ±80 kHz, a floor in dBm/kHz, and the others.

    A band is (from, to, dBm in all), and a tone is (at, dBm). Frequencies are in kHz.
    """
    x = np.arange(span[0], span[1] + 1e-6, step or rbw)
    milliwatts = np.full(len(x), 10 ** (floor / 10) * rbw)
    # A Gaussian filter whose noise bandwidth is rbw.
    erf = np.vectorize(lambda f: math.erf(f * math.sqrt(math.pi) / rbw) * rbw / 2)
    passed = erf if shape == "gaussian" else lambda f: np.clip(f, -rbw / 2, rbw / 2)
    for low, high, dbm in [(-80, 80, 0), *bands]:
        milliwatts += 10 ** (dbm / 10) / (high - low) * (passed(high - x) - passed(low - x))
    for at, dbm in tones:
        inside = (x - rbw / 2 <= at) & (at < x + rbw / 2)
        gain = np.exp(-math.pi * ((x - at) / rbw) ** 2) if shape == "gaussian" else inside
        milliwatts += 10 ** (dbm / 10) * gain
    return x, 10 * np.log10(milliwatts)


def traces(*sweeps, unit="dBm"):
    made = [
        traces_from_arrays(x, y, axis="offset", axis_unit="kHz", unit=unit, name=f"t{n}").traces[0]
        for n, (x, y) in enumerate(sweeps)
    ]
    return Traces("sweeps", "arrays", "", (), (), traces=tuple(made))


def judge(*sweeps, rbw="1 kHz", library=None, unit="dBm", inputs=CHANNEL, **options):
    library = library or mask()
    return check(traces(*sweeps, unit=unit), "T-1", inputs, library=library, rbw=rbw, **options)


def test_points_under_the_mask_fail_once_they_are_integrated():
    # 40 kHz at -38 dBm/kHz: each point is 3 dB under the mask, and 4 kHz is 3.02 dB over.
    result = judge(sweep(bands=[(300, 340, -38 + 10 * math.log10(40))]))
    (limit,) = result.limits
    assert (result.verdict, limit.axis, limit.axis_unit) == ("fail", "offset", "kHz")
    assert limit.worst_margin_db == pytest.approx(-3.02, abs=0.01)
    assert 300 < limit.worst_at < 340
    assert (limit.worst_angle_deg, limit.limited_deg) == (None, ())
    assert limit.limited == ((-math.inf, -100), (100, math.inf))
    assert [(span.start, span.end, span.from_deg) for span in limit.spans] == [(300, 340, None)]
    assert [(side.side, round(side.worst_margin_db, 1)) for side in limit.sides] == [
        ("lower", 49.0),
        ("upper", -3.0),
    ]
    assert "only for the span given, -600 to 600 kHz" in str(result).splitlines()[1]
    assert not result.cautions


@pytest.mark.parametrize("shape", ["flat", "gaussian"])
@pytest.mark.parametrize("seed", seeds(12, 3))
def test_the_margin_is_the_same_at_every_resolution_up_to_the_reference(seed, shape):
    random = np.random.default_rng(seed)
    low, width, dbm = random.uniform(220, 450), random.uniform(30, 90), random.uniform(-40, -10)
    band = (low, low + width, dbm) if seed % 2 else (-low - width, -low, dbm)
    expected = -35 - (dbm + 10 * math.log10(4 / width))
    for rbw in (0.3, 1, 2, 3, 4):
        step = rbw / random.choice([1, 2, 3.3])
        result = judge(sweep(rbw, [band], step=step, shape=shape), rbw=f"{rbw} kHz")
        assert result.complete
        assert result.limits[0].worst_margin_db == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(("shape", "points"), [("flat", 1), ("flat", 4), ("gaussian", 5)])
@pytest.mark.parametrize("seed", seeds(6, 2))
def test_a_tone_keeps_its_power_at_every_resolution(seed, shape, points):
    at, dbm = np.random.default_rng(seed).uniform([250, -50], [550, -20])
    for rbw in (0.5, 1, 3, 4, 10):
        data = sweep(rbw, tones=[(at, dbm)], step=rbw / points, shape=shape)
        result = judge(data, rbw=f"{rbw} kHz", carrier_level="0 dBm")
        assert result.limits[0].worst_margin_db == pytest.approx(-35 - dbm, abs=0.2)


def test_a_level_far_below_the_carrier_keeps_its_digits():
    limit = judge(sweep(floor=-190)).limits[0]
    assert limit.samples.levels[[20, -20]] == pytest.approx(-190 + 6.02, abs=0.01)


@pytest.mark.parametrize(
    ("tone", "verdict"),
    [
        ((400, -36), "pass"),
        ((400, -32), "inconclusive"),  # 10 kHz may hold 3.98 dB more than any 4 kHz
        ((400, -30), "fail"),
        ((210, -30), "inconclusive"),  # the filter reaches to where -25 holds
    ],
)
def test_a_wider_filter_fails_only_what_it_cannot_explain(tone, verdict):
    result = judge(sweep(10, tones=[tone]), rbw="10 kHz")
    assert result.verdict == verdict
    assert result.limits[0].worst_margin_db == pytest.approx(-35 - tone[1], abs=0.01)
    assert any("could explain" in gap for gap in result.gaps) == (verdict == "inconclusive")
    assert all(span.certain == (verdict == "fail") for span in result.limits[0].spans)


def test_points_further_apart_than_the_resolution_are_incomplete():
    options = {"carrier_level": "0 dBm"}
    result = judge(sweep(step=3), **options)
    assert (result.verdict, result.complete) == ("inconclusive", False)
    assert "3 kHz apart" in result.gaps[0]
    assert judge(sweep(step=3, tones=[(300, -37)]), **options).verdict == "inconclusive"
    assert judge(sweep(step=3, tones=[(300, -34)]), **options).verdict == "fail"


@pytest.mark.parametrize(
    ("unit", "trace_unit", "options", "margin"),
    [
        ("dBc/4kHz", "dBm", {}, 5),
        ("dBc/4kHz", "dBm", {"level_offset": "30 dB"}, 5),
        ("dBc/4kHz", "dBm", {"carrier_level": "2 mW"}, 8.01),
        ("dBc/4kHz", "dBm", {"carrier_level": "0 dBW", "level_offset": 20}, 15),
        ("dBc/4kHz", "dBc", {}, 5),
        ("dBc/4kHz", "dB", {}, 5),
        ("dBm/4kHz", "dBm", {"level_offset": "-2"}, 7),
        ("dBm/4kHz", "dBW", {}, -25),
        ("dBW/4kHz", "dBm", {}, 35),
        ("dBm/4kHz", "dBm/Hz", {}, -25),
        ("dBm/4kHz", "dBc", {"carrier_level": "10 dBm"}, -5),
        ("dBc", "dBm", {}, 5),
        ("dBr", "dBm", {}, 5 - 10 * math.log10(160)),
        ("dBr", "dBm", {"carrier_level": "-40 dBm/Hz"}, -5),
    ],
)
def test_each_kind_of_limit_has_its_own_zero(unit, trace_unit, options, margin):
    data = sweep(tones=[(400, -40)], floor=-120)
    result = judge(data, library=mask(unit), unit=trace_unit, **options)
    assert result.limits[0].worst_margin_db == pytest.approx(margin, abs=0.01)
    assert any("states no bandwidth" in text for text in result.cautions) == ("/" not in unit)


def test_a_prescribed_resolution_is_the_bandwidth_of_a_limit_in_dbr():
    library = mask("dBr", OPEN + "measurement: {ref: x, resolution: 10 kHz}")
    limit = judge(sweep(tones=[(400, -40)]), library=library).limits[0]
    assert limit.worst_margin_db == pytest.approx(5 - 10 * math.log10(16), abs=0.01)
    assert limit.reference_bandwidth_hz == 10_000
    wide = judge(sweep(20), library=library, rbw="20 kHz")
    assert wide.verdict == "inconclusive"
    assert "may overstate it" in wide.gaps[0]


def test_traces_of_different_spans_are_one_measurement():
    rbw = {"t0": "1 kHz", "t1": "30 kHz"}
    bands = [(220, 260, -28)]
    near, far = sweep(1, bands, span=(-300, 300)), sweep(30, bands, span=(-3000, 3000))
    assert judge(far, rbw="30 kHz", carrier_level="0 dBm").verdict == "inconclusive"
    result = judge(near, far, rbw=rbw)
    assert (result.verdict, len(result.limits)) == ("pass", 1)
    assert "-3000 to 3000 kHz" in result.scope[0]
    # The narrow trace missed this tone, and must not hide it.
    assert judge(near, sweep(30, tones=[(-270, -10)]), rbw=rbw).verdict == "fail"
    apart = judge(near, sweep(span=(400, 600)))
    assert apart.gaps == ("T-1/r holds from 300.5 to 399.5 kHz, where there is no data",)


def test_a_band_is_integrated_across_the_seam_of_two_traces():
    tones = [(299, -37), (301, -37)]
    lower, upper = sweep(tones=tones, span=(-600, 0)), sweep(tones=tones, span=(1, 300))
    result = judge(lower, upper, sweep(tones=tones, span=(301, 600)))
    assert result.limits[0].worst_margin_db == pytest.approx(-1.01, abs=0.01)
    assert (result.verdict, result.complete) == ("fail", True)


def test_the_higher_of_two_traces_of_one_span_holds():
    result = judge(sweep(), sweep(bands=[(300, 340, -10)], step=0.5))
    assert [(span.start < 300, span.end > 340) for span in result.limits[0].spans] == [(True, True)]


def test_the_rules_of_a_document_each_have_their_bandwidth():
    far = "  far: {ref: x, kind: limit, unit: dBc/100kHz, axis: offset, segments: "
    text = rule_file(ROWS, INPUTS, unit="dBc/4kHz", kind="limit")
    library = library_of(text + far + "{abs(offset) > 200: -40}}\n")
    result = judge(sweep(floor=-58), library=library)
    margins = {limit.rule: round(limit.worst_margin_db, 1) for limit in result.limits}
    assert margins == {"T-1/r": 27.0, "T-1/far": -2.0}
    assert "All of the excess over T-1/far lies at the trace's noise floor" in result.cautions[0]


def test_a_noisy_floor_is_told_from_a_spur_above_it():
    x, y = sweep(floor=-41.5, tones=[(400, -20)])
    y += np.random.default_rng(1).normal(0, 1, len(y))
    assert "Part of the excess" in judge((x, y)).cautions[0]


def test_a_mask_with_an_end_must_be_covered_and_so_must_both_sides():
    assert judge(sweep(span=(-200, 200)), library=mask(body=ROWS)).scope == ()
    short = judge(sweep(span=(-200, 150)), library=mask(body=ROWS))
    assert short.gaps == ("T-1/r holds from 150.5 to 200 kHz, where there is no data",)
    upper = sweep(span=(-100, 600))
    assert judge(sweep(span=(-90, 600)), carrier_level="0 dBm").verdict == "inconclusive"
    narrowed = judge(upper, span="0:0.5MHz")
    assert narrowed.verdict == "pass"
    assert narrowed.scope == ("The verdict is only for 0 to 500 kHz, as asked.",)


@pytest.mark.parametrize("declared", ["{unit: kHz}", "{unit: kHz, min: 0}"])
def test_a_mask_written_for_one_side_holds_on_both(declared):
    library = mask(body="segments: {offset > 100: -35}", inputs=f"offset: {declared}")
    data = sweep(tones=[(-400, -30)])
    limit = judge(data, library=library, inputs={}, carrier_bandwidth="200 kHz").limits[0]
    assert (limit.verdict, round(limit.worst_at, -1)) == ("fail", -400)


def test_a_row_that_swallows_the_lower_side_gets_a_caution():
    library = mask(body="axis: offset\nsegments: {offset <= 100: 0, offset > 100: -35}")
    assert "write abs(offset)" in judge(sweep(), library=library).cautions[0]


def test_a_mask_by_frequency_takes_a_trace_by_offset_with_its_centre():
    library = mask("dBm/4kHz", "segments: {frequency > 100.3: -35}", "frequency: {unit: MHz}")
    data = sweep(tones=[(400, -30), (-400, -10)])
    limit = judge(data, library=library, inputs={}, centre="100 MHz").limits[0]
    assert (round(limit.worst_margin_db, 2), round(limit.worst_at, 2)) == (-5, 100.4)


@pytest.mark.parametrize(
    ("asked", "used", "verdict", "cautions"),
    [
        ("peak", "rms", "inconclusive", 0),
        ("peak", None, "pass", 1),
        ("average", "peak", "pass", 1),
        ("average", None, "pass", 0),
    ],
)
def test_the_detector_is_held_against_the_rule(asked, used, verdict, cautions):
    library = mask(body=OPEN + f"measurement: {{ref: x, detectors: [{asked}]}}")
    result = judge(sweep(), library=library, detector=used, carrier_level="0 dBm")
    assert (result.verdict, len(result.cautions)) == (verdict, cautions)


@pytest.mark.parametrize(("step", "cautions"), [(4, 1), (2, 0)])
def test_a_pass_that_a_tone_between_two_points_could_undo_gets_a_caution(step, cautions):
    result = judge(sweep(4, tones=[(400.5, -37)], step=step), rbw="4 kHz")
    assert (result.verdict, len(result.cautions)) == ("pass", cautions)


def test_bands_that_take_in_the_carrier_are_no_noise_floor():
    result = judge(sweep(), library=mask("dBc/2MHz"))
    assert result.verdict == "fail"
    assert not any("noise floor" in text for text in result.cautions)


def test_an_excess_at_the_edge_of_the_channel_says_so():
    assert "near the mask's edge" in judge(sweep(bands=[(90, 100, -5)])).cautions[0]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (sweep(), {"rbw": None}, "--rbw"),
        (sweep(), {"rbw": "1"}, "no resolution bandwidth"),
        (sweep(), {"rbw": {"other": "1 kHz"}}, "names no"),
        (sweep(), {"detector": "best"}, "average, peak"),
        (sweep(), {"centre": "14.25"}, "--centre '14.25' cannot be read"),
        (sweep(), {"carrier_level": "3 dBm/Hz"}, "only a mask in dBr"),
        (sweep(), {"density": "3 dBm/Hz"}, "do not suit a spectrum"),
        (sweep(), {"angles": "1:2"}, "--angles is not for levels by offset"),
        (sweep(), {"span": "5:1"}, "is empty"),
        (sweep(), {"inputs": {"offset": 3}}, "cannot be given here"),
        (sweep(), {"inputs": {}}, "whose width is not known"),
        (sweep(), {"unit": "dBi"}, "no spectrum of power"),
        (sweep(), {"unit": "dB", "library": mask("dBm/4kHz")}, "--carrier-level"),
        (sweep(span=(50, 600)), {}, "no trace spans its 200 kHz"),
    ],
)
def test_what_is_missing_or_wrong_is_named(data, options, message):
    with pytest.raises(InputError, match=message):
        judge(data, **options)


@pytest.mark.parametrize("order", [1, -1])
def test_a_weaker_trace_does_not_pass_on_the_carrier_of_a_stronger(order):
    x, y = sweep(tones=[(300, -33)])
    result = judge(*[sweep(), (x, y - 10)][::order])
    assert result.verdict == "fail"
    assert result.limits[0].worst_margin_db == pytest.approx(-2, abs=0.01)
    assert any("The carrier is -10.00 dBm" in caution for caution in result.cautions)
    assert not any("The carrier is" in caution for caution in judge(sweep(), (x, y)).cautions)


def judge_file(folder, head, *columns, unit="dBc/4kHz"):
    np.savetxt(folder / "t.csv", np.transpose(columns), "%.4f", ",", header=head, comments="")
    return check(folder / "t.csv", "T-1", CHANNEL, library=mask(unit), rbw="1 kHz")


def test_blank_points_are_a_gap(tmp_path):
    x, y = sweep()
    y[(x > 300) & (x < 350)] = -999
    result = judge_file(tmp_path, "Offset (kHz),Level (dBm)", x, y)
    assert result.verdict == "inconclusive"
    assert any("49 points of t.csv are at -999 dBm" in caution for caution in result.cautions)


@pytest.mark.parametrize("unit", ["dBc/4kHz", "dBr"])
def test_a_held_minimum_neither_passes_nor_sets_the_reference(tmp_path, unit):
    x, y = sweep()
    alone = judge_file(tmp_path, "Offset (kHz),Min Hold (dBm)", x, y, unit=unit)
    assert alone.verdict == "inconclusive"
    both = judge_file(tmp_path, "Offset (kHz),Min Hold (dBm),RMS (dBm)", x, y - 20, y, unit=unit)
    # The floor against -35: 4 kHz of it under 0 dBm, or 1 kHz under a 160th of that.
    margin = 55 - 10 * math.log10(160 if unit == "dBr" else 4)
    assert both.limits[0].worst_margin_db == pytest.approx(margin, abs=0.01)


@pytest.mark.parametrize(
    ("level", "said"),
    [
        (-21.447, [": 3.56 dB too high", " -3.56 dB ", "by up to 3.56 dB"]),
        (-21.45, [": 3.55 dB too high", " -3.55 dB ", "by up to 3.55 dB"]),
        (-24.999, [": 0.01 dB too high", " -0.01 dB ", "by up to 0.01 dB"]),
        (-25, [": 0.00 dB to spare", " +0.00 dB "]),
        (-26.687, [": 1.68 dB to spare", " +1.68 dB "]),
    ],
)
def test_the_headline_and_the_table_round_alike_to_the_safe_side(level, said):
    x = np.arange(-600.0, 601)
    levels = np.where(x == 150, level, -90)
    result = judge((x, levels), library=mask("dBm/kHz"))
    for words in said:
        assert words in " ".join(result.to_text(verbose=True).split())
