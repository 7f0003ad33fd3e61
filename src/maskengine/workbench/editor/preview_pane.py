"""The right half of the Editor: the choice of a rule and its inputs, its plot and its table."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from nicegui import events, ui

from maskengine.rulefile.linker import CheckedFile
from maskengine.text.numbers import inputs_text
from maskengine.text.visible import visible
from maskengine.workbench import chart, frame
from maskengine.workbench.editor.preview import Choices, Preview
from maskengine.workbench.library.form import InputForm
from maskengine.workbench.plot_area import PlotArea


class PreviewPane(ui.column):
    """`on_rule` is given the rule that the user picks, and `on_change` follows any other choice."""

    def __init__(self, on_rule: Callable[[str], None], on_change: Callable[[], None]) -> None:
        super().__init__(align_items="stretch", wrap=False)
        self._on_rule, self._on_change = on_rule, on_change
        self._choices: dict[str, Choices] = {}
        self._shown: Preview | None = None
        self._form_key: object = None
        self._plotted = ""
        self._is_showing = False
        with self.classes("editor-preview").props("role=region aria-label=Preview"):
            with ui.row(align_items="center", wrap=False).classes("gap-2") as self._controls:
                self._rule = ui.select([], label="Rule", on_change=self._set_rule)
                self._rule.props("options-dense").classes("flex-1 min-w-0 editor-rule")
                self._over = ui.select([], label="Plot against").classes("w-36")
                self._over.on_value_change(lambda e: self._choose(over=e.value, log=None))
                self._log = ui.checkbox("Log scale").props("dense")
                self._log.on_value_change(lambda e: self._choose(log=e.value))
            self._inputs = ui.expansion().props("dense").classes("editor-inputs")
            self._messages = ui.column().classes("gap-2 rule-messages")
            self._plot = PlotArea(chart.figure([], "", "")).classes("editor-plot")
            # Below the plot, which so keeps its place as faults come and go.
            self._outdated = frame.message("", "caution")
            self._sheet = ui.html("", sanitize=False).classes("typeset rule-sheet")
        for part in (self._controls, self._inputs, self._outdated, self._plot):
            part.set_visibility(False)

    def choices(self, name: str) -> Choices:
        return self._choices.get(name, Choices())

    def show_outdated(self, why: str) -> None:
        """Keep the last plot and table, and say that they are not those of the text."""
        after = "This is the last good plot and table." if self._shown else "There is no plot yet."
        self._outdated.text = f"{why} {after}"
        self._outdated.set_visibility(True)

    def show(self, file: CheckedFile, shown: Preview) -> None:
        self._shown, self._is_showing = shown, True
        self._choices[shown.name] = replace(self.choices(shown.name), example=shown.choices.example)
        titles = {
            name: visible(f"{name}: {rule.title}" if rule.title else name)
            for name, rule in file.rules.items()
        }
        for select, options, value in (
            (self._rule, titles, shown.name),
            (self._over, shown.axes, shown.over or None),
        ):
            if (select.options, select.value) != (options, value):
                select.set_options(options, value=value)
        self._log.value = shown.log
        self._is_showing = False
        self._controls.set_visibility(True)
        for control in (self._over, self._log):
            control.set_visibility(bool(shown.over))
        self._show_inputs(shown)
        self._outdated.set_visibility(False)
        self._sheet.content = shown.sheet
        with self._messages.clear():
            if shown.error:
                frame.show_error(shown.error)
            elif shown.value:
                ui.html(shown.value, sanitize=False).classes("typeset panel w-full")
            for note in () if shown.error else shown.notes:
                frame.message(note)
            for caution in shown.cautions:
                frame.caution(caution)
        self._show_plot(shown)

    def _show_plot(self, shown: Preview) -> None:
        if shown.figure:
            self._plot.update_figure(shown.figure)
            self._plotted = shown.name
        is_kept = shown.error and self._plot.visible and self._plotted == shown.name
        self._plot.set_visibility(bool(shown.figure or is_kept))
        if is_kept:
            self._outdated.text = "This text cannot be plotted. This is the last good plot."
            self._outdated.set_visibility(True)

    def _show_inputs(self, shown: Preview) -> None:
        self._inputs.text = visible(f"Inputs: {inputs_text(shown.given) or 'the defaults'}")
        self._inputs.set_visibility(bool(shown.inputs))
        # The form is made again only if it would differ, so that a field keeps the focus.
        declared = [
            (d.name, d.type, d.unit, d.about, d.choices, d.numeric_choices)
            + tuple(default.text for default in d.defaults)
            for d in shown.inputs.values()
        ]
        if (key := (shown.name, declared, shown.choices.example)) != self._form_key:
            self._form_key = key
            with self._inputs.clear(), ui.element().classes("editor-form"):
                self._form = InputForm(shown.inputs, shown.given, {}, self._set_input)
        self._form.mark([shown.error.name] if shown.error else [])

    def _set_rule(self, event: events.ValueChangeEventArguments[Any]) -> None:
        if not self._is_showing:
            self._on_rule(event.value)

    def _set_input(self, name: str, text: str) -> None:
        if self._shown:
            self._choose(inputs={**self.choices(self._shown.name).inputs, name: text})

    def _choose(self, **changes: Any) -> None:
        if self._shown and not self._is_showing:
            self._choices[self._shown.name] = replace(self.choices(self._shown.name), **changes)
            self._on_change()
