"""A program along one of its inputs: where its rows change, and where it reaches a level.

The input's range is cut, node by node, wherever a node turns, steps or stops being defined. Between
two cuts the node only rises or only falls, so it passes a level once at most, and a bracketing
search cannot miss that. Only where two terms move against each other are the turning points not
known beforehand; there they are found by sampling.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, combinations, groupby, pairwise
from typing import Any, NamedTuple, assert_never

from maskengine.engine import roots
from maskengine.engine.outcomes import Outcome
from maskengine.engine.program import nodes as p
from maskengine.engine.program.optimise import compile_with_bisection, with_interval_tables
from maskengine.engine.program.scalar import CONTINUOUS, Stop, compile_scalar
from maskengine.engine.roots import FAR, Range
from maskengine.errors import EvaluationError
from maskengine.expression.boundary import AT_ZERO, RELATIVE
from maskengine.expression.functions import FUNCTIONS, Function
from maskengine.rulefile.input_domain import edges, plain_range, written_range
from maskengine.rulefile.tree import Input

MAX_TURNS = 10_000
MAX_STEPS = 5_000_000
EVERYWHERE = -math.inf, math.inf
_SAMPLES = 16
# The value beside a cut is taken this far from it, as a share of its size.
_BESIDE = 100 * RELATIVE


class Stretch(NamedTuple):
    """A part of an input's range with no breakpoint in it. `halt` is None where it has values."""

    low: float
    high: float
    halt: p.Halt | None

    @property
    def refused(self) -> bool:
        """Whether the rule refuses these inputs, so that they are outside its range."""
        return self.halt is not None and self.halt.outcome is Outcome.INVALID


