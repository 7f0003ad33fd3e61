"""The options and the output that all commands share."""

import json
import os
import sys
from collections.abc import Iterable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from maskengine.engine.library import Library, load_with_faults, rule_files
from maskengine.errors import Fault, RuleFileError
from maskengine.text.layout import json_ready

AGAINST, BAD_INPUT, INCONCLUSIVE = 1, 2, 3


class Format(StrEnum):
    text = "text"
    json = "json"


FormatOption = Annotated[
    Format, typer.Option("--format", case_sensitive=False, help="How to write the result.")
]
RulesOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--rules",
        metavar="PATH",
        help="A rule file or a folder of them, besides those in MASKENGINE_RULES. Repeatable.",
    ),
]
UnitOption = Annotated[
    str | None, typer.Option("--unit", metavar="UNIT", help="Convert the result, as to dBW/4kHz.")
]
RuleArgument = Annotated[str, typer.Argument(metavar="ID", help="The rule, as document/rule.")]
InputsArgument = Annotated[
    list[str] | None, typer.Argument(metavar="[NAME=VALUE]...", help="The inputs.")
]


def examples(*commands: str) -> str:
    """The end of a command's help. The \\b keeps the lines from being wrapped together."""
    return "\b\nExamples:\n" + "\n".join(f"  maskengine {command}" for command in commands)


def rule_paths(rules: Iterable[Path] | None) -> list[Path]:
    listed = os.environ.get("MASKENGINE_RULES", "").split(os.pathsep)
    return [*(Path(name) for name in listed if name), *(rules or ())]


def valid_rules(rules: Iterable[Path] | None) -> tuple[Library, list[Fault]]:
    """The rules that could be loaded, and the faults of the rest."""
    library, faults = load_with_faults(rule_paths(rules))
    for document_id, file in library.replaced.items():
        note(f"{file} replaces the built-in {document_id}")
    return library, faults


def open_library(rules: Iterable[Path] | None) -> Library:
    """The rules to answer from. Any fault stops the command: that file may replace a rule."""
    library, faults = valid_rules(rules)
    if faults:
        raise RuleFileError(faults)
    return library


def files_read(library: Library, rules: Iterable[Path] | None = None) -> list[str | Path]:
    """The rule files in use, which no output may replace."""
    return [*rule_files(library), *rule_paths(rules)]


def note(message: str) -> None:
    print(f"note: {message}", file=sys.stderr)


def caution(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"caution: {message}", file=sys.stderr)


def to_json(data: Any, indent: int | None = 2) -> str:
    return json.dumps(json_ready(data), indent=indent, allow_nan=False)


def print_report(data: dict[str, Any], library: Library) -> None:
    """Write a command's JSON, which says which built-in documents were replaced."""
    print(to_json({**data, "replaced": library.replaced}))
