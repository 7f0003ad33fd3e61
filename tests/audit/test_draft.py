"""`maskengine draft`"""

import math
import random
import re
from pathlib import Path

import pytest
from printed_support import pdf_file, text

import maskengine
from maskengine.audit.draft import draft
from maskengine.errors import InputError
from maskengine.sources import read_source

SHEET = """\
Name: DISH_001
Co-Polar Component
If D/λ ≥ 80:
G = Gmax − 2.5x10^{-3} (D/λ φ)²    for 0° ≤ φ < φm
G = CoefA − 25 log φ    for φm ≤ φ ≤ 180°
If D/λ < 80:
G = Gmax    for 0° ≤ φ < φm
G = 10 − 10 log (D/λ)    for φm ≤ φ ≤ 180°
Cross-Polar Component
Gx = Gmax − 30
If Gx > G: Gx = G
where:
CoefA = 28 or 31.
D/λ = 10^{(Gmax − 8)/20}
φm = 90 λ/D    for D/λ ≥ 50,
   = 2°    for D/λ < 50.
Example
Gmax = 48
"""


@pytest.fixture
def drafted(tmp_path):
    def drafted(printed):
        (tmp_path / "text.txt").write_text(printed, encoding="utf-8")
        found = draft(read_source(tmp_path / "text.txt"), "T")
        return found, maskengine.loads(found.text)

    return drafted


def doubts(found):
    return re.findall(r"# DOUBT (.*)", re.sub(r"\n *#   ", " ", found.text))


def test_a_sheet_gives_its_values(drafted):
    found, library = drafted(SHEET)
    assert (found.rules, found.doubts) == (("T/co-polar", "T/cross-polar"), 0)
    co, cross = library["T/co-polar"], library["T/cross-polar"]
    assert co(phi=0.5, g_max=48, coef_a=28) == pytest.approx(48 - 6.25)
    assert co(phi=10, g_max=48, coef_a=31) == pytest.approx(6)
    assert co(phi=1.9, g_max=28, coef_a=28) == 28
    assert co(phi=2, g_max=28, coef_a=28) == pytest.approx(0)
    assert cross(phi=0, g_max=48, coef_a=28) == 18
    assert cross(phi=10, g_max=48, coef_a=28) == pytest.approx(3)
    with pytest.raises(InputError, match="coef_a"):
        co(phi=10, g_max=48, coef_a=30)


def test_a_printed_row_is_one_line(drafted):
    row = r"\n +0 <= phi < phi_m: +g_max - 2.5 \* 10\^-3 \* \(d_over_lambda \* phi\)\^2\n"
    assert re.search(row, drafted(SHEET)[0].text)


def test_clauses_become_rules_and_their_words_doubts(drafted):
    found, library = drafted(
        "recommends\n1 that in the low band:\nG = A dBi for θ < 2°\nwhere A = 3 θ\n"
        "2 that in the high band:\nG = A dBi for θ < 2°\nwhere A = 5 θ\nNOTE 1 – Take care.\n"
    )
    assert [library[rule](phi=1) for rule in found.rules] == [3, 5]
    assert found.rules == ("T/recommends-1", "T/recommends-2")
    assert "ref: recommends 2" in found.text
    low, high, note = doubts(found)
    assert low.startswith("(line 2)") and "in the low band" in low and "high band" in high
    assert note.startswith("(line 8): Note 1 is not drafted")


def test_a_row_that_was_not_read_gives_no_number(drafted):
    found, library = drafted("G = 3 dBi for φ < 2°\nG = 25 log 2 φ dBi for φ ≥ 2°\n")
    assert library["T/pattern"](phi=1) == 3
    assert math.isnan(library["T/pattern"](phi=3))
    assert doubts(found) == [
        '(line 2): it is not clear how far log10 reaches: "G = 25 log 2 φ dBi for φ ≥ 2°"'
    ]


@pytest.mark.parametrize(
    ("printed", "doubt"),
    [
        ("G = 1,000 dBi for φ < 2°", "1,000 may be"),
        ("G = 3 sin θ dBi for φ < 2°", "taken to be in degrees"),
        ("G = 3 for φ < 2°", "no unit is on the rows"),
        ("G = 3 dBi for φ < 2°\nG = 1 dBd for φ > 2°", "in dBi and dBd"),
        ("G = 3 dBi for 0 ≤ φ ≤ 2°\nG = 1 dBi for 2 ≤ φ ≤ 9°", "two rows include 2"),
        ("G = K dBi for φ < 2°", "no formula for K"),
        ("G = K dBi for φ < 2°\nK = 1\nK = 2", "several values of K"),
        ("G = K dBi for φ < 2°\nK = 1 + φ\nK = 2 + φ", "also gives K = 2 + φ"),
        ("G = 3 dBi for φ < 2°\nThis holds only if D/λ > 35.", 'used in no rule: "D/λ > 35"'),
        ("G = 3 dBi for φ < 2°\nQ = ∑ x", "not read"),
        ("G = 3 f dBi for φ < 2°", "taken to be in GHz"),
        ("G = D/λ dBi for φ < 2°\nλ is taken at 12 GHz.", "taken from these words"),
        ("2° < θ ≤ 7°\t3 dBi", "taken for a limit"),
    ],
)
def test_each_guess_is_marked(drafted, printed, doubt):
    assert any(doubt in line for line in doubts(drafted(printed)[0]))


