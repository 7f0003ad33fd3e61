"""astropy and pint quantities, recognised by their attributes so that neither is imported."""

from typing import Any

from maskengine.errors import InputError
from maskengine.rulefile.tree import Input
from maskengine.units import convert, find_unit


def strip_unit(declared: Input, given: Any) -> Any:
    """A quantity as plain numbers in the input's unit. Anything else is returned as it is."""
    if hasattr(given, "unit") and hasattr(given, "to_value"):
        magnitude, unit = given.value, str(given.unit)
    elif hasattr(given, "units") and hasattr(given, "magnitude"):
        magnitude, unit = given.magnitude, format(given.units, "~C")
    else:
        return given
    ours, theirs = find_unit(declared.unit), find_unit(unit)
    # Neither library has dBi, so their users write a gain in dB.
    if ours and theirs and (ours.kind, theirs.kind) == ("gain", "ratio in dB"):
        return magnitude
    try:
        if theirs is None and ours and ours.kind in ("frequency", "length", "time", "pure number"):
            return _by_own_library(given, declared.unit if ours.kind != "pure number" else "")
        return convert(magnitude, unit, declared.unit)
    except InputError as error:
        raise InputError(f"{declared.name}: {error}") from None


def _by_own_library(given: Any, unit: str) -> Any:
    try:
        return given.to_value(unit) if hasattr(given, "to_value") else given.m_as(unit)
    except (TypeError, ValueError, AttributeError):
        raise InputError(f"cannot convert {given!s:.60} to {unit or 'a pure number'}") from None
