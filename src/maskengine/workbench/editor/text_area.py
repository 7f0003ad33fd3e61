"""The text that is typed, with marks in it.

The browser owns the text, and sends all of it at each change, with the number of that `turn`.
The element is never updated from here: an update carries the server's copy of the text, which
would undo the keys that are still on their way.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import Any

from nicegui import events, ui

from maskengine.errors import Fault
from maskengine.text.paths import PACKAGE, shipped_text
from maskengine.workbench.editor.open_file import OpenFile
from maskengine.workbench.editor.rule_files import MAX_CHARACTERS
from maskengine.workbench.editor.unsaved import Unsaved
from maskengine.workbench.folder import Folder
from maskengine.workbench.frame import fault_text

_PATIENCE_S = 60


def add_script() -> None:
    ui.add_head_html(f"<script>{shipped_text(PACKAGE / 'workbench/editor/text_area.js')}</script>")


async def kept_in_tab(folder: Folder, name: str) -> Unsaved | None:
    """What this tab had typed into the file before it was loaded again."""
    code = f"ruleText.kept({json.dumps(_place(folder, name))})"
    kept = await ui.run_javascript(code, timeout=_PATIENCE_S)
    return Unsaved(name=name, **kept) if kept else None


def _place(folder: Folder, name: str) -> str:
    return f"maskengine {folder.root / name}"


class TextArea:
    """`on_text` is given each new text, or None for one past the limit, and the cursor's line."""

    def __init__(
        self,
        file: OpenFile,
        on_text: Callable[[str | None, int], None],
        on_cursor: Callable[[int], None],
        on_save: Callable[[], Any],
    ) -> None:
        self._file, self._client, self._on_text = file, ui.context.client, on_text
        self._base: object = None
        self.turn, self.length = 0, len(file.text)
        element = ui.codemirror(
            file.text, language="YAML", theme="githubLight", indent="  ", line_wrapping=True
        ).classes("editor-text")
        element.on("update:value", js_handler="() => ruleText.changed()")
        element.on("selection-change", js_handler="() => ruleText.moved()")
        ui.on("rule_text", self._receive)
        ui.on("rule_text_cursor", lambda event: on_cursor(event.args))
        ui.on("rule_text_save", on_save)
        self.show_base()
        place = _place(file.folder, file.name)
        self._call(
            "start", {"id": element.id, "key": file.key, "place": place, "limit": MAX_CHARACTERS}
        )

    def show_base(self) -> None:
        """Tell the tab which version its text is an edit of, and which text needs no keeping."""
        base = self._file.version, self._file.disk.text
        if base != self._base:
            self._base = base
            self._call("setBase", *base)

    def forget(self) -> None:
        """Have the tab keep no copy of the text as it is now."""
        self._call("setBase", self._file.version, self._file.text)

    def replace(self, text: str, unless_typed: bool = False) -> None:
        """Put in another text, as one step that Undo takes back."""
        self._call("replace", text, self.turn if unless_typed else None)

    def mark(self, text: str, turn: int, faults: Sequence[Fault]) -> None:
        """Mark the faults of the text of one turn. If more has been typed since, nothing is."""
        self._call("mark", list(decorations(text, faults)), turn)

    def go_to(self, line: int, column: int = 1) -> None:
        self._call("goTo", line, column)

    def _receive(self, event: events.GenericEventArguments) -> None:
        self.turn, self.length = event.args["turn"], event.args["length"]
        self._on_text(event.args["text"], event.args["line"])

    def _call(self, method: str, *arguments: object) -> None:
        self._client.run_javascript(f"ruleText.{method}(...{json.dumps(arguments)})")


def decorations(text: str, faults: Sequence[Fault]) -> Iterator[dict[str, Any]]:
    """A wavy line under each fault, and its message with the fix below its line."""
    lines = text.split("\n")
    starts = [0, *accumulate(len(line) + 1 for line in lines)]
    for fault in faults:
        tone = "warning" if fault.warning else "fault"
        index = min(fault.line, len(lines)) - 1
        end = starts[index + 1] - 1
        first = max(starts[index], min(starts[index] + fault.column - 1, end - 1))
        if first < (last := min(first + max(fault.width, 1), end)):
            yield {"kind": "mark", "from": first, "to": last, "class": f"marked marked-{tone}"}
        # A doubt's own comment says what it is.
        if fault.warning != "doubt":
            said = {"text": fault_text(fault), "class": f"remark remark-{tone}"}
            yield {"kind": "widget", "position": end, **said}
