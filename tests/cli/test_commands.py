"""list, show, explain, validate, new and the help."""

import os
import re
import shlex
import subprocess
import sys

import pytest
from support import ROOT, rule_file

import maskengine
from maskengine.cli.main import COMMANDS

CASE = ("phi=3", "elevation=10", "stations=4")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples(cli, command):
    done = cli(command, "--help")
    assert done.status == 0
    examples = done.out.partition("Examples:")[2]
    assert f"maskengine {command}" in examples
    library = maskengine.load()
    for document, rule in re.findall(r"([\w.-]+)/([\w-]+)", examples):
        assert document not in library.documents or library[f"{document}/{rule}"]


def test_explain(cli):
    lines = cli("explain", "S.524-9/30ghz", *CASE).out.splitlines()
    assert lines[0] == "S.524-9/30ghz = 3.05 dBW/40kHz"
    assert [(*line.split()[:2], line.split()[-1]) for line in lines[1:4]] == [
        ("recommends", "4", "7.07"),
        ("Note", "10", "+2.00"),
        ("Note", "6", "-6.02"),
    ]
    data = cli("explain", "S.524-9/30ghz", *CASE, "--format", "json").json
    assert (round(data["value"], 2), data["unit"], len(data["steps"])) == (3.05, "dBW/40kHz", 3)
    assert "written with a point" in cli("explain", "S.524-9/30ghz", "phi=2,5").err


def test_show_lays_out_rows_inputs_and_departures(cli):
    lines = [" ".join(line.split()) for line in cli("show", "S.524-9/30ghz").out.splitlines()]
    assert "2 <= phi <= 7 19 - 25 * log10(phi)" in lines
    assert "a number from 0 to 90 deg; default 90" in lines
    assert "- printed a step up of 10 dB at 48 deg" in lines


@pytest.mark.slow
def test_every_document_can_be_shown(cli):
    library = maskengine.load()
    shown = [cli("show", each, "--format", "json").json["rules"] for each in library.documents]
    assert [rule["id"] for rules in shown for rule in rules] == list(library)
    assert [cli("show", each).status for each in library.documents] == [0] * len(shown)


@pytest.mark.slow
def test_a_broken_file_hides_no_other_rule_from_list_but_stops_an_answer(cli, tmp_path):
    (tmp_path / "good.yaml").write_text(rule_file("formula: 1"))
    (tmp_path / "bad.yaml").write_text(rule_file("formula: log(x)", document="T-2"))
    done = cli("list", "--rules", ".", "--format", "json")
    assert "S.524-9/30ghz" in done.out and "T-1/r" in done.out
    assert (done.status, done.err.split(" ")[0]) == (2, "bad.yaml:11:14:")
    assert cli("eval", "S.524-9/30ghz", "phi=5", "--rules", ".").out == ""


def test_a_replaced_document_is_announced(cli, tmp_path, monkeypatch):
    text = (ROOT / "rules/itu-r/S.524-9.yaml").read_text(encoding="utf-8")
    (tmp_path / "s.yaml").write_text(text.replace(" 19 - 25", " 18 - 25"), encoding="utf-8")
    monkeypatch.setenv("MASKENGINE_RULES", f"s.yaml{os.pathsep}")
    done = cli("explain", "S.524-9/30ghz", *CASE, "--format", "json")
    assert (round(done.json["value"], 2), done.json["replaced"]) == (2.05, {"S.524-9": "s.yaml"})
    assert "s.yaml replaces the built-in S.524-9" in done.err


@pytest.mark.slow
def test_a_built_in_file_does_not_replace_itself(cli):
    file = ROOT / "rules/itu-r/S.465-6.yaml"
    assert cli("validate", file).out == f"{file}: valid; S.465-6, with 2 rules\n"
    done = cli("list", "S.465", "--rules", file, "--format", "json")
    assert (done.json["replaced"], done.err) == ({}, "")


def test_a_copy_uses_its_own_rules_in_shared_values(cli, tmp_path):
    text = rule_file("formula: a", top="where: {a: {rule: T-1/base}}")
    text += "  base: {ref: clause 2, kind: quantity, unit: dB, formula: 19}\n"
    (tmp_path / "t.yaml").write_text(text)
    cli("new", "mine.yaml", "--from", "T-1", "--rules", "t.yaml")
    copy = (tmp_path / "mine.yaml").read_text().replace("formula: 19", "formula: 18")
    assert maskengine.loads(text, copy)["mine/r"]() == 18


def test_validate(cli, tmp_path):
    for name in ("a.yaml", "b.yml"):
        (tmp_path / name).write_text(rule_file("formula: 1"))
    assert cli("validate", "a.yaml").status == 0
    done = cli("validate", ".", "absent.yaml", "--format", "json")
    places = {(each["file"], each["line"], each["column"]) for each in done.json["errors"]}
    assert (done.status, places) == (2, {("b.yml", 2, 16), ("absent.yaml", 1, 1)})


def test_new_writes_a_starter_whose_advice_works(cli):
    advice = cli("new", "my mask.yaml").out.splitlines()[1:]
    assert [cli(*shlex.split(line)[1:]).status for line in advice] == [0, 0]
    assert maskengine.load("my mask.yaml")["my-mask/mask"](phi=10) == 5


@pytest.mark.slow
@pytest.mark.parametrize("document", maskengine.load().documents)
def test_a_copy_computes_what_its_original_does(cli, document):
    cli("new", f"{document}.yaml", "--from", document)
    library = maskengine.load(f"{document}.yaml")
    originals = [each for each in library if each.startswith(f"{document}/")]
    assert [library[f"my-{each}"].fingerprint for each in originals] == [
        library[each].fingerprint for each in originals
    ]


def test_a_new_file_finds_its_schema_wherever_its_folder_goes(cli, tmp_path):
    (tmp_path / "here").mkdir()
    assert "rules.schema.json" in cli("new", "here/a.yaml").err
    assert cli("new", "here/b.yaml", "--from", "RA.1631-0").err == ""
    there = (tmp_path / "here").rename(tmp_path / "there")
    for name in ("a.yaml", "b.yaml"):
        first = (there / name).read_text().splitlines()[0]
        assert first == "# yaml-language-server: $schema=./rules.schema.json"
    assert '"segments"' in (there / "rules.schema.json").read_text()
    (there / "rules.schema.json").write_text("mine")
    assert "is not this release's" in cli("new", "there/c.yaml").err
    assert (there / "rules.schema.json").read_text() == "mine"


def test_new_overwrites_nothing(cli, tmp_path):
    (tmp_path / "mine.yaml").write_text("work")
    assert "already exists" in cli("new", "mine.yaml").err
    assert "does not exist" in cli("new", "absent/mine.yaml").err
    assert "unknown document" in cli("new", "other.yaml", "--from", "X-1").err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["work"]


@pytest.mark.parametrize("command", ["validate", "epfd"])
def test_a_file_that_is_only_an_alias_is_refused(cli, tmp_path, command):
    (tmp_path / "a.yaml").write_text("*name")
    done = cli(command, "a.yaml")
    assert done.status == 2
    assert "aliases (*name) are not allowed" in done.out + done.err


def test_eval_loads_none_of_the_large_parts():
    code = "import atexit, sys; atexit.register(lambda: print(*sys.modules))\n"
    code += "from maskengine.cli.main import main; main(['eval', 'S.524-9/30ghz', 'phi=3'])"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    parts = ("engine", "patterns", "compliance", "audit", "epfd", "report", "export", "workbench")
    assert [part for part in parts if f"maskengine.{part}" in loaded] == ["engine"]
