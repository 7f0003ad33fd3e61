"""Formulas agree by their values: any rearrangement passes, and no slip of structure does."""

import random
import re

import pytest

SOURCE = """
Specification T-1
1 The co-polar gain is:
If D/λ ≥ 100:
G = G_{max} – 2.5 × 10^{–3} (D/λ φ)^{2}\tdBi\tfor 0° ≤ φ < φ_{m}
G = G_{max} – 17 + C\tdBi\tfor φ_{m} ≤ φ < φ_{r}
G = 32 – 25 log φ\tdBi\tfor φ_{r} ≤ φ < 48°
G = –10\tdBi\tfor 48° ≤ φ ≤ 180°
If D/λ < 100:
G = G_{max} – 2.5 × 10^{–3} (D/λ φ)^{2}\tdBi\tfor 0° ≤ φ < φ_{m}
G = G_{max} – 17 + C\tdBi\tfor φ_{m} ≤ φ < φ_{r}
G = 52 – 10 log (D/λ) – 25 log φ\tdBi\tfor φ_{r} ≤ φ < 48°
G = 10 – 10 log (D/λ)\tdBi\tfor 48° ≤ φ ≤ 180°
where:
φ_{m} = 20 (λ/D) √(G_{max} – G_{1})
φ_{r} = 14 (λ/D)^{0.4}
G_{1} = 2 + 15 log (D/λ)
C = G_{1} – G_{max} + 16
"""
RULES = """
format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  g_max: {unit: dBi}
  d_over_lambda: {above: 0}
rules:
  r:
    ref: clause 1
    kind: pattern
    unit: dBi
    where:
      phi_m: 20 / d_over_lambda * sqrt(g_max - g_1)
      phi_r: 14 * (1 / d_over_lambda)^0.4
      g_1: 2 + 15 * log10(d_over_lambda)
      drop: g_1 - g_max + 16
    segments:
      d_over_lambda >= 100:
        segments:
          0 <= phi < phi_m: g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r: g_max - 17 + drop
          phi_r <= phi < 48: 32 - 25 * log10(phi)
          48 <= phi <= 180: -10
      d_over_lambda < 100:
        segments:
          0 <= phi < phi_m: g_max - 2.5e-3 * (d_over_lambda * phi)^2
          phi_m <= phi < phi_r: g_max - 17 + drop
          phi_r <= phi < 48: 52 - 10 * log10(d_over_lambda) - 25 * log10(phi)
          48 <= phi <= 180: 10 - 10 * log10(d_over_lambda)
"""
LARGE, SMALL = "32 - 25 * log10(phi)", "52 - 10 * log10(d_over_lambda) - 25 * log10(phi)"
SLIPS = {
    "inverted ratio": [("(1 / d_over_lambda)^0.4", "d_over_lambda^0.4")],
    "moved bracket": [("(d_over_lambda * phi)^2", "d_over_lambda * phi^2")],
    "minus for plus": [("17 + drop", "17 - drop")],
    "another name": [("g_1 - g_max", "g_1 - d_over_lambda")],
    "another bound": [("phi_m <= phi < phi_r", "phi_m <= phi < g_1")],
    "swapped rows": [(LARGE, "@"), (": -10\n", f": {LARGE}\n"), ("@", "-10")],
    "swapped tables": [(SMALL, "@"), (LARGE, SMALL), ("@", LARGE)],
    "swapped cases": [(">= 100", "@"), ("< 100", ">= 100"), ("@", "< 100")],
    "dropped last row": [("          48 <= phi <= 180: 10 - 10 * log10(d_over_lambda)\n", "")],
    "dBd for dBi": [("    unit: dBi", "    unit: dBd")],
}


def changed(text, edits):
    for right, wrong in edits:
        assert right in text
        text = text.replace(right, wrong, 1)
    return text


