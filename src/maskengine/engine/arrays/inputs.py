"""Arrays as inputs: reading them, and holding each block to the input's bounds."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from maskengine.engine.arrays.functions import least, most, snap_whole
from maskengine.engine.foreign import item_of, strip_unit
from maskengine.errors import InputError
from maskengine.expression.boundary import written_window
from maskengine.rulefile.input_domain import FOLD_LIMITS, limits, plain_range, read_value, refusal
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
        raise _irregular(declared) from None
    numeric = "biuf" if declared.type == "boolean" else "iuf"
    if declared.type != "choice" and array.dtype.kind in numeric:
        return array
    if array.dtype.kind in "cmMV":
        raise refusal(declared, f"an array of {array.dtype}")
    if array.dtype.kind == "U":
        _, firsts, places = np.unique(array, return_index=True, return_inverse=True)
        order = firsts.argsort()
        distinct = _read_items(declared, array, firsts[order])
        return distinct[order.argsort()][places].reshape(array.shape)
    return _read_items(declared, array, range(array.size)).reshape(array.shape)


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


def _irregular(declared: Input) -> InputError:
    return InputError(f"{declared.name} is not a regular array of values", name=declared.name)


def position(place: Any, shape: tuple[int, ...]) -> tuple[int, ...]:
    """The index of the element at this place of a flattened array."""
    return tuple(map(int, np.unravel_index(place, shape)))


def _read_items(declared: Input, array: NDArray[Any], places: Iterable[int]) -> NDArray[Any]:
    values, flat = [], array.ravel()
    for place in places:
        try:
            item = strip_unit(declared, flat[place])
            if isinstance(item, np.ndarray) and item.ndim:
                raise _irregular(declared)
            item = item_of(declared, item) if isinstance(item, np.generic | np.ndarray) else item
            absent = declared.type == "choice" and isinstance(item, str) and item == _NO_WORD
            values.append(item if absent else read_value(declared, item))
        except InputError as error:
            error.index = position(place, array.shape) or None
            raise
    if declared.type == "choice":
        return np.array([word if isinstance(word, str) else _NO_WORD for word in values], dtype=str)
    return np.array(values, dtype=float)


class BoundsCheck:
    """The domain of one input for arrays. It does as `input_domain.hold` does for one number."""

    def __init__(self, declared: Input) -> None:
        self.declared = declared
        self.numeric = declared.expression_type == "number"
        self.low, self.high = plain_range(declared)

    def accept(self, block: NDArray[Any]) -> tuple[NDArray[Any], tuple[float, float], Any]:
        """A given block as formulas see it, its lowest and highest number, and where it is NaN.

        The last is None when nowhere. In the place of a NaN the block has some allowed number.
        """
        declared = self.declared
        if not self.numeric:
            absent = block == _NO_WORD if declared.type == "choice" else block != block
            if declared.type == "boolean" and block.dtype != bool:
                self._refuse(block, (block != 0) & (block != 1) & ~absent)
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
        values, extent, refused = self.hold(values, lowest, block.dtype.kind != "f")
        if refused is not None:
            self._refuse(block, refused if absent is None else refused & ~absent.ravel())
        return values.reshape(block.shape), extent, absent

    def hold(
        self, given: NDArray[Any], lowest: float, whole: bool = False
    ) -> tuple[NDArray[Any], tuple[float, float], Any]:
        """Flat numbers as formulas see them, their extent, and where they are refused or None.

        `lowest` is the least of them, and `whole` says that they are known to be whole numbers.
        """
        declared, values, highest = self.declared, given, most(given)
        whole = whole or declared.type == "number"
        refused = []
        if declared.numeric_choices or not (whole and self.low <= lowest and highest <= self.high):
            if declared.fold:
                refused += _outside(given, lowest, highest, FOLD_LIMITS)
                values = np.abs(given)
                if not highest <= 180:
                    np.minimum(values, np.abs(360 - given), out=values)
            if declared.numeric_choices:
                lows, highs = np.transpose([written_window(x) for x in declared.numeric_choices])
                place = (lows.searchsorted(values, side="right") - 1).clip(0)
                refused.append(~((lows[place] <= values) & (values <= highs[place])))
                values = np.take(declared.numeric_choices, place)
            elif not whole:
                values = snap_whole(values)
                refused.append(np.floor(values) < values)
            lowest, highest = least(values), most(values)
            refused += _outside(values, lowest, highest, limits(declared))
            if not (self.low <= lowest and highest <= self.high):
                values = values.clip(self.low, self.high)
                lowest, highest = least(values), most(values)
        if not (lowest > 0 or highest < 0):
            # Adding 0 turns -0.0 into 0.0, as for single values.
            values = values + 0.0
        return values, (lowest, highest), reduce(np.logical_or, refused) if refused else None

    def _refuse(self, block: NDArray[Any], bad: NDArray[Any]) -> None:
        if bad.any():
            place = bad.argmax()
            raise refusal(self.declared, float(block.flat[place]), position(place, block.shape))


def _outside(
    values: NDArray[Any], lowest: float, highest: float, ends: tuple[float, float]
) -> list[NDArray[Any]]:
    """Where the values lie outside the ends, as a list that is empty if they plainly do not."""
    low, high = ends
    return [] if low <= lowest and highest <= high else [~((values >= low) & (values <= high))]
