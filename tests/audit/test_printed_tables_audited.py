"""The audit and the diff of tables of points, separate bands, numeric choices, axes and pages."""

import math

import pytest
from support import library_of, rule_file

from maskengine.audit import audit, diff
from maskengine.engine.library import checked_file

FREQUENCY = "frequency: {unit: GHz, above: 0}"
CURVE = "table: {over: x, interpolate: log, points: [[1, 0], [100, -40], [100, -50], [200, -p]]}"
INPUTS = "x: {min: 1, max: 200}\np: {choices: [50, 60], default: 50}"


def findings(body, inputs):
    found = audit("T-1", library=library_of(rule_file(body, inputs))).findings
    return [finding for finding in found if finding.kind != "no-example"]


def bands(name, *ends):
    return "segments:\n" + "".join(f"  {low} <= {name} <= {high}: 1\n" for low, high in ends)


def change(old, new):
    text = rule_file(CURVE, INPUTS, kind="limit")
    assert old in text
    libraries = library_of(text), library_of(text.replace(old, new))
    return diff(*(checked_file(library, library.documents[-1]) for library in libraries), {})


@pytest.mark.parametrize("name", ["frequency", "carrier", "freq_from_plan"])
def test_separate_bands_get_one_note_whatever_the_input_is_called(name):
    rows = bands(name, (3.7, 4.2), (10.7, 12.75), (14, 14.5))
    (note,) = findings(rows, f"{name}: {{unit: GHz}}")
    assert (note.severity, note.kind) == ("note", "gap")
    assert "3.7 to 4.2, 10.7 to 12.75, 14 to 14.5 GHz" in note.message


@pytest.mark.parametrize(
    ("body", "inputs", "kind"),
    [
        (bands("frequency", (10.7, 11.7), (11.71, 12.5)), FREQUENCY, "gap"),
        (bands("frequency", (10.7, 11.7), (11.5, 12.5), (14, 15)), FREQUENCY, "overlap"),
        (bands("offset", (0, 2), (5, 9)), "offset: {unit: MHz, min: 0}", "gap"),
        # A row that leaves out its end has lost its neighbour, or has a wrong bound.
        ("segments: {10.7 <= frequency < 11.7: 1, 12.5 <= frequency <= 13: 2}", FREQUENCY, "gap"),
        ("segments: {10.7 <= frequency <= 11.7: 1, 13 >= frequency > 12.5: 2}", FREQUENCY, "gap"),
        ("segments: {1 <= df <= 2: 1, 2.5 < df <= 9: 2}", "df: {unit: MHz, above: 0}", "gap"),
        (bands("phi", (1, 2), (5, 9)), "phi: {unit: deg, above: 0}", "gap"),
    ],
)
def test_slivers_overlaps_and_gaps_in_other_inputs_stay_errors(body, inputs, kind):
    assert [found.kind for found in findings(body, inputs) if found.severity == "error"] == [kind]


def test_rows_need_only_cover_the_choices():
    rows = "segments: {a == 29: 1, a == 32: 2}"
    assert findings(rows, "a: {choices: [29, 32]}") == []
    (gap,) = findings(rows, "a: {choices: [29, 30, 32]}")
    assert (gap.kind, gap.inputs) == ("gap", {"a": 30})


def test_the_formulas_of_a_table_are_searched():
    assert findings(CURVE, INPUTS) == []
    (fault,) = findings(CURVE.replace("-p", "sqrt(55 - p)"), INPUTS)
    assert (fault.severity, fault.kind, fault.inputs["p"]) == ("error", "undefined", 60)


# The line and the log curve from 1 to 100 are furthest apart where their slopes are equal.
APART = 99 / math.log(100)


@pytest.mark.parametrize(
    ("old", "new", "part", "most"),
    [
        ("[100, -50]", "[100, -47]", "point", 3),
        ("-p]", "-p + 2]", "point", 2),
        ("log", "linear", "formula", 20 * math.log10(APART) - 40 * (APART - 1) / 99),
        ("log", "step", "formula", 40),
    ],
)
def test_a_diff_names_the_edit_and_finds_its_size(old, new, part, most):
    (changed,) = change(old, new).changes
    assert [(edit.part, edit.action) for edit in changed.edits] == [(part, "changed")]
    sizes = [abs(effect.new - effect.old) for effect in changed.effects]
    assert max(sizes) == pytest.approx(most, abs=0.01)


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        ("[50, 60]", "[50, 60, 70]", "one of 50, 60, 70"),
        ("kind: limit", "kind: limit\n    axis: x", "'axis'"),
        ("id: T-1", "id: T-1, pages: 4-6", "4-6"),
    ],
)
def test_a_diff_shows_choices_axes_and_pages(old, new, shown):
    assert shown in str(change(old, new).to_dict())
