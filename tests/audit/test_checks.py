"""The checks that need no source text."""

import math
import os
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT, library_of, rule_file

import maskengine
from maskengine.audit import audit
from maskengine.errors import EvaluationError

ANGLE = "x: {min: 0, max: 180}"
DISH = ANGLE + "\nd: {above: 0}"


class Audited:
    def __init__(self, body, inputs=ANGLE, **options):
        self.text = rule_file(body, inputs, **options)
        library = library_of(self.text)
        self.rule, self.result = library["T-1/r"], audit("T-1", library=library)
        self.errors = [each.kind for each in self.result.errors]

    def all(self, kind):
        return [each for each in self.result.findings if each.kind == kind]

    def one(self, kind):
        (found,) = self.all(kind)
        return found

    def line(self, finding):
        return self.text.split("\n")[finding.line - 1].strip()


def rows(*lines, more=""):
    return "segments:\n" + "".join(f"  {line}\n" for line in lines) + more


def test_a_sound_table_is_proved():
    run = Audited(rows("x <= 7: 1", "7 < x: 1"))
    assert [each.kind for each in run.result.findings] == ["no-example"]
    assert run.result.coverage[0].rows == "proved"


def test_bounds_that_move_are_only_sampled():
    run = Audited(rows("x <= 100 / d: 1", "x > 100 / d: 1"), DISH)
    assert (run.errors, run.result.coverage[0].rows) == ([], "sampled")


@pytest.mark.parametrize(
    ("lines", "inputs", "low", "high"),
    [
        (("x < 7: 1", "x > 7: 2"), ANGLE, 7, 7),
        (("x < 7: 1", "x >= 7.000001: 2"), ANGLE, 7, 7.000001),
        (("x < 7: 1", "7 <= x < 180: 2"), ANGLE, 180, 180),
        (("0 < x < 7: 1", "7 <= x: 2"), ANGLE, 0, 0),
        (("x * 1000 < 406.1: 1", "x * 1000 > 406.1: 2"), ANGLE, 0.4061, 0.4061),
        (("log10(x + 1) < 1: 1", "log10(x + 1) > 1: 2"), ANGLE, 9, 9),
        (("x < 5 or x > 9: 1",), ANGLE, 5, 9),
        (("(x - 13.37)^2 > 0.0001: 1",), ANGLE, 13.36, 13.38),
        (("x < 3e9: 1", "x > 3e9: 2"), "x: {}", 3e9, 3e9),
        (("x <= 4: 1", "x >= 6: 2"), "x: {type: integer, min: 1}", 5, 5),
    ],
)
def test_gaps(lines, inputs, low, high):
    run = Audited(rows(*lines), inputs)
    gap = run.one("gap")
    assert gap.severity == "error"
    assert low <= gap.inputs["x"] <= high
    assert math.isnan(run.rule(**gap.inputs))


def test_whole_numbers_leave_no_gap_between_neighbours():
    assert not Audited(rows("x <= 4: 1", "x >= 5: 2"), "x: {type: integer, min: 1}").all("gap")


def test_a_gap_of_one_point_at_a_bound_that_moves():
    run = Audited(rows("x < 95 / d^0.6: 1", "x > 95 / d^0.6: 2"), DISH)
    gap = run.result.errors[0]
    assert gap.inputs["x"] == pytest.approx(95 / gap.inputs["d"] ** 0.6)
    assert math.isnan(run.rule(**gap.inputs))


def test_a_table_that_stops_short_is_a_note():
    run = Audited(rows("2 <= x <= 85: 1"))
    assert run.errors == []
    assert sorted(each.inputs["x"] > 85 for each in run.all("gap")) == [False, True]


def test_a_choice_with_no_row():
    run = Audited(rows("m == 'a': 1", "m == 'b': 2"), "m: {type: choice, choices: [a, b, c]}")
    assert dict(run.one("gap").inputs) == {"m": "c"}


@pytest.mark.parametrize("key", ["applies", "requires"])
def test_what_the_scope_excludes_is_no_gap(key):
    run = Audited(rows("x < 5: 1", "x > 9: 2", more=f"{key}: [{{when: x < 5 or x > 9, ref: a}}]"))
    assert not run.all("gap")


def test_a_gap_in_a_value_behind_flags_and_a_narrow_band():
    body = """
        applies: [{when: 14 <= f <= 14.001, ref: a}]
        where:
          extra: {segments: {x < 7: 1, x > 7: 2}}
        formula: 0
        adjustments: [{ref: b, when: a and b and m == 'z', add: extra}]
    """
    flags = "".join(f"\n{name}: {{type: boolean, default: false}}" for name in "ab")
    run = Audited(body, f"{ANGLE}{flags}\nf: {{above: 0}}\nm: {{type: choice, choices: [y, z]}}")
    assert dict(run.one("gap").inputs) == {"x": 7, "a": True, "b": True, "m": "z"}


