"""Sorting the inputs of a call into single values and arrays."""

import math
import sys
from collections.abc import Callable, Mapping
from typing import Any

from maskengine.engine.quantities import is_lazy, item_of, strip_unit
from maskengine.errors import InputError, quote
from maskengine.rulefile.input_domain import accept, plain_range
from maskengine.rulefile.tree import Input, InputValue
from maskengine.units import find_unit, linear_map

SINGLE = (float, int, str, bool)
Reader = Callable[[Any], InputValue | None]
Singles = dict[str, InputValue]
Arrays = dict[str, Any]

# The arrays that carry more than numbers, each with its module and classes. A module that is not
# loaded has made none of the inputs, so none is imported here.
_CONTAINERS = {
    "xarray": ("xarray", "DataArray", "Variable"),
    "pandas": ("pandas", "Series", "DataFrame"),
    "dask": ("dask.array", "Array"),
    "masked": ("numpy.ma", "MaskedArray"),
}


def container_of(value: Any) -> str:
    """xarray, pandas, dask, masked, or nothing."""
    for container, (module, *classes) in _CONTAINERS.items():
        if any(isinstance(value, getattr(sys.modules.get(module), name, ())) for name in classes):
            return container
    return ""


def read_inputs(
    readers: Mapping[str, tuple[Input, Reader]], inputs: Mapping[str, Any]
) -> tuple[Singles, Arrays, bool]:
    """Single values checked, arrays yet to be, and whether all of those are plain NumPy ones."""
    singles: Singles = {}
    arrays: Arrays = {}
    plain, ndarray = True, getattr(sys.modules.get("numpy"), "ndarray", None)
    for name, value in inputs.items():
        declared, read = readers[name]
        numeric = declared.type != "choice"
        if type(value) is ndarray and value.ndim and numeric and value.dtype.kind in "iuf":
            arrays[name] = value
        elif (single := read(value)) is not None:
            singles[name] = single
        elif container_of(value := without_unit(declared, value)):
            arrays[name], plain = value, False
        elif isinstance(value, str) or not hasattr(value, "__len__"):
            singles[name] = accept(declared, value)
        else:
            from maskengine.engine.arrays.inputs import read_array

            arrays[name] = read_array(declared, value)
            if not arrays[name].ndim:
                raise InputError(
                    f"{name} must be a value or an array, not {quote(value)}", name=name
                )
    return singles, arrays, plain


def without_unit(declared: Input, value: Any) -> Any:
    """The value in the input's unit. An array of no dimensions becomes a single value."""
    container = container_of(value)
    if container == "xarray":
        _check_label(declared, value.attrs.get("units"))
        return value if value.ndim or is_lazy(value) else without_unit(declared, value.data)
    if container == "pandas":
        _check_label(declared, value.attrs.get("units"))
        if value.ndim == 1 and hasattr(value.values, "to_value"):
            _check_hidden_unit(declared, value.values.unit)
        return value
    if is_lazy(value) and container != "dask" and not hasattr(type(value), "magnitude"):
        raise InputError(
            f"{declared.name} is lazy but no Dask array",
            hint="use .to_dask_array()",
            name=declared.name,
        )
    value = strip_unit(declared, value)
    # As the variables of netCDF files have, and the arrays of other packages for units.
    _check_label(declared, getattr(value, "units", None))
    if getattr(value, "ndim", None) == 0 and hasattr(value, "item") and not is_lazy(value):
        return item_of(declared, value)
    return value


def _check_label(declared: Input, label: Any) -> None:
    # Arithmetic carries labels along unchanged, so this one is as likely stale as true.
    if label is None or not (label := str(label)) or not (theirs := find_unit(label)):
        return
    ours = find_unit(declared.unit)
    gain_in_db = ours and (ours.kind, theirs.kind) == ("gain", "ratio in dB")
    if declared.unit and not gain_in_db and linear_map(label, declared.unit) != (1, 0):
        raise InputError(
            f"{declared.name} must be in {declared.unit}, but its units attribute is "
            f"{quote(label)}",
            hint="convert the values if need be, and set the attribute to match",
            name=declared.name,
        )


def _check_hidden_unit(declared: Input, unit: Any) -> None:
    """A Series holds on to the astropy quantity that it was made from, unseen."""
    if strip_unit(declared, 1.0 * unit) != 1:
        raise InputError(
            f"{declared.name} is a Series made from a quantity in {quote(str(unit))}",
            hint=f"make it from bare numbers in {declared.unit or 'no unit'}, or give the quantity",
            name=declared.name,
        )


def quick_reader(declared: Input) -> Reader:
    """A function that does as `accept` does, or gives None for NaN, a quantity or an array."""
    low, high = plain_range(declared)
    fold, choices = declared.fold, declared.choices

    def anything(value: Any) -> InputValue | None:
        if type(value) not in SINGLE and not isinstance(value, float):
            return None
        accepted = accept(declared, value if type(value) in SINGLE else float(value))
        return None if isinstance(accepted, float) and math.isnan(accepted) else accepted

    def number(value: Any) -> InputValue | None:
        if isinstance(value, float) or type(value) is int:
            if low <= value <= high:
                return float(value) + 0.0
            if fold and low <= -value <= high:
                return -float(value)
        return anything(value)

    readers: dict[str, Reader] = {
        "number": number,
        "integer": lambda value: number(value) if type(value) is int else anything(value),
        "boolean": lambda value: value if type(value) is bool else anything(value),
        "choice": lambda value: (
            value if type(value) is str and value in choices else anything(value)
        ),
    }
    return readers[declared.type]
