"""One rule against another. Expected values are worked out from the formulas by algebra."""

import math
import random
from pathlib import Path

import pytest
from support import library_of, rule_file

from maskengine import InputError
from maskengine.compliance import compare

X = "x: {unit: deg, min: 0, max: 100}"


def pair(a, b, inputs=(X, X), units=("dB", "dB")):
    texts = [
        rule_file(body, declared, unit=unit, kind="limit", document=name)
        for body, declared, unit, name in zip((a, b), inputs, units, "AB", strict=True)
    ]
    library = library_of(*texts)
    return library["A/r"], library["B/r"]


def spans(result):
    return [(span.start, span.end, span.stricter or span.specified) for span in result.spans]


def test_curves_that_cross_have_no_stricter():
    result = compare(*pair("formula: 0.5 * x", "formula: 10 + x / 3"))
    assert result.stricter is None
    assert spans(result) == [(0, 60, "A/r"), (60, 100, "B/r")]
    assert (result.min_difference, result.max_difference) == pytest.approx((-10, 20 / 3))


def test_one_point_on_a_breakpoint_counts():
    a, b = "segments: {x <= 48: 1, x > 48: -5}", "segments: {x < 48: 2, x >= 48: -4}"
    result = compare(*pair(a, b))
    assert (result.stricter, result.max_difference, result.max_at) == (None, 5, 48)
    assert spans(result) == [(0, 48, "A/r"), (48, 48, "B/r"), (48, 100, "A/r")]


def test_equal_stretches_and_those_with_one_value():
    a = "segments: {x < 5: {unspecified: Not said}, 5 <= x <= 20: 0, x > 20: 20 - x}"
    result = compare(*pair(a, "segments: {2 <= x <= 100: 0}"))
    both = ("A/r", "B/r")
    assert spans(result) == [(0, 2, ()), (2, 5, ("B/r",)), (5, 20, both), (20, 100, "A/r")]
    assert result.stricter == "A/r"
    assert compare(*pair("formula: x / 10", "formula: 0.1 * x")).stricter is None


def test_units_of_the_value_the_axis_and_an_input_are_converted():
    inputs = (f"{X}\nsize: {{unit: m}}", "x: {unit: rad, min: 0, max: 1}\nsize: {unit: cm}")
    bodies = "formula: size + 0 * x", "formula: size + x"
    rules = pair(*bodies, inputs, ("dBW/40kHz", "dBW/4kHz"))
    result = compare(*rules, {"size": "2 cm"}, over="x")
    assert result.spans[-1].end == pytest.approx(math.degrees(1), abs=1e-4)
    assert (result.min_difference, result.max_difference) == pytest.approx((-12.98, -11.98))
    assert "flat spectrum" in result.notes[0]
    with pytest.raises(InputError, match="size is in m in one rule and in cm in the other"):
        compare(*rules, {"size": 2}, over="x")


def test_a_folded_angle_is_compared_on_both_sides():
    inputs = "x: {unit: deg, min: 0, max: 180, fold: true}", "x: {unit: deg, min: -180, max: 180}"
    result = compare(*pair("formula: -x", "formula: x", inputs))
    assert spans(result) == [(-180, 0, ("A/r", "B/r")), (0, 180, "A/r")]


def test_numeric_choices_are_compared_where_they_exist():
    inputs = X, "x: {unit: deg, choices: [10, 30]}"
    result = compare(*pair("formula: 15 + 0 * x", "formula: x", inputs))
    assert spans(result) == [(10, 10, "B/r"), (30, 30, "A/r")]


@pytest.mark.parametrize("seed", range(3))
def test_a_narrow_hump_is_found(seed):
    chance = random.Random(seed)
    centre, width = round(chance.uniform(1, 99), 4), round(chance.uniform(0.02, 0.2), 3)
    hump = f"formula: 3 / (1 + ((x - {centre}) / {width})^2)"
    result = compare(*pair(hump, "formula: 1.5 + 0 * x"))
    assert result.max_difference == pytest.approx(1.5, abs=1e-5)
    (above,) = (span for span in result.spans if span.stricter == "B/r")
    assert (above.start, above.end) == pytest.approx((centre - width, centre + width), abs=1e-4)


