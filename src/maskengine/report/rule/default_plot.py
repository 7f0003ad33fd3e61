"""A plot of a rule that needs no instructions: the inputs come from its examples."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from maskengine.analysis import sampling as curves
from maskengine.analysis.programs import RulePrograms, given_by
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import InputError, MaskEngineError
from maskengine.report import plot
from maskengine.report.html import image
from maskengine.rulefile import tree
from maskengine.rulefile.usage import reached
from maskengine.text.numbers import inputs_text

Inputs = dict[str, tree.InputValue]

_MOST_CURVES, _MOST_TRIED = 3, 12


@dataclass(frozen=True)
class DefaultPlot:
    """`image` is the `src` of an img. When it is empty, `caption` says why there is no plot."""

    image: str
    caption: str


def default_plot(rule: Rule) -> DefaultPlot:
    definition = definition_of(rule)
    examples = [given_by(definition, each) for each in definition.examples]
    candidates = _axes(rule, examples)
    if not candidates:
        return DefaultPlot("", "No plot: the value depends on no number.")
    for over in candidates[:3]:
        if drawn := _curves(rule, over, examples):
            figure = _figure(rule, over, drawn)
            given = "; ".join(label for label in drawn if label)
            caption = f"{rule.id} against {over}" + (f", for {given}" if given else "")
            return DefaultPlot(image(figure), f"{caption}. Other inputs have their defaults.")
    return DefaultPlot("", "No plot: no example gives inputs for which the rule has a value.")


def _axes(rule: Rule, examples: list[Inputs]) -> list[str]:
    """The inputs that the value turns on: first an angle, then what the examples vary most."""
    definition = definition_of(rule)
    formulas = [*tree.formulas_in(definition.body), *(a.amount for a in definition.adjustments)]
    read = reached(definition, formulas)[1]
    varied = Counter(name for name, _ in {item for each in examples for item in each.items()})
    named = Counter(name for each in formulas for name in each.names)
    numbers = [
        n for n, each in rule.inputs.items() if n in read and each.expression_type == "number"
    ]
    return sorted(numbers, key=lambda n: (not rule.inputs[n].fold, -varied[n], -named[n]))


def _is_logarithmic(declared: tree.Input, low: float, high: float) -> bool:
    return (declared.fold or declared.above == 0) and 0 < 30 * low < high


def _cases(rule: Rule, over: str, examples: list[Inputs]) -> Iterator[Inputs]:
    """The examples' other inputs, plainest first. Further curves change the same inputs."""
    definition = definition_of(rule)
    others = [{n: x for n, x in each.items() if n != over} for each in examples]
    distinct = list({frozenset(each.items()): each for each in [*others, {}]}.values())
    programs = RulePrograms(definition)
    taken: list[Inputs] = []
    for case in sorted(distinct, key=len)[:_MOST_TRIED]:
        if not taken or case.keys() == taken[0].keys():
            run = programs.trace({**case, over: _some_value(rule.inputs[over], examples)})
            if not isinstance(run.error(), InputError):
                taken.append(case)
                yield case


def _some_value(declared: tree.Input, examples: list[Inputs]) -> float:
    given = (each[declared.name] for each in examples if declared.name in each)
    return float(next(given, declared.max or declared.min or 1.0))


def _curves(rule: Rule, over: str, examples: list[Inputs]) -> dict[str, curves.Curve]:
    drawn: dict[str, curves.Curve] = {}
    span = None
    for case in _cases(rule, over, examples):
        for wanted in [span] if span else _spans(rule, over, case, examples):
            try:
                log = _is_logarithmic(rule.inputs[over], *wanted)
                curve = curves.sample(rule, over, wanted, case, log)
            except MaskEngineError:
                continue
            if np.isfinite(curve.y).sum() > 1:
                drawn[inputs_text(case)], span = curve, wanted
                break
        if len(drawn) == _MOST_CURVES or any(map(_is_busy, drawn.values())):
            break
    return drawn


def _is_busy(curve: curves.Curve) -> bool:
    """A curve with many lobes would hide any other."""
    slope = np.sign(np.diff(curve.y[np.isfinite(curve.y)]))
    return bool(np.count_nonzero(slope[1:] * slope[:-1] < 0) > 30)


def _spans(
    rule: Rule, over: str, case: Inputs, examples: list[Inputs]
) -> Iterator[tuple[float, float]]:
    """Ever narrower, since a rule may refuse part of what its input allows."""
    declared, x = rule.inputs[over], _some_value(rule.inputs[over], examples)
    marks = [each for each in curves.breakpoints(rule, over, case) if 0 < each < 1e12]
    if declared.fold:
        high = min(declared.max or 180.0, 180.0)
        yield max(declared.min or 0.0, high / 18000), high
    elif declared.min is not None and declared.max is not None:
        yield declared.min, declared.max
    seen = [float(each[over]) for each in examples if over in each]
    inner = [each for each in marks if each not in (declared.max, declared.below)]
    if len(inner) > 1:
        yield inner[0], inner[-1]
    low, high = sorted((x / 2, x * 2)) if x else (0.0, 10.0)
    yield declared.min if declared.min is not None else low, min(high, declared.max or high)
    if len(set(seen)) > 1:
        yield min(seen), max(seen)


def _figure(rule: Rule, over: str, drawn: dict[str, curves.Curve]) -> Figure:
    declared, first = rule.inputs[over], next(iter(drawn.values()))
    log = _is_logarithmic(declared, first.x[0], first.x[-1])
    x_label = f"{declared.about}, {over}" if declared.about.lower() not in ("", over) else over
    x_label += f" ({declared.unit})" if declared.unit else ""
    kind = {"pattern": "Gain", "limit": "Limit"}.get(rule.kind, "Value")
    figure = plot.draw(drawn, "", x_label, f"{kind} ({rule.unit})", log)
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
    for colour, curve in zip(plot.COLOURS, drawn.values(), strict=False):
        if declared.type == "integer" and curve.x.size < 100:
            axes.plot(curve.x, curve.y, "o", color=colour, ms=3, clip_on=False)
    return figure


def _first_change(curve: curves.Curve) -> float:
    """A main lobe is level for decades of a logarithmic axis, which need not all be shown."""
    moved = ~(np.abs(curve.y - curve.y[0]) < 0.1)
    return float(curve.x[moved.argmax()] / 1.3)
