"""The reviewer's ticks. They are the review records beside the rule file, and nothing else."""

import threading

from maskengine.audit import record_review
from maskengine.audit.review import reviews_by_line, withdraw_review
from maskengine.errors import InputError
from maskengine.workbench.audit.form import records_name
from maskengine.workbench.audit.running import AuditOutcome
from maskengine.workbench.folder import Folder

# A record is added by reading the file and writing it anew, and two tabs may do so at once.
_WRITING = threading.Lock()


def ticked(folder: Folder, outcome: AuditOutcome) -> dict[int, str]:
    """The lines that a person has checked in full, each with who did."""
    if outcome.form.is_own:
        # This refuses records that a link leads out of the folder, before they are read.
        records_name(folder, outcome.form.file)
    return {
        line: ", ".join(dict.fromkeys(record.by for record in records))
        for line, records in reviews_by_line(outcome.audit).items()
        if all(record.checked == "eye" for record in records)
    }


def tick(folder: Folder, outcome: AuditOutcome, line: int, by: str | None) -> None:
    """Record that `by` has checked a line, or with None withdraw its records."""
    if not outcome.form.is_own:
        raise InputError("a built-in file is never written", hint="copy it into the folder")
    if not outcome.is_current:
        raise InputError("a file has changed since this audit", hint="audit it again")
    with _WRITING:
        folder.writable(records_name(folder, outcome.form.file))
        if by is None:
            withdraw_review(outcome.audit, [line])
        else:
            record_review(outcome.audit, [line], by=by)
