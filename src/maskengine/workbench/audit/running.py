"""The audit and its dossier. Both read a PDF, so they run in a process of their own."""

from dataclasses import dataclass
from pathlib import Path

from maskengine.audit import Audit, audit
from maskengine.audit.documents import open_document
from maskengine.engine.library import Library, checked_file
from maskengine.errors import InputError
from maskengine.report.audit import render_report
from maskengine.report.audit.crops import crops_of
from maskengine.rulefile.tree import rules_used
from maskengine.workbench.audit.form import AuditForm, records_stamp
from maskengine.workbench.audit.items import Item, items_of
from maskengine.workbench.folder import Folder, Stamp, stamp
from maskengine.workbench.jobs import progress
from maskengine.workbench.rules import rules_in


@dataclass(frozen=True)
class AuditOutcome:
    """An audit, with the `stamps` that its files had before it, and that of its review records."""

    form: AuditForm
    audit: Audit
    command: str
    stamps: dict[Path, Stamp]
    records_stamp: Stamp

    @property
    def is_current(self) -> bool:
        return all(stamp(path) == seen for path, seen in self.stamps.items())


def run(root: Path, form: AuditForm) -> tuple[AuditOutcome, list[Item]]:
    outcome = _audited(Folder(root), form)
    crops = crops_of(outcome.audit, lambda share: progress(share, "Cutting out the print"))
    return outcome, items_of(outcome.audit, crops)


def dossier(root: Path, form: AuditForm) -> tuple[AuditOutcome, bytes]:
    """The dossier of a new audit, so that it has every tick."""
    outcome = _audited(Folder(root), form)
    progress(None, "Writing the dossier")
    return outcome, render_report(outcome.audit)


def _audited(folder: Folder, form: AuditForm) -> AuditOutcome:
    if not form.source and (form.pages or form.trust):
        raise InputError("pages and trust are for a source text", hint="choose one, or clear them")
    source = folder.existing(form.source) if form.source else None
    stamps = {source: stamp(source)} if source else {}
    others: list[str] = []
    records = None
    if form.is_own:
        path = folder.existing(form.file)
        stamps[path] = stamp(path)
        records = records_stamp(folder, form)
        rules = rules_in(folder)
        checked = open_document(path, rules.library)
        used = {x.document.id for rule in checked.rules.values() for x in rules_used(rule)}
        for document_id in sorted(used - {checked.document.id}):
            rules.refuse_withheld(document_id)
            if name := rules.own.get(document_id):
                others.append(name)
                stamps[folder.path(name)] = stamp(folder.path(name))
    else:
        checked = checked_file(Library(), form.file)
    progress(None, f"Comparing with {form.source}" if source else "")
    result = audit(checked, source, pages=form.pages or None, trust_source=form.trust)
    return AuditOutcome(form, result, form.command(others), stamps, records)
