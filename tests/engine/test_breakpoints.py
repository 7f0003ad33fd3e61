"""`breakpoints` and `solve`, against values worked out by hand and against dense sampling."""

import math
import random

import numpy as np
import pytest
from pytest import approx
from scipy import special
from support import library_of, make_rule, rule_file, seeds

import maskengine
from maskengine import EvaluationError, InputError, NotApplicableWarning

DISH = {"diameter": 100, "wavelength": 0.21}


def stepped(subject, declared="{}"):
    rows = f"{subject} < 5: 0\n  5 <= {subject} < 10: -25\n  otherwise: -40"
    return make_rule(f"segments:\n  {rows}", f"f: {declared}")


@pytest.mark.parametrize(
    ("subject", "expected"),
    [
        ("f", [5, 10]),
        ("f * 2", [2.5, 5]),
        ("f / 2", [10, 20]),
        ("f - 100", [105, 110]),
        ("100 - f", [90, 95]),
        ("abs(f - 100)", [90, 95, 105, 110]),
        ("abs(f - 14.25) * 1000", [14.24, 14.245, 14.255, 14.26]),
        ("abs(abs(f) - 100)", [-110, -105, -95, -90, 90, 95, 105, 110]),
        ("max(f - 100, 100 - f)", [90, 95, 105, 110]),
        ("sqrt((f - 100)^2)", [90, 95, 105, 110]),
        ("100 / f", [0, 10, 20]),
        ("f * 1e9 / 1e6", [0.005, 0.01]),
        ("f + 14000 - 13995.001", [0.001, 5.001]),
    ],
)
def test_shifted_scaled_and_mirrored_axes(subject, expected):
    rule = stepped(subject)
    assert rule.breakpoints("f") == expected
    assert rule.solve("f", -30) == [x for x in expected if steps_across(rule, x, -30)]


def steps_across(rule, x, level):
    before, after = rule(f=[x - 1e-5, x + 1e-5]) - level
    return before * after < 0


def test_the_average_pattern_of_ra_1631():
    gain = maskengine.rule("RA.1631-0/average").bind(**DISH)
    ratio = 100 / 0.21
    g_max, g_1 = 20 * math.log10(math.pi * ratio), -1 + 15 * math.log10(ratio)
    phi_m, phi_r = 20 / ratio * math.sqrt(g_max - g_1), 15.85 * ratio**-0.6
    assert gain.breakpoints("phi") == approx([phi_m, phi_r, 10, 34.1, 80, 120], rel=1e-12)
    assert gain.solve("phi", -10) == approx([10 ** (44 / 30), 80, 120], rel=1e-12)
    assert gain.solve("phi", -12) == [34.1, 80, 120, 180]
    assert gain.solve("phi", g_max) == [0]
    assert gain.solve("phi", g_max - 3) == approx([math.sqrt(3 / 2.5e-3) / ratio])
    assert gain.solve("phi", 70) == []


def test_further_inputs_are_keywords_and_units_are_converted():
    limit = maskengine.rule("S.524-9/30ghz")
    assert limit.breakpoints("phi") == [2, 7, 9.2, 48]
    assert limit.breakpoints("elevation", phi=3) == [5, 30]
    assert limit.breakpoints("arc_distance", phi=3) == [3]
    assert limit.breakpoints("frequency", phi=3) == [27.5, 30]
    assert limit.breakpoints("phi", ("0.1 rad", 20)) == [7, 9.2]
    assert limit.solve("phi", "-5 dBW/4kHz", stations=2) == approx([10 ** ((14 - 3.0103) / 25)])
    assert limit.solve("stations", 0, phi=2) == approx([10 ** ((19 - 25 * math.log10(2)) / 10)])


def test_an_input_that_others_are_worked_out_from():
    gain = maskengine.rule("F.1245-2/average")
    assert approx(gain.breakpoints("diameter", phi=60, frequency=10)[-1]) == 100 * 0.299792458 / 10
    peak = maskengine.rule("RA.1631-0/average").solve("diameter", 60, phi=0, wavelength=0.21)
    assert peak == approx([1000 * 0.21 / math.pi])


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("match: first\nsegments: {x < 8: 1, x < 3: 2, otherwise: 3}", [8]),
        ("segments: {x < 3 or x > 2: 1}", []),
        ("segments: {x == 2: 7, otherwise: 1}", [2]),
        ("segments: {x < 2: 1, x >= 2: 1}", [2]),
        ("segments: {x < 2: 1, x > 4: 1}", [2, 4]),
        ("segments: {0 <= x <= 10: x}", []),
        ("formula: max(x, 3)", []),
        ("table: {over: x, interpolate: linear, points: {1: 0, 2: 5, 4: 1}}", [1, 2, 4]),
        ("where: {a: {segments: {x < 7: 1, otherwise: 2}}}\nsegments: {x < 5: a, x >= 5: 0}", [5]),
        ("requires: [{when: x > 1, ref: a}]\nsegments: {x < 5: 1, otherwise: 0}", [5]),
        ("segments: {floor(x) >= 3: 1, otherwise: 0}", [3]),
    ],
)
def test_only_a_change_of_row_is_a_breakpoint(body, expected):
    assert make_rule(body, "x: {min: 0, max: 10}").breakpoints("x") == expected


