"""The workbook as a user meets it, and the limits of Excel that LibreOffice does not enforce."""

import math
import re

import openpyxl
import pytest
from export_corners import corner_jobs
from export_random import random_job
from export_targets import EXCEL_2007, convert
from openpyxl.formula import Tokenizer
from support import make_rule

import maskengine
from maskengine.export import export
from maskengine.export.plan import make_plan
from maskengine.export.steps import WINDOWED
from maskengine.export.targets import matlab
from maskengine.export.targets.xlsx.formulas import Formulas


def named(book, name):
    ((sheet, cell),) = book.defined_names[name].destinations
    return book[sheet][cell.replace("$", "")]


@pytest.fixture(scope="module")
def plans():
    jobs = [*corner_jobs(), *filter(None, map(random_job, range(20)))]
    return [*(job.plan for job in jobs), *map(make_plan, maskengine.load().values())]


@pytest.mark.slow
def test_formulas_keep_to_what_excel_allows(plans):
    for plan in plans:
        for line in Formulas(plan).lines[len(plan.parameters) :]:
            formula, depth = line.written(lambda index: "some_long_name_1"), 0
            assert len(formula) < 8192
            for token in Tokenizer(formula).items:
                if token.type == token.FUNC:
                    depth += 1 if token.subtype == token.OPEN else -1
                    assert depth < 64
                    assert token.subtype == token.CLOSE or token.value[:-1] in EXCEL_2007
                elif token.subtype == token.TEXT:
                    assert len(token.value[1:-1].replace('""', '"')) <= 255


@pytest.mark.slow
def test_no_truth_value_is_taken_for_a_number(plans):
    """TRUE equals 1 in LibreOffice, but in Excel it is greater than every number."""
    parts = [part for plan in plans for step in plan.steps for part in step.parts()]
    mixing = {"==", "!=", "<", "<=", ">", ">=", "min", "max", *WINDOWED.values()}
    kinds = {frozenset(arg.kind for arg in part.args) for part in parts if part.op in mixing}
    assert kinds == {frozenset({kind}) for kind in ("number", "truth", "word")}


@pytest.mark.slow
def test_brackets_keep_to_what_matlab_allows(plans):
    for plan in plans:
        text = re.sub(r"%.*|'(?:[^'\n]|'')*'", "", matlab.source(plan, "f"))
        depth = 0
        for char in re.findall(r"[][(){}]", text):
            depth += 1 if char in "([{" else -1
            assert depth < 32
        assert not re.search(r'[!#"]|\bend[a-z]+\b|[-+*/]=|\)\(', text)


@pytest.mark.slow
def test_edited_inputs_reach_the_result_and_the_curve(tmp_path):
    rule = maskengine.rule("S.524-9/30ghz")
    book = openpyxl.load_workbook(export(rule, "xlsx", tmp_path / "new.xlsx").file)
    assert len(book["Rule"]._charts) == 1
    assert rule.fingerprint in [cell.value for cell in book["Rule"]["B"][:4]]
    edits = {
        "value": {"phi": 3, "elevation": 10, "stations": 4},
        "gap": {"phi": 1},
        "text": {"phi": "3 deg"},
        "empty": {"phi": None},
    }
    for name, cells in edits.items():
        for key, value in cells.items():
            named(book, key).value = value
        book.save(tmp_path / f"{name}.xlsx")
        # The curve takes the most time, and only the first is looked at.
        if "Curve" in book:
            book["Rule"]._charts.clear()
            del book["Curve"]
    out = convert([f"{name}.xlsx" for name in edits], tmp_path)
    books = [openpyxl.load_workbook(out / f"{name}.xlsx", data_only=True) for name in edits]
    assert [(named(b, "result").value, named(b, "status").value[:28]) for b in books] == [
        (pytest.approx(19 - 25 * math.log10(3) + 2 - 10 * math.log10(4), abs=1e-9), "ok"),
        ("#N/A", "not specified: Left to coord"),
        ("#VALUE!", "invalid input: phi must be a"),
        ("#VALUE!", "missing input: phi is empty"),
    ]
    curve = {row[0]: row[3] for row in books[0]["Curve"].iter_rows(2, values_only=True)}
    assert {2, 7, 9.2, 48, 180} < set(curve)
    for phi, drawn in curve.items():
        expected = rule(phi=phi, elevation=10, stations=4)
        assert drawn == ("#N/A" if phi < 2 else pytest.approx(expected, abs=1e-9))


