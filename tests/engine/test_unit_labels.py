"""Units as other packages spell them: in a `units` attribute, or in a quantity."""

import pandas as pd
import pint
import pytest
import xarray as xr
from astropy import units as u
from support import make_rule

from maskengine import InputError, convert
from maskengine.engine.foreign import strip_unit


def echo(unit):
    return make_rule("formula: x", f"x: {{unit: '{unit}'}}", unit=f"'{unit}'")


def labelled(label):
    series = pd.Series([2.0])
    series.attrs["units"] = label
    single = xr.DataArray(2.0, attrs={"units": label})
    return xr.DataArray([2.0], attrs={"units": label}), single, [single], series


@pytest.mark.parametrize(
    ("unit", "label"),
    [
        *[("m", label) for label in ("centimeter", "cm", "furlong", "M", "seconds")],
        *[("GHz", label) for label in ("megahertz", "MHz", "s-1")],
        *[("ms", "Ms"), ("ms", "megasecond"), ("mW", "megawatt"), ("MHz", "millihertz")],
        *[("deg", "radians"), ("deg", "degrees_celsius"), ("dBi", "1"), ("1", "percent")],
    ],
)
def test_a_label_of_another_unit_is_refused(unit, label):
    rule = echo(unit)
    for x in labelled(label):
        for use in (rule, rule.bind):
            with pytest.raises(InputError, match=f"units attribute is '{label}'"):
                use(x=x)
    # As `check` reads its inputs.
    with pytest.raises(InputError, match="units attribute"):
        strip_unit(rule.inputs["x"], labelled(label)[1])


@pytest.mark.parametrize(
    ("unit", "label"),
    [
        *[("m", "meter"), ("m", "Metres"), ("cm", "centimeter"), ("GHz", "gigahertz")],
        *[("GHz", "ghz"), ("deg", "degrees_north"), ("deg", "arc_degree"), ("dBi", "decibel")],
        *[("ms", "milliseconds"), ("1", "dimensionless"), ("1", "-"), ("m", "")],
    ],
)
def test_any_spelling_of_the_inputs_own_unit_is_taken(unit, label):
    assert echo(unit)(x=labelled(label)[0]).item() == 2


@pytest.mark.parametrize(
    ("unit", "quantity", "expected"),
    [
        ("s", 2 * u.Ms, 2e6),
        ("ms", 2 * u.Ms, 2e9),
        ("s", 2 * u.ms, 2e-3),
        ("m", 2 * u.Mm, 2e6),
        ("Hz", 2 * u.mHz, 2e-3),
        ("s", pint.Quantity(2, "megasecond"), 2e6),
        ("W", 2 * u.MW, 2e6),
    ],
)
def test_a_quantity_means_what_its_own_library_says(unit, quantity, expected):
    assert echo(unit)(x=quantity) == pytest.approx(expected)


def test_siemens_are_not_seconds():
    with pytest.raises(InputError, match="cannot convert"):
        echo("s")(x=2 * u.S)


@pytest.mark.parametrize("key", ["unit", "Units", "UNITS"])
def test_a_label_counts_under_any_spelling_of_its_key(key):
    series = pd.Series([2.0])
    series.attrs[key] = "cm"
    for x in (xr.DataArray([2.0], attrs={key: "cm"}), series):
        assert list(echo("cm")(x=x)) == [2]
        with pytest.raises(InputError, match="units attribute is 'cm'"):
            echo("m")(x=x)


def test_convert_refuses_a_label_of_another_unit():
    lengths = xr.DataArray([2.0], attrs={"units": "cm"})
    assert list(convert(lengths, "cm", "mm")) == [20]
    with pytest.raises(InputError, match="units attribute is 'cm', not 'm'"):
        convert(lengths, "m", "mm")


@pytest.mark.parametrize(
    ("unit", "theirs"),
    [("Hz", "rad/s"), ("Hz", "rpm"), ("%", "rad"), ("1", "deg"), ("rad/s", "Hz")],
)
def test_an_angle_of_pints_is_no_pure_number(unit, theirs):
    with pytest.raises(InputError, match="cannot convert"):
        echo(unit)(x=pint.Quantity(1, theirs))


def test_turns_of_pints_are_angles():
    assert echo("deg/s")(x=pint.Quantity(1, "rpm")) == pytest.approx(6)
