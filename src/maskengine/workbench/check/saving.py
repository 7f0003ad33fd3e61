"""Saving the antenna description."""

from collections.abc import Awaitable, Callable

from nicegui import ui

from maskengine.workbench import dialogs
from maskengine.workbench.check import files
from maskengine.workbench.check.running import CheckOutcome
from maskengine.workbench.check.session import Session
from maskengine.workbench.folder import ChangedOnDisk


class Saving(ui.row):
    """A name, a button, and whether the disk has what the screen shows."""

    def __init__(self, session: Session, check: Callable[[], Awaitable[None]]) -> None:
        super().__init__(align_items="center")
        self._session, self._check = session, check
        with self.classes("gap-2.5"):
            self._name = ui.input(
                "Save the description as", value=session.form.name or "antenna.yaml"
            )
            self._name.classes("w-80").on("keydown.enter", self._save, [])
            ui.button("Save", on_click=self._save).props("outline")
            self._state = ui.label().classes("muted").props("role=status")

    def show(self, outcome: CheckOutcome | None) -> None:
        if outcome is None:
            self._state.text = ""
        else:
            name = self._session.form.name
            self._state.text = f"Saved as {name}." if outcome.is_saved else "Not saved."

    async def _save(self) -> None:
        session, name, over = self._session, (self._name.value or "").strip(), None
        while True:
            try:
                form = files.save_description(session.folder, session.form, name, over)
                break
            except ChangedOnDisk as error:
                if not await dialogs.confirm(f"{error.problem}. Save over it?", "Save over it"):
                    return
                over = error
        had_result = session.outcome and session.outcome.result
        session.replace(form)
        # A result names its description, and holds its hash.
        if had_result:
            await self._check()
