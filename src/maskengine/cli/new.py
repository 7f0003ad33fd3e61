"""`maskengine new`"""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.installed import SUFFIXES
from maskengine.engine.library import Library, checked_file
from maskengine.errors import InputError, RuleFileError
from maskengine.rulefile.starter import free_id, renamed, starter_text, write_with_schema
from maskengine.text.numbers import counted
from maskengine.text.output import write_text

EXAMPLES = (
    "new acme.yaml --id ACME-1",
    "new mine.yaml --from S.524-9",
    "new antenna.yaml --scan range-data",
)


def run(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The file to create.")],
    original: Annotated[
        str | None, typer.Option("--from", metavar="DOCUMENT", help="The document to copy.")
    ] = None,
    new_id: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="Its document id; by default, the file's name."),
    ] = None,
    scan: Annotated[
        Path | None,
        typer.Option("--scan", metavar="FOLDER", help="Describe the antenna patterns in a folder."),
    ] = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Start a rule file or an antenna description.

    A rule file is a commented starter or, with --from, a copy of a document under a new id. With
    --scan, the file is a draft that joins a folder's patterns into one antenna for check.
    """
    if os.path.lexists(file):
        raise InputError(f"{file} already exists", hint="choose another name")
    if file.suffix.lower() not in SUFFIXES:
        raise InputError(f"{file}: the name must end in .yaml, as in {file}.yaml")
    library, faults = common.valid_rules(rules)
    if scan is not None:
        if original is not None or new_id is not None:
            raise InputError(
                "--from and --id are for rule files", hint="leave them out with --scan"
            )
        _describe(file, scan, form, library)
        return
    if new_id is None:
        new_id = free_id(file, library.documents)
    text, first = starter_text(), "mask"
    if original is not None:
        if faults:
            raise RuleFileError(faults)
        checked = checked_file(library, original)
        text, first = checked.text, next(iter(checked.rules))
    if about_schema := write_with_schema(file, renamed(text, new_id)):
        common.note(about_schema)
    if form is common.Format.json:
        common.print_report({"file": str(file), "document": new_id}, library)
    else:
        name = shlex.quote(str(file))
        print(f"Wrote {file} as the document {new_id}. Edit it, then try:")
        print(f"  maskengine validate {name}")
        print(f"  maskengine show {new_id}/{first} --rules {name}")


def _describe(file: Path, folder: Path, form: common.Format, library: Library) -> None:
    from maskengine.patterns.description.models import UNKNOWN
    from maskengine.patterns.description.scanning import draft_description

    draft = draft_description(folder, file)
    write_text(file, draft.text)
    if form is common.Format.json:
        found = {"entries": draft.entries, "unknown": draft.unknown, "skipped": draft.skipped}
        common.print_report({"file": str(file), **found}, library)
        return
    print(f"Wrote {file} with {counted(draft.entries, 'sweep')}.")
    for name, why in draft.skipped.items():
        print(f"Left out {name}: {why}")
    if draft.unknown:
        keys = ", ".join(f"{key} ({count})" for key, count in draft.unknown.items())
        print(f"Marked {UNKNOWN}, since the files do not tell: {keys}.")
    print("Check every line, then try:")
    print(
        f'  maskengine check {shlex.quote(str(file))} --against DOCUMENT --density "-14 dBW/4kHz"'
    )
