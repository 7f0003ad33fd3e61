"""Rules by id: the installed ones, and those of the user's files on top."""

from __future__ import annotations

import json
import os
import re
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import Any

from maskengine.engine.installed import SUFFIXES, Installed, find_installed, open_installed
from maskengine.engine.rule import Rule
from maskengine.errors import (
    Fault,
    RuleFileError,
    UnknownRuleError,
    file_error,
    nearest,
    quote,
    suggest,
)
from maskengine.rulefile.document import Draft
from maskengine.rulefile.linker import CheckedFile, Linker
from maskengine.rulefile.listing import ListedDocument, indexed, listed
from maskengine.rulefile.reader import open_source, text_source
from maskengine.rulefile.source import Source
from maskengine.text.paths import files_under

PathLike = str | os.PathLike[str]


# A fork waits for this lock. Else the child could inherit it held, and a document half read.
_READING = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_READING.acquire, after_in_parent=_READING.release, after_in_child=_READING.release
    )


class Library(Mapping[str, Rule]):
    """A read-only mapping from rule ids to rules. `maskengine.load` makes one.

    An installed file, built in or of another package, is read only when it is first needed.
    """

    def __init__(self) -> None:
        self._drafts: dict[str, Draft] = {}
        self._user_files: dict[str, str] = {}
        self._checked: dict[str, CheckedFile] = {}
        self._rules: dict[str, Rule] = {}
        self._linker = Linker(self._draft, lambda: self.documents)
        self._found: Installed | None = None

    @property
    def _installed(self) -> Installed:
        self._found = self._found or find_installed()
        return self._found

    @property
    def documents(self) -> tuple[str, ...]:
        """The id of every document."""
        return tuple({**self._installed.files, **self._user_files})

    @property
    def replaced(self) -> Mapping[str, str]:
        """The installed documents that a user's file stands in for, each with that file."""
        return {
            id_: file
            for id_, file in self._user_files.items()
            if (installed := self._installed.files.get(id_))
            and os.path.realpath(file) not in map(os.path.realpath, installed)
        }

    def __getitem__(self, rule_id: str) -> Rule:
        if rule_id not in self._rules:
            document_id, slash, name = str(rule_id).partition("/")
            if not slash and document_id not in self.documents:
                known = [other for other in _usable_ids(self)[0] if other.endswith(f"/{rule_id}")]
                if known:
                    hint = f"a rule id is document/rule; did you mean {' or '.join(known)}?"
                    raise UnknownRuleError(f"unknown rule {quote(rule_id)}", hint=hint)
            rules = checked_file(self, document_id).rules
            if name not in rules:
                ids = [rule.id for rule in rules.values()]
                hint = suggest(f"{document_id}/{name}", ids, "rules")
                if not nearest(name, rules):
                    hint = f"the rules of {document_id} are {', '.join(rules)}"
                raise UnknownRuleError(f"unknown rule {quote(rule_id)}", hint=hint)
            self._rules.setdefault(rule_id, Rule(rules[name]))
        return self._rules[rule_id]

    def __iter__(self) -> Iterator[str]:
        """The ids. An installed file that cannot be used is left out, with a warning."""
        ids, faults = _usable_ids(self)
        if faults:
            message = f"some installed rules are left out:\n{RuleFileError(faults)}"
            warnings.warn(message, stacklevel=2)
        return iter(ids)

    def __len__(self) -> int:
        return len(_usable_ids(self)[0])

    def __repr__(self) -> str:
        return f"<Library of {', '.join(self.documents)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        texts = [(file, self._drafts[id_].source.text) for id_, file in self._user_files.items()]
        return _from_texts, (texts,)

    def _draft(self, document_id: str) -> Draft | None:
        if document_id not in self._drafts and document_id in self._installed.files:
            *others, file = self._installed.files[document_id]
            if others:
                message = f"the document {quote(document_id)} is also in {' and '.join(others)}"
                hint = "uninstall one, or choose by giving its file to load() or --rules"
                raise file_error(file, message, hint)
            draft = Draft(open_installed(file))
            if draft.document.id != document_id:
                message = "an installed rule file must be named after its document"
                hint = f"rename the file to {draft.document.id}.yaml"
                raise draft.source.refuse(draft.model.document.id, message, hint)
            self._drafts[document_id] = draft
        return self._drafts.get(document_id)


def checked_file(library: Library, document_id: str) -> CheckedFile:
    """The checked tree of one document. It is for the package's own use."""
    with _READING:
        if document_id not in library._checked:
            draft = library._draft(document_id)
            if draft is None:
                raise _unknown_document(library, document_id)
            library._checked[document_id] = library._linker.link(draft)
        return library._checked[document_id]


def _unknown_document(library: Library, document_id: str) -> UnknownRuleError:
    """The error, with the faults of packages that could be why the document is unknown."""
    known = library.documents
    problem = f"unknown document {quote(document_id)}"
    hints = [suggest(document_id, known, "documents"), *map(str, library._installed.faults)]
    if editions := [name for name in known if name.lower().startswith(document_id.lower() + "-")]:
        problem = f"{quote(document_id)} names no edition"
        hints[0] = f"the editions here are {', '.join(editions)}"
    declaration = re.compile(rf"\bid['\"]?: *['\"]?{re.escape(document_id)}['\"]?\s*[,}}#\n]")
    for name, (file, *_) in library._installed.files.items():
        with suppress(RuleFileError):
            if name not in library._user_files and declaration.search(open_installed(file).text):
                why = "an installed file must be named after its document"
                hints.append(f"{file} holds it, but {why}")
    return UnknownRuleError(problem, hint="\n".join(hints))


