"""Reading PDFs by position."""

import io
import shutil
import subprocess

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image
from printed_support import pdf_file, said, stroke, text

from maskengine.sources import crop_png, read_source
from maskengine.sources.pdf.fonts import character_of

TYPESET = {
    r"G = G_{max} - 2.5 \times 10^{-3} \left(\frac{D}{\lambda} \varphi\right)^2 \quad "
    r"\mathrm{for}\ 0^\circ < \varphi \leq \varphi_m": (
        "G = G_max - 2.5 * 10^-3 * (D / lambda * phi)^2 | 0 < phi <= phi_m"
    ),
    r"A = \sqrt{\frac{10^{\frac{G}{10}}}{\eta \pi^2}}": "A = sqrt(10^(G / 10) / (eta * pi^2))",
    r"B = 40 \log \left| \frac{x}{x_0} - 1 \right|": "B = 40 * log10(abs(x / x_0 - 1))",
    r"C = \log_{10} \left[\sin^2 \left(\frac{x}{2 y}\right) + 0.1\right]": (
        "C = log10(sin(x / (2 * y))^2 + 0.1)"
    ),
    r"E = \frac{\frac{a}{b} - x}{R_w^2 + 1} + \sqrt[3]{x}": (
        "E = (a / b - x) / (R_w^2 + 1) + x^(1 / 3)"
    ),
    r"K = \max \left\{1, \frac{x}{D}\right\} e^{-x^2}": "K = max(1, x / D) * e^-x^2",
}


@pytest.fixture
def read(tmp_path):
    def read(*parts, **keys):
        return read_source(pdf_file(tmp_path / "page.pdf", "".join(parts), **keys))

    return read


