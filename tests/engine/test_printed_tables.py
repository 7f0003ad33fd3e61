"""Logarithmic and stepped tables, numeric choices, separate bands and the functions that round."""

import math
import pickle
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from engine.random_rules import read_table
from support import make_rule, seeds

from maskengine import EvaluationError, InputError, convert
from maskengine.engine.plans import SPECIALISE_SIZE

NAN = math.nan
PERCENTAGES = "[[0, -180], [90, -170], [99, -166], [99, -162], [99.99, -160], [100, -159]]"


def table(interpolate, points, inputs="x: {}\np: {default: 10}"):
    return make_rule(f"table: {{over: x, interpolate: {interpolate}, points: {points}}}", inputs)


def holds(rule, expected, **fixed):
    """Each x gives its value alone, explained, pickled, and in a short and a long array."""
    x, copy = np.array(list(expected), dtype=float), pickle.loads(pickle.dumps(rule))
    for found in (
        [rule(x=at, **fixed) for at in expected],
        [rule.explain(x=at, **fixed).value for at in expected],
        [copy(x=at, **fixed) for at in expected],
        rule(x=x, **fixed),
        rule.bind(**fixed)(x=np.resize(x, SPECIALISE_SIZE))[: x.size],
    ):
        np.testing.assert_allclose(found, list(expected.values()), rtol=0, atol=1e-9)


def test_a_log_table_is_straight_in_decades():
    rule = table("log", "{1: 0, 100: -40, 1000: -40}")
    holds(rule, {-1: NAN, 0: NAN, 1: 0, 2: -20 * math.log10(2), 10: -20, 500: -40, 1001: NAN})
    assert rule.breakpoints("x") == [1, 100, 1000]
    assert rule.solve("x", -20) == [10]


def test_percentages_are_straight_in_decades_of_what_is_left():
    rule = table("log, towards: 100", PERCENTAGES, "x: {min: 0, max: 100}")
    halfway = 100 - math.sqrt(10)
    holds(rule, {0: -180, halfway: -168, 99: -166, 99.9: -161, 99.999999: -160, 100: -159})
    assert rule.breakpoints("x") == [90, 99, 99.99]
    assert rule.solve("x", -168) == [pytest.approx(halfway)]
    assert rule.solve("x", -164) == [99]
    assert rule.solve("x", -161) == [pytest.approx(99.9)]
    assert rule.solve("x", -159) == [100]


def test_a_step_holds_from_its_x_up_to_the_next():
    rule = table("step", "{0: 1, 0.3: 5, 10: 2}")
    holds(rule, {-1: NAN, 0: 1, 0.29: 1, 0.7 - 0.4: 5, 9.99: 5, 10: 2, 10.1: NAN})
    assert rule.breakpoints("x") == [0, 0.3, 10]
    assert rule.solve("x", 3) == [0.3, 10]


@pytest.mark.parametrize("order", [1, -1])
def test_at_a_vertical_step_the_lower_value_holds(order):
    rule = table("linear", [[0, 0], [2, 4], [2, 10], [4, 12], [4, -2], [6, 0]][::order])
    holds(rule, {1: 2, 2: 4, 2.5: 10.5, 3.5: 11.5, 4: -2, 5: -1})
    assert rule.breakpoints("x") == [0, 2, 4, 6]
    assert rule.solve("x", 7) == [2, 4]


def test_a_formula_counts_only_beside_its_point():
    rule = table("linear", "[[0, 0], [10, -20], [20, -43 - p]]", "x: {}\np: {}")
    holds(rule, {5: -10, 10: -20})
    holds(rule, {15: -35, 20: -50}, p=7)
    assert rule.solve("p", -35, x=15) == [7]
    with pytest.raises(InputError, match="needs the input"):
        rule(x=15)


@pytest.mark.parametrize("seed", seeds(40, quick=8))
def test_solving_a_random_table_finds_each_crossing(seed):
    random = Random(seed)
    scale, towards = [("linear", None), ("step", None), ("log", None), ("log", 100)][seed % 4]
    xs = sorted(random.sample([0.5, 2, 30, 90, 99, 99.9, 99.997, 100], 5))
    points = [[x, random.randint(-9, 9)] for x in sorted(xs + random.sample(xs, 2))]
    written = [[x, random.choice([y, f"p + {y - 10}"])] for x, y in points]
    rule = table(scale + (f", towards: {towards}" if towards else ""), written)
    lazy = [(x, lambda y=y: y) for x, y in points]
    level = random.randint(-4, 4) + 0.37
    near = (x * (1 + side) for x in xs for side in (-1e-9, 0, 1e-9))
    grid = [x for x in near if xs[0] <= x <= xs[-1]]
    above = {x: read_table(x, lazy, scale, towards) > level for x in grid}
    brackets = [(a, b) for a, b in pairwise(grid) if above[a] != above[b]]
    found = rule.solve("x", level)
    assert all(any(a <= x <= b for x in found) for a, b in brackets)
    assert all(any(a <= x <= b for a, b in brackets) for x in found)
    assert rule.breakpoints("x") == pytest.approx(xs, rel=1e-11)


