"""`maskengine list`"""

from maskengine.cli import common
from maskengine.engine.library import checked_file
from maskengine.errors import RuleFileError
from maskengine.files.layout import columns
from maskengine.report.listing import rule_summary

EXAMPLES = ("list", "list --rules my-rules --format json")


def run(form: common.FormatOption = common.Format.text, rules: common.RulesOption = None) -> None:
    """List the rules.

    A faulty file is reported, with exit status 2, after the rules of all the others.
    """
    library, faults = common.sound_rules(rules)
    found = []
    for document_id in library.documents:
        try:
            checked = checked_file(library, document_id)
            found += [library[each.id] for each in checked.rules.values()]
        except RuleFileError as error:
            faults += error.errors
    if form is common.Format.json:
        errors = [common.fault_data(fault) for fault in faults]
        common.print_report({"rules": [rule_summary(r) for r in found], "errors": errors}, library)
    else:
        lines = [(rule.id, rule.kind, rule.unit, rule.title) for rule in found]
        print("\n".join(columns([("ID", "KIND", "UNIT", "TITLE"), *lines])), flush=True)
    if faults:
        raise RuleFileError(faults)
