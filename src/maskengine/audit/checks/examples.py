"""Running a file's examples, and the rows that they leave untried."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from maskengine.analysis.search.programs import Answer, RulePrograms, given_by
from maskengine.analysis.search.survey import RuleSurvey
from maskengine.audit.findings import Finding, finding, typed
from maskengine.rulefile import tree
from maskengine.rulefile.source import Place
from maskengine.text.layout import json_ready


@dataclass(frozen=True)
class ExampleRun:
    """One example, and what the rule gave. `value` is NaN for none, and `reason` says why."""

    rule: str
    example: tree.Example
    value: float
    reason: str
    passed: bool

    @property
    def shown(self) -> str:
        """The value to two more decimals than the example is held to."""
        if math.isnan(self.value):
            return "no value"
        tolerance = self.example.tolerance
        decimals = 1 - math.floor(math.log10(tolerance)) if 0 < tolerance < math.inf else 12
        return f"{self.value:z.{max(decimals, 2)}f}" if decimals < 12 else f"{self.value:.15g}"

    def to_dict(self) -> dict[str, Any]:
        keys = ("given", "of", "expect", "tolerance", "ref")
        example = {key: getattr(self.example, key) for key in keys}
        return dict(json_ready(vars(self) | {"example": example, "line": self.example.place.line}))


def run_examples(programs: RulePrograms, reached: set[Place]) -> Iterator[ExampleRun]:
    """Each example of a rule. The rows that they go through are added to `reached`."""
    for example in programs.rule.examples:
        answer = programs.answer(given_by(programs.rule, example), example.of)
        reached.update(row.place for row in answer.rows)
        yield ExampleRun(programs.rule.id, example, *_judge(example, answer))


def _judge(example: tree.Example, answer: Answer) -> tuple[float, str, bool]:
    if answer.error:
        return math.nan, str(answer.error), False
    if answer.reason:
        return math.nan, f"not specified: {answer.reason}", example.expect is None
    if isinstance(answer.value, str):
        return math.nan, f"{example.of} is a choice", False
    value, expect = float(answer.value), example.expect
    # A value that lies exactly half a digit off on paper may lie a hair further in floating point.
    passed = expect is not None and (
        value == expect
        or abs(value - expect) <= example.tolerance + 1e-12 * min(abs(expect), abs(value))
    )
    return value, "", passed


def failures(rule: tree.Definition, runs: list[ExampleRun]) -> Iterator[Finding]:
    for run in runs:
        if not run.passed:
            example, given = run.example, given_by(rule, run.example)
            wanted = "not specified" if example.expect is None else example.text
            got = f"{run.shown} ({run.reason})" if run.reason else run.shown
            message = f"for {typed(given)} the example expects {wanted}, "
            message += f"but {example.of or 'the rule'} gives {got}"
            message += f"; the example is from {example.ref}" if example.ref else ""
            yield finding("error", "example", rule, example.place, message, given)


def untried(survey: RuleSurvey, tried: set[Place]) -> Iterator[Finding]:
    """The innermost rows that a search reached and no example did, with inputs that would."""
    rule = survey.rule
    if not rule.examples:
        message = "the rule has no examples; add one for each row, worked out from the document"
        yield finding("note", "no-example", rule, rule.place, message)
        return
    cells = tree.cells_in(rule)
    for row in (x for x in survey.reached if isinstance(x, tree.Row) and x not in cells):
        if row.place not in tried and not isinstance(row.body, tree.Segments):
            inputs = survey.inputs_reaching(row)
            message = f"no example reaches the row '{row.label}'; {typed(inputs)} would"
            yield finding("note", "no-example", rule, row.place, message, inputs)
