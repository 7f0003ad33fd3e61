"""The caller's choice of what "not specified" becomes."""

import math
import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from support import make_rule

from maskengine import InputError, NotApplicableWarning, NotSpecifiedError

RULE = make_rule(
    """
    applies: [{when: x < 100, ref: clause 2}]
    segments: {x < 1: {unspecified: Too near}, 1 <= x < 50: 2 * x}
    """
)
KINDS = [list, np.array, pd.Series, xr.DataArray, np.ma.array, lambda x: da.from_array(x, chunks=2)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("choice", "filled"), [("nan", math.nan), (7, 7), (-math.inf, -math.inf)])
def test_a_value_stands_in_but_not_for_a_nan_input(kind, choice, filled):
    result = RULE(x=kind([0, 3, 60, math.nan]), unspecified=choice)
    assert_array_equal(np.asarray(result), [filled, 6, filled, math.nan])


@pytest.mark.parametrize("kind", KINDS)
def test_an_error_for_any_kind_of_array(kind):
    sound = RULE(x=kind([3, math.nan]), unspecified="raise")
    assert_array_equal(np.asarray(sound), [6, math.nan])
    with pytest.raises(NotSpecifiedError, match="Too near"):
        np.asarray(RULE(x=kind([3, 0]), unspecified="raise"))


def test_single_values():
    assert math.isnan(RULE(x=0))
    assert (RULE(x=0, unspecified=7), RULE(x=3, unspecified=7)) == (7, 6)
    assert math.isnan(RULE(x=math.nan, unspecified="raise"))
    with pytest.raises(NotSpecifiedError) as caught:
        RULE(x=60, unspecified="raise")
    assert (caught.value.reason.kind, caught.value.index) == ("gap", None)


def test_the_error_has_the_place_and_the_reason_and_can_be_pickled():
    x = np.full((3, 200_000), 3.0)
    x[2, 150_000] = 0
    with pytest.raises(NotSpecifiedError) as caught:
        RULE(x=x, unspecified="raise")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.index, error.reason.kind) == ((2, 150_000), "unspecified")


@pytest.mark.parametrize("x", [200, [200]])
def test_outside_the_scope(x):
    with pytest.warns(NotApplicableWarning):
        assert RULE(x=x, unspecified=7) == 7
    with pytest.raises(NotSpecifiedError, match="applies only"):
        RULE(x=x, unspecified="raise")


def test_lazy_results_with_different_choices_are_not_confused():
    x = da.zeros(2)
    assert (RULE(x=x, unspecified=1) - RULE(x=x, unspecified=5)).compute().tolist() == [-4, -4]


@pytest.mark.parametrize("choice", ["error", None, True, [1]])
def test_a_choice_that_is_none(choice):
    with pytest.raises(InputError, match='unspecified must be "nan", "raise" or a number'):
        RULE(x=3, unspecified=choice)


def test_an_input_of_that_name_keeps_it():
    rule = make_rule("segments: {unspecified > 0: 1}", "unspecified: {}")
    assert (rule(unspecified=2), rule(unspecified=-2, unspecified_=9)) == (1, 9)
