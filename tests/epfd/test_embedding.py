"""A program gets from a study what the command gives, as data, text and bytes."""

import io
import json
from pathlib import Path

import pytest
from epfd_support import geo, scenario, signal, study, system, walker
from openpyxl import load_workbook
from support import ROOT

import maskengine
from maskengine import InputError, RuleFileError
from maskengine.epfd import load_study, render_tables, run_study
from maskengine.report.epfd import render_report, write_report

JOB = ("epfd", "s.yaml", "--rules", "m.yaml")


@pytest.fixture
def result(cli):
    """Two systems, by a copy of the method that replaces the built-in one."""
    Path("m.yaml").write_bytes((ROOT / "rules/itu-r/M.1642-2.yaml").read_bytes())
    systems = system(walker(4, 2, 1)), system(geo(80), name="B")
    Path("s.yaml").write_text(json.dumps(scenario(*systems)))
    return run_study(load_study("s.yaml", maskengine.load("m.yaml")))


def test_the_result_is_the_commands_json_and_text(cli, result):
    assert cli(*JOB, "--format", "json").json == {**result.to_dict(), "files": []}
    assert result.replaced == {"M.1642-2": "m.yaml"}
    assert cli(*JOB).out == f"{result}\n"


def test_each_part_gives_its_part_of_the_json(result):
    data, fixed = json.loads(json.dumps(result.to_dict(), allow_nan=False)), result.systems[1]
    assert result.joint.to_dict() == data["joint"]
    assert fixed.to_dict() == data["systems"][1]
    assert fixed.parts[0].to_dict() == data["systems"][1]["parts"][0]
    # A geostationary satellite does not reach the pole.
    assert fixed.to_dict()["by_latitude"][0] == [-90, None]


def test_a_failure_by_a_hair_does_not_show_a_margin_of_zero():
    margin = study(system(geo(0))).margin_db
    assert " -0.002   dB" in str(study(system(geo(0), power=margin + 0.002)))


@pytest.mark.slow
def test_the_tables_and_the_page_in_memory_are_the_commands_files(cli, result):
    cli(*JOB, "--output", "out", "--report", "r.html")
    tables = render_tables(result, meeting=True)
    assert sorted(tables) == sorted(path.name for path in Path("out").iterdir())
    for name in ("a-epfd.csv", "a-spectrum.csv", "b-epfd.csv", "b-spectrum.csv"):
        assert tables[name] == Path("out", name).read_bytes()
    book = load_workbook(io.BytesIO(tables["b.xlsx"]))
    assert (book["about"]["B1"].value, book["epfd"].max_row) == ("B", 1 + 13)
    write_report(result, "mine.html")
    assert render_report(result) == Path("r.html").read_bytes() == Path("mine.html").read_bytes()
    assert b"m.yaml replaces the built-in M.1642-2" in render_report(result)


def test_a_report_is_only_html(result):
    with pytest.raises(InputError, match="'pdf' is no form of an epfd report; use html"):
        render_report(result, "pdf")
    with pytest.raises(InputError, match=r"ends in \.html"):
        write_report(result, "r.pdf")
    assert not Path("r.pdf").exists()


@pytest.mark.slow
def test_a_report_never_replaces_the_scenario(cli):
    text = json.dumps(scenario(system(geo(0))))
    Path("s.html").write_text(text)
    with pytest.raises(InputError, match="one of the input files"):
        write_report(run_study(load_study("s.html")), "s.html")
    assert Path("s.html").read_text() == text


def test_a_semicolon_in_a_users_text_does_not_split_the_fault():
    with pytest.raises(RuleFileError) as caught:
        load_study(scenario(system(geo(0), signals=[signal(modulation="BOC(1; 3)")])))
    (fault,) = caught.value.errors
    assert fault.message == "'BOC(1; 3)' is no BOC signal"
    assert fault.hint == "2m/n must be a whole number"
