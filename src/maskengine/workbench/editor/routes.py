"""The Editor's address: a file's text, or the ways to start one."""

from nicegui import ui

from maskengine.text.paths import PACKAGE, shipped_text
from maskengine.workbench import frame
from maskengine.workbench.editor.page import edit
from maskengine.workbench.editor.start_page import show_start
from maskengine.workbench.editor.unsaved import UnsavedTexts
from maskengine.workbench.folder import Folder


def register(folder: Folder) -> None:
    unsaved = UnsavedTexts(folder)

    @ui.page("/editor")
    async def page(file: str = "", copy: str = "") -> None:
        frame.header("Editor", file)
        ui.add_css(shipped_text(PACKAGE / "workbench/editor/editor.css"))
        await (edit(folder, unsaved, file) if file else show_start(folder, unsaved, copy))
