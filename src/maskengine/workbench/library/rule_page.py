"""A rule's page: its form, its plot, the explanation of one point, and its printed table."""

import asyncio
from dataclasses import dataclass, replace
from typing import Any

from nicegui import events, ui

from maskengine.analysis.assignments import declared_in_any
from maskengine.analysis.axis import axes
from maskengine.engine.explanation import Explanation
from maskengine.engine.library import checked_file
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import MaskEngineError
from maskengine.report import plot
from maskengine.text.numbers import show_value
from maskengine.text.visible import visible
from maskengine.workbench import chart, frame
from maskengine.workbench.folder import Folder
from maskengine.workbench.library import answers, typeset
from maskengine.workbench.library.address import (
    View,
    address,
    copy_address,
    editor_address,
    read_view,
)
from maskengine.workbench.library.downloads import DownloadDialog, round_steps
from maskengine.workbench.library.form import TYPING_PAUSE_MS, InputForm
from maskengine.workbench.plot_area import PlotArea
from maskengine.workbench.rules import Rules, rules_in

_WATCH_S = 1.0


@dataclass(frozen=True)
class Opened:
    """A view's rules, the page's own first. `switches` is as for `InputForm`."""

    rules: Rules
    chosen: list[Rule]
    view: View
    switches: dict[str, bool]


def _open(rules: Rules, view: View) -> Opened:
    chosen = [rules[rule_id] for rule_id in view.rule_ids]
    for name in view.inputs:
        declared_in_any(chosen, name)
    return Opened(rules, chosen, view, answers.switches(chosen))


def _own_texts(rules: Rules, view: View) -> dict[str, str] | None:
    """The folder's files that a view rests on, by name. None if one is faulty or gone."""
    try:
        files = rules.own_files(view.rule_ids)
    except MaskEngineError:
        return None
    return {file: checked_file(rules.library, name).text for name, file in files.items()}


async def show_rule(folder: Folder, rule_id: str, query: list[tuple[str, str]]) -> None:
    def start(rules: Rules) -> Opened:
        return _open(rules, answers.with_example(rules[rule_id], read_view(rule_id, query)))

    frame.header("Library", rule_id)
    work = frame.Work()
    await ui.context.client.connected()
    rules = await work.run("Reading the rules", rules_in, folder)

    async def try_again() -> None:
        if await asyncio.to_thread(rules_in, folder) is not rules:
            watcher.deactivate()
            ui.navigate.reload()

    try:
        opened = await work.run("Reading the rule", start, rules) if rules else None
    except MaskEngineError as error:
        frame.heading("This address cannot be shown")
        frame.show_error(error)
        watcher = ui.timer(_WATCH_S, try_again)
        opened = None
    if opened:
        await RulePage(
            folder, opened, is_example=opened.view != read_view(rule_id, query)
        ).refresh()
    else:
        ui.link("Search the library", "/library")


