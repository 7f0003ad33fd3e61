"""A form made from the declarations of a rule's inputs."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any

from nicegui import ui

from maskengine.errors import InputError
from maskengine.rulefile import outline
from maskengine.rulefile.input_domain import read_value
from maskengine.rulefile.tree import Input
from maskengine.text.numbers import read_truth, show_value
from maskengine.text.visible import visible

_NOT_GIVEN = ""
TYPING_PAUSE_MS = 350


class InputForm:
    """A field for each input. `on_change` gets a name and its text, which is empty if not given.

    `switches` are the true-or-false inputs that have a state when left alone, with that state.
    """

    def __init__(
        self,
        inputs: Mapping[str, Input],
        given: Mapping[str, str],
        switches: Mapping[str, bool],
        on_change: Callable[[str, str], Any],
    ) -> None:
        self._on_change = on_change
        self._fields: dict[str, ui.input | ui.select] = {}
        self._boxes: dict[str, ui.column] = {}
        is_switch = {
            name for name in switches if read_truth(given.get(name, "true")) is not None
        } & inputs.keys()
        for name, declared in inputs.items():
            if name not in is_switch:
                with ui.column().classes("form-field") as self._boxes[name]:
                    self._field(declared, given.get(name, _NOT_GIVEN))
        for name, declared in inputs.items():
            if name in is_switch:
                self._switch(declared, read_truth(given.get(name, "")), switches[name])

    def set(self, name: str, text: str) -> None:
        """Fill in a field, as if the user had."""
        self._fields[name].value = text

    def mark(self, names: Collection[str | None]) -> None:
        """Show these inputs, and no others, as at fault."""
        # An update of the field itself would undo what has been typed in the meantime.
        for name, box in self._boxes.items():
            box.classes(replace="nicegui-column form-field" + " at-fault" * (name in names))

    def _field(self, declared: Input, text: str) -> None:
        name, default = declared.name, visible(outline.default_text(declared))
        with ui.row().classes("form-label"):
            ui.label(_about(declared))
            ui.label(name).classes("form-name")
        field: ui.input | ui.select
        if choices := choices_of(declared):
            with suppress(InputError):
                text = show_value(read_value(declared, text)) if text else text
            # Text from the address that is no choice stays in sight, beside the rule's refusal.
            options = {_NOT_GIVEN: default or "not given", **choices}
            field = ui.select(options | {text: options.get(text, visible(text))}, value=text)
        else:
            field = ui.input(value=text, placeholder=default)
            field.props(f"debounce={TYPING_PAUSE_MS} spellcheck=false autocomplete=off")
            field.props["title"] = visible(
                "; ".join(filter(None, (outline.range_text(declared), default)))
            )
        if declared.unit not in ("", "1"):
            field.props["suffix"] = declared.unit
        field.props["aria-label"] = name
        field.classes("w-full")
        field.on_value_change(lambda event: self._on_change(name, (event.value or "").strip()))
        self._fields[name] = field

    def _switch(self, declared: Input, state: bool | None, usual: bool) -> None:
        def change(is_on: bool | None) -> Any:
            text = _NOT_GIVEN if is_on == usual else show_value(is_on)
            return self._on_change(declared.name, text)

        switch = ui.switch(
            _about(declared) or declared.name, value=usual if state is None else state
        )
        switch.props("dense").classes("form-switch").props["title"] = declared.name
        switch.on_value_change(lambda event: change(event.value))


def _about(declared: Input) -> str:
    ref = f"({declared.ref})" if declared.ref not in declared.about else ""
    return visible(f"{declared.about} {ref}".strip())


def choices_of(declared: Input) -> dict[str, str]:
    """The values that an input is limited to, each with its label."""
    if declared.type == "boolean":
        return {"true": "yes", "false": "no"}
    words = declared.choices or map(show_value, declared.numeric_choices)
    return {word: visible(word) for word in words}
