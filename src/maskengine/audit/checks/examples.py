"""Running a file's examples, and the rows that they leave untried."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from maskengine.analysis.programs import RulePrograms, given_by
from maskengine.audit.findings import Finding, finding, typed
from maskengine.engine.program.trace import Trace
from maskengine.rulefile import tree
from maskengine.rulefile.source import Place


@dataclass(frozen=True)
class ExampleRun:
    """`value` is NaN where there is none, and `reason` then says why."""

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


def run_examples(programs: RulePrograms, reached: set[Place]) -> Iterator[ExampleRun]:
    """Each example of a rule. The rows that they go through are added to `reached`."""
    for example in programs.rule.examples:
        trace = programs.trace(given_by(programs.rule, example), example.of)
        parts = (visit.mark.subject for visit in trace.visits)
        reached.update(each.place for each in parts if isinstance(each, tree.Row))
        yield _judge(programs.rule, example, trace)


def _judge(rule: tree.Definition, example: tree.Example, trace: Trace) -> ExampleRun:
    if error := trace.error():
        return ExampleRun(rule.id, example, math.nan, str(error), False)
    if trace.stop:
        reason = f"not specified: {trace.stop.halt.message}"
        return ExampleRun(rule.id, example, math.nan, reason, example.expect is None)
    if isinstance(trace.value, str):
        return ExampleRun(rule.id, example, math.nan, f"{example.of} is a choice", False)
    value, expect = float(trace.value), example.expect
    # A value that lies exactly half a digit off on paper may lie a hair further in floating point.
    passed = expect is not None and (
        value == expect
        or abs(value - expect) <= example.tolerance + 1e-12 * min(abs(expect), abs(value))
    )
    return ExampleRun(rule.id, example, value, "", passed)


def failures(rule: tree.Definition, runs: Iterable[ExampleRun]) -> Iterator[Finding]:
    for run in runs:
        if not run.passed:
            example, given = run.example, given_by(rule, run.example)
            wanted = "not specified" if example.expect is None else example.text
            got = f"{run.shown} ({run.reason})" if run.reason else run.shown
            message = f"for {typed(given)} the example expects {wanted}, "
            message += f"but {example.of or 'the rule'} gives {got}"
            message += f"; the example is from {example.ref}" if example.ref else ""
            yield finding("error", "example", rule, example.place, message, given)


def untried(
    rule: tree.Definition,
    reached: set[Place],
    suggestions: Mapping[tree.Row, Mapping[str, tree.InputValue]],
) -> Iterator[Finding]:
    """`suggestions` holds inputs that reach each row that can be reached."""
    if not rule.examples:
        message = "the rule has no examples; add one for each row, worked out from the document"
        yield finding("note", "no-example", rule, rule.place, message)
        return
    for row, inputs in suggestions.items():
        if row.place not in reached:
            message = f"no example reaches the row '{row.label}'; {typed(inputs)} would"
            yield finding("note", "no-example", rule, row.place, message, inputs)
