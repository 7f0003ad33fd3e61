"""Where files are: those that come with the package, and those in a folder."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import zipfile


def in_archive(path: str | os.PathLike[str]) -> zipfile.Path | None:
    """The file or folder that a path names inside a zip archive, as in a zipapp, if it does."""
    path = Path(path)
    archive = None if path.exists() else next(filter(Path.is_file, path.parents), None)
    if archive is None:
        return None
    import zipfile

    if not zipfile.is_zipfile(archive):
        return None
    member = zipfile.Path(archive) / path.relative_to(archive).as_posix()
    return member if member.exists() else None


PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries both folders inside the package; a checkout keeps them at its root.
_SHIPPED = PACKAGE / "_shipped"
_ROOT = _SHIPPED if _SHIPPED.is_dir() or in_archive(_SHIPPED) else PACKAGE.parent.parent

RULES = _ROOT / "rules"
SCHEMAS = _ROOT / "schemas"
EXAMPLES = _ROOT / "examples"


def shipped_text(path: Path) -> str:
    """The text of a file that comes with the package."""
    return (in_archive(path) or path).read_text(encoding="utf-8")


def installed_files(folder: str | os.PathLike[str], suffixes: tuple[str, ...]) -> list[str]:
    """As `files_under`, for a folder of an installed package, which may be in a zip archive."""
    zipped = in_archive(folder)
    if zipped is None:
        return files_under(folder, suffixes)
    found = []
    for member in zipped.iterdir():
        path = os.path.join(folder, member.name)
        if member.is_dir() and not member.name.startswith("."):
            found += installed_files(path, suffixes)
        elif _is_wanted(member.name, suffixes):
            found.append(path)
    return sorted(found)


def files_under(folder: str | os.PathLike[str], suffixes: tuple[str, ...]) -> list[str]:
    """The files in a folder and below it that have one of these endings, in any letter case."""
    found = []
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [os.path.join(parent, name) for name in files if _is_wanted(name, suffixes)]
    return sorted(found)


def _is_wanted(name: str, suffixes: tuple[str, ...]) -> bool:
    # Hidden entries are the lock files, backups and settings of other programs.
    return name.lower().endswith(suffixes) and not name.startswith((".", "~$"))
