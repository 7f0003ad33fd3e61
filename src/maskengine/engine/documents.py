"""Rule files that are held as text or as data, in a database or a program."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from maskengine.errors import Fault, RuleFileError
from maskengine.rulefile.reader import text_source
from maskengine.rulefile.source import Source


def source_of(document: str | Mapping[Any, Any], number: int) -> Source:
    """A dict is written out as JSON, which is YAML, so that a fault in it can be shown in place."""
    name = f"<document {number}>"
    if isinstance(document, str):
        if document.lower().endswith((".yaml", ".yml")) and "\n" not in document:
            problem = "this is the name of a file, not a document"
            raise RuleFileError([Fault(name, 1, 1, problem, "give it to load()")])
        return text_source(name, document)
    if not isinstance(document, Mapping):
        problem = f"this is a {type(document).__name__}, not text or a dict"
        hint = "give each document as an argument of its own, and files to load()"
        raise RuleFileError([Fault(name, 1, 1, problem, hint)])
    try:
        return text_source(name, json.dumps(document, indent=2, ensure_ascii=False, default=_plain))
    except (TypeError, ValueError, RecursionError) as error:
        hint = "use text, numbers, true and false, lists and dicts, with text or numbers as keys"
        problem = f"the dict cannot be read as a rule file: {error}"
        raise RuleFileError([Fault(name, 1, 1, problem, hint)]) from None


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Decimal):
        return str(value)
    # A quantity has a `tolist` too, but must not lose its unit.
    if type(value).__module__ == "numpy":
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