@pytest.mark.slow
@pytest.mark.parametrize(("fonts", "kind"), [("dejavusans", 3), ("stix", 42)])
def test_formulas_set_by_matplotlib(tmp_path, fonts, kind):
    with matplotlib.rc_context({"mathtext.fontset": fonts, "pdf.fonttype": kind}):
        figure = Figure((8, 6))
        for at, formula in enumerate(TYPESET):
            figure.text(0.1, 0.9 - at * 0.15, f"${formula}$", size=12)
        figure.savefig(tmp_path / "set.pdf")
    assert said(read_source(tmp_path / "set.pdf").statements) == list(TYPESET.values())


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_formulas_and_cases_set_by_latex(tmp_path):
    cases = (
        r"H = \begin{cases} \frac{1}{x} & \text{for } x < 2 \\ 2 & \text{for } 2 \le x < 3 \\"
        r"-1 & \text{otherwise} \end{cases}"
    )
    body = "".join(rf"\begin{{equation}}{one}\end{{equation}}" for one in (*TYPESET, cases))
    (tmp_path / "set.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    subprocess.run(["pdflatex", "-interaction=batchmode", "set.tex"], cwd=tmp_path, check=True)
    rows = ["H = 1 / x | x < 2", "H = 2 | 2 <= x < 3", "H = -1 | true"]
    assert said(read_source(tmp_path / "set.pdf").statements) == [*TYPESET.values(), *rows]


def test_the_order_of_the_stream_does_not_count(read):
    parts = [text(100, 700, "A = 95"), text(140, 707, "l", font="S"), text(140, 693, "D")]
    parts.append(stroke((139, 703), (147, 703)))
    assert said(read(*reversed(parts)).statements) == ["A = 95 * (lambda / D)"]


def test_scripts_at_full_size(read):
    source = read(text(100, 700, "A = x"), text(130, 698.3, "m"), text(136, 702.5, "-3"))
    assert said(source.statements) == ["A = x_m^-3"]


def test_a_root_and_bars_that_are_strokes(read):
    root = stroke((122, 703), (124, 704), (126, 698), (129, 709), (160, 709))
    bars = stroke((176, 697), (176, 709)) + stroke((186, 697), (186, 709))
    source = read(text(100, 700, "A ="), root, text(130, 700, "x - 1 + y"), bars)
    assert said(source.statements) == ["A = sqrt(x - 1) + abs(y)"]


def test_the_steep_downstroke_of_a_tall_root_is_no_bar(read):
    sign = stroke((125, 703), (126, 690)) + stroke((126, 690), (129, 722), (140, 722))
    source = read(text(100, 700, "A ="), sign, text(131, 700, "x"))
    assert said(source.statements) == ["A = sqrt(x)"]


def test_cases_behind_a_brace_of_pieces(read):
    brace = [text(125, y, piece, font="S") for y, piece in ((710, "ì"), (700, "í"), (690, "î"))]
    rows = text(135, 709, "1   for x < 2"), text(135, 692, "-x  for x > 2")
    source = read(text(100, 700, "G ="), *brace, *rows)
    assert said(source.statements) == ["G = 1 | x < 2", "G = -x | x > 2"]


def test_columns_are_read_one_after_the_other(read):
    source = read(
        text(50, 715, "If x > 5:"),
        text(50, 700, "G = 1   for x < 2   H = 3   for x < 4"),
        text(50, 685, "  = 2   for x > 2     = 4   for x > 4"),
    )
    rows = ["G = 1 | x < 2", "G = 2 | x > 2", "H = 3 | x < 4", "H = 4 | x > 4"]
    assert said(source.statements) == ["x > 5", *rows]
    assert source.statements[3].place.box.left == pytest.approx(170, abs=2)
    assert [len(row.headings) for row in source.statements[1:]] == [1, 1, 0, 0]


def test_an_underline_is_no_fraction(read):
    source = read(text(100, 700, "Limits"), stroke((100, 698.5), (136, 698.5)),
                  text(100, 689, "G = 12"))  # fmt: skip
    assert [line.text for line in source.lines] == ["Limits", "G = 12"]


def test_the_digit_of_a_footnote_is_doubted(read):
    row = text(100, 700, "G = 3 x") + text(142, 704, "2", 7)
    note = text(100, 104, "2", 7) + text(110, 100, "Only by day.")
    assert said(read(row).statements) == ["G = 3 * x^2"]
    assert said(read(row, note).statements) == ["G = 3 * x^2 ?"]


def test_invisible_text_is_left_out_unless_it_is_all_there_is(read):
    hidden = text(100, 650, "B = 2", style="3 Tr")
    white = text(100, 600, "C = 3", style="1 g")
    assert said(read(text(100, 700, "A = 100"), hidden, white).statements) == ["A = 100"]
    assert said(read(hidden).statements) == ["B = 2"]


def test_a_glyph_with_no_character_is_told_by_its_picture_or_kept(read, monkeypatch):
    def unmapped(code, font, is_mapped):
        return character_of(code, font, is_mapped and "Symbol" not in font)

    monkeypatch.setattr("maskengine.sources.pdf.extract.character_of", unmapped)
    source = read(
        text(100, 700, "A = 2"), text(134, 700, "l", font="S"),
        text(100, 650, "B = 2"), text(134, 650, "§", font="S"),
    )  # fmt: skip
    assert said(source.statements) == ["A = 2 * lambda", "unreadable"]


@pytest.mark.parametrize(
    ("code", "font", "is_mapped", "character"),
    [
        (0xF06A, "ABCDEE+SymbolMT", True, "φ"),
        (0xA3, "Symbol", True, "≤"),
        (0xA3, "Times", True, "£"),
        (0x1D43A, "CambriaMath", True, "G"),
        (0x0729, "CambriaMath", False, "G"),
        (0x0D46, "CambriaMath", True, "-"),
        (0x41, "Times", False, "�"),
    ],
)
def test_fonts(code, font, is_mapped, character):
    assert character_of(code, font, is_mapped) == character


def test_a_letter_that_the_font_cannot_draw_is_kept(tmp_path):
    path = pdf_file(tmp_path / "page.pdf", text(100, 700, "7 < ~ < 9"))
    encoding = b"/Courier /Encoding << /Differences [126 /uni03C6] >>"
    path.write_bytes(path.read_bytes().replace(b"/Courier", encoding))
    assert said(read_source(path).statements) == ["7 < phi < 9"]


def test_pages_and_running_headers(tmp_path):
    pages = [text(100, 770, f"Rec. X {n}") + text(100, 700, f"A = {n}") for n in (1, 2, 3)]
    source = read_source(pdf_file(tmp_path / "three.pdf", *pages), (2, 3))
    assert (source.pages, source.page_count) == ((2, 3), 3)
    assert [line.margin for line in source.lines] == [True, False] * 2
    assert [(one.place.page, one.text) for one in source.statements] == [(2, "A = 2"), (3, "A = 3")]


@pytest.mark.parametrize(
    ("turn", "keys"),
    [("", ""), ("0 1 -1 0 800 0 cm\n", "/Rotate 90"), ("", "/CropBox [50 400 400 750]")],
)
def test_a_crop_shows_its_statement_upright_and_no_other(read, turn, keys):
    source = read(turn, text(100, 500, "A = 12345"), text(100, 470, "B = 2"), page_keys=keys)
    assert said(source.statements) == ["A = 12345", "B = 2"]
    picture = Image.open(io.BytesIO(crop_png(source.path, source.statements[0].place)))
    ink = np.asarray(picture.convert("L")) < 128
    assert ink.shape[1] > 3 * ink.shape[0]
    assert ink[8:-8, 8:-8].sum() == ink.sum() > 100
