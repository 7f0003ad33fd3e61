"""The files that an audit can be chosen from."""

from pathlib import Path

from maskengine.audit.source.folder import find_source
from maskengine.audit.source.reviews import review_path
from maskengine.engine.library import Library, checked_file
from maskengine.errors import InputError
from maskengine.text.paths import EXAMPLES, shipped_text
from maskengine.workbench.audit.form import AuditForm, records_name
from maskengine.workbench.folder import Folder
from maskengine.workbench.rules import rules_in


def documents(folder: Folder) -> dict[str, str]:
    """The folder's rule files, faulty or not, and then the installed ids, each with a label."""
    rules = rules_in(folder)
    faulty = [folder.name(fault.file) for fault in rules.faults if folder.holds(fault.file)]
    names = sorted({*rules.own.values(), *faulty})
    installed = [document for document in rules.documents if document.id not in rules.own]
    return {name: name for name in names} | {d.id: f"{d.id} (built in)" for d in installed}


def likely_source(folder: Folder, file: str) -> str:
    """The text in the folder that has the document's id in its name, or an empty name."""
    ids = {name: document_id for document_id, name in rules_in(folder).own.items()}
    found = find_source(folder.root, ids.get(file, file))
    return folder.name(found) if found and folder.holds(found) else ""


def own_copy(folder: Folder, document_id: str) -> str:
    """Copy an installed document into the folder, with its review records, and give its name."""
    if name := rules_in(folder).own.get(document_id):
        raise InputError(f"the folder has its own {document_id}, in {name}", hint="audit that")
    checked = checked_file(Library(), document_id)
    name, records = f"{document_id}.yaml", review_path(checked.document.file)
    folder.write(name, checked.text)
    if records.is_file() and not folder.exists(records_name(folder, name)):
        folder.write(records_name(folder, name), records.read_bytes())
    return name


def example(folder: Folder) -> AuditForm:
    """A made-up specification and its rule file, which are copied into the folder once."""
    form = AuditForm("examples/orbita.yaml", "examples/orbita.txt")
    for name in (form.file, form.source):
        if not folder.exists(name):
            folder.write(name, shipped_text(EXAMPLES / Path(name).name))
    return form
