"""Choosing among rows on arrays. Each row's formula runs on its own elements alone."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from maskengine.engine.arrays.blocks import (
    NO_HALTS,
    ArrayStep,
    Block,
    Result,
    Subset,
    anywhere,
    first,
    halting,
    within,
)
from maskengine.engine.arrays.functions import least, most
from maskengine.engine.program import nodes as p

# Up to this many edges, comparing with all of them beats a search, whose branches are mispredicted.
FEW_EDGES = 64

Row = tuple[p.Node, ArrayStep]


class _Rows:
    """The rows that a block has elements in. `pieces` gives each element's place among them."""

    __slots__ = ("numbers", "others")

    def __init__(self, rows: Sequence[Row], dtype: Any) -> None:
        numbers = [node.value for node, _ in rows if type(node) is p.Const]
        spare = numbers[0] if numbers else 0.0
        table = [node.value if type(node) is p.Const else spare for node, _ in rows]
        self.numbers = np.array(table if len(numbers) > 1 else [spare])
        self.others = [
            (np.array(piece, dtype), node, step)
            for piece, (node, step) in enumerate(rows)
            if type(node) is not p.Const
        ]

    def fill(self, block: Block, pieces: Any) -> Result:
        # Rows that are plain numbers cost one look-up together, however many they are.
        numbers = self.numbers
        values = (
            numbers.take(pieces, mode="clip") if len(numbers) > 1 else numbers.repeat(block.size)
        )
        halted: dict[p.Halt, Any] = {}
        for piece, node, step in self.others:
            mask = np.equal(pieces, piece)
            if type(node) is p.Halt:
                halts = halting(node, mask)
            elif len(index := mask.nonzero()[0]):
                own, halts = step(Subset(block, index))
                if type(own) is np.ndarray and own.dtype.kind == "U":
                    # A choice passed to another rule: its only other row is a refusal.
                    values = np.zeros(block.size, own.dtype)
                values[index] = own
                halts = halts and {h: _widened(m, index, block.size) for h, m in halts.items()}
            else:
                continue
            for halt, wide in halts.items():
                halted[halt] = halted[halt] | wide if halt in halted else wide
        return values, halted


def _widened(mask: Any, index: Any, size: int) -> Any:
    wide = np.zeros(size, bool)
    wide[index] = mask
    return wide


def _on_all(block: Block, step: ArrayStep) -> Result:
    values, halts = step(block)
    return (values if type(values) is np.ndarray else np.full(block.size, values)), halts


def select(node: p.Select, steps: Sequence[ArrayStep]) -> ArrayStep:
    rows = list(zip(node.operands[1::2], steps[1::2], strict=True))
    cases = list(zip(steps[:-1:2], rows, strict=True))
    otherwise, overlap = (node.otherwise, steps[-1]), node.overlap
    dtype: Any = np.uint8 if len(cases) < 256 else np.intp

    def run(block: Block) -> Result:
        free, pieces, left = np.ones(block.size, bool), np.zeros(block.size, dtype), block.size
        halted = clashes = NO_HALTS
        present: list[Row] = []
        for condition, row in cases:
            holds, halts = condition(block)
            if halts:
                holds = np.logical_and(holds, ~anywhere(halts))
                halted = first(halted, halts if overlap else within(halts, free))
            if holds is False:
                continue
            chosen = free & holds
            if overlap and present:
                clashes = first(clashes, halting(overlap, chosen ^ holds))
            if count := int(np.count_nonzero(chosen)):
                present.append(row)
                free ^= chosen
                pieces += free.view(np.uint8)
                left -= count
                if not left and not overlap:
                    break
        if left:
            present.append(otherwise)
        if len(present) == 1:
            values, halts = _on_all(block, present[0][1])
        else:
            values, halts = _Rows(present, dtype).fill(block, pieces)
        return values, first(first(halted, clashes), halts)

    return run


def interval_table(node: p.IntervalTable, steps: Sequence[ArrayStep]) -> ArrayStep:
    subject, edges = steps[0], node.edges
    name = node.operands[0].name if isinstance(node.operands[0], p.Arg) else ""
    rows = [(node.operands[pick], steps[pick]) for pick in node.picks]

    @lru_cache(maxsize=64)
    def stretch(low: int, high: int) -> tuple[Any, _Rows]:
        """The edges and the rows of the pieces from low to high."""
        cuts, few = np.array(edges[low:high]), high - low <= FEW_EDGES
        return cuts[:, None] if few else cuts, _Rows(rows[low : high + 1], np.uint8 if few else int)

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
        else:
            cuts, present = stretch(low, high)
            if cuts.ndim == 2:
                pieces = np.add.reduce((x >= cuts).view(np.uint8), axis=0, dtype=np.uint8)
            else:
                pieces = cuts.searchsorted(x, side="right")
            values, halts = present.fill(block, pieces)
        return values, first(halted, halts) if halted else halts

    return run