class Breakpoints:
    """The breakpoint finder, for `nodes` that read the input `declared` and no other.

    It covers the input's range, or the part of that `between` two values. An input that must be a
    whole number is followed through the numbers in between as well.
    """

    def __init__(
        self,
        nodes: list[p.Node],
        declared: Input,
        between: Range = EVERYWHERE,
        steps: int = MAX_STEPS,
    ) -> None:
        self.name, self._steps_left = declared.name, steps
        self.ends = _overlap(written_range(declared), between)
        low, high = _overlap(_overlap(plain_range(declared), between), (-FAR, FAR))
        self.range = 1 / FAR if 0 < low < 1e-300 else low, -1 / FAR if -1e-300 < high < 0 else high
        self._runs = compile_with_bisection(nodes)
        self._varying = {node for node, reads in p.inputs_of(nodes).items() if reads}
        self._gaps: dict[tuple[p.Node, p.Node], p.Node] = {}
        self._choosers: dict[p.Node, p.Node] = {}
        self._known: dict[tuple[p.Node, Range, bool], list[float]] = {}
        # An open end is a hair inside the bound already, so nothing beside it is left out.
        self._widths = {end: math.ulp(0.0) for end in self.range if end not in self.ends}

    def stretches(self, root: p.Node) -> list[Stretch]:
        """The range, cut wherever a row, a point of a table, a Note or the scope changes."""
        found: list[Stretch] = []
        rows: object = None
        for low, high, halt in self._parts(root, turning=False):
            before, rows = rows, (self._rows(root, roots.inside(low, high)), halt)
            if before == rows and rows[0] == self._rows(root, low):
                low = found.pop().low
            found.append(Stretch(low, high, halt))
        return found

    def halts(self, root: p.Node) -> list[Stretch]:
        """Every part of the range with its halt, also where only a formula is undefined."""
        return list(self._parts(root, turning=True))

    def crossings(self, left: p.Node, right: p.Node, within: Range | None = None) -> list[float]:
        """Where `left` meets `right` or steps across it. A stretch on it gives its two ends."""
        low, high = within = within or self.range
        gap, side = self._gap(left, right), partial(self.side, left, right)
        if _is_input(left) and right not in self._varying:
            return [x] if low <= (x := self._number(right, low)) <= high else []
        points = self._points(gap, within)
        found = [
            self._root(gap, 0.0, a, b, lambda x: side(x, 0.01) == 0)
            for a, b in self._pieces(gap, points)
            if side(a) * side(b) < 0
        ]
        flat = [False, *(side(roots.inside(*ends)) == 0 for ends in pairwise(points)), False]
        for index, cut in enumerate(points):
            near = self._beside(points, index)
            sides = [side(x) for x in (cut, *near)]
            reached = any(self._comes_to_zero(gap, cut, x) for x in near)
            is_open_end = cut in self.range and cut not in self.ends
            if is_open_end or (flat[index] and flat[index + 1] and not any(sides)):
                continue
            if not any(sides) and not (flat[index] or flat[index + 1] or cut in within):
                # A curve that only touches is level there, so its turning point is known roughly.
                found.append(roots.shortest(cut, low, high, lambda x: side(x, 0.01) == 0))
            elif reached or 0 in sides or (-1 in sides and 1 in sides):
                found.append(cut)
        return sorted(set(found))

    def passes(
        self, node: p.Node, levels: Sequence[float], within: Range | None = None
    ) -> list[float]:
        """The points at which a node passes one of these ascending levels, and its own cuts."""
        low, high = within = within or self.range
        if _is_input(node):
            return [x for x in levels if low <= x <= high]
        found = list(self._cuts(node, within, True))
        for a, b in self._pieces(node, self._points(node, within)):
            least, most = sorted((self._number(node, a), self._number(node, b)))
            for level in levels[bisect_right(levels, least) : bisect_left(levels, most)]:
                is_at = partial(self._is_at, node, level, 0.01 * RELATIVE * abs(level))
                found.append(self._root(node, level, a, b, is_at))
        return found

    def _points(self, node: p.Node, within: Range, turning: bool = True) -> list[float]:
        return _framed(self._cuts(node, within, turning), within)

    def _cuts(self, node: p.Node, within: Range, turning: bool) -> list[float]:
        """The ascending points inside a range at which a node changes row or, if asked, turns."""
        if node not in self._varying:
            return []
        if (key := (node, within, turning)) not in self._known:
            self._known[key] = _distinct(self._find_cuts(node, within, turning), within)
        return self._known[key]

    def _find_cuts(self, node: p.Node, within: Range, turning: bool) -> Iterable[float]:
        below = chain.from_iterable(self._cuts(child, within, turning) for child in node.children)
        match node:
            case p.Apply():
                return self._turns(node, list(below), within) if turning else below
            case p.Compare():
                return self._comparison(node, within)
            case p.Select():
                return self._select(node, within, turning)
            case p.Lookup():
                return self.passes(node.operands[0], node.xs, within)
            case p.CheckInput():
                return self.passes(node.operands[0], edges(node.declared), within)
            case p.Equal() | p.Not() | p.Logic() | p.Assume() | p.Defined() | p.Provenance():
                return below
            case p.Arg() | p.Const() | p.Halt():
                return []
            case p.IntervalTable():
                raise ValueError("breakpoints are found in the rows as they are written")
            case _:
                assert_never(node)

    def _comparison(self, node: p.Compare, within: Range) -> list[float]:
        left, right = node.operands
        found = self.crossings(left, right, within)
        for x in found:
            self._widen(x, lambda near: self.side(left, right, near, 2.0) == 0)
        return found + self._cuts(self._gap(left, right), within, True)

    def _select(self, node: p.Select, within: Range, turning: bool) -> list[float]:
        """A row counts only where it is chosen: elsewhere it may be undefined, or wave for ever."""
        tests = (self._cuts(condition, within, False) for condition, _ in node.cases)
        found = _distinct(chain.from_iterable(tests), within)
        for part in pairwise(_framed(found, within)):
            if chosen := self._chosen(node, roots.inside(*part))[1]:
                found += self._cuts(chosen, part, turning)
        return found

    def _turns(self, node: p.Apply, found: list[float], within: Range) -> list[float]:
        """The cuts of an operation, added to those of its operands."""
        moving = [operand for operand in node.operands if operand in self._varying]
        function = FUNCTIONS.get(node.operation)
        if function and function.shape == "extreme":
            pairs = combinations(node.operands, 2)
            return found + [x for pair in pairs for x in self.crossings(*pair, within)]
        for operand in moving:
            if function:
                found += self._function_turns(function, operand, within)
            elif node.operation in ("/", "^") or (node.operation == "*" and len(moving) > 1):
                found += self.passes(operand, [0.0], within)
        if len(moving) > 1:
            for a, b in list(self._pieces(node, _framed(_distinct(found, within), within))):
                if self._pull_apart(node, a, b):
                    found += roots.turns(partial(self._number, node), roots.grid(a, b, _SAMPLES))
        return found

    def _function_turns(self, function: Function, argument: p.Node, within: Range) -> list[float]:
        levels = {end for end in function.domain if math.isfinite(end)}
        if function.shape in ("valley", "other"):
            levels.add(0.0)
        elif function.shape in ("stairs", "wave"):
            pieces = self._pieces(argument, self._points(argument, within))
            values = [self._number(argument, x) for piece in pieces for x in piece] or [0.0]
            low, high = min(values), max(values)
            count = (high - low) / (math.pi if function.shape == "wave" else 1)
            if not count < MAX_TURNS:
                raise self._too_much(f"has more than the limit of {MAX_TURNS} turns or steps")
            if function.shape == "wave":
                grid = roots.grid(low, high, 4 * int(count) + _SAMPLES)
                levels.update(roots.turns(function.compute, grid))
            else:
                levels.update(map(float, range(math.floor(low), math.ceil(high) + 1)))
        found = self.passes(argument, sorted(levels), within) if levels else []
        for x in (*found, *within) if function.shape == "stairs" else ():
            if math.isfinite(y := self._number(argument, x)):
                width = 2 * RELATIVE * (abs(round(y)) or 1)
                self._widen(x, partial(self._is_at, argument, round(y), width))
        return found

    def _pull_apart(self, node: p.Apply, a: float, b: float) -> bool:
        """Whether, from a to b, one operand raises the result while another lowers it."""
        (x, later_x), (y, later_y) = (
            (self._number(operand, a), self._number(operand, b)) for operand in node.operands
        )
        if x == later_x or y == later_y:
            return False
        together = (x < later_x) == (y < later_y)
        if node.operation in ("*", "/"):
            together ^= (x + later_x < 0) != (y + later_y < 0)
        if node.operation in ("+", "*"):
            return not together
        return together or node.operation not in ("-", "/")

    def _parts(self, root: p.Node, turning: bool) -> Iterator[Stretch]:
        for low, high in pairwise(self._points(root, self.range, turning)):
            value = self._value(root, roots.inside(low, high))
            yield Stretch(low, high, value if isinstance(value, p.Halt) else None)

    def _rows(self, root: p.Node, x: float) -> dict[p.Node, object]:
        """The row of each table of rows or points that the result at x goes through."""
        rows: dict[p.Node, object] = {}
        pending = [root]
        while pending:
            if (node := pending.pop()) in rows or node not in self._varying:
                continue
            rows[node], below = None, node.children
            if isinstance(node, p.Select):
                rows[node], chosen = self._chosen(node, x)
                below = (chosen,) if chosen else ()
            elif isinstance(node, p.Lookup):
                rows[node] = bisect_right(node.xs, self._number(below[0], x))
            pending += below
        return rows

    def _chosen(self, node: p.Select, x: float) -> tuple[object, p.Node | None]:
        """The place and the value of the row that holds at x, or else the halt and None."""
        if node not in self._choosers:
            places = range(len(node.operands))
            numbered = (
                p.Const(float(place)) if place % 2 or place == places[-1] else node.operands[place]
                for place in places
            )
            chooser = self._choosers[node] = replace(node, operands=tuple(numbered))
            self._runs[chooser] = compile_scalar(with_interval_tables(chooser))
        place = self._value(self._choosers[node], x)
        return place, None if isinstance(place, p.Halt) else node.operands[int(place)]

    def _pieces(self, node: p.Node, points: list[float]) -> Iterator[Range]:
        """What lies between the points, from just beside each, as far as the node is defined."""
        for index in range(len(points) - 1):
            low, high = self._beside(points, index)[1], self._beside(points, index + 1)[0]
            if piece := roots.defined_part(partial(self._number, node), low, high):
                yield piece

    def _beside(self, points: list[float], index: int) -> Range:
        x = points[index]
        width = self._widths.get(x) or _BESIDE * abs(x) or 1 / FAR
        before, after = points[max(index - 1, 0)], points[min(index + 1, len(points) - 1)]
        return x - min(width, (x - before) / 4), x + min(width, (after - x) / 4)

    def _widen(self, x: float, counts_as_equal: Callable[[float], bool]) -> None:
        """A boundary has a width, which is large beside x where x is a small part of a sum."""
        first = _BESIDE * abs(x) or 4 * AT_ZERO
        for sign in (-1, 1):
            widths = (first * 4**power for power in range(12))
            clear = next((w for w in widths if not counts_as_equal(x + sign * w)), first)
            self._widths[x] = max(self._widths.get(x, 0.0), clear)

    def _comes_to_zero(self, node: p.Node, cut: float, beside: float) -> bool:
        """Whether a node that is followed from beside a cut reaches 0 by then, but for rounding."""
        near, further = self._number(node, beside), self._number(node, 2 * beside - cut)
        if beside == cut or not math.isfinite(change := near - further):
            return False
        rounding = abs(change) * 8 * math.ulp(cut) / abs(beside - cut)
        return abs(near + change) <= rounding or (near + change) * near < 0

    def _root(
        self, node: p.Node, level: float, a: float, b: float, fits: Callable[[float], bool]
    ) -> float:
        return roots.shortest(roots.root(lambda x: self._number(node, x) - level, a, b), a, b, fits)

    def _gap(self, left: p.Node, right: p.Node) -> p.Node:
        """A node for the difference of two."""
        if (left, right) not in self._gaps:
            gap = self._gaps[left, right] = p.Apply((left, right), "-")
            one, other = (self._runs.get(side) or compile_scalar(side) for side in (left, right))
            self._runs |= {left: one, right: other, gap: lambda m: one(m) - other(m)}
            if not self._varying.isdisjoint(gap.operands):
                self._varying.add(gap)
        return self._gaps[left, right]

    def side(self, left: p.Node, right: p.Node, x: float, share: float = 1.0) -> float:
        """-1, 0 or 1 as `left` is below, on or above `right`, with a `share` of the usual width."""
        y, bound = self._number(left, x), self._number(right, x)
        if y == bound or abs(y - bound) < share * (RELATIVE * abs(bound) or AT_ZERO) < math.inf:
            return 0
        return 1 if y > bound else -1 if y < bound else math.nan

    def _is_at(self, node: p.Node, level: float, width: float, x: float) -> bool:
        return abs(self._number(node, x) - level) <= width

    def _number(self, node: p.Node, x: float) -> float:
        if type(node) is p.Const:
            return float(node.value)
        value = self._value(node, x)
        return math.nan if type(value) is p.Halt else float(value)

    def _value(self, node: p.Node, x: float) -> Any:
        """What a node gives at x, or the Halt that it ends in."""
        self._steps_left -= 1
        if self._steps_left < 0:
            raise self._too_much("takes too long to follow")
        try:
            return self._runs[node]({self.name: x, CONTINUOUS: True})
        except Stop as stop:
            return stop.halt

    def _too_much(self, problem: str) -> EvaluationError:
        hint = f"give a narrower range of {self.name}"
        return EvaluationError(f"along {self.name} the rule {problem}", hint=hint, name=self.name)


