"""Evaluation of arrays: a program becomes nested steps, each a few NumPy calls on one block."""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from functools import reduce
from operator import methodcaller
from typing import Any, assert_never

import numpy as np

from maskengine.engine.arrays import rows
from maskengine.engine.arrays.blocks import (
    NO_HALTS,
    ArrayStep,
    Block,
    CachedStep,
    Result,
    anywhere,
    first,
    halting,
    within,
)
from maskengine.engine.arrays.functions import ARRAY_OPERATIONS, compare, interpolator, least, most
from maskengine.engine.arrays.inputs import BoundsCheck
from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.engine.program.optimise import never_nan
from maskengine.engine.program.scalar import Run, Stop, compile_nodes
from maskengine.expression.boundary import COMPARE, window

# Rows may each repeat a shared term of up to this many nodes. With no limit, values that read
# values through rows could take a time that doubles with every level.
CHEAP = 30


class ArrayProgram:
    """A program compiled for the inputs that `arrays` names being arrays. `run` evaluates a block.

    `kept` is how many arrays a block may hold on to.
    """

    def __init__(self, root: p.Node, arrays: Collection[str]) -> None:
        nodes = list(p.walk(root))
        needs = {node: reads.intersection(arrays) for node, reads in p.inputs_of(nodes).items()}
        singles = compile_nodes([node for node in nodes if not needs[node]])
        steps = {node: _single(node, run) for node, run in singles.items()}
        readers = Counter(child for node in nodes for child in node.children)
        narrower = {c for node in nodes for c in node.children if needs[c] != needs[node]}
        cost: Counter[p.Node] = Counter()
        # The nodes whose array nothing else sees, so that their one reader may write over it.
        spare: set[p.Node] = set()
        for node in nodes:
            if not needs[node]:
                continue
            steps[node] = _step(node, [steps[child] for child in node.children], spare)
            if isinstance(node, p.Select):
                steps[node] = rows.by_single_values(node, steps, singles)
            cost[node] = 1 + sum(cost[child] for child in node.children)
            if node.children and (readers[node] > 1 or node in narrower):
                costly = readers[node] > 1 and cost[node] > CHEAP
                steps[node] = CachedStep(steps[node], needs[node], costly)
                cost[node] = 1 if costly else cost[node]
            elif type(node) is p.Apply or (type(node) is p.Defined and node.operands[0] in spare):
                spare.add(node)
        self.run = steps[root]
        self.kept = len(arrays) + sum(isinstance(step, CachedStep) for step in steps.values())


def _single(node: p.Node, run: Run) -> ArrayStep:
    """A node that no array bears on."""
    if isinstance(node, p.Const):
        result = node.value, NO_HALTS
        return lambda block: result

    def step(block: Block) -> Result:
        try:
            return run(block.memory), NO_HALTS
        except Stop as stop:
            return 0.0, {stop.halt: np.ones(block.size, bool)}

    return step


def _step(node: p.Node, parts: Sequence[ArrayStep], spare: Collection[p.Node]) -> ArrayStep:
    match node:
        case p.Arg(name):
            return methodcaller("read", name)
        case p.Apply(operands, operation):
            function = ARRAY_OPERATIONS[operation]
            if not isinstance(function, np.ufunc):
                return _apply(function, parts)
            reuse = next((place for place, part in enumerate(operands) if part in spare), None)
            if any(type(operand) is p.Const for operand in operands):
                return _apply_with_number(function, operands, parts, reuse is not None)
            return _apply(function, parts, reuse)
        case p.Equal():
            return _apply(lambda left, right: left == right, parts)
        case p.Not():
            return _apply(np.logical_not, parts)
        case p.Lookup(_, xs, ys):
            return _apply(interpolator(xs, ys), parts)
        case p.Compare():
            return _compare(node, *parts)
        case p.Logic(_, is_or):
            return _logic(is_or, parts)
        case p.Assume():
            return _assume(parts[0])
        case p.Defined():
            return _defined(node, parts[0])
        case p.CheckInput():
            return _check_input(node, parts[0])
        case p.Select():
            return rows.select(node, parts)
        case p.IntervalTable():
            return rows.interval_table(node, parts)
        case p.Provenance():
            return parts[0]
        case p.Const() | p.Halt():
            raise ValueError("no array bears on a leaf other than an input")
        case _:
            assert_never(node)


