"""Arrays as inputs: reading them, and holding each block to the input's bounds."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.engine.arrays.functions import least, most, snap_whole
from maskengine.engine.quantities import item_of, strip_unit
from maskengine.engine.single_inputs import plain_range
from maskengine.errors import InputError
from maskengine.expression.boundary import written_window
from maskengine.rulefile.input_domain import FOLD_RANGE, limits, read_value, refusal
from maskengine.rulefile.tree import Input

# NaN among the words of a choice. It is no character, so an array that was read can be read again.
_NO_WORD = "\uffff"


def read_array(declared: Input, given: Any) -> NDArray[Any]:
    """An array of numbers or truth values, or for a choice its words."""
    if isinstance(given, np.ma.MaskedArray):
        numbers = given.dtype.kind in ("biuf" if declared.type == "boolean" else "iuf")
        given = np.ma.filled(given.astype(float if numbers else object), np.nan)
    try:
        # NumPy would drop the units of quantities in a list, and read true among numbers as 1.
        listed = isinstance(given, Sequence) and not isinstance(given, memoryview)
        array = _objects(given) if listed and not _plain_numbers(given) else np.asarray(given)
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
        item = item_of(declared, item) if isinstance(item, np.generic | np.ndarray) else item
        absent = declared.type == "choice" and isinstance(item, str) and item == _NO_WORD
        values.append(item if absent else read_value(declared, item))
    if declared.type == "choice":
        words = [value if isinstance(value, str) else _NO_WORD for value in values]
        return np.array(words, dtype=str).reshape(array.shape)
    return np.array(values, dtype=float).reshape(array.shape)


class BoundsCheck:
    """Holds the blocks of one input to its bounds."""

    def __init__(self, declared: Input) -> None:
        self.declared = declared
        self.numeric = declared.type in ("number", "integer")
        self.low, self.high = plain_range(declared)

    def accept(self, block: NDArray[Any]) -> tuple[NDArray[Any], tuple[float, float], Any]:
        """The block as formulas see it, its lowest and highest number, and where it is NaN.

        The last is None when nowhere. In the place of a NaN the block has some allowed number.
        """
        declared = self.declared
        if not self.numeric:
            absent = block == _NO_WORD if declared.type == "choice" else block != block
            if declared.type == "boolean" and block.dtype != bool:
                _refuse(declared, block, (block != 0) & (block != 1) & ~absent)
                block = block == 1
            return block, (0, 1), absent if absent.any() else None
        values, absent = block.astype(float, copy=False).ravel(), None
        lowest = least(values)
        if lowest != lowest:
            absent = np.isnan(values)
            if absent.all():
                return np.zeros(block.shape), (0, 0), absent.reshape(block.shape)
            values = np.where(absent, values[absent.argmin()], values)
            lowest, absent = least(values), absent.reshape(block.shape)
        highest = most(values)
        whole = declared.type == "number" or block.dtype.kind != "f"
        if not (whole and self.low <= lowest and highest <= self.high):
            values, lowest, highest = self._adjust(values, lowest, highest, whole)
        if lowest <= 0 <= highest:
            # Adding 0 turns -0.0 into 0.0, as for single values.
            values = values + 0.0
        return values.reshape(block.shape), (lowest, highest), absent

    def _adjust(
        self, given: NDArray[Any], lowest: float, highest: float, whole: bool
    ) -> tuple[NDArray[Any], float, float]:
        declared, values = self.declared, given
        if declared.fold:
            low, high = written_window(FOLD_RANGE[0])[0], written_window(FOLD_RANGE[1])[1]
            if lowest < low or highest > high:
                _refuse(declared, given, (given < low) | (given > high))
            values = np.abs(given)
            if highest > 180:
                np.minimum(values, np.abs(360 - given), out=values)
        if not whole:
            values = snap_whole(values)
            _refuse(declared, given, np.floor(values) < values)
        lowest, highest = least(values), most(values)
        low, high = limits(declared)
        if lowest < low or highest > high:
            _refuse(declared, given, (values < low) | (values > high))
        if declared.min is not None and lowest < declared.min:
            values = np.maximum(values, declared.min)
            lowest, highest = declared.min, max(highest, declared.min)
        if declared.max is not None and highest > declared.max:
            values = np.minimum(values, declared.max)
            lowest, highest = min(lowest, declared.max), declared.max
        return values, lowest, highest


def _refuse(declared: Input, block: NDArray[Any], bad: NDArray[Any]) -> None:
    if bad.any():
        raise refusal(declared, float(block.flat[bad.argmax()]))
