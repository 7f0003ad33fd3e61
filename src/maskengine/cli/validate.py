"""`maskengine validate`"""

from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.library import checked_file, load_with_faults, user_files
from maskengine.text.numbers import counted

EXAMPLES = ("validate mine.yaml", "validate my-rules --strict --format json")


def run(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Rule files or folders.")],
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 2 on a warning too.")
    ] = False,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Report every fault and likely slip in rule files, with its line and column."""
    library, faults = load_with_faults([*common.rule_paths(rules), *paths])
    valid = user_files(library)
    warnings = [found for name in valid for found in checked_file(library, name).warnings]
    if form is common.Format.json:
        report = {
            "errors": [fault.to_dict() for fault in faults],
            "warnings": [warning.to_dict() for warning in warnings],
            "valid": list(valid.values()),
        }
        common.print_report(report, library)
    else:
        replaced = library.replaced
        for document_id, file in valid.items():
            count = len(checked_file(library, document_id).rules)
            replaces = ", in place of the built-in one" if document_id in replaced else ""
            print(f"{file}: valid; {document_id}{replaces}, with {counted(count, 'rule')}")
        if warnings:
            print(*warnings, counted(len(warnings), "warning"), sep="\n")
        if faults:
            print(*faults, counted(len(faults), "fault"), sep="\n")
    if faults or (strict and warnings):
        raise typer.Exit(common.BAD_INPUT)
