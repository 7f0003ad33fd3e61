"""`maskengine export`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from maskengine.analysis.assignments import single_values, split_assignments
from maskengine.cli import common
from maskengine.engine.rule import bind_quietly
from maskengine.export import export
from maskengine.export.targets import TARGETS
from maskengine.export.writing import export_notes
from maskengine.text.output import refuse_input

EXAMPLES = (
    "export RA.1631-0/average --to c diameter=100 frequency=1.42 --output telescope.c",
    "export S.524-9/30ghz --to matlab --arguments phi,elevation,stations --output uplink.m",
    "export RA.1631-0/average --to python --name gain",
    "export S.524-9/30ghz --to js --name limit",
    "export F.1245-2/average --to xlsx --output link.xlsx",
)
TargetName = StrEnum("TargetName", list(TARGETS))  # type: ignore[misc]


def run(
    rule_id: common.RuleArgument,
    to: Annotated[TargetName, typer.Option("--to", case_sensitive=False, help="What to write.")],
    inputs: common.InputsArgument = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="By default, named after the rule."),
    ] = None,
    arguments: Annotated[
        str | None,
        typer.Option("--arguments", metavar="A,B,...", help="Take just these inputs, in order."),
    ] = None,
    name: Annotated[
        str | None, typer.Option("--name", metavar="NAME", help="The name of the function.")
    ] = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Write a rule as a function in C, JavaScript, MATLAB or Python, or as a workbook.

    The inputs given here are fixed. The rest become arguments, except those that the rule works
    out from the others.
    """
    library = common.open_library(rules)
    rule = library[rule_id]
    given = split_assignments(inputs)
    fixed = single_values(rule, given)
    if output:
        refuse_input(output, common.files_read(library, rules))
    wanted = None if arguments is None else arguments.replace(",", " ").split()
    bound = bind_quietly(rule, given)
    done = export(bound, to.value, output, arguments=wanted, name=name)
    for note in export_notes(bound, done):
        common.note(note)
    if form is common.Format.json:
        about = {"rule": rule.id, "unit": rule.unit, "fingerprint": rule.fingerprint}
        data = {**about, **done.to_dict(), "fixed": fixed, "cautions": bound.cautions}
        common.print_report(data, library)
        return
    listed = ", ".join(f"[{word}]" if word in done.optional else word for word in done.arguments)
    takes = f"{done.function}({listed})" if done.function else f"input cells {listed or 'none'}"
    print(f"Wrote {done.file}: {takes}")
    if done.not_taken and wanted is None:
        others = ", ".join(done.not_taken)
        print(f"Not taken: {others}; to give one, fix it or list it in --arguments")
    for caution in bound.cautions:
        print(f"Caution: {caution}")
