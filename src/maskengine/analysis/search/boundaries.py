"""Where a program can change course: its comparisons, and the edges of its functions' domains."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from maskengine.analysis.search.sweep import Program
from maskengine.engine.program import nodes as p
from maskengine.engine.program.optimise import simplify
from maskengine.engine.program.scalar import Stop, compile_scalar
from maskengine.text.numbers import significant

_MOST_FORMS = 6
_MOST_SWITCHES = 200
_ZERO, _ONE, _MINUS_ONE = p.Const(0.0), p.Const(1.0), p.Const(-1.0)


class LinearForm(NamedTuple):
    """`slope * input + offset`. One that is not `exact` holds for some values only."""

    name: str
    slope: float
    offset: float
    exact: bool = True

    def solve(self, target: float) -> float:
        return significant((target - self.offset) / self.slope, 15)


class Crossing(NamedTuple):
    """Something happens where `left` passes `right`. A `pole` is an edge of a function's domain."""

    left: p.Node
    right: p.Node
    pole: bool = False


class Boundaries:
    """By input, `marks` are the boundaries that can be solved for, and `knots` table points.

    `switches` must be found by search. `crossings` are those of them at which two bounds on one
    input change places, which is how rows come to overlap for some antennas only.
    """

    def __init__(self, programs: Sequence[Program]) -> None:
        self.reads: dict[p.Node, frozenset[str]] = {}
        self.marks: dict[str, set[float]] = defaultdict(set)
        self.knots: dict[str, set[float]] = defaultdict(set)
        self._numbers: dict[p.Node, float] = {}
        self._forms: dict[p.Node, tuple[LinearForm, ...]] = {}
        nodes = [node for program in programs for node in program.nodes]
        for node in nodes:
            self._study(node)
        found = [each for node in nodes for each in _switches(node)]
        found += self._table_points([node for node in nodes if isinstance(node, p.Lookup)])
        self.crossings = list(islice(self._crossings(nodes), _MOST_SWITCHES))
        unsolved = [each for each in found if not self._solve(each)]
        if len(programs) > 1:
            # At the bottom of a null, two ways of writing one formula differ by rounding alone.
            unsolved = [each for each in unsolved if not each.pole]
        self.switches = list(dict.fromkeys(unsolved + self.crossings))

    def inputs_of(self, switch: Crossing) -> frozenset[str]:
        return self.reads[switch.left] | self.reads[switch.right]

    def subjects(self, node: p.Node) -> list[str]:
        """The inputs that a comparison bounds outright, as `phi < phi_m` does phi."""
        forms = (form for side in node.children for form in self._forms[side])
        return [form.name for form in forms if form.exact]

    def is_solved(self, node: p.Compare) -> bool:
        """Whether the comparison can change only at one of the marks."""
        sides = [side for side in node.operands if self.reads[side]]
        return not sides or (len(sides) == 1 and bool(self.subjects(node)))

    def _study(self, node: p.Node) -> None:
        if node in self.reads:
            return
        reads = frozenset().union(*(self.reads[child] for child in node.children))
        self.reads[node] = frozenset([node.name]) if isinstance(node, p.Arg) else reads
        self._forms[node] = tuple(dict.fromkeys(self._forms_of(node)))[:_MOST_FORMS]

    def _number(self, node: p.Node) -> float:
        """The value of a node that reads no input; otherwise NaN."""
        if node not in self._numbers:
            value: object = math.nan
            if isinstance(node, p.Const):
                value = node.value
            elif not self.reads[node]:
                try:
                    value = compile_scalar(simplify(node, {}))({})
                except Stop:
                    value = math.nan
            self._numbers[node] = value if isinstance(value, float) else math.nan
        return self._numbers[node]

    def _forms_of(self, node: p.Node) -> Iterator[LinearForm]:
        parts = node.children
        if isinstance(node, p.Arg):
            yield LinearForm(node.name, 1.0, 0.0)
        elif isinstance(node, p.Provenance | p.Defined):
            yield from self._forms[parts[0]]
        elif isinstance(node, p.Select):
            values = (*parts[1::2], parts[-1])
            yield from (f._replace(exact=False) for each in values for f in self._forms[each])
        elif isinstance(node, p.Apply) and any(self._forms[each] for each in parts):
            if linear := self._linear(node):
                inner, slope, offset = linear
                for f in self._forms[inner]:
                    if f.slope * slope and math.isfinite(f.slope * slope + offset):
                        yield LinearForm(
                            f.name, f.slope * slope, f.offset * slope + offset, f.exact
                        )
            elif node.operation in ("min", "max", "abs", "floor", "ceil"):
                yield from (f._replace(exact=False) for each in parts for f in self._forms[each])

    def _linear(self, node: p.Apply) -> tuple[p.Node, float, float] | None:
        if node.operation == "neg":
            return node.operands[0], -1.0, 0.0
        if node.operation not in ("+", "-", "*", "/"):
            return None
        left, right = node.operands
        if not math.isnan(k := self._number(right)):
            steps = {"+": (1.0, k), "-": (1.0, -k), "*": (k, 0.0), "/": (k and 1 / k, 0.0)}
            return left, *steps[node.operation]
        if not math.isnan(k := self._number(left)) and node.operation != "/":
            return right, *{"+": (1.0, k), "-": (-1.0, k), "*": (k, 0.0)}[node.operation]
        return None

    def _solve(self, switch: Crossing) -> bool:
        """Note the marks of a switch, and tell whether they are all that it has."""
        self._study(switch.right)
        for side, other in ((switch.left, switch.right), (switch.right, switch.left)):
            if not self.reads[other]:
                for form in self._forms[side]:
                    if abs(x := form.solve(self._number(other))) < 1e200:
                        self.marks[form.name].add(x)
                return not self.reads[side] or any(form.exact for form in self._forms[side])
        return False

    def _table_points(self, tables: list[p.Lookup]) -> list[Crossing]:
        for table in tables:
            for form in self._forms[table.operands[0]]:
                self.knots[form.name].update(map(form.solve, table.xs))
        # A point that all tables share cannot be where two editions differ.
        points = [set(zip(table.xs, table.ys, strict=True)) for table in tables]
        shared = set.intersection(*points) if points else set()
        return [
            Crossing(table.operands[0], p.Const(x))
            for table, own in zip(tables, points, strict=True)
            if not any(form.exact for form in self._forms[table.operands[0]])
            for x, _ in sorted(own - shared)[:_MOST_SWITCHES]
        ]

    def _crossings(self, nodes: list[p.Node]) -> Iterator[Crossing]:
        bounds: dict[LinearForm, dict[object, p.Node]] = defaultdict(dict)
        for node in nodes:
            if isinstance(node, p.Compare):
                for side, bound in (node.operands, node.operands[::-1]):
                    for form in self._forms[side][:1]:
                        if form.name not in self.reads[bound]:
                            key = bound if self.reads[bound] else self._number(bound)
                            bounds[form._replace(exact=True)][key] = bound
        for group in bounds.values():
            moving = [each for each in group.values() if self.reads[each]]
            fixed = [each for each in group.values() if not self.reads[each]]
            yield from (Crossing(*pair) for pair in combinations(moving, 2))
            yield from (Crossing(one, other) for one in moving for other in fixed)


