"""Evaluation of a program on one block of array elements.

Each node gives its values and its halts. The halts are None when no element halted, and otherwise
hold, for each element, 0 or the number of its Halt. A halted element's value means nothing.
"""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from maskengine.engine import program as p
from maskengine.expression.boundary import AT_ZERO, COMPARE, DOWN, RELATIVE, UP

Result = tuple[Any, Any]


def snap_whole(x: Any) -> Any:
    whole = np.rint(x)
    near = np.abs(x - whole) <= np.where(whole == 0, AT_ZERO, np.abs(whole) * RELATIVE)
    return np.where(near, whole, x)


def _bessel(name: str) -> Callable[[Any], Any]:
    def function(x: Any) -> Any:
        from scipy import special

        return getattr(special, name)(x)

    return function


def _power(x: Any, y: Any) -> Any:
    # For the exponent 0.5 NumPy takes a square root, which differs from pow at -inf and -0.
    return np.float_power(x, y) if np.ndim(y) == 0 and y == 0.5 else np.power(x, y)


ARRAY_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _power,
    "neg": np.negative,
    "log10": np.log10,
    "ln": np.log,
    "exp": np.exp,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "floor": lambda x: np.copysign(np.floor(snap_whole(x)), x),
    "ceil": lambda x: np.copysign(np.ceil(snap_whole(x)), x),
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "radians": np.radians,
    "degrees": np.degrees,
    "j0": _bessel("j0"),
    "j1": _bessel("j1"),
}


class ArrayProgram:
    """`halts[n - 1]` is the Halt with number n."""

    def __init__(self, root: p.Node) -> None:
        self.root = root
        self.numbers: dict[p.Halt, Any] = {}
        self.tables: dict[p.Node, Any] = {}
        for node in p.walk(root):
            attached = (getattr(node, name, None) for name in ("undefined", "overlap"))
            for halt in (node, *attached):
                if isinstance(halt, p.Halt):
                    self.numbers.setdefault(halt, np.int32(len(self.numbers) + 1))
            if isinstance(node, p.Lookup):
                self.tables[node] = np.array([node.xs, node.ys])
        self.halts = list(self.numbers)
        self.is_error = np.array([False, *(halt.outcome.is_error for halt in self.halts)])
        self.is_missing = np.array([False, *(h.outcome is p.Outcome.MISSING for h in self.halts)])

    def run(self, inputs: Mapping[str, Any]) -> Result:
        # Rows that were not chosen are computed too, and may well be undefined.
        with np.errstate(all="ignore"):
            return _Block(self, inputs).result(self.root)


def _first(earlier: Any, later: Any) -> Any:
    if earlier is None or later is None:
        return later if earlier is None else earlier
    return np.where(earlier != 0, earlier, later)


def _where(mask: Any, halts: Any) -> Any:
    return None if halts is None or not np.any(mask) else np.where(mask, halts, np.int32(0))


def _running(mask: Any, halts: Any) -> Any:
    return mask if halts is None else mask & (halts == 0)


class _Block:
    def __init__(self, program: ArrayProgram, inputs: Mapping[str, Any]) -> None:
        self.program, self.inputs = program, inputs
        self.results: dict[p.Node, Result] = {}

    def result(self, node: p.Node) -> Result:
        if node not in self.results:
            self.results[node] = self.compute(node)
        return self.results[node]

    def compute(self, node: p.Node) -> Result:
        number = self.program.numbers
        match node:
            case p.Const(value):
                return np.asarray(value)[()], None
            case p.Arg(name):
                return self.inputs[name], None
            case p.Halt():
                return np.float64(np.nan), number[node]
            case p.Select():
                return self.select(node)
            case p.Logic():
                return self.logic(node)
        values, halts = zip(*[self.result(child) for child in node.children], strict=True)
        halted = reduce(_first, halts)
        x = values[0]
        match node:
            case p.Apply(_, operation):
                return ARRAY_OPERATIONS[operation](*values), halted
            case p.Compare(_, operator, slack, undefined):
                ends = values[1] * DOWN, values[1] * UP
                holds = COMPARE[operator](x, np.minimum(*ends) - slack, np.maximum(*ends) + slack)
                nan = np.isnan(x) | np.isnan(values[1])
                return holds, _first(halted, _where(nan, number[undefined]))
            case p.Same():
                return x == values[1], halted
            case p.Not():
                return np.logical_not(x), halted
            case p.Assume() if halted is not None:
                assumed = self.program.is_missing[halted]
                return np.logical_or(x, assumed), _where(~assumed, halted)
            case p.Defined(_, undefined, final):
                bad = ~(x < np.inf) if final else np.isnan(x)
                return x, _first(halted, _where(bad, number[undefined]))
            case p.Lookup():
                return np.interp(x, *self.program.tables[node]), halted
        return x, halted

    def logic(self, node: p.Logic) -> Result:
        settled, halted = np.False_, None
        for operand in node.operands:
            value, halts = self.result(operand)
            settled = settled | _running(value == node.settles, halts)
            halted = _first(halted, halts)
        return (settled if node.settles else ~settled), _where(~settled, halted)

    def select(self, node: p.Select) -> Result:
        free, halted = np.True_, None
        chosen: list[tuple[Any, p.Node]] = []
        clash = np.False_
        for condition, row in node.cases:
            holds, halts = self.result(condition)
            holds = _running(holds.astype(bool, copy=False), halts)
            halted = _first(halted, halts if node.overlap else _where(free, halts))
            if node.overlap:
                clash = clash | (holds & ~free)
            chosen.append((holds & free, row))
            free = free & ~holds
        if node.overlap:
            halted = _first(halted, _where(clash, self.program.numbers[node.overlap]))
        values = None
        for mask, row in (*chosen, (free, node.otherwise)):
            if np.any(mask):
                value, halts = self.result(row)
                halted = _first(halted, _where(mask, halts))
                if not isinstance(row, p.Halt):
                    values = value if values is None else np.where(mask, value, values)
        return (np.float64(np.nan) if values is None else values), halted
