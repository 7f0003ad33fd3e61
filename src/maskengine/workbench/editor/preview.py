"""One rule of the edited text, typeset and plotted over the same rule of the saved file."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from maskengine.analysis.assignments import single_texts
from maskengine.analysis.axis import axes
from maskengine.analysis.charts import Chart
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import MaskEngineError
from maskengine.report import plot
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.tree import Input
from maskengine.workbench import chart
from maskengine.workbench.library import answers, typeset
from maskengine.workbench.library.address import View

_SAVED_COLOUR = "#8c959f"


@dataclass(frozen=True)
class Choices:
    """What the user has set for one rule. `example` has the values that fill in the rest."""

    inputs: dict[str, str] = field(default_factory=dict)
    example: dict[str, str] = field(default_factory=dict)
    over: str = ""
    log: bool | None = None


@dataclass
class Preview:
    """A rule's `figure`, or its one `value` if it has no axis, or the `error` in their way.

    `inputs` are those of the form, and `given` the values that were used.
    """

    name: str
    sheet: str
    choices: Choices
    axes: list[str]
    over: str
    log: bool
    inputs: dict[str, Input]
    given: dict[str, str]
    figure: dict[str, Any] | None = None
    value: str = ""
    error: MaskEngineError | None = None
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def rule_at(file: CheckedFile, line: int) -> str | None:
    """The last rule that starts at or above a line."""
    return next(
        (n for n, rule in reversed(list(file.rules.items())) if rule.place.line <= line), None
    )


def preview(file: CheckedFile, saved: CheckedFile | None, name: str, choices: Choices) -> Preview:
    rule = Rule(file.rules[name])
    names = list(axes(rule))
    over = choices.over if choices.over in names else next(iter(names), "")
    inputs = answers.form_inputs([rule])
    inputs.pop(over, None)

    def attempt(choices: Choices) -> Preview:
        given = {n: x for n, x in (choices.example | choices.inputs).items() if x and n in inputs}
        near = {over: choices.example[over]} if over in choices.example else {}
        view = View(rule.id, given | near, over=over, log=choices.log)
        log = answers.is_logarithmic(rule, view)
        shown = Preview(name, sheet, choices, names, over, log, inputs, given)
        try:
            if over:
                drawn = _chart(rule, saved, view, shown.notes)
                shown.figure, shown.cautions = _figure(rule, drawn, log), drawn.cautions
            else:
                shown.value = typeset.explanation(
                    rule.explain(**single_texts(rule, given)), rule, ""
                )
        except MaskEngineError as error:
            shown.error = error
        return shown

    sheet = typeset.sheet(rule)
    if choices.example and not (shown := attempt(choices)).error:
        return shown
    # The example is kept while it serves: finding one is slow, and another would move the curve.
    with suppress(MaskEngineError):
        choices = replace(choices, example=answers.with_example(rule, View(rule.id)).inputs)
    return attempt(choices)


def _chart(rule: Rule, saved: CheckedFile | None, view: View, notes: list[str]) -> Chart:
    """The rule's curve, and then the saved one if that differs."""
    name = definition_of(rule).name
    old = saved.rules.get(name) if saved else None
    if old and Rule(old).fingerprint != rule.fingerprint:
        try:
            both = [rule, Rule(replace(old, name=f"{name}, as saved,"))]
            return answers.chart_for(both, view, view.over, notes)
        except MaskEngineError as error:
            notes[:] = [f"The saved curve cannot be drawn with this one: {error}"]
    return answers.chart_for([rule], view, view.over, notes)


def _figure(rule: Rule, shown: Chart, log: bool) -> dict[str, Any]:
    curves = dict(zip(("As typed", "As saved"), shown.curves.values(), strict=False))
    labels = plot.axis_labels(shown.axis, rule.kind, shown.unit)
    figure = chart.curves_figure(curves, *labels, log)
    for under in figure["data"][1:]:
        under["line"]["color"] = under["marker"]["color"] = _SAVED_COLOUR
    figure["data"].reverse()
    figure["layout"]["uirevision"] += f" {definition_of(rule).name}"
    return figure
