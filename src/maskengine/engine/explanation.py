"""Why a rule gave the value that it did."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import assert_never

from maskengine.engine.outcomes import Outcome
from maskengine.engine.program.trace import Trace, Visit, describe
from maskengine.expression.boundary import COMPARE, written_window
from maskengine.expression.printer import to_text
from maskengine.rulefile import tree
from maskengine.rulefile.tree import InputValue
from maskengine.rulefile.usage import spelled_out
from maskengine.text.layout import JsonResult, cited, columns
from maskengine.text.numbers import show_result, show_value


@dataclass(frozen=True)
class Step(JsonResult):
    """One step of an explanation: the chosen row, a signed adjustment, or a value they read.

    `kind` is row, adjustment, value or input. `worked` is the formula with numbers for names.
    `steps` holds the working of a value that has rows of its own or comes from another rule.
    `unit` is that of a named value or a worked-out input, and empty where it is not known.
    """

    kind: str
    ref: str
    condition: str
    formula: str
    worked: str
    value: InputValue
    name: str = ""
    steps: tuple[Step, ...] = ()
    unit: str = ""


@dataclass(frozen=True)
class Explanation(JsonResult):
    """How a rule reached its value for one set of inputs.

    The values of `steps` add up to `value`, which is NaN when `reason` says why.
    """

    rule: str
    value: float
    unit: str
    fingerprint: str
    reason: str | None
    inputs: tree.Frozen[InputValue]
    steps: tuple[Step, ...] = ()
    where: tuple[Step, ...] = ()
    assumed: tuple[str, ...] = ()
    defaults: tuple[str, ...] = ()
    unused: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    def __str__(self) -> str:
        heading, steps, notes = self.parts()
        return "\n".join([heading, *columns([*steps, *notes], indent=2, right={3})])

    def _repr_html_(self) -> str:
        from maskengine.engine.notebook import explanation_html

        return explanation_html(*self.parts())

    def parts(self) -> tuple[str, Sequence[tuple[str, ...]], Sequence[tuple[str, str]]]:
        """The heading, the cells of each step, and the labelled remarks of the printed form."""
        unit = "" if self.unit == "1" else self.unit
        heading = f"{self.rule} = {show_result(self.value)} {unit}".rstrip()
        if self.reason:
            heading = f"{self.rule} is not specified: {self.reason}"
        steps = [(s.ref, s.condition, s.worked, _amount(s)) for s in self.steps]
        notes = [
            ("" if index else "where", line)
            for index, line in enumerate(line for step in self.where for line in _working(step))
        ]
        lists = {"assumed": self.assumed, "defaults": self.defaults, "unused": self.unused}
        notes += [(label, "; ".join(items)) for label, items in lists.items() if items]
        notes += [("caution", caution) for caution in self.cautions]
        return heading, steps, notes


def _amount(step: Step) -> str:
    value = float(step.value)
    return "" if math.isnan(value) else show_result(value, "+" if step.kind == "adjustment" else "")


def _working(step: Step, indent: str = "") -> list[str]:
    """The lines for a named value, with the steps that gave it set in below."""
    value = f"{show_value(step.value, 6)} {'' if step.unit == '1' else step.unit}".rstrip()
    value = "not specified" if step.value != step.value else value
    parts = (step.name, step.formula if step.name else step.worked, value)
    line = " = ".join(dict.fromkeys(filter(None, parts)))
    if step.kind == "adjustment":
        line = f"adjusted by {_amount(step)}: {step.worked}"
    condition = "; ".join(
        "no other row holds" if part == "otherwise" else part for part in step.condition.split("; ")
    )
    line += f", as {condition}" if condition else ""
    line += f" {cited(step.ref)}" if step.ref else ""
    return [
        indent + line,
        *(text for inner in step.steps for text in _working(inner, indent + "  ")),
    ]


def explain(
    rule: tree.Definition, fingerprint: str, trace: Trace, cautions: tuple[str, ...]
) -> Explanation:
    reader = _TraceReader(trace)
    read = {visit.name for visit in trace.visits if visit.mark.role == "given"}
    return Explanation(
        rule=rule.id,
        value=trace.value,
        unit=rule.unit,
        fingerprint=fingerprint,
        reason=trace.stop.halt.message if trace.stop else None,
        inputs=tree.Frozen(trace.inputs),
        steps=reader.steps(None, rule.ref),
        where=reader.values(()),
        assumed=reader.assumed(),
        defaults=reader.defaults(),
        unused=tuple(name for name in trace.inputs if name not in read),
        cautions=cautions,
    )


class _TraceReader:
    """Turns the visits of a trace into the steps of an explanation."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.below: dict[int, list[Visit]] = {}
        for visit in trace.visits:
            self.below.setdefault(id(visit.parent), []).append(visit)

    def worked(self, formula: tree.Formula, visit: Visit) -> str:
        if formula.text in visit.mark.frame.rule.where:
            return formula.text
        known = self.trace.known(visit.mark.frame)
        return to_text(formula.node, {name: show_value(x, 6) for name, x in known.items()})

    def working(self, body: tree.Body | tree.Unspecified, visit: Visit) -> tuple[str, str]:
        """A body's formula as it was written, and with numbers for its names."""
        match body:
            case tree.Formula(text):
                return text, self.worked(body, visit)
            case tree.Table(over):
                x = self.trace.known(visit.mark.frame).get(over.text)
                text = f"table at {over.text}"
                shown = show_value(x, 6) if isinstance(x, float) else self.worked(over, visit)
                return text, f"{text} = {shown}{reading_text(body, x)}"
            case tree.Segments() | tree.Unspecified():
                # Segments come to this only when none of their rows was chosen.
                return "", "not specified"
            case _:
                assert_never(body)

    def steps(self, parent: Visit | None, ref: str) -> tuple[Step, ...]:
        """The row and the adjustments directly under a value, or under the rule itself."""
        steps = []
        for visit in self.below.get(id(parent), ()):
            subject = visit.mark.subject
            value = visit.result[0] if visit.result else math.nan
            if isinstance(subject, tree.Row):
                steps.append(self.row(visit, subject, ref, value))
            elif isinstance(subject, tree.Body):
                steps.append(Step("row", ref, "", *self.working(subject, visit), value))
            elif isinstance(subject, tree.Adjustment):
                when = subject.when.text if subject.when else ""
                worked = self.worked(subject.amount, visit)
                value = 0.0 - value if subject.subtract else value
                steps.append(
                    Step("adjustment", subject.ref, when, subject.amount.text, worked, value)
                )
        return tuple(steps)

    def row(self, visit: Visit, row: tree.Row, ref: str, value: float) -> Step:
        ref = row.ref or ref
        for inner in self.steps(visit, ref) if isinstance(row.body, tree.Segments) else ():
            condition = f"{row.label}; {inner.condition}"
            return Step("row", inner.ref, condition, inner.formula, inner.worked, value)
        return Step("row", ref, row.label, *self.working(row.body, visit), value)

    def values(self, path: tuple[str, ...]) -> tuple[Step, ...]:
        """The named values and worked-out inputs of one use of a rule."""
        found: dict[str, Step] = {}
        for visit in self.trace.visits:
            mark, name = visit.mark, visit.name
            if mark.frame.path != path or (visit.halt and visit.halt.outcome.is_error):
                continue
            value = visit.result[0] if visit.result else math.nan
            if mark.role == "derived" and mark.formula:
                worked = self.worked(mark.formula, visit)
                unit = mark.frame.rule.inputs[name].unit
                found[name] = Step(
                    "input", "", "", mark.formula.text, worked, value, name, (), unit
                )
            elif isinstance(mark.subject, tree.Value):
                found[name] = self.value(visit, mark.subject, value)
        return tuple(found.values())

    def value(self, visit: Visit, named: tree.Value, value: InputValue) -> Step:
        name, body, unit = named.name, named.body, named.unit
        match body:
            case tree.Formula():
                return Step(
                    "value", named.ref, "", *self.working(body, visit), value, name, (), unit
                )
            case tree.Reference(used):
                inner = self.steps(visit, used.ref) + self.values((*visit.mark.frame.path, name))
                unit = body.unit or used.unit
                return Step("value", named.ref, "", used.id, used.id, value, name, inner, unit)
            case tree.Segments() | tree.Table():
                return Step(
                    "value", named.ref, "", "", "", value, name, self.steps(visit, ""), unit
                )
            case _:
                assert_never(body)

    def assumed(self) -> tuple[str, ...]:
        undecided = (
            spelled_out(visit.mark.frame.rule, visit.mark.subject.when)
            for visit in self.trace.visits
            if isinstance(visit.mark.subject, tree.Condition)
            and visit.halt
            and visit.halt.outcome is Outcome.MISSING
        )
        return tuple(dict.fromkeys(undecided))

    def defaults(self) -> tuple[str, ...]:
        used = (
            describe(visit.mark.frame.rule, visit.name, visit.result[0])
            for visit in self.trace.visits
            if visit.mark.role == "default" and visit.result
        )
        return tuple(dict.fromkeys(used))


def reading_text(table: tree.Table, x: object) -> str:
    """The points that give a table's value at x, as `, between (0, 1) and (5, 2)`; or nothing."""
    if not isinstance(x, float):
        return ""
    points = table.ascending
    on = [point for point in points if COMPARE["=="](x, *written_window(point.x))]
    if on:
        lead = "the lower of" if len(on) > 1 else "the point"
        return f", {lead} {' and '.join(map(_pair_text, on))}"
    for below, above in pairwise(points):
        if below.x < x < above.x:
            if table.interpolate == "step" or above.x == table.towards:
                return f", level from {_pair_text(below)}"
            scale = " on a log scale" if table.interpolate == "log" else ""
            return f", between {_pair_text(below)} and {_pair_text(above)}{scale}"
    return ""


def _pair_text(point: tree.Point) -> str:
    return f"({point.x_text}, {point.y_text})"