@pytest.mark.parametrize(
    ("formula", "level", "expected"),
    [
        ("x^2", 2, [-(2**0.5), 2**0.5]),
        ("-(x - 3)^2", 0, [3]),
        ("x * x - 6 * x", -9, [3]),
        ("(x - 100) * (x - 100.001) * (x - 100.002)", 0, [100, 100.001, 100.002]),
        ("1 / (1 + ((x - 50) / 0.001)^2)", 0.5, [49.999, 50.001]),
        ("min(max(x, 2), 4)", 4, [4]),
        ("10 * log10(abs(x))", -150, [-1e-15, 1e-15]),
        ("10 * log10(1 + 10^(-abs(x) / 10))", 10 * math.log10(1.1), [-10, 10]),
        ("-abs(x) * exp(-abs(x))", -math.exp(-1), [-1, 1]),
        ("exp(-abs(x))", 2, []),
    ],
)
def test_levels_of_a_formula_with_no_bounds(formula, level, expected):
    found = make_rule(f"formula: {formula}").solve("x", level)
    assert found == approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("formula", "level", "expected"),
    [
        ("sin(radians(x))", 0.5, [30, 150]),
        ("sin(radians(x))", 1, [90]),
        ("cos(radians(4 * x))", -1, [45, 135]),
        ("floor(x / 50)", 2, [100, 150]),
        ("floor(x / 50)", 2.5, [150]),
        ("x - 100 * floor(x / 100)", 20, [20, 100, 120]),
    ],
)
def test_levels_of_waves_and_stairs(formula, level, expected):
    rule = make_rule(f"formula: {formula}", "x: {min: 0, max: 180}")
    assert rule.solve("x", level) == approx(expected, rel=1e-12)


def test_every_side_lobe_of_an_aperture():
    rule = make_rule("formula: 20 * log10(abs(2 * j1(x) / x))", "x: {min: 1, max: 300}")
    x = np.linspace(1, 300, 1_000_001)
    crossings = x[np.flatnonzero(np.diff(abs(2 * special.j1(x) / x) > 10 ** (-60 / 20)))]
    assert len(crossings) > 80
    assert rule.solve("x", -60) == approx(crossings, abs=3e-4)
    nulls = make_rule("formula: j1(x)", "x: {min: 1, max: 300}").solve("x", 0)
    assert nulls == approx([zero for zero in special.jn_zeros(1, 100) if zero < 300], rel=1e-12)


def random_term(rng, depth):
    if not depth:
        return f"(x - {rng.randint(-8, 8)}) * {rng.choice([0.25, 0.5, 1, -1.5])}"
    a, b = (f"({random_term(rng, rng.randrange(depth))})" for _ in range(2))
    forms = [f"abs{a}", f"{a}^2 / 9", f"sin{a}", f"min({a}, {b})", f"max({a}, {b})", f"{a} + {b}"]
    forms += [f"{a} * {b} / 5", f"{a} - {b}", f"log10(1 + abs{a})", f"atan{a}", f"j0{a}"]
    return rng.choice([*forms, f"{a} / (1 + {b}^2)", f"floor{a}"])


@pytest.mark.parametrize("seed", seeds(200, quick=25))
def test_random_rules_against_dense_sampling(seed):
    rng = random.Random(seed)
    tests = [f"{random_term(rng, 2)} < {rng.uniform(-1, 2):.3f}" for _ in range(2)]
    conditions = [tests[0], tests[1] + " and x < 9.5", "otherwise"]

    def rule(values):
        rows = "".join(f"\n  {when}: {x}" for when, x in zip(conditions, values, strict=True))
        return make_rule(f"match: first\nsegments:{rows}", "x: {min: -10, max: 10}")

    x = np.linspace(-10, 10, 200_001)[1:-1] + 1e-6
    curved, level = rule([random_term(rng, 3) for _ in range(3)]), rng.uniform(-1, 2)
    pairs = (
        (curved.breakpoints("x"), rule([0, 1, 2]), lambda y: y),
        (curved.solve("x", level), curved, lambda y: y > level),
    )
    for found, judge, state in pairs:
        found = np.array([value for value in found if abs(value) < 10])
        for change in x[np.flatnonzero(np.diff(state(judge(x=x))))]:
            assert np.abs(found - change).min() < 1.01e-4
        for value in found:
            assert len(set(state(judge(x=value + np.array([-1e-5, -1e-7, 0, 1e-7, 1e-5]))))) > 1


