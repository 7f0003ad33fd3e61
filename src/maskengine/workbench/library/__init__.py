"""The library's screens: the search, and a page for each rule."""

from fastapi import Request
from nicegui import ui

from maskengine.text.paths import PACKAGE, shipped_text
from maskengine.workbench.folder import Folder
from maskengine.workbench.library.rule_page import show_rule
from maskengine.workbench.library.search_page import SearchPage


def register(folder: Folder) -> None:
    ui.add_css(shipped_text(PACKAGE / "workbench/library/library.css"), shared=True)

    @ui.page("/library")
    async def search(words: str = "", frequency: str = "", kind: str = "") -> None:
        page = SearchPage(folder, words, frequency, kind)
        await ui.context.client.connected()
        await page.search()

    @ui.page("/library/{rule_id:path}")
    async def rule(rule_id: str, request: Request) -> None:
        await show_rule(folder, rule_id, request.query_params.multi_items())
