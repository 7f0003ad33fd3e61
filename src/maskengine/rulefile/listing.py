"""What a search needs to know of each document, and the index that has it for the built-in ones.

Checking every built-in file takes seconds. The index only saves that time: an entry counts while
the files that it was made from are unchanged, and no answer is ever worked out from it.
"""

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from maskengine.rulefile import tree
from maskengine.rulefile.linker import CheckedFile
from maskengine.text.paths import RULES, shipped_text

INDEX = RULES / "index.json"


@dataclass(frozen=True)
class ListedRule:
    """A rule's names and wording. `inputs` are all those that it may be given."""

    id: str
    title: str
    about: str
    ref: str
    kind: str
    unit: str
    inputs: list[str]
    cautions: list[str]


@dataclass(frozen=True)
class ListedDocument:
    """A document's names and wording. `uses` are the others that its rules refer to."""

    id: str
    title: str
    about: str
    publisher: str
    year: int | None
    service: str
    file: str
    uses: list[str]
    rules: list[ListedRule]


def listed_rule(rule: tree.Definition) -> ListedRule:
    wording = rule.title, rule.about, rule.ref, rule.kind, rule.unit
    return ListedRule(rule.id, *wording, list(rule.inputs), list(tree.cautions(rule)))


def listed(checked: CheckedFile) -> ListedDocument:
    head, definitions = checked.document, checked.rules.values()
    used = {other.document.id for rule in definitions for other in tree.rules_used(rule)}
    rules = list(map(listed_rule, definitions))
    wording = head.title, head.about, head.publisher, head.year, head.service
    return ListedDocument(head.id, *wording, head.file, sorted(used - {head.id}), rules)


def indexed(
    document_id: str, file: str, text_of: Callable[[str], str | None]
) -> ListedDocument | None:
    """A document as the index has it, if `text_of` gives its text, and those it uses, unchanged."""
    entry = _index().get(document_id)
    if entry is None:
        return None
    for name in (document_id, *entry["uses"]):
        text = text_of(name)
        if text is None or _digest(text) != _index()[name]["digest"]:
            return None
    fields = {**entry, "file": file, "rules": [ListedRule(**rule) for rule in entry["rules"]]}
    del fields["digest"]
    return ListedDocument(**fields)


def index_text(files: Iterable[CheckedFile]) -> str:
    """The index of these files, with a line for each."""
    entries = [{**asdict(listed(file)), "file": "", "digest": _digest(file.text)} for file in files]
    lines = sorted(json.dumps(entry, ensure_ascii=False) for entry in entries)
    return "[\n" + ",\n".join(lines) + "\n]\n"


def by_service(documents: Iterable[ListedDocument]) -> dict[str, list[ListedDocument]]:
    """The documents under each service, both by name. Those that name no service come last."""
    groups: dict[str, list[ListedDocument]] = {}
    for document in sorted(documents, key=lambda one: (not one.service, one.service, one.id)):
        groups.setdefault(document.service or "Other", []).append(document)
    return groups


@cache
def _index() -> dict[str, Any]:
    return {entry["id"]: entry for entry in json.loads(shipped_text(INDEX))}


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
