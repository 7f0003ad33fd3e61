"""A comparison of two rules, as text and as a chart."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from maskengine.compliance.comparison import ComparedSpan, Comparison
from maskengine.engine.rule import Rule, declared_input
from maskengine.errors import InputError
from maskengine.text.layout import columns
from maskengine.text.numbers import show_result, significant
from maskengine.units import parse_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_SPANS = 20


def comparison_text(result: Comparison) -> str:
    """The answer, then a line for each span."""
    unit = "dB" if parse_unit(result.unit).decibel else result.unit
    rows = [_span_cells(span, result, unit) for span in result.spans[:_MOST_SPANS]]
    if (rest := len(result.spans) - _MOST_SPANS) > 0:
        rows.append(("...", f"{rest} more spans, which the JSON lists"))
    least, most = (
        f"{show_result(size, '+')} {unit} {_place(at, result)}"
        for size, at in [
            (result.min_difference, result.min_at),
            (result.max_difference, result.max_at),
        ]
    )
    remarks = [("note", text) for text in result.notes]
    remarks += [("caution", text) for text in result.cautions]
    return "\n".join(
        [
            _headline(result),
            f"{result.a} less {result.b}, in {result.unit}: from {least} to {most}.",
            "",
            *columns([(f"{result.axis} ({result.axis_unit})".removesuffix(" ()"),), *rows], 2),
            *(["", *columns(remarks)] if remarks else []),
        ]
    )


def comparison_figure(result: Comparison, first: Rule, log: bool = False) -> Figure:
    """Both curves, over a band of the stricter one's colour."""
    from maskengine.report import plot

    curves = dict(result.curves)
    if log:
        start, end = result.spans[0].start, result.spans[-1].end
        if start < 0:
            raise InputError("a logarithmic axis cannot show negative values; give a range above 0")
        first_value = min(span.start for span in result.spans if span.specified)
        start = start or first_value * 0.8 or end / 2000
        curves = {
            name: replace(curve, x=curve.x[curve.x >= start], y=curve.y[curve.x >= start])
            for name, curve in curves.items()
        }
    labels = plot.axis_labels(declared_input(first, result.axis), first.kind, result.unit)
    figure = plot.draw(curves, _headline(result), *labels, log)
    for span in result.spans:
        if span.stricter:
            colour = plot.COLOURS[span.stricter == result.b]
            figure.axes[0].axvspan(span.start, span.end, color=colour, alpha=0.1, linewidth=0)
    return figure


def _headline(result: Comparison) -> str:
    if result.stricter:
        ever_equal = 0 in (result.min_difference, result.max_difference)
        how = "stricter or equal" if ever_equal else "stricter"
        return f"{result.stricter} is {how} wherever both have a value."
    if result.min_difference == result.max_difference:
        return "The two are equal wherever both have a value."
    return "Neither is stricter everywhere."


def _place(x: float, result: Comparison) -> str:
    """A value on the axis. One that is a hair off a breakpoint stands for that side of it."""
    near = significant(x, 7) if abs(x) > 1e-8 else 0.0
    is_beside = 1e-12 < abs(x - near) / (abs(near) or 1) < 2e-9
    where = "at" if not is_beside else "just above" if x > near else "just below"
    return f"{where} {near:g} {result.axis_unit}".rstrip()


def _span_cells(span: ComparedSpan, result: Comparison, unit: str) -> tuple[str, ...]:
    where = f"at {span.start:.7g}"
    if span.start != span.end:
        digits = 7 if f"{span.start:g}" == f"{span.end:g}" else 6
        where = f"{span.start:.{digits}g} to {span.end:.{digits}g}"
    if span.min_difference is None or span.max_difference is None:
        return where, f"only {span.specified[0]}" if span.specified else "neither has a value"
    if not span.stricter:
        return where, "equal"
    small, large = sorted(map(abs, (span.min_difference, span.max_difference)))
    sizes = [f"{small:.2f}" if unit == "dB" else show_result(small), show_result(large)]
    return where, f"{span.stricter} is stricter by {' to '.join(dict.fromkeys(sizes))} {unit}"
