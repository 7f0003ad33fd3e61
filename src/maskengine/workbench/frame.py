"""What all screens share: the header, messages, and the bar that shows long work.

    @ui.page("/check")
    def page() -> None:
        frame.header("Check")
        work = frame.Work()

        async def start() -> None:
            if (result := await work.run("Checking", check, path)) is not None:
                ...

An error that a page or a handler lets out is shown to the user.
"""

import logging
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Literal, ParamSpec, TypeVar

from nicegui import app, ui

from maskengine.errors import Fault, MaskEngineError, RuleFileError
from maskengine.report.html import render
from maskengine.text.paths import PACKAGE, shipped_text
from maskengine.text.visible import visible
from maskengine.workbench.jobs import Job

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Tone = Literal["error", "caution", "good", "note"]

SECTIONS = {"Library": "/library", "Editor": "/editor", "Audit": "/audit", "Check": "/check"}


def install() -> None:
    """Set the look of every page, and what becomes of an error."""
    ui.add_css(shipped_text(PACKAGE / "workbench/frame.css"), shared=True)
    ui.add_css(render("typeset.css"), shared=True)
    app.colors(primary="#0b5c99", positive="#1a7f37", negative="#b42318", warning="#9a6700")
    ui.button.default_props("no-caps unelevated")
    ui.tabs.default_props("no-caps")
    for field in (ui.input, ui.number, ui.select):
        field.default_props("outlined dense")
    app.on_page_exception(_error_page)
    logging.getLogger("nicegui").addFilter(_is_unforeseen)


def header(section: str = "", title: str = "") -> None:
    """Start a page: the navigation with `section` marked, and the title of the browser's tab."""
    ui.page_title(" · ".join(filter(None, (visible(title), section, "maskengine"))))
    ui.on_exception(notify_error)
    with ui.header().classes("frame-header"), ui.element("nav").props("aria-label=Screens"):
        ui.link("maskengine", "/").classes("frame-name")
        for name, path in SECTIONS.items():
            ui.link(name, path).props("aria-current=page" if name == section else "")


def heading(text: str, level: int = 1) -> ui.label:
    label = ui.label(visible(text)).classes(f"heading-{level}")
    return label.props(f"role=heading aria-level={level}")


def message(text: str, tone: Tone = "note") -> ui.label:
    """A box of plain text, whose lines are kept."""
    label = ui.label(visible(text)).classes(f"message message-{tone}")
    return label.props("role=alert" if tone == "error" else "")


def caution(text: str) -> ui.label:
    """One of a result's cautions."""
    return message(f"Caution: {text}", "caution")


def details(heading: str, text: str) -> None:
    """Lines of plain text, folded under a heading."""
    with ui.element("details").classes("details"):
        with ui.element("summary"):
            ui.label(visible(heading)).classes("inline")
        ui.label(visible(text)).classes("details-lines")


def error_text(error: Exception) -> str:
    if isinstance(error, MaskEngineError):
        return str(error)
    cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
    return f"Unforeseen {cause}\nThis is a fault in maskengine, and no verdict. Please report it."


def fault_text(fault: Fault) -> str:
    """A fault in one line, without its place."""
    return visible("; ".join(filter(None, (fault.message, fault.hint))))


def show_error(error: Exception, reword: Callable[[str], str] = str) -> ui.label:
    """An error in a box, in the command's words unless `reword` changes them."""
    label = message(reword(error_text(error)), "error")
    return label.classes("message-code" if isinstance(error, RuleFileError) else "")


def notify_error(error: Exception) -> None:
    """An error over the page, until it is closed."""
    text = visible(error_text(error))
    ui.notify(text, type="negative", multi_line=True, close_button="Close", timeout=0)


def _error_page(error: Exception) -> None:
    header()
    heading("This page cannot be shown")
    show_error(error)


def no_such_page() -> None:
    header()
    heading("There is no such page")
    ui.link("Go to the first screen", "/")
    ui.context.client.status_code = 404


def _is_unforeseen(record: logging.LogRecord) -> bool:
    """Bad input is shown in the page, and needs no traceback in the terminal."""
    return not isinstance(record.msg, MaskEngineError)


class Work(ui.row):
    """A progress bar with a Cancel button, seen only while its work runs.

    Each run gives None if it was cancelled: by the button, by a newer run, or by leaving the
    page. The function may call `jobs.progress`. Its errors are raised to the caller.
    """

    def __init__(self) -> None:
        super().__init__(align_items="center", wrap=False)
        self._job: Job | None = None
        self._title = ""
        with self.classes("work").props("role=status"):
            self._label = ui.label()
            self._bar = ui.linear_progress(show_value=False, size="6px").classes("flex-1")
            ui.button("Cancel", on_click=self.cancel).props("flat dense")
            self._timer = ui.timer(0.2, self._show_progress, active=False)
        self.set_visibility(False)
        self.client.on_delete(self.cancel)

    @property
    def is_running(self) -> bool:
        return self._job is not None

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()

    async def run(
        self,
        title: str,
        function: Callable[Arguments, Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result | None:
        """Call a function in a thread. Once cancelled, it runs on to its next `progress`."""
        job = Job()
        return await self._follow(title, job, job.in_thread(partial(function, *args, **kwargs)))

    async def run_in_process(
        self,
        title: str,
        function: Callable[Arguments, Result],
        /,
        *args: Arguments.args,
        **kwargs: Arguments.kwargs,
    ) -> Result | None:
        """Call a module's function in a new process, which takes a second to start.

        Cancelling ends it at once. It is the way to read a PDF: PDFium is not safe in threads.
        """
        job = Job()
        return await self._follow(title, job, job.in_process(partial(function, *args, **kwargs)))

    async def _follow(self, title: str, job: Job, result: Awaitable[Result]) -> Result:
        self.cancel()
        self._job, self._title = job, title
        self._show_progress()
        self._set_running(True)
        try:
            return await result
        finally:
            if self._job is job:
                self._job = None
                self._set_running(False)

    def _set_running(self, is_running: bool) -> None:
        if not self.is_deleted:
            self.set_visibility(is_running)
            self._timer.active = is_running

    def _show_progress(self) -> None:
        if job := self._job:
            self._label.text = visible(job.text or self._title)
            self._bar.value = job.fraction or 0
            self._bar.props["indeterminate"] = job.fraction is None
