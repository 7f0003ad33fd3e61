"""One tab's form and what came of it. It sees that no result outlives its inputs."""

import asyncio
from collections.abc import Callable
from copy import deepcopy

from nicegui import background_tasks, ui

from maskengine.report.compliance import render_report
from maskengine.workbench import frame
from maskengine.workbench.check import running
from maskengine.workbench.check.form import Form
from maskengine.workbench.check.keeping import KeptForm
from maskengine.workbench.check.running import CheckOutcome
from maskengine.workbench.folder import Folder

_PAUSE_S, _WATCH_S = 0.4, 1.0


class Session:
    """`on_outcome` is given each outcome, or None when the last no longer holds, and a remark.

    `on_form` is called when another form takes the place of this one. `on_problem` is given the
    reason why the form is not kept, which is empty while it is.
    """

    def __init__(
        self,
        folder: Folder,
        kind: str,
        on_outcome: Callable[[CheckOutcome | None, str], None],
        on_form: Callable[[], None],
        on_problem: Callable[[str], None],
    ) -> None:
        self.folder, self._on_outcome, self._on_form = folder, on_outcome, on_form
        self._kept, self._on_problem = KeptForm(folder, kind), on_problem
        self.form = self._kept.open()
        on_problem(self._kept.problem)
        self.outcome: CheckOutcome | None = None
        self._turn = 0
        self._remark = ""
        self._work = frame.Work().classes("work-floating")
        ui.timer(_WATCH_S, self._watch)

    def replace(self, form: Form) -> None:
        self.form = form
        self._on_form()
        self.edited("")

    def edited(self, why: str = "The inputs have changed.") -> None:
        """Keep the form, withdraw the result, and read the files again after a pause."""
        self._kept.keep(self.form)
        self._on_problem(self._kept.problem)
        self._withdraw(why)

    def read_soon(self) -> None:
        async def read(turn: int) -> None:
            await asyncio.sleep(_PAUSE_S)
            if turn == self._turn and not self._work.is_deleted:
                with self._work:
                    await self._run(False)

        background_tasks.create(read(self._turn))

    async def check(self) -> None:
        self._remark, self.outcome = "", None
        self._on_outcome(None, "")
        await self._run(True)

    async def download(self, suffix: str) -> None:
        await self._watch()
        if not (outcome := self.outcome) or not outcome.result:
            return
        data = await self._work.run_in_process(
            "Writing the report", render_report, outcome.result, suffix
        )
        await self._watch()
        if data is not None and outcome is self.outcome:
            ui.download.content(data, f"check.{suffix}")

    def _withdraw(self, why: str) -> None:
        self._turn += 1
        self._work.cancel()
        if not why or (self.outcome and self.outcome.result):
            self._remark = why and f"{why} Check again for a verdict."
        self.outcome = None
        self._on_outcome(None, self._remark)
        self.read_soon()

    async def _run(self, judge: bool) -> None:
        self._turn += 1
        turn, title = self._turn, "Checking" if judge else "Reading"
        outcome = await self._work.run(title, running.run, self.folder, deepcopy(self.form), judge)
        if turn != self._turn or self._work.is_deleted:
            return
        self.outcome = outcome
        self._on_outcome(outcome, self._remark if outcome else "Cancelled.")

    async def _watch(self) -> None:
        """Follow what another tab does to the form, and another program to the files."""
        if form := self._kept.from_another_tab():
            self.form = form
            self._on_problem(self._kept.problem)
            self._on_form()
            self._withdraw("The inputs were changed in another tab.")
        elif (outcome := self.outcome) and self.form.rows:
            stamps = await asyncio.to_thread(running.stamps, self.folder, deepcopy(self.form))
            if outcome is self.outcome and stamps != outcome.stamps:
                self._withdraw("A file has changed on disk.")
