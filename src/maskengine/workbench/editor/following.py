"""Keeping the marks, the preview and the findings up with the typing, the quickest first."""

import asyncio

from nicegui import background_tasks

from maskengine.errors import MaskEngineError
from maskengine.workbench import frame
from maskengine.workbench.editor import checking
from maskengine.workbench.editor.checking import Checked, Examples
from maskengine.workbench.editor.findings import Findings
from maskengine.workbench.editor.open_file import OpenFile
from maskengine.workbench.editor.preview import preview, rule_at
from maskengine.workbench.editor.preview_pane import PreviewPane
from maskengine.workbench.editor.text_area import TextArea
from maskengine.workbench.rules import files_named_in

_TYPING_PAUSE_S, _DIFF_PAUSE_S = 0.04, 0.3


class Follower:
    """Works on one text at a time, and then on the newest, so that work never piles up."""

    def __init__(
        self, file: OpenFile, area: TextArea, pane: PreviewPane, findings: Findings
    ) -> None:
        self._file, self._area, self._pane, self._findings = file, area, pane, findings
        self._work, self._diff_work = frame.Work(), frame.Work()
        self._checked: Checked | None = None
        self._saved: Checked | None = None
        self._good: Checked | None = None
        self._examples: tuple[Checked, Examples] | None = None
        self._compared: object = None
        self._previewed: object = None
        self._rule = ""
        self._line: int | None = None
        self._is_due = self._is_running = False

    def text_changed(self, line: int | None = None) -> None:
        """The text, or the file that it is compared with, is another."""
        self._line, self._compared = line or self._line, None
        self._diff_work.cancel()
        self._findings.show_stale()
        self.refresh()

    async def look_at_others(self) -> None:
        """Check the text again if a file that it uses has changed."""
        file, checked = self._file, self._checked
        if checked is None or self._is_running:
            return
        others = await asyncio.to_thread(files_named_in, file.folder, file.name, checked.text)
        if others != checked.others and not self._work.is_deleted:
            self.text_changed()

    def cursor_moved(self, line: int) -> None:
        file = self._checked.file if self._checked else None
        if file and rule_at(file, line) not in (None, self._rule):
            self._line = line
            self.refresh()

    def choose_rule(self, name: str) -> None:
        self._rule, self._line = name, None
        if self._checked and (file := self._checked.file) and name in file.rules:
            self._area.go_to(file.rules[name].place.line)
        self.refresh()

    def refresh(self) -> None:
        self._is_due = True
        if not self._is_running:
            self._is_running = True
            background_tasks.create(self._run())

    async def _run(self) -> None:
        try:
            while self._is_due:
                await asyncio.sleep(_TYPING_PAUSE_S)
                if self._work.is_deleted:
                    return
                self._is_due = False
                try:
                    if not await self._follow() and not self._work.is_deleted:
                        self._pane.show_outdated("The work on this text was cancelled.")
                except MaskEngineError as error:
                    self._pane.show_outdated(f"{error}.")
                except Exception as error:
                    self._pane.show_outdated(frame.error_text(error))
                    raise
        finally:
            self._is_running = False

    async def _follow(self) -> bool:
        """Show all that is known of the present text. False if the user cancelled."""
        text, turn, run = self._file.text, self._area.turn, self._work.run
        if not (checked := await run("Checking", self._check, text, self._checked, self._saved)):
            return False
        self._checked = checked
        known = self._examples[1] if self._examples and self._examples[0] is checked else None
        self._area.mark(text, turn, [*checked.marks, *(known.failed if known else ())])
        self._findings.show_faults(checked)
        if checked.file:
            self._good = checked
        if not await self._show_preview(checked):
            return False
        if checked.file is None or self._is_due:
            return True
        if not (examples := known or await run("Trying", checking.examples_of, checked.file)):
            return False
        self._examples = checked, examples
        if not self._is_due:
            self._area.mark(text, turn, [*checked.marks, *examples.failed])
            self._findings.show_examples(examples)
            self._start_comparing(checked)
        return True

    def _check(self, text: str, *known: Checked | None) -> Checked:
        others = files_named_in(self._file.folder, self._file.name, text)
        same = (old for old in known if old and (old.text, old.others) == (text, others))
        return next(same, None) or checking.check(self._file.name, text, others)

    async def _show_preview(self, checked: Checked) -> bool:
        """While the text has faults, the last good one is shown, or else the saved one."""
        saved_text, run = self._file.disk.text, self._work.run
        if saved_text is None:
            self._saved = None
        else:
            self._saved = await run("Checking", self._check, saved_text, self._saved, checked)
            if not self._saved:
                return False
        good = self._good or self._saved
        if good and (file := good.file):
            if checked.file and self._line:
                self._rule, self._line = rule_at(file, self._line) or self._rule, None
            name = self._rule = self._rule if self._rule in file.rules else next(iter(file.rules))
            saved = self._saved.file if self._saved else None
            asked = file, saved, name, self._pane.choices(name)
            if checked.file or asked != self._previewed:
                if not (shown := await run("Plotting", preview, *asked)):
                    return False
                self._previewed = file, saved, name, shown.choices
                self._pane.show(file, shown)
        if checked.file is None:
            self._pane.show_outdated("The text has faults.")
        return True

    def _start_comparing(self, checked: Checked) -> None:
        if self._compared == (pair := (checked, self._saved)):
            return
        self._compared = pair
        if self._saved is None or self._saved.file is None:
            why = "has faults" if self._saved else "cannot be read"
            self._findings.say_of_edit(f"Not compared, since the saved file {why}.")
        elif self._saved.text == checked.text:
            self._findings.say_of_edit("No change from the saved file.")
        else:
            self._findings.say_of_edit("Comparing with the saved file…")
            background_tasks.create(self._compare(pair, self._saved, checked))

    async def _compare(self, pair: object, saved: Checked, checked: Checked) -> None:
        await asyncio.sleep(_DIFF_PAUSE_S)
        if self._compared is not pair or self._work.is_deleted:
            return
        arguments = self._file.name, saved.text, checked.text, {**saved.others, **checked.others}
        # The search can take seconds. In a thread it could not be stopped, and would slow the plot.
        try:
            said = await self._diff_work.run_in_process(
                "Comparing", checking.describe_edit, *arguments
            )
        except Exception as error:
            said = f"Not compared: {frame.error_text(error)}"
        if self._compared is pair and not self._work.is_deleted:
            self._findings.show_meaning(said or "The comparison was cancelled.")
