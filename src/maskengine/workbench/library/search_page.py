"""The search of the library, by word, frequency and kind."""

import re
from dataclasses import replace
from urllib.parse import urlencode

from nicegui import ui

from maskengine.analysis.finding import find_rules
from maskengine.errors import MaskEngineError, RuleFileError
from maskengine.rulefile.listing import ListedDocument, by_service
from maskengine.text.numbers import counted
from maskengine.workbench import frame
from maskengine.workbench.folder import Folder
from maskengine.workbench.library import typeset
from maskengine.workbench.library.form import TYPING_PAUSE_MS
from maskengine.workbench.rules import Rules, rules_in

_KINDS = {"": "All", "limit": "Limits", "pattern": "Patterns", "quantity": "Quantities"}


def search(
    folder: Folder, words: str, frequency: str, kind: str
) -> tuple[Rules, dict[str, list[ListedDocument]]]:
    """The documents with just the rules that match, under headings. The user's own come first."""
    rules = rules_in(folder)
    terms = [phrase or word for phrase, word in re.findall(r'"([^"]+)"|([^\s"]+)', words)]
    given = {"frequency": frequency} if frequency else {}
    ids = {r.id for r in find_rules(rules.library, rules.documents, terms, kind or None, given)}
    found = [
        replace(document, rules=matching)
        for document in rules.documents
        if (matching := [rule for rule in document.rules if rule.id in ids])
    ]
    own = [document for document in found if document.id in rules.own]
    groups = by_service(document for document in found if document.id not in rules.own)
    return rules, ({"In your folder": own} if own else {}) | groups


class SearchPage:
    def __init__(self, folder: Folder, words: str, frequency: str, kind: str) -> None:
        self._folder = folder
        frame.header("Library")
        frame.heading("Library")
        with ui.row(align_items="center").classes("w-full").props("role=search"):
            self._words = ui.input("Words", value=words, placeholder="such as pfd or S.524")
            self._words.props("autofocus").classes("flex-1 max-w-2xl")
            self._frequency = ui.input("Frequency", value=frequency, placeholder="such as 14 GHz")
            for field in (self._words, self._frequency):
                field.props(f"debounce={TYPING_PAUSE_MS} stack-label clearable autocomplete=off")
            self._kind = ui.toggle(_KINDS, value=kind if kind in _KINDS else "")
            self._kind.props("no-caps unelevated aria-label=Kind").classes("kinds")
        for control in (self._words, self._frequency, self._kind):
            control.on_value_change(self.search)
        self._work = frame.Work()
        self._results = ui.column().classes("w-full gap-2")

    async def search(self) -> None:
        fields = {"words": self._words, "frequency": self._frequency, "kind": self._kind}
        asked = {name: (field.value or "").strip() for name, field in fields.items()}
        query = urlencode({name: text for name, text in asked.items() if text})
        ui.navigate.history.replace(f"/library?{query}" if query else "/library")
        self._results.classes("stale")
        try:
            found = await self._work.run("Searching", search, self._folder, *asked.values())
        except MaskEngineError as error:
            with self._results.classes(remove="stale").clear():
                frame.show_error(error)
            return
        if found:
            with self._results.classes(remove="stale").clear():
                self._show(*found, asked["frequency"])

    def _show(self, rules: Rules, groups: dict[str, list[ListedDocument]], frequency: str) -> None:
        if faulty := {fault.file for fault in rules.faults}:
            title = f"{counted(len(faulty), 'rule file')} cannot be used"
            with ui.expansion(title, icon="error_outline").props("dense").classes("left-out"):
                frame.show_error(RuleFileError(rules.faults))
        count = sum(len(document.rules) for group in groups.values() for document in group)
        summary = f"{counted(count, 'rule')}." if count else "No rule matches. Try fewer words."
        if count and frequency:
            summary += " Rules that do not depend on the frequency stay in the list."
        ui.label(summary).classes("muted").props("role=status")
        ui.html(typeset.found(groups, rules), sanitize=False).classes("typeset w-full")
