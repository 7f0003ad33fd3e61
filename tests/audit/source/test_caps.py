"""Caps after the rows, values at a point, and what the user is told of a weak match."""

import pytest

import maskengine
from maskengine.audit.draft import draft
from maskengine.sources import parse_text, read_source

SOURCE = """
Specification T-1
G = G_{max}\tfor 0° ≤ φ < 2°
G = CoefA - CoefB * log φ\tfor 2° ≤ φ ≤ Phi1
G = Min(G(Phi1), CoefC - 20 log φ)\tfor Phi1 < φ ≤ 180°
If G > G_{max}: G = G_{max}
If G < -12: G = -12
"""
RULES = """
format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  g_max: {unit: dBi, min: 0, max: 100}
  coef_a: {unit: dBi, min: 10, max: 100}
  coef_b: {unit: dB, min: 10, max: 100}
  coef_c: {unit: dBi, min: 10, max: 100}
  phi_1: {unit: deg, min: 10, max: 100}
rules:
  r:
    ref: title
    kind: pattern
    unit: dBi
    where:
      g:
        segments:
          0 <= phi < 2: g_max
          2 <= phi <= phi_1: coef_a - coef_b * log10(phi)
          phi_1 < phi <= 180: min(knee, coef_c - 20 * log10(phi))
      knee: coef_a - coef_b * log10(phi_1)
    segments:
      g > g_max: g_max
      g < -12: -12
      otherwise: g
"""
WRONG_KNEE = RULES.replace("knee: coef_a -", "knee: coef_a +")


def test_a_faithful_file_is_matched_by_formula_throughout(sources):
    result = sources.compare(RULES, SOURCE)
    assert not result.findings
    assert [match.evidence for match in result.matches] == ["formula"] * 7


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("g > g_max: g_max", "g > g_max: coef_a"),
        ("g > g_max:", "coef_a > g_max:"),
        ("g > g_max:", "g < g_max:"),
        ("g < -12:", "g < -21:"),
        ("g < -12:", "g < -2:"),
        ("-12: -12", "-12: -21"),
        ("otherwise: g", "otherwise: g_max"),
        ("      g < -12: -12\n", ""),
        ("          0 <= phi < 2: g_max\n", ""),
        ("knee: coef_a -", "knee: coef_a +"),
        ("log10(phi_1)", "log10(phi)"),
        ("coef_c - 20", "coef_a - 20"),
    ],
)
def test_a_slip_is_an_error(sources, right, wrong):
    assert sources.errors(RULES.replace(right, wrong), SOURCE)


def test_a_value_at_a_point_that_no_row_includes_is_not_guessed():
    statements = parse_text(SOURCE.replace("φ ≤ Phi1", "φ < Phi1"))
    (unread,) = (statement for statement in statements if statement.kind == "unreadable")
    assert "at another value" in unread.doubts[0]


def test_a_departure_for_a_condition_does_not_cover_the_values_that_it_names(sources):
    departure = (
        "    requires: [{when: knee <= g_max, ref: title, message: Too high}]\n"
        "    departures: [{printed: knee may be any, encoded: knee <= g_max, reason: Safety}]\n"
    )
    assert not sources.errors(RULES + departure, SOURCE)
    assert sources.errors(WRONG_KNEE + departure, SOURCE)


def test_a_difference_that_a_departure_only_names_is_shown(sources):
    departure = "    departures: [{printed: knee falls, encoded: it rises, reason: Erratum}]\n"
    rules = (WRONG_KNEE + departure).replace("knee", "g_phi_1")
    (note,) = sources.compare(rules, SOURCE).findings
    assert (note.severity, note.kind) == ("note", "weak-match")
    assert "the source has coef_a - coef_b * log10(phi_1)" in note.message


def test_a_formula_that_passes_on_its_numbers_alone_is_named(sources):
    damaged = SOURCE.replace("CoefC - 20 log φ", "CoefC - 20 log φ ∑")
    notes = [f for f in sources.compare(RULES, damaged).findings if f.kind == "weak-match"]
    assert any("coef_c - 20" in f.message and "wrong variable" in f.message for f in notes)


def test_a_draft_has_the_value_at_the_point_and_both_caps(sources):
    aside = "For Phi1 < 5 the given CoefA is ignored and a value of CoefA=32 is applied.\n"
    rule = maskengine.loads(draft(read_source(sources.write(SOURCE + aside)), "T").text)[
        "T/pattern"
    ]
    given = {"g_max": 20, "coef_a": 30, "coef_b": 25, "phi_1": 10}
    assert rule(phi=2, coef_c=40, **given) == 20
    assert rule(phi=11, coef_c=40, **given) == pytest.approx(5)
    assert rule(phi=100, coef_c=20, **given) == -12


def test_a_formula_with_nothing_to_look_for_is_named(sources):
    rules = RULES + "  s: {ref: title, kind: quantity, unit: dB, formula: coef_a - coef_c}\n"
    (note,) = sources.compare(rules, SOURCE).findings
    assert (note.kind, note.rule) == ("not-compared", "T-1/s")


def test_a_requirement_with_nothing_to_look_for_is_named(sources):
    rules = RULES + "    requires: [{when: coef_c <= coef_a, ref: title, message: Too high}]\n"
    (note,) = sources.compare(rules, SOURCE).findings
    assert note.kind == "not-compared"
    assert "coef_c <= coef_a" in note.message


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("otherwise: g_x", "otherwise: g_max"),
        ("g_x > coef_a: coef_a", "g_x > coef_a: g_x"),
        ("g_x > coef_a", "g_x >= coef_a"),
        ("      otherwise: g_x\n", ""),
    ],
)
def test_a_cap_on_one_formula(sources, right, wrong):
    source = "Specification T-1\nG_{x} = G_{max} - 27\nIf G_{x} > CoefA: G_{x} = CoefA\n"
    rules = RULES[: RULES.index("    where:")] + (
        "    where: {g_x: g_max - 27}\n"
        "    segments:\n      g_x > coef_a: coef_a\n      otherwise: g_x\n"
    )
    assert not sources.compare(rules, source).findings
    assert sources.errors(rules.replace(right, wrong), source)
