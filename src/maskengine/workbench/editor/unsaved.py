"""Text that was typed and not saved, kept in the folder's hidden records: one for each tab."""

import json
import re
import time
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass, field

from maskengine.errors import InputError
from maskengine.text.output import write_text
from maskengine.workbench.folder import PRIVATE, Folder

_KEY = re.compile(r"[0-9a-f]{32}")


@dataclass(frozen=True)
class Unsaved:
    """One tab's text for the file `name`. `version` is that of the file which it is an edit of."""

    key: str
    name: str
    text: str
    version: str | None
    time: float = field(default_factory=time.time)


class UnsavedTexts:
    """`in_use` has the keys of the tabs that are open now."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self.in_use: set[str] = set()

    def new_key(self) -> str:
        self.in_use.add(key := uuid.uuid4().hex)
        return key

    def keep(self, unsaved: Unsaved) -> None:
        write_text(self._folder.private(f"unsaved/{unsaved.key}.json"), json.dumps(asdict(unsaved)))

    def forget(self, key: str) -> None:
        if _KEY.fullmatch(key):
            with suppress(OSError, InputError):
                self._folder.path(f"{PRIVATE}/unsaved/{key}.json").unlink()

    def all(self) -> list[Unsaved]:
        """The newest first. A record that cannot be read is left where it is."""
        found = []
        with suppress(InputError):
            for name in self._folder.files((".json",), f"{PRIVATE}/unsaved"):
                with suppress(ValueError, TypeError):
                    unsaved = Unsaved(**json.loads(self._folder.read(name).data))
                    found.append(unsaved)
        return sorted(found, key=lambda unsaved: -unsaved.time)

    def of(self, name: str) -> list[Unsaved]:
        return [unsaved for unsaved in self.all() if unsaved.name == name]