def test_angles_and_frequencies_keep_their_units(drafted):
    _, library = drafted("G = 4 sin φ + D/λ dBi for 100 MHz < f < 900 MHz")
    value = library["T/pattern"](phi=30, frequency=299.792458, diameter=3)
    assert value == pytest.approx(2 + 3)


def test_else_a_floor_and_a_fixed_diameter(drafted):
    found, library = drafted(
        "If D/λ > 50:\nG = 5 − φ dBi for φ < 9°\nElse:\nG = 7 − φ dBi for φ < 9°\n"
        "where:\nD = 60 cm\nG = max(G, 0)"
    )
    rule = library["T/pattern"]
    assert [rule(phi=phi, wavelength=0.01) for phi in (1, 6)] == [4, 0]
    assert rule(phi=1, wavelength=0.02) == 6
    assert doubts(found) == ["(line 6): the default was taken from D = 60 cm"]


def test_a_default_in_another_decibel_unit_is_converted(drafted):
    _, library = drafted("G = Gmax − φ dBi for φ < 9°\nwhere:\nGmax = 30 dBd")
    assert library["T/pattern"](phi=1) == pytest.approx(30 + 2.15 - 1)


def test_a_beamwidth_cannot_be_zero(drafted):
    rule = drafted("G = 3 φ/φ0 dBi for φ < 2°")[1]["T/pattern"]
    assert rule(phi=1, phi_0=2) == 1.5
    with pytest.raises(InputError, match="phi_0"):
        rule(phi=1, phi_0=0)


def test_symbols_that_differ_only_in_case_stay_apart(drafted):
    _, library = drafted("G = K − k + c + D/λ dBi for φ < 2°\nK = 5\nk = 2\nc = 10")
    assert library["T/pattern"](phi=1, diameter=1, wavelength=0.5) == 15


def test_whatever_is_drafted_loads(drafted):
    lines = [
        *SHEET.splitlines(), "A = B + 1", "B = A + 1", "G = A for φ < 2", "G = 2 otherwise",
        "G = ∑ for φ > 2", "G = 1 for ∑ > 2", "3 dBW for 1 < x < 2", "If x > 1:", "2 that: #\x1b",
        "φ = 2 x", "x = 3 φ", "A: “words”, {a: b}", "D = 2 x", "λ = 3 D", "G = max(1, f) for f < 2",
    ]  # fmt: skip
    chance = random.Random(2)
    for _ in range(25):
        printed = "\n".join([*chance.sample(lines, 8), "3 the last", "G = φ dBi for φ < 1"])
        found, library = drafted(printed)
        assert found.rules and all(rule in library for rule in found.rules), printed
        assert "\x1b" not in found.text


def test_the_command(cli, tmp_path):
    row = text(100, 750, "Rec. ITU-R X.99") + text(100, 700, "G = 3 x for x < 2")
    pdf_file(tmp_path / "x.pdf", text(100, 700, "G = 1 for x < 2"), row)
    done = cli("draft", "x.pdf", "--pages", "2", "--output", "mine.yaml", "--format", "json")
    assert (done.json["rules"], done.json["doubts"]) == (["X.99-0/pattern"], 2)
    written = Path("mine.yaml").read_text(encoding="utf-8")
    assert "pages: 2\n" in written and "# DOUBT (page 2)" in written
    assert maskengine.load("mine.yaml")["X.99-0/pattern"](x=1) == 3
    assert "MINE/pattern" in cli("draft", "x.pdf", "-o", "other.yaml", "--id", "MINE").out


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (("sheet.txt", "-o", "kept.yaml"), "already exists"),
        (("sheet.txt", "-o", "sheet.txt"), "one of the input files"),
        (("sheet.txt", "-o", "new.txt"), "must end in .yaml"),
        (("sheet.txt", "-o", "new.yaml", "--id", "a/b"), "cannot be an id"),
        (("sheet.txt", "-o", "new.yaml", "--pages", "9-1"), "not a range of pages"),
        (("kept.yaml", "-o", "new.yaml"), "no formula or table"),
        (("scan.pdf", "-o", "new.yaml"), "OCR"),
        (("none.pdf", "-o", "new.yaml"), "cannot be read"),
    ],
)
def test_refusals_write_nothing(cli, tmp_path, words, problem):
    Path("sheet.txt").write_text(SHEET, encoding="utf-8")
    Path("kept.yaml").write_text("mine")
    pdf_file(tmp_path / "scan.pdf", "")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = cli("draft", *words)
    assert (done.status, problem in done.err) == (2, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
