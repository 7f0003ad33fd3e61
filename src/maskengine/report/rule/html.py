"""A rule's outline as typeset mathematics, for the dossier and the catalogue."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import assert_never

from markupsafe import Markup

from maskengine.engine.rule import Rule
from maskengine.expression.tree import Name
from maskengine.report.rule.default_plot import DefaultPlot, default_plot
from maskengine.report.rule.mathml import typeset
from maskengine.rulefile import outline, tree
from maskengine.rulefile.input_domain import allowed
from maskengine.rulefile.source import Place


@dataclass(frozen=True)
class TypesetLine:
    """A line of the outline, with its `value` and its `when` as HTML."""

    value: str
    when: str = ""
    ref: str = ""
    places: tuple[Place, ...] = ()
    depth: int = 0
    is_point: bool = False


@dataclass(frozen=True)
class InputLine:
    """A row of the table of inputs, with the input's `symbol` and its `default` as HTML."""

    declared: tree.Input
    symbol: str
    allowed: str
    default: str


@dataclass(frozen=True)
class RuleSheet:
    """All that a page shows of one rule. `sections` holds its lines by heading."""

    rule: Rule
    definition: tree.Definition
    sections: dict[str, list[TypesetLine]]
    inputs: list[InputLine]
    plot: DefaultPlot


def sheet(definition: tree.Definition) -> RuleSheet:
    rule = Rule(definition)
    sections = _sections(*outline.outline(definition))
    return RuleSheet(
        rule, definition, sections, input_lines(rule.inputs.values()), default_plot(rule)
    )


def input_lines(inputs: Iterable[tree.Input]) -> list[InputLine]:
    lines = []
    for declared in inputs:
        symbol, default = typeset(Name(declared.name)), _phrase(outline.default_words(declared))
        lines.append(InputLine(declared, symbol, allowed(declared), default))
    return lines


def constant_lines(document: tree.Document) -> dict[str, list[TypesetLine]]:
    return _sections(outline.constants_section(document))


def default_lines(document: tree.Document) -> dict[str, list[TypesetLine]]:
    return _sections(outline.defaults_section(document))


def _sections(*sections: outline.Section) -> dict[str, list[TypesetLine]]:
    return {part.heading: list(map(_line, part.lines)) for part in sections if part.lines}


def _line(line: outline.OutlineLine) -> TypesetLine:
    value, when = _phrase(line.value), _phrase(line.when)
    if line.is_point:
        value, when = value.replace("-", "−"), when.replace("-", "−")
    if line.message:
        value += Markup('<div class="muted">{}</div>').format(line.message)
    return TypesetLine(value, when, line.ref, line.places, line.depth, line.is_point)


def _phrase(phrase: outline.Phrase) -> Markup:
    # Markup escapes the plain words as it joins them.
    return Markup().join(map(_fragment, phrase))


def _fragment(fragment: outline.Fragment) -> str:
    match fragment:
        case str():
            return fragment
        case tree.Formula(node=node):
            return typeset(node)
        case Name():
            return typeset(fragment)
        case tree.Definition():
            return Markup("<code>{}</code>").format(fragment.id)
        case _:
            assert_never(fragment)
