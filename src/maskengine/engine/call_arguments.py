"""Sorting the inputs of a call into single values and arrays."""

import math
import sys
from collections.abc import Callable, Mapping
from typing import Any

from maskengine.engine.foreign import container_of, without_unit
from maskengine.errors import InputError, quote
from maskengine.rulefile.input_domain import accept, plain_range
from maskengine.rulefile.tree import Input, InputValue
from maskengine.units import split_quantity, unit_labels

SINGLE = (float, int, str, bool)
Reader = Callable[[Any], InputValue | None]
Singles = dict[str, InputValue]
Arrays = dict[str, Any]


def given_with_units(inputs: Mapping[str, Any]) -> frozenset[str]:
    """The names of the inputs whose unit the caller stated."""
    return frozenset(name for name, value in inputs.items() if _has_unit(value))


def _has_unit(value: Any) -> bool:
    if isinstance(value, float | int):
        return False
    if isinstance(value, str):
        parts = (split_quantity(part) for part in value.replace(":", ",").split(","))
        return any(part and part[1] for part in parts)
    if isinstance(value, list | tuple):
        return bool(value) and _has_unit(value[0])
    if (container := container_of(value)) in ("xarray", "pandas"):
        return bool(unit_labels(value)) or (container == "xarray" and _has_unit(value.data))
    return any(getattr(value, name, None) is not None for name in ("unit", "units"))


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


def quick_reader(declared: Input, usual: tuple[float, float] | None = None) -> Reader:
    """A function that does as `accept` does, or gives None for NaN, a quantity or an array.

    It gives None for a number outside `usual` as well.
    """
    low, high = plain_range(declared)
    least, most = usual or (-math.inf, math.inf)
    low, high = max(low, least), min(high, most)
    fold, choices = declared.fold, declared.choices

    def anything(value: Any) -> InputValue | None:
        if type(value) not in SINGLE and not isinstance(value, float):
            return None
        accepted = accept(declared, value if type(value) in SINGLE else float(value))
        return None if isinstance(accepted, float) and not least <= accepted <= most else accepted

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
    return anything if declared.numeric_choices else readers[declared.type]
