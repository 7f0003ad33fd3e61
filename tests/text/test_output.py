import math

import pytest
from openpyxl import load_workbook

from maskengine import InputError
from maskengine.tables.write import workbook_bytes, write_csv
from maskengine.text.output import atomic_path, write_text


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path):
    (tmp_path / "a.txt").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(tmp_path / "a.txt") as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_input_is_not_written_over_under_another_name(tmp_path):
    (tmp_path / "in.csv").write_text("data")
    (tmp_path / "link.csv").symlink_to("in.csv")
    with pytest.raises(InputError, match="one of the input files"):
        write_text(tmp_path / "link.csv", "result", [tmp_path / "in.csv"])
    assert (tmp_path / "in.csv").read_text() == "data"


def test_text_stays_text_in_tables(tmp_path):
    rows = [["=1+1", -2.5, math.nan]]
    write_csv(tmp_path / "a.csv", rows)
    (tmp_path / "a.xlsx").write_bytes(workbook_bytes({"a/b": rows}))
    assert (tmp_path / "a.csv").read_text() == "'=1+1,-2.5,\n"
    sheet = load_workbook(tmp_path / "a.xlsx")["a-b"]
    assert [(cell.value, cell.data_type) for cell in sheet[1][:2]] == [("=1+1", "s"), (-2.5, "n")]
