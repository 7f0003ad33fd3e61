"""A rule's names as arrays of sample values, on which two formulas can be compared."""

import math
import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, lru_cache, reduce
from typing import Any, assert_never

import numpy as np

from maskengine.engine.arrays.functions import ARRAY_OPERATIONS
from maskengine.expression import tree as syntax
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import written_range
from maskengine.units import find_unit, linear_map

Array = Any
SIZE = 1024
EVERYWHERE: Array = np.ones(SIZE, bool)
# In these samples, every input has a value of the kind that is most in use.
TYPICAL: Array = np.arange(SIZE) < SIZE // 2
# Fewer cases than this could agree by chance.
_FEWEST = 6
_ROUNDING = 1e-9
_OPERATORS: dict[str, Callable[..., Array]] = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.float_power,
    "neg": np.negative, "not": np.logical_not, "and": np.logical_and, "or": np.logical_or,
    "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal,
    "==": np.equal, "!=": np.not_equal,
}  # fmt: skip


def evaluate(node: syntax.Node, value_of: Callable[[str], Array]) -> Array:
    """A formula's value in every sample."""
    value = _evaluate(node, value_of)
    return value if getattr(value, "size", 1) == SIZE else np.full(SIZE, value)


def _evaluate(node: syntax.Node, value_of: Callable[[str], Array]) -> Array:
    match node:
        case syntax.Number(value) | syntax.Boolean(value) | syntax.String(value):
            return value
        case syntax.Name(name):
            return math.pi if name == "pi" else value_of(name)
    parts = [_evaluate(operand, value_of) for operand in node.operands]
    match node:
        case syntax.Operation(operator=operator):
            apply = _OPERATORS[operator]
            return apply(*parts) if len(parts) < 3 else reduce(apply, parts)
        case syntax.Comparison(operators=signs):
            tests = (_OPERATORS[sign](*parts[at : at + 2]) for at, sign in enumerate(signs))
            return reduce(np.logical_and, tests)
        case syntax.Membership():
            return reduce(np.logical_or, (np.equal(parts[0], part) for part in parts[1:]))
        case syntax.Call(function=name):
            return ARRAY_OPERATIONS[name](*(np.atleast_1d(part) for part in parts))
        case _:
            assert_never(node)


def agree(ours: Array, theirs: Array, *parts: Array) -> bool:
    """Whether two results are equal wherever both have a value, or else in one of these `parts`."""
    gap = np.abs(np.subtract(ours, theirs, dtype=float))
    equal = gap < _ROUNDING * np.abs(ours) + 1e-13
    if np.count_nonzero(equal) < _FEWEST:
        return False
    differ = np.isfinite(gap) & ~equal
    return not differ.any() or any(
        not (differ & part).any() and np.count_nonzero(equal & part) >= _FEWEST for part in parts
    )


def same(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=_ROUNDING)


def select(masks: list[Array], values: list[Array]) -> Array:
    """In each sample, the first value whose mask holds, or else NaN."""
    return np.select(masks, [value.astype(float) for value in values], np.nan)


