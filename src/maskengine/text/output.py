"""Writing a file whole or not at all, and never over an input."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from maskengine.errors import InputError


def refuse_input(path: Path, inputs: Iterable[str | Path]) -> None:
    """Stop when `path` is one of the files being read, under any of its names."""
    for source in inputs:
        with suppress(OSError):
            if os.path.samefile(path, source):
                raise InputError(f"{path}: this is one of the input files; choose another name")


@contextmanager
def atomic_path(path: Path, inputs: Iterable[str | Path] = ()) -> Iterator[Path]:
    """A scratch file beside `path`, with its suffix, that replaces it when the block ends well."""
    refuse_input(path, inputs)
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".{uuid.uuid4().hex}{path.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: this is a folder or a device; give a file name")
        if not target.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist; create it first")
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror or error})") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: Path, data: bytes, inputs: Iterable[str | Path] = ()) -> None:
    """Write a file atomically."""
    with atomic_path(path, inputs) as scratch:
        scratch.write_bytes(data)


def write_text(path: Path, text: str, inputs: Iterable[str | Path] = ()) -> None:
    """Write UTF-8 text atomically. A byte of a file name that is not UTF-8 is spelled out."""
    write_bytes(path, text.encode(errors="backslashreplace"), inputs)


def inert_cell(text: str) -> str:
    """Text for a CSV cell that a spreadsheet will not run as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
