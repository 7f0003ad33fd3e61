"""`maskengine new`"""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.library import SUFFIXES, checked_file
from maskengine.errors import InputError, RuleFileError
from maskengine.rulefile.starter import free_id, renamed, starter_text
from maskengine.text.output import write_text

EXAMPLES = ("new acme.yaml --id ACME-1", "new mine.yaml --from S.524-9")


def run(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The rule file to create.")],
    original: Annotated[
        str | None, typer.Option("--from", metavar="DOCUMENT", help="The document to copy.")
    ] = None,
    new_id: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="Its document id; by default, the file's name."),
    ] = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Start a rule file.

    It is a commented starter or, with --from, a copy of a document under a new id.
    """
    if os.path.lexists(file):
        raise InputError(f"{file} already exists", hint="choose another name")
    if file.suffix.lower() not in SUFFIXES:
        raise InputError(f"{file}: the name of a rule file must end in .yaml, as in {file}.yaml")
    library, faults = common.valid_rules(rules)
    if new_id is None:
        new_id = free_id(file, library.documents)
    text, first = starter_text(), "mask"
    if original is not None:
        if faults:
            raise RuleFileError(faults)
        checked = checked_file(library, original)
        text, first = checked.text, next(iter(checked.rules))
    write_text(file, renamed(text, new_id))
    if form is common.Format.json:
        common.print_report({"file": str(file), "document": new_id}, library)
    else:
        name = shlex.quote(str(file))
        print(f"Wrote {file} as the document {new_id}. Edit it, then try:")
        print(f"  maskengine validate {name}")
        print(f"  maskengine show {new_id}/{first} --rules {name}")
