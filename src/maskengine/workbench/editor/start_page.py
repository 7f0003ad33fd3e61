"""The Editor's first screen: the folder's rule files, and three ways to start another."""

from collections.abc import Awaitable, Callable
from pathlib import PurePosixPath

from nicegui import ui

from maskengine.errors import InputError, MaskEngineError
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.drop import drop_zone
from maskengine.workbench.editor import starting
from maskengine.workbench.editor.unsaved import UnsavedTexts
from maskengine.workbench.folder import Folder
from maskengine.workbench.library.address import editor_address
from maskengine.workbench.rules import Rules, rule_file_names, rules_in
from maskengine.workbench.source_texts import source_names, store_source


async def show_start(folder: Folder, unsaved: UnsavedTexts, original: str) -> None:
    frame.heading("Write or change a rule")
    work = frame.Work()
    await ui.context.client.connected()
    if not (rules := await work.run("Reading the folder", rules_in, folder)):
        return
    with ui.element().classes("editor-starts"):
        with ui.column().classes("gap-4"):
            _from_document(folder, rules, original)
            _from_starter(folder)
        _from_source(folder)
        _files(folder, rules, unsaved)


def _card(title: str, about: str) -> ui.column:
    card = ui.column(align_items="stretch").classes("panel gap-3 w-full")
    with card.props(f'role=form aria-label="{title}"'), ui.column().classes("gap-0"):
        frame.heading(title, 2)
        ui.label(about).classes("muted")
    return card


def _creation(
    folder: Folder, action: str, create: Callable[[str, frame.Work], Awaitable[str | None]]
) -> ui.input:
    """The name of the new file, and the button that makes it and opens it."""

    async def go() -> None:
        problem.clear()
        try:
            if name := await create(starting.new_name(folder, field.value or ""), work):
                ui.navigate.to(editor_address(name))
        except MaskEngineError as error:
            with problem:
                frame.show_error(error)

    with ui.row(wrap=False, align_items="center").classes("gap-2"):
        field = ui.input("Name of the new file").classes("flex-1").on("keydown.enter", go, [])
        ui.button(action, on_click=go).props("no-wrap")
    work = frame.Work()
    problem = ui.column().classes("rule-messages")
    return field


def _from_document(folder: Folder, rules: Rules, original: str) -> None:
    async def create(name: str, work: frame.Work) -> str | None:
        if not chosen.value:
            raise InputError("no document is chosen", hint="pick one from the list")
        return await work.run("Copying", starting.start, folder, name, chosen.value)

    def suggest() -> None:
        if chosen.value:
            name.value = starting.free_name(folder, f"my-{chosen.value}")

    titles = {d.id: visible(f"{d.id}: {d.title}") for d in rules.documents}
    with _card("From a built-in rule", "You edit a copy. The original stays as it is."):
        value = original if original in titles else None
        chosen = ui.select(titles, label="Document", value=value, with_input=True)
        chosen.props("options-dense").on_value_change(suggest)
        name = _creation(folder, "Copy and edit", create).props("autofocus" if value else "")
        suggest()


def _from_starter(folder: Folder) -> None:
    with _card("From the starter", "A small mask, with a comment on each part."):
        name = _creation(
            folder, "Start", lambda name, work: work.run("Writing", starting.start, folder, name)
        )
        name.value = starting.free_name(folder, "mine")


def _from_source(folder: Folder) -> None:
    def names() -> dict[str, str]:
        return {name: visible(name) for name in source_names(folder)}

    async def take(files: list[tuple[str, bytes]]) -> None:
        stored = store_source(folder, *files[0])
        source.set_options(names() | {stored: visible(stored)}, value=stored)

    def suggest() -> None:
        if source.value:
            name.value = starting.free_name(folder, f"{PurePosixPath(source.value).stem}-draft")

    async def create(name: str, work: frame.Work) -> str | None:
        if not source.value:
            raise InputError("no text is chosen", hint="drop a PDF above, or pick one")
        if (taken := await work.run("Reading", starting.taken_ids, folder)) is None:
            return None
        path, part = folder.path(source.value), pages.value or ""
        text = await work.run_in_process("Reading", starting.drafted, path, part, name, taken)
        return starting.create(folder, name, text) if text else None

    about = "Its tables and formulas become a draft, with each doubt marked for you to settle."
    with _card("From a printed text", about):
        drop_zone("Drop a PDF, Word or text file here.", take, several=False)
        with ui.row(wrap=False).classes("gap-2"):
            source = ui.select(names(), label="Text", with_input=True, on_change=suggest)
            source.classes("flex-1 min-w-0")
            pages = (
                ui.input("Pages", placeholder="all, or 4-6").props("stack-label").classes("w-28")
            )
        name = _creation(folder, "Draft", create)


def _files(folder: Folder, rules: Rules, unsaved: UnsavedTexts) -> None:
    documents = {name: document_id for document_id, name in rules.own.items()}
    edited = {text.name for text in unsaved.all()}
    names = sorted({*rule_file_names(folder), *edited}, key=lambda n: (n not in edited, n.lower()))
    with ui.column().classes("panel gap-2").props('role=region aria-label="Your rule files"'):
        frame.heading("Your rule files", 2)
        for name in names:
            is_there = folder.holds(name) and folder.exists(name)
            state = documents.get(name) or ("has faults" if is_there else "removed")
            with ui.column().classes("gap-0"):
                ui.link(visible(name), editor_address(name)).classes("break-all")
                ui.label(state + ", with unsaved text" * (name in edited)).classes("muted text-sm")
        if not names:
            ui.label("There are none in the folder yet.").classes("muted")
