"""Arrays as inputs: reading them, and holding each block to the input's bounds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.engine.arrays import snap_whole
from maskengine.engine.quantities import strip_unit
from maskengine.errors import InputError
from maskengine.expression.boundary import written_window
from maskengine.rulefile.tree import Input
from maskengine.rulefile.values import FOLD_RANGE, limits, read_value, refusal


def read_array(declared: Input, given: Any) -> NDArray[Any]:
    """An array of numbers or truth values, or for a choice its words with '' for NaN."""
    if isinstance(given, np.ma.MaskedArray):
        given = np.ma.filled(given.astype(float if given.dtype.kind in "biuf" else object), np.nan)
    try:
        # NumPy would drop the units of quantities in a list, and read true among numbers as 1.
        listed = isinstance(given, list | tuple) and not _plain_numbers(given)
        array = _objects(given) if listed else np.asarray(given)
    except (ValueError, TypeError, OverflowError):
        raise InputError(f"{declared.name} is not a regular array of values") from None
    numeric = "biuf" if declared.type == "boolean" else "iuf"
    if declared.type != "choice" and array.dtype.kind in numeric:
        return array
    if array.dtype.kind in "cmMV":
        raise refusal(declared, f"an array of {array.dtype}")
    if array.dtype.kind == "U":
        words, places = np.unique(array, return_inverse=True)
        return _read_each(declared, words)[places].reshape(array.shape)
    return _read_each(declared, array)


def _plain_numbers(items: Any) -> bool:
    return all(
        _plain_numbers(item)
        if type(item) in (list, tuple)
        else type(item) in (float, int, np.ndarray, np.float64)
        for item in items
    )


def _objects(items: Any) -> NDArray[Any]:
    if items and all(isinstance(item, list | tuple) or np.ndim(item) for item in items):
        return np.stack([_objects(list(item)) for item in items])
    array = np.empty(len(items), dtype=object)
    for index, item in enumerate(items):
        array[index] = item
    return array


def _read_each(declared: Input, array: NDArray[Any]) -> NDArray[Any]:
    values = []
    for item in array.flat:
        item = strip_unit(declared, item)
        if isinstance(item, np.ndarray) and item.ndim:
            raise InputError(f"{declared.name} is not a regular array of values")
        item = item.item() if isinstance(item, np.generic | np.ndarray) else item
        values.append(read_value(declared, item))
    if declared.type == "choice":
        words = [value if isinstance(value, str) else "" for value in values]
        return np.array(words, dtype=str).reshape(array.shape)
    return np.array(values, dtype=float).reshape(array.shape)


def accept_block(declared: Input, block: NDArray[Any]) -> tuple[NDArray[Any], Any]:
    """The block as formulas see it, and where it is NaN (None when nowhere)."""
    if declared.type == "choice":
        return block, _if_any(block == "")
    least, most = block.min(), block.max()
    nan = np.isnan(block) if least != least else None
    if nan is not None:
        least, most = np.fmin.reduce(block), np.fmax.reduce(block)
    if declared.type == "boolean":
        _refuse(declared, block, (block != 0) & (block != 1) & (block == block))
        return block == 1, nan
    values = block
    if declared.fold and (least <= 0 or most > 180):
        low, high = written_window(FOLD_RANGE[0])[0], written_window(FOLD_RANGE[1])[1]
        if least < low or most > high:
            _refuse(declared, block, (block < low) | (block > high))
        values = np.minimum(np.abs(block), np.abs(360 - block))
    if declared.type == "integer":
        with np.errstate(invalid="ignore"):
            values = snap_whole(values)
        _refuse(declared, block, np.floor(values) < values)
    if values is not block:
        least, most = np.fmin.reduce(values), np.fmax.reduce(values)
    low, high = limits(declared)
    if least < low or most > high:
        _refuse(declared, block, (values < low) | (values > high))
    if declared.min is not None and least < declared.min:
        values = np.maximum(values, declared.min)
    if declared.max is not None and most > declared.max:
        values = np.minimum(values, declared.max)
    # Adding 0 turns -0.0 into 0.0, as for single values.
    return (values + 0.0 if least <= 0 <= most else values), nan


def _if_any(mask: NDArray[Any]) -> NDArray[Any] | None:
    return mask if mask.any() else None


def _refuse(declared: Input, block: NDArray[Any], bad: NDArray[Any]) -> None:
    if bad.any():
        raise refusal(declared, float(block[bad.argmax()]))
