"""The questions that a screen asks in a dialog. Escape answers no."""

from collections.abc import Sequence

from nicegui import ui

from maskengine.text.visible import visible
from maskengine.workbench import frame


async def confirm(question: str, yes: str) -> bool:
    with ui.dialog() as dialog, ui.card():
        ui.label(visible(question))
        with ui.row().classes("self-end"):
            ui.button("Cancel", on_click=dialog.close).props("flat autofocus")
            ui.button(yes, on_click=lambda: dialog.submit(True))
    answer = await dialog
    dialog.delete()
    return bool(answer)


async def pick(title: str, names: Sequence[str], action: str, several: bool) -> list[str]:
    """Some names from a list that can be searched; none if the user thinks again."""
    rows = [{"id": place, "name": visible(name)} for place, name in enumerate(names)]
    column = {"name": "name", "field": "name", "label": "File", "align": "left"}
    with ui.dialog() as dialog, ui.card(align_items="stretch").classes("w-[560px]"):
        frame.heading(title, 2)
        search = ui.input("Search").props("autofocus")
        table = ui.table(rows=rows, columns=[column], selection="multiple" if several else "single")
        table.props("dense flat bordered virtual-scroll hide-bottom").classes("max-h-96")
        table.bind_filter_from(search, "value")
        with ui.row().classes("self-end"):
            ui.button("Cancel", on_click=dialog.close).props("flat")
            button = ui.button(action, on_click=lambda: dialog.submit(table.selected))
            button.bind_enabled_from(table, "selected", bool)
    chosen = await dialog
    dialog.delete()
    return [names[place] for place in sorted(row["id"] for row in chosen or ())]


async def picture(title: str, src: str) -> None:
    with ui.dialog() as dialog, ui.card(align_items="stretch").classes("picture-card"):
        with ui.row(align_items="center", wrap=False):
            frame.heading(title, 2).classes("mr-auto")
            ui.button("Close", on_click=dialog.close).props("flat autofocus")
        ui.element("img").props.update(src=src, alt=visible(title))
    await dialog
    dialog.delete()
