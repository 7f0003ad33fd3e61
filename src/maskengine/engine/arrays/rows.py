"""The choice among a table's rows for each element of a block."""

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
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
from maskengine.engine.program.optimise import never_nan
from maskengine.engine.program.scalar import Run, Stop
from maskengine.expression.boundary import window

# Up to this many edges, comparing with all of them beats a search, whose branches are mispredicted.
FEW_EDGES = 64

Row = tuple[p.Node, ArrayStep]
# An edge of a bound's window: the bound, its slack, and whether it is the upper edge.
Edge = tuple[p.Node, float, bool]


class _Rows:
    """The rows that a block has elements in. Each row's formula runs on its own elements alone."""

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
        """`pieces` gives each element's place among the rows."""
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
    rows = [(node.operands[pick], steps[pick]) for pick in node.picks]
    edges: Any = node.edges if len(node.edges) <= FEW_EDGES else np.array(node.edges)
    return partial(_Pieces(node.operands[0], steps[0], rows).run, edges)


class _Pieces:
    """Rows in the order of the size of one number, the `subject`, with an edge between each two."""

    def __init__(self, subject: p.Node, step: ArrayStep, rows: Sequence[Row]) -> None:
        self.name = subject.name if isinstance(subject, p.Arg) else ""
        self.subject, self.rows = step, rows
        self.stretch = lru_cache(maxsize=64)(
            lambda low, high: _Rows(
                rows[low : high + 1], np.uint8 if high - low <= FEW_EDGES else int
            )
        )

    def run(self, edges: Sequence[float], block: Block) -> Result:
        x, halted = self.subject(block)
        if type(x) is not np.ndarray:
            lowest = highest = x
        else:
            lowest, highest = block.ranges.get(self.name) or (least(x), most(x))
        if lowest != lowest:
            x = np.where(x == x, x, 0.0)
            lowest, highest = least(x), most(x)
        low, high = bisect_right(edges, lowest), bisect_right(edges, highest)
        if low == high:
            values, halts = _on_all(block, self.rows[low][1])
        else:
            cuts = np.asarray(edges[low:high])
            if high - low <= FEW_EDGES:
                pieces = np.add.reduce((x >= cuts[:, None]).view(np.uint8), axis=0, dtype=np.uint8)
            else:
                pieces = cuts.searchsorted(x, side="right")
            values, halts = self.stretch(low, high).fill(block, pieces)
        return values, first(halted, halts) if halted else halts


def by_single_values(
    node: p.Select, steps: Mapping[p.Node, ArrayStep], singles: Mapping[p.Node, Run]
) -> ArrayStep:
    """The Select's step, or a quicker one if single values settle its rows or are their bounds."""
    conditions = [condition for condition, _ in node.cases]
    if all(condition in singles for condition in conditions):
        tests = [singles[condition] for condition in conditions]
        choose: Callable[[Block], ArrayStep | None]
        choose = partial(_one_row, node, tests, [steps[value] for _, value in node.cases], steps)
    elif len(conditions) <= FEW_EDGES and (ladder := _Ladder.of(node, steps, singles)):
        choose = ladder.step
    else:
        return steps[node]
    general = steps[node]

    def run(block: Block) -> Result:
        try:
            step = choose(block)
        except Stop:
            step = None
        return (step or general)(block)

    return run


def _one_row(
    node: p.Select,
    tests: Sequence[Run],
    values: Sequence[ArrayStep],
    steps: Mapping[p.Node, ArrayStep],
    block: Block,
) -> ArrayStep | None:
    held = [value for test, value in zip(tests, values, strict=True) if test(block.memory)]
    if len(held) > 1 and node.overlap:
        return None
    return partial(_on_all, step=held[0] if held else steps[node.otherwise])


class _Ladder:
    """Rows that compare one array with single values, whose edges are sorted anew in each call."""

    def __init__(
        self,
        node: p.Select,
        tests: list[list[p.Compare]],
        steps: Mapping[p.Node, ArrayStep],
        singles: Mapping[p.Node, Run],
    ) -> None:
        self.node, self.steps, self.subject = node, steps, tests[0][0].operands[0]
        places: dict[Edge, int] = {}
        # For each row, the edges that it names, and whether it lies above each.
        self.sides = [
            [(places.setdefault(_edge(test), len(places)), ">" in test.operator) for test in row]
            for row in tests
        ]
        self.edges = [_edge_value(singles[edge[0]], *edge) for edge in places]
        self.pieces = lru_cache(maxsize=64)(self._pieces)

    @classmethod
    def of(
        cls, node: p.Select, steps: Mapping[p.Node, ArrayStep], singles: Mapping[p.Node, Run]
    ) -> "_Ladder | None":
        rows = [x.operands if type(x) is p.Logic and not x.is_or else (x,) for x, _ in node.cases]
        tests = [[test for test in row if isinstance(test, p.Compare)] for row in rows]
        every = [test for row in tests for test in row]
        subjects = {test.operands[0] for test in every}
        fits = all(test.operands[1] in singles and test.operator[0] in "<>" for test in every)
        if not fits or len(every) < sum(map(len, rows)) or len(subjects) != 1:
            return None
        return cls(node, tests, steps, singles) if never_nan(subjects.pop()) else None

    def step(self, block: Block) -> ArrayStep | None:
        edges = [edge(block.memory) for edge in self.edges]
        if not math.isfinite(sum(edges)):
            return None
        pieces, between = self.pieces(tuple(sorted(range(len(edges)), key=edges.__getitem__)))
        return partial(pieces.run, [edges[at] for at in between])

    def _pieces(self, order: tuple[int, ...]) -> tuple[_Pieces, list[int]]:
        """The rows when the edges lie in this order, and the edges at which the row changes."""
        node, rows, between = self.node, list[Row](), list[int]()
        for count in range(len(order) + 1):
            passed = set(order[:count])
            held = [
                value
                for sides, (_, value) in zip(self.sides, node.cases, strict=True)
                if all((edge in passed) == above for edge, above in sides)
            ]
            value = node.overlap if node.overlap and len(held) > 1 else [*held, node.otherwise][0]
            if not rows or value is not rows[-1][0]:
                rows.append((value, self.steps.get(value) or partial(_halted, value)))
                between += order[count - 1 : count]
        return _Pieces(self.subject, self.steps[self.subject], rows), between


def _halted(halt: Any, block: Block) -> Result:
    return 0.0, {halt: np.ones(block.size, bool)}


def _edge(test: p.Compare) -> Edge:
    return test.operands[1], test.slack, test.operator in ("<=", ">")


def _edge_value(run: Run, bound: p.Node, slack: float, upper: bool) -> Callable[[Any], float]:
    """A function that gives the lowest float above the edge."""

    def value(memory: Any) -> float:
        low, high = window(run(memory), slack)
        return math.nextafter(high, math.inf) if upper else low

    fixed = value({}) if isinstance(bound, p.Const) else None
    return value if fixed is None else lambda memory: fixed
