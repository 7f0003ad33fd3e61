"""The elements that an array program works on at once, and the halts among them.

A step gives its values and its halts. The values are a flat array as long as the block, or one
Python value if no array bears on them. The halts give, for each Halt that some element met, the
mask of those elements; no element is in two masks, and a halted element's value means nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from maskengine.engine.program import nodes as p
from maskengine.engine.program.scalar import Memory

Halts = Mapping[p.Halt, Any]
Result = tuple[Any, Halts]
ArrayStep = Callable[["Block"], Result]
NO_HALTS: Halts = {}


def anywhere(halts: Halts) -> Any:
    return reduce(np.logical_or, halts.values())


def within(halts: Halts, mask: Any) -> Halts:
    return {halt: both for halt, own in halts.items() if np.count_nonzero(both := own & mask)}


def first(earlier: Halts, later: Halts) -> Halts:
    """The halts of both; an element that is in both keeps the earlier."""
    if not earlier or not later or earlier is later:
        return earlier or later
    merged = dict(earlier)
    for halt, mask in within(later, ~anywhere(earlier)).items():
        merged[halt] = merged[halt] | mask if halt in merged else mask
    return merged


def halting(halt: p.Halt, mask: Any) -> Halts:
    return {halt: mask} if np.count_nonzero(mask) else NO_HALTS


@dataclass(frozen=True, eq=False, slots=True)
class CachedStep:
    """A step that keeps its result in each block. `needs` are the arrays that bear on it.

    A `costly` one is worked out for a whole tile, never afresh for each row that reads it.
    """

    step: ArrayStep
    needs: frozenset[str]
    costly: bool

    def __call__(self, block: Block) -> Result:
        result = block.known.get(self)
        if result is None:
            result = block.known[self] = block.inherit(self) or self.step(block)
        return result


class Block:
    """A flat run of elements that are evaluated together.

    `memory` holds the single values, and `ranges` the extent of each input where that is known.
    """

    __slots__ = ("known", "memory", "ranges", "size")
    size: int
    known: dict[CachedStep | str, Result]
    memory: Memory
    ranges: Mapping[str, tuple[float, float]]

    def read(self, name: str) -> Result:
        """An input."""
        raise NotImplementedError

    def inherit(self, cached: CachedStep) -> Result | None:
        """The result, if another block is the better place to get it from."""
        raise NotImplementedError


class Tile(Block):
    """A box of the result. Each input keeps its own shape, which broadcasts to `shape`."""

    __slots__ = ("inputs", "shape", "smaller")

    def __init__(
        self,
        inputs: Mapping[str, Any],
        ranges: Mapping[str, tuple[float, float]],
        shape: tuple[int, ...],
        memory: Memory,
    ) -> None:
        self.inputs, self.ranges, self.shape, self.memory = inputs, ranges, shape, memory
        self.size, self.known = math.prod(shape), {}
        self.smaller: dict[frozenset[str], Tile | None] = {}

    def spread(self, array: Any) -> Any:
        """An array that broadcasts to the tile, as a flat one of its size."""
        return (array if array.size == self.size else np.broadcast_to(array, self.shape)).ravel()

    def read(self, name: str) -> Result:
        if (result := self.known.get(name)) is None:
            result = self.known[name] = self.spread(self.inputs[name]), NO_HALTS
        return result

    def inherit(self, cached: CachedStep) -> Result | None:
        # On a grid, what depends on one axis alone is worked out along that axis.
        if len(cached.needs) == len(self.inputs):
            return None
        if cached.needs not in self.smaller:
            self.smaller[cached.needs] = self._tile_of(cached.needs)
        if (tile := self.smaller[cached.needs]) is None:
            return None
        values, halts = cached(tile)
        spread = {halt: self.spread(mask.reshape(tile.shape)) for halt, mask in halts.items()}
        return self.spread(values.reshape(tile.shape)), spread

    def _tile_of(self, names: frozenset[str]) -> Tile | None:
        inputs = {name: self.inputs[name] for name in names}
        if any(array.size == self.size for array in inputs.values()):
            return None
        shape = np.broadcast_shapes(*(array.shape for array in inputs.values()))
        smaller = math.prod(shape) < self.size
        return Tile(inputs, self.ranges, shape, self.memory) if smaller else None


class Subset(Block):
    """The elements of another block that one row holds for."""

    __slots__ = ("index", "parent")

    def __init__(self, parent: Block, index: Any) -> None:
        self.parent, self.index, self.memory = parent, index, parent.memory
        self.size, self.known, self.ranges = len(index), {}, {}

    def read(self, name: str) -> Result:
        if (result := self.known.get(name)) is None:
            result = self.known[name] = self.parent.read(name)[0][self.index], NO_HALTS
        return result

    def inherit(self, cached: CachedStep) -> Result | None:
        parent, index = self.parent, self.index
        found = (
            cached(parent) if cached.costly else parent.known.get(cached) or parent.inherit(cached)
        )
        if found is None:
            return None
        values, halts = parent.known[cached] = found
        here = {halt: own for halt, mask in halts.items() if (own := mask.take(index)).any()}
        return values.take(index), here
