"""The `maskengine` command."""

import sys
from functools import cache
from importlib import import_module
from typing import Annotated

import typer

import maskengine
from maskengine.cli.common import examples
from maskengine.cli.endings import Commands, run_to_end

COMMANDS = {
    "list": "list_rules",
    "show": "show",
    "eval": "evaluate",
    "explain": "explain",
    "plot": "plot",
    "validate": "validate",
    "new": "new",
    "draft": "draft",
    "audit": "audit",
    "diff": "diff",
    "check": "check",
    "compare": "compare",
    "epfd": "epfd",
    "export": "export",
    "catalogue": "catalogue",
    "serve": "serve",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"maskengine {maskengine.__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Radio regulatory masks and reference antenna patterns, run from YAML rule files."""


@cache
def _app_of(*names: str) -> typer.Typer:
    app = typer.Typer(
        cls=Commands,
        callback=_options,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        epilog=examples(
            "list",
            "explain S.524-9/30ghz phi=3 elevation=10 stations=4",
            "new mine.yaml --from S.524-9",
        ),
    )
    for name in names:
        module = import_module(f"maskengine.cli.{COMMANDS[name]}")
        app.command(name, epilog=examples(*module.EXAMPLES))(module.run)
    return app


def __getattr__(name: str) -> typer.Typer:
    """`app` has every command, and is built when it is first asked for."""
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _app_of(*COMMANDS)


def main(arguments: list[str] | None = None) -> None:
    # Only the command that is named is loaded, which makes it start sooner.
    first = (sys.argv[1:] if arguments is None else arguments)[:1]
    names = [name for name in first if name in COMMANDS] or COMMANDS
    run_to_end(lambda: _app_of(*names)(arguments, prog_name="maskengine"))
