"""A program gets from `audit` and `diff` what the commands print and write."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

import maskengine.audit
from maskengine import InputError
from maskengine.audit import audit, diff
from maskengine.report.audit import audit_text, diff_text, render_report, write_report

RULES = (ROOT / "examples/orbita.yaml").read_text()
RULES = RULES.replace("  id: ORBITA-1\n", "  id: ORBITA-1\n  caution: A draft\n")
SOURCE = ROOT / "examples/orbita.txt"


@pytest.fixture(autouse=True)
def files(cli):
    """The new file has no value at 7 degrees, and a perfect null at 180."""
    Path("old.yaml").write_text(RULES)
    edited = RULES.replace("phi <= 7:", "phi < 7:").replace(" -6", " 10 * log10(180 - phi)", 1)
    Path("new.yaml").write_text(edited)


def strict(result):
    data = result.to_dict()
    assert json.loads(json.dumps(data, allow_nan=False)) == data
    return data


def test_an_audit_as_data_and_text_is_the_command_s(cli):
    result, words = audit("new.yaml", SOURCE), ["audit", "new.yaml", "--source", SOURCE]
    printed = cli(*words, "--format", "json").json
    assert strict(result) == {**printed["documents"][0], "findings": printed["findings"]}
    assert audit_text(result) + "\n" == cli(*words).out
    assert (result.cautions, result.compared) == (("ORBITA-1: A draft",), True)
    assert {"phi": 7} in [finding["inputs"] for finding in printed["findings"]]


def test_a_diff_as_data_and_text_is_the_command_s(cli):
    result, words = diff("old.yaml", "new.yaml"), ["diff", "old.yaml", "new.yaml"]
    assert {**strict(result), "replaced": {}} == cli(*words, "--format", "json").json
    assert diff_text(result) + "\n" == cli(*words).out
    effects = {effect["kind"]: effect for effect in strict(result)["changes"][0]["effects"]}
    assert (effects["unspecified"]["new"], effects["lower"]["new"]) == (None, "-inf")


def test_every_part_is_of_an_exported_type_and_is_plain_data():
    result, compared = audit("new.yaml", SOURCE), diff("old.yaml", "new.yaml")
    change, source = compared.changes[0], result.source
    parts = [result, source, *result.findings, *result.examples, *result.coverage, *source.matches]
    parts += [compared, change, *change.edits, *change.effects]
    assert all(map(strict, parts))
    exported = {getattr(maskengine.audit, name) for name in maskengine.audit.__all__}
    assert set(map(type, parts)) == exported - {audit, diff, maskengine.audit.record_review}


def test_an_example_as_data():
    Path("a.yaml").write_text(
        RULES.replace("examples:\n", "examples:\n      - {given: {phi: 1}, expect: 5}\n")
    )
    data = strict(audit("a.yaml").examples[0])
    assert (data["value"], data["passed"], data["example"]["expect"]) == (None, False, 5)
    assert "expect: 5}" in Path("a.yaml").read_text().splitlines()[data["line"] - 1]


@pytest.mark.slow
def test_the_dossier_as_bytes_and_as_a_file(cli):
    result = audit("new.yaml")
    write_report(result, "a.html")
    cli("audit", "new.yaml", "--report", "b.html")
    assert render_report([result]) == Path("a.html").read_bytes() == Path("b.html").read_bytes()
    assert b"<h1>Audit of ORBITA-1</h1>" in Path("a.html").read_bytes()
    Path("link.html").symlink_to("new.yaml")
    with pytest.raises(InputError, match="one of the input files"):
        write_report(result, "link.html")


def test_a_dossier_needs_an_audit_and_a_page_s_name():
    with pytest.raises(InputError, match="no audit"):
        write_report([], "a.html")
    with pytest.raises(InputError, match="must end in .html"):
        write_report(audit("old.yaml"), "a.pdf")
    assert not list(Path().glob("a.*"))


@pytest.mark.slow
@pytest.mark.parametrize("first", ["maskengine.audit.diff.edits", "maskengine.report.audit"])
def test_diff_is_the_function_whatever_is_imported_first_and_matplotlib_waits(first):
    code = f"""
import inspect, sys, {first}
from maskengine.audit import diff
from maskengine.report.audit import diff_text
assert inspect.isfunction(diff) and inspect.isfunction(diff_text)
assert "1 change" in diff_text(diff("old.yaml", "new.yaml"))
assert "matplotlib" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", code], check=True)
