"""A document's source text in a folder, found by its file name."""

import os
import re
from pathlib import Path

from maskengine.audit.source.identity import split_edition
from maskengine.errors import InputError
from maskengine.sources import read_source
from maskengine.text.paths import files_under

SUFFIXES = (".docx", ".txt", ".md", ".markdown", ".pdf")


def find_source(
    folder: Path, document_id: str, pages: tuple[int, int] | None = None
) -> Path | None:
    """The file under `folder` whose name holds the id, whatever its case and punctuation.

    Of several, the one with the least else in its name is taken: `X-1.en.pdf` comes before
    `X-1.cover-letter.pdf`. Failing any, a name that gives no edition will do, and then
    a PDF that prints the id on these `pages`.
    """
    if not os.path.isdir(folder):
        raise InputError(f"{folder}: this is not a folder; check the path")
    files = {path: _parts(path.stem) for path in map(Path, files_under(folder, SUFFIXES))}
    named = [
        path for path, parts in files.items() if _after(parts, _parts(document_id)) is not None
    ]
    if not named:
        name = _parts(split_edition(document_id)[0])
        rests = {path: _after(parts, name) for path, parts in files.items()}
        named = [path for path, rest in rests.items() if rest is not None and not rest.isdigit()]
    if not named and pages:
        pdfs = sorted((p for p in files if p.suffix.lower() == ".pdf"), key=os.path.getsize)
        return next((path for path in reversed(pdfs) if _prints(path, document_id, pages)), None)
    return min(named, key=lambda path: (len(path.stem), str(path)), default=None)


def _prints(path: Path, document_id: str, pages: tuple[int, int]) -> bool:
    try:
        lines = read_source(path, pages).lines
    except InputError:
        return False
    return any(_after(_parts(line.text), _parts(document_id)) is not None for line in lines)


def _parts(name: str) -> list[str]:
    return re.findall(r"\d+|[^\W\d_]+", name.lower())


def _after(parts: list[str], wanted: list[str]) -> str | None:
    """The part that follows the wanted ones, if they are there; empty at the end of the name."""
    for at in range(len(parts)):
        if parts[at : at + len(wanted)] == wanted:
            return "".join(parts[at + len(wanted) :][:1])
    return None
