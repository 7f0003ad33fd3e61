"""Where files are: those that come with the package, and those in a folder."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel carries both folders inside the package; a checkout keeps them at its root.
_ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent.parent

RULES = _ROOT / "rules"
SCHEMAS = _ROOT / "schemas"


def files_under(folder: str | os.PathLike[str], suffixes: tuple[str, ...]) -> list[str]:
    """The files in a folder and below it that have one of these endings, in any letter case."""
    found = []
    for parent, folders, files in os.walk(folder):
        # Hidden entries are the lock files, backups and settings of other programs.
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [
            os.path.join(parent, name)
            for name in files
            if name.lower().endswith(suffixes) and not name.startswith((".", "~$"))
        ]
    return sorted(found)
