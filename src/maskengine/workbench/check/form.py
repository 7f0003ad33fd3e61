"""All that the user has entered for a check, which is kept between visits."""

import os
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from maskengine.patterns.description.models import UNKNOWN
from maskengine.patterns.description.writing import changed_text, new_text

ANTENNA, TRACES = "antenna", "traces"
# What a row of traces may say of its file.
TRACE_SETTINGS = ("rbw", "detector")
UNSAVED = "unsaved description"
Value = str | list[str]


class Key(NamedTuple):
    """Where a field's value is kept: in a `row`, among `options` or `inputs`, or in the `head`.

    `antenna` is the part of a description that holds its wording.
    """

    part: str
    name: str
    row: int = -1


@dataclass
class Row:
    """An entry of a description, or a file of traces. `origin` is its place in the saved text."""

    keys: dict[str, Value]
    origin: int | None = None
    remarks: list[str] = field(default_factory=list)


@dataclass
class Form:
    """The files, limits and options of one check.

    `head` is all of a description but its entries. Once that has been opened or saved, it has a
    `name`, and `saved_text` is what the file held at its `version`. `set_aside` are inputs
    that were typed for limits which are no longer chosen.
    """

    kind: str
    rows: list[Row] = field(default_factory=list)
    head: dict[str, Any] = field(default_factory=lambda: {"format": "1"})
    against: list[str] = field(default_factory=list)
    options: dict[str, Value] = field(default_factory=dict)
    name: str = ""
    version: str | None = None
    saved_text: str = ""
    set_aside: dict[str, str] = field(default_factory=dict)

    @property
    def inputs(self) -> dict[str, str]:
        return dict(self.head.get("inputs", {}))

    @property
    def text(self) -> str:
        """The description, as it is checked and as it would be saved."""
        data = self.head | {"cuts": [row.keys for row in self.rows]}
        if not self.saved_text:
            return new_text(data)
        return changed_text(self.saved_text, data, [row.origin for row in self.rows])

    @property
    def open_cells(self) -> list[Key]:
        """The values that the files did not tell."""
        return [
            Key("row", name, place)
            for place, row in enumerate(self.rows)
            for name, value in row.keys.items()
            if is_open(value)
        ]

    def file_of(self, row: Row) -> str:
        """A row's file, from the root of the folder."""
        # Exactly as the reader takes it, since this is what is held inside the folder.
        file = str(row.keys["file"]).strip().replace("\\", "/")
        return (PurePosixPath(self.name).parent / file).as_posix()

    def relative(self, file: str) -> str:
        """A file of the folder, as an entry names it."""
        return Path(os.path.relpath(file, PurePosixPath(self.name).parent)).as_posix()

    def by_file(self, name: str) -> dict[str, str]:
        """One setting of the rows that give it, by their files."""
        return {self.file_of(row): str(row.keys[name]) for row in self.rows if name in row.keys}

    def get(self, key: Key) -> Value:
        value: Value = self._part(key).get(key.name, "")
        return value

    def set(self, key: Key, value: Value) -> None:
        """Give a field its value. An empty one is left out."""
        part = self._part(key)
        if value:
            part[key.name] = value
        else:
            part.pop(key.name, None)
        if key.part in ("inputs", "antenna"):
            self.set(Key("head", key.part), part)  # type: ignore[arg-type]

    def _part(self, key: Key) -> dict[str, Any]:
        if key.part == "row":
            return self.rows[key.row].keys
        own = {"options": self.options, "head": self.head}
        return own[key.part] if key.part in own else self.head.get(key.part, {})


def is_open(value: Value) -> bool:
    return isinstance(value, str) and value.upper() == UNKNOWN
