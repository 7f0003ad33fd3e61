"""A document's source text in a folder, found by its file name."""

import os
import re
from pathlib import Path

from maskengine.errors import InputError

SUFFIXES = (".docx", ".txt", ".md", ".markdown", ".pdf")


def find_source(folder: Path, document_id: str) -> Path | None:
    """The file under `folder` whose name holds the id, whatever its case and punctuation.

    Of several, the one with the least else in its name is taken: `X-1.en.pdf` comes before
    `X-1.cover-letter.pdf`.
    """
    if not os.path.isdir(folder):
        raise InputError(f"{folder}: this is not a folder; check the path")
    wanted = _parts(document_id)
    named = [path for path in _files(folder) if _holds(_parts(path.stem), wanted)]
    return min(named, key=lambda path: (len(path.stem), str(path)), default=None)


def _files(folder: Path) -> list[Path]:
    found = []
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [
            Path(parent, name)
            for name in files
            if name.lower().endswith(SUFFIXES) and not name.startswith((".", "~$"))
        ]
    return found


def _parts(name: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", name.lower())


def _holds(parts: list[str], wanted: list[str]) -> bool:
    return any(parts[at : at + len(wanted)] == wanted for at in range(len(parts)))
