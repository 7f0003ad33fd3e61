"""The text of a new rule file: the starter, or a copy of another under a new id."""

import os
import re
from collections.abc import Container, Iterable
from pathlib import Path

from maskengine.errors import InputError, quote
from maskengine.rulefile.document import Draft, is_id
from maskengine.rulefile.models import Value
from maskengine.rulefile.reader import text_source
from maskengine.text.numbers import read_number
from maskengine.text.output import write_text
from maskengine.text.paths import PACKAGE, SCHEMAS, shipped_text

SCHEMA_FILE = "rules.schema.json"
# The first line of a new file, by which an editor finds the copy of the schema beside it.
SCHEMA_COMMENT = f"# yaml-language-server: $schema=./{SCHEMA_FILE}"
_SCHEMA_LINE = re.compile(r"^# *yaml-language-server:.*\n", re.MULTILINE)


def starter_text() -> str:
    return shipped_text(PACKAGE / "rulefile/starter.yaml")


def free_id(file: Path, taken: Container[str]) -> str:
    """A document id made from a file's name."""
    new_id = re.sub(r"[^A-Za-z0-9._+-]+", "-", file.stem).strip("-._+")[:90] or "mine"
    while new_id in taken:
        new_id = f"my-{new_id}"
    return new_id


def renamed(text: str, new_id: str) -> str:
    """A valid file's text under a new id, comments and all. Its references to itself follow."""
    if not is_id(new_id):
        raise InputError(f"{quote(new_id)} cannot be an id", hint="use letters, digits and . _ -")
    model = Draft(text_source(new_id, text)).model
    old = model.document.id
    edits = [(old, f'"{new_id}"' if read_number(new_id) is not None else new_id)]
    for where in (model.where, *(rule.where for rule in model.rules.values())):
        for value in where.values():
            if isinstance(value, Value) and value.rule and value.rule.startswith(f"{old}/"):
                edits.append((value.rule, new_id + value.rule.removeprefix(old)))
    for scalar, replacement in sorted(edits, key=lambda edit: -edit[0].start):
        written = text[scalar.start : scalar.end]
        # A block scalar takes its line end with it.
        text = text[: scalar.start] + replacement + text[scalar.start + len(written.rstrip()) :]
    return f"{SCHEMA_COMMENT}\n{_SCHEMA_LINE.sub('', text)}"


def write_with_schema(file: Path, text: str, inputs: Iterable[str | Path] = ()) -> str:
    """Write a new rule file, and the schema beside it unless one is there. Gives a note, or ""."""
    write_text(file, text, inputs)
    copy, schema = file.with_name(SCHEMA_FILE), shipped_text(SCHEMAS / SCHEMA_FILE)
    if not os.path.lexists(copy):
        write_text(copy, schema)
        return f"editors check the file against {copy}; keep the two together"
    if copy.is_file() and copy.read_bytes().split() == schema.encode().split():
        return ""
    return f"{copy} is not this release's schema; delete it, and the next new file brings that"
