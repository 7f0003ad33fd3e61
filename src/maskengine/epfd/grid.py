"""The latitudes and longitudes of a study."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from maskengine.epfd.arrays import Array


@dataclass(frozen=True)
class Grid:
    """`intervals` steps lead from pole to pole. A list is a table with one column."""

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
