"""What the dossier and the catalogue show of a rule: its typeset outline, inputs and plot."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import assert_never

import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from maskengine.analysis.axis import axes, natural_span
from maskengine.analysis.sampling import Curve, sample
from maskengine.analysis.search.programs import given_by
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import MaskEngineError
from maskengine.expression.tree import Name
from maskengine.report import plot
from maskengine.report.html import image
from maskengine.report.rule.mathml import typeset
from maskengine.rulefile import outline, tree
from maskengine.rulefile.source import Place
from maskengine.text.numbers import inputs_text

Inputs = dict[str, tree.InputValue]

_MOST_CURVES, _MOST_TRIED = 3, 12


@dataclass(frozen=True)
class DefaultPlot:
    """A plot as the `src` of an img. When `image` is empty, `caption` says why there is none."""

    image: str
    caption: str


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
    sections = typeset_sections(*outline.outline(definition))
    inputs = input_lines(rule.inputs.values())
    return RuleSheet(rule, definition, sections, inputs, default_plot(rule))


def input_lines(inputs: Iterable[tree.Input]) -> list[InputLine]:
    lines = []
    for declared in inputs:
        lead = ("defined as ",) if declared.is_defined else ()
        symbol = typeset(Name(declared.name))
        default = _phrase((*lead, *outline.default_words(declared)))
        lines.append(InputLine(declared, symbol, outline.range_text(declared), default))
    return lines


def typeset_sections(*sections: outline.Section) -> dict[str, list[TypesetLine]]:
    """The lines of each section that has any, by heading."""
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


def default_plot(rule: Rule) -> DefaultPlot:
    """The plot on a rule's page, for which the inputs are taken from its examples."""
    definition = definition_of(rule)
    examples = [given_by(definition, example) for example in definition.examples]
    if not (candidates := axes(rule)):
        return DefaultPlot("", "No plot: the value depends on no number.")
    for over in candidates[:3]:
        if drawn := _curves(rule, over, examples):
            figure = _figure(rule, over, drawn)
            given = "; ".join(label for label in drawn if label)
            caption = f"{rule.id} against {over}" + (f", for {given}" if given else "")
            return DefaultPlot(image(figure), f"{caption}. Other inputs have their defaults.")
    return DefaultPlot("", "No plot: no example gives inputs for which the rule has a value.")


def _is_logarithmic(declared: tree.Input, low: float, high: float) -> bool:
    return (declared.fold or declared.above == 0) and 0 < 30 * low < high


def _curves(rule: Rule, over: str, examples: list[Inputs]) -> dict[str, Curve]:
    """Curves for the examples' other inputs, plainest first. All change the same inputs."""
    declared = rule.inputs[over]
    near = float(next((example[over] for example in examples if over in example), 1.0))
    others = [{n: x for n, x in example.items() if n != over} for example in examples]
    distinct = {frozenset(case.items()): case for case in [*others, {}]}.values()
    drawn: dict[str, Curve] = {}
    span, names = None, None
    for case in sorted(distinct, key=len)[:_MOST_TRIED]:
        with suppress(MaskEngineError):
            if names in (None, case.keys()):
                wanted = span or natural_span(rule, over, case, declared.fold, near)
                curve = sample(rule, over, wanted, case, _is_logarithmic(declared, *wanted))
                if np.isfinite(curve.y).sum() > 1:
                    drawn[inputs_text(case)], span, names = curve, wanted, case.keys()
        if len(drawn) == _MOST_CURVES or any(map(_is_busy, drawn.values())):
            break
    return drawn


def _is_busy(curve: Curve) -> bool:
    """A curve with many lobes would hide any other."""
    slope = np.sign(np.diff(curve.y[np.isfinite(curve.y)]))
    return bool(np.count_nonzero(slope[1:] * slope[:-1] < 0) > 30)


def _figure(rule: Rule, over: str, drawn: dict[str, Curve]) -> Figure:
    declared, first = rule.inputs[over], next(iter(drawn.values()))
    log = _is_logarithmic(declared, first.x[0], first.x[-1])
    figure = plot.draw(drawn, "", *plot.axis_labels(declared, rule.kind, rule.unit), log)
    figure.set_size_inches(7.5, 3.6)
    # Fixed margins spare a second drawing, which counts when there are dozens of plots.
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.13, right=0.98, bottom=0.17, top=0.97)
    axes = figure.axes[0]
    valued = np.concatenate([curve.x[np.isfinite(curve.y)] for curve in drawn.values()])
    if log:
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_minor_locator(NullLocator())
        left = min(map(_first_change, drawn.values()))
        axes.set_xlim(
            max(valued.min() / 1.3, left),
            min(valued.max() * 1.3, 180) if declared.fold else valued.max() * 1.3,
        )
    return figure


def _first_change(curve: Curve) -> float:
    """A main lobe is level for decades of a logarithmic axis, which need not all be shown."""
    moved = ~(np.abs(curve.y - curve.y[0]) < 0.1)
    return float(curve.x[moved.argmax()] / 1.3)
