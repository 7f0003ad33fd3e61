"""Rows that are chosen by the size of one number become a sorted list of edges.

The row for each stretch between two edges is found by running the conditions themselves, so a
ladder has the gaps, overlaps and boundaries of the rows that it stands for.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from maskengine.engine import program as p
from maskengine.expression.boundary import COMPARE, window

_MAX_CONDITION_PARTS = 50


def with_ladders(root: p.Node) -> p.Node:
    """A simplified program with a Ladder for each Select that can be one."""
    done: dict[p.Node, p.Node] = {}
    for node in p.walk(root):
        new = node
        if isinstance(node, p.Compound):
            new = replace(node, operands=tuple(done[each] for each in node.operands))
        done[node] = (isinstance(new, p.Select) and _ladder(new)) or new
    return done[root]


def never_nan(node: p.Node) -> bool:
    """Whether the node's value, where it has one, needs no test for NaN."""
    return isinstance(node, p.Arg | p.Defined) or (
        isinstance(node, p.Const) and node.value == node.value
    )


def _ladder(select: p.Select) -> p.Ladder | None:
    first: p.Compare | None = None
    changes: dict[float, list[tuple[int, bool]]] = defaultdict(list, {-math.inf: []})
    for row, (condition, _) in enumerate(select.cases):
        comparisons = _comparisons(condition)
        if not comparisons:
            return None
        first = first or comparisons[0]
        edges = {-math.inf}
        for each in comparisons:
            if _subject(each) is not _subject(first) or not (own := _edges(each)):
                return None
            edges.update(own)
        for edge in edges:
            changes[edge].append((row, _holds(condition, edge)))
    if first is None:
        return None
    subject = _subject(first)
    operands = [subject if never_nan(subject) else p.Defined((subject,), first.undefined)]
    places: dict[p.Node, int] = {}
    starts: list[float] = []
    picks: list[int] = []
    holding: set[int] = set()
    for edge in sorted(changes):
        for row, holds in changes[edge]:
            (holding.add if holds else holding.discard)(row)
        value = select.operands[2 * min(holding) + 1] if holding else select.otherwise
        if len(holding) > 1 and select.overlap:
            value = select.overlap
        pick = places.setdefault(value, len(places) + 1)
        if picks[-1:] != [pick]:
            starts.append(edge)
            picks.append(pick)
    return p.Ladder((*operands, *places), tuple(starts[1:]), tuple(picks))


def _comparisons(condition: p.Node) -> list[p.Compare]:
    """In the order of evaluation; none if the condition has any other part, or very many."""
    found, pending = [], [condition]
    for _ in range(_MAX_CONDITION_PARTS):
        node = pending.pop()
        if isinstance(node, p.Compare):
            found.append(node)
        elif isinstance(node, p.Logic | p.Not):
            pending.extend(reversed(node.operands))
        else:
            break
        if not pending:
            return found
    return []


def _subject(comparison: p.Compare) -> p.Node:
    left, right = comparison.operands
    return right if isinstance(left, p.Const) else left


def _edges(comparison: p.Compare) -> tuple[float, ...]:
    """The floats at which the comparison can change; none unless one side is a finite number."""
    left, right = comparison.operands
    fixed, slack = left if isinstance(left, p.Const) else right, comparison.slack
    if not isinstance(fixed, p.Const) or not math.isfinite(number := float(fixed.value)):
        return ()
    low, high = window(number, slack)
    if fixed is right:
        return low, math.nextafter(high, math.inf)
    # Here the window goes with the subject, and rounding moves each edge by a float or two.
    edges = (
        _first_float(low, lambda x: window(x, slack)[1] >= number),
        _first_float(high, lambda x: window(x, slack)[0] > number),
    )
    return () if any(map(math.isnan, edges)) else edges


def _first_float(x: float, reached: Callable[[float], bool]) -> float:
    """The lowest float at which `reached` holds, or NaN if that is not close to `x`."""
    for _ in range(8):
        below = math.nextafter(x, -math.inf)
        if reached(x) and not reached(below):
            return x
        x = below if reached(x) else math.nextafter(x, math.inf)
    return math.nan


def _holds(condition: p.Node, x: float) -> bool:
    if isinstance(condition, p.Compare):
        left, right = (float(s.value) if isinstance(s, p.Const) else x for s in condition.operands)
        return COMPARE[condition.operator](left, *window(right, condition.slack))
    parts = [_holds(each, x) for each in condition.children]
    if isinstance(condition, p.Logic):
        return any(parts) if condition.settles else all(parts)
    return not parts[0]
