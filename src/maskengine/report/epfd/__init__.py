"""The result of an epfd study as a page."""

import os
from pathlib import Path

from maskengine.epfd import StudyResult
from maskengine.errors import InputError, quote
from maskengine.text.output import write_bytes

__all__ = ["render_report", "write_report"]


def render_report(result: StudyResult, form: str = "html") -> bytes:
    """The report as the bytes of a file. The only form is html: one self-contained page."""
    if form != "html":
        raise InputError(f"{quote(form)} is no form of an epfd report", hint="use html")
    # Matplotlib is slow to load, so it waits until a page is asked for.
    from maskengine.report.epfd.page import epfd_page

    return epfd_page(result).encode()


def write_report(result: StudyResult, path: str | os.PathLike[str]) -> None:
    """Write the report atomically, and never over a file that the study read."""
    check_name(Path(path))
    write_bytes(Path(path), render_report(result), result.files)


def check_name(path: Path) -> None:
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():
        raise InputError(f"{path}: a report is a file whose name ends in .html")
