"""Stray rows in a table of cases, stray keys in a rule, and a rule too large to export."""

from pathlib import Path

import pytest
from support import rule_file

CASES = "Site,phi,stations\n{}North,3,1\nSouth,10,2\n{}"


@pytest.fixture
def evaluate(cli):
    def evaluate(text):
        Path("cases.csv").write_text(text, encoding="utf-8")
        words = ["--ignore-column", "Site", "--inputs", "cases.csv", "--format", "json"]
        return cli("eval", "S.524-9/30ghz", *words)

    return evaluate


def angles(done):
    return [row["inputs"]["phi"] for row in done.json["rows"]]


@pytest.mark.parametrize("row", [",-,-", "-,–,—", ",[-],(-)", "----,---,---", ",deg,–"])
def test_a_dash_in_the_row_of_units_is_no_unit(evaluate, row):
    assert angles(evaluate(CASES.format(row + "\n", ""))) == [3, 10]


@pytest.mark.parametrize("row", ["Total,13,3", "GRAND TOTAL:,13,3", ",Sum,3"])
def test_a_row_of_totals_is_left_out_with_a_note(evaluate, row):
    done = evaluate(CASES.format("", row))
    assert angles(done) == [3, 10]
    assert "row of totals: line 4" in done.err


def test_a_name_that_only_starts_like_a_total_is_a_case(evaluate):
    assert angles(evaluate(CASES.format("", "Total Depot,13,3"))) == [3, 10, 13]


@pytest.mark.parametrize("key", ["Table", "table", "Segments", "tabel"])
@pytest.mark.parametrize("value", ["x", "[1]", "{over: [x], points: 3}"])
def test_a_second_body_that_is_itself_faulty(cli, key, value):
    Path("r.yaml").write_text(rule_file(f"formula: 1\n{key}: {value}"))
    done = cli("validate", "r.yaml")
    assert done.status == 2
    assert "cannot stand beside 'formula'" in done.out + done.err


def test_references_that_double_are_refused_before_they_are_written_out(cli, monkeypatch):
    text = rule_file("formula: x").replace("  r:", "  r0:")
    for n in range(1, 13):
        uses = ", ".join(f"{a}: {{rule: r{n - 1}, with: {{x: x / {b}}}}}" for a, b in ("a2", "b3"))
        text += f"  r{n}: {{ref: a, kind: quantity, unit: dB, where: {{{uses}}}, formula: a + b}}\n"
    Path("r.yaml").write_text(text)
    assert cli("export", "T-1/r3", "--to", "c", "--rules", "r.yaml").status == 0
    monkeypatch.setattr("maskengine.export.plan.Signature", None)
    done = cli("export", "T-1/r12", "--to", "c", "--rules", "r.yaml")
    assert done.status == 2
    assert "5000 steps" in done.err
    assert "export the rules that it uses one by one" in done.err
