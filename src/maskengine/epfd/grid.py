"""Lists and tables of power: the grid that they lie on, their decibels and their sums."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
_VALUES_AT_ONCE = 250_000
_MAX_ROUNDS = 64


def from_db(level_db: Any) -> Any:
    return np.exp(level_db * (np.log(10) / 10))


@dataclass(frozen=True)
class Grid:
    """The latitudes and longitudes of a study, with `intervals` steps from pole to pole.

    A table has a value for each point, and a list is a table with one column.
    """

    intervals: int

    @property
    def step_deg(self) -> float:
        return 180 / self.intervals

    @property
    def shape(self) -> tuple[int, int]:
        return self.intervals + 1, 2 * self.intervals

    @property
    def latitudes(self) -> Array:
        return np.round(np.arange(self.shape[0]) * self.step_deg - 90, 9) + 0.0

    @property
    def longitudes(self) -> Array:
        return np.round(np.arange(self.shape[1]) * self.step_deg - 180, 9) + 0.0

    def _index(self, offset_deg: Any) -> Any:
        return np.floor(offset_deg / self.step_deg + 0.5).astype(np.intp)

    def cell(self, table: Array, latitude: Any, longitude: Any) -> tuple[Any, Any]:
        """The row and column of the point nearest to a place."""
        row = np.clip(self._index(np.asarray(latitude) + 90), 0, self.intervals)
        return row, self._index(np.nan_to_num(longitude) + 180) % table.shape[1]

    def highest_near(self, table: Array, latitude: Array, longitude: Array, half: float) -> Array:
        """The highest value of the cells that reach within `half` degrees of each place."""
        half = max(half - 1e-9, 0)
        offsets = np.linspace(-half, half, int(np.ceil(2 * half / self.step_deg)) + 1)
        highest = np.zeros(latitude.shape)
        for north in offsets:
            for east in offsets if table.shape[1] > 1 else offsets[:1]:
                found = table[self.cell(table, latitude + north, longitude + east)]
                np.maximum(highest, found, out=highest)
        return highest


def wrapped(longitude: Any) -> Any:
    """A longitude from -180 up to 180. One that is there already keeps every bit."""
    return longitude - 360 * np.floor((longitude + 180) / 360)


def contenders(tables: Sequence[Array]) -> tuple[Array, Array]:
    """The cells that can hold the highest sum for some weights: (row, column), and their values.

    A cell that another matches or beats in every table is left out.
    """
    columns = max(table.shape[1] for table in tables)
    step = max(1, _VALUES_AT_ONCE // columns)
    scale = np.array([table.max() or 1.0 for table in tables])[:, None]
    cells, values = [], []
    for start in range(0, len(tables[0]), step):
        block = np.stack(np.broadcast_arrays(*(table[start : start + step] for table in tables)))
        block = block.reshape(len(tables), -1)
        kept = _unbeaten(block / scale)
        cells.append(np.stack([start + kept // columns, kept % columns], axis=1))
        values.append(block[:, kept].T)
    return np.concatenate(cells), np.concatenate(values)


def _unbeaten(values: Array) -> Array:
    """The columns of [table, cell] that remain after dropping those that another dominates."""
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
