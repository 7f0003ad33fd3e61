"""No failure passes for a verdict: crashes, full disks, closed pipes, signals and odd text."""

import json
import os
import re
import signal
import subprocess
import sys
import warnings
from pathlib import Path
from xml.etree import ElementTree

import pytest
from epfd_support import geo, scenario, system
from support import ROOT

from maskengine import CautionWarning

posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's devices and signals")
ESCAPE = "\x1b[31m"
RULES = """\
format: 1
document: {id: X}
inputs: {phi: {unit: deg, min: 0, max: 180}}
rules:
  r: {ref: a, kind: limit, unit: dBi, formula: 60}
"""
DISH = f"Angle (deg),{ESCAPE}Co-polar gain (dBi),Cross-polar gain (dBi)\n"
DISH += "".join(f"{angle},{30 - abs(angle) / 5},-30\n" for angle in range(-180, 181))
CHECK = ["check", ROOT / "examples/synthetic-dish.csv", "--against", "X/r", "--rules", "x.yaml"]


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("x.yaml").write_text(RULES)


def process(*words, first="pass", **options):
    """The command in a process of its own, after the Python statements `first`."""
    code = f"from maskengine.cli.main import main\n{first}\nmain()"
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run([sys.executable, "-c", code, *words], text=True, timeout=300, **options)


@pytest.mark.parametrize(
    "error",
    [KeyError("x"), EOFError(), BrokenPipeError(32, "x"), MemoryError(), OSError("a\n" * 500)],
)
def test_anything_unforeseen_ends_in_a_short_message_and_70(cli, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr("maskengine.cli.common.load_with_faults", fail)
    monkeypatch.delenv("MASKENGINE_DEBUG", raising=False)
    done = cli("show", "S.524-9/30ghz")
    assert (done.status, done.out) == (70, "")
    assert re.match(
        rf"error: unforeseen {type(error).__name__}.* \(in cli/common.py:\d+\)", done.err
    )
    assert len(done.err.splitlines()) == 2
    assert len(done.err) < 500
    monkeypatch.setenv("MASKENGINE_DEBUG", "1")
    assert "Traceback" in cli("show", "S.524-9/30ghz").err


@pytest.mark.filterwarnings("always::maskengine.CautionWarning")
def test_a_warning_of_the_package_is_a_plain_line(cli, monkeypatch):
    def warn(_):
        warnings.warn("mind this", CautionWarning, stacklevel=1)
        return []

    monkeypatch.setattr("maskengine.cli.common.rule_paths", warn)
    assert cli("show", "S.524-9/30ghz").err == "caution: mind this\n"


@posix
@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "status"),
    [
        (CHECK, 0),
        (["eval", "X/r", "phi=0:180:0.01", "--rules", "x.yaml"], 0),
        (["show", "no-such-rule"], 2),
    ],
)
def test_a_reader_that_stops_changes_no_status(words, status):
    reader, writer = os.pipe()
    os.close(reader)
    done = process(*words, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == status


@posix
@pytest.mark.slow
@pytest.mark.parametrize("words", [CHECK, ["list"], ["--help"]])
def test_a_full_disk_under_standard_output(words):
    with open("/dev/full", "w") as full:
        done = process(*words, stdout=full)
    assert done.returncode == 2
    assert done.stderr == "error: standard output cannot be written (No space left on device)\n"


@posix
@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "room"),
    [
        (["export", "S.524-9/30ghz", "--to", "xlsx", "--output", "out/a.xlsx"], 2000),
        (["epfd", "s.yaml", "--output", "out"], 200_000),
    ],
)
@pytest.mark.parametrize("lxml", ["True", "False"])
def test_a_full_disk_under_a_workbook(words, room, lxml):
    Path("out").mkdir()
    Path("s.yaml").write_text(json.dumps(scenario(system(geo(0)))))
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    done = process(
        *words,
        first=limit,
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1", "OPENPYXL_LXML": lxml},
    )
    assert (done.returncode, os.listdir("out")) == (2, [])
    assert re.fullmatch("error: .* cannot be written .*\n", done.stderr)


@posix
@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_during_a_write_leaves_no_file(name):
    number = getattr(signal, name)
    stop = f"import os, signal; signal.signal({number:d}, signal.SIG_DFL)\n"
    stop += f"os.replace = lambda *_: signal.raise_signal({number:d})"
    done = process("new", "mine.yaml", first=stop)
    assert (done.returncode, done.stderr, os.listdir()) == (128 + number, "", ["x.yaml"])


def test_the_streams_and_the_signals_are_left_as_they_were(cli):
    before = sys.stdout, sys.stderr, signal.getsignal(signal.SIGTERM), warnings.showwarning
    cli("--version")
    assert before == (
        sys.stdout,
        sys.stderr,
        signal.getsignal(signal.SIGTERM),
        warnings.showwarning,
    )


@posix
@pytest.mark.parametrize(
    "words", [["check", f"{ESCAPE}.csv", *CHECK[2:]], ["validate", f"{ESCAPE}\r\x9b"]]
)
def test_control_characters_are_spelled_out_on_a_terminal(cli, words):
    Path(f"{ESCAPE}.csv").write_text(DISH)
    done = cli(*words)
    assert "\\x1b[31m" in done.out + done.err
    assert not re.search("[\x1b\r\x9b]", done.out + done.err)


@posix
@pytest.mark.slow
@pytest.mark.parametrize("report", ["r.html", "r.svg", "r.pdf"])
def test_a_latin_1_file_name_and_an_odd_heading_in_a_report(cli, report):
    name = os.fsdecode(b"r\xe9f.csv")
    Path(name).write_text(DISH)
    done = cli("check", name, *CHECK[2:], "--report", report)
    assert done.status in (0, 3)
    assert "r\\xe9f.csv" in done.out
    if report != "r.pdf":
        text = Path(report).read_text(encoding="utf-8")
        assert "r\\xe9f.csv" in text
        assert "\x1b" not in text
    if report == "r.svg":
        ElementTree.fromstring(text)
