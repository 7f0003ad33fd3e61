"""Rules by id: the built-in ones, and those of the user's files on top."""

from __future__ import annotations

import os
import threading
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from maskengine.engine.rule import Rule
from maskengine.errors import Fault, RuleFileError, UnknownRuleError, nearest, quote, suggest
from maskengine.files.shipped import RULES
from maskengine.rulefile.linker import CheckedFile, Draft, Linker
from maskengine.rulefile.reader import open_source, text_source
from maskengine.rulefile.source import Source

PathLike = str | os.PathLike[str]
_SUFFIXES = (".yaml", ".yml")


class Library(Mapping[str, Rule]):
    """A read-only mapping from rule ids to rules. `maskengine.load` makes one.

    A built-in file is named after its document, and is read only when it is first needed.
    """

    def __init__(self) -> None:
        self._built_in = {path.stem: path for path in sorted(RULES.glob("*/*.yaml"))}
        self._drafts: dict[str, Draft] = {}
        self._user_files: dict[str, str] = {}
        self._checked: dict[str, CheckedFile] = {}
        self._rules: dict[str, Rule] = {}
        self._linker = Linker(self._draft, lambda: self.documents)
        self._lock = threading.RLock()

    @property
    def documents(self) -> tuple[str, ...]:
        """The id of every document."""
        return tuple({**self._built_in, **self._user_files})

    @property
    def replaced(self) -> Mapping[str, str]:
        """The built-in documents that a user's file stands in for, each with that file."""
        return {id_: file for id_, file in self._user_files.items() if id_ in self._built_in}

    def __getitem__(self, rule_id: str) -> Rule:
        if rule_id not in self._rules:
            document_id, slash, name = str(rule_id).partition("/")
            if not slash and document_id not in self.documents:
                known = [each for each in self if each.endswith(f"/{rule_id}")]
                if known:
                    message = f"a rule id is document/rule; did you mean {' or '.join(known)}?"
                    raise UnknownRuleError(f"unknown rule {quote(rule_id)}; {message}")
            rules = checked_file(self, document_id).rules
            if name not in rules:
                hint = suggest(
                    f"{document_id}/{name}", [each.id for each in rules.values()], "rules"
                )
                if not nearest(name, rules):
                    hint = f"the rules of {document_id} are {', '.join(rules)}"
                raise UnknownRuleError(f"unknown rule {quote(rule_id)}; {hint}")
            self._rules.setdefault(rule_id, Rule(rules[name]))
        return self._rules[rule_id]

    def __iter__(self) -> Iterator[str]:
        for document_id in self.documents:
            yield from (rule.id for rule in checked_file(self, document_id).rules.values())

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<Library of {', '.join(self.documents)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        texts = [(file, self._drafts[id_].source.text) for id_, file in self._user_files.items()]
        return _from_texts, (texts,)

    def _draft(self, document_id: str) -> Draft | None:
        if document_id not in self._drafts and document_id in self._built_in:
            self._drafts[document_id] = Draft(open_source(self._built_in[document_id]))
        return self._drafts.get(document_id)


def checked_file(library: Library, document_id: str) -> CheckedFile:
    """The checked tree of one document. Like `gather`, it is for the package's own use."""
    with library._lock:
        if document_id not in library._checked:
            draft = library._draft(document_id)
            if draft is None:
                raise UnknownRuleError(_unknown_document(document_id, library.documents))
            library._checked[document_id] = library._linker.link(draft)
        return library._checked[document_id]


def _unknown_document(document_id: str, known: tuple[str, ...]) -> str:
    editions = [each for each in known if each.lower().startswith(document_id.lower() + "-")]
    if editions:
        return f"{quote(document_id)} names no edition; the editions here are {', '.join(editions)}"
    return f"unknown document {quote(document_id)}; {suggest(document_id, known, 'documents')}"


def user_files(library: Library) -> Mapping[str, str]:
    """The file of each document that the user added, by document id."""
    return dict(library._user_files)


def gather(sources: Iterable[Source | PathLike]) -> tuple[Library, list[Fault]]:
    """A library of the built-in rules and the sound ones among these files, and every fault."""
    library = Library()
    faults: list[Fault] = []
    drafts: list[Draft] = []
    for source in _expand(sources, faults):
        try:
            draft = Draft(source if isinstance(source, Source) else open_source(source))
            drafts.append(draft)
            document_id = draft.document.id
            if other := library._user_files.get(document_id):
                message = f"the document id {quote(document_id)} is also that of {other}"
                draft.source.report(draft.model.document.id, message, "give each file its own id")
            else:
                library._drafts[document_id] = draft
                library._user_files[document_id] = draft.source.file
        except RuleFileError as error:
            faults += error.errors
    sound = []
    for draft in drafts:
        try:
            library._linker.link(draft)
            sound.append(draft.source)
        except RuleFileError as error:
            faults += error.errors
    if len(sound) < len(drafts):
        library, _ = gather(text_source(each.file, each.text) for each in sound)
    return library, list(dict.fromkeys(faults))


def _expand(sources: Iterable[Source | PathLike], faults: list[Fault]) -> Iterator[Source | Path]:
    """Each file once, with folders opened."""
    seen: set[str] = set()
    for source in sources:
        if isinstance(source, Source):
            yield source
            continue
        files = _files_in(Path(source)) if os.path.isdir(source) else [Path(source)]
        if not files:
            hint = "rule files end in .yaml or .yml"
            faults.append(Fault(str(source), 1, 1, "this folder holds no rule files", hint))
        for file in files:
            if (real := os.path.realpath(file)) not in seen:
                seen.add(real)
                yield file


def _files_in(folder: Path) -> list[Path]:
    found = []
    for parent, folders, files in os.walk(folder):
        # Hidden entries are the lock files, backups and settings of other programs.
        folders[:] = [name for name in folders if not name.startswith(".")]
        found += [
            Path(parent, name)
            for name in files
            if name.lower().endswith(_SUFFIXES) and not name.startswith((".", "~$"))
        ]
    return sorted(found)


def _strict(sources: Iterable[Source | PathLike]) -> Library:
    library, faults = gather(sources)
    if faults:
        raise RuleFileError(faults)
    return library


def _from_texts(texts: Iterable[tuple[str, str]]) -> Library:
    return _strict(text_source(name, text) for name, text in texts)


def load(*paths: PathLike | Iterable[PathLike]) -> Library:
    """The built-in rules, with those of these files and folders on top.

    A file with the id of a built-in document replaces it, in this library only.
    """
    groups = [[each] if isinstance(each, str | os.PathLike) else each for each in paths]
    return _strict(path for group in groups for path in group)


@cache
def _built_in() -> Library:
    return Library()


def rule(rule_id: str) -> Rule:
    """The built-in rule with this id, which is `document/rule`."""
    return _built_in()[rule_id]
