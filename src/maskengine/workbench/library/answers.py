"""What a rule's page asks of the engine: its first inputs, the curves, the explanations."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

from maskengine.analysis.assignments import declared_in_any, single_texts, single_values
from maskengine.analysis.axis import axes, typical_case
from maskengine.analysis.charts import Chart, chart_of
from maskengine.engine.explanation import Explanation
from maskengine.engine.rule import Rule, declared_input, definition_of
from maskengine.engine.signature import Signature
from maskengine.errors import InputError, MaskEngineError
from maskengine.report.plot import shared_approach, span_of
from maskengine.rulefile.input_domain import read_value
from maskengine.rulefile.listing import ListedRule
from maskengine.rulefile.tree import Input
from maskengine.text.numbers import read_number, read_truth, show_value, significant
from maskengine.units import convert, linear_map
from maskengine.workbench.library.address import View


@dataclass
class Answers:
    """The `chart` or the `error` that stands in its way, and each rule's explanation or error.

    `points` are where the explained values lie on the chart, by the rule's place in the list.
    """

    chart: Chart | None = None
    error: MaskEngineError | None = None
    notes: list[str] = field(default_factory=list)
    explanations: list[Explanation | MaskEngineError] = field(default_factory=list)
    points: dict[int, tuple[float, float]] = field(default_factory=dict)


def plotted_input(rule: Rule, view: View) -> str:
    """The input to plot against, or nothing if the rule takes no number."""
    return view.over or next(iter(axes(rule)), "")


def is_logarithmic(rule: Rule, view: View) -> bool:
    """Unless the user chose, an angle off the axis is: a pattern changes fastest near 0."""
    declared = rule.inputs.get(plotted_input(rule, view))
    return bool(declared and declared.fold) if view.log is None else view.log


def with_example(rule: Rule, view: View) -> View:
    """A view with no inputs gets some for which the rule has a value, to start from."""
    if view.inputs:
        return view
    names = [*rule.to_dict()["needs"], *axes(rule)[:1]]
    case = typical_case(definition_of(rule), dict.fromkeys(names), {}) if names else {}
    return replace(view, inputs={name: show_value(value) for name, value in case.items()})


def can_overlay(other: ListedRule, rule: Rule) -> bool:
    """Whether another rule has an input of this one, and a unit that converts to this one's."""
    if other.id == rule.id or rule.inputs.keys().isdisjoint(other.inputs):
        return False
    return other.unit == rule.unit or linear_map(other.unit, rule.unit) is not None


def form_inputs(chosen: list[Rule]) -> dict[str, Input]:
    """The inputs of all these rules. One that several have is asked for as the first has it."""
    names = dict.fromkeys(name for rule in chosen for name in rule.inputs)
    return {name: declared_in_any(chosen, name) for name in names}


def switches(chosen: list[Rule]) -> dict[str, bool]:
    """The true-or-false inputs that have one state when left out, in all these rules."""
    states: dict[str, set[bool | None]] = {}
    for rule in chosen:
        parameters = Signature(definition_of(rule), {}).parameters(list(rule.inputs))
        set_aside = {parameter.name for parameter in parameters if parameter.excluded}
        for name, declared in rule.inputs.items():
            is_plain = declared.type == "boolean" and declared.defaults and name not in set_aside
            state = read_truth(declared.defaults[0].text) if is_plain else None
            states.setdefault(name, set()).add(state)
    return {name: True in state for name, state in states.items() if state in ({True}, {False})}


def given_to(rule: Rule, chosen: list[Rule], view: View) -> dict[str, str]:
    """The inputs of the form that one of the rules has."""
    given = _given(chosen, view)
    return {name: text for name, text in given.items() if name in definition_of(rule).inputs}


def _given(chosen: list[Rule], view: View) -> dict[str, str]:
    """The form's text. Where the rules differ in a unit, a number gets the one that is shown."""
    given = {}
    for name, text in view.inputs.items():
        unit = declared_in_any(chosen, name).unit
        declared = filter(None, (definition_of(rule).inputs.get(name) for rule in chosen))
        is_unclear = read_number(text) is not None and any(d.unit != unit for d in declared)
        given[name] = f"{text} {unit}".strip() if is_unclear else text
    return given


def answer(chosen: list[Rule], view: View) -> Answers:
    answers = Answers()
    try:
        if over := plotted_input(chosen[0], view):
            answers.chart = chart_for(chosen, view, over, answers.notes)
    except MaskEngineError as error:
        answers.error = error
    for index, rule in enumerate(chosen):
        try:
            explanation = rule.explain(**single_texts(rule, given_to(rule, chosen, view)))
        except MaskEngineError as error:
            answers.explanations.append(error)
            continue
        answers.explanations.append(explanation)
        if (chart := answers.chart) and over in view.inputs and math.isfinite(explanation.value):
            x = float(read_value(chart.axis, view.inputs[over]))
            answers.points[index] = x, float(convert(explanation.value, rule.unit, chart.unit))
    return answers


def chart_for(chosen: list[Rule], view: View, over: str, notes: list[str]) -> Chart:
    axis, given = declared_input(chosen[0], over), _given(chosen, view)
    if axis.expression_type != "number":
        raise InputError(f"{over} is no number", hint="plot against another input")
    near = 1.0
    if given.pop(over, None):
        # A point that cannot be read is the explanation's to refuse.
        with suppress(InputError):
            near = float(read_value(axis, view.inputs[over]))
    for name, text in given.items():
        having = next(rule for rule in chosen if name in definition_of(rule).inputs)
        single_values(having, {name: text})
    log, unit = is_logarithmic(chosen[0], view), view.unit or None
    if not (view.first or view.last):
        return chart_of(chosen, given, unit, log, notes.append, over, near)
    if view.first and view.last:
        first, last = (float(read_value(axis, text)) for text in (view.first, view.last))
    else:
        low, high = ends_of(chart_of(chosen, given, unit, log, lambda _: None, over, near))
        first = float(read_value(axis, view.first or low))
        last = float(read_value(axis, view.last or high))
    if not first < last:
        problem = f"the plot cannot run from {show_value(first, 6)} to {show_value(last, 6)}"
        raise InputError(problem, hint="make From less than To")
    given[over] = f"{first!r}:{last!r}:{(last - first) / 1000!r}"
    return chart_of(chosen, given, unit, log, notes.append)


def ends_of(chart: Chart) -> tuple[float, float]:
    return span_of(chart.curves.values())


def clicked_value(chart: Chart, x: float, width: float, log: bool) -> float:
    """A clicked point, to no more figures than can be seen where `width` of the axis is shown."""
    curves = chart.curves.values()
    if not (x and width) or any(curve.is_discrete for curve in curves):
        return x
    if not log and (approach := shared_approach(curves)):
        plain = approach.towards - significant(approach.towards - x, 3)
    else:
        plain = significant(x, max(2, math.ceil(math.log10((1 if log else abs(x)) / width * 1000))))
    low, high = ends_of(chart)
    return plain if low <= plain <= high else x
