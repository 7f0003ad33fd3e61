"""`maskengine check`"""

import os
from pathlib import Path
from typing import Annotated, Any

import typer

from maskengine.cli import common
from maskengine.cli.assignments import split_assignments
from maskengine.errors import InputError, quote
from maskengine.text.output import refuse_input
from maskengine.units import find_unit

EXAMPLES = (
    'check dish.csv --against S.524-9 --density "-14 dBW/4kHz" frequency=14.25 --report dish.html',
    'check dish.adf --against S.524-9 --power "4 W" --carrier-bandwidth "2 MHz" frequency=14.25',
    'check az.csv el.csv --against BO.1900-0 --peak-gain "38 dBi" diameter=45cm frequency=21.7',
)


def _option(name: str, metavar: str, about: str) -> Any:
    return typer.Option(name, metavar=metavar, help=about, show_default=False)


def run(
    words: Annotated[
        list[str],
        typer.Argument(metavar="FILE... [NAME=VALUE]...", help="The patterns, and the inputs."),
    ],
    against: Annotated[
        list[str], _option("--against", "ID", "A rule, or a document to choose from. Repeatable.")
    ],
    density: Annotated[
        str | None, _option("--density", "Q", 'Density at the antenna input: "-14 dBW/4kHz".')
    ] = None,
    power: Annotated[
        str | None, _option("--power", "Q", 'Power at the antenna input: "10 dBW" or "4 W".')
    ] = None,
    carrier_bandwidth: Annotated[
        str | None, _option("--carrier-bandwidth", "Q", 'Width of the carrier: "2 MHz".')
    ] = None,
    angles: Annotated[
        str | None, _option("--angles", "FROM:TO", "Judge only these angles, on both sides.")
    ] = None,
    skew: Annotated[
        list[str] | None,
        _option("--skew", "[CUT=]DEG", "Angle of a cut from the GSO arc; 0 if none. Repeatable."),
    ] = None,
    spillover: Annotated[
        list[str] | None,
        _option("--spillover", "FROM:TO", "Where the main reflector spills over. Repeatable."),
    ] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Use no tolerance.")] = False,
    prominence: Annotated[
        str, _option("--prominence", "DB", "How far a side-lobe peak stands out; 2 if none.")
    ] = "2",
    max_step: Annotated[
        str | None, _option("--max-step", "DEG", "Widest step that still shows the side lobes.")
    ] = None,
    peak_gain: Annotated[
        str | None, _option("--peak-gain", "Q", 'Peak gain of a relative pattern: "43.2 dBi".')
    ] = None,
    unit: Annotated[
        str | None, _option("--unit", "UNIT", "Unit of the levels, if the file does not say.")
    ] = None,
    boresight: Annotated[
        str | None, _option("--boresight", "DEG", "The file's angle for the main-beam axis.")
    ] = None,
    cut: Annotated[
        list[str] | None, _option("--cut", "CUT", "Judge only this cut. Repeatable.")
    ] = None,
    cross: Annotated[
        list[str] | None, _option("--cross", "CUT", "This cut is cross-polar. Repeatable.")
    ] = None,
    angle_column: Annotated[
        str | None, _option("--angle-column", "COLUMN", "Heading or number of the angles.")
    ] = None,
    level_column: Annotated[
        list[str] | None,
        _option("--level-column", "COLUMN", "Heading or number of the levels. Repeatable."),
    ] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "Read only this sheet.")] = None,
    report: Annotated[
        list[Path] | None,
        _option("--report", "FILE", "Write .html, .png, .svg, .pdf, .xlsx or .csv. Repeatable."),
    ] = None,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Judge antenna patterns against limits.

    A pattern is a CSV, text, xlsx, MSI Planet, NSMA or GRASP file. The exit status is 0 for a
    pass, 1 for a failure and 3 when the data cannot settle it.
    """
    from maskengine.compliance import check, results
    from maskengine.compliance.options import skews_for
    from maskengine.patterns import read_pattern
    from maskengine.report.compliance import form_of, write_report

    files, inputs = _files_and_inputs(words)
    library = common.open_library(rules)
    for path in report or ():
        form_of(path)
        refuse_input(path, [*files, *common.rule_paths(rules)])
    patterns = [
        read_pattern(
            file,
            unit=unit,
            peak_gain=peak_gain,
            boresight=boresight,
            cuts=cut or (),
            cross=cross or (),
            angle_column=angle_column,
            level_columns=level_column or (),
            sheet=sheet,
        )
        for file in files
    ]
    found = [
        check(
            pattern,
            against,
            inputs,
            density=density,
            power=power,
            carrier_bandwidth=carrier_bandwidth,
            angles=angles,
            skew=skews,
            spillover=spillover or (),
            strict=strict,
            prominence=prominence,
            max_step=max_step,
            library=library,
        )
        for pattern, skews in zip(patterns, skews_for(patterns, _skews(skew)), strict=True)
    ]
    for path in report or ():
        write_report(found, path)
    if form is common.Format.json:
        data = results.summary_data(found) if len(found) > 1 else found[0].to_dict()
        common.print_report(data, library)
    else:
        summary = [results.summary_text(found)] if len(found) > 1 else []
        written = ["\n".join(f"Wrote {path}" for path in report)] if report else []
        print("\n\n".join([*map(str, found), *summary, *written]))
    statuses = {results.FAIL: common.AGAINST, results.INCONCLUSIVE: common.INCONCLUSIVE}
    raise typer.Exit(statuses.get(results.worst_verdict(result.verdict for result in found), 0))


def _files_and_inputs(words: list[str]) -> tuple[list[str], dict[str, str]]:
    def is_file(word: str) -> bool:
        # A unit or a stray = is the rest of an input, and gets that message.
        return os.path.exists(word) or not ("=" in word or find_unit(word))

    files = list(dict.fromkeys(filter(is_file, words)))
    inputs = split_assignments(word for word in words if word not in files)
    if not files:
        raise InputError("name the file of a pattern to check")
    return files, inputs


def _skews(given: list[str] | None) -> dict[str, str]:
    skews: dict[str, str] = {}
    for word in given or ():
        name, _, value = word.rpartition("=")
        if skews.setdefault(name.strip(), value) != value:
            raise InputError(f"--skew is given twice for {quote(name) if name else 'every cut'}")
    return skews
