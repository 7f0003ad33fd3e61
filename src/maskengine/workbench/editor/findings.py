"""What is said of the text, below it: its faults, its examples, and what the edit means."""

from collections.abc import Callable, Sequence
from functools import partial

from nicegui import ui

from maskengine.errors import Fault
from maskengine.text.numbers import counted
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.editor.checking import Checked, Examples

_MOST_LISTED, _MOST_LINKED = 50, 12


class Findings(ui.element):
    """`go_to` is given the line and the column of a fault that the user picks."""

    def __init__(self, go_to: Callable[[int, int], None]) -> None:
        super().__init__()
        self._go_to = go_to
        with self.classes("panel editor-findings").props("tabindex=0"):
            self._faults, self._examples, self._meaning = map(_part, ("Text", "Examples", "Edit"))

    def show_stale(self) -> None:
        for part in (self._faults, self._examples, self._meaning):
            part.classes("stale")

    def show_faults(self, checked: Checked) -> None:
        doubts = [mark for mark in checked.marks if mark.warning == "doubt"]
        listed = [mark for mark in checked.marks if mark.warning != "doubt"]
        with _fresh(self._faults):
            if checked.file is None:
                self._verdict(counted(len(checked.marks), "fault"), "bad")
            else:
                counts = {"warning": len(listed), "doubt": len(doubts)}
                found = " and ".join(counted(n, noun) for noun, n in counts.items() if n)
                tone = "wary" if found else "good"
                self._verdict(f"Valid, with {found}" if found else "Valid", tone, doubts)
            for caution in checked.cautions:
                frame.message(caution, "caution")
            self._list(listed)
        if checked.file is None:
            with _fresh(self._examples):
                ui.label("Not run while the text has faults.").classes("muted")
            self.say_of_edit("Not compared while the text has faults.")

    def show_examples(self, examples: Examples) -> None:
        with _fresh(self._examples):
            if examples.count:
                held = f"{examples.count - len(examples.failed)} of {examples.count} hold"
                self._verdict(held, "bad" if examples.failed else "good", examples.failed)
            else:
                self._verdict("There are none", "wary")

    def show_meaning(self, text: str) -> None:
        with _fresh(self._meaning):
            for block in text.split("\n\n"):
                heading, _, rest = block.partition("\n")
                ui.label(visible(heading)).classes("font-medium" if rest else "")
                if rest:
                    ui.label(visible(rest)).classes("editor-diff")

    def say_of_edit(self, text: str) -> None:
        with _fresh(self._meaning):
            ui.label(visible(text)).classes("muted")

    def _verdict(self, text: str, tone: str, places: Sequence[Fault] = ()) -> None:
        """A line, with a way to each of the `places`, where the text itself says the rest."""
        with ui.row(align_items="baseline").classes("gap-x-3 gap-y-0"):
            ui.label(text).classes(f"font-medium editor-{tone}")
            for fault in places[:_MOST_LINKED]:
                self._link(fault).props["title"] = frame.fault_text(fault)
            if len(places) > _MOST_LINKED:
                ui.label(f"and {len(places) - _MOST_LINKED} more").classes("muted")

    def _link(self, fault: Fault) -> ui.button:
        go = partial(self._go_to, fault.line, fault.column)
        return ui.button(f"Line {fault.line}", on_click=go).props("flat dense no-wrap")

    def _list(self, faults: Sequence[Fault]) -> None:
        for fault in faults[:_MOST_LISTED]:
            with ui.row(wrap=False, align_items="baseline").classes("gap-2"):
                self._link(fault)
                ui.label(frame.fault_text(fault))
        if len(faults) > _MOST_LISTED:
            ui.label(f"and {len(faults) - _MOST_LISTED} more").classes("muted")


def _part(title: str) -> ui.column:
    ui.label(title).classes("muted")
    return ui.column().classes("gap-0.5 min-w-0").props(f"role=status aria-label={title}")


def _fresh(part: ui.column) -> ui.column:
    return part.classes(remove="stale").clear()
