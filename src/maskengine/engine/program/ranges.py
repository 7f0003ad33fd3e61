"""The same program with less to do, for inputs that are known to lie within ranges.

With a diameter for each angle, the edge of the main lobe differs in every element, but is always
under some small angle. Only the elements under that angle need it worked out.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise, product

from maskengine.engine.program import nodes as p
from maskengine.engine.program.intervals import (
    Interval,
    accepted,
    applied,
    compared,
    constant,
    union,
)
from maskengine.engine.program.optimise import simplify
from maskengine.expression.boundary import window

Ranges = Mapping[str, tuple[float, float]]
# The values of the nodes that are sure neither to halt nor to be NaN.
Known = dict[p.Node, Interval]
_MOST_BOXES, _MOST_ROWS, _MOST_OPERANDS = 8, 32, 4


def rounded_out(low: float, high: float) -> tuple[float, float]:
    """A range round this one, of a few sizes only, so that similar arrays share a program."""

    def up(x: float) -> float:
        fraction, exponent = math.frexp(x)
        return math.ldexp(math.ceil(fraction * 8) / 8, exponent) if 1e-300 < abs(x) < 1e300 else x

    # A least value that is small beside the greatest is chance, as among random angles.
    return 0.0 if 0 <= low < high / 1000 else -up(-low), up(high)


def within_ranges(root: p.Node, ranges: Ranges) -> p.Node:
    """A simplified program without the tests that these ranges of its inputs settle."""
    nodes = list(p.walk(root))
    boxes = [_intervals(nodes, box) for box in _boxes(ranges)]
    done: dict[p.Node, p.Node] = {}
    for node in nodes:
        new = _rebuilt(node, done)
        if interval := _in_all(node, boxes):
            if isinstance(node, p.Compare) and interval.low == interval.high:
                new = p.Const(bool(interval.low))
            elif isinstance(node, p.Defined | p.CheckInput):
                new = new.children[0]
        done[node] = new
    nodes = list(p.walk(simplify(done[root], {})))
    boxes = [_intervals(nodes, box) for box in _boxes(ranges)]
    known: Known = {}
    for node in nodes:
        new = _rebuilt(node, done)
        if interval := _in_all(node, boxes):
            known[new] = interval
        done[node] = (_table(new, known) if isinstance(new, p.Select) else None) or new
    return done[nodes[-1]]


def _rebuilt(node: p.Node, done: Mapping[p.Node, p.Node]) -> p.Node:
    if isinstance(node, p.Compound):
        return replace(node, operands=tuple(done[part] for part in node.operands))
    return node


def _in_all(node: p.Node, boxes: list[Known]) -> Interval | None:
    if not all(node in box for box in boxes):
        return None
    return boxes[0][node] if isinstance(node, p.Const) else union([box[node] for box in boxes])


def _boxes(ranges: Ranges) -> list[Ranges]:
    """The ranges in parts, since intervals are loose where two sides of a test move together."""
    parts = {name: [ends] for name, ends in ranges.items()}
    wide = [name for name, (low, high) in ranges.items() if 0 < 2 * low < high < 1e300]
    for name in wide:
        (low, high), count = ranges[name], int(_MOST_BOXES ** (1 / len(wide)))
        inner = (low * (high / low) ** (n / count) for n in range(1, count))
        parts[name] = list(pairwise([low, *inner, high]))
    return [dict(zip(parts, box, strict=True)) for box in product(*parts.values())]


def _intervals(nodes: list[p.Node], ranges: Ranges) -> Known:
    known: Known = {}
    for node in nodes:
        if all(part in known for part in node.children):
            interval = _interval(node, [known[part] for part in node.children], ranges)
            if interval and not interval.nan:
                known[node] = interval
    return known


def _interval(node: p.Node, parts: list[Interval], ranges: Ranges) -> Interval | None:
    match node:
        case p.Const(float(value)):
            return constant(value)
        case p.Arg(name) if name in ranges:
            return Interval(*ranges[name])
        case p.Apply(_, operation) if len(parts) <= _MOST_OPERANDS:
            low, high, nan, _ = applied(operation, parts)
            # NumPy rounds its functions in its own way.
            return Interval(window(low)[0], window(high)[1], nan)
        case p.Compare(_, operator, slack):
            return compared(operator, parts[0], parts[1], slack)
        case p.Defined() if parts[0].high < math.inf:
            return parts[0]
        case p.CheckInput(_, declared) if declared.type == "number":
            (x,), allowed = parts, accepted(declared)
            inside = allowed.low <= x.low and x.high <= allowed.high
            return x if inside and not (x.has_zero or declared.numeric_choices) else None
    return None


def _table(select: p.Select, known: Known) -> p.IntervalTable | None:
    """The rows by the size of one input, with the Select itself where that does not settle them."""
    conditions = [condition for condition, _ in select.cases]
    parts = [part for condition in conditions for part in _simple_parts(condition)]
    tests = [part for part in parts if isinstance(part, p.Compare) and part in known]
    sides = {test.operands[0] for test in tests}
    if len(conditions) > _MOST_ROWS or len(sides) != 1 or len(tests) < len(parts):
        return None
    (subject,) = sides
    bounds = [(known[test.operands[1]], test.slack) for test in tests]
    if not isinstance(subject, p.Arg) or all(bound.exact for bound, _ in bounds):
        return None
    edges = {-math.inf}
    for bound, slack in bounds:
        past = math.nextafter(window(bound.high, slack)[1], math.inf)
        edges |= {window(bound.low, slack)[0], past}
    places: dict[p.Node, int] = {}
    starts: list[float] = []
    picks: list[int] = []
    for start, end in pairwise([*sorted(edges - {math.inf}), math.inf]):
        piece = Interval(start, math.nextafter(end, -math.inf))
        value = _row(select, [_holds(condition, piece, known) for condition in conditions])
        if picks[-1:] != [pick := places.setdefault(value, len(places) + 1)]:
            starts.append(start)
            picks.append(pick)
    return p.IntervalTable((subject, *places), tuple(starts[1:]), tuple(picks))


def _row(select: p.Select, holds: list[Interval]) -> p.Node:
    """The value that is sure to be chosen, or else the Select."""
    possible = [at for at, truth in enumerate(holds) if truth.high]
    if not possible:
        return select.otherwise
    sure = holds[possible[0]].low and (len(possible) == 1 or not select.overlap)
    return select.cases[possible[0]][1] if sure else select


def _simple_parts(condition: p.Node, depth: int = 0) -> list[p.Node]:
    """What a condition joins or negates, but for constants."""
    if isinstance(condition, p.Logic | p.Not) and depth < 3:
        return [leaf for part in condition.operands for leaf in _simple_parts(part, depth + 1)]
    return [] if isinstance(condition, p.Const) else [condition]


def _holds(condition: p.Node, subject: Interval, known: Known) -> Interval:
    if isinstance(condition, p.Compare):
        return compared(condition.operator, subject, known[condition.operands[1]], condition.slack)
    if isinstance(condition, p.Const):
        return constant(bool(condition.value))
    parts = [_holds(part, subject, known) for part in condition.children]
    if isinstance(condition, p.Logic):
        join = max if condition.is_or else min
        return Interval(join(part.low for part in parts), join(part.high for part in parts))
    return Interval(1 - parts[0].high, 1 - parts[0].low)
