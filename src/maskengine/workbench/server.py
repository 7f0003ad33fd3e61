"""The server: the screens and the API in one process, behind the guard."""

import errno
import os
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlencode

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from maskengine.errors import InputError
from maskengine.workbench import audit, check, frame, home, library
from maskengine.workbench.api import make_api
from maskengine.workbench.editor import routes as editor
from maskengine.workbench.folder import Folder
from maskengine.workbench.guards import LARGEST_REQUEST, LOOPBACK, Guard, check_token

# Each adds its pages.
SCREENS: list[Callable[[Folder], None]] = [
    home.register,
    library.register,
    editor.register,
    audit.register,
    check.register,
]

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<rect width="32" height="32" rx="6" fill="#12395b"/>'
    '<path d="M5 8h5q2 10 9 11v5h8" fill="none" stroke="#fff" stroke-width="3"/></svg>'
)


def serve(root: Path, port: int, token: str | None, announce: Callable[[str, str], None]) -> None:
    """Run until stopped.

    Once requests are taken, `announce` is given the address, and another that opens only once.
    """
    if not root.is_dir():
        problem = "this is a file" if root.exists() else "there is no such folder"
        raise InputError(f"{root}: {problem}", hint="name the folder of your own files")
    token = secrets.token_urlsafe(24) if token is None else token
    check_token(token)
    with listen(port) as listener:
        port = listener.getsockname()[1]
        site = _site(Folder(root))
        ticket = secrets.token_urlsafe(24)
        addresses = [
            f"http://{LOOPBACK}:{port}/?{urlencode({'token': t})}" for t in (token, ticket)
        ]
        app.on_startup(lambda: announce(*addresses))
        config = uvicorn.Config(
            Guard(site, token, port, ticket),
            log_config=None,
            access_log=False,
            proxy_headers=False,
            server_header=False,
            ws_max_size=LARGEST_REQUEST,
            timeout_graceful_shutdown=3,
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        is_busy = error.errno == errno.EADDRINUSE
        why = "is in use" if is_busy else f"cannot be opened ({os.strerror(error.errno or 0)})"
        hint = "name another with --port, or take any free one with --port 0"
        raise InputError(f"port {port} {why}", hint=hint) from None


def _site(folder: Folder) -> FastAPI:
    # FastAPI's own pages of documentation load their scripts from another host.
    site = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    site.mount("/api", make_api(folder))
    frame.install()
    for register in SCREENS:
        register(folder)
    ui.run_with(
        site,
        root=frame.no_such_page,
        title="maskengine",
        favicon=_ICON,
        language="en-US",
        reconnect_timeout=30,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    return site
