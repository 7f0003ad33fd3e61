"""Print that is easily taken for something else: it is read rightly, or with a doubt."""

import random
import unicodedata

import pytest
from matplotlib.figure import Figure
from printed_support import said

from maskengine.expression.parser import parse
from maskengine.sources import parse_text, read_source


def only(printed):
    (statement,) = (one for one in parse_text(printed) if one.kind != "prose")
    return statement


@pytest.mark.parametrize(
    ("printed", "meant", "doubted"),
    [
        ("−1½ dBi", "-(1 + 1 / 2)", False),
        ("1 ½ − x", "1 + 1 / 2 - x", False),
        ("2¹⁄₃", "2 + 1 / 3", False),
        ("2 3⁄4", "2 + 3 / 4", False),
        ("1&frac12;", "1 + 1 / 2", False),
        (r"$-2\frac{1}{2}$", "-(2 + 1 / 2)", False),
        ("½ x", "1 / 2 * x", False),
        ("x/½", "x / (1 / 2)", False),
        ("x^½", "x^(1 / 2)", False),
        (r"$x^2\frac{1}{2}$", "x^2 * (1 / 2)", False),
        (r"$2.5\frac{1}{2}$", "2.5 * (1 / 2)", False),
        (r"$2\frac{1}{x}$", "2 * (1 / x)", False),
        (r"$2\frac{1}{2}x$", "(2 + 1 / 2) * x", True),
        (r"$20\frac{3}{100}$", "20 + 3 / 100", True),
        (r"$2\frac{3}{2}$", "2 * (3 / 2)", True),
    ],
)
def test_fractions_of_figures(printed, meant, doubted):
    statement = only(f"A = {printed}")
    assert (statement.formula, bool(statement.doubts)) == (parse(meant), doubted)


def test_every_fraction_character_after_a_whole_number():
    chance = random.Random(1)
    for character in "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞":
        whole = chance.randint(1, 999)
        statement = only(f"A = {whole}{character}")
        first, fraction = statement.formula.operands
        above, below = (part.value for part in fraction.operands)
        assert (first.value, above / below) == (whole, unicodedata.numeric(character))
        assert statement.text == f"A = {whole} {above:g}/{below:g}"


def test_mixed_numbers_in_a_pdf(tmp_path):
    figure = Figure((8, 6))
    figure.text(0.1, 0.8, "A = −1½ dBi")
    figure.text(0.1, 0.6, r"$B = -2\frac{1}{2}$")
    figure.savefig(tmp_path / "a.pdf")
    found = said(read_source(tmp_path / "a.pdf").statements)
    assert found == ["A = -(1 + 1 / 2)", "B = -(2 + 1 / 2)"]


def test_a_circled_mark_is_no_digit():
    assert only("A = 10① dB").kind == "unreadable"


@pytest.mark.parametrize(
    "printed",
    [
        "\\begin{align}\nG &= -10 % - 3\n && \\text{for } x < 2\n\\end{align}",
        "\\begin{equation*}\n% G = 5 \\\\ costs $3\nG = -10 \\text{ for } x < 2\n\\end{equation*}",
        "$$\nG = -10 \\text{ for } x < 2 % or x > 7\n$$",
        "\\[ G = -10 % - 3\n\\text{ for } x < 2 \\]",
        "$G = -10 % - 3\n\\text{ for } x < 2$",
        "$$G = \\begin{cases}\n-10 & x < 2 \\\\% 5 & x > 2\n\\end{cases}$$",
        "\\documentclass{article}\n% $G = 5$ for $x > 2$\n$G = -10$ for $x < 2$ % $G = 7$",
    ],
)
def test_a_latex_comment_is_not_read(printed):
    assert said(parse_text(printed)) == ["G = -10 | x < 2"]


@pytest.mark.parametrize(
    "printed",
    [
        "A = 10 % for x < 2",
        "$$\nA = 10 \\% \\text{ for } x < 2\n$$",
        "$A = 10 % \\text{ for } x < 2$",
        "It costs $5.\n\nA = 10 % for x < 2\n\nOr $6.",
    ],
)
def test_a_per_cent_sign_is_no_comment(printed):
    assert (said(parse_text(printed)), only(printed).unit) == (["A = 10 | x < 2"], "%")


def test_what_may_be_a_comment_is_doubted():
    assert only("$G = -10 % - 3$").doubts == ("what follows % may be a comment",)


@pytest.mark.parametrize(
    "printed",
    [
        "G = −10 dBi for 36° ≤ φ ≤ 180°, plus 3 dB",
        "G = −10 dBi for φ ≤ 180° (less 3 dB in Region 2)",
        "G = −10 dBi for φ ≤ 180°; see Note 2 and add 10 log N",
        "G = −10 dBi for φ ≤ 180°, + 3 dB",
        "G = −10 dBi pour φ ≤ 180°, plus 3 dB",
        "G = −10 dBi otherwise, plus 3 dB",
        "G = −10 dBi plus 3 dB",
        "For φ ≤ 180°: G = −10 dBi, plus 3 dB",
        "36° ≤ φ ≤ 180°\t−10 dBi\tplus 3 dB",
        "−10 dBi\tfor φ ≤ 180°\tplus 3 dB",
    ],
)
def test_words_with_a_figure_after_a_value_are_doubted_and_quoted(printed):
    statement = only(printed)
    assert "words with a figure follow it, which may change it" in statement.doubts
    assert statement.text.endswith(("3 dB", "10 log N"))


@pytest.mark.parametrize(
    "rest",
    [
        " (see Note 3)",
        ", as in Fig. 2",
        " (12)",
        ", where A = 3",
        ", −2 for φ > 90°",
        ". Part 2",
        "\tover any 2 ms",
    ],
)
def test_a_citation_or_another_statement_after_a_range_is_no_doubt(rest):
    assert said(parse_text(f"G = −10 for φ ≤ 90°{rest}"))[0] == "G = -10 | phi <= 90"


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("29,5 − f/1.000", "A = 29.5 - f / 1000 ?"),
        ("29.5 − f/1.250", "A = 29.5 - f / 1.250"),
        ("29,5 − 0.125 f", "A = 29.5 - 0.125 * f"),
        ("29,5 − f/1.000.000", "A = 29.5 - f / 1000000"),
        ("1.200,5", "A = 1200.5"),
        ("max(1.200,5)", "A = max(1200, 5) ?"),
    ],
)
def test_points_in_a_text_with_decimal_commas(printed, meant):
    assert said(parse_text(f"A = {printed}")) == [meant]


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("29 −\n  − 25 log φ", "G = 29 - 25 * log10(phi) ?"),
        ("29 +\n+25 log φ", "G = 29 + 25 * log10(phi) ?"),
        ("29 +\n− 25", "G = 29 + -25 ?"),
        ("x − −25", "G = x - -25"),
    ],
)
def test_a_sign_repeated_across_a_line_break_is_one_sign(printed, meant):
    assert said(parse_text(f"G = {printed}")) == [meant]
