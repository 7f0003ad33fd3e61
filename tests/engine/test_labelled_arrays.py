"""Quantities, pandas, xarray, masked and Dask arrays as inputs."""

import math
import pickle
import subprocess
import sys
from collections import deque

import dask
import dask.array as da
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy import units as u
from astropy.coordinates import Angle
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked
from distributed import Client, LocalCluster
from numpy.testing import assert_allclose
from support import make_rule

import maskengine
from maskengine import InputError, NotApplicableWarning

RULE = make_rule(
    """
    applies: [{when: y < 1000, ref: clause 2}]
    segments: {x < 1: {unspecified: Too near}, x >= 1: x + 100 * y}
    adjustments: [{ref: Note 1, when: "flag or mode == 'b'", add: 0.5}]
    """,
    """
    x: {unit: deg, min: 0, max: 180}
    y: {unit: m, default: 0}
    flag: {type: boolean, default: false}
    mode: {type: choice, choices: [a, b], default: a}
    """,
)
UNITS = pint.UnitRegistry()
RADIANS = np.radians([10.0, 20.0])
nan = math.nan


def no_computing():
    return dask.config.set(scheduler=lambda *_, **__: pytest.fail("a lazy array was computed"))


@pytest.mark.parametrize(
    "x",
    [
        RADIANS * u.rad,
        RADIANS * UNITS.rad,
        [600, 1200] * u.arcmin,
        Angle(["10d", "20d"]),
        [10 * u.deg, RADIANS[1] * UNITS.rad],
        Column(RADIANS, unit="rad"),
        Column([10, 20]),
        np.ma.masked_invalid(RADIANS * u.rad),
        deque(RADIANS * UNITS.rad),
        [36e6, 72e6] * u.mas,
        Angle([2 / 3, 4 / 3], "hourangle"),
        np.array([1 / 36, 1 / 18]) * UNITS.turn,
        pd.Series([10, 20] * u.deg),
        xr.DataArray(RADIANS * UNITS.rad),
        pd.Series([10 * UNITS.deg, RADIANS[1] * UNITS.rad], dtype=object),
    ],
    ids=lambda x: type(x).__name__,
)
def test_quantities_are_converted(x):
    assert_allclose(RULE(x=x), [10, 20])


@pytest.mark.parametrize("y", [50 * u.cm, 5 * u.dm, 50 * UNITS.cm, 5 * UNITS.dm])
def test_a_single_quantity_gives_a_float(y):
    for value in (RULE(x=2, y=y), RULE.bind(y=y)(x=2), RULE.explain(x=2, y=y).value):
        assert type(value) is float and value == pytest.approx(52)


@pytest.mark.parametrize("x", [3 * u.m, [3] * u.GHz, 3 * UNITS.m, 3 * u.one, 3 * UNITS.percent])
def test_a_quantity_of_the_wrong_kind(x):
    with pytest.raises(InputError, match="x: cannot convert"):
        RULE(x=x)


def test_a_series_keeps_its_index():
    index = pd.Index(["p", "q", "r"], name="station")
    frame = pd.DataFrame({"x": [0.5, 2, 3], "y": [1, 2, 3], "mode": ["a", "B", "a"]}, index)
    result = RULE(**frame, flag=[False, False, True])
    pd.testing.assert_series_equal(result, pd.Series([nan, 202.5, 303.5], index, name="T-1/r"))


@pytest.mark.parametrize(
    ("name", "series", "first"),
    [
        ("y", pd.Series([1, None], dtype="Int64"), 102),
        ("y", pd.Series([1, pd.NA], dtype="Float64"), 102),
        ("y", pd.Series(["100 cm", None]), 102),
        ("flag", pd.Series([True, None], dtype="boolean"), 2.5),
        ("mode", pd.Series(["b", None], dtype="category"), 2.5),
        ("mode", pd.Series(["b", None], dtype="string"), 2.5),
    ],
)
def test_what_pandas_calls_missing_gives_nan(name, series, first):
    assert_allclose(RULE(x=2, **{name: series}), [first, nan])


@pytest.mark.parametrize(
    "index",
    [None, pd.date_range("2020", periods=2), pd.MultiIndex.from_tuples([("a", 1), ("a", 2)])],
)
def test_naming_the_index_of_a_result_leaves_the_input_alone(index):
    x = pd.Series([10.0, 20], index)
    result = RULE(x=x)
    pd.testing.assert_index_equal(result.index, x.index, exact=True)
    result.index.names = ["site", "beam"][: x.index.nlevels]
    assert not any(x.index.names)


