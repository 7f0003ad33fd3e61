"""What an audit found as a whole: the verdict, and the findings that no item shows."""

from nicegui import ui

from maskengine.report.audit.text import statements, tally
from maskengine.text.numbers import counted
from maskengine.text.visible import visible
from maskengine.workbench import frame
from maskengine.workbench.audit.items import SHOWN_BY_STATUS
from maskengine.workbench.audit.running import AuditOutcome
from maskengine.workbench.audit.wording import finding_text, for_screen
from maskengine.workbench.folder import Folder

_MOST_IN_VIEW = 5


def show_summary(outcome: AuditOutcome, folder: Folder) -> None:
    result = outcome.audit
    is_settled = result.compared and not result.unreadable
    tone = "error" if result.errors else "good" if is_settled else "caution"
    with ui.element().classes(f"message message-{tone} audit-verdict").props("role=status"):
        frame.heading(f"{result.document}: {tally(result)}", 2)
        with ui.element().classes("audit-facts"):
            for label, text in statements(result):
                ui.label(label).classes("muted")
                ui.label(visible(for_screen(text, folder)))
    for caution in result.cautions:
        frame.caution(caution)
    others = [found for found in result.findings if found.kind not in SHOWN_BY_STATUS]
    errors = [finding_text(found, folder) for found in others if found.severity == "error"]
    notes = [found for found in others if found.severity == "note"]
    for text in errors[:_MOST_IN_VIEW]:
        frame.message(text, "error")
    # These have no item below, so nothing else would send the reviewer to them.
    for found in notes:
        if found.kind == "not-compared":
            frame.message(finding_text(found, folder), "caution")
    with ui.element():
        if more := errors[_MOST_IN_VIEW:]:
            frame.details(counted(len(more), "more error"), "\n".join(more))
        if notes:
            lines = [finding_text(found, folder) for found in notes]
            frame.details(counted(len(notes), "note"), "\n".join(lines))
        frame.details("The same audit as a command, run in the folder", outcome.command)
