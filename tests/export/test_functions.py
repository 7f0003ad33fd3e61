"""What the export derives from the table of functions. test_formulas.py runs each one."""

import math
import random
import re

import pytest
from export_targets import EXCEL_2007
from support import make_rule

from maskengine.engine.program.intervals import Interval, applied, compared
from maskengine.export import steps
from maskengine.export.plan import make_plan
from maskengine.export.targets.xlsx.formulas import Formulas
from maskengine.expression.boundary import COMPARE, window
from maskengine.expression.functions import FUNCTIONS, OPERATIONS

POINTS = [-math.inf, -800.0, -7.0, -1.0, -0.3, 0.0, 0.4, 1.0, 2.0, 3.5, 800.0, math.inf]


@pytest.mark.parametrize("operation", OPERATIONS)
def test_an_interval_holds_every_result(operation):
    count = FUNCTIONS[operation].least if operation in FUNCTIONS else 1 + (operation != "neg")
    dice = random.Random(operation)
    for _ in range(500):
        ranges = [sorted(dice.choices(POINTS, k=3)) for _ in range(count)]
        found = applied(operation, [Interval(low, high) for low, _, high in ranges])
        value = OPERATIONS[operation](*map(dice.choice, ranges))
        assert found.nan if math.isnan(value) else found.low <= value <= found.high, ranges


@pytest.mark.parametrize("operator", COMPARE)
def test_a_settled_comparison_holds_for_every_pair(operator):
    dice = random.Random(operator)
    for _ in range(500):
        xs, bounds = (sorted(dice.choices(POINTS, k=3)) for _ in range(2))
        found = compared(operator, Interval(xs[0], xs[2]), Interval(bounds[0], bounds[2]), 0.0)
        assert found.low <= COMPARE[operator](xs[1], *window(bounds[1])) <= found.high


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_sheet_calls_only_what_excel_has(name):
    rule = make_rule(f"formula: '{name}({', '.join(['1 / x'] * FUNCTIONS[name].least)})'")
    text = " ".join(line.formula for line in Formulas(make_plan(rule)).lines)
    assert set(re.findall(r"([A-Z]\w*)\(", re.sub('"[^"]*"', "", text))) - EXCEL_2007 == set()


def test_an_unknown_operation_is_never_written():
    sheet, unknown = Formulas(make_plan(make_rule("formula: x"))), steps.Expr("new", (steps.NAN,))
    with pytest.raises(AssertionError, match="no way to write"):
        sheet.text(unknown)
    with pytest.raises(AssertionError, match="no test for an infinite"):
        sheet.infinite.any(unknown)
