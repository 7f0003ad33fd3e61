"""Rows with a cell for each column."""

import math

import numpy as np
import pytest
from support import rule_file

import maskengine
from maskengine.audit import audit

INPUTS = "x: {min: 0, max: 20}\ny: {min: 0, max: 2}"
GRID = """
columns: [x < 5, 5 <= x < 10, otherwise]
segments:
  y < 1:     [n/a, 2 * x, "min(x, 12)"]
  y >= 1:    [1, 2, 3]
examples:
  - {given: {x: 0, y: 1}, expect: 1}
"""
NESTED = """
segments:
  y < 1: {segments: {x < 5: {unspecified: none}, 5 <= x < 10: 2 * x, otherwise: "min(x, 12)"}}
  y >= 1: {segments: {x < 5: 1, 5 <= x < 10: 2, otherwise: 3}}
"""


def rule_of(body, top=""):
    return maskengine.loads(rule_file(body, INPUTS, top=top))["T-1/r"]


def test_a_cell_is_chosen_by_its_row_and_its_column():
    rule, x = rule_of(GRID), [0, 5, 10, 20]
    expected = [[math.nan, 10, 10, 12], [1, 2, 3, 3]]
    np.testing.assert_array_equal(rule(x=x, y=[[0], [1]]), expected)
    np.testing.assert_array_equal([[rule(x=at, y=y) for at in x] for y in (0, 1)], expected)
    assert list(rule.breakpoints("x", y=1)) == [5, 10]
    assert "5 <= x < 10" in str(rule.explain(x=6, y=0))
    assert rule.fingerprint == rule_of(NESTED).fingerprint


def test_columns_in_a_nested_row_may_overlap_and_read_shared_values():
    body = "segments:\n  y < 1: {columns: [near, x >= 5], match: first, segments: {y >= 0: [1, 2]}}"
    assert rule_of(body, "where: {near: x <= 5}")(x=[5, 6], y=0).tolist() == [1, 2]


def test_a_row_is_shown_in_one_line(cli, tmp_path):
    (tmp_path / "t.yaml").write_text(rule_file(GRID, INPUTS))
    lines = [" ".join(x.split()) for x in cli("show", "T-1/r", "--rules", "t.yaml").out.split("\n")]
    at = lines.index("columns x < 5 | 5 <= x < 10 | otherwise")
    assert lines[at + 1 : at + 3] == ["y < 1 n/a | 2 * x | min(x, 12)", "y >= 1 1 | 2 | 3"]


def test_the_diff_names_a_changed_cell(cli, tmp_path):
    (tmp_path / "old.yaml").write_text(rule_file(GRID, INPUTS))
    (tmp_path / "new.yaml").write_text(rule_file(GRID.replace("2, 3]", "2.5, 3]"), INPUTS))
    assert "5 <= x < 10: 2.5" in cli("diff", "old.yaml", "new.yaml").out


def test_the_audit_finds_a_gap_between_columns_and_spares_the_cells(tmp_path):
    file = tmp_path / "t.yaml"
    body = GRID.replace("otherwise", "x >= 10").replace("  y < 1:", "  # ")
    file.write_text(rule_file(body, INPUTS.replace("y: {min: 0", "y: {min: 1")))
    assert audit(file).findings == ()
    file.write_text(file.read_text().replace("x >= 10", "x > 10"))
    assert [(error.kind, error.inputs["x"]) for error in audit(file).errors] == [("gap", 10)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[1, 2, 3]", "[1, 2]", "needs 3 cells, one for each column, not 2"),
        ("[1, 2, 3]", "[1, 2, 3, 4]", "not 4"),
        ("[1, 2, 3]", "[1, 2, [3]]", "must be text"),
        ("[1, 2, 3]", "[1, 2, z]", "'z'"),
        ("columns:", "# ", "there are no columns"),
        ("x < 5, 5", "otherwise, 5", "must be the last column"),
        ("x < 5, 5", "x + 5, 5", "true or false is needed"),
        ("segments:\n", "segments:\n  columns: [x < 1]\n", "'columns' is among the rows"),
    ],
)
def test_faults(old, new, message):
    with pytest.raises(maskengine.RuleFileError, match=message):
        rule_of(GRID.replace(old, new))


@pytest.mark.parametrize("body", ["formula: x", "segments: {y < 1: 2}"])
def test_columns_that_no_row_uses_are_refused(body):
    with pytest.raises(maskengine.RuleFileError, match="no row has cells"):
        rule_of(f"columns: [x < 5]\n{body}")
