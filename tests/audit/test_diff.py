import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, library_of, rule_file

from maskengine.audit import diff
from maskengine.engine.library import checked_file

ANGLE = "x: {unit: deg, min: 0, max: 180}"
MASK = """
segments:
  x < 2:          {unspecified: near the axis}
  2 <= x <= 7:    19 - 25 * log10(x)
  7 < x <= 7.001: -2
  x > 7.001:      -10
"""
S524 = (ROOT / "rules/itu-r/S.524-9.yaml").read_text()


def limit(body=MASK, inputs=ANGLE, unit="dBW/40kHz", **options):
    return rule_file(body, inputs, kind="limit", unit=unit, **options)


def compared(old, new, **inputs):
    libraries = library_of(old), library_of(new)
    return diff(*(checked_file(each, each.documents[-1]) for each in libraries), inputs)


def edited(text, *swaps, **inputs):
    new = text
    for before, after in zip(swaps[::2], swaps[1::2], strict=True):
        assert before in new
        new = new.replace(before, after)
    (change,) = compared(text, new, **inputs).changes
    return change


def effect(change, kind):
    return next(each for each in change.effects if each.kind == kind)


def test_comments_layout_and_wording_are_no_change():
    new = limit(
        MASK.replace("19 - 25 * ", "19.0-(25)*") + "# a comment\ntitle: New", unit="dB(W/40 kHz)"
    )
    result = compared(limit(), new.replace("T-1", "T-2"))
    assert (result.changes, result.old, result.new) == ((), "T-1", "T-2")
    assert [(each.part, each.new) for each in result.notes] == [("wording", "title: New")]


def test_a_new_clause_or_reason_is_listed_but_is_no_change():
    new = limit(MASK.replace("near the axis", "left open, ref: Note 4"))
    result = compared(limit(), new)
    assert result.changes == ()
    assert [each.new for each in result.notes] == ["x < 2: Note 4; left open"]


def test_no_difference_at_the_given_inputs_is_not_said_of_all():
    change = edited(limit(), "19 -", "18 -", x=20)
    assert (change.max_difference, change.remark) == (0, "that is for the given x only")


def test_a_narrow_row():
    change = edited(limit(), ": -2", ": -2.5")
    assert (change.direction, change.max_difference, change.unit) == ("stricter", 0.5, "dB")
    assert 7 < effect(change, "lower").inputs["x"] <= 7.001
    assert [(e.part, e.action) for e in change.edits] == [("row", "changed")]


def test_a_changed_slope_is_mixed():
    change = edited(limit(), "19 - 25", "19.5 - 26")
    assert change.direction == "mixed"
    assert effect(change, "higher").size == pytest.approx(0.5 - math.log10(2))
    assert change.max_difference == pytest.approx(math.log10(7) - 0.5)


def test_one_point_that_changes_rows():
    change = edited(limit(), "x <= 7:", "x < 7:", "7 < x", "7 <= x")
    assert (change.direction, dict(effect(change, "higher").inputs)) == ("looser", {"x": 7})
    assert change.max_difference == pytest.approx(25 * math.log10(7) - 21)


@pytest.mark.parametrize(
    ("swaps", "direction"),
    [
        (("x < 2:", "x < 3:", "2 <= x", "3 <= x"), "looser"),
        (("x < 2:", "x < 1:", "2 <= x", "1 <= x"), "stricter"),
        (("x < 2:", "x < 3:", "2 <= x", "3 <= x", "-10", "-11"), "mixed"),
        (("segments:", "applies: [{when: x < 90, ref: a}]\n    segments:"), "looser"),
        (("segments:", "requires: [{when: x < 90, ref: a}]\n    segments:"), "undetermined"),
    ],
)
def test_ranges_that_gain_or_lose_their_value(swaps, direction):
    assert edited(limit(), *swaps).direction == direction


def test_a_pattern_is_higher_and_not_looser():
    assert edited(rule_file(MASK, ANGLE, kind="pattern"), "-10", "-9").direction == "higher"


def test_a_note_behind_flags_a_choice_and_a_narrow_band():
    note = "adjustments: [{ref: Note 1, when: a and b and m == 'z' and 14 < f < 14.01, add: 3}]"
    flags = "".join(f"\n{name}: {{type: boolean, default: false}}" for name in "ab")
    inputs = f"{ANGLE}{flags}\nf: {{above: 0}}\nm: {{type: choice, choices: [y, z], default: y}}"
    change = edited(limit(MASK + note, inputs), "add: 3", "add: 7")
    assert (change.direction, change.max_difference) == ("looser", pytest.approx(4))
    assert edited(limit(MASK + note, inputs), "add: 3", "add: 7", a=False).max_difference == 0