def test_an_overlap_of_one_point():
    run = Audited(rows("x <= 7: 1", "x >= 7: 2"))
    overlap = run.one("overlap")
    assert (overlap.severity, dict(overlap.inputs)) == ("error", {"x": 7})
    assert run.line(overlap) == "x >= 7: 2"


def test_an_overlap_for_a_narrow_range_of_dishes():
    run = Audited(rows("x < 10.001 - abs(d - 63) / 100: 1", "x >= 10: 2"), DISH + "\n")
    overlap = run.one("overlap")
    assert 62.9 < overlap.inputs["d"] < 63.1
    with pytest.raises(EvaluationError, match="hold at once"):
        run.rule(**overlap.inputs)


def test_the_overlap_of_ra_1631_for_small_dishes(tmp_path):
    text = (ROOT / "rules/itu-r/RA.1631-0.yaml").read_text().replace("    match: first\n", "")
    (file := tmp_path / "ra.yaml").write_text(text)
    overlap = next(each for each in audit(file).errors if each.kind == "overlap")
    assert overlap.inputs["d_over_lambda"] < 77.5
    assert "77.49" in overlap.message
    with pytest.raises(EvaluationError, match="hold at once"):
        maskengine.load(file)[overlap.rule](**overlap.inputs)


@pytest.mark.parametrize(
    ("lines", "kind"),
    [
        (("x < 100 / d: 1", "100 / d <= x < 10: 1", "x >= 10: 1"), "overlap"),
        (("x < min(10, d): 1", "x >= 10: 1"), "gap"),
    ],
)
def test_a_fault_far_from_the_examples_is_still_an_error(lines, kind):
    run = Audited(rows(*lines, more="examples: [{given: {x: 1, d: 5000}, expect: 1}]"), DISH)
    assert set(run.errors) == {kind}
    assert run.result.errors[0].inputs["d"] < 10


@pytest.mark.parametrize(
    ("body", "kind", "severity"),
    [
        ("formula: sqrt(g - d)", "undefined", "note"),
        (rows("x < g: 1", "x >= d + 1: 2"), "gap", "error"),
    ],
)
def test_a_fault_that_needs_an_input_set_against_its_default(body, kind, severity):
    inputs = ANGLE + "\nd: {min: 1, max: 9}\ng: {min: 1, max: 10, default: d + 1}"
    assert min(each.severity for each in Audited(body, inputs).all(kind)) == severity


def test_a_declared_overlap_names_the_inputs_of_the_losing_row():
    body = rows("x < 5: 1", "x >= y: 2", more="match: first")
    note = Audited(body, ANGLE + "\ny: {min: 0, max: 5, default: 5}").one("first-match")
    assert note.severity == "note"
    assert note.inputs["y"] <= note.inputs["x"] < 5


@pytest.mark.parametrize(
    ("body", "line", "basis"),
    [
        (rows("9 < x < 7: 1", "otherwise: 2"), "9 < x < 7: 1", "(proved)"),
        (rows("x <= 180: 1", "x > 180: 2"), "x > 180: 2", "(proved)"),
        (rows("x < 9: 1", "x < 7: 2", "otherwise: 3", more="match: first"), "x < 7: 2", "(proved)"),
        (rows("sin(x) > 2: 1", "otherwise: 2"), "sin(x) > 2: 1", "sampled"),
        ("formula: x\nadjustments:\n  - {ref: n, when: x > 200, add: 1}", "- {ref: n", "sampled"),
        ("formula: x\napplies: [{when: x < 1, ref: a}, {when: x > 2, ref: b}]", "r:", "sampled"),
    ],
)
def test_parts_that_never_count(body, line, basis):
    run = Audited(body)
    found = run.one("unreachable")
    assert found.severity == "error"
    assert run.line(found).startswith(line)
    assert basis in found.message


def test_a_row_of_a_shared_value_needs_only_one_rule_to_reach_it():
    other = "  s: {ref: b, kind: quantity, unit: dB, formula: v}\n"
    top = "where:\n  v: {segments: {x < 5: 1, x >= 5: 2}}"
    text = rule_file("formula: v\napplies: [{when: x < 3, ref: a}]", ANGLE, top=top) + other
    assert audit("T-1", library=library_of(text)).errors == ()


