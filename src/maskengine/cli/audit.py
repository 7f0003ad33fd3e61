"""`maskengine audit`"""

import os
import re
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.library import Library, checked_file, load_with_faults, user_files
from maskengine.errors import InputError, RuleFileError, quote
from maskengine.rulefile.linker import CheckedFile
from maskengine.text.numbers import counted

EXAMPLES = (
    "audit mine.yaml",
    "audit S.465-6 --source R-REC-S.465-6.pdf --report dossier.html",
    "audit mine.yaml --source manual.pdf --pages 12-13",
    "audit mine.yaml --source spec.pdf --checked 24,31 --by NAME",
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
    pages: Annotated[
        str | None,
        typer.Option("--pages", metavar="A-B", help="Read only these pages of a PDF, from 1."),
    ] = None,
    trust_source: Annotated[
        bool,
        typer.Option("--trust-source", help="Take the source for the right document and edition."),
    ] = False,
    checked: Annotated[
        str | None,
        typer.Option(
            "--checked",
            metavar="LINES",
            help="Record beside the rule file that the items on these lines, such as 24,30-33, "
            "were compared with the print by eye.",
        ),
    ] = None,
    by: Annotated[
        str | None, typer.Option("--by", metavar="NAME", help="Who checked those lines.")
    ] = None,
    model: Annotated[
        bool, typer.Option("--model", help="A model checked them, and not a person.")
    ] = False,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Check rule files, on their own or against their source texts.

    Runs the examples and looks for gaps, overlaps, steps and undefined formulas. Only errors give
    exit status 1. It is 3 when there is no error but the print of an item could not be read, or
    when a source folder has a text for none of the documents.
    """
    from maskengine.audit import audit, record_review
    from maskengine.report.audit import audit_text, check_name, write_report

    if report:
        check_name(report)
    if source and not os.path.exists(source):
        raise InputError(f"{source}: there is no such file or folder", hint="check the path")
    if not source and (pages or trust_source or checked):
        raise InputError("--pages, --trust-source and --checked need a text", hint="add --source")
    if (checked is None) != (by is None) or (model and not by):
        raise InputError("a record of a check needs both --checked LINES and --by NAME")
    lines = None if checked is None else _lines(checked)
    library = common.open_library(rules)
    files = _documents(names or list(library.documents), library, rules)
    if source and not os.path.isdir(source) and len(files) > 1:
        raise InputError(
            f"{source} is the text of one document, but {len(files)} are to be audited",
            hint="name that document, or give a folder of source texts",
        )
    if len(files) > 1 and (pages or checked):
        problem = f"--pages and --checked are for one document, but {len(files)} are to be audited"
        raise InputError(problem, hint="name that document")
    run_audit = partial(audit, source=source, pages=pages, trust_source=trust_source)
    audits, recorded = [run_audit(file) for file in files], None
    if lines and by is not None:
        recorded = record_review(audits[0], lines, by=by, model=model)
        audits = [run_audit(files[0])]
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
        for written in filter(None, (recorded, report)):
            print(f"Wrote {written}")
    if errors:
        raise typer.Exit(common.AGAINST)
    none_found = source and not any(result.source for result in audits)
    if none_found or any(result.unreadable for result in audits):
        raise typer.Exit(common.INCONCLUSIVE)


def _lines(text: str) -> list[int | range]:
    found: list[int | range] = []
    for piece in text.split(","):
        if not (run := re.fullmatch(r"\s*(\d{1,7})\s*(?:[-–]\s*(\d{1,7})\s*)?", piece)):
            hint = "give lines of the rule file, such as 24,30-33"
            raise InputError(f"--checked {quote(text)} is not a list of lines", hint=hint)
        found.append(range(int(run[1]), int(run[2]) + 1) if run[2] else int(run[1]))
    return found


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
