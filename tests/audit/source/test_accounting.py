"""Departures, and what the source has that the file lacks."""

import pytest
from support import rule_file

from maskengine.audit.source.citations import cited_clauses

INPUTS = "phi: {unit: deg, min: 0, max: 180}\nd: {above: 0}"
ROWS = ["2 <= phi <= 7: 29 - 25 * log10(phi)", "7 < phi <= 9.2: 16", "9.2 < phi <= 48: -3"]
SOURCE = """
Specification T-1
1 The limit is this:
2° ≤ φ ≤ 7°\t29 – 25 log φ dB
7° < φ ≤ 9.2°\t16 dB
9.2° < φ ≤ 48°\t–3 dB
2 The Notes count too.
"""
ANNEX = """
Annex 1
1 History
2 An older mask
1° ≤ φ ≤ 20°\t32 – 25 log φ dB
20° < φ ≤ 180°\t0 dB
"""


def rules(rows=ROWS, departure=None, left_out=None, more=""):
    top = f"not_encoded: [{{ref: '{left_out}', reason: Background}}]" if left_out else ""
    body = "segments:\n" + "".join(f"  {row}\n" for row in rows) + more
    if departure:
        body += "\ndepartures: [{{printed: '{}', encoded: '{}', reason: A misprint}}]".format(
            *departure
        )
    return rule_file(body, INPUTS, top=top)


def with_second(row):
    return [ROWS[0], row, ROWS[2]]


@pytest.mark.parametrize(
    ("row", "departure"),
    [
        ("7 < phi <= 9.2: 6", ("16 in the second row", "6")),
        ("7 < phi <= 9.2: -16", ("16", "-16 dB")),
        ("7 < phi <= 9.2: 16 - 10 * log10(d)", ("no term in d", "10 * log10(d) comes off")),
        ("7 <= phi <= 9.2: 16", ("7 < phi", "7 <= phi")),
        ("7 <= phi <= 9.2: 16", ("one row includes 7 deg", "both do")),
        ("7 < phi <= 9.3: 16", ("9.2", "9.3")),
    ],
)
def test_a_declared_row_is_shown_as_declared(sources, row, departure):
    assert len(sources.errors(rules(with_second(row)), SOURCE)) == 1
    result = sources.compare(rules(with_second(row), departure), SOURCE)
    found = result.matches[1]
    assert (found.status, found.reason, found.location) == ("declared", "A misprint", "line 4")
    assert result.findings == ()


@pytest.mark.parametrize(
    ("row", "departure"),
    [
        ("7 < phi <= 9.2: 5", ("16", "6")),
        ("7 < phi <= 9.2: -6", ("16", "6")),
        ("7 < phi <= 9.3: 6", ("16", "6")),
        ("7 < phi <= 9.2: 6", ("29", "6")),
        ("7 < phi <= 9.2: 6", ("16", "as in Note 6")),
        ("7 < phi <= 9.2: 6", ("the second row", "something else")),
        ("7 < phi <= 9.2: 61 - 10 * log10(d)", ("no term in d", "10 * log10(d) comes off")),
        ("7 < phi <= 9.2: 16 - 20 * log10(d)", ("no term in d", "10 * log10(d) comes off")),
        ("7 <= phi < 9.2: 16", ("7 < phi", "7 <= phi")),
        ("7 <= phi <= 9.2: 16", ("7 dB in another table", "as printed")),
    ],
)
def test_a_declaration_covers_only_the_numbers_that_it_names(sources, row, departure):
    result = sources.compare(rules(with_second(row), departure), SOURCE)
    assert [each.status for each in result.matches] == ["matched", "missing", "matched"]


def test_a_formula_from_elsewhere_is_declared_by_quoting_it(sources):
    departure = ("no gain", "20 * log10(d) + 7.7, from another text")
    more = "where: {g: 20 * log10(d) + %s}"
    found = sources.compare(rules(departure=departure, more=more % 7.7), SOURCE).matches[-1]
    assert (found.kind, found.status, found.passage) == ("definition", "declared", "")
    found = sources.compare(rules(departure=departure, more=more % 20), SOURCE).findings
    assert [each.kind for each in found] == ["not-in-source", "stale-departure"]


