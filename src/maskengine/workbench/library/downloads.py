"""A rule's table of values and its exports, as files to download."""

import csv
import io
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from nicegui import ui

from maskengine.analysis.assignments import single_values
from maskengine.analysis.values import column_names, csv_rows, tabulate
from maskengine.engine.rule import Rule, bind_quietly
from maskengine.errors import MaskEngineError
from maskengine.export.targets import TARGETS
from maskengine.export.targets.code import default_name
from maskengine.export.writing import export_notes, render
from maskengine.tables.write import workbook_bytes
from maskengine.text.numbers import inputs_text, show_value, significant
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.guards import MOST_ROWS

_TARGET_NAMES = {
    "c": "C",
    "js": "JavaScript",
    "matlab": "MATLAB",
    "python": "Python",
    "xlsx": "Excel, with formulas",
}


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes
    notes: list[str]
    cautions: list[str]


def table_file(rule: Rule, given: dict[str, str], unit: str, suffix: str) -> Download:
    """The rows of `maskengine eval`, as csv or xlsx."""
    table = tabulate(rule, given, unit, MOST_ROWS)
    if suffix == "csv":
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(csv_rows(list(given), table.rows, unit))
        content = text.getvalue().encode(errors="replace")
    else:
        rows: list[list[Any]] = [list(column_names(given))]
        rows += [[*row.inputs.values(), row.value, unit, row.reason or ""] for row in table.rows]
        about = [["Rule", rule.id], ["Fingerprint", rule.fingerprint]]
        about += [[name, rule.inputs[name].unit] for name in given if name in rule.inputs]
        about += [["Caution", caution] for caution in table.cautions]
        content = workbook_bytes({"Values": rows, "About": about})
    return Download(f"{default_name(rule.id)}.{suffix}", content, table.notes, table.cautions)


def export_file(rule: Rule, fixed: dict[str, str], to: str) -> Download:
    """The file of `maskengine export`."""
    # This refuses a list or a range, which an export cannot fix.
    single_values(rule, fixed)
    bound = bind_quietly(rule, fixed)
    made = render(bound, to)
    notes = [f"it takes {', '.join(made.arguments) or 'no input'}", *export_notes(bound, made)]
    if made.not_taken:
        notes.append(f"it does not take {', '.join(made.not_taken)}; to give one, fix it")
    return Download(made.file_name, made.content, notes, list(bound.cautions))


def round_steps(low: float, high: float, is_whole: bool) -> tuple[str, str, str]:
    """A first, a last and a step for a table within these ends, all plain numbers."""
    step = 10.0 ** math.floor(math.log10((high - low or 1) / 50))
    step = max(step, 1.0) if is_whole else step
    first = math.ceil(significant(low / step, 12)) * step
    last = math.floor(significant(high / step, 12)) * step
    return show_value(first, 12), show_value(last, 12), show_value(step, 12)


class DownloadDialog(ui.dialog):
    """Offers a rule for the inputs `given`. A table runs `over` one of them, in these `steps`."""

    def __init__(
        self, rule: Rule, given: dict[str, str], unit: str, over: str, steps: tuple[str, str, str]
    ) -> None:
        super().__init__(value=True)
        fixed = {name: text for name, text in given.items() if name != over}
        shown = visible(inputs_text(fixed))

        def table(suffix: str) -> Download:
            single_values(rule, fixed)
            swept = {over: ":".join(end.value.strip() for end in ends)} if over else {}
            return table_file(rule, swept | fixed, unit, suffix)

        with self, ui.card().classes("downloads"):
            frame.heading(f"Download {rule.id}", 2)
            frame.heading("A table of values", 3)
            ui.label(f"In {unit}{f', for {shown}' if shown else ''}.").classes("muted")
            with ui.row(align_items="center"):
                labels = (f"{over} from", "to", "in steps of") if over else ()
                ends = [
                    ui.input(label, value=text).classes("w-32")
                    for label, text in zip(labels, steps, strict=False)
                ]
                self._button("CSV", lambda: table("csv"))
                self._button("Excel", lambda: table("xlsx"))
            frame.heading("The rule itself, for another tool", 3)
            fix = ui.checkbox(f"Fix {shown}, in place of taking every input")
            fix.props("dense").set_visibility(bool(fixed))

            def export(to: str) -> Callable[[], Download]:
                return lambda: export_file(rule, fixed if fix.value else {}, to)

            with ui.row().classes("gap-2"):
                for to in TARGETS:
                    self._button(_TARGET_NAMES.get(to, to), export(to))
            self._work = frame.Work()
            self._outcome = ui.column().classes("w-full gap-2").props("aria-live=polite")
            ui.button("Close", on_click=self.close).props("flat").classes("self-end")
        self.on("hide", self._discard)

    def _discard(self) -> None:
        self._work.cancel()
        self.delete()

    def _button(self, text: str, make: Callable[[], Download]) -> None:
        ui.button(text, on_click=lambda: self._send(make)).props("outline")

    async def _send(self, make: Callable[[], Download]) -> None:
        self._outcome.clear()
        try:
            file = await self._work.run("Making the file", make)
        except MaskEngineError as error:
            with self._outcome:
                frame.show_error(error)
            return
        if file:
            with self._outcome:
                ui.download.content(file.content, file.name)
                frame.message("; ".join([f"Downloaded {file.name}", *file.notes]) + ".", "good")
                for caution in file.cautions:
                    frame.caution(caution)
