"""The Editor's questions. Escape answers none of them."""

import re
from difflib import unified_diff
from typing import Literal

from nicegui import ui

from maskengine.errors import MaskEngineError
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.editor import starting
from maskengine.workbench.editor.open_file import OpenFile
from maskengine.workbench.stored import Stored

Settlement = Literal["theirs", "copy", "mine"]


async def settle(file: OpenFile, disk: Stored) -> Settlement | None:
    """Ask what to do with a text whose file has changed, showing where the two differ."""
    with ui.dialog() as dialog, ui.card(align_items="stretch").classes("editor-dialog"):
        frame.heading(change_text(file), 2)
        if disk.text is not None:
            ui.label("Lines with − are only on disk, and lines with + only in your text.")
            with ui.element().classes("editor-lines").props("tabindex=0"):
                ui.label(visible(_differences(disk.text, file.text)))
        elif disk.version:
            frame.message(disk.problem, "caution")
        with ui.row().classes("self-end gap-2"):
            ui.button("Cancel", on_click=dialog.close).props("flat autofocus")
            if disk.text is not None:
                ui.button("Drop my text", on_click=lambda: dialog.submit("theirs")).props("outline")
            over = "Save over it" if disk.version else "Save it again"
            ui.button(over, on_click=lambda: dialog.submit("mine")).props("outline")
            ui.button("Save mine as a copy", on_click=lambda: dialog.submit("copy"))
    answer: Settlement | None = await dialog
    dialog.delete()
    return answer


def _differences(theirs: str, mine: str) -> str:
    lines = unified_diff(theirs.splitlines(), mine.splitlines(), lineterm="", n=1)
    shown = (re.sub(r"^@@ .* \+(\d+).*", r"From line \1:", line) for line in list(lines)[2:])
    return "\n".join(shown) or "They differ only in their last line end."


def change_text(file: OpenFile) -> str:
    change = "changed on disk or in another tab" if file.disk.version else "removed from the folder"
    return f"{file.name} was {change} after you opened it."


async def save_copy(file: OpenFile) -> str | None:
    """Ask for a name, and save the text under it."""

    async def save() -> None:
        problem.clear()
        try:
            name = starting.new_name(file.folder, field.value or "")
            dialog.submit(
                await work.run("Saving", starting.save_copy, file.folder, name, file.text)
            )
        except MaskEngineError as error:
            with problem:
                frame.show_error(error)

    suggested = starting.free_name(file.folder, f"{file.name.rpartition('.')[0]}-copy")
    with ui.dialog() as dialog, ui.card(align_items="stretch").classes("w-[520px]"):
        frame.heading("Save as a copy", 2)
        ui.label(visible(f"The copy gets an id from its name. {file.name} stays as it is."))
        field = ui.input("Name of the copy", value=suggested).props("autofocus")
        field.on("keydown.enter", save, [])
        work, problem = frame.Work(), ui.column().classes("rule-messages")
        with ui.row().classes("self-end"):
            ui.button("Cancel", on_click=dialog.close).props("flat")
            ui.button("Save the copy", on_click=save)
    saved: str | None = await dialog
    dialog.delete()
    return saved
