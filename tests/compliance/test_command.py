"""`maskengine check` and its reports."""

import csv
import hashlib
import re
import runpy
from pathlib import Path

import numpy as np
import openpyxl
import pypdfium2
import pytest
from support import ROOT

import maskengine
from maskengine.compliance import check, limit_result
from maskengine.report.compliance import figures

ANGLES = np.arange(-1800, 1801) / 10
JOB = ("--against", "S.524-9", "--density", "-14 dBW/4kHz", "frequency=14.25 GHz")
US = ("--against", "47CFR25.218-2019")
HOSTILE = "=1+1 <script>alert(1)</script> $\\frac$"


@pytest.fixture
def save(cli, gains):
    def save_(name, *spikes, angles=ANGLES, heading="Gain"):
        table = np.column_stack([angles, gains(spikes, angles)])
        np.savetxt(name, table, "%.3f", ",", header=f"Angle,{heading} (dBi)", comments="")
        return name

    return save_


@pytest.mark.slow
def test_statuses_and_one_summary_for_several_files(cli, save):
    good, bad = save("good.csv", (8, 20)), save("a=b.csv", (8, 23))
    short = save("short.csv", angles=ANGLES[1700:1900])
    assert [cli("check", each, *JOB).status for each in (good, bad, short)] == [0, 1, 3]
    assert cli("check", good, short, *JOB).status == 3
    outcome = cli("check", good, short, bad, *JOB)
    assert outcome.status == 1
    assert re.search(
        r"FAIL: 3 files\n.*\ngood.csv +pass .* \+2.00 dB +-12.00 dBW/4kHz", outcome.out
    )
    data = cli("check", good, short, bad, *JOB, "--format", "json").json
    assert (data["verdict"], data["complete"], len(data["files"])) == ("fail", False, 3)
    found = [(each["file"], each["verdict"]) for each in data["limits"]]
    assert found == [(good, "pass"), (short, "inconclusive"), (bad, "fail")]


def test_json_is_strict_when_nothing_was_judged(cli, save):
    data = cli("check", save("a.csv", angles=ANGLES[1790:1810]), *JOB, "--format", "json").json
    (limit,) = data["limits"]
    assert (limit["worst_margin_db"], limit["max_density"], data["binding"]) == (None, None, None)


def test_why_it_is_incomplete_comes_first(cli, save):
    lines = cli("check", save("a.csv", angles=ANGLES[1700:1901]), *JOB).out.splitlines()
    assert lines[0].startswith("INCONCLUSIVE")
    assert lines[1] == "Incomplete: the mask holds from 10.01 to 180 deg, where there is no data."


def test_shown_figures_err_on_the_safe_side(cli, save):
    out = cli("check", save("a.csv", (8, 22.001)), *JOB).out
    assert "that passes is -14.01 dBW/4kHz" in out
    assert re.search(r"fail +-0.01 dB", out)
    assert limit_result.amount_text(12.3459, "W") == "12.34 W"


def test_a_skew_may_name_a_file_or_a_cut(cli, save):
    files = save("az.csv", (8, 20)), save("el.csv", (8, 20), heading="Vertical")
    for skew in ("el.csv=90", "vertical=90"):
        limits = cli("check", *files, *JOB, "--skew", skew, "--format", "json").json["limits"]
        assert [each["worst_margin_db"] for each in limits] == pytest.approx([2, 5])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["missing.csv"], "cannot be read"),
        ([], "name the file"),
        (["a.csv", "diameter=1.2", "m"], "in quotes"),
        (["a.csv", "--report", "a.csv"], "one of the input files"),
        (["a.csv", "--report", "a.docx"], "must end in"),
        (["a.csv", "--report", "no/a.html"], "does not exist"),
        (["a.csv", "--skew", "0", "--skew", "90"], "twice"),
        (["a.csv", "--skew", "EL=90"], "names no cut"),
        (["a.csv", "--sheet", "1"], "no workbook"),
    ],
)
def test_bad_usage(cli, save, words, message):
    before = Path(save("a.csv")).read_bytes()
    outcome = cli("check", *JOB, *words)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
    assert Path("a.csv").read_bytes() == before


