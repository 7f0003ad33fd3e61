import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maskengine import InputError, convert
from maskengine.units import read_quantity


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("1420 MHz", "GHz", 1.42),
        ("1420mhz", "GHz", 1.42),
        ("65cm", "m", 0.65),
        ("0.1 rad", "deg", 18 / math.pi),
        ("5°", "deg", 5),
        ("−3", "dB", -3),
        ("7.42 dBd", "dBi", 9.57),
        ("60 %", "", 0.6),
        ("19 dBW/40kHz", "dBW/4kHz", 9),
        ("19 dB(W/40 kHz)", "dBW/MHz", 19 + 10 * math.log10(25)),
        ("0 dBm/Hz", "dBW/kHz", 0),
        ("0 dBW/.5MHz", "dBW/MHz", 10 * math.log10(2)),
        ("0 dB(W/(m2.4kHz))", "dBW/m2/40kHz", 10),
        ("1.2 metres", "cm", 120),
        ("100 W", "dBW", 20),
        ("30 dBm", "W", 1),
        ("1 mW", "dBm", 0),
        ("1 MW", "dBW", 60),
        ("-121.5 dB(W/(m²·MHz))", "dBW/m2/Hz", -181.5),
    ],
)
def test_quantities(text, unit, expected):
    assert read_quantity(text, unit) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "unit", "words"),
    [
        ("3 m", "GHz", "cannot convert m"),
        ("3 dBW", "dBW/4kHz", "cannot convert dBW"),
        ("3 dB", "dBi", "cannot convert dB"),
        ("3 mHz", "GHz", "unknown unit"),
        ("3 Ghertz", "GHz", "unknown unit"),
        ("1,420 MHz", "GHz", "decimal point"),
        ("1 420 MHz", "GHz", "separator between thousands"),
        ("-1 W", "dBW", "negative"),
        ("1e999", "m", "finite"),
        ("wide", "m", "not a number"),
    ],
)
def test_refusals(text, unit, words):
    with pytest.raises(InputError, match=words):
        read_quantity(text, unit)


def test_arrays_convert():
    assert convert(np.array([19, 29]), "dBW/40kHz", "dBW/4kHz").tolist() == [9, 19]


HERTZ = {"Hz": 1, "4kHz": 4e3, "40kHz": 4e4, "MHz": 1e6, "2MHz": 2e6}


@given(st.floats(-200, 100), st.sampled_from(list(HERTZ)), st.sampled_from(list(HERTZ)))
def test_a_density_keeps_its_watts_per_hertz(level, old, new):
    watts = 10 ** (level / 10) / HERTZ[old] * HERTZ[new]
    assert convert(level, f"dBW/{old}", f"W/{new}") == pytest.approx(watts, rel=1e-9)
    assert convert(level, f"dBW/{old}", f"dBm/{new}") == pytest.approx(
        10 * math.log10(watts) + 30, abs=1e-9
    )


@pytest.mark.parametrize("value", [None, "3 km", [1, "x"]])
def test_only_numbers_are_converted(value):
    with pytest.raises(InputError, match="is not a number"):
        convert(value, "m", "cm")


def test_a_quantity_is_not_converted_as_if_it_were_bare():
    kilometre = pytest.importorskip("astropy.units").km
    for value in (3 * kilometre, pytest.importorskip("pint").Quantity(3, "km")):
        with pytest.raises(InputError, match="a unit of its own"):
            convert(value, "m", "cm")
