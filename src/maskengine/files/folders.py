"""The files of one kind in a folder."""

import os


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
