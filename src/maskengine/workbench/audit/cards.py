"""The list of items, a page at a time, each with its tick."""

from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from math import ceil

from nicegui import ui

from maskengine.sources import Place
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.audit.items import Doubt, Item
from maskengine.workbench.audit.wording import for_screen
from maskengine.workbench.folder import Folder

_PAGE_SIZE = 25


@dataclass(frozen=True)
class Actions:
    """What a card's controls do. Without `tick`, the ticks are only shown."""

    tick: Callable[[Item, bool], Awaitable[None]] | None
    show_page: Callable[[Place], Awaitable[None]]


class Cards(ui.column):
    """The items keep their first order, so that none moves from under the reviewer's hand."""

    def __init__(self, items: Sequence[Item], folder: Folder, actions: Actions) -> None:
        super().__init__(align_items="stretch")
        self._items = {item.line: item for item in items}
        self._folder, self._actions = folder, actions
        self._ticked: Mapping[int, str] = {}
        self._cards: list[_Card] = []
        with self.classes("audit-cards"):
            self._place = ui.column(align_items="stretch").classes("gap-2.5")
            pages = ceil(len(items) / _PAGE_SIZE)
            self._pager = ui.pagination(1, pages, direction_links=True, on_change=self._turn)
            self._pager.props("max-pages=15").classes("self-center").set_visibility(pages > 1)
        self._draw()

    def show_items(self, items: Sequence[Item]) -> None:
        """Take the items of a newer audit of the same files."""
        self._items |= {item.line: item for item in items}
        for card in self._cards:
            card.show(self._items[card.item.line])

    def show_ticks(self, ticked: Mapping[int, str]) -> None:
        self._ticked = ticked
        for card in self._cards:
            card.show_tick(card.item.line in ticked)

    def _draw(self) -> None:
        first = ((self._pager.value or 1) - 1) * _PAGE_SIZE
        with self._place.clear():
            shown = list(self._items.values())[first : first + _PAGE_SIZE]
            self._cards = [_Card(item, self._folder, self._actions) for item in shown]
        self.show_ticks(self._ticked)

    def _turn(self) -> None:
        self._draw()
        top = f"getHtmlElement({self.id})"
        focus = f"{top}.querySelector('[role=checkbox]').focus({{preventScroll: true}})"
        ui.run_javascript(f"setTimeout(() => {{ {top}.scrollIntoView(); {focus} }}, 100)")


class _Card(ui.element):
    def __init__(self, item: Item, folder: Folder, actions: Actions) -> None:
        super().__init__("section")
        self._folder, self._on_tick = folder, actions.tick
        self._is_ticked = self._is_waiting = False
        self.props["aria-label"] = f"Line {item.line}"
        with self:
            with ui.row(align_items="center").classes("gap-3"):
                frame.heading(f"Line {item.line}", 3)
                ui.label(visible(item.rule or "")).classes("muted mr-auto")
                for page in item.pages:
                    show = partial(actions.show_page, page)
                    ui.button(f"See {page.label}", on_click=show).props("flat dense")
                self._box = ui.checkbox("Checked by eye", on_change=self._changed).props("dense")
                self._box.set_enabled(actions.tick is not None)
            self._body = ui.html("", sanitize=False).classes("typeset")
            self._cautions = ui.label().classes("small audit-caution")
        self.show(item)

    def show(self, item: Item) -> None:
        self.item = item
        mark = "sure" if item.doubt is Doubt.NONE else item.doubt.name.lower()
        self.classes(replace=f"panel audit-card audit-{mark}")
        self._body.content = item.html()
        cautions = "\n".join(for_screen(found.message, self._folder) for found in item.cautions)
        self._cautions.text = visible(cautions[:1].upper() + cautions[1:])

    def show_tick(self, is_ticked: bool) -> None:
        self._is_ticked = is_ticked
        if not self._is_waiting:
            self._box.value = is_ticked

    async def _changed(self) -> None:
        """The box goes back to what is on disk unless the change was recorded."""
        if self._is_waiting or not self._on_tick or self._box.value == self._is_ticked:
            return
        self._is_waiting = True
        try:
            await self._on_tick(self.item, bool(self._box.value))
        finally:
            self._is_waiting = False
            self.show_tick(self._is_ticked)
