"""The items of a rule file: each row, formula, point, condition and figure that is to be found."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np

from maskengine.analysis.formula_samples import EVERYWHERE, Array, Samples
from maskengine.audit.source.results import Kind
from maskengine.audit.source.trees import Link, links_in, literal, numbers_in, rewritten
from maskengine.expression import tree as syntax
from maskengine.expression.tree import Node
from maskengine.rulefile import outline, tree
from maskengine.rulefile.input_domain import bounds
from maskengine.rulefile.source import Place

# Where a quantity ends by its nature, or a round figure that only catches a slip of the unit.
_NATURAL_ENDS = {0, 90, 180, 360, *(10**power for power in range(13))}


@dataclass(frozen=True, eq=False)
class Case:
    """When a row counts: `where` its own condition holds, and the rows before it do not.

    `links` are written in its condition. `implied` ones are opposite to those of earlier rows.
    """

    links: tuple[Link, ...]
    implied: tuple[Link, ...]
    where: Array
    label: str = ""


@dataclass(frozen=True, eq=False)
class Item:
    """One thing to find in the source. `name` is the value that it helps to define, if any.

    `cases` are those of the rows that it stands under, and last its own if it has a condition.
    `part` is what it was made from, where that has more to say; for a row it is the row's table.
    """

    kind: Kind
    place: Place
    text: str
    ref: str
    formula: Node | None = None
    name: str = ""
    cases: tuple[Case, ...] = ()
    unit: str = ""
    part: object = field(default=None, repr=False)

    @property
    def links(self) -> tuple[Link, ...]:
        return self.cases[-1].links if self.cases else ()

    @cached_property
    def where(self) -> Array:
        """The samples in which it counts."""
        return reduce(np.logical_and, (case.where for case in self.cases), EVERYWHERE)

    @cached_property
    def numbers(self) -> list[float]:
        return numbers_in(self.formula) if self.formula else []

    @cached_property
    def names(self) -> tuple[str, ...]:
        nodes = [self.formula, *(link.node for case in self.cases for link in case.links)]
        return tuple(dict.fromkeys(name for node in nodes if node for name in syntax.names(node)))


def rule_items(rule: tree.Definition, samples: Samples) -> Iterator[Item]:
    """The body comes first, since the rest is looked for near it."""
    yield from _body(samples, rule.body, rule.ref, "", rule.unit, rule.place)
    for value in rule.where.values():
        ref = value.ref or rule.ref
        yield from _body(samples, value.body, ref, value.name, value.unit, value.place)
    conditions: list[tuple[Kind, tree.Condition]] = [("scope", test) for test in rule.applies]
    conditions += [("requirement", test) for test in rule.requires]
    for kind, test in conditions:
        case = _case(samples, test.when, named=False)
        yield Item(kind, test.when.place, test.when.text, test.ref, cases=(case,))
    for note in rule.adjustments:
        text = outline.adjustment_text(note) + (f" when {note.when.text}" if note.when else "")
        cases = (_case(samples, note.when, named=False),) if note.when else ()
        amount = note.amount
        yield Item("adjustment", amount.place, text, note.ref, amount.node, "", cases, "dB", note)
    for tolerance in rule.tolerances:
        formulas = (tolerance.excess, tolerance.start, tolerance.end, tolerance.spillover)
        named = zip(("by", "from", "to", "spillover"), formulas, strict=True)
        text = f"{tolerance.share.text} % of the {tolerance.kind}"
        text += "".join(f", {word} {formula.text}" for word, formula in named if formula)
        cases = (_case(samples, tolerance.when, named=False),) if tolerance.when else ()
        yield Item("tolerance", tolerance.place, text, tolerance.ref, cases=cases, part=tolerance)


def document_items(document: tree.Document) -> Iterator[Item]:
    """The constants, and the defaults, bounds and numeric choices of the inputs."""
    for constant in document.constants.values():
        name, node = constant.name, syntax.Number(constant.value)
        text = f"{name} = {constant.text} {constant.unit}".strip()
        yield Item("constant", constant.place, text, constant.ref, node, name, unit=constant.unit)
    for name, declared in document.inputs.items():
        place, ref, unit = declared.place, declared.ref, declared.unit
        # Zero, or an end of the input's range, is the file's way of saying "none".
        neutral = {0, declared.min, declared.max} - {None}
        for default in declared.defaults if declared.expression_type == "number" else ():
            if literal(default.node) not in neutral:
                text = f"{name} = {default.text}"
                yield Item("default", default.place, text, ref, default.node, name, unit=unit)
        limits = [pair for pair in bounds(declared).items() if abs(pair[1]) not in _NATURAL_ENDS]
        for sign, number in (*limits, *(("==", x) for x in declared.numeric_choices)):
            test = syntax.Comparison((syntax.Name(name), syntax.Number(number)), (sign,))
            cases = (Case(tuple(links_in(test)), (), EVERYWHERE),)
            text = f"{name} {sign} {number:.12g}"
            yield Item("scope", place, text, ref, cases=cases, unit=unit, part=declared)


def _body(
    samples: Samples, body: tree.Body | tree.Reference, ref: str, name: str, unit: str, at: Place
) -> Iterator[Item]:
    if isinstance(body, tree.Segments):
        yield from _rows(samples, body, ref, name, unit, ())
    elif isinstance(body, tree.Table):
        for point in body.points:
            text = f"{point.x_text}: {point.y_text}"
            node = point.formula.node if point.formula else None
            yield Item("point", point.place, text, ref, node, name, unit=unit, part=body)
    elif isinstance(body, tree.Reference):
        for target, formula in body.overrides.items():
            text, unit = f"{target} = {formula.text}", body.target.inputs[target].unit
            if numbers_in(formula.node):
                yield Item("definition", formula.place, text, ref, formula.node, unit=unit)
    elif syntax.is_condition(body.node):
        yield Item(
            "definition", at, f"{name} = {body.text}", ref, cases=(_case(samples, body, False),)
        )
    elif name:
        yield Item("definition", at, f"{name} = {body.text}", ref, body.node, name, unit=unit)
    else:
        yield Item("formula", body.place, body.text, ref, body.node, unit=unit)


def _rows(
    samples: Samples, table: tree.Segments, ref: str, name: str, unit: str, above: tuple[Case, ...]
) -> Iterator[Item]:
    earlier: list[Case] = []
    for row in table.rows:
        leans_on = earlier if table.first_match or not row.condition else []
        own = _case(samples, row.condition) if row.condition else Case((), (), EVERYWHERE)
        implied = tuple(link.opposite for case in leans_on for link in case.links)
        where = reduce(np.logical_and, (~case.where for case in leans_on), own.where)
        earlier.append(Case(own.links, implied, where, row.label))
        cases, row_ref = (*above, earlier[-1]), row.ref or ref
        if isinstance(row.body, tree.Segments):
            yield Item("row", row.place, row.label, row_ref, None, name, cases)
            yield from _rows(samples, row.body, row_ref, name, unit, cases)
        elif isinstance(row.body, tree.Formula):
            text = f"{row.label}: {row.body.text}"
            yield Item("row", row.place, text, row_ref, row.body.node, name, cases, unit, table)


def _case(samples: Samples, condition: tree.Formula, named: bool = True) -> Case:
    """With `named`, a condition that has a name of its own is spelled out."""

    def spelled(node: Node) -> Node | None:
        value = samples.where.get(node.name) if isinstance(node, syntax.Name) else None
        if value and isinstance(value.body, tree.Formula) and syntax.is_condition(value.body.node):
            return rewritten(value.body.node, spelled)
        return None

    node = rewritten(condition.node, spelled) if named else condition.node
    return Case(tuple(links_in(node)), (), samples.of(condition.node), condition.text)
