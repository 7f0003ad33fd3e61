"""The `maskengine` command."""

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

app = typer.Typer(
    cls=Commands,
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
for _name, _file in COMMANDS.items():
    _module = import_module(f"maskengine.cli.{_file}")
    app.command(_name, epilog=examples(*_module.EXAMPLES))(_module.run)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"maskengine {maskengine.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Radio regulatory masks and reference antenna patterns, run from YAML rule files."""


def main(arguments: list[str] | None = None) -> None:
    run_to_end(lambda: app(arguments, prog_name="maskengine"))
