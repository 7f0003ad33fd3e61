"""Choosing among rows on arrays. Each row's formula runs on its own elements alone."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from maskengine.engine import program as p
from maskengine.engine.array_functions import least, most
from maskengine.engine.blocks import (
    NO_HALTS,
    Block,
    Halts,
    Part,
    Result,
    Step,
    anywhere,
    first,
    halting,
    within,
)

# Up to this many edges, comparing with all of them beats a search, whose branches are mispredicted.
FEW_EDGES = 64

Row = tuple[p.Node, Step]


class _Filling:
    """The result of a block, as its rows fill it in."""

    __slots__ = ("block", "halts", "values")

    def __init__(self, block: Block, values: Any = None) -> None:
        self.block, self.values = block, values
        self.halts: dict[p.Halt, Any] = {}

    def add(self, mask: Any, node: p.Node, step: Step) -> None:
        block = self.block
        if type(node) is p.Halt:
            if np.count_nonzero(mask):
                self.stop({node: mask})
            return
        index = mask.nonzero()[0]
        if len(index) == block.size:
            self.values, halts = _on_all(block, step)
            self.stop(halts)
        elif len(index):
            values, halts = step(Part(block, index))
            if self.values is None:
                self.values = np.zeros(block.size, getattr(values, "dtype", float))
            self.values[index] = values
            for halt, own in halts.items():
                wide = np.zeros(block.size, bool)
                wide[index] = own
                self.stop({halt: wide})

    def stop(self, halts: Halts) -> None:
        for halt, mask in halts.items():
            self.halts[halt] = self.halts[halt] | mask if halt in self.halts else mask

    def result(self, earlier: Halts) -> Result:
        values = np.zeros(self.block.size) if self.values is None else self.values
        return values, first(earlier, self.halts) if earlier else self.halts


def _on_all(block: Block, step: Step) -> Result:
    values, halts = step(block)
    return (values if type(values) is np.ndarray else np.full(block.size, values)), halts


def select(node: p.Select, steps: Sequence[Step]) -> Step:
    cases = list(zip(steps[:-1:2], node.operands[1::2], steps[1::2], strict=True))
    otherwise, overlap = (node.otherwise, steps[-1]), node.overlap

    def run(block: Block) -> Result:
        filling, free = _Filling(block), np.ones(block.size, bool)
        halted = clashes = NO_HALTS
        for condition, row, step in cases:
            holds, halts = condition(block)
            if halts:
                holds = np.logical_and(holds, ~anywhere(halts))
                halted = first(halted, halts if overlap else within(halts, free))
            if holds is False or not np.count_nonzero(holds):
                continue
            chosen = free & holds
            free ^= chosen
            filling.add(chosen, row, step)
            if overlap:
                clashes = first(clashes, halting(overlap, chosen ^ holds))
            elif not np.count_nonzero(free):
                break
        filling.add(free, *otherwise)
        return filling.result(first(halted, clashes))

    return run


def ladder(node: p.Ladder, steps: Sequence[Step]) -> Step:
    subject, edges = steps[0], node.edges
    name = node.operands[0].name if isinstance(node.operands[0], p.Arg) else ""
    rows = [(node.operands[pick], steps[pick]) for pick in node.picks]

    @lru_cache(maxsize=64)
    def stretch(low: int, high: int) -> tuple[Any, Any, list[tuple[Any, Row]]]:
        """For the pieces from low to high: their edges, their numbers, and their other rows."""
        few = high - low <= FEW_EDGES
        numbers = [row.value if type(row) is p.Const else None for row, _ in rows[low : high + 1]]
        distinct = [each for each in numbers if each is not None] or [0.0]
        table = np.array([distinct[0] if each is None else each for each in numbers])
        others = [
            (np.array(piece, np.uint8 if few else np.intp), rows[low + piece])
            for piece, number in enumerate(numbers)
            if number is None
        ]
        cuts = np.array(edges[low:high])
        return cuts[:, None] if few else cuts, table if len(distinct) > 1 else table[:1], others

    def run(block: Block) -> Result:
        x, halted = subject(block)
        if type(x) is not np.ndarray:
            lowest = highest = x
        else:
            lowest, highest = block.ranges.get(name) or (least(x), most(x))
        if lowest != lowest:
            x = np.where(x == x, x, 0.0)
            lowest, highest = least(x), most(x)
        low, high = bisect_right(edges, lowest), bisect_right(edges, highest)
        if low == high:
            values, halts = _on_all(block, rows[low][1])
            return values, first(halted, halts)
        cuts, table, others = stretch(low, high)
        if cuts.ndim == 2:
            pieces = np.add.reduce((x >= cuts).view(np.uint8), axis=0, dtype=np.uint8)
        else:
            pieces = cuts.searchsorted(x, side="right")
        values = table.take(pieces, mode="clip") if len(table) > 1 else table.repeat(block.size)
        filling = _Filling(block, values)
        for piece, (row, step) in others:
            filling.add(np.equal(pieces, piece), row, step)
        return filling.result(halted)

    return run
