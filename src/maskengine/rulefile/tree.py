"""The checked tree: what a rule file means, immutable and free of faults.

Evaluating, explaining, auditing and exporting are all walks over these classes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar, assert_never

from maskengine.errors import Fault
from maskengine.expression.check import Type
from maskengine.expression.tree import Node, names
from maskengine.rulefile.measurement import Measurement
from maskengine.rulefile.source import Place

T = TypeVar("T")
InputValue = float | bool | str


class Frozen(Mapping[str, T], Generic[T]):
    """A mapping that cannot be changed, and unlike MappingProxyType can be pickled."""

    def __init__(self, items: Mapping[str, T] | None = None) -> None:
        self._items = {str(key): value for key, value in (items or {}).items()}

    def __getitem__(self, key: str) -> T:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


@dataclass(frozen=True, eq=False)
class Formula:
    """An expression with the text that the author wrote; the node's spans point into `text`."""

    text: str
    node: Node
    place: Place

    @property
    def names(self) -> tuple[str, ...]:
        return names(self.node)


@dataclass(frozen=True, eq=False)
class Constant:
    name: str
    value: float
    text: str
    unit: str
    ref: str
    about: str
    place: Place


@dataclass(frozen=True, eq=False)
class Input:
    """The declaration of an input: its type, unit, bounds and defaults.

    `type` is number, integer, boolean or choice. A default is a formula even when a number. The
    first is a definition if `is_defined`. Values outside the `usual` range get a caution.
    `choices` are the words of a choice, and `numeric_choices` all that a number may be, ascending.
    """

    name: str
    type: str
    unit: str
    choices: tuple[str, ...]
    min: float | None
    max: float | None
    above: float | None
    below: float | None
    fold: bool
    defaults: tuple[Formula, ...]
    about: str
    ref: str
    place: Place
    is_defined: bool = False
    usual: tuple[float, float] | None = None
    numeric_choices: tuple[float, ...] = ()

    @property
    def expression_type(self) -> Type:
        if self.type in ("number", "integer"):
            return "number"
        return "boolean" if self.type == "boolean" else self.choices or None


@dataclass(frozen=True, eq=False)
class Unspecified:
    reason: str


@dataclass(frozen=True, eq=False)
class Row:
    """One printed row. `condition` is None for `otherwise`, and `ref` may be empty."""

    condition: Formula | None
    body: Formula | Unspecified | Segments
    ref: str
    place: Place

    @property
    def label(self) -> str:
        return self.condition.text if self.condition else "otherwise"


@dataclass(frozen=True, eq=False)
class Segments:
    """Rows. If they `are_cells`, they are those of one printed line, each under its column."""

    rows: tuple[Row, ...]
    first_match: bool
    are_cells: bool = False


@dataclass(frozen=True, eq=False)
class Point:
    """A point of a table. Where its value is a `formula`, `y` is NaN."""

    x: float
    y: float
    x_text: str
    y_text: str
    place: Place
    formula: Formula | None = None


@dataclass(frozen=True, eq=False)
class Table:
    """Points to interpolate between, in the order of the file. Two at one x are a vertical step.

    `interpolate` is linear, step or log: linear in log10(x), or else in log10(`towards` - x).
    """

    over: Formula
    points: tuple[Point, ...]
    interpolate: str = "linear"
    towards: float | None = None

    @property
    def ascending(self) -> list[Point]:
        """The points by x. Of two at one x, the first is that which joins the points below."""
        falls = self.points and self.points[0].x > self.points[-1].x
        return sorted(self.points[::-1] if falls else self.points, key=lambda point: point.x)

    def position(self, x: float) -> float:
        """Where x lies on the scale on which the lines are straight; -inf at `towards`."""
        if self.interpolate != "log":
            return x
        distance = x if self.towards is None else self.towards - x
        return math.log10(distance) if distance > 0 else -math.inf


@dataclass(frozen=True, eq=False)
class Reference:
    """The value of another rule, converted to `unit` if that is not empty."""

    target: Definition
    overrides: Frozen[Formula]
    place: Place
    unit: str = ""


Body = Formula | Segments | Table


@dataclass(frozen=True, eq=False)
class Value:
    """A named value: an entry of `where`. Its `unit` is empty where that is not known."""

    name: str
    body: Body | Reference
    ref: str
    about: str
    place: Place
    unit: str = ""


@dataclass(frozen=True, eq=False)
class Condition:
    """An entry of `applies` or `requires`."""

    when: Formula
    ref: str
    message: str = ""


@dataclass(frozen=True, eq=False)
class Adjustment:
    ref: str
    when: Formula | None
    amount: Formula
    subtract: bool


@dataclass(frozen=True, eq=False)
class Tolerance:
    """An excess that a check may excuse, in `share` percent of the `kind`: peaks or angles."""

    ref: str
    kind: str
    share: Formula
    when: Formula | None
    excess: Formula | None
    start: Formula | None
    end: Formula | None
    each_side: bool
    spillover: Formula | None
    excludes_spillover: bool
    place: Place

    @property
    def formulas(self) -> tuple[Formula | None, ...]:
        return self.when, self.share, self.excess, self.start, self.end, self.spillover


@dataclass(frozen=True, eq=False)
class Companion:
    """A rule to check along with this one. It goes by name, since two may name each other."""

    rule: str
    when: Formula | None
    ref: str