def test_a_data_frame_keeps_both_axes():
    frame = pd.DataFrame({"east": [1, 2], "west": [3.0, 4.0]}, index=[7, 9])
    pd.testing.assert_frame_equal(RULE(x=frame, y=1), frame + 100.0)


def test_data_arrays_broadcast_by_name():
    x = xr.DataArray([1.0, 2.0], {"a": ("a", [5, 6], {"units": "s"})}, name="x", attrs={"k": 1})
    y = xr.DataArray([1, 2], {"b": ["p", "q"]})
    for result in (
        RULE(x=x, y=y),
        RULE.bind(y=y)(x=x),
        pickle.loads(pickle.dumps(RULE.bind(y=y)))(x=x),
    ):
        xr.testing.assert_equal(result.transpose("a", "b"), x + 100 * y)
        assert result.attrs == {"units": "dB", "rule": "T-1/r"}
        assert result.name is None and result.a.attrs == {"units": "s"}
    assert x.attrs == {"k": 1}
    assert RULE(x=x[0], y=y[1]) == 201


def test_a_units_attribute_is_neither_ignored_nor_trusted():
    assert RULE(x=xr.DataArray([2.0], attrs={"units": "degrees"})).item() == 2
    with pytest.raises(InputError, match="x must be in deg, but its units attribute is 'rad'"):
        RULE(x=xr.DataArray([2.0], attrs={"units": "rad"}))


@pytest.mark.parametrize(
    ("x", "y", "words"),
    [
        (pd.Series([1, 2], ["p", "q"]), pd.Series([1, 2], ["q", "p"]), "labels of x, y differ"),
        (pd.Series([1, 2]), pd.DataFrame([[1, 2], [3, 4]]), "labels of x, y differ"),
        (pd.Series([1, 2]), np.ones((2, 1)), "y has the shape .* and no labels"),
        (pd.Series([1, 2]), xr.DataArray([1, 2]), "cannot be paired"),
        (xr.DataArray([1, 2], {"a": [1, 2]}), xr.DataArray([1, 2], {"a": [2, 3]}), "labels of"),
        (xr.DataArray([1, 2]), np.ones((2, 1)), "no labels"),
        (xr.DataArray([1, 200]), 1, "x = 200 deg is not allowed"),
        (pd.Series([True]), 1, "x = true is not allowed"),
        (np.ma.array([True]), 1, "x = true is not allowed"),
        (da.ones(3), da.ones(2), "do not broadcast"),
    ],
)
def test_inputs_that_do_not_pair_up(x, y, words):
    with pytest.raises(InputError, match=words):
        RULE(x=x, y=y)


def test_a_bound_series_keeps_its_labels_and_its_values():
    y = pd.Series([1.0, 2.0], ["p", "q"])
    bound = RULE.bind(y=y)
    assert bound.fingerprint == RULE.bind(y=[1, 2]).fingerprint
    y["p"] = 9
    assert bound(x=2).to_dict() == {"p": 102, "q": 202}
    with pytest.raises(InputError, match="labels"):
        bound(x=y[::-1])


@pytest.mark.parametrize(
    "x",
    [
        np.ma.array([0.5, 999, 3], mask=[0, 1, 0]),
        np.ma.array(np.radians([0.5, 999, 3]) * u.rad, mask=[0, 1, 0]),
        Masked(np.array([0.5, 999, 3]), mask=[0, 1, 0]),
        Masked(np.radians([0.5, 999, 3]) * u.rad, mask=[0, 1, 0]),
        MaskedColumn(np.radians([0.5, 999, 3]), mask=[0, 1, 0], unit="rad"),
        UNITS.Quantity(np.ma.array(np.radians([0.5, 999, 3]), mask=[0, 1, 0]), "rad"),
    ],
    ids=lambda x: type(x).__name__,
)
def test_masks_are_joined_and_hide_bad_values(x):
    result = RULE(x=x, y=np.ma.array([[1], [2]], mask=[[0], [1]]))
    assert result.mask.tolist() == [[False, True, False], [True] * 3]
    assert_allclose(result.filled(-1), [[nan, -1, 103], [-1] * 3])


