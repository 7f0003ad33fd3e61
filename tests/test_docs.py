"""Every example in the README and docs/ runs, page by page, in a folder with `examples/` in it.

- A `console` block holds `$ command` lines, each followed by its output. `...` stands for any
  text. A command with no output shown only has to run. `# exit 2` after it gives its status.
- A `pycon` block is a doctest. A `python` block is run. They share names within a page.
- A block after `<!-- file: NAME -->` is saved under that name.
- `<!-- needs: PROGRAM -->` before a block skips the block when the program is not installed.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(?:<!-- (file|needs): (\S+) -->\n)?```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE
)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, shown in re.findall(
        r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE
    ):
        done = subprocess.run(
            ["bash", "-c", command],
            env={**os.environ, "PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        status = re.search(r"# exit (\d)$", command)
        assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}"
        if shown.strip():
            same = doctest.OutputChecker().check_output(shown, done.stdout, FLAGS)
            assert same, f"{command}\nthe page shows:\n{shown}\nbut it printed:\n{done.stdout}"


def run_doctest(block, names, page):
    test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed == 0
    names.update(test.globs)


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for directive, argument, language, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if directive == "file":
            Path(argument).write_text(block, encoding="utf-8")
        elif directive == "needs" and not shutil.which(argument):
            continue
        elif language == "console":
            run_console(block)
        elif language == "pycon":
            run_doctest(block, names, page)
        elif language == "python":
            exec(block, names)  # noqa: S102


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:)([^)#]+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
