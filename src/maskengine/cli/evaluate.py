"""`maskengine eval`"""

import math
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common, rows
from maskengine.cli.assignments import Range, single_values, split_assignments, sweeps
from maskengine.cli.batch import read_cases
from maskengine.engine.rule import definition_of
from maskengine.text.numbers import show_value
from maskengine.units import convert

EXAMPLES = (
    "eval S.524-9/30ghz phi=2:10:0.5 elevation=10",
    "eval S.524-9/30ghz phi=2,5,10 --unit dBW/MHz --format csv",
    'eval RA.1631-0/average phi=5 diameter=100 frequency="1420 MHz" --format json',
    "eval S.524-9/30ghz --inputs stations.csv",
)


class TableFormat(StrEnum):
    text = "text"
    csv = "csv"
    json = "json"


def run(
    rule_id: common.RuleArgument,
    inputs: common.InputsArgument = None,
    batch: Annotated[
        Path | None,
        typer.Option("--inputs", metavar="FILE.csv", help="A table with a row for each case."),
    ] = None,
    ignore: Annotated[
        list[str] | None,
        typer.Option("--ignore-column", metavar="HEADING", help="Leave out a column. Repeatable."),
    ] = None,
    unit: common.UnitOption = None,
    form: Annotated[
        TableFormat, typer.Option("--format", case_sensitive=False, help="How to write the rows.")
    ] = TableFormat.text,
    rules: common.RulesOption = None,
) -> None:
    """Work out a rule's values.

    A value may be a list (2,5,10) or a range with both ends (2:180:0.5). Several lists and ranges
    give every combination.
    """
    library = common.open_library(rules)
    rule = library[rule_id]
    unit = unit or rule.unit
    convert(1.0, rule.unit, unit)
    given = split_assignments(inputs)
    results: Iterable[rows.ResultRow]
    if batch is None:
        names = list(given)
        values = sweeps(rule, given)
        results = rows.sweep_rows(rule, values, unit)
        for name, swept in values.items():
            if isinstance(swept, Range) and not math.isclose(swept[-1], swept.ends[1]):
                last = show_value(swept[-1])
                common.note(f"{name}={given[name]} stops at {last}, since no step lands on its end")
    else:
        cases = read_cases(batch, definition_of(rule).inputs, ignore or ())
        names = [*dict.fromkeys(name for case in cases for name in case.inputs), *given]
        results = rows.batch_rows(rule, cases, single_values(rule, given), unit, batch)
    if form is TableFormat.json:
        heading = {"rule": rule.id, "unit": unit, "fingerprint": rule.fingerprint}
        extra = {"cautions": rule.cautions, "replaced": library.replaced}
        rows.write_json({**heading, **extra}, results)
        return
    for caution in rule.cautions:
        common.note(caution)
    if form is TableFormat.csv:
        rows.write_csv(names, results, unit)
    else:
        rows.write_text(rule, names, results, unit)