class Samples:
    """The values of the inputs, constants and named values that a rule can read.

    Inputs are drawn at random, seeded by their names. A name in `fixed` takes those values
    instead. Without a rule, there are the document's inputs and constants alone.
    """

    def __init__(
        self,
        document: tree.Document,
        rule: tree.Definition | None,
        fixed: Mapping[str, Array] | None = None,
    ) -> None:
        self.document, self.rule = document, rule
        self.inputs = rule.inputs if rule else document.inputs
        self.where: Mapping[str, tree.Value] = rule.where if rule else {}
        self._named = dict(fixed or {})
        self._formulas: dict[syntax.Node, Array] = {}

    def __contains__(self, name: str) -> bool:
        return name in self.where or name in self.inputs or name in self.document.constants

    def __getitem__(self, name: str) -> Array:
        if name not in self._named:
            if name in self.where:
                self._named[name] = self._named_value(self.where[name])
            elif name in self.inputs:
                self._named[name] = self._input(self.inputs[name])
            else:
                self._named[name] = np.full(SIZE, self.document.constants[name].value)
        return self._named[name]

    def replacing(self, name: str, values: Array) -> "Samples":
        inputs = {other: self[other] for other in self.inputs}
        return Samples(self.document, self.rule, {**inputs, name: values})

    def of(self, node: syntax.Node) -> Array:
        if (found := self._formulas.get(node)) is None:
            found = self._formulas[node] = evaluate(node, self.__getitem__)
        return found

    def reached(self, names: Iterable[str]) -> list[str]:
        """These names, and all that their named values read."""
        where = self.where
        return tree.reachable(names, lambda n: tree.names_in(where[n].body) if n in where else ())

    def unit(self, node: syntax.Node) -> str:
        """The unit of a name, or of its absolute value. It is empty where that is not known."""
        if isinstance(node, syntax.Call) and node.function == "abs":
            node = node.operands[0]
        name = node.name if isinstance(node, syntax.Name) else ""
        known = self.where.get(name) or self.inputs.get(name) or self.document.constants.get(name)
        return known.unit if known else ""

    def body(self, body: tree.Body | tree.Reference | tree.Unspecified) -> Array:
        match body:
            case tree.Formula(node=node):
                return self.of(node)
            case tree.Segments(rows):
                masks = [self.of(r.condition.node) if r.condition else EVERYWHERE for r in rows]
                return select(masks, [self.body(row.body) for row in rows])
            case tree.Reference(target, overrides):
                given = {name: self[name] for name in target.inputs if name in self.inputs}
                given |= {name: self.of(formula.node) for name, formula in overrides.items()}
                factor, offset = linear_map(target.unit, body.unit or target.unit) or (1.0, 0.0)
                return Samples(target.document, target, given).result * factor + offset
            case tree.Table() | tree.Unspecified():
                # A table's points are compared as numbers, so its values are never needed.
                return np.full(SIZE, np.nan)
            case _:
                assert_never(body)

    def _input(self, declared: tree.Input) -> Array:
        """A typical gain is near the one that its default works out from the antenna's size."""
        values = _drawn(declared)
        for default in declared.defaults[:1] if declared.unit.startswith("dB") else ():
            units = [self.unit(syntax.Name(name)) for name in default.names]
            if units and not any(unit.startswith("dB") for unit in units):
                near = self.of(default.node) + _chance(declared.name).uniform(-1, 1, SIZE)
                return np.where(TYPICAL, near, values)
        return values

    def _named_value(self, value: tree.Value) -> Array:
        values = self.body(value.body)
        if isinstance(value.body, tree.Formula):
            return values
        # Where it has no value, any will do for comparing the formulas that read it.
        return np.where(np.isnan(values), _chance(value.name).uniform(1, 9, SIZE), values)

    @cached_property
    def result(self) -> Array:
        """The rule's value, with its adjustments."""
        assert self.rule
        total = self.body(self.rule.body)
        for note in self.rule.adjustments:
            amount = self.of(note.amount.node) * (-1 if note.subtract else 1)
            total = total + np.where(self.of(note.when.node) if note.when else True, amount, 0)
        return total

    @cached_property
    def in_scope(self) -> Array:
        """The samples that the rule applies to and accepts."""
        conditions = (*self.rule.applies, *self.rule.requires) if self.rule else ()
        return reduce(np.logical_and, (self.of(test.when.node) for test in conditions), EVERYWHERE)

    @cached_property
    def plain_cases(self) -> Array:
        """The samples in which every switch and choice has its default."""
        usual = [
            self[name] == self.of(declared.defaults[-1].node)
            for name, declared in self.inputs.items()
            if declared.type in ("boolean", "choice") and declared.defaults
        ]
        return reduce(np.logical_and, usual, EVERYWHERE)


def _chance(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


@lru_cache(maxsize=256)
def _drawn(declared: tree.Input) -> Array:
    """Half are spread over the input's range, and half over the part that is most in use."""
    chance = _chance(declared.name)
    if declared.type == "boolean":
        return chance.random(SIZE) < 0.3
    if choices := declared.choices or declared.numeric_choices:
        return chance.choice(np.array(choices), SIZE)

    def spread(low: float, high: float) -> Array:
        return np.exp(chance.uniform(math.log(low), math.log(high), SIZE))

    low, high = written_range(declared)
    unit = find_unit(declared.unit)
    if math.isfinite(high - low):
        wide = chance.uniform(low, high, SIZE)
        least = high / (4000 if declared.unit == "deg" else 2 if high <= 1 else 1000)
        usual = spread(max(low, least), high) if high > 0 else wide
    elif unit and unit.decibel:
        wide, usual = chance.uniform(-40, 70, SIZE), chance.uniform(25, 60, SIZE)
    else:
        wide = spread(0.05, 1000)
        usual = spread(0.3, 10) if declared.unit in ("deg", "m") else spread(10, 400)
    if declared.usual:
        usual = chance.uniform(*declared.usual, SIZE)
    values = np.where(TYPICAL, usual, wide)
    values = np.where(values <= low, low + np.abs(values), values)
    values = np.where(values >= high, high - np.abs(values), values)
    return np.ceil(values) if declared.type == "integer" else values
