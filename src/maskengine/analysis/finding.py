"""Finds rules by what people call them, and by the inputs that they must cover."""

import re
from collections.abc import Iterable, Mapping, Sequence

from maskengine.analysis.assignments import single_values
from maskengine.engine.library import Library, input_names
from maskengine.engine.rule import Rule, bind_quietly
from maskengine.errors import EvaluationError, InputError, quote, suggest
from maskengine.rulefile.listing import ListedDocument, ListedRule

_PARTS = re.compile(r"[^\W\d_]+|\d+")
_PUNCTUATED = re.compile(r"[^\W\d_]+(?:[.-][^\W\d_]+)+")
# Words that stand before a document's number and do not tell it from another.
_PREFIX = re.compile(r"^(?:(?:rec|recommendation|itu|r) )+(?=.*\d)")


def find_rules(
    library: Library,
    documents: Sequence[ListedDocument],
    words: Sequence[str],
    kind: str | None,
    given: Mapping[str, str],
) -> list[ListedRule]:
    """The rules of this kind that mention every word, and may answer for the `given` inputs."""
    every = [rule for document in documents for rule in document.rules]
    found = [
        rule
        for document in documents
        for rule in document.rules
        if kind in (None, rule.kind) and mentions(wording(document, rule), words)
    ]
    for name, text in given.items():
        _check_value(library, [*found, *every], name, text)
    return covering(library, found, given)


def _check_value(library: Library, rules: list[ListedRule], name: str, text: str) -> None:
    """Refuse a value that no rule would take, so that a slip is not read as an empty search."""
    refusals = []
    for rule in (library[listed.id] for listed in rules if name in listed.inputs):
        try:
            bind_quietly(rule, single_values(rule, {name: text}))
            return
        except InputError as error:
            refusals.append(error)
    if refusals:
        raise refusals[0]
    known = sorted(input_names(library))
    raise InputError(f"no rule has the input {quote(name)}", hint=suggest(name, known, "inputs"))


def wording(document: ListedDocument, rule: ListedRule) -> str:
    """The text in which a search looks for its words.

    A word with stops or hyphens in it, such as "e.i.r.p.", is repeated without them.
    """
    of_document = document.title, document.publisher, document.service
    text = " | ".join((rule.id, rule.kind, rule.title, rule.about, *of_document))
    joined = (re.sub("[.-]", "", word) for word in _PUNCTUATED.findall(text))
    return " | ".join((text, *dict.fromkeys(joined)))


def mentions(text: str, terms: Iterable[str]) -> bool:
    """Whether each term is in the text, as written or with other punctuation and spacing."""
    text = text.casefold()
    parts = f" {_parts(text)} "
    return all(
        term in text or f" {_PREFIX.sub('', _parts(term))} " in parts
        for term in map(str.casefold, terms)
    )


def _parts(text: str) -> str:
    return " ".join(_PARTS.findall(text))


def covering(
    library: Library, rules: Sequence[ListedRule], given: Mapping[str, str]
) -> list[ListedRule]:
    """The rules that may give a value with these inputs. Each gets those that it declares."""
    found = []
    for rule in rules:
        own = {name: text for name, text in given.items() if name in rule.inputs}
        if not own or _may_answer(library[rule.id], own):
            found.append(rule)
    return found


def _may_answer(rule: Rule, given: Mapping[str, str]) -> bool:
    try:
        bound = bind_quietly(rule, given)
    except InputError:
        return False
    try:
        return bound.explain().reason is None
    except (InputError, EvaluationError):
        # The rule got past its scope, and wants more inputs than a search gives.
        return True
