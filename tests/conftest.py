import json
import os
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from maskengine.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _no_user_rules(monkeypatch):
    monkeypatch.delenv("MASKENGINE_RULES", raising=False)


@pytest.fixture(scope="session")
def test_data():
    """The folder of source texts, samples and reference values, which is not part of a clone."""
    folder = os.environ.get("MASKENGINE_TEST_DATA")
    if not folder:
        pytest.skip("MASKENGINE_TEST_DATA does not name the folder of outside test data")
    return Path(folder)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda word: pytest.fail(f"{word} in JSON"))


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        with pytest.raises(SystemExit) as stopped:
            main([str(word) for word in words])
        return Outcome(stopped.value.code or 0, *capsys.readouterr())

    return run


@pytest.fixture
def open_page():
    """Opens an HTML file in Chromium. A script error, a dialog or a network request fails."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    problems = []

    def allow_only_files(route):
        if route.request.url.startswith("file:"):
            route.continue_()
        else:
            problems.append(f"request to {route.request.url}")
            route.abort()

    def open_(path):
        page = browser.new_page()
        page.route("**/*", allow_only_files)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("dialog", lambda dialog: (problems.append(dialog.message), dialog.dismiss()))
        page.goto(Path(path).resolve().as_uri())
        return page

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield open_
        browser.close()
    assert problems == []