def test_what_changes_a_table_changes_its_fingerprint():
    plain = "[[1, 0], [2, 4], [3, 0]]"
    different = [table(word, plain) for word in ("linear", "log", "step", "log, towards: 9")]
    steps = ("[2, 4], [2, 5]", "[2, 5], [2, 4]", "[2, p]", "[2, -p]")
    different += [table("linear", plain.replace("[2, 4]", step)) for step in steps]
    assert len({rule.fingerprint for rule in different}) == len(different)
    assert table("linear", "{3: 0, 2: 4, 1: 0}").fingerprint == different[0].fingerprint


def test_a_number_must_be_one_of_its_choices():
    rule = make_rule(
        "segments: {x < 1: 5, otherwise: 10 * x}", "x: {unit: m, choices: [3, 0.6, 1.2]}"
    )
    holds(rule, {0.6: 5, 0.4 * 3: 12, 3: 30})
    assert rule(x="60 cm") == 5
    for unlisted in (1.0, np.array([0.6, 1.0, 3.0]), np.array([3, 2])):
        with pytest.raises(InputError, match=r"one of 0\.6, 1\.2, 3 m"):
            rule(x=unlisted)
    assert rule.breakpoints("x") == [1.2]
    assert (rule.solve("x", 12), rule.solve("x", 20), rule.solve("x", 31)) == ([1.2], [3], [])


def test_a_default_that_is_worked_out_must_be_a_choice_too():
    rule = make_rule("formula: a", "x: {}\na: {choices: [2, 6], default: 2 * x}")
    holds(rule, {1: 2, 3: 6})
    for between in (2, np.array([1.0, 2.0]), np.resize([1.0, 2.0], SPECIALISE_SIZE)):
        with pytest.raises(InputError, match="one of 2, 6"):
            rule(x=between)


def test_between_bands_the_reason_lists_them():
    rows = "segments: {14 <= frequency <= 14.5: 2, 10.7 <= frequency <= 12.75: 1}"
    result = make_rule(rows, "frequency: {unit: GHz}").evaluate(frequency=13)
    assert math.isnan(result.values[0])
    assert "10.7 to 12.75, 14 to 14.5 GHz" in str(result.reasons[0])


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("sinc(x)", {0: 1, 1e-200: 1, math.pi: 0, -math.pi / 2: 2 / math.pi}),
        ("sign(x)", {-7: -1, -1e-9: -1, 0: 0, 0.1 + 0.2 - 0.3: 0, 0.5: 1, 1e300: 1}),
        ("round(x)", {-2.5: -3, -0.4: 0, 0.5: 1, 2.5: 3, 2.49: 2, 1.005 * 100: 101, 1e15: 1e15}),
        ("mod(x, 360)", {-10: 350, 0: 0, 360: 0, 725: 5}),
        ("mod(x, -3)", {1: -2, -1: -1}),
        ("mod(x, 0.1)", {0.3: 0, 0.35: 0.05}),
    ],
)
def test_functions(formula, expected):
    holds(make_rule(f"formula: '{formula}'"), expected)


def test_a_remainder_by_zero_is_an_error():
    with pytest.raises(EvaluationError, match=r"mod\(5, x\) is undefined"):
        make_rule("formula: 'mod(5, x)'")(x=0)


@pytest.mark.parametrize(
    ("formula", "level", "expected"),
    [
        ("sinc(x)", 0, [-math.pi, math.pi, 2 * math.pi]),
        ("sinc(x)", 2 / math.pi, [-math.pi / 2, math.pi / 2]),
        ("sign(x - 1)", 0.5, [1]),
        ("round(x)", 2, [1.5, 2.5]),
        ("mod(x, 5)", 2, [-3, 0, 2, 5]),
    ],
)
def test_solving_through_functions(formula, level, expected):
    found = make_rule(f"formula: '{formula}'").solve("x", level, (-4, 6.5))
    assert found == pytest.approx(expected, abs=1e-9)


def test_a_name_may_still_be_that_of_a_function():
    assert make_rule("formula: sign * round(mod)", "sign: {}\nmod: {}")(sign=-1, mod=2.6) == -3


def test_relative_densities_convert_only_among_themselves():
    assert convert(-25, "dBc/4kHz", "dBc/MHz") == pytest.approx(-25 + 10 * math.log10(250))
    for one, other in [("dBc/4kHz", "dBc"), ("dBc/4kHz", "dBW/4kHz"), ("dBr", "dBc")]:
        with pytest.raises(InputError):
            convert(0, one, other)


def test_a_long_step_table_is_solved_at_its_steps():
    rule = table("step", [[x, x % 30] for x in range(90)], "x: {}")
    assert rule.solve("x", 10.5) == [11, 30, 41, 60, 71]
    assert rule.breakpoints("x", (27.5, 31.5)) == [28, 29, 30, 31]
