"""The grammar, on plain text, Markdown and LaTeX."""

import random

import pytest
from printed_support import said

from maskengine.expression.parser import parse
from maskengine.sources import parse_formula, parse_text, words
from maskengine.sources.symbols import snake_case, spelled


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("Gmax – 2.5x10^{-3} (D/λ φ)²", "G_max - 2.5 * 10^-3 * (D / lambda * phi)^2"),
        ("52 − 10 log (D/λ) − 25 log φ", "52 - 10 * log10(D / lambda) - 25 * log10(phi)"),
        ("29-25log<sub>10</sub>θ", "29 - 25 * log10(theta)"),
        ("20 λ/D √(Gmax − G1)", "20 * lambda / D * sqrt(G_max - G_1)"),
        (r"$\frac{20\lambda}{D}\sqrt{G_{max}-G_1}$", "20 * lambda / D * sqrt(G_max - G_1)"),
        (r"$2\sqrt[3]{x}$", "2 * x^(1 / 3)"),
        (r"$15 \log \frac{D}{\lambda} + 2$", "15 * log10(D / lambda) + 2"),
        (r"$40 \log |\varphi - 1|$", "40 * log10(abs(phi - 1))"),
        ("3 sin²(θ) + sin θ cos φ", "3 * sin(theta)^2 + sin(theta) * cos(phi)"),
        ("cos 2Δτ", "cos(2 * Delta_tau)"),
        ("Min (–3.5, 32 – 25 log φ)", "min(-3.5, 32 - 25 * log10(phi))"),
        ("12,02 (D/λ)^{-0,6}", "12.02 * (D / lambda)^-0.6"),
        ("1 200 + CoefA + F(φ)", "1200 + Coef_A + F"),
        ("1° or 100 λ/D degrees, whichever is the greater", "max(1, 100 * lambda / D)"),
        ("-x^2", "-(x^2)"),
    ],
)
def test_formulas(printed, meant):
    (statement,) = parse_text(f"A = {printed}")
    assert (statement.kind, statement.name, statement.doubts) == ("definition", "A", ())
    assert statement.formula == parse(meant)


@pytest.mark.parametrize(
    "printed",
    [
        "A = 25 log 2 φ",
        "A = 1/2π",
        "A = (D/λ)2",
        "A = 3 +",
        "A = (3 + x",
        "A = 3 ± x",
        "A = ∑ x",
        "A = erfc(2 x)",
        "A = G(36)",
        "A = 15:85",
        "A = 3 � x",
        "A = 48° (22 − x)",
        "1 < x > 2",
        "G(φ) = 1 − φ; A = G(φm)",
        "A = " + "(" * 40 + "1" + ")" * 40,
        "A = 1" + " + 1" * 400,
    ],
)
def test_what_could_be_two_formulas_or_none_is_unreadable(printed):
    last = parse_text(printed)[-1]
    assert last.kind == "unreadable"
    assert last.doubts
    assert last.formula is None


@pytest.mark.parametrize(
    ("printed", "doubt"),
    [
        ("A = 1,000 x", "1,000 may be 1000 or 1.000"),
        ("A = 32 − 25²", "footnote"),
        ("A = 25 log φ¹", "footnote"),
        ("A = 25 log φ²\n² A remark on the angle.", "footnote 2"),
        ("A = 10(34/25)", "exponent"),
        ("A = 2.5 × 10-3 x", "power of ten"),
        ("A = 0.3/f(GHz)", "f in GHz"),
        ("A = 3 x\nfor θ < 2\nG = A for φ < 2", "may be a heading"),
        ("A = 10 log D/λ", "whole ratio"),
        ("A = 10 log (x)²", "inside"),
        ("A = 3 x for large antennas", "in words"),
        ("A = 3 for x < 2 and small dishes", "in words"),
        ("A = 3 for 100 MHz < f < 1 GHz", "different units"),
        ("A = 32 − x\t− 10 log N", "after a gap"),
        ("A = 32 x\n(1 + y)", "next line"),
        ("A = 32 − x\n− 10 log N", "next line"),
    ],
)
def test_a_reading_that_may_be_wrong_is_doubted(printed, doubt):
    assert doubt in " ".join(parse_text(printed)[0].doubts)


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("G = 32 −\n25 log φ for φ < 48°", ["G = 32 - 25 * log10(phi) | phi < 48"]),
        ("G = 32\n+ 25 x for x < 4", ["G = 32 + 25 * x | x < 4"]),
        ("G = 3 dBi for\n1° ≤ φ < 48°", ["G = 3 | 1 <= phi < 48"]),
        ("G = 3\nfor 1 ≤ φ and φ < 4", ["G = 3 | 1 <= phi and phi < 4"]),
        ("G = 1 for φ < 2 (1a)\n= 0 otherwise", ["G = 1 | phi < 2", "G = 0 | true"]),
        ("| 8 | dBi | for 7° < θ ≤ 9.2°. |", ["= 8 | 7 < theta <= 9.2"]),
        ("48° < φ ≤ 180°\t−1 dBW", ["= -1 | 48 < phi <= 180"]),
        ("G = 1 for x < 2 Gx = 3 for x < 4", ["G = 1 | x < 2", "G_x = 3 | x < 4"]),
        ("G′(φ) ≤ 29 − x dBi for 1° < φ", ["G_prime = 29 - x | 1 < phi"]),
        ("G = 3 for 0° ≤ φ ≤ φ1 dBi", ["G = 3 | 0 <= phi <= phi_1"]),
        ("Otherwise: G = 3", ["G = 3 | true"]),
        ("If Gx > G: Gx = G", ["G_x = G | G_x > G"]),
        ("φb = φ1 = 120 x", ["phi_b = 120 * x", "phi_1 = 120 * x"]),
        ("G(φ) = G1 = 29 − x for φ < 2", ["G = 29 - x | phi < 2", "G_1 = 29 - x"]),
        ("G1: gain of the first side-lobe = 2 + x", ["G_1 = 2 + x"]),
        ("A = 29 or 32.", ["A == 29 or A == 32"]),
        ("Small dishes (D/λ < 35) are left out.", ["D / lambda < 35"]),
        ("> B = Bandwidth in MHz", []),
        (
            r"$$G = \begin{cases} 1 & \text{if } x \le 2 \\ -x & \text{otherwise} \end{cases}$$",
            ["G = 1 | x <= 2", "G = -x | true"],
        ),
    ],
)
def test_layouts(printed, meant):
    assert said(parse_text(printed)) == meant


