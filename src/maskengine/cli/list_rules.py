"""`maskengine list`"""

from enum import StrEnum
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.cli.assignments import split_assignments
from maskengine.cli.search import in_scope, mentions
from maskengine.engine.library import checked_file, package_faults
from maskengine.engine.rule import definition_of
from maskengine.errors import RuleFileError
from maskengine.rulefile.outline import rule_summary
from maskengine.text.layout import columns

EXAMPLES = (
    "list",
    "list cross-polar",
    "list frequency=14.25 --kind limit",
    "list --rules my-rules --format json",
)


class Kind(StrEnum):
    pattern = "pattern"
    limit = "limit"
    quantity = "quantity"


def run(
    terms: Annotated[
        list[str] | None,
        typer.Argument(metavar="[WORD | NAME=VALUE]...", help="What to search for."),
    ] = None,
    kind: Annotated[
        Kind | None, typer.Option("--kind", case_sensitive=False, help="Only rules of this kind.")
    ] = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """List or search the rules.

    Every word must be in a rule's id or wording. NAME=VALUE leaves out the rules that it rules
    out. A faulty file is reported, with exit status 2, after the rules of all the others.
    """
    library, faults = common.valid_rules(rules)
    faults += package_faults(library)
    found = []
    for document_id in library.documents:
        try:
            checked = checked_file(library, document_id)
            found += [library[each.id] for each in checked.rules.values()]
        except RuleFileError as error:
            faults += error.errors
    given = split_assignments(term for term in terms or () if "=" in term)
    words = [term for term in terms or () if "=" not in term]
    found = [r for r in in_scope(found, given) if kind in (None, r.kind) and mentions(r, words)]
    if form is common.Format.json:
        errors = [fault.to_dict() for fault in faults]
        summaries = [rule_summary(definition_of(rule)) for rule in found]
        common.print_report({"rules": summaries, "errors": errors}, library)
    elif not found:
        print("No rule matches.")
    else:
        lines = [(rule.id, rule.kind, rule.unit, rule.title) for rule in found]
        print("\n".join(columns([("ID", "KIND", "UNIT", "TITLE"), *lines])), flush=True)
    if faults:
        raise RuleFileError(faults)
