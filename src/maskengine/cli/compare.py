"""`maskengine compare`"""

from pathlib import Path
from typing import Annotated

import typer

from maskengine.analysis.assignments import (
    declared_in_any,
    is_range,
    read_values,
    single_texts,
    split_assignments,
)
from maskengine.cli import common
from maskengine.cli.plot import footnote, picture_form
from maskengine.errors import InputError
from maskengine.text.output import write_bytes

EXAMPLES = (
    "compare S.524-9/14ghz 47CFR25.218-2019/f1 --output both.png",
    "compare S.465-6/reference S.580-6/objective d_over_lambda=100 phi=1:48",
)


def run(
    first: Annotated[str, typer.Argument(metavar="A", help="A rule. The result is in its unit.")],
    second: Annotated[str, typer.Argument(metavar="B", help="The rule to compare it with.")],
    words: common.InputsArgument = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="A plot, as .png, .svg or .pdf."),
    ] = None,
    log: Annotated[
        bool, typer.Option("--log", help="Make the plot's horizontal axis logarithmic.")
    ] = False,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Say which of two rules is stricter, where, and by how much.

    They are compared along their axis, or along the input given as FROM:TO. The exit status is 0
    whichever is stricter.
    """
    from maskengine.compliance.comparison import compare
    from maskengine.report.comparison import comparison_text

    picture = output and picture_form(output)
    library = common.open_library(rules)
    a, b = library[first], library[second]
    given = split_assignments(words)
    declared = {name: declared_in_any([a, b], name) for name in given}
    ranges = [name for name, text in given.items() if is_range(declared[name], text)]
    if len(ranges) > 1:
        raise InputError(f"{' and '.join(ranges)} are both ranges; keep one")
    over = between = None
    if ranges:
        over = ranges[0]
        text = given.pop(over)
        if text.count(":") > 2:
            raise InputError(f"{over}={text} is not a range", hint="write first:last, as in 2:48")
        # A step is allowed, as in the other commands, but the comparison needs none.
        ends = read_values(declared[over], ",".join(text.split(":")[:2]))
        if len(ends) != 2:
            raise InputError(f"{over}={text}: a decimal is written with a point")
        between = float(ends[0]), float(ends[1])
    for name, text in given.items():
        single_texts(a if name in a.inputs or name not in b.inputs else b, {name: text})
    result = compare(a, b, given, over=over, between=between)
    if output and picture:
        from maskengine.report import plot
        from maskengine.report.comparison import comparison_figure

        figure = comparison_figure(result, a, log)
        plot.add_footnote(figure, footnote(list(result.cautions)))
        write_bytes(output, plot.figure_bytes(figure, picture), common.files_read(library, rules))
    if form is common.Format.json:
        common.print_report(result.to_dict(), library)
    else:
        print(comparison_text(result))
