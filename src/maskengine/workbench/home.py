"""The first screen: what can be done here, and an example to try."""

from nicegui import ui

from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.folder import Folder
from maskengine.workbench.library.address import View, address

_EXAMPLE = View("S.524-9/30ghz", {"phi": "3", "elevation": "10", "stations": "4"})
_OFFERS = {
    "Library": (
        "Look up a limit or a pattern",
        "Search by word or frequency. Plot a rule, see why it gives each value, and download it.",
    ),
    "Editor": (
        "Write or change a rule",
        "Start from a built-in rule or a PDF. The table and the plot follow as you type.",
    ),
    "Audit": (
        "Hold a rule file against its source",
        "See each formula beside the printed page, tick what you checked, and keep the dossier.",
    ),
    "Check": (
        "Judge a measurement",
        "Drop an antenna's cuts or a spectrum trace. Get the verdict and the highest power.",
    ),
}


def register(folder: Folder) -> None:
    @ui.page("/")
    def page() -> None:
        frame.header()
        with ui.column().classes("home"):
            frame.heading("Radio masks and antenna patterns, with the clause behind each number")
            with ui.column().classes("panel example"):
                frame.heading("Try an example", 2)
                ui.label(
                    "How much may each of four earth stations radiate 3° off its axis at 30 GHz, "
                    "when they send at once at an elevation of 10°?"
                )
                ui.link("See the answer and its plot", address(_EXAMPLE)).classes("link-button")
            with ui.element().classes("offers"):
                for section, (title, text) in _OFFERS.items():
                    with ui.link(target=frame.SECTIONS[section]).classes("panel offer"):
                        ui.label(section).classes("offer-section")
                        frame.heading(title, 2)
                        ui.label(text).classes("muted")
            where = visible(str(folder.root))
            ui.label(f"Your files are in {where}. Nothing leaves this computer.").classes("muted")
            with ui.row().classes("gap-1 muted"):
                ui.label("Programs can ask too:")
                ui.link("the description of the HTTP API", "/api/openapi.json")
