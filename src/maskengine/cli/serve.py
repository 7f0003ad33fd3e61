"""`maskengine serve`"""

import webbrowser
from importlib.util import find_spec
from pathlib import Path
from threading import Thread
from typing import Annotated

import typer

from maskengine.cli import common
from maskengine.errors import InputError

EXAMPLES = ("serve", "serve my-rules --port 9000 --no-browser")

USUAL_PORT = 8524


def run(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="[FOLDER]", help="The folder of your own files.", show_default="this one"
        ),
    ] = Path(),
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="0 takes any free port.")
    ] = USUAL_PORT,
    token: Annotated[
        str | None,
        typer.Option("--token", metavar="T", help="The secret to ask for, if not a random one."),
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the workbench in a browser.

    It shows, edits, audits and checks the files of one folder, and has an HTTP API. Only this
    computer can reach it, with the token in the address that is printed.
    """
    if not all(map(find_spec, ("nicegui", "fastapi", "uvicorn"))):
        hint = 'add it with: pip install "maskengine[workbench]"'
        raise InputError("the workbench is not installed", hint=hint)
    from maskengine.workbench.server import serve

    if common.rule_paths(None):
        common.note("MASKENGINE_RULES is not used: the workbench reads only its own folder")

    def announce(address: str, for_browser: str) -> None:
        print(f"The workbench on {folder.resolve()} is at\n  {address}", flush=True)
        print("Press Ctrl-C to stop it.", flush=True)
        if not no_browser:
            # A browser in the terminal would not return until it is closed.
            Thread(target=webbrowser.open, args=[for_browser], daemon=True).start()

    serve(folder, port, token, announce)
