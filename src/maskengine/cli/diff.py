"""`maskengine diff`"""

from typing import Annotated

import typer

from maskengine.analysis.assignments import read_values, split_assignments
from maskengine.cli import common

EXAMPLES = (
    "diff S.524-9 mine.yaml",
    "diff old.yaml new.yaml diameter=1.2 frequency=14.25 --format json",
)


def run(
    old: Annotated[str, typer.Argument(metavar="OLD", help="A rule file or a document id.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="A rule file or a document id.")],
    words: common.InputsArgument = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Say what an edit to a rule file means.

    Lists the parts that changed, the largest change in value and where, and whether a limit became
    stricter or looser. Inputs that are not given are searched. Exit status 1 means differences.
    """
    from maskengine.audit import diff
    from maskengine.audit.diff.run import declaration
    from maskengine.audit.documents import open_pair
    from maskengine.report.audit import diff_text

    library = common.open_library(rules)
    before, after = open_pair(old, new, library)
    given = split_assignments(words)
    inputs = {n: read_values(declaration(n, before, after), text) for n, text in given.items()}
    result = diff(before, after, inputs)
    if form is common.Format.json:
        common.print_report(result.to_dict(), library)
    else:
        print(diff_text(result))
    if result.changes:
        raise typer.Exit(common.AGAINST)
