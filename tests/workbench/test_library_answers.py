"""What a rule's page works out, without a browser."""

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from starlette.datastructures import URL, QueryParams

import maskengine
from maskengine.workbench import chart
from maskengine.workbench.library import answers, downloads
from maskengine.workbench.library.address import View, address, read_view

TEXTS = st.text(min_size=1).filter(lambda text: text == text.strip())
SLOPE = """
format: 1
document: {{id: {0}, title: A slope}}
inputs: {{x: {{min: 0, max: 10}}, width: {{unit: {0}, above: 0}}}}
rules: {{r: {{ref: '1', kind: quantity, unit: '1', axis: x, formula: x * width}}}}
"""


@given(
    st.dictionaries(st.sampled_from(["phi", "unit", "log", "with"]), TEXTS), TEXTS, st.booleans()
)
def test_the_address_holds_the_view(inputs, text, log):
    view = View("A-1/b", inputs, ("C-1/d", "E-1/f"), "phi", text, "9", "dBW/4kHz", log)
    assert read_view("A-1/b", QueryParams(URL(address(view)).query).multi_items()) == view


@pytest.mark.slow
def test_every_built_in_rule_opens_on_a_plot_and_a_value():
    for rule in maskengine.load().values():
        found = answers.answer([rule], answers.with_example(rule, View(rule.id)))
        assert found.chart and np.isfinite(found.explanations[0].value), rule.id


def test_an_overlaid_rule_reads_a_number_in_the_unit_that_the_form_shows():
    library = maskengine.loads(SLOPE.format("MHz"), SLOPE.format("kHz"))
    chosen = [library["MHz/r"], library["kHz/r"]]
    found = answers.answer(chosen, View("MHz/r", {"x": "3", "width": "2"}))
    assert [explanation.value for explanation in found.explanations] == [6, 6000]
    assert [curve.y[-1] for curve in found.chart.curves.values()] == [20, 20000]


@pytest.mark.parametrize(
    ("view", "said"),
    [
        ({"inputs": {"elevation": "7,5"}}, "a decimal is written with a point"),
        ({"first": "20", "last": "10"}, "make From less than To"),
        ({"first": "200"}, "make From less than To"),
        ({"over": "rain_fade"}, "is no number"),
        ({"unit": "m"}, "cannot convert"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(view, said):
    found = answers.answer([maskengine.rule("S.524-9/30ghz")], View("S.524-9/30ghz", **view))
    assert found.chart is None and said in str(found.error)


def test_percentages_of_time_near_100_get_room_and_keep_their_values():
    rule = maskengine.rule("RR22-2012/table-1a")
    shown = answers.answer([rule], answers.with_example(rule, View(rule.id))).chart
    figure = chart.curves_figure(shown.curves, "", "")
    axis, (line,) = figure["layout"]["xaxis"], figure["data"]
    places = dict(zip(axis["ticktext"], axis["tickvals"], strict=True))
    assert places["99"] - places["90"] == pytest.approx(places["99.9"] - places["99"], rel=0.01)
    assert np.interp(places["99"], line["x"], line["customdata"]) == pytest.approx(99, abs=1e-3)
    assert answers.clicked_value(shown, 99.98765432, 10, log=False) == pytest.approx(99.9877)


def test_a_workbook_has_the_values_the_reasons_and_the_fingerprint():
    rule = maskengine.rule("S.524-9/30ghz")
    file = downloads.table_file(rule, {"phi": "1:10:9"}, "dBW/4kHz", "xlsx")
    book = openpyxl.load_workbook(io.BytesIO(file.content))
    _, gap, value = book["Values"].values
    assert gap[1] is None and "Note 4" in gap[3]
    assert value[:3] == (10, pytest.approx(22 - 25 - 10), "dBW/4kHz")
    assert ("Fingerprint", rule.fingerprint) in book["About"].values


@pytest.mark.parametrize("key", ["phi", "plot.from"])
def test_an_address_that_gives_a_value_twice_is_refused(key):
    with pytest.raises(maskengine.InputError, match=f"'{key}' is given twice"):
        read_view("A-1/b", [(key, "3"), (key, "5")])


def test_a_downloaded_csv_is_the_commands(cli):
    given = {"phi": "1:10:4.5", "rain_fade": "false"}
    file = downloads.table_file(maskengine.rule("S.524-9/30ghz"), given, "dBW/40kHz", "csv")
    printed = cli("eval", "S.524-9/30ghz", *map("=".join, given.items()), "--format", "csv").out
    assert file.content.decode() == printed
    # 22 - 25 log 10
    assert printed.endswith("\n10,false,-3.0,dBW/40kHz,\n")
