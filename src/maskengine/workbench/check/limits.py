"""The choice of limits, their inputs, and the power or the channel."""

from collections.abc import Collection
from functools import partial

from nicegui import ui

from maskengine.compliance.masks import FREQUENCY
from maskengine.rulefile import tree
from maskengine.rulefile.input_domain import allowed
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.check import choices
from maskengine.workbench.check.fields import FieldGroup, Fields
from maskengine.workbench.check.form import ANTENNA, Key
from maskengine.workbench.check.wording import Wording
from maskengine.workbench.folder import Folder
from maskengine.workbench.library.form import choices_of
from maskengine.workbench.rules import rules_in

_CARRIER = ("density", "power", "carrier_bandwidth")
_FOR_ANTENNAS = (*_CARRIER, "angles", "spillover", "strict", "prominence", "max_step")
_CHANNEL = ("centre", "carrier_level", "level_offset", "span")
_FOR_TRACES = (*_CHANNEL, *_CARRIER, "strict", "max_step", "axis")


class Limits(ui.element):
    """Two panels side by side."""

    def __init__(self, fields: Fields, folder: Folder) -> None:
        super().__init__()
        self._fields, self._form, self._folder = fields, fields.form, folder
        self._is_antenna = self._form.kind == ANTENNA
        with self.classes("check-panels"):
            with ui.column(align_items="stretch").classes("panel gap-3"):
                frame.heading("2. Limits", 2)
                self._chooser()
                self._inputs_place = ui.element()
            with ui.column(align_items="stretch").classes("panel gap-3"):
                frame.heading("3. Power" if self._is_antenna else "3. Channel and levels", 2)
                if self._is_antenna:
                    ui.label(
                        "What goes into the antenna: a density, or a power with its bandwidth. "
                        "A limit on the gain needs neither."
                    ).classes("muted")
                self._options_place = ui.element()
        self._draw()

    def reveal(self, keys: Collection[Key]) -> None:
        for key in keys:
            # A rule that is checked with the chosen ones may have inputs of its own.
            if key.part == "inputs" and key.name not in self._declared:
                self._declared.add(key.name)
                self._inputs.offer(key, make=partial(self._fields.add, key, Wording(key.name)))
        self._inputs.reveal(keys)
        self._options.reveal(keys)

    def _chooser(self) -> None:
        titles = choices.limits_for(rules_in(self._folder).documents, self._form.kind)
        labels = {id_: visible(f"{id_}: {title}") for id_, title in titles.items()}
        labels |= {id_: visible(id_) for id_ in self._form.against if id_ not in labels}
        self.chooser = ui.select(
            labels,
            label="Check against",
            value=self._form.against,
            multiple=True,
            with_input=True,
            on_change=lambda event: self._choose(event.value),
        ).props("use-chips options-dense popup-content-class=check-menu")
        self.chooser.props["hint"] = "Type to search. A document brings in each limit that applies."
        self.chooser.on("add", self._close_chooser, [])

    def _close_chooser(self) -> None:
        self.chooser.run_method("updateInputValue", "", True)
        self.chooser.run_method("hidePopup")

    def _choose(self, against: list[str]) -> None:
        choices.choose(rules_in(self._folder).library, self._form, against)
        self._fields.on_edit()
        self._draw()

    def _draw(self) -> None:
        library, form = rules_in(self._folder).library, self._form
        declared = choices.inputs_of(library, form)
        is_spectrum = choices.has_emission_mask(library, form) or not form.against
        # The cuts, or the centre of the channel, give the frequency.
        has_frequency = self._is_antenna or is_spectrum
        self._declared = {entry.name for entry in declared}
        with self._inputs_place.clear():
            self._inputs = FieldGroup(self._fields).classes("check-inputs")
        for entry in declared:
            is_settled = entry.is_defined or not all(default.names for default in entry.defaults)
            is_usual = not is_settled and not (entry.name == FREQUENCY and has_frequency)
            self._inputs.offer(Key("inputs", entry.name), is_usual, partial(self._input, entry))
        self._inputs.end_with("Other inputs")
        with self._options_place.clear():
            self._options = FieldGroup(self._fields)
        usual = _CARRIER if self._is_antenna else _CHANNEL if is_spectrum else ("span",)
        for name in _FOR_ANTENNAS if self._is_antenna else _FOR_TRACES:
            self._options.offer(Key("options", name), name in usual or None)
        self._options.end_with("Other options")
        self.reveal([Key("inputs", name) for name in form.inputs])

    def _input(self, declared: tree.Input) -> None:
        label = f"{declared.name} ({declared.unit})".removesuffix(" ()")
        words = Wording(label, allowed(declared), choices_of(declared) or None)
        default = " or ".join(formula.text for formula in declared.defaults)
        about = [declared.about.rstrip("."), default and f"If empty: {default}"]
        with ui.element():
            self._fields.add(Key("inputs", declared.name), words)
            ui.label(visible(". ".join(filter(None, about)))).classes("muted small mt-1")
