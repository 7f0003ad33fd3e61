"""The publishers' texts in the folder, which rules are drafted from and audited against."""

from maskengine.audit.source.folder import SUFFIXES
from maskengine.errors import InputError, quote
from maskengine.workbench.folder import Folder


def source_names(folder: Folder) -> list[str]:
    return folder.files(SUFFIXES)


def store_source(folder: Folder, filename: str, data: bytes) -> str:
    if not filename.lower().endswith(SUFFIXES):
        hint = f"give the publisher's text as one of {', '.join(sorted(SUFFIXES))}"
        raise InputError(f"{quote(filename)} was not taken", hint=hint)
    return folder.store_upload(filename, data)