@pytest.mark.parametrize(
    "printed",
    [
        "G = 32 − 25 log φ dBi for 1 degree ≤ φ and φ < 2.5 degrees",
        "G = 32 − 25 log φ dBi pour 1 degré ≤ φ et φ < 2,5 degrés",
        "G = 32 − 25 log φ dBi para 1 grado ≤ φ y φ < 2,5 grados",
        "G = 32 − 25 lg φ дБи при 1 градус ≤ φ и φ < 2,5 градуса",
        "G = 32 − 25 log φ dBi 对于1度 ≤ φ且φ < 2.5度",
        "G = ٣٢ − ٢٥ log φ dBi من أجل 1 درجة ≤ φ و φ < ٢٫٥ درجات",
    ],
)
def test_the_six_languages(printed):
    (row,) = parse_text(printed)
    assert said([row]) == ["G = 32 - 25 * log10(phi) | 1 <= phi and phi < 2.5"]
    assert (row.unit, row.condition_units) == ("dBi", (("phi", "deg"),))


def test_every_word_is_in_every_language():
    for table in (words.KEYWORDS, words.UNITS, words.TOPICS):
        assert all(len(row) == len(words.LANGUAGES) and all(row) for row in table.values())


def test_a_heading_governs_rows_until_the_next_or_where():
    statements = parse_text(
        "If D/λ ≥ 100:\nG = 1 for φ < 2\nG = 2 for φ ≥ 2\nIf D/λ < 100:\nG = 3 for φ < 2\n"
        "where:\nA = 4"
    )
    rows = [one for one in statements if one.formula]
    large, small = ["D / lambda >= 100"], ["D / lambda < 100"]
    assert [said(row.headings) for row in rows] == [large, large, small, []]
    assert [row.table for row in rows] == [1, 1, 2, None]
    assert [row.place.label for row in rows] == ["line 2", "line 3", "line 5", "line 7"]


def test_a_heading_in_a_clause_governs_its_subclauses():
    statements = parse_text(
        "2.1 where D/λ > 100:\n2.1.1 in one band\nG = 1 for φ < 2\n"
        "2.1.2 in another\nG = 2 for φ < 2\n2.2 in other cases\nG = 3 for φ < 2"
    )
    assert [len(one.headings) for one in statements if one.formula] == [1, 1, 0]


@pytest.mark.parametrize(
    ("printed", "name"),
    [("CoefA", "coef_a"), ("φ0", "phi_0"), ("φ_{o}", "phi_0"), ("E", "e"), ("ΔG_{1}", "delta_g_1")],
)
def test_names(printed, name):
    assert snake_case(spelled(printed)) == name


def test_a_fragment_is_read_whole_or_not_at_all():
    assert parse_formula("43 + 10 log P") == parse("43 + 10 * log10(P)")
    assert parse_formula("43 + 10 log P watts") is None


def test_no_line_is_lost_whatever_it_holds():
    marks = "G φ x 1 2.5 1,000 = = < ≤ > + - / * ^ _ ( ) { } | , : . ° √ (1) \\frac $ \t \n \n "
    pieces = (marks + "log max for if and or where otherwise dBi GHz word").split(" ")
    chance = random.Random(1)
    for _ in range(600):
        lines = " ".join(chance.choices(pieces, k=chance.randint(1, 14))).split("\n")
        statements = parse_text("\n".join(lines))
        covered = {index for one in statements for index in one.lines}
        assert covered >= {at for at, line in enumerate(lines) if "G" in line}, lines
        for one in statements:
            assert one.kind != "row" or (one.formula and one.condition), lines
            assert one.kind != "unreadable" or one.doubts, lines
