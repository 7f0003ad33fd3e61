import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from maskengine.expression.functions import FUNCTIONS, OPERATIONS
from maskengine.expression.parser import parse
from maskengine.expression.tree import Number
from maskengine.report.audit.passages import passage
from maskengine.report.rule.mathml import typeset
from maskengine.sources import parse_text


def read_out(formula):
    """The typeset formula as a reader takes it, with [ ] round what the layout alone groups."""

    def text(element):
        parts = [text(child) for child in element]
        forms = {"mfrac": "[[{}]/[{}]]", "msup": "[{}^[{}]]", "msub": "{}_{}", "msqrt": "√[{}]"}
        if element.tag in forms:
            return forms[element.tag].format(*parts)
        return " " if element.tag == "mspace" else (element.text or "") + "".join(parts)

    markup = str(typeset(parse(formula))).replace("<wbr>", "")
    return re.sub(r"\s+", " ", text(ElementTree.fromstring(f"<p>{markup}</p>")))


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ("29 - 25 * log10(phi)", "29−25 log_10(φ)"),
        ("j1(x) + acosh(x) + atan2(x, 1)", "J_1(x)+arccosh(x)+atan2(x,1)"),
        ("a - (b - c)", "a−(b−c)"),
        ("2 * 3", "2·3"),
        ("2 * 10^x", "2·[10^[x]]"),
        ("2 * (1 / 2)", "2·[[1]/[2]]"),
        ("2 * -x", "2·(−x)"),
        ("-x^2", "−[x^[2]]"),
        ("(-x)^2", "[(−x)^[2]]"),
        ("(a / b)^2", "[([[a]/[b]])^[2]]"),
        ("2.5e-3^2", "[(2.5×[10^[−3]])^[2]]"),
        ("d_over_lambda^-0.6", "[(d/λ)^[−0.6]]"),
        ("0 <= phi < phi_m", "0≤φ<φ_m"),
        ("a or b and not c", "a or (b and not c)"),
        ("not m in ('<b>', 'c')", "m∉{‘<b>’,‘c’}"),
        ("abs(rain_fade) + sqrt(x)", "|rain_fade|+√[x]"),
    ],
)
def test_formulas(formula, shown):
    assert read_out(formula) == shown


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_keeps_its_arguments(name):
    arguments = ["7", "8"][: FUNCTIONS[name].least]
    assert re.findall("[78]", read_out(f"{name}({', '.join(arguments)})")) == arguments


def value_of(node):
    if isinstance(node, Number):
        return node.value
    return OPERATIONS[node.operator](*map(value_of, node.operands))


ARITHMETIC = st.recursive(
    st.sampled_from(["2", "3", "0.5"]),
    lambda inner: (
        inner.map("(-{})".format)
        | st.builds("({}{}{})".format, inner, st.sampled_from("+-*/^"), inner)
    ),
    max_leaves=6,
)


@given(ARITHMETIC)
def test_what_is_shown_has_the_value_of_what_is_computed(formula):
    shown = read_out(formula).translate(str.maketrans("[]−· ", "()-**"))
    assert value_of(parse(shown)) == pytest.approx(value_of(parse(formula)), nan_ok=True)


def test_a_formula_in_right_to_left_prose_is_kept_left_to_right():
    shown = passage("من أجل 7° < φ ≤ 9,2 هو -2 فقط")
    assert shown.startswith('<div dir="rtl">')
    assert re.findall('<bdi dir="ltr">(.*?)</bdi>', shown) == ["7° &lt; φ ≤ 9,2", "-2"]


@given(st.text("ab1 $<>&()\\:.\nمن", max_size=30))
def test_a_passage_loses_no_figure_and_adds_no_markup(text):
    shown = "".join(ElementTree.fromstring(f"<p>{passage(text)}</p>").itertext())
    assert re.findall("[1<>&من]", shown) == re.findall("[1<>&من]", text)


def test_bold_marks_go_and_powers_stay():
    assert ">Note 6 - x**2 + y**2<" in passage("**Note 6** - x**2 + y**2")


def test_latex_reaches_a_passage_as_symbols():
    (statement,) = parse_text(r"$$G_{max} = \frac{20\lambda}{D} \sqrt{x^2}$$")
    shown = passage(statement.text)
    assert "λ" in shown
    assert not {"\\", "$"} & set(shown)
