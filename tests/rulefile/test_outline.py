"""The one layout of a rule, and that each writer shows all of it."""

import html
import json
import re

import pytest
from support import library_of, rule_file

from maskengine.engine.rule import definition_of
from maskengine.report.rule.text import rule_text
from maskengine.rulefile import outline

EVERYTHING = """
    where:
      wide: 5 <= x
      curve: {table: {over: x, interpolate: linear, points: {0: -1.50, 10: 2}}, ref: Table 1}
      other: {rule: s, with: {x: x / 2, y: 1}}
    match: first
    segments:
      x < 1: {unspecified: too near, ref: Note 1}
      wide:
        ref: (b)
        segments: {x < 7: curve, otherwise: other + floor_db}
      otherwise: 3 * x
    adjustments: [{ref: Note 2, when: x > 8, subtract: 2 * x}, {ref: Note 3, add: 1}]
    applies: [{when: x < 100, ref: Scope}]
    requires: [{when: x > -5, ref: Note 4, message: x is too low}]
    tolerances:
      - {ref: Note 5, peak_share: 10, when: wide}
      - {ref: Note 6, angle_share: 20, from: 7, to: x + 90, excess: 3, sides: each,
         spillover: 6, excludes_spillover: true}
    checked_with: [{rule: s, when: x > 9, ref: Note 7}]
"""
OTHER = "  s: {ref: clause 2, kind: limit, unit: dB, formula: x + y}\n"


@pytest.fixture(scope="module")
def rule():
    top = "constants: {floor_db: {value: -10.0, unit: dB, ref: Annex}}"
    inputs = "x: {min: 0, unit: deg, default: [2 * y, 4]}\ny: {}"
    return library_of(rule_file(EVERYTHING, inputs, top=top, kind="limit") + OTHER)["T-1/r"]


def in_words(line):
    return line.depth, outline.as_text(line.when), outline.as_text(line.value), line.ref


def test_every_part_of_a_rule_has_its_line(rule):
    sections = outline.outline(definition_of(rule))
    assert {section.heading: list(map(in_words, section.lines)) for section in sections} == {
        "Value in dB": [
            (0, "x < 1", "not specified: too near", "Note 1"),
            (0, "wide", "", "(b)"),
            (1, "x < 7", "curve", ""),
            (1, "otherwise", "other + floor_db", ""),
            (0, "otherwise", "3 * x", ""),
            (0, "", "(the first row that holds wins)", ""),
        ],
        "Where": [
            (0, "", "wide means 5 <= x", ""),
            (0, "", "curve = a table, linear in x, in dB", "Table 1"),
            (1, "0", "-1.50", ""),
            (1, "10", "2", ""),
            (0, "", "other = T-1/s with x = x / 2, y = 1, in dB", ""),
        ],
        "Adjustments, in order": [
            (0, "x > 8", "subtract 2 * x", "Note 2"),
            (0, "", "add 1", "Note 3"),
        ],
        "Applies when": [(0, "", "x < 100", "Scope")],
        "Requires": [(0, "", "x > -5", "Note 4")],
        "Tolerances in a compliance check": [
            (0, "wide", "10 % of the side-lobe peaks may exceed", "Note 5"),
            (
                0,
                "",
                "20 % of the angles outside spillover from 7 to x + 90 on each side may exceed "
                "by 3 dB; spillover by 6 dB",
                "Note 6",
            ),
        ],
        "Checked together with": [(0, "x > 9", "s", "Note 7")],
    }


def test_a_row_keeps_its_formulas_and_their_places(rule):
    definition = definition_of(rule)
    row, line = definition.body.rows[-1], outline.outline(definition)[0].lines[-2]
    assert (line.value, line.places) == ((row.body,), (row.place, row.body.place))


def test_text_and_notebooks_show_every_line(rule):
    definition = definition_of(rule)
    notebook = html.unescape(re.sub("<[^>]*>", " ", rule._repr_html_()))
    expected = ["floor_db = -10.0 dB", "Annex", "default 2 * y, or else 4", "x is too low"]
    for section in outline.outline(definition):
        expected += [section.heading, *(x for line in section.lines for x in in_words(line)[1:])]
    for shown in (rule_text(rule), notebook):
        assert [words for words in expected if words not in shown] == []


def test_a_body_and_an_adjustment_in_one_line(rule):
    definition = definition_of(rule)
    bodies = [row.body for row in definition.body.rows] + [definition.where["curve"].body]
    words = ["not specified: too near", "", "3 * x", "a table, linear in x"]
    assert list(map(outline.body_text, bodies)) == words
    assert outline.adjustment_text(definition.adjustments[0]) == "subtract 2 * x"


def test_the_data_of_a_rule_is_plain_and_has_the_keys_of_its_file(rule):
    data = outline.rule_data(definition_of(rule), rule.inputs)
    assert json.loads(json.dumps(data, allow_nan=False)) == data
    assert data["inputs"]["x"]["allowed"] == "a number, at least 0 deg"
    table = {"over": "x", "interpolate": "linear", "towards": None, "points": [[0, -1.5], [10, 2]]}
    assert data["where"]["curve"]["table"] == table
    assert data["segments"][1]["segments"][0] == {"when": "x < 7", "formula": "curve", "ref": ""}
    assert data["adjustments"][0] == {"ref": "Note 2", "when": "x > 8", "subtract": "2 * x"}
    peaks, angles = data["tolerances"]
    assert (peaks["peak_share"], peaks["excess"], peaks["sides"]) == ("10", None, "together")
    written = {"angle_share": "20", "from": "7", "to": "x + 90", "excess": "3", "spillover": "6"}
    assert angles.items() >= {**written, "sides": "each", "excludes_spillover": True}.items()
