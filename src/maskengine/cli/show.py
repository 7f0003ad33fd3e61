"""`maskengine show`"""

from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.library import checked_file
from maskengine.report.rule.text import document_text, rule_text

EXAMPLES = ("show S.524-9/30ghz", "show RA.1631-0/average --format json", "show BO.1900-0")


def run(
    rule_id: common.RuleArgument,
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Of a document, lay out every rule.")
    ] = False,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Lay a rule out like its printed table.

    Its Notes, inputs and departures follow. A document id gives a summary of its rules.
    """
    library = common.open_library(rules)
    whole = rule_id in library.documents
    definitions = checked_file(library, rule_id).rules.values() if whole else ()
    shown = [library[definition.id] for definition in definitions] or [library[rule_id]]
    if form is common.Format.json:
        data = [rule.to_dict() for rule in shown]
        common.print_report({"rules": data} if whole else data[0], library)
    elif whole and not verbose:
        print(document_text(checked_file(library, rule_id)))
    else:
        print(f"\n\n{'=' * 80}\n".join(map(rule_text, shown)))