def test_an_added_row_needs_its_range_and_its_value_declared(sources):
    rows = [*ROWS, "phi > 48: -9"]
    assert sources.errors(rules(rows, ("nothing there", "-9 for phi > 48")), SOURCE) == []
    for encoded in ("phi > 48", "-8 for phi > 48"):
        assert len(sources.errors(rules(rows, ("nothing there", encoded)), SOURCE)) == 1


@pytest.mark.parametrize("dropped", range(3))
def test_a_dropped_row_is_reported_even_if_its_clause_is_listed(sources, dropped, form):
    text = rules(ROWS[:dropped] + ROWS[dropped + 1 :], left_out="clause 1")
    (finding,) = sources.compare(text, SOURCE, form).findings
    assert (finding.severity, finding.kind, finding.rule) == ("error", "unaccounted-row", "T-1/r")
    assert ("2° ≤ φ", "7° < φ", "9.2° < φ")[dropped] in finding.message


def test_a_row_left_out_on_purpose_is_named_in_a_departure(sources):
    assert sources.errors(rules(ROWS[:2], ("-3 from 9.2 to 48 deg", "nothing")), SOURCE) == []
    assert sources.errors(rules(ROWS[:2], ("a row from 9.2 deg", "nothing")), SOURCE) != []


@pytest.mark.parametrize(
    ("left_out", "errors"),
    [
        (None, 1),
        ("Annex 1", 0),
        ("Annex 1, 2", 0),
        ("Annex 1, 1", 1),
        ("Annex 2", 1),
        ("clause 2", 1),
    ],
)
def test_a_table_is_accounted_for_by_its_own_clause(sources, left_out, errors, form):
    assert len(sources.errors(rules(left_out=left_out), SOURCE + ANNEX, form)) == errors


def test_a_table_printed_twice_is_only_a_note(sources):
    (finding,) = sources.compare(
        rules(), SOURCE + SOURCE.replace("1 The limit", "3 Again it")
    ).findings
    assert finding.severity == "note"


@pytest.mark.parametrize(
    "label",
    ["NOTE {} – ", "**Note {}:** ", "Note {}. ", "NOTA {} - ", "الملاحظة {} - ", "注 {} – "],
)
def test_each_note_must_be_cited(sources, label):
    source = SOURCE + "\n".join(label.format(n) + "Some words." for n in (1, 2, 3, 12))
    assert sources.errors(rules(left_out="Notes 1 to 3 and 12"), source) == []
    messages = sources.errors(rules(left_out="Notes 1 and 2, and clause 2"), source)
    assert [each.split(" at ")[0][-7:].strip() for each in messages] == ["Note 3", "Note 12"]


def test_clause_numbers_are_read_backwards_in_a_right_to_left_text(sources):
    source = "T-1\n1 نص أول\n1.1 الحد 3 dB\n2.1 الحد 4 dB\n3.1 الحد 5 dB\n2 نص ثان\n1.2 الحد 6 dB"
    text = rule_file("formula: 4", INPUTS)
    assert sources.errors(text.replace("clause 1", "clause 1.2"), source) == []
    assert sources.errors(text.replace("clause 1", "clause 2.1"), source) != []


@pytest.mark.parametrize(
    ("ref", "places"),
    [
        ("recommends 4 and Note 13", ["4", "Note 13"]),
        ("Annex 1, 1, 3 and 4.2", ["Annex 1, 1", "Annex 1, 3", "Annex 1, 4.2"]),
        ("Annex 1, (2b)", ["Annex 1"]),
        ("Annex 1, footnotes 1 and 2", ["Annex 1"]),
        ("Annex B, Notes 2-4", ["Annex B, Note 2", "Annex B, Note 3", "Annex B, Note 4"]),
        ("25.209(a)(1)", ["(a)(1)"]),
        ("§ 4.2", ["4.2"]),
        ("SI", []),
    ],
)
def test_the_places_that_a_ref_names(ref, places):
    assert [str(each) for each in cited_clauses(ref)] == places
