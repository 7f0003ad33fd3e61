"""A program run on many points at once, keeping what every node gave.

The engine stops at the first faulty point and keeps only the result. A search must go on past
faults, and needs to know which rows each point went through.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property, reduce
from typing import Any, assert_never
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from maskengine.engine.arrays.functions import ARRAY_OPERATIONS, compare, least
from maskengine.engine.arrays.inputs import BoundsCheck
from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.rulefile.tree import InputValue

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Ints = NDArray[np.intp]

_NONE = np.intp(0)


def encode(value: InputValue) -> float:
    """Any input as a number, so that a set of points is one array."""
    return float(crc32(value.encode())) if isinstance(value, str) else float(value)


class Program:
    """The nodes under some roots, each after those that it reads, and a number for each halt."""

    def __init__(self, *roots: p.Node) -> None:
        self.root = roots[0]
        self.nodes = list(p.walk(*roots))
        halts = filter(None, map(p.halt_of, self.nodes))
        self.codes = {halt: np.intp(n) for n, halt in enumerate(dict.fromkeys(halts), start=1)}
        self.inputs = {node.name for node in self.nodes if isinstance(node, p.Arg)}
        # The parts of the rule itself, without those of the rules that it uses.
        self.parts = [n for n in self.nodes if isinstance(n, p.Provenance) and not n.frame.path]


class Sweep:
    """A run of a program at `size` points, for which `columns` has each input, encoded."""

    def __init__(self, program: Program, columns: Mapping[str, Floats], size: int) -> None:
        self.program, self.size, self._columns = program, size, columns
        self._values: dict[p.Node, Any] = {}
        self._halts: dict[p.Node, Any] = {}
        self._chosen: dict[p.Node, Any] = {}
        with np.errstate(all="ignore"):
            for node in program.nodes:
                self._values[node], self._halts[node] = self._run(node)

    def value(self, node: p.Node) -> Floats:
        """What the node gave. Where it halted, the number means nothing."""
        return self._spread(self._values[node])  # type: ignore[no-any-return]

    def holds(self, node: p.Node) -> Mask:
        return self._spread((self._values[node] != 0) & (self._halts[node] == 0))  # type: ignore[no-any-return]

    def chosen(self, node: p.Select) -> Ints:
        """The case taken: the number of cases where none holds, and -1 where a test halted."""
        return self._spread(self._chosen[node])  # type: ignore[no-any-return]

    @cached_property
    def codes(self) -> Ints:
        """The halt that ended each run, or 0."""
        return self._spread(self._halts[self.program.root])  # type: ignore[no-any-return]

    @cached_property
    def result(self) -> Floats:
        return np.where(self.codes == 0, self.value(self.program.root), np.nan)

    def ends_in(self, halts: Iterable[p.Halt]) -> Mask:
        wanted = np.zeros(len(self.program.codes) + 1, dtype=bool)
        wanted[[self.program.codes[halt] for halt in halts]] = True
        return wanted[self.codes]

    def outcome(self, *outcomes: Outcome) -> Mask:
        return self.ends_in(halt for halt in self.program.codes if halt.outcome in outcomes)

    @cached_property
    def reached(self) -> dict[p.Node, Mask]:
        """The points at which each node counts."""
        masks = {self.program.root: np.ones(self.size, dtype=bool)}
        for node in reversed(self.program.nodes):
            mask = masks[node]
            parts = [mask] * len(node.children)
            if isinstance(node, p.Select):
                chosen = self.chosen(node)
                for index in range(len(node.cases)):
                    parts[2 * index + 1] = mask & (chosen == index)
                    if index and not node.overlap:
                        parts[2 * index] = mask & (chosen >= index)
                parts[-1] = mask & (chosen == len(node.cases))
            for child, part in zip(node.children, parts, strict=True):
                known = masks.get(child)
                masks[child] = part if known is None or known is part else known | part
        return masks

    def _spread(self, values: Any) -> Any:
        return values if np.ndim(values) else np.full(self.size, values)

    def _run(self, node: p.Node) -> tuple[Any, Any]:
        children = node.children
        x = [self._values[child] for child in children]
        halts = [self._halts[child] for child in children]
        match node:
            case p.Apply(_, operation):
                return ARRAY_OPERATIONS[operation](*x), _first(halts)
            case p.Const(value):
                return np.float64(encode(value)), _NONE
            case p.Provenance():
                return x[0], halts[0]
            case p.Arg(name):
                return self._columns[name], _NONE
            case p.Halt():
                return np.float64("nan"), self.program.codes[node]
            case p.Compare(_, operator, slack, undefined):
                test = compare(operator, x[0], x[1], slack, positive=False)
                unknown = self._halt_at(np.isnan(x[0]) | np.isnan(x[1]), undefined)
                return test, _first([*halts, unknown])
            case p.Equal():
                return x[0] == x[1], _first(halts)
            case p.Not():
                return x[0] == 0, halts[0]
            case p.Logic(_, is_or):
                settles = (((v != 0) == is_or) & (h == 0) for v, h in zip(x, halts, strict=True))
                settled, halt = reduce(np.logical_or, settles), _first(halts)
                return settled == is_or, halt if halt is _NONE else np.where(settled, 0, halt)
            case p.Assume() if halts[0] is _NONE:
                return x[0], _NONE
            case p.Assume():
                codes = self.program.codes.items()
                absent = np.isin(halts[0], [n for h, n in codes if h.outcome is Outcome.MISSING])
                return absent | (x[0] != 0), np.where(absent, 0, halts[0])
            case p.Defined(_, undefined, final):
                bad = np.isnan(x[0]) | (x[0] == np.inf) if final else np.isnan(x[0])
                return x[0], _first([halts[0], self._halt_at(bad, undefined)])
            case p.CheckInput(_, declared, refused):
                given = np.ravel(x[0])
                held, _, bad = BoundsCheck(declared).hold(given, least(given))
                own = _NONE if bad is None else self._halt_at(bad.reshape(np.shape(x[0])), refused)
                return held.reshape(np.shape(x[0])), _first([halts[0], own])
            case p.Lookup(_, xs, ys):
                return np.interp(x[0], xs, ys), halts[0]
            case p.Select():
                return self._select(node, x, halts)
            case p.IntervalTable():
                raise ValueError("a sweep needs the rows as they are written")
            case _:
                assert_never(node)

    def _halt_at(self, mask: Any, halt: p.Halt) -> Any:
        return np.where(mask, self.program.codes[halt], 0) if mask.any() else _NONE

    def _select(self, node: p.Select, x: list[Any], halts: list[Any]) -> tuple[Any, Any]:
        count = len(x) // 2
        tests = [test != 0 for test in x[:-1:2]]
        value, halt = x[-1], halts[-1]
        chosen: Any = np.intp(count)
        for index in reversed(range(count)):
            holds, undecided = tests[index], halts[2 * index]
            chosen = np.where(holds, index, chosen)
            value = np.where(holds, x[2 * index + 1], value)
            if halt is not _NONE or halts[2 * index + 1] is not _NONE:
                halt = np.where(holds, halts[2 * index + 1], halt)
            if undecided is not _NONE:
                chosen, halt = np.where(undecided, -1, chosen), _first([undecided, halt])
        if node.overlap:
            several = sum((test.astype(np.intp) for test in tests), _NONE) > 1
            early = _first([*halts[:-1:2], self._halt_at(several, node.overlap)])
            if early is not _NONE:
                chosen, halt = np.where(early, -1, chosen), _first([early, halt])
        self._chosen[node] = chosen
        return value, halt


def _first(halts: list[Any]) -> Any:
    first: Any = _NONE
    for halt in halts:
        if halt is not _NONE:
            first = halt if first is _NONE else np.where(first, first, halt)
    return first
