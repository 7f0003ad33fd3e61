"""`maskengine check`"""

import os
import shlex
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from maskengine.analysis.assignments import split_assignments
from maskengine.cli import common
from maskengine.errors import InputError, quote
from maskengine.text.output import refuse_input
from maskengine.units import find_unit

if TYPE_CHECKING:
    from maskengine.compliance.selection import RuleSelection
    from maskengine.patterns import Pattern

EXAMPLES = (
    'check dish.csv --against S.524-9 --density "-14 dBW/4kHz" frequency=14.25 --report dish.html',
    'check dish.adf --against S.524-9 --power "4 W" --carrier-bandwidth "2 MHz" frequency=14.25',
    'check antenna.yaml --against 47CFR25.218-2019 --density "-14 dBW/4kHz" --report filing.pdf',
    'check az.csv el.csv --against BO.1900-0 --peak-gain "38 dBi" diameter=45cm frequency=21.7',
    'check trace.csv --against 47CFR25.202-2026/f --centre "14.25 GHz" bandwidth=2 power=10',
    "check pfd.csv --against 47CFR25.208-2026/c frequency=18.2 orbit=gso",
    'check --pattern S.580-6/objective --against S.524-9/14ghz --density "-14 dBW/4kHz" '
    "d_over_lambda=57",
)


def _option(name: str, metavar: str, about: str) -> Any:
    return typer.Option(name, metavar=metavar, help=about, show_default=False)


