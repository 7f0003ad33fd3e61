"""Requirements and bounds against a text's messages of error, and what a departure covers."""

import pytest

import maskengine
from maskengine.audit.draft import draft
from maskengine.sources import read_source

SOURCE = """
Specification T-1
G = G_{max} - 12 (φ/φ_{m})^{2}\tfor 0° ≤ φ < φ_{m}
G = G_{1}\tfor φ_{m} ≤ φ < φ_{r}
G = CoefA - 25 log φ\tfor φ_{r} ≤ φ ≤ 180°
where:
G_{1} = CoefA - 3
φ_{m} = 70 / G_{max}
φ_{r} = 95 / CoefA
Error\tGmax () is less than G1 (). No root.
Error\tCoefA () is out of limits [17:43].
Warning\tPhi r () is less than Phi m ().
"""
RULES = """
format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  g_max: {unit: dBi, min: 1, max: 100}
  coef_a: {unit: dBi, min: 17, max: 43}
rules:
  r:
    ref: title
    kind: pattern
    unit: dBi
    requires:
      - {when: g_max >= g_1, ref: title, message: Too low}
      - {when: phi_r >= phi_m, ref: title, message: Too wide}
    where:
      g_1: coef_a - 3
      phi_m: 70 / g_max
      phi_r: 95 / coef_a
    segments:
      0 <= phi < phi_m: g_max - 12 * (phi / phi_m)^2
      phi_m <= phi < phi_r: g_1
      phi_r <= phi <= 180: coef_a - 25 * log10(phi)
"""


def test_a_requirement_is_matched_with_its_message(sources):
    result = sources.compare(RULES, SOURCE)
    assert not result.findings
    assert [m.evidence for m in result.matches if m.kind == "requirement"] == ["formula"] * 2


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        ("g_max >= g_1", "g_max > g_1", "requires G_1 <= G_max"),
        ("g_max >= g_1", "coef_a >= g_1", "requires G_1 <= G_max"),
        ("phi_r >= phi_m", "phi_r >= phi", "requires Phi_m <= Phi_r"),
        ("max: 43", "max: 34", "requires Coef_A <= 43"),
        ("min: 17", "min: 12", "requires 17 <= Coef_A"),
        ("phi_r <= phi <= 180", "phi_r <= phi <= 180 and phi < g_1", "does not limit this row"),
    ],
)
def test_a_slip_is_one_error(sources, right, wrong, said):
    (message,) = sources.errors(RULES.replace(right, wrong), SOURCE)
    assert said in message


def test_bounds_that_are_the_files_own_are_no_error(sources):
    assert not sources.errors(RULES.replace("min: 17, max: 43", "min: 5, max: 70"), SOURCE)


@pytest.mark.parametrize(
    ("printed", "encoded"),
    [
        ("only a warning when phi_r is under phi_m", "an error"),
        ("no value", "coef_a is 30 unless given"),
    ],
)
@pytest.mark.parametrize("wrong", ["coef_a / 95", "95 / g_max"])
def test_a_departure_does_not_cover_a_formula_that_it_only_mentions(
    sources, printed, encoded, wrong
):
    rules = (
        RULES + f"    departures: [{{printed: {printed}, encoded: {encoded}, reason: Safety}}]\n"
    )
    assert not sources.errors(rules, SOURCE)
    assert sources.errors(rules.replace("95 / coef_a", wrong), SOURCE)


def test_a_departure_may_give_a_symbol_the_meaning_that_it_names(sources):
    departure = (
        "    departures: [{printed: coef_a in one place, encoded: g_max, reason: Erratum}]\n"
    )
    assert not sources.errors(RULES.replace("95 / coef_a", "95 / g_max") + departure, SOURCE)


def test_a_draft_refuses_what_an_error_names_and_not_what_a_warning_does(sources):
    rule = maskengine.loads(draft(read_source(sources.write(SOURCE)), "T").text)["T/pattern"]
    assert rule(phi=100, g_max=15, coef_a=18) == pytest.approx(-32)
    with pytest.raises(maskengine.MaskEngineError, match="Gmax is less than G1"):
        rule(phi=100, g_max=20, coef_a=30)
    with pytest.raises(maskengine.MaskEngineError, match="out of limits"):
        rule(phi=100, g_max=50, coef_a=44)
    assert "phi_r >= phi_m" not in draft(read_source(sources.write(SOURCE)), "T").text
