"""Standard output and standard error while a command runs: all that it prints passes here."""

import errno
import io
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from maskengine.errors import InputError
from maskengine.text.visible import visible

# Windows reports a pipe whose reader has gone as an invalid argument.
_READER_GONE = (errno.EPIPE, errno.ECONNRESET, *((errno.EINVAL,) if os.name == "nt" else ()))


class GuardedStream:
    """A text stream that spells out control characters, and outlives its reader.

    Once a write fails, the rest is dropped. That is an error only where it `carries_result`, and
    not if its reader has merely stopped, as `head` does: the verdict still gives the status.
    """

    def __init__(self, target: TextIO | None, carries_result: bool) -> None:
        self.target = io.StringIO() if target is None else target
        self._carries_result, self._failed = carries_result, False
        self._error: InputError | None = None
        if isinstance(target, io.TextIOWrapper):
            # A console that cannot show a sign in a user's title must not end the run.
            target.reconfigure(errors="backslashreplace")

    def __getattr__(self, name: str) -> Any:
        if name == "buffer":
            # Click would write to it, past the guard.
            raise AttributeError(name)
        return getattr(self.target, name)

    def isatty(self) -> bool:
        """False, so that no library sends colours, which would be spelled out too."""
        return False

    def write(self, text: str) -> int:
        self._attempt(self.target.write, visible(text))
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        self._attempt(self.target.flush)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            if not self._failed:
                action(*arguments)
        except OSError as error:
            self._failed = True
            # Python flushes again as it exits, and would then complain and change the status.
            with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self.target.fileno())
            if self._carries_result and error.errno not in _READER_GONE:
                reason = error.strerror or error
                self._error = InputError(f"standard output cannot be written ({reason})")
        # It is raised each time, since a library may have swallowed it before.
        if self._error:
            raise self._error


@contextmanager
def guarded_streams() -> Iterator[None]:
    out: Any = GuardedStream(sys.stdout, carries_result=True)
    err: Any = GuardedStream(sys.stderr, carries_result=False)
    with redirect_stdout(out), redirect_stderr(err):
        yield


def terminal() -> TextIO | None:
    """Standard error without its guard if it is a terminal, for drawing on with control codes."""
    stream = sys.stderr.target if isinstance(sys.stderr, GuardedStream) else sys.stderr
    return stream if stream.isatty() else None
