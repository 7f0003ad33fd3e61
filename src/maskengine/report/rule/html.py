"""A rule as lines of typeset mathematics, for the dossier and the catalogue."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from markupsafe import Markup

from maskengine.engine.rule import Rule
from maskengine.expression.tree import Comparison, Membership, Node, Operation
from maskengine.report.rule.default_plot import DefaultPlot, default_plot
from maskengine.report.rule.mathml import symbol, typeset
from maskengine.report.rule.text import tolerance_text
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import allowed
from maskengine.rulefile.source import Place


@dataclass(frozen=True)
class Line:
    """`value` holds `when` something does. `places` are where its parts stand in the file."""

    value: str
    when: str = ""
    ref: str = ""
    places: tuple[Place, ...] = ()
    depth: int = 0
    is_point: bool = False


@dataclass(frozen=True)
class InputLine:
    declared: tree.Input
    symbol: str
    allowed: str
    default: str


@dataclass(frozen=True)
class Sheet:
    rule: Rule
    definition: tree.Definition
    sections: dict[str, list[Line]]
    inputs: list[InputLine]
    plot: DefaultPlot


def sheet(definition: tree.Definition) -> Sheet:
    rule = Rule(definition)
    sections: dict[str, Iterable[Line]] = {
        f"Value in {rule.unit}": _body(definition.body),
        "Where": (line for value in definition.where.values() for line in _value(value)),
        "Adjustments, in order": map(_adjustment, definition.adjustments),
        "Applies when": map(_condition, definition.applies),
        "Requires": map(_condition, definition.requires),
        "Tolerances in a compliance check": (
            Line(tolerance_text(each), _math(each.when), each.ref, (each.place,))
            for each in definition.tolerances
        ),
        "Checked together with": (
            Line(each.rule, _math(each.when), each.ref) for each in definition.checked_with
        ),
    }
    filled = {heading: found for heading, lines in sections.items() if (found := list(lines))}
    return Sheet(rule, definition, filled, input_lines(rule.inputs.values()), default_plot(rule))


def input_lines(inputs: Iterable[tree.Input]) -> list[InputLine]:
    return [InputLine(each, symbol(each.name), allowed(each), _defaults(each)) for each in inputs]


def constant_lines(document: tree.Document) -> dict[str, list[Line]]:
    constants = [
        Line(_equals(c.name, f"{c.text} {c.unit}".strip()), "", c.ref, (c.place,))
        for c in document.constants.values()
    ]
    return {"Constants": constants} if constants else {}


def default_lines(document: tree.Document) -> dict[str, list[Line]]:
    defaults = [
        Line(_equals(each.name, _math(default)), "", each.ref, (default.place,))
        for each in document.inputs.values()
        for default in each.defaults
    ]
    return {"Defaults": defaults} if defaults else {}


def _math(formula: tree.Formula | None) -> Markup:
    return typeset(formula.node) if formula else Markup()


def _equals(name: str, value: str) -> Markup:
    return Markup("{} = {}").format(symbol(name), value)


def _defaults(declared: tree.Input) -> Markup:
    return Markup(", or else ").join(map(_math, declared.defaults))


def _places(*formulas: tree.Formula | None) -> tuple[Place, ...]:
    return tuple(each.place for each in formulas if each)


def _body(body: tree.Body, depth: int = 0) -> Iterator[Line]:
    if isinstance(body, tree.Formula):
        yield Line(_math(body), places=(body.place,), depth=depth)
    elif isinstance(body, tree.Table):
        yield Line(
            Markup("linear between these points of {}").format(_math(body.over)), depth=depth
        )
        for point in body.points:
            x, y = (text.replace("-", "−") for text in (point.x_text, point.y_text))
            yield Line(y, x, "", (point.place,), depth, is_point=True)
    else:
        for row in body.rows:
            yield from _row(row, depth)
        if body.first_match:
            yield Line(Markup("<i>the first row that holds wins</i>"), depth=depth)


def _row(row: tree.Row, depth: int) -> Iterator[Line]:
    when = _math(row.condition) or "otherwise"
    if isinstance(row.body, tree.Segments):
        yield Line("", when, row.ref, (row.place,), depth)
        yield from _body(row.body, depth + 1)
    elif isinstance(row.body, tree.Formula):
        yield Line(_math(row.body), when, row.ref, (row.place, row.body.place), depth)
    else:
        value = Markup("<i>not specified:</i> {}").format(row.body.reason)
        yield Line(value, when, row.ref, (row.place,), depth)


def _is_condition(node: Node) -> bool:
    """An equals sign before `5 ≤ x` would read as part of the comparison."""
    if isinstance(node, Operation):
        return node.operator in ("and", "or", "not")
    return isinstance(node, Comparison | Membership)


def _value(value: tree.Value) -> Iterator[Line]:
    body = value.body
    if isinstance(body, tree.Formula):
        form = Markup("{} <i>means</i> {}" if _is_condition(body.node) else "{} = {}")
        text = form.format(symbol(value.name), _math(body))
        yield Line(text, "", value.ref, (value.place, body.place))
    elif isinstance(body, tree.Reference):
        given = Markup(", ").join(_equals(n, _math(each)) for n, each in body.overrides.items())
        text = Markup("<code>{}</code>").format(body.target.id) + (given and " with " + given)
        places = (value.place, *_places(*body.overrides.values()))
        yield Line(_equals(value.name, text), "", value.ref, places)
    else:
        yield Line(_equals(value.name, ""), "", value.ref, (value.place,))
        yield from _body(body, 1)


def _adjustment(adjustment: tree.Adjustment) -> Line:
    value = ("subtract " if adjustment.subtract else "add ") + _math(adjustment.amount)
    places = _places(adjustment.amount, adjustment.when)
    return Line(value, _math(adjustment.when), adjustment.ref, places)


def _condition(condition: tree.Condition) -> Line:
    message = Markup('<div class="muted">{}</div>').format(condition.message)
    value = _math(condition.when) + (message if condition.message else "")
    return Line(value, "", condition.ref, (condition.when.place,))