@pytest.mark.parametrize(
    "x", [np.ma.array([10.0, 20], mask=[0, 1]), Masked(RADIANS * u.rad, mask=[0, 1])]
)
def test_what_is_masked_in_a_list_gives_nan(x):
    assert_allclose(RULE(x=list(x)), [10, nan])
    assert_allclose(RULE(x=[x, x]), [[10, nan]] * 2)


@pytest.mark.parametrize("mode", [["b", nan], np.ma.array(["b", "?"], mask=[0, 1])])
@pytest.mark.parametrize("host", [np.array, np.ma.array, xr.DataArray, pd.Series, da.from_array])
def test_a_missing_choice_gives_nan_beside_any_array(host, mode):
    x = host(np.array([10.0, 20]))
    for result in (RULE(x=x, mode=mode), RULE.bind(mode=mode)(x=x)):
        assert_allclose(np.asarray(result), [10.5, nan])


class Labelled(np.ndarray):
    units = "rad"


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (pd.Series(RADIANS * u.rad), "made from a quantity in 'rad'"),
        (pd.Series([1, 2] * u.mas), "made from a quantity in 'mas'"),
        (RADIANS.view(Labelled), "units attribute is 'rad'"),
        (UNITS.Quantity(1, "m/km"), "cannot convert"),
        (np.timedelta64(3, "ns"), "not allowed"),
        ([np.datetime64(3, "ns")], "not allowed"),
    ],
)
def test_what_only_looks_like_degrees_is_refused(x, words):
    with pytest.raises(InputError, match=words):
        RULE(x=x)


def test_a_warning_points_at_the_caller_once():
    with pytest.warns(NotApplicableWarning) as caught:
        RULE(x=2, y=pd.Series([1, 2000, 3000]))
    assert [each.filename for each in caught] == [__file__]


def test_dask_arrays_stay_lazy():
    x, y = np.arange(1.0, 11), np.arange(3.0)[:, None]
    lazy = da.from_array(x, chunks=4)
    with no_computing():
        results = [
            (RULE(x=lazy, y=y), x + 100 * y),
            (RULE(x=lazy, y=da.from_array(x, chunks=3)), 101 * x),
            (RULE(x=lazy, y=1), x + 100),
            (RULE(x=lazy, y=2), x + 200),
            (RULE(x=lazy[lazy > 5]), x[5:]),
            (RULE(x=lazy.max()), 10),
            (RULE(x=UNITS.Quantity(da.radians(lazy), "rad")), x),
            (RULE(x=xr.DataArray(lazy, dims="a")).data, x),
            (RULE(x=xr.DataArray(lazy, dims="a").max()).data, 10),
            (maskengine.off_axis(lazy, 0, 0, 0), x),
        ]
        masked = RULE(x=da.ma.masked_greater(lazy, 9))
        invalid = RULE(x=-lazy)
    assert results[0][0].chunks == ((3,), (4, 4, 2))
    for found, (_, wanted) in zip(dask.compute(*(r for r, _ in results)), results, strict=True):
        assert_allclose(found, wanted)
    assert masked.compute().tolist() == [*x[:9], None]
    with pytest.raises(InputError, match="is not allowed"):
        invalid.compute()


def test_what_would_compute_a_dask_array_is_refused():
    with no_computing():
        with pytest.raises(InputError, match="cannot be bound"):
            RULE.bind(x=da.ones(3))
        with pytest.raises(InputError, match="cannot go into out"):
            RULE(x=da.ones(3), out=np.empty(3))
        with pytest.raises(InputError, match="lazy but no Dask array"):
            RULE(x=dask.delayed(3))


@pytest.mark.slow
def test_a_rule_from_no_file_runs_in_the_processes_of_a_cluster():
    x = np.linspace(1, 180, 10_000)
    cluster = LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster):
        lazy = da.from_array(x, chunks=3000)
        assert_allclose(RULE.bind(y="2 m")(x=lazy).compute(), x + 200)
        with pytest.raises(InputError, match="is not allowed"):
            RULE(x=lazy + 1).compute()


def test_numpy_arrays_load_none_of_these_packages():
    program = (
        "import sys, numpy, maskengine\n"
        "maskengine.rule('S.524-9/30ghz')(phi=numpy.ma.array([3.0]), stations=[2])\n"
        "sys.exit(any(m in sys.modules for m in 'pandas xarray dask astropy pint'.split()))"
    )
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
