"""`maskengine plot`"""

from pathlib import Path
from typing import Annotated

import typer

from maskengine.analysis.assignments import split_assignments
from maskengine.cli import common
from maskengine.errors import InputError
from maskengine.text.output import write_bytes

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
    from maskengine.analysis.charts import chart_of
    from maskengine.report import plot

    picture = picture_form(output)
    library = common.open_library(rules)
    count = next((index for index, word in enumerate(words) if "=" in word), len(words))
    ids = [word for index, word in enumerate(words) if index < count or _is_id(word)]
    if not ids:
        raise InputError("name at least one rule to plot; 'maskengine list' shows them")
    chosen = [library[rule_id] for rule_id in dict.fromkeys(ids)]
    given = split_assignments(word for word in words if word not in ids)
    chart = chart_of(chosen, given, unit, log, on_note=common.note)
    drawn, cautions, unit = chart.curves, chart.cautions, chart.unit
    figure = plot.draw(drawn, chart.title, *plot.axis_labels(chart.axis, chosen[0].kind, unit), log)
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
