"""`maskengine draft`"""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.installed import SUFFIXES
from maskengine.engine.library import Library
from maskengine.errors import InputError
from maskengine.rulefile.starter import free_id, write_with_schema
from maskengine.text.output import refuse_input

EXAMPLES = ("draft F.699-8.pdf --pages 4-6 --output mine.yaml",)


def run(
    source: Annotated[
        Path, typer.Argument(metavar="SOURCE", help="The text: PDF, Word, Markdown or plain.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The rule file to create.")
    ],
    pages: Annotated[
        str | None, typer.Option("--pages", metavar="A-B", help="The pages of a PDF to read.")
    ] = None,
    new_id: Annotated[
        str | None,
        typer.Option("--id", metavar="ID", help="Its document id; by default, the text's own."),
    ] = None,
    form: common.FormatOption = common.Format.text,
) -> None:
    """Draft a rule file from a printed text.

    Each doubt is marked in the file. It loads, but fails an audit until they are settled.
    """
    from maskengine.audit.draft import draft, printed_id
    from maskengine.sources import parse_pages, read_source

    refuse_input(output, [source])
    if os.path.lexists(output):
        raise InputError(f"{output} already exists", hint="choose another name")
    if output.suffix.lower() not in SUFFIXES:
        raise InputError(f"{output}: the name of a rule file must end in .yaml")
    text = read_source(source, None if pages is None else parse_pages(pages))
    built_in = Library().documents
    found = draft(text, printed_id(text) or free_id(output, built_in) if new_id is None else new_id)
    if about_schema := write_with_schema(output, found.text, [source]):
        common.note(about_schema)
    if found.document in built_in:
        common.note(f"where it is loaded, {output} replaces the built-in {found.document}")
    if form is common.Format.json:
        report = {"document": found.document, "rules": found.rules, "doubts": found.doubts}
        print(common.to_json({"file": str(output), **report}))
        return
    name = shlex.quote(str(output))
    print(f"Wrote {output} as the document {found.document}, with these rules:")
    print("\n".join(f"  {rule}" for rule in found.rules))
    marked = f"Settle the doubts marked in it ({found.doubts}), and check" * bool(found.doubts)
    print(f"{marked or 'Check'} it against the source:")
    print(f"  maskengine audit {name} --source {shlex.quote(str(source))} --report dossier.html")