@pytest.mark.parametrize(
    ("rules", "options", "message"),
    [
        (("segments: {x < 5: 0}", "segments: {x > 5: 0}"), {}, "no x at which both"),
        (("formula: x", "formula: x", (X, X), ("dBi", "dBW")), {}, "cannot convert"),
        (("formula: x", "formula: y", (X, "y: {}")), {}, "no axis in common"),
        (("formula: x", "formula: x"), {"inputs": {"x": 3}}, "compared along x"),
        (("formula: x", "formula: x"), {"inputs": {"z": 3}}, "'z'"),
        (("formula: x", "formula: x"), {"between": (3, 3)}, "no range of x"),
        (("formula: x", "formula: x"), {"between": (3, 300)}, "x = 300 deg"),
    ],
)
def test_what_cannot_be_compared_is_refused(rules, options, message):
    with pytest.raises(InputError, match=message):
        compare(*pair(*rules), **options)


@pytest.mark.slow
def test_the_command(cli):
    words = "compare", "S.524-9/14ghz", "47CFR25.218-2019/f1"
    result = cli(*words, "--format", "json").json
    assert (result["stricter"], result["unit"]) == ("47CFR25.218-2019/f1", "dBW/40kHz")
    # At 48 deg the first is 42 - 25 log 48, and the second -14 dBW/4kHz.
    assert result["min_difference"] == pytest.approx(42 - 25 * math.log10(48) + 4)
    done = cli(*words, "phi=3:7", "frequency=14250MHz", "--output", "both.png")
    assert done.status == 0 and "3 to 7   47CFR25.218-2019/f1 is stricter by 14.00 dB" in done.out
    assert Path("both.png").read_bytes().startswith(b"\x89PNG")
    assert "one value" in cli(*words, "frequency=14,25").err


def test_a_crossing_far_beyond_the_rows_is_found():
    endless = ("x: {unit: MHz, min: 0}",) * 2
    falling = "segments: {x < 10: 0, otherwise: -10 * log10(x / 10)}"
    result = compare(*pair(falling, "segments: {x < 10: -1, otherwise: -40}", endless))
    assert result.stricter is None
    assert spans(result)[0] == (0, pytest.approx(1e5), "B/r")
    result = compare(*pair(falling, "segments: {x < 10: 1, otherwise: 5}", endless))
    assert result.stricter == "A/r"
    assert "goes past these figures" in result.notes[0]


def test_the_difference_runs_down_to_nothing_at_a_crossing_but_not_at_a_step():
    first, second = compare(*pair("formula: 0.5 * x", "formula: 10 + x / 3")).spans
    assert (first.max_difference, second.min_difference) == (0, 0)
    first, _ = compare(*pair("segments: {x < 5: -2, otherwise: 0}", "formula: 0 * x")).spans
    assert first.max_difference == -2


def test_a_perfect_null_gives_no_warning():
    null = "segments: {x < 5: 20 * log10(0 * x), otherwise: 0}"
    assert compare(*pair(null, "formula: 0 * x")).min_difference == -math.inf


def test_the_mirror_image_of_folded_angles_is_not_compared():
    folded = ("x: {unit: deg, fold: true}",) * 2
    result = compare(*pair("segments: {x >= 2: 0}", "segments: {x >= 1: 3}", folded))
    assert result.spans[0].start >= 0


@pytest.mark.parametrize(("reference", "count"), [("mean", 0), ("peak", 1)])
def test_limits_relative_to_different_levels_get_a_caution(reference, count):
    body = "measurement: {{ref: a, reference: {}}}\nformula: -x"
    bodies = [body.format(word) for word in ("mean", reference)]
    cautions = compare(*pair(*bodies, units=("dBc", "dBc"))).cautions
    assert sum("B/r to the peak level" in text for text in cautions) == len(cautions) == count


@pytest.mark.parametrize(("resolution", "count"), [("1000 kHz", 0), ("1 kHz", 1)])
def test_limits_measured_in_different_resolutions_get_a_caution(resolution, count):
    body = "measurement: {{ref: a, resolution: {}}}\nformula: 1 - 25 * log10(x + 1)"
    bodies = [body.format(text) for text in ("1 MHz", resolution)]
    cautions = compare(*pair(*bodies, units=("dBm", "dBm"))).cautions
    assert sum("B/r stands 30.00 dB higher" in text for text in cautions) == len(cautions) == count