def test_tables_hold_each_sample_and_keep_text_as_text(cli, save):
    file = save("a.csv", (8, 20), angles=ANGLES[1700:1901], heading=HOSTILE)
    cli("check", file, *JOB, *US, "--report", "r.csv", "--report", "r.xlsx")
    rows = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    by_angle = {row["angle_deg"]: row for row in rows if row["rule"] == "S.524-9/14ghz"}
    assert [by_angle["8.0"][key] for key in ("level", "limit", "margin_db")] == [
        "16.0",
        "18.0",
        "2.0",
    ]
    assert (by_angle["0.0"]["margin_db"], by_angle["0.0"]["cut"][:2]) == ("", "'=")
    assert "superseded" in rows[0]["caution"]
    book = openpyxl.load_workbook("r.xlsx")
    assert book["Samples"].max_row == len(rows) + 1 == 403
    assert book["Samples"]["B2"].data_type == "s"
    assert [row[4] for row in book["Summary"].values] == ["verdict", "inconclusive", "fail"]
    assert any("superseded" in row[2] for row in book["Notes"].values)


@pytest.mark.slow
def test_plots(cli, save):
    files = save("a.csv", (8, 20), heading=HOSTILE), save("b.csv", angles=ANGLES[1800:1802])
    assert cli("check", *files, *JOB, *US, "--report", "r.png", "--report", "r.pdf").status == 1
    assert Path("r.png").read_bytes().startswith(b"\x89PNG")
    filing, *cuts = (
        page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument("r.pdf")
    )
    assert filing.startswith("Fail: 2 files")
    assert "superseded" in filing
    assert "Incomplete" in filing
    first = next(page for page in cuts if "Near the axis" in page)
    assert "S.524-9/14ghz: pass, +2.00 dB at 8 deg" in first
    assert HOSTILE in first


def test_a_thinned_plot_keeps_a_narrow_peak_and_the_mask_in_its_place(dish):
    pattern = dish((100.002, 7), angles=np.arange(-90_000, 90_001) / 500)
    result = check(
        pattern, ["S.524-9", "47CFR25.209-2020"], {"frequency": 14.25}, density="0 dBW/40kHz"
    )
    whole = figures.figure_of(figures.panels([result], 1)[0]).axes[1]
    x, y = whole.lines[0].get_data()
    assert len(x) < 5000
    assert y[x > 50].max() == 7
    assert [line.get_ydata()[-1] for line in whole.lines if line.get_gid()] == [0, 0]


@pytest.mark.slow
def test_the_page_in_a_browser(cli, save, open_page):
    file = save("a.csv", (8, 9), (-60, -58, 2), heading=HOSTILE)
    short = save("b.csv", angles=ANGLES[1700:1901])
    assert cli("check", file, short, *JOB, *US, "--report", "r.html").status == 3
    page = open_page("r.html")
    assert page.locator(".banner strong").all_inner_texts() == [
        "Inconclusive",
        "Pass",
        "Inconclusive",
    ]
    assert "no data" in page.locator(".banner").last.inner_text()
    cells = page.locator(".limits tr").nth(2).locator("td").all_inner_texts()
    assert cells[1:] == [HOSTILE, "pass by tolerance", "-2.00 dB", "-58 deg", "-13.00 dBW/4kHz"]
    assert page.evaluate("[...document.images].map(each => each.naturalWidth > 0)") == [True, True]
    text = page.inner_text("body")
    for expected in (
        hashlib.sha256(Path(file).read_bytes()).hexdigest(),
        maskengine.rule("S.524-9/14ghz").fingerprint,
        "recommends 3.1",
        "superseded",
        "the largest excess excused is 2.00 dB",
        "along the GSO arc",
    ):
        assert expected in text
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_the_example_is_what_its_script_writes(tmp_path):
    runpy.run_path(str(ROOT / "examples" / "make_dish.py"))["main"](tmp_path / "made.csv")
    made, kept = (
        np.loadtxt(path, delimiter=",", skiprows=2)
        for path in (tmp_path / "made.csv", ROOT / "examples" / "synthetic-dish.csv")
    )
    assert made == pytest.approx(kept, abs=0.011)
