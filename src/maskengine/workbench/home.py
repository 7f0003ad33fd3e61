"""The first screen."""

from nicegui import ui

from maskengine.workbench import frame
from maskengine.workbench.folder import Folder


def register(folder: Folder) -> None:
    @ui.page("/")
    def page() -> None:
        frame.header()
        frame.heading("Workbench")
