"""A program's boundaries: its comparisons, and the edges of its functions' domains."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from itertools import combinations, islice, permutations
from typing import NamedTuple

from maskengine.analysis.search.sweep import Program
from maskengine.engine.breakpoints import Breakpoints
from maskengine.engine.program import nodes as p
from maskengine.engine.program.optimise import simplify
from maskengine.errors import EvaluationError
from maskengine.expression.functions import FUNCTIONS
from maskengine.rulefile.input_domain import edges
from maskengine.rulefile.tree import Input

_MOST_CROSSINGS = 200
_MOST_STEPS = 100_000
_ZERO = p.Const(0.0)


class Crossing(NamedTuple):
    """A place where `left` passes `right`. A `pole` is an edge of a function's domain."""

    left: p.Node
    right: p.Node
    pole: bool = False


class Subject(NamedTuple):
    """The input that a term only shifts, scales or mirrors, and the `steps` by which it does."""

    name: str
    steps: tuple[Hashable, ...] = ()


class Boundaries:
    """The boundaries of some programs, sorted by how they can be found.

    By input, `breakpoints` bound it outright, and `knots` are table points and other values worth
    trying. All other boundaries are `moving`, and are searched for on each line. At the `swaps`
    among them two bounds on one input change places, as when rows overlap for some antennas only.
    """

    def __init__(self, programs: Sequence[Program], inputs: Mapping[str, Input]) -> None:
        nodes = [node for program in programs for node in program.nodes]
        self.reads = defaultdict(frozenset, p.inputs_of(nodes))
        self.breakpoints: dict[str, set[float]] = defaultdict(set)
        self.knots: dict[str, set[float]] = defaultdict(set)

        @cache
        def finder(name: str) -> Breakpoints:
            own = [node for node in nodes if self.reads[node] <= {name}]
            return Breakpoints(own, inputs[name], steps=_MOST_STEPS)

        self._finder, self._inputs = finder, inputs
        self._subjects: dict[p.Node, Subject | None] = {}
        for node in nodes:
            self._subjects[node] = self._subject(node)
        tests = [node for node in nodes if isinstance(node, p.Compare)]
        crossings = {test: Crossing(test.operands[0], test.operands[1]) for test in tests}
        # These comparisons can change only at the breakpoints.
        self.solved = {test for test in tests if self._solve(crossings[test])}
        moving = [crossings[test] for test in tests if test not in self.solved]
        for edge in (edge for node in nodes for edge in _domain_edges(node)):
            solved = not self.reads[edge.left] or (self._subjects[edge.left] and self._solve(edge))
            # At the bottom of a null, two ways of writing one formula differ by rounding alone.
            if not solved and not (edge.pole and len(programs) > 1):
                moving.append(edge)
        moving += self._table_points([node for node in nodes if isinstance(node, p.Lookup)])
        self.swaps = list(islice(self._swaps(tests), _MOST_CROSSINGS))
        self.moving = list(dict.fromkeys(moving + self.swaps))

    def inputs_of(self, crossing: Crossing) -> frozenset[str]:
        return self.reads[crossing.left] | self.reads[crossing.right]

    def subjects(self, test: p.Node) -> list[str]:
        """The inputs that a comparison bounds outright, as `phi < phi_m` does phi."""
        return [found.name for side in test.children if (found := self._subjects[side])]

    def _solve(self, crossing: Crossing) -> bool:
        """Note where a crossing of one input lies, and tell whether that is sure to be all."""
        left, right, _ = crossing
        name, *others = self.inputs_of(crossing) or [""]
        if not name or others or self._inputs[name].expression_type != "number":
            return not name
        outright = any(
            self._subjects.get(a) and not self.reads[b] for a, b in permutations(crossing[:2])
        )
        with suppress(EvaluationError):
            found = self._finder(name).crossings(left, right)
            (self.breakpoints if outright else self.knots)[name].update(found)
            return outright
        return False

    def _subject(self, node: p.Node) -> Subject | None:
        if isinstance(node, p.Arg):
            return Subject(node.name)
        varying = [child for child in node.children if self.reads[child]]
        if len(varying) != 1 or not (inner := self._subjects[varying[0]]):
            return None
        if isinstance(node, p.Provenance | p.Defined | p.CheckInput):
            return inner
        if not isinstance(node, p.Apply):
            return None
        divided = node.operation == "/" and node.operands[0] is varying[0]
        if not (divided or node.operation in ("+", "-", "*", "neg", "abs")):
            return None
        step = (
            node.operation,
            *(self._key(part) if part not in varying else None for part in node.operands),
        )
        return Subject(inner.name, (*inner.steps, step))

    def _key(self, node: p.Node) -> Hashable:
        """The value of a node that reads no input, and otherwise the node."""
        return node if self.reads[node] else getattr(simplify(node, {}), "value", node)

    def _table_points(self, tables: list[p.Lookup]) -> Iterator[Crossing]:
        # A point that all tables share cannot be where two editions differ.
        points = [set(zip(table.xs, table.ys, strict=True)) for table in tables]
        shared = set.intersection(*points) if points else set()
        for table, own in zip(tables, points, strict=True):
            over = table.operands[0]
            is_log = isinstance(over, p.Apply) and over.operation == "log10"
            if subject := self._subjects[over.children[0] if is_log else over]:
                with suppress(EvaluationError):
                    self.knots[subject.name].update(
                        self._finder(subject.name).passes(over, table.xs)
                    )
                    continue
            yield from (
                Crossing(over, p.Const(x)) for x, _ in sorted(own - shared)[:_MOST_CROSSINGS]
            )

    def _swaps(self, tests: list[p.Compare]) -> Iterator[Crossing]:
        bounds: dict[Subject, dict[Hashable, p.Node]] = defaultdict(dict)
        for test in tests:
            for side, bound in (test.operands, test.operands[::-1]):
                if (subject := self._subjects[side]) and subject.name not in self.reads[bound]:
                    bounds[subject][self._key(bound)] = bound
        for group in bounds.values():
            moving = [bound for bound in group.values() if self.reads[bound]]
            fixed = [bound for bound in group.values() if not self.reads[bound]]
            yield from (Crossing(*pair) for pair in combinations(moving, 2))
            yield from (Crossing(one, other) for one in moving for other in fixed)


