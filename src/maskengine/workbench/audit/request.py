"""What is to be audited, and the files that it can be chosen from."""

import os
import shlex
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlencode

from maskengine.audit.source.folder import SUFFIXES as SOURCE_SUFFIXES
from maskengine.audit.source.folder import find_source
from maskengine.audit.source.reviews import review_path
from maskengine.engine.installed import SUFFIXES
from maskengine.engine.library import Library, checked_file
from maskengine.errors import InputError, quote
from maskengine.text.paths import EXAMPLES, shipped_text
from maskengine.workbench.folder import Folder
from maskengine.workbench.rules import rules_in

Stamp = tuple[int, int, int] | None


@dataclass(frozen=True)
class Request:
    """`file` is a rule file of the folder, or the id of an installed document."""

    file: str = ""
    source: str = ""
    pages: str = ""
    trust: bool = False

    @property
    def is_own(self) -> bool:
        return self.file.lower().endswith(SUFFIXES)

    @property
    def address(self) -> str:
        query = urlencode({key: value for key, value in vars(self).items() if value})
        return f"/audit?{query}".rstrip("?")

    def command(self, rule_files: list[str]) -> str:
        """The same audit as a command in the folder. `rule_files` are those that it refers to."""

        def path(name: str) -> str:
            return f"./{name}" if name.startswith("-") else name

        words = ["maskengine", "audit", path(self.file)]
        words += ["--source", path(self.source)] * bool(self.source)
        words += ["--pages", self.pages] * bool(self.pages) + ["--trust-source"] * self.trust
        return shlex.join([*words, *(x for name in rule_files for x in ("--rules", path(name)))])


def existing(folder: Folder, name: str) -> Path:
    if not (path := folder.path(name)).is_file():
        raise InputError(f"{quote(name)}: there is no such file in the folder")
    return path


def records_name(folder: Folder, file: str) -> str:
    """The name of a rule file's review records, which may not lead out of the folder either."""
    return folder.name(review_path(str(folder.path(file))))


def stamp(path: str | Path) -> Stamp:
    """What changes when a file does."""
    with suppress(OSError):
        status = os.stat(path)
        return status.st_ino, status.st_mtime_ns, status.st_size
    return None


def documents(folder: Folder) -> dict[str, str]:
    """The folder's rule files, faulty or not, and then the installed ids, each with a label."""
    rules = rules_in(folder)
    faulty = [folder.name(fault.file) for fault in rules.faults if folder.holds(fault.file)]
    names = sorted({*rules.own.values(), *faulty})
    installed = [document for document in rules.documents if document.id not in rules.own]
    return {name: name for name in names} | {d.id: f"{d.id} (built in)" for d in installed}


def sources(folder: Folder) -> list[str]:
    return folder.files(SOURCE_SUFFIXES)


def likely_source(folder: Folder, file: str) -> str:
    """The text in the folder that has the document's id in its name, or an empty name."""
    ids = {name: document_id for document_id, name in rules_in(folder).own.items()}
    found = find_source(folder.root, ids.get(file, file))
    return folder.name(found) if found and folder.holds(found) else ""


def store_source(folder: Folder, filename: str, data: bytes) -> str:
    if not filename.lower().endswith(SOURCE_SUFFIXES):
        hint = f"give the publisher's text as one of {', '.join(sorted(SOURCE_SUFFIXES))}"
        raise InputError(f"{quote(filename)} was not taken", hint=hint)
    return folder.store_upload(filename, data)


def own_copy(folder: Folder, document_id: str) -> str:
    """Copy an installed document into the folder, with its review records, and give its name."""
    if name := rules_in(folder).own.get(document_id):
        raise InputError(f"the folder has its own {document_id}, in {name}", hint="audit that")
    checked = checked_file(Library(), document_id)
    name, records = f"{document_id}.yaml", review_path(checked.document.file)
    folder.write(name, checked.text)
    if records.is_file() and not folder.exists(records_name(folder, name)):
        folder.write(records_name(folder, name), records.read_bytes())
    return name


def example(folder: Folder) -> Request:
    """A made-up specification and its rule file, which are copied into the folder once."""
    request = Request("examples/orbita.yaml", "examples/orbita.txt")
    for name in (request.file, request.source):
        if not folder.exists(name):
            folder.write(name, shipped_text(EXAMPLES / Path(name).name))
    return request
