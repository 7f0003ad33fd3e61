"""A rule's values at every combination of the lists and ranges that were typed."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from maskengine.analysis.assignments import MAX_ROWS, SteppedRange, sweeps
from maskengine.engine.call_arguments import given_with_units
from maskengine.engine.rule import Rule, cautions_about
from maskengine.rulefile.tree import InputValue
from maskengine.text.numbers import show_value
from maskengine.text.output import inert_cell
from maskengine.units import convert


@dataclass(frozen=True)
class ResultRow:
    inputs: Mapping[str, InputValue]
    value: float
    reason: str | None


@dataclass(frozen=True)
class ValueTable:
    """The `rows`, which can be read once. `notes` tell of a range that stops short of its end."""

    rows: Iterator[ResultRow]
    cautions: list[str]
    notes: list[str]


def tabulate(rule: Rule, given: dict[str, str], unit: str, most_rows: int = MAX_ROWS) -> ValueTable:
    values = sweeps(rule, given, most_rows)
    grid = _grid(rule, values)
    rows = _sweep_rows(rule, values, grid, unit)
    cautions = [*rule.cautions, *cautions_about(rule, grid, given_with_units(given))]
    notes = [
        f"{name}={given[name]} stops at {show_value(swept[-1])}, since no step lands on its end"
        for name, swept in values.items()
        if isinstance(swept, SteppedRange) and not math.isclose(swept[-1], swept.ends[1])
    ]
    return ValueTable(rows, list(dict.fromkeys(cautions)), notes)


def column_names(inputs: Iterable[str]) -> list[str]:
    """The headings of a file of rows: the inputs, then the value, its unit and the reason."""
    own = ("value", "unit", "reason")
    return [*(f"{name} (input)" if name in own else name for name in inputs), *own]


def csv_rows(names: Sequence[str], rows: Iterable[ResultRow], unit: str) -> Iterator[list[str]]:
    """The headings and then each row, as cells that are safe in a spreadsheet."""

    def cell(value: InputValue) -> str:
        return inert_cell(value) if isinstance(value, str) else show_value(value)

    yield column_names(names)
    for row in rows:
        value = "" if math.isnan(row.value) else repr(row.value)
        inputs = [cell(row.inputs.get(name, "")) for name in names]
        yield [*inputs, value, unit, cell(row.reason or "")]


def results_in(
    rule: Rule, inputs: Mapping[str, Any], unit: str
) -> Iterator[tuple[float, str | None]]:
    result = rule.evaluate(**inputs)
    values = convert(result.values, rule.unit, unit)
    return zip(map(float, values.flat), result.reasons.ravel(), strict=True)


def _grid(rule: Rule, values: Mapping[str, Sequence[InputValue]]) -> dict[str, Any]:
    """The inputs, with an axis of its own for each that has several values."""
    # Here, so that the commands which need no arrays start without NumPy.
    import numpy as np

    lists = {name: list(values[name]) for name in values}
    swept = [name for name in lists if len(lists[name]) > 1]
    inputs: dict[str, Any] = {name: lists[name][0] for name in lists}
    for axis, name in enumerate(swept):
        kind = float if rule.inputs.get(name) and type(lists[name][0]) is float else object
        shape = [-1 if other == axis else 1 for other in range(len(swept))]
        inputs[name] = np.array(lists[name], dtype=kind).reshape(shape)
    return inputs


def _sweep_rows(
    rule: Rule, values: Mapping[str, Sequence[InputValue]], grid: Mapping[str, Any], unit: str
) -> Iterator[ResultRow]:
    """Every combination, with the last input changing fastest. Errors come before any row."""
    pairs = zip(product(*values.values()), results_in(rule, grid, unit), strict=True)
    return (ResultRow(dict(zip(values, case, strict=True)), *result) for case, result in pairs)
