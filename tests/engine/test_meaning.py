"""What the keys of a rule file mean: rows, defaults, conditions, references and boundaries."""

import math

import numpy as np
import pytest
from support import library_of, make_rule, rule_file

import maskengine
from maskengine import EvaluationError, InputError, NotApplicableWarning


@pytest.fixture(params=["single", "array"])
def call(request):
    """Calls a rule with single values, or with the same values in arrays."""
    if request.param == "single":
        return lambda rule, **inputs: rule(**inputs)
    return lambda rule, **inputs: rule(**{n: np.array([x, x]) for n, x in inputs.items()})[1]


def test_rows_gaps_and_nesting(call):
    rule = make_rule("""
        segments:
          x < 0: {unspecified: Too low}
          0 <= x < 1: {formula: 5, ref: Note 1}
          x >= 2:
            segments: {x < 3: 10 * x, otherwise: -x}
    """)
    values = [call(rule, x=x) for x in (-1, 0, 1.5, 2, 3)]
    assert values == pytest.approx([math.nan, 5, math.nan, 20, -3], nan_ok=True)


def test_two_rows_that_hold_are_an_error_unless_the_first_is_to_win(call):
    rows = "segments: {x < 5: 1, x > 3: 2}"
    assert call(make_rule(rows), x=6) == 2
    with pytest.raises(EvaluationError, match="'x < 5' .* and 'x > 3'"):
        call(make_rule(rows), x=4)
    assert call(make_rule(f"match: first\n{rows}"), x=4) == 1


def test_nan_from_a_formula_names_its_row_and_only_the_chosen_row_counts(call):
    rule = make_rule("segments: {x < 1: sqrt(x), x >= 1: log10(x - 1)}")
    assert (call(rule, x=0.25), call(rule, x=1)) == (0.5, -math.inf)
    with pytest.raises(EvaluationError, match=r"row 'x < 1'.*sqrt\(x\) is undefined.*x = -4"):
        call(rule, x=-4)


def test_a_table_is_linear_inside_and_not_specified_outside(call):
    rule = make_rule("table: {over: x, interpolate: linear, points: {10: 0, 0: 4, 20: 10}}")
    values = [call(rule, x=x) for x in (-0.1, 0, 2.5, 15, 20, 20.1)]
    assert values == pytest.approx([math.nan, 4, 3, 5, 10, math.nan], nan_ok=True)


def test_values_come_in_any_order_and_count_only_where_read(call):
    rule = make_rule(
        """
        where: {a: b + k, b: sqrt(x), unread: y}
        segments: {x < 0: -1, otherwise: a}
        adjustments:
          - {ref: Note 1, when: x > 10, add: unread}
          - {ref: Note 2, subtract: 0.5}
        """,
        "x: {}\ny: {}",
        top="constants: {k: {value: 100, unit: dB}}",
    )
    assert (call(rule, x=-4), call(rule, x=4), call(rule, x=16, y=1)) == (-1.5, 101.5, 104.5)
    with pytest.raises(InputError, match="needs the input 'y'"):
        call(rule, x=16)


def test_rules_take_the_shared_values_that_they_read(call):
    top = "where:\n  wide: x > k\n  k: 2 * y\n  spare: z"
    text = rule_file("formula: y", "x: {}\ny: {}\nz: {}", top=top)
    text += "  s: {ref: a, kind: quantity, unit: dB, segments: {wide: k, otherwise: 0}}\n"
    first, second = (library_of(text)[each] for each in ("T-1/r", "T-1/s"))
    assert (call(second, x=3, y=1), call(second, x=2, y=1), call(first, y=5)) == (2, 0, 5)
    assert (list(first.inputs), list(second.inputs)) == (["y"], ["x", "y"])


def test_defaults_that_refer_to_each_other(call):
    rule = make_rule("formula: 100 * a + b", "a: {default: [c, b / 2]}\nb: {default: 2 * a}\nc: {}")
    assert [call(rule, a=1), call(rule, b=4), call(rule, c=3)] == [102, 204, 306]
    assert [call(rule, a=1, b=7, c=9), call(rule, b=7, c=9)] == [107, 907]
    with pytest.raises(InputError, match="needs the input 'a'.*or c, or b"):
        rule()


def test_a_worked_out_input_is_held_to_its_bounds(call):
    with pytest.raises(InputError, match="a, worked out as 2 . x, must be .*at most 5"):
        call(make_rule("formula: a", "x: {}\na: {max: 5, default: 2 * x}"), x=3)


