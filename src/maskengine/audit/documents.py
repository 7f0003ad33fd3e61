"""A document named by its id or by its file."""

import os
from pathlib import Path

from maskengine.engine.library import Library, PathLike, checked_file, load_with_faults, user_files
from maskengine.errors import InputError, RuleFileError, quote
from maskengine.rulefile.document import Draft
from maskengine.rulefile.linker import CheckedFile
from maskengine.rulefile.reader import open_source, text_source
from maskengine.rulefile.tree import cautions

Named = str | PathLike | CheckedFile


def is_path(name: str | PathLike, library: Library) -> bool:
    """Whether a name is a file's. A loaded id is not, so that no stray file can stand in for it."""
    if not isinstance(name, str):
        return True
    return name not in library.documents and (
        os.path.exists(name) or name.lower().endswith((".yaml", ".yml"))
    )


def open_document(name: Named, library: Library) -> CheckedFile:
    """A document of `library`, or a file read on top of it in place of any with the same id."""
    if isinstance(name, CheckedFile):
        return name
    if not is_path(name, library):
        document_id, slash, _ = str(name).partition("/")
        if slash and document_id in library.documents:
            raise InputError(f"{quote(name)} is a rule", hint=f"name its document, {document_id}")
        return checked_file(library, str(name))
    if os.path.isdir(name):
        raise InputError(f"{name}: this is a folder", hint="name one rule file or a document id")
    source = open_source(Path(name))
    others = {key: checked_file(library, key) for key in user_files(library)}
    if others:
        others.pop(Draft(text_source(source.file, source.text)).document.id, None)
    texts = [text_source(other.document.file, other.text) for other in others.values()]
    loaded, faults = load_with_faults([source, *texts])
    for document_id, file in user_files(loaded).items():
        if file == source.file:
            return checked_file(loaded, document_id)
    raise RuleFileError(faults)


def open_pair(old: Named, new: Named, library: Library) -> tuple[CheckedFile, CheckedFile]:
    """Two documents. Beside the very file that replaces it, a built-in id means the built-in."""
    names, files = (old, new), [open_document(old, library), open_document(new, library)]
    if len({os.path.realpath(file.document.file) for file in files}) == 1 and old != new:
        for index, name in enumerate(names):
            if isinstance(name, str) and name in library.replaced:
                files[index] = checked_file(Library(), name)
    return files[0], files[1]


def cautions_of(checked: CheckedFile) -> tuple[str, ...]:
    """The cautions of a document, and of those that its rules rest on."""
    return tuple(dict.fromkeys(c for rule in checked.rules.values() for c in cautions(rule)))
