"""A result on the screen: the verdict, every caution, the table, the plots and the reports."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial

from nicegui import ui

from maskengine.compliance import CheckResult
from maskengine.compliance.limit_result import FAIL, INCONCLUSIVE, detail_lines
from maskengine.compliance.results import headline
from maskengine.patterns.model import MAX_CUTS
from maskengine.report.compliance import content
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.check.plots import figure_of
from maskengine.workbench.check.wording import with_labels
from maskengine.workbench.plot_area import PlotArea

_REPORTS = {"pdf": "PDF", "html": "Web page", "xlsx": "Workbook", "csv": "CSV", "png": "Picture"}
_TONES: dict[str, frame.Tone] = {FAIL: "error", INCONCLUSIVE: "caution"}


def show_result(
    result: CheckResult, command: str | None, download: Callable[[str], Awaitable[None]]
) -> None:
    """`command` gives the same result; None if the description would have to be saved first."""
    tone = _TONES.get(result.verdict, "good")
    with ui.element().classes(f"message message-{tone} check-verdict").props("role=status"):
        frame.heading(result.verdict.capitalize(), 2).classes("check-word")
        for line in headline(result):
            ui.label(visible(with_labels(line)))
    for caution in result.cautions:
        frame.caution(with_labels(caution))
    if result.limits:
        _table(content.filing_table(result), content.filing_heading(result))
        _plots(result)
    with ui.row(align_items="center").classes("gap-2"):
        frame.heading("Download the report", 3).classes("mr-2")
        for suffix, label in _REPORTS.items():
            ui.button(label, on_click=partial(download, suffix)).props("outline")
    frame.heading("The same check as a command, run in the workbench's folder", 3)
    if command:
        frame.message(command).classes("command")
    else:
        ui.label("Save the antenna description, and it appears here.").classes("muted")
    lists = {"Incomplete": result.gaps} | content.closing_lists(result)
    with ui.element():
        for heading, lines in lists.items():
            if lines:
                details(heading, lines)


def details(heading: str, lines: Sequence[str]) -> None:
    frame.details(heading, with_labels("\n".join(lines)))


def _table(table: content.Table, name: str) -> None:
    def row(tag: str, cells: Sequence[str], mark: str = "") -> None:
        with ui.element("tr").classes(f"check-{mark}" if mark else ""):
            for place, cell in enumerate(cells):
                with ui.element(tag).classes("text-right" if place >= table.numbers_from else ""):
                    ui.label(visible(cell))

    with ui.element("table").classes("check-table") as element:
        element.props["aria-label"] = name
        row("th", [heading.capitalize() for heading in table.headings])
        for cells, mark in zip(table.rows, table.marks, strict=True):
            row("td", cells, mark)


def _plots(result: CheckResult) -> None:
    panels = sorted(content.panels([result], MAX_CUTS)[0], key=lambda panel: panel.headroom_db)
    names = {n: visible(f"{panel.name}: {panel.verdict}") for n, panel in enumerate(panels)}
    first = next(n for n, panel in enumerate(panels) if result.binding in (None, *panel.limits))

    def draw() -> None:
        panel = panels[chooser.value]
        with place.clear():
            PlotArea(figure_of(panel, view.value)).classes("check-plot")
            for limit in panel.limits:
                about = [content.about_limit(limit), *limit.gaps, *detail_lines(limit)]
                details(f"{limit.rule}, on this plot", about)

    with ui.row(align_items="center"):
        chooser = ui.select(names, label="Plot", value=first, on_change=draw)
        chooser.props("options-dense").classes("check-plot-chooser")
        view = ui.toggle({False: "Whole range", True: "Around the worst margin"}, value=False)
        view.on_value_change(draw).props("no-caps unelevated").classes("border")
    place = ui.element()
    draw()
