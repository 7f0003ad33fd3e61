"""Exports in memory, and the table of targets."""

import io
import json

import openpyxl
import pytest
from support import library_of, make_rule, rule_file

from maskengine import InputError
from maskengine.export import export, render
from maskengine.export.targets import TARGETS, Target

INPUTS = "x: {about: Größe}\ny: {default: 2}\nz: {}"
ARGUMENTS = {"arguments": ["x", "y"], "optional": ["y"], "unused": [], "not_taken": []}


@pytest.fixture
def rule(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return make_rule("formula: x + y + z", INPUTS).bind(z=1)


@pytest.mark.parametrize(("to", "file"), [("c", "t_1_r.c"), ("matlab", "t_1_r.m")])
def test_source_code_is_what_export_writes(rule, tmp_path, to, file):
    made = render(rule, to)
    assert list(tmp_path.iterdir()) == []
    assert "Größe" in made.text
    done = export(rule, to)
    assert made.content == made.text.encode("utf-8") == (tmp_path / file).read_bytes()
    about = {"function": "t_1_r", **ARGUMENTS}
    assert json.loads(json.dumps(made.to_dict())) == {"text": made.text, "file_name": file, **about}
    assert json.loads(json.dumps(done.to_dict())) == {"file": file, **about}


def test_a_workbook_is_bytes_alone(rule, tmp_path):
    made = render(rule, "xlsx")
    assert list(tmp_path.iterdir()) == []
    book = openpyxl.load_workbook(io.BytesIO(made.content))
    assert book.sheetnames == ["Rule", "Steps", "Curve"]
    assert made.to_dict() == {"text": None, "file_name": "t_1_r.xlsx", "function": None} | ARGUMENTS


@pytest.mark.parametrize(
    ("to", "file", "start"),
    [("c", "sum3.c", "double sum3(double y, double x)"), ("matlab", "sum3.m", "= sum3(y, x)")],
)
def test_a_name_is_that_of_the_function_and_the_file(rule, to, file, start):
    made = render(rule, to, arguments=["y", "x"], name="sum3")
    assert (made.function, made.file_name, start in made.text) == ("sum3", file, True)


@pytest.mark.parametrize(
    ("to", "name", "message"),
    [
        ("matlb", None, "did you mean 'matlab'"),
        ("c", "../up", "cannot name a C function"),
        ("c", "", "cannot name a C function"),
        ("matlab", "a-b", "write to a_b.m"),
        ("xlsx", "book", "no function to name"),
    ],
)
def test_refusals(rule, to, name, message):
    with pytest.raises(InputError, match=message):
        render(rule, to, name=name)


def test_a_name_that_an_id_gives_may_be_one_that_matlab_owns():
    text = rule_file("formula: x", document="first").replace("  r:", "  of:")
    with pytest.raises(InputError, match="write to v_first_of.m"):
        render(library_of(text)["first/of"], "matlab")


def test_an_id_is_no_rule():
    with pytest.raises(InputError, match="is not a rule"):
        render("S.524-9/30ghz", "c")


def test_a_new_target_needs_only_its_line(rule, monkeypatch):
    target = Target((".txt",), lambda plan, name: f"{name}: {plan.parameters[0].name}")
    monkeypatch.setitem(TARGETS, "text", target)
    assert export(rule, "text").file.read_text() == "t_1_r: x"
