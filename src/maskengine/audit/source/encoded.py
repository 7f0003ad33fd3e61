"""The file's side of the comparison: its formulas and conditions, read as the print is read."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, islice

from maskengine.audit.source.differences import NOTHING, Vocabulary
from maskengine.audit.source.notation import plain
from maskengine.audit.source.quantities import ANY_UNIT, factor_between
from maskengine.audit.source.shapes import Shape, same, shape_of
from maskengine.audit.source.statements import Bound, variable_among
from maskengine.audit.source.text import Text
from maskengine.audit.source.tokens import symbol_key, tokenize
from maskengine.expression import tree as syntax
from maskengine.expression.printer import to_text
from maskengine.rulefile.tree import Definition, Document, Formula, Segments
from maskengine.units import find_unit

_MAX_READINGS = 24


@dataclass(frozen=True)
class Limit:
    """One comparison of a condition. A number in `unit`, times `factor`, is the file's number.

    `natural` holds the ends of the input's own range: whether each is upper, whether it is closed,
    and its value.
    `shared` holds the bounds of the other rows.
    """

    variable: str
    bounds: tuple[Bound, ...]
    unit: str = ""
    factor: float = 1.0
    natural: tuple[tuple[bool, bool, float], ...] = ()
    equality: bool = False
    denied: bool = False
    shared: tuple[float, ...] = ()

    @property
    def subject(self) -> Shape:
        """What is bounded, where that is a formula with numbers of its own."""
        shape = shape_of_text(self.variable)
        return shape if shape.terms and self.factor == 1 else NOTHING

    def scale(self, printed_unit: str) -> float | None:
        """What turns a number printed with this unit into the file's; None for another kind."""
        factor = factor_between(printed_unit, self.unit)
        return None if factor is None else factor * self.factor

    def is_natural(self, bound: Bound) -> bool:
        """Whether every allowed input meets it, so that print and file may each leave it out."""
        return any(
            (bound.upper, bound.shape.number) == (upper, value)
            and (bound.closed is not False or not closed)
            for upper, closed, value in self.natural
        )


@dataclass(frozen=True)
class Reading:
    """A formula as written, or with the values that `inlined` holds put in place of their names."""

    shape: Shape
    inlined: tuple[Formula, ...] = ()


@lru_cache(maxsize=8192)
def shape_of_text(text: str) -> Shape:
    tokens = tokenize(plain(text))
    return shape_of([replace(t, kind="symbol") if t.kind == "word" else t for t in tokens])


def shape_of_node(node: syntax.Node) -> Shape:
    return shape_of_text(to_text(node))


