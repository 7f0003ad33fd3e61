"""How tables of points, numeric choices, axes and pages are shown and drawn."""

import numpy as np
import pytest
from support import library_of, make_rule, rule_file

from maskengine import RuleFileError
from maskengine.analysis.axis import axes, natural_span
from maskengine.analysis.sampling import sample
from maskengine.engine.explanation import reading_text
from maskengine.engine.rule import definition_of
from maskengine.report import plot

POINTS = "[[0, -180], [90, -170], [90, -166], [99.99, -160 + d], [100, -150]]"
CURVE = f"table: {{over: x, interpolate: log, towards: 100, points: {POINTS}}}"
INPUTS = "x: {min: 0, max: 100}\nd: {choices: [0, 3, 6]}"


def chart(rule, over, **fixed):
    curve = sample(rule, over, natural_span(rule, over, fixed), fixed)
    return plot.draw({"": curve}, "", "", "").axes[0]


def test_show_gives_the_scale_the_points_and_the_choices(cli, tmp_path):
    text = rule_file(f"axis: x\n{CURVE}", INPUTS, document="T-1, pages: 7")
    (tmp_path / "t.yaml").write_text(text)
    shown = cli("show", "T-1/r", "--rules", "t.yaml").out
    for words in ("log10(100 - x)", "the lower value holds", "-160 + d", "one of 0, 3, 6"):
        assert words in shown
    data = cli("show", "T-1/r", "--rules", "t.yaml", "--format", "json").json
    assert (data["axis"], data["document"]["pages"]) == ("x", [7, 7])
    assert data["table"]["points"][2:4] == [[90, -166], [99.99, "-160 + d"]]


def test_show_gives_usual_ranges_definitions_and_cautions(cli, tmp_path):
    inputs = "x: {usual: [1, 5]}\ny: {definition: 2 * x}"
    top = "cautions: [{when: y > 9, message: Too wide}]"
    (tmp_path / "t.yaml").write_text(rule_file("formula: y", inputs, top=top))
    shown = cli("show", "T-1/r", "--rules", "t.yaml").out
    for words in ("usually 1 to 5", "defined as 2 * x", "Too wide"):
        assert words in shown


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (0.0, ", the point (0, -180)"),
        (90.0, ", the lower of (90, -170) and (90, -166)"),
        (95.0, ", between (90, -166) and (99.99, -160 + d) on a log scale"),
        (99.999, ", level from (99.99, -160 + d)"),
    ],
)
def test_a_reading_names_its_points(x, words):
    assert reading_text(definition_of(make_rule(CURVE, INPUTS)).body, x) == words


def test_percentages_are_drawn_by_decades_of_what_is_left():
    drawn = chart(make_rule(CURVE, INPUTS), "x", d=0)
    assert {label.get_text() for label in drawn.get_xticklabels()} >= {"0", "90", "99.99", "100"}
    room = np.diff(drawn.xaxis.get_transform().transform(np.array([0, 90, 99, 99.9])))
    assert room == pytest.approx(room[0], rel=0.01)


def test_choices_are_drawn_as_dots():
    (line,) = chart(make_rule(CURVE, INPUTS), "d", x=99.99).lines
    assert line.get_linestyle() == "None"
    np.testing.assert_allclose(line.get_xydata(), [[0, -160], [3, -157], [6, -154]])


def test_a_stated_axis_comes_first_and_leaves_the_fingerprint():
    inputs = "phi: {unit: deg, fold: true}\ne: {}"
    plain, stated = (make_rule(f"{axis}formula: phi + e", inputs) for axis in ("", "axis: e\n"))
    assert (axes(plain), axes(stated)) == (["phi", "e"], ["e", "phi"])
    assert plain.fingerprint == stated.fingerprint


@pytest.mark.parametrize("axis", ["flag", "unread"])
def test_an_axis_is_a_number_that_the_rule_reads(axis):
    body = f"axis: {axis}\nsegments: {{flag: x}}"
    with pytest.raises(RuleFileError, match="no numeric input"):
        library_of(rule_file(body, "x: {}\nunread: {}\nflag: {type: boolean}"))
