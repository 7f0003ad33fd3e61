"""What a meeting is handed: the report's inputs, and the further files of `--output`."""

import base64
import csv
import hashlib
import html
import json
import re
from pathlib import Path

import numpy as np
import pytest
from epfd_support import assert_close, geo, kepler, period, scenario, signal, study, system, walker
from sgp4.io import fix_checksum

from maskengine.epfd import load_study, render_tables, run_study
from maskengine.report.epfd import render_report

LINES = (
    "1 90001U 24001A   24161.50000000  .00000000  00000+0  00000+0 0  999",
    "2 90001  55.0000 120.0000 0050000  40.0000 200.0000  2.00560000  100",
)
OWN = system(
    walker(6, 3, 1, raan_spread=180, raan=12.5),
    geo(-84.25),
    kepler(26000, 0.6, 63.4, 10, 270, 33),
    {"tle": "sets/one.tle"},
    power="16 dBW",
    antenna={"table": {0: 13, 10: 15.25, 60: 5}},
    signals=[signal(1191.795, "AltBOC(15,10)", name="E5"), signal(power="-3 dBW/MHz")],
)
RULED = system(
    geo(0), name="B", antenna={"rule": "S.1528-0/leo", "inputs": {"g_max": 24, "psi_b": 6}}
)
SPECTRUM = {1170: -30, 1176.5: 0, 1183: -30}
THEIRS = {"name": "Theirs", "results": "theirs.csv", "signals": [{"table": SPECTRUM}]}


@pytest.fixture(scope="module")
def reported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "sets").mkdir()
    (folder / "sets/one.tle").write_text("\n".join(["SAT <1>", *map(fix_checksum, LINES)]))
    (folder / "theirs.csv").write_text("-90,-140.125\n0,none\n90,-141\n")
    (folder / "s.yaml").write_text(json.dumps(scenario(OWN, RULED, THEIRS)))
    result = run_study(load_study(folder / "s.yaml"))
    return result, render_report(result).decode()


def listed(page, title):
    """The rows under the first heading of this title."""
    part = page.partition(f"<h4>{title}</h4>")[2].partition("<h4>")[0].partition("<h3>")[0]
    rows = [re.findall("<td>(.*?)</td>", row) for row in part.split("<tr>")]
    rows += re.findall("<div>(.*?): (.*?)</div>", part)
    return [[html.unescape(cell) for cell in row] for row in rows if row]


@pytest.mark.slow
def test_a_system_typed_in_from_the_report_gives_its_result_again(reported):
    result, page = reported
    ((pattern, axis, tilt, node, spread, _),) = listed(page, "Walker patterns")
    orbits = [walker(*map(int, pattern.split("/")), axis, tilt, raan=node, raan_spread=spread)]
    orbits += [geo(row[0]) for row in listed(page, "Geostationary satellites")]
    singles = listed(page, "Single satellites") + listed(page, "Satellites from sets/one.tle")
    orbits += [kepler(a, e, i, node, w, m) for _, a, i, node, e, w, m, _ in singles]
    signals = [signal(row[2], row[1], power=row[4]) for row in listed(page, "Signals")]
    settings = {row[0]: row[1] for row in listed(page, "Settings and constants")}
    again = study(
        system(*orbits, antenna={"table": dict(listed(page, "Antenna"))}, signals=signals),
        grid=settings["Grid"],
        orbit_step=settings["Orbit step"],
    )
    assert_close(again.systems[0].by_latitude, result.systems[0].by_latitude, 1e-5)
    assert singles[1][0] == "SAT <1>"


@pytest.mark.slow
def test_the_report_lists_time_steps_rules_and_submissions(reported):
    result, page = reported
    steps = listed(page, "Time steps")
    assert [row[4] for row in steps] == ["24", "24", "24", "1"]
    assert_close([float(row[3]) for row in steps[:2]], [period(29599.8) / 24, period(26000) / 24])
    part = result.to_dict()["systems"][0]["parts"][0]
    assert (part["steps"], part["step_s"]) == (24, pytest.approx(period(29599.8) / 24))
    assert "S.1528-0/leo with the angle as phi, g_max = 24, psi_b = 6" in page
    assert listed(page, "Submitted results, from theirs.csv")[0] == ["-90", "-140.125"]
    assert {float(f): float(x) for f, x in listed(page, "Spectrum of signal 1")} == SPECTRUM


@pytest.mark.slow
def test_the_files_inside_the_report_repeat_the_study(reported, tmp_path):
    result, page = reported
    files = re.findall(r'octet-stream;base64,(.*?)">(.*?)</a></td><td class="hash">(\w+)', page)
    for data, name, digest in files:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(base64.b64decode(data))
        assert hashlib.sha256((tmp_path / name).read_bytes()).hexdigest() == digest
    assert_close(run_study(load_study(tmp_path / files[0][1])).table, result.table, 0)


def rows_of(name):
    heading, *rows = csv.reader(Path("out", name).read_text().splitlines())
    return heading, np.array([[cell.replace("none", "nan") for cell in row] for row in rows], float)


@pytest.mark.parametrize("orbit", [geo(80), walker(4, 2, 1)], ids=["table", "list"])
def test_output_adds_the_aggregate_and_the_spectra_by_mhz(cli, orbit):
    systems = system(orbit, name="Aggregate"), system(orbit, name="B", signals=[signal(1180)])
    Path("s.yaml").write_text(json.dumps(scenario(*systems)))
    assert len(cli("epfd", "s.yaml", "--output", "out", "--format", "json").json["files"]) == 10
    result = study(*systems)
    assert len(render_tables(result)) == 6
    heading, table = rows_of("aggregate.csv")
    assert f"at {result.frequency_mhz:g} MHz" in " ".join(heading)
    assert_close(table[:, 1:], result.table, 1e-4)
    spectrum, fine = (rows_of(f"b-spectrum{end}.csv")[1] for end in ("-by-mhz", ""))
    assert spectrum[:, 0].tolist() == list(range(1165, 1215))
    assert set(map(tuple, spectrum)) < set(map(tuple, fine))
    by_mhz = rows_of("aggregate-by-mhz.csv")[1]
    assert_close(by_mhz[:, 1], np.interp(range(1165, 1215), *result.by_frequency.T), 1e-4)
    back = {
        "results": "out/aggregate.csv",
        "signals": [{"file": "out/aggregate-spectrum-by-mhz.csv"}],
    }
    assert_close(study({"name": "All", **back}).max_epfd, result.max_epfd, 1e-4)
