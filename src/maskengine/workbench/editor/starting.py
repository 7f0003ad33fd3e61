"""New rule files in the folder: the starter, a copy of a document, or a draft from a text."""

from collections.abc import Container
from contextlib import suppress
from itertools import count
from pathlib import Path, PurePosixPath

from maskengine.audit.draft import draft, printed_id
from maskengine.engine.installed import SUFFIXES
from maskengine.engine.library import checked_file
from maskengine.errors import InputError, RuleFileError
from maskengine.rulefile.starter import SCHEMA_FILE, free_id, renamed, starter_text
from maskengine.sources import parse_pages, read_source
from maskengine.text.paths import SCHEMAS, shipped_text
from maskengine.workbench import jobs
from maskengine.workbench.editor.rule_files import rule_file_name
from maskengine.workbench.folder import Folder
from maskengine.workbench.rule_text import renamed_by_pattern
from maskengine.workbench.rules import rules_in


def free_name(folder: Folder, stem: str) -> str:
    names = (f"{stem}{f'-{number}' * (number > 1)}.yaml" for number in count(1))
    return next(name for name in names if folder.holds(name) and not folder.exists(name))


def new_name(folder: Folder, typed: str) -> str:
    """The name for a new file, which gets its ending if it lacks one."""
    typed = typed.strip()
    if not typed:
        raise InputError("the file has no name", hint="give it one")
    name = rule_file_name(folder, typed + ".yaml" * (not typed.lower().endswith(SUFFIXES)))
    folder.writable(name)
    if folder.exists(name):
        raise InputError(f"{name} already exists", hint="choose another name")
    return name


def taken_ids(folder: Folder) -> set[str]:
    rules = rules_in(folder)
    return {*rules.library.documents, *rules.withheld}


def start(folder: Folder, name: str, original: str | None = None) -> str:
    """Write the starter, or a copy of the document `original`, as `maskengine new` does."""
    text = checked_file(rules_in(folder).library, original).text if original else starter_text()
    return save_copy(folder, name, text)


def save_copy(folder: Folder, name: str, text: str) -> str:
    """Write a text as a new file with an id of its own. A shared id would disable both files."""
    new_id = free_id(Path(name), taken_ids(folder))
    try:
        text = renamed(text, new_id)
    except RuleFileError:
        text = renamed_by_pattern(text, new_id)
    return create(folder, name, text)


def drafted(source: Path, pages: str, name: str, taken: Container[str]) -> str:
    """The text that `maskengine draft` would write, but never under the id of a loaded document.

    In the folder, it would at once take that document's place in every check.
    """
    jobs.progress(None, f"Reading {source.name}")
    text = read_source(source, parse_pages(pages) if pages.strip() else None)
    jobs.progress(None, "Drafting")
    printed = printed_id(text)
    return draft(text, free_id(Path(f"{printed}.yaml" if printed else name), taken)).text


def create(folder: Folder, name: str, text: str) -> str:
    folder.write(name, text)
    # The file's first line names the schema, for other editors. One that is there stays.
    with suppress(InputError):
        beside = PurePosixPath(name).with_name(SCHEMA_FILE).as_posix()
        folder.write(beside, shipped_text(SCHEMAS / SCHEMA_FILE))
    return name
