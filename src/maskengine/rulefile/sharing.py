"""The top-level `where`: each rule takes the shared values that it reads as its own."""

import re
from collections.abc import Iterator

from pydantic import BaseModel

from maskengine.rulefile import models
from maskengine.rulefile.source import Scalar

Where = dict[Scalar, Scalar | models.Value]

_WORD = re.compile(r"'[^']*'|\b[A-Za-z_]\w*")
_PROSE = ("title", "about", "ref", "message", "unspecified", "rule", "departures", "examples")


def shared_values(file: models.RuleFile) -> dict[str, Where]:
    """For each rule, the top-level values that it reads at any remove, in the file's order.

    Those that no rule reads go to the first, so that they are checked too.
    """
    if not file.where:
        return {str(name): {} for name in file.rules}
    reads = {key: set(_words(value)) for key, value in file.where.items()}
    taken: dict[str, set[str]] = {}
    for name, rule in file.rules.items():
        examples = [each.of for each in rule.examples if each.of]
        taken[str(name)] = _reach({*_words(rule), *examples}, reads)
    for first in list(taken)[:1]:
        taken[first] |= _reach(set(map(str, reads)).difference(*taken.values()), reads)
    return {
        name: {key: value for key, value in file.where.items() if key in names}
        for name, names in taken.items()
    }


def _reach(words: set[str], reads: dict[Scalar, set[str]]) -> set[str]:
    found: set[str] = set()
    pending = list(words)
    while pending:
        if (word := pending.pop()) in reads and word not in found:
            found.add(word)
            pending += reads[Scalar(word)]
    return found


def _words(part: object) -> Iterator[str]:
    """The words of every formula in a part of the file. They are not parsed yet."""
    if isinstance(part, str):
        yield from _WORD.findall(part)
    elif isinstance(part, BaseModel):
        for field, value in part:
            if field not in _PROSE:
                yield from _words(value)
    elif isinstance(part, dict | list):
        for each in [*part, *part.values()] if isinstance(part, dict) else part:
            yield from _words(each)
