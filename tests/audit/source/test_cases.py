"""Ranges that are headings, the cases of a symbol, and matches that rest on a guess."""

import pytest

from maskengine.sources import parse_text

HEAD = """
format: 1
document: {id: T-1}
inputs:
  phi: {unit: deg, min: 0, max: 180}
  d_over_lambda: {above: 0}
rules:
  r:
    ref: title
    kind: pattern
    unit: dBi
"""
NEAR, FAR = "31 - 22 * log10(phi)", "-7"


def rows(near=NEAR, far=FAR):
    return f"{HEAD}    segments:\n      2 <= phi < 40: {near}\n      40 <= phi <= 180: {far}\n"


HEADED = """
Specification T-1
For 2° ≤ φ < 40°:
G = 31 - 22 log φ dBi
For 40° ≤ φ ≤ 180°:
G = -7 dBi
"""
LAYOUTS = [
    HEADED,
    HEADED.replace("For", "If"),
    HEADED.replace("For 40°", "The back lobes are flat.\nFor 40°"),
    HEADED.replace("For 2°", "1 For 2°").replace("For 40°", "2 For 40°"),
]


def test_rows_under_headings_are_matched_by_formula(sources, form):
    result = sources.compare(rows(), HEADED, form)
    assert not result.findings
    assert [match.evidence for match in result.matches] == ["formula"] * 2
    assert sources.errors(rows(FAR, NEAR), HEADED, form)


@pytest.mark.parametrize("source", LAYOUTS)
@pytest.mark.parametrize(
    "slip",
    [
        rows(FAR, NEAR),
        rows(far=NEAR),
        rows(near=NEAR.replace("phi", "d_over_lambda")),
        f"{HEAD}    segments:\n      2 <= phi < 40: {NEAR}\n",
        f"{HEAD}    segments:\n      2 <= phi <= 180: {NEAR}\n",
        f"{HEAD}    formula: {NEAR}\n",
    ],
    ids=["swapped", "repeated", "variable", "dropped", "stretched", "one formula"],
)
def test_a_slip_under_headings_is_an_error(sources, source, slip):
    assert not sources.errors(rows(), source)
    assert sources.errors(slip, source)


def test_a_lone_heading_must_admit_the_row(sources):
    source = "Specification T-1\nFor 2° ≤ φ < 40°:\nG = 31 - 22 log φ dBi\n"
    (error,) = sources.errors(f"{HEAD}    segments:\n      40 <= phi <= 180: {NEAR}\n", source)
    assert "under '2° ≤ φ < 40°'" in error


TABLE = "Specification T-1\nG = {} dBi for 2° ≤ φ < 40°\nG = -7 dBi for 40° ≤ φ ≤ 180°\n"
WITH_K = TABLE.format("31 - 22 log φ - K") + "where:\n"
CASES = [
    WITH_K + "K = 4 for D/λ < 70\nK = 6 for D/λ ≥ 70",
    WITH_K + "For D/λ < 70:\nK = 4\nFor D/λ ≥ 70:\nK = 6",
    WITH_K + "If D/λ < 70:\nK = 4\nOtherwise:\nK = 6",
]


@pytest.mark.parametrize("source", CASES)
def test_each_case_of_a_symbol_is_needed(sources, source):
    rules = rows(NEAR + " - k") + "    where:\n      k: "
    both = "{segments: {d_over_lambda < 70: %d, d_over_lambda >= 70: %d}}\n"
    assert not sources.errors(rules + both % (4, 6), source)
    assert sources.errors(rules + both % (6, 4), source)
    (error,) = sources.errors(rules + "4\n", source)
    assert "K = 6" in error
    assert sources.errors(rows(NEAR + " - 4"), source)


@pytest.mark.parametrize("source", CASES)
def test_a_case_outside_the_scope_is_not_needed(sources, source):
    scope = "    applies: [{when: d_over_lambda < 70, ref: title}]\n"
    rules = rows(NEAR + " - k") + scope + "    where: {k: %d}\n"
    assert not sources.errors(rules % 4, source)
    assert sources.errors(rules % 6, source)


def test_a_case_may_be_left_out_by_a_departure(sources):
    departure = "    departures: [{printed: 6 for D/λ ≥ 70, encoded: left out, reason: Unused}]\n"
    assert not sources.errors(rows(NEAR + " - k") + "    where: {k: 4}\n" + departure, CASES[0])


@pytest.mark.parametrize(
    ("printed", "below", "formula", "doubt"),
    [
        ("31 - 22 log φ^{2}", "^{2} Under study.", "31 - 22 * log10(phi^2)", "footnote 2"),
        ("31 - 22 log (φ/2,000)", "", "31 - 22 * log10(phi / 2000)", "2,000 may be"),
        ("31 -\n- 22 log φ", "", NEAR, "both sides of the line break"),
    ],
)
def test_agreeing_with_a_guess_gives_a_note(sources, printed, below, formula, doubt):
    (note,) = sources.compare(rows(formula), TABLE.format(printed) + below).findings
    assert (note.severity, note.kind) == ("note", "weak-match")
    assert doubt in note.message


@pytest.mark.parametrize(
    "rules",
    [
        rows(NEAR + " - k") + "    where: {k: 3 * log10(d_over_lambda)}\n",
        rows(NEAR + " - 3 * log10(d_over_lambda)"),
    ],
    ids=["named", "written out"],
)
def test_a_doubt_on_a_definition_is_not_lost(sources, rules):
    findings = sources.compare(rules, WITH_K + "K = 3 log (D/λ)\n   - 5").findings
    assert any(f.kind == "weak-match" and "go on in the next line" in f.message for f in findings)


@pytest.mark.parametrize("bullet", ["-", "+", "*"])
@pytest.mark.parametrize("symbol", ["G", "G_{1}", "G(φ)", "φ_{m}", "D/λ"])
def test_a_bullet_before_a_definition_is_no_sign(bullet, symbol):
    (plain,), (listed,) = (parse_text(f"{x}{symbol} = 4 - x") for x in ("", f"{bullet} "))
    assert (listed.kind, listed.name, listed.formula) == ("definition", plain.name, plain.formula)


def test_two_rules_may_not_swap_their_cases(sources):
    def rule(name, scope, k):
        body = rows(NEAR + " - k").partition("  r:\n")[2]
        body += f"    applies: [{{when: {scope}, ref: title}}]\n"
        return f"  {name}:\n{body}    where: {{k: {k}}}\n"

    def file(small, large):
        pair = rule("r", "d_over_lambda < 70", small) + rule("s", "d_over_lambda >= 70", large)
        return HEAD.partition("  r:\n")[0] + pair

    assert not sources.errors(file(4, 6), CASES[0])
    assert sources.errors(file(6, 4), CASES[0])