def _domain_edges(node: p.Node) -> Iterator[Crossing]:
    """Where an operation, or an input that is worked out, may stop being defined."""
    if isinstance(node, p.CheckInput):
        yield from (Crossing(node.operands[0], p.Const(x)) for x in edges(node.declared))
    if not isinstance(node, p.Apply):
        return
    argument, last = node.operands[0], node.operands[-1]
    if node.operation == "/":
        yield from _zeros(last)
    elif node.operation == "^" and not (isinstance(last, p.Const) and float(last.value) % 1 == 0):
        yield from _zeros(argument)
    elif function := FUNCTIONS.get(node.operation):
        for end in filter(math.isfinite, function.domain):
            yield from [Crossing(argument, p.Const(end), pole=True)] if end else _zeros(argument)


def _zeros(node: p.Node) -> Iterator[Crossing]:
    """The zeros of a term's factors, since a square touches zero without passing it."""
    return (Crossing(n, _ZERO, pole=True) for n in descend([node], _factors) if not _factors(n))


def _factors(node: p.Node) -> Sequence[p.Node]:
    match node:
        case p.Provenance(parts) | p.Defined(parts) | p.Apply(parts, "*" | "abs" | "neg"):
            return parts
        case p.Apply(parts, "^" | "/" | "sqrt"):
            return parts[:1]
    return ()


def descend(roots: Iterable[p.Node], into: Callable[[p.Node], Sequence[p.Node]]) -> list[p.Node]:
    """Each node once, from the roots down through what `into` gives for it."""
    pending, seen = list(roots), dict[p.Node, None]()
    while pending:
        if (node := pending.pop()) not in seen:
            seen[node] = None
            pending += into(node)
    return list(seen)