@pytest.mark.parametrize(
    ("formula", "low", "high"),
    [
        ("29 - 25 * log10(x)", 0, 0),
        ("sqrt(x - 3)", 0, 3),
        ("sin(x - 3.7) / (x - 3.7)", 3.7, 3.7),
        ("1 / (x^2 - 6.25)^2", 2.5, 2.5),
        ("1 / (x^2 - 6.5 * x + 10.5625)", 3.25, 3.25),
        ("sqrt((x - 3.37)^2 - 1e-6)", 3.369, 3.371),
        ("asin(1.00001 * cos(x / 9 - 0.5))", 4.459, 4.541),
        ("acos(x / 6.999)", 6.999, 7),
        ("10 * log10(cos(x))", math.pi / 2, 1.5 * math.pi),
    ],
)
def test_undefined_formulas(formula, low, high):
    run = Audited(rows(f"x <= 7: {formula}", "x > 7: 0"))
    found = run.one("undefined")
    assert (found.severity, run.line(found)) == ("error", f"x <= 7: {formula}")
    assert low <= found.inputs["x"] <= high
    with pytest.raises(EvaluationError):
        run.rule(**found.inputs)


def test_formulas_that_are_undefined_only_outside_their_row_and_perfect_nulls_are_sound():
    run = Audited(rows("x <= 7: 10 * log10(x)", "x > 7: sqrt(x - 7)"))
    assert (run.errors, dict(run.one("null").inputs)) == ([], {"x": 0})


def test_steps():
    run = Audited(rows("x <= 10: 0 - x", "10 < x <= 100: 15 - 25 * log10(x)", "x > 100: -25"))
    step = run.one("step")
    assert (step.severity, dict(step.inputs)) == ("note", {"x": 100})
    assert "up of 10.00 dB" in step.message


def test_a_step_that_varies_is_given_with_its_range():
    more = "examples: [{given: {x: 0, y: 1}, expect: 0}, {given: {x: 0, y: 2}, expect: 0}]"
    run = Audited(rows("x <= 10: 0", "x > 10: y", more=more), ANGLE + "\ny: {min: 1, max: 2}")
    assert "from 1.00 to 2.00 dB" in run.one("step").message


@pytest.mark.parametrize(
    ("inside", "outside", "bound"),
    [("d > 100", "d <= 100", "5 + 1 / (d - 99)"), ("d < 100", "d >= 100", "5 + 1 / (101 - d)")],
)
def test_a_step_that_is_there_only_where_its_table_begins(inside, outside, bound):
    # The second row is 0 up to x = 5.999, which the bound passes only within 0.001 of d = 100.
    table = f"{{segments: {{x < {bound}: 0, x >= {bound}: 1000 * (x + abs(x - 5.999) - 5.999)}}}}"
    more = "examples: [{given: {x: 0, d: 50}, expect: 0}, {given: {x: 0, d: 150}, expect: 0}]"
    run = Audited(rows(f"{inside}: {table}", f"{outside}: 0", more=more), DISH)
    (step,) = (step for step in run.all("step") if "from 'x <" in step.message)
    assert "up of 2.00 dB" in step.message
    assert dict(step.inputs) == pytest.approx({"x": 6, "d": 100})


def test_the_step_of_f_1245_for_dishes_just_over_100_wavelengths():
    # There phi_m is 0.2 sqrt(47.7 - 32), past phi_r, so the gain goes from 32 to 29 - 25 log phi.
    phi = 0.2 * math.sqrt(15.7)
    wanted = pytest.approx({"phi": phi, "d_over_lambda": 100}, rel=1e-5)
    steps = [step for step in audit("F.1245-2").findings if dict(step.inputs) == wanted]
    assert any(f"down of {3 + 25 * math.log10(phi):.2f} dB" in step.message for step in steps)


@pytest.mark.parametrize("second", ["", ", x >= 5: 1"], ids=["gap", "overlap"])
def test_a_table_that_an_or_hides_has_no_step_to_a_row_that_is_not_chosen(second):
    where = f"where: {{v: {{segments: {{x < 7: 1{second}}}}}}}"
    run = Audited(rows("x >= 5 or v > 5: 3 * floor(x / 7 + 1)", "otherwise: 3", more=where))
    assert (run.errors, [step for step in run.all("step") if "'x < 7'" in step.message]) == ([], [])


def test_a_step_along_an_input_that_no_row_bounds_outright():
    run = Audited(
        rows("x < 9 and sqrt(y) < 2: 0", "x < 9 and sqrt(y) >= 2: 1", "x >= 9: 5"),
        ANGLE + "\ny: {min: 0}",
    )
    (step,) = (step for step in run.all("step") if "up of 1.00 dB" in step.message)
    assert step.inputs["y"] == 4


