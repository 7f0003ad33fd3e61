"""The rules that the workbench answers from: the installed ones, and the folder's on top."""

import re
import threading
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from maskengine.engine.installed import SUFFIXES, find_installed, open_installed
from maskengine.engine.library import Library, listing, load_with_faults, user_files
from maskengine.engine.rule import Rule, definition_of
from maskengine.errors import Fault, InputError, RuleFileError
from maskengine.rulefile.listing import ListedDocument
from maskengine.rulefile.reader import MAX_BYTES
from maskengine.rulefile.tree import rules_used
from maskengine.workbench.folder import Folder
from maskengine.workbench.rule_text import RuleText, rule_text

_WORD = re.compile(r"[A-Za-z0-9._+-]+")


@dataclass(frozen=True)
class Rules:
    """The folder's rules at one moment.

    `own` has the file of each document from the folder, by id. `faults` are those of the files
    that are left out, and `withheld` has them by the id of the document that each file names.
    `cautions` go with every answer: they tell of faulty files that could replace any document.
    """

    library: Library
    documents: list[ListedDocument]
    own: dict[str, str]
    faults: list[Fault]
    withheld: dict[str, list[Fault]]
    cautions: list[str]

    def __getitem__(self, rule_id: str) -> Rule:
        """A rule. One that a faulty file would replace is refused: its answer could be wrong."""
        self.refuse_withheld(rule_id.partition("/")[0])
        rule = self.library[rule_id]
        for used in rules_used(definition_of(rule)):
            self.refuse_withheld(used.document.id)
        return rule

    def own_files(self, rule_ids: Iterable[str]) -> dict[str, str]:
        """The folder's files that these rules rest on, by the id of their documents."""
        chosen = (definition_of(self[rule_id]) for rule_id in rule_ids)
        ids = {used.document.id for rule in chosen for used in rules_used(rule)}
        return {document_id: file for document_id, file in self.own.items() if document_id in ids}

    def replacements(self, document_ids: Collection[str]) -> list[str]:
        """A sentence for each of these documents that is not the built-in one of its id."""
        replaced = (name for name in self.library.replaced if name in document_ids)
        return [f"{self.own[name]} replaces the built-in {name}." for name in replaced]

    def refuse_withheld(self, document_id: str) -> None:
        """Raise the faults of the file that would hold this document, if it has any."""
        if faults := self.withheld.get(document_id):
            raise RuleFileError(faults)


class _Cache:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.texts: dict[Path, RuleText] = {}
        self.parsed: dict[bytes, RuleText | None] = {}
        self.rules: Rules | None = None


@cache
def _cache_of(folder: Folder) -> _Cache:
    return _Cache()


def rules_in(folder: Folder) -> Rules:
    """The rules as they are on disk now. They are checked again only when a file has changed."""
    kept = _cache_of(folder)
    with kept.lock:
        texts, unread = _rule_texts(folder)
        if kept.rules is None or texts != kept.texts:
            kept.texts, kept.rules = texts, _load(folder, texts, unread)
        return kept.rules


def rule_file_names(folder: Folder) -> list[str]:
    """The folder's rule files, valid or not."""
    return [folder.name(path) for path in _rule_texts(folder)[0]]


def files_named_in(folder: Folder, name: str, text: str) -> dict[str, str]:
    """The texts of the other rule files that a file's text could use or clash with, by name.

    They are those whose id it holds, directly or by way of another document. Checking the whole
    folder would be too slow to follow typing.
    """
    others = _rule_texts(folder)[0]
    others.pop(folder.path(name), None)
    ids = {path: other.ids for path, other in others.items()}
    installed = dict(_installed_files())
    found, pending = {}, [text]
    while pending and ids:
        words = set(_WORD.findall(pending.pop()))
        for path in [path for path in ids if ids[path] & words]:
            del ids[path]
            pending.append(others[path].text)
            found[folder.name(path)] = others[path].text
        for document_id in words & installed.keys():
            with suppress(RuleFileError):
                pending += [open_installed(file).text for file in installed.pop(document_id)]
    return found


@cache
def _installed_files() -> dict[str, list[str]]:
    return find_installed().files


def _rule_texts(folder: Folder) -> tuple[dict[Path, RuleText], list[Fault]]:
    """The rule files, and the faults of those that cannot be read, whose texts are empty."""
    kept = _cache_of(folder)
    before, parsed = kept.parsed, dict[bytes, RuleText | None]()
    texts, unread = {}, []
    for name in folder.files(SUFFIXES):
        try:
            data = folder.read(name, MAX_BYTES).data
        except InputError as error:
            texts[folder.path(name)] = RuleText(b"", "", frozenset())
            unread.append(Fault(str(folder.path(name)), 1, 1, error.problem, error.hint))
            continue
        parsed[data] = before[data] if data in before else rule_text(data)
        if found := parsed[data]:
            texts[folder.path(name)] = found
    kept.parsed = parsed
    return texts, unread


def _load(folder: Folder, texts: dict[Path, RuleText], unread: list[Fault]) -> Rules:
    library, faults = load_with_faults(path for path, file in texts.items() if file.text)
    faults += unread
    withheld: dict[str, list[Fault]] = {}
    cautions = []
    for path, file in texts.items():
        if found := [fault for fault in faults if fault.file == str(path)]:
            withheld |= dict.fromkeys(file.ids or [path.stem], found)
            if not file.ids:
                cautions.append(
                    f"{folder.name(path)} is not used: it has faults, and its id cannot be read. "
                    "If it is meant to replace a document, this answer is from the built-in one."
                )
    documents, installed_faults = listing(library)
    own = {document_id: folder.name(file) for document_id, file in user_files(library).items()}
    return Rules(library, documents, own, [*faults, *installed_faults], withheld, cautions)
