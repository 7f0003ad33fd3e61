"""A quick ceiling on the flux at many places and times, from a matrix product and a table.

The table is never below the true flux, so it can only rule samples out. Whatever it leaves is
worked out exactly, and no result holds a value from the table.
"""

import numpy as np

from maskengine.epfd.grid import Array
from maskengine.epfd.simulation.shell import Shell, spread_cosine

_TILE = 288
# Blocks of this size stay in the cache, and are too small for BLAS to start threads of its own.
_BLOCK = 60_000
# More than single precision can lose in a cosine, and in a sum.
_COSINE_SLACK, _SUM_SLACK = 2e-6, 1 + 3e-5


class Screen:
    """Upper bounds on a shell's flux, within `ground_rad` of a place and `within_s` of a time."""

    def __init__(self, shell: Shell, ground_rad: float, within_s: float) -> None:
        orbits, link = shell.orbits, shell.link
        low, high = orbits.lowest_km.min(), orbits.highest_km.max()
        rows = int(np.clip(np.ceil(np.log(high / low) / 1e-3), 1, 96))
        self._orbits, self._cells = orbits, 8192 if rows < 8 else 1024
        self._radii = np.geomspace(low, high, rows + 1)
        reach = np.empty((3, rows, 1))
        for row in range(rows):
            bottom, top = self._radii[row : row + 2] * (1 - 1e-12, 1 + 1e-12)
            there = (orbits.lowest_km <= top) & (orbits.highest_km >= bottom)
            least, most, moved = orbits.reach(bottom, top, within_s)
            there |= not there.any()
            reach[:, row, 0] = least[there].min(), most[there].max(), moved[there].max()
        spread = ground_rad + reach[2]
        self._horizons = (link.horizon(reach[1]) + spread).ravel()
        self._edge = np.cos(min(self._horizons.max(), np.pi)) - 2 * _COSINE_SLACK
        self._scale = self._cells / (1 + 2 * _COSINE_SLACK - self._edge)
        edges = self._edge + np.arange(self._cells + 1) / self._scale
        far = spread_cosine(edges[:-1] - _COSINE_SLACK, spread)[0]
        near = spread_cosine(edges[1:] + _COSINE_SLACK, spread)[1]
        table = link.ceiling(reach[0], reach[1], far, near)
        table = (np.minimum(table, shell.peak_of_one) if within_s else table) * _SUM_SLACK
        self.unit = float(table.max())
        # The first cell of each row is for satellites out of sight.
        self._table = np.pad(table / self.unit, ((0, 0), (1, 0))).astype(np.float32).ravel()

    def __call__(self, places: Array, times_s: Array) -> Array:
        """Ceilings [time, place] in multiples of `unit`. Neighbours should follow each other."""
        towards, radius = self._orbits.positions(times_s)
        row = np.searchsorted(self._radii[1:-1], radius)
        terms = np.empty((*radius.shape, 4), np.float32)
        terms[..., :3] = np.moveaxis(towards, 0, -1) * self._scale
        terms[..., 3] = 1 - self._edge * self._scale
        ceilings = np.empty((times_s.size, places.shape[1]), np.float32)
        for start in range(0, places.shape[1], _TILE):
            tile = places[:, start : start + _TILE]
            centre = tile.sum(axis=1) + 1e-6
            centre /= np.linalg.norm(centre)
            size = np.arccos(np.clip((centre @ tile).min(), -1, 1)) + 1e-6
            hidden = np.cos(np.minimum(self._horizons + size, np.pi)) - 1e-9
            near = np.einsum("k,kts->ts", centre, towards) >= hidden[row]
            points = np.vstack([tile, np.ones(tile.shape[1])]).astype(np.float32)
            pieces = -(-times_s.size * tile.shape[1] // _BLOCK)
            length = -(-times_s.size // pieces)
            for first in range(0, times_s.size, length):
                some = slice(first, first + length)
                order, total = self._add(terms[some], row[some], near[some], points)
                ceilings[first + order, start : start + _TILE] = total
        return ceilings

    def _add(self, terms: Array, row: Array, near: Array, points: Array) -> tuple[Array, Array]:
        """Sum the satellites that are near the tile: the first of each time, then the second...

        With the busiest times first, each round is one unbroken block of the sum.
        """
        counts = near.sum(axis=1)
        order = np.argsort(-counts, kind="stable")
        counts = counts[order]
        moment, satellite = np.nonzero(near[order])
        place_in_line = np.arange(moment.size) - (np.cumsum(counts) - counts)[moment]
        pair = (order[moment] * near.shape[1] + satellite)[np.argsort(place_in_line, kind="stable")]
        terms = terms.reshape(-1, 4).take(pair, axis=0)
        offsets = (row.take(pair) * (self._cells + 1))[:, None] if self._radii.size > 2 else None
        total = np.zeros((counts.size, points.shape[1]), np.float32)
        work, index = np.empty_like(total), np.empty(total.shape, np.intp)
        start, last = 0, np.float32(self._cells)
        for count in np.bincount(place_in_line).tolist():
            values, cells = work[:count], index[:count]
            np.matmul(terms[start : start + count], points, out=values)
            values.clip(0, last, out=values)
            np.copyto(cells, values, casting="unsafe")
            if offsets is not None:
                cells += offsets[start : start + count]
            # Every cell is in range already, and NumPy is quickest when told to wrap.
            self._table.take(cells, out=values, mode="wrap")
            total[:count] += values
            start += count
        return order, total


def screen_of(shell: Shell, ground_rad: float, within_s: float) -> Screen:
    """The screen for these distances, cached on the shell."""
    key = ground_rad, within_s
    if key not in shell.cache:
        shell.cache[key] = Screen(shell, ground_rad, within_s)
    screen: Screen = shell.cache[key]
    return screen
