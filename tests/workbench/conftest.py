"""A workbench that the test starts, and a browser on it.

`server` is shared by the tests of a file, and `start_server` gives a test one of its own.
`visit("/library")` opens a page. An error in its console, a dialog, a request to another host or a
traceback of the server fails the test.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest

PATIENCE_S = 90


class Server:
    """`maskengine serve` in a process of its own, on a free port."""

    token = "the-token"

    def __init__(self, folder, port=0):
        self.folder, self.port = Path(folder), port
        self.start()

    def start(self):
        pytest.importorskip("nicegui")
        self._scratch = tempfile.TemporaryDirectory()
        self._log = Path(self._scratch.name, "log")
        words = ["serve", self.folder, "--port", self.port, "--token", self.token, "--no-browser"]
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", "maskengine", *map(str, words)],
                cwd=self._scratch.name,
                stdout=log,
                stderr=log,
                env=_environment(),
            )
        deadline = time.monotonic() + PATIENCE_S
        while "Ctrl-C" not in self.output:
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.process.kill()
                pytest.fail(f"the server did not start:\n{self.output}")
            time.sleep(0.05)
        self.address = next(word for word in self.output.split() if word.startswith("http://"))
        self.url = self.address.partition("/?")[0]
        self.port = int(self.url.rpartition(":")[2])

    @property
    def output(self):
        return self._log.read_text()

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(PATIENCE_S)
        finally:
            self.process.kill()
        assert "Traceback" not in self.output, self.output

    def restart(self):
        """Stop, and start on the same port. Close the pages first: a lost socket is an error."""
        self.stop()
        self.start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


def _environment():
    # NiceGUI behaves differently where it sees pytest's variables.
    hidden = ("PYTEST_", "MASKENGINE_RULES")
    return {name: text for name, text in os.environ.items() if not name.startswith(hidden)}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """A workbench on `server.folder`, which starts empty."""
    with Server(tmp_path_factory.mktemp("folder")) as running:
        yield running


@pytest.fixture
def client(server):
    """Asks `server` over HTTP, with its token."""
    headers = {"Authorization": f"Bearer {server.token}"}
    with httpx.Client(
        base_url=server.url, headers=headers, trust_env=False, timeout=PATIENCE_S
    ) as opened:
        yield opened


@pytest.fixture
def start_server():
    with ExitStack() as stack:
        yield lambda folder: stack.enter_context(Server(folder))


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_S * 1000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, request):
    """Opens a path in a new tab, of `server` unless `on` is another, and waits for its socket."""
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(PATIENCE_S * 1000)
    problems, own = [], ["data:", "blob:", "about:"]

    def check_address(sent):
        if not sent.url.startswith(tuple(own)):
            problems.append(f"request to {sent.url}")

    def open_(path="/", on=None):
        on = on or request.getfixturevalue("server")
        own.extend([f"{on.url}/", f"ws://127.0.0.1:{on.port}/"])
        page = context.new_page()
        page.on("request", check_address)
        page.on("websocket", check_address)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        page.goto(f"{on.url}{path}{'&' if '?' in path else '?'}token={on.token}")
        page.wait_for_function("window.did_handshake")
        return page

    open_.problems = problems
    yield open_
    seen = list(problems)
    context.close()
    assert seen == []
