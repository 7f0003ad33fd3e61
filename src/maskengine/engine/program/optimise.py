"""The same program with less to do: constants worked out, and rows found by bisection."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import fields, replace

from maskengine.engine.program import nodes as p
from maskengine.engine.program.scalar import Run, Stop, compile_nodes, compile_scalar
from maskengine.expression.boundary import COMPARE, window
from maskengine.rulefile.tree import InputValue

_MAX_CONDITION_PARTS = 50
_MANY_ROWS = 20


def simplify(root: p.Node, fixed: Mapping[str, InputValue]) -> p.Node:
    """The program with constants worked out, equal terms shared and no Provenance.

    `fixed` holds the inputs whose values are known. Values and outcomes stay as they were.
    Errors may lose detail, so their messages come from a run of the full program.
    """
    done: dict[p.Node, p.Node] = {}
    shared: dict[object, p.Node] = {}
    for node in p.walk(root):
        simple = node
        if isinstance(node, p.Arg) and node.name in fixed:
            simple = p.Const(fixed[node.name])
        elif isinstance(node, p.Compound):
            simple = _fold(replace(node, operands=tuple(done[part] for part in node.operands)))
        done[node] = shared.setdefault(_key(simple), simple)
    return done[root]


def _key(node: p.Node) -> object:
    if isinstance(node, p.Const):
        # repr keeps true from 1.0, and 0.0 from -0.0.
        return repr(node.value)
    return type(node), *(getattr(node, field.name) for field in fields(node))


def _fold(node: p.Node) -> p.Node:
    if isinstance(node, p.Provenance):
        return node.operands[0]
    if isinstance(node, p.Select):
        return _fold_select(node)
    if all(isinstance(operand, p.Const | p.Halt) for operand in node.children):
        try:
            return p.Const(compile_scalar(node)({}))
        except Stop as stop:
            return stop.halt
    if isinstance(node, p.Logic):
        known = [part.value for part in node.operands if isinstance(part, p.Const)]
        if node.is_or in known:
            return p.Const(node.is_or)
        rest = tuple(part for part in node.operands if not isinstance(part, p.Const))
        return rest[0] if len(rest) == 1 else replace(node, operands=rest)
    unknown = next(part for part in node.children if not isinstance(part, p.Const))
    return unknown if isinstance(unknown, p.Halt) else node


def _fold_select(node: p.Select) -> p.Node:
    cases = [(c, v) for c, v in node.cases if not (isinstance(c, p.Const) and not c.value)]
    otherwise = node.otherwise
    if cases and isinstance(cases[0][0], p.Halt):
        return cases[0][0]
    overlap = node.overlap if len(cases) > 1 else None
    if overlap is None:
        for index, (condition, value) in enumerate(cases):
            if isinstance(condition, p.Const | p.Halt):
                otherwise = value if isinstance(condition, p.Const) else condition
                del cases[index:]
                break
    if not cases:
        return otherwise
    return p.Select((*(part for case in cases for part in case), otherwise), node.purpose, overlap)


def with_interval_tables(root: p.Node) -> p.Node:
    """A simplified program with an IntervalTable for each Select that can be one.

    The row between two edges is found by running the conditions themselves, so the table has the
    gaps, overlaps and boundaries of the rows that it stands for.
    """
    return _interval_forms(p.walk(root))[root]


def _interval_forms(nodes: Iterable[p.Node], fewest_rows: int = 0) -> dict[p.Node, p.Node]:
    """Each node as `with_interval_tables` gives it. A node comes after those that it reads."""
    done: dict[p.Node, p.Node] = {}
    for node in nodes:
        new = node
        if isinstance(node, p.Compound):
            new = replace(node, operands=tuple(done[part] for part in node.operands))
        if isinstance(new, p.Select) and len(new.operands) > 2 * fewest_rows:
            new = _interval_table(new) or new
        done[node] = new
    return done


def never_nan(node: p.Node) -> bool:
    """Whether the node's value, where it has one, needs no test for NaN."""
    return isinstance(node, p.Arg | p.Defined | p.CheckInput) or (
        isinstance(node, p.Const) and node.value == node.value
    )


def compile_with_bisection(nodes: list[p.Node]) -> dict[p.Node, Run]:
    """As `compile_nodes`, with the rows of long tables found by bisection."""
    if not any(isinstance(node, p.Select) and len(node.cases) >= _MANY_ROWS for node in nodes):
        return compile_nodes(nodes)
    forms = _interval_forms(nodes, _MANY_ROWS)
    runs = compile_nodes(list(p.walk(*forms.values())))
    return {node: runs[form] for node, form in forms.items()}


def _interval_table(select: p.Select) -> p.IntervalTable | None:
    first: p.Compare | None = None
    changes: dict[float, list[tuple[int, bool]]] = defaultdict(list, {-math.inf: []})
    for row, (condition, _) in enumerate(select.cases):
        comparisons = _comparisons(condition)
        if not comparisons:
            return None
        first = first or comparisons[0]
        edges = {-math.inf}
        for test in comparisons:
            if _subject(test) is not _subject(first) or not (own := _edges(test)):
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
    return p.IntervalTable((*operands, *places), tuple(starts[1:]), tuple(picks))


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
    parts = [_holds(part, x) for part in condition.children]
    if isinstance(condition, p.Logic):
        return any(parts) if condition.is_or else all(parts)
    return not parts[0]
