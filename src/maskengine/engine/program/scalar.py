"""Evaluation of single values: a program becomes nested closures. NumPy is not involved."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from operator import itemgetter
from typing import Any, assert_never

from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.expression.boundary import COMPARE, window
from maskengine.expression.functions import OPERATIONS
from maskengine.rulefile.input_domain import hold, plain_range

# The given inputs by name. Results of shared nodes are kept in it too, under the node.
Memory = dict[Any, Any]
Run = Callable[[Memory], Any]
# With this key in the memory, an input that must be a whole number may be any.
CONTINUOUS = object()
# Entered round each Provenance; the list that it gives receives the value.
Observer = Callable[[p.Provenance], AbstractContextManager[list[Any]]]


class Stop(Exception):
    """A program halted. `detail` adds what only the run can know."""

    def __init__(self, halt: p.Halt, detail: str = "") -> None:
        self.halt, self.detail = halt, detail


def compile_scalar(root: p.Node, observe: Observer | None = None) -> Run:
    """A function that runs the program on a dict of inputs, which it is free to write to."""
    return compile_nodes(list(p.walk(root)), observe)[root]


def compile_nodes(nodes: list[p.Node], observe: Observer | None = None) -> dict[p.Node, Run]:
    """Such a function for each node. A node comes after those that it reads."""
    readers = Counter(child for node in nodes for child in node.children)
    runs: dict[p.Node, Run] = {}
    for node in nodes:
        run = _closure(node, runs, observe)
        runs[node] = _once(node, run) if readers[node] > 1 and node.children else run
    return runs


def _once(node: p.Node, run: Run) -> Run:
    def remembered(memory: Memory) -> Any:
        if node not in memory:
            try:
                memory[node] = run(memory)
            except Stop as stop:
                memory[node] = stop
        value = memory[node]
        if type(value) is Stop:
            raise Stop(value.halt, value.detail)
        return value

    return remembered


def _closure(node: p.Node, runs: Mapping[p.Node, Run], observe: Observer | None) -> Run:
    parts = [runs[child] for child in node.children]
    match node:
        case p.Const(value):
            return lambda memory: value
        case p.Arg(name):
            return itemgetter(name)
        case p.Halt():
            return _halt(node)
        case p.Apply((p.Const(float(number)), _), operation):
            return _number_first(operation, number, parts[1])
        case p.Apply((_, p.Const(float(number))), operation):
            return _number_last(operation, parts[0], number)
        case p.Apply(_, operation):
            return _apply(OPERATIONS[operation], parts)
        case p.Compare((_, p.Const(float(bound)))) if bound == bound:
            return _compare_with_number(node, parts[0], bound)
        case p.Compare():
            return _compare(node, *parts)
        case p.Equal():
            left, right = parts
            return lambda memory: left(memory) == right(memory)
        case p.Not():
            return lambda memory: not parts[0](memory)
        case p.Logic(_, is_or):
            return _logic(is_or, parts)
        case p.Assume():
            return _assume(parts[0])
        case p.Defined():
            return _defined(node, parts[0])
        case p.CheckInput():
            return _check_input(node, parts[0])
        case p.Lookup(_, xs, ys):
            return lambda memory: interpolate(parts[0](memory), xs, ys)
        case p.Select():
            return _select(node, parts)
        case p.IntervalTable(_, edges, picks):
            subject, rows = parts[0], [parts[pick] for pick in picks]
            return lambda memory: rows[bisect_right(edges, subject(memory))](memory)
        case p.Provenance():
            return _observed(node, parts[0], observe) if observe else parts[0]
        case _:
            assert_never(node)


def _halt(halt: p.Halt) -> Run:
    def run(memory: Memory) -> Any:
        raise Stop(halt)

    return run


def _apply(function: Callable[..., float], parts: list[Run]) -> Run:
    if len(parts) == 1:
        (only,) = parts
        return lambda memory: function(only(memory))
    if len(parts) == 2:
        left, right = parts
        return lambda memory: function(left(memory), right(memory))
    return lambda memory: function(*[part(memory) for part in parts])


def _number_first(operation: str, number: float, part: Run) -> Run:
    """Most operations have a number on one side, which need not cost a call."""
    function = OPERATIONS[operation]
    inline: dict[str, Run] = {
        "+": lambda memory: number + part(memory),
        "-": lambda memory: number - part(memory),
        "*": lambda memory: number * part(memory),
    }
    return inline.get(operation, lambda memory: function(number, part(memory)))


def _number_last(operation: str, part: Run, number: float) -> Run:
    if operation in ("+", "*"):
        return _number_first(operation, number, part)
    function = OPERATIONS[operation]
    return lambda memory: function(part(memory), number)


def _compare_with_number(node: p.Compare, subject: Run, bound: float) -> Run:
    test, (low, high) = COMPARE[node.operator], window(bound, node.slack)

    def run(memory: Memory) -> bool:
        x = subject(memory)
        if x != x:
            raise Stop(node.undefined)
        return test(x, low, high)

    return run


def _compare(node: p.Compare, subject: Run, bound: Run) -> Run:
    test, slack = COMPARE[node.operator], node.slack

    def run(memory: Memory) -> bool:
        x, y = subject(memory), bound(memory)
        if x != x or y != y:
            raise Stop(node.undefined)
        return test(x, *window(y, slack))

    return run


def _logic(is_or: bool, parts: list[Run]) -> Run:
    def run(memory: Memory) -> bool:
        first: Stop | None = None
        for part in parts:
            try:
                if part(memory) == is_or:
                    return is_or
            except Stop as stop:
                first = first or stop
        if first:
            raise first
        return not is_or

    return run


def _assume(part: Run) -> Run:
    def run(memory: Memory) -> Any:
        try:
            return part(memory)
        except Stop as stop:
            if stop.halt.outcome is Outcome.MISSING:
                return True
            raise

    return run


def _defined(node: p.Defined, part: Run) -> Run:
    final = node.final

    def run(memory: Memory) -> Any:
        value = part(memory)
        if value != value or (final and value == math.inf):
            raise Stop(node.undefined)
        return value

    return run


def _check_input(node: p.CheckInput, part: Run) -> Run:
    declared = node.declared
    low, high = plain_range(declared)
    plain = declared.type != "integer" and not declared.numeric_choices
    relaxed = replace(declared, type="number")

    def run(memory: Memory) -> float:
        number: float = part(memory)
        if low <= number <= high and plain:
            return number + 0.0
        if (held := hold(relaxed if CONTINUOUS in memory else declared, number)) is None:
            raise Stop(node.refused)
        return held

    return run


def _select(node: p.Select, parts: list[Run]) -> Run:
    conditions, values, otherwise = parts[:-1:2], parts[1::2], parts[-1]
    cases, overlap = list(zip(conditions, values, strict=True)), node.overlap

    def first(memory: Memory) -> Any:
        for condition, value in cases:
            if condition(memory):
                return value(memory)
        return otherwise(memory)

    def only(memory: Memory) -> Any:
        held = [index for index, condition in enumerate(conditions) if condition(memory)]
        if len(held) > 1 and overlap:
            rows = " and ".join(node.labels[index] for index in held[:2] if node.labels)
            raise Stop(overlap, f": {rows}")
        return values[held[0]](memory) if held else otherwise(memory)

    return only if overlap else first


def _observed(mark: p.Provenance, part: Run, observe: Observer) -> Run:
    def run(memory: Memory) -> Any:
        with observe(mark) as result:
            result.append(part(memory))
        return result[0]

    return run


def interpolate(x: float, xs: tuple[float, ...], ys: tuple[float, ...]) -> float:
    if x != x:
        return x
    if x <= xs[0] or x >= xs[-1]:
        return ys[0] if x <= xs[0] else ys[-1]
    i = bisect_right(xs, x) - 1
    return ys[i] + (x - xs[i]) * ((ys[i + 1] - ys[i]) / (xs[i + 1] - xs[i]))