class Encoded:
    """The names that one rule, or the top of the file, can use."""

    def __init__(self, document: Document, rule: Definition | None, text: Text) -> None:
        self.document, self.rule = document, rule
        self.inputs = rule.inputs if rule else document.inputs
        self.where = dict(rule.where) if rule else {}
        indexed = [name for name in (*self.inputs, *document.constants) if "_" in name]
        names = frozenset(symbol_key(name) for name in (*self.where, *indexed))
        names -= text.variables
        self.words = Vocabulary(names, names & text.symbols)
        self._readings: dict[syntax.Node, list[Reading]] = {}

    def readings(self, node: syntax.Node) -> list[Reading]:
        """Print may spell out what the file has given a name."""
        if node not in self._readings:
            self._readings[node] = [
                Reading(shape_of_node(_with(node, dict(chosen))), tuple(dict(chosen).values()))
                for chosen in islice(self._choices(node), _MAX_READINGS)
            ]
        return self._readings[node]

    def _choices(self, node: syntax.Node) -> Iterator[tuple[tuple[str, Formula], ...]]:
        named = [(name, each) for name in syntax.names(node) if (each := self._formula_of(name))]
        for count in dict.fromkeys((0, len(named), *range(1, len(named)))):
            yield from combinations(named, count)

    def _formula_of(self, name: str) -> Formula | None:
        if constant := self.document.constants.get(name):
            number: syntax.Node = syntax.Number(abs(constant.value))
            if constant.value < 0:
                number = syntax.Operation((number,), "neg")
            return Formula(constant.text, number, constant.place)
        body: object = self.where[name].body if name in self.where else None
        if isinstance(body, Segments):
            # The general case is `otherwise`, or else most often the first row.
            body = body.rows[-1 if body.rows[-1].condition is None else 0].body
        return body if isinstance(body, Formula) else None

    def limits(self, node: syntax.Node, denied: bool = False) -> list[Limit]:
        """Every comparison of numbers in a condition."""
        if isinstance(node, syntax.Comparison):
            is_choice = any(
                isinstance(each, syntax.String | syntax.Boolean) for each in node.operands
            )
            return [] if is_choice else [self._limit(node, denied)]
        if not isinstance(node, syntax.Operation):
            return []
        found: list[Limit] = []
        for limit in (
            each
            for operand in node.operands
            for each in self.limits(operand, denied != (node.operator == "not"))
        ):
            if found and node.operator == "and" and _are_two_ends(found[-1], limit):
                found[-1] = replace(limit, bounds=found[-1].bounds + limit.bounds)
            else:
                found.append(limit)
        return found

    def _limit(self, node: syntax.Comparison, denied: bool) -> Limit:
        shapes = [shape_of_node(each) for each in node.operands]
        variable = variable_among(shapes)
        bounds = []
        for at, sign in enumerate(node.operators):
            other = at if at < variable else at + 1
            upper = sign.startswith("<") == (other > variable)
            bounds.append(Bound(upper, sign.endswith("="), shapes[other], "", node.operands[other]))
        name = to_text(node.operands[variable])
        known = self.inputs.get(name)
        ends = (known.min, known.max, known.above, known.below) if known else ()
        unit, factor = self.unit_of(node.operands[variable])
        sides = ((False, True), (True, True), (False, False), (True, False))
        natural = tuple((*s, end) for s, end in zip(sides, ends, strict=False) if end is not None)
        equality = node.operators[0] in ("==", "!=")
        return Limit(name, tuple(bounds), unit, factor, natural, equality, denied)

    def unit_of(self, node: syntax.Node) -> tuple[str, float]:
        """The unit of an input or of a multiple of one, such as `frequency * 1000`."""
        match node:
            case syntax.Name(name) if name in self.inputs:
                return self.inputs[name].unit, 1.0
            case syntax.Name(name) if name in self.where:
                body = self.where[name].body
                return self.unit_of(body.node) if isinstance(body, Formula) else (ANY_UNIT, 1.0)
            case syntax.Call((inner,), "abs"):
                return self.unit_of(inner)
            case syntax.Operation((inner, syntax.Number(value)), "*" | "/" as sign) if value:
                return _multiple(*self.unit_of(inner), value if sign == "*" else 1 / value)
            case syntax.Operation((syntax.Number(value), inner), "*"):
                return _multiple(*self.unit_of(inner), value)
        return ANY_UNIT, 1.0

    def converts_units(self, node: syntax.Node, unit: str | None) -> bool:
        """Whether the formula's only numbers are powers of ten that give a result in `unit`.

        With no unit to arrive at, they must be powers of a thousand on one input.
        """
        values = [each.value for each in syntax.walk(node) if isinstance(each, syntax.Number)]
        powers = [10.0**n for n in range(3 if unit is None else 1, 16, 3 if unit is None else 1)]
        if not values or not all(
            each in powers or (each and 1 / each in powers) for each in values
        ):
            return False
        if unit is None:
            known = find_unit(self.unit_of(node)[0])
            return known is not None and known.kind in ("frequency", "length", "time")
        wanted, size = find_unit(unit), self._size(node)
        return wanted is not None and size is not None and same(size, wanted.scale)

    def _size(self, node: syntax.Node) -> float | None:
        """The size of the result's unit, in base units."""
        match node:
            case syntax.Number(value):
                return 1 / value
            case syntax.Name(name):
                known = self.inputs.get(name) or self.document.constants.get(name)
                unit = find_unit(known.unit) if known and known.unit else None
                return unit.scale if unit and not unit.decibel else None
            case syntax.Operation((first, second), "*" | "/" as sign):
                left, right = self._size(first), self._size(second)
                if left and right:
                    return left * right if sign == "*" else left / right
        return None


def _multiple(unit: str, factor: float, times: float) -> tuple[str, float]:
    """Only a power of ten makes another unit. Twice an angle is still in degrees."""
    is_prefix = times > 0 and same(10 ** round(math.log10(times)), times)
    return (unit, factor * times) if is_prefix and unit not in ("", ANY_UNIT) else (ANY_UNIT, 1.0)


def _are_two_ends(first: Limit, second: Limit) -> bool:
    sides = [bound.upper for bound in first.bounds + second.bounds]
    alike = (first.variable, first.denied) == (second.variable, second.denied)
    return alike and sorted(sides) == [False, True] and not (first.equality or second.equality)


def _with(node: syntax.Node, values: Mapping[str, Formula]) -> syntax.Node:
    if isinstance(node, syntax.Name) and node.name in values:
        return values[node.name].node
    if isinstance(node, syntax.Compound):
        return replace(node, operands=tuple(_with(each, values) for each in node.operands))
    return node
