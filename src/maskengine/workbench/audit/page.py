"""The page at /audit: a rule file and its source text, then the audit."""

import asyncio
from dataclasses import replace

from nicegui import ui

from maskengine.errors import InputError, MaskEngineError
from maskengine.text.paths import PACKAGE, shipped_text
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.audit import choices, running
from maskengine.workbench.audit.form import AuditForm
from maskengine.workbench.audit.review import Review
from maskengine.workbench.audit.wording import for_screen
from maskengine.workbench.drop import drop_zone
from maskengine.workbench.folder import Folder
from maskengine.workbench.library.address import editor_address
from maskengine.workbench.source_texts import source_names, store_source

_INVITATION = "Or drop the publisher's text here: a PDF, a Word file, or plain text."
_START = "Choose a rule file and its source text, or try the example."


def register(folder: Folder) -> None:
    @ui.page("/audit")
    def page(file: str = "", source: str = "", pages: str = "", trust: str = "") -> None:
        frame.header("Audit", file)
        ui.add_css(shipped_text(PACKAGE / "workbench/audit/audit.css"))
        with ui.column(align_items="stretch").classes("w-full"):
            AuditPage(folder, AuditForm(file, source, pages, trust == "True"))


class AuditPage:
    """The form, and the place of its result. An address that names a file is audited at once."""

    def __init__(self, folder: Folder, form: AuditForm) -> None:
        self._folder = folder
        self._turn = 0
        self._guess = ""
        self._listing = asyncio.Lock()
        self._is_filling = False
        with ui.row(align_items="center"):
            frame.heading("Audit a rule file against its source text").classes("mr-auto")
            ui.button("Try an example", on_click=self._try_example).props("flat")
        with ui.column(align_items="stretch").classes("panel gap-3"):
            with ui.element().classes("audit-form"):
                self._file = ui.select({}, label="Rule file", with_input=True)
                self._source = ui.select({}, label="Source text", with_input=True, clearable=True)
                self._pages = ui.input("Pages", placeholder="all, or 4-6")
                self._trust = ui.checkbox("It is the right text")
                self._trust.tooltip("Skip the test of the text's title and edition")
                ui.button("Audit", on_click=self._audit).classes("px-8")
            with ui.element() as self._drop:
                drop_zone(_INVITATION, self._take, several=False)
        self._file.on_value_change(self._file_chosen)
        for field in (self._source, self._pages, self._trust):
            field.on_value_change(self._edited)
        self._pages.on("keydown.enter", self._audit, [])
        self._work = frame.Work().classes("work-floating")
        self._result = ui.column(align_items="stretch").classes("gap-3")
        ui.timer(0, lambda: self._open(form), once=True)

    @property
    def _form(self) -> AuditForm:
        file, source, pages = (x.value or "" for x in (self._file, self._source, self._pages))
        return AuditForm(file, source, pages.strip(), bool(self._trust.value))

    async def _fill(self, form: AuditForm) -> None:
        """Fill in the fields, with the files that the folder has now to choose from."""
        folder = self._folder
        async with self._listing:
            files = await asyncio.to_thread(choices.documents, folder)
            texts = {name: name for name in await asyncio.to_thread(source_names, folder)}
            if form.file and not form.source:
                self._guess = await asyncio.to_thread(choices.likely_source, folder, form.file)
                form = replace(form, source=self._guess)
        self._is_filling = True
        for field, labels, name in (
            (self._file, files, form.file),
            (self._source, texts, form.source),
        ):
            options = ({name: name} if name and name not in labels else {}) | labels
            field.set_options({key: visible(x) for key, x in options.items()}, value=name or None)
        self._pages.value, self._trust.value = form.pages, form.trust
        self._is_filling = False
        self._edited()

    async def _open(self, form: AuditForm) -> None:
        await self._fill(form)
        if form.file:
            await self._audit()
        else:
            self._withdraw(_START, "note")

    def _file_chosen(self) -> None:
        if self._is_filling:
            return
        self._edited()
        # A text that the user chose stays. Pages and trust were for the last document.
        source = "" if self._form.source == self._guess else self._form.source
        form = AuditForm(self._form.file, source)
        ui.timer(0, lambda: self._fill(form), once=True)

    def _edited(self) -> None:
        if not self._is_filling:
            ui.navigate.history.replace(self._form.address)
            self._withdraw("")

    def _withdraw(self, why: str, tone: frame.Tone = "caution") -> None:
        self._turn += 1
        self._work.cancel()
        self._drop.set_visibility(True)
        with self._result.clear():
            if why:
                frame.message(why, tone)

    async def _take(self, uploads: list[tuple[str, bytes]]) -> None:
        name = await asyncio.to_thread(store_source, self._folder, *uploads[0])
        await self._open(AuditForm(self._form.file, name))

    async def _try_example(self) -> None:
        await self._open(choices.example(self._folder))

    async def _audit(self) -> None:
        # The source of a file that was just chosen may still be looked for.
        async with self._listing:
            self._withdraw("")
        turn, form = self._turn, self._form
        if not form.file:
            self._file.run_method("focus")
            self._withdraw(_START)
            return
        try:
            found = await self._work.run_in_process(
                "Auditing", running.run, self._folder.root, form
            )
        except MaskEngineError as error:
            with self._result:
                frame.show_error(error, lambda text: for_screen(text, self._folder))
                if not isinstance(error, InputError):
                    self._about_file(form)
            return
        if turn != self._turn or self._result.is_deleted:
            return
        if found is None:
            self._withdraw("Cancelled.")
            return
        self._drop.set_visibility(not found[1])
        with self._result:
            self._about_file(form)
            Review(self._folder, *found, self._work, self._withdraw)

    def _about_file(self, form: AuditForm) -> None:
        if form.is_own:
            address = editor_address(form.file)
            ui.link(visible(f"Open {form.file} in the Editor"), address).classes("self-start")
        elif form.source:
            with ui.row(align_items="center").classes("gap-2"):
                ui.label("Ticks are kept beside the rule file, and this one is built in.")
                copy = ui.button("Copy it into the folder", on_click=lambda: self._copy(form))
                copy.props("outline")
                ui.label("The copy then takes its place in the workbench.").classes("muted")

    def _copy(self, form: AuditForm) -> None:
        ui.navigate.to(replace(form, file=choices.own_copy(self._folder, form.file)).address)