def test_a_new_note_with_a_new_input():
    new = limit(
        MASK + "adjustments: [{ref: N, when: a, add: 3}]",
        ANGLE + "\na: {type: boolean, default: false}",
    )
    (change,) = compared(limit(), new).changes
    assert [(e.part, e.action) for e in change.edits] == [
        ("input", "added"),
        ("adjustment", "added"),
    ]
    assert (change.direction, change.max_difference) == ("looser", pytest.approx(3))


def test_a_changed_default():
    body = MASK + "adjustments: [{ref: N, subtract: 10 * log10(n)}]"
    change = edited(
        limit(body, ANGLE + "\nn: {type: integer, min: 1, default: 1}"), "default: 1", "default: 10"
    )
    assert (change.direction, change.max_difference) == ("stricter", pytest.approx(10))


def test_a_default_that_only_chooses_the_limit():
    text = limit(
        MASK + "applies: [{when: not a, ref: N}]", ANGLE + "\na: {type: boolean, default: false}"
    )
    assert edited(text, "false", "true", "-10", "-11").direction == "undetermined"


def test_through_a_rule_that_is_used(tmp_path):
    (file := tmp_path / "new.yaml").write_text(
        S524.replace("3 - 0.1 * elevation", "3 - 0.09 * elevation")
    )
    changes = {each.rule: each for each in diff("S.524-9", file).changes}
    assert list(changes) == ["S.524-9/30ghz", "S.524-9/elevation-uplift"]
    change = changes["S.524-9/30ghz"]
    assert (change.direction, change.max_difference) == ("looser", pytest.approx(0.3))
    assert effect(change, "higher").inputs["elevation"] == 30
    assert change.edits[0].within == "S.524-9/elevation-uplift"


@pytest.mark.parametrize(
    ("value", "unit", "direction", "size"),
    [(9, "dBW/4kHz", None, 0), (10, "dBW/4kHz", "looser", 1), (48, "dBm/40kHz", "stricter", 1)],
)
def test_units_of_the_result(value, unit, direction, size):
    (change,) = compared(limit("formula: 19"), limit(f"formula: {value}", unit=unit)).changes
    assert (change.direction, change.max_difference) == (direction, pytest.approx(size))


def test_an_input_in_another_unit():
    old = limit("segments: {f <= 14.1: 1, f > 14.1: 2}", "f: {unit: GHz, above: 0, max: 100}")
    same = edited(old, "GHz", "MHz", "14.1", "14100", "100}", "100000}")
    assert (same.direction, same.max_difference, same.effects) == (None, 0, ())
    assert edited(old, "GHz", "MHz", "100}", "100000}").direction == "looser"


@pytest.mark.parametrize("swaps", [("dBW/40kHz", "dBi"), ("x", "y"), ("deg", "m")])
def test_what_cannot_be_compared_gets_no_number(swaps):
    change = edited(limit("formula: x", "x: {unit: deg}"), *swaps)
    assert (change.direction, change.max_difference) == ("undetermined", None)
    assert "cannot be compared" in change.remark


@pytest.mark.parametrize(
    ("swaps", "direction"),
    [
        (("share: 10", "share: 20"), "looser"),
        (("excess: 3", "excess: 2"), "stricter"),
        ((", excess: 3", ""), "looser"),
        (("share: 10", "share: 20", "-10", "-11"), "mixed"),
        (("from: 7", "from: 9"), "undetermined"),
        (("tolerances", "# tolerances"), "stricter"),
    ],
)
def test_tolerances(swaps, direction):
    text = limit(MASK + "tolerances: [{ref: N, peak_share: 10, from: 7, excess: 3}]")
    change = edited(text, *swaps)
    assert change.direction == direction
    assert "tolerance" in [each.part for each in change.edits]


WIDE, NARROW = "{ref: A, angle_share: 20, excess: 6}", "{ref: B, angle_share: 1, excess: 1}"


@pytest.mark.parametrize(
    ("old", "new", "direction"),
    [
        ([WIDE], [NARROW, WIDE], "undetermined"),
        ([NARROW, WIDE], [WIDE], "undetermined"),
        ([NARROW, WIDE], [WIDE, NARROW], "undetermined"),
        ([WIDE], [WIDE, NARROW], "looser"),
    ],
)
def test_a_tolerance_in_front_can_hide_another(old, new, direction):
    old, new = (limit(MASK + f"tolerances: [{', '.join(each)}]") for each in (old, new))
    assert edited(old, old, new).direction == direction