def listing(library: Library) -> tuple[list[ListedDocument], list[Fault]]:
    """Every document that can be used, and the faults of the installed ones that cannot."""
    files = {
        name: paths[0]
        for name, paths in library._installed.files.items()
        if len(paths) == 1 and name not in library._user_files
    }

    def text_of(name: str) -> str | None:
        return open_installed(files[name]).text if name in files else None

    documents, faults = [], list(library._installed.faults)
    for name in library.documents:
        try:
            known = indexed(name, files.get(name, ""), text_of)
            documents.append(known or listed(checked_file(library, name)))
        except RuleFileError as error:
            faults += error.errors
    return documents, faults


def input_names(library: Library) -> set[str]:
    """Every name that some rule takes as an input."""
    rules = (rule for document in listing(library)[0] for rule in document.rules)
    return {name for rule in rules for name in rule.inputs}


def _usable_ids(library: Library) -> tuple[list[str], list[Fault]]:
    documents, faults = listing(library)
    return [rule.id for document in documents for rule in document.rules], faults


def rule_files(library: Library) -> list[str]:
    """Every file that the library may read, found without reading any."""
    installed = (file for files in library._installed.files.values() for file in files)
    return [*installed, *library._user_files.values()]


def user_files(library: Library) -> Mapping[str, str]:
    """The file of each document that the user added, by document id."""
    return dict(library._user_files)


def load_with_faults(sources: Iterable[Source | PathLike]) -> tuple[Library, list[Fault]]:
    """A library of the built-in rules and the valid ones among these files, and every fault."""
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
    valid = []
    for draft in drafts:
        try:
            library._linker.link(draft)
            valid.append(draft.source)
        except RuleFileError as error:
            faults += error.errors
    if len(valid) < len(drafts):
        library, _ = load_with_faults(text_source(good.file, good.text) for good in valid)
    return library, list(dict.fromkeys(faults))


def _expand(sources: Iterable[Source | PathLike], faults: list[Fault]) -> Iterator[Source | Path]:
    """Each file once, with folders opened."""
    seen: set[str] = set()
    for source in sources:
        if isinstance(source, Source):
            yield source
            continue
        names = files_under(source, SUFFIXES) if os.path.isdir(source) else [source]
        files = sorted(map(Path, names))
        if not files:
            hint = "rule files end in .yaml or .yml"
            faults.append(Fault(str(source), 1, 1, "this folder holds no rule files", hint))
        for file in files:
            if (real := os.path.realpath(file)) not in seen:
                seen.add(real)
                yield file


def _strict(sources: Iterable[Source | PathLike]) -> Library:
    library, faults = load_with_faults(sources)
    if faults:
        raise RuleFileError(faults)
    return library


def _from_texts(texts: Iterable[tuple[str, str]]) -> Library:
    return _strict(text_source(name, text) for name, text in texts)


def load(*paths: PathLike | Iterable[PathLike]) -> Library:
    """The installed rules, with those of these files and folders on top.

    A file with the id of an installed document replaces it, in this library only.
    """
    for path in paths:
        if isinstance(path, Mapping) or (isinstance(path, str) and "\n" in path):
            problem = "this is a document, not the name of a file or folder"
            raise file_error("load()", problem, "give it to loads()")
    groups = [[path] if isinstance(path, str | os.PathLike) else path for path in paths]
    return _strict(path for group in groups for path in group)


def loads(*documents: str | Mapping[Any, Any]) -> Library:
    """As `load`, for documents given as YAML or JSON text, or as dicts."""
    return _strict([_source_of(text, number) for number, text in enumerate(documents, 1)])


@cache
def _installed_rules() -> Library:
    return Library()


def rule(rule_id: str) -> Rule:
    """The built-in or installed rule with this id, which is `document/rule`."""
    return _installed_rules()[rule_id]


def _source_of(document: str | Mapping[Any, Any], number: int) -> Source:
    """A dict is written out as JSON, which is YAML, so that a fault in it can be shown in place."""
    name = f"<document {number}>"
    if isinstance(document, str):
        if document.lower().endswith(SUFFIXES) and "\n" not in document:
            problem = "this is the name of a file, not a document"
            raise file_error(name, problem, "give it to load()")
        return text_source(name, document)
    if not isinstance(document, Mapping):
        problem = f"this is a {type(document).__name__}, not text or a dict"
        hint = "give each document as an argument of its own, and files to load()"
        raise file_error(name, problem, hint)
    try:
        return text_source(name, json.dumps(document, indent=2, ensure_ascii=False, default=_plain))
    except (TypeError, ValueError, RecursionError) as error:
        hint = "use text, numbers, true and false, lists and dicts, with text or numbers as keys"
        problem = f"the dict cannot be read as a rule file: {error}"
        raise file_error(name, problem, hint) from None


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Decimal):
        return str(value)
    # A quantity has a `tolist` too, but must not lose its unit.
    if type(value).__module__ == "numpy":
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
