"""Cautions about inputs in Python: usual ranges, definitions, and a document's own cautions."""

import math
import pickle
import warnings
from dataclasses import replace

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from astropy import units as u
from hypothesis import given
from hypothesis import strategies as st
from support import library_of, make_rule, rule_file

import maskengine
from maskengine import CautionWarning, Rule
from maskengine.engine.rule import cautions_about, definition_of
from maskengine.errors import Fault

pytestmark = pytest.mark.filterwarnings("error::maskengine.CautionWarning")

LIBRARY = maskengine.load()
TELESCOPE = LIBRARY["RA.1631-0/average"]
LINK = LIBRARY["F.1245-2/average"]
C = 0.299792458  # m GHz


def heard(call, /, *args, **inputs):
    """The result of a call, and its cautions."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(*args, **inputs)
    return result, [str(w.message) for w in caught if w.category is CautionWarning]


def cautions(call, /, *args, **inputs):
    return heard(call, *args, **inputs)[1]


def peak(d_over_lambda):
    return 20 * math.log10(math.pi * d_over_lambda)


def test_a_contradiction_names_both_sides_and_the_given_value_wins():
    value, (text,) = heard(TELESCOPE, phi=0, diameter=100, frequency=1.42, d_over_lambda=50)
    assert value == pytest.approx(peak(50))
    assert text.startswith("d_over_lambda = 50 contradicts diameter = 100 m and frequency = 1.42")
    assert f"{100 * 1.42 / C:.1f}" in text


@pytest.mark.parametrize(
    "kind",
    [list, np.array, pd.Series, xr.DataArray, np.ma.array, lambda x: x * u.GHz],
    ids=["list", "numpy", "pandas", "xarray", "masked", "astropy"],
)
def test_a_bound_wavelength_contradicts_an_array_of_frequencies(kind):
    dish = TELESCOPE.bind(diameter=100, wavelength=0.21)
    values, (text,) = heard(dish, phi=0, frequency=kind([1.42, 5.0, 10.0]))
    assert np.asarray(values) == pytest.approx([peak(100 / 0.21)] * 3)
    assert "frequency = 5 GHz" in text and "wavelength = 0.21 m" in text


def test_a_lazy_array_is_cautioned_when_it_is_computed():
    lazy = TELESCOPE(phi=0, diameter=100, frequency=da.from_array([1.42, 408], chunks=1))
    (text,) = cautions(lazy.compute, scheduler="synchronous")
    assert "408 MHz" in text


def test_one_slip_is_found_at_the_end_of_a_long_array_on_threads():
    frequency = np.full(900_000, 1.42)
    assert not cautions(TELESCOPE, phi=1, diameter=100, wavelength=0.21, frequency=frequency)
    frequency[-1] = 408
    found = cautions(
        TELESCOPE, phi=1, diameter=100, wavelength=0.21, frequency=frequency, threads=2
    )
    assert len(found) == 2 and all("frequency = 408 GHz" in text for text in found)


@pytest.mark.parametrize(("share", "count"), [(1.019, 0), (0.981, 0), (1.022, 1), (0.979, 1)])
def test_rounding_is_no_contradiction(share, count):
    inputs = {"diameter": 100, "wavelength": 0.25, "d_over_lambda": 400 * share}
    assert len(cautions(TELESCOPE, phi=0, **inputs)) == count


def test_a_level_is_held_to_its_definition_in_decibels():
    dish = LIBRARY["BO.1900-0/co-polar"].bind(d_over_lambda=50)
    gain = peak(50) + 10 * math.log10(0.7)
    assert not cautions(dish, phi=0, efficiency=0.7, g_max=gain + 0.15)
    assert "contradicts" in cautions(dish, phi=0, efficiency=0.7, g_max=gain + 0.25)[0]
    # The default efficiency is not the user's word.
    assert not cautions(dish, phi=0, g_max=gain - 3)


def test_an_estimate_may_differ_but_not_exceed_the_aperture():
    assert not cautions(LINK, phi=0, d_over_lambda=100, g_max=44)
    assert not cautions(LINK, phi=0, d_over_lambda=100, g_max=peak(100))
    value, (text,) = heard(LINK, phi=0, diameter=0.3, frequency=10, g_max=45)
    assert value == 45 and "aperture" in text
    assert "diameter = 0.3 m, frequency = 10 GHz and g_max = 45 dBi" in text


@pytest.mark.parametrize(
    ("rule", "inputs", "guess"),
    [
        ("RA.1631-0/average", {"diameter": 100, "frequency": 408}, "408 MHz"),
        ("RA.1631-0/average", {"diameter": 100, "wavelength": 21}, "21 cm"),
        ("BO.1900-0/co-polar", {"diameter": 65, "frequency": 21.7}, "65 cm"),
        ("S.1528-0/leo", {"g_max": 3162, "psi_b": 1.6}, "35 dBi"),
    ],
)
def test_an_unusual_value_gets_a_guess_at_the_slip(rule, inputs, guess):
    (text,) = cautions(LIBRARY[rule], phi=0, **inputs)
    assert f"did you mean {guess}" in text


@pytest.mark.parametrize("frequency", ["408 GHz", 408 * u.GHz, ["408 GHz"]])
def test_a_stated_unit_is_not_second_guessed(frequency):
    (text,) = cautions(TELESCOPE, phi=0, diameter=100, frequency=frequency)
    assert "outside the usual" in text and "MHz" not in text


def test_a_sound_call_does_not_open_a_short_way_for_an_unsound_one():
    dish = TELESCOPE.bind(diameter=100)
    for _ in range(3):
        assert not cautions(dish, phi=0, frequency=1.42)
        assert cautions(dish, phi=0, frequency=408.0)
        assert not cautions(dish, phi=0, frequency=1.42, wavelength=0.21)
        assert cautions(dish, phi=0, frequency=5.0, wavelength=0.21)


def test_a_bound_slip_stays_with_the_rule_and_its_answers():
    dish, (text,) = heard(TELESCOPE.bind, diameter=100, frequency=408)
    for rule in (dish, pickle.loads(pickle.dumps(dish))):
        assert rule.cautions == (text,) == rule.explain(phi=1).cautions
        assert rule.evaluate(phi=[1, 2]).to_dict()["cautions"] == [text]
        assert rule.to_dict()["cautions"] == [text]
        assert cautions(rule, phi=1) == cautions(rule, phi=1) == [text]
        assert cautions(rule, phi=[1, 2]) == cautions(rule.solve, "phi", 0) == [text]
        assert cautions(rule.breakpoints, "phi") == [text]
        assert "408 MHz" in rule._repr_html_()
    assert cautions(TELESCOPE.bind, frequency=xr.DataArray([1.42, 408])) == [text]


def test_a_warning_points_at_the_caller():
    with pytest.warns(CautionWarning) as caught:
        dish = TELESCOPE.bind(diameter=100, frequency=408)
        dish(phi=1)
        dish.breakpoints("phi")
    assert [warning.filename for warning in caught] == [__file__] * 3


def test_nan_and_unread_inputs_get_no_caution():
    assert math.isnan(TELESCOPE(phi=0, diameter=100, wavelength=0.21, frequency=math.nan))
    for frequency in ([math.nan, 1.42], [math.nan, math.nan]):
        assert not cautions(TELESCOPE, phi=0, diameter=100, wavelength=0.21, frequency=frequency)
    assert not cautions(LIBRARY["S.524-9/elevation-uplift"], elevation=10, diameter=120)


def test_solving_for_an_input_that_others_settle():
    dish = TELESCOPE.bind(phi=0, diameter=100)
    assert dish.solve("frequency", peak(100 * 5 / C)) == pytest.approx([5])
    (text,) = cautions(dish.solve, "frequency", 60, wavelength=0.21)
    assert "frequency varies, but is settled by wavelength" in text


def test_the_cautions_of_a_rule_used_by_reference_come_through():
    body = "where: {g: {rule: RA.1631-0/average, with: {frequency: f}}}\nformula: g"
    mine = make_rule(body, "f: {unit: GHz}", unit="dBi").bind(phi=0, diameter=100)
    assert not cautions(mine, f=1.42)
    assert "408 MHz" in cautions(mine, f=408)[0]
    assert "contradicts" in cautions(mine, f=[1.42], d_over_lambda=50)[0]


@pytest.mark.parametrize("body", ["formula: x", "where: {v: {rule: T-1/r}}\nformula: v"])
def test_a_document_may_caution_always_or_on_an_input_that_no_row_reads(body):
    top = """
        cautions:
          - {when: true, message: A later edition replaces this one}
          - {when: y > 30, message: This excerpt stops at 30}
    """
    base = rule_file("formula: x", "x: {}\ny: {}", top=top)
    library = library_of(base, rule_file(body, "x: {}\ny: {}", document="T-2"))
    rule = library["T-2/r" if "rule" in body else "T-1/r"]
    always = "T-1: A later edition replaces this one"
    assert rule.cautions == (always,)
    for x in (1, 1, [1, 2]):
        assert cautions(rule, x=x) == cautions(rule, x=x, y=30) == [always]
        assert cautions(rule, x=x, y=31) == [always, "T-1: This excerpt stops at 30 (here y = 31)"]


def test_a_documents_caution_holds_at_a_solution():
    rule = make_rule("formula: 2 * x", top="cautions: [{when: x > 30, message: Extrapolated}]")
    assert heard(rule.solve, "x", 20) == ([10], [])
    assert heard(rule.solve, "x", 80) == ([40], ["T-1: Extrapolated (here x = 40)"])


def test_a_warning_of_the_file_comes_with_every_answer():
    slip = Fault("mine.yaml", 7, 3, "cos() takes radians", "write radians(x)")
    rule = Rule(replace(definition_of(make_rule("formula: x")), warnings=(slip,)))
    (text,) = rule.cautions
    assert text.startswith("mine.yaml:7: cos() takes radians")
    assert cautions(rule, x=1) == cautions(rule, x=1) == cautions(rule, x=[1]) == [text]
    assert rule.explain(x=1).cautions == rule.evaluate(x=1).cautions == (text,)


@given(st.floats(0.01, 900), st.floats(0.9, 1.1))
def test_single_values_and_arrays_agree_with_the_arithmetic(frequency, share):
    wavelength = share * C / frequency
    inputs = {"phi": 0, "diameter": 100, "wavelength": wavelength}
    single = cautions(TELESCOPE, frequency=frequency, **inputs)
    assert sorted(single) == sorted(cautions(TELESCOPE, frequency=[frequency], **inputs))
    if not 0.0195 < abs(share - 1) < 0.0205:
        assert any("contradicts" in text for text in single) == (abs(share - 1) > 0.02)
    unusual = any(text.startswith("frequency") and "usual" in text for text in single)
    assert unusual == (not 0.03 <= frequency <= 375)


# Pages whose own example is a case that they warn of.
WARNED_OF = {"APERR_002V01/co-polar": "WRC-03 replaced", "APENST801V01/co-polar": "is ignored"}


@pytest.mark.parametrize("rule_id", list(LIBRARY))
def test_the_printed_examples_get_no_caution_about_inputs(rule_id):
    rule = LIBRARY[rule_id]
    for example in definition_of(rule).examples:
        for text in cautions_about(rule, example.given):
            assert rule_id in WARNED_OF and WARNED_OF[rule_id] in text, text


def test_built_in_frequencies_lengths_and_gains_have_a_usual_range():
    lacking = {
        (rule.id, name)
        for rule in LIBRARY.values()
        for name, declared in rule.inputs.items()
        if declared.unit in ("GHz", "MHz", "kHz", "m", "m2", "dBi")
        and not (declared.usual or declared.numeric_choices or declared.min and declared.max)
    }
    assert not lacking
