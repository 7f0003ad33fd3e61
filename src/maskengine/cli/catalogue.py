"""`maskengine catalogue`"""

from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.report.rule.catalogue import INDEX, write_catalogue

EXAMPLES = ("catalogue site", "catalogue site --rules my-rules")


def run(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Where to write. It is made if need be.")
    ],
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Write a static site of every loaded rule.

    Each rule gets a page with its typeset table, inputs, plot and departures. Only pages that an
    earlier run wrote are ever replaced.
    """
    library = common.open_library(rules)
    pages = write_catalogue(library, folder)
    if form is common.Format.json:
        files = {rule_id: str(folder / name) for rule_id, name in pages.items()}
        common.print_report({"index": str(folder / INDEX), "pages": files}, library)
    else:
        print(f"Wrote {folder / INDEX} and the pages of {len(pages)} rules")