def _apply(function: Any, parts: Sequence[ArrayStep], reuse: int | None = None) -> ArrayStep:
    """`reuse` is the place of an operand whose array can take the result."""
    left, right = parts[0], parts[-1]

    def one(block: Block) -> Result:
        x, halts = left(block)
        return (function(x) if reuse is None else function(x, x)), halts

    def two(block: Block) -> Result:
        x, earlier = left(block)
        y, later = right(block)
        values = function(x, y) if reuse is None else function(x, y, y if reuse else x)
        return values, first(earlier, later) if later else earlier

    def many(block: Block) -> Result:
        values, halts = zip(*[part(block) for part in parts], strict=True)
        return function(*values), reduce(first, halts)

    return {1: one, 2: two}.get(len(parts), many)


def _apply_with_number(
    function: Any, operands: Sequence[p.Node], parts: Sequence[ArrayStep], reuse: bool
) -> ArrayStep:
    """The commonest step. NumPy takes an array of no dimensions in less time than a float."""
    number_first = isinstance(operands[0], p.Const)
    number = np.array(next(operand.value for operand in operands if isinstance(operand, p.Const)))
    part = parts[number_first]

    def run(block: Block) -> Result:
        x, halts = part(block)
        out = x if reuse else None
        return (function(number, x, out) if number_first else function(x, number, out)), halts

    return run


def _compare(node: p.Compare, subject: ArrayStep, bound: ArrayStep) -> ArrayStep:
    operator, slack, test = node.operator, node.slack, COMPARE[node.operator]
    sure, right = never_nan(node.operands[0]), node.operands[1]
    if sure and isinstance(right, p.Const) and never_nan(right):
        low, high = map(np.array, window(float(right.value), slack))
        return _apply(lambda x: test(x, low, high), [subject])

    def run(block: Block) -> Result:
        x, earlier = subject(block)
        y, later = bound(block)
        if type(y) is np.ndarray:
            lowest = least(y)
            holds = compare(operator, x, y, slack, lowest >= 0)
        else:
            lowest, holds = y, test(x, *window(y, slack))
        halts = first(earlier, later)
        probe = 0.0 if sure else least(x) if type(x) is np.ndarray else x
        if lowest != lowest or probe != probe:
            halts = first(halts, halting(node.undefined, np.isnan(x) | np.isnan(y)))
        return holds, halts

    return run


def _logic(is_or: bool, parts: Sequence[ArrayStep]) -> ArrayStep:
    join = np.logical_or if is_or else np.logical_and

    def run(block: Block) -> Result:
        joined, halted = None, NO_HALTS
        for part in parts:
            holds, halts = part(block)
            if halts:
                # An element that halted settles nothing.
                holds = np.where(anywhere(halts), not is_or, holds).astype(bool, copy=False)
                halted = first(halted, halts)
            joined = holds if joined is None else join(joined, holds)
        return joined, halted and within(halted, joined != is_or)

    return run


def _assume(part: ArrayStep) -> ArrayStep:
    def run(block: Block) -> Result:
        holds, halts = part(block)
        rest = {}
        for halt, mask in halts.items():
            if halt.outcome is Outcome.MISSING:
                holds = holds | mask
            else:
                rest[halt] = mask
        return holds, rest

    return run


def _check_input(node: p.CheckInput, part: ArrayStep) -> ArrayStep:
    check = BoundsCheck(node.declared)

    def run(block: Block) -> Result:
        x, halts = part(block)
        values, _, refused = check.hold(x, least(x))
        return values, halts if refused is None else first(halts, halting(node.refused, refused))

    return run


def _defined(node: p.Defined, part: ArrayStep) -> ArrayStep:
    def run(block: Block) -> Result:
        x, halts = part(block)
        if not most(x) < math.inf:
            bad = ~(x < math.inf) if node.final else np.isnan(x)
            halts = first(halts, halting(node.undefined, bad))
        return x, halts

    return run