def test_a_clause_in_brackets_gets_no_more():
    run = Audited("formula: x\nadjustments: [{ref: (e), when: x > 200, add: 1}]")
    assert "'x > 200' (e) holds" in run.one("unreachable").message


def test_examples():
    examples = """
        examples:
          - {given: {x: 10}, expect: 1.0}
          - {given: {x: 10}, of: v, expect: 1.05}
          - {given: {x: 10}, expect: 1.1}
          - {given: {x: 10}, expect: 1.2, tolerance: 0.2}
          - {given: {x: 0.5}, expect: null}
          - {given: {x: 10}, expect: 1.04}
          - {given: {x: 10}, of: v, expect: 2}
          - {given: {x: 10}, expect: null}
          - {given: {x: 0.5}, expect: 0}
          - {expect: null}
        where: {v: x * 0.105}
        segments: {x < 1: {unspecified: too near}, x >= 1: v}
    """
    run = Audited(examples)
    assert [each.passed for each in run.result.examples] == [True] * 5 + [False] * 5
    assert run.errors == ["example"] * 5
    assert "expects 1.04, but the rule gives 1.0500" in run.result.errors[0].message


def test_rows_that_no_example_reaches():
    more = "examples: [{given: {x: 1}, expect: 1}]"
    run = Audited(rows("x <= 7: 1", "7 < x < 7.1: 2", "x >= 7.1: 3", more=more))
    assert [run.rule(**each.inputs) for each in run.all("no-example")] == [2, 3]


def test_unused_inputs_and_values():
    body = "where:\n  a: 1\n  b: {formula: 2, ref: Note 3}\nformula: x"
    run = Audited(body, ANGLE + "\ny: {}")
    assert [each.severity for each in run.all("unused-value")] == ["note", "error"]
    assert run.line(run.one("unused-input")) == "y: {}"


def test_unused_constants():
    run = Audited("formula: x + a", "x: {default: b}", top="constants: {a: 1, b: 2, k: 3}")
    assert run.one("unused-constant").message.startswith("no formula reads k;")


@pytest.mark.parametrize(("xs", "count"), [((0, 1, 2), 0), ((2, 1, 0), 0), ((0, 10, 2, 3), 1)])
def test_table_order(xs, count):
    points = ", ".join(f"{x}: 1" for x in xs)
    run = Audited(f"table: {{over: x, interpolate: linear, points: {{{points}}}}}")
    assert run.errors == ["table-order"] * count


def test_stopping_at_the_first_error():
    library = library_of(rule_file(rows("x < 7: 1", "7 < x <= 9: 2", "x >= 9: 3"), ANGLE))
    assert len(audit("T-1", library=library).errors) == 2
    assert len(audit("T-1", library=library, first_error=True).findings) == 1


def test_a_rule_too_large_to_search_does_not_pass(monkeypatch):
    monkeypatch.setattr("maskengine.analysis.search.explore.MAX_VALUES", 100)
    assert Audited(rows("x <= 7: 1", "x > 7: 2")).errors == ["not-searched"]


@pytest.mark.slow
@settings(max_examples=40)
@given(
    st.lists(st.integers(1, 1799), min_size=1, max_size=4, unique=True).map(sorted),
    st.lists(st.tuples(st.booleans(), st.booleans()), min_size=4, max_size=4),
)
def test_each_boundary_is_judged_by_its_two_signs(tenths, closed):
    bounds = [each / 10 for each in tenths]
    lows = ["0 <=", *(f"{b} <{'=' * c[1]}" for b, c in zip(bounds, closed, strict=False))]
    highs = [*(f"<{'=' * c[0]} {b}" for b, c in zip(bounds, closed, strict=False)), "<= 180"]
    run = Audited(rows(*(f"{low} x {high}: 1" for low, high in zip(lows, highs, strict=True))))
    wanted = {
        ("overlap" if left else "gap", bound)
        for bound, (left, right) in zip(bounds, closed, strict=False)
        if left == right
    }
    assert {(each.kind, each.inputs["x"]) for each in run.result.errors} == wanted


@pytest.mark.slow
@pytest.mark.skipif(
    bool(os.environ.get("MASKENGINE_TEST_DATA")), reason="the audit with source texts covers this"
)
@pytest.mark.parametrize("document", maskengine.load().documents)
def test_built_in_documents_have_no_error(document):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert [str(each) for each in audit(document).errors] == []
