"""Tables that are printed in pieces, in cells, or with a formula that is a picture."""

import pytest

import maskengine
from maskengine.audit.draft import draft
from maskengine.expression.printer import to_text
from maskengine.sources import parse_text, read_source

HEAD = """
format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  g_max: {unit: dBi, min: 20, max: 60}
  frequency: {unit: MHz, above: 0}
  grade: {type: choice, choices: [A, B]}
rules:
  r:
    ref: title
    kind: pattern
    unit: dBi
"""
PIECES = """
Specification T-1
G_{1} = G_{max} - 4 (φ/ψ_{b})^{2}\tfor 0° ≤ φ ≤ ψ_{b}
G_{2} = G_{max} - 17\tfor ψ_{b} < φ ≤ 80°
G_{3} = 0.2 G_{max}\tfor 80° < φ ≤ 180°
G = MAX(G_{1}, G_{2}, G_{3})
ψ_{b} = 130 / G_{max}
"""
ROWS = """    where:
      psi_b: 130 / g_max
      g:
        segments:
          0 <= phi <= psi_b: g_max - 4 * (phi / psi_b)^2
          psi_b < phi <= 80: g_max - 17
          80 < phi <= 180: 0.2 * g_max
    formula: g
"""
GRID = """
Specification T-1
Band (MHz)\tGrade\tWidth\t4° to 12°\t12° to 180°
710 to 730\tA\t14\t21\t33
\tB\t21\tn/a\t14
810 to 830\tA\t9\t33\t41
"""
CELLS = """    columns: [4 <= phi < 12, 12 <= phi <= 180]
    segments:
      710 <= frequency <= 730 and grade == 'A': [21, 33]
      710 <= frequency <= 730 and grade == 'B': [n/a, 14]
      810 <= frequency <= 830 and grade == 'A': [33, 41]
"""


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("g_max - 17", "g_max + 17"),
        ("(phi / psi_b)", "(psi_b / phi)"),
        ("psi_b < phi", "psi_b <= phi"),
        ("          80 < phi <= 180: 0.2 * g_max\n", ""),
    ],
)
def test_rows_with_names_of_their_own_are_one_table(sources, right, wrong):
    assert not sources.errors(HEAD + ROWS, PIECES)
    assert sources.errors(HEAD + ROWS.replace(right, wrong), PIECES)


def test_they_are_drafted_as_one_table(sources):
    rule = maskengine.loads(draft(read_source(sources.write(PIECES)), "T").text)["T/pattern"]
    assert [rule(phi=phi, g_max=26) for phi in (5, 80, 81)] == pytest.approx([22, 9, 5.2])


@pytest.mark.parametrize("number", ["130", "310"])
def test_a_value_whose_formula_is_a_picture_is_not_matched(sources, number):
    result = sources.compare(HEAD + ROWS.replace("130", number), PIECES.replace("130", "\ufffd"))
    assert [m.status for m in result.matches if m.text.startswith("psi_b =")] == ["unreadable"]


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        ("[21, 33]", "[14, 33]", "14 where the source has 21"),
        ("[33, 41]", "[33, 14]", "14 where the source has 41"),
        ("[n/a, 14]", "[n/a, 33]", "33 where the source has 14"),
        ("[n/a, 14]", "[21, 14]", "21 where the source has no number"),
    ],
)
@pytest.mark.parametrize("tab", ["\t", "\t\t"])
def test_a_cell_is_compared_with_that_of_its_row_and_column(sources, tab, right, wrong, said):
    grid = GRID.replace("\t", tab)
    assert not sources.errors(HEAD + CELLS, grid)
    (message,) = sources.errors(HEAD + CELLS.replace(right, wrong), grid)
    assert said in message


def test_a_ratio_with_an_index_is_one_symbol_and_a_line_may_list_cases():
    text = "x = 7 (λ/D)_{eq} for (D/λ)_{eq} ≥ 40, 3 for (D/λ)_{eq} < 40."
    assert [(s.name, to_text(s.formula), to_text(s.condition)) for s in parse_text(text)] == [
        ("x", "7 * (1 / D/lambda_eq)", "D/lambda_eq >= 40"),
        ("x", "3", "D/lambda_eq < 40"),
    ]


def test_an_exponent_that_is_raised_clear_of_the_type(sources):
    page = [(60, 700, 10, "y = 3 (a/b)"), (115, 708, 9, "1.7")]
    (statement,) = read_source(sources.pdf([page])).statements
    assert to_text(statement.formula) == "3 * (a / b)^1.7"


def test_a_heading_governs_only_the_rows_that_are_indented_under_it(sources):
    lines = [
        (60, "If k < 5:"),
        (80, "G = 30 for 0 ≤ φ < 2"),
        (60, "If k ≥ 5:"),
        (80, "G = 40 for 0 ≤ φ < 2"),
        (60, "G = 10 for 2 ≤ φ ≤ 180"),
    ]
    path = sources.pdf([[(x, 700 - 16 * n, 10, words) for n, (x, words) in enumerate(lines)]])
    rule = maskengine.loads(draft(read_source(path), "T").text)["T/pattern"]
    assert [rule(phi=phi, k=k) for phi in (1, 9) for k in (4, 6)] == [30, 40, 10, 10]
