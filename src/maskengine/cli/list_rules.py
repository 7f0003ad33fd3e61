"""`maskengine list`, and its search by word and by the inputs that a rule must cover."""

from collections import Counter
from enum import StrEnum
from typing import Annotated

import typer

from maskengine.analysis.assignments import split_assignments
from maskengine.analysis.finding import find_rules
from maskengine.cli import common
from maskengine.engine.library import listing
from maskengine.errors import RuleFileError
from maskengine.report.rule.text import documents_text
from maskengine.rulefile.outline import rule_summary
from maskengine.text.layout import columns

EXAMPLES = (
    "list",
    'list "appendix 8"',
    "list pfd frequency=18.2 --kind limit",
    "list --rules my-rules --format json",
)


class RuleKind(StrEnum):
    pattern = "pattern"
    limit = "limit"
    quantity = "quantity"


def run(
    terms: Annotated[
        list[str] | None,
        typer.Argument(metavar="[WORD | NAME=VALUE]...", help="What to search for."),
    ] = None,
    kind: Annotated[
        RuleKind | None,
        typer.Option("--kind", case_sensitive=False, help="Only rules of this kind."),
    ] = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """List the documents, or search the rules.

    Every word must be in a rule's id or wording. NAME=VALUE leaves out the rules that it rules
    out. A faulty file is reported, with exit status 2, after the rules of all the others.
    """
    library, faults = common.valid_rules(rules)
    documents, installed_faults = listing(library)
    faults += installed_faults
    given = split_assignments(term for term in terms or () if "=" in term)
    words = [term for term in terms or () if "=" not in term]
    document_of = {rule.id: document for document in documents for rule in document.rules}
    found = find_rules(library, documents, words, kind, given)
    if form is common.Format.json:
        summaries = [rule_summary(rule, document_of[rule.id].file) for rule in found]
        errors = [fault.to_dict() for fault in faults]
        common.print_report({"rules": summaries, "errors": errors}, library)
    elif not terms and not kind:
        print(documents_text(documents), flush=True)
    elif not found:
        print("No rule matches.")
    else:
        # A title such as "Co-polar pattern" says little without that of its document.
        uses = Counter(rule.title for document in documents for rule in document.rules)
        lines = []
        for rule in found:
            where = f" ({document_of[rule.id].title})" if uses[rule.title] > 2 else ""
            lines.append((rule.id, rule.kind, rule.unit, f"{rule.title or ''}{where}"))
        print("\n".join(columns([("ID", "KIND", "UNIT", "TITLE"), *lines])), flush=True)
    if faults:
        raise RuleFileError(faults)
