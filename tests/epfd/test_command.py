"""`maskengine epfd`, its reports, and the ways to run a study."""

import json
import os
import signal
import socket
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest
from epfd_support import geo, kepler, scenario, system, walker
from support import ROOT

from maskengine.epfd import load_study, run_study

MIXED = scenario(system(walker(4, 1, 0), geo(80)), system(geo(0), name="B"), refine=True, grid=30)


def save(*systems, **more):
    Path("s.yaml").write_text(json.dumps(scenario(*systems, **more)))
    return "s.yaml"


@pytest.mark.parametrize(
    ("power", "all_systems", "status"), [(0, True, 0), (60, False, 1), (0, False, 3)]
)
def test_json_and_exit_status(cli, power, all_systems, status):
    file = save(system(geo(0), power=power), all_systems=all_systems, grid=1)
    done = cli("epfd", file, "--format", "json")
    assert (done.status, done.err) == (status, "")
    data = done.json
    assert data["margin_db"] == data["limit"] - data["max_epfd"]
    assert {"verdict", "latitude", "longitude", "frequency_mhz"} <= data.keys()
    assert data["systems"][0]["by_latitude"][0] == [-90, None]


def test_the_summary_says_what_was_chosen(cli):
    out = cli("epfd", save(system(walker(4, 2, 1), geo(80)))).out
    assert "INCONCLUSIVE: These systems use" in out
    assert "A: split, and the maxima added: list of 4 (not geosynchronous) + table of 1" in out


@pytest.mark.slow
def test_the_report_and_the_tables_repeat_cautions_and_keep_text_as_text(cli, open_page):
    method = (ROOT / "rules/itu-r/M.1642-2.yaml").read_text()
    Path("m.yaml").write_text(method.replace("  id: M.1642-2", "  caution: Draft\n  id: M.1642-2"))
    name = "<script>alert(1)</script> $\\x$"
    file = save(system(geo(0), name=name, power=45), system(kepler(20000), name="_B"), title=name)
    done = cli("epfd", file, "--rules", "m.yaml", "--report", "out/r.html", "--output", "out")
    assert done.status == 1
    assert "caution: M.1642-2: Draft" in done.out
    assert Path("out/_b-epfd.csv").read_text().startswith("# M.1642-2: Draft\n")
    page = open_page("out/r.html")
    assert page.inner_text("h1") == name
    assert "M.1642-2: Draft" in page.inner_text("body")
    assert "m.yaml replaces the built-in" in page.inner_text("body")
    assert page.evaluate("[...document.images].map(each => each.naturalWidth > 0)") == [True] * 3


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--report", "s.yaml"], "one of the input files"),
        (["--report", "r.pdf"], "ends in .html"),
        (["--report", "lost/r.html"], "does not exist"),
        (["--output", "s.yaml"], "this is a file"),
        (["--workers", "2", "--scheduler", "unused://"], "leave out --workers"),
    ],
)
def test_bad_options_are_refused_before_the_run(cli, monkeypatch, options, expected):
    monkeypatch.setattr("maskengine.epfd.run_study", None)
    done = cli("epfd", save(system(geo(0))), *options)
    assert (done.status, done.out) == (2, "")
    assert expected in done.err


def test_a_faulty_scenario_is_shown_like_a_faulty_rule_file(cli):
    done = cli("epfd", save(system(kepler(600))))
    assert done.status == 2
    assert done.err.startswith("s.yaml:1:")
    assert "^^^" in done.err


def test_an_interruption_while_writing_leaves_no_file(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("maskengine.epfd.exchange.workbook_bytes", interrupt)
    done = cli("epfd", save(system(geo(0))), "--output", "out")
    assert (done.status, os.listdir("out")) == (130, [])


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_the_progress_bar_shows_and_ctrl_c_stops_the_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file = save(system(walker(24, 6, 1)), grid=0.1, orbit_step=1)
    command = [sys.executable, "-m", "maskengine", "epfd", file, "-o", "out", "--report", "r.html"]
    ours, theirs = os.openpty()
    process = subprocess.Popen(
        command,
        stderr=theirs,
        env={**os.environ, "TERM": "xterm"},
        # A job in the background inherits a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(theirs)
    try:
        shown = b""
        while b"A: sampling" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    finally:
        process.kill()
        os.close(ours)
    assert os.listdir() == ["s.yaml"]


@pytest.fixture(scope="module")
def on_one_thread():
    return run_study(load_study(MIXED), workers=1).to_dict()


@pytest.mark.slow
def test_threads_and_spawned_processes_give_the_same_bits(on_one_thread):
    stages = []
    threaded = run_study(load_study(MIXED), workers=3, progress=lambda *step: stages.append(step))
    assert threaded.to_dict() == on_one_thread
    assert dict(stages)["A, part 1: sampling"] == 1
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        assert run_study(load_study(MIXED), executor=pool).to_dict() == on_one_thread


@pytest.mark.slow
def test_dask_gives_the_same_bits(cli, on_one_thread):
    distributed = pytest.importorskip("distributed")
    Path("s.yaml").write_text(json.dumps(MIXED))
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster:
        done = cli("epfd", "s.yaml", "--scheduler", cluster.scheduler_address, "--format", "json")
        assert cluster.scheduler.n_tasks > 10
    same = on_one_thread.keys() - {"scenario"}
    assert {key: done.json[key] for key in same} == {key: on_one_thread[key] for key in same}


def test_a_closed_port_is_reported_without_waiting_for_dask(cli, monkeypatch):
    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", None)
    with socket.socket() as released:
        released.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{released.getsockname()[1]}"
    done = cli("epfd", save(system(geo(0))), "--scheduler", address)
    assert done.status == 2
    assert f"no Dask scheduler answers at {address}" in done.err
    assert "refused" in done.err


@pytest.mark.parametrize(
    ("cores", "workers", "threads"), [(4, None, 4), (96, None, 8), (4, 12, 12)]
)
def test_many_cores_take_no_more_memory_unless_asked(monkeypatch, cores, workers, threads):
    sizes = []

    def pool(size, **_):
        sizes.append(size)
        return ThreadPoolExecutor(1)

    monkeypatch.setattr("maskengine.epfd.simulation.workers.cores", lambda: cores)
    monkeypatch.setattr("maskengine.epfd.simulation.workers.ThreadPoolExecutor", pool)
    run_study(load_study(scenario(system(geo(0)))), workers=workers)
    assert sizes == [threads]


@pytest.mark.slow
def test_memory_does_not_grow_with_the_work():
    # All at once, these samples would be an array of 1.9 GB.
    study = load_study(scenario(system(walker(5000, 50, 1, 7000)), grid=10, orbit_step=5))
    tracemalloc.start()
    try:
        run_study(study, workers=1)
        assert tracemalloc.get_traced_memory()[1] < 80e6
    finally:
        tracemalloc.stop()
