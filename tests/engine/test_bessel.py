"""The Bessel functions on arrays, against SciPy."""

import numpy as np
import pytest
from scipy import special

from maskengine.engine.arrays.functions import ARRAY_OPERATIONS


@pytest.mark.parametrize("order", [0, 1])
@pytest.mark.parametrize(("low", "high"), [(-25, 25), (25, 30), (-60, 60), (-1e5, 1e5)])
def test_arrays_agree_with_scipy(order, low, high):
    x = np.random.default_rng(order).uniform(low, high, 3000)
    assert ARRAY_OPERATIONS[f"j{order}"](x) == pytest.approx(special.jv(order, x), abs=2e-15)


def test_j1_keeps_its_digits_near_zero():
    x = np.array([1e-300, -1e-12, 1e-9, 0])
    assert ARRAY_OPERATIONS["j1"](x) == pytest.approx(x / 2, rel=1e-15, abs=0)


def test_what_is_not_finite_gives_nan_in_its_place():
    with np.errstate(all="ignore"):
        found = ARRAY_OPERATIONS["j0"](np.array([np.nan, 0, np.inf]))
    assert np.array_equal(found, [np.nan, 1, np.nan], equal_nan=True)
