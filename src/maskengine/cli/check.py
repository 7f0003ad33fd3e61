"""`maskengine check`"""

import os
import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maskengine.cli import common
from maskengine.cli.assignments import split_assignments
from maskengine.errors import InputError, quote
from maskengine.text.output import refuse_input
from maskengine.units import find_unit

if TYPE_CHECKING:
    from maskengine.patterns import Pattern

EXAMPLES = (
    'check dish.csv --against S.524-9 --density "-14 dBW/4kHz" frequency=14.25 --report dish.html',
    'check dish.adf --against S.524-9 --power "4 W" --carrier-bandwidth "2 MHz" frequency=14.25',
    'check antenna.yaml --against 47CFR25.218-2019 --density "-14 dBW/4kHz" --report filing.pdf',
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
        list[str] | None,
        _option("--boresight", "[CUT=]DEG", "The file's angle for the main-beam axis. Repeatable."),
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
    verbose: Annotated[
        bool, typer.Option("--verbose", help="Show every cut, assumption and note on the reading.")
    ] = False,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Judge antenna patterns against limits.

    A FILE is a table, a workbook, the export of a range or a simulator (see docs/patterns.md), or
    an antenna description (.yaml) that joins many. The exit status is 0 for a pass, 1 for a failure
    and 3 when the data cannot settle it.
    """
    from maskengine.compliance.checking import check_each
    from maskengine.compliance.limit_result import FAIL, INCONCLUSIVE, worst_verdict
    from maskengine.compliance.options import by_file, read_question
    from maskengine.compliance.selection import select
    from maskengine.compliance.summary import summary_data, summary_text
    from maskengine.report.compliance import files_read, form_of, write_report

    files, inputs = _files_and_inputs(words)
    library = common.open_library(rules)
    for path in report or ():
        form_of(path)
        refuse_input(path, [*files, *common.rule_paths(rules)])
    question = read_question(
        density, power, carrier_bandwidth, angles, spillover or (), strict, prominence, max_step
    )
    selection = select(library, against, inputs, question.carrier.bandwidth_hz)
    reading = {
        "unit": unit,
        "peak_gain": peak_gain,
        "angle_column": angle_column,
        "level_column": level_column or (),
        "sheet": sheet,
    }
    patterns = _read(files, reading, _by_name(boresight, "--boresight"), cut or [], cross or [])
    for path in report or ():
        refuse_input(path, files_read(patterns))
    names = {pattern.name: [cut.name for cut in pattern.cuts] for pattern in patterns}
    skews = by_file(names, _by_name(skew, "--skew"), "--skew")
    found = check_each(patterns, skews, selection, question)
    for path in report or ():
        write_report(found, path)
    if form is common.Format.json:
        common.print_report(summary_data(found) if len(found) > 1 else found[0].to_dict(), library)
    else:
        print(summary_text(found, verbose) if len(found) > 1 else found[0].to_text(verbose))
        for path in report or ():
            print(f"Wrote {path}")
    statuses = {FAIL: common.AGAINST, INCONCLUSIVE: common.INCONCLUSIVE}
    raise typer.Exit(statuses.get(worst_verdict(result.verdict for result in found), 0))


def _read(
    files: list[str],
    reading: dict[str, Any],
    boresights: dict[str, str],
    cuts: list[str],
    cross: list[str],
) -> list["Pattern"]:
    """The pattern of each file. To a description, the options are defaults for its entries."""
    from maskengine.compliance.options import by_file
    from maskengine.patterns.description.loading import is_description, read_with_defaults
    from maskengine.patterns.prepare import Options, prepare, with_unique_names
    from maskengine.patterns.reader import read_raw

    described = list(filter(is_description, files))
    if described and (cross or any(boresights)):
        option, key = ("--cross", "polarization") if cross else ("--boresight CUT=", "boresight")
        raise InputError(
            f"{option} cannot name the cuts of {described[0]}", hint=f"give {key} in their entries"
        )
    columns = reading["angle_column"], reading["level_column"], reading["sheet"]
    raws = {file: read_raw(file, *columns) for file in files if file not in described}
    names = {f: [cut.name for cut in with_unique_names(raw.cuts)] for f, (raw, _) in raws.items()}
    axes = dict(zip(raws, by_file(names, boresights, "--boresight"), strict=True))
    patterns: list[Pattern] = []
    for file in files:
        if file in described:
            defaults = reading | {"boresight": boresights.get("")}
            patterns.append(read_with_defaults(file, cuts, defaults))
        else:
            raw, sha256 = raws.pop(file)
            options = Options(reading["unit"], reading["peak_gain"], axes[file], cuts, cross)
            patterns.append(prepare(raw, file, sha256, options))
    return patterns


def _files_and_inputs(words: list[str]) -> tuple[list[str], dict[str, str]]:
    def is_file(word: str) -> bool:
        # A unit or a stray = is the rest of an input, and gets that message.
        return os.path.exists(word) or not ("=" in word or find_unit(word))

    files = list(dict.fromkeys(filter(is_file, words)))
    inputs = split_assignments(word for word in words if word not in files)
    if not files:
        raise InputError("name the file of a pattern to check")
    if folder := next(filter(os.path.isdir, files), None):
        hint = f"describe its files first: maskengine new antenna.yaml --scan {shlex.quote(folder)}"
        raise InputError(f"{folder} is a folder", hint=hint)
    return files, inputs


def _by_name(given: list[str] | None, option: str) -> dict[str, str]:
    """The values of an option written as [CUT=]VALUE. The empty name is for every cut."""
    values: dict[str, str] = {}
    for word in given or ():
        name, _, value = (part.strip() for part in word.rpartition("="))
        # Scripts rely on the last plain --boresight overruling an earlier one.
        if values.get(name, value) != value and (name or option != "--boresight"):
            raise InputError(f"{option} is given twice for {quote(name) if name else 'every cut'}")
        values[name] = value
    return values
