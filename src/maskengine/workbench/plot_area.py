"""The element that shows a figure of `chart`."""

from typing import Any

from nicegui import ui

_RESIZE = "plot => plot?.$el.offsetParent && plot.Plotly?.Plots.resize(plot.$el)"


class PlotArea(ui.plotly):
    """A plot that follows the width of its place.

    NiceGUI's own resizing raises an error in the page for a plot that is hidden or withdrawn.
    """

    def __init__(self, figure: dict[str, Any]) -> None:
        with ui.element().classes("relative w-full"):
            super().__init__(_fixed(figure))
            resize = f"() => ({_RESIZE})(getElement({self.id}))"
            ui.element("q-resize-observer").on("resize", js_handler=resize)

    def update_figure(self, figure: Any) -> None:
        super().update_figure(_fixed(figure))


def _fixed(figure: dict[str, Any]) -> dict[str, Any]:
    return figure | {"config": figure["config"] | {"responsive": False}}