def test_one_point_of_a_long_table():
    points = ", ".join(f"{x / 10}: {x % 7}" for x in range(600))
    text = limit(f"table: {{over: x, interpolate: linear, points: {{{points}}}}}")
    change = edited(text, "33.3: 4,", "33.3: 6,")
    assert (change.max_difference, dict(change.effects[0].inputs)) == (2, {"x": 33.3})


def test_a_peak_inside_a_row_and_at_a_bound_that_moves():
    assert edited(
        limit("formula: 0 * x"), "0 * x", "3 * exp(-(x - 33.33)^2 / 9)"
    ).max_difference == pytest.approx(3, abs=1e-6)
    text = limit(
        "segments: {x <= 100 / d: x * d^2, x > 100 / d: 0}", ANGLE + "\nd: {min: 1, max: 50}"
    )
    assert edited(text, "x * d^2", "1.01 * x * d^2").max_difference == pytest.approx(50)


def test_a_change_that_grows_without_bound_says_so():
    text = limit("formula: 10 * log10(n)", "n: {type: integer, min: 1}")
    assert edited(text, "10 * ", "11 * ").effects[0].cut_off == ("n",)
    assert edited(text, "10 * ", "11 * ", n=[10, 100]).max_difference == pytest.approx(2)


def test_given_inputs_settle_those_that_follow_from_them(tmp_path):
    text = (ROOT / "rules/itu-r/F.1245-2.yaml").read_text()
    (file := tmp_path / "new.yaml").write_text(text.replace("g_max - 2.5e-3", "g_max - 2.6e-3"))
    change = diff("F.1245-2", file, {"diameter": "2 m", "wavelength": 0.01}).changes[0]
    # At phi_m, (d phi)^2 is 400 (g_max - g_1).
    assert change.max_difference == pytest.approx(0.04 * (5 * math.log10(200) + 5.7))


def test_rules_and_constants():
    old, new = (limit(top=f"constants: {{k: {k}}}") for k in (1, 2))
    added, removed, own = compared(old, new.replace("  r:", "  s:")).changes
    assert [(c.rule, c.kind) for c in (added, removed)] == [
        ("T-1/s", "added"),
        ("T-1/r", "removed"),
    ]
    assert "the same as T-1/r" in added.remark
    assert (own.rule, own.edits[0].new) == (None, "k = 2")


def test_the_order_of_rows_counts_only_when_the_first_wins():
    swaps = "x < 9: 1, x > 7: 2", "x > 7: 2, x < 9: 1"
    assert edited(limit(f"match: first\nsegments: {{{swaps[0]}}}"), *swaps).direction == "looser"
    old, new = (limit(f"segments: {{{each}}}") for each in swaps)
    assert compared(old, new).changes == ()


ROWS = st.tuples(st.integers(2, 170), *[st.integers(-3, 3)] * 3)


@pytest.mark.slow
@settings(max_examples=25)
@given(ROWS, ROWS)
def test_against_a_dense_grid(one, other):
    x = np.union1d(np.linspace(1, 180, 17901), np.arange(1, 180) + 1e-8)
    body = "segments: {{x <= {0}: {1} + {2} * log10(x), x > {0}: {3}}}"
    texts = [limit(body.format(*each), "x: {min: 1, max: 180}") for each in (one, other)]
    old, new = (np.where(x <= b + 1e-10, p + q * np.log10(x), r) for b, p, q, r in (one, other))
    changes, rise = compared(*texts).changes, new - old
    assert bool(changes) == (one != other)
    for change in changes:
        ways = {(1, 1): "mixed", (1, 0): "looser", (0, 1): "stricter", (0, 0): None}
        assert change.direction == ways[rise.max() > 1e-9, rise.min() < -1e-9]
        assert change.max_difference == pytest.approx(np.abs(rise).max(), abs=1e-6)


@pytest.mark.parametrize("action", ["added", "removed"])
def test_a_table_put_between_two_others_leaves_their_rows_alone(action):
    def by_size(*tables):
        rows = (f"d == {d}: {{segments: {{x < 9: {d}, x >= 9: -{d}}}}}" for d in tables)
        return limit("segments:\n  " + "\n  ".join(rows), ANGLE + "\nd: {choices: [1, 2, 3]}")

    editions = [by_size(1, 3), by_size(1, 2, 3)]
    (change,) = compared(*(editions if action == "added" else editions[::-1])).changes
    assert [each.action for each in change.edits] == [action] * 3
    assert all((each.old or each.new).startswith("d == 2") for each in change.edits)
