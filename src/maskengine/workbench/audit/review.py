"""An audit on the screen. It follows the review records, and sees that no result is out of date."""

import asyncio
import json
import time
from collections.abc import Callable
from contextlib import suppress

from nicegui import ui

from maskengine.errors import InputError
from maskengine.report.audit.crops import crop
from maskengine.sources import Place
from maskengine.workbench import dialogs, frame
from maskengine.workbench.audit import running, ticks
from maskengine.workbench.audit.cards import Actions, Cards
from maskengine.workbench.audit.form import records_stamp
from maskengine.workbench.audit.items import Doubt, Item
from maskengine.workbench.audit.running import AuditOutcome
from maskengine.workbench.audit.summary import show_summary
from maskengine.workbench.folder import Folder

_WATCH_S = 0.5
# The verdict takes a new audit, which waits until the reviewer has paused for so long.
_PAUSE_S = 1.5
_NAME_KEY = "maskengine-reviewer"


class Review(ui.column):
    """`withdraw` is called with the reason when the audit no longer holds."""

    def __init__(
        self,
        folder: Folder,
        outcome: AuditOutcome,
        items: list[Item],
        work: frame.Work,
        withdraw: Callable[[str], None],
    ) -> None:
        super().__init__(align_items="stretch")
        self._folder, self._outcome, self._work, self._withdraw = folder, outcome, work, withdraw
        self._doubtful = {item.line for item in items if item.doubt is not Doubt.NONE}
        self._count = len(items)
        self._records_stamp = outcome.records_stamp
        self._due: float | None = None
        self._reading = asyncio.Lock()
        with self.classes("gap-3"):
            self._summary = ui.column(align_items="stretch").classes("gap-2")
            with ui.row(align_items="center", wrap=False).classes("audit-bar"):
                self._name = ui.input("Your name, for the record").classes("w-60")
                self._name.set_visibility(bool(items) and outcome.form.is_own)
                self._state = ui.label().classes("audit-state mr-auto").props("role=status")
                self._behind = ui.label("The verdict does not have the last ticks yet.")
                self._behind.classes("muted small")
                ui.button("Download the dossier", on_click=self._download).props("no-wrap")
            actions = Actions(self._tick if outcome.form.is_own else None, self._show_page)
            self._cards = Cards(items, folder, actions)
            ui.timer(_WATCH_S, self._watch)
            ui.timer(_WATCH_S, self._catch_up)
            ui.timer(0, self._recall_name, once=True)
        self._show_verdict(outcome)
        self._show_ticks(ticks.ticked(folder, outcome))

    def _show_verdict(self, outcome: AuditOutcome) -> None:
        with self._summary.clear():
            show_summary(outcome, self._folder)
        self._mark_behind(False)

    def _mark_behind(self, is_behind: bool) -> None:
        self._summary.classes(remove="stale").classes("stale" * is_behind)
        self._behind.set_visibility(is_behind)

    def _show_ticks(self, ticked: dict[int, str]) -> None:
        self._ticked = ticked
        self._cards.show_ticks(ticked)
        if self._count:
            left = len(self._doubtful - set(ticked))
            self._state.text = f"Checked by eye: {len(ticked)} of {self._count} lines. "
            self._state.text += f"Doubtful and not checked: {left}."

    async def _recall_name(self) -> None:
        # It is kept by the browser, since several people may share the folder.
        with suppress(TimeoutError):
            name = await ui.run_javascript(f"localStorage.getItem('{_NAME_KEY}')", timeout=30)
            self._name.value = self._name.value or name or ""

    async def _tick(self, item: Item, is_ticked: bool) -> None:
        name = (self._name.value or "").strip()
        if is_ticked and not name:
            self._name.run_method("focus")
            ui.notify("Give your name first: a tick records who checked the line.")
            return
        if (question := self._question(item, is_ticked, name)) and not await dialogs.confirm(
            question, "Record it" if is_ticked else "Withdraw it"
        ):
            return
        if is_ticked:
            ui.run_javascript(f"localStorage.setItem('{_NAME_KEY}', {json.dumps(name)})")
        by = name if is_ticked else None
        await asyncio.to_thread(ticks.tick, self._folder, self._outcome, item.line, by)
        await self._watch()

    def _question(self, item: Item, is_ticked: bool, name: str) -> str:
        if is_ticked and item.doubt is Doubt.MISSING:
            return "The audit did not find this in the source. Does the print agree with the file?"
        if not is_ticked and (by := self._ticked.get(item.line, name)) != name:
            return f"This line was checked by {by}. Withdraw that record?"
        return ""

    async def _watch(self) -> None:
        """Follow what this tab, another or a command does to the files and the records."""
        async with self._reading:
            if self.is_deleted:
                return
            if not self._outcome.is_current:
                self._withdraw("A file has changed on disk. Audit it again.")
                return
            try:
                if (now := records_stamp(self._folder, self._outcome.form)) == self._records_stamp:
                    return
                ticked = await asyncio.to_thread(ticks.ticked, self._folder, self._outcome)
            except InputError as error:
                self._withdraw(f"The review records cannot be read: {error}")
                return
            if not self.is_deleted:
                self._records_stamp, self._due = now, time.monotonic() + _PAUSE_S
                self._mark_behind(True)
                self._show_ticks(ticked)

    async def _catch_up(self) -> None:
        if self._due is None or time.monotonic() < self._due or self._work.is_running:
            return
        self._due, root, form = None, self._folder.root, self._outcome.form
        found = await self._work.run_in_process("Updating the verdict", running.run, root, form)
        if found and await self._holds(found[0]):
            self._show_verdict(found[0])
            self._cards.show_items(found[1])
            self._doubtful |= {item.line for item in found[1] if item.doubt is not Doubt.NONE}
            self._show_ticks(self._ticked)

    async def _download(self) -> None:
        root, form = self._folder.root, self._outcome.form
        found = await self._work.run_in_process("Auditing", running.dossier, root, form)
        self._resume()
        if found and await self._holds(found[0]):
            ui.download.content(found[1], f"{found[0].audit.document}-dossier.html")
        elif found and not self.is_deleted:
            raise InputError("the ticks changed while the dossier was written", hint="ask again")

    async def _show_page(self, place: Place) -> None:
        source = str(self._folder.path(self._outcome.form.source))
        page = await self._work.run_in_process("Drawing the page", crop, source, place)
        self._resume()
        if page and not self.is_deleted:
            await dialogs.picture(f"{self._outcome.form.source}, {place.label}", page.src)

    def _resume(self) -> None:
        """Other work takes the place of an update of the verdict, which must then start again."""
        if self._behind.visible:
            self._due = time.monotonic()

    async def _holds(self, newer: AuditOutcome) -> bool:
        """Whether a later audit is of the files on the screen, and has the ticks of now."""
        await self._watch()
        return not self.is_deleted and newer.records_stamp == self._records_stamp