def run(
    against: Annotated[
        list[str], _option("--against", "ID", "A rule, or a document to choose from. Repeatable.")
    ],
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE... [NAME=VALUE]...",
            help="The patterns or traces, and the inputs.",
            show_default=False,
        ),
    ] = None,
    pattern: Annotated[
        str | None, _option("--pattern", "ID", "A reference pattern, in place of a file.")
    ] = None,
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
    centre: Annotated[
        str | None,
        typer.Option(
            "--centre", "--center", metavar="Q", help='A spectrum\'s channel centre: "14.25 GHz".'
        ),
    ] = None,
    rbw: Annotated[
        list[str] | None,
        _option("--rbw", "[FILE=]Q", 'Resolution bandwidth, if not stated: "1 kHz". Repeatable.'),
    ] = None,
    detector: Annotated[
        list[str] | None,
        _option("--detector", "[FILE=]KIND", "average, peak or quasi-peak. Repeatable."),
    ] = None,
    carrier_level: Annotated[
        str | None, _option("--carrier-level", "Q", "0 dBc; else the trace's power in the channel.")
    ] = None,
    level_offset: Annotated[
        str | None, _option("--level-offset", "DB", "Added to a trace, for cables and attenuators.")
    ] = None,
    span: Annotated[
        str | None, _option("--span", "FROM:TO", "Judge only this part of a trace's axis.")
    ] = None,
    axis: Annotated[
        str | None, _option("--axis", "INPUT", "The input that a table runs along, if in doubt.")
    ] = None,
    axis_unit: Annotated[
        str | None, _option("--axis-unit", "UNIT", "Unit of a trace's axis, if it is not stated.")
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
        list[str] | None, _option("--cut", "CUT", "Judge only this cut or trace. Repeatable.")
    ] = None,
    cross: Annotated[
        list[str] | None, _option("--cross", "CUT", "This cut is cross-polar. Repeatable.")
    ] = None,
    angle_column: Annotated[
        str | None,
        typer.Option(
            "--angle-column",
            "--axis-column",
            metavar="COLUMN",
            help="Heading or number of the angles, or of a trace's axis.",
        ),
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
    """Judge antenna patterns, spectra and other levels against limits.

    For an antenna, a FILE is a table, a workbook, the export of a range or a simulator (see
    docs/patterns.md), or a description (.yaml) that joins many. For a rule along another axis it is
    a table or an analyser's trace (see docs/spectra.md). The exit status is 0 for a pass, 1 for a
    failure and 3 when the data cannot settle it.
    """
    from maskengine.compliance.checking import Request
    from maskengine.compliance.limit_result import FAIL, INCONCLUSIVE, worst_verdict
    from maskengine.compliance.options import by_file, refuse_options
    from maskengine.compliance.summary import summary_data, summary_text
    from maskengine.patterns.traces.reader import read_chosen
    from maskengine.patterns.traces.table import Choice
    from maskengine.report.compliance import files_read, form_of, write_report

    files, inputs = _files_and_inputs(words or [], pattern)
    library = common.open_library(rules)
    for path in report or ():
        form_of(path)
        refuse_input(path, [*files, *common.rule_paths(rules)])
    request = Request(
        library,
        against,
        inputs,
        *(density, power, carrier_bandwidth, angles, spillover or (), strict, prominence, max_step),
        *(axis, span, level_offset, centre, _by_name(rbw, "--rbw")),
        *(_by_name(detector, "--detector"), carrier_level),
    )
    skews, columns = _by_name(skew, "--skew"), (angle_column, level_column or ())
    if pattern:
        reading = {"unit": unit, "boresight": boresight, "cut": cut, "cross": cross, "sheet": sheet}
        named = {"axis_unit": axis_unit, "angle_column": angle_column, "level_column": level_column}
        refuse_options("a reference pattern", **reading, **named)
        found = [request.of_reference(library[pattern], skews or None, peak_gain)]
    elif traces := request.traces_in(
        files,
        lambda axes: read_chosen(files, Choice(*columns, axes), unit, axis_unit, sheet, cut or ()),
    ):
        unused = {"skew": skew, "peak_gain": peak_gain, "boresight": boresight, "cross": cross}
        found = [request.of_traces(traces, **unused)]
    else:
        selection = request.for_antennas()
        refuse_options("a pattern, whose heading gives the angles' unit", axis_unit=axis_unit)
        options = dict(zip(("angle_column", "level_column"), columns, strict=True))
        options |= {"unit": unit, "peak_gain": peak_gain, "sheet": sheet}
        boresights = _by_name(boresight, "--boresight")
        patterns = _read(files, selection, options, boresights, cut or [], cross or [])
        for path in report or ():
            refuse_input(path, files_read(patterns))
        names = {each.name: [cut.name for cut in each.cuts] for each in patterns}
        found = request.of_patterns(patterns, by_file(names, skews, "--skew"), selection)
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
    selection: "RuleSelection",
    reading: dict[str, Any],
    boresights: dict[str, str],
    cuts: list[str],
    cross: list[str],
) -> list["Pattern"]:
    """The pattern of each file. To a description, the options are defaults for its entries."""
    from maskengine.compliance.below_peak import Gain, read_for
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

    def read(file: str, peak_gain: Gain) -> "Pattern":
        if file in described:
            defaults = reading | {"boresight": boresights.get(""), "peak_gain": peak_gain}
            return read_with_defaults(file, cuts, defaults)
        raw, sha256 = raws[file]
        options = Options(reading["unit"], peak_gain, axes[file], cuts, cross)
        return prepare(raw, file, sha256, options)

    return [read_for(selection, partial(read, file), reading["peak_gain"]) for file in files]


def _files_and_inputs(words: list[str], reference: str | None) -> tuple[list[str], dict[str, str]]:
    def is_file(word: str) -> bool:
        # A unit or a stray = is the rest of an input, and gets that message.
        return os.path.exists(word) or not ("=" in word or find_unit(word))

    files = list(dict.fromkeys(filter(is_file, words)))
    inputs = split_assignments(word for word in words if word not in files)
    if files and reference:
        problem = f"--pattern stands in place of a file, but {quote(files[0])} is given too"
        raise InputError(problem, hint="give one of them")
    if not (files or reference):
        raise InputError("name the file of a pattern or a trace to check, or give --pattern ID")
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
