"""Adding lists and tables point by point, in every window of the band."""

from collections.abc import Sequence

import numpy as np

from maskengine.epfd.arrays import Array

_VALUES_AT_ONCE = 250_000
_MAX_ROUNDS = 64


def contenders(tables: Sequence[Array]) -> tuple[Array, Array]:
    """The cells that can hold the highest sum for some weights: (row, column), and their values.

    A cell that another matches or beats in every table is left out.
    """
    columns = max(each.shape[1] for each in tables)
    step = max(1, _VALUES_AT_ONCE // columns)
    scale = np.array([each.max() or 1.0 for each in tables])[:, None]
    cells, values = [], []
    for start in range(0, len(tables[0]), step):
        block = np.stack(np.broadcast_arrays(*(each[start : start + step] for each in tables)))
        block = block.reshape(len(tables), -1)
        kept = _unbeaten(block / scale)
        cells.append(np.stack([start + kept // columns, kept % columns], axis=1))
        values.append(block[:, kept].T)
    return np.concatenate(cells), np.concatenate(values)


def _unbeaten(values: Array) -> Array:
    left, kept = np.arange(values.shape[1]), list[int]()
    while left.size and len(kept) < _MAX_ROUNDS:
        best = values.sum(axis=0).argmax()
        kept.append(left[best])
        still = (values > values[:, best, None]).any(axis=0)
        left, values = left[still], values[:, still]
    return np.sort(np.concatenate([np.array(kept, dtype=np.intp), left]))


def highest_sums(values: Array, weights: Array) -> tuple[Array, Array]:
    """For values [place, part] and weights [window, part]: the best by place, and by window."""
    by_place, by_window = np.zeros(len(values)), np.zeros(len(weights))
    step = max(1, _VALUES_AT_ONCE // (len(weights) * values.shape[1]))
    for start in range(0, len(values), step):
        sums = values[start : start + step] @ weights.T
        by_place[start : start + step] = sums.max(axis=1)
        np.maximum(by_window, sums.max(axis=0), out=by_window)
    return by_place, by_window
