"""The page at /check: files, limits and power, then the verdict."""

import asyncio
from collections.abc import Sequence
from copy import deepcopy

from nicegui import ui

from maskengine.compliance.results import reading_lines
from maskengine.errors import InputError
from maskengine.text.numbers import counted
from maskengine.text.paths import PACKAGE, shipped_text
from maskengine.text.visible import visible
from maskengine.workbench import dialogs, frame
from maskengine.workbench.check import files, running, verdict
from maskengine.workbench.check.examples import example
from maskengine.workbench.check.fields import FieldGroup, Fields
from maskengine.workbench.check.form import ANTENNA, TRACES, Form, Key
from maskengine.workbench.check.grid import Grid
from maskengine.workbench.check.keeping import KeptForm
from maskengine.workbench.check.limits import Limits
from maskengine.workbench.check.running import CheckOutcome
from maskengine.workbench.check.saving import Saving
from maskengine.workbench.check.session import Session
from maskengine.workbench.check.wording import with_labels
from maskengine.workbench.drop import drop_zone
from maskengine.workbench.folder import Folder

_KINDS = {ANTENNA: "An antenna", TRACES: "A spectrum, or other levels"}
_INVITATIONS = {
    ANTENNA: "Or drop an antenna's files here: tables, workbooks, or a simulator's exports.",
    TRACES: "Or drop an analyser's traces here, or a table of levels by elevation or by time.",
}


def register(folder: Folder) -> None:
    @ui.page("/check")
    def page(kind: str = ANTENNA) -> None:
        frame.header("Check")
        ui.add_css(shipped_text(PACKAGE / "workbench/check/check.css"))
        with ui.column(align_items="stretch").classes("check-screen"):
            CheckPage(folder, kind if kind in _KINDS else ANTENNA)


