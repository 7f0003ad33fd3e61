"""How `maskengine serve` starts, refuses to start, and stops."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow


@pytest.mark.skipif(sys.platform != "linux", reason="reads the kernel's table of sockets")
def test_it_listens_on_loopback_only(server):
    tables = [path.read_text() for path in Path("/proc/net").glob("tcp*")]
    rows = [line.split() for table in tables for line in table.splitlines()]
    listening = [
        row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{server.port:04X}")
    ]
    assert listening == [f"0100007F:{server.port:04X}"]


def test_a_busy_port_is_one_message(cli, server):
    done = cli("serve", "--port", server.port, "--no-browser")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert done.err.startswith(f"error: port {server.port} is in use; name another with --port")


def test_a_missing_extra_is_one_message(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    done = cli("serve")
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert "not installed" in done.err and "[workbench]" in done.err


@pytest.mark.parametrize(
    ("words", "said"),
    [(["nowhere"], "no such folder"), (["--token", ""], "token"), (["--token", "a b"], "token")],
)
def test_bad_arguments(cli, words, said):
    done = cli("serve", "--port", 0, "--no-browser", *words)
    assert (done.status, said in done.err) == (2, True)


def test_other_commands_start_without_the_workbench():
    code = "import sys; from maskengine.cli.main import app; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "maskengine.cli.serve" in loaded
    assert {"maskengine.workbench", "nicegui", "fastapi", "uvicorn"}.isdisjoint(loaded)


def test_ctrl_c_ends_it_quietly_and_leaves_nothing(start_server, tmp_path):
    server = start_server(tmp_path)
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(90) == 0
    assert server.output.endswith("Press Ctrl-C to stop it.\n")
    assert list(tmp_path.iterdir()) == []
