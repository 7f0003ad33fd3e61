"""The units of single rows and of inputs, in an audit and in a draft."""

import pytest

import maskengine
from maskengine.audit.draft import draft
from maskengine.audit.source.legends import legends_in
from maskengine.sources import read_source


def rules(unit="dBi", term="", inputs=""):
    return f"""
format: 1
document: {{id: T-1}}
inputs:
  phi: {{unit: deg, min: 0, max: 180}}
  {inputs}
rules:
  r:
    ref: title
    kind: {"limit" if "W" in unit else "pattern"}
    unit: {unit}
    segments:
      2 <= phi < 40: 31 - 22 * log10(phi){term}
      40 <= phi <= 180: -7
"""


def source(near="dBi", far="dBi", term="", below=""):
    return (
        f"Specification T-1\nG = 31 - 22 log φ{term} {near} for 2° ≤ φ < 40°\n"
        f"G = -7 {far} for 40° ≤ φ ≤ 180°\n{below}"
    )


@pytest.mark.parametrize(
    ("ours", "near", "far", "gap"),
    [("dBi", "dBi", "dBd", "2.15 dB"), ("dBW/40kHz", "dB(W/40 kHz)", "dB(W/4 kHz)", "10 dB")],
)
def test_each_row_is_in_its_own_unit(sources, form, ours, near, far, gap):
    assert not sources.compare(rules(ours), source(near, near), form).findings
    (error,) = sources.errors(rules(ours), source(near, far), form)
    assert "'40 <= phi <= 180: -7'" in error
    assert gap in error


def test_the_legend_gives_the_unit_of_rows_that_have_none(sources):
    printed = source("", "", below="where G is in dBi (2.15 more than dBd).")
    assert not sources.errors(rules("dBi"), printed)
    assert sources.errors(rules("dBd"), printed)


def test_a_choice_of_units_away_from_the_rows_gives_a_note(sources):
    printed = source("", "", below="Makers quote dBi or dBd.")
    (note,) = sources.compare(rules("dBd"), printed).findings
    assert note.kind == "weak-match"
    assert "dBi as well" in note.message


@pytest.mark.parametrize(
    ("line", "units"),
    [
        ("D: diameter (cm)", {"D": "cm"}),
        ("- D: diameter of the dish, in centimetres;", {"D": "cm"}),
        ("f\tfrequency\tMHz", {"f": "MHz"}),
        ("f = frequency [MHz]", {"f": "MHz"}),
        ("where f is the frequency in MHz and D is in m.", {"f": "MHz", "D": "m"}),
        ("où φ est en radians", {"phi": "rad"}),
        ("D and λ are in cm", {"D": "cm", "lambda": "cm"}),
        ("G_{max}: peak gain (dBi)", {"G_max": "dBi"}),
        ("D is the diameter. Heights are in km.", {}),
        ("D/λ: size, with the wavelength in cm", {}),
        ("x: the level in any 4 kHz band (MHz)", {}),
    ],
)
def test_legends(line, units):
    assert {name: x.unit.text for name, (x,) in legends_in([line]).items()} == units


@pytest.mark.parametrize(
    ("symbol", "name", "printed", "other", "factor"),
    [("D", "diameter", "cm", "m", 100), ("f", "frequency", "MHz", "GHz", 1000)],
)
def test_an_input_is_in_the_unit_of_its_legend(sources, symbol, name, printed, other, factor):
    text = source(term=f" + 13 log {symbol}", below=f"where:\n{symbol}: {name} ({printed})")

    def file(unit, value=name):
        return rules(term=f" + 13 * log10({value})", inputs=f"{name}: {{unit: {unit}, above: 0}}")

    assert not sources.compare(file(printed), text).findings
    assert not sources.compare(file(other, f"{name} * {factor}"), text).findings
    assert sources.errors(file(printed, f"{name} * {factor}"), text)
    (error,) = sources.errors(file(other), text)
    assert f"takes {symbol} in {printed}, and the file has {name} in {other}" in error
    departure = f"    departures: [{{printed: {printed}, encoded: {other}, reason: Erratum}}]\n"
    assert not sources.errors(file(other) + departure, text)


def test_a_legend_in_another_clause_gives_a_note(sources):
    text = source(term=" + 13 log D", below="2 Other antennas\nD: diameter (cm)")
    file = rules(term=" + 13 * log10(diameter)", inputs="diameter: {unit: m, above: 0}")
    (note,) = sources.compare(file, text).findings
    assert note.kind == "weak-match"
    assert "takes D in cm" in note.message


def test_the_unit_of_a_range_may_be_that_of_the_formula(sources):
    text = "Specification T-1\nG = 31 - 22 log f dBi for 2000 MHz ≤ f < 4000 MHz"
    file = rules(inputs="frequency: {unit: GHz, above: 0}").partition("      2 <=")[0]
    file += "      2 <= frequency < 4: 31 - 22 * log10(frequency)\n"
    findings = sources.compare(file, text).findings
    assert any("takes f in MHz" in finding.message for finding in findings)


@pytest.fixture
def drafted(sources):
    return lambda text: draft(read_source(sources.write(text)), "T").text


def test_a_draft_takes_the_unit_of_a_legend(drafted):
    text = drafted(source(term=" + 13 log D + 5 log (D/λ)", below="where:\nD: diameter (cm)"))
    rule = maskengine.loads(text)["T/pattern"]
    assert rule(phi=10, diameter=100, wavelength=0.1) == pytest.approx(31 - 22 + 26 + 5)
    assert "taken to be in" not in text


def test_a_draft_takes_an_angle_in_radians(drafted):
    text = drafted("G = 31 - 22 log φ for 0.1 rad ≤ φ < 1 rad\nG = -7 for 1 rad ≤ φ ≤ 3 rad")
    assert "unit: rad" in text
    assert "phi is printed in rad" in text
    assert maskengine.loads(text)["T/pattern"](phi=0.1) == pytest.approx(53)


def test_a_draft_says_which_units_it_assumed(drafted):
    text = drafted(source(term=" + 13 log D").replace("°", ""))
    assert "the diameter was taken to be in m" in text
    assert "the angle was taken to be in deg" in text
    assert "taken to be in" not in drafted(source(term=" + 13 log (D/λ)"))