class CheckPage:
    """The parts of the page, and what its buttons do."""

    def __init__(self, folder: Folder, kind: str) -> None:
        self._folder, self._kind = folder, kind
        self._adding = asyncio.Lock()
        frame.heading("Check measurements against limits")
        with ui.element("nav").classes("check-kinds").props('aria-label="What to check"'):
            for name, label in _KINDS.items():
                ui.link(label, f"/check?kind={name}").props("aria-current=page" * (name == kind))
        self._not_kept = frame.message("", "caution")
        with ui.column(align_items="stretch").classes("panel gap-3"):
            self._file_buttons()
            drop_zone(_INVITATIONS[kind], self._take)
            self._work = frame.Work()
            self._left_out = ui.column().classes("check-messages gap-1")
            self._files_place = ui.column(align_items="stretch").classes("gap-3")
        self._limits_place = ui.element()
        with ui.row(align_items="center"):
            ui.button("Check", on_click=self._check).props("size=lg").classes("px-10")
            self._remark = ui.label().classes("muted").props("role=status")
        self._result = ui.column(align_items="stretch").classes("gap-3 scroll-mt-16")
        self._session = Session(folder, kind, self._show, self._draw, self._say_not_kept)
        self._draw()
        self._session.read_soon()

    def _file_buttons(self) -> None:
        buttons = {
            "Add from the folder": self._add_from_folder,
            **({"Open a saved description": self._open} if self._kind == ANTENNA else {}),
            "Try an example": self._try_example,
            "Start again": self._start_again,
        }
        with ui.row(align_items="center").classes("gap-1"):
            frame.heading("1. Files", 2).classes("mr-auto")
            for label, action in buttons.items():
                ui.button(label, on_click=action).props("flat")

    def _draw(self) -> None:
        session = self._session
        self._fields = fields = Fields(session.form, session.edited, self._check)
        with self._files_place.clear():
            self._grid = Grid(fields, self._rows_changed)
            self._about_reading = ui.column(align_items="stretch").classes("check-messages gap-1")
            self._below = FieldGroup(fields)
            self._saving = Saving(session, self._check) if self._kind == ANTENNA else None
        if self._kind == ANTENNA:
            for name in dict.fromkeys(["maker", "model", *session.form.head.get("antenna", ())]):
                self._below.offer(Key("antenna", name), True)
            self._below.offer(Key("head", "band"), True)
        else:
            for name in running.READING:
                self._below.offer(Key("options", name))
            self._below.end_with("Reading options")
        self._files_place.set_visibility(bool(session.form.rows))
        with self._limits_place.clear():
            self._limits = Limits(fields, self._folder)

    def _rows_changed(self) -> None:
        self._grid.redraw()
        self._files_place.set_visibility(bool(self._session.form.rows))
        self._session.edited()

    def _show(self, outcome: CheckOutcome | None, remark: str) -> None:
        self._remark.text = remark
        self._result.clear()
        if self._saving:
            self._saving.show(outcome)
        if outcome is None:
            return
        asked = [key for question in outcome.questions for key in question.keys]
        self._below.reveal(asked)
        self._limits.reveal(asked)
        self._grid.show(outcome.read_as, outcome.questions)
        general = [question for question in outcome.questions if question.row is None]
        with self._about_reading.clear():
            for question in () if outcome.is_judged else general:
                frame.message(with_labels(question.text), "caution" if question.keys else "error")
            if pattern := outcome.pattern:
                for caution in pattern.cautions:
                    frame.caution(with_labels(caution))
                cuts = f", as {counted(len(pattern.cuts), 'cut')}" if pattern.cuts else ""
                verdict.details(f"How the files were read{cuts}", reading_lines(pattern))
        with self._result:
            if outcome.result:
                for caution in outcome.cautions:
                    frame.message(caution, "caution")
                verdict.show_result(outcome.result, outcome.command, self._session.download)
                _scroll_to(self._result)
            elif outcome.is_judged:
                self._ask(outcome)

    def _ask(self, outcome: CheckOutcome) -> None:
        """Say why there is no verdict, and go to the first field that can mend that."""
        keys = self._session.form.open_cells
        rows = {key.row for key in keys} | {question.row for question in outcome.questions}
        if places := sorted(row for row in rows if row is not None):
            frame.message(f"No verdict yet: see {counted(len(places), 'row')} above.", "error")
            self._grid.turn_to(places[0])
        for question in outcome.questions:
            keys += question.keys
            if question.row is None:
                frame.message(f"No verdict yet: {with_labels(question.text)}", "error")
        boxes = [
            *map(self._fields.box, keys),
            None if self._session.form.against else self._limits.chooser,
        ]
        if box := next(filter(None, boxes), None):
            box.run_method("focus")
        if not places:
            _scroll_to(self._result, "nearest")

    async def _check(self) -> None:
        if not self._session.form.rows:
            self._remark.text = "Add files first, or try an example."
            return
        await self._session.check()

    async def _take(self, uploads: list[tuple[str, bytes]]) -> None:
        await self._add(await asyncio.to_thread(files.store, self._folder, uploads))

    async def _add_from_folder(self) -> None:
        if not (names := await asyncio.to_thread(files.data_files, self._folder)):
            raise InputError("the workbench's folder holds no data", hint="drop files here")
        await self._add(await dialogs.pick("Add files from the folder", names, "Add", True))

    async def _add(self, names: Sequence[str]) -> None:
        async with self._adding:
            if not names or await self._went_to_traces(names):
                return
            form = deepcopy(self._session.form)
            found = await self._work.run("Reading", files.new_rows, self._folder, form, names)
            if found is None or form.name != self._session.form.name:
                self._say_left_out(["The files are in the folder, but were not added."])
                return
            self._say_left_out(found[1])
            self._session.form.rows += found[0]
            self._rows_changed()

    async def _went_to_traces(self, names: Sequence[str]) -> bool:
        """Take a spectrum to its own form, if that is free."""
        folder, kept = self._folder, KeptForm(self._folder, TRACES)
        other = kept.open()
        if self._kind == TRACES or self._session.form.rows or other.rows:
            return False
        if not await self._work.run("Reading", all, (files.is_spectrum(folder, x) for x in names)):
            return False
        other.rows = files.new_rows(folder, other, names)[0]
        kept.keep(other)
        if kept.problem:
            return False
        ui.navigate.to(f"/check?kind={TRACES}")
        return True

    def _say_not_kept(self, problem: str) -> None:
        self._not_kept.text = visible(problem)
        self._not_kept.set_visibility(bool(problem))

    def _say_left_out(self, lines: Sequence[str]) -> None:
        with self._left_out.clear():
            if lines:
                frame.message(visible("\n".join(lines)), "caution")

    async def _replace(self, form: Form) -> bool:
        old = self._session.form
        if old.rows and not files.is_saved(self._folder, old):
            question = "This clears the list and what you entered. The files stay in the folder."
            if not await dialogs.confirm(question, "Clear"):
                return False
        self._say_left_out([])
        self._session.replace(form)
        return True

    async def _open(self) -> None:
        if not (names := await asyncio.to_thread(files.descriptions, self._folder)):
            raise InputError("the workbench's folder holds no antenna description yet")
        for name in await dialogs.pick("Open a saved description", names, "Open", False):
            await self._replace(files.open_description(self._folder, name, self._session.form))

    async def _try_example(self) -> None:
        if await self._replace(example(self._folder, self._kind)):
            await self._check()

    async def _start_again(self) -> None:
        await self._replace(Form(self._kind))


def _scroll_to(element: ui.element, block: str = "start") -> None:
    scroll = f"getHtmlElement({element.id})?.scrollIntoView({{block: '{block}'}})"
    ui.run_javascript(f"setTimeout(() => {scroll}, 100)")
