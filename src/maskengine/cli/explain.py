"""`maskengine explain`"""

from maskengine.analysis.assignments import single_texts, split_assignments
from maskengine.cli import common

EXAMPLES = (
    "explain S.524-9/30ghz phi=3 elevation=10 stations=4",
    "explain F.1245-2/average phi=1 diameter=60cm frequency=38 --format json",
)


def run(
    rule_id: common.RuleArgument,
    inputs: common.InputsArgument = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Show one value with the clauses and assumptions behind it."""
    library = common.open_library(rules)
    rule = library[rule_id]
    explanation = rule.explain(**single_texts(rule, split_assignments(inputs)))
    if form is common.Format.json:
        common.print_report(explanation.to_dict(), library)
    else:
        print(explanation)
