"""`maskengine audit`"""

import os
from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.library import Library, checked_file, load_with_faults, user_files
from maskengine.errors import InputError, RuleFileError
from maskengine.rulefile.linker import CheckedFile
from maskengine.text.numbers import counted

EXAMPLES = (
    "audit mine.yaml",
    "audit S.465-6 --source R-REC-S.465-6.pdf --report dossier.html",
    "audit --source my-sources --format json",
)


def run(
    names: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[DOCUMENT or FILE]...",
            help="Document ids, rule files or folders of them. None means every loaded document.",
        ),
    ] = None,
    source: Annotated[
        Path | None,
        typer.Option(
            "--source",
            metavar="FILE or FOLDER",
            help="The publisher's text (.txt, .md, .pdf, .docx), or a folder of such files "
            "with the document ids in their names.",
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option("--report", metavar="FILE", help="Write a dossier as .html.")
    ] = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Check rule files, on their own or against their source texts.

    Runs the examples and looks for gaps, overlaps, steps and undefined formulas. Only errors give
    exit status 1. It is 3 when a source folder has a text for none of the documents.
    """
    from maskengine.audit import audit
    from maskengine.report.audit import audit_text, check_name, write_report

    if report:
        check_name(report)
    if source and not os.path.exists(source):
        raise InputError(f"{source}: there is no such file or folder", hint="check the path")
    library = common.open_library(rules)
    files = _documents(names or list(library.documents), library, rules)
    if source and not os.path.isdir(source) and len(files) > 1:
        raise InputError(
            f"{source} is the text of one document, but {len(files)} are to be audited",
            hint="name that document, or give a folder of source texts",
        )
    audits = [audit(file, source) for file in files]
    errors = sum(len(result.errors) for result in audits)
    if report:
        write_report(audits, report, common.files_read(library, rules))
    if form is common.Format.json:
        documents = [result.to_dict() for result in audits]
        findings = [finding for document in documents for finding in document.pop("findings")]
        common.print_report({"findings": findings, "documents": documents}, library)
    else:
        print("\n\n".join(map(audit_text, audits)))
        if len(audits) > 1:
            print(f"\n{len(audits)} documents: {counted(errors, 'error')}")
            if source and (left := [result.document for result in audits if not result.compared]):
                print(f"Not compared with a source text: {', '.join(left)}")
        if report:
            print(f"Wrote {report}")
    if errors:
        raise typer.Exit(common.AGAINST)
    if source and not any(result.source for result in audits):
        raise typer.Exit(common.INCONCLUSIVE)


def _documents(names: list[str], library: Library, rules: list[Path] | None) -> list[CheckedFile]:
    """The named documents. Files are read together where they can be, as one may use another."""
    from maskengine.audit.documents import is_path, open_document

    paths = [name for name in names if is_path(name, library)]
    together, faults = (
        load_with_faults([*common.rule_paths(rules), *paths]) if paths else (library, [])
    )
    found: dict[str, CheckedFile] = {}
    for name in names:
        if faults and os.path.isdir(name):
            raise RuleFileError(faults)
        real = Path(os.path.realpath(name))
        chosen = [
            checked_file(together, document_id)
            for document_id, file in user_files(together).items()
            if name in paths and _is_within(Path(file), real)
        ]
        for checked in chosen or [open_document(name, library)]:
            found.setdefault(os.path.realpath(checked.document.file), checked)
    return list(found.values())


def _is_within(file: Path, real: Path) -> bool:
    """Whether a file is at or under a path, although it may be a link to somewhere else."""
    return any(Path(os.path.realpath(path)).is_relative_to(real) for path in (file, file.parent))