class ChoiceBreakpoints(Breakpoints):
    """The finder for an input with numeric choices, which has no values between them.

    A stretch is one choice, and what changes between two choices does so at the later one.
    """

    def __init__(self, nodes: list[p.Node], declared: Input, between: Range = EVERYWHERE) -> None:
        super().__init__(nodes, declared, between)
        self._choices = [x for x in declared.numeric_choices if between[0] <= x <= between[1]]
        self.range = min(self._choices, default=math.inf), max(self._choices, default=-math.inf)

    def stretches(self, root: p.Node) -> list[Stretch]:
        alike = groupby(self.halts(root), lambda part: (self._rows(root, part.low), part.halt))
        return [next(parts) for _, parts in alike]

    def halts(self, root: p.Node) -> list[Stretch]:
        values = ((x, self._value(root, x)) for x in self._choices)
        return [Stretch(x, x, value if isinstance(value, p.Halt) else None) for x, value in values]

    def crossings(self, left: p.Node, right: p.Node, within: Range | None = None) -> list[float]:
        self._gap(left, right)
        sides = pairwise([math.nan, *(self.side(left, right, x) for x in self._choices)])
        return [x for x, (a, b) in zip(self._choices, sides, strict=True) if b == 0 or a * b < 0]


def _overlap(one: Range, other: Range) -> Range:
    return max(one[0], other[0]), min(one[1], other[1])


def _framed(points: list[float], within: Range) -> list[float]:
    return [within[0], *points, within[1]]


def _is_input(node: p.Node) -> bool:
    while isinstance(node, p.Provenance):
        node = node.operands[0]
    return isinstance(node, p.Arg)


def _distinct(points: Iterable[float], within: Range) -> list[float]:
    """The points inside a range, in order. Of those that differ by rounding, the shortest stays."""
    kept = [within[0]]
    for x in sorted({x for x in points if within[0] < x < within[1]}):
        if x - kept[-1] > RELATIVE * abs(x):
            kept.append(x)
        elif len(kept) > 1 and len(repr(x)) < len(repr(kept[-1])):
            kept[-1] = x
    return [x for x in kept[1:] if within[1] - x > RELATIVE * abs(x)]