def test_a_percentage_is_asked_for_without_its_sign(tmp_path):
    file = export(make_rule("formula: x", "x: {unit: '%'}"), "xlsx", tmp_path / "f.xlsx").file
    assert "Type no % sign" in named(openpyxl.load_workbook(file), "v_x").offset(0, 2).value


@pytest.mark.slow
@pytest.mark.parametrize(("rule", "marker"), [("typical-gain", "circle"), ("average", None)])
def test_a_curve_with_gaps_is_drawn_as_points(tmp_path, rule, marker):
    file = export(maskengine.rule(f"RA.1631-0/{rule}"), "xlsx", tmp_path / "f.xlsx").file
    (chart,) = openpyxl.load_workbook(file)["Rule"]._charts
    assert chart.series[0].marker.symbol == marker


@pytest.mark.slow
@pytest.mark.parametrize(
    "declared",
    ["{}", "{above: 0}", "{below: 0}", "{min: 500}", "{max: -500}", "{above: 2000, below: 2001}"]
    + ["{max: 1e308}", "{min: -1e308, max: 1e308}"]
    + ["{type: integer, min: 1}", "{unit: deg, fold: true}", "{min: 5, max: 5}"],
)
def test_any_number_has_a_curve_and_a_starting_value(tmp_path, declared):
    rule = make_rule("formula: x / 2", f"x: {declared}")
    book = openpyxl.load_workbook(export(rule, "xlsx", tmp_path / "f.xlsx").file)
    points = [cell.value for cell in book["Curve"]["A"][1:]]
    assert len(points) > 9 or points == [5]
    assert all(math.isfinite(rule(x=x)) for x in [named(book, "v_x").value, *points])


@pytest.mark.slow
def test_stored_results_are_those_that_a_spreadsheet_works_out(tmp_path):
    rules = ["S.524-9/30ghz", "M.1642-2/arns-gain"]
    files = [f"{at}.xlsx" for at in range(len(rules))]
    stored = []
    for rule, file in zip(rules, files, strict=True):
        path = export(maskengine.rule(rule), "xlsx", tmp_path / file).file
        stored.append(openpyxl.load_workbook(path, data_only=True))
        # Saving drops the results.
        openpyxl.load_workbook(path).save(path)
    out = convert(files, tmp_path)
    for book, file in zip(stored, files, strict=True):
        assert named(book, "status").value == "ok"
        for sheet in openpyxl.load_workbook(out / file, data_only=True):
            for ours, theirs in zip(book[sheet.title].values, sheet.values, strict=True):
                # Programs differ in which error a step that does not count has.
                ours, theirs = ([_plain(x) for x in row] for row in (ours, theirs))
                assert ours == [
                    x if type(x) is str else pytest.approx(x, 1e-9, 1e-9) for x in theirs
                ]


def _plain(value):
    return "#" if str(value).startswith("#") else int(value) if type(value) is bool else value or 0


def test_a_workbook_opens_inside_a_row_with_its_result(tmp_path):
    body = (
        "applies: [{when: 27.5 <= f <= 30, ref: a}]\nsegments: {2 <= x <= 7: 2 * x, x > 7: f}\n"
        "examples: [{given: {x: 2, f: 27.5}, expect: 4}]"
    )
    file = export(make_rule(body, "x: {min: 0}\nf: {above: 0}"), "xlsx", tmp_path / "f.xlsx").file
    book = openpyxl.load_workbook(file, data_only=True)
    x, f, result = (named(book, name).value for name in ("v_x", "v_f", "result"))
    assert 2.5 < x < 6.5 and 27.7 < f < 29.8
    assert result == 2 * x


def test_text_that_looks_like_a_function_is_kept(tmp_path):
    rule = make_rule("segments: {x >= 1: x, x < 1: {unspecified: 'SORT(A1:.A9)'}}")
    book = openpyxl.load_workbook(export(rule, "xlsx", tmp_path / "f.xlsx").file)
    formulas = [cell.value for cell in book["Steps"]["B"][2:]]
    assert any("SORT(A1:.A9)" in formula.replace('"&"', "") for formula in formulas)
    assert not any("_xl" in formula for formula in formulas)
