"""Long work away from the server's own thread, with progress and cancel."""

import asyncio
import multiprocessing
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import ContextVar
from multiprocessing.connection import Connection
from typing import Any, TypeVar

Result = TypeVar("Result")

_REPORT: ContextVar[Callable[[float | None, str], None] | None] = ContextVar("report", default=None)


class Cancelled(BaseException):
    """Unwinds work that nobody waits for any more."""


def progress(fraction: float | None = None, text: str = "") -> None:
    """Say, from inside a job, how far it is. A cancelled thread stops here."""
    if report := _REPORT.get():
        report(fraction, text)


class Job:
    """One call. `fraction` and `text` are what it last gave to `progress`."""

    def __init__(self) -> None:
        self.fraction: float | None = None
        self.text = ""
        self.is_cancelled = False
        self._future: Future[Any] = Future()

    def cancel(self) -> None:
        self.is_cancelled = True
        self._future.cancel()

    async def in_thread(self, call: Callable[[], Result]) -> Result | None:
        """The result, or None as soon as the job is cancelled."""
        # A daemon, so that abandoned work does not hold up the server's end.
        threading.Thread(target=self._run, args=[call], daemon=True).start()
        try:
            result, error = await asyncio.wrap_future(self._future)
        except asyncio.CancelledError:
            if self.is_cancelled:
                return None
            self.cancel()
            raise
        if self.is_cancelled:
            return None
        if error:
            raise error
        return result  # type: ignore[no-any-return]

    async def in_process(self, call: Callable[[], Result]) -> Result | None:
        """The same in a new process, which cancelling ends. The call and result must pickle."""
        return await self.in_thread(lambda: self._watch(call))

    def _report(self, fraction: float | None, text: str) -> None:
        if self.is_cancelled:
            raise Cancelled
        self.fraction, self.text = fraction, text

    def _run(self, call: Callable[[], object]) -> None:
        _REPORT.set(self._report)
        try:
            outcome = _outcome(call)
        except Cancelled:
            return
        if self._future.set_running_or_notify_cancel():
            self._future.set_result(outcome)

    def _watch(self, call: Callable[[], object]) -> Any:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        process = context.Process(target=_child, args=[call, theirs], daemon=True)
        with theirs:
            process.start()
        try:
            while not self.is_cancelled:
                if ours.poll(0.1):
                    is_last, first, second = ours.recv()
                    if not is_last:
                        self._report(first, second)
                    elif second:
                        raise second
                    else:
                        return first
            raise Cancelled
        finally:
            process.kill()
            process.join()
            ours.close()


def _outcome(call: Callable[[], object]) -> tuple[object, Exception | None]:
    try:
        return call(), None
    except Exception as error:
        return None, error


def _child(call: Callable[[], object], pipe: Connection) -> None:
    # Ctrl-C reaches every process of the terminal, and it is the server that ends this one.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _REPORT.set(lambda fraction, text: pipe.send((False, fraction, text)))
    pipe.send((True, *_outcome(call)))
