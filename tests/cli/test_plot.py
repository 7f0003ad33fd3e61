import numpy as np
import pytest
from support import make_rule, rule_file

import maskengine
from maskengine.analysis import sampling as curves
from maskengine.analysis.axis import natural_span
from maskengine.report import plot


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xm"), ("pdf", b"%PDF")]
)
def test_formats(cli, tmp_path, suffix, start):
    done = cli("plot", "S.524-9/14ghz", "S.524-9/30ghz", "--log", "--output", f"a.{suffix}")
    assert done.status == 0
    assert [path.read_bytes()[:4] for path in tmp_path.iterdir()] == [start]


def test_a_list_gives_a_curve_for_each_value(cli):
    rules = ("F.1245-2/average", "F.1245-2/generalized")
    done = cli("plot", *rules, "d_over_lambda=50,200", "phi=0:60:1", "-o", "a.svg", "--format=json")
    assert done.json["curves"] == [f"{r} d_over_lambda={d}" for r in rules for d in (50, 200)]


def test_a_step_is_drawn_upright():
    curve = curves.sample(maskengine.rule("S.524-9/30ghz"), "phi", (0, 180), {})
    at = np.nanargmax(np.diff(curve.y))
    assert curve.x[at : at + 2] == pytest.approx([48, 48], rel=1e-8)
    assert curve.y[at : at + 2] == pytest.approx([22 - 25 * np.log10(48), -10])


def test_a_step_that_no_row_names_is_upright_too():
    curve = curves.sample(make_rule("segments: {x^2 < 2: 0, otherwise: 5}"), "x", (0, 9), {})
    at = np.diff(curve.y).argmax()
    assert curve.x[at : at + 2] == pytest.approx([2**0.5] * 2, abs=1e-8)


def test_a_logarithmic_axis_starts_in_the_decade_of_the_first_value():
    rule = maskengine.rule("S.524-9/30ghz")
    assert natural_span(rule, "phi", {}, log=True) == (1, 180)


def test_a_value_at_a_single_point_can_be_seen():
    curve = curves.sample(make_rule("segments: {x == 2: 7, x > 5: 1}"), "x", (0, 9), {})
    (dots,) = plot.draw({"a": curve}, "", "x", "y").axes[0].collections
    assert dots.get_offsets().tolist() == [pytest.approx([2, 7])]


def test_nulls_do_not_squeeze_the_lobes():
    rule = make_rule("formula: 20 * log10(abs(sin(x)))")
    figure = plot.draw({"a": curves.sample(rule, "x", (1, 50), {})}, "", "x", "dB")
    assert -45 < figure.axes[0].get_ylim()[0] < -25


def test_a_title_stays_text(cli, tmp_path):
    body = "title: '$\\frac$ <script>'\nformula: x"
    (tmp_path / "t.yaml").write_text(rule_file(body, "x: {min: 0, max: 1}"))
    assert cli("plot", "T-1/r", "--rules", "t.yaml", "--output", "a.svg").status == 0
    assert "<script>" not in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["S.524-9/30ghz", "-o", "a.jpg"], "must end in .png"),
        (["S.524-9/30ghz", "frequency=14", "-o", "a.png"], "nothing to draw"),
        (["S.1528-0/leo", "g_max=1e308", "psi_b=6", "-o", "a.png"], "too large to draw"),
        (["S.524-9/30ghz", "S.524-9/14ghz-fm-tv", "-o", "a.png"], "cannot convert"),
        (["S.524-9/30ghz", "phi=-5:5:1", "--log", "-o", "a.png"], "negative"),
        (["RA.1631-0/average", "-o", "a.png"], "needs the input 'd_over_lambda'"),
    ],
)
def test_a_refused_plot_leaves_the_old_file(cli, tmp_path, words, message):
    (tmp_path / "a.png").write_text("old")
    done = cli("plot", *words)
    assert done.status == 2 and message in done.err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
