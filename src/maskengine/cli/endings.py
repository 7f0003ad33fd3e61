"""How a command ends when it has no verdict: bad input, a signal, or something unforeseen."""

import errno
import gc
import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NoReturn

from typer.core import TyperGroup

from maskengine.cli.common import BAD_INPUT
from maskengine.cli.streams import guarded_streams
from maskengine.errors import (
    CautionWarning,
    MaskEngineError,
    NotApplicableWarning,
    RuleFileError,
)

UNFORESEEN = 70
_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_LONGEST_CAUSE = 200


class Commands(TyperGroup):
    """The group of commands. Typer would turn an EOFError or a broken pipe into status 1."""

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except (EOFError, BrokenPipeError) as error:
            sys.exit(_report(error))


def run_to_end(command: Callable[[], object]) -> NoReturn:
    """Run a command and exit with its status. No failure of its own gives the 1 of a verdict."""
    with guarded_streams(), _signals_unwind(), _cautions_as_text(), ExitStack() as last:
        try:
            status: Any = 0
            try:
                command()
            except SystemExit as ending:
                status = ending.code
            sys.stdout.flush()
        except Exception as error:
            status = _report(error)
            if _is_disk_full(error) or _is_disk_full(error.__context__):
                last.enter_context(_quiet_finalisers())
            with suppress(MaskEngineError):
                sys.stdout.flush()
        sys.stderr.flush()
    sys.exit(status)


def _is_disk_full(error: BaseException | None) -> bool:
    # openpyxl writes each sheet to a scratch file, through lxml where that is installed.
    if type(error).__name__ == "SerialisationError":
        return str(error).startswith("IO_")
    return isinstance(error, OSError) and error.errno in _DISK_FULL


@contextmanager
def _quiet_finalisers() -> Iterator[None]:
    """A half-written workbook fails again as it is collected, which would print a traceback."""
    usual, sys.unraisablehook = sys.unraisablehook, lambda _: None
    try:
        yield
        gc.collect()
    finally:
        sys.unraisablehook = usual


def _report(error: Exception) -> int:
    """Say what went wrong, and give the exit status for it."""
    if isinstance(error, MaskEngineError):
        print(error if isinstance(error, RuleFileError) else f"error: {error}", file=sys.stderr)
        return BAD_INPUT
    if _is_disk_full(error):
        hint = "make room in the folder for temporary files, or name another in TMPDIR"
        print(f"error: a scratch file cannot be written ({error}); {hint}", file=sys.stderr)
        return BAD_INPUT
    if os.environ.get("MASKENGINE_DEBUG"):
        traceback.print_exception(error)
    package = Path(__file__).parents[1]
    frames = traceback.extract_tb(error.__traceback__)
    last = [frame for frame in frames if Path(frame.filename).is_relative_to(package)][-1]
    place = f"{Path(last.filename).relative_to(package).as_posix()}:{last.lineno}"
    cause = " ".join(f"{type(error).__name__}: {error}".split())[:_LONGEST_CAUSE]
    print(
        f"error: unforeseen {cause} (in {place})\n"
        "This is a fault in maskengine, and no verdict. Please report it with the command and its "
        "files; MASKENGINE_DEBUG=1 shows more.",
        file=sys.stderr,
    )
    return UNFORESEEN


@contextmanager
def _signals_unwind() -> Iterator[None]:
    """Let a request to stop unwind the stack, as Ctrl-C does, so that no scratch file stays."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # One that is ignored, as under nohup, or that a host program handles, stays as it is.
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    for number in numbers:
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)


@contextmanager
def _cautions_as_text() -> Iterator[None]:
    """Print the package's own warnings as plain lines, without a file and a line of Python."""
    usual = warnings.showwarning

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, CautionWarning | NotApplicableWarning):
            print(f"caution: {message}", file=sys.stderr)
        else:
            usual(message, category, *place, **more)

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield
