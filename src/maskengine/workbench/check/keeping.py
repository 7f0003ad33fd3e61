"""The record of a form in the folder, by which it outlasts its tab and reaches other tabs."""

import json
from contextlib import suppress
from copy import deepcopy
from dataclasses import asdict

from maskengine.errors import InputError
from maskengine.text.output import write_text
from maskengine.workbench.check.form import Form, Row
from maskengine.workbench.folder import PRIVATE, Folder


class KeptForm:
    """One tab's view of the record. `problem` says why it could not be read or written."""

    def __init__(self, folder: Folder, kind: str) -> None:
        self._folder, self._kind, self._name = folder, kind, f"check-{kind}.json"
        self._last: Form | None = None
        self.problem = ""

    def open(self) -> Form:
        """The form as it was last left, in any tab, or else an empty one."""
        try:
            self._last = self._read()
        except InputError as error:
            self.problem = f"Your last entries cannot be brought back: {error}"
        return deepcopy(self._last) or Form(self._kind)

    def keep(self, form: Form) -> None:
        try:
            write_text(self._folder.private(self._name), json.dumps(asdict(form)))
        except InputError as error:
            # A folder that cannot be written can still be checked.
            self.problem = f"Your entries will not outlast this tab: {error}"
        else:
            self._last, self.problem = deepcopy(form), ""

    def from_another_tab(self) -> Form | None:
        """The form, if another tab has kept a new one. A lost or damaged record is none."""
        with suppress(InputError):
            if (form := self._read()) and form != self._last:
                self._last, self.problem = deepcopy(form), ""
                return form
        return None

    def _read(self) -> Form | None:
        if not self._folder.exists(name := f"{PRIVATE}/{self._name}"):
            return None
        content = self._folder.read(name)
        try:
            data = json.loads(content.data)
            return Form(**data | {"kind": self._kind, "rows": [Row(**row) for row in data["rows"]]})
        except (ValueError, TypeError, KeyError, RecursionError):
            raise InputError(f"{name} is damaged") from None
