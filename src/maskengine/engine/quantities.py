"""astropy and pint quantities, recognised by their attributes so that neither is imported."""

import math
from contextlib import suppress
from typing import Any

from maskengine.errors import InputError
from maskengine.rulefile.input_domain import refusal
from maskengine.rulefile.tree import Input
from maskengine.units import convert, find_unit, linear_map

# A unit that only its own library knows is converted by way of these.
_COMMON_UNITS = {"angle": "deg", "frequency": "Hz", "length": "m", "time": "s", "pure number": ""}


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
        return _masked_as(given, given.unmasked) if hasattr(type(given), "unmasked") else given
    return _masked_as(given, _converted(declared, given, magnitude, unit))


def _masked_as(given: Any, values: Any) -> Any:
    """astropy's masked quantities and columns are of classes that NumPy takes for unmasked."""
    if not hasattr(type(given), "mask"):
        return values
    import numpy as np

    return np.ma.masked_array(np.asarray(values), mask=given.mask)


def _converted(declared: Input, given: Any, magnitude: Any, unit: str) -> Any:
    ours, theirs = find_unit(declared.unit), find_unit(unit)
    # Neither library has dBi, so their users write a gain in dB.
    if ours and theirs and (ours.kind, theirs.kind) == ("gain", "ratio in dB"):
        return magnitude
    if linear_map(unit, declared.unit) == (1, 0):
        return magnitude
    try:
        if theirs is None and ours and ours.kind in _COMMON_UNITS:
            unit = _COMMON_UNITS[ours.kind]
            magnitude = _by_own_library(given, unit)
        if is_lazy(magnitude):
            convert(1.0, unit, declared.unit)
            return magnitude.map_blocks(convert, unit, declared.unit, dtype=float)
        return convert(magnitude, unit, declared.unit)
    except InputError as error:
        error.name = declared.name
        raise error.at(declared.name) from None


def _by_own_library(given: Any, unit: str) -> Any:
    with suppress(TypeError, ValueError, AttributeError):
        if hasattr(given, "to_value"):
            return given.to_value(unit)
        # pint takes an angle for a pure number, and would turn any ratio into degrees.
        if unit != "deg" or format((1 * given.units).to_root_units().units, "~C") == "rad":
            return given.m_as(unit)
    raise InputError(f"cannot convert {given!s:.60} to {unit or 'a pure number'}")
