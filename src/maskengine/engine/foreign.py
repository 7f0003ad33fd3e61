"""Inputs from other packages: astropy and pint quantities, and labelled or lazy arrays.

They are recognised by their attributes, so that none of those packages is imported.
"""

import math
import re
import sys
from contextlib import suppress
from typing import Any

from maskengine.errors import InputError, quote
from maskengine.rulefile.input_domain import refusal
from maskengine.rulefile.tree import Input
from maskengine.units import convert, find_unit, linear_map, unit_labels

# The arrays that carry more than numbers, each with its module and classes. A module that is not
# loaded has made none of the inputs, so none is imported here.
_CONTAINERS = {
    "xarray": ("xarray", "DataArray", "Variable"),
    "pandas": ("pandas", "Series", "DataFrame"),
    "dask": ("dask.array", "Array"),
    "masked": ("numpy.ma", "MaskedArray"),
}
# For each kind, a unit that astropy, pint and this package all read alike.
_COMMON_UNITS = {
    "angle": "deg",
    "frequency": "Hz",
    "length": "m",
    "time": "s",
    "area": "m**2",
    "speed": "m/s",
    "angular speed": "deg/s",
    "gravitational parameter": "m**3/s**2",
    "temperature": "K",
    "data rate": "bit/s",
    "rain rate": "mm/h",
    "pure number": "",
}
_PREFIXES = {
    "micro": "u",
    "milli": "m",
    "centi": "c",
    "kilo": "k",
    "mega": "M",
    "giga": "G",
    "tera": "T",
}
_NAMES = {
    "meter": "m",
    "metre": "m",
    "hertz": "Hz",
    "watt": "W",
    "kelvin": "K",
    "decibel": "dB",
    "second": "s",
    "minute": "min",
    "hour": "h",
    "arcminute": "arcmin",
    "arcsecond": "arcsec",
}
_DEGREES = re.compile(r"(arc_?|angular_)?deg(ree)?s?(_(north|east|true|n|e))?")


def container_of(value: Any) -> str:
    """xarray, pandas, dask, masked, or nothing."""
    for container, (module, *classes) in _CONTAINERS.items():
        if any(isinstance(value, getattr(sys.modules.get(module), name, ())) for name in classes):
            return container
    return ""


def without_unit(declared: Input, value: Any) -> Any:
    """The value in the input's unit. An array of no dimensions becomes a single value."""
    container = container_of(value)
    if container in ("xarray", "pandas"):
        _check_attributes(declared, value)
    if container == "xarray":
        return value if value.ndim or is_lazy(value) else without_unit(declared, value.data)
    if container == "pandas":
        if value.ndim == 1 and hasattr(value.values, "to_value"):
            _check_hidden_unit(declared, value.values.unit)
        return value
    if is_lazy(value) and container != "dask" and not hasattr(type(value), "magnitude"):
        problem = f"{declared.name} is lazy but no Dask array"
        raise InputError(problem, hint="use .to_dask_array()", name=declared.name)
    value = strip_unit(declared, value)
    # As the variables of netCDF files have, and the arrays of other packages for units.
    _check_label(declared, getattr(value, "units", None))
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item") and not is_lazy(value):
        return item_of(declared, value)
    return value


def _is_own_unit(declared: Input, unit: str) -> bool:
    """Whether numbers in this unit are already in the input's."""
    ours, theirs = find_unit(declared.unit), find_unit(unit)
    # Neither astropy nor pint has dBi, so their users write a gain in dB.
    gain_in_db = ours and theirs and (ours.kind, theirs.kind) == ("gain", "ratio in dB")
    return bool(gain_in_db) or linear_map(unit, declared.unit) == (1, 0)


def _check_attributes(declared: Input, value: Any) -> None:
    for label in unit_labels(value):
        _check_label(declared, label)


def _check_label(declared: Input, label: Any) -> None:
    # Arithmetic carries labels along unchanged, so this one is as likely stale as true.
    label = "" if label is None else str(label).strip()
    if not label or label == declared.unit or declared.expression_type != "number":
        return
    unit = _as_symbol(label)
    # We overlook letter case, which alone tells mega from milli.
    other_prefix = {unit[:1], declared.unit[:1]} == {"m", "M"}
    if other_prefix or not _is_own_unit(declared, unit):
        wanted = f"in {declared.unit}" if declared.unit else "a pure number"
        raise InputError(
            f"{declared.name} must be {wanted}, but its units attribute is {quote(label)}",
            hint="convert the values if need be, and set the attribute to match",
            name=declared.name,
        )


