"""One mask in many layouts: the faithful file passes in each, and no faulty one does."""

import pytest
from support import rule_file

INPUTS = "phi: {unit: deg, min: 0, max: 180}"
SEGMENTS = """segments:
  1.5 <= phi <= 6: 31 - 24 * log10(phi)
  6 < phi <= 8.7: 2.3
  8.7 < phi <= 44: -4.5
  44 < phi <= 180: -9
"""
FAULTS = [
    ("2.3", "2.8"),
    ("-4.5", "4.5"),
    ("31 - 24", "31 + 24"),
    ("-4.5\n  44 < phi <= 180: -9", "-9\n  44 < phi <= 180: -4.5"),
    ("  44 < phi <= 180: -9\n", ""),
]
ROWS = [
    ("1.5", "≤", "6", "31 − 24 log φ"),
    ("6", "<", "8.7", "2.3"),
    ("8.7", "<", "44", "−4.5"),
    ("44", "<", "180", "−9"),
]


def rows(layout, joint="\n"):
    return joint.join(
        layout.format(
            range=f"{low}° {sign} φ ≤ {high}°",
            low=low,
            sign=sign,
            mirrored={"≤": "≥", "<": ">"}[sign],
            high=high,
            value=value,
            letter=letter,
        )
        for letter, (low, sign, high, value) in zip("abcd", ROWS, strict=True)
    )


LAYOUTS = {
    "lettered": rows("({letter}) {value} dBW for {range}"),
    "level first": rows("{value} for {range}"),
    "two inequalities": rows("{value} if φ {mirrored} {low}° and φ ≤ {high}°"),
    "variable in words": rows("{low}° {sign} off-axis angle ≤ {high}°\t{value}"),
    "range in words": rows("{value} dBW between {low}° and {high}°"),
    "trailing minus": rows("G = {value} for {range}").replace("−4.5", "4,5–").replace("−9", "9-"),
    "on its side": rows("{range}", "\t") + "\n" + rows("{value}", "\t"),
    "column by column": rows("{range}") + "\n" + rows("{value}"),
    "otherwise": rows("{value}\t{range}").replace("44° < φ ≤ 180°", "otherwise"),
    "above": rows("{range}\t{value}").replace("44° < φ ≤ 180°", "Above 44°"),
    "wrapped": rows("{value} dBW for\n{range},", " "),
    "definitions between": rows("G = {value} for {range}", "\nwhere\na = b\nc = d\ne = f\ng = h\n"),
    "spaced LaTeX": rows("${value}$ for {range}").replace("log φ", r"\log  \left( \phi  \right)"),
}
# Some of their rows are not parsed, and numbers alone may not show one that is swapped or dropped.
BY_NUMBERS = ("trailing minus", "above", "wrapped")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(sources, layout):
    source = sources.write(f"Specification T-1\n1 The limit is this:\n{LAYOUTS[layout]}")
    assert sources.errors(rule_file(SEGMENTS, INPUTS), source) == []
    for fault in FAULTS[:3] if layout in BY_NUMBERS else FAULTS:
        assert sources.errors(rule_file(SEGMENTS.replace(*fault), INPUTS), source), fault


@pytest.mark.parametrize(
    ("printed", "formula"),
    [
        ("G = 10 log(3 + cos2φ)", "10 * log10(3 + cos(2 * phi))"),
        ("G = 10 log(3 + cos2φ)", "10 * log10(3 + cos(phi)^2)"),
    ],
)
def test_a_2_that_touches_a_function_is_a_power_or_a_factor(sources, printed, formula):
    source = f"Specification T-1\n1 The gain is:\n{printed}"
    assert sources.errors(rule_file(f"formula: {formula}", INPUTS), source) == []


def test_the_hyphen_before_a_unit_is_no_minus(sources):
    source = "Specification T-1\n1 A 3-dB level is the limit."
    assert sources.errors(rule_file("formula: -3", INPUTS), source)


POINTS = "table: {over: phi, interpolate: linear, points: {0: 0, 5: -1.2, 10: -3, 45: -12.25}}"


@pytest.mark.parametrize(
    "printed",
    [
        "0 dB at 0°, −1.2 dB at 5°, −3 dB at 10°, −12.25 dB at 45°",
        "(0, 0), (5, −1.2), (10, −3), (45, −12.25)",
        "0\n0\n5\n−1.2\n10\n−3\n45\n−12.25",
        "0 0\n5 1,2−\n10 3−\n45 12,25−",
    ],
)
def test_points_outside_columns(sources, printed):
    source = sources.write(f"Specification T-1\n1 The gain is:\n{printed}")
    assert sources.errors(rule_file(POINTS, INPUTS), source) == []
    for point in ("0: 0, ", "10: -3, ", ", 45: -12.25"):
        (error,) = sources.errors(rule_file(POINTS.replace(point, ""), INPUTS), source)
        assert f"the point {point.strip(', ')} " in error
