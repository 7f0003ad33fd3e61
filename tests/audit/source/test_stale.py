"""Departures that the file has moved away from."""

import pytest
from support import rule_file

INPUTS = "phi: {unit: deg, min: 0, max: 180}\nf: {unit: GHz, above: 0, max: 275}"
BODY = """segments:
  2 <= phi <= 7: 29 - 25 * log10(phi)
  7 < phi <= 48: 8
adjustments: [{ref: clause 1, subtract: 20 * log10(f)}]
"""
SOURCE = """
Specification T-1
1 The limit is this, less 20 log f:
2° ≤ φ ≤ 7°\t29 – 25 log φ dB
7° < φ ≤ 48°\t8 dB
"""


def findings(sources, encoded, body=BODY):
    top = f"departures: [{{printed: nothing, encoded: '{encoded}', reason: A decision}}]"
    return sources.compare(rule_file(body, INPUTS, top=top), SOURCE).findings


@pytest.mark.parametrize(
    "encoded",
    [
        "0 < f <= 275; 0 <= phi",
        "7 >= phi >= 2.0, and 8 for 7 < phi <= 48",
        "phi >= 2 and phi <= 7",
        "phi < 2",
        "25*log10(phi)",
        "-20 * log10(f)",
        "nothing is specified for phi > 60",
        "the first row wins when f < 77.5",
        "f <= 275000 MHz",
        "theta < 5",
        "2,5",
        "phi = 0",
    ],
)
def test_what_the_file_has_or_only_explains_is_not_stale(sources, encoded):
    assert "stale-departure" not in [each.kind for each in findings(sources, encoded)]


@pytest.mark.parametrize(
    ("encoded", "stale"),
    [
        ("0 < f <= 257", "0 < f <= 257"),
        ("0 <= phi; 0 <= f", "0 <= f"),
        ("2 <= phi <= 48", "2 <= phi <= 48"),
        ("2 < phi <= 7 is required", "2 < phi <= 7"),
        ("0 for phi > 50", "phi > 50"),
        ("g = 29 + 25 * log10(phi)", "29 + 25 * log10(phi)"),
        ("5 * log10(phi)", "5 * log10(phi)"),
    ],
)
def test_what_the_file_does_not_have_is_stale(sources, encoded, stale):
    (found,) = (each for each in findings(sources, encoded) if each.severity == "error")
    assert found.kind == "stale-departure"
    assert f"'{stale}'" in found.message


def test_a_declared_bound_draws_no_note(sources):
    assert [each.kind for each in findings(sources, "nothing")] == ["own-bound"]
    assert findings(sources, "0 < f <= 275") == ()


def test_a_range_of_one_input_does_not_excuse_another(sources):
    body = BODY.replace("2 <= phi <= 7", "0 < phi <= 7")
    assert "not-in-source" in [each.kind for each in findings(sources, "f > 0", body)]


def test_a_number_named_by_chance_does_not_excuse_a_default(sources):
    inputs = f"{INPUTS}\nw: {{unit: m, default: 0.3 / (f * 90)}}"
    top = "departures: [{printed: nothing, encoded: 0.3 dB beyond 90 deg, reason: A decision}]"
    (error,) = sources.errors(rule_file(BODY, inputs, top=top), SOURCE)
    assert "the default 'w = " in error
