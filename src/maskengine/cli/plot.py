"""`maskengine plot`"""

import math
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import typer

from maskengine.cli import common
from maskengine.cli.assignments import SteppedRange, is_range, read_values, split_assignments
from maskengine.engine.call_arguments import given_with_units
from maskengine.engine.rule import (
    Rule,
    cautions_about,
    cautions_along,
    declared_input,
    definition_of,
)
from maskengine.errors import InputError
from maskengine.rulefile.tree import Input
from maskengine.text.numbers import inputs_text
from maskengine.text.output import write_bytes
from maskengine.units import convert

MAX_CURVES = 24
FORMATS = (".png", ".svg", ".pdf")

MOST_FOOTNOTES = 6
EXAMPLES = (
    "plot S.524-9/14ghz S.524-9/30ghz --log --output limits.png",
    "plot F.1245-2/average d_over_lambda=50,200 phi=0:20:0.1 --output patterns.svg",
)


def run(
    words: Annotated[
        list[str], typer.Argument(metavar="ID... [NAME=VALUE]...", help="The rules and inputs.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .png, .svg or .pdf file.")
    ],
    log: Annotated[
        bool, typer.Option("--log", help="Make the horizontal axis logarithmic.")
    ] = False,
    unit: common.UnitOption = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Draw one or more rules.

    The input given as a range is the horizontal axis; without one, it is the input that the rows
    turn on. A list gives one curve for each value.
    """
    from maskengine.analysis.axis import axes, natural_span
    from maskengine.analysis.sampling import sample
    from maskengine.report import plot

    picture = picture_form(output)
    library = common.open_library(rules)
    count = next((index for index, word in enumerate(words) if "=" in word), len(words))
    ids = [word for index, word in enumerate(words) if index < count or _is_id(word)]
    if not ids:
        raise InputError("name at least one rule to plot; 'maskengine list' shows them")
    chosen = [library[rule_id] for rule_id in dict.fromkeys(ids)]
    given = split_assignments(word for word in words if word not in ids)
    declared = {name: declared_in_any(chosen, name) for name in given}
    ranges = [name for name, text in given.items() if is_range(declared[name], text)]
    if len(ranges) > 1:
        raise InputError(f"{' and '.join(ranges)} are both ranges; keep one, and list the others")
    cases = _cases({n: text for n, text in given.items() if n not in ranges}, declared, len(chosen))
    if not (over := next(iter(ranges or axes(chosen[0], cases[0])), None)):
        hint = "give one as a range a:b:step"
        raise InputError(f"{chosen[0].id} has no input left to plot against", hint=hint)
    axis, unit = declared_input(chosen[0], over), unit or chosen[0].unit
    drawn = {}
    cautions = [text for rule in chosen for text in rule.cautions]
    for rule, case in product(chosen, cases):
        own = declared_input(rule, over)
        fixed = {name: text for name, text in case.items() if name in definition_of(rule).inputs}
        if ranges:
            points = SteppedRange(axis, given[over])
            low, high = sorted(points.ends)
            low = _log_start(low, high, points) if log else low
            span = (_in_unit(low, axis, own), _in_unit(high, axis, own))
        else:
            span = natural_span(rule, over, fixed, log)
        if not span[0] < span[1]:
            raise InputError(f"the range of {over} is a single point; give one with two ends")
        curve = sample(rule, over, span, fixed, log)
        if ranges:
            cautions += cautions_about(rule, {**fixed, over: curve.x}, given_with_units(given))
        else:
            cautions += cautions_along(rule, over, curve.x, fixed)
        varied = {name: text for name, text in fixed.items() if text != given[name]}
        label = f"{rule.id} {inputs_text(varied)}".strip()
        if curve.reason:
            common.note(f"{label} is not specified anywhere in this range: {curve.reason}")
        x, y = _in_unit(curve.x, own, axis), convert(curve.y, rule.unit, unit)
        drawn[label] = replace(curve, x=x, y=y)
    if all(curve.reason for curve in drawn.values()):
        raise InputError("there is nothing to draw; change the inputs")
    first = chosen[0]
    title = definition_of(first).heading if len(chosen) == 1 else ""
    shared = inputs_text({n: text for n, text in cases[0].items() if text == given[n]})
    title = f"{title} ({shared})" if title and shared else title or shared
    cautions = list(dict.fromkeys(cautions))
    figure = plot.draw(drawn, title, *plot.axis_labels(axis, first.kind, unit), log)
    plot.add_footnote(figure, footnote(cautions))
    write_bytes(output, plot.figure_bytes(figure, picture), common.files_read(library, rules))
    if form is common.Format.json:
        data = {"file": str(output), "unit": unit, "curves": list(drawn), "cautions": cautions}
        common.print_report(data, library)
    else:
        common.caution(cautions)
        print(f"Wrote {output}")


def picture_form(output: Path) -> str:
    if (suffix := output.suffix.lower()) not in FORMATS:
        raise InputError(f"{output}: a plot's name must end in {', '.join(FORMATS)}")
    return suffix[1:]


def footnote(cautions: list[str]) -> str:
    """The first few cautions. One for each of many curves would leave no room for the chart."""
    shown, rest = cautions[:MOST_FOOTNOTES], len(cautions) - MOST_FOOTNOTES
    shown += [f"{rest} more, which the command lists"] if rest > 0 else []
    return " ".join(f"Caution: {text}{'' if text[-1] in '.?' else '.'}" for text in shown)


def _is_id(word: str) -> bool:
    return "/" in word and "=" not in word


def declared_in_any(rules: list[Rule], name: str) -> Input:
    """An input goes to the rules that have it, and must be known to at least one."""
    having = (rule for rule in rules if name in definition_of(rule).inputs)
    return declared_input(next(having, rules[0]), name)


def _cases(given: dict[str, str], declared: dict[str, Input], rules: int) -> list[dict[str, str]]:
    """Every combination of the listed values, as text for each rule to read in its own units."""
    sizes = {name: len(read_values(declared[name], text)) for name, text in given.items()}
    if rules * math.prod(sizes.values()) > MAX_CURVES:
        raise InputError(f"more than the limit of {MAX_CURVES} curves; list fewer values")
    lists = [text.split(",") if sizes[name] > 1 else [text] for name, text in given.items()]
    return [dict(zip(given, case, strict=True)) for case in product(*lists)]


def _log_start(low: float, high: float, points: SteppedRange) -> float:
    """A logarithmic axis cannot reach 0, so a range from there starts one step in."""
    if low < 0 or high <= 0:
        raise InputError("a logarithmic axis cannot show negative values; start the range above 0")
    return low or min(abs(points[1] - points[0]) if len(points) > 1 else high, high / 10)


def _in_unit(value: Any, source: Input, target: Input) -> Any:
    return convert(value, source.unit, target.unit) if source.unit and target.unit else value
