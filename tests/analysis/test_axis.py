"""The choice of an axis and its span, and the samples along it."""

import numpy as np
import openpyxl
import pytest
from support import make_rule

import maskengine
from maskengine.analysis.axis import axes, natural_span
from maskengine.analysis.sampling import fit, sample
from maskengine.export import export
from maskengine.report.rule.html import default_plot

SUBJECTS = {
    "f": [5, 10],
    "f / 2": [10, 20],
    "f - 100": [105, 110],
    "abs(f - 100)": [90, 95, 105, 110],
    "abs(f - 14.25) * 1000": [14.24, 14.245, 14.255, 14.26],
}


def mask(subject, declared="{}"):
    rows = f"{subject} < 5: 0\n  5 <= {subject} < 10: -25\n  otherwise: -40"
    return make_rule(f"segments:\n  {rows}", f"loss: {{default: 0}}\nf: {declared}")


def upright_steps(x, y):
    x, jumps = np.array(x), np.flatnonzero(np.diff(y))
    assert np.all(x[jumps + 1] - x[jumps] < 1e-8 * x[jumps])
    return x[jumps]


@pytest.mark.parametrize("declared", ["{}", "{above: 0}", "{min: 0}", "{min: 0, max: 500}"])
@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_plot_holds_every_row_with_its_steps_upright(subject, declared):
    rule, expected = mask(subject, declared), SUBJECTS[subject]
    assert axes(rule) == ["f"]
    low, high = span = natural_span(rule, "f", {})
    assert low < expected[0] and expected[-1] < high
    if "max" not in declared:
        assert high - low < 4 * (expected[-1] - expected[0])
    curve = sample(rule, "f", span, {})
    assert upright_steps(curve.x, curve.y) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_workbook_charts_every_row(subject, tmp_path):
    rule = mask(subject)
    book = openpyxl.load_workbook(export(rule, "xlsx", tmp_path / "mask.xlsx").file)
    x = [cell.value for cell in book["Curve"]["A"][1:]]
    assert upright_steps(x, rule(f=x)) == pytest.approx(SUBJECTS[subject], rel=1e-8)


def test_a_page_plots_a_mirrored_mask():
    assert "against f" in default_plot(mask("abs(f - 100)")).caption


def test_the_span_leaves_out_what_the_rule_refuses():
    rule = make_rule("requires: [{when: 2 < x < 7, ref: a}]\nformula: x", "x: {min: 0, max: 10}")
    span = natural_span(rule, "x", {})
    assert span == pytest.approx((2, 7))
    assert np.isfinite(sample(rule, "x", span, {}).y).all()


@pytest.mark.parametrize(
    ("body", "declared", "shown"),
    [
        (
            "table: {over: x, interpolate: linear, points: {0.001: 0, 1: 5, 100: 9}}",
            "{above: 0, max: 100}",
            (0.001, 100),
        ),
        ("segments: {x <= 5: 1, 5 < x <= 25: x, 25 < x <= 90: 25}", "{above: 0, max: 90}", (1, 90)),
        ("segments: {x == 1: 0, 2 <= x <= 5: 1, x >= 6: 2}", "{type: integer, min: 1}", (1, 6)),
        ("segments: {x == 121.5: 0, x == 243: 1, 406 <= x <= 406.1: 2}", "{}", (121.5, 406.1)),
        ("formula: 10 * log10(1 - x)", "{min: 0, below: 1}", (0, 0.999)),
        ("formula: log10(x)", "{above: 0, max: 1000}", (1, 1000)),
    ],
)
def test_the_span_leaves_out_no_row(body, declared, shown):
    low, high = natural_span(make_rule(body, f"x: {declared}"), "x", {})
    assert low <= shown[0] and shown[1] <= high < low + 1.5 * (shown[1] - shown[0])


def test_a_span_is_asked_for_where_nothing_gives_one():
    with pytest.raises(maskengine.InputError, match="no natural range"):
        natural_span(make_rule("formula: x"), "x", {})


def test_a_folded_angle_steps_on_both_sides():
    curve = sample(maskengine.rule("S.524-9/30ghz"), "phi", (-180, 360), {})
    for angle in (-48, 48, 312):
        near = np.abs(curve.x - angle) < 1e-6
        assert np.ptp(curve.y[near]) == pytest.approx(25 * np.log10(48) - 32)


def test_straight_lines_fit_to_the_tolerance():
    rule = make_rule("formula: 25 * log10(x) + floor(x / 3)", "x: {min: 0.1, max: 10}")
    curve = fit(rule, "x", np.linspace(0.1, 10, 12), {}, 1e-3)
    x = np.random.default_rng(0).uniform(0.1, 10, 5000)
    assert np.interp(x, curve.x, curve.y) == pytest.approx(25 * np.log10(x) + x // 3, abs=2e-3)
