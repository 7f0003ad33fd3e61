"""Reasons, errors and rules as data, and the types that a call has for a type checker."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import make_rule

import maskengine
from maskengine import EvaluationError, InputError

LIMIT = maskengine.rule("S.524-9/30ghz")


def test_each_missing_value_has_its_reason():
    result = LIMIT.evaluate(phi=[[1], [8], [math.nan]], frequency=[29, 14])
    np.testing.assert_array_equal(result.values, [[np.nan] * 2, [-2, np.nan], [np.nan] * 2])
    kinds = [[reason and reason.kind for reason in row] for row in result.reasons]
    assert kinds == [["unspecified", "scope"], [None, "scope"], ["nan-input"] * 2]
    reason = pickle.loads(pickle.dumps(result.reasons[0, 0]))
    assert (reason.rule, reason.ref, reason.condition) == (LIMIT.id, "Note 4", "phi < 2")
    assert reason == "Left to coordination (Note 4)" == LIMIT.explain(phi=1).reason
    data = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (data["values"][1], data["reasons"][0][0]) == ([-2, None], reason)


def test_a_single_value_is_an_array_of_one():
    result = LIMIT.evaluate(phi=8)
    assert (result.values.tolist(), result.reasons.tolist()) == ([-2], [None])


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("segments: {x > 1: 0}", "gap"),
        ("table: {over: x, interpolate: linear, points: {1: 0, 2: 0}}", "off-table"),
    ],
)
def test_the_other_kinds_of_reason(body, kind):
    (reason,) = make_rule(body).evaluate(x=0).reasons
    assert (reason.kind, reason.ref) == (kind, "clause 1")


def test_labelled_inputs_are_paired_by_their_labels():
    phi, elevation = xr.DataArray([1, 8], dims="phi"), xr.DataArray([10, 90], dims="elevation")
    result = LIMIT.evaluate(phi=phi, elevation=elevation)
    assert result.values.sel(phi=1).values.tolist() == [0, -2]
    assert [[bool(reason) for reason in row] for row in result.reasons] == [[1, 1], [0, 0]]
    with pytest.raises(InputError, match="labels"):
        LIMIT.evaluate(phi=pd.Series([3, 4]), elevation=pd.Series([3, 4], index=[1, 0]))
    with pytest.raises(InputError, match="lazy"):
        LIMIT.evaluate(phi=phi.chunk())


def with_one(shape, index, bad, good=10.0):
    array = np.full(shape, good)
    array[index] = bad
    return array


@pytest.mark.parametrize(
    ("inputs", "name", "index"),
    [
        ({"phi": 500}, "phi", None),
        ({"phy": 5}, "phy", None),
        ({}, "phi", None),
        ({"phi": "5 GHz"}, "phi", None),
        ({"phi": [3, math.nan, 500, 600]}, "phi", (2,)),
        ({"phi": [math.nan, 500]}, "phi", (1,)),
        ({"phi": ["3", "zz", "aa"]}, "phi", (1,)),
        ({"phi": np.array(["3", "zz", "3", "aa"])}, "phi", (1,)),
        ({"phi": 3, "stations": [1, 2.5]}, "stations", (1,)),
        ({"phi": 3, "rain_fade": [0, 0, 2]}, "rain_fade", (2,)),
        ({"phi": np.ones((4, 1)), "elevation": [10, 20, 95]}, "elevation", (2,)),
        ({"phi": with_one(500_000, 432_101, 500)}, "phi", (432_101,)),
        ({"phi": with_one((3, 200_000), (2, 150_000), 500)}, "phi", (2, 150_000)),
        ({"phi": with_one((900, 1), 800, 500), "elevation": np.ones(700)}, "phi", (800, 0)),
        (
            {"phi": np.ones((3, 1)), "elevation": with_one(99_000, 98_000, 95)},
            "elevation",
            (98_000,),
        ),
        ({"phi": pd.Series([3, 500], index=[7, 9])}, "phi", (1,)),
        (
            {
                "phi": xr.DataArray([3, 4, 500], dims="a"),
                "elevation": xr.DataArray([1, 2], dims="b"),
            },
            "phi",
            (2,),
        ),
    ],
)
def test_an_error_names_the_input_and_the_element(inputs, name, index):
    for ask in (LIMIT, LIMIT.evaluate):
        with pytest.raises(InputError) as caught:
            ask(**inputs)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.name, error.index, str(error)) == (name, index, str(caught.value))


def test_bind_names_the_element_too():
    with pytest.raises(InputError) as caught:
        LIMIT.bind(phi=with_one((2, 70_000), (1, 5), 500))
    assert (caught.value.name, caught.value.index) == ("phi", (1, 5))


def test_an_error_of_several_inputs_gives_the_place_in_the_result():
    rule = make_rule("requires: [{when: x < y + 5, ref: a}]\nformula: sqrt(x)", "x: {}\ny: {}")
    with pytest.raises(InputError) as caught:
        rule(x=[[1], [7]], y=[9, 3, 0])
    assert (caught.value.name, caught.value.index) == (None, (1, 2))
    with pytest.raises(EvaluationError) as caught:
        rule(x=[[1], [-1]], y=[9, 3, 0])
    assert caught.value.index == (1, 0)


def test_an_error_keeps_its_hint_apart():
    with pytest.raises(InputError) as caught:
        LIMIT(phy=3)
    error = caught.value.at("line 4")
    assert (error.hint, error.name) == ("did you mean 'phi'?", "phy")
    assert str(error) == f"{error.problem}; {error.hint}" == f"line 4: {caught.value}"


@pytest.mark.parametrize(
    ("bound", "needs"),
    [
        ({}, ["phi", "diameter", "frequency"]),
        ({"diameter": 100}, ["phi", "frequency"]),
        ({"diameter": 100, "wavelength": 0.21}, ["phi"]),
        ({"d_over_lambda": [50.0, 60.0]}, ["phi"]),
        ({"phi": 1, "d_over_lambda": 50}, []),
    ],
)
def test_a_bound_rule_says_what_it_still_needs(bound, needs):
    data = maskengine.rule("RA.1631-0/average").bind(**bound).to_dict()
    assert (data["bound"], data["needs"]) == (bound, needs)
    assert data["inputs"].keys().isdisjoint(bound)


def test_bound_values_keep_their_types():
    bound = LIMIT.bind(rain_fade=[True, False], stations=[[1], [2]], phi=[3, math.nan], elevation=9)
    expected = (
        '{"elevation": 9.0, "phi": [3.0, null], "rain_fade": [true, false], "stations": [[1], [2]]}'
    )
    assert json.dumps(bound.to_dict()["bound"], sort_keys=True) == expected


@pytest.mark.slow
def test_a_form_built_from_any_rule_is_enough():
    from maskengine.analysis.axis import typical_case
    from maskengine.engine.rule import definition_of

    for rule in maskengine.load().values():
        data = rule.to_dict()
        assert json.loads(json.dumps(data, allow_nan=False)) == data
        assert {*data["needs"], *data["optional"]} <= data["inputs"].keys()
        case = typical_case(definition_of(rule), data["needs"], {})
        assert list(case) == data["needs"]
        assert math.isfinite(rule(**case)), rule.id


PROGRAM = """
import numpy as np
from numpy.typing import NDArray
import maskengine
from maskengine.audit import Diff, diff

