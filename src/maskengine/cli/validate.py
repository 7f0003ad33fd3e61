"""`maskengine validate`"""

from pathlib import Path
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.engine.library import checked_file, load_with_faults, user_files
from maskengine.errors import Fault, RuleFileError
from maskengine.patterns import Antenna, read_antenna
from maskengine.patterns.description.loading import has_cuts
from maskengine.text.numbers import counted

EXAMPLES = ("validate mine.yaml", "validate my-rules --strict --format json")
_PATHS_HELP = "Rule files, folders of them, or antenna descriptions."


def run(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", help=_PATHS_HELP)],
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 2 on a warning too.")
    ] = False,
    form: common.FormatOption = common.Format.text,
    rules: common.RulesOption = None,
) -> None:
    """Report every fault and likely slip in rule files, with its line and column."""
    descriptions = [path for path in dict.fromkeys(paths) if _is_antenna(path)]
    rule_paths = [path for path in paths if path not in descriptions]
    library, faults = load_with_faults([*common.rule_paths(rules), *rule_paths])
    antennas = _antennas(descriptions, faults)
    valid = user_files(library)
    warnings = [found for name in valid for found in checked_file(library, name).warnings]
    for antenna in antennas:
        warnings += [Fault(antenna.name, 1, 1, x, warning="caution") for x in antenna.cautions]
    if form is common.Format.json:
        report = {
            "errors": [fault.to_dict() for fault in faults],
            "warnings": [warning.to_dict() for warning in warnings],
            "valid": [*valid.values(), *(antenna.name for antenna in antennas)],
        }
        common.print_report(report, library)
    else:
        replaced = library.replaced
        for document_id, file in valid.items():
            count = len(checked_file(library, document_id).rules)
            replaces = ", in place of the built-in one" if document_id in replaced else ""
            print(f"{file}: valid; {document_id}{replaces}, with {counted(count, 'rule')}")
        for antenna in antennas:
            print(f"{antenna.name}: valid; an antenna with {counted(len(antenna.cuts), 'cut')}")
        if warnings:
            print(*warnings, counted(len(warnings), "warning"), sep="\n")
        if faults:
            print(*faults, counted(len(faults), "fault"), sep="\n")
    if faults or (strict and warnings):
        raise typer.Exit(common.BAD_INPUT)


def _is_antenna(path: Path) -> bool:
    return path.is_file() and has_cuts(path)


def _antennas(paths: list[Path], faults: list[Fault]) -> list[Antenna]:
    """The descriptions that can be read with their files. The others add to `faults`."""
    antennas = []
    for path in paths:
        try:
            antennas.append(read_antenna(path))
        except RuleFileError as error:
            faults += error.errors
    return antennas