def renamed(text, seed):
    """The file in names that tell nothing of the symbols."""
    ours = ["phi", "g_max", "d_over_lambda", "phi_m", "phi_r", "g_1", "drop"]
    theirs = dict(zip(ours, random.Random(seed).sample("abdhjkuvw", len(ours)), strict=True))
    return re.sub(r"\w+", lambda word: theirs.get(word[0], word[0]), text)


@pytest.mark.parametrize("seed", range(3))
def test_a_faithful_file_agrees_in_any_names(sources, seed):
    result = sources.compare(renamed(RULES, seed), SOURCE)
    assert result.findings == ()
    assert [match.evidence for match in result.matches] == ["formula"] * 14


@pytest.mark.parametrize("slip", SLIPS)
def test_a_slip_is_an_error_in_any_names(sources, slip):
    text = changed(RULES, SLIPS[slip])
    assert sources.errors(text, SOURCE)
    assert sources.errors(renamed(text, slip), SOURCE)


def test_any_rearrangement_agrees(sources):
    edits = [
        ("2.5e-3 * (d_over_lambda * phi)^2", "x^2 / 400"),
        ("      drop:", "      x: phi * d_over_lambda\n      drop:"),
        ("14 * (1 / d_over_lambda)^0.4", "14 / d_over_lambda^0.4"),
        ("g_max - 17 + drop", "g_1 - 1"),
        (SMALL, "52 - 10 * log10(d_over_lambda * phi^2.5)"),
        ("phi_r <= phi < 48", "phi / phi_r >= 1 and phi < 48"),
        ("d_over_lambda < 100", "otherwise"),
    ]
    result = sources.compare(changed(RULES, edits), SOURCE)
    assert (result.findings, {match.evidence for match in result.matches}) == ((), {"formula"})
    wrong = changed(RULES, [*edits, ("x: phi * d", "x: phi / d")])
    assert sources.errors(wrong, SOURCE)


def test_a_difference_is_told_in_decibels_with_inputs_that_show_it(sources):
    (message,) = sources.errors(changed(RULES, [("32 - 25", "32 + 25")]), SOURCE)
    size, phi = map(float, re.search(r"up to (\S+) dB .*phi=([\d.]+)", message).groups())
    # The two differ by 50 log φ, which is 84.06 dB at the end of the row.
    assert 40 < phi < 48
    assert 80 < size < 84.07
    (message,) = sources.errors(changed(RULES, SLIPS["dBd for dBi"]), SOURCE)
    assert "the source gives it in dBi, and the file in dBd, a difference of 2.15 dB" in message


def test_a_cap_must_be_kept_however_it_is_written(sources):
    source = "T-1\nG = G_{max} for 0° ≤ φ < 1°\nG = 36 – 20 log φ for 1° ≤ φ ≤ 180°\n"
    source += "If G > G_{max}: G = G_{max}"
    text = RULES[: RULES.index("    where:")] + "    segments: {phi < 1: g_max, phi >= 1: '%s'}"
    assert sources.errors(text % "min(g_max, 36 - 20 * log10(phi))", source) == []
    (message,) = sources.errors(text % "36 - 20 * log10(phi)", source)
    assert "the cap" in message


def test_a_formula_in_a_sentence_is_compared_by_its_values(sources):
    source = "T-1\n1 The attenuation shall be at least 83 log (f/5) dB."
    text = RULES[: RULES.index("    where:")] + "    formula: "
    assert sources.compare(text + "-83 * log10(phi / 5)", source).matches[0].evidence == "formula"
    assert sources.errors(text + "-83 * log10(phi) / 5", source)


def test_what_cannot_be_read_is_no_error_and_invites_no_departure(sources):
    result = sources.compare(RULES, SOURCE.replace("14 (λ/D)^{0.4}", "\ufffd\ufffd (λ/D)^{\ufffd}"))
    (match,) = [match for match in result.matches if match.status != "matched"]
    assert (match.status, match.evidence, match.text[:5]) == ("unreadable", None, "phi_r")
    assert [(finding.severity, finding.kind) for finding in result.findings] == [
        ("note", "unreadable")
    ]
    assert "departure" not in result.findings[0].message