rule = maskengine.rule("S.524-9/30ghz")
a: float = rule(phi=1.0, stations=2, frequency="29 GHz", rain_fade=False)
b: NDArray[np.float64] = rule(phi=np.arange(3.0), stations=2)
c: NDArray[np.float64] = rule(phi=[1, 2], threads=1)
d: list[float] = rule.solve("phi", 0) + rule.breakpoints("phi")
e: Diff = diff("a.yaml", "b.yaml")
x: str = rule(phi=1.0)  # wrong
y: float = rule(phi=[1.0])  # wrong
"""


@pytest.mark.slow
def test_a_type_checker_knows_what_a_call_gives(tmp_path, monkeypatch):
    api = pytest.importorskip("mypy.api")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "program.py").write_text(PROGRAM)
    report, _, _ = api.run(["--follow-imports=silent", "program.py"])
    found = [int(line.split(":")[1]) for line in report.splitlines() if ": error:" in line]
    assert found == [n for n, line in enumerate(PROGRAM.split("\n"), 1) if "wrong" in line], report


def test_an_explanation_names_the_points_that_it_read():
    rule = make_rule("table: {over: x, interpolate: linear, points: {0: 1, 5: 2, 9: 7}}")
    assert "table at x = 2, between (0, 1) and (5, 2)" in str(rule.explain(x=2))


def test_a_table_over_a_named_value_is_explained_with_its_number():
    rule = make_rule(
        "where: {y: abs(x)}\ntable: {over: y, interpolate: step, points: {0: 1, 5: 2}}"
    )
    assert "table at y = 3, level from (0, 1)" in str(rule.explain(x=-3))
