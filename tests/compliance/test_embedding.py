"""A program gets from `check` what the command gives, as data, text and bytes."""

import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from support import ROOT

from maskengine import InputError, compliance
from maskengine.compliance import check
from maskengine.report.compliance import render_report, write_report

JOB = ("check", "dish.csv", "--against", "47CFR25.218-2019", "--density", "-10 dBW/4kHz")


@pytest.fixture
def result(cli):
    shutil.copy(ROOT / "examples/synthetic-dish.csv", "dish.csv")
    return check("dish.csv", "47CFR25.218-2019", {"frequency": 14.25}, density="-10 dBW/4kHz")


def test_the_result_is_the_commands_json_and_text(cli, result):
    data = cli(*JOB, "frequency=14.25", "--format", "json").json
    assert data == {**result.to_dict(), "replaced": {}}
    assert cli(*JOB, "frequency=14.25").out == f"{result}\n"


def test_each_part_is_exported_and_gives_its_part_of_the_json(result):
    data, limit = json.loads(json.dumps(result.to_dict(), allow_nan=False)), result.limits[0]
    parts = {
        limit: data["limits"][0],
        limit.spans[0]: data["limits"][0]["spans"][0],
        limit.tolerances[0]: data["limits"][0]["tolerances"][0],
        result.left_out[0]: data["left_out"][0],
    }
    for part, expected in parts.items():
        assert part.to_dict() == expected
    assert {type(part).__name__ for part in (*parts, limit.samples)} <= set(compliance.__all__)


def test_samples_are_lists_with_none_where_there_is_no_limit(dish):
    found = check(dish((8, 20)), "S.524-9/14ghz", density="0 dBW/40kHz")
    data = json.loads(json.dumps(found.limits[0].samples.to_dict(), allow_nan=False))
    assert list(data) == ["angles_deg", "levels", "limits", "margins_db"]
    rows = {row[0]: row[1:] for row in zip(*data.values(), strict=True)}
    # From 7 to 9.2 deg the printed limit is 18 dBW/40kHz.
    assert (rows[8], rows[0]) == ((20, 18, -2), (43, None, None))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("form", "start"),
    [
        ("html", b"<!doctype"),
        ("png", b"\x89png"),
        ("svg", b"<?xml"),
        ("pdf", b"%pdf"),
        ("csv", b"file,"),
    ],
)
def test_a_report_in_memory_is_the_commands_file(cli, result, form, start):
    cli(*JOB, "frequency=14.25", "--report", f"r.{form.upper()}")
    report = render_report(result, form)
    assert report[:20].lower().startswith(start)
    assert report == Path(f"r.{form.upper()}").read_bytes()


def test_a_workbook_in_memory_holds_every_result(dish):
    pattern = dish(angles=np.arange(-180.0, 181, 20))
    found = [check(pattern, "S.524-9/14ghz", density="0 dBW/40kHz")]
    book = openpyxl.load_workbook(io.BytesIO(render_report(found * 2, "xlsx")))
    assert book.sheetnames == ["Summary", "Notes", "Samples"]
    assert book["Samples"].max_row == 1 + 2 * 19


def test_a_bad_request_for_a_report_says_what_to_do_and_writes_nothing(result):
    with pytest.raises(InputError, match="'docx' is no form") as caught:
        render_report(result, "docx")
    assert caught.value.hint == "use html, png, svg, pdf, xlsx, csv"
    with pytest.raises(InputError, match="no result"):
        render_report([], "csv")
    with pytest.raises(InputError, match="one of the input files"):
        write_report(result, "dish.csv")
    assert Path("dish.csv").read_bytes() == (ROOT / "examples/synthetic-dish.csv").read_bytes()


@pytest.mark.slow
def test_no_library_of_reports_loads_until_its_form_is_asked_for(result):
    program = (
        "import sys, maskengine.report.epfd\n"
        "from maskengine.compliance import check\n"
        "from maskengine.report.compliance import render_report\n"
        "render_report(check('dish.csv', 'S.524-9/14ghz', density='0 dBW/40kHz'), 'csv')\n"
        "print(sorted({'matplotlib', 'openpyxl', 'jinja2'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[]\n", "")