def test_requires_uses_defaults_and_needs_only_what_settles_it(call):
    rule = make_rule(
        "requires: [{when: x < 1 or y > 0, ref: Note 3, message: Keep it small}]\nformula: 7",
        "x: {default: 0}\ny: {}",
    )
    assert (rule(), call(rule, x=5, y=1)) == (7, 7)
    with pytest.raises(InputError, match=r"requires x < 1 or y > 0 \(Note 3\): Keep it small"):
        call(rule, x=5, y=0)
    with pytest.raises(InputError, match="needs the input 'y'"):
        call(rule, x=5)


def test_asking_by_id_asserts_the_scope(call):
    rule = make_rule(
        "applies: [{when: x > 1 and y > 1, ref: clause 2}]\nformula: 7",
        "x: {default: 0}\ny: {default: z}\nz: {}",
    )
    assert (rule(), call(rule, x=2)) == (7, 7)
    assert rule.explain().assumed == ("x > 1 and y > 1",)
    for outside in ({"x": 0}, {"z": 0}):
        with pytest.warns(NotApplicableWarning, match=r"x > 1 and y > 1 \(clause 2\)"):
            assert math.isnan(call(rule, **outside))


def test_a_reference_passes_inputs_on_and_takes_over_the_rest(call):
    rule = make_rule(
        "where: {itu: {rule: S.524-9/30ghz, with: {elevation: 2 * x}}}\nformula: itu - 1",
        "x: {}\nphi: {unit: rad}\nfrequency: {unit: MHz}",
    )
    eight = math.radians(8)
    assert call(rule, phi=eight, x=5, stations=10, frequency=28_000) == pytest.approx(-11)
    assert "Left to coordination" in rule.explain(phi=0, x=5).reason
    with pytest.warns(NotApplicableWarning, match="27.5 <= frequency"):
        assert math.isnan(call(rule, phi=eight, x=5, frequency=14_000))
    with pytest.raises(InputError, match="elevation, passed to S.524-9/30ghz"):
        call(rule, phi=eight, x=50)


def test_an_adjustment_may_convert_the_unit_of_a_reference(call):
    body = "where: {a: {rule: S.524-9/30ghz}}\nformula: a\nadjustments: [{ref: b, subtract: 10}]"
    assert call(make_rule(body, unit="dBW/4kHz"), phi=8) == -12


def test_a_file_replaces_a_built_in_one_in_its_own_library_only():
    library = library_of(rule_file("formula: 1", document="S.524-9"))
    assert dict(library.replaced) == {"S.524-9": "file0.yaml"}
    assert "S.524-9/30ghz" not in library
    assert maskengine.rule("S.524-9/30ghz")(phi=8) == -2


@pytest.mark.parametrize(("angle", "folded"), [(-180, 180), (-10, 10), (190, 170), (360, 0)])
def test_folding(call, angle, folded):
    rule = make_rule("formula: x", "x: {unit: deg, min: 0, max: 180, fold: true}")
    assert call(rule, x=angle) == folded
    with pytest.raises(InputError, match="x = 361 deg is not allowed"):
        call(rule, x=361)


@pytest.mark.parametrize(
    ("condition", "x", "holds"),
    [
        ("x <= 100", 0.9 / 0.009, True),
        ("x > 100", 0.9 / 0.009, False),
        ("100 == x", 0.9 / 0.009, True),
        ("x >= 0.8", 0.1 + 0.7, True),
        ("x < 0.8", 0.1 + 0.7, False),
        ("x > 0", 0.1 + 0.2 - 0.3, False),
        ("x < -0.3", -0.1 - 0.2, False),
        ("floor(10 * x) == 8", 0.1 + 0.7, True),
        ("x <= 100", 100.000001, False),
    ],
)
def test_a_hair_off_a_boundary_is_on_it(call, condition, x, holds):
    assert call(make_rule(f"segments: {{{condition}: 1, otherwise: 0}}"), x=x) == holds


def test_band_edges_in_another_unit_are_inside(call):
    rule = maskengine.rule("S.524-9/6ghz")
    assert [call(rule, phi=90, frequency=edge) for edge in ("5725 MHz", "7075000 kHz")] == [-7, -7]


def test_nan_in_gives_nan_out(call):
    assert math.isnan(call(make_rule("segments: {x < 1: 1, otherwise: 2}"), x=math.nan))
