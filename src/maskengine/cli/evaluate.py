"""`maskengine eval`: its rows are computed together, then written one at a time."""

import csv
import sys
from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer

from maskengine.analysis.assignments import single_values, split_assignments
from maskengine.analysis.values import ResultRow, csv_rows, results_in, tabulate
from maskengine.cli import common
from maskengine.cli.batch import BatchCase, read_cases
from maskengine.engine.call_arguments import given_with_units
from maskengine.engine.rule import Rule, cautions_about, definition_of
from maskengine.errors import EvaluationError, InputError
from maskengine.rulefile.tree import InputValue
from maskengine.text.numbers import show_result, show_value
from maskengine.units import convert

EXAMPLES = (
    "eval S.524-9/30ghz phi=2:10:0.5 elevation=10",
    "eval S.524-9/30ghz phi=2,5,10 --unit dBW/MHz --format csv",
    'eval RA.1631-0/average phi=5 diameter=100 frequency="1420 MHz" --format json',
    "eval S.524-9/30ghz --inputs stations.csv",
)

MOST_CAUTIONED_LINES = 20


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
    results: Iterable[ResultRow]
    if batch is None:
        names = list(given)
        table = tabulate(rule, given, unit)
        results, cautions = table.rows, table.cautions
        for note in table.notes:
            common.note(note)
    else:
        cases = read_cases(batch, definition_of(rule).inputs, ignore or ())
        names = [*dict.fromkeys(name for case in cases for name in case.inputs), *given]
        results = _batch_rows(rule, cases, single_values(rule, given), unit, batch)
        cautions = _batch_cautions(rule, cases, given, batch)
    cautions = list(dict.fromkeys([*rule.cautions, *cautions]))
    if form is TableFormat.json:
        heading = {"rule": rule.id, "unit": unit, "fingerprint": rule.fingerprint}
        extra = {"cautions": cautions, "replaced": library.replaced}
        _print_json({**heading, **extra}, results)
        return
    common.caution(cautions)
    if form is TableFormat.csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(csv_rows(names, results, unit))
    else:
        _print_text(rule, names, results, unit)


def _groups(cases: list[BatchCase]) -> dict[tuple[str, ...], list[BatchCase]]:
    """The cases by the names of the inputs that they give."""
    groups: dict[tuple[str, ...], list[BatchCase]] = {}
    for case in cases:
        groups.setdefault(tuple(case.inputs), []).append(case)
    return groups


def _columns(group: list[BatchCase]) -> dict[str, list[InputValue]]:
    return {name: [case.inputs[name] for case in group] for name in group[0].inputs}


def _batch_cautions(
    rule: Rule, cases: list[BatchCase], given: dict[str, str], path: Path
) -> list[str]:
    """The cautions about the command line, then those about each line of the file."""
    shared = cautions_about(rule, given)
    fixed, with_units = single_values(rule, given), given_with_units(given)

    def doubtful(group: list[BatchCase]) -> Iterator[tuple[int, list[str]]]:
        """The lines with cautions of their own. Halving skips the sound ones in bulk."""
        if len(group) == 1:
            case = group[0]
            found = cautions_about(rule, {**fixed, **case.inputs}, with_units | case.with_units)
            if own := [text for text in found if text not in shared]:
                yield case.line, own
        elif cautions_about(rule, {**fixed, **_columns(group)}, with_units) != shared:
            yield from doubtful(group[: len(group) // 2])
            yield from doubtful(group[len(group) // 2 :])

    groups, most = _groups(cases).values(), MOST_CAUTIONED_LINES
    lines = sorted(line for group in groups for line in islice(doubtful(group), most + 1))
    cautions = shared + [f"{path}:{line}: {text}" for line, own in lines[:most] for text in own]
    if len(lines) > most:
        cautions.append(f"{path}: more lines have a caution; only the first {most} are listed")
        # So that many slips of one kind do not hide another.
        for group in groups:
            if rest := [case for case in group if case.line >= lines[most][0]]:
                stated = with_units.union(*(case.with_units for case in rest))
                found = cautions_about(rule, {**fixed, **_columns(rest)}, stated)
                cautions += [f"{path}, further on: {text}" for text in found if text not in shared]
    return cautions


def _batch_rows(
    rule: Rule, cases: list[BatchCase], fixed: Mapping[str, InputValue], unit: str, path: Path
) -> list[ResultRow]:
    """The cases in their order. Those that give the same inputs are computed together."""
    rows: dict[int, ResultRow] = {}

    def run(group: list[BatchCase]) -> None:
        columns = _columns(group)
        try:
            results = list(results_in(rule, {**fixed, **columns}, unit))
        except (InputError, EvaluationError) as error:
            if len(group) == 1:
                raise error.at(f"{path}:{group[0].line}") from None
            # Halve the group until the row at fault stands alone.
            run(group[: len(group) // 2])
            run(group[len(group) // 2 :])
            raise
        for case, result in zip(group, results if columns else results * len(group), strict=True):
            rows[case.line] = ResultRow({**case.inputs, **fixed}, *result)

    for names, group in _groups(cases).items():
        if twice := [name for name in names if name in fixed]:
            raise InputError(f"{twice[0]} is both in {path} and on the command line; keep one")
        run(group)
    return [rows[case.line] for case in cases]


def _print_text(rule: Rule, names: list[str], rows: Iterable[ResultRow], unit: str) -> None:
    declared = definition_of(rule).inputs
    headings = [f"{n} ({declared[n].unit})" if declared[n].unit else n for n in names]
    headings.append(f"value ({unit})")
    widths = [
        max(len(heading), 8, *map(len, declared[name].choices))
        for heading, name in zip(headings, names, strict=False)
    ] + [len(headings[-1])]

    def line(cells: Iterable[str]) -> str:
        return "  ".join(cell.rjust(width) for cell, width in zip(cells, widths, strict=True))

    print(definition_of(rule).heading)
    print(line(headings))
    for row in rows:
        cells = [show_value(row.inputs.get(name, ""), 10) for name in names]
        if row.reason:
            print(f"{line([*cells, '-'])}  not specified: {row.reason}")
        else:
            print(line([*cells, show_result(row.value)]))


def _print_json(heading: dict[str, Any], rows: Iterable[ResultRow]) -> None:
    print(common.to_json(heading).removesuffix("\n}") + ',\n  "rows": [', end="")
    for index, row in enumerate(rows):
        print(f"{',' if index else ''}\n    {common.to_json(vars(row), indent=None)}", end="")
    print("\n  ]\n}")
