"""Rules as Python objects: errors, binding, explanations, fingerprints and pickling."""

import json
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import library_of, make_rule, rule_file

import maskengine
from maskengine import InputError, MaskEngineError, UnknownRuleError

LIMIT = maskengine.rule("S.524-9/30ghz")
AT_3_DEG = 19 - 25 * math.log10(3)


def test_single_values_give_a_float_and_arrays_broadcast():
    assert type(LIMIT(phi=np.int64(8))) is float
    values = LIMIT(phi=np.array([[1], [8]]), elevation=[5, 10, 90])
    np.testing.assert_allclose(values, [[np.nan] * 3, [0.5, 0, -2]])
    assert LIMIT(phi=np.empty((0, 2))).shape == (0, 2)


def test_arrays_longer_than_a_block():
    phi = np.linspace(9.3, 48, 100_003)
    np.testing.assert_allclose(LIMIT(phi=phi[::-1]), 22 - 25 * np.log10(phi[::-1]), atol=1e-12)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"elevaton": 5}, "no input 'elevaton'; did you mean 'elevation'"),
        ({"elevation": 120}, "elevation = 120 deg is not allowed: .* from 0 to 90 deg"),
        ({"elevation": "5 GHz"}, "elevation = '5 GHz': cannot convert"),
        ({"elevation": None}, "elevation = None is not allowed"),
        ({"elevation": True}, "elevation = true is not allowed"),
        ({"elevation": math.inf}, "elevation = inf"),
        ({"elevation": [1j]}, "elevation"),
        ({"elevation": [[1, 2], [3]]}, "not a regular array"),
        ({"elevation": [1, 2, 3], "stations": [1, 2]}, "do not broadcast"),
        ({"stations": 1.5}, "stations = 1.5 is not allowed: it must be a whole number"),
        ({"rain_fade": "perhaps"}, "must be true or false"),
        ({"emission": "fmtv"}, "did you mean 'fm-tv'"),
    ],
)
def test_invalid_inputs(inputs, words):
    with pytest.raises(ValueError, match=words) as caught:
        LIMIT(phi=5, **inputs)
    assert isinstance(caught.value, InputError)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rule_id", "words"),
    [
        ("S.524-9/30gz", "did you mean 'S.524-9/30ghz'"),
        ("30ghz", "did you mean .*S.524-9/30ghz"),
        ("S.524-9", "the rules of S.524-9 are 6ghz"),
        ("X.1-1/a", "unknown document"),
    ],
)
def test_unknown_ids(rule_id, words):
    with pytest.raises(KeyError, match=words) as caught:
        maskengine.rule(rule_id)
    assert isinstance(caught.value, UnknownRuleError) and isinstance(caught.value, MaskEngineError)


def test_bind_gives_a_rule_with_fewer_inputs():
    elevations = np.array([10.0, 90.0])
    bound = LIMIT.bind(stations=10, elevation=elevations)
    elevations[0] = 90
    assert bound(phi=8).tolist() == pytest.approx([-10, -12])
    assert set(LIMIT.inputs) - set(bound.inputs) == {"stations", "elevation"}
    with pytest.raises(InputError, match="already bound"):
        bound(phi=8, stations=1)
    with pytest.raises(InputError, match="stations = 0"):
        LIMIT.bind(stations=0)


def test_rules_are_immutable_picklable_and_thread_safe():
    bound = LIMIT.bind(stations=10)
    with pytest.raises(AttributeError):
        bound.unit = "dBW"
    copy = pickle.loads(pickle.dumps(bound))
    assert copy.fingerprint == bound.fingerprint
    with ThreadPoolExecutor(8) as pool:
        values = list(pool.map(lambda n: copy(phi=8, elevation=5 + n / 8), range(200)))
    assert values == pytest.approx([-12 + 3 - 0.1 * (5 + n / 8) for n in range(200)])
    library = pickle.loads(pickle.dumps(library_of(rule_file("formula: 2 * x"))))
    assert library["T-1/r"](x=2) == 4


def test_an_explanation_adds_up_clause_by_clause():
    explanation = LIMIT.explain(phi=3, elevation=10, stations=4, telecommand=True)
    assert [step.ref for step in explanation.steps] == ["recommends 4", "Note 10", "Note 6"]
    parts = [AT_3_DEG, 2, -10 * math.log10(4)]
    assert [step.value for step in explanation.steps] == pytest.approx(parts)
    assert explanation.value == pytest.approx(sum(parts))
    assert "27.5 <= frequency <= 30" in explanation.assumed
    assert "arc_distance = 0 deg" in explanation.defaults
    assert explanation.unused == ("telecommand",)


def test_an_explanation_says_why_there_is_no_value():
    data = json.loads(json.dumps(LIMIT.explain(phi=1).to_dict(), allow_nan=False))
    assert (data["value"], data["reason"]) == (None, "Left to coordination (Note 4)")


def test_a_caution_follows_a_rule_into_those_that_use_it():
    base = rule_file("formula: x", document="B-1, caution: It may be amended")
    rule = library_of(base, rule_file("where: {b: {rule: B-1/r}}\nformula: b"))["T-1/r"]
    assert rule.cautions == ("B-1: It may be amended",)
    assert "It may be amended" in str(rule.explain(x=1))


BASE = """
    title: One
    where: {a: 2.5 * x}
    segments: {x < 1: a, x >= 1: 3}
    tolerances: [{ref: Note 1, peak_share: 10}]
"""


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("One", "Two  # a comment", True),
        ("2.5 * x", "(2.50)*x", True),
        ("Note 1", "Note 9", True),
        (">=", "≥", True),
        ("2.5", "2.6", False),
        ("x < 1: a, x >= 1", "x <= 1: a, x > 1", False),
        ("peak_share: 10", "peak_share: 11", False),
    ],
)
def test_a_fingerprint_follows_what_is_computed(old, new, same):
    assert (make_rule(BASE).fingerprint == make_rule(BASE.replace(old, new)).fingerprint) is same


def test_a_fingerprint_follows_inputs_units_bound_values_and_the_rules_used():
    def user_of(formula):
        user = rule_file("where: {b: {rule: B-1/r}}\nformula: b")
        return library_of(rule_file(f"formula: {formula}", document="B-1"), user)["T-1/r"]

    plain = make_rule("formula: x")
    rules = [
        plain,
        plain.bind(x=1),
        plain.bind(x=2),
        make_rule("formula: x", "x: {default: 1}"),
        make_rule("formula: x", "x: {unit: m}"),
        make_rule("formula: x", unit="dBi"),
        user_of("x"),
        user_of("x + 1"),
    ]
    assert len({rule.fingerprint for rule in rules}) == len(rules)


def test_single_values_load_no_heavy_package():
    program = (
        "import sys, maskengine\n"
        "maskengine.rule('RA.1631-0/bessel').explain(phi=0.1, diameter=9, frequency='1420 MHz')\n"
        "maskengine.rule('M.1642-2/arns-gain')(elevation=3.5)\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    heavy = {"numpy", "matplotlib", "scipy", "typer", "jinja2", "openpyxl", "pypdfium2"}
    assert "maskengine" in loaded.stdout.split()
    assert heavy.isdisjoint(loaded.stdout.split())
