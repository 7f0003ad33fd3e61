"""`maskengine validate`"""

from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.library import checked_file, load_with_faults, user_files
from maskengine.text.numbers import counted

EXAMPLES = ("validate mine.yaml", "validate my-rules --format json")


def run(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help="Rule files or folders.")],
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Report every fault in rule files, with its line and column."""
    library, faults = load_with_faults([*common.rule_paths(rules), *paths])
    valid = user_files(library)
    if form is common.Format.json:
        errors = [fault.to_dict() for fault in faults]
        common.print_report({"errors": errors, "valid": list(valid.values())}, library)
    else:
        replaced = library.replaced
        for document_id, file in valid.items():
            count = len(checked_file(library, document_id).rules)
            replaces = ", in place of the built-in one" if document_id in replaced else ""
            print(f"{file}: valid; {document_id}{replaces}, with {counted(count, 'rule')}")
        if faults:
            print(*faults, counted(len(faults), "fault"), sep="\n")
    if faults:
        raise typer.Exit(common.BAD_INPUT)