@dataclass(frozen=True, eq=False)
class Example:
    """A worked figure. `expect` is None for "not specified", and `of` empty for the result."""

    given: Frozen[str]
    expect: float | None
    text: str
    tolerance: float
    of: str
    ref: str
    place: Place


@dataclass(frozen=True, eq=False)
class Departure:
    printed: str
    encoded: str
    reason: str
    ref: str
    place: Place


@dataclass(frozen=True, eq=False)
class NotEncoded:
    ref: str
    reason: str
    place: Place


@dataclass(frozen=True, eq=False)
class Document:
    """Everything in a rule file but its rules. `pages` are its first and last in a larger PDF."""

    id: str
    title: str
    publisher: str
    year: int | None
    about: str
    caution: str
    file: str
    constants: Frozen[Constant]
    inputs: Frozen[Input]
    departures: tuple[Departure, ...]
    not_encoded: tuple[NotEncoded, ...]
    cautions: tuple[Condition, ...] = ()
    pages: tuple[int, int] | None = None
    service: str = ""


@dataclass(frozen=True, eq=False)
class Definition:
    """One rule. `inputs` are the document's, then those taken over from the rules it uses.

    `axis` is empty unless the file names one; `analysis.axis.axes` answers for every rule.
    """

    document: Document
    name: str
    title: str
    about: str
    ref: str
    kind: str
    unit: str
    inputs: Frozen[Input]
    applies: tuple[Condition, ...]
    requires: tuple[Condition, ...]
    where: Frozen[Value]
    body: Body
    adjustments: tuple[Adjustment, ...]
    tolerances: tuple[Tolerance, ...]
    checked_with: tuple[Companion, ...]
    examples: tuple[Example, ...]
    departures: tuple[Departure, ...]
    place: Place
    warnings: tuple[Fault, ...] = ()
    axis: str = ""
    measurement: Measurement | None = None

    @property
    def id(self) -> str:
        return f"{self.document.id}/{self.name}"

    @property
    def heading(self) -> str:
        return f"{self.id}: {self.title}" if self.title else self.id


def reachable(starts: Iterable[T], leads_to: Callable[[T], Iterable[T]]) -> list[T]:
    """These items and all that they lead to at any remove, once each, the nearest first."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for item in found:
        new = [other for other in dict.fromkeys(leads_to(item)) if other not in seen]
        found += new
        seen.update(new)
    return found


def rules_used(rule: Definition) -> list[Definition]:
    """The rule, then each rule that it refers to at any remove."""
    return reachable([rule], _targets)


def _targets(rule: Definition) -> list[Definition]:
    return [value.body.target for value in rule.where.values() if isinstance(value.body, Reference)]


def default_names(declared: Input) -> list[str]:
    """The names that an input's defaults read."""
    return [name for default in declared.defaults for name in default.names]


def warned(rule: Definition) -> tuple[str, ...]:
    """A caution for each warning in the rule, or in a rule that it uses."""
    faults = dict.fromkeys(fault for used in rules_used(rule) for fault in used.warnings)
    return tuple(f"{fault.file}:{fault.line}: {fault.message}; {fault.hint}" for fault in faults)


def cautions(rule: Definition) -> tuple[str, ...]:
    """The warnings of a rule, and the caution of each document that it rests on."""
    documents = dict.fromkeys(used.document for used in rules_used(rule))
    return *warned(rule), *(f"{d.id}: {d.caution}" for d in documents if d.caution)


def formulas_in(body: Body | Reference | Unspecified) -> Iterator[Formula]:
    """Every condition and formula of a body, in the order of the file."""
    match body:
        case Formula():
            yield body
        case Table():
            yield body.over
            yield from (point.formula for point in body.points if point.formula)
        case Reference():
            yield from body.overrides.values()
        case Segments():
            for row in body.rows:
                if row.condition:
                    yield row.condition
                yield from formulas_in(row.body)
        case Unspecified():
            pass
        case _:
            assert_never(body)


def names_in(body: Body | Reference) -> list[str]:
    """The names that a body's conditions and formulas read."""
    return [name for formula in formulas_in(body) for name in formula.names]


def own_formulas(rule: Definition) -> Iterator[Formula]:
    """Every formula of a rule outside `where`."""
    for condition in (*rule.applies, *rule.requires):
        yield condition.when
    yield from formulas_in(rule.body)
    for adjustment in rule.adjustments:
        yield from filter(None, (adjustment.when, adjustment.amount))
    for tolerance in rule.tolerances:
        yield from filter(None, tolerance.formulas)
    yield from filter(None, (companion.when for companion in rule.checked_with))


def rows_in(body: Body | Reference | Unspecified) -> Iterator[Row]:
    """Every row of a body, nested rows included, in the order of the file."""
    match body:
        case Segments():
            for row in body.rows:
                yield row
                yield from rows_in(row.body)
        case Formula() | Table() | Reference() | Unspecified():
            pass
        case _:
            assert_never(body)


def cells_in(rule: Definition) -> set[Row]:
    """The rows of a rule and its named values that are cells under `columns`."""
    bodies = [rule.body, *(value.body for value in rule.where.values())]
    inner = (row.body for body in bodies for row in rows_in(body))
    return {cell for x in inner if isinstance(x, Segments) and x.are_cells for cell in x.rows}


def row_refs(body: Body | Reference | Unspecified) -> Iterator[str]:
    """The clause of every row of a body, nested rows included."""
    return (row.ref for row in rows_in(body))
