"""The page of one file: its text, its preview, and saving it."""

import time

from nicegui import ui

from maskengine.errors import InputError
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.audit.form import AuditForm
from maskengine.workbench.dialogs import confirm
from maskengine.workbench.editor import dialogs, text_area
from maskengine.workbench.editor.findings import Findings
from maskengine.workbench.editor.following import Follower
from maskengine.workbench.editor.open_file import OpenFile
from maskengine.workbench.editor.preview_pane import PreviewPane
from maskengine.workbench.editor.rule_files import MAX_CHARACTERS, refuse_long, rule_file_name
from maskengine.workbench.editor.unsaved import UnsavedTexts
from maskengine.workbench.folder import ChangedOnDisk, Folder
from maskengine.workbench.library.address import editor_address
from maskengine.workbench.stored import Stored

_WATCH_S = 1.0
_KEYS = "Ctrl+S saves. Esc and then Tab leaves the text."


async def edit(folder: Folder, unsaved: UnsavedTexts, name: str) -> None:
    text_area.add_script()
    client = ui.context.client
    await client.connected()
    try:
        name = rule_file_name(folder, name)
        file = OpenFile(folder, unsaved, name, await text_area.kept_in_tab(folder, name))
    except InputError as error:
        frame.heading("This file cannot be edited")
        frame.show_error(error)
        ui.link("Open or start another", "/editor")
        return
    except TimeoutError:
        # The tab was closed before it could answer.
        return
    if not client.has_socket_connection:
        unsaved.in_use.discard(file.key)
    client.on_connect(lambda: unsaved.in_use.add(file.key))
    client.on_disconnect(lambda: unsaved.in_use.discard(file.key))
    EditorPage(file, unsaved)


class EditorPage:
    def __init__(self, file: OpenFile, unsaved: UnsavedTexts) -> None:
        self._file, self._unsaved, self._content = file, unsaved, ui.context.client.content
        self._remark = "Your unsaved text is back." if file.is_restored else ""
        self._notices_shown: object = None
        self._is_asking = False
        with ui.column(align_items="stretch", wrap=False).classes("editor-page"):
            self._toolbar()
            self._notices = ui.column().classes("gap-2 rule-messages")
            with ui.element().classes("editor-halves"):
                with ui.column(align_items="stretch", wrap=False).classes("gap-2 min-h-0"):
                    self._area = text_area.TextArea(file, self._typed, self._moved, self._save)
                    findings = Findings(self._area.go_to)
                self._pane = PreviewPane(
                    lambda name: self._follower.choose_rule(name), lambda: self._follower.refresh()
                )
            with ui.column().classes("editor-work"):
                self._follower = Follower(file, self._area, self._pane, findings)
        self._others = file.others()
        self._show_state()
        ui.timer(_WATCH_S, self._watch)
        ui.timer(_WATCH_S, self._follower.look_at_others)

    def _toolbar(self) -> None:
        with ui.row(align_items="center", wrap=False).classes("gap-2"):
            frame.heading(self._file.name).classes("editor-name")
            self._state = ui.label().classes("muted flex-1 ml-2")
            self._state.props('role=status aria-label="State of the file"')
            ui.label(_KEYS).classes("muted text-xs mr-2")
            self._discarding = ui.button("Discard changes", on_click=self._discard)
            audit = ui.button("Audit it")
            audit.props["href"] = AuditForm(self._file.name).address
            audit.props["title"] = "Hold the saved file against its source"
            copying = ui.button("Save as a copy", on_click=self._save_copy)
            for button in (self._discarding, audit, copying):
                button.props("flat no-wrap")
            ui.button("Save", on_click=self._save)

    def _typed(self, text: str | None, line: int) -> None:
        if text is None:
            self._pane.show_outdated("The text is too long.")
        else:
            if text not in (self._file.text, self._file.disk.text):
                self._remark = ""
            self._file.set_text(text)
            self._follower.text_changed(line)
        self._show_state()

    def _moved(self, line: int) -> None:
        self._follower.cursor_moved(line)

    @property
    def _is_too_long(self) -> bool:
        return self._area.length > MAX_CHARACTERS

    def _watch(self) -> None:
        file = self._file
        is_untouched = not (file.is_edited or self._is_too_long)
        self._others = file.others()
        if file.look_at_disk():
            if is_untouched and file.is_edited and file.disk.text is not None:
                self._remark = "It was changed elsewhere, and this is the new text."
                self._area.replace(file.disk.text, unless_typed=True)
                return
            self._follower.text_changed()
        self._show_state()

    def _show_state(self) -> None:
        file = self._file
        self._area.show_base()
        is_edited = file.is_edited or self._is_too_long
        self._state.text = f"{'Not saved.' if is_edited else 'Saved.'} {self._remark}".strip()
        self._discarding.set_enabled(is_edited)
        others = [(other.key in self._unsaved.in_use, other.time) for other in self._others]
        is_open = any(in_use for in_use, _ in others)
        left = next((when for in_use, when in others if not in_use), None)
        change = dialogs.change_text(file) if file.is_behind else ""
        notices = change, file.not_kept, self._is_too_long, is_open, left
        if notices == self._notices_shown:
            return
        self._notices_shown = notices
        with self._notices.clear():
            if self._is_too_long:
                limit = f"The text is longer than the Editor's limit of {MAX_CHARACTERS} characters"
                frame.message(f"{limit}, and is neither checked nor saved. Shorten it.", "error")
            if change:
                frame.message(f"{change} Save shows the difference, and asks first.", "caution")
            if file.not_kept:
                frame.message(f"Unsaved text will not outlast this tab: {file.not_kept}", "caution")
            if is_open:
                frame.message("Another tab has unsaved text for this file.", "caution")
            if left:
                when = time.strftime("%Y-%m-%d %H:%M", time.localtime(left))
                with ui.row().classes("message message-caution gap-1"):
                    ui.label(f"A closed tab left other unsaved text for this file, at {when}.")
                    ui.link("Open it in a new tab", editor_address(file.name), new_tab=True)

    async def _save(self) -> None:
        file = self._file
        over: Stored | None = None
        if self._is_asking:
            return
        refuse_long(file.name, self._area.length)
        self._remark = ""
        file.look_at_disk()
        while file.is_edited:
            try:
                file.save(over)
                break
            except ChangedOnDisk:
                file.look_at_disk()
                if (over := await self._settle()) is None:
                    break
        self._follower.text_changed()
        self._show_state()

    async def _settle(self) -> Stored | None:
        """Ask about a file that has changed. Gives what the user saw, and agreed to save over."""
        seen, self._is_asking = self._file.disk, True
        with self._content:
            answer = await dialogs.settle(self._file, seen)
        self._is_asking = False
        if answer == "theirs":
            self._take_saved()
        elif answer == "copy":
            await self._save_copy()
        return seen if answer == "mine" else None

    async def _save_copy(self) -> None:
        refuse_long(self._file.name, self._area.length)
        with self._content:
            if name := await dialogs.save_copy(self._file):
                self._leave(editor_address(name))

    async def _discard(self) -> None:
        if self._file.disk.text is not None:
            self._take_saved()
            return
        with self._content:
            question = f"There is no saved text of {self._file.name} to go back to. Discard yours?"
            if await confirm(visible(question), "Discard it"):
                self._leave("/editor")

    def _take_saved(self) -> None:
        if (text := self._file.disk.text) is not None:
            self._remark = "This is the saved text. Ctrl+Z brings yours back."
            self._area.replace(text)

    def _leave(self, address: str) -> None:
        self._file.forget()
        self._area.forget()
        ui.navigate.to(address)
