"""The array type of the package, and decibels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def to_db(power: Any) -> Any:
    """No power at all is -inf."""
    with np.errstate(divide="ignore"):
        return 10 * np.log10(power)


def from_db(level_db: Any) -> Any:
    return np.exp(level_db * (np.log(10) / 10))


def frozen(array: Array) -> Array:
    array.setflags(write=False)
    return array
