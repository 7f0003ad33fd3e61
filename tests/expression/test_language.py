import ast
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special
from support import ROOT, make_rule

from maskengine.expression import tree
from maskengine.expression.functions import OPERATIONS
from maskengine.expression.parser import parse
from maskengine.expression.printer import to_text

VALUES = {
    "-x^2": -4,
    "x^-1": 0.5,
    "x**3**2": 512,
    "-x^-x": -0.25,
    "1 - x - 3": -4,
    "12 / x / 3": 2,
    "1 + x * 3": 7,
    "(1 + x) * 3": 9,
    "x * -3": -6,
    "1 / x": 0.5,
    "2.5e-3 * x + .5": 0.505,
    "10 − x × 3 – 1 · x": 2,
    "log10(50 * x)": 2,
    "ln(exp(x))": 2,
    "sqrt(8 * x)": 4,
    "abs(1 - x)": 1,
    "min(x, 3, 1) + max(x,5)": 6,
    "floor(-x / 4) + 10 * ceil(x / 4)": 9,
    "sin(pi / x) + cos(pi * x) + tan(pi / x / 2)": 3,
    "degrees(asin(1 / x))": 30,
    "degrees(acos(1 / x))": 60,
    "degrees(atan(x / 2))": 45,
    "degrees(atan2(x, -2))": 135,
    "radians(90 * x)": math.pi,
    # Abramowitz and Stegun, Table 9.1
    "j0(x)": 0.2238907791,
    "j1(x)": 0.5767248078,
    "log10(x - 2)": -math.inf,
}
CONDITIONS = {
    "1 < x <= 2": True,
    "1 < x < 2": False,
    "3 ≥ x ≥ 2": True,
    "x != 2": False,
    "x == 2 or x == 3 and x == 4": True,
    "not x == 2 or x == 2": True,
    "not (x == 2 or x == 2)": False,
    "mode in ('a', 'b')": True,
    "mode not in ('a', 'b')": False,
    "mode != 'c'": True,
    "x in (-2, 2.0)": True,
    "x not in (-2, 3)": True,
    "x in (3)": False,
}


@pytest.mark.parametrize("formula", VALUES)
def test_values(formula):
    rule = make_rule(f"formula: {formula}")
    assert [rule(x=2), *rule(x=np.array([2]))] == pytest.approx([VALUES[formula]] * 2, abs=1e-10)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_conditions(condition):
    inputs = "x: {}\nmode: {type: choice, choices: [a, b, c], default: b}"
    rule = make_rule(f"segments:\n  {condition}: 1\n  otherwise: 0", inputs)
    assert [rule(x=2), *rule(x=[2])] == [CONDITIONS[condition]] * 2


@given(st.floats(-2000, 2000) | st.floats(-30, 30))
def test_bessel_functions_agree_with_scipy(x):
    found = OPERATIONS["j0"](x), OPERATIONS["j1"](x)
    assert found == pytest.approx((special.j0(x), special.j1(x)), abs=1e-13)


TREES = st.recursive(
    st.sampled_from([tree.Name("x"), tree.Number(2.0), tree.Number(0.5)]),
    lambda inner: st.one_of(
        st.builds(tree.Operation, st.tuples(inner, inner), st.sampled_from("+-*/^")),
        st.builds(tree.Operation, st.tuples(inner), st.just("neg")),
        st.builds(tree.Call, st.tuples(inner, inner), st.just("max")),
    ),
    max_leaves=12,
)


def from_python(node):
    signs = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
    match node:
        case ast.BinOp(left, sign, right):
            return tree.Operation((from_python(left), from_python(right)), signs[type(sign)])
        case ast.UnaryOp(_, operand):
            return tree.Operation((from_python(operand),), "neg")
        case ast.Call(function, arguments):
            return tree.Call(tuple(map(from_python, arguments)), function.id)
        case ast.Name(name):
            return tree.Name(name)
    return tree.Number(node.value)


@given(TREES)
def test_printed_arithmetic_reads_back_as_python_reads_it(node):
    text = to_text(node)
    assert parse(text) == node
    assert from_python(ast.parse(text.replace("^", "**"), mode="eval").body) == node


@pytest.mark.slow
def test_the_package_never_runs_text_as_code():
    files = list((ROOT / "src").rglob("*.py"))
    names = {
        node.id
        for path in files
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Name)
    }
    assert "len" in names
    assert names.isdisjoint({"eval", "exec", "compile", "__import__"})