def _as_symbol(label: str) -> str:
    """A unit that is spelled out, as pint and netCDF files have it, in symbols."""
    words = label.lower()
    if _DEGREES.fullmatch(words):
        return "deg"
    if words in ("-", "unitless"):
        return "1"
    if match := re.fullmatch(f"({'|'.join(_PREFIXES)})?({'|'.join(_NAMES)})s?", words):
        return _PREFIXES.get(match[1], "") + _NAMES[match[2]]
    return label


def _check_hidden_unit(declared: Input, unit: Any) -> None:
    """A Series holds on to the astropy quantity that it was made from, unseen."""
    if strip_unit(declared, 1.0 * unit) != 1:
        raise InputError(
            f"{declared.name} is a Series made from a quantity in {quote(str(unit))}",
            hint=f"make it from bare numbers in {declared.unit or 'no unit'}, or give the quantity",
            name=declared.name,
        )


def is_lazy(value: Any) -> bool:
    """Whether this is a collection of Dask's, or holds one."""
    return hasattr(type(value), "__dask_graph__") and value.__dask_graph__() is not None


def item_of(declared: Input, value: Any) -> Any:
    """A NumPy scalar, or an array of no dimensions, as a Python value."""
    # `item` alone gives 0 for what is masked, and a count of nanoseconds for a time.
    if getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M"):
        raise refusal(declared, value)
    return math.nan if getattr(value, "mask", False) else value.item()


def strip_unit(declared: Input, given: Any) -> Any:
    """A quantity as plain numbers in the input's unit. Anything else is returned as it is."""
    if hasattr(type(given), "quantity") and getattr(given, "unit", None) is not None:
        return _masked_as(given, strip_unit(declared, given.quantity))
    if hasattr(getattr(given, "baseclass", None), "to_value"):
        # A masked array of NumPy's hides the unit of the quantity that it was made from.
        return _masked_as(given, strip_unit(declared, given.data))
    if hasattr(given, "unit") and hasattr(given, "to_value"):
        magnitude, unit = given.value, str(given.unit)
    elif hasattr(given, "units") and hasattr(given, "magnitude"):
        magnitude, unit = given.magnitude, format(given.units, "~C")
    else:
        if hasattr(type(given), "attrs"):
            _check_attributes(declared, given)
        return _masked_as(given, given.unmasked) if hasattr(type(given), "unmasked") else given
    return _masked_as(given, _converted(declared, given, magnitude, unit))


def _masked_as(given: Any, values: Any) -> Any:
    """astropy's masked quantities and columns are of classes that NumPy takes for unmasked."""
    if not hasattr(type(given), "mask"):
        return values
    import numpy as np

    return np.ma.masked_array(np.asarray(values), mask=given.mask)


def _converted(declared: Input, given: Any, magnitude: Any, unit: str) -> Any:
    ours = find_unit(declared.unit)
    common = _COMMON_UNITS.get(ours.kind) if ours else None
    try:
        if common is not None and unit != declared.unit and not _reads_alike(given, unit, common):
            magnitude, unit = _by_own_library(given, common), common
        if _is_own_unit(declared, unit):
            return magnitude
        if is_lazy(magnitude):
            convert(1.0, unit, declared.unit)
            return magnitude.map_blocks(convert, unit, declared.unit, dtype=float)
        return convert(magnitude, unit, declared.unit)
    except InputError as error:
        error.name = declared.name
        raise error.at(declared.name) from None


def _reads_alike(given: Any, unit: str, common: str) -> bool:
    """Whether this spelling means to us what it does to the quantity's library.

    We overlook letter case, and so would take its Ms for ms, and its S for a second.
    """
    if not (mapping := linear_map(unit, common)):
        return False
    one = 1.0 * (given.unit if hasattr(given, "to_value") else given.units)
    try:
        return math.isclose(_by_own_library(one, common), mapping[0])
    except InputError:
        return False


def _by_own_library(given: Any, unit: str) -> Any:
    with suppress(TypeError, ValueError, AttributeError):
        if hasattr(given, "to_value"):
            return given.to_value(unit)
        # pint takes an angle for a pure number: a ratio would be degrees, and 1 rad/s be 1 Hz.
        has_angle = "radian" in format((1 * given.units).to_root_units().units, "C")
        if has_angle == unit.startswith("deg"):
            return given.m_as(unit)
    raise InputError(f"cannot convert {given!s:.60} to {unit or 'a pure number'}")