def _switches(node: p.Node) -> Iterator[Crossing]:
    match node:
        case p.Compare((left, right)):
            yield Crossing(left, right)
        case p.Apply((_, divisor), "/"):
            yield from _zeros(divisor)
        case p.Apply((argument,), "log10" | "ln" | "sqrt"):
            yield from _zeros(argument)
        case p.Apply((base, power), "^") if not _is_whole(power):
            yield from _zeros(base)
        case p.Apply((argument,), "asin" | "acos" | "acosh"):
            yield from (Crossing(argument, end, pole=True) for end in (_MINUS_ONE, _ONE))


def _is_whole(node: p.Node) -> bool:
    return isinstance(node, p.Const) and float(node.value).is_integer()


def _zeros(node: p.Node) -> Iterator[Crossing]:
    """A square touches zero without passing it, so the search is for the zeros of the factors."""
    pending, seen = [node], set()
    while pending:
        if (node := pending.pop()) in seen:
            continue
        seen.add(node)
        match node:
            case p.Provenance(parts) | p.Defined(parts) | p.Apply(parts, "*" | "abs" | "neg"):
                pending += parts
            case p.Apply(parts, "^" | "/" | "sqrt"):
                pending.append(parts[0])
            case _:
                yield Crossing(node, _ZERO, pole=True)