class RulePage:
    def __init__(self, folder: Folder, opened: Opened, is_example: bool) -> None:
        self._folder = folder
        self._opened, self._view, self._rule = opened, opened.view, opened.chosen[0]
        self._answers = answers.Answers()
        self._title()
        with ui.element().classes("rule-page"):
            with ui.column().classes("panel rule-form").props("role=form aria-label=Inputs"):
                frame.heading("Inputs", 2)
                self._example = frame.message("These values are an example. Put in your own.")
                self._example.set_visibility(is_example)
                self._fields = ui.column().classes("w-full gap-3")
                self._make_form()
            with ui.column().classes("rule-answers"):
                self._plot_controls()
                self._messages = ui.column().classes("w-full gap-2 rule-messages")
                self._plot = PlotArea(chart.figure([], "", "")).classes("rule-plot")
                self._plot.set_visibility(False)
                clicked = (
                    "(e) => emit(e.points[0].customdata ?? e.points[0].x, "
                    f"...getHtmlElement({self._plot.id}).layout.xaxis.range)"
                )
                self._plot.on("plotly_click", self._click, js_handler=clicked)
                self._explained = ui.column().classes("w-full gap-2")
                self._explained.props("role=region aria-label=Explanation aria-live=polite")
                self._work = frame.Work()
            ui.html(typeset.sheet(self._rule), sanitize=False).classes("typeset rule-sheet")
        self._watcher = ui.timer(_WATCH_S, self._watch)

    async def _watch(self) -> None:
        """Start afresh when a file that the page rests on changes. The address keeps the inputs."""
        rules = await asyncio.to_thread(rules_in, self._folder)
        if rules is self._opened.rules:
            return
        before = self._opened.rules
        is_same = _own_texts(rules, self._view) == _own_texts(before, self._view)
        if is_same and rules.cautions == before.cautions:
            self._opened = replace(self._opened, rules=rules)
        else:
            self._watcher.deactivate()
            ui.navigate.reload()

    def _title(self) -> None:
        rule, rules = self._rule, self._opened.rules
        definition = definition_of(rule)
        document = definition.document
        with ui.row(wrap=False, align_items="start").classes("w-full"):
            with ui.column().classes("gap-1 flex-1 min-w-0"):
                frame.heading(definition.heading)
                facts = (document.title, document.publisher, document.year, rule.ref)
                ui.label(visible(" · ".join(str(fact) for fact in facts if fact))).classes("muted")
            own = rules.own.get(document.id)
            edit = ui.button("Edit" if own else "Edit a copy", icon="edit").props("outline")
            edit.props["href"] = editor_address(own) if own else copy_address(document.id)
            ui.button("Download", icon="download", on_click=self._download).props("outline")

    def _make_form(self) -> None:
        inputs = answers.form_inputs(self._opened.chosen)
        inputs |= {name: declared_in_any(self._opened.chosen, name) for name in self._view.inputs}
        with self._fields.clear():
            self._form = InputForm(
                inputs, self._view.inputs, self._opened.switches, self._set_input
            )
            if not inputs:
                ui.label("This rule takes none.").classes("muted")

    def _plot_controls(self) -> None:
        rule, view = self._rule, self._view
        over = answers.plotted_input(rule, view)

        def text_field(label: str, name: str) -> ui.input:
            field = ui.input(label, value=getattr(view, name))
            field.props(f"debounce={TYPING_PAUSE_MS} stack-label autocomplete=off")
            return field.on_value_change(lambda e: self._change(**{name: (e.value or "").strip()}))

        with ui.row(align_items="center").classes("plot-controls") as controls:
            names = list(dict.fromkeys([*axes(rule), over]))
            ui.select(names, label="Plot against", value=over, on_change=self._set_axis)
            self._ends = text_field("From", "first"), text_field("To", "last")
            text_field("Unit", "unit").classes("unit").props["placeholder"] = rule.unit
            self._log = ui.checkbox("Log scale", value=answers.is_logarithmic(rule, view))
            self._log.props("dense").on_value_change(self._set_log)
            options = {
                other.id: visible(f"{other.id}: {other.title}" if other.title else other.id)
                for document in self._opened.rules.documents
                if document.id not in self._opened.rules.withheld
                for other in document.rules
                if other.id in view.others or answers.can_overlay(other, rule)
            }
            others = ui.select(
                options,
                label="Overlay other rules",
                value=list(view.others),
                multiple=True,
                with_input=True,
                on_change=self._set_others,
            )
            others.props("use-chips options-dense").classes("overlay")
            others.on_value_change(lambda: others.run_method("hidePopup"))
        controls.set_visibility(bool(over))

    async def _change(self, **changes: Any) -> None:
        if (view := replace(self._view, **changes)) != self._view:
            self._view = view
            await self.refresh()

    async def _set_input(self, name: str, text: str) -> None:
        if name != answers.plotted_input(self._rule, self._view):
            self._example.set_visibility(False)
        inputs = {**self._view.inputs, name: text}
        await self._change(inputs={name: text for name, text in inputs.items() if text})

    async def _set_log(self, event: events.ValueChangeEventArguments[Any]) -> None:
        if event.value != answers.is_logarithmic(self._rule, self._view):
            await self._change(log=event.value)

    async def _set_axis(self, event: events.ValueChangeEventArguments[Any]) -> None:
        self._view = replace(self._view, over=event.value, first="", last="", log=None)
        self._log.value = answers.is_logarithmic(self._rule, self._view)
        for end in self._ends:
            end.value = ""
        await self.refresh()

    async def _set_others(self, event: events.ValueChangeEventArguments[Any]) -> None:
        rules, others = self._opened.rules, tuple(event.value)
        chosen = [self._rule, *(rules[other] for other in others)]
        known = {name for rule in chosen for name in definition_of(rule).inputs}
        inputs = {name: text for name, text in self._view.inputs.items() if name in known}
        self._view = replace(self._view, inputs=inputs, others=others)
        self._opened = _open(rules, self._view)
        self._make_form()
        await self.refresh()

    def _click(self, event: events.GenericEventArguments) -> None:
        if shown := self._answers.chart:
            x, low, high = map(float, event.args)
            log = answers.is_logarithmic(self._rule, self._view)
            x = answers.clicked_value(shown, x, abs(high - low), log)
            self._form.set(shown.axis.name, show_value(x))

    def _download(self) -> None:
        rule, view, shown = self._rule, self._view, self._answers.chart
        steps = "", "", ""
        if shown:
            steps = round_steps(*answers.ends_of(shown), shown.axis.type == "integer")
        given = answers.given_to(rule, self._opened.chosen, view)
        with ui.context.client.content:
            DownloadDialog(
                rule, given, view.unit or rule.unit, answers.plotted_input(rule, view), steps
            )

    async def refresh(self) -> None:
        ui.navigate.history.replace(address(self._view))
        # What is on show belongs to other inputs, until new answers take its place.
        for part in (self._plot, self._explained):
            part.classes("stale")
        found = await self._work.run("Working out", answers.answer, self._opened.chosen, self._view)
        if found:
            self._answers = found
            self._show_plot(found)
            self._show_explanations(found)
            errors = [found.error, *found.explanations]
            self._form.mark([error.name for error in errors if isinstance(error, MaskEngineError)])
            for part in (self._plot, self._explained):
                part.classes(remove="stale")

    def _show_plot(self, found: answers.Answers) -> None:
        shown = found.chart
        rules = self._opened.rules
        with self._messages.clear():
            replacements = rules.replacements(rules.own_files(self._view.rule_ids))
            for text in [*rules.cautions, *replacements]:
                frame.message(text, "caution")
            if found.error:
                frame.show_error(found.error)
            for note in found.notes:
                frame.message(note)
            for caution in shown.cautions if shown else ():
                frame.caution(caution)
        self._plot.set_visibility(shown is not None)
        if shown is None:
            return
        labels = plot.axis_labels(shown.axis, self._rule.kind, shown.unit)
        log = answers.is_logarithmic(self._rule, self._view)
        low, high = answers.ends_of(shown)
        points = {index: (x, y) for index, (x, y) in found.points.items() if low <= x <= high}
        figure = chart.curves_figure(shown.curves, *labels, log, points)
        figure["layout"]["uirevision"] += f" {self._view.first} {self._view.last}"
        self._plot.update_figure(figure)
        for end, value in zip(self._ends, (low, high), strict=True):
            if not end.value and end.props.get("placeholder") != show_value(value, 5):
                end.props["placeholder"] = show_value(value, 5)

    def _show_explanations(self, found: answers.Answers) -> None:
        over = found.chart.axis.name if found.chart else ""
        said = found.chart.cautions if found.chart else []
        errors = {str(found.error)}
        with self._explained.clear():
            if over:
                hint = f"Click the curve, or type {over}, to see how a value comes about."
                ui.label(f"{hint} Drag to zoom.").classes("muted text-sm")
            for rule, explanation in zip(self._opened.chosen, found.explanations, strict=True):
                if isinstance(explanation, Explanation):
                    own = tuple(text for text in explanation.cautions if text not in said)
                    html = typeset.explanation(replace(explanation, cautions=own), rule, over)
                    ui.html(html, sanitize=False).classes("typeset panel w-full")
                elif str(explanation) not in errors and (not over or over in self._view.inputs):
                    errors.add(str(explanation))
                    frame.show_error(explanation)