@pytest.mark.parametrize("seed", seeds(100, quick=10))
def test_the_close_roots_of_a_polynomial_that_is_multiplied_out(seed):
    rng = random.Random(seed)
    first = rng.uniform(2, 30)
    zeros = np.cumsum([first, *(first * 10 ** rng.uniform(-2.5, -1) for _ in range(2))])
    formula = " + ".join(f"{c!r} * x^{n}" for n, c in enumerate(np.poly(zeros)[::-1].tolist()))
    rule = make_rule(f"formula: {formula}", rng.choice(["x: {}", "x: {min: 1, max: 40}"]))
    assert rule.solve("x", 0) == approx(zeros, rel=1e-8)


@pytest.mark.parametrize("centre", [28.35, 14.25, 1.1765])
def test_a_level_at_the_end_of_a_table_of_small_offsets(centre):
    table = "table: {over: o, interpolate: linear, points: {0: 0, 50: -60}}"
    rule = make_rule(f"where: {{o: abs(x - {centre}) * 1e6}}\n{table}")
    for level in (-60, -59.999999):
        assert rule.solve("x", level) == approx([centre - 5e-5, centre + 5e-5], rel=1e-10)
    assert rule.solve("x", -60.001) == []


def test_a_level_close_to_an_open_bound():
    rule = make_rule("formula: 10 * log10(1 - x)", "x: {min: 0, below: 1}")
    assert rule.solve("x", -100) == approx([1 - 1e-10], abs=1e-14)
    assert rule.solve("x", -10, np.array([0.5, math.inf])) == [0.9]


def test_nothing_lies_between_two_whole_numbers():
    declared = "n: {type: integer, min: 1}"
    assert make_rule("segments: {n < 4: 0, n > 3: -6}", declared).solve("n", 0) == [1, 3]
    assert make_rule("segments: {n <= 3: 0, n >= 4: -6}", declared).solve("n", -3) == [4]
    halved = "x: {}\nk: {type: integer, min: 1, max: 50, default: x / 2}"
    assert make_rule("segments: {k < 5: 0, otherwise: 1}", halved).breakpoints("x") == [10]


def test_a_whole_number_that_is_passed_to_another_rule():
    declared = "n: {type: integer, min: 1}"
    inner = rule_file("segments: {n < 4: 0, otherwise: n}", declared, document="IN-1")
    outer = rule_file("where: {a: {rule: IN-1/r}}\nformula: a", declared)
    rule = library_of(inner, outer)["T-1/r"]
    assert (rule.breakpoints("n"), rule.solve("n", 6.5)) == ([4], [6.5])


def test_a_rule_that_applies_nowhere_warns():
    limit = maskengine.rule("S.524-9/30ghz").bind(frequency=14)
    for ask in (lambda: limit.breakpoints("phi"), lambda: limit.solve("phi", 0)):
        with pytest.warns(NotApplicableWarning, match="27.5 <= frequency") as caught:
            assert ask() == []
        assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("arguments", "inputs", "name"),
    [
        (("phi", 0), {}, "d_over_lambda"),
        (("phy", 0), DISH, "phy"),
        (("phi", 0), {**DISH, "phi": 3}, "phi"),
        (("phi", 0), {"d_over_lambda": [50, 60]}, "d_over_lambda"),
        (("phi", 0), {"d_over_lambda": math.nan}, "d_over_lambda"),
        (("phi", 0, (200, 300)), DISH, "phi"),
        (("phi", 0, 5), DISH, "phi"),
        (("phi", math.nan), DISH, "level"),
        (("phi", "3 GHz"), DISH, "level"),
    ],
)
def test_a_bad_question_names_its_input(arguments, inputs, name):
    with pytest.raises(InputError) as caught:
        maskengine.rule("RA.1631-0/average").solve(*arguments, **inputs)
    assert caught.value.name == name


@pytest.mark.parametrize(
    ("body", "problem", "narrowed"),
    [
        ("formula: sqrt(x - 5)", "undefined", [6]),
        ("segments: {x < 6: 1, x > 4: 2}", "two rows", []),
        ("formula: sin(x)", "narrower range", [2.5 * math.pi]),
    ],
)
def test_no_answer_is_given_where_some_may_be_hidden(body, problem, narrowed):
    rule = make_rule(body, "x: {min: 0}")
    with pytest.raises(EvaluationError, match=problem):
        rule.solve("x", 1)
    assert rule.solve("x", 1, (6, 8)) == approx(narrowed)
