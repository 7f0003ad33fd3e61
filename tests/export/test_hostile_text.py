"""Titles, clauses and names that mean something in a target stay text."""

import json
import re

import openpyxl
import pytest
from export_targets import RUNNERS, Job, disagreements
from support import library_of

from maskengine.export import export
from maskengine.export.plan import make_plan

TEXT = '=1+1 """ </script> @type # '
TEXT += "*/ int x; /* ??/\n%{\n' \" %s ??) é ‮ 😀 *\\\n/ end\\"
NAMES = """int end log10 A1 a1 R1C1 r c TRUE_ NAN I linux class out value status result hair row_1
    part_1 total below least first_of size nargin OK PI _x __y x__ f0 F0_OK sum e table_1
    Auto_Open Print_Area math Math float UP inputs constructor __proto__ None""".split()  # noqa: SIM905
NAMES += ["n" * 70, "n" * 71]
CHOICES = ["=1+1", "it's", 'a "b"', "*/", "ok", "not given", "1", "é"]


def hostile_rule():
    inputs = {name: {"about": TEXT, "ref": TEXT, "default": n} for n, name in enumerate(NAMES)}
    inputs["if"] = {"type": "choice", "choices": CHOICES, "default": "=1+1"}
    total = " + ".join(f"{n + 1} * {name}" for n, name in enumerate(NAMES))
    rows = {
        "if == '*/'": {"unspecified": TEXT, "ref": TEXT},
        'if == "it\'s"': {"formula": "log10(abs(while) + 1) + double", "ref": TEXT},
        "otherwise": "while",
    }
    rule = {"title": TEXT, "ref": TEXT, "about": TEXT, "kind": "quantity", "unit": "dB"}
    rule |= {"where": {"while": total}, "segments": rows}
    rule |= {"requires": [{"when": "int < 5", "ref": TEXT, "message": TEXT * 20}]}
    document = {"id": "1.a(b)+-1", "title": TEXT, "caution": TEXT}
    data = {"format": 1, "document": document, "constants": {"double": 2}, "inputs": inputs}
    text = json.dumps({**data, "rules": {"r": rule}}, ensure_ascii=False).replace("‮", "\\u202e")
    return library_of(text)["1.a(b)+-1/r"]


@pytest.mark.slow
@pytest.mark.parametrize("target", RUNNERS)
def test_hostile_text_and_names_do_no_harm(target, tmp_path):
    cases = [{name: 1000.0} for name in NAMES] + [{"if": choice} for choice in CHOICES]
    jobs = [Job(make_plan(hostile_rule()), cases)]
    assert disagreements(jobs, RUNNERS[target](jobs, tmp_path)) == []


@pytest.mark.slow
def test_text_in_a_workbook_is_no_formula(tmp_path):
    book = openpyxl.load_workbook(export(hostile_rule(), "xlsx", tmp_path / "r.xlsx").file)
    cells = [cell for sheet in book for row in sheet.iter_rows(max_row=300) for cell in row]
    texts = [cell for cell in cells if str(cell.value).startswith("=1+1")]
    assert len(texts) > len(NAMES)
    assert {cell.data_type for cell in texts} == {"s"}
    names = [name.lower() for name in book.defined_names]
    assert len(set(names)) == len(names)
    assert [n for n in names if re.fullmatch(r"[a-z]{1,3}\d+|(r\d*)?(c\d*)?|auto_open.*", n)] == []


@pytest.mark.slow
def test_a_name_that_an_id_gives_is_valid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert export(hostile_rule(), "matlab").file.name == "rule_1_a_b_1_r.m"
